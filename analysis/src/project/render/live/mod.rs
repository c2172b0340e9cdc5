//! Rendering for the live preview: with the user's choices, stand-ins for missing data, and a source map.

mod data;
mod explanation;
mod faults;
mod stand_ins;
#[cfg(test)]
mod tests;

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::{Duration, Instant, SystemTime};

use neutral_engine::{Engine, ErrorKind, Rendered, Schema};
use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};
use serde_json::Value;

use super::editor_host::EditorHost;
use super::{RenderJob, Snapshot, editor_engine};
use crate::model::answers::{Exhibit, Gallery};
use crate::model::request::RequestData;
use crate::model::samples::Samples;
use crate::model::store::Store;
use crate::project::{PageInfo, Project};
use data::Data;
pub use explanation::Explanation;
pub use faults::{Fault, Level, Reading, Reason};
pub use stand_ins::StandIns;

/// What a preview shows for a file.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
#[serde(tag = "kind", content = "name", rename_all = "camelCase")]
pub enum Subject {
    /// A preview from `neutral.toml`, or a recorded page.
    Named(String),
    /// Another template, by its path from the project's root.
    Page(String),
    Alone,
    /// Each thing that the file defines.
    Gallery,
}

/// What the user has set, over what the project says.
#[derive(Clone, Debug)]
pub struct Choices {
    pub locale: Option<String>,
    pub request: Option<RequestData>,
    /// Values for variables, by the names that templates use.
    pub values: BTreeMap<String, Value>,
    pub shows_placeholders: bool,
    /// The stand-ins that the user has switched on or off.
    pub flips: BTreeMap<String, bool>,
    /// [`StandIns::switches`] of the page's last render. They stay, so that an edit needs no new search.
    pub earlier_switches: BTreeMap<String, bool>,
    /// What Paheko modules have saved so far. No render changes it.
    pub store: Store,
    /// A Paheko backup, in place of the configured one.
    pub database: Option<PathBuf>,
    pub allows_scripts: bool,
    /// Fixes the clock and random numbers, so that typing changes only what is typed.
    pub moment: SystemTime,
}

impl Choices {
    /// With nothing chosen yet.
    pub fn at(moment: SystemTime) -> Choices {
        Choices {
            locale: None,
            request: None,
            values: BTreeMap::new(),
            shows_placeholders: true,
            flips: BTreeMap::new(),
            earlier_switches: BTreeMap::new(),
            store: Store::default(),
            database: None,
            allows_scripts: false,
            moment,
        }
    }
}

pub struct LiveJob {
    job: RenderJob,
    choices: Choices,
    /// The one that `job` saves into.
    store: Store,
    /// Stand-ins for the variables, if they get any, and the keys of the request that are read.
    samples: Samples,
    /// Stand-ins for what the language's host gives.
    host_data: Value,
    gallery: Option<Gallery>,
    /// Which files the page loads is only known once it has run.
    syntax_errors: FxHashMap<Arc<Path>, Arc<[Fault]>>,
    /// What is wrong with the recordings.
    warnings: Vec<Fault>,
    locales: Vec<String>,
    /// What the project says of a page that has a name.
    listed: Option<PageInfo>,
    own_route: String,
    explains: bool,
}

pub struct LivePage {
    /// The page, or each exhibit of a gallery.
    pub parts: Vec<(Option<Exhibit>, Rendered)>,
    pub files: Arc<Snapshot>,
    pub faults: Vec<Fault>,
    /// Why output is missing. A gallery has none.
    pub reasons: Vec<Reason>,
    pub stand_ins: StandIns,
    /// [`Choices::store`], with what the page has saved.
    pub store: Store,
    pub request: RequestData,
    /// The names among [`Choices::values`] that have become part of `request`.
    pub request_values: Vec<String>,
    /// The path and query, as they stand in a URL.
    pub address: String,
    /// The name of the site, if the data has it.
    pub host: Option<String>,
    /// What the application answered with, which its templates need not know.
    pub recorded_status: Option<String>,
    pub locale: String,
    pub locales: Vec<String>,
    pub has_schema: bool,
    pub elapsed: Duration,
}

type IsCancelled = Arc<dyn Fn() -> bool + Send + Sync>;

/// The renders with one set of data.
struct Trial {
    parts: Vec<(Option<Exhibit>, Rendered)>,
    files: Arc<Snapshot>,
    schema: Schema,
    store: Store,
    elapsed: Duration,
}

impl Project {
    /// Fails if the settings are broken.
    pub fn live_job(&self, path: &Path, subject: &Subject, choices: &Choices) -> Result<LiveJob, Vec<Fault>> {
        if !self.problems().is_empty() {
            return Err(self.problems().iter().map(|problem| self.fault(problem)).collect());
        }
        let job = match subject {
            Subject::Named(name) => self.render_job(path, Some(name)),
            Subject::Page(page) if self.has_template(&self.root().join(page)) => {
                self.render_job(&self.root().join(page), None)
            }
            Subject::Page(page) => Err(format!("the project has no template {page}")),
            Subject::Alone | Subject::Gallery => self.render_job(path, None),
        };
        let job = job.map_err(|message| vec![Fault::new(message, None)])?;
        let store = Store::default();
        let job = job.with_store(store.clone()).with_database(choices.database.clone());
        let gallery = (*subject == Subject::Gallery).then(|| self.gallery(path));
        let has_stand_ins = choices.shows_placeholders && gallery.is_none() && !job.is_recorded();
        let has_variables = has_stand_ins && !job.has_data();
        let mut samples = Samples::default();
        if has_variables {
            samples = self.samples(&job.path);
        } else if choices.request.is_some() && job.language.hosting.fields.has_methods() {
            samples.request = self.samples(&job.path).request;
        }
        Ok(LiveJob {
            samples,
            store,
            host_data: if has_stand_ins { self.host_samples(&job.path) } else { Value::Null },
            locales: self.locales(&job.path),
            syntax_errors: self.syntax_errors(),
            warnings: self
                .problems_to_show()
                .iter()
                .map(|problem| Fault { level: Level::Warning, ..self.fault(problem) })
                .collect(),
            choices: choices.clone(),
            listed: self.listed_page(subject),
            own_route: self.own_route(&job.path),
            explains: false,
            gallery,
            job,
        })
    }
}

impl RenderJob {
    /// Whether the project gives the variables, so that they need no stand-ins.
    fn has_data(&self) -> bool {
        !self.schemas.is_empty() || self.is_recorded()
    }
}

impl LiveJob {
    /// Renders the texts that an earlier render read, whatever has become of them.
    pub fn with_texts_of(mut self, files: &Snapshot) -> LiveJob {
        for source in files.sources() {
            self.syntax_errors.remove(&source.path);
            self.job.open.insert(source.path.clone(), source);
        }
        self
    }

    /// Renders as if this folder were the project.
    pub fn confined_to(mut self, folder: PathBuf) -> LiveJob {
        self.job.root = folder;
        self
    }

    /// Makes [`LivePage::reasons`] hold the steps of each construct, for an [`Explanation`].
    pub fn explaining(self) -> LiveJob {
        LiveJob { explains: true, ..self }
    }

    /// Fails if there is no page at all.
    pub fn run(self, is_cancelled: impl Fn() -> bool + Send + Sync + 'static) -> Result<LivePage, Vec<Fault>> {
        let is_cancelled: IsCancelled = Arc::new(is_cancelled);
        let started = Instant::now();
        let first_files = self.snapshot();
        let data = Data::read(&self, &first_files).map_err(|fault| vec![fault])?;
        let reading_time = started.elapsed();

        let attempt = |stand_ins: &Value, has_steps: bool| {
            // Each render has files of its own, so that the page depends only on what it has read itself.
            let files = Arc::new(first_files.fork());
            self.try_with(&data, stand_ins, files, has_steps, is_cancelled.clone())
        };
        // Steps take time, so a search for stand-ins goes without them.
        let searches = self.samples.data.is_object();
        let first_attempt = |stand_ins: &Value| attempt(stand_ins, self.explains && !searches);
        let (stand_ins, mut trial) =
            stand_ins::choose(&self, first_attempt, &*is_cancelled).map_err(|fault| vec![fault])?;
        if self.explains && searches {
            trial = attempt(&self.stand_ins_for(&stand_ins.switches), true).map_err(|fault| vec![fault])?;
        }
        let Trial { parts, files, schema, store, elapsed } = trial;

        let is_settable = |name: &str, value: &Value| data.is_settable(&schema, name, value);
        let reasons =
            parts.iter().flat_map(|(_, page)| faults::reasons(page, &files, &self.job.root, is_settable)).collect();
        let mut locales = self.locales.clone();
        locales.extend(data.locales());
        let mut faults = faults::of_renders(&parts, &files, &self.syntax_errors);
        faults.extend(self.job.notes().into_iter().map(|message| Fault {
            message,
            place: None,
            level: Level::Warning,
        }));
        faults.extend(self.warnings.iter().cloned());
        Ok(LivePage {
            faults,
            reasons,
            stand_ins,
            store,
            address: data.address(),
            host: data.host(),
            recorded_status: self.listed.as_ref().and_then(|page| page.status.clone()),
            request_values: self
                .choices
                .values
                .keys()
                .filter(|name| data.in_request(name).is_some())
                .cloned()
                .collect(),
            request: data.into_request(),
            locale: schema.as_value()["inherit"]["locale"]["current"].as_str().unwrap_or_default().to_owned(),
            locales,
            has_schema: self.job.has_data(),
            elapsed: reading_time + elapsed,
            parts,
            files,
        })
    }

    fn snapshot(&self) -> Snapshot {
        Snapshot::new(&self.job.root, self.job.editor_folder(), self.job.open.clone(), self.job.seen.clone())
    }

    fn try_with(
        &self,
        data: &Data,
        stand_ins: &Value,
        files: Arc<Snapshot>,
        has_steps: bool,
        is_cancelled: IsCancelled,
    ) -> Result<Trial, Fault> {
        let started = Instant::now();
        let fault = |error| Fault::of(&error, &files);
        let host = EditorHost::new(files.clone(), self.choices.moment, move || is_cancelled());
        let engine = editor_engine(host)
            .with_source_map(true)
            .with_causes(self.gallery.is_none())
            .with_scripts(self.choices.allows_scripts);
        let schema = data.schema(stand_ins).map_err(fault)?;
        *self.store.modules() = self.choices.store.modules().clone();
        self.job.has_steps.set(has_steps);
        let parts = match &self.gallery {
            Some(gallery) => {
                // An exhibit may hold text of the file without loading it. If it cannot be read, it has no exhibits.
                drop(files.read(&self.job.path));
                self.render_exhibits(gallery, &engine, &schema).map_err(fault)?
            }
            None => vec![(None, self.job.render_entry(&engine, &schema).map_err(fault)?)],
        };
        Ok(Trial { parts, files, schema, store: self.store.fork(), elapsed: started.elapsed() })
    }

    fn render_exhibits(
        &self,
        gallery: &Gallery,
        engine: &Engine,
        schema: &Schema,
    ) -> Result<Vec<(Option<Exhibit>, Rendered)>, neutral_engine::Error> {
        let started = Instant::now();
        let folder = self.job.editor_folder();
        let path =
            if gallery.repeats_file { crate::base::paths::relative(&self.job.path, folder) } else { String::new() };
        let mut parts = Vec::new();
        for exhibit in &gallery.exhibits {
            let rendered = self.job.render(engine, Path::new(&path), Some(&exhibit.template), schema, folder)?;
            let is_stopped = rendered.errors.iter().any(|error| error.kind() == ErrorKind::Limit);
            parts.push((Some(exhibit.clone()), rendered));
            // Each one after it could take as long again.
            if is_stopped && started.elapsed() > super::EDITOR_TIME_LIMIT {
                break;
            }
        }
        Ok(parts)
    }
}
