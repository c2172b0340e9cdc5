//! What the schema and the loops around a position say about a variable.

use neutral_syntax::neutral::{Bif, BifKind, Block, names};
use serde_json::Value;

use super::File;
use super::json_files::Collection;
use super::mentions::{self, Mention};
use crate::base::context::{Context, Settings};
use crate::base::json;
use crate::base::spelling::{self, HOLE, HOLE_TEXT};
use crate::flow::Trust;
use crate::model::Role;
use crate::model::recorded::{self, Root};

/// Whether a variable holds request data. Its name starts at the root and may have holes.
pub(super) fn trust(settings: &Settings, name: &str) -> Trust {
    let keys = names::keys(name);
    let is_context = |first: &str| !first.starts_with(HOLE) && spelling::can_be(first, names::CONTEXT);
    let is_under = |untrusted: &String| {
        let mut keys = keys.clone();
        !name.starts_with(HOLE)
            && names::keys(untrusted)
                .all(|wanted| keys.next().is_some_and(|key| wanted == "*" || spelling::can_be(key, wanted)))
    };
    let is_listed = || settings.config.untrusted.iter().any(is_under);
    if keys.clone().next().is_none_or(is_context) {
        let is_set_by_server = matches!(keys.clone().nth(1), Some("SESSION" | "ENV"));
        if is_set_by_server && !is_listed() { Trust::Application } else { Trust::Request }
    } else if is_listed() {
        Trust::RawRequest
    } else {
        Trust::Application
    }
}

/// The loops whose variables are in force at `offset` inside `bif`, innermost first.
fn loops_at(bif: Bif<'_>, offset: usize) -> impl Iterator<Item = Bif<'_>> {
    std::iter::successors(Some(bif), |inner| inner.parent()).filter(move |outer| {
        matches!(outer.kind(), Some(BifKind::Each | BifKind::For))
            && outer.arrow().is_some_and(|arrow| arrow.end() <= offset)
    })
}

/// The variables of those loops.
pub(super) fn bindings_at(bif: Bif<'_>, offset: usize) -> impl Iterator<Item = Mention<'_>> {
    loops_at(bif, offset).flat_map(|outer| mentions::of(outer).filter(|mention| mention.role == Role::Defines))
}

/// Rewrites a name that starts with the value variable of an enclosing `each` so that it starts at the root, with a
/// hole for each loop's key. `None` if it starts with a loop's key or counter, which is no part of the data.
pub(super) fn rooted_name(bif: Bif, offset: usize, name: &str) -> Option<String> {
    let mut keys = names::keys(name);
    let first = keys.next().unwrap_or_default();
    let is_first = |part: Option<Block>| part.is_some_and(|part| part.source() == first);
    for outer in loops_at(bif, offset) {
        if outer.kind() == Some(BifKind::For) {
            if is_first(mentions::first(outer).map(|counter| counter.name)) {
                return None;
            }
            continue;
        }
        let [array, key, value] = mentions::each_parts(outer);
        if is_first(key) {
            return None;
        } else if is_first(value) {
            let array = array?;
            let spelt = array.literal().unwrap_or_else(|| mentions::spelling(array).into());
            let mut rooted = rooted_name(outer, array.span().start(), &spelt)?;
            rooted.reserve(name.len() + "->".len() + HOLE_TEXT.len());
            for key in [HOLE_TEXT].into_iter().chain(keys) {
                rooted.extend(["->", key]);
            }
            return Some(rooted);
        }
    }
    Some(name.to_owned())
}

pub(super) fn children(value: &Value) -> impl Iterator<Item = (String, &Value)> {
    let entries = value.as_object().into_iter().flatten().map(|(key, child)| (key.clone(), child));
    entries.chain(value.as_array().into_iter().flatten().enumerate().map(|(index, child)| (index.to_string(), child)))
}

/// The values that a key, which may have holes, leads to from any of `values`.
pub(super) fn step<'v>(values: &[&'v Value], key: &str) -> Vec<&'v Value> {
    const MOST_SAMPLES: usize = 200;
    let exact = |value: &&'v Value| json::field(value, key).or_else(|| value.get(key.parse::<usize>().ok()?));
    if !spelling::is_computed(key) {
        return values.iter().filter_map(exact).collect();
    }
    if key == HOLE_TEXT {
        let entries = values.iter().filter_map(|value| value.as_object()).flat_map(|entries| entries.values());
        return values
            .iter()
            .filter_map(|value| value.as_array())
            .flatten()
            .chain(entries)
            .take(MOST_SAMPLES)
            .collect();
    }
    let all = values.iter().flat_map(|value| children(value));
    all.filter(|(name, _)| spelling::can_be(key, name)).map(|(_, child)| child).take(MOST_SAMPLES).collect()
}

impl<'a> File<'a> {
    /// Where a rooted name starts, and the rest of it.
    pub(super) fn roots<'v, 'n>(self, local: &'v Collection, name: &'n str) -> (Vec<&'v Value>, &'n str)
    where
        'a: 'v,
    {
        let schema = &self.cx.settings.schema;
        match name.strip_prefix(names::LOCAL_PREFIX) {
            Some(rest) => (
                local
                    .parts
                    .iter()
                    .map(|part| part.get("data"))
                    .chain([json::at(schema, &["inherit", "data"])])
                    .collect(),
                rest,
            ),
            None => (vec![json::at(schema, &["data"])], name),
        }
    }

    /// The values that the schemas and data files have for a rooted name.
    pub(super) fn samples<'v>(self, local: &'v Collection, name: &str) -> Vec<&'v Value>
    where
        'a: 'v,
    {
        let (roots, path) = self.roots(local, name);
        names::keys(path).filter(|key| !key.is_empty()).fold(roots, |values, key| step(&values, key))
    }
}

/// Where a rooted name starts in a recorded page, and its keys.
pub(super) fn in_recordings(name: &str) -> (Root, Vec<&str>) {
    let (root, path) = name.strip_prefix(names::LOCAL_PREFIX).map_or((Root::Data, name), |rest| (Root::Local, rest));
    (root, names::keys(path).filter(|key| !key.is_empty()).collect())
}

/// Whether a configured schema or a recorded page has this name in a table of `inherit`.
pub(super) fn is_inherited(cx: &Context, table: &'static str, name: &str) -> bool {
    let keys: Vec<&str> = names::keys(name).collect();
    let in_schemas =
        keys.iter().fold(vec![json::at(&cx.settings.schema, &["inherit", table])], |found, key| step(&found, key));
    !in_schemas.is_empty() || recorded::is_recorded(cx, Root::Inherited(table), &keys)
}

/// A value in a few words.
pub(super) fn describe(value: &Value) -> String {
    let counted = |count: usize, what: &str| format!("{count} {what}{}", if count == 1 { "" } else { "s" });
    match value {
        Value::Array(items) => format!("array of {}", counted(items.len(), "item")),
        Value::Object(entries) => format!("object with {}", counted(entries.len(), "key")),
        scalar => spelling::shown(&scalar.to_string()),
    }
}

/// [`trust`] of a name as it is written at `offset` inside `bif`, seen through the loops around it.
pub(super) fn trust_at(file: File, bif: Bif, offset: usize, name: &str) -> Trust {
    let keys_of = || {
        let owner = bindings_at(bif, offset).find(|binding| binding.name.source() == name)?.bif;
        let array = mentions::each_parts(owner)[0].filter(|_| owner.kind() == Some(BifKind::Each))?;
        rooted_name(owner, array.span().start(), &mentions::spelling(array))
    };
    rooted_name(bif, offset, name)
        .or_else(keys_of)
        .map_or(Trust::Application, |rooted| trust(file.cx.settings, &rooted))
}
