//! A project's files of one language, and how they name each other.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use neutral_syntax::Span;
use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::base::context::{Context, Key, Settings};
use crate::base::{Place, Source, paths, spelling};
use crate::model::variables::Scopes;
use crate::model::{Dialect, Facts, LinkKind, Name};

/// How many files count as related to one.
const MOST_RELATED: usize = 200;

#[derive(Default)]
pub(crate) struct Update {
    pub(crate) changed: Vec<Key>,
    /// Templates that the new text names. The project loads those that it has not found by itself.
    pub(crate) named: Vec<Arc<Path>>,
}

pub(crate) struct Document<D> {
    pub(crate) source: Arc<Source>,
    pub(crate) tree: D,
    facts: Facts,
    scopes: Scopes,
    /// For each name that it defines, the indexes in `facts.names`.
    definitions: FxHashMap<Box<str>, Vec<usize>>,
    /// Every path that one of its links to a template can mean.
    candidates: BTreeSet<Arc<Path>>,
}

pub(crate) struct Index<D> {
    documents: FxHashMap<Arc<Path>, Document<D>>,
    /// The files that may include a path, or that define a name.
    holders: FxHashMap<Key, BTreeSet<Arc<Path>>>,
}

impl<D> Default for Index<D> {
    fn default() -> Index<D> {
        Index { documents: FxHashMap::default(), holders: FxHashMap::default() }
    }
}

pub(crate) fn includers_key(path: &Path) -> Key {
    Key::of(("includers", path))
}

fn definers_key(name: &str) -> Key {
    Key::of(("definers", name))
}

impl<D: Dialect> Document<D> {
    fn new(settings: &Settings, source: Arc<Source>) -> Document<D> {
        let tree = D::parse(&source.text);
        let facts = tree.facts(&source.text);
        let names: FxHashSet<&str> =
            facts.links.iter().filter(|link| link.kind != LinkKind::Data).map(|link| &*link.name).collect();
        let candidates =
            names.into_iter().flat_map(|name| D::candidates(settings, &source.path, name)).map(Arc::from).collect();
        let mut definitions = FxHashMap::<_, Vec<_>>::default();
        for (index, name) in facts.names.iter().enumerate().filter(|(_, name)| name.definition.is_some()) {
            definitions.entry(name.word.text.clone()).or_default().push(index);
        }
        Document { scopes: Scopes::new(&facts.bindings), definitions, source, tree, facts, candidates }
    }

    fn keys(&self) -> BTreeSet<Key> {
        let defined = self.definitions.keys().map(|name| definers_key(name));
        self.candidates.iter().map(|path| includers_key(path)).chain(defined).collect()
    }
}

impl<D: Dialect> Index<D> {
    pub(crate) fn replace(&mut self, settings: &Settings, files: Vec<(Arc<Path>, Option<Arc<Source>>)>) -> Update {
        let parse = |(path, source): (_, Option<_>)| (path, source.map(|source| Document::<D>::new(settings, source)));
        let mut update = Update::default();
        for (path, document) in files.into_par_iter().with_min_len(8).map(parse).collect::<Vec<_>>() {
            let old = self.documents.remove(&path).map(|old| old.keys()).unwrap_or_default();
            let new = document.as_ref().map(Document::keys).unwrap_or_default();
            for &key in old.symmetric_difference(&new) {
                let holders = self.holders.entry(key).or_default();
                if new.contains(&key) {
                    holders.insert(path.clone());
                } else if holders.remove(&path) && holders.is_empty() {
                    self.holders.remove(&key);
                }
                update.changed.push(key);
            }
            update.named.extend(document.iter().flat_map(|document| document.candidates.iter().cloned()));
            self.documents.extend(document.map(|document| (path, document)));
        }
        update
    }

    pub(crate) fn untracked(&self, path: &Path) -> Option<&Document<D>> {
        self.documents.get(path)
    }

    pub(crate) fn file<'a>(&'a self, cx: &'a Context<'a>, path: &Path) -> Option<File<'a, D>> {
        cx.depend_on(Key::file(path));
        Some(File { cx, index: self, document: self.documents.get(path)? })
    }

    pub(crate) fn holders<'a>(&'a self, cx: &Context, key: Key) -> impl Iterator<Item = &'a Arc<Path>> + use<'a, D> {
        cx.depend_on(key);
        self.holders.get(&key).into_iter().flatten()
    }

    /// For editor features: the reads are not recorded.
    pub(crate) fn files<'a>(&'a self, cx: &'a Context<'a>) -> impl Iterator<Item = File<'a, D>> {
        self.documents.values().map(move |document| File { cx, index: self, document })
    }
}

/// A file, with all that is needed to reason about it.
pub(crate) struct File<'a, D> {
    pub(crate) cx: &'a Context<'a>,
    index: &'a Index<D>,
    document: &'a Document<D>,
}

impl<D> Clone for File<'_, D> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<D> Copy for File<'_, D> {}

impl<D> PartialEq for File<'_, D> {
    fn eq(&self, other: &Self) -> bool {
        std::ptr::eq(self.document, other.document)
    }
}

impl<'a, D: Dialect> File<'a, D> {
    pub(crate) fn source(self) -> &'a Source {
        &self.document.source
    }

    pub(crate) fn text(self) -> &'a str {
        &self.document.source.text
    }

    pub(crate) fn path(self) -> &'a Arc<Path> {
        &self.document.source.path
    }

    pub(crate) fn tree(self) -> &'a D {
        &self.document.tree
    }

    pub(crate) fn facts(self) -> &'a Facts {
        &self.document.facts
    }

    pub(crate) fn scopes(self) -> &'a Scopes {
        &self.document.scopes
    }

    pub(crate) fn place(self, span: Span) -> Place {
        self.document.source.place(span)
    }

    /// For editor features: the reads are not recorded.
    pub(crate) fn project(self) -> impl Iterator<Item = File<'a, D>> {
        self.index.files(self.cx)
    }

    /// The path that a name leads to from here.
    pub(crate) fn resolve(self, name: &str) -> Option<Arc<Path>> {
        let mut found =
            D::candidates(self.cx.settings, self.path(), name).into_iter().filter(|path| self.cx.exists(path));
        let first = found.next()?;
        // A template can extend one of its own name that lies further on.
        Some(if first == **self.path() { found.next().unwrap_or(first) } else { first }.into())
    }

    pub(crate) fn template(self, name: &str) -> Option<File<'a, D>> {
        self.index.file(self.cx, &self.resolve(name)?)
    }

    /// The templates that a name with holes can mean, up to `most`.
    pub(crate) fn templates(self, name: &str, most: usize) -> Vec<File<'a, D>> {
        if !spelling::is_computed(name) {
            return Vec::from_iter(self.template(name));
        }
        // The name must be a valid path while it is resolved.
        let patterns = D::candidates(self.cx.settings, self.path(), &name.replace(spelling::HOLE, "\u{1}"));
        let matching = |pattern: &PathBuf| self.cx.files_matching(&paths::slashed(pattern).replace('\u{1}', "\0"));
        let found = Vec::from_iter(patterns.iter().map(matching));
        found
            .iter()
            .flat_map(|paths| paths.iter())
            .filter_map(|path| self.index.file(self.cx, path))
            .take(most)
            .collect()
    }

    /// The templates that it names, each with the span of the name.
    pub(crate) fn included(self) -> impl Iterator<Item = (Span, File<'a, D>)> {
        let mut known = FxHashMap::default();
        let links = self.facts().links.iter().filter(|link| link.kind != LinkKind::Data);
        links.filter_map(move |link| {
            Some((link.span, (*known.entry(&link.name).or_insert_with(|| self.template(&link.name)))?))
        })
    }

    fn holders(self, key: Key) -> impl Iterator<Item = &'a Arc<Path>> {
        self.index.holders(self.cx, key)
    }

    pub(crate) fn includers(self) -> impl Iterator<Item = File<'a, D>> {
        self.holders(includers_key(self.path())).filter_map(move |path| self.index.file(self.cx, path))
    }

    /// Whether an application would render it, as opposed to another template running it.
    pub(crate) fn is_page(self) -> bool {
        let is_partial = self.path().file_name().is_some_and(|name| name.as_encoded_bytes().starts_with(b"_"));
        !is_partial && self.holders(includers_key(self.path())).all(|path| path == self.path())
    }

    /// The definitions of a name in any file.
    pub(crate) fn definers(self, name: &'a str) -> impl Iterator<Item = (File<'a, D>, &'a Name)> {
        let files = self.holders(definers_key(name)).filter_map(move |path| self.index.file(self.cx, path));
        files.flat_map(move |file| file.definitions(name).map(move |found| (file, found)))
    }

    pub(crate) fn definitions(self, name: &str) -> impl Iterator<Item = &'a Name> {
        self.document.definitions.get(name).into_iter().flatten().map(move |&index| &self.facts().names[index])
    }

    fn closure<I: Iterator<Item = Self>>(mut files: Vec<Self>, next: impl Fn(Self) -> I) -> Vec<Self> {
        let mut index = 0;
        while let Some(&file) = files.get(index).filter(|_| files.len() < MOST_RELATED) {
            for other in next(file) {
                if files.len() < MOST_RELATED && !files.contains(&other) {
                    files.push(other);
                }
            }
            index += 1;
        }
        files
    }

    /// Itself and all that it runs, the nearest first.
    pub(crate) fn descendants(self) -> Vec<Self> {
        Self::closure(vec![self], |file| file.included().map(|(_, included)| included))
    }

    /// The files that can be part of the same page, the nearest first.
    pub(crate) fn relatives(self) -> Vec<Self> {
        let mut files = self.descendants();
        files.extend(
            Self::closure(vec![self], File::includers)
                .into_iter()
                .filter(|file| !files.contains(file))
                .collect::<Vec<_>>(),
        );
        Self::closure(files, |file| file.included().map(|(_, included)| included))
    }
}
