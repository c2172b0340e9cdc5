//! Extracting a selection to a file, and creating what a template names.

use std::path::{Path, PathBuf};

use neutral_syntax::Span;
use neutral_syntax::parts::Kind;

use super::links::start_of;
use crate::base::{Change, Edit, apply_edits, paths};
use crate::ide::refactoring::{EXTRACTED, Outcome, SYNTAX_ERROR, create_file, new_file, trimmed};
use crate::model::answers::{Assist, AssistKind};
use crate::model::{Dialect, Extraction, File, LinkKind, Name, Namespace};

pub(super) fn assists<D: Dialect>(file: File<D>, selection: Span) -> Vec<Assist> {
    let selection = trimmed(file.text(), selection);
    let mut assists = Vec::from_iter(create_linked(file, selection.start()));
    assists.extend(create_block(file, selection.start()));
    if !selection.is_empty() {
        let title = format!("Extract to {}", D::NOUN);
        assists.push(Assist { title, kind: AssistKind::Extract, change: extract(file, selection) });
    }
    assists
}

/// Where a file of this name belongs: in the folder from which the names around this file start.
fn place_for<D: Dialect>(file: File<D>, name: &str) -> Option<PathBuf> {
    let candidates = D::candidates(file.cx.settings, file.path(), name);
    let mut starts = Vec::new();
    for home in std::iter::once(file).chain(file.includers()) {
        for link in home.facts().links.iter().filter(|link| !link.name.starts_with('.')) {
            let target = home.resolve(&link.name).filter(|target| home == file || target == file.path());
            starts.extend(target.and_then(|target| start_of(&link.name, &target)));
        }
    }
    // The outermost is the one that the most pages share.
    starts.sort_by_key(|start| start.components().count());
    let folders = file.cx.settings.template_folders(file.path());
    let is_stated = !file.cx.settings.config.template_folders.is_empty();
    starts.extend(folders.into_iter().take(1).filter(|first| is_stated || first.ends_with("templates")));
    starts.extend(file.path().parent().map(Path::to_owned));
    let mut likely = starts.into_iter().map(|start| paths::normalize(&start.join(name)));
    likely.find(|path| candidates.contains(path)).or(candidates.into_iter().next())
}

fn create_linked<D: Dialect>(file: File<D>, offset: usize) -> Option<Assist> {
    let link =
        file.facts().links.iter().find(|link| link.span.touches(offset) && file.resolve(&link.name).is_none())?;
    let named = file.facts().names.iter().find(|named| named.word.span == link.span);
    if link.kind == LinkKind::Likely && named.is_none_or(|named| file.definers(&named.word.text).next().is_some()) {
        return None;
    }
    let mut assist = create_file(file, place_for(file, &link.name).filter(|_| !link.name.ends_with('/'))?, "")?;
    if let Some(named) = named {
        assist.title = assist.title.replacen("Create", &format!("Create the {} in", named.space.noun()), 1);
    }
    Some(assist)
}

/// For a block that no parent has, and that is therefore never shown.
fn create_block<D: Dialect>(file: File<D>, offset: usize) -> Option<Assist> {
    let is_here = |name: &&Name| name.space == Namespace::Block && name.word.span.touches(offset);
    let block = file.facts().names.iter().find(is_here)?;
    let whole = block.definition?;
    let is_inside = |other: &Name| other.definition.is_some_and(|span| span != whole && span.covers(whole));
    let parents = &file.with_ancestors()[1..];
    let top = *parents.last().filter(|top| !top.has_unknown_parent())?;
    let is_known = parents.iter().any(|parent| parent.definitions(&block.word.text).next().is_some());
    if is_known || file.facts().names.iter().any(is_inside) {
        return None;
    }
    let (text, newline) = (top.text(), top.source().newline());
    let empty = D::empty_block(&block.word.text)?;
    // No whitespace is added, so that the parent's other pages stay as they are.
    let end = text.rfind("</body>").unwrap_or(text.strip_suffix(newline).unwrap_or(text).len());
    Some(Assist {
        title: format!("Create the block `{}` in `{}`", block.word.text, file.cx.shown(top.path())),
        kind: AssistKind::Create,
        change: Ok(Change::edit(top.place(Span::at(end, 0)), empty)),
    })
}

/// What the call says, and the new file's path.
fn free_name<D: Dialect>(file: File<D>) -> Outcome<(String, PathBuf)> {
    let numbered = (2..1000).map(|number| format!("{EXTRACTED}{number}"));
    for stem in std::iter::once(EXTRACTED.to_owned()).chain(numbered) {
        let (name, link) = D::names(&stem);
        let candidates = D::candidates(file.cx.settings, file.path(), &link);
        let is_taken = |path: &PathBuf| file.cx.exists(path) || !file.index.includers(file.cx, path).is_empty();
        if !candidates.iter().any(is_taken)
            && file.definers(&name).next().is_none()
            && let Some(path) = place_for(file, &link)
        {
            return Ok((name, path));
        }
    }
    Err("there is no free name for the file".to_owned())
}

fn check_is_whole<D: Dialect>(file: File<D>, selection: Span) -> Outcome {
    let root = file.syntax();
    for edge in [selection.start(), selection.end()] {
        let Some(token) = root.token_at_offset((edge as u32).into()).right_biased() else { continue };
        let nodes = token.parent_ancestors().map(|node| (node.kind(), Span::from(node.text_range())));
        for (kind, span) in nodes.chain([(token.kind(), token.text_range().into())]) {
            let is_cut = span.start() < edge && edge < span.end();
            let holds_it = span.start() < selection.start() && selection.end() <= span.end();
            if is_cut && (matches!(kind, Kind::Tag | Kind::Comment) || (kind == Kind::Block && !holds_it)) {
                return Err(NOT_WHOLE.to_owned());
            }
        }
    }
    Ok(())
}

const NOT_WHOLE: &str = "the selection holds only a part of a construct";

fn extract<D: Dialect>(file: File<D>, selection: Span) -> Outcome<Change> {
    if file.tree().parts().first_stop().is_some() {
        return Err(SYNTAX_ERROR.to_owned());
    }
    check_is_whole(file, selection)?;
    let (name, path) = free_name(file)?;
    let Extraction { preamble, body, call } = D::extract(file, selection, &name)?;
    let read = |text: &str| {
        Some(D::parse(text)).filter(|tree| tree.parts().first_stop().is_none()).map(|tree| tree.skeleton(text))
    };
    let (wanted, call_mark) = (file.tree().skeleton(file.text()), read(&call).ok_or(NOT_WHOLE)?);

    // Some languages drop whitespace beside a tag or at a file's end, so it may have to move or go. The parser knows.
    let contents = [file.source().newline(), ""].map(|end| format!("{preamble}{body}{end}"));
    let contents: Vec<(String, String)> = contents.into_iter().filter_map(|text| Some((read(&text)?, text))).collect();
    if contents.is_empty() {
        return Err(NOT_WHOLE.to_owned());
    }
    for (replaced, ends_a_line) in with_whitespace_around(file.text(), selection) {
        let line_break = if ends_a_line { file.source().newline() } else { "" };
        let edit = Edit { place: file.place(replaced), text: format!("{call}{line_break}") };
        let Some(outer) = read(&apply_edits(file.text(), std::slice::from_ref(&edit))) else { continue };
        if let Some((_, text)) = contents.iter().find(|(inner, _)| outer.replacen(&call_mark, inner, 1) == wanted) {
            return Ok(new_file(path, text).and(edit.place, edit.text));
        }
    }
    Err("in a file of its own, its whitespace or its elements would be read differently".to_owned())
}

/// The selection, then with more and more of the whitespace around it. Each says whether a line break is put back.
fn with_whitespace_around(text: &str, selection: Span) -> Vec<(Span, bool)> {
    let (before, after) = (&text[..selection.start()], &text[selection.end()..]);
    let gap = &after[..after.len() - after.trim_ascii_start().len()];
    let starts = [before.len(), before.trim_end_matches([' ', '\t']).len(), before.trim_ascii_end().len()];
    let mut spans = Vec::new();
    for (taken, ends_a_line) in [(0, false), (gap.len(), gap.contains('\n')), (gap.len(), false)] {
        spans.extend(starts.map(|start| (Span::new(start, selection.end() + taken), ends_a_line)));
    }
    spans.dedup();
    spans
}
