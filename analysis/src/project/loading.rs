//! Reading a project's settings and finding its files.

use std::io::ErrorKind;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use ignore::WalkBuilder;
use neutral_engine::Schema;
use neutral_syntax::Span;
use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};

use super::Project;
use super::templates::Origin;
use crate::base::config::{self, Config, SHAPING_FILES};
use crate::base::context::Settings;
use crate::base::sources::Sources;
use crate::base::{Diagnostic, Place, Source, paths};
use crate::languages::{LanguageInfo, Registry};
use crate::lints::project_rules::INVALID_CONFIG;

/// How much of the root folder belongs to the project.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Reach {
    Everything,
    /// The root is only the folder of a lone file, and may be someone's whole home.
    Nearby,
}

/// What all projects of a workspace share.
#[derive(Clone, Copy)]
pub(crate) struct Options {
    pub(crate) registry: &'static Registry,
    /// Overrides the detection of languages.
    pub(crate) forced: Option<&'static LanguageInfo>,
    /// Whether a panic in a language's code becomes a finding in the file that set it off.
    pub(crate) survives_panics: bool,
}

pub(super) fn is_json(path: &Path) -> bool {
    path.extension().is_some_and(|extension| extension == "json")
}

/// Whether recordings make this folder a project, as they do where no `neutral.toml` is above them.
fn configured_by_recordings(folder: &Path) -> bool {
    super::workspace::has_recordings(folder) && super::workspace::configured_root(folder) == Some(folder)
}

fn is_file(entry: &ignore::DirEntry) -> bool {
    entry.file_type().is_some_and(|kind| kind.is_file() || (kind.is_symlink() && !entry.path().is_dir()))
}

fn walker(root: &Path) -> WalkBuilder {
    let mut walker = WalkBuilder::new(root);
    // The same files must be found with or without git, and on every machine.
    walker.require_git(false).git_global(false);
    walker
}

/// Whether a walk from `root` reaches `path`, which need not exist any more.
fn is_walked(root: &Path, path: &Path) -> bool {
    let target = path.to_owned();
    let mut on_the_way = walker(root).filter_entry(move |entry| target.starts_with(entry.path())).build();
    on_the_way.any(|entry| entry.is_ok_and(|entry| entry.path() == path))
}

/// The folder that a walk failed to list, and why. The walk's own message would name the folder again.
fn unlisted(error: ignore::Error) -> Option<(PathBuf, String)> {
    match error {
        ignore::Error::WithDepth { err, .. } => unlisted(*err),
        ignore::Error::WithPath { path, err } if path.is_dir() => Some((path, err.io_error()?.kind().to_string())),
        _ => None,
    }
}

fn problem(path: &Path, span: Span, message: String) -> Diagnostic {
    Diagnostic::new(&INVALID_CONFIG, Place { path: path.into(), span }, message)
}

/// The settings, and what is wrong with them. What cannot be used is left out.
pub(crate) fn read_settings(registry: &Registry, root: &Path, sources: &Sources) -> (Settings, Vec<Diagnostic>) {
    let config_path = root.join(config::FILE_NAME);
    let config_text = sources.read(&config_path).map(|source| source.text.clone());
    let parsed = match &config_text {
        Ok(text) => Config::parse(text, registry).map_err(|error| problem(&config_path, error.span, error.message)),
        Err(cause) if cause.kind() == ErrorKind::NotFound && !config_path.is_symlink() => Ok(Config::default()),
        Err(cause) => Err(problem(&config_path, Span::default(), format!("cannot read this file: {cause}"))),
    };
    let mut problems = Vec::new();
    let config = parsed.unwrap_or_else(|problem| {
        problems.push(problem);
        Config::default()
    });
    let (mut schemas, mut schema_files) = ([Schema::new(), Schema::plain()], Vec::new());
    for name in &config.schemas {
        let path = paths::normalize(&root.join(name));
        let merged = match sources.read(&path) {
            Ok(source) => merge(&mut schemas, &source).map(|()| schema_files.push(source)),
            Err(cause) => {
                let name = name.to_string_lossy();
                let at = config_text.as_ref().ok().and_then(|text| text.find(&*name));
                let span = at.map(|at| Span::at(at, name.len())).unwrap_or_default();
                Err(Box::new(problem(&config_path, span, format!("cannot read the schema `{name}`: {cause}"))))
            }
        };
        problems.extend(merged.err().map(|problem| *problem));
    }
    for problem in &problems {
        tracing::warn!("{}: {}", problem.place.path.display(), problem.message);
    }
    let has_schema = !config.schemas.is_empty() && problems.is_empty();
    (
        Settings {
            root: root.to_owned(),
            config,
            schema: schemas[0].as_value().clone(),
            data: schemas[1].as_value()["data"].clone(),
            has_schema,
            has_broken_schema: !problems.is_empty(),
            schema_files,
        },
        problems,
    )
}

/// The language that `[languages]` gives to a file.
pub(super) fn configured_language(
    registry: &Registry,
    settings: &Settings,
    path: &Path,
) -> Option<&'static LanguageInfo> {
    let name = settings.config.language_of(path.strip_prefix(&settings.root).ok()?)?;
    registry.named(name).ok()
}

fn merge(schemas: &mut [Schema], source: &Source) -> Result<(), Box<Diagnostic>> {
    let value: serde_json::Value = serde_json::from_str(&source.text).map_err(|cause| {
        let (cause, offset) = neutral_syntax::json::explain(&source.text, &cause);
        problem(&source.path, Span::at(offset, 0), format!("this schema is not valid JSON: {cause}"))
    })?;
    schemas
        .iter_mut()
        .try_for_each(|schema| schema.merge_value(value.clone()))
        .map_err(|error| Box::new(problem(&source.path, Span::default(), error.message().to_owned())))
}

impl Project {
    pub(crate) fn load(root: &Path, reach: Reach, options: Options, sources: Sources) -> Project {
        for folder in root.ancestors().skip(1) {
            for name in SHAPING_FILES {
                sources.note(&folder.join(name));
            }
        }
        let (settings, problems) = read_settings(options.registry, root, &sources);
        Project::load_with(settings, problems, reach, options, sources)
    }

    pub(super) fn load_with(
        settings: Settings,
        problems: Vec<Diagnostic>,
        reach: Reach,
        options: Options,
        sources: Sources,
    ) -> Project {
        let root = &*settings.root.clone();
        let mut project = Project {
            settings,
            sources,
            reach,
            problems,
            unreadable_folders: Vec::new(),
            options,
            nested: Vec::new(),
            templates: FxHashMap::default(),
            languages: options.registry.languages.iter().map(|language| (language.start)()).collect(),
            history: Default::default(),
            findings: Default::default(),
            json_files: Default::default(),
            visits: Default::default(),
        };
        // Only these are told of later edits.
        let mut open = std::mem::take(&mut project.sources.open);
        open.retain(|path, _| path.starts_with(root) || project.has_schema_file(path));
        project.sources.open = open;
        let files;
        (files, project.unreadable_folders) = project.survey(root, true);
        let configs = files.iter().filter(|path| path.ends_with(config::FILE_NAME)).filter_map(|path| path.parent());
        project.nested = configs.filter(|folder| *folder != root).map(Path::to_owned).collect();
        if !root.join(config::FILE_NAME).exists() {
            let folders: FxHashSet<&Path> =
                files.iter().flat_map(|path| path.ancestors().skip(1).take_while(|folder| *folder != root)).collect();
            project
                .nested
                .extend(folders.into_iter().filter(|folder| configured_by_recordings(folder)).map(Path::to_owned));
        }
        let mut templates = Vec::new();
        let own = files.par_iter().with_min_len(64).filter(|path| !project.is_in_nested_project(path));
        for (path, language) in own.map(|path| (path, project.detect(path))).collect::<Vec<_>>() {
            if language.is_some() || is_json(path) {
                project.sources.set_listed(path, true);
            }
            if language.is_none() && project.is_application_source(path) {
                project.sources.application.list(path);
            }
            templates.extend(language.map(|language| (Arc::from(&**path), language)));
        }
        project.load_templates(templates, Origin::Found, Vec::new());
        for path in project.possible_json() {
            project.outdate_json(&path);
        }
        tracing::info!(templates = project.templates.len(), "loaded the project at {}", root.display());
        project
    }

    /// The patterns under `[languages]` that fit none of the project's files.
    pub fn idle_patterns(&self) -> Vec<Diagnostic> {
        let mut problems = Vec::new();
        for pattern in &self.settings.config.languages {
            let fits = |path: &Arc<Path>| path.strip_prefix(self.root()).is_ok_and(|inside| pattern.fits(inside));
            if self.templates.keys().any(fits) {
                continue;
            }
            let written = &pattern.written;
            let advice = match self.root().join(written.trim_start_matches('/')).is_dir() {
                true => {
                    format!("it names a folder, so add the files, as in `{}/**/*.html`", written.trim_end_matches('/'))
                }
                false => "correct it or remove it. Patterns start at this file's folder".to_owned(),
            };
            let message = format!("the pattern `{written}` fits no file, so it has nothing checked; {advice}");
            problems.push(problem(&self.root().join(config::FILE_NAME), pattern.span, message));
        }
        problems
    }

    fn is_in_nested_project(&self, path: &Path) -> bool {
        self.nested.iter().any(|folder| path.starts_with(folder))
    }

    /// Whether loading the project anew would come across this file.
    pub(super) fn would_find(&self, path: &Path) -> bool {
        !self.excludes(path) && !self.is_in_nested_project(path) && is_walked(self.root(), path)
    }

    /// The files in a folder that are neither ignored nor excluded. Links to folders are not followed.
    pub(crate) fn walk(&self, folder: &Path) -> Vec<PathBuf> {
        self.survey(folder, folder.is_dir() && self.would_find(folder)).0
    }

    /// Those files, and the folders that could not be listed, each with the cause. If `is_followed`, files that appear
    /// there later are noticed.
    fn survey(&self, folder: &Path, is_followed: bool) -> (Vec<PathBuf>, Vec<(PathBuf, String)>) {
        let (depth, most) = if self.reach == Reach::Nearby { (Some(3), 20_000) } else { (None, usize::MAX) };
        let mut walker = walker(folder);
        if let Some(seen) = self.sources.seen.clone().filter(|_| is_followed) {
            seen.note_folder(folder);
            walker.filter_entry(move |entry| {
                if entry.file_type().is_some_and(|kind| kind.is_dir()) && Some(entry.depth()) != depth {
                    seen.note_folder(entry.path());
                }
                true
            });
        }
        let mut files = Vec::new();
        let mut unreadable = Vec::new();
        for (count, entry) in walker.max_depth(depth).build().enumerate() {
            if count == most {
                tracing::warn!("only {most} entries of {} are read; a neutral.toml lifts that limit", folder.display());
                break;
            }
            match entry {
                Ok(entry) => {
                    if let Some(cause) = entry.error() {
                        tracing::warn!("a rule for ignoring files is skipped: {cause}");
                    }
                    if is_file(&entry) && !self.excludes(entry.path()) {
                        files.push(entry.into_path());
                    }
                }
                // What has just been deleted is looked for too.
                Err(cause) if cause.io_error().is_some_and(|cause| cause.kind() == ErrorKind::NotFound) => {}
                Err(cause) => {
                    tracing::warn!("cannot list all files: {cause}");
                    unreadable.extend(unlisted(cause));
                }
            }
        }
        unreadable.retain(|(folder, _)| !self.excludes(folder));
        (files, unreadable)
    }

    /// Checks the templates in a folder even if a walk from the root skips it.
    pub(crate) fn adopt_folder(&mut self, folder: &Path) {
        let (found, unreadable) = self.survey(folder, true);
        self.unreadable_folders.extend(unreadable);
        let is_unchecked =
            |path: &PathBuf| self.templates.get(&**path).is_none_or(|known| known.origin == Origin::Named);
        let found = found.into_iter().filter(is_unchecked);
        let templates: Vec<_> = found.filter_map(|path| Some((Arc::from(&*path), self.detect(&path)?))).collect();
        for (path, _) in &templates {
            self.sources.set_listed(path, true);
        }
        self.load_templates(templates, Origin::Adopted, vec![crate::base::context::Key::file_list()]);
    }
}
