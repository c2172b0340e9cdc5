//! Renaming: the usages of a definition, the places that are in doubt, and a check of the new name.

use super::navigation::{self, is_wholly_computed};
use crate::base::{Change, Place, json, spelling};
use crate::model::answers::{Doubt, Rename};
use crate::model::{Definition, File, Frontend, Namespace, Occurrence, Role, Subject};

/// The name at the cursor, if it is of a kind that can be renamed.
pub(super) fn subject_at<L: Frontend>(file: File<L>, offset: usize) -> Option<Subject> {
    let subject = L::subject_at(file, offset)?;
    let can_be_renamed = match &subject.definition {
        Definition::Named(_, name) => !spelling::is_computed(name),
        Definition::Variable => L::is_local(file, &subject),
        Definition::File(_) => false,
    };
    can_be_renamed.then_some(subject)
}

pub(super) fn rename<L: Frontend>(file: File<L>, offset: usize, new: &str) -> Result<Rename, String> {
    let subject = subject_at(file, offset)
        .ok_or("only a name that is written out, or a variable that a template sets or a schema has, can be renamed")?;
    let (space, old) = match &subject.definition {
        Definition::Named(space, name) => (*space, name.as_str()),
        _ => (Namespace::Variable, &file.text()[subject.span]),
    };
    L::check_name(space, new)?;
    if new == old {
        return Ok(Rename::default());
    }
    let mut rename = match space {
        Namespace::Variable => rename_variable(file, &subject, new)?,
        _ => rename_name(file, &subject, space, old, new)?,
    };
    L::extend_rename(file, &subject, new, &mut rename)?;
    rename.doubts.sort_by(|left, right| left.place.cmp(&right.place));
    rename.doubts.dedup_by(|next, kept| next.place == kept.place);
    Ok(rename)
}

fn rename_variable<L: Frontend>(file: File<L>, subject: &Subject, new: &str) -> Result<Rename, String> {
    let usages = navigation::usages(file, subject);
    if let Some(gap) = usages.gap {
        return Err(gap);
    }
    let doubts = usages.doubtful.iter().map(|place| doubt(file, place, &file.text()[subject.span])).collect();
    let places: Vec<Place> = usages.places.into_iter().map(|found| found.place).collect();
    L::check_rename(file, subject, &places, new)?;
    let change = places.into_iter().fold(Change::default(), |change, place| change.and(place, new));
    Ok(Rename { change, doubts, excluded: Vec::new() })
}

fn rename_name<L: Frontend>(
    file: File<L>,
    subject: &Subject,
    space: Namespace,
    old: &str,
    new: &str,
) -> Result<Rename, String> {
    let noun = space.noun();
    let mut namesakes = L::namesakes(file, subject, space);
    if let Some(gap) = namesakes.gap {
        return Err(gap);
    }
    namesakes.occurrences.sort_by(|left, right| left.place.cmp(&right.place));
    let all = &namesakes.occurrences;
    if let Some(clash) = all.iter().find(|found| found.name == new) {
        return Err(format!("the {noun} `{new}` already exists, at {}", located(file, &clash.place)));
    }

    let usages: Vec<&Occurrence> = all.iter().filter(|found| found.name == old).collect();
    let places: Vec<Place> = usages.iter().map(|found| found.place.clone()).collect();
    L::check_rename(file, subject, &places, new)?;
    let doubts = doubtful_names(file, all, &usages, [old, new]);
    let moved = L::file_to_move(file, subject, new)?;
    // A text with no translation is shown as it is.
    let is_defined = space == Namespace::Translation || usages.iter().any(|found| found.role == Role::Defines);
    if !is_defined && moved.is_none() {
        return Err(format!(
            "no file of the project defines the {noun} `{old}`, so its definition would keep the old name"
        ));
    }

    let mut change = Change { moved: moved.into_iter().collect(), ..Change::default() };
    for found in usages {
        let text = if found.is_in_json { json::escaped(new) } else { new.to_owned() };
        change = change.and(found.place.clone(), text);
    }
    Ok(Rename { change, doubts, excluded: Vec::new() })
}

/// A name that is computed as a whole could be anything, and one such name must not cast doubt on every rename in a
/// large project. So the language judges.
fn doubtful_names<L: Frontend>(
    file: File<L>,
    all: &[Occurrence],
    usages: &[&Occurrence],
    [old, new]: [&str; 2],
) -> Vec<Doubt> {
    let mut doubts = Vec::new();
    for computed in all.iter().filter(|found| spelling::is_computed(&found.name)) {
        let may_be =
            |name: &str| spelling::can_be(&computed.name, name) && L::is_plausible(file, computed, usages, name);
        if may_be(old) {
            doubts.push(doubt(file, &computed.place, old));
        } else if !is_wholly_computed(&computed.name) && may_be(new) {
            doubts.push(doubt(file, &computed.place, new));
        }
    }
    doubts
}

/// For a computed name that may come out as `name`.
pub(crate) fn doubt<L: Frontend>(file: File<L>, place: &Place, name: &str) -> Doubt {
    let written = file.cx.read(&place.path).map(|source| spelling::shown(&source.text[place.span])).unwrap_or_default();
    let (at, name) = (located(file, place), spelling::shown(name));
    let reason = format!("the computed name `{written}` at {at} may refer to `{name}`");
    Doubt { place: place.clone(), reason, replacement: None }
}

/// As `file:line`.
pub(crate) fn located<L: Frontend>(file: File<L>, place: &Place) -> String {
    let line = file.cx.read(&place.path).map_or(1, |source| source.position(place.span.start()).line);
    format!("{}:{line}", file.cx.shown(&place.path))
}
