//! What a dialect offers to complete: its variables, its names and the folders of its files.

use std::path::{Path, PathBuf};

use indexmap::{IndexMap, IndexSet};
use neutral_syntax::Span;
use neutral_syntax::catalogue::Category;

use super::hover::excerpt;
use crate::base::spelling;
use crate::ide::likelihood::nearest_files;
use crate::ide::sent::keys_sent;
use crate::model::answers::Completion;
use crate::model::cursor::Cursor;
use crate::model::recorded::{self, Root};
use crate::model::variables::{rooted, trust, values_at};
use crate::model::{Binding, Dialect, File, Key, Trust};

/// Files of the same project that are searched for the keys of a variable.
const MOST_FILES: usize = 30;
/// How many ways through includes say what is set at the cursor.
const MOST_TRAILS: usize = 64;

pub(super) fn cursor<D: Dialect>(file: File<D>, offset: usize) -> Option<Cursor> {
    let is_in_comment = file.tree().parts().comments().iter().any(|(_, content)| content.touches(offset));
    if is_in_comment { None } else { <D as Dialect>::cursor(file, offset) }
}

/// Each name with a line about it, the nearest first.
pub(super) fn variables<D: Dialect>(file: File<D>, span: Span, typed: &[Key]) -> Vec<(String, String)> {
    let page = file.relatives();
    let trails = trails(file, span.start());
    let mut found = Vec::new();
    if typed.is_empty() {
        found.extend(set_by_templates(&trails, span, &page).map(|name| (name, "set by a template".to_owned())));
    } else if let [name] = typed
        && let Some(given) = D::PROFILE.catalogue.find(Category::Variable, name)
    {
        found.extend(given.gives.iter().map(|key| ((*key).to_owned(), String::new())));
    }

    // A key that nothing can have stands for the one being typed.
    let probe = [typed, &["\u{1}".into()]].concat();
    let parent_on = |trail: &Vec<_>| rooted(trail, &page, probe.clone()).map(|path| path[..path.len() - 1].to_vec());
    let parents: IndexSet<Option<Vec<Key>>> = trails.iter().map(parent_on).collect();
    let top = (typed.is_empty() && !D::PROFILE.sigil.is_empty()).then(Vec::new);
    for path in parents.iter().flatten().chain(&top) {
        for sample in values_at(&file.cx.settings.data, path).into_iter().filter_map(|value| value.as_object()) {
            found.extend(sample.iter().map(|(key, value)| (key.clone(), spelling::shown(&excerpt(value)))));
        }
        let keys: Vec<&str> = path.iter().map(|key| &**key).collect();
        for (key, node) in recorded::keys_below(file.cx, file.path(), Root::Data, &keys) {
            found.push((key.to_owned(), spelling::shown(&excerpt(&node.to_value()))));
        }
    }
    for key in keys_in_use(file, span, &page, typed, &parents) {
        found.push((key.into(), "used elsewhere".to_owned()));
    }
    for parent in parents.iter().flatten().map(|parent| parent.join(".")) {
        let part = D::PROFILE.request.iter().find(|(_, variable)| *variable == parent);
        found.extend(part.into_iter().flat_map(|(part, _)| keys_sent(file, part)));
    }
    if typed.is_empty() {
        let given = D::PROFILE.catalogue.of(Category::Variable);
        found.extend(given.map(|builtin| (builtin.name.to_owned(), builtin.summary.to_string())));
    }
    found.retain(|(name, _)| !spelling::is_computed(name) && !name.starts_with('@'));
    found
}

/// The ways to an offset: in its file alone, and then through each chain of includes that leads there.
fn trails<D: Dialect>(file: File<D>, offset: usize) -> Vec<Vec<(File<D>, usize)>> {
    let mut trails = vec![vec![(file, offset)]];
    let mut next = 0;
    while next < trails.len() && trails.len() < MOST_TRAILS {
        let trail = trails[next].clone();
        next += 1;
        let (outermost, _) = trail[trail.len() - 1];
        let includers = outermost.includers().filter(|includer| trail.iter().all(|(known, _)| known != includer));
        for includer in includers.take(MOST_FILES) {
            // By path, since the file may be a mended copy.
            let calls = includer.included().filter(|(_, included)| included.path() == outermost.path());
            for (call, _) in calls.take(MOST_FILES) {
                trails.push([&trail[..], &[(includer, call.start())]].concat());
            }
        }
    }
    trails.truncate(MOST_TRAILS);
    trails
}

/// Whether every page has the value, with keys that no schema can list.
fn is_from_outside<D: Dialect>(file: File<D>, path: &[Key]) -> bool {
    let Some(first) = path.first() else { return false };
    D::PROFILE.catalogue.find(Category::Variable, first).is_some()
        || trust::<D>(file.cx.settings, &path.join(".")) == Trust::RawRequest
}

fn set_by_templates<'a, D: Dialect>(
    trails: &[Vec<(File<'a, D>, usize)>],
    span: Span,
    page: &[File<'a, D>],
) -> impl Iterator<Item = String> {
    let outermost = trails.iter().filter_map(|trail| trail.last());
    let mut bindings: Vec<&Binding> = outermost.flat_map(|(file, offset)| file.locals(*offset)).collect();
    bindings.extend(page.iter().flat_map(|file| &file.facts().bindings).filter(|binding| binding.scope.is_none()));
    bindings.into_iter().filter(move |binding| binding.name.span != span).map(|binding| binding.name.text.to_string())
}

/// The keys that the page reads below the same value, or that any page does below the request's. `parents` has what has
/// been typed as a path in the data, for each way to the cursor, and `None` if it is computed.
fn keys_in_use<'a, D: Dialect>(
    file: File<'a, D>,
    span: Span,
    page: &[File<'a, D>],
    typed: &[Key],
    parents: &IndexSet<Option<Vec<Key>>>,
) -> Vec<Key> {
    let mut readers: Vec<_> = page.iter().copied().take(MOST_FILES).collect();
    let outside = parents.iter().flatten().find(|parent| is_from_outside(file, parent));
    if let Some(last) = outside.and_then(|parent| parent.last()) {
        readers.extend(nearest_files(file, |text| text.contains(&**last)).into_iter().map(|(_, other)| other));
    }
    let mut keys = Vec::new();
    for other in readers {
        for read in other.facts().reads.iter().filter(|read| other != file || !read.span().touches(span.start())) {
            let written = Binding::path_of(&read.keys);
            let path = rooted(&[(other, read.span().start())], page, written.clone());
            for parent in parents {
                let rest = match (&path, parent) {
                    (Some(path), Some(parent)) => path.strip_prefix(&parent[..]),
                    (None, None) => written.strip_prefix(typed),
                    _ => None,
                };
                keys.extend(rest.and_then(<[Key]>::first).cloned());
            }
        }
    }
    keys
}

pub(super) fn folders<D: Dialect>(file: File<D>, typed: &str) -> Vec<PathBuf> {
    let places = D::candidates(file.cx.settings, file.path(), &format!("{typed}_"));
    places.iter().filter_map(|path| path.parent()).map(Path::to_owned).collect()
}

/// Those of the templates that this one runs come first. Unless names are global, they are the only ones.
pub(super) fn describe_names<D: Dialect>(file: File<D>, items: Vec<Completion>) -> Vec<Completion> {
    let mut rest: IndexMap<String, Completion> = items.into_iter().map(|item| (item.label.clone(), item)).collect();
    let mut homes = file.descendants();
    if D::PROFILE.has_global_names {
        homes.extend(file.project());
    } else {
        homes.retain(|home| *home != file);
    }
    let mut described = Vec::new();
    for home in homes {
        for name in home.facts().names.iter().filter(|name| name.definition.is_some() && !name.is_inner()) {
            if let Some(item) = rest.swap_remove(&*name.word.text) {
                described.push(item.detail(format!("{} in {}", name.space.noun(), file.cx.shown(home.path()))));
            }
        }
    }
    described
}
