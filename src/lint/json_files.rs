//! The findings in schemas, locale files and data files.

use std::path::Path;

use neutral_analysis::{Diagnostic, Workspace};

use crate::selection::Selection;

/// Adds those of the JSON files that lie in the selected folders, or that the selected templates use.
pub(super) fn add_findings(workspace: &mut Workspace, selection: &Selection, findings: &mut Vec<Diagnostic>) {
    let is_checked =
        |path: &Path| selection.has(path) || selection.wanted.iter().any(|wanted| path.starts_with(wanted));
    for project in workspace.projects_mut() {
        let root = project.root();
        if !selection.wanted.iter().any(|wanted| wanted.starts_with(root) || root.starts_with(wanted)) {
            continue;
        }
        for path in project.json_checked_with(is_checked).into_iter().filter(|path| !selection.has(path)) {
            project.refresh();
            // Of a file that is only used, what other templates cause in it is left to their runs.
            let found = if is_checked(&path) { project.diagnostics(&path) } else { project.own_json_findings(&path) };
            findings.extend(found);
        }
    }
    // A template that loads a broken file has this finding itself.
    findings.retain(|found| {
        let mut loaders = found.related.iter().map(|related| &*related.place.path);
        let is_in_json = found.place.path.extension().is_some_and(|extension| extension == "json");
        !(found.rule.name == "invalid-json" && is_in_json && loaders.any(|loader| selection.has(loader)))
    });
    let mut elsewhere: Vec<Diagnostic> = findings.extract_if(.., |found| !selection.has(&found.place.path)).collect();
    elsewhere.sort_by(|left, right| (&left.place, left.rule.name).cmp(&(&right.place, right.rule.name)));
    elsewhere.dedup_by(|next, kept| next.place == kept.place && next.rule == kept.rule);
    findings.append(&mut elsewhere);
}
