//! Definitions and references.

use neutral_syntax::Span;
use neutral_syntax::parts::Word;

use crate::base::spelling::HOLE;
use crate::base::{Place, json};
use crate::model::answers::Reference;
use crate::model::variables::{PLACEHOLDERS, SECTIONS, rooted};
use crate::model::{Binding, BuiltinUse, Dialect, File, Name};

pub(crate) enum Target<'a> {
    Builtin(&'a BuiltinUse),
    /// A variable's keys, up to the one at the cursor.
    Variable(&'a [Word]),
    Name(&'a Name),
    Link(&'a str),
}

pub(crate) fn link_at<'a, D: Dialect>(file: File<'a, D>, offset: usize) -> Option<&'a str> {
    file.facts().links.iter().find(|link| link.span.touches(offset)).map(|link| &*link.name)
}

pub(crate) fn target<'a, D: Dialect>(file: File<'a, D>, offset: usize) -> Option<(Span, Target<'a>)> {
    let facts = file.facts();
    let keys = facts.reads.iter().flat_map(|read| (0..read.keys.len()).map(|last| &read.keys[..=last]));
    let bound = facts.bindings.iter().map(|binding| std::slice::from_ref(&binding.name));
    let variables = bound.chain(keys).map(|keys| (keys[keys.len() - 1].span, Target::Variable(keys)));
    let names = facts.names.iter().map(|name| (name.word.span, Target::Name(name)));
    let links = facts.links.iter().map(|link| (link.span, Target::Link(&link.name)));
    let builtins = facts.builtins.iter().map(|used| (used.span, Target::Builtin(used)));
    variables.chain(names).chain(links).chain(builtins).find(|(span, _)| !span.is_empty() && span.touches(offset))
}

/// The binding with a scope that a name means here, if one does.
fn local<'a, D: Dialect>(file: File<'a, D>, name: &Word) -> Option<&'a Binding> {
    let own = file.facts().bindings.iter().find(|binding| binding.name.span == name.span);
    own.map_or_else(|| file.local(&name.text, name.span.start()), |own| own.scope.map(|_| own))
}

/// What can have set a variable, the most likely first.
pub(crate) fn bindings<'a, D: Dialect>(file: File<'a, D>, name: &Word) -> Vec<(File<'a, D>, &'a Binding)> {
    if let Some(binding) = local(file, name) {
        return vec![(file, binding)];
    }
    let mut found = Vec::new();
    for home in file.relatives() {
        found.extend(home.assignments(&name.text).map(|binding| (home, binding)));
        let around = home
            .included()
            .filter(|(_, included)| *included == file)
            .filter_map(|(span, _)| home.local(&name.text, span.start()));
        found.extend(around.map(|binding| (home, binding)));
    }
    // The last one before the cursor is the one that holds, if it has run.
    found.sort_by_key(|(home, binding)| {
        (*home != file, name.span.start().wrapping_sub(binding.name.span.start()) * usize::from(*home == file))
    });
    found
}

pub(crate) fn definers<'a, D: Dialect>(file: File<'a, D>, name: &'a Name) -> Vec<(File<'a, D>, &'a Name)> {
    let near = file
        .descendants()
        .into_iter()
        .flat_map(|home| home.definitions(&name.word.text).map(move |found| (home, found)));
    let mut found = Vec::from_iter(near.filter(|(_, found)| !std::ptr::eq(*found, name)));
    if found.is_empty() && D::PROFILE.has_global_names {
        found.extend(file.definers(&name.word.text));
    }
    found
}

pub(crate) fn definitions<D: Dialect>(file: File<D>, offset: usize) -> Vec<Place> {
    let mut places: Vec<Place> = match target(file, offset) {
        Some((_, Target::Name(name))) => {
            definers(file, name).into_iter().map(|(home, found)| home.place(found.word.span)).collect()
        }
        Some((_, Target::Variable(keys))) => {
            let set = bindings(file, &keys[0]).into_iter().map(|(home, binding)| home.place(binding.name.span));
            let (set, sampled) = (Vec::from_iter(set), in_schemas(file, keys));
            if (keys.len() > 1 || set.is_empty()) && !sampled.is_empty() { sampled } else { set }
        }
        _ => Vec::new(),
    };
    places.extend(
        link_at(file, offset).and_then(|name| file.resolve(name)).map(|path| Place { path, span: Span::default() }),
    );
    places
}

fn in_schemas<D: Dialect>(file: File<D>, keys: &[Word]) -> Vec<Place> {
    let Some(path) = rooted(&[(file, keys[0].span.start())], &file.relatives(), Binding::path_of(keys)) else {
        return Vec::new();
    };
    let fits = |(wanted, key): (&crate::model::Key, &String)| {
        wanted.starts_with(HOLE) || **wanted == **key || (&**wanted, &**key) == (PLACEHOLDERS, SECTIONS)
    };
    let is_it = |entry: &json::Entry| {
        entry.path.len() == path.len() + 1 && entry.path[0] == "data" && path.iter().zip(&entry.path[1..]).all(fits)
    };
    let schemas = file.cx.settings.schema_files.iter().rev();
    schemas
        .filter_map(|schema| Some(schema.place(json::entries(&schema.text, 0).into_iter().find(is_it)?.key)))
        .collect()
}

pub(crate) fn references<D: Dialect>(file: File<D>, offset: usize) -> Vec<Reference> {
    let mut found = Vec::new();
    let mut add = |home: File<D>, span, is_definition| found.push(Reference { place: home.place(span), is_definition });
    match target(file, offset).map(|(_, target)| target) {
        Some(Target::Name(name)) => {
            for home in if D::PROFILE.has_global_names { file.project().collect() } else { file.relatives() } {
                let same = home.facts().names.iter().filter(|other| other.word.text == name.word.text);
                same.for_each(|other| add(home, other.word.span, other.definition.is_some()));
            }
        }
        Some(Target::Variable(keys)) => {
            let scoped = local(file, &keys[0]);
            for home in if scoped.is_some() { vec![file] } else { file.relatives() } {
                let is_same =
                    |binding: Option<&Binding>| binding.map(std::ptr::from_ref) == scoped.map(std::ptr::from_ref);
                for read in &home.facts().reads {
                    let starts_so = read.keys.len() >= keys.len()
                        && keys.iter().zip(&read.keys).all(|(wanted, key)| wanted.text == key.text);
                    if starts_so && is_same(home.local(&keys[0].text, read.span().start())) {
                        add(home, read.keys[keys.len() - 1].span, false);
                    }
                }
                let setters = scoped.into_iter().chain(home.assignments(&keys[0].text).filter(|_| scoped.is_none()));
                setters.filter(|_| keys.len() == 1).for_each(|binding| add(home, binding.name.span, true));
            }
        }
        Some(Target::Link(name)) => {
            let path = file.resolve(name);
            for home in file.project().filter(|_| path.is_some()) {
                let ends_so = |link: &&crate::model::Link| link.name.rsplit('/').next() == name.rsplit('/').next();
                let same = home.facts().links.iter().filter(ends_so).filter(|link| home.resolve(&link.name) == path);
                same.for_each(|link| add(home, link.span, false));
            }
        }
        _ => {}
    }
    found.sort();
    found.dedup_by(|next, kept| next.place == kept.place);
    found
}
