//! What a failed statement prints, and what runs after it.

use neutral_syntax::Span;

use super::render::{Next, Page};
use crate::error::{Fault, Outcome};
use crate::php::html;

/// How an error of [`LayoutProcessor`](crate::LayoutProcessor) shows in the page.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorOutput {
    /// Not at all, unless the logger returns a text.
    Silent,
    /// As a line of plain text, which is not escaped.
    #[default]
    Text,
    /// Escaped, in a `<p>`.
    Html,
}

/// What [`LayoutProcessor`](crate::LayoutProcessor) does after an error.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum OnError {
    /// It goes on with the next statement.
    #[default]
    Continue,
    /// It leaves the layout, and goes on in its caller.
    Resume,
    /// It stops, and keeps the output so far.
    Exit,
    /// It stops, and the message is all of the output.
    Cancel,
    /// The same, with the message as plain text in any case, and the status 500. The process goes on.
    Die,
}

impl Page<'_> {
    pub(super) fn recover(&mut self, span: Span, fault: Fault) -> Outcome<Next> {
        let (language, fault) = (self.language, self.run.locate(span, fault));
        if fault.is_fatal() {
            return Err(fault);
        }
        let text = format!("{}{}", language.error_intro, fault.0.message());
        let shown = match language.error_output {
            output if output == ErrorOutput::Text || language.on_error == OnError::Die => format!("{text}\n"),
            ErrorOutput::Html => format!("<p>{}</p>", html::escape(text.as_bytes())),
            _ => String::new(),
        };
        let shown = language.logger.as_ref().and_then(|logger| logger(&fault.0)).unwrap_or(shown);
        if language.on_error == OnError::Die {
            self.run.status = crate::status::Status::new("500", fault.0.message());
        }
        self.run.report(fault);
        if matches!(language.on_error, OnError::Cancel | OnError::Die) {
            self.last_words = Some((shown, span));
        } else {
            self.run.write(&shown, span)?;
        }
        self.has_stopped = !matches!(language.on_error, OnError::Continue | OnError::Resume);
        Ok(if language.on_error == OnError::Continue { Next::Statement } else { Next::Return })
    }
}
