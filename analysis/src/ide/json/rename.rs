//! Renames a key of the data, in the JSON and in the templates of every language.

use std::collections::BTreeSet;

use neutral_syntax::Span;
use neutral_syntax::neutral::names::CONTEXT;

use super::variables::{Subject, Variable, entries_at};
use super::{JsonProject, application, located};
use crate::base::context::Context;
use crate::base::{Change, Place, config, json, spelling};
use crate::model::answers::{Doubt, Rename};
use crate::model::data_reads::{DataRead, Query, Sight, paths_may_meet};
use crate::model::json_files::{JsonKind, ProjectJson};
use crate::model::recorded::{self, Root};

/// What the labels start with that `neutral init` writes for the application's variables.
const STAND_IN: char = '‹';

struct Renaming<'a> {
    cx: &'a Context<'a>,
    files: &'a [ProjectJson],
    holders: &'a [ProjectJson],
    reads: &'a [DataRead],
    old: &'a str,
    new: &'a str,
    /// All that must get the new name together.
    variables: Vec<Variable>,
    /// Where templates write it.
    places: BTreeSet<Place>,
}

pub(crate) fn rename(project: &JsonProject, subject: &Subject, new: &str) -> Result<Rename, String> {
    let cx = project.cx;
    let old = subject.variables[0].name();
    if new == old {
        return Ok(Rename::default());
    }
    let holders = project.holders();
    if let Some(broken) = holders.iter().find(|json| !json.is_valid && json.outline.source.text.contains(old)) {
        return Err(format!("`{}` is not valid JSON, and may have the key too", cx.shown(broken.path())));
    }
    let reads = project.reads(Query::All);
    let variables = subject.variables.clone();
    let mut renaming = Renaming {
        cx,
        files: &(project.files)(),
        holders: &holders,
        reads: &reads,
        old,
        new,
        variables,
        places: BTreeSet::new(),
    };
    renaming.gather();

    let places = Vec::from_iter(renaming.places.iter().cloned());
    let is_first = renaming.variables.iter().any(|variable| variable.keys.len() == 1 && variable.root == Root::Data);
    for language in &project.languages {
        language.check_key(cx, &places, new, is_first)?;
    }
    let mut change = Change::default();
    let mut doubts = Vec::new();
    for variable in &renaming.variables {
        renaming.check(variable)?;
        for (json, entry) in variable.entries(&holders) {
            change = change.and(json.outline.source.place(entry.key), json::escaped(new));
        }
        for place in in_untrusted(cx, variable) {
            change = change.and(place, new);
        }
        doubts.extend(renaming.doubts_about_the_application(variable));
        doubts.extend(reads.iter().filter_map(|read| renaming.doubt_about_read(variable, read)));
    }
    for language in &project.languages {
        doubts.extend(language.doubts_about_key(cx, old, new, &places));
    }
    change = places.into_iter().fold(change, |change, place| change.and(place, new));
    change.edits.sort_by(|left, right| left.place.cmp(&right.place));
    change.edits.dedup();
    // What concerns the application stays first, since a message lists only so many.
    let mut seen = BTreeSet::new();
    doubts.retain(|doubt| seen.insert(doubt.place.clone()));
    Ok(Rename { change, doubts, ..Rename::default() })
}

impl Renaming<'_> {
    /// A template that reads two variables through one name, as a snippet in two loops does, ties them together.
    fn gather(&mut self) {
        let writes_it = |read: &&DataRead| read.keys.iter().any(|key| key.place.is_some() && *key.name == *self.old);
        let reads: Vec<&DataRead> = self.reads.iter().filter(writes_it).collect();
        let mut next = 0;
        while let Some(variable) = self.variables.get(next) {
            let certain = reads.iter().filter(|read| read.is_certain);
            self.places.extend(certain.filter_map(|read| variable.written_in(read)).cloned());
            next += 1;
            for read in &reads {
                for (index, key) in read.keys.iter().enumerate() {
                    if !key.place.as_ref().is_some_and(|place| self.places.contains(place)) {
                        continue;
                    }
                    let other = Variable::new(read.root, &read.names()[..=index]);
                    if !self.variables.contains(&other) && (read.is_certain || !other.entries(self.holders).is_empty())
                    {
                        self.variables.push(other);
                    }
                }
            }
        }
    }

    fn check(&self, variable: &Variable) -> Result<(), String> {
        let Renaming { cx, old, new, .. } = *self;
        let first = &variable.keys[0];
        if variable.root == Root::Data && first == CONTEXT {
            return Err(format!("`{old}` is part of the request, which the application and the visitor fill"));
        }
        if first.starts_with('@') {
            return Err(format!("`{old}` stands for what the application's database holds"));
        }
        if old.bytes().all(|byte| byte.is_ascii_digit()) {
            return Err(format!("`{old}` may be read as the number of an item"));
        }
        let renamed = Variable { root: variable.root, keys: [variable.parents(), &[new.to_owned()]].concat() };
        if let Some((json, entry)) = renamed.entries(self.holders).first() {
            let at = located(cx, &json.outline.source.place(entry.key));
            return Err(format!("there is already a key `{new}`, at {at}"));
        }
        if let Some(place) = self.reads.iter().filter(|read| read.is_certain).find_map(|read| renamed.written_in(read))
        {
            return Err(format!("`{new}` is already read at {}, which would then get this value", located(cx, place)));
        }
        if recorded::is_recorded(cx, renamed.root, &Vec::from_iter(renamed.keys.iter().map(String::as_str))) {
            return Err(format!("the application already gives `{new}`, as a recorded page shows"));
        }
        Ok(())
    }

    fn doubts_about_the_application(&self, variable: &Variable) -> Vec<Doubt> {
        let Renaming { cx, old, .. } = *self;
        let doubt = |place: Place, reason: String| Doubt { place, reason, replacement: None };
        let entries = variable.entries(self.holders);
        let Some(&(json, entry)) = entries.first() else {
            let read = self.reads.iter().find(|read| variable.written_in(read).is_some());
            let reason = |at| format!("`{old}` at {at} also reads a variable that only the application gives");
            return Vec::from_iter(read.map(|read| doubt(read.place.clone(), reason(located(cx, &read.place)))));
        };

        let mut doubts = Vec::new();
        let own = json.outline.source.place(entry.key);
        let at = located(cx, &own);
        let keys: Vec<&str> = variable.keys.iter().map(String::as_str).collect();
        let is_stand_in = json.outline.text(entry.value).contains(STAND_IN);
        if json.is(JsonKind::Samples) || is_stand_in {
            let reason = format!("`{old}` at {at} only stands for what the application gives, which must change too");
            doubts.push(doubt(own, reason));
        } else if recorded::is_recorded(cx, variable.root, &keys) {
            let reason = format!("the application may give `{old}` at {at} too, and recorded pages keep the old name");
            doubts.push(doubt(own, reason));
        }
        let parent = variable.parents().iter().rfind(|key| !spelling::is_computed(key));
        for place in application::mentions(cx, json.path(), old, parent.map(String::as_str), self.files) {
            let reason = format!("the application may give or read `{old}` at {}", located(cx, &place));
            doubts.push(doubt(place, reason));
        }
        doubts
    }

    fn doubt_about_read(&self, variable: &Variable, read: &DataRead) -> Option<Doubt> {
        let Renaming { cx, old, new, .. } = *self;
        let depth = variable.keys.len() - 1;
        let doubt = |what: String| {
            let written = cx.read(&read.place.path).map(|source| spelling::shown(&source.text[read.place.span]));
            let reason = format!("`{}` at {} {what}", written.unwrap_or_default(), located(cx, &read.place));
            Doubt { place: read.place.clone(), reason, replacement: None }
        };
        if let Some(place) = variable.written_in(read) {
            let doubt = doubt(format!("may read this `{old}`, or another"));
            return (!self.places.contains(place)).then(|| Doubt {
                place: place.clone(),
                replacement: Some(new.to_owned()),
                ..doubt
            });
        }
        let Some(key) = read.keys.get(depth) else {
            let is_above = read.is_certain && read.starts_with(variable.root, &variable.keys[..read.keys.len()]);
            let shows_it = read.sight == Sight::Everything || (read.sight == Sight::Keys && read.keys.len() == depth);
            return (is_above && shows_it)
                .then(|| doubt(format!("is used with all its keys, so the name `{old}` may show")));
        };
        if key.place.is_none()
            || !spelling::is_computed(&key.name)
            || !read.starts_with(variable.root, variable.parents())
        {
            return None;
        }
        // What follows the computed key must be there for it to matter.
        let whole = [&Vec::from_iter(variable.keys.iter().map(String::as_str)), &read.names()[depth + 1..]].concat();
        let name = [old, new].into_iter().find(|name| spelling::can_be(&key.name, name))?;
        let matters = !entries_at(self.holders, variable.root, &whole).is_empty();
        matters.then(|| doubt(format!("is computed, and may refer to `{name}`")))
    }
}

/// Where `untrusted` in `neutral.toml` names the variable. With the old name there, it would count as harmless.
fn in_untrusted(cx: &Context, variable: &Variable) -> Vec<Place> {
    let mut places = Vec::new();
    let Some(settings) = cx.read(&cx.settings.root.join(config::FILE_NAME)) else { return places };
    for listed in cx.settings.config.untrusted.iter().filter(|_| variable.root == Root::Data) {
        let keys: Vec<&str> = listed.split("->").flat_map(|part| part.split('.')).take(variable.keys.len()).collect();
        let with_holes: Vec<String> = keys.iter().map(|key| key.replace('*', &spelling::HOLE.to_string())).collect();
        let Some(last) = keys.last().filter(|last| **last == variable.name()) else { continue };
        if !paths_may_meet(&with_holes, &variable.keys) {
            continue;
        }
        let list = settings.text.find("untrusted").unwrap_or_default();
        let quoted = ['"', '\''].map(|quote| settings.text[list..].find(&format!("{quote}{listed}{quote}")));
        if let Some(start) = quoted.into_iter().flatten().min() {
            places.push(settings.place(Span::at(list + start + 1 + Span::of(last, listed).start(), last.len())));
        }
    }
    places
}
