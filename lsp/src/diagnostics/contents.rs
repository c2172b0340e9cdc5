//! A file's diagnostics, in the protocol's terms.

use std::path::Path;

use neutral_analysis::{Diagnostic as Finding, Project, Severity, Source};
use tower_lsp_server::ls_types::{
    CodeDescription, Diagnostic, DiagnosticRelatedInformation, DiagnosticSeverity, DiagnosticTag, NumberOrString,
};

use crate::state::State;
use crate::uris;

/// A document that stands apart from its project would get these falsely.
const RULES_THAT_NEED_OTHER_FILES: &[&str] = &[
    "broken-link",
    "locale-not-loaded",
    "missing-file",
    "missing-parameter",
    "missing-translation",
    "snippet-not-included",
    "snippet-out-of-scope",
    "undeclared-allow",
    "unknown-block",
    "unknown-component",
    "unknown-field",
    "unknown-layout",
    "unknown-snippet",
    "unsent-form",
    "unused-file",
    "unused-snippet",
    "unused-suppression",
    "unused-translation",
];

pub(super) fn of_file(state: &State, path: &Path) -> Vec<Diagnostic> {
    let mut found = match state.workspace.project(path) {
        Some(project) => findings(state, project, path),
        None => Vec::new(),
    };
    for problem in state.workspace.projects().iter().flat_map(Project::problems_to_show) {
        if *problem.place.path == *path {
            found.push(problem.clone());
        }
    }
    if found.is_empty() {
        return Vec::new();
    }
    let source = state.source(path);
    found.iter().map(|finding| convert(state, source.as_deref(), finding)).collect()
}

fn findings(state: &State, project: &Project, path: &Path) -> Vec<Finding> {
    let is_open = state.is_open(path);
    // A project may reach far beyond what the user has opened.
    if !is_open && !state.folders.iter().any(|folder| path.starts_with(&folder.path)) {
        return Vec::new();
    }
    let mut found = project.diagnostics(path);
    if is_open || project.checks(path) {
        found.extend(project.diagnostics_at_calls(path));
    } else if project.has_template(path) {
        // It is only read because another file names it. As on the command line, only what that file causes counts.
        found = project.diagnostics_caused_in(path);
    }
    if uris::is_apart(path) {
        found.retain(|finding| !RULES_THAT_NEED_OTHER_FILES.contains(&finding.rule.name));
    }
    found
}

/// `source` is the text of the finding's file, if that exists.
pub(crate) fn convert(state: &State, source: Option<&Source>, finding: &Finding) -> Diagnostic {
    let rule = finding.rule.name;
    let severity = match finding.severity {
        Severity::Error => DiagnosticSeverity::ERROR,
        Severity::Warning => DiagnosticSeverity::WARNING,
        Severity::Info => DiagnosticSeverity::INFORMATION,
        Severity::Hint => DiagnosticSeverity::HINT,
    };
    let tags = match rule.split('-').next() {
        Some("unused") if state.abilities.unnecessary_tag => Some(vec![DiagnosticTag::UNNECESSARY]),
        Some("deprecated") if state.abilities.deprecated_tag => Some(vec![DiagnosticTag::DEPRECATED]),
        _ => None,
    };
    let rule_page = if state.abilities.rule_links { state.rule_pages.address(rule) } else { None };
    Diagnostic {
        range: source.map(|source| state.abilities.unit.range(source, finding.place.span)).unwrap_or_default(),
        severity: Some(severity),
        code: Some(NumberOrString::String(rule.to_owned())),
        code_description: rule_page.map(|href| CodeDescription { href }),
        source: Some("neutral".to_owned()),
        message: finding.message.clone(),
        related_information: related_information(state, finding),
        tags,
        data: None,
    }
}

fn related_information(state: &State, finding: &Finding) -> Option<Vec<DiagnosticRelatedInformation>> {
    if !state.abilities.related_information || finding.related.is_empty() {
        return None;
    }
    let mut steps = Vec::new();
    for step in &finding.related {
        let location = state.location(&step.place);
        steps.push(DiagnosticRelatedInformation { location, message: step.message.clone() });
    }
    Some(steps)
}
