//! How the language reads the names of variables, snippets and files.

use super::Block;

/// Marks a variable that `data` loaded.
pub const LOCAL_PREFIX: &str = "local::";
/// The variable that holds what the request brought.
pub const CONTEXT: &str = "CONTEXT";
/// The variable that `eval` sets.
pub const EVAL_RESULT: &str = "__eval__";

pub fn has_separator(name: &str) -> bool {
    let bytes = name.as_bytes();
    bytes.iter().enumerate().any(|(at, &byte)| byte == b'/' || (byte == b'>' && at > 0 && bytes[at - 1] == b'-'))
}

/// The keys that a name leads through. `->` and `/` separate them, and empty ones between separators do not count.
pub fn keys(name: &str) -> impl Iterator<Item = &str> + Clone {
    let mut rest = Some(name);
    let is_path = has_separator(name);
    std::iter::from_fn(move || {
        let text = rest?;
        let bytes = text.as_bytes();
        let cut = (0..bytes.len()).find(|&at| bytes[at] == b'/' || bytes[at..].starts_with(b"->"));
        rest = cut.map(|at| &text[at + if bytes[at] == b'/' { 1 } else { 2 }..]);
        Some(&text[..cut.unwrap_or(text.len())])
    })
    .filter(move |key| !is_path || !key.is_empty())
}

/// Whether a file at this path may set snippets and declare lists.
pub fn is_snippet_file(path: &str) -> bool {
    path.contains("snippet")
}

/// Whether the subject of `obj` is the object itself, and not the name of a file.
pub fn is_inline_object(source: &str) -> bool {
    source.starts_with('{') && !source.starts_with("{:")
}

/// Production's guard against insecure variable and file names, which looks only at the name's source.
pub fn is_refused_by_guard(name: Block) -> bool {
    let source = name.trim_trivia().source();
    source.starts_with("{:;") && source.ends_with(":}") && !source.contains("{:allow;") && !source.contains("{:!allow;")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn splits_names_at_both_separators() {
        let split = |name| keys(name).collect::<Vec<_>>();
        assert_eq!(split("a->b/c"), ["a", "b", "c"]);
        assert_eq!(split("/a->->b/"), ["a", "b"]);
        assert_eq!(split("a-b>c"), ["a-b>c"]);
        assert_eq!(split(""), [""]);
        assert!(split("/").is_empty());
    }
}
