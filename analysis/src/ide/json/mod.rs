//! Editor features for a project's JSON files, and for the variables in them, written once for all languages.

mod application;
mod completion;
pub(crate) mod creation;
pub(crate) mod rename;
#[cfg(test)]
mod tests;
pub(crate) mod variables;

use std::path::Path;
use std::sync::Arc;

use neutral_syntax::Span;

use super::Features;
use crate::base::context::Context;
use crate::base::markdown::code_span;
use crate::base::{Diagnostic, Place};
use crate::model::answers::{Assist, Doubt};
use crate::model::data_reads::{DataRead, Query};
use crate::model::json_files::ProjectJson;
use crate::model::json_formats;
use crate::model::translated::Translated;
pub(crate) use completion::{KeyOffer, Opening, complete};

/// How many places a hover lists.
const MOST_LISTED: usize = 8;

/// What a language tells about JSON files.
pub(crate) trait JsonSupport {
    fn has_templates(&self) -> bool;

    /// The file, if it is something to this language's templates.
    fn recognise(&self, cx: &Context, path: &Path) -> Option<ProjectJson>;

    fn data_reads(&self, cx: &Context, query: Query) -> Vec<DataRead>;

    /// The language's reasons against writing a key as `new` in these places, some of which may be in its templates.
    fn check_key(&self, cx: &Context, places: &[Place], new: &str, is_first: bool) -> Result<(), String>;

    /// What else may depend on a key's name, apart from the reads.
    fn doubts_about_key(&self, _cx: &Context, _old: &str, _new: &str, _edited: &[Place]) -> Vec<Doubt> {
        Vec::new()
    }

    /// As JSON, the value that is most like none at all.
    fn blank_value(&self) -> &'static str;

    /// The data that templates hold themselves.
    fn inline_data(&self, _cx: &Context) -> Vec<ProjectJson> {
        Vec::new()
    }

    /// The findings of the language's own rules.
    fn check_json(&self, _cx: &Context, _json: &ProjectJson) -> Vec<Diagnostic> {
        Vec::new()
    }

    /// Gives the file to `ask` if the language has something of its own at the cursor, such as a translation's key.
    fn ask_about_json(&self, _cx: &Context, _json: &ProjectJson, _offset: usize, _ask: &mut dyn FnMut(&dyn Features)) {}

    /// A hover for a key that is such a name.
    fn describe_json_key(&self, _cx: &Context, _json: &ProjectJson, _offset: usize) -> Option<(Span, String)> {
        None
    }

    /// The names that templates use and that the object at this path could define, the most wanted first.
    fn json_keys(&self, _cx: &Context, _json: &ProjectJson, _path: &[String]) -> Vec<KeyOffer> {
        Vec::new()
    }

    /// What can be added to the JSON from a template or from a JSON file.
    fn json_assists(&self, _cx: &Context, _path: &Path, _offset: usize) -> Vec<Assist> {
        Vec::new()
    }

    /// What each human language lacks, of the texts in the wanted files. `languages` may name ones that are not begun.
    fn translated(&self, _cx: &Context, _languages: &[String], _is_wanted: &dyn Fn(&Path) -> bool) -> Translated {
        Translated::default()
    }
}

/// A project's JSON, with the languages that read it.
pub(crate) struct JsonProject<'a> {
    pub(crate) cx: &'a Context<'a>,
    pub(crate) languages: Vec<&'a dyn JsonSupport>,
    /// All its JSON files, the configured schemas last and in their order. They are only looked for if needed.
    pub(crate) files: &'a dyn Fn() -> Arc<Vec<ProjectJson>>,
}

impl JsonProject<'_> {
    fn reads(&self, query: Query) -> Vec<DataRead> {
        self.languages.iter().flat_map(|language| language.data_reads(self.cx, query)).collect()
    }

    /// The files and the parts of templates that can hold variables.
    fn holders(&self) -> Vec<ProjectJson> {
        let mut holders: Vec<ProjectJson> =
            self.languages.iter().flat_map(|language| language.inline_data(self.cx)).collect();
        holders.extend((self.files)().iter().filter(|json| json.stores().next().is_some()).cloned());
        holders
    }
}

/// A hover for a key of the format itself.
pub(crate) fn describe_field(json: &ProjectJson, offset: usize) -> Option<(Span, String)> {
    let entry = json.outline.key_at(offset)?;
    let field = json_formats::find(&json.fields(), &entry.path)?;
    Some((entry.key, format!("**`{}`**: {}", field.name, field.doc)))
}

/// As `file:line`.
pub(crate) fn located(cx: &Context, place: &Place) -> String {
    let line = cx.read(&place.path).map_or(1, |source| source.position(place.span.start()).line);
    format!("{}:{line}", cx.shown(&place.path))
}

/// A paragraph for a hover.
pub(crate) fn describe_uses(cx: &Context, places: &[Place]) -> String {
    let mut lines: Vec<String> = places.iter().map(|place| format!("- {}", code_span(&located(cx, place)))).collect();
    lines.dedup();
    if lines.len() > MOST_LISTED {
        let more = lines.split_off(MOST_LISTED).len();
        lines.push(format!("- and {more} more"));
    }
    match places.len() {
        0 => "No template writes it out.".to_owned(),
        1 => format!("Used once:\n\n{}", lines.join("\n")),
        count => format!("Used {count} times:\n\n{}", lines.join("\n")),
    }
}
