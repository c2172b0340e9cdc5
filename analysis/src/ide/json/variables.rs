//! From a key of the data to the templates that read it, and back.

use std::collections::BTreeMap;
use std::path::Path;

use neutral_syntax::Span;

use super::{JsonProject, KeyOffer, Opening, describe_uses, located};
use crate::base::json::Entry;
use crate::base::markdown::code_span;
use crate::base::spelling::{self, HOLE};
use crate::base::{Place, paths};
use crate::ide::likelihood::folders_between;
use crate::model::answers::{CompletionKind, Usages};
use crate::model::data_reads::{DataRead, Query, paths_may_meet};
use crate::model::json_files::ProjectJson;
use crate::model::recorded::Root;
use crate::model::samples::Need;

/// A variable, or a key below one. It stands for the same key in all the items of a list.
#[derive(Clone, PartialEq, Eq)]
pub(crate) struct Variable {
    pub(super) root: Root,
    /// With holes. There is at least one.
    pub(super) keys: Vec<String>,
}

/// The variables that the key at a cursor stands for.
pub(crate) struct Subject {
    pub(crate) span: Span,
    /// There is at least one, and all end in the same key.
    pub(super) variables: Vec<Variable>,
}

fn with_items_as_holes(keys: &[impl AsRef<str>]) -> Vec<String> {
    let is_index = |key: &str| !key.is_empty() && key.bytes().all(|byte| byte.is_ascii_digit());
    keys.iter().map(|key| if is_index(key.as_ref()) { HOLE.to_string() } else { key.as_ref().to_owned() }).collect()
}

impl Variable {
    pub(super) fn new(root: Root, keys: &[impl AsRef<str>]) -> Variable {
        let (parents, last) = keys.split_at(keys.len() - 1);
        let mut keys = with_items_as_holes(parents);
        keys.push(last[0].as_ref().to_owned());
        Variable { root, keys }
    }

    pub(super) fn name(&self) -> &str {
        &self.keys[self.keys.len() - 1]
    }

    pub(super) fn parents(&self) -> &[String] {
        &self.keys[..self.keys.len() - 1]
    }

    /// Where a read writes this variable's last key out.
    pub(super) fn written_in<'r>(&self, read: &'r DataRead) -> Option<&'r Place> {
        let key = read.keys.get(self.keys.len() - 1)?;
        key.place.as_ref().filter(|_| *key.name == *self.name() && read.starts_with(self.root, &self.keys))
    }

    pub(super) fn entries<'j>(&self, holders: &'j [ProjectJson]) -> Vec<(&'j ProjectJson, &'j Entry)> {
        entries_at(holders, self.root, &self.keys)
    }
}

/// The entries that keys with holes lead to.
pub(super) fn entries_at<'j>(
    holders: &'j [ProjectJson],
    root: Root,
    keys: &[impl AsRef<str>],
) -> Vec<(&'j ProjectJson, &'j Entry)> {
    let mut found = Vec::new();
    for json in holders {
        let is_it = |entry: &&Entry| {
            json.variable(&entry.path).is_some_and(|(own_root, own)| own_root == root && paths_may_meet(own, keys))
        };
        found.extend(json.outline.entries.iter().filter(is_it).map(|entry| (json, entry)));
    }
    found
}

pub(crate) fn in_json(json: &ProjectJson, offset: usize) -> Option<Subject> {
    let entry = json.outline.key_at(offset)?;
    let (root, keys) = json.variable(&entry.path).filter(|(_, keys)| !keys.is_empty())?;
    Some(Subject { span: entry.key, variables: vec![Variable::new(root, keys)] })
}

/// In the JSON that a template holds itself.
pub(crate) fn in_inline_data(project: &JsonProject, path: &Path, offset: usize) -> Option<Subject> {
    let mut parts = project.languages.iter().flat_map(|language| language.inline_data(project.cx));
    in_json(&parts.find(|json| **json.path() == *path && json.outline.root.touches(offset))?, offset)
}

/// `None` unless the project's JSON has the key.
pub(crate) fn in_template(project: &JsonProject, path: &Path, offset: usize) -> Option<Subject> {
    let mut span = None;
    let mut variables = Vec::new();
    for read in project.reads(Query::At(path, offset)).iter().filter(|read| read.is_certain) {
        for (index, key) in read.keys.iter().enumerate() {
            let Some(place) = key.place.as_ref().filter(|place| place.span.touches(offset)) else { continue };
            if !spelling::is_computed(&key.name) && *span.get_or_insert(place.span) == place.span {
                variables.push(Variable::new(read.root, &read.names()[..=index]));
            }
        }
    }
    let span = span?;
    let holders = project.holders();
    variables.retain(|variable| variable.entries(&holders).iter().any(|(_, entry)| !entry.is_item()));
    (!variables.is_empty()).then_some(Subject { span, variables })
}

pub(crate) fn usages(project: &JsonProject, subject: &Subject) -> Usages {
    let holders = project.holders();
    let reads = project.reads(Query::Writing(subject.variables[0].name()));
    let mut keys = Vec::new();
    let mut uses = Vec::new();
    for variable in &subject.variables {
        keys.extend(variable.entries(&holders).iter().map(|(json, entry)| json.outline.source.place(entry.key)));
        uses.extend(reads.iter().filter_map(|read| variable.written_in(read)).cloned());
    }
    let mut usages = Usages::of(keys, uses);
    usages.places.sort();
    usages.places.dedup();
    usages
}

pub(crate) fn describe(project: &JsonProject, json: &ProjectJson, subject: &Subject) -> String {
    let variable = &subject.variables[0];
    let mut uses = Vec::new();
    let mut other_files = Vec::new();
    for found in usages(project, subject).places {
        if !found.is_definition {
            uses.push(found.place);
        } else if found.place.path != *json.path() {
            other_files.push(code_span(&project.cx.shown(&found.place.path)));
        }
    }
    other_files.dedup();
    let name = code_span(&json.spelling(variable.root, &variable.keys));
    let mut paragraphs = vec![format!("variable {name}"), describe_uses(project.cx, &uses)];
    match &other_files[..] {
        [] => {}
        [only] => paragraphs.push(format!("It is set in {only} too.")),
        [first, rest @ ..] => paragraphs.push(format!("It is set in {first} and {} more too.", rest.len())),
    }
    paragraphs.join("\n\n")
}

/// The keys that templates read from the object at this path: first those that no file gives, then the nearest.
pub(super) fn offers(project: &JsonProject, json: &ProjectJson, path: &[String]) -> Vec<KeyOffer> {
    let Some((root, parents)) = json.variable(path) else { return Vec::new() };
    let parents = with_items_as_holes(parents);
    let reads = project.reads(Query::All);
    let mut by_key: BTreeMap<&str, Vec<&DataRead>> = BTreeMap::new();
    for read in reads.iter().filter(|read| read.is_certain && read.starts_with(root, &parents)) {
        let next = read.keys.get(parents.len()).filter(|key| !spelling::is_computed(&key.name));
        if let Some(key) = next {
            by_key.entry(&key.name).or_default().push(read);
        }
    }
    let holders = project.holders();
    let given = entries_at(&holders, root, &[&parents[..], &[HOLE.to_string()]].concat());

    let mut ranked = Vec::new();
    for (key, reads) in by_key {
        let distance = |read: &DataRead| folders_between(json.path(), &read.place.path);
        let Some(nearest) = reads.iter().min_by_key(|read| (distance(read), &read.place)) else { continue };
        let giver = given.iter().find(|(other, entry)| entry.name() == key && other.path() != json.path());
        let detail = match giver {
            Some((other, _)) => format!("also in {}", paths::relative(other.path(), &project.cx.settings.root)),
            None => format!("read at {}", located(project.cx, &nearest.place)),
        };
        // Each page's data file gives its own local variables, while one schema is enough for all.
        let is_given = giver.is_some() && root == Root::Data;
        let offer = KeyOffer::new(key, CompletionKind::Variable, opening(&reads, parents.len()), detail);
        ranked.push(((is_given, distance(nearest)), offer));
    }
    ranked.sort_by_key(|(rank, _)| *rank);
    ranked.into_iter().map(|(_, offer)| offer).collect()
}

/// What the reads expect of their key at this depth.
fn opening(reads: &[&DataRead], depth: usize) -> Opening {
    let mut opening = Opening::Text;
    for read in reads {
        match read.keys.get(depth + 1) {
            Some(next) if next.place.is_some() || !spelling::is_computed(&next.name) => return Opening::Object,
            Some(_) => opening = Opening::List,
            None if read.need == Need::Items => opening = Opening::List,
            None => {}
        }
    }
    opening
}
