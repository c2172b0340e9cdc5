//! Which files define and use each name.

use std::path::Path;
use std::sync::{Arc, LazyLock};

use neutral_syntax::neutral::{Bif, BifKind};
use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};

use super::json_files::JsonFiles;
use super::mentions::{self, NameKind, Role};
use super::{Document, files};
use crate::base::context::{Context, Key, Memo, Settings};
use crate::base::name_set::NameSet;
use crate::base::{Source, paths, spelling};
use crate::model::Update;

/// A `data` or `locale` with its JSON inline, and `obj`, count as defining a file with this name.
pub(super) const INLINE: &str = "";

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
struct Shelf {
    kind: NameKind,
    role: Role,
    is_computed: bool,
}

/// One indexed mention. Files are named by their resolved path.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Entry {
    shelf: Shelf,
    name: Box<str>,
    bif: u32,
}

struct Indexed {
    document: Document,
    /// Sorted.
    entries: Vec<Entry>,
}

/// Names, each with the numbers of the files that mention it.
pub(super) type Shelved = NameSet<FxHashSet<u32>>;

#[derive(Default)]
pub(super) struct Index {
    numbers: FxHashMap<Arc<Path>, u32>,
    files: Vec<Option<Indexed>>,
    shelves: FxHashMap<Shelf, Shelved>,
    plays_unset_snippet: Memo<bool>,
    pub(super) json: JsonFiles,
}

fn shelf(kind: NameKind, role: Role, name: &str) -> Shelf {
    Shelf { kind, role, is_computed: spelling::is_computed(name) }
}

impl Indexed {
    fn new(settings: &Settings, source: Arc<Source>) -> Indexed {
        let document = Document::new(source);
        let mut entries = Vec::new();
        for bif in document.live_bifs() {
            let mut add = |kind, role, name: String| {
                entries.push(Entry { shelf: shelf(kind, role, &name), name: name.into(), bif: bif.id() })
            };
            match bif.kind() {
                Some(BifKind::Variable | BifKind::Trans) => continue,
                Some(BifKind::Data) if bif.has_flag("inline") => add(NameKind::DataFile, Role::Defines, INLINE.into()),
                Some(BifKind::Locale) if bif.has_flag("inline") => {
                    add(NameKind::LocaleFile, Role::Defines, INLINE.into())
                }
                Some(BifKind::Obj) => add(NameKind::ScriptFile, Role::Defines, INLINE.into()),
                _ => {}
            }
            for mention in
                mentions::of(bif).filter(|mention| (mention.kind, mention.role) != (NameKind::Variable, Role::Uses))
            {
                let name = mention.spelling();
                let name =
                    if mention.kind.is_file() { files::resolve(settings, &document.source.path, &name) } else { name };
                add(mention.kind, mention.role, name);
            }
        }
        entries.sort_unstable();
        entries.shrink_to_fit();
        Indexed { document, entries }
    }

    fn named(&self, shelf: Shelf, name: &str) -> &[Entry] {
        let rest = &self.entries[self.entries.partition_point(|entry| (entry.shelf, &*entry.name) < (shelf, name))..];
        &rest[..rest.partition_point(|entry| entry.shelf == shelf && &*entry.name == name)]
    }
}

/// The entries of `file` whose names `other` lacks.
fn only_in<'a>(file: &'a Option<Indexed>, other: &'a Option<Indexed>) -> impl Iterator<Item = &'a Entry> {
    // Most edits change no name.
    let names =
        |file: &'a Option<Indexed>| file.iter().flat_map(|file| &file.entries).map(|entry| (entry.shelf, &entry.name));
    let entries = file.iter().filter(move |_| names(file).ne(names(other))).flat_map(|file| &file.entries);
    entries.filter(move |entry| other.as_ref().is_none_or(|other| other.named(entry.shelf, &entry.name).is_empty()))
}

impl Index {
    pub(super) fn replace(&mut self, settings: &Settings, files: Vec<(Arc<Path>, Option<Arc<Source>>)>) -> Update {
        let parse = |(path, source): (_, Option<_>)| (path, source.map(|source| Indexed::new(settings, source)));
        let parsed: Vec<_> = files.into_par_iter().with_min_len(8).map(parse).collect();
        let mut update = Update::default();
        for (path, new) in parsed {
            let number = *self.numbers.entry(path).or_insert(self.files.len() as u32);
            self.files.resize_with(self.numbers.len(), || None);
            let old = self.files[number as usize].take();
            for Entry { shelf, name, .. } in only_in(&old, &new) {
                let names = self.shelves.entry(*shelf).or_default();
                if names.get_mut(name).is_some_and(|files| files.remove(&number) && files.is_empty()) {
                    names.remove(name);
                    update.changed.push(Key::of(shelf));
                }
                update.changed.push(Key::of((shelf, name)));
            }
            for Entry { shelf, name, .. } in only_in(&new, &old) {
                let names = self.shelves.entry(*shelf).or_default();
                if let Some(files) = names.get_mut(name) {
                    files.insert(number);
                } else {
                    names.insert(name, FxHashSet::from_iter([number]));
                    update.changed.push(Key::of(shelf));
                    if shelf.kind == NameKind::Template && !shelf.is_computed {
                        update.named.push(paths::normalize(Path::new(&**name)).into());
                    }
                }
                update.changed.push(Key::of((shelf, name)));
            }
            self.files[number as usize] = new;
        }
        update
    }

    /// For editor features, which keep no result and so need not record what they read.
    pub(super) fn documents(&self) -> impl Iterator<Item = &Document> {
        self.files.iter().flatten().map(|file| &file.document)
    }

    pub(super) fn untracked(&self, path: &Path) -> Option<&Document> {
        Some(&self.files[*self.numbers.get(path)? as usize].as_ref()?.document)
    }

    pub(super) fn document(&self, cx: &Context, path: &Path) -> Option<&Document> {
        cx.depend_on(Key::file(path));
        self.untracked(path)
    }

    fn holders(&self, cx: &Context, shelf: Shelf, name: &str) -> Option<&FxHashSet<u32>> {
        cx.depend_on(Key::of((shelf, name)));
        self.shelves.get(&shelf)?.get(name)
    }

    /// How many files mention the name, spelt exactly so.
    pub(super) fn count(&self, cx: &Context, kind: NameKind, role: Role, name: &str) -> usize {
        self.holders(cx, shelf(kind, role, name), name).map_or(0, FxHashSet::len)
    }

    /// The BIFs that mention the name, spelt exactly so, by path and position.
    pub(super) fn find(&self, cx: &Context, kind: NameKind, role: Role, name: &str) -> Vec<(&Document, Bif<'_>)> {
        let shelf = shelf(kind, role, name);
        let holders = self.holders(cx, shelf, name).into_iter().flatten();
        let mut files: Vec<&Indexed> = holders.filter_map(|&number| self.files[number as usize].as_ref()).collect();
        files.sort_by_key(|file| &file.document.source.path);
        files.iter().for_each(|file| cx.depend_on(Key::file(&file.document.source.path)));
        let bifs = files.into_iter().flat_map(|file| {
            file.named(shelf, name).iter().map(|entry| (&file.document, file.document.bif(entry.bif)))
        });
        bifs.collect()
    }

    fn on_shelf(&self, cx: &Context, shelf: Shelf) -> &Shelved {
        static EMPTY: LazyLock<Shelved> = LazyLock::new(Shelved::default);
        cx.depend_on(Key::of(shelf));
        self.shelves.get(&shelf).unwrap_or(&EMPTY)
    }

    /// The names that are written out in full.
    pub(super) fn fixed_names(&self, cx: &Context, kind: NameKind, role: Role) -> &Shelved {
        self.on_shelf(cx, Shelf { kind, role, is_computed: false })
    }

    /// The names with holes.
    pub(super) fn computed_names(&self, cx: &Context, kind: NameKind, role: Role) -> &Shelved {
        self.on_shelf(cx, Shelf { kind, role, is_computed: true })
    }

    /// Whether some file plays a snippet that none sets. It reads whole shelves, so as not to depend on each name.
    pub(super) fn plays_unset_snippet(&self, cx: &Context) -> bool {
        *self.plays_unset_snippet.get(cx, || {
            let fixed = self.fixed_names(cx, NameKind::Snippet, Role::Defines);
            let computed = self.computed_names(cx, NameKind::Snippet, Role::Defines);
            let mut played = self.fixed_names(cx, NameKind::Snippet, Role::Uses).iter();
            played.any(|name| fixed.get(name).is_none() && !computed.may_give(name))
        })
    }

    /// Whether some file mentions the name, written out or computed.
    pub(super) fn may_mention(&self, cx: &Context, kind: NameKind, role: Role, name: &str) -> bool {
        self.count(cx, kind, role, name) > 0 || self.computed_names(cx, kind, role).may_give(name)
    }
}
