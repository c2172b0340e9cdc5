//! What an editor does while someone types: closing delimiters and blocks, and indenting.
//!
//! It needs a text and no project, so it waits for no index and no check. A language gives its [`Typing`].

mod delimiters;
mod indentation;
mod keystrokes;
mod markup;
mod scopes;
mod statements;
#[cfg(test)]
mod tests;

use neutral_syntax::Span;

use crate::model::answers::{Indent, Keystroke, Reaction, Replacement};

/// How one language is typed.
pub struct Typing {
    /// Each opening delimiter with its closer. One that starts with another comes before that.
    pub(crate) delimiters: &'static [(&'static str, &'static str)],
    /// What any end tag starts with.
    pub(crate) end_tag: Option<&'static str>,
    /// The starts of the branches that line up with their block.
    pub(crate) branches: &'static [&'static str],
    pub(crate) structure: Structure,
}

pub(crate) enum Structure {
    /// Constructs in HTML. `end_of` gives what ends the block that an opener or an HTML start tag begins, if it begins one.
    Nested { parse: fn(&str) -> Nesting, end_of: fn(&str) -> Option<String> },
    /// Indentation is syntax, so only new lines and branches get any. Each function is asked about a trimmed line.
    Indented { has_body: fn(&str) -> bool, takes_branch: fn(&str) -> bool },
}

/// What a language's parser finds in a text, in any order.
#[derive(Default)]
pub(crate) struct Nesting {
    pub(crate) constructs: Vec<Construct>,
    /// The closers and end tags that close nothing.
    pub(crate) strays: Vec<Span>,
    /// Whether what a delimiter opens can hold the same delimiter.
    pub(crate) has_nested_delimiters: bool,
}

/// A BIF, a block, one tag, a comment or a string.
pub(crate) struct Construct {
    /// All that stands before the body.
    pub(crate) opener: Span,
    /// Where each further branch starts.
    pub(crate) branches: Vec<usize>,
    pub(crate) closer: Option<Span>,
    /// How far it reaches, with a closer or without.
    pub(crate) end: usize,
    pub(crate) body: Body,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Body {
    /// More of the HTML, script or style around it.
    Page,
    /// The same, but what it opens or closes does not count for what follows: a definition, or a branch before another.
    Aside,
    Json,
    /// The inside of a tag.
    Code,
    Comment,
    /// Its whitespace means something.
    Verbatim,
}

impl Construct {
    /// One with no delimiters of its own.
    pub(crate) fn stretch(span: Span, body: Body) -> Construct {
        Construct { opener: Span::at(span.start(), 0), branches: Vec::new(), closer: None, end: span.end(), body }
    }

    /// `closer` is left out if the text does not end in it.
    pub(crate) fn between(text: &str, span: Span, opener: &str, closer: &str, body: Body) -> Construct {
        let opener = Span::at(span.start(), opener.len().min(span.len()));
        let is_closed = text[opener.end()..span.end()].ends_with(closer);
        let closer = is_closed.then(|| Span::new(span.end() - closer.len(), span.end()));
        Construct { opener, closer, ..Construct::stretch(span, body) }
    }
}

impl Typing {
    /// Apart from a line break, a key has no reaction unless the text before the cursor then ends in one of these.
    pub fn triggers(&self) -> Vec<String> {
        let mut triggers = Vec::new();
        for &(opener, closer) in self.delimiters {
            triggers.extend([opener.to_owned(), format!("{opener} "), closer.to_owned()]);
        }
        if matches!(self.structure, Structure::Nested { .. }) {
            triggers.extend([">", "; "].map(str::to_owned));
        }
        triggers.extend(self.end_tag.iter().chain(self.branches).map(|&start| start.to_owned()));
        triggers
    }

    pub fn react(&self, text: &str, keystroke: Keystroke, indent: Indent) -> Reaction {
        match self.structure {
            Structure::Nested { parse, end_of } => {
                keystrokes::react(self, text, keystroke, indent, || scopes::Scopes::of(text, parse(text)), end_of)
            }
            Structure::Indented { has_body, takes_branch } => {
                let offset = keystroke.since.start();
                let is_branch = self.branches.iter().any(|branch| text[..offset].ends_with(branch));
                let edit = match keystroke.key {
                    '\n' => statements::new_line(text, offset, indent, has_body),
                    _ if is_branch => statements::branch(text, offset, indent, takes_branch),
                    _ => None,
                };
                Reaction { behind: Vec::from_iter(edit), ahead: None }
            }
        }
    }

    /// Indents the lines that `within` touches, to fit those above. A blank line is indented only if it is the only one.
    pub fn reindent(&self, text: &str, within: Span, indent: Indent) -> Vec<Replacement> {
        match self.structure {
            Structure::Nested { parse, .. } => {
                indentation::reindent(&scopes::Scopes::of(text, parse(text)), within, indent)
            }
            Structure::Indented { has_body, .. } => {
                let line = indentation::Line::at(text, within.start());
                let is_new = line.is_blank() && within.end() <= line.end;
                if is_new {
                    Vec::from_iter(statements::new_line(text, line.start, indent, has_body))
                } else {
                    Vec::new()
                }
            }
        }
    }
}
