//! Two passes: count, store the table, and code under it.

use super::roots::{RootReader, RootWriter, root};
use crate::histogram::estimate;
use crate::{Coder, Error, Table};

pub(super) fn compress(coder: &mut Coder, data: &[u8], code: &mut Vec<u8>) {
    let roots = estimate(coder.kernel, data).map(root);
    let mut writer = RootWriter::new(code);
    writer.write(&roots);
    writer.finish();
    let mut encoder = coder.encoder(data.len(), code);
    encoder.push(&table(roots).tables, data, data);
    encoder.finish();
}

pub(super) fn decompress(coder: &mut Coder, code: &[u8], data: &mut [u8]) -> Result<usize, Error> {
    let mut roots = [0; 256];
    let mut reader = RootReader::new(code);
    reader.read(&mut roots)?;
    let table_size = reader.finish()?;
    Ok(table_size + coder.decode(&table(roots), &code[table_size..], data)?)
}

fn table(roots: [u16; 256]) -> Table {
    Table::from_weights(&roots.map(|root| u32::from(root).pow(2)))
}
