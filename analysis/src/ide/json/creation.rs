//! Adds a variable that a template reads to the JSON, with a value that prints nothing.

use std::cmp::Reverse;
use std::path::Path;

use neutral_syntax::neutral::names::CONTEXT;

use super::variables::entries_at;
use super::{JsonProject, JsonSupport, located};
use crate::base::json::{Addition, Entry};
use crate::base::{Change, spelling};
use crate::ide::likelihood::folders_between;
use crate::model::answers::{Assist, AssistKind};
use crate::model::data_reads::{DataRead, Query, Sight};
use crate::model::json_files::{JsonKind, ProjectJson};
use crate::model::recorded::{self, Root};
use crate::model::samples::Need;

/// Where a variable can go.
struct Room<'a> {
    json: &'a ProjectJson,
    /// How many of its keys are there already.
    depth: usize,
    /// The paths that those lead to. There are several in a list.
    parents: Vec<Vec<String>>,
}

pub(crate) fn assist(project: &JsonProject, path: &Path, offset: usize) -> Option<Assist> {
    let cx = project.cx;
    let at_cursor = |language: &'_ &dyn JsonSupport| {
        let reads = language.data_reads(cx, Query::At(path, offset)).into_iter();
        let innermost = reads.min_by_key(|read| (read.place.span.len(), !read.is_certain, Reverse(read.keys.len())))?;
        Some((innermost, language.blank_value()))
    };
    let (read, blank) = project.languages.iter().find_map(at_cursor)?;
    let mut keys = read.names();
    if !read.is_certain || (read.root == Root::Data && keys[0] == CONTEXT) {
        return None;
    }
    let holders = project.holders();
    let is_given = |keys: &[&str]| !entries_at(&holders, read.root, keys).is_empty();
    let known = (1..=keys.len()).take_while(|&length| is_given(&keys[..length])).count();
    // An item in a new list would be printed, so the list stays empty.
    let list_end = keys[known..].iter().position(|key| spelling::is_computed(key));
    keys.truncate(list_end.map_or(keys.len(), |position| known + position));
    if keys.len() == known || recorded::is_recorded(cx, read.root, &keys) {
        return None;
    }
    // With no schema configured, it is the application that gives most.
    if !cx.settings.has_schema && read.root == Root::Data && cx.application_words().has(keys[known]) {
        return None;
    }

    let room = best_room(project, &holders, &read, &keys[..known])?;
    let name = spelling::shown(&room.json.spelling(read.root, &keys));
    let title = format!("Add `{name}` to `{}`", cx.shown(room.json.path()));
    let reads = project.reads(Query::All);
    let is_own = |other: &&DataRead| other.keys.len() == keys.len() && other.starts_with(read.root, &keys);
    let own_reads: Vec<&DataRead> = reads.iter().filter(is_own).collect();
    let is_list = !own_reads.is_empty() && own_reads.iter().all(|other| other.sight == Sight::Keys);
    // Only Neutral is sure to loop over null as it does over nothing.
    let needs_a_list = |other: &DataRead| other.need == Need::Items && !is_list && room.json.is(JsonKind::Samples);
    let telling = own_reads.iter().find(|other| other.notices_blank || needs_a_list(other));

    let value = if is_list { "[]" } else { blank };
    let addition = |parent: &Vec<String>| {
        let rest = keys[room.depth..].iter().map(|&key| key.to_owned());
        Addition { path: parent.iter().cloned().chain(rest).collect(), value: value.to_owned() }
    };
    let edits = room.json.outline.add(&Vec::from_iter(room.parents.iter().map(addition)));

    let is_empty = |&(json, entry): &(&ProjectJson, &Entry)| json.outline.inside(entry.value).is_empty();
    let fills_an_object = entries_at(&holders, read.root, &keys[..known]).iter().any(is_empty);
    let would_notice = |other: &&DataRead| {
        let length = other.keys.len();
        let is_above = length < keys.len() && other.starts_with(read.root, &keys[..length]);
        let sees_the_parent = length == known && (other.sight == Sight::Keys || fills_an_object);
        is_above && (length > known || sees_the_parent || other.sight == Sight::Everything)
    };
    let change = if let Some(other) = reads.iter().filter(|other| other.is_certain).find(would_notice) {
        let above = spelling::shown(&room.json.spelling(read.root, &other.names()));
        Err(format!("that would change `{above}`, which {} tests or uses whole", located(cx, &other.place)))
    } else if let Some(other) = telling {
        Err(format!("{} can tell an empty value from none", located(cx, &other.place)))
    } else if edits.is_empty() {
        Err(format!("`{}` is no object there", spelling::shown(&room.json.spelling(read.root, &keys[..known]))))
    } else {
        Ok(Change { edits, ..Change::default() })
    };
    Some(Assist { title, kind: AssistKind::Create, change })
}

/// In a file that has the known keys: one that the template loads or all pages get, and then the nearest.
fn best_room<'a>(
    project: &JsonProject,
    holders: &'a [ProjectJson],
    read: &DataRead,
    known: &[&str],
) -> Option<Room<'a>> {
    let template = &read.place.path;
    let mut best: Option<(_, Room)> = None;
    for json in holders.iter().filter(|json| json.is_valid) {
        let Some((_, store)) = json.stores().find(|(root, _)| *root == read.root) else { continue };
        let parents: Vec<Vec<String>> = match known {
            [] => vec![store.iter().map(|&key| key.to_owned()).collect()],
            _ => {
                let entries = entries_at(std::slice::from_ref(json), read.root, known);
                entries.iter().map(|(_, entry)| entry.path.clone()).collect()
            }
        };
        let is_own = json.path() == template || json.loaders.iter().any(|name| name.path == *template);
        let is_for_all = project.cx.settings.schema_files.iter().any(|schema| schema.path == *json.path());
        let rank = (!is_own, !is_for_all, folders_between(template, json.path()));
        if !parents.is_empty() && best.as_ref().is_none_or(|(other, _)| rank < *other) {
            best = Some((rank, Room { json, depth: known.len(), parents }));
        }
    }
    best.map(|(_, room)| room)
}
