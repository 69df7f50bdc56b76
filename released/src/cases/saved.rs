//! Saved models: through `saved`, through serde, and as the state of one that is still learning.

use std::fmt::Debug;

use ac_core::{Decoder, Encoder, Model};
use ac_io::{BufferCarry, SliceSource};
use ac_models::cost::Meter;
use ac_models::tree::Huffman;
use ac_models::{
    AdaptiveCounts, Alphabet, Contexts, CountTree, DecisionTree, ModelError, Periodic, ShiftBit,
    SortedCounts, Static, saved,
};
use serde::Serialize;
use serde::de::DeserializeOwned;

use crate::generator::{counts, symbols};
use crate::pass::{Pass, Reading, Writing, expect_end};
use crate::{Case, Outcome, expect};

/// A counting model is saved as its counts.
macro_rules! by_counts {
    ($name:literal, $model:ident $(.$method:ident($argument:expr))?) => {
        resumed(
            $name,
            || Ok(trained($model::new(20)?$(.$method($argument))?, symbols(20, 500))?.counts()),
            |counts: Vec<u32>| Ok($model::from_counts(&counts)?$(.$method($argument))?),
            || symbols(20, 300),
        )
    };
}

pub fn cases() -> Vec<Case> {
    let whole = [
        forms("static", table, |table| table.cumulative().to_vec()),
        forms("list-of-static", || Ok(vec![table()?, Static::from_counts(&[1])?]), Vec::clone),
        forms("alphabet-of-characters", letters, Alphabet::clone),
        forms("alphabet-of-strings", words, Alphabet::clone),
        forms("contexts", contexts, |contexts| {
            let mut contexts = contexts.clone();
            // One that has not come up shows the fresh model.
            contexts.select(i32::MAX);
            contexts.iter().map(|(&key, model)| (key, model.clone())).collect::<Vec<_>>()
        }),
    ];
    let bits = || symbols(2, 450).into_iter().map(|symbol| symbol == 1).collect();
    let learning = [
        by_counts!("adaptive-counts", AdaptiveCounts),
        by_counts!("sorted-counts", SortedCounts),
        by_counts!("count-tree", CountTree),
        by_counts!("count-tree-huffman", CountTree.with_shape(Huffman::default())),
        by_counts!("decision-tree", DecisionTree),
        by_counts!("periodic", Periodic),
        resumed(
            "shift-bit",
            move || Ok(trained(ShiftBit::new(), bits())?.chance()),
            |probability| Ok(<ShiftBit>::with_chance(probability)),
            bits,
        ),
    ];
    whole.into_iter().flatten().chain(learning).collect()
}

/// Its counts take each width that bincode gives a `u32`.
fn table() -> Result<Static, ModelError> {
    Static::from_counts(&[counts(300), vec![250, 251, 65_535, 65_536, 1 << 31]].concat())
}

fn letters() -> Result<Alphabet<char>, ModelError> {
    Alphabet::by_frequency("abracadabra, é ≤ 𝄞".chars())
}

fn words() -> Result<Alphabet<String>, ModelError> {
    Alphabet::new(Static::from_counts(&[5, 1, 300])?, ["sun", "fog", "rain"].map(String::from))
}

fn contexts() -> Result<Contexts<i32, Alphabet<char>>, ModelError> {
    let mut contexts = Contexts::new(letters()?);
    *contexts.select(-70_000) = Alphabet::by_frequency("hello".chars())?;
    contexts.select(3);
    Ok(contexts)
}

/// JSON shows the names of fields, which bincode leaves out. `view` gives what is compared.
fn forms<M: Serialize + DeserializeOwned + 'static, V: PartialEq + Debug + 'static>(
    name: &str,
    model: fn() -> Result<M, ModelError>,
    view: fn(&M) -> V,
) -> [Case; 2] {
    [
        Case::new(
            format!("saved-{name}"),
            move || Ok(saved::to_bytes(&model()?)?),
            move |bytes| expect(view(&saved::from_bytes(bytes)?), view(&model()?)),
        ),
        Case::new(
            format!("serde-{name}"),
            move || Ok(serde_json::to_vec(&model()?)?),
            move |bytes| expect(view(&serde_json::from_slice(bytes)?), view(&model()?)),
        ),
    ]
}

fn trained<M: Model>(mut model: M, symbols: Vec<M::Symbol>) -> Outcome<M> {
    ac_core::Encode::encode_all(&mut Meter::new(), &mut model, symbols)?;
    Ok(model)
}

/// The pin holds a model's state, and a code under the model that is made from that state.
fn resumed<
    S: Serialize + DeserializeOwned + Clone + 'static,
    M: Model<Symbol: PartialEq + Debug> + 'static,
>(
    name: &str,
    state: impl Fn() -> Outcome<S> + 'static,
    resume: fn(S) -> Outcome<M>,
    symbols: fn() -> Vec<M::Symbol>,
) -> Case {
    let write = move || {
        let (state, mut pass) = (state()?, Writing(Encoder::new(BufferCarry::new(Vec::new()))));
        pass.all(resume(state.clone())?, symbols())?;
        pass.seal()?;
        Ok(saved::to_bytes(&(state, pass.0.finish()?))?)
    };
    Case::new(format!("resumed-{name}"), write, move |bytes| {
        let (state, code): (S, Vec<u8>) = saved::from_bytes(bytes)?;
        let mut pass = Reading(Decoder::new(SliceSource::new(&code))?);
        pass.all(resume(state)?, symbols())?;
        pass.seal()?;
        expect_end(pass.0.finish()?)
    })
}
