//! Renaming, moving and formatting.

use std::path::PathBuf;

use neutral_analysis::Change;
use tower_lsp_server::ls_types::*;

use super::{Target, workspace_edit};
use crate::worker::State;

pub(crate) fn renamable(target: &Target, position: Position) -> Option<PrepareRenameResponse> {
    Some(PrepareRenameResponse::Range(target.range(target.project.renamable(target.path(), target.offset(position))?)))
}

pub(crate) fn rename(target: &Target, position: Position, name: &str) -> Option<Result<WorkspaceEdit, String>> {
    target
        .project
        .rename(target.path(), target.offset(position), name)
        .map(|change| workspace_edit(target.state, &change))
        .transpose()
}

pub(crate) fn follow_moves(state: &State, moves: &[(PathBuf, PathBuf)]) -> Option<WorkspaceEdit> {
    let edits: Vec<_> = state.workspace.projects().iter().flat_map(|project| project.follow_moves(moves)).collect();
    workspace_edit(state, &Some(Change { edits, ..Change::default() }).filter(|change| !change.edits.is_empty())?)
}

pub(crate) fn format(target: &Target, range: Option<Range>) -> Option<Vec<TextEdit>> {
    let within = range.map(|range| target.span(range));
    let edits = target.project.format(target.path()).unwrap_or_default().into_iter();
    let wanted = edits.filter(|edit| within.is_none_or(|within| within.covers(edit.place.span)));
    Some(wanted.map(|edit| TextEdit::new(target.range(edit.place.span), edit.text)).collect())
}
