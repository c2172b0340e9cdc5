use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};

use neutral_syntax::encoding;
use serde_json::Value;

use crate::status::Status;
use crate::{Engine, Error, Schema};

/// One template with its schema. After [`render`](Template::render), the getters describe that render.
///
/// To render many pages, an [`Engine`] is faster, because it keeps what it compiled.
#[derive(Debug, Default)]
pub struct Template {
    path: PathBuf,
    source: String,
    schema: Schema,
    engine: Engine,
    outcome: Mutex<(Status, Vec<Error>)>,
}

impl Template {
    /// Reads a template file, and merges `schema` over the default schema.
    pub fn from_file_value(path: impl AsRef<Path>, schema: Value) -> Result<Template, Error> {
        let path = path.as_ref();
        let (source, _) = encoding::read_text(path).map_err(|cause| Error::unreadable(path, &cause))?;
        Ok(Template { path: path.to_owned(), ..Template::from_source_value(source, schema)? })
    }

    /// Takes a template as text. It has no path, so it cannot set snippets itself; the files it includes can.
    pub fn from_source_value(source: impl Into<String>, schema: Value) -> Result<Template, Error> {
        Ok(Template {
            path: PathBuf::new(),
            source: source.into(),
            schema: Schema::from_value(schema)?,
            engine: Engine::new(),
            outcome: Mutex::default(),
        })
    }

    /// Merges a JSON object into the schema.
    pub fn merge_schema_value(&mut self, schema: Value) -> Result<(), Error> {
        self.schema.merge_value(schema)
    }

    /// Merges JSON text into the schema.
    pub fn merge_schema_str(&mut self, schema: &str) -> Result<(), Error> {
        self.schema.merge_str(schema)
    }

    /// Sets whether `obj` runs scripts. See [`Engine::with_scripts`].
    pub fn allow_scripts(&mut self, allow: bool) {
        self.engine.allows_scripts = allow;
    }

    /// Renders the page. A BIF in error prints nothing: see [`has_error`](Template::has_error).
    pub fn render(&self) -> String {
        let rendered = self.engine.render_source(&self.path, &self.source, &self.schema);
        *self.outcome() = (Status::new(rendered.status_code, rendered.status_param), rendered.errors);
        rendered.output
    }

    /// The HTTP status that the template set, `"200"` by default.
    pub fn get_status_code(&self) -> String {
        self.outcome().0.code.clone()
    }

    /// The status's reason phrase, such as `"Not Found"`.
    pub fn get_status_text(&self) -> String {
        self.outcome().0.text().to_owned()
    }

    /// A redirect's address, or the detail given to `exit`.
    pub fn get_status_param(&self) -> String {
        self.outcome().0.param.clone()
    }

    /// Whether anything went wrong.
    pub fn has_error(&self) -> bool {
        !self.outcome().1.is_empty()
    }

    /// What went wrong, and where.
    pub fn get_errors(&self) -> Vec<Error> {
        self.outcome().1.clone()
    }

    fn outcome(&self) -> MutexGuard<'_, (Status, Vec<Error>)> {
        self.outcome.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
