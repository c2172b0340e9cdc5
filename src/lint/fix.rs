//! `--fix`.

use std::collections::BTreeMap;
use std::path::Path;
use std::sync::Arc;

use neutral_analysis::{Workspace, apply_edits, relative, safe_edits};

use super::progress::Progress;
use crate::output::{self, counted};

/// One repair can uncover the next mistake, so files are checked again, this many times at most.
const ROUNDS: usize = 8;

/// Fixes in memory, then writes each changed file once. Returns whether all could be written.
pub(super) fn apply(workspace: &mut Workspace, files: &[Arc<Path>], here: &Path, progress: &Progress) -> bool {
    let mut fixed = BTreeMap::new();
    for _ in 0..ROUNDS {
        let findings = super::check(workspace, files, progress);
        progress.begin("Fixing");
        let mut texts = Vec::new();
        for in_file in findings.chunk_by(|left, right| left.place.path == right.place.path) {
            let (path, edits) = (&in_file[0].place.path, safe_edits(in_file));
            if let Some(source) =
                workspace.project(path).and_then(|project| project.source(path)).filter(|_| !edits.is_empty())
            {
                *fixed.entry(path.clone()).or_default() += edits.len();
                texts.push((path, apply_edits(&source.text, &edits)));
            }
        }
        if texts.is_empty() {
            break;
        }
        texts.into_iter().for_each(|(path, text)| workspace.set_text(path, text.into(), None));
    }
    let count = fixed.len();
    fixed.retain(|path: &Arc<Path>, _: &mut usize| {
        let source = workspace.project(path).and_then(|project| project.source(path));
        let saved = source.map_or(Ok(()), |source| source.save(&source.text));
        // What is reported afterwards is then what the disk holds.
        workspace.close(path);
        let complain = |cause: &_| output::error(&format!("cannot write {}: {cause}", relative(path, here)));
        saved.inspect_err(|cause| progress.aside(|| complain(cause))).is_ok()
    });
    if !fixed.is_empty() {
        let summary =
            format!("Fixed {} in {}.", counted(fixed.values().sum(), "finding"), counted(fixed.len(), "file"));
        progress.aside(|| output::note(&summary));
    }
    fixed.len() == count
}
