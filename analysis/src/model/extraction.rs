//! What a dialect tells so that a selection can become a file of its own.

use neutral_syntax::Span;

use super::{Dialect, File};

/// A selection, as a new file and as what runs that.
pub(crate) struct Extraction {
    /// What the file needs before the selected text.
    pub(crate) preamble: String,
    pub(crate) body: String,
    pub(crate) call: String,
}

pub(crate) trait Extractable: Sized {
    /// What such a file is, with its article.
    const NOUN: &'static str;

    /// What a template calls the file, and the file's name as a link gives it.
    fn names(stem: &str) -> (String, String);

    /// An `Err` says what the selection would do differently in a file of its own.
    fn extract(file: File<Self>, selection: Span, name: &str) -> Result<Extraction, String>
    where
        Self: Dialect;

    /// The text that it prints and a mark for each construct, in order. It does not change with what the parser drops,
    /// so it shows whether an edit has moved whitespace or regrouped constructs.
    fn skeleton(&self, text: &str) -> String;

    /// A block that a child can fill, in a language that has those.
    fn empty_block(_name: &str) -> Option<String> {
        None
    }
}

/// A construct in a skeleton.
pub(crate) fn mark(construct: &str) -> String {
    format!("\u{1}{construct}\u{2}")
}
