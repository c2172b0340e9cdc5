//! The part of PHP's library that a render here has. The engine and the linter both go by it.

/// The functions that have more parameters in PHP, each with how many it has here.
const SHORTENED: [(&str, usize); 19] = [
    ("array_unique", 1),
    ("base64_decode", 1),
    ("count", 1),
    ("html_entity_decode", 1),
    ("htmlspecialchars_decode", 1),
    ("intval", 1),
    ("is_callable", 1),
    ("json_decode", 2),
    ("json_encode", 2),
    ("preg_match", 3),
    ("preg_replace", 4),
    ("preg_replace_callback", 4),
    ("round", 2),
    ("sizeof", 1),
    ("str_ireplace", 3),
    ("str_replace", 3),
    ("str_word_count", 1),
    ("strrchr", 2),
    ("substr_count", 2),
];

/// The PHP functions that a render here can call.
pub fn functions() -> impl Iterator<Item = &'static str> {
    include_str!("functions.txt").split_whitespace()
}

pub fn constants() -> impl Iterator<Item = &'static str> {
    include_str!("constants.txt").split_whitespace()
}

/// How many arguments of this function count here, if PHP takes more. `name` is in lower case.
pub fn supported_arguments(name: &str) -> Option<usize> {
    SHORTENED.iter().find(|(known, _)| *known == name).map(|&(_, count)| count)
}

/// Whether a regular expression has a group with a name, which the arrays of matches here lack.
pub fn has_named_group(pattern: &[u8]) -> bool {
    pattern.windows(4).any(|start| matches!(start, [b'(', b'?', b'P', b'<'] | [b'(', b'?', b'<', b'A'..=b'z']))
}
