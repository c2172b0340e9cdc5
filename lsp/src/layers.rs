//! Holds imports to one direction, so that no circle can form among the modules.

use std::path::{Path, PathBuf};

/// Each may use only those before it.
const LAYERS: &[&str] = &[
    "commands",
    "parent",
    "positions",
    "typing",
    "uris",
    "wire",
    "abilities",
    "notices",
    "rule_pages",
    "state",
    "diagnostics",
    "features",
    "offer",
    "worker",
    "preview",
    "session",
    "indexing",
    "execution",
    "server",
    "extensions",
];

fn files_under(folder: &Path) -> Vec<PathBuf> {
    let mut files = Vec::new();
    for entry in std::fs::read_dir(folder).unwrap() {
        let path = entry.unwrap().path();
        if path.is_dir() {
            files.extend(files_under(&path));
        } else {
            files.push(path);
        }
    }
    files
}

fn first_word(text: &str) -> &str {
    text.trim_start().split(|character: char| !character.is_alphanumeric() && character != '_').next().unwrap()
}

/// The first name of each path from the crate's top, in code that lies `depth` modules below that.
fn modules_used(code: &str, depth: usize) -> Vec<&str> {
    let way_up = "super::".repeat(depth);
    let mut names = Vec::new();
    for rest in code.split("crate::").skip(1).chain(code.split(&way_up).skip(1)) {
        match rest.strip_prefix('{') {
            Some(group) => names.extend(group.split(';').next().unwrap().split(',').map(first_word)),
            None => names.push(first_word(rest)),
        }
    }
    names
}

#[test]
fn each_module_uses_only_those_before_it() {
    let sources = Path::new(env!("CARGO_MANIFEST_DIR")).join("src");
    let mut wrong = Vec::new();
    for file in files_under(&sources) {
        let path = file.strip_prefix(&sources).unwrap().with_extension("");
        if path == Path::new("lib") || path == Path::new("layers") || path.ends_with("tests") {
            continue;
        }
        let layer = LAYERS.iter().position(|layer| path.starts_with(layer));
        let layer = layer.unwrap_or_else(|| panic!("{} is in no layer", path.display()));
        let depth = path.iter().count() - usize::from(path.ends_with("mod"));
        let text = std::fs::read_to_string(&file).unwrap();
        let code = text.split("#[cfg(test)]\nmod tests {").next().unwrap();
        for name in modules_used(code, depth) {
            if !LAYERS[..=layer].contains(&name) {
                wrong.push(format!("{} uses `{name}`", path.display()));
            }
        }
    }
    assert_eq!(wrong, [""; 0]);
}

#[test]
fn a_module_is_noticed_however_it_is_reached() {
    let code = "use crate::{uris, worker::Queue};\nuse super::Target;\ncrate::server::f(); super::super::session::g();";
    assert_eq!(modules_used(code, 2), ["uris", "worker", "server", "session"]);
}
