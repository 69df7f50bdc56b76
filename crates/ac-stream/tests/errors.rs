//! `?` takes each crate's error to that of every crate above it, and to `io::Error`.

use std::io::{self, ErrorKind};

use ac_lanes::{Coder, Table};
use ac_models::Static;
use ac_stream::Error;

fn through<Source, To: From<Source>>(outcome: Result<impl Sized, Source>) -> To {
    let forward = || -> Result<(), To> {
        outcome?;
        Ok(())
    };
    forward().unwrap_err()
}

#[test]
fn a_bad_parameter_keeps_its_words() {
    let (stride, words) = (|| Coder::new().with_stride(0), "the stride must be 1 to 256");
    assert_eq!(through::<_, ac_core::Error>(stride()).to_string(), words);
    assert_eq!(through::<_, Error>(stride()).to_string(), words);
    assert_eq!(through::<_, io::Error>(stride()).to_string(), words);

    let error: Error = through(Static::from_counts(&[]));
    assert_eq!(error.to_string(), "the number of symbols must be at least one");
    assert_eq!(io::Error::from(error).kind(), ErrorKind::InvalidInput);
}

#[test]
fn a_bad_code_keeps_its_kind() {
    let table = Table::from_counts(&[1, 1]).unwrap();
    for (code, error, kind) in [
        (&[][..], ac_core::Error::Truncated, ErrorKind::UnexpectedEof),
        (&[99], ac_core::Error::Corrupt, ErrorKind::InvalidData),
    ] {
        let decode = || Coder::new().decode(&table, code, &mut [0]);
        assert_eq!(through::<_, ac_core::Error>(decode()), error);
        assert_eq!(through::<_, io::Error>(decode()).kind(), kind);
        let wrapped = io::Error::from(through::<_, Error>(decode()));
        assert_eq!(wrapped.kind(), kind);
        assert!(matches!(Error::from(wrapped), Error::Coding(inner) if inner == error));
    }
}

#[test]
fn a_failed_device_stays_an_io_error() {
    let failure = ac_core::Error::from(io::Error::from_raw_os_error(28));
    assert!(matches!(failure.into(), Error::Io(error) if error.raw_os_error() == Some(28)));
}
