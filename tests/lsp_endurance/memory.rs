//! The server's memory.

use serde_json::json;

use crate::support::client::Editor;
use crate::support::resident_megabytes;

/// An allocator gives memory back in steps, and one large answer can double it for a moment.
const NOISE_MEGABYTES: f64 = 12.0;
const NOISE_SHARE: f64 = 0.15;

/// The first third of the samples is warm-up. The last third must come down to what the second took.
#[track_caller]
pub(crate) fn assert_level(megabytes: &[f64]) {
    assert_eq!(megabytes.is_empty(), !cfg!(target_os = "linux"), "only Linux tells a process's memory");
    if megabytes.is_empty() {
        return;
    }
    let third = megabytes.len() / 3;
    let lowest = |samples: &[f64]| samples.iter().copied().reduce(f64::min).expect("a sample in each third");
    let before = lowest(&megabytes[third..2 * third]);
    let after = lowest(&megabytes[2 * third..]);
    assert!(after < before + NOISE_MEGABYTES.max(before * NOISE_SHARE), "memory keeps growing: {megabytes:.1?}");
}

/// The documents are large, so that keeping even one copy of each would stand out from the noise.
#[test]
fn documents_that_come_and_go_leave_nothing_behind() {
    const DOCUMENTS: usize = 90;
    let mut editor = Editor::start(&[]);
    let mut megabytes = Vec::new();
    for number in 0..DOCUMENTS {
        let name = format!("{number}.{}", ["ntpl", "layout"][number % 2]);
        let text = format!("'{{:snip; s{number} >> {{:;v{number}:}} :}}{}", "x".repeat(1 << 20));
        editor.open_text(&name, &text);
        editor.edit(&name, 1..1, "y");
        editor.request("neutral/render", editor.document(&name));
        editor.request("workspace/symbol", json!({"query": "s"}));
        editor.settle();
        editor.close(&name);
        editor.settle();
        megabytes.extend(resident_megabytes(editor.wire.process_id()));
    }
    println!("MB after each document: {megabytes:.0?}");
    assert_level(&megabytes);
}

#[cfg(target_os = "linux")]
#[test]
#[should_panic(expected = "memory keeps growing")]
fn a_megabyte_for_each_document_would_be_noticed() {
    assert_level(&Vec::from_iter((40..130).map(f64::from)));
}
