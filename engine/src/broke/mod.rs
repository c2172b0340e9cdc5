//! Broke, as its manual describes it and Django 3.2 fills in the rest.

mod filters;
mod inheritance;
mod libraries;
mod loops;
mod messages;
mod render;
mod tags;
mod value;

use std::path::PathBuf;

use rustc_hash::{FxHashMap, FxHashSet};
use serde_json::{Map, Value};

use crate::language::{Interpret, Positional};
use crate::run::Run;
use crate::{Answer, Language, Rendered};

type TagFunction = Box<dyn Fn(&TagCall) -> Answer<String> + Send + Sync>;

/// Broke, with an application's folders, filters and tags.
///
/// ```
/// use neutral_engine::{Broke, Engine};
/// use serde_json::json;
///
/// let broke = Broke::new().with_tag("bold", |call| Ok(format!("<b>{}</b>", call.body.as_deref().unwrap_or(""))));
/// let page = Engine::new().render_source_as(&broke, "a.html", "{% bold %}{{ a }}{% endbold %}", &json!({"a": "<"}));
/// assert_eq!(page.output, "<b>&lt;</b>");
/// ```
#[derive(Default)]
pub struct Broke {
    folders: Vec<PathBuf>,
    filters: FxHashMap<String, Positional<Value>>,
    tags: FxHashMap<String, TagFunction>,
    stand_ins: FxHashSet<String>,
}

/// A use of an application's own tag, such as `{% card user size=2 %}…{% endcard %}`.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct TagCall {
    /// The values without a name. None is escaped.
    pub arguments: Vec<Value>,
    /// The values written as `name=value`.
    pub named: Map<String, Value>,
    /// The output of its body, if the template has a closing tag for it.
    pub body: Option<String>,
}

impl Broke {
    /// The language with its built-ins alone.
    pub fn new() -> Broke {
        Broke::default()
    }

    /// Adds a folder in which `extends` and `include` look. With none, they look beside the rendered file.
    pub fn with_folder(mut self, folder: impl Into<PathBuf>) -> Broke {
        self.folders.push(folder.into());
        self
    }

    /// Adds a filter, or replaces a built-in one. It gets its input and any argument, and its result is escaped.
    pub fn with_filter(
        mut self,
        name: impl Into<String>,
        filter: impl Fn(&[Value]) -> Answer<Value> + Send + Sync + 'static,
    ) -> Broke {
        self.filters.insert(name.into(), Box::new(filter));
        self
    }

    /// Adds a tag, defines `url`, or replaces a tag of Django's libraries, such as `static`. What it returns is printed
    /// unescaped, or stored if the tag ends in `as name`.
    pub fn with_tag(
        mut self,
        name: impl Into<String>,
        tag: impl Fn(&TagCall) -> Answer<String> + Send + Sync + 'static,
    ) -> Broke {
        self.tags.insert(name.into(), Box::new(tag));
        self
    }

    /// Accepts a tag whose code is not at hand: it prints only its body. A tag of Django's libraries keeps its meaning
    /// wherever it has Django's form.
    pub fn with_stand_in_tag(mut self, name: impl Into<String>) -> Broke {
        self.stand_ins.insert(name.into());
        self
    }
}

impl std::fmt::Debug for Broke {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        out.debug_struct("Broke").field("folders", &self.folders).finish_non_exhaustive()
    }
}

impl Language for Broke {}

impl Interpret for Broke {
    fn interpret<'r>(&'r self, run: Run<'r>, data: &Value) -> Rendered {
        render::page(self, run, data)
    }
}
