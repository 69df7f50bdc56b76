//! Turns libFuzzer's tracing of comparisons off in the targets that feed data to an encoder.
//!
//! The tracing finds magic numbers, of which such data has none, and takes most of the time.
//! `cargo fuzz` has a flag for this, but no setting for one target.

use std::env;

const TARGETS: [&str; 2] = ["round_trip", "kernels"];

fn main() {
    println!("cargo::rerun-if-changed=src/ignore_comparison.c");
    let is_linux = env::var("CARGO_CFG_TARGET_OS").is_ok_and(|system| system == "linux");
    if !is_linux || env::var_os("CARGO_CFG_FUZZING").is_none() {
        return;
    }
    let objects = cc::Build::new().file("src/ignore_comparison.c").compile_intermediates();
    for target in TARGETS {
        let link = |argument: &str| println!("cargo::rustc-link-arg-bin={target}={argument}");
        objects.iter().for_each(|object| link(&object.to_string_lossy()));
        for width in [1, 2, 4, 8] {
            for hook in ["cmp", "const_cmp"] {
                link(&format!(
                    "-Wl,--defsym=__sanitizer_cov_trace_{hook}{width}=ignore_comparison"
                ));
            }
        }
    }
}
