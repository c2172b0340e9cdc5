//! From the paths on a command line to the templates that they stand for.

use std::collections::HashSet;
use std::io::Read;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use neutral_analysis::{LanguageInfo, Project, REGISTRY, Source, Workspace, relative};
use neutral_syntax::{MAX_FILE_BYTES, encoding};

use crate::{Verdict, output};

pub(crate) struct Selection {
    /// The files and folders that were named.
    pub(crate) wanted: Vec<PathBuf>,
    /// The templates at or below them, in order.
    pub(crate) files: Vec<Arc<Path>>,
}

/// Loads the projects that hold the paths, and returns the paths as the workspace knows them.
pub(crate) fn include_paths(workspace: &mut Workspace, paths: &[PathBuf]) -> Result<Vec<PathBuf>, String> {
    let mut wanted = Vec::new();
    for path in paths {
        // A link that leads nowhere is reported as any other unreadable file is, and the run goes on.
        std::fs::symlink_metadata(path).map_err(|cause| format!("cannot read {}: {cause}", path.display()))?;
        let path = workspace.locate(path);
        workspace.include(&path);
        wanted.push(path);
    }
    Ok(wanted)
}

/// Reads standard input, and gives it to the workspace in the place of the file `name`.
pub(crate) fn include_standard_input(
    workspace: &mut Workspace,
    name: Option<&Path>,
    language: Option<&'static LanguageInfo>,
) -> Result<Source, String> {
    let mut bytes = Vec::new();
    let read = std::io::stdin().take(MAX_FILE_BYTES as u64 + 1).read_to_end(&mut bytes);
    let (text, encoding) = read
        .and_then(|_| Ok(encoding::decode(bytes)?))
        .map_err(|cause| format!("cannot read standard input: {cause}"))?;
    let path = workspace.locate(name.unwrap_or(Path::new("<stdin>")));
    let language = match (language, name) {
        (Some(language), _) => Some(language),
        (None, Some(_)) => REGISTRY.guess(&path, &text),
        (None, None) => Some(REGISTRY.fallback()),
    };
    let source = Source::new(path.into(), text.into(), encoding);
    workspace.set_text(&source.path, source.text.clone(), language);
    Ok(source)
}

impl Selection {
    /// Fails if the settings of a project that has a part in it are broken.
    pub(crate) fn new(workspace: &Workspace, wanted: Vec<PathBuf>, here: &Path) -> Result<Selection, String> {
        let set: HashSet<&Path> = wanted.iter().map(PathBuf::as_path).collect();
        let is_wanted = |path: &Path| path.ancestors().any(|part| set.contains(part));
        let mut files = Vec::new();
        for project in workspace.projects() {
            files.extend(project.templates().filter(|path| is_wanted(path) && !project.excludes(path)).cloned());
            let has_a_part = is_wanted(project.root()) || wanted.iter().any(|path| belongs(workspace, path, project));
            if let Some(problem) = project.problems().first()
                && has_a_part
            {
                return Err(project.describe(problem, here));
            }
        }
        files.sort();
        files.dedup();
        Ok(Selection { wanted, files })
    }

    /// Adds the named files that are a project's schemas, locales or data.
    pub(crate) fn with_named_json(mut self, workspace: &Workspace) -> Selection {
        let is_json =
            |path: &&PathBuf| workspace.project(path).is_some_and(|project| project.json_kind(path).is_some());
        self.files.extend(self.wanted.iter().filter(is_json).map(|path| Arc::from(&**path)));
        self.files.sort();
        self.files.dedup();
        self
    }

    pub(crate) fn has(&self, path: &Path) -> bool {
        self.files.binary_search_by(|file| (**file).cmp(path)).is_ok()
    }

    /// Says what was asked for and gives no template, so that a run does not pass for lack of anything to check.
    pub(crate) fn report_gaps(&self, workspace: &Workspace, here: &Path) -> Verdict {
        let mut gaps = self.unreadable_folders(workspace, here);
        gaps.extend(self.idle_patterns(workspace, here));
        gaps.extend(self.wanted.iter().filter_map(|path| self.gap_at(workspace, path, here)));
        let mut verdict = Verdict::Fine;
        for gap in gaps {
            if gap.fails_the_run {
                output::error(&gap.message);
                verdict = Verdict::Unreadable;
            } else {
                output::warning(&gap.message);
            }
        }
        verdict
    }

    /// A folder that was asked for fails the run. One that was only met on the way may well hold no templates.
    fn unreadable_folders(&self, workspace: &Workspace, here: &Path) -> Vec<Gap> {
        let mut folders: Vec<_> = workspace.projects().iter().flat_map(Project::unreadable_folders).collect();
        folders.retain(|(folder, _)| self.wanted.iter().any(|path| folder.starts_with(path)));
        folders.sort();
        folders.dedup();
        let mut gaps = Vec::new();
        for (folder, cause) in folders {
            let fails_the_run = self.wanted.contains(folder);
            let mut message = format!("cannot read the folder {}: {cause}", shown(folder, here));
            if !fails_the_run {
                message += "; add it to `exclude` in neutral.toml if it holds no templates";
            }
            gaps.push(Gap { message, fails_the_run });
        }
        gaps
    }

    /// Patterns choose among the files of a folder, so one that fits nothing does not fail a run on named files.
    fn idle_patterns(&self, workspace: &Workspace, here: &Path) -> Vec<Gap> {
        let mut gaps = Vec::new();
        for project in workspace.projects() {
            let is_in_play = |path: &&PathBuf| project.root().starts_with(path) || belongs(workspace, path, project);
            let in_play: Vec<&PathBuf> = self.wanted.iter().filter(is_in_play).collect();
            if in_play.is_empty() {
                continue;
            }
            let fails_the_run = in_play.iter().any(|path| path.is_dir());
            for problem in project.idle_patterns() {
                gaps.push(Gap { message: project.describe(&problem, here), fails_the_run });
            }
        }
        gaps
    }

    fn gap_at(&self, workspace: &Workspace, path: &Path, here: &Path) -> Option<Gap> {
        let first_from_there = self.files.get(self.files.partition_point(|file| **file < *path));
        if first_from_there.is_some_and(|file| file.starts_with(path)) {
            return None;
        }
        let project = workspace.project(path)?;
        let name = shown(path, here);
        if project.excludes(path) {
            // A hook passes whatever files have changed, and the user has said to leave this one out.
            let message = format!("{name} is left out, because `exclude` in neutral.toml lists it");
            return Some(Gap { message, fails_the_run: self.files.is_empty() });
        }
        if project.unreadable_folders().iter().any(|(folder, _)| folder == path) {
            return None;
        }
        let advice = "pass --language, or add a pattern under `[languages]` in neutral.toml";
        if path.is_dir() {
            let message = format!("found no templates in {name}; if there are some, {advice}");
            return Some(Gap { message, fails_the_run: false });
        }
        Some(Gap { message: format!("{name} is in no known template language; {advice}"), fails_the_run: true })
    }
}

struct Gap {
    message: String,
    fails_the_run: bool,
}

fn belongs(workspace: &Workspace, path: &Path, project: &Project) -> bool {
    workspace.project(path).is_some_and(|owner| owner.root() == project.root())
}

fn shown(path: &Path, here: &Path) -> String {
    if path == here { "the working folder".to_owned() } else { relative(path, here) }
}
