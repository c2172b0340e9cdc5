//! A parsed file of a [`Dialect`], and how such files name each other.

use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};

use neutral_syntax::parts::SyntaxNode;
use neutral_syntax::{ShortText, Span};
use rowan::GreenNode;
use rustc_hash::{FxHashMap, FxHashSet};

use super::variables::Scopes;
use super::{Dialect, Entry, Facts, File, Indexed, LinkKind, Name, Namespace, Role, known};
use crate::base::context::Settings;
use crate::base::memos::Memos;
use crate::base::{Source, paths, spelling};

/// How many related files a rule or a completion looks at. Navigation and rename look at all.
const MOST_RELATED: usize = 200;

pub(crate) struct Document<D> {
    pub(crate) source: Arc<Source>,
    pub(crate) tree: D,
    /// Only an editor asks for it.
    syntax: OnceLock<GreenNode>,
    facts: Facts,
    scopes: Scopes,
    /// For each name that it defines, the indexes in `facts.names`.
    definitions: FxHashMap<ShortText, Vec<usize>>,
}

impl<D: Dialect> Indexed for D {
    type Document = Document<D>;
    type Shared = Memos;

    fn read(settings: &Settings, source: Arc<Source>) -> (Document<D>, Vec<Entry>) {
        let (tree, given) = known::with_given_words(&source.text, || D::parse(&source.text));
        let facts = tree.facts(&source.text);
        let mut definitions = FxHashMap::<_, Vec<_>>::default();
        for (index, name) in facts.names.iter().enumerate() {
            if name.definition.is_some() {
                definitions.entry(name.word.text.clone()).or_default().push(index);
            }
        }

        // Only the file matters here, so the entries need no ids.
        let mut entries = Vec::new();
        for name in definitions.keys() {
            entries.push(Entry::new(D::PROFILE.space, Role::Defines, &**name, 0));
        }
        entries.extend(words_of(&facts, &source.text, given));
        if D::may_store_data(&source.text) {
            entries.push(Entry::new(Namespace::DataFile, Role::Defines, "", 0));
        }
        let mut named_files = FxHashSet::default();
        for link in &facts.links {
            let space = if link.kind == LinkKind::Data { Namespace::DataFile } else { Namespace::Template };
            named_files.insert((space, &*link.name));
        }
        for (space, name) in named_files {
            for path in D::candidates(settings, &source.path, name) {
                entries.push(Entry::new(space, Role::Uses, paths::slashed(&path), 0));
            }
        }
        (
            Document {
                scopes: Scopes::new(&facts.bindings),
                definitions,
                source,
                tree,
                facts,
                syntax: OnceLock::new(),
            },
            entries,
        )
    }

    fn source(document: &Document<D>) -> &Arc<Source> {
        &document.source
    }
}

fn words_of(facts: &Facts, text: &str, given: Vec<Span>) -> Vec<Entry> {
    let keys = || facts.reads.iter().flat_map(|read| &read.keys);
    // A read may stand in quotes too.
    let mut is_read_at = vec![false; text.len() + 1];
    for key in keys() {
        is_read_at[key.span.start()] = true;
    }
    let given = given.into_iter().filter(|word| !is_read_at[word.start()]).map(|word| &text[word]);
    let bound = facts.bindings.iter().map(|binding| &*binding.name.text);
    let read = keys().chain(facts.mentions.iter().map(|mention| &mention.word));
    known::word_entries(read.map(|key| &*key.text), given.chain(bound))
}

impl<'a, D: Dialect> File<'a, D> {
    pub(crate) fn tree(self) -> &'a D {
        &self.document.tree
    }

    /// The lossless tree.
    pub(crate) fn syntax(self) -> SyntaxNode {
        let build = || self.tree().parts().tree(self.text()).green().to_owned();
        SyntaxNode::new_root(self.document.syntax.get_or_init(build).clone())
    }

    /// The same, but only right where it touches `detail`. A keystroke does not wait for the whole tree.
    pub(crate) fn syntax_within(self, detail: Span) -> SyntaxNode {
        if self.document.syntax.get().is_some() || detail.len() == self.text().len() {
            return self.syntax();
        }
        self.tree().parts().tree_within(self.text(), detail)
    }

    pub(crate) fn facts(self) -> &'a Facts {
        &self.document.facts
    }

    pub(crate) fn scopes(self) -> &'a Scopes {
        &self.document.scopes
    }

    /// The path that a name leads to from here.
    pub(crate) fn resolve(self, name: &str) -> Option<Arc<Path>> {
        self.cx.files_found((self.source().key, name), || self.search(name).into_iter().collect()).first().cloned()
    }

    fn search(self, name: &str) -> Option<Arc<Path>> {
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

    /// Whether an application would render it, as opposed to another template running it.
    pub(crate) fn is_page(self) -> bool {
        let is_partial = self.path().file_name().is_some_and(|name| name.as_encoded_bytes().starts_with(b"_"));
        match self.index.count(self.cx, Namespace::Template, Role::Uses, &paths::slashed(self.path())) {
            _ if is_partial => false,
            0 => true,
            1 => self.index.includers(self.cx, self.path()) == [self.path()],
            _ => false,
        }
    }

    /// The paths of the project's templates that [may store data](Dialect::may_store_data), in order.
    pub(crate) fn storing_templates(self) -> Vec<&'a Arc<Path>> {
        self.index.paths_with(self.cx, Namespace::DataFile, Role::Defines, "")
    }

    /// The definitions of a name in any file.
    pub(crate) fn definers(self, name: &'a str) -> impl Iterator<Item = (File<'a, D>, &'a Name)> {
        let paths = self.index.paths_with(self.cx, D::PROFILE.space, Role::Defines, name);
        let files = paths.into_iter().filter_map(move |path| self.index.file(self.cx, path));
        files.flat_map(move |file| file.definitions(name).map(move |found| (file, found)))
    }

    pub(crate) fn definitions(self, name: &str) -> impl Iterator<Item = &'a Name> {
        self.document.definitions.get(name).into_iter().flatten().map(move |&index| &self.facts().names[index])
    }

    /// The files, and all that `next` leads to from them, the nearest first.
    fn closure<I: Iterator<Item = Self>>(start: Vec<Self>, most: usize, next: impl Fn(Self) -> I) -> Vec<Self> {
        let mut seen = FxHashSet::default();
        let mut is_new = |file: &Self| seen.insert(std::ptr::from_ref(file.document));
        let mut files: Vec<Self> = start.into_iter().filter(&mut is_new).collect();
        let mut index = 0;
        while index < files.len() && files.len() < most {
            let room = most - files.len();
            files.extend(next(files[index]).filter(&mut is_new).take(room));
            index += 1;
        }
        files
    }

    fn below(start: Vec<Self>, most: usize) -> Vec<Self> {
        Self::closure(start, most, |file| file.included().map(|(_, included)| included))
    }

    fn around(self, most: usize) -> Vec<Self> {
        let mut files = Self::below(vec![self], most);
        files.extend(Self::closure(vec![self], most, File::includers));
        Self::below(files, most)
    }

    /// Itself and the nearest of the files that it runs.
    pub(crate) fn descendants(self) -> Vec<Self> {
        Self::below(vec![self], MOST_RELATED)
    }

    pub(crate) fn all_descendants(self) -> Vec<Self> {
        Self::below(vec![self], usize::MAX)
    }

    /// The nearest of the files that can be part of the same page.
    pub(crate) fn relatives(self) -> Vec<Self> {
        self.around(MOST_RELATED)
    }

    pub(crate) fn all_relatives(self) -> Vec<Self> {
        self.around(usize::MAX)
    }

    fn parent(self) -> Option<Self> {
        self.template(&self.facts().links.iter().find(|link| link.is_parent)?.name)
    }

    pub(crate) fn has_computed_parent(self) -> bool {
        self.facts().computed.iter().any(|(space, _)| *space == Namespace::Template)
    }

    pub(crate) fn has_unknown_parent(self) -> bool {
        let names_one = self.facts().links.iter().any(|link| link.is_parent);
        self.has_computed_parent() || (names_one && self.parent().is_none())
    }

    /// Itself, the template that it extends, and so on.
    pub(crate) fn with_ancestors(self) -> Vec<Self> {
        Self::closure(vec![self], usize::MAX, |file| file.parent().into_iter())
    }

    /// Itself, the templates that extend it, and so on.
    pub(crate) fn with_heirs(self) -> Vec<Self> {
        Self::closure(vec![self], usize::MAX, |file| file.includers().filter(move |other| other.parent() == Some(file)))
    }
}
