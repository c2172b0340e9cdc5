//! The examples stay as the README describes them.

mod support;

use support::client::field;
use support::{Run, Site};

fn neutral(command: &str, path: &str, more: &[&str]) -> Run {
    Site::new(&[]).neutral(&[&[command, &format!("{}/examples/{path}", env!("CARGO_MANIFEST_DIR"))], more].concat())
}

#[test]
fn the_site_is_clean_formatted_and_renders_in_both_languages() {
    assert_eq!(neutral("lint", "site", &["--format", "json"]).out, "[]\n");
    assert_eq!(neutral("fmt", "", &["--check"]).status, 0);
    let (english, spanish) = (
        neutral("render", "site/index.ntpl", &[]),
        neutral("render", "site/index.ntpl", &["--preview", "visit-in-spanish"]),
    );
    assert!(
        english.status == 0
            && english.out.starts_with("<!DOCTYPE html>")
            && english.out.contains("<h2>Seeded rye</h2>")
    );
    assert!(spanish.status == 0 && spanish.out.contains("<h1>Junto al agua</h1>"));
}

#[test]
fn the_unsafe_page_renders_without_complaint_and_the_linter_finds_each_hole() {
    assert_eq!(neutral("render", "unsafe/account.ntpl", &[]).status, 0);
    let rules = field(&neutral("lint", "unsafe", &["--format", "json"]).json(), "rule");
    assert_eq!(
        rules,
        ["cached-private-data", "insecure-varname", "weak-allow", "unescaped-request-data", "insecure-file-name"]
    );
}

/// Each is a folder of `examples`, a page of it, and a part of what that renders.
const PAGES: [(&str, &str, &str); 4] = [
    ("brindille", "index.html", "<td>Cordless drill</td>"),
    ("broke", "templates/timetable.html", "<h2>Line 4 to Harbour</h2>"),
    ("ebi", "sowing.html", "<h1>To sow in March</h1>"),
    ("layout", "bakery.layout", "<td>Rye &amp; caraway</td><td>4.20</td>"),
];

#[test]
fn the_examples_of_the_other_languages_are_clean_and_render() {
    for (folder, page, part) in PAGES {
        assert_eq!(neutral("lint", folder, &["--format", "json"]).out, "[]\n");
        let run = neutral("render", &format!("{folder}/{page}"), &[]);
        assert!(run.status == 0 && run.out.contains(part), "{}{}", run.out, run.err);
    }
}
