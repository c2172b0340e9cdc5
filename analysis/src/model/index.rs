//! Which files of one language define and use each name.

mod nonces;

use std::path::Path;
use std::sync::{Arc, LazyLock};

use neutral_syntax::ShortText;
use rayon::prelude::*;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::leftovers::free_later;
use super::{File, Namespace, Role};
use crate::base::context::{Context, Key, Settings};
use crate::base::name_set::NameSet;
use crate::base::numbers::Numbers;
use crate::base::{Source, likeness, paths, spelling};
use nonces::{Habit, Nonces};

/// A language, as far as the index needs it.
pub(crate) trait Indexed: Sized + 'static {
    /// A parsed file.
    type Document: Send + Sync;
    /// What the language keeps for a whole project.
    type Shared: Default + Send + Sync;

    /// Parses a file, and lists the names that other files may ask about.
    fn read(settings: &Settings, source: Arc<Source>) -> (Self::Document, Vec<Entry>);

    fn source(document: &Self::Document) -> &Arc<Source>;
}

/// The names that are asked for together.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
struct Group {
    space: Namespace,
    role: Role,
    is_computed: bool,
}

impl Group {
    fn of(space: Namespace, role: Role, name: &str) -> Group {
        Group { space, role, is_computed: spelling::is_computed(name) }
    }
}

/// One mention of a name. A file is named by its absolute path.
pub(crate) struct Entry {
    /// Stands for the group and the name.
    key: Key,
    group: Group,
    name: ShortText,
    /// Tells the language where in the document it is.
    id: u32,
}

impl Entry {
    pub(crate) fn new(space: Namespace, role: Role, name: impl Into<ShortText>, id: u32) -> Entry {
        let name = name.into();
        let group = Group::of(space, role, &name);
        Entry { key: Key::of((group, &*name)), group, name, id }
    }

    fn spread_key(&self) -> Key {
        Key::of(("spread", (self.group, &*self.name)))
    }
}

struct IndexedFile<L: Indexed> {
    document: L::Document,
    /// By key, and then by id.
    entries: Vec<Entry>,
    nonces: Nonces,
}

/// Names, each with the numbers of the files that mention it.
pub(crate) type Names = NameSet<Numbers>;

pub(crate) struct Index<L: Indexed> {
    /// By the key of the file's text.
    numbers: FxHashMap<Key, u32>,
    files: Vec<Option<IndexedFile<L>>>,
    groups: FxHashMap<Group, Names>,
    nonces: Nonces,
    pub(crate) shared: L::Shared,
}

/// What new texts have changed.
#[derive(Default)]
pub(crate) struct Update {
    pub(crate) changed: Vec<Key>,
    /// Templates that the new text names. The project loads those that it has not found by itself.
    pub(crate) named: Vec<Arc<Path>>,
}

impl<L: Indexed> Default for Index<L> {
    fn default() -> Index<L> {
        Index {
            numbers: FxHashMap::default(),
            files: Vec::new(),
            groups: FxHashMap::default(),
            nonces: Nonces::default(),
            shared: Default::default(),
        }
    }
}

fn with_key(entries: &[Entry], key: Key) -> &[Entry] {
    let rest = &entries[entries.partition_point(|entry| entry.key < key)..];
    &rest[..rest.partition_point(|entry| entry.key == key)]
}

fn distinct(entries: &[Entry]) -> impl Iterator<Item = &Entry> {
    entries.chunk_by(|left, right| left.key == right.key).map(|same| &same[0])
}

fn entries_of<L: Indexed>(file: &Option<IndexedFile<L>>) -> &[Entry] {
    file.as_ref().map_or(&[], |file| &file.entries)
}

impl<L: Indexed> IndexedFile<L> {
    fn new(settings: &Settings, source: Arc<Source>) -> IndexedFile<L> {
        let nonces = Nonces::in_text(&source.text);
        let (document, mut entries) = L::read(settings, source);
        entries.sort_unstable_by_key(|entry| (entry.key, entry.id));
        entries.shrink_to_fit();
        IndexedFile { document, entries, nonces }
    }
}

impl<L: Indexed> Index<L> {
    /// Takes in new texts. `None` removes a file.
    pub(crate) fn replace(&mut self, settings: &Settings, files: Vec<(Arc<Path>, Option<Arc<Source>>)>) -> Update {
        let parse = |(path, source): (Arc<Path>, Option<_>)| {
            (Key::file(&path), source.map(|source| IndexedFile::new(settings, source)))
        };
        let parsed: Vec<_> = files.into_par_iter().with_min_len(8).map(parse).collect();
        let mut update = Update::default();
        let used_nonces = self.nonces.habit();
        let nonces_of = |file: &Option<IndexedFile<L>>| file.as_ref().map(|file| file.nonces).unwrap_or_default();
        for (key, new) in parsed {
            let number = *self.numbers.entry(key).or_insert(self.files.len() as u32);
            self.files.resize_with(self.numbers.len(), || None);
            let old = self.files[number as usize].take();
            self.replace_entries(number, entries_of(&old), entries_of(&new), &mut update);
            self.nonces.replace(nonces_of(&old), nonces_of(&new));
            self.files[number as usize] = new;
            free_later(old);
        }
        if self.nonces.habit() != used_nonces {
            update.changed.push(Key::of("nonces"));
        }
        update
    }

    fn replace_entries(&mut self, number: u32, old: &[Entry], new: &[Entry], update: &mut Update) {
        // Most edits change no name.
        if old.iter().map(|entry| entry.key).eq(new.iter().map(|entry| entry.key)) {
            return;
        }
        for entry in distinct(old).filter(|entry| with_key(new, entry.key).is_empty()) {
            self.remove(number, entry, update);
        }
        for entry in distinct(new).filter(|entry| with_key(old, entry.key).is_empty()) {
            self.insert(number, entry, update);
        }
    }

    fn remove(&mut self, number: u32, entry: &Entry, update: &mut Update) {
        update.changed.push(entry.key);
        let names = self.groups.entry(entry.group).or_default();
        let Some(files) = names.get_mut(&entry.name) else { return };
        if files.remove(number) && files.len() < 2 {
            update.changed.push(entry.spread_key());
        }
        if files.is_empty() {
            update.changed.extend(likeness::marks(&entry.name).map(|mark| Key::of((entry.group, mark))));
            names.remove(&entry.name);
            update.changed.push(Key::of(entry.group));
        }
    }

    fn insert(&mut self, number: u32, entry: &Entry, update: &mut Update) {
        update.changed.push(entry.key);
        let names = self.groups.entry(entry.group).or_default();
        if let Some(files) = names.get_mut(&entry.name) {
            if files.insert(number) && files.len() == 2 {
                update.changed.push(entry.spread_key());
            }
            return;
        }
        update.changed.push(entry.spread_key());
        update.changed.extend(likeness::marks(&entry.name).map(|mark| Key::of((entry.group, mark))));
        names.insert(&entry.name, number.into());
        update.changed.push(Key::of(entry.group));
        if entry.group.space == Namespace::Template && !entry.group.is_computed {
            update.named.push(paths::normalize(Path::new(&*entry.name)).into());
        }
    }

    /// For editor features, which keep no result and so need not record what they read.
    pub(crate) fn documents(&self) -> impl Iterator<Item = &L::Document> {
        self.files.iter().flatten().map(|file| &file.document)
    }

    pub(crate) fn untracked(&self, path: &Path) -> Option<&L::Document> {
        self.untracked_by_key(Key::file(path))
    }

    fn untracked_by_key(&self, key: Key) -> Option<&L::Document> {
        let file = self.files[*self.numbers.get(&key)? as usize].as_ref()?;
        Some(&file.document)
    }

    pub(crate) fn document(&self, cx: &Context, path: &Path) -> Option<&L::Document> {
        self.document_by_key(cx, Key::file(path))
    }

    pub(super) fn document_by_key(&self, cx: &Context, key: Key) -> Option<&L::Document> {
        cx.depend_on(key);
        self.untracked_by_key(key)
    }

    pub(crate) fn file<'a>(&'a self, cx: &'a Context<'a>, path: &Path) -> Option<File<'a, L>> {
        Some(File { cx, index: self, document: self.document(cx, path)? })
    }

    fn numbers_with(&self, cx: &Context, key: (Group, &str)) -> &[u32] {
        cx.depend_on(Key::of(key));
        self.groups.get(&key.0).and_then(|names| names.get(key.1)).map_or(&[], |numbers| numbers)
    }

    /// How many files mention the name, spelt exactly so.
    pub(crate) fn count(&self, cx: &Context, space: Namespace, role: Role, name: &str) -> usize {
        self.numbers_with(cx, (Group::of(space, role, name), name)).len()
    }

    /// [`Index::count`] up to two. A result that asks only this outlasts most changes to a common name.
    pub(crate) fn spread(&self, cx: &Context, space: Namespace, role: Role, name: &str) -> usize {
        let group = Group::of(space, role, name);
        cx.depend_on(Key::of(("spread", (group, name))));
        self.groups.get(&group).and_then(|names| names.get(name)).map_or(0, |files| files.len().min(2))
    }

    /// The names that `typed` may be a slip of. The result outlasts changes to names that are far from it.
    pub(crate) fn alike(&self, cx: &Context, space: Namespace, role: Role, typed: &str) -> Vec<&str> {
        let group = Group { space, role, is_computed: false };
        likeness::marks_near(typed).for_each(|mark| cx.depend_on(Key::of((group, mark))));
        let neighbours = self.groups.get(&group).into_iter().flat_map(|names| names.neighbours(typed));
        neighbours.filter(|name| likeness::likeness(typed, name).is_some()).collect()
    }

    fn files_with(&self, cx: &Context, key: (Group, &str)) -> SmallVec<[&IndexedFile<L>; 2]> {
        let numbers = self.numbers_with(cx, key).iter();
        let mut files: SmallVec<[&IndexedFile<L>; 2]> =
            numbers.filter_map(|&number| self.files[number as usize].as_ref()).collect();
        files.sort_by_key(|file| &L::source(&file.document).path);
        files
    }

    /// Those files, in order. Their texts do not count as read.
    pub(crate) fn paths_with(&self, cx: &Context, space: Namespace, role: Role, name: &str) -> Vec<&Arc<Path>> {
        let files = self.files_with(cx, (Group::of(space, role, name), name));
        files.into_iter().map(|file| &L::source(&file.document).path).collect()
    }

    /// The document and the id of each mention of the name, spelt exactly so, by path and position.
    pub(crate) fn mentions(&self, cx: &Context, space: Namespace, role: Role, name: &str) -> Vec<(&L::Document, u32)> {
        let key = (Group::of(space, role, name), name);
        let mut mentions = Vec::new();
        for file in self.files_with(cx, key) {
            cx.depend_on(L::source(&file.document).key);
            mentions.extend(with_key(&file.entries, Key::of(key)).iter().map(|entry| (&file.document, entry.id)));
        }
        mentions
    }

    /// The templates that name this path in full.
    pub(crate) fn includers(&self, cx: &Context, path: &Path) -> Vec<&Arc<Path>> {
        self.paths_with(cx, Namespace::Template, Role::Uses, &paths::slashed(path))
    }

    /// Whether the project's scripts, or its styles, usually have a nonce.
    pub(crate) fn nonce_habit(&self, cx: &Context) -> Habit {
        cx.depend_on(Key::of("nonces"));
        self.nonces.habit()
    }

    fn names_in(&self, cx: &Context, group: Group) -> &Names {
        static EMPTY: LazyLock<Names> = LazyLock::new(Names::default);
        cx.depend_on(Key::of(group));
        self.groups.get(&group).unwrap_or(&EMPTY)
    }

    /// The names that are written out in full.
    pub(crate) fn fixed_names(&self, cx: &Context, space: Namespace, role: Role) -> &Names {
        self.names_in(cx, Group { space, role, is_computed: false })
    }

    /// The names with holes.
    pub(crate) fn computed_names(&self, cx: &Context, space: Namespace, role: Role) -> &Names {
        self.names_in(cx, Group { space, role, is_computed: true })
    }

    /// Whether some file mentions the name, written out or computed.
    pub(crate) fn may_mention(&self, cx: &Context, space: Namespace, role: Role, name: &str) -> bool {
        self.count(cx, space, role, name) > 0 || self.computed_names(cx, space, role).may_give(name)
    }
}
