//! Finds a loop's key that is used as if it were the value.

use rustc_hash::FxHashMap;

use crate::lints::rules::wrong_shape;
use crate::lints::{Checked, Lint};
use crate::model::known::{Kind, Known};
use crate::model::recorded::Root;
use crate::model::samples::Need;
use crate::model::variables::rooted;
use crate::model::{Dialect, File, LoopKey};

/// Only this many earlier loops with the same name are looked at, which no written template comes near.
const MOST_EARLIER: usize = 512;
const NAMES_OF_KEYS: [&str; 3] = ["key", "k", "index"];
const NAMES_OF_VALUES: [&str; 4] = ["value", "val", "v", "item"];

pub(super) fn check<D: Checked>(lint: &mut Lint<D>) {
    let file = lint.file;
    let facts = file.facts();
    let mut loops: FxHashMap<&str, Vec<&LoopKey>> = FxHashMap::default();
    for each in &facts.loop_keys {
        loops.entry(&each.key.text).or_default().push(each);
    }
    if loops.is_empty() {
        return;
    }
    // A name that is assigned too may hold anything.
    for read in facts.reads.iter().filter(|read| read.need == Need::Nothing) {
        let name = &read.keys[0];
        if innermost(&loops, &name.text, name.span.start()).is_some_and(|each| each.key.span != name.span) {
            loops.remove(&*name.text);
        }
    }
    for read in &facts.reads {
        let [name, member, ..] = &read.keys[..] else { continue };
        if member.text.parse::<usize>().is_ok() || D::ABILITIES.members_of_keys.contains(&&*member.text) {
            continue;
        }
        let at = name.span.start();
        let Some(each) = innermost(&loops, &name.text, at) else { continue };
        let is_set_again = file.local(&name.text, at).is_some_and(|own| own.name.span.start() > each.key.span.start())
            || file.assignments(&name.text).any(|own| each.body.covers(own.construct));
        if !is_set_again && (!D::ABILITIES.has_object_keys || has_plain_keys(file, each)) {
            let value = each.value.as_ref().map(|value| value.span);
            wrong_shape::report_swapped(lint, read.span(), &member.text, each.key.span, value);
        }
    }
}

/// The loops of one name are in the order of their starts.
fn innermost<'a>(loops: &FxHashMap<&str, Vec<&'a LoopKey>>, name: &str, offset: usize) -> Option<&'a LoopKey> {
    let loops = loops.get(name)?;
    let begun = &loops[..loops.partition_point(|each| each.body.start() <= offset)];
    begun.iter().rev().take(MOST_EARLIER).find(|each| offset < each.body.end()).copied()
}

/// Whether the loop's names or the data show that its keys are no objects.
fn has_plain_keys<D: Dialect>(file: File<D>, each: &LoopKey) -> bool {
    let has_telling_names = NAMES_OF_VALUES.contains(&&*each.key.text)
        && each.value.as_ref().is_some_and(|value| NAMES_OF_KEYS.contains(&&*value.text));
    if has_telling_names {
        return true;
    }
    let Some(path) = rooted(&[(file, each.key.span.start())], &[file], each.list.clone()) else { return false };
    let keys: Vec<&str> = path.iter().map(|key| &**key).collect();
    let known = Known::of(file.cx, file.path(), &[&file.cx.settings.data], Root::Data, &keys);
    known.depth == keys.len() && known.kind == Some(Kind::Object) && known.is_declared
}
