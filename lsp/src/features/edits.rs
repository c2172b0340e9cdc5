//! Moving files, and formatting.

use std::path::PathBuf;

use neutral_analysis::editor::{Keystroke, Reaction};
use neutral_analysis::{Change, Formatter};
use neutral_syntax::Span;
use tower_lsp_server::ls_types::*;

use super::{Target, workspace_edit};
use crate::state::State;

pub(crate) fn follow_moves(state: &State, moves: &[(PathBuf, PathBuf)]) -> Option<WorkspaceEdit> {
    let (mut edits, mut doubtful) = (Vec::new(), Vec::new());
    for project in state.workspace.projects() {
        let moved = project.follow_moves(moves);
        edits.extend(moved.edits);
        doubtful.extend(moved.doubtful.iter().filter_map(|place| {
            let line = project.source(&place.path)?.position(place.span.start()).line;
            Some(format!("{}:{line}", neutral_analysis::relative(&place.path, project.root())))
        }));
    }
    if !doubtful.is_empty() {
        doubtful.sort();
        state.notices.warn(format!(
            "These computed names may mean a file that moves, and were not changed: {}",
            doubtful.join(", ")
        ));
    }
    workspace_edit(state, &Some(Change { edits, ..Change::default() }).filter(|change| !change.edits.is_empty())?)
}

pub(crate) fn format(target: &Target, range: Option<Range>) -> Option<Vec<TextEdit>> {
    if let Some(language) = target.project.language_of(target.path())
        && language.formatter == Formatter::None
    {
        target.state.notices.warn_once(format!("There is no formatter for {}.", language.name()));
    }
    let within = range.map(|range| target.span(range));
    let edits = target.project.format(target.path()).unwrap_or_default().into_iter();
    let wanted = edits.filter(|edit| within.is_none_or(|within| within.covers(edit.place.span)));
    Some(wanted.map(|edit| TextEdit::new(target.range(edit.place.span), edit.text)).collect())
}

/// The protocol cannot keep the cursor in front of an edit, so this closes nothing. `neutral/typing` does.
pub(crate) fn indent(target: &Target, at: Position, key: &str, options: &FormattingOptions) -> Option<Vec<TextEdit>> {
    let typing = target.project.language_of(target.path())?.typing;
    let since = Span::at(target.offset(at), 0);
    let keystroke = Keystroke { key: key.chars().next_back()?, since, closes: false };
    let indent = crate::typing::indent(options.tab_size, options.tab_size, options.insert_spaces);
    let Reaction { behind, ahead } = typing.react(&target.source.text, keystroke, indent);
    Some(behind.into_iter().chain(ahead).map(|(span, text)| TextEdit::new(target.range(span), text)).collect())
}
