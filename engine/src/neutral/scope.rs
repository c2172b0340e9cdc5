//! What blocks define. There is one set of tables for the whole render: leaving a block undoes its changes.

use std::ffi::OsStr;
use std::hash::Hash;
use std::path::Path;

use neutral_syntax::neutral::BifKind;
use rustc_hash::FxHashMap;

use super::document::Node;
use super::program::{Block, Unit};
use crate::fragment::{Fragment, Origin};

/// Compiled text, and where it came from.
#[derive(Clone, Copy)]
pub(super) struct Code<'r> {
    pub(super) unit: &'r Unit,
    /// The unit's file, and the place to blame when text made while rendering knows no better one.
    pub(super) origin: Origin,
}

#[derive(Clone, Copy)]
pub(super) enum SnippetBody<'r> {
    Code { code: Code<'r>, block: &'r Block, shares_definitions: bool },
    Output(&'r Fragment),
}

#[derive(Clone, Copy)]
pub(super) struct Snippet<'r> {
    pub(super) body: SnippetBody<'r>,
    /// What `#` stood for where the snippet was set.
    pub(super) folder: &'r str,
}

pub(super) struct Table<K, V> {
    pub(super) entries: FxHashMap<K, V>,
    replaced: Vec<(K, Option<V>)>,
}

impl<K, V> Default for Table<K, V> {
    fn default() -> Self {
        Table { entries: FxHashMap::default(), replaced: Vec::new() }
    }
}

impl<K: Copy + Eq + Hash, V: Copy> Table<K, V> {
    /// The current entries, in the order in which their names were first set.
    pub(super) fn in_order(&self) -> impl Iterator<Item = (K, V)> {
        self.replaced.iter().filter(|(_, previous)| previous.is_none()).map(|(key, _)| (*key, self.entries[key]))
    }

    fn set(&mut self, key: K, value: V) {
        self.replaced.push((key, self.entries.insert(key, value)));
    }

    fn undo(&mut self) {
        match self.replaced.pop() {
            Some((key, Some(value))) => drop(self.entries.insert(key, value)),
            Some((key, None)) => drop(self.entries.remove(&key)),
            None => {}
        }
    }
}

#[derive(Clone, Copy)]
enum Change {
    Snippet,
    Param,
    List,
    Data,
    Locale,
}

#[derive(Clone, Copy)]
pub(super) struct Checkpoint {
    own_from: Option<usize>,
    loaded: usize,
}

#[derive(Default)]
pub(super) struct Scope<'r> {
    pub(super) snippets: Table<&'r str, Snippet<'r>>,
    pub(super) params: Table<&'r str, Param<'r>>,
    pub(super) lists: Table<&'r str, &'r str>,
    /// Unlike definitions, these always end with their block.
    loaded: Table<(BifKind, &'r OsStr), ()>,
    /// Each of these is merged over the ones before it.
    pub(super) data: Vec<Node<'r>>,
    pub(super) locales: Vec<Node<'r>>,
    changes: Vec<Change>,
    /// Where the current block's own changes start. As in production, a block shares its parent's scope until it first
    /// defines something, and a static snippet does not count as that: it lands in the scope that is shared.
    own_from: Option<usize>,
}

#[derive(Clone, Copy)]
pub(super) enum Param<'r> {
    Text(&'r str),
    Output(&'r Fragment),
}

impl<'r> Param<'r> {
    pub(super) fn text(self) -> &'r str {
        match self {
            Param::Text(text) => text,
            Param::Output(output) => &output.text,
        }
    }
}

impl<'r> Scope<'r> {
    pub(super) fn new(data: Node<'r>, locale: Node<'r>) -> Scope<'r> {
        Scope { data: vec![data], locales: vec![locale], ..Scope::default() }
    }

    #[inline]
    pub(super) fn enter_block(&mut self) -> Checkpoint {
        Checkpoint { own_from: self.own_from.take(), loaded: self.loaded.replaced.len() }
    }

    #[inline(always)]
    pub(super) fn leave_block(&mut self, checkpoint: Checkpoint, keep_definitions: bool) {
        if self.own_from.is_none() && !keep_definitions && self.loaded.replaced.len() == checkpoint.loaded {
            self.own_from = checkpoint.own_from;
        } else {
            self.leave_block_with_changes(checkpoint, keep_definitions);
        }
    }

    #[inline(never)]
    fn leave_block_with_changes(&mut self, checkpoint: Checkpoint, keep_definitions: bool) {
        while self.loaded.replaced.len() > checkpoint.loaded {
            self.loaded.undo();
        }
        let own_from = std::mem::replace(&mut self.own_from, checkpoint.own_from).unwrap_or(self.changes.len());
        if keep_definitions {
            self.own_from.get_or_insert(own_from);
        }
        while !keep_definitions && self.changes.len() > own_from {
            self.undo();
        }
    }

    pub(super) fn stop_sharing(&mut self) {
        self.own_from.get_or_insert(self.changes.len());
    }

    fn note(&mut self, change: Change) {
        self.stop_sharing();
        self.changes.push(change);
    }

    fn undo(&mut self) {
        match self.changes.pop() {
            Some(Change::Snippet) => self.snippets.undo(),
            Some(Change::Param) => self.params.undo(),
            Some(Change::List) => self.lists.undo(),
            Some(Change::Data) => drop(self.data.pop()),
            Some(Change::Locale) => drop(self.locales.pop()),
            None => {}
        }
    }

    pub(super) fn set_snippet(&mut self, name: &'r str, snippet: Snippet<'r>, is_static: bool) {
        self.snippets.set(name, snippet);
        if is_static { self.changes.push(Change::Snippet) } else { self.note(Change::Snippet) }
    }

    pub(super) fn set_param(&mut self, name: &'r str, value: Param<'r>) {
        self.params.set(name, value);
        self.note(Change::Param);
    }

    pub(super) fn set_list(&mut self, name: &'r str, words: &'r str) {
        self.lists.set(name, words);
        self.note(Change::List);
    }

    pub(super) fn has_loaded(&self, bif: BifKind, file: &'r Path) -> bool {
        self.loaded.entries.contains_key(&(bif, file.as_os_str()))
    }

    pub(super) fn note_loaded(&mut self, bif: BifKind, file: &'r Path) {
        self.loaded.set((bif, file.as_os_str()), ());
    }

    pub(super) fn add_data(&mut self, layer: Node<'r>) {
        self.data.push(layer);
        self.note(Change::Data);
    }

    pub(super) fn add_locale(&mut self, layer: Node<'r>) {
        self.locales.push(layer);
        self.note(Change::Locale);
    }
}
