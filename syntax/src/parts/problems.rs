//! What a parser finds wrong.

use crate::Span;

/// How deep blocks may nest in one file.
pub const MAX_NESTING: usize = 256;
/// How deep an expression may nest. Each operator of a chain counts as a level.
pub(crate) const MAX_EXPRESSION_DEPTH: usize = 1_000;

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

    pub(crate) fn repaired_by(self, span: Span, text: impl Into<String>) -> Problem {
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
