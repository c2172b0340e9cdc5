//! What editor features return.

use neutral_syntax::Span;

use crate::base::Place;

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
    /// What the completion replaces. It lies on one line and touches the cursor. Neovim replaces only up to the cursor,
    /// and needs one start for the whole list, so the span is never more than the word.
    pub span: Span,
    pub insert: Vec<Piece>,
    /// What the text in `span` is matched against, if not the label.
    pub filter: Option<String>,
    /// Text before `span` that changes too, and what it becomes.
    pub earlier_edit: Option<(Span, String)>,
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
        Completion {
            label,
            kind,
            detail: String::new(),
            documentation: String::new(),
            span,
            insert,
            filter: None,
            earlier_edit: None,
        }
    }

    /// What the typed text is matched against.
    pub fn filter_text(&self) -> &str {
        self.filter.as_deref().unwrap_or(&self.label)
    }

    pub(crate) fn detail(self, detail: impl Into<String>) -> Completion {
        Completion { detail: detail.into(), ..self }
    }

    pub(crate) fn documented(self, documentation: impl Into<String>) -> Completion {
        Completion { documentation: documentation.into(), ..self }
    }
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Reference {
    pub place: Place,
    pub is_definition: bool,
}

/// Where something is defined and used.
#[derive(Debug, Default)]
pub struct Usages {
    pub places: Vec<Reference>,
    /// Computed names, which may or may not be it.
    pub doubtful: Vec<Place>,
    /// Why there may be more places than these. No edit is made from such an answer.
    pub gap: Option<String>,
}

impl Usages {
    pub(crate) fn of(definitions: Vec<Place>, uses: Vec<Place>) -> Usages {
        let definitions = definitions.into_iter().map(|place| Reference { place, is_definition: true });
        let uses = uses.into_iter().map(|place| Reference { place, is_definition: false });
        Usages { places: definitions.chain(uses).collect(), ..Usages::default() }
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Signature {
    pub label: String,
    pub documentation: String,
    /// Where each parameter lies in `label`, and what it is.
    pub parameters: Vec<(Span, String)>,
    pub active: Option<usize>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Hint {
    pub offset: usize,
    pub label: String,
    /// Whether it names the argument that follows. Otherwise it describes what comes before.
    pub is_argument_name: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TokenKind {
    Builtin,
    Punctuation,
    Modifier,
    Comment,
    Flag,
    Variable,
    Param,
    Snippet,
    List,
    Pattern,
    Text,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Token {
    pub span: Span,
    pub kind: TokenKind,
    pub is_definition: bool,
    pub is_deprecated: bool,
    pub is_request: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SymbolKind {
    Snippet,
    List,
    Param,
    Variable,
    Section,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Symbol {
    pub name: String,
    pub kind: SymbolKind,
    pub span: Span,
    pub name_span: Span,
    pub children: Vec<Symbol>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Fold {
    pub span: Span,
    pub is_comment: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum AssistKind {
    /// Supplies something that is used and is not there.
    Create,
    Extract,
    Inline,
    Move,
    Rewrite,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Assist {
    pub title: String,
    pub kind: AssistKind,
    /// An `Err` says why it cannot be done here.
    pub change: Result<crate::base::Change, String>,
}

/// What a rename changes, and what the user has to look at.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Rename {
    pub change: crate::base::Change,
    pub doubts: Vec<Doubt>,
    /// The edited files that `exclude` lists.
    pub excluded: Vec<std::sync::Arc<std::path::Path>>,
}

/// A place that a rename may break, or may have to change too.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Doubt {
    pub place: Place,
    /// It names the file and the line.
    pub reason: String,
    /// What the place must become if it does mean the name. `None` if no edit can put it right.
    pub replacement: Option<String>,
}

/// What moving files means for the templates that name them.
#[derive(Debug, Default)]
pub struct Moved {
    pub edits: Vec<crate::base::Edit>,
    /// Computed names that may mean a moved file, but may as well mean another, and so are left alone.
    pub doubtful: Vec<Place>,
}

/// A comment, and the span of the words inside it.
pub(crate) struct Comment {
    pub(crate) span: Span,
    pub(crate) content: Span,
}

/// A snippet, component or layout, ready to be shown by itself.
#[derive(Clone)]
pub struct Exhibit {
    pub name: String,
    /// The name, where it is defined.
    pub place: Place,
    pub note: Option<String>,
    /// Plays it.
    pub(crate) template: String,
}

#[derive(Default)]
pub(crate) struct Gallery {
    /// What the exhibits are called.
    pub(crate) title: &'static str,
    pub(crate) exhibits: Vec<Exhibit>,
    /// What their templates need. It lies under the project's schemas.
    pub(crate) schema: serde_json::Value,
    /// Variables through which the templates hand data to what they show.
    pub(crate) arguments: serde_json::Map<String, serde_json::Value>,
    /// Whether the templates start with text of the file, in its place, and so count as that file.
    pub(crate) repeats_file: bool,
}

/// Text, and what it becomes.
pub type Replacement = (Span, String);

/// How the editor indents.
#[derive(Clone, Copy, Debug)]
pub struct Indent {
    /// The columns of one level.
    pub step: usize,
    pub tab_width: usize,
    pub uses_tabs: bool,
}

/// A key whose character is in the text already.
#[derive(Clone, Copy, Debug)]
pub struct Keystroke {
    pub key: char,
    /// From behind the key's character to the cursor. It is empty unless more was typed before the editor could ask.
    pub since: Span,
    /// Whether spaces, closers and end tags may be added or typed over. If not, only indentation changes.
    pub closes: bool,
}

#[derive(Debug, Default, PartialEq, Eq)]
pub struct Reaction {
    /// In order. They lie before the cursor, which moves with them.
    pub behind: Vec<Replacement>,
    /// It starts at the cursor or later, and the cursor stays in front of it.
    pub ahead: Option<Replacement>,
}
