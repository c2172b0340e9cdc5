//! Blocks, components, layouts and functions: where they occur, and which of them are the same.

use std::path::Path;
use std::sync::Arc;

use neutral_syntax::Span;
use neutral_syntax::catalogue::Category;
use rustc_hash::FxHashSet;

use super::target::{self, Target, name_within};
use crate::base::Place;
use crate::base::spelling::HOLE;
use crate::model::{Definition, Dialect, File, LinkKind, Name, Namesakes, Namespace, Occurrence, Role, Subject};

/// Operators and constants in one language or another.
const KEYWORDS: [&str; 12] = ["and", "as", "false", "in", "is", "matches", "none", "not", "null", "or", "this", "true"];

pub(super) fn occurrences<D: Dialect>(file: File<D>) -> Vec<Occurrence> {
    let facts = file.facts();
    let mut found = Vec::new();
    for name in facts.names.iter().chain(&facts.functions) {
        found.extend(of_name(file, name));
    }
    for link in &facts.links {
        let space = if link.kind == LinkKind::Data { Namespace::DataFile } else { Namespace::Template };
        found.push(used(file, space, link.name.clone(), link.span));
    }
    for &(space, span) in facts.computed.iter().filter(|(space, _)| !space.is_file() && *space != Namespace::Variable) {
        found.push(used(file, space, HOLE.to_string(), span));
    }
    found.sort_by_key(|found| found.place.span);
    found
}

fn used<D: Dialect>(file: File<D>, space: Namespace, name: String, span: Span) -> Occurrence {
    Occurrence { space, role: Role::Uses, name, place: file.place(span), construct: span, is_in_json: false }
}

/// The name in a closing tag lies outside its occurrence's construct.
fn of_name<D: Dialect>(file: File<D>, name: &Name) -> Vec<Occurrence> {
    let role = if name.definition.is_some() { Role::Defines } else { Role::Uses };
    let occurrence = |span: Span| {
        let construct = name.definition.filter(|_| span == name.word.span).unwrap_or(name.word.span);
        let span = name_within(file.text(), name.spelling(), span);
        Occurrence { role, construct, ..used(file, name.space, name.spelling().to_owned(), span) }
    };
    name.spans().map(occurrence).collect()
}

pub(super) fn namesakes<D: Dialect>(file: File<D>, subject: &Subject, space: Namespace) -> Namesakes {
    let Some((_, Target::Name(name))) = target::at(file, subject.offset) else { return Namesakes::default() };
    let mut namesakes = match space {
        Namespace::Block => in_family(file, name),
        Namespace::Slot => of_same_component(file, name),
        _ => in_project(file, subject, name),
    };
    namesakes.occurrences.retain(|found| found.space == space);
    namesakes
}

/// A block is the same in the topmost template that has it and in all that extend that one.
fn in_family<D: Dialect>(file: File<D>, block: &Name) -> Namesakes {
    let has_block = |home: &File<D>| home.definitions(&block.word.text).next().is_some();
    let ancestors = file.with_ancestors();
    let topmost = ancestors.iter().rposition(has_block).unwrap_or_default();
    let mut family = ancestors[topmost].with_heirs();
    family.extend(&ancestors[topmost + 1..]);

    let last = ancestors[ancestors.len() - 1];
    let in_the_family: FxHashSet<&Path> = family.iter().map(|home| &**home.path()).collect();
    let mut strangers = file.definers(&block.word.text).filter(|(home, _)| !in_the_family.contains(&**home.path()));
    let gap = if last.has_unknown_parent() {
        Some(format!("the parent of `{}` is not known, and may have this block too", file.cx.shown(last.path())))
    } else {
        let adopted =
            strangers.find_map(|(home, _)| home.with_ancestors().pop().filter(|top| top.has_computed_parent()));
        adopted.map(|top| format!("`{}` has a computed parent, and may override this block", file.cx.shown(top.path())))
    };
    Namesakes { occurrences: family.into_iter().flat_map(occurrences).collect(), gap }
}

/// A component that a file defines is known by its name, and one that is a whole file by its path.
#[derive(PartialEq)]
enum Owner<'a> {
    Named(&'a str),
    File(Arc<Path>),
}

fn owner<'a, D: Dialect>(file: File<'a, D>, slot: &'a Name) -> Owner<'a> {
    let Some(component) = slot.owner.as_deref() else { return Owner::File(file.path().clone()) };
    let defines_it = |home: File<D>| home.definitions(component).next().is_some();
    let home = D::file_name(component).and_then(|name| file.template(&name));
    match home {
        Some(home) if !defines_it(file) && !defines_it(home) => Owner::File(home.path().clone()),
        _ => Owner::Named(component),
    }
}

fn of_same_component<D: Dialect>(file: File<D>, slot: &Name) -> Namesakes {
    let wanted = owner(file, slot);
    let mut namesakes = Namesakes::default();
    for home in file.project() {
        for other in home.facts().names.iter().filter(|other| other.space == Namespace::Slot) {
            if owner(home, other) == wanted {
                namesakes.occurrences.extend(of_name(home, other));
            } else if other.owner.as_deref() == Some("") && other.word.text == slot.word.text {
                let shown = file.cx.shown(home.path());
                namesakes.gap = Some(format!("`{shown}` passes a block of this name to a component that it computes"));
            }
        }
    }
    namesakes
}

/// A name that leads to a file may lead to another one from another folder.
fn in_project<D: Dialect>(file: File<D>, subject: &Subject, name: &Name) -> Namesakes {
    let link = target::link_at(file, subject.offset);
    let loaded = link.and_then(|link| Some((&link.name, file.resolve(&link.name)?)));
    let mut namesakes = Namesakes::default();
    for home in file.project() {
        let mut found = occurrences(home);
        let is_namesake = |other: &Occurrence| other.name == name.spelling();
        if let Some((link, path)) = &loaded
            && found.iter().any(is_namesake)
            && home.resolve(link).is_some_and(|other| other != *path)
        {
            found.retain(|other| !is_namesake(other));
        }
        namesakes.occurrences.append(&mut found);
        if name.space == Namespace::Function && home.facts().may_call_by_text(name.spelling()) {
            namesakes.gap = Some(format!("a string in `{}` may name this function too", file.cx.shown(home.path())));
        }
    }
    namesakes
}

/// The definitions in the templates that this one runs are the ones that apply, if it has any.
pub(super) fn rank<D: Dialect>(file: File<D>, subject: &Subject, definitions: &mut Vec<Place>) {
    if matches!(subject.definition, Definition::File(_)) {
        return;
    }
    let own = match target::at(file, subject.offset) {
        Some((_, Target::Name(name))) => Some(file.place(name.word.span)),
        _ => None,
    };
    if definitions.len() > 1 {
        definitions.retain(|place| Some(place) != own.as_ref());
    }
    let mut near = Vec::new();
    for home in file.all_descendants() {
        near.extend(definitions.iter().filter(|place| place.path == *home.path()).cloned());
    }
    if !near.is_empty() {
        *definitions = near;
    }
    let loaded = target::link_at(file, subject.offset).and_then(|link| file.resolve(&link.name));
    definitions.extend(loaded.map(|path| Place { path, span: Span::default() }));
}

pub(super) fn check<D: Dialect>(space: Namespace, name: &str) -> Result<(), String> {
    let is_identifier = matches!(space, Namespace::Variable | Namespace::Function);
    let punctuation = match space {
        _ if is_identifier => "_",
        Namespace::Slot => "-",
        Namespace::Layout => "_-./",
        _ => "_-.",
    };
    let is_allowed = |character: char| character.is_ascii_alphanumeric() || punctuation.contains(character);
    if !name.starts_with(|first: char| first.is_ascii_alphabetic()) || !name.chars().all(is_allowed) {
        return Err(format!(
            "a {}'s name starts with a letter, and has only letters, digits and `{punctuation}`",
            space.noun()
        ));
    }
    let is_keyword = is_identifier && KEYWORDS.contains(&&*name.to_ascii_lowercase());
    let is_given = space == Namespace::Variable && D::PROFILE.catalogue.find(Category::Variable, name).is_some();
    if is_keyword || is_given {
        return Err(format!("`{name}` has a meaning of its own"));
    }
    D::check_name(space, name)
}

/// A computed name counts if it stands in a file that has the name, or in the folder of its definition.
pub(super) fn is_plausible(computed: &Occurrence, usages: &[&Occurrence]) -> bool {
    let path = &computed.place.path;
    let is_near = |found: &&Occurrence| {
        found.place.path == *path || (found.role == Role::Defines && found.place.path.parent() == path.parent())
    };
    usages.iter().any(is_near)
}
