//! JSON beside templates: schemas, data files and locale files.

/// The cause of a parse error without its position, and the byte offset where it lies.
pub fn explain(text: &str, error: &serde_json::Error) -> (String, usize) {
    let message = error.to_string();
    let cause = message.rsplit_once(" at line ").map_or(message.as_str(), |(cause, _)| cause);
    let line_start: usize = text.split_inclusive('\n').take(error.line().saturating_sub(1)).map(str::len).sum();
    (cause.to_owned(), text.floor_char_boundary(line_start + error.column().saturating_sub(1)))
}

#[cfg(test)]
mod tests {
    #[test]
    fn an_error_is_located_in_bytes() {
        let text = "{\n \"é\": 1,\n \"ü\" 2}";
        let error = serde_json::from_str::<serde_json::Value>(text).unwrap_err();
        assert_eq!(super::explain(text, &error), ("expected `:`".to_owned(), text.find('2').unwrap()));
    }
}
