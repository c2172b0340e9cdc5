//! How the language reads the names of variables, snippets and files.

use super::Block;

/// Marks a variable that `data` loaded.
pub const LOCAL_PREFIX: &str = "local::";
/// The variable that holds what the request brought.
pub const CONTEXT: &str = "CONTEXT";
/// The variable that `eval` sets.
pub const EVAL_RESULT: &str = "__eval__";

/// Where the first `->` or `/` starts and ends.
#[inline]
fn first_separator(name: &str) -> Option<(usize, usize)> {
    let bytes = name.as_bytes();
    for (at, &byte) in bytes.iter().enumerate() {
        if byte == b'/' {
            return Some((at, at + 1));
        } else if byte == b'>' && at > 0 && bytes[at - 1] == b'-' {
            return Some((at - 1, at + 1));
        }
    }
    None
}

#[inline]
pub fn has_separator(name: &str) -> bool {
    first_separator(name).is_some()
}

/// The keys that a name leads through. `->` and `/` separate them, and empty ones between separators do not count.
#[inline]
pub fn keys(name: &str) -> impl Iterator<Item = &str> + Clone {
    let mut rest = Some(name);
    std::iter::from_fn(move || {
        loop {
            let text = rest.take()?;
            let Some((start, end)) = first_separator(text) else {
                return (!text.is_empty() || name.is_empty()).then_some(text);
            };
            rest = Some(&text[end..]);
            if start > 0 {
                return Some(&text[..start]);
            }
        }
    })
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
