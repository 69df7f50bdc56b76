//! The static order-0 model. Two passes: count, store the table, and code under it.

use super::frequency_table::{FrequencyReader, FrequencyWriter, to_entry, to_frequency};
use crate::histogram::estimate;
use crate::{Coder, Error, Table};

pub(super) fn compress(coder: &mut Coder, data: &[u8], code: &mut Vec<u8>) {
    let entries = estimate(coder.kernel, data).map(to_entry);
    let mut writer = FrequencyWriter::new(code);
    writer.write(&entries);
    writer.finish();
    let mut encoder = coder.encoder(data.len(), code);
    encoder.push(table(entries).symbols(data));
    encoder.finish();
}

pub(super) fn decompress(coder: &mut Coder, code: &[u8], data: &mut [u8]) -> Result<usize, Error> {
    let mut entries = [0; 256];
    let mut reader = FrequencyReader::new(code);
    reader.read(&mut entries)?;
    let table_size = reader.finish()?;
    Ok(table_size + coder.decode(&table(entries), &code[table_size..], data)?)
}

fn table(entries: [u16; 256]) -> Table {
    Table::from_frequencies(&entries.map(to_frequency))
}
