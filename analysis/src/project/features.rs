//! Editor features, each handed to `ide` with the file that it is about.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use neutral_syntax::Span;

use super::Project;
use crate::base::context::Context;
use crate::base::{Change, Diagnostic, Edit, Place};
use crate::ide::Features;
use crate::lints::checks::unchecked::Unchecked;
use crate::lints::suppression;
use crate::model::Moves;
use crate::model::answers::{Assist, Completion, Fold, Hint, Moved, Reference, Signature, Symbol, Token, Usages};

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

    pub(super) fn with_file<T>(&self, path: &Path, question: impl FnOnce(&dyn Features) -> T) -> Option<T> {
        self.ask(path, |language, cx| language.features(cx, path).map(|file| question(&*file)))?
    }

    pub fn complete(&self, path: &Path, offset: usize) -> Vec<Completion> {
        self.visit_first_pages();
        self.with_file(path, |file| file.complete(offset))
            .or_else(|| self.complete_in_json(path, offset))
            .unwrap_or_default()
    }

    /// Every definition that can apply, the most likely first.
    pub fn definitions(&self, path: &Path, offset: usize) -> Vec<Place> {
        self.visit_first_pages();
        let own = self.with_file(path, |file| file.definitions(offset));
        own.or_else(|| self.definitions_in_json(path, offset)).unwrap_or_default()
    }

    pub fn usages(&self, path: &Path, offset: usize) -> Usages {
        self.with_file(path, |file| file.usages(offset))
            .or_else(|| self.usages_in_json(path, offset))
            .unwrap_or_default()
    }

    /// The tags of the element or the keywords of the construct at the cursor, or else this file's usages of the name there.
    pub fn highlights(&self, path: &Path, offset: usize) -> Vec<Reference> {
        let tags = self.linked_tags(path, offset);
        if tags.is_empty() {
            return self.with_file(path, |file| file.highlights(offset)).unwrap_or_default();
        }
        tags.into_iter()
            .map(|span| Reference { place: Place { path: path.into(), span }, is_definition: false })
            .collect()
    }

    /// The name of the HTML tag at the cursor and those of the tags that it pairs with in this file, in order.
    pub fn linked_tags(&self, path: &Path, offset: usize) -> Vec<Span> {
        self.ask(path, |language, cx| language.tag_partners(cx, path, offset)).unwrap_or_default()
    }

    pub fn renamable(&self, path: &Path, offset: usize) -> Option<Span> {
        self.with_file(path, |file| file.renamable(offset)).flatten().or_else(|| self.renamable_key(path, offset))
    }

    pub fn hover(&self, path: &Path, offset: usize) -> Option<(Span, String)> {
        self.visit_first_pages();
        let own = self.with_file(path, |file| file.hover(offset)).unwrap_or_else(|| self.hover_in_json(path, offset));
        let is_here = |left: &Unchecked| !left.place.span.is_empty() && left.place.span.touches(offset);
        let Some(left) = self.unchecked(path).into_iter().rfind(is_here) else { return own };
        let note = format!("Not fully checked by `{}`: {}.", left.rule.name, left.reason);
        Some(match own {
            Some((span, text)) => (span, format!("{text}\n\n{note}")),
            None => (left.place.span, note),
        })
    }

    /// What the rules that are on could not judge in a file, in order.
    pub fn unchecked(&self, path: &Path) -> Vec<Unchecked> {
        let mut all = self.ask(path, |language, cx| language.unchecked(cx, path)).unwrap_or_default();
        all.retain(|left| !self.is_off(left.rule, path));
        all
    }

    pub fn signature(&self, path: &Path, offset: usize) -> Option<Signature> {
        self.with_file(path, |file| file.signature(offset)).unwrap_or_default()
    }

    fn whole(&self, path: &Path) -> Span {
        self.source(path).map(|source| Span::new(0, source.text.len())).unwrap_or_default()
    }

    pub fn hints(&self, path: &Path) -> Vec<Hint> {
        self.hints_within(path, self.whole(path))
    }

    pub fn hints_within(&self, path: &Path, within: Span) -> Vec<Hint> {
        self.with_file(path, |file| file.hints(within)).unwrap_or_default()
    }

    pub fn tokens(&self, path: &Path) -> Vec<Token> {
        self.tokens_within(path, self.whole(path))
    }

    /// With those that only touch its ends.
    pub fn tokens_within(&self, path: &Path, within: Span) -> Vec<Token> {
        self.with_file(path, |file| file.tokens(within)).unwrap_or_default()
    }

    pub fn symbols(&self, path: &Path) -> Vec<Symbol> {
        self.with_file(path, |file| file.symbols()).unwrap_or_default()
    }

    pub fn folds(&self, path: &Path) -> Vec<Fold> {
        self.with_file(path, |file| file.folds()).unwrap_or_default()
    }

    pub fn enclosing(&self, path: &Path, offset: usize) -> Vec<Span> {
        self.with_file(path, |file| file.enclosing(offset)).unwrap_or_default()
    }

    pub fn constructs_around(&self, path: &Path, offset: usize) -> Vec<Span> {
        self.with_file(path, |file| file.constructs_around(offset)).unwrap_or_default()
    }

    /// As [`Project::constructs_around`], but a tag that only divides or closes a construct does not count by itself.
    pub fn constructs_to_explain(&self, path: &Path, offset: usize) -> Vec<Span> {
        self.with_file(path, |file| file.constructs_to_explain(offset)).unwrap_or_default()
    }

    pub fn links(&self, path: &Path) -> Vec<(Span, Arc<Path>)> {
        self.with_file(path, |file| file.links()).unwrap_or_default()
    }

    pub fn assists(&self, path: &Path, selection: Span) -> Vec<Assist> {
        let mut assists = self.with_file(path, |file| file.assists(selection)).unwrap_or_default();
        assists.extend(self.json_assists(path, selection));
        assists
    }

    /// Whether `format` in `neutral.toml` names this language.
    pub fn asks_to_format(&self, language: &crate::languages::LanguageInfo) -> bool {
        self.settings.config.formatted_languages.contains(&language.name())
    }

    /// `None` for a file with syntax errors.
    pub fn format(&self, path: &Path) -> Option<Vec<Edit>> {
        if self.excludes(path) {
            return Some(Vec::new());
        }
        self.with_file(path, |file| file.format())?
    }

    pub fn follow_moves(&self, moves: &[(PathBuf, PathBuf)]) -> Moved {
        let cx = Context::new(&self.settings, &self.sources, &self.history);
        let mut result = Moved::default();
        for language in &self.languages {
            language.follow_moves(&cx, Moves(moves), &mut result);
        }
        result
    }
}
