//! How a template names a file that has moved, or is about to.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::target::{self, name_within};
use crate::base::paths;
use crate::model::{Definition, Dialect, File, Moves, Namespace, Occurrence, Respelling, Subject};

pub(super) fn respell<D: Dialect>(file: File<D>, link: &Occurrence, moves: Moves) -> Respelling {
    let Some(old_target) = file.resolve(&link.name) else { return Respelling::Unchanged };
    let target = moves.of(&old_target);
    let home = moves.of(file.path());
    // What else a template needs to find its files, such as a module's folder, may move with it.
    let folder_of = |path: &Path| path.parent().map(Path::to_owned).unwrap_or_default();
    let has_same_way =
        paths::relative(&target, &folder_of(&home)) == paths::relative(&old_target, &folder_of(file.path()));
    let leads_there = |name: &str| D::candidates(file.cx.settings, &home, name).contains(&target);
    if leads_there(&link.name) || (has_same_way && is_relative(&link.name)) {
        return Respelling::Unchanged;
    }
    let Some(name) = spellings(&link.name, &old_target, &home, &target).into_iter().find(|name| leads_there(name))
    else {
        return Respelling::Doubtful;
    };

    // A component or a layout is written by its name, and not by that of its file.
    let Some(named) = file.facts().names.iter().find(|named| named.word.span == link.place.span) else {
        return Respelling::Replaced(vec![link.place.span], name);
    };
    match D::name_of_file(&name).filter(|name| super::names::check::<D>(named.space, name).is_ok()) {
        Some(name) => {
            let spans = named.spans().map(|span| name_within(file.text(), named.spelling(), span));
            Respelling::Replaced(spans.collect(), name)
        }
        None => Respelling::Doubtful,
    }
}

fn is_relative(name: &str) -> bool {
    name.starts_with("./") || name.starts_with("../")
}

/// Ways to name `target` from `home`, those in the style of the old name first.
fn spellings(old_name: &str, old_target: &Path, home: &Path, target: &Path) -> Vec<String> {
    let way = paths::relative(target, home.parent().unwrap_or(home));
    let explicit = if way.starts_with("../") { way.clone() } else { format!("./{way}") };
    if is_relative(old_name) {
        return vec![explicit];
    }
    let slash = if old_name.starts_with('/') { "/" } else { "" };
    let old_start = start_of(old_name, old_target).filter(|start| target.starts_with(start));
    let mut starts: Vec<&Path> = target.ancestors().skip(1).collect();
    starts.reverse();
    let starts = old_start.as_deref().into_iter().chain(starts);
    let mut names: Vec<String> = starts.map(|start| format!("{slash}{}", paths::relative(target, start))).collect();
    names.push(explicit);
    names
}

/// The folder from which `name` leads down to `path`.
pub(super) fn start_of(name: &str, path: &Path) -> Option<PathBuf> {
    let steps = name.split('/').filter(|step| !step.is_empty()).count();
    path.ancestors().nth(steps).map(Path::to_owned)
}

pub(super) fn file_to_move<D: Dialect>(
    file: File<D>,
    subject: &Subject,
    new: &str,
) -> Result<Option<[Arc<Path>; 2]>, String> {
    let Definition::Named(Namespace::Component | Namespace::Layout, old) = &subject.definition else { return Ok(None) };
    let (Some(old_name), Some(new_name)) = (D::file_name(old), D::file_name(new)) else { return Ok(None) };
    if let Some(taken) = file.resolve(&new_name) {
        return Err(format!("`{new}` is the name of `{}` already", file.cx.shown(&taken)));
    }
    // From a definition, only the file that holds it can be the one that other templates load.
    let is_loaded = |path: &Arc<Path>| target::link_at(file, subject.offset).is_some() || path == file.path();
    let Some(from) = file.resolve(&old_name).filter(is_loaded) else { return Ok(None) };
    let to = start_of(&old_name, &from).map(|start| paths::normalize(&start.join(new_name)));
    Ok(to.map(|to| [from, to.into()]))
}
