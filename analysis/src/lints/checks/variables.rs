//! Looks for slips and wrong shapes in a dialect's variables.

use std::cell::LazyCell;
use std::rc::Rc;

use indexmap::IndexSet;
use neutral_syntax::Span;
use neutral_syntax::catalogue::Category;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::evidence::Evidence;
use crate::base::spelling::{self, HOLE};
use crate::base::{Diagnostic, Place};
use crate::lints::rules::wrong_shape::{self, Usage, Use};
use crate::lints::rules::{UNKNOWN_VARIABLE, unknown_variable};
use crate::lints::{Checked, Lint};
use crate::model::known::Known;
use crate::model::recorded::Root;
use crate::model::samples::Need;
use crate::model::variables::{PLACEHOLDERS, rooted};
use crate::model::{Binding, Dialect, File, Key, Read, Scoping};

/// A file that sets more names than this is generated, and its reads are not compared with each of them.
const MOST_SIBLINGS: usize = 500;

/// The variables that the language gives, and their keys.
fn built_in_names<D: Dialect>() -> Vec<&'static str> {
    let variables = D::PROFILE.catalogue.of(Category::Variable);
    let sections = D::PROFILE.catalogue.of(Category::Section);
    let mut names = Vec::from_iter(sections.flat_map(|section| section.gives.iter().copied()));
    for variable in variables {
        names.push(variable.name);
        names.extend(&variable.gives);
    }
    names
}

/// Takes out the slips in keys that another check has reported.
pub(super) fn drop_reported(slips: &mut Vec<Diagnostic>, others: &[Diagnostic]) {
    if slips.is_empty() {
        return;
    }
    let counts = |found: &&Diagnostic| found.severity.fails_the_run() || *found.rule != UNKNOWN_VARIABLE;
    let reported: FxHashSet<&Place> = others.iter().filter(counts).map(|found| &found.place).collect();
    slips.retain(|slip| *slip.rule != UNKNOWN_VARIABLE || !reported.contains(&slip.place));
}

pub(super) fn check<'a, D: Checked>(lint: &mut Lint<'a, D>) {
    let file = lint.file;
    let facts = file.facts();
    if facts.reads.is_empty() && facts.bindings.is_empty() {
        return;
    }
    let keys = || facts.reads.iter().flat_map(|read| &read.keys).map(|key| &*key.text).collect();
    let mut checker = Checker {
        evidence: Evidence::new(file, keys, built_in_names::<D>()),
        page: if has_data(file) { file.descendants() } else { Vec::new() },
        definitions: unknown_variable::outermost_definitions(file),
        printed: D::printed(file),
        looped: facts.bindings.iter().filter_map(|binding| looped_path(binding)).collect(),
        first_keys: first_keys(file),
        known: FxHashMap::default(),
    };
    for read in &facts.reads {
        file.cx.give_way();
        checker.read(lint, read);
    }

    let relatives = LazyCell::new(|| file.relatives());
    for binding in facts.bindings.iter().filter(|binding| is_plain(binding)) {
        let is_read_in_reach = |name: &str| {
            let reads_it = |read: &Read| *read.keys[0].text == *name;
            match binding.scope {
                Some(scope) => facts.reads.iter().any(|read| reads_it(read) && scope.covers(read.span())),
                None => relatives.iter().any(|other| other.facts().reads.iter().any(reads_it)),
            }
        };
        checker.evidence.check_binding(lint, (&binding.name.text, binding.name.span), is_read_in_reach);
    }
}

/// The variables that the language gives, and those that the file sets.
fn first_keys<'a, D: Dialect>(file: File<'a, D>) -> IndexSet<&'a str, FxBuildHasher> {
    let given = D::PROFILE.catalogue.of(Category::Variable).map(|given| given.name);
    let bound = file.facts().bindings.iter().take(MOST_SIBLINGS).map(|binding| &*binding.name.text);
    given.chain(bound).collect()
}

fn has_data<D: Dialect>(file: File<D>) -> bool {
    unknown_variable::knows_variables(file) || !file.cx.pages_reaching(file.path()).is_empty()
}

/// Whether a binding is written out, and is no parameter of a component.
fn is_plain(binding: &Binding) -> bool {
    !binding.name.span.is_empty() && !binding.is_argument
}

/// What a binding is each item of.
fn looped_path(binding: &Binding) -> Option<&[Key]> {
    let (last, list) = binding.source.split_last()?;
    last.starts_with(HOLE).then_some(list)
}

struct Checker<'a, D: Dialect> {
    evidence: Evidence<'a, D>,
    /// The files whose assignments count. Empty if there is no data for the file.
    page: Vec<File<'a, D>>,
    definitions: Vec<Span>,
    printed: FxHashSet<Span>,
    looped: FxHashSet<&'a [Key]>,
    first_keys: IndexSet<&'a str, FxBuildHasher>,
    /// By the path from the root.
    known: FxHashMap<Vec<Key>, Rc<Known<'a>>>,
}

impl<'a, D: Checked> Checker<'a, D> {
    fn read(&mut self, lint: &mut Lint<'a, D>, read: &'a Read) {
        let (file, span) = (lint.file, read.span());
        let has_data = !self.page.is_empty() && !unknown_variable::is_inside(&self.definitions, span);
        let written = Binding::path_of(&read.keys);
        let path = if has_data { rooted(&[(file, span.start())], &self.page, written.clone()) } else { None };
        let path = path.filter(|path| &*path[0] != PLACEHOLDERS).unwrap_or_default();
        let keys: Vec<&str> = path.iter().map(|key| &**key).collect();
        let known = has_data.then(|| self.known_at(file, &path, &keys));
        // In a loop that spreads its items, a name may as well come from further out.
        let is_spread = D::PROFILE.scoping == Scoping::Inherited && file.local("", span.start()).is_some();
        if let Some(known) = known.as_ref().filter(|_| !is_spread) {
            let usage = if read.need == Need::Items && self.looped.contains(&written[..]) {
                Usage::Looped
            } else if self.printed.contains(&span) {
                Usage::Printed
            } else {
                Usage::Other
            };
            wrong_shape::check(lint, &Use { span, keys: &keys, usage, abilities: D::ABILITIES }, known);
        }

        for (index, key) in read.keys.iter().enumerate() {
            if key.span.is_empty() || spelling::is_computed(&key.text) {
                continue;
            }
            // Where this key stands in the path from the root.
            let depth = (index + keys.len()).checked_sub(read.keys.len());
            let is_in_data = known.as_ref().zip(depth).is_some_and(|(known, depth)| depth < known.depth);
            if is_in_data || (index == 0 && self.first_keys.contains(&*key.text)) {
                continue;
            }
            let mut siblings = self.given_beside(read, index);
            let mut are_declared = false;
            if let Some(known) = known.as_ref().filter(|known| depth == Some(known.depth)) {
                siblings.extend(&known.keys);
                are_declared = known.is_declared && file.cx.settings.has_schema;
            }
            if !siblings.contains(&&*key.text) {
                self.evidence.check_key(lint, (&key.text, key.span), &siblings, are_declared);
            }
        }
    }

    /// `keys` are those of `path`.
    fn known_at(&mut self, file: File<'a, D>, path: &[Key], keys: &[&str]) -> Rc<Known<'a>> {
        if let Some(known) = self.known.get(path) {
            return known.clone();
        }
        let known = Rc::new(Known::of(file.cx, file.path(), &[&file.cx.settings.data], Root::Data, keys));
        self.known.insert(path.to_vec(), known.clone());
        known
    }

    /// What the file or the language gives in the place of one of a variable's keys.
    fn given_beside(&self, read: &Read, index: usize) -> Vec<&'a str> {
        let catalogue = D::PROFILE.catalogue;
        match index {
            0 => self.first_keys.iter().copied().collect(),
            1 => {
                catalogue.find(Category::Variable, &read.keys[0].text).map(|own| own.gives.clone()).unwrap_or_default()
            }
            _ => Vec::new(),
        }
    }
}
