//! What the parsers of Brindille, Broke, Ebi and LayoutProcessor note beside their syntax trees: the range of each
//! token and construct, from which the lossless tree is built, and what is wrong.

pub(crate) mod loose;
mod problems;
mod tree;

pub(crate) use problems::MAX_EXPRESSION_DEPTH;
pub use problems::{MAX_NESTING, Problem, ProblemKind};
pub use tree::{Kind, SyntaxNode, SyntaxToken, Templates};

use crate::{ShortText, Span};

/// After this many, a file is beyond help, and more would only cost time.
const MAX_PROBLEMS: usize = 1_000;

/// A name, and where it is written.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Word {
    pub text: ShortText,
    pub span: Span,
}

impl Word {
    pub fn at(source: &str, span: Span) -> Word {
        Word { text: source[span].into(), span }
    }

    /// The parts of a path such as `a.b`, which is a slice of `source`.
    pub(crate) fn keys_of(path: &str, source: &str) -> Vec<Word> {
        let mut start = Span::of(path, source).start();
        let mut keys = Vec::with_capacity(1 + path.bytes().filter(|&byte| byte == b'.').count());
        for key in path.as_bytes().split(|&byte| byte == b'.') {
            keys.push(Word::at(source, Span::at(start, key.len())));
            start += key.len() + 1;
        }
        keys
    }
}

#[derive(Clone, Debug, Default)]
pub struct Parts {
    marks: Vec<(Span, Kind)>,
    comments: Vec<(Span, Span)>,
    problems: Vec<Problem>,
    comment_places: Vec<usize>,
}

/// How much had been noted at one moment.
#[derive(Clone, Copy)]
pub(crate) struct Checkpoint {
    marks: usize,
    problems: usize,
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

    pub(crate) fn checkpoint(&self) -> Checkpoint {
        Checkpoint { marks: self.marks.len(), problems: self.problems.len() }
    }

    pub(crate) fn has_problem_since(&self, checkpoint: Checkpoint) -> bool {
        self.problems.len() > checkpoint.problems
    }

    pub(crate) fn drop_marks_since(&mut self, checkpoint: Checkpoint) {
        self.marks.truncate(checkpoint.marks);
    }

    /// Takes the marks of `other`, and none of its comments or problems.
    pub(crate) fn add_marks_of(&mut self, other: Parts) {
        self.marks.extend(other.marks);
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

    /// Whether some may be missing from [`Parts::problems`].
    pub fn has_too_many_problems(&self) -> bool {
        self.problems.len() >= MAX_PROBLEMS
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
}
