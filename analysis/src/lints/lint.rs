//! The findings of one file, as they are gathered.

use neutral_syntax::Span;
use neutral_syntax::parts::Word;

use crate::base::spelling::{self, Suggestion};
use crate::base::{Diagnostic, Rule};
use crate::flow::interpreter::{Flow, Interpreted, Output};
use crate::model::{File, Indexed};

pub(crate) struct Lint<'a, L: Indexed> {
    pub(crate) file: File<'a, L>,
    pub(crate) found: Vec<Diagnostic>,
    /// What the file prints as a page, and then what each definition prints that the page did not use.
    pub(crate) outputs: Vec<Output>,
    guesses: usize,
}

impl<'a, L: Indexed> Lint<'a, L> {
    pub(crate) fn new(file: File<'a, L>) -> Lint<'a, L> {
        Lint { file, found: Vec::new(), outputs: Vec::new(), guesses: 0 }
    }

    /// The findings of one check by itself.
    pub(crate) fn findings_of(file: File<'a, L>, check: impl FnOnce(&mut Lint<'a, L>)) -> Vec<Diagnostic> {
        let mut lint = Lint::new(file);
        check(&mut lint);
        lint.found
    }

    pub(crate) fn report(&mut self, rule: &'static Rule, span: Span, message: impl Into<String>) -> &mut Diagnostic {
        self.found.push_mut(Diagnostic::new(rule, self.file.place(span), message))
    }

    /// Which of `names` was meant. The application may know the word as it is typed, so it is never changed unasked.
    pub(crate) fn guess<'n>(
        &mut self,
        typed: &str,
        names: impl IntoIterator<Item = &'n str>,
    ) -> Option<Suggestion<'n>> {
        if !self.may_guess() {
            return None;
        }
        self.guesses += 1;
        let near = spelling::suggest(typed, names)?;
        Some(Suggestion { is_certain: false, ..near })
    }

    /// Whether it is still worth gathering names for [`Lint::guess`].
    pub(crate) fn may_guess(&self) -> bool {
        self.guesses < spelling::MOST_GUESSES
    }

    /// Reports a name that is wrong. With a suggestion, the message ends in it and a fix writes it; else in `advice`.
    pub(crate) fn report_near(
        &mut self,
        rule: &'static Rule,
        span: Span,
        message: String,
        near: Option<Suggestion>,
        advice: &str,
    ) -> &mut Diagnostic {
        self.found.push_mut(Diagnostic::for_word(rule, self.file.place(span), message, near, advice))
    }

    /// Reports a slip, with a fix that writes what was meant.
    pub(crate) fn report_slip(
        &mut self,
        rule: &'static Rule,
        span: Span,
        message: String,
        meant: &str,
    ) -> &mut Diagnostic {
        self.report_near(rule, span, message, Some(Suggestion { name: meant, is_certain: false }), "")
    }

    /// Reports a word that is wrong, and offers the nearest of `names`.
    pub(crate) fn report_word<'n>(
        &mut self,
        rule: &'static Rule,
        word: &Word,
        message: String,
        names: impl IntoIterator<Item = &'n str>,
        advice: &str,
    ) -> &mut Diagnostic {
        let near = self.guess(&word.text, names);
        self.report_near(rule, word.span, message, near, advice)
    }
}

impl<'a, D: Interpreted> Lint<'a, D> {
    /// An interpreter for the file, whose findings are added to these.
    pub(crate) fn flow(&mut self) -> Flow<'a, '_, D> {
        let mut flow = Flow::new(self.file, &mut self.found);
        flow.outputs = Some(&mut self.outputs);
        flow
    }
}
