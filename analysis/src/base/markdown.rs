//! Users' text in Markdown.

use super::spelling::HOLE;

/// Users' text as inline Markdown code that it cannot break out of.
pub(crate) fn code_span(text: &str) -> String {
    let text = text.replace(['\r', '\n'], " ").replace(HOLE, "…");
    match longest_backtick_run(&text) {
        0 if !text.is_empty() => format!("`{text}`"),
        run => format!("{0} {text} {0}", "`".repeat(run + 1)),
    }
}

/// Users' text as a Markdown code block that it cannot break out of.
pub(crate) fn code_block(language: &str, code: &str) -> String {
    let fence = "`".repeat(longest_backtick_run(code).max(2) + 1);
    format!("{fence}{language}\n{code}\n{fence}")
}

/// A message as Markdown in which only its backticks have a meaning, whatever of users' text it quotes.
pub(crate) fn prose(message: &str) -> String {
    let mut markdown = String::new();
    for (index, part) in message.split('`').enumerate() {
        if index % 2 == 1 {
            // Two spans of code must not touch.
            if markdown.ends_with('`') {
                markdown.push(' ');
            }
            markdown += &code_span(part);
            continue;
        }
        for character in part.chars() {
            if "\\*_[]<>!&~|#$@".contains(character) {
                markdown.push('\\');
            }
            markdown.push(if character.is_control() { ' ' } else { character });
        }
    }
    markdown
}

fn longest_backtick_run(text: &str) -> usize {
    text.split(|character| character != '`').map(str::len).max().unwrap_or_default()
}
