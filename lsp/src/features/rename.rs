//! Renaming. What is in doubt is offered for confirmation or, if the client cannot do that, listed.

use std::collections::HashMap;

use neutral_analysis::editor::Rename;
use neutral_analysis::{Edit, Place, relative};
use neutral_syntax::Span;
use tower_lsp_server::ls_types::*;

use super::{Target, workspace_edit};

/// How many places one message lists.
const MOST_LISTED: usize = 20;
const EXCLUDED: &str = "excluded";

pub(crate) fn renamable(target: &Target, position: Position) -> Option<PrepareRenameResponse> {
    Some(PrepareRenameResponse::Range(target.range(target.project.renamable(target.path(), target.offset(position))?)))
}

pub(crate) fn rename(target: &Target, position: Position, name: &str) -> Option<Result<WorkspaceEdit, String>> {
    let planned = target.project.plan_rename(target.path(), target.offset(position), name);
    let edit = planned.and_then(|rename| {
        check_abilities(target, &rename)?;
        if target.state.abilities.annotated_edits { Ok(annotated(target, &rename)) } else { plain(target, rename) }
    });
    edit.transpose()
}

fn check_abilities(target: &Target, rename: &Rename) -> Result<(), String> {
    let abilities = target.state.abilities;
    let shown = |path| relative(path, target.project.root());
    if let Some([from, _]) = rename.change.moved.first().filter(|_| !abilities.renames_files) {
        return Err(format!(
            "the name is that of the file `{}`, and this editor cannot move files for us",
            shown(from)
        ));
    }
    if let Some(path) = rename.change.created.first().filter(|_| !abilities.creates_files) {
        let file = shown(path);
        return Err(format!(
            "the old text needs an entry in `{file}`, and this editor cannot create files for us; \
             save that file with `{{\"trans\": {{}}}}` in it first"
        ));
    }
    Ok(())
}

fn listed(items: Vec<String>, separator: &str) -> String {
    let first = items[..items.len().min(MOST_LISTED)].join(separator);
    match items.len().saturating_sub(MOST_LISTED) {
        0 => first,
        more => format!("{first}{separator}and {more} more"),
    }
}

/// A rename with doubts is refused once, with all of them, and goes ahead when it is asked for again.
fn plain(target: &Target, rename: Rename) -> Result<Option<WorkspaceEdit>, String> {
    let state = target.state;
    let is_confirmed = state.refused_rename.take().as_ref() == Some(&rename);
    if !rename.doubts.is_empty() {
        let reasons = listed(rename.doubts.iter().map(|doubt| doubt.reason.clone()).collect(), "; ");
        if !is_confirmed {
            state.refused_rename.set(Some(rename));
            return Err(format!(
                "{reasons}. Ask for the same rename again to go ahead, and see to those places yourself"
            ));
        }
        state.notices.warn(format!("Check these places: {reasons}."));
    }
    if !rename.excluded.is_empty() {
        let files = listed(rename.excluded.iter().map(|path| relative(path, target.project.root())).collect(), ", ");
        state.notices.warn(format!("The rename also changes files that `exclude` lists: {files}."));
    }
    Ok(workspace_edit(state, &rename.change))
}

fn confirmation(label: &str, description: String) -> ChangeAnnotation {
    ChangeAnnotation { label: label.to_owned(), needs_confirmation: Some(true), description: Some(description) }
}

/// An edit that changes nothing, so that the editor shows the place. Edits must not overlap.
fn marker(target: &Target, rename: &Rename, place: &Place) -> Edit {
    let edited = rename.change.edits.iter().map(|edit| &edit.place);
    let mut others = edited.chain(rename.doubts.iter().map(|doubt| &doubt.place).filter(|other| *other != place));
    let holds_another = others.any(|other| other.path == place.path && place.span.covers(other.span));
    let span = if holds_another { Span::at(place.span.start(), 0) } else { place.span };
    let text = target.project.source(&place.path).map(|source| source.text[span].to_owned()).unwrap_or_default();
    Edit { place: Place { path: place.path.clone(), span }, text }
}

fn annotated(target: &Target, rename: &Rename) -> Option<WorkspaceEdit> {
    let state = target.state;
    // VS Code's preview shows the places, but not why they are there.
    if let Some(first) = rename.doubts.first() {
        let more = match rename.doubts.len() - 1 {
            0 => String::new(),
            count => format!(" (and {count} more)"),
        };
        state.notices.warn(format!("Before you apply the rename: {}{more}.", first.reason));
    }
    let mut change = rename.change.clone();
    let mut annotations = HashMap::new();
    let mut ids: Vec<(Location, String)> = Vec::new();
    for (index, doubt) in rename.doubts.iter().enumerate() {
        let (label, edit) = match &doubt.replacement {
            Some(text) => ("May need the new name too", Edit { place: doubt.place.clone(), text: text.clone() }),
            None => ("May break", marker(target, rename, &doubt.place)),
        };
        ids.push((state.location(&edit.place), index.to_string()));
        annotations.insert(index.to_string(), confirmation(label, doubt.reason.clone()));
        change.edits.push(edit);
    }
    for edit in rename.change.edits.iter().filter(|edit| rename.excluded.contains(&edit.place.path)) {
        ids.push((state.location(&edit.place), EXCLUDED.to_owned()));
        let description = "`exclude` in neutral.toml lists the file, but it has the name".to_owned();
        annotations.insert(EXCLUDED.to_owned(), confirmation("In an excluded file", description));
    }
    change.edits.sort_by(|left, right| left.place.cmp(&right.place));

    let mut whole = workspace_edit(state, &change)?;
    if let Some(DocumentChanges::Operations(operations)) = &mut whole.document_changes {
        for operation in operations {
            if let DocumentChangeOperation::Edit(document) = operation {
                annotate(document, &ids);
            }
        }
    }
    whole.change_annotations = Some(annotations).filter(|annotations| !annotations.is_empty());
    Some(whole)
}

fn annotate(document: &mut TextDocumentEdit, ids: &[(Location, String)]) {
    for edit in &mut document.edits {
        let OneOf::Left(plain) = edit else { continue };
        let is_here = |location: &Location| location.uri == document.text_document.uri && location.range == plain.range;
        if let Some((_, id)) = ids.iter().find(|(location, _)| is_here(location)) {
            *edit = OneOf::Right(AnnotatedTextEdit { text_edit: plain.clone(), annotation_id: id.clone() });
        }
    }
}
