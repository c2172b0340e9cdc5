//! Writing to the terminal.

use std::io::{ErrorKind, Write};

/// Writes bytes exactly. A reader that has gone away, as after `| head`, is no error.
pub(crate) fn print(text: &str) -> Result<(), String> {
    print_bytes(text.as_bytes())
}

pub(crate) fn print_bytes(bytes: &[u8]) -> Result<(), String> {
    write_to(std::io::stdout().lock(), bytes)
}

/// Drops the colours unless a terminal will show them.
pub(crate) fn print_styled(text: &str) -> Result<(), String> {
    write_to(anstream::stdout().lock(), text.as_bytes())
}

/// JSON may hold some control characters as they are. Escaped, they mean the same and are safe on a terminal.
pub(crate) fn print_json(json: &str) -> Result<(), String> {
    let (mut escaped, mut copied) = (String::with_capacity(json.len() + 1), 0);
    for (at, character) in json.char_indices().filter(|&(_, character)| character > '~' && is_control(character)) {
        escaped.extend([&json[copied..at], &format!("\\u{:04x}", u32::from(character))]);
        copied = at + character.len_utf8();
    }
    print(&(escaped + &json[copied..] + "\n"))
}

fn write_to(mut stream: impl Write, bytes: &[u8]) -> Result<(), String> {
    match stream.write_all(bytes).and_then(|()| stream.flush()) {
        Err(cause) if cause.kind() != ErrorKind::BrokenPipe => Err(format!("cannot write the output: {cause}")),
        _ => Ok(()),
    }
}

/// Writes one line to stderr, whatever the message holds.
pub(crate) fn note(message: &str) {
    write_lines([message]);
}

pub(crate) fn warning(message: &str) {
    note(&format!("warning: {message}"));
}

pub(crate) fn error(message: &str) {
    note(&format!("error: {message}"));
}

/// An error of the engine, with a line for each call that led to it.
pub(crate) fn render_error(error: &neutral_engine::Error) {
    let headline = match error.location() {
        Some(location) => format!("error: {location}: {}", error.message()),
        None => format!("error: {}", error.message()),
    };
    let mut lines = vec![headline];
    for call in error.chain() {
        lines.push(format!("  in {call}"));
    }
    write_lines(lines);
}

fn write_lines(lines: impl IntoIterator<Item = impl AsRef<str>>) {
    let text: String = lines.into_iter().map(|line| printable(line.as_ref()) + "\n").collect();
    // There is nowhere left to report a failure of this stream.
    let _ = std::io::stderr().write_all(text.as_bytes());
}

/// Whether a character can command a terminal, end a line, or turn the text after it around.
pub(crate) fn is_control(character: char) -> bool {
    character.is_control() || matches!(character, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
}

/// Users' text must not move the cursor or start a line of its own, so each control becomes a picture of itself.
pub(crate) fn printable(text: &str) -> String {
    let shown = |character| match character {
        '\0'..' ' => char::from_u32(u32::from('␀') + u32::from(character)).unwrap_or(char::REPLACEMENT_CHARACTER),
        _ if is_control(character) => char::REPLACEMENT_CHARACTER,
        _ => character,
    };
    text.chars().map(shown).collect()
}

pub(crate) fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}
