//! All the projects that a run or an editor deals with. Every path given here is [`absolute`](crate::base::paths::absolute).

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::loading::configured_language;
use crate::base::config::shapes_projects;
use neutral_recording::RecorderSettings;
use neutral_syntax::encoding::Encoding;
use rustc_hash::FxHashMap;

use crate::base::sources::Sources;
use crate::base::{Source, config, paths};
use crate::languages::{LanguageInfo, Registry};
use crate::model::json_files::JsonKind;
use crate::project::watching::Watcher;
use crate::project::{OpenFile, Options, Project, Reach, read_settings};

pub struct Workspace {
    /// Folders that count as projects even with no `neutral.toml`.
    folders: Vec<PathBuf>,
    projects: Vec<Project>,
    options: Options,
    open: FxHashMap<Arc<Path>, OpenFile>,
    watcher: Option<Watcher>,
    settings_revision: u64,
}

/// The nearest folder with a `neutral.toml`, or else with recordings, not looking beyond a repository's top.
pub(crate) fn configured_root(path: &Path) -> Option<&Path> {
    let top = repository_root(path);
    let inside = path.ancestors().take_while(|folder| top.is_none_or(|top| folder.starts_with(top)));
    let with_settings = inside.clone().find(|folder| folder.join(config::FILE_NAME).is_file());
    with_settings.or_else(|| inside.into_iter().find(|folder| has_recordings(folder)))
}

pub(super) fn has_recordings(folder: &Path) -> bool {
    folder.join(neutral_recording::DEFAULT_FOLDER).is_dir()
}

fn repository_root(path: &Path) -> Option<&Path> {
    path.ancestors().find(|folder| folder.join(".git").exists())
}

/// A saved file's language. It reads the nearest `neutral.toml` and the file, and not the rest of the project.
pub fn language_of_file(registry: &Registry, path: &Path) -> Option<&'static LanguageInfo> {
    let root = configured_root(path).or(path.parent())?;
    let sources = Sources::new(root, None);
    let (settings, _) = read_settings(registry, root, &sources);
    configured_language(registry, &settings, path).or_else(|| registry.detect(path, || sources.peek(path)))
}

/// Where a recorder that is started in `here` works. `into` is the folder that the user named, if any.
pub fn recorder_settings(registry: &Registry, here: &Path, into: Option<&Path>) -> Result<RecorderSettings, String> {
    let into = into.map(|folder| paths::normalize(&here.join(folder)));
    let usual = into.as_deref().filter(|folder| folder.ends_with(neutral_recording::DEFAULT_FOLDER));
    let named_root = usual.and_then(|folder| folder.ancestors().nth(2));
    let root = named_root.or_else(|| configured_root(here)).or_else(|| repository_root(here)).unwrap_or(here);
    let sources = Sources::new(root, None);
    let (settings, problems) = read_settings(registry, root, &sources);
    // Broken settings may name secrets, which would then be stored.
    if let Some(problem) = problems.iter().find(|problem| problem.place.path.ends_with(config::FILE_NAME)) {
        return Err(sources.describe(problem, here));
    }
    let folder = into.clone().unwrap_or_else(|| settings.recordings_folder());
    Ok(RecorderSettings { root: root.to_owned(), folder, secrets: settings.config.secrets })
}

impl Workspace {
    /// `forced` overrides the detection of languages.
    pub fn new(registry: &'static Registry, folders: Vec<PathBuf>, forced: Option<&'static LanguageInfo>) -> Workspace {
        Workspace {
            folders,
            projects: Vec::new(),
            options: Options { registry, forced, survives_panics: false },
            open: FxHashMap::default(),
            watcher: None,
            settings_revision: 0,
        }
    }

    /// For a program that keeps running: in the projects loaded from now on, a panic while a file is parsed or checked
    /// becomes a finding in that file.
    pub fn surviving_panics(mut self) -> Workspace {
        self.options.survives_panics = true;
        self
    }

    /// A command line's workspace: the repository that it runs in, or else its working folder.
    pub fn for_command_line(
        registry: &'static Registry,
        working_folder: &Path,
        forced: Option<&'static LanguageInfo>,
    ) -> Workspace {
        let folder = repository_root(working_folder).unwrap_or(working_folder);
        Workspace::new(registry, folder.parent().map(|_| folder.to_owned()).into_iter().collect(), forced)
    }

    /// A path from a command line, in the form that the workspace knows it by.
    pub fn locate(&self, path: &Path) -> PathBuf {
        paths::as_seen_from(self.folders.first().map(PathBuf::as_path), path)
    }

    /// Reports, on another thread, the changes on disk that matter to the projects loaded from now on. The caller
    /// hands them to [`Workspace::touch`].
    pub fn follow_disk(&mut self, report: impl Fn(Vec<PathBuf>) + Send + 'static) -> std::io::Result<()> {
        self.watcher = Some(Watcher::start(report)?);
        Ok(())
    }

    /// Has the changes in these folders reported at once, and not only by the next sweep.
    pub fn subscribe(&self, folders: Vec<PathBuf>) {
        if let Some(watcher) = &self.watcher {
            watcher.subscribe(folders);
        }
    }

    /// Grows whenever settings or schemas are read again, after which any answer about any file may differ.
    pub fn settings_revision(&self) -> u64 {
        self.settings_revision
    }

    pub fn projects(&self) -> &[Project] {
        &self.projects
    }

    pub fn projects_mut(&mut self) -> &mut [Project] {
        &mut self.projects
    }

    fn root_of(&self, path: &Path) -> (PathBuf, Reach) {
        let folders = self.folders.iter().filter(|folder| path.starts_with(folder));
        let folder = || folders.max_by_key(|folder| folder.as_os_str().len()).map(PathBuf::as_path);
        match configured_root(path).or_else(folder).or_else(|| repository_root(path)) {
            Some(root) => (root.to_owned(), Reach::Everything),
            None if path.is_dir() => (path.to_owned(), Reach::Everything),
            None => (path.parent().unwrap_or(path).to_owned(), Reach::Nearby),
        }
    }

    fn position(&self, path: &Path) -> Option<usize> {
        let holders = self.projects.iter().enumerate().filter(|(_, project)| path.starts_with(project.root()));
        holders.max_by_key(|(_, project)| project.root().as_os_str().len()).map(|(index, _)| index)
    }

    /// The loaded project that a path belongs to.
    pub fn project(&self, path: &Path) -> Option<&Project> {
        Some(&self.projects[self.position(path)?])
    }

    pub fn project_mut(&mut self, path: &Path) -> Option<&mut Project> {
        self.position(path).map(|index| &mut self.projects[index])
    }

    /// Loads the project that a file or folder belongs to, if it is not loaded, and the projects inside that one.
    pub fn load(&mut self, path: &Path) -> &mut Project {
        let (root, reach) = self.root_of(path);
        let index = self.projects.iter().position(|project| project.root() == root).unwrap_or_else(|| {
            let index = self.projects.len();
            self.load_project(&root, reach);
            index
        });
        &mut self.projects[index]
    }

    fn load_project(&mut self, root: &Path, reach: Reach) {
        let open = self.open.iter().map(|(path, open)| (path.clone(), open.source.clone())).collect();
        let mut sources = Sources::new(root, self.watcher.as_ref().map(Watcher::new_record));
        sources.open = open;
        let mut project = Project::load(root, reach, self.options, sources);
        for (path, open) in self.open.iter().filter(|(path, _)| self.root_of(path).0 == root) {
            project.update(path, Some(open), true);
        }
        let nested = project.nested.clone();
        self.projects.push(project);
        for folder in nested {
            if self.projects.iter().all(|project| project.root() != folder) {
                self.load_project(&folder, Reach::Everything);
            }
        }
    }

    /// Loads the projects of all workspace folders.
    pub(crate) fn load_folders(&mut self) {
        for folder in self.folders.clone() {
            self.load(&folder);
        }
    }

    /// Loads what is needed to check a file or folder that the user named, even one that git ignores. A file that is
    /// excluded, or of no known language, does not become a template.
    pub fn include(&mut self, path: &Path) {
        let Options { registry, forced, .. } = self.options;
        let project = self.load(path);
        if path.is_dir() {
            if path != project.root() {
                project.adopt_folder(path);
            }
            return;
        }
        let guess = || match project.sources.peek(path) {
            Some(text) => registry.guess(path, &text),
            // As a template of any language, it is reported as unreadable.
            None => Some(registry.fallback()),
        };
        if !project.excludes(path)
            && project.json_kind(path).is_none()
            && let Some(language) = forced.or(project.language_of(path)).or_else(guess)
        {
            project.adopt(path, language);
        }
    }

    /// What a saved JSON file is to the templates around it. One that gives no sign costs no more than reading it.
    pub fn detect_json(&mut self, path: &Path) -> Option<JsonKind> {
        let (text, _) = neutral_syntax::encoding::read_text(path).ok()?;
        let has_sign = ["\"trans\"", "\"data\"", "\"inherit\""].iter().any(|sign| text.contains(sign));
        if has_sign || configured_root(path).is_some() { self.load(path).json_kind(path) } else { None }
    }

    /// Makes a file a template, whatever its name and the settings say, until it is released.
    pub fn adopt(&mut self, path: &Path) {
        let given = self.options.forced.or(self.open.get(path).and_then(|open| open.language));
        let fallback = self.options.registry.fallback();
        let project = self.load(path);
        project.adopt(path, given.or(project.language_of(path)).unwrap_or(fallback));
    }

    /// Undoes [`Workspace::adopt`].
    pub fn release(&mut self, path: &Path) {
        if self.project_mut(path).is_some_and(|project| project.disown(path)) {
            self.update(path);
        }
    }

    /// Sets the text of a file that is open, and so may differ from the disk. `language` is the editor's word for it.
    pub fn set_text(&mut self, path: &Path, text: Arc<str>, language: Option<&'static LanguageInfo>) {
        let known = self.open.get(path).filter(|_| self.project(path).is_some()).map(|open| open.source.encoding);
        let encoding = known.or_else(|| Some(self.load(path).source(path)?.encoding)).unwrap_or(Encoding::Utf8);
        let source = Arc::new(Source::new(path.into(), text, encoding));
        self.open.insert(source.path.clone(), OpenFile { source, language });
        self.update(path);
    }

    pub fn close(&mut self, path: &Path) {
        if self.open.remove(path).is_some() {
            self.update(path);
        }
    }

    /// Drops the projects that lie apart from all workspace folders and have no open file.
    pub fn unload_idle_projects(&mut self) {
        let is_in_use = |root: &&Path| {
            self.folders
                .iter()
                .map(|folder| &**folder)
                .chain(self.open.keys().map(|path| &**path))
                .any(|path| path.starts_with(root) || root.starts_with(path))
        };
        let in_use: Vec<PathBuf> =
            self.projects.iter().map(Project::root).filter(is_in_use).map(Path::to_owned).collect();
        self.projects.retain(|project| in_use.iter().any(|root| project.root().starts_with(root)));
    }

    /// Takes in that a file or folder was created, changed or deleted on disk.
    pub fn touch(&mut self, path: &Path) {
        let is_reshaped = |project: &Project| project.root().starts_with(path) || project.may_gain_templates(path);
        if shapes_projects(path) || self.projects.iter().any(is_reshaped) {
            return self.reload();
        }
        for project in &mut self.projects {
            project.sources.catch_up(path);
            if project.outdate_recordings(path) {
                self.settings_revision += 1;
            }
        }
        if let Some(OpenFile { source, .. }) = self.open.get_mut(path) {
            // Saving may have changed the encoding, which the editor does not tell.
            match neutral_syntax::encoding::read_text(path) {
                Ok((_, encoding)) if encoding != source.encoding => {
                    *source = Arc::new(Source::new(path.into(), source.text.clone(), encoding));
                }
                _ => return,
            }
        }
        let mut files = BTreeSet::from([Arc::from(path)]);
        if !path.is_file() {
            files.extend(self.projects.iter().flat_map(|project| project.sources.known_under(path)));
            files.extend(self.project(path).into_iter().flat_map(|project| project.walk(path)).map(Arc::from));
        }
        match files.iter().any(|file| shapes_projects(file)) {
            true => self.reload(),
            false => files.iter().for_each(|file| self.update(file)),
        }
    }

    pub fn set_folders(&mut self, folders: Vec<PathBuf>) {
        self.folders = folders;
        self.reload();
    }

    fn reload(&mut self) {
        self.settings_revision += 1;
        self.projects.clear();
        self.load_folders();
        for path in self.open.keys().cloned().collect::<Vec<_>>() {
            self.load(&path);
        }
    }

    fn update(&mut self, path: &Path) {
        if self.projects.iter().any(|project| project.root().join(config::FILE_NAME) == path) {
            return self.reload();
        }
        let (open, owner) = (self.open.get(path), self.position(path));
        for (index, project) in self.projects.iter_mut().enumerate() {
            if path.starts_with(project.root()) {
                project.update(path, open, Some(index) == owner);
            } else {
                project.update_outside(path);
            }
            if project.has_schema_file(path) {
                self.settings_revision += 1;
                project.update_schema(path, open.map(|open| open.source.clone()));
            }
        }
    }
}
