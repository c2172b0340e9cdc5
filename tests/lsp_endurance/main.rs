//! The real language server under seeded random edits and requests, in all five languages.
//!
//! Every request must get one answer that is no internal error, the diagnostics must stay those of a fresh run of the
//! linter, and memory must level off. `ENDURANCE_STEPS` and `ENDURANCE_SEED` choose a longer or another run.

#[path = "../support/mod.rs"]
mod support;

mod comparison;
mod edits;
mod files;
mod material;
mod memory;
mod requests;
mod session;
mod text;

use session::Session;
use support::setting;
use text::Unit;

const STEPS_BETWEEN_COMPARISONS: u64 = 250;
const MEMORY_SAMPLES: u64 = 30;

/// Each of the two clients takes half of the steps.
fn endure(unit: Unit) {
    let (steps, seed) = (setting("ENDURANCE_STEPS", 3000) / 2, setting("ENDURANCE_SEED", 1));
    let mut session = Session::start(unit, seed);
    let (mut findings, mut memory) = (0, Vec::new());
    for step in 1..=steps {
        match session.random.u8(..100) {
            0..45 => session.edit(),
            45..85 => session.ask_about_a_document(),
            85..90 => session.use_a_preview(),
            90..92 => session.send_nonsense(),
            92..97 => session.open_or_close(),
            _ => session.change_the_disk(),
        }
        if step % STEPS_BETWEEN_COMPARISONS == 0 {
            findings += session.compare_with_the_linter(step);
        }
        if step % steps.div_ceil(MEMORY_SAMPLES) == 0 {
            memory.extend(support::resident_megabytes(session.wire.process_id()));
        }
    }
    session.open_everything();
    findings += session.compare_with_the_linter(steps);
    assert!(findings > 0, "there was nothing to compare");
    let answers = session.finish();
    println!("{unit:?}, seed {seed}: {steps} steps, {answers} answers, {findings} findings compared, MB: {memory:.1?}");
    memory::assert_level(&memory);
}

#[test]
fn a_client_with_every_ability_that_counts_utf16() {
    endure(Unit::Utf16);
}

#[test]
fn a_plain_client_that_counts_bytes() {
    endure(Unit::Utf8);
}
