//! JSON beside templates: schemas, data files and locale files.

use std::fmt::Display;

use crate::{LineColumn, LineIndex};

/// The cause of a parse error without its position, and the byte offset where it lies.
pub fn explain(text: &str, error: &serde_json::Error) -> (String, usize) {
    let message = error.to_string();
    let cause = message.rsplit_once(" at line ").map_or(message.as_str(), |(cause, _)| cause);
    let cause =
        if cause == "recursion limit exceeded" { "it is nested more than the limit of 128 deep" } else { cause };
    let line_start: usize = text.split_inclusive('\n').take(error.line().saturating_sub(1)).map(str::len).sum();
    // A line break that is itself the mistake is given as column 0 of the next line.
    let offset = if error.is_eof() && error.column() == 0 {
        line_start
    } else {
        (line_start + error.column()).saturating_sub(1)
    };
    (cause.to_owned(), text.floor_char_boundary(offset))
}

/// A parse error as `name:line:column: problem: cause`.
pub fn describe(name: impl Display, text: &str, problem: &str, error: &serde_json::Error) -> String {
    let (cause, offset) = explain(text, error);
    let LineColumn { line, column } = LineIndex::new(text).position(text, offset);
    format!("{name}:{line}:{column}: {problem}: {cause}")
}

#[cfg(test)]
mod tests {
    #[test]
    fn an_error_is_located_in_bytes() {
        let text = "{\n \"é\": 1,\n \"ü\" 2}";
        let error = serde_json::from_str::<serde_json::Value>(text).unwrap_err();
        assert_eq!(super::explain(text, &error), ("expected `:`".to_owned(), text.find('2').unwrap()));
    }

    #[test]
    fn too_deep_a_nesting_names_the_limit() {
        let text = "[".repeat(200);
        let error = serde_json::from_str::<serde_json::Value>(&text).unwrap_err();
        assert_eq!(super::explain(&text, &error), ("it is nested more than the limit of 128 deep".to_owned(), 127));
    }

    #[test]
    fn a_string_that_lacks_its_quote_is_blamed_on_its_own_line() {
        for text in ["{\n\"a\": \"x\n}", "{\r\n\"a\": \"x\r\n}"] {
            let error = serde_json::from_str::<serde_json::Value>(text).unwrap_err();
            assert!(super::describe("a.json", text, "broken", &error).starts_with("a.json:2:8: broken: control"));
        }
    }
}
