//! Choosing what to render for a file: the file by itself, a named preview or a recorded page.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use rustc_hash::FxHashMap;
use serde_json::json;

use super::RenderJob;
use super::recorded::Replay;
use crate::base::config::Preview;
use crate::base::context::Settings;
use crate::base::paths;
use crate::base::recordings::{Recorded, Recordings};
use crate::base::sources::Sources;
use crate::languages::{LanguageInfo, Registry};
use crate::model::store::ModuleData;
use crate::project::loading::configured_language;
use crate::project::workspace::configured_root;
use crate::project::{Project, read_settings};

/// What a command line asks to render.
pub struct Wanted<'a> {
    pub file: &'a Path,
    pub language: Option<&'static LanguageInfo>,
    /// The name of a preview or of a recorded page.
    pub page: Option<&'a str>,
    /// Whether the command line gives data of its own, so that no recording should be chosen for it.
    pub brings_data: bool,
}

fn no_such_page(name: &str) -> String {
    format!("neutral.toml has no preview named `{name}`, and no recorded page has that name")
}

fn first_preview_of<'a>(settings: &'a Settings, path: &Path) -> Option<&'a Preview> {
    settings.config.previews.values().find(|preview| settings.resolve(&preview.template) == path)
}

fn entry_of(settings: &Settings, recorded: &Recorded) -> Option<PathBuf> {
    Some(settings.resolve(Path::new(recorded.page.heading.template.as_ref()?)))
}

impl RenderJob {
    /// A file with the project's schemas.
    fn new(
        registry: &Registry,
        settings: &Settings,
        path: &Path,
        language: Option<&'static LanguageInfo>,
    ) -> RenderJob {
        let config = &settings.config;
        let full_path = paths::absolute(path);
        let configured = || configured_language(registry, settings, &full_path);
        let detected = || registry.detect(&full_path, || Sources::new(&settings.root, None).peek(&full_path));
        RenderJob {
            language: language.or_else(configured).or_else(detected).unwrap_or(registry.fallback()),
            template_folders: settings.template_folders(&full_path),
            custom: config.custom.clone(),
            module_data: ModuleData::of(settings),
            path: path.to_owned(),
            schemas: config.schemas.iter().map(|file| settings.resolve(file)).collect(),
            request: None,
            replay: None,
            added_request: None,
            is_traced: false,
            has_steps: false.into(),
            working_folder: config.working_folder.as_ref().map(|folder| settings.resolve(folder)),
            root: settings.root.clone(),
            open: FxHashMap::default(),
            seen: None,
        }
    }

    /// A named preview adds its schemas and request to the project's schemas.
    fn with_preview(mut self, settings: &Settings, preview: &Preview) -> RenderJob {
        self.schemas.extend(preview.schemas.iter().map(|file| settings.resolve(file)));
        self.request = Some(json!({"data": {"CONTEXT": preview.request.as_context()}}));
        self
    }

    /// A recorded page has its own data and no other.
    fn of_recorded(
        registry: &Registry,
        settings: &Settings,
        recorded: &Arc<Recorded>,
        language: Option<&'static LanguageInfo>,
    ) -> RenderJob {
        let heading = &recorded.page.heading;
        let stated = heading.template_language.as_ref().and_then(|name| registry.named(name).ok());
        let entry = entry_of(settings, recorded).unwrap_or_else(|| recorded.file.clone());
        let mut job = RenderJob::new(registry, settings, &entry, stated.or(language));
        job.schemas.clear();
        job.working_folder = heading.working_folder.as_ref().map(|folder| settings.resolve(Path::new(folder)));
        job.replay = Some(Replay::new(recorded.clone()));
        job
    }

    /// A render for a command line. It reads the nearest `neutral.toml` and the recordings, and no other file of the project.
    pub fn for_command_line(registry: &Registry, wanted: Wanted) -> Result<RenderJob, String> {
        let Wanted { file, language, page, brings_data } = wanted;
        let full_path = paths::absolute(file);
        let here = paths::absolute(Path::new("."));
        let around = Some(&*here).filter(|here| full_path.starts_with(here));
        let root = configured_root(&full_path).or(around).or(full_path.parent()).unwrap_or(&full_path);
        let sources = Sources::new(root, None);
        let (settings, problems) = read_settings(registry, root, &sources);
        if let Some(problem) = problems.first() {
            return Err(sources.describe(problem, &here));
        }

        let previews = &settings.config.previews;
        let preview = match page {
            Some(name) => previews.get(name),
            None => first_preview_of(&settings, &full_path),
        };
        if let Some(preview) = preview {
            let entry = settings.resolve(&preview.template);
            let path = if entry == full_path { file } else { &entry };
            return Ok(RenderJob::new(registry, &settings, path, language).with_preview(&settings, preview));
        }
        let alone = || RenderJob::new(registry, &settings, file, language);
        if page.is_none() && brings_data {
            return Ok(alone());
        }

        let recordings = Recordings::read(&settings.recordings_folder(), None, |name| previews.contains_key(name));
        let job_of = |recorded: &Arc<Recorded>| RenderJob::of_recorded(registry, &settings, recorded, language);
        if let Some(name) = page {
            let problem = recordings.problems.iter().find(|problem| problem.path.file_stem() == Some(name.as_ref()));
            let lack = || problem.map_or_else(|| no_such_page(name), |problem| problem.describe(&here));
            return recordings.named(name).map(job_of).ok_or_else(lack);
        }
        let own_page =
            recordings.pages.iter().find(|recorded| entry_of(&settings, recorded).as_ref() == Some(&full_path));
        if let Some(recorded) = own_page.filter(|_| settings.config.schemas.is_empty()) {
            return Ok(job_of(recorded));
        }
        // A file that prints something may be what a script wants, so only a blank one gives way to a page.
        let is_blank = || {
            let job = RenderJob::new(registry, &settings, &full_path, language);
            job.trace(false).is_ok_and(|traced| traced.rendered.output.trim().is_empty())
        };
        if recordings.pages.is_empty() || !is_blank() {
            return Ok(alone());
        }
        let reaches_it = |recorded: &&Arc<Recorded>| {
            job_of(recorded).trace(false).is_ok_and(|traced| traced.snapshot.has(&full_path))
        };
        Ok(recordings.pages.iter().find(reaches_it).map_or_else(alone, job_of))
    }
}

impl Project {
    fn in_editor(&self, job: RenderJob) -> RenderJob {
        RenderJob { open: self.sources.open.clone(), seen: self.sources.seen.clone(), ..job }
    }

    pub(crate) fn recorded_job(&self, recorded: &Arc<Recorded>) -> RenderJob {
        let language = entry_of(&self.settings, recorded).and_then(|entry| self.language_of(&entry));
        self.in_editor(RenderJob::of_recorded(self.options.registry, &self.settings, recorded, language))
    }

    /// The named preview or recorded page. With no name, the file's first preview, or else the file by itself.
    pub fn render_job(&self, path: &Path, page: Option<&str>) -> Result<RenderJob, String> {
        let settings = &self.settings;
        let preview = match page {
            Some(name) if !settings.config.previews.contains_key(name) => {
                let recorded = self.context().recordings().named(name).ok_or_else(|| no_such_page(name))?;
                return Ok(self.recorded_job(recorded));
            }
            Some(name) => settings.config.previews.get(name),
            None => first_preview_of(settings, path),
        };
        let entry = preview.map_or(path.to_owned(), |preview| settings.resolve(&preview.template));
        let language = self.language_of(&entry).or_else(|| self.language_of(path));
        let job = self.in_editor(RenderJob::new(self.options.registry, settings, &entry, language));
        Ok(match preview {
            Some(preview) => job.with_preview(settings, preview),
            None => job,
        })
    }

    /// As [`Project::render_job`], but a recorded page that reaches the file comes before the file by itself.
    pub fn page_job(&self, path: &Path, page: Option<&str>) -> Result<RenderJob, String> {
        if page.is_some() || first_preview_of(&self.settings, path).is_some() {
            return self.render_job(path, page);
        }
        self.render_job(path, self.pages_reaching(path).first().map(String::as_str))
    }
}
