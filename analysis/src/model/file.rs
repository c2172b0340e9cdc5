//! A template of any language, with all that is needed to reason about it.

use std::path::Path;
use std::sync::Arc;

use neutral_syntax::Span;

use super::{Index, Indexed};
use crate::base::context::{Context, Key};
use crate::base::{Place, Source};

/// From this size on, a file's check is worth waking another thread for.
pub(super) const LARGE_BYTES: usize = 32 << 10;

pub(crate) struct File<'a, L: Indexed> {
    pub(crate) cx: &'a Context<'a>,
    pub(crate) index: &'a Index<L>,
    pub(crate) document: &'a L::Document,
}

impl<L: Indexed> Clone for File<'_, L> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<L: Indexed> Copy for File<'_, L> {}

impl<L: Indexed> PartialEq for File<'_, L> {
    fn eq(&self, other: &Self) -> bool {
        std::ptr::eq(self.document, other.document)
    }
}

impl<'a, L: Indexed> File<'a, L> {
    pub(crate) fn source(self) -> &'a Source {
        L::source(self.document)
    }

    pub(crate) fn text(self) -> &'a str {
        &self.source().text
    }

    pub(crate) fn path(self) -> &'a Arc<Path> {
        &self.source().path
    }

    pub(crate) fn place(self, span: Span) -> Place {
        self.source().place(span)
    }

    pub(crate) fn is_large(self) -> bool {
        self.text().len() > LARGE_BYTES
    }

    /// Runs two parts of a check. For a large file, the first runs on another thread.
    pub(crate) fn side_by_side<A: Send, B>(
        self,
        first: impl FnOnce(File<L>) -> A + Send,
        second: impl FnOnce(File<L>) -> B,
    ) -> (A, B) {
        if !self.is_large() {
            return (first(self), second(self));
        }
        let File { cx, index, document } = self;
        cx.join(|cx| first(File { cx, index, document }), |cx| second(File { cx, index, document }))
    }

    /// Another file of the same project.
    pub(crate) fn with(self, document: &'a L::Document) -> File<'a, L> {
        File { document, ..self }
    }

    /// The file at a path, which is often this one.
    pub(crate) fn other(self, path: &Arc<Path>) -> Option<File<'a, L>> {
        let is_own = Arc::ptr_eq(path, self.path());
        self.index
            .document_by_key(self.cx, if is_own { self.source().key } else { Key::file(path) })
            .map(|it| self.with(it))
    }

    /// All the project's files of this language. For editor features: the reads are not recorded.
    pub(crate) fn project(self) -> impl Iterator<Item = File<'a, L>> {
        self.index.documents().map(move |document| self.with(document))
    }

    /// The templates that may name this one in full.
    pub(crate) fn includers(self) -> impl Iterator<Item = File<'a, L>> {
        let paths = self.index.includers(self.cx, self.path());
        paths.into_iter().filter_map(move |path| self.index.file(self.cx, path))
    }
}
