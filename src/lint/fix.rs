//! `--fix`.

use std::collections::BTreeMap;
use std::path::Path;
use std::sync::Arc;

use neutral_analysis::{Diagnostic, Source, Workspace, apply_edits, relative, safe_edits};

use super::only::Only;
use crate::output::{self, counted};
use crate::progress::Progress;
use crate::signals::uninterrupted;

/// One repair can uncover the next mistake, so files are checked again, this many times at most.
const ROUNDS: usize = 8;

struct Fixed {
    original: Arc<Source>,
    text: Arc<str>,
    findings: usize,
}

pub(super) fn is_fixable(finding: &Diagnostic) -> bool {
    finding.fixes.iter().any(|fix| fix.is_safe)
}

/// Fixes in memory, then writes each changed file once. Returns whether all could be written.
pub(super) fn apply(
    workspace: &mut Workspace,
    files: &[Arc<Path>],
    only: Only,
    here: &Path,
    progress: &Progress,
) -> bool {
    let fixed = fix_in_memory(workspace, files, only, progress);
    let mut written_files = 0;
    let mut written_fixes = 0;
    for (path, file) in &fixed {
        let Some(project) = workspace.project(path) else { continue };
        match uninterrupted(|| project.save(&file.original, &file.text)) {
            Ok(()) => {
                written_files += 1;
                written_fixes += file.findings;
            }
            Err(cause) => progress.aside(|| output::error(&format!("cannot write {}: {cause}", relative(path, here)))),
        }
        // What is reported afterwards is then what the disk holds.
        workspace.close(path);
    }
    if written_files > 0 {
        let summary = format!("Fixed {} in {}.", counted(written_fixes, "finding"), counted(written_files, "file"));
        progress.aside(|| output::note(&summary));
    }
    written_files == fixed.len()
}

fn fix_in_memory(
    workspace: &mut Workspace,
    files: &[Arc<Path>],
    only: Only,
    progress: &Progress,
) -> BTreeMap<Arc<Path>, Fixed> {
    let mut fixed = BTreeMap::new();
    for _ in 0..ROUNDS {
        let mut findings = super::check(workspace, files, progress);
        only.filter(&mut findings);
        progress.begin("Fixing");
        let mut has_changed = false;
        for in_file in findings.chunk_by(|left, right| left.place.path == right.place.path) {
            let path = &in_file[0].place.path;
            let edits = safe_edits(in_file);
            if edits.is_empty() {
                continue;
            }
            let Some(source) = workspace.project(path).and_then(|project| project.source(path)) else { continue };
            let text = apply_edits(&source.text, &edits).into();
            let file = fixed.entry(path.clone()).or_insert(Fixed { original: source, text: "".into(), findings: 0 });
            file.text = text;
            file.findings += edits.len();
            workspace.set_text(path, file.text.clone(), None);
            has_changed = true;
        }
        if !has_changed {
            break;
        }
    }
    fixed
}
