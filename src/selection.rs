//! From the paths on a command line to the templates that they stand for.

use std::collections::HashSet;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use neutral_analysis::{Project, Workspace, absolute, relative};

use crate::{Verdict, output};

/// Loads the projects that hold the paths, and returns the paths in their absolute form.
pub(crate) fn include_paths(workspace: &mut Workspace, paths: &[PathBuf]) -> Result<Vec<PathBuf>, String> {
    let include = |path: &PathBuf| {
        // A link that leads nowhere is reported as any other unreadable file is, and the run goes on.
        std::fs::symlink_metadata(path).map_err(|cause| format!("cannot read {}: {cause}", path.display()))?;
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

/// A folder that was asked for fails the run. One that was only met on the way may well hold no templates.
pub(crate) fn report_unreadable_folders(workspace: &Workspace, wanted: &[PathBuf], here: &Path) -> Verdict {
    let mut folders: Vec<_> = workspace.projects().iter().flat_map(Project::unreadable_folders).collect();
    folders.retain(|(folder, _)| wanted.iter().any(|path| folder.starts_with(path)));
    folders.sort();
    folders.dedup();
    let mut verdict = Verdict::Fine;
    for (folder, cause) in folders {
        let message = format!("cannot read the folder {}: {cause}", relative(folder, here));
        if wanted.contains(folder) {
            output::error(&message);
            verdict = Verdict::Unreadable;
        } else {
            output::warning(&format!("{message}; add it to `exclude` in neutral.toml if it holds no templates"));
        }
    }
    verdict
}
