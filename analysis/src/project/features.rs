//! Editor features, each handed to the file's language. The `Language` trait describes them.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use neutral_syntax::Span;

use super::Project;
use crate::base::context::Context;
use crate::base::{Change, Diagnostic, Edit, Place};
use crate::lints::suppression;
use crate::model::answers::{Assist, Completion, Fold, Hint, Moved, Reference, Signature, Symbol, Token};

impl Project {
    /// Puts a suppression comment in front of a finding's line. It adds no whitespace, so the page stays the same.
    pub fn suppression_for(&self, diagnostic: &Diagnostic) -> Option<Change> {
        let (source, start) = (self.source(&diagnostic.place.path)?, diagnostic.place.span.start());
        let text = format!("{} ignore {}", suppression::PREFIX, diagnostic.rule.name);
        let (comment, comments, places) = self.ask(&source.path, |language, _| {
            (language.comment(&text), language.comments(&source.path), language.comment_places(&source.path))
        })?;
        let start = if places.is_empty() { start } else { places.into_iter().rfind(|&place| place <= start)? };
        let at = source.line_at(start).start() + source.indentation_at(start).len();
        let comment = comment.replace('\n', &[source.newline(), source.indentation_at(start)].concat());
        let at = comments
            .iter()
            .find(|other| other.span.start() < at && at < other.span.end())
            .map_or(at, |other| other.span.end());
        let can_be_suppressed = *diagnostic.rule != suppression::UNUSED_SUPPRESSION;
        can_be_suppressed.then(|| Change::edit(source.place(Span::at(at, 0)), comment))
    }

    pub fn complete(&self, path: &Path, offset: usize) -> Vec<Completion> {
        self.ask(path, |language, cx| language.complete(cx, path, offset)).unwrap_or_default()
    }

    pub fn definitions(&self, path: &Path, offset: usize) -> Vec<Place> {
        self.ask(path, |language, cx| language.definitions(cx, path, offset)).unwrap_or_default()
    }

    pub fn references(&self, path: &Path, offset: usize) -> Vec<Reference> {
        self.ask(path, |language, cx| language.references(cx, path, offset)).unwrap_or_default()
    }

    pub fn renamable(&self, path: &Path, offset: usize) -> Option<Span> {
        self.ask(path, |language, cx| language.renamable(cx, path, offset)).unwrap_or_default()
    }

    pub fn hover(&self, path: &Path, offset: usize) -> Option<(Span, String)> {
        self.ask(path, |language, cx| language.hover(cx, path, offset)).unwrap_or_default()
    }

    pub fn signature(&self, path: &Path, offset: usize) -> Option<Signature> {
        self.ask(path, |language, cx| language.signature(cx, path, offset)).unwrap_or_default()
    }

    pub fn hints(&self, path: &Path) -> Vec<Hint> {
        self.ask(path, |language, cx| language.hints(cx, path)).unwrap_or_default()
    }

    pub fn tokens(&self, path: &Path) -> Vec<Token> {
        self.ask(path, |language, cx| language.tokens(cx, path)).unwrap_or_default()
    }

    pub fn symbols(&self, path: &Path) -> Vec<Symbol> {
        self.ask(path, |language, cx| language.symbols(cx, path)).unwrap_or_default()
    }

    pub fn folds(&self, path: &Path) -> Vec<Fold> {
        self.ask(path, |language, cx| language.folds(cx, path)).unwrap_or_default()
    }

    pub fn enclosing(&self, path: &Path, offset: usize) -> Vec<Span> {
        self.ask(path, |language, cx| language.enclosing(cx, path, offset)).unwrap_or_default()
    }

    pub fn links(&self, path: &Path) -> Vec<(Span, Arc<Path>)> {
        self.ask(path, |language, cx| language.links(cx, path)).unwrap_or_default()
    }

    pub fn assists(&self, path: &Path, selection: Span) -> Vec<Assist> {
        self.ask(path, |language, cx| language.assists(cx, path, selection)).unwrap_or_default()
    }

    pub fn format(&self, path: &Path) -> Option<Vec<Edit>> {
        if self.excludes(path) {
            return Some(Vec::new());
        }
        self.ask(path, |language, cx| language.format(cx, path)).unwrap_or_default()
    }

    pub fn rename(&self, path: &Path, offset: usize, name: &str) -> Result<Change, String> {
        self.ask(path, |language, cx| language.rename(cx, path, offset, name)).ok_or("this file is no template")?
    }

    pub fn follow_moves(&self, moves: &[(PathBuf, PathBuf)]) -> Moved {
        let cx = Context::new(&self.settings, &self.sources, &self.history);
        let mut result = Moved::default();
        self.languages.iter().for_each(|language| language.follow_moves(&cx, moves, &mut result));
        result
    }
}
