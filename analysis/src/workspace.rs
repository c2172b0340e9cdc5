//! All the projects that a run or an editor deals with. Every path given here is [`absolute`](crate::absolute).

use std::path::{Path, PathBuf};
use std::sync::Arc;

use neutral_syntax::brindille::MODULE_FILE;
use neutral_syntax::encoding::Encoding;
use rustc_hash::FxHashMap;

use crate::project::{Reach, read_settings};
use crate::sources::Sources;
use crate::{LANGUAGES, LanguageInfo, Project, Source, config};

#[derive(Default)]
pub struct Workspace {
    /// Folders that count as projects even with no `neutral.toml`.
    folders: Vec<PathBuf>,
    projects: Vec<Project>,
    forced: Option<&'static LanguageInfo>,
    open: FxHashMap<Arc<Path>, (Arc<Source>, Option<&'static LanguageInfo>)>,
}

/// The nearest folder with a `neutral.toml`, not looking beyond a repository's top.
pub(crate) fn configured_root(path: &Path) -> Option<&Path> {
    let top = repository_root(path);
    let mut inside = path.ancestors().take_while(|folder| top.is_none_or(|top| folder.starts_with(top)));
    inside.find(|folder| folder.join(config::FILE_NAME).is_file())
}

fn repository_root(path: &Path) -> Option<&Path> {
    path.ancestors().find(|folder| folder.join(".git").exists())
}

/// A saved file's language. It reads the nearest `neutral.toml` and the file, and not the rest of the project.
pub fn language_of_file(path: &Path) -> Option<&'static LanguageInfo> {
    let root = configured_root(path).or(path.parent())?;
    let sources = Sources::new(root);
    let configured = read_settings(root, &sources).0.config.language_of(path.strip_prefix(root).ok()?);
    configured.or_else(|| LanguageInfo::detect(path, || sources.peek(path)))
}

impl Workspace {
    /// `forced` overrides the detection of languages.
    pub fn new(folders: Vec<PathBuf>, forced: Option<&'static LanguageInfo>) -> Workspace {
        Workspace { folders, forced, ..Workspace::default() }
    }

    /// A command line's workspace: the repository that it runs in, or else its working folder.
    pub fn for_command_line(working_folder: &Path, forced: Option<&'static LanguageInfo>) -> Workspace {
        let folder = repository_root(working_folder).unwrap_or(working_folder);
        Workspace::new(folder.parent().map(|_| folder.to_owned()).into_iter().collect(), forced)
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
        let open = self.open.iter().map(|(path, (source, _))| (path.clone(), source.clone())).collect();
        let (mut project, nested) = Project::load(root, reach, self.forced, open);
        for (path, (source, language)) in &self.open {
            if let Some(language) = language.or_else(|| project.detect(path)).filter(|_| self.root_of(path).0 == root) {
                project.update(path, Some(source.clone()), Some(language));
            }
        }
        self.projects.push(project);
        for folder in nested {
            if self.projects.iter().all(|project| project.root() != folder) {
                self.load_project(&folder, Reach::Everything);
            }
        }
    }

    /// Loads the projects of all workspace folders.
    pub fn load_folders(&mut self) {
        for folder in self.folders.clone() {
            self.load(&folder);
        }
    }

    /// Loads what is needed to check a file or folder that the user named, even one that git ignores.
    pub fn include(&mut self, path: &Path) {
        let forced = self.forced;
        let project = self.load(path);
        if path.is_dir() {
            if path != project.root() {
                project.adopt_folder(path);
            }
        } else if !project.excludes(path) {
            let language = forced.or(project.language_of(path)).unwrap_or(LANGUAGES[0]);
            project.adopt(path, language);
        }
    }

    /// Sets the text of a file that is open, and so may differ from the disk. `language` is the editor's word for it.
    pub fn set_text(&mut self, path: &Path, text: Arc<str>, language: Option<&'static LanguageInfo>) {
        let known = self.open.get(path).map(|(source, language)| (source.encoding, *language));
        let (encoding, language) = known.unwrap_or_else(|| {
            let project = self.load(path);
            let encoding = project.source(path).map_or(Encoding::Utf8, |saved| saved.encoding);
            (encoding, project.declared_language(path).or(language))
        });
        let source = Arc::new(Source::new(path.into(), text, encoding));
        self.open.insert(source.path.clone(), (source.clone(), language));
        let language = language
            .or_else(|| LanguageInfo::detect(path, || Some(source.text.clone())).filter(|_| self.forced.is_none()));
        self.update(path, Some(source), language);
    }

    pub fn close(&mut self, path: &Path) {
        if self.open.remove(path).is_some() {
            self.update(path, None, None);
        }
    }

    /// Takes in that a file or folder was created, changed or deleted on disk.
    pub fn touch(&mut self, path: &Path) {
        if let Some((source, language)) = self.open.get(path).cloned() {
            // Saving may have changed the encoding, which the editor does not tell.
            let encoding = neutral_syntax::encoding::read_text(path).map_or(source.encoding, |(_, encoding)| encoding);
            if encoding != source.encoding {
                self.open
                    .insert(path.into(), (Arc::new(Source::new(path.into(), source.text.clone(), encoding)), language));
                self.set_text(path, source.text.clone(), language);
            } else if path.ends_with(config::FILE_NAME) {
                self.reload();
            }
            return;
        } else if [".gitignore", config::FILE_NAME, MODULE_FILE].iter().any(|name| path.ends_with(name)) {
            return self.reload();
        }
        let mut files = vec![path.to_owned()];
        if let Some(project) = self.project(path).filter(|_| !path.is_file()) {
            files.extend(project.files_under(path).iter().map(|file| file.to_path_buf()));
            files.extend(project.walk(path));
        }
        for file in files {
            if !self.open.contains_key(&*file) {
                let language = self.project(&file).and_then(|project| project.would_find(&file));
                self.update(&file, None, language);
            }
        }
    }

    pub fn set_folders(&mut self, folders: Vec<PathBuf>) {
        self.folders = folders;
        self.reload();
    }

    fn reload(&mut self) {
        self.projects.clear();
        self.load_folders();
        for path in self.open.keys().cloned().collect::<Vec<_>>() {
            self.load(&path);
        }
    }

    fn update(&mut self, path: &Path, open: Option<Arc<Source>>, language: Option<&'static LanguageInfo>) {
        if self.projects.iter().any(|project| project.root().join(config::FILE_NAME) == path) {
            return self.reload();
        }
        if let Some(project) = self.project_mut(path) {
            project.update(path, open.clone(), language);
        }
        for project in self.projects.iter_mut().filter(|project| project.has_schema_file(path)) {
            project.update_schema(path, open.clone());
        }
    }
}
