//! What `?` makes of a model's error.

use std::io::{self, ErrorKind};

use ac_core::Error;
use ac_models::parametric::{Binomial, Categorical, Curve};
use ac_models::{Cdf, CountTree, ExpGolomb, ModelError, Static, saved};

#[test]
fn a_coding_error_keeps_the_words_of_a_parameter() {
    let errors = [
        ExpGolomb::new(64).unwrap_err(),
        Curve::gaussian(f64::NAN, 1.0).unwrap_err(),
        Curve::gaussian(0.0, 0.0).unwrap_err(),
        Binomial::new(3, 1.5).unwrap_err(),
        Categorical::from_probabilities(&[f64::MAX; 2]).unwrap_err(),
    ];
    for error in errors {
        assert_eq!(Error::from(error).to_string(), error.to_string());
    }
}

#[test]
fn a_coding_error_names_the_rule_that_was_broken() {
    let load = |bytes: &[u8]| saved::from_bytes::<Static>(bytes).unwrap_err();
    let cases = [
        (CountTree::new(0).unwrap_err(), "the number of symbols must be at least one"),
        (CountTree::new(usize::MAX).unwrap_err(), "the number of symbols must be at most 2^24"),
        (Cdf::new(&[0, 0]).unwrap_err(), "probability must be above zero"),
        (Cdf::new(&[1, 2]).unwrap_err(), "the first cumulative count must be zero"),
        (Cdf::new(&[0, 2, 1]).unwrap_err(), "must be at least the one before"),
        (Static::from_counts(&[u32::MAX; 2]).unwrap_err(), "the sum of the counts"),
        (Categorical::from_logits(&[f32::NAN]).unwrap_err(), "each logit must be finite or"),
        (load(b"PNG"), "must be a saved model"),
        (load(b"ACM"), "cut short"),
        (load(b"ACM\x02"), "this version or an older one"),
        (ModelError::InvalidParameter { name: "x", expected: "odd" }, "must be valid"),
    ];
    for (error, words) in cases {
        let message = Error::from(error).to_string();
        assert!(message.contains(words), "{message}");
    }
}

#[test]
fn an_io_error_holds_the_whole_error() {
    let cases = [
        (Cdf::new(&[0, 2, 1]).unwrap_err(), ErrorKind::InvalidInput),
        (saved::from_bytes::<Static>(b"ACM").unwrap_err(), ErrorKind::InvalidData),
    ];
    for (error, kind) in cases {
        let converted = io::Error::from(error);
        assert_eq!(converted.kind(), kind);
        assert_eq!(converted.downcast::<ModelError>().unwrap(), error);
    }
}
