//! Writing to the terminal.

use std::io::{ErrorKind, Write};

/// Writes bytes exactly. A reader that has gone away, as after `| head`, is no error.
pub(crate) fn print(text: &str) -> Result<(), String> {
    write_to(std::io::stdout().lock(), text)
}

/// Drops the colours unless a terminal will show them.
pub(crate) fn print_styled(text: &str) -> Result<(), String> {
    write_to(anstream::stdout().lock(), text)
}

fn write_to(mut stream: impl Write, text: &str) -> Result<(), String> {
    match stream.write_all(text.as_bytes()).and_then(|()| stream.flush()) {
        Err(cause) if cause.kind() != ErrorKind::BrokenPipe => Err(format!("cannot write the output: {cause}")),
        _ => Ok(()),
    }
}

pub(crate) fn note(message: &str) {
    // There is nowhere left to report a failure of this stream.
    let _ = writeln!(std::io::stderr(), "{}", message.split('\n').map(printable).collect::<Vec<_>>().join("\n"));
}

pub(crate) fn error(message: &str) {
    note(&format!("error: {message}"));
}

/// Users' text must not move the cursor or start a line of its own.
pub(crate) fn printable(text: &str) -> String {
    text.replace(char::is_control, "\u{fffd}")
}

pub(crate) fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}
