//! Rendering a file with its project's settings, from a command line or from an editor.

mod editor_host;
mod live;

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::{Duration, SystemTime};

use neutral_engine::{DiskHost, Engine, Error, Limits, Location, Rendered, Schema};
use rustc_hash::FxHashMap;
use serde_json::{Value, json};

use super::loading::configured_language;
use crate::base::config::Custom;
use crate::base::context::Settings;
use crate::base::sources::Sources;
use crate::base::{Source, paths};
use crate::languages::{LanguageInfo, Registry, Rendering};
use crate::project::workspace::configured_root;
use crate::project::{Project, read_settings};
use editor_host::EditorHost;
pub use editor_host::Snapshot;
pub use live::{Choices, Fault, LiveJob, LivePage, Subject};

/// A project's schema can raise the limit on BIFs, but not this one.
const EDITOR_TIME_LIMIT: Duration = Duration::from_secs(5);

/// All that a render needs, so that it can run on any thread.
pub struct RenderJob {
    path: PathBuf,
    language: &'static LanguageInfo,
    schemas: Vec<PathBuf>,
    request: Option<Value>,
    working_folder: Option<PathBuf>,
    template_folders: Vec<PathBuf>,
    custom: Custom,
    root: PathBuf,
    open: FxHashMap<Arc<Path>, Arc<Source>>,
    seen: Option<Arc<crate::base::seen::Seen>>,
}

impl RenderJob {
    /// The named preview, else the first one of this file, adds its schemas and request to the project's schemas.
    fn new(
        registry: &Registry,
        settings: &Settings,
        path: &Path,
        language: Option<&'static LanguageInfo>,
        preview: Option<&str>,
    ) -> Result<RenderJob, String> {
        let (config, resolve) = (&settings.config, |file: &PathBuf| settings.resolve(file));
        let full_path = paths::absolute(path);
        let preview = match preview {
            Some(name) => {
                Some(config.previews.get(name).ok_or_else(|| format!("neutral.toml has no preview named `{name}`"))?)
            }
            None => config.previews.values().find(|preview| resolve(&preview.template) == full_path),
        };
        let entry = preview.map_or(full_path.clone(), |preview| resolve(&preview.template));
        let configured = || configured_language(registry, settings, &entry);
        let detected = || registry.detect(&entry, || Sources::new(&settings.root, None).peek(&entry));
        Ok(RenderJob {
            language: language.or_else(configured).or_else(detected).unwrap_or(registry.fallback()),
            template_folders: settings.template_folders(&entry),
            custom: config.custom.clone(),
            path: if entry == full_path { path.to_owned() } else { entry },
            schemas: config
                .schemas
                .iter()
                .chain(preview.iter().flat_map(|preview| &preview.schemas))
                .map(resolve)
                .collect(),
            request: preview.map(|preview| json!({"data": {"CONTEXT": preview.request.as_context()}})),
            working_folder: config.working_folder.as_ref().map(resolve),
            root: settings.root.clone(),
            open: FxHashMap::default(),
            seen: None,
        })
    }

    /// A render for a command line. It reads the nearest `neutral.toml`, and no other file of the project.
    pub fn for_command_line(
        registry: &Registry,
        path: &Path,
        language: Option<&'static LanguageInfo>,
        preview: Option<&str>,
    ) -> Result<RenderJob, String> {
        let full_path = paths::absolute(path);
        let here = paths::absolute(Path::new("."));
        let around = Some(&*here).filter(|here| full_path.starts_with(here));
        let root = configured_root(&full_path).or(around).or(full_path.parent()).unwrap_or(&full_path);
        let sources = Sources::new(root, None);
        let (settings, problems) = read_settings(registry, root, &sources);
        if let Some(problem) = problems.first() {
            return Err(sources.describe(problem, &here));
        }
        RenderJob::new(registry, &settings, path, language, preview)
    }

    /// Renders from the disk, as production would. `schemas` replace the project's, and `data` is added last.
    pub fn run_on_disk(
        mut self,
        schemas: &[PathBuf],
        data: Option<&Path>,
        root: Option<&Path>,
        allows_scripts: bool,
    ) -> Result<(Rendered, Schema), String> {
        if !schemas.is_empty() {
            (self.schemas, self.request) = (schemas.to_vec(), None);
        }
        let mut schema = (self.language.schema)();
        let merged = self.schemas.iter().try_for_each(|file| schema.merge_file(file));
        let merged =
            merged.and_then(|()| self.request.take().into_iter().try_for_each(|request| schema.merge_value(request)));
        merged
            .and_then(|()| data.into_iter().try_for_each(|file| schema.merge_data_file(file)))
            .map_err(|error| error.to_string())?;
        let mut host = DiskHost::new();
        if let Some(folder) = &self.working_folder {
            self.path = paths::relative(&paths::absolute(&self.path), folder).into();
            host = host.with_working_folder(folder);
        }
        if let Some(root) = root {
            host = host
                .confined_to(root)
                .map_err(|cause| format!("cannot use {} as the root: {cause}", root.display()))?;
        }
        let base = paths::absolute(self.working_folder().unwrap_or(Path::new(".")));
        let rendered =
            self.render(&Engine::with_host(host).with_scripts(allows_scripts), &self.path, None, &schema, &base);
        Ok((rendered.map_err(|error| error.to_string())?, schema))
    }

    /// Where the paths in a render's errors start, if not in the process's working folder.
    pub fn working_folder(&self) -> Option<&Path> {
        self.working_folder.as_deref()
    }

    /// Renders unsaved text, reading nothing outside the project and writing nothing. Paths in the result are
    /// relative to the project's root.
    pub fn run_in_editor(mut self) -> Result<Value, String> {
        let files = Arc::new(self.snapshot());
        let mut schema = (self.language.schema)();
        for layer in self.read_schemas(&files).map_err(|fault| fault.message)? {
            schema.merge_value(layer).map_err(|error| error.to_string())?;
        }
        let rendered = self.render_entry(&editor_engine(EditorHost::new(files, SystemTime::now(), || false)), &schema);
        Ok(render_json(&rendered.map_err(|error| error.to_string())?, self.editor_folder(), &self.root))
    }

    fn editor_folder(&self) -> &Path {
        self.working_folder.as_deref().unwrap_or(&self.root)
    }

    fn snapshot(&mut self) -> Snapshot {
        let open = std::mem::take(&mut self.open);
        Snapshot::new(&self.root, self.editor_folder(), open, self.seen.clone())
    }

    /// The schemas in order, then the request.
    fn read_schemas(&self, files: &Snapshot) -> Result<Vec<Value>, Fault> {
        let read = |file: &PathBuf| {
            let fault = |cause: &dyn std::fmt::Display, place| {
                Fault::new(format!("cannot use the schema {}: {cause}", paths::relative(file, &self.root)), place)
            };
            let source = files.read(file).map_err(|cause| fault(&cause, None))?;
            match serde_json::from_str(&source.text) {
                Ok(value @ Value::Object(_)) => Ok(value),
                Ok(_) => Err(fault(&"it must hold a JSON object", Some((source, 0)))),
                Err(cause) => {
                    let (_, offset) = neutral_syntax::json::explain(&source.text, &cause);
                    Err(fault(&cause, Some((source, offset))))
                }
            }
        };
        self.schemas.iter().map(read).chain(self.request.clone().map(Ok)).collect()
    }

    fn render_entry(&self, engine: &Engine, schema: &Schema) -> Result<Rendered, Error> {
        // Relative, so that the name of the folder that holds the project cannot make every file a snippet file.
        let path = paths::relative(&self.path, self.editor_folder());
        self.render(engine, Path::new(&path), None, schema, self.editor_folder())
    }

    /// `base` is where the engine's relative paths start.
    fn render(
        &self,
        engine: &Engine,
        path: &Path,
        source: Option<&str>,
        schema: &Schema,
        base: &Path,
    ) -> Result<Rendered, Error> {
        let folders: Vec<PathBuf> =
            self.template_folders.iter().map(|folder| paths::relative(folder, base).into()).collect();
        (self.language.render)(&Rendering { engine, path, source, schema, folders: &folders, custom: &self.custom })
    }
}

fn editor_engine(host: EditorHost) -> Engine {
    let mut limits = Limits::default();
    limits.time = Some(EDITOR_TIME_LIMIT);
    Engine::with_host(host).with_limits(limits)
}

impl Project {
    pub fn render_job(&self, path: &Path, preview: Option<&str>) -> Result<RenderJob, String> {
        let job = {
            let entry =
                preview.and_then(|name| self.previews().find(|(known, _)| *known == name)).map(|(_, entry)| entry);
            let language = entry.and_then(|entry| self.language_of(&entry)).or_else(|| self.language_of(path));
            RenderJob::new(self.options.registry, &self.settings, path, language, preview)?
        };
        Ok(RenderJob { open: self.sources.open.clone(), seen: self.sources.seen.clone(), ..job })
    }
}

/// A render as `neutral render --json` and `neutral/render` give it. Paths that start at `folder` are made to start at `base`.
pub fn render_json(rendered: &Rendered, folder: &Path, base: &Path) -> Value {
    let located = |mut entry: Value, location: Option<&Location>| {
        let path = location.map(|location| paths::relative(&paths::normalize(&folder.join(&location.path)), base));
        let (line, column) = location.map_or((1, 1), |location| (location.line, location.column));
        entry["path"] = path.unwrap_or_default().into();
        entry["start"] = json!({"line": line, "column": column});
        entry
    };
    let described = |error: &Error| {
        let mut entry = located(json!({"message": error.message()}), error.location());
        let calls =
            error.chain().iter().map(|call| located(json!({"bif": call.bif, "name": call.name}), Some(&call.location)));
        entry["chain"] = calls.collect();
        entry
    };
    json!({
        "output": rendered.output,
        "status_code": rendered.status_code,
        "status_text": rendered.status_text,
        "status_param": rendered.status_param,
        "errors": rendered.errors.iter().map(described).collect::<Value>(),
        "skipped": rendered.skipped.iter().map(described).collect::<Value>(),
    })
}
