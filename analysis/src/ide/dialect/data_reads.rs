//! Follows each variable of a dialect's templates to the data.

use std::path::Path;
use std::sync::Arc;

use neutral_syntax::Span;
use neutral_syntax::catalogue::Category;
use neutral_syntax::parts::{Kind, Word};
use rustc_hash::FxHashSet;

use super::names;
use super::target::name_within;
use crate::base::context::Context;
use crate::base::json::Outline;
use crate::base::spelling::{self, HOLE};
use crate::base::{Place, words};
use crate::ide::json::{JsonSupport, located};
use crate::model::answers::Doubt;
use crate::model::data_reads::{DataRead, Query, ReadKey, Sight};
use crate::model::json_files::{JsonKind, ProjectJson, configured_schemas};
use crate::model::recorded::Root;
use crate::model::samples::Need;
use crate::model::variables::{PLACEHOLDERS, ROW, Trail, rooted, values_at};
use crate::model::{Binding, Dialect, File, Index, Key, Name, Namespace, Read, Scoping};

/// How many includes are followed for one page.
const MOST_VISITS: usize = 2_000;
/// For the variable at a cursor, only so many of the files above it are asked what they pass.
const MOST_FILES_ABOVE: usize = 64;

impl<D: Dialect> JsonSupport for Index<D> {
    fn has_templates(&self) -> bool {
        self.documents().next().is_some()
    }

    fn recognise(&self, cx: &Context, path: &Path) -> Option<ProjectJson> {
        configured_schemas(cx.settings).find(|schema| schema == path)?;
        let source = cx.read(path)?;
        let is_valid = serde_json::from_str::<serde::de::IgnoredAny>(&source.text).is_ok();
        Some(ProjectJson::new(Arc::new(Outline::of(&source)), JsonKind::Samples, is_valid))
    }

    fn data_reads(&self, cx: &Context, query: Query) -> Vec<DataRead> {
        Walk::over(self, cx, query).reads
    }

    fn check_key(&self, cx: &Context, places: &[Place], new: &str, is_first: bool) -> Result<(), String> {
        let edited: Vec<File<D>> = places.iter().filter_map(|place| self.file(cx, &place.path)).collect();
        if edited.is_empty() {
            return Ok(());
        }
        names::check::<D>(Namespace::Variable, new)?;
        if ["items", "keys", "values"].contains(&new) && !is_first {
            return Err(format!("`{new}` may be taken for a method"));
        }
        for file in files(self, cx).filter(|_| is_first || D::PROFILE.scoping != Scoping::Frames) {
            let Some(binding) = file.facts().bindings.iter().find(|binding| *binding.name.text == *new) else {
                continue;
            };
            // A loop may make a key a variable, so any key can be hidden by one.
            if file.all_relatives().iter().any(|relative| edited.contains(relative)) {
                return Err(format!("a template sets `{new}`, at {}", located(cx, &file.place(binding.name.span))));
            }
        }
        Ok(())
    }

    fn doubts_about_key(&self, cx: &Context, old: &str, new: &str, edited: &[Place]) -> Vec<Doubt> {
        let walk = Walk::over(self, cx, Query::Writing(old));
        let mut doubts = Vec::new();
        for file in files(self, cx).filter(|file| file.text().contains(old)) {
            for span in words_in_code(file, old) {
                let place = file.place(span);
                let is_edited = edited.contains(&place);
                let fixed = file.facts().fixed.iter().find(|(fixed, _)| is_edited && fixed.covers(span));
                let what = match fixed {
                    Some((_, reason)) => reason,
                    None if is_edited && (walk.lost.contains(&place) || walk.own.contains(&place)) => {
                        "may also mean something else"
                    }
                    None if is_edited || (walk.followed.contains(&place) && !walk.lost.contains(&place)) => continue,
                    None => "may be this key, or something else",
                };
                let reason = format!("`{old}` at {} {what}", located(cx, &place));
                doubts.push(Doubt { place, reason, replacement: (!is_edited).then(|| new.to_owned()) });
            }
        }
        doubts
    }

    fn blank_value(&self) -> &'static str {
        D::BLANK_VALUE
    }
}

fn files<'a, D: Dialect>(index: &'a Index<D>, cx: &'a Context<'a>) -> impl Iterator<Item = File<'a, D>> {
    index.documents().map(move |document| File { cx, index, document })
}

/// Where a word stands in a variable, or in a string that may name one. What sets a variable is left out.
fn words_in_code<D: Dialect>(file: File<D>, word: &str) -> Vec<Span> {
    let facts = file.facts();
    let is_shared = facts.shared.iter().any(|name| **name == *word);
    let sets_it = |span: Span| !is_shared && facts.bindings.iter().any(|binding| binding.name.span.covers(span));
    let mut spans = Vec::new();
    for token in file.syntax().descendants_with_tokens().filter_map(|element| element.into_token()) {
        let is_prose = token.text().contains(' ') && !token.text().contains([',', '$']);
        if token.kind() == Kind::Variable || (token.kind() == Kind::String && !is_prose) {
            let start = Span::from(token.text_range()).start();
            let found = words::runs(token.text(), b"").filter(|&run| token.text()[run] == *word);
            spans.extend(found.map(|run| Span::at(start + run.start(), run.len())));
        }
    }
    let keys = facts.reads.iter().flat_map(|read| &read.keys).chain(facts.mentions.iter().map(|mention| &mention.word));
    spans.extend(keys.filter(|key| *key.text == *word).filter_map(|key| Some(place_of(file, key)?.span)));
    spans.retain(|&span| !sets_it(span) && facts.links.iter().all(|link| !link.span.covers(span)));
    spans.sort();
    spans.dedup();
    spans
}

fn place_of<D: Dialect>(file: File<D>, key: &Word) -> Option<Place> {
    (!key.span.is_empty()).then(|| file.place(name_within(file.text(), &key.text, key.span)))
}

fn sight<D: Dialect>(file: File<D>, read: &Read) -> Sight {
    let path = Binding::path_of(&read.keys);
    let is_given_a_name = |binding: &Binding| binding.construct.covers(read.span()) && binding.source == path;
    let is_looped = || file.facts().bindings.iter().any(|binding| binding.construct.covers(read.span()));
    let has_rows_copied = file.facts().fixed.iter().any(|(fixed, _)| fixed.covers(read.span()));
    match read.need {
        _ if has_rows_copied => Sight::Everything,
        Need::Nothing | Need::Truth => Sight::Presence,
        Need::Items if is_looped() => Sight::Keys,
        _ if file.facts().bindings.iter().any(is_given_a_name) => Sight::Presence,
        _ => Sight::Everything,
    }
}

/// Where the blank value is a text, a comparison tells it from none.
fn notices_blank<D: Dialect>(file: File<D>, read: &Read) -> bool {
    if D::BLANK_VALUE == "null" || read.need == Need::Items {
        return false;
    }
    let (before, after) = file.text().split_at(read.span().start());
    let tag =
        &file.text()[before.rfind('{').unwrap_or_default()..before.len() + after.find('}').unwrap_or(after.len())];
    ["==", "!=", " is ", " in ", "equal", "_if_", "yesno"].iter().any(|comparison| tag.contains(comparison))
}

/// Whether a read may be looked up in other data than the bindings around it show, or not be looked up at all.
fn may_read_other_data<D: Dialect>(file: File<D>, read: &Read, is_set: bool) -> bool {
    let (facts, span) = (file.facts(), read.span());
    let is_spread = |binding: &&Binding| binding.name.text.is_empty();
    match D::PROFILE.scoping {
        // Any of several rows may have the key, and a leading dot skips one.
        Scoping::Inherited => {
            let skips_a_row = file.text()[..span.start()].ends_with('.') || file.text()[span].starts_with("$.");
            let row = file.local(ROW, span.start()).filter(|_| !is_set && file.local("", span.start()).is_none());
            let key = row.map(|row| [&row.source[..], std::slice::from_ref(&read.keys[0].text)].concat());
            let is_key_of_row =
                key.is_some_and(|key| key.len() > 1 && !values_at(&file.cx.settings.data, &key).is_empty());
            skips_a_row || is_key_of_row || (!is_set && file.locals(span.start()).filter(is_spread).count() > 1)
        }
        // Only the first use of a component in its own file is followed, and a tag's directives run in a fixed order.
        Scoping::Passed => {
            let is_used_again = |component: &Name| {
                let uses = facts
                    .names
                    .iter()
                    .filter(|name| name.definition.is_none() && name.word.text == component.word.text);
                uses.count() != 1 || !facts.computed.is_empty()
            };
            let is_in_same_tag = |binding: &Binding| {
                let between = file.text().get(span.end()..binding.construct.start());
                between.is_some_and(|between| !between.contains('>'))
            };
            let mut around = facts.names.iter().filter(|name| name.definition.is_some_and(|whole| whole.covers(span)));
            around.any(is_used_again) || facts.bindings.iter().filter(is_spread).any(is_in_same_tag)
        }
        // A layout can take its parameter as raw text.
        Scoping::Frames => {
            let line = file.source().line_at(span.start());
            let is_called_here = |name: &Name| name.definition.is_none() && line.covers(name.word.span);
            !is_set && facts.names.iter().any(is_called_here)
        }
    }
}

struct Walk<'a, 'q, D: Dialect> {
    query: Query<'q>,
    /// The files with wanted reads, and those that lead to them.
    on_the_way: FxHashSet<&'a Path>,
    visited: FxHashSet<&'a Path>,
    /// The names that templates set.
    bound: FxHashSet<&'a str>,
    /// The files that include themselves, with other data each time.
    recursive: FxHashSet<&'a Path>,
    /// The files whose assignments count.
    page: Vec<File<'a, D>>,
    visits: usize,
    reads: Vec<DataRead>,
    /// The keys whose meaning is known, on some way to them.
    followed: FxHashSet<Place>,
    /// Those whose meaning is not, on some way.
    lost: FxHashSet<Place>,
    /// Those that are a template's own variable, on some way.
    own: FxHashSet<Place>,
}

impl<'a, 'q, D: Dialect> Walk<'a, 'q, D> {
    fn over(index: &'a Index<D>, cx: &'a Context<'a>, query: Query<'q>) -> Walk<'a, 'q, D> {
        let has_wanted_reads = |file: &File<D>| match query {
            Query::At(..) => file.facts().reads.iter().any(|read| query.wants(file.source(), read.span())),
            _ => query.wants_file(file.source()),
        };
        let (mut found, most): (Vec<File<D>>, usize) = match query {
            Query::At(path, _) => (index.file(cx, path).into_iter().collect(), MOST_FILES_ABOVE),
            _ => (files(index, cx).collect(), usize::MAX),
        };
        found.retain(has_wanted_reads);
        let mut on_the_way: FxHashSet<&Path> = found.iter().map(|file| &**file.path()).collect();
        let mut next = 0;
        while let Some(&file) = found.get(next) {
            let room = most - found.len();
            found.extend(file.includers().filter(|includer| on_the_way.insert(includer.path())).take(room));
            next += 1;
        }
        let setters: Vec<File<D>> = match query {
            Query::At(..) => found.iter().flat_map(|file| file.with_ancestors()).collect(),
            _ => files(index, cx).collect(),
        };
        let bindings = setters.iter().flat_map(|file| &file.facts().bindings);
        let mut walk = Walk {
            bound: bindings.map(|binding| &*binding.name.text).collect(),
            recursive: FxHashSet::default(),
            query,
            on_the_way,
            visited: FxHashSet::default(),
            page: Vec::new(),
            visits: 0,
            reads: Vec::new(),
            followed: FxHashSet::default(),
            lost: FxHashSet::default(),
            own: FxHashSet::default(),
        };
        // What no page leads to counts as a page itself.
        found.sort_by_cached_key(|file| (!file.is_page(), file.path()));
        for file in found {
            if !walk.visited.contains(&**file.path()) {
                walk.page = file.descendants();
                walk.visits = 0;
                walk.add_file(file, &[]);
            }
        }
        walk
    }

    fn add_file(&mut self, file: File<'a, D>, callers: &Trail<'a, D>) {
        self.visited.insert(file.path());
        self.visits += 1;
        let mut trail = [&[(file, 0)], callers].concat();
        let included: Vec<(Span, File<D>)> = file.included().collect();
        if included.iter().any(|(_, other)| trail.iter().any(|(caller, _)| caller == other)) {
            self.recursive.insert(file.path());
        }
        if self.query.wants_file(file.source()) {
            for read in &file.facts().reads {
                if self.query.wants(file.source(), read.span()) {
                    trail[0].1 = read.span().start();
                    self.add_read(&trail, read);
                }
            }
            for &(_, span) in file.facts().computed.iter().filter(|(space, _)| *space == Namespace::Variable) {
                let keys = vec![Word { text: HOLE.to_string().into(), span }];
                self.push(file, &Read { keys, need: Need::Nothing }, vec![HOLE.to_string().into()], false, false);
            }
        }
        for (link, included) in included {
            trail[0].1 = link.start();
            let is_wanted = self.on_the_way.contains(&**included.path()) && self.visits < MOST_VISITS;
            if is_wanted && trail.iter().all(|(caller, _)| *caller != included) {
                neutral_syntax::with_stack(|| self.add_file(included, &trail));
            }
        }
    }

    fn add_read(&mut self, trail: &Trail<'a, D>, read: &Read) {
        let file = trail[0].0;
        let data = &file.cx.settings.data;
        let written = Binding::path_of(&read.keys);
        let first = &*read.keys[0].text;
        let is_under =
            |prefix: &str| prefix.split('.').eq(written.iter().take(prefix.split('.').count()).map(|key| &**key));
        let is_request = D::PROFILE.request.iter().any(|(_, prefix)| is_under(prefix));
        if is_request || first.starts_with('@') || D::PROFILE.catalogue.find(Category::Variable, first).is_some() {
            self.followed.extend(read.keys.iter().filter_map(|key| place_of(file, key)));
            return;
        }
        let is_local = |name: &str| trail.iter().any(|&(home, offset)| home.local(name, offset).is_some());
        let assignments = self.page.iter().map(|home| home.assignments(first).count()).sum::<usize>();
        let is_set = is_local(first) || assignments > 0;
        let is_in_data = data.get(first).is_some();
        // An assignment may not have run yet.
        if is_set && is_in_data && (!is_local(first) || D::PROFILE.scoping == Scoping::Frames) {
            self.push(file, read, written.clone(), false, false);
        }

        let mut path = rooted(trail, &self.page, written.clone()).filter(|path| &*path[0] != PLACEHOLDERS);
        if !is_local(first) && assignments > 1 {
            path = None;
        }
        // A row that lacks a key leaves it to what is further out.
        let is_spread = !is_set && D::PROFILE.scoping == Scoping::Inherited && is_local("");
        if let Some(in_row) = path.as_ref().filter(|_| is_spread) {
            let depth = in_row.len() - written.len();
            let rows = values_at(data, &in_row[..depth]);
            let having = rows.iter().filter(|row| row.get(first).is_some()).count();
            let is_only_further_out = values_at(data, in_row).is_empty() && !values_at(data, &written).is_empty();
            if (having == 0 && is_in_data) || is_only_further_out {
                path = Some(written.clone());
            } else if having < rows.len() && is_in_data {
                self.push(file, read, written.clone(), false, false);
            } else if having == 0 && depth > 2 {
                path = None;
            }
        }
        // A template that is run in a way that is not followed, such as the parent of a block, may set it.
        if !is_set && !is_in_data && self.bound.contains(first) {
            path = None;
        }
        let is_sure = !self.recursive.contains(&**file.path()) && !may_read_other_data(file, read, is_set);

        let places = read.keys.iter().enumerate().filter_map(|(index, key)| Some((index, place_of(file, key)?)));
        for (index, place) in places {
            if index == 0 && is_set {
                self.own.insert(place.clone());
            }
            let is_known = path.is_some() || (index == 0 && is_set);
            if !is_known || (!is_sure && (index > 0 || !is_set)) {
                self.lost.insert(place);
            } else {
                self.followed.insert(place);
            }
        }
        if let Some(path) = path {
            self.push(file, read, path, is_set, true);
        }
    }

    /// With `is_set`, the read's first key is a template's own variable, and no part of the path.
    fn push(&mut self, file: File<'a, D>, read: &Read, path: Vec<Key>, is_set: bool, is_certain: bool) {
        let written = &read.keys[usize::from(is_set)..];
        let unwritten = path.len().saturating_sub(written.len());
        let mut keys = Vec::new();
        for (index, name) in path.into_iter().enumerate() {
            let place = index.checked_sub(unwritten).and_then(|index| place_of(file, &written[index]));
            keys.push(ReadKey { name, place });
        }
        let is_computed = |key: &ReadKey| key.place.is_some() && spelling::is_computed(&key.name);
        let is_certain = is_certain && !keys.iter().any(is_computed);
        let place = file.place(read.span());
        self.reads.push(DataRead {
            root: Root::Data,
            keys,
            place,
            need: read.need,
            sight: sight(file, read),
            notices_blank: notices_blank(file, read),
            is_certain,
        });
    }
}
