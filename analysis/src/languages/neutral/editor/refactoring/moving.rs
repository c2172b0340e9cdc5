//! Moving a snippet's definition to another file.

use neutral_syntax::neutral::{Bif, Item, Modifier};

use super::{Site, check_syntax, fixed_name, folder, homes, include_of, is_definition, loading, mentions_of};
use super::{only_definition, output};
use crate::base::Change;
use crate::base::paths;
use crate::base::spelling::HOLE;
use crate::ide::refactoring::Outcome;
use crate::languages::neutral::File;
use crate::model::answers::{Assist, AssistKind};
use crate::model::{Namespace, Role};

/// A snippet that is played in more places than this is not followed to each of them.
const MOST_PLAYS: usize = 100;

pub(super) fn assists(file: File, definition: Bif, name: &str) -> Vec<Assist> {
    let assist = |place: String, change| Assist {
        title: format!("Move the snippet `{name}` to {place}"),
        kind: AssistKind::Move,
        change,
    };
    let site = Site::of(file, definition);
    if let Err(reason) = check_can_leave(site, definition) {
        return vec![assist("another file".to_owned(), Err(reason))];
    }
    let to_new = assist("a new file".to_owned(), to_new_file(site, definition, name));
    if let Err(reason) = only_definition(file, definition) {
        return vec![to_new, assist("an existing file".to_owned(), Err(reason))];
    }
    let mut loaded = homes::loaded(site);
    let others: Vec<File> = neighbours(file).into_iter().filter(|other| !loaded.contains(other)).collect();
    loaded.truncate(homes::MOST_OFFERED);
    let targets = loaded.into_iter().map(|target| (target, true));
    let mut assists = Vec::new();
    for (target, is_loaded) in targets.chain(others.into_iter().take(homes::MOST_OFFERED).map(|other| (other, false))) {
        assists.push(assist(format!("`{}`", homes::way(file, target)), to_file(site, definition, target, is_loaded)));
    }
    assists.push(to_new);
    assists
}

/// The other snippet files of the folder.
fn neighbours(file: File<'_>) -> Vec<File<'_>> {
    let near = file.cx.files_matching(&format!("{}/{HOLE}.ntpl", paths::slashed(folder::of(file))));
    let beside = near.iter().filter(|path| path.parent() == Some(folder::of(file)));
    let files = beside.filter_map(|path| file.index.file(file.cx, path));
    files.filter(|other| *other != file && other.is_snippet_file()).collect()
}

fn check_can_leave(site: Site, definition: Bif) -> Outcome {
    check_syntax(site.file)?;
    if site.owner.is_some() {
        Err("the BIF around it decides when it is set".to_owned())
    } else if !site.file.is_snippet_file() {
        Err("this file may not set snippets, unless the application plays it as one".to_owned())
    } else if definition.has(Modifier::Upline) && output::is_looked_at(site) {
        Err("an `else` after it tests it".to_owned())
    } else {
        Ok(())
    }
}

/// The include takes the definition's place, so the snippet is set at the same moment.
fn to_new_file(site: Site, definition: Bif, name: &str) -> Outcome<Change> {
    let file = site.file;
    folder::check_is_own(site)?;
    let whole = homes::with_comment(file, definition);
    let (change, include) = homes::create(file, name, &file.text()[whole]);
    Ok(change.and(file.place(whole), include))
}

fn to_file(site: Site, definition: Bif, target: File, is_loaded: bool) -> Outcome<Change> {
    let file = site.file;
    check_syntax(target)?;
    let removed = homes::removal(file, definition)?;
    let gap = homes::gap_in(target, usize::MAX)?;
    // Other pages that load the target get the snippet too.
    if target.included_by().is_none_or(|includes| includes.iter().any(|(home, _)| *home != file)) || is_loaded {
        check_is_always_set(file, definition)?;
    }
    let is_same_folder = folder::of(target) == folder::of(file) && folder::check_is_own(site).is_ok();
    if !is_same_folder && definition.code().bifs().next().is_some() {
        folder::check_callers(file, definition, None)?;
    }
    let whole = homes::with_comment(file, definition);
    let comment = &file.text()[whole.start()..definition.span().start()];
    let change = homes::fill(gap, &format!("{comment}{}", folder::respelt(site.code(), site, gap)?));
    if is_loaded {
        return Ok(change.and(file.place(removed), ""));
    }
    folder::check_is_own(site)?;
    check_can_be_included(target)?;
    Ok(change.and(file.place(whole), include_of(&homes::way(file, target))))
}

/// Fails if a page may play the snippet while it is not set, and so would change if it were.
fn check_is_always_set(home: File, definition: Bif) -> Outcome {
    let name = fixed_name(definition).unwrap_or_default();
    let patterns = home.index.computed_names(home.cx, Namespace::Snippet, Role::Uses).patterns_for(&name);
    let mut plays = mentions_of(home, Role::Uses, &name);
    // A name that is computed as a whole fits every snippet, and says nothing of this one.
    for pattern in patterns.into_iter().filter(|pattern| pattern.len() > 1) {
        plays.extend(mentions_of(home, Role::Uses, pattern));
    }
    if plays.len() > MOST_PLAYS {
        return Err(format!("`{name}` is played in more than {MOST_PLAYS} places"));
    }
    match plays.into_iter().find(|play| !loading::is_set(*play, home, definition)) {
        Some(play) => Err(format!(
            "`{}:{}` may play `{name}` on a page that does not set it now",
            home.cx.shown(play.file.path()),
            play.file.source().position(play.span.start()).line
        )),
        None => Ok(()),
    }
}

/// Fails if including a file once more could change a page.
fn check_can_be_included(target: File) -> Outcome {
    let shown = target.cx.shown(target.path());
    for item in target.document.root().items() {
        match item {
            Item::Bif(bif) if is_definition(bif) && output::is_silent(target, item) => {
                only_definition(target, bif).map_err(|_| format!("`{shown}` would replace other snippets"))?;
                check_is_always_set(target, bif)?;
            }
            Item::Text(_) | Item::Comment(_) if output::is_silent(target, item) => {}
            _ => return Err(format!("`{shown}` is not loaded here, and does more than set snippets")),
        }
    }
    Ok(())
}
