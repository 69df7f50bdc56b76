//! Runs the Rust samples of the manual as tests.

#[cfg(doctest)]
#[doc = include_str!("../README.md")]
mod readme {}

#[cfg(doctest)]
#[doc = include_str!("guide.md")]
mod guide {}

#[test]
fn the_guide_shows_the_image_example_as_it_is() {
    let example = include_str!("../crates/ac-lanes/examples/image/codec.rs");
    assert!(include_str!("guide.md").contains(example) && example.lines().count() < 100);
}
