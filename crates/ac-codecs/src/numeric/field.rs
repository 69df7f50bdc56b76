//! The code of one field: its view, and the series of its integers and of their corrections.

use super::choose::{self, Plan};
use super::column::Column;
use super::palette::{MAX_ENTRIES, Palette};
use super::scale::Scale;
use super::series::{Prediction, SeriesReader, SeriesWriter};
use super::source::Source;
use super::view::View;
use super::word::{CHUNK, Word};
use crate::Error;
use crate::payload::{PayloadReader, PayloadWriter};

// A field starts with a byte: its view in the low bits, and flags.
const BYTES: u8 = 0;
const INTEGERS: u8 = 1;
const FLOATS: u8 = 2;
const SCALED: u8 = 3;
const PALETTE: u8 = 4;
const VIEW: u8 = 7;
const HAS_FILL: u8 = 1 << 3;
const HAS_CORRECTIONS: u8 = 1 << 4;
const IS_RELATIVE: u8 = 1 << 5;
const IS_BIG_ENDIAN: u8 = 1 << 6;

/// Writes the field's bytes as they are, in a sub-stream.
pub(super) fn write_bytes(column: Column, records: &[u8], payload: &mut PayloadWriter<'_>) {
    payload.bytes(&[BYTES]);
    let stride = Some(column.size).filter(|&size| size > 1);
    match column.stride == column.size {
        true => payload.sub_stream(records, stride),
        false => payload.sub_stream(&column.gather(records), stride),
    }
}

pub(super) fn write<W: Word>(source: Source<'_>, plan: &Plan<W>, payload: &mut PayloadWriter<'_>) {
    // A residual may happen to be the integer for a hole. Around another centre, it is not.
    let gather_around = |nudge: i64| {
        let centre = plan.prediction.centre.plus(W::new(nudge));
        let prediction = Prediction { centre, ..plan.prediction.clone() };
        payload.kernel().run(
            #[inline(always)]
            || gather(source, plan, prediction),
        )
    };
    let mut tries = [0, 1, -1, 3].into_iter().map(gather_around);
    let Some((main, corrections)) = tries.find(|(main, _)| !main.has_false_hole) else {
        return write_bytes(source.column, source.records, payload);
    };
    let view = match plan.view {
        View::Integers { .. } => INTEGERS,
        View::Floats { .. } => FLOATS,
        View::Scaled(_) => SCALED,
        View::Palette(_) => PALETTE,
    };
    let flags = [
        (plan.fill.is_some(), HAS_FILL),
        (corrections.is_some(), HAS_CORRECTIONS),
        (source.is_relative, IS_RELATIVE),
        (source.column.is_big_endian, IS_BIG_ENDIAN),
    ];
    payload
        .bytes(&[flags.iter().fold(view, |all, &(is_set, flag)| all | (u8::from(is_set) * flag))]);
    plan.fill.iter().for_each(|fill| payload.signed_number(fill.get()));
    match &plan.view {
        View::Integers { step, offset } => {
            [step, offset].iter().for_each(|number| payload.signed_number(number.get()));
        }
        View::Floats { shift } => payload.number((*shift).into()),
        View::Scaled(scale) => scale.write(payload),
        View::Palette(palette) => write_palette(source, &palette.entries, payload),
    }
    main.finish(plan.row, payload);
    corrections.into_iter().for_each(|corrections| corrections.finish(None, payload));
}

/// The series of the integers, and of the corrections unless they are all zero.
#[inline(always)]
fn gather<W: Word>(
    source: Source<'_>,
    plan: &Plan<W>,
    prediction: Prediction<W>,
) -> (SeriesWriter<W>, Option<SeriesWriter<W>>) {
    let (view, bits, count) = (&plan.view, source.column.bits(), source.count());
    let (mut main, mut corrections) = (SeriesWriter::new(prediction, view.bits(bits), count), None);
    let [numbers, integers, present, scratch] = &mut [[W::default(); CHUNK]; 4];
    for first in (0..count).step_by(CHUNK) {
        let length = CHUNK.min(count - first);
        let (numbers, integers) = (&mut numbers[..length], &mut integers[..length]);
        source.load(first, integers);
        let present = plan.fill.map(
            #[inline(always)]
            |fill| {
                let flags = present.iter_mut().zip(&*integers);
                flags.for_each(|(flag, &number)| *flag = W::new(-i64::from(number != fill)));
                &present[..length]
            },
        );
        if !view.is_exact() {
            numbers.copy_from_slice(integers);
        }
        match view {
            View::Palette(palette) => palette.load_indexes(first, integers),
            _ => view.to_integers(integers, bits),
        }
        if !view.is_exact() {
            view.to_corrections(numbers, integers, bits, scratch);
            for (correction, &present) in numbers.iter_mut().zip(present.unwrap_or_default()) {
                *correction = correction.and(present);
            }
            if corrections.is_none() && numbers.iter().fold(0, |all, one| all | one.get()) != 0 {
                corrections = Some(zeros(bits, first, count));
            }
            if let Some(corrections) = &mut corrections {
                corrections.push(numbers, None);
            }
        }
        main.push(integers, present);
    }
    (main, corrections)
}

/// A series for `count` corrections, of which `zeros` are past: whole chunks.
#[inline(never)]
fn zeros<W: Word>(bits: u32, zeros: usize, count: usize) -> SeriesWriter<W> {
    let mut series = SeriesWriter::new(Prediction::default(), bits, count);
    (0..zeros / CHUNK).for_each(|_| series.push(&mut [W::default(); CHUNK], None));
    series
}

/// The entries are a field of their own.
fn write_palette<W: Word>(source: Source<'_>, entries: &[W], payload: &mut PayloadWriter<'_>) {
    let column = Column::packed(source.column.size);
    let mut records = vec![0; entries.len() * column.size];
    column.store(&mut entries.to_vec(), &mut records, 0);
    payload.number(entries.len() as u64);
    let source = Source { records: &records, column, kind: source.kind, is_relative: false };
    match choose::plan::<W>(payload.kernel(), source, &[], false) {
        Some(plan) => write(source, &plan, payload),
        None => write_bytes(column, &records, payload),
    }
}

/// Fills a column of `records`. The code gives its byte order.
pub(super) fn read(
    column: Column,
    payload: &mut PayloadReader<'_>,
    records: &mut [u8],
    may_have_palette: bool,
) -> Result<(), Error> {
    let flags = payload.bytes(1)?[0];
    let column = Column { is_big_endian: flags & IS_BIG_ENDIAN != 0, ..column };
    match flags {
        BYTES if column.stride == column.size => payload.sub_stream(|_| Some(records)),
        BYTES => {
            let mut bytes = vec![0; records.len() / column.stride * column.size];
            payload.sub_stream(|_| Some(&mut bytes)).map(|()| column.scatter(&bytes, records))
        }
        0x80.. => Err(Error::Corrupt),
        _ if flags & VIEW == PALETTE && !may_have_palette => Err(Error::Corrupt),
        _ if column.size == 8 => read_numbers::<i64>(flags, column, payload, records),
        _ => read_numbers::<i32>(flags, column, payload, records),
    }
}

fn read_numbers<W: Word>(
    flags: u8,
    column: Column,
    payload: &mut PayloadReader<'_>,
    records: &mut [u8],
) -> Result<(), Error> {
    let (count, bits) = (records.len() / column.stride, column.bits());
    let before =
        (flags & IS_RELATIVE != 0).then(|| column.before().ok_or(Error::Corrupt)).transpose()?;
    let mut word = || payload.signed_number().map(W::new);
    let fill = (flags & HAS_FILL != 0).then(&mut word).transpose()?;
    let view = match flags & VIEW {
        INTEGERS => View::Integers { step: word()?, offset: word()? },
        FLOATS => View::Floats { shift: payload.number_in(0..=bits as usize - 1)? as u32 },
        SCALED if bits == W::BITS => View::Scaled(Scale::read(payload)?),
        PALETTE => View::Palette(read_palette(column.size, count, payload)?),
        _ => return Err(Error::Corrupt),
    };
    let mut main = SeriesReader::new(payload, count)?;
    let mut corrections =
        (flags & HAS_CORRECTIONS != 0).then(|| SeriesReader::new(payload, count)).transpose()?;
    let ([numbers, others, present], scratch) = (&mut [[W::default(); CHUNK]; 3], &mut [0; CHUNK]);
    payload.kernel().run(
        #[inline(always)]
        || {
            for first in (0..count).step_by(CHUNK) {
                let length = CHUNK.min(count - first);
                let (numbers, others) = (&mut numbers[..length], &mut others[..length]);
                main.read(numbers, fill.map(|_| &mut present[..length]), scratch)?;
                view.to_numbers(numbers, bits);
                if let Some(corrections) = &mut corrections {
                    corrections.read(others, None, scratch)?;
                    view.correct(numbers, others);
                }
                if let Some(fill) = fill {
                    for (number, &present) in numbers.iter_mut().zip(&*present) {
                        *number = number.minus(fill).and(present).plus(fill);
                    }
                }
                if let Some(before) = before {
                    before.load(records, first, others);
                    numbers
                        .iter_mut()
                        .zip(others)
                        .for_each(|(number, other)| *number = number.plus(*other));
                }
                column.store(numbers, records, first);
            }
            Ok::<(), Error>(())
        },
    )?;
    [Some(main), corrections].into_iter().flatten().try_for_each(SeriesReader::finish)
}

fn read_palette<W: Word>(
    size: usize,
    count: usize,
    payload: &mut PayloadReader<'_>,
) -> Result<Palette<W>, Error> {
    let mut entries = vec![W::default(); payload.number_in(1..=MAX_ENTRIES.min(count))?];
    let (column, mut records) = (Column::packed(size), vec![0; entries.len() * size]);
    read(column, payload, &mut records, false)?;
    column.load(&records, 0, &mut entries);
    Ok(Palette::of(entries))
}
