//! A value and the filters after it, as Brindille and Broke write them. Each has its own kinds of [`Term`].

use crate::Span;
use crate::catalogue::Builtin;
use crate::parts::Word;

/// A constant or a variable.
pub trait Term {
    /// Its value, if it is text that is written out.
    fn as_text(&self) -> Option<&str>;
}

#[derive(Debug)]
pub struct Expression<T> {
    pub span: Span,
    pub input: Operand<T>,
    pub filters: Vec<Filter<T>>,
}

impl<T: Term> Expression<T> {
    pub fn as_text(&self) -> Option<&str> {
        self.input.as_text().filter(|_| self.filters.is_empty())
    }

    pub fn operands(&self) -> impl Iterator<Item = &Operand<T>> {
        std::iter::once(&self.input).chain(self.filters.iter().flat_map(|filter| &filter.arguments))
    }
}

#[derive(Debug)]
pub struct Filter<T> {
    pub span: Span,
    pub name: Word,
    pub builtin: Option<&'static Builtin>,
    /// In Broke, one at most.
    pub arguments: Vec<Operand<T>>,
}

#[derive(Debug)]
pub struct Operand<T> {
    pub span: Span,
    pub term: T,
}

impl<T: Term> Operand<T> {
    pub fn as_text(&self) -> Option<&str> {
        self.term.as_text()
    }
}
