//! Ebi.

mod attributes;
mod expressions;
mod render;

use std::path::PathBuf;

use rustc_hash::FxHashMap;
use serde_json::{Map, Value};

use crate::language::{Interpret, Positional};
use crate::run::Run;
use crate::{Answer, Language, Rendered};

/// Ebi, with an application's folders, functions and meta data.
///
/// ```
/// use neutral_engine::{Ebi, Engine};
/// use serde_json::json;
///
/// let ebi = Ebi::new().with_meta("unit", "kg").with_function("double", |values| Ok(json!([values[0], values[0]])));
/// let source = r#"<p x-each="double(n)">{this}{@unit};</p>"#;
/// assert_eq!(Engine::new().render_source_as(&ebi, "a.html", source, &json!({"n": 2})).output, "<p>2kg;2kg;</p>");
/// ```
#[derive(Default)]
pub struct Ebi {
    folders: Vec<PathBuf>,
    functions: FxHashMap<String, Positional<Value>>,
    constants: FxHashMap<String, Value>,
    meta: Map<String, Value>,
}

impl Ebi {
    /// The language with its built-ins alone.
    pub fn new() -> Ebi {
        Ebi::default()
    }

    /// Adds a folder that holds components' files. With none, they are beside the rendered file.
    pub fn with_folder(mut self, folder: impl Into<PathBuf>) -> Ebi {
        self.folders.push(folder.into());
        self
    }

    /// Adds a function, or replaces a built-in one.
    pub fn with_function(
        mut self,
        name: impl Into<String>,
        function: impl Fn(&[Value]) -> Answer<Value> + Send + Sync + 'static,
    ) -> Ebi {
        self.functions.insert(name.into(), Box::new(function));
        self
    }

    /// Sets what `constant('name')` gives.
    pub fn with_constant(mut self, name: impl Into<String>, value: impl Into<Value>) -> Ebi {
        self.constants.insert(name.into(), value.into());
        self
    }

    /// Sets what `{@name}` gives. The same name in the data's object `@meta` wins.
    pub fn with_meta(mut self, name: impl Into<String>, value: impl Into<Value>) -> Ebi {
        self.meta.insert(name.into(), value.into());
        self
    }
}

impl std::fmt::Debug for Ebi {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        out.debug_struct("Ebi").field("folders", &self.folders).finish_non_exhaustive()
    }
}

impl Language for Ebi {}

impl Interpret for Ebi {
    fn interpret<'r>(&'r self, run: Run<'r>, data: &Value) -> Rendered {
        render::page(self, run, data)
    }
}
