//! Runs the target that `FUZZ_TARGET` names. One program serves them all, so the workspace is linked only once.

#![no_main]

use std::sync::LazyLock;

use neutral_fuzz::Target;

static TARGET: LazyLock<Target> =
    LazyLock::new(|| Target::named(&std::env::var("FUZZ_TARGET").expect("FUZZ_TARGET should name a target")));

libfuzzer_sys::fuzz_target!(|input: &[u8]| TARGET.check(input));
