//! Putting a snippet's code in the place of a play.

use neutral_syntax::neutral::{Bif, BifKind, Block, Modifier};

use super::{Site, check_syntax, folder, homes, is_play, loading, mentions_of, only_definition, output, scope};
use crate::base::Change;
use crate::ide::refactoring::Outcome;
use crate::languages::neutral::File;
use crate::languages::neutral::editor::occurrences;
use crate::model::answers::{Assist, AssistKind};
use crate::model::{Namespace, Role};

pub(super) fn assists(file: File, play: Bif, name: &str) -> Vec<Assist> {
    let assist = |title, change| Assist { title, kind: AssistKind::Inline, change };
    let inlined = inline(file, play);
    let mut assists = vec![assist(format!("Inline the snippet `{name}`"), inlined.clone())];
    if let Ok(change) = inlined
        && mentions_of(file, Role::Uses, name).len() == 1
    {
        assists.push(assist(format!("Inline the snippet `{name}`, and remove it"), remove(file, play, name, change)));
    }
    assists
}

fn inline(file: File, play: Bif) -> Outcome<Change> {
    let site = Site::of(file, play);
    site.check_is_markup()?;
    let (home, definition) = only_definition(file, play)?;
    check_syntax(home)?;
    let code = definition.code().trim();
    let refusal = if home == file && definition.span().covers(play.span()) {
        Some("it plays itself")
    } else if definition.has_flag("static") {
        Some("it is static, so its code runs where it is set")
    } else if play.modifiers().iter().any(|modifier| modifier != Modifier::Upline) {
        Some("the play has a modifier")
    } else if scope::needs_a_snippet_file(code) || scope::sets_a_param(code) {
        Some("it sets a snippet, a list or a param, which the place of the play may not allow")
    } else if !loading::is_set(site, home, definition) {
        Some("it is not certain to be set here on every page")
    } else {
        None
    };
    if let Some(reason) = refusal {
        return Err(reason.to_owned());
    }

    let source = Site::of(home, definition);
    let is_at_home =
        folder::of(home) == folder::of(file) && folder::check_is_own(site).and(folder::check_is_own(source)).is_ok();
    if code.bifs().next().is_some() && !is_at_home {
        folder::check_is_unused_after(site)?;
    }
    scope::check_handing_on(site, scope::hands_on(code))?;
    let mut text = folder::respelt(code, source, site)?;
    let is_bare = can_stand_bare(site, play, home, code);
    if !is_bare {
        let upline = if play.has(Modifier::Upline) { "^" } else { "" };
        let plus = if scope::hands_on(code) { "+" } else { "" };
        let arrow = if has_arrow(code) { " >>" } else { "" };
        text = if text.contains('\n') {
            let (newline, own) = (file.source().newline(), file.source().indentation_at(play.span().start()));
            let inner = home.source().indentation_at(code.span().start());
            format!("{{:{upline}{plus}code;{arrow}{newline}{inner}{text}{newline}{own}:}}")
        } else {
            format!("{{:{upline}{plus}code;{arrow} {text} :}}")
        };
    }
    folder::check_owner(site, !is_bare || code.bifs().next().is_some())?;
    Ok(Change::edit(file.place(play.span()), text))
}

fn has_arrow(code: Block) -> bool {
    code.texts().any(|text| code.file_text()[text].contains(">>"))
}

/// Whether the code does the same without a block of its own. If not, `code` gives it one.
fn can_stand_bare(site: Site, play: Bif, home: File, code: Block) -> bool {
    let is_one_bif = output::only_bif(code).is_some_and(|bif| !bif.has(Modifier::Upline));
    let is_counted =
        output::is_looked_at(site) || site.owner.is_some_and(|owner| owner.kind() == Some(BifKind::Coalesce));
    let gains_arrow = has_arrow(code) && site.owner.is_some_and(|owner| owner.arrow().is_none());
    let moves_folder = code.bifs().any(is_play) && folder::is_used_in(site.after());
    let may_exit = !is_one_bif && code.descendants().any(|bif| bif.kind() == Some(BifKind::Exit));
    let needs_a_block = play.has(Modifier::Upline)
        || (is_counted && !is_one_bif)
        || gains_arrow
        || moves_folder
        || may_exit
        || code.bifs().any(scope::defines)
        || scope::withholds(home, code)
        || output::makes_a_delimiter(site.before().source(), code.source(), site.after().source());
    !needs_a_block && output::has_firm_ends(home, code, site)
}

fn remove(file: File, play: Bif, name: &str, inlined: Change) -> Outcome<Change> {
    let (home, definition) = only_definition(file, play)?;
    let span = homes::removal(home, definition)?;
    let File { cx, index, .. } = file;
    let patterns = index.computed_names(cx, Namespace::Snippet, Role::Uses).patterns_for(name);
    let is_in_json = || occurrences::json_files(file).iter().any(|loaded| loaded.json.source.text.contains(name));
    let may_be_a_value =
        || index.spread(cx, Namespace::Word, Role::Defines, name) > 0 || cx.application_words().has(name);
    // A name that is computed as a whole can only be one that is written somewhere.
    if patterns.iter().any(|pattern| pattern.len() > 1 || may_be_a_value()) {
        return Err("a name that is computed may play it too".to_owned());
    } else if is_in_json() {
        return Err("a JSON file names it too".to_owned());
    }
    Ok(inlined.and(home.place(span), ""))
}
