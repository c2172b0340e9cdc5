//! What the parsers of Brindille, Broke, Ebi and LayoutProcessor note beside their syntax trees: the range of each
//! token and construct, from which the lossless tree is built, and what is wrong.

use rowan::GreenNodeBuilder;

use crate::Span;

/// How deep blocks may nest in one file.
pub const MAX_NESTING: usize = 256;
/// How deep an expression may nest. Each operator of a chain counts as a level.
pub const MAX_EXPRESSION_DEPTH: usize = 1_000;
/// After this many, a file is beyond help, and more would only cost time.
const MAX_PROBLEMS: usize = 1_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
#[repr(u16)]
pub enum Kind {
    Template,
    /// From an opening tag to its closing tag, or a statement with its body.
    Block,
    Tag,
    Expression,

    /// Whatever no other token covers.
    Text,
    Comment,
    Delimiter,
    Keyword,
    Function,
    Parameter,
    Variable,
    /// The name of a block, component or layout.
    Name,
    String,
    Constant,
    Operator,
}

const KINDS: [Kind; Kind::Operator as usize + 1] = {
    use Kind::*;
    [
        Template, Block, Tag, Expression, Text, Comment, Delimiter, Keyword, Function, Parameter, Variable, Name,
        String, Constant, Operator,
    ]
};

impl Kind {
    pub fn is_token(self) -> bool {
        self >= Kind::Text
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Templates {}

impl rowan::Language for Templates {
    type Kind = Kind;

    fn kind_from_raw(raw: rowan::SyntaxKind) -> Kind {
        KINDS[raw.0 as usize]
    }

    fn kind_to_raw(kind: Kind) -> rowan::SyntaxKind {
        rowan::SyntaxKind(kind as u16)
    }
}

pub type SyntaxNode = rowan::SyntaxNode<Templates>;
pub type SyntaxToken = rowan::SyntaxToken<Templates>;

/// A name, and where it is written.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Word {
    pub text: Box<str>,
    pub span: Span,
}

impl Word {
    pub fn at(source: &str, span: Span) -> Word {
        Word { text: source[span].into(), span }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ProblemKind {
    Syntax,
    Arguments,
    TooDeep,
    /// It renders, but not as it reads.
    Misread,
    /// It renders here as it reads, but not in the reference engine.
    ReferenceBug,
    /// An alternative with no condition or loop before it.
    Orphan,
    /// Braces in a part of an attribute's value.
    PartlyComputed,
    /// PHP that may well be right, but cannot be read here.
    Unsupported,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Problem {
    pub kind: ProblemKind,
    pub span: Span,
    pub message: String,
    /// Text that should stand in place of a span.
    pub repair: Option<(Span, String)>,
}

impl Problem {
    pub fn new(kind: ProblemKind, span: Span, message: impl Into<String>) -> Problem {
        Problem { kind, span, message: message.into(), repair: None }
    }

    pub fn repaired_by(self, span: Span, text: impl Into<String>) -> Problem {
        Problem { repair: Some((span, text.into())), ..self }
    }

    pub fn stops_rendering(&self) -> bool {
        matches!(self.kind, ProblemKind::Syntax | ProblemKind::Arguments | ProblemKind::TooDeep)
    }

    pub(crate) fn too_deep(span: Span) -> Problem {
        Problem::new(ProblemKind::TooDeep, span, format!("blocks are nested more than the limit of {MAX_NESTING} deep"))
    }

    pub(crate) fn expression_too_deep(span: Span) -> Problem {
        let message = format!("this expression is nested more than the limit of {MAX_EXPRESSION_DEPTH} deep");
        Problem::new(ProblemKind::TooDeep, span, message)
    }
}

#[derive(Clone, Debug, Default)]
pub struct Parts {
    marks: Vec<(Span, Kind)>,
    comments: Vec<(Span, Span)>,
    problems: Vec<Problem>,
    comment_places: Vec<usize>,
}

impl Parts {
    pub(crate) fn mark(&mut self, kind: Kind, span: Span) {
        if !span.is_empty() {
            self.marks.push((span, kind));
        }
    }

    /// Marks a tag and the delimiters at its ends.
    pub(crate) fn mark_tag(&mut self, tag: Span, delimiter_len: usize) {
        self.mark(Kind::Tag, tag);
        self.mark(Kind::Delimiter, Span::at(tag.start(), delimiter_len));
        self.mark(Kind::Delimiter, Span::new(tag.end() - delimiter_len, tag.end()));
    }

    pub(crate) fn mark_comment(&mut self, span: Span, content: Span) {
        self.mark(Kind::Comment, span);
        self.comments.push((span, content));
    }

    /// For languages in which a comment cannot stand just anywhere.
    pub(crate) fn allow_comment_at(&mut self, offset: usize) {
        self.comment_places.push(offset);
    }

    pub(crate) fn add(&mut self, problem: Problem) {
        let is_first_stop = || problem.stops_rendering() && self.first_stop().is_none();
        if self.problems.len() < MAX_PROBLEMS || (self.problems.len() == MAX_PROBLEMS && is_first_stop()) {
            self.problems.push(problem);
        }
    }

    pub(crate) fn report(&mut self, kind: ProblemKind, span: Span, message: impl Into<String>) {
        self.add(Problem::new(kind, span, message));
    }

    /// Puts everything in the order of the text.
    pub(crate) fn finished(mut self) -> Parts {
        self.comments.sort_unstable();
        self.comment_places.sort_unstable();
        self.problems.sort_by_key(|problem| problem.span);
        self
    }

    pub fn problems(&self) -> &[Problem] {
        &self.problems
    }

    pub fn first_stop(&self) -> Option<&Problem> {
        self.problems.iter().find(|problem| problem.stops_rendering())
    }

    /// Each comment, and the words inside it.
    pub fn comments(&self) -> &[(Span, Span)] {
        &self.comments
    }

    /// Where a comment changes nothing. With none, that is anywhere.
    pub fn comment_places(&self) -> &[usize] {
        &self.comment_places
    }

    /// The lossless tree. It prints back to `text` byte for byte, because each token continues where the last ended.
    pub fn tree(&self, text: &str) -> SyntaxNode {
        let mut marks = self.marks.clone();
        marks.sort_unstable_by_key(|&(span, kind)| (span.start(), std::cmp::Reverse(span.end()), kind));
        let mut builder = Builder { text, green: GreenNodeBuilder::new(), at: 0, ends: Vec::new() };
        builder.open(Kind::Template, text.len());
        for (span, kind) in marks {
            while builder.ends.len() > 1 && builder.end() <= span.start() {
                builder.close();
            }
            if span.start() >= builder.at {
                builder.token(Kind::Text, span.start());
                let end = span.end().min(builder.end());
                if kind.is_token() { builder.token(kind, end) } else { builder.open(kind, end) }
            }
        }
        while !builder.ends.is_empty() {
            builder.close();
        }
        SyntaxNode::new_root(builder.green.finish())
    }
}

struct Builder<'a> {
    text: &'a str,
    green: GreenNodeBuilder<'static>,
    at: usize,
    /// Where each open node ends.
    ends: Vec<usize>,
}

impl Builder<'_> {
    fn end(&self) -> usize {
        self.ends.last().copied().unwrap_or_default()
    }

    fn open(&mut self, kind: Kind, end: usize) {
        self.green.start_node(rowan::SyntaxKind(kind as u16));
        self.ends.push(end);
    }

    fn close(&mut self) {
        self.token(Kind::Text, self.end());
        self.green.finish_node();
        self.ends.pop();
    }

    fn token(&mut self, kind: Kind, end: usize) {
        if self.at < end {
            self.green.token(rowan::SyntaxKind(kind as u16), &self.text[self.at..end]);
            self.at = end;
        }
    }
}

/// Runs a step of a recursion on a stack that has room for it.
pub fn with_stack<T>(step: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(if cfg!(debug_assertions) { 1 << 20 } else { 256 << 10 }, 4 << 20, step)
}

/// Users' text as messages quote it: on one line, and not too long.
pub fn quoted(text: &str) -> String {
    let line = text.trim().lines().next().unwrap_or_default();
    let end = line.char_indices().nth(60).map_or(line.len(), |(cut, _)| cut);
    format!("`{}{}`", &line[..end], if end < text.trim().len() { "…" } else { "" })
}
