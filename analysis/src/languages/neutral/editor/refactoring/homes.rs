//! The files that can take a snippet's definition, and where in them it goes.

use neutral_syntax::Span;
use neutral_syntax::neutral::{Bif, Item};

use super::{Site, check_syntax, folder, include_of, is_definition, loading, output};
use crate::base::{Change, paths};
use crate::ide::refactoring::{Outcome, new_file};
use crate::languages::neutral::File;

/// Of the files that are loaded already, this many are offered.
pub(super) const MOST_OFFERED: usize = 3;

/// The snippet files that are loaded by the time that the site runs. One that the project shares comes before one
/// that is far away.
pub(super) fn loaded<'a>(site: Site<'a>) -> Vec<File<'a>> {
    let mut files = loading::loaded_at(site);
    files.retain(|file| file.is_snippet_file() && check_syntax(*file).is_ok());
    files.sort_by_cached_key(|file| way(site.file, *file).matches('/').count());
    files
}

/// The path of a file from the folder of another.
pub(super) fn way(from: File, to: File) -> String {
    paths::relative(to.path(), folder::of(from))
}

/// A place at the top level of a file, no later than `limit`, where a definition and the line breaks around it change
/// nothing.
pub(super) fn gap_in(file: File<'_>, limit: usize) -> Outcome<Site<'_>> {
    const MOST_TRIED: usize = 4;
    let root = file.document.root();
    let mut ends: Vec<usize> = root.bifs().filter(|&bif| is_definition(bif)).map(|bif| bif.span().end()).collect();
    ends.retain(|&end| end <= limit);
    let after_definitions = ends.into_iter().rev().take(MOST_TRIED);
    let is_fit = |site: &Site| {
        output::is_slack(file, site.span) && !output::is_looked_at(*site) && folder::check_is_own(*site).is_ok()
    };
    let offsets = after_definitions.chain([end_of_heading(file).min(limit)]);
    let found = offsets.map(|offset| Site::at_top_level(file, offset)).find(is_fit);
    found.ok_or_else(|| format!("`{}` starts with an `else`, which would test the definition", name_of(file)))
}

fn name_of(file: File) -> String {
    file.cx.shown(file.path())
}

/// The end of a comment that opens the file and stands apart, as a licence does. Otherwise the file's start.
fn end_of_heading(file: File) -> usize {
    let mut items = file.document.root().items();
    match (items.next(), items.next()) {
        (Some(Item::Comment(comment)), Some(Item::Text(gap))) if is_blank_line(&file.text()[gap]) => comment.end(),
        _ => 0,
    }
}

fn is_blank_line(gap: &str) -> bool {
    gap[..gap.len() - gap.trim_start().len()].matches('\n').count() > 1
}

/// Writes a definition, or an include, into a gap.
pub(super) fn fill(gap: Site, text: &str) -> Change {
    let newline = gap.file.source().newline();
    let lines = if gap.span.start() == 0 { format!("{text}{newline}") } else { format!("{newline}{newline}{text}") };
    Change::edit(gap.file.place(gap.span), lines)
}

/// A new snippet file beside `file` that holds a definition, and the include of it.
pub(super) fn create(file: File, snippet: &str, definition: &str) -> (Change, String) {
    let is_usable = |letter: char| letter.is_ascii_alphanumeric() || letter == '_';
    let stem: String = snippet.chars().map(|letter| if is_usable(letter) { letter } else { '-' }).take(60).collect();
    let name = free_name(file, &stem, "-snippets.ntpl");
    let text = format!("{definition}{}", file.source().newline());
    (new_file(file.path().with_file_name(&name), text), include_of(&name))
}

/// The name of a file beside `file` that does not exist, and that nothing includes.
pub(super) fn free_name(file: File, stem: &str, ending: &str) -> String {
    let is_free = |name: &String| {
        let path = file.path().with_file_name(name);
        !file.cx.exists(&path) && file.index.includers(file.cx, &path).is_empty()
    };
    let numbered = (2..).map(|number| format!("{stem}-{number}{ending}"));
    std::iter::once(format!("{stem}{ending}")).chain(numbered).find(is_free).unwrap_or_default()
}

/// A definition at the top of its file, with the comment right above it if that can be taken along.
pub(super) fn with_comment(file: File, definition: Bif) -> Span {
    let earlier: Vec<Item> = Site::of(file, definition).before().items().collect();
    let [.., Item::Comment(comment), Item::Text(gap)] = earlier[..] else { return definition.span() };
    let whole = Span::new(comment.start(), definition.span().end());
    let is_attached = file.text()[gap].trim().is_empty() && !is_blank_line(&file.text()[gap]);
    if is_attached && definition.parent().is_none() && output::is_slack(file, whole) {
        whole
    } else {
        definition.span()
    }
}

/// Takes a definition out of the top level of its file, with its lines if they never reach the page.
pub(super) fn removal(file: File, definition: Bif) -> Outcome<Span> {
    let site = Site::of(file, definition);
    if definition.parent().is_some() || definition.modifiers().iter().next().is_some() || definition.has_flag("static")
    {
        return Err("it is more than a plain definition at the top of its file".to_owned());
    } else if output::is_looked_at(site) {
        return Err("an `else` after its definition tests that".to_owned());
    }
    let whole = with_comment(file, definition);
    if !output::is_slack(file, whole) {
        let is_joined = output::makes_a_delimiter(site.before().source(), "", site.after().source());
        return if is_joined { Err("the text around its definition would join".to_owned()) } else { Ok(whole) };
    }
    let (before, after) = (&file.text()[..whole.start()], &file.text()[whole.end()..]);
    Ok(match after.trim_start() {
        "" => Span::new(before.trim_end().len(), whole.end()),
        rest => Span::new(whole.start(), file.text().len() - rest.len()),
    })
}
