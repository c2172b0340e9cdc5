//! Making a snippet or an include of a selection, and setting a snippet that is only played so far.

use neutral_syntax::Span;
use neutral_syntax::neutral::{Bif, BifKind, Modifier, names};

use super::{Site, check_syntax, folder, homes, include_of, is_definition, is_play, output, scope};
use crate::base::Change;
use crate::ide::refactoring::{EXTRACTED, Outcome, new_file};
use crate::languages::neutral::File;
use crate::model::Namespace;
use crate::model::answers::{Assist, AssistKind};

/// Where a new snippet is set.
#[derive(Clone, Copy)]
enum Home<'a> {
    Own,
    Loaded(File<'a>),
    New,
}

/// The likeliest first, each with the end of its action's title.
fn homes_for<'a>(site: Site<'a>) -> Vec<(Home<'a>, String)> {
    let mut found = Vec::new();
    if site.file.is_snippet_file() {
        found.push((Home::Own, String::new()));
    }
    for file in homes::loaded(site).into_iter().take(homes::MOST_OFFERED) {
        found.push((Home::Loaded(file), format!(" in `{}`", homes::way(site.file, file))));
    }
    if !site.file.is_snippet_file() {
        found.push((Home::New, if found.is_empty() { "" } else { " in a new file" }.to_owned()));
    }
    found
}

/// Sets a snippet so that the site can play it. `definition` writes that for the gap in which it will stand.
fn define(site: Site, home: Home, name: &str, definition: impl Fn(Site) -> Outcome<String>) -> Outcome<Change> {
    check_syntax(site.file)?;
    let outermost = site.owners().last().map_or(site.span, Bif::span);
    let gap = match home {
        Home::Own => homes::gap_in(site.file, outermost.start())?,
        Home::Loaded(file) => homes::gap_in(file, usize::MAX)?,
        Home::New => {
            folder::check_is_own(Site::at_top_level(site.file, 0))?;
            homes::gap_in(site.file, outermost.start())?
        }
    };
    let Home::New = home else { return Ok(homes::fill(gap, &definition(gap)?)) };
    let (mut change, include) = homes::create(site.file, name, &definition(gap)?);
    change.edits.extend(homes::fill(gap, &include).edits);
    Ok(change)
}

pub(super) fn create_snippet(file: File, play: Bif, name: &str) -> Vec<Assist> {
    if names::has_separator(name) || name.contains('\n') {
        return Vec::new();
    }
    let site = Site::of(file, play);
    let definition = |gap: Site| Ok(format!("{{:snip; {name} >>{}:}}", gap.file.source().newline()));
    let assist = |(home, place): (Home, String)| Assist {
        title: format!("Create the snippet `{name}`{place}"),
        kind: AssistKind::Create,
        change: define(site, home, name, definition),
    };
    homes_for(site).into_iter().map(assist).collect()
}

pub(super) fn assists(file: File, selection: Span) -> Vec<Assist> {
    let holds_it = |bif: &Bif| bif.span().covers(selection) && bif.span() != selection;
    let innermost = file.document.outline.bif_at(file.text(), selection.start());
    let owner = std::iter::successors(innermost, |bif| bif.parent())
        .find(|bif| holds_it(bif) && bif.span().start() < selection.start());
    let site = Site { file, span: selection, owner };
    let assist = |title: String, change| Assist { title, kind: AssistKind::Extract, change };

    let fitness = check_can_be_one_bif(site);
    let mut assists = Vec::new();
    match fitness.clone().and_then(|()| check_can_be_a_snippet(site)) {
        Ok(()) => assists.extend(
            homes_for(site)
                .into_iter()
                .map(|(home, place)| assist(format!("Extract to a snippet{place}"), to_snippet(site, home))),
        ),
        Err(reason) => assists.push(assist("Extract to a snippet".to_owned(), Err(reason))),
    }
    assists.push(assist("Extract to an include".to_owned(), fitness.and_then(|()| to_include(site))));
    assists
}

fn check_can_be_one_bif(site: Site) -> Outcome {
    site.check_is_markup()?;
    let code = site.code();
    let is_one_already = output::only_bif(code).is_some_and(|bif| !bif.has(Modifier::Upline));
    let refusal = if !is_one_already && site.owner.is_some_and(|owner| owner.kind() == Some(BifKind::Coalesce)) {
        "`coalesce` would take it as one choice"
    } else if !is_one_already && output::is_looked_at(site) {
        "the `else` after it would test all of it"
    } else if scope::sets_a_param(code) {
        "it sets a param, which only `code` may do"
    } else if !output::has_firm_ends(site.file, code, site) {
        "a BIF at its start or end may print nothing, and the whitespace beside that would be trimmed; select more"
    } else if output::only_bif(code).is_none() && code.descendants().any(|bif| bif.kind() == Some(BifKind::Exit)) {
        "it holds an `exit`, and the whitespace before that would be trimmed"
    } else if site.owners().any(|owner| owner.kind() == Some(BifKind::Moveto)) {
        "`moveto` in a cached block runs it again, at the top of the page"
    } else if output::makes_a_delimiter(site.before().source(), "", code.source())
        || output::makes_a_delimiter(code.source(), "", site.after().source())
    {
        "the selection holds only a part of a delimiter"
    } else {
        if folder::may_change_in(site.file, code) {
            folder::check_is_unused_after(site)?;
        }
        return folder::check_owner(site, true);
    };
    Err(refusal.to_owned())
}

fn check_can_be_a_snippet(site: Site) -> Outcome {
    if site.code().bifs().any(scope::defines) || scope::withholds(site.file, site.code()) {
        return Err("it sets or loads something, which would end with the snippet".to_owned());
    }
    scope::check_handing_on(site, true)
}

fn to_snippet(site: Site, home: Home) -> Outcome<Change> {
    let Site { file, span, .. } = site;
    let name = file.unused_name(Namespace::Snippet, EXTRACTED);
    let definition = |gap: Site| {
        let leaves_folder = site.code().bifs().next().is_some();
        let is_same = folder::of(gap.file) == folder::of(file) && folder::check_is_own(site).is_ok();
        if leaves_folder && !is_same {
            folder::check_is_unused_after(site)?;
        }
        let code = folder::respelt(site.code(), site, gap)?;
        if !code.contains('\n') {
            return Ok(format!("{{:snip; {name} >> {code} :}}"));
        }
        let (newline, indentation) = (file.source().newline(), file.source().indentation_at(span.start()));
        Ok(format!("{{:snip; {name} >>{newline}{indentation}{code}{newline}:}}"))
    };
    Ok(define(site, home, &name, definition)?.and(file.place(span), format!("{{:snip; {name} :}}")))
}

fn to_include(site: Site) -> Outcome<Change> {
    let Site { file, span, .. } = site;
    let code = site.code();
    folder::check_is_own(site)?;
    scope::check_handing_on(site, false)?;
    scope::check_loads(file, code)?;
    // Inside a snippet, it is the caller's file that allows a definition.
    let may_define = file.is_snippet_file() && !site.owners().any(is_definition);
    if scope::needs_a_snippet_file(code) && !may_define {
        return Err("it sets a snippet or a list, and only its present place allows that".to_owned());
    }
    let is_snippet_file = may_define && (scope::needs_a_snippet_file(code) || code.descendants().any(is_play));
    let name = homes::free_name(file, EXTRACTED, if is_snippet_file { "-snippets.ntpl" } else { ".ntpl" });
    let text = [file.source().indentation_at(span.start()), code.source(), file.source().newline()].concat();
    Ok(new_file(file.path().with_file_name(&name), text).and(file.place(span), include_of(&name)))
}
