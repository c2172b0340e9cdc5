use neutral_analysis::{Change, safe_edits};
use tower_lsp_server::ls_types::*;

use super::{Target, workspace_edit};
use crate::commands::APPLY_EDIT;
use crate::diagnostics;

pub(crate) fn code_actions(
    target: &Target,
    range: Range,
    only: Option<Vec<CodeActionKind>>,
) -> Option<CodeActionResponse> {
    let (span, found) = (target.span(range), target.project.diagnostics(target.path()));
    let action = |title: String, kind: CodeActionKind, change: &Change| {
        Some(CodeAction {
            title,
            kind: Some(kind),
            edit: Some(workspace_edit(target.state, change)?),
            ..CodeAction::default()
        })
    };
    let (mut actions, mut suppressions) = (Vec::new(), Vec::new());
    for finding in found
        .iter()
        .filter(|finding| finding.place.span.start() <= span.end() && span.start() <= finding.place.span.end())
    {
        let quick_fix = |title: String, change: &Change, is_preferred: bool| {
            let diagnostics = Some(vec![diagnostics::convert(target.state, finding)]);
            Some(CodeAction {
                diagnostics,
                is_preferred: target.state.abilities.preferred_actions.then_some(is_preferred),
                ..action(title, CodeActionKind::QUICKFIX, change)?
            })
        };
        actions.extend(finding.fixes.iter().filter_map(|fix| quick_fix(fix.title.clone(), &fix.change, fix.is_safe)));
        let title = format!("Ignore {} on this line", finding.rule.name);
        suppressions
            .extend(target.project.suppression_for(finding).and_then(|change| quick_fix(title, &change, false)));
    }
    actions.append(&mut suppressions);
    for assist in target.project.assists(target.path(), span) {
        let kind =
            if assist.is_extraction { CodeActionKind::REFACTOR_EXTRACT } else { CodeActionKind::REFACTOR_REWRITE };
        actions.extend(action(assist.title, kind, &assist.change));
    }
    let edits = safe_edits(&found);
    if only.is_some() && !edits.is_empty() {
        actions.extend(action(
            "Fix all that is certain".to_owned(),
            CodeActionKind::SOURCE_FIX_ALL,
            &Change { edits, ..Change::default() },
        ));
    }
    let is_wanted = |action: &CodeAction| {
        let kind = format!("{}.", action.kind.as_ref().map_or("", CodeActionKind::as_str));
        only.as_ref().is_none_or(|only| only.iter().any(|wanted| kind.starts_with(&format!("{}.", wanted.as_str()))))
    };
    let wanted = actions.into_iter().filter(is_wanted);
    if target.state.abilities.action_literals {
        Some(wanted.map(CodeActionOrCommand::CodeAction).collect())
    } else if target.state.abilities.applies_edits {
        Some(wanted.filter_map(as_command).collect())
    } else {
        Some(Vec::new())
    }
}

fn as_command(action: CodeAction) -> Option<CodeActionOrCommand> {
    let edit = serde_json::to_string(&action.edit?).ok()?;
    Some(CodeActionOrCommand::Command(Command::new(action.title, APPLY_EDIT.to_owned(), Some(vec![edit.into()]))))
}
