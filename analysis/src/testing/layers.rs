//! Holds imports to the order of the layers.

use std::path::Path;

const LAYERS: [&str; 7] = ["base", "model", "flow", "ide", "lints", "languages", "project"];

/// Tests may use any layer.
fn without_tests<'a>(path: &Path, text: &'a str) -> &'a str {
    let is_test_file = path.iter().any(|part| part == "tests" || part == "tests.rs");
    if is_test_file { "" } else { text.split("#[cfg(test)]\nmod tests {").next().unwrap() }
}

/// The ways in which code at this depth in a layer reaches beyond the layers up to its own.
fn violations(layer: usize, depth: usize, code: &str) -> Vec<String> {
    let mut found = Vec::new();
    for after in code.split("crate::").skip(1) {
        if !LAYERS[..=layer].iter().any(|allowed| after.starts_with(&format!("{allowed}::"))) {
            found.push(format!("crate::{}", after.lines().next().unwrap()));
        }
    }
    let way_out = "super::".repeat(depth);
    if code.contains(&way_out) {
        found.push(way_out);
    }
    found
}

#[test]
fn each_layer_uses_only_those_before_it() {
    let sources = Path::new(env!("CARGO_MANIFEST_DIR")).join("src");
    let mut wrong = Vec::new();
    for entry in ignore::Walk::new(&sources).map(Result::unwrap).filter(|entry| entry.path().is_file()) {
        let path = entry.path().strip_prefix(&sources).unwrap();
        if path == "lib.rs" || path.starts_with("testing") || path.extension().is_none_or(|extension| extension != "rs")
        {
            continue;
        }
        let layer = LAYERS.iter().position(|layer| path.starts_with(layer));
        let layer = layer.unwrap_or_else(|| panic!("{} lies in no layer", path.display()));
        let depth = path.iter().count() - usize::from(path.ends_with("mod.rs"));
        let text = std::fs::read_to_string(entry.path()).unwrap().replace("\r\n", "\n");
        for violation in violations(layer, depth, without_tests(path, &text)) {
            wrong.push(format!("{}: {violation}", path.display()));
        }
    }
    assert_eq!(wrong, [""; 0]);
}

#[test]
fn a_later_layer_is_noticed_however_it_is_reached() {
    assert!(violations(1, 2, "use crate::base::Place;\nuse super::File;").is_empty());
    for code in ["use crate::flow::Value;", "use crate::{Project};", "crate::Workspace::new()", "super::super::ide"] {
        assert_eq!(violations(1, 2, code).len(), 1, "{code}");
    }
}
