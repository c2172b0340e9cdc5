//! The class `NeutralTemplate`.

use std::io::Write;
use std::path::PathBuf;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use neutral_engine::{Engine, Error, RenderOptions, Rendered, ScriptCall};
use pyo3::exceptions::{PyRuntimeError, PyValueError};
use pyo3::prelude::*;
use pyo3::types::PyList;

use crate::schemas::{Addition, Schemas};
use crate::scripts::Runner;
use crate::{plain, process, values};

enum Source {
    File(PathBuf),
    Text(String),
}

#[derive(Default)]
struct LastRender {
    status_code: String,
    status_text: &'static str,
    status_param: String,
    errors: Vec<String>,
}

struct State {
    source: Arc<Source>,
    schemas: Schemas,
    last_render: LastRender,
}

/// A template with its schema. Give at most one of the three forms of schema.
#[pyclass(frozen, module = "neutral_engine")]
pub(crate) struct NeutralTemplate {
    /// Never locked while Python runs or the GIL is released, so threads and scripts can use one template at once.
    state: Mutex<State>,
}

#[pymethods]
impl NeutralTemplate {
    #[new]
    #[pyo3(signature = (path=None, schema_str=None, schema_msgpack=None, schema_obj=None))]
    fn new(
        path: Option<PathBuf>,
        schema_str: Option<&str>,
        schema_msgpack: Option<&[u8]>,
        schema_obj: Option<&Bound<PyAny>>,
    ) -> PyResult<NeutralTemplate> {
        let source = match path {
            Some(path) if !path.as_os_str().is_empty() => Source::File(path),
            _ => Source::Text(String::new()),
        };
        let state = State { source: Arc::new(source), schemas: Schemas::default(), last_render: LastRender::default() };
        let template = NeutralTemplate { state: Mutex::new(state) };

        let schema_str = schema_str.filter(|text| !text.is_empty());
        let schema_msgpack = schema_msgpack.filter(|bytes| !bytes.is_empty());
        match (schema_str, schema_msgpack, schema_obj) {
            (None, None, None) => {}
            (Some(text), None, None) => template.merge_schema(text)?,
            (None, Some(bytes), None) => template.merge_schema_msgpack(bytes)?,
            (None, None, Some(object)) => template.merge_schema_obj(object)?,
            _ => {
                let message = "use only one schema input: schema_str, schema_msgpack, or schema_obj";
                return Err(PyValueError::new_err(message));
            }
        }
        Ok(template)
    }

    /// Returns the page. Raises `RuntimeError` if the template or a schema cannot be read.
    fn render(&self, py: Python) -> PyResult<String> {
        self.render_page(py, None)
    }

    /// Replaces the template with a file, which each render looks at anew.
    fn set_path(&self, path: PathBuf) {
        self.state().source = Arc::new(Source::File(path));
    }

    /// Replaces the template with text.
    fn set_source(&self, source: String) {
        self.state().source = Arc::new(Source::Text(source));
    }

    /// Merges JSON text into the schema. It is checked by `render`.
    fn merge_schema(&self, schema_str: &str) -> PyResult<()> {
        self.add(Addition::Json(schema_str.to_owned()))
    }

    /// Merges MessagePack into the schema. It is checked by `render`.
    fn merge_schema_msgpack(&self, schema_msgpack: &[u8]) -> PyResult<()> {
        self.add(Addition::MessagePack(schema_msgpack.to_owned()))
    }

    /// Merges a copy of a dictionary into the schema.
    fn merge_schema_obj(&self, schema_obj: &Bound<PyAny>) -> PyResult<()> {
        let is_first = self.state().schemas.is_empty();
        if is_first
            && let Some(schema) = plain::to_schema(schema_obj)
            && self.state().schemas.start_with(schema)
        {
            return Ok(());
        }
        self.add(Addition::Object(values::from_python(schema_obj)?))
    }

    /// The HTTP status of the last render, such as "200".
    fn get_status_code(&self) -> String {
        self.state().last_render.status_code.clone()
    }

    /// The reason phrase of that status, such as "OK".
    fn get_status_text(&self) -> &'static str {
        self.state().last_render.status_text
    }

    /// A redirect's address, or the detail given to `exit`.
    fn get_status_param(&self) -> String {
        self.state().last_render.status_param.clone()
    }

    /// Whether anything went wrong in the last render.
    fn has_error(&self) -> bool {
        !self.state().last_render.errors.is_empty()
    }

    /// What went wrong in the last render, each with its file, line and column.
    fn get_errors(&self) -> Vec<String> {
        self.state().last_render.errors.clone()
    }

    /// For `neutral record`: `render`, which also appends each call of a script to `notes`.
    #[pyo3(name = "_render_noting_scripts")]
    fn render_noting_scripts(&self, notes: &Bound<PyList>) -> PyResult<String> {
        self.render_page(notes.py(), Some(notes))
    }
}

impl NeutralTemplate {
    fn state(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn add(&self, addition: Addition) -> PyResult<()> {
        let added = self.state().schemas.add(addition);
        added.map_err(|error| PyRuntimeError::new_err(error.to_string()))
    }

    fn render_page(&self, py: Python, notes: Option<&Bound<PyList>>) -> PyResult<String> {
        let engine = process::engine(py);
        let source = self.state().source.clone();
        let schemas = self.state().schemas.clone();
        let runner = Runner::new(notes.is_some());
        let (outcome, runner) = py.detach(move || (render_without_gil(engine, &source, &schemas, &runner), runner));

        if let Some(interruption) = runner.interruption.into_inner() {
            return Err(interruption);
        }
        if let (Some(list), Some(taken)) = (notes, runner.notes) {
            for note in taken.into_inner() {
                list.append(values::to_python(py, &note)?)?;
            }
        }
        let Page { rendered, shows_errors } = outcome.map_err(|error| {
            let message = error.to_string();
            self.state().last_render =
                LastRender { status_param: message.clone(), errors: vec![message.clone()], ..LastRender::default() };
            PyRuntimeError::new_err(message)
        })?;
        if shows_errors {
            rendered.errors.iter().for_each(log);
        }
        self.state().last_render = LastRender {
            status_code: rendered.status_code,
            status_text: rendered.status_text,
            status_param: rendered.status_param,
            errors: rendered.errors.iter().map(Error::to_string).collect(),
        };
        Ok(rendered.output)
    }
}

struct Page {
    rendered: Rendered,
    shows_errors: bool,
}

fn render_without_gil(engine: &Engine, source: &Source, schemas: &Schemas, runner: &Runner) -> Result<Page, Error> {
    let schema = schemas.merged()?;
    let run = |call: &ScriptCall| runner.run(call);
    let is_interrupted = || runner.interruption.get().is_some();
    let options = RenderOptions::new().with_scripts(true).with_script_runner(&run).with_cancellation(&is_interrupted);
    let rendered = match source {
        Source::File(path) => engine.render_file_with(path, schema, options)?,
        Source::Text(text) => engine.render_source_with("", text, schema, options),
    };
    Ok(Page { rendered, shows_errors: schema.shows_errors() })
}

/// An error can quote a visitor's text, which must not start a line of its own in the log.
fn log(error: &Error) {
    let place = error.location().map(|location| format!("{location}: ")).unwrap_or_default();
    let mut lines = vec![format!("error: {place}{}", error.message())];
    lines.extend(error.chain().iter().map(|call| format!("  in {call}")));
    let text: String = lines.iter().map(|line| line.replace(char::is_control, "\u{fffd}") + "\n").collect();
    // There is nowhere left to report a failure of this stream.
    let _ = std::io::stderr().write_all(text.as_bytes());
}
