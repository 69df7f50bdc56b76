//! A context-mixing model for data of your own: DNA, at two bits a base before modelling.

use ac_core::{Decode, Decoder, Encode, Encoder, Error, Model};
use ac_io::{BufferCarry, SliceSource};
use ac_models::mix::{
    AdaptiveMap, BoundedMixer, Counter, HashedContexts, MatchModel, hash, squash, stretch,
};
use rand::{Rng, SeedableRng};

struct Bases {
    /// Two bits for each of the latest bases.
    recent: u32,
    position: u32,
    contexts: HashedContexts<3>,
    repeats: MatchModel,
    /// By the length of the repeat, the base that it expects, and the bits of this base so far.
    repeated: [[[Counter; 4]; 4]; 16],
    mixer: BoundedMixer<4>,
    map: AdaptiveMap,
}

impl Bases {
    fn new() -> Self {
        Self {
            recent: 0,
            position: 0,
            contexts: HashedContexts::new(1 << 20),
            repeats: MatchModel::new(1 << 20),
            repeated: Default::default(),
            mixer: BoundedMixer::new(),
            map: AdaptiveMap::new(4),
        }
    }

    /// Both directions take this path. `code` gets a bit's place and probability, and gives it.
    fn code(&mut self, mut code: impl FnMut(u32, u16) -> Result<bool, Error>) -> Result<u8, Error> {
        let place_in_codon = hash(self.position % 3, self.recent & 3);
        self.contexts.select([self.recent & 0xF, self.recent & 0xFFF, place_in_codon]);
        let length = (self.repeats.length() as usize / 2).min(15);
        let expected = usize::from(self.repeats.expected().unwrap_or(0) & 3);

        let mut node = 1;
        for place in [1, 0] {
            let repeated = &mut self.repeated[length][expected][node];
            let [short, long, codon] = self.contexts.predict();
            let inputs = [short, long, codon, stretch(repeated.chance())];
            let logit = self.mixer.mix(inputs, [length as u8]);
            let bit = code(place, squash(logit).midpoint(self.map.refine(logit, node)))?;

            self.contexts.update(bit);
            repeated.update(bit);
            self.mixer.update(bit);
            self.map.update(bit);
            node = 2 * node + usize::from(bit);
        }
        self.recent = self.recent << 2 | node as u32 & 3;
        self.position += 1;
        // A match starts from four bytes. With four bases in each, they overlap to span seven.
        self.repeats.update(self.recent as u8);
        Ok(node as u8 & 3)
    }
}

impl Model for Bases {
    type Symbol = u8;

    fn write<E: Encode>(&mut self, encoder: &mut E, base: u8) -> Result<(), Error> {
        if base > 3 {
            return Err(Error::SymbolOutsideModel);
        }
        let coded = self.code(|place, probability| {
            let bit = base >> place & 1 == 1;
            encoder.encode_bit(bit, probability).map(|()| bit)
        });
        coded.map(drop)
    }

    fn read<D: Decode>(&mut self, decoder: &mut D) -> Result<u8, Error> {
        self.code(|_, probability| decoder.decode_bit(probability))
    }
}

fn main() -> Result<(), Error> {
    // A random gene, and then copies of it in which one base in a hundred has mutated.
    let mut random = rand_pcg::Pcg32::seed_from_u64(1);
    let mut genome: Vec<u8> = (0..3000).map(|_| random.random_range(0..4)).collect();
    for copied in 0..60_000 {
        let mutation = if random.random_bool(0.01) { random.random_range(1..4) } else { 0 };
        genome.push(genome[copied] ^ mutation);
    }

    let mut encoder = Encoder::new(BufferCarry::new(Vec::new()));
    encoder.encode_all(&mut Bases::new(), genome.iter().copied())?;
    let code = encoder.finish()?;

    let mut decoded = vec![0; genome.len()];
    Decoder::new(SliceSource::new(&code))?.decode_into(&mut Bases::new(), &mut decoded)?;
    assert_eq!(decoded, genome);
    println!("{:.3} bits a base", 8.0 * code.len() as f64 / genome.len() as f64);
    Ok(())
}
