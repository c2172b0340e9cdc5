//! What `#` stands for. It is the file's folder, but a snippet with BIFs leaves its own folder in force for the rest
//! of the block that played it.

use std::path::Path;

use neutral_syntax::neutral::{Bif, BifKind, Block, Modifier};

use super::{Site, definitions_for, fixed_name, is_definition, is_play, mentions_of};
use crate::base::paths;
use crate::ide::refactoring::Outcome;
use crate::languages::neutral::{File, mentions};
use crate::model::Role;

const CHANGES_LATER_PATHS: &str = "a `#` after the place where it plays would stand for another folder";

pub(super) fn of<'a>(file: File<'a>) -> &'a Path {
    file.path().parent().unwrap_or(file.path())
}

/// Where a BIF's name of a file starts with `#`.
fn sign_in(bif: Bif) -> Option<usize> {
    let name = mentions::first(bif).filter(|mention| mention.kind.is_file())?.name;
    name.source().starts_with('#').then(|| name.span().start())
}

pub(super) fn is_used_in(code: Block) -> bool {
    let is_object = |bif: Bif| bif.kind() == Some(BifKind::Obj) && bif.source().contains('#');
    code.descendants().any(|bif| sign_in(bif).is_some() || is_object(bif))
}

/// Whether a play in the block may leave another folder in force than the file's.
pub(super) fn may_change_in(file: File, block: Block) -> bool {
    let is_foreign = |(home, definition): (File, Bif)| {
        definition.code().bifs().next().is_some() && (of(home) != of(file) || is_played_by_application(home))
    };
    let mut plays = block.bifs().filter(|&bif| is_play(bif));
    plays.any(|play| definitions_for(file, play).is_none_or(|all| all.into_iter().any(is_foreign)))
}

/// Outside a snippet file, a snippet is only set if the application makes the file's text a snippet itself.
fn is_played_by_application(file: File) -> bool {
    !file.is_snippet_file() && file.document.root().bifs().any(is_definition)
}

/// Fails unless `#` is the file's own folder at the site.
pub(super) fn check_is_own(site: Site) -> Outcome {
    if is_played_by_application(site.file) {
        return Err("the application plays this file as a snippet, so `#` need not be its folder".to_owned());
    }
    if site.outwards().any(|outer| may_change_in(site.file, outer.before())) {
        return Err("a snippet that is played before it may leave `#` standing for another folder".to_owned());
    }
    Ok(())
}

/// Fails if it matters which folder the site leaves in force.
pub(super) fn check_is_unused_after(site: Site) -> Outcome {
    // A snippet keeps the folder in which it is set, and leaves that to its callers.
    let is_kept = site.after().descendants().any(is_definition);
    if is_kept || is_used_in(site.after()) { Err(CHANGES_LATER_PATHS.to_owned()) } else { Ok(()) }
}

/// Fails if it matters to a caller that a snippet leaves its folder in force, unless that is `folder` either way.
pub(super) fn check_callers(file: File, definition: Bif, folder: Option<&Path>) -> Outcome {
    let plays = fixed_name(definition).map(|name| mentions_of(file, Role::Uses, &name)).unwrap_or_default();
    let is_at_home = |play: &Site| Some(of(play.file)) == folder && check_is_own(*play).is_ok();
    plays.into_iter().filter(|play| !is_at_home(play)).try_for_each(check_is_unused_after)
}

/// Fails if the snippet around the site gets its first BIF or loses its last, and that matters to a caller.
pub(super) fn check_owner(site: Site, will_have_bifs: bool) -> Outcome {
    let Some(snippet) = site.owner.filter(|&owner| is_definition(owner)) else { return Ok(()) };
    let has_others = site.before().bifs().chain(site.after().bifs()).next().is_some();
    if has_others || site.code().bifs().next().is_some() == will_have_bifs {
        return Ok(());
    }
    check_callers(site.file, snippet, check_is_own(site).ok().map(|()| of(site.file)))
}

/// The text of code at `from`, with each `#` made to lead to the same file from `to`.
pub(super) fn respelt(code: Block, from: Site, to: Site) -> Outcome<String> {
    if !is_used_in(code) {
        return Ok(code.source().to_owned());
    }
    check_is_own(from)?;
    check_is_own(to)?;
    let way = paths::relative(of(from.file), of(to.file));
    if of(from.file) == of(to.file) {
        return Ok(code.source().to_owned());
    }
    if from.file.cx.shown(of(to.file)).contains("snippet") {
        return Err("the word `snippet` would get into the paths of the files that it loads".to_owned());
    }
    let (mut text, mut copied) = (String::new(), code.span().start());
    for bif in code.descendants() {
        if bif.kind() == Some(BifKind::Obj) {
            return Err("it calls `obj`, whose paths cannot be changed to suit another folder".to_owned());
        }
        let Some(sign) = sign_in(bif) else { continue };
        let is_deferred = |owner: Bif| match owner.kind() {
            Some(BifKind::Cache) => owner.has(Modifier::Not),
            kind => kind == Some(BifKind::Moveto),
        };
        if bif.ancestors().any(is_deferred) {
            return Err("it has a `#` that a cached page reads later, from the page's own folder".to_owned());
        }
        let mut earlier = Site::of(from.file, bif).outwards().flat_map(|outer| outer.before().bifs());
        if earlier.any(|other| is_play(other) && code.span().covers(other.span())) {
            return Err("it has a `#` after a play, which decides what that stands for".to_owned());
        }
        text.extend([&code.file_text()[copied..=sign], "/", &way]);
        copied = sign + 1;
    }
    Ok(text + &code.file_text()[copied..code.span().end()])
}
