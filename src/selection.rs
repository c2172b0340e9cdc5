//! From the paths on a command line to the templates that they stand for.

use std::collections::HashSet;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use neutral_analysis::{Workspace, absolute};

/// Loads the projects that hold the paths, and returns the paths in their absolute form.
pub(crate) fn include_paths(workspace: &mut Workspace, paths: &[PathBuf]) -> Result<Vec<PathBuf>, String> {
    let include = |path: &PathBuf| {
        std::fs::metadata(path).map_err(|cause| format!("cannot read {}: {cause}", path.display()))?;
        let path = absolute(path);
        workspace.include(&path);
        Ok(path)
    };
    paths.iter().map(include).collect()
}

/// The templates at or below the wanted paths, in order. Fails if their projects' settings are broken.
pub(crate) fn select_files(workspace: &Workspace, wanted: &[PathBuf], here: &Path) -> Result<Vec<Arc<Path>>, String> {
    let set: HashSet<&Path> = wanted.iter().map(PathBuf::as_path).collect();
    let is_wanted = |path: &Path| path.ancestors().any(|part| set.contains(part));
    let mut files = Vec::new();
    for project in workspace.projects() {
        let count = files.len();
        files.extend(project.templates().filter(|path| is_wanted(path) && !project.excludes(path)).cloned());
        if let Some(problem) = project.problems().first().filter(|_| files.len() > count || is_wanted(project.root())) {
            return Err(project.describe(problem, here));
        }
    }
    files.sort();
    files.dedup();
    Ok(files)
}
