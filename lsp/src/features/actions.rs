//! Quick fixes, suppressions and refactorings.

use neutral_analysis::editor::{Assist, AssistKind};
use neutral_analysis::{Change, Diagnostic as Finding, safe_edits};
use neutral_syntax::Span;
use tower_lsp_server::ls_types::*;

use super::{Target, workspace_edit};
use crate::commands::APPLY_EDIT;
use crate::diagnostics;

pub(crate) fn code_actions(target: &Target, range: Range, context: CodeActionContext) -> Option<CodeActionResponse> {
    let span = target.span(range);
    let findings = target.project.diagnostics(target.path());
    let (mut actions, suppressions) = quick_fixes(target, &findings, span);
    let mut assists = target.project.assists(target.path(), span);
    assists.sort_by_key(|assist| assist.change.is_err());
    let (creations, refactorings): (Vec<_>, Vec<_>) =
        assists.into_iter().partition(|assist| assist.kind == AssistKind::Create);
    let is_asked_for = context.trigger_kind == Some(CodeActionTriggerKind::INVOKED);
    for creation in creations {
        // A finding may have the same as its fix.
        if actions.iter().all(|fix| fix.title != creation.title) {
            actions.extend(assisting(target, creation, is_asked_for));
        }
    }
    actions.extend(suppressions);
    actions.extend(refactorings.into_iter().filter_map(|assist| assisting(target, assist, is_asked_for)));
    if let Some(only) = context.only {
        actions.extend(fix_all(target, &findings));
        actions.retain(|action| only.iter().any(|kind| is_of_kind(action, kind)));
    }

    if target.state.abilities.action_literals {
        Some(actions.into_iter().map(CodeActionOrCommand::CodeAction).collect())
    } else if target.state.abilities.applies_edits {
        Some(actions.into_iter().filter_map(as_command).collect())
    } else {
        Some(Vec::new())
    }
}

fn assisting(target: &Target, assist: Assist, is_asked_for: bool) -> Option<CodeAction> {
    let kind = match assist.kind {
        AssistKind::Create => CodeActionKind::QUICKFIX,
        AssistKind::Extract => CodeActionKind::REFACTOR_EXTRACT,
        AssistKind::Inline => CodeActionKind::REFACTOR_INLINE,
        AssistKind::Move => CodeActionKind::new("refactor.move"),
        AssistKind::Rewrite => CodeActionKind::REFACTOR_REWRITE,
    };
    match assist.change {
        Ok(change) => action(target, assist.title, kind, &change),
        Err(reason) if target.state.abilities.disabled_actions => Some(CodeAction {
            title: assist.title,
            kind: Some(kind),
            disabled: Some(CodeActionDisabled { reason }),
            ..CodeAction::default()
        }),
        // The title is all that this client can show, and only a user who has opened the menu wants to read it.
        Err(reason) if is_asked_for => {
            action(target, format!("{} (not possible: {reason})", assist.title), kind, &Change::default())
        }
        Err(_) => None,
    }
}

/// The fixes and the suppressions of the findings that the span touches.
fn quick_fixes(target: &Target, findings: &[Finding], span: Span) -> (Vec<CodeAction>, Vec<CodeAction>) {
    let mut fixes = Vec::new();
    let mut suppressions = Vec::new();
    for finding in findings {
        let marked = finding.place.span;
        if span.end() < marked.start() || marked.end() < span.start() {
            continue;
        }
        let quick_fix = |title: String, change: &Change, is_preferred: bool| {
            let mut action = action(target, title, CodeActionKind::QUICKFIX, change)?;
            action.diagnostics = Some(vec![diagnostics::convert(target.state, Some(&target.source), finding)]);
            action.is_preferred = target.state.abilities.preferred_actions.then_some(is_preferred);
            Some(action)
        };
        for fix in &finding.fixes {
            fixes.extend(quick_fix(fix.title.clone(), &fix.change, fix.is_safe));
        }
        if let Some(change) = target.project.suppression_for(finding) {
            suppressions.extend(quick_fix(format!("Ignore {} on this line", finding.rule.name), &change, false));
        } else if let Some(change) = target.project.json_suppression_for(finding) {
            suppressions.extend(quick_fix(format!("Ignore {} for this key", finding.rule.name), &change, false));
        }
    }
    (fixes, suppressions)
}

fn fix_all(target: &Target, findings: &[Finding]) -> Option<CodeAction> {
    let edits = safe_edits(findings);
    if edits.is_empty() {
        return None;
    }
    let change = Change { edits, ..Change::default() };
    action(target, "Fix all that is certain".to_owned(), CodeActionKind::SOURCE_FIX_ALL, &change)
}

fn action(target: &Target, title: String, kind: CodeActionKind, change: &Change) -> Option<CodeAction> {
    let edit = workspace_edit(target.state, change)?;
    Some(CodeAction { title, kind: Some(kind), edit: Some(edit), ..CodeAction::default() })
}

/// `refactor.extract` is of the kind `refactor` too.
fn is_of_kind(action: &CodeAction, wanted: &CodeActionKind) -> bool {
    let kind = action.kind.as_ref().map_or("", CodeActionKind::as_str);
    kind.strip_prefix(wanted.as_str()).is_some_and(|rest| rest.is_empty() || rest.starts_with('.'))
}

fn as_command(action: CodeAction) -> Option<CodeActionOrCommand> {
    let edit = serde_json::to_string(&action.edit?).ok()?;
    Some(CodeActionOrCommand::Command(Command::new(action.title, APPLY_EDIT.to_owned(), Some(vec![edit.into()]))))
}
