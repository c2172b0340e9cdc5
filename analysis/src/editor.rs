//! What editor features return.

use neutral_syntax::Span;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum CompletionKind {
    Builtin,
    Modifier,
    Keyword,
    Variable,
    Snippet,
    List,
    Param,
    Translation,
    File,
    Folder,
}

/// Completions are listed best first.
#[derive(Clone, Debug)]
pub struct Completion {
    pub label: String,
    pub kind: CompletionKind,
    /// One short line.
    pub detail: String,
    /// Markdown.
    pub documentation: String,
    /// What the completion replaces. It lies on one line and touches the cursor.
    pub span: Span,
    pub insert: Vec<Piece>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Piece {
    Text(String),
    /// A place for the user to fill in, with a word that says what goes there.
    Placeholder(String),
}

impl Completion {
    pub(crate) fn new(label: impl Into<String>, kind: CompletionKind, span: Span) -> Completion {
        let label = label.into();
        let insert = vec![Piece::Text(label.clone())];
        Completion { label, kind, detail: String::new(), documentation: String::new(), span, insert }
    }

    pub(crate) fn detail(self, detail: impl Into<String>) -> Completion {
        Completion { detail: detail.into(), ..self }
    }

    pub(crate) fn documented(self, documentation: impl Into<String>) -> Completion {
        Completion { documentation: documentation.into(), ..self }
    }
}

/// Users' text as a Markdown code block that it cannot break out of.
pub(crate) fn code_block(language: &str, code: &str) -> String {
    let fence = "`".repeat(longest_backtick_run(code).max(2) + 1);
    format!("{fence}{language}\n{code}\n{fence}")
}

fn longest_backtick_run(text: &str) -> usize {
    text.split(|character| character != '`').map(str::len).max().unwrap_or_default()
}
