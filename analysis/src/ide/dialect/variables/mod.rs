//! Where a variable is set and read.

mod group;
mod rename;

use neutral_syntax::catalogue::Category;
use neutral_syntax::parts::Word;
use rustc_hash::FxHashSet;

use super::target::{self, Target, name_within};
use crate::base::spelling::HOLE;
use crate::base::{Place, json};
use crate::ide::{application, recorded};
use crate::model::answers::Usages;
use crate::model::recorded::Root;
use crate::model::variables::{PLACEHOLDERS, SECTIONS, rooted};
use crate::model::{Binding, Dialect, File, Key, Namespace, Scoping, Subject};
use group::{Extent, Region, Sharing};
pub(super) use rename::{check_rename, doubts};

fn keys_at<'a, D: Dialect>(file: File<'a, D>, subject: &Subject) -> &'a [Word] {
    match target::at(file, subject.offset) {
        Some((_, Target::Variable(keys))) => keys,
        _ => &[],
    }
}

/// All the regions in which this name is the same variable.
fn group_of<'a, D: Dialect>(file: File<'a, D>, name: &Word) -> Vec<Region<'a, D>> {
    let facts = file.facts();
    let mention = facts.mentions.iter().find(|mention| mention.word.span == name.span);
    let start = match facts.bindings.iter().find(|binding| binding.name == *name) {
        Some(binding) => Region::of(file, binding),
        None => Region::at(file, &name.text, mention.map_or(name.span.start(), |mention| mention.at)),
    };
    Sharing::of(file, &name.text).group(start)
}

/// What can have set a variable, the most likely first.
pub(super) fn bindings<'a, D: Dialect>(file: File<'a, D>, name: &Word) -> Vec<(File<'a, D>, &'a Binding)> {
    let local = match file.facts().bindings.iter().find(|binding| binding.name == *name) {
        Some(own) => own.scope.map(|_| own),
        None => file.local(&name.text, name.span.start()),
    };
    if let Some(binding) = local {
        return vec![(file, binding)];
    }
    // Another page that shares a part with this one has no say here.
    let relatives: FxHashSet<_> = file.all_relatives().into_iter().map(File::path).collect();
    let mut found = Vec::new();
    for region in group_of(file, name).into_iter().filter(|region| relatives.contains(region.file.path())) {
        found.extend(region.bindings(&name.text).map(|binding| (region.file, binding)));
    }
    // The last one before the cursor is the one that holds, if it has run.
    found.sort_by_key(|(home, binding)| {
        let distance = name.span.start().wrapping_sub(binding.name.span.start());
        if *home == file { (false, distance) } else { (true, 0) }
    });
    found
}

pub(super) fn definitions<D: Dialect>(file: File<D>, subject: &Subject) -> Vec<Place> {
    let keys = keys_at(file, subject);
    let Some(root) = keys.first() else { return Vec::new() };
    let set: Vec<Place> =
        bindings(file, root).into_iter().map(|(home, binding)| home.place(binding.name.span)).collect();
    if keys.len() == 1 && !set.is_empty() {
        return set;
    }
    let sampled = in_schemas(file, keys);
    if !sampled.is_empty() {
        return sampled;
    }
    let written: Vec<&str> = keys.iter().map(|key| &*key.text).collect();
    if set.is_empty() { application::assignments(file.cx, file.path(), &written) } else { set }
}

fn in_schemas<D: Dialect>(file: File<D>, keys: &[Word]) -> Vec<Place> {
    let Some(path) = rooted(&[(file, keys[0].span.start())], &file.all_relatives(), Binding::path_of(keys)) else {
        return Vec::new();
    };
    let fits = |(wanted, key): (&Key, &String)| {
        wanted.starts_with(HOLE) || **wanted == **key || (&**wanted == PLACEHOLDERS && key == SECTIONS)
    };
    let is_it = |entry: &json::Entry| {
        entry.path.len() == path.len() + 1 && entry.path[0] == "data" && path.iter().zip(&entry.path[1..]).all(fits)
    };
    let mut places = Vec::new();
    for schema in file.cx.settings.schema_files.iter().rev() {
        places.extend(json::entries(&schema.text, 0).into_iter().find(is_it).map(|entry| schema.place(entry.key)));
    }
    if places.is_empty() {
        let keys: Vec<&str> = path.iter().map(|key| &**key).collect();
        places = recorded::key_places(file.cx, file.path(), Root::Data, &keys);
    }
    places
}

pub(super) fn usages<D: Dialect>(file: File<D>, subject: &Subject) -> Usages {
    let keys = keys_at(file, subject);
    let Some(root) = keys.first() else { return Usages::default() };
    let mut setters = Vec::new();
    let mut readers = Vec::new();
    let mut doubtful = Vec::new();
    for region in group_of(file, root) {
        let facts = region.file.facts();
        let place = |word: &Word| region.file.place(name_within(region.file.text(), &word.text, word.span));
        for read in &facts.reads {
            let starts_so = keys.len() <= read.keys.len() && keys.iter().zip(&read.keys).all(|(a, b)| a.text == b.text);
            if starts_so && region.holds(&root.text, read.span().start()) {
                readers.push(place(&read.keys[keys.len() - 1]));
            }
        }
        if keys.len() > 1 {
            continue;
        }
        setters.extend(region.bindings(&root.text).map(|binding| place(&binding.name)));
        for mention in facts.mentions.iter().filter(|mention| mention.word.text == root.text) {
            if region.holds(&root.text, mention.at) {
                readers.push(place(&mention.word));
            }
        }
        if !matches!(region.extent, Extent::Bound(_)) {
            let computed = facts.computed.iter().filter(|(space, _)| *space == Namespace::Variable);
            doubtful.extend(computed.map(|&(_, span)| region.file.place(span)));
        }
    }
    Usages { doubtful, gap: shared_with_callers(file, keys), ..Usages::of(setters, readers) }
}

/// Which frame a layout takes a variable from is only known while it runs.
fn shared_with_callers<D: Dialect>(file: File<D>, keys: &[Word]) -> Option<String> {
    let name = &keys[0].text;
    if D::PROFILE.scoping != Scoping::Frames {
        return None;
    }
    let sharing = file.all_relatives().into_iter().find(|home| home.facts().shared.contains(name))?;
    Some(format!(
        "`{}` shares `${name}` between layouts, so other layouts may use it too",
        file.cx.shown(sharing.path())
    ))
}

pub(super) fn is_local<D: Dialect>(file: File<D>, subject: &Subject) -> bool {
    let [name] = keys_at(file, subject) else { return false };
    if D::PROFILE.catalogue.find(Category::Variable, &name.text).is_some() {
        return false;
    }
    let group = group_of(file, name);
    let mut bindings = group.iter().flat_map(|region| region.bindings(&name.text)).peekable();
    // A section gives its fields without any of them being written.
    bindings.peek().is_some() && bindings.all(|binding| !binding.name.span.is_empty())
}
