//! Rendering a file with its project's settings, from a command line or from an editor.

mod editor_host;
mod empty;
mod jobs;
mod live;
mod recorded;
mod traced;

use std::cell::Cell;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::{Duration, SystemTime};

use neutral_engine::{DiskHost, Engine, Error, Limits, Location, RenderOptions, Rendered, Schema};
use rustc_hash::FxHashMap;
use serde_json::{Value, json};

use crate::base::config::Custom;
use crate::base::{Source, paths};
use crate::languages::{LanguageInfo, Rendering};
use crate::model::request::Fields;
use crate::model::store::{ModuleData, Store};
use editor_host::EditorHost;
pub use editor_host::Snapshot;
use empty::Uncached;
pub use empty::{EmptyConstruct, empty_constructs};
pub use jobs::Wanted;
pub use live::{Choices, Explanation, Fault, Level, LiveJob, LivePage, Reading, Reason, StandIns, Subject};
use recorded::Replay;
pub(crate) use traced::Traced;

/// A project's schema can raise the limit on BIFs, but not this one.
const EDITOR_TIME_LIMIT: Duration = Duration::from_secs(5);

/// All that a render needs, so that it can run on any thread.
pub struct RenderJob {
    path: PathBuf,
    language: &'static LanguageInfo,
    schemas: Vec<PathBuf>,
    request: Option<Value>,
    /// A recorded page, whose data takes the place of those two.
    replay: Option<Replay>,
    /// Fields that a command line adds to the request. They are merged last.
    added_request: Option<Value>,
    is_traced: bool,
    /// Whether the causes tell what each construct did.
    has_steps: Cell<bool>,
    working_folder: Option<PathBuf>,
    template_folders: Vec<PathBuf>,
    custom: Custom,
    module_data: ModuleData,
    root: PathBuf,
    open: FxHashMap<Arc<Path>, Arc<Source>>,
    seen: Option<Arc<crate::base::seen::Seen>>,
}

impl RenderJob {
    /// Brindille's queries read this Paheko backup, in place of the configured one.
    pub fn with_database(mut self, backup: Option<PathBuf>) -> RenderJob {
        if backup.is_some() {
            self.module_data.backup = Ok(backup);
        }
        self
    }

    /// Brindille's pages read what is in the store, and save into it.
    pub fn with_store(mut self, store: Store) -> RenderJob {
        self.module_data.store = Some(store);
        self
    }

    /// Adds to the request that the page is given, or replaces fields of it.
    pub fn with_fields(self, fields: &Fields) -> RenderJob {
        RenderJob { added_request: fields.as_schema(self.language.hosting.fields), ..self }
    }

    /// Makes the render fit for [`empty_constructs`].
    pub fn with_steps(self, has_steps: bool) -> RenderJob {
        RenderJob { has_steps: has_steps.into(), ..self }
    }

    /// Renders from the disk, as production would. `schemas` replace the project's, and `data` is added last.
    pub fn run_on_disk(
        &mut self,
        schemas: &[PathBuf],
        data: Option<&Path>,
        root: Option<&Path>,
        allows_scripts: bool,
    ) -> Result<(Rendered, Schema), String> {
        if self.replay.is_some() {
            return self.run_recorded(data, root, allows_scripts);
        }
        if !schemas.is_empty() {
            (self.schemas, self.request) = (schemas.to_vec(), None);
        }
        let mut schema = (self.language.schema)();
        let merged = self.schemas.iter().try_for_each(|file| schema.merge_file(file));
        let merged =
            merged.and_then(|()| self.request.take().into_iter().try_for_each(|request| schema.merge_value(request)));
        merged.and_then(|()| self.add_last_layers(&mut schema, data)).map_err(|error| error.to_string())?;
        let mut host = DiskHost::new();
        if let Some(folder) = &self.working_folder {
            self.path = paths::relative(&paths::absolute(&self.path), folder).into();
            host = host.with_working_folder(folder);
        }
        if let Some(root) = root {
            host = host
                .confined_to(root)
                .map_err(|cause| format!("cannot use {} as the root: {cause}", root.display()))?;
            self.module_data.disk = host.clone();
        }
        let base = paths::absolute(self.working_folder().unwrap_or(Path::new(".")));
        let engine = if self.has_steps.get() { Engine::with_host(Uncached(host)) } else { Engine::with_host(host) };
        let rendered = self.render(&engine.with_scripts(allows_scripts), &self.path, None, &schema, &base);
        Ok((rendered.map_err(|error| error.to_string())?, schema))
    }

    fn add_last_layers(&mut self, schema: &mut Schema, data: Option<&Path>) -> Result<(), Error> {
        if let Some(file) = data {
            schema.merge_data_file(file)?;
        }
        self.added_request.take().map_or(Ok(()), |request| schema.merge_value(request))
    }

    /// The application's cache could hold another visitor's page, so a recorded one stays away from the disk's.
    fn run_recorded(
        &mut self,
        data: Option<&Path>,
        root: Option<&Path>,
        allows_scripts: bool,
    ) -> Result<(Rendered, Schema), String> {
        let confinement = root.map_or(self.root.clone(), paths::absolute);
        let files = Arc::new(Snapshot::new(&confinement, self.editor_folder(), FxHashMap::default(), None));
        let mut schema = self.merged_schema(&files)?;
        self.add_last_layers(&mut schema, data).map_err(|error| error.to_string())?;
        let engine =
            Engine::with_host(EditorHost::new(files, SystemTime::now(), || false)).with_scripts(allows_scripts);
        Ok((self.render_entry(&engine, &schema).map_err(|error| error.to_string())?, schema))
    }

    pub fn is_recorded(&self) -> bool {
        self.replay.is_some()
    }

    pub fn recorded_name(&self) -> Option<&str> {
        Some(&self.replay.as_ref()?.recorded.name)
    }

    /// What a recorded page lacks, each as a sentence. That is known once its data has been read.
    pub fn notes(&self) -> Vec<String> {
        self.replay.as_ref().map(|replay| replay.notes(&self.root)).unwrap_or_default()
    }

    /// Where the paths in a render's errors start, if not in the process's working folder.
    pub fn working_folder(&self) -> Option<&Path> {
        if self.is_recorded() { Some(self.editor_folder()) } else { self.working_folder.as_deref() }
    }

    /// Renders unsaved text, reading nothing outside the project and writing nothing. Paths in the result are
    /// relative to the project's root.
    pub fn run_in_editor(mut self) -> Result<Value, String> {
        let files = Arc::new(self.snapshot());
        let schema = self.merged_schema(&files)?;
        let rendered = self.render_entry(&editor_engine(EditorHost::new(files, SystemTime::now(), || false)), &schema);
        let mut json = render_json(&rendered.map_err(|error| error.to_string())?, self.editor_folder(), &self.root);
        if let Some(name) = self.recorded_name() {
            json["recording"] = json!({"name": name, "notes": self.notes()});
        }
        Ok(json)
    }

    fn merged_schema(&self, files: &Snapshot) -> Result<Schema, String> {
        let mut schema = (self.language.schema)();
        for layer in self.read_schemas(files).map_err(|fault| fault.message)? {
            schema.merge_value(layer).map_err(|error| error.to_string())?;
        }
        Ok(schema)
    }

    fn editor_folder(&self) -> &Path {
        self.working_folder.as_deref().unwrap_or(&self.root)
    }

    fn snapshot(&mut self) -> Snapshot {
        let open = std::mem::take(&mut self.open);
        Snapshot::new(&self.root, self.editor_folder(), open, self.seen.clone())
    }

    /// The schemas in order, then the request. A recorded page has one.
    fn read_schemas(&self, files: &Snapshot) -> Result<Vec<Value>, Fault> {
        if let Some(replay) = &self.replay {
            return Ok(vec![replay.schema(&self.root, files)]);
        }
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
        let source = self.replay.as_ref().and_then(Replay::source);
        let has_no_file = self.replay.as_ref().is_some_and(|replay| replay.recorded.page.heading.template.is_none());
        self.render(engine, Path::new(if has_no_file { "" } else { &path }), source, schema, self.editor_folder())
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
        let render = |options: RenderOptions| {
            (self.language.render)(&Rendering {
                engine,
                path,
                source,
                schema,
                folders: &folders,
                custom: &self.custom,
                base,
                module_data: &self.module_data,
                options,
            })
        };
        let options = RenderOptions::new().with_trace(self.is_traced).with_steps(self.has_steps.get());
        match &self.replay {
            Some(replay) => replay.with_options(options, render),
            None => render(options),
        }
    }
}

fn editor_engine(host: EditorHost) -> Engine {
    let mut limits = Limits::default();
    limits.time = Some(EDITOR_TIME_LIMIT);
    Engine::with_host(host).with_limits(limits)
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
