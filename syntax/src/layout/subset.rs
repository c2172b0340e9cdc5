//! The part of PHP's library that a render here has. The engine and the linter both go by it.

use std::collections::HashMap;
use std::sync::LazyLock;

use serde::Deserialize;

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Subset {
    functions: Vec<String>,
    constants: Vec<String>,
    shortened: HashMap<String, usize>,
}

static SUBSET: LazyLock<Subset> =
    LazyLock::new(|| toml::from_str(include_str!("subset.toml")).expect("the file is part of the program"));

/// The PHP functions that a render here can call.
pub fn functions() -> impl Iterator<Item = &'static str> {
    SUBSET.functions.iter().map(String::as_str)
}

pub fn constants() -> impl Iterator<Item = &'static str> {
    SUBSET.constants.iter().map(String::as_str)
}

/// How many arguments of this function count here, if PHP takes more. `name` is in lower case.
pub fn supported_arguments(name: &str) -> Option<usize> {
    SUBSET.shortened.get(name).copied()
}

/// Whether a regular expression has a group with a name, which the arrays of matches here lack.
pub fn has_named_group(pattern: &[u8]) -> bool {
    pattern.windows(4).any(|start| matches!(start, [b'(', b'?', b'P', b'<'] | [b'(', b'?', b'<', b'A'..=b'z']))
}
