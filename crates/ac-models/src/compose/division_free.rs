use ac_core::{Decode, Encode, Error, Model};

use crate::search::Search;
use crate::{Cdf, Periodic, SortedPeriodic, Static};

/// Decodes a table by multiplication alone (the paper's Algorithm 28), for a processor that has
/// no divider. It writes and reads the same code as the model inside.
///
/// It takes a [`Cdf`], a [`Static`] or a reference to one, a [`Periodic`] or a [`SortedPeriodic`],
/// and has the decoder bisect the table in place of the model's own search. No symbol takes a
/// division if the total is a power of two, as those of a [`Quantizer`](crate::Quantizer) and of
/// periodic update are. A periodic model still divides once for each rebuild.
///
/// ```
/// use ac_core::{Decode, Decoder, Encode, Encoder};
/// use ac_io::{BufferCarry, SliceSource};
/// use ac_models::{Cdf, DivisionFree};
///
/// let mut table = Cdf::new(&[0, 3, 11, 14, 16])?;
/// let mut encoder = Encoder::new(BufferCarry::new(Vec::new()));
/// encoder.encode_all(&mut table, [2, 1, 0, 3])?;
/// let code = encoder.finish()?;
///
/// let mut decoded = [0; 4];
/// Decoder::new(SliceSource::new(&code))?.decode_into(&mut DivisionFree(table), &mut decoded)?;
/// assert_eq!(decoded, [2, 1, 0, 3]);
/// # Ok::<(), ac_core::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct DivisionFree<M>(pub M);

macro_rules! models {
    ($($model:ty $(where $search:ident)? => |$inner:ident, $decoder:ident| $read:expr;)*) => {$(
        impl<$($search: Search)?> Model for DivisionFree<$model> {
            type Symbol = usize;

            fn alphabet_size(&self) -> Option<usize> {
                self.0.alphabet_size()
            }

            #[inline]
            fn write<E: Encode>(&mut self, encoder: &mut E, symbol: usize) -> Result<(), Error> {
                self.0.write(encoder, symbol)
            }

            #[inline]
            fn read<D: Decode>(&mut self, $decoder: &mut D) -> Result<usize, Error> {
                let $inner = &mut self.0;
                $read
            }
        }
    )*};
}
models! {
    Cdf<'_> => |table, decoder| decoder.decode_cumulative(table.cumulative);
    Static<S> where S => |table, decoder| decoder.decode_cumulative(table.cumulative());
    &Static<S> where S => |table, decoder| decoder.decode_cumulative(table.cumulative());
    Periodic<S> where S => |model, decoder| model.read_cumulative(decoder);
    SortedPeriodic<S> where S => |model, decoder| model.read_cumulative(decoder);
}
