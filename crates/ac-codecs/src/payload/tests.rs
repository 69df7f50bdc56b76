use ac_lanes::Coder;
use proptest::prelude::*;

use super::{BitWriter, Coders, PayloadReader, PayloadWriter};
use crate::checks::{noise, records, seeded, text};
use crate::{Error, Kernel};

fn written(write: impl FnOnce(&mut PayloadWriter<'_>)) -> Vec<u8> {
    let mut payload = Vec::new();
    write(&mut PayloadWriter::new(&mut Coders::default(), &mut payload));
    payload
}

/// What `read` makes of the payload, all of which it must take if it succeeds.
fn read<T>(
    payload: &[u8],
    read: impl FnOnce(&mut PayloadReader<'_>) -> Result<T, Error>,
) -> Result<T, Error> {
    let mut lanes = Coder::new();
    let mut reader = PayloadReader::new(Kernel::default(), &mut lanes, payload);
    read(&mut reader).inspect(|_| assert_eq!(reader.unread(), []))
}

fn bits(fields: &[(u64, u32)]) -> BitWriter {
    let mut bits = BitWriter::default();
    fields.iter().for_each(|&(value, width)| bits.write(value, width));
    bits
}

fn read_bits(reader: &mut PayloadReader<'_>, widths: &[u32]) -> Result<Vec<u64>, Error> {
    let mut bits = reader.bit_stream()?;
    let values = widths.iter().map(|&width| bits.read(width)).collect();
    bits.finish().map(|()| values)
}

fn read_symbols(reader: &mut PayloadReader<'_>, limit: usize) -> Result<Vec<u8>, Error> {
    let (mut symbols, mut length) = (vec![0; limit], 0);
    reader.sub_stream(|count| symbols.get_mut(..count).inspect(|_| length = count))?;
    symbols.truncate(length);
    Ok(symbols)
}

#[test]
fn each_part_has_the_stated_layout() {
    assert_eq!(written(|payload| payload.number(127)), [127]);
    assert_eq!(written(|payload| payload.number(624_485)), [0xE5, 0x8E, 0x26]);
    assert_eq!(written(|payload| payload.sub_stream(&[9; 300], None)), [2, 0xAC, 2, 1, 9]);
    assert_eq!(written(|payload| payload.sub_stream(b"ab", None)), *b"\x01\x02\x02ab");
    assert_eq!(written(|payload| payload.sub_stream(b"", None)), [1, 0, 0]);
    let fields = [(0b101, 3), (u64::MAX, 0), (0xF3C, 8)];
    assert_eq!(written(|payload| payload.bit_stream(bits(&fields))), [2, 0b1110_0101, 0b001]);
}

#[test]
fn a_number_has_one_spelling_and_64_bits() {
    let number = |payload: &[u8]| read(payload, |payload| payload.number());
    let ending_in = |last: &[u8]| [&[0xFF; 9], last].concat();
    assert_eq!(number(&[0]), Ok(0));
    assert_eq!(number(&ending_in(&[1])), Ok(u64::MAX));
    assert_eq!(number(&ending_in(&[2])), Err(Error::Corrupt));
    assert_eq!(number(&ending_in(&[0x81, 1])), Err(Error::Corrupt));
    assert_eq!(number(&[0x85, 0]), Err(Error::Corrupt));
    assert_eq!(number(&[0x85]), Err(Error::Truncated));
}

#[test]
fn a_sub_stream_is_held_to_its_sizes_and_its_limit() {
    let symbols = |payload: &[u8]| read(payload, |payload| read_symbols(payload, 3));
    assert_eq!(symbols(&[2, 3, 1, 9]), Ok(vec![9; 3]));
    assert_eq!(symbols(&[2, 4, 1, 9]), Err(Error::Corrupt));
    assert_eq!(symbols(&[2, 3, 2, 9, 9]), Err(Error::Corrupt));
    assert_eq!(symbols(&[1, 3, 2, 9, 9, 9]), Err(Error::Truncated));
    assert_eq!(symbols(&[7, 3, 1, 9]), Err(Error::Corrupt));
}

#[test]
fn a_bit_stream_must_be_read_to_its_padding() {
    let values = |payload: &[u8], width| read(payload, |payload| read_bits(payload, &[width]));
    assert_eq!(values(&[1, 0b101], 3), Ok(vec![5]));
    assert_eq!(values(&[1, 0b1101], 3), Err(Error::Corrupt));
    assert_eq!(values(&[2, 0b101, 0], 8), Err(Error::Corrupt));
    assert_eq!(values(&[1, 0b101], 9), Err(Error::Truncated));
}

#[test]
fn long_sub_streams_shrink_and_stay_within_their_memory() {
    const SIZE: usize = 3 << 20;
    for (symbols, most) in
        [(text(SIZE), SIZE / 4), (records(SIZE), SIZE / 3), (noise(SIZE), SIZE + 9)]
    {
        let payload = written(|payload| payload.sub_stream(&symbols, None));
        assert!(payload.len() <= most, "{} bytes", payload.len());
        let memory = allocation_counter::measure(|| {
            assert!(read(&payload, |payload| read_symbols(payload, SIZE)).unwrap() == symbols);
        });
        assert!(memory.bytes_max <= PayloadReader::sub_stream_memory(SIZE));
    }
}

proptest! {
    #![proptest_config(seeded(64))]

    #[test]
    fn parts_in_a_row_come_back_and_any_cut_is_noticed(
        number: u64,
        symbols in prop::collection::vec(0..5_u8, 0..2000),
        fields in prop::collection::vec((any::<u64>(), 0..=56_u32), 0..100),
        cut: prop::sample::Index,
    ) {
        let payload = written(|payload| {
            payload.number(number);
            payload.bit_stream(bits(&fields));
            payload.sub_stream(&symbols, None);
        });
        let widths: Vec<u32> = fields.iter().map(|&(_, width)| width).collect();
        let kept = |&(value, width): &(u64, u32)| (u128::from(value) % (1 << width)) as u64;
        let parts = |payload: &[u8]| read(payload, |payload| {
            Ok((payload.number()?, read_bits(payload, &widths)?, read_symbols(payload, 2000)?))
        });
        prop_assert_eq!(parts(&payload), Ok((number, fields.iter().map(kept).collect(), symbols)));
        prop_assert_eq!(parts(&payload[..cut.index(payload.len())]), Err(Error::Truncated));
    }
}
