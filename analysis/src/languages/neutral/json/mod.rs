//! What Neutral tells about its schemas, locale files and data files.

mod additions;
pub(super) mod checks;
pub(super) mod keys;
mod reads;
mod recognition;
#[cfg(test)]
mod tests;
pub(super) mod texts;

use std::path::Path;

use neutral_syntax::Span;

use super::json_files::Json;
use super::translations::entry_name;
use super::{File, Index, index};
use crate::base::context::Context;
use crate::base::{Diagnostic, Place};
use crate::ide::Features;
use crate::ide::json::{JsonSupport, KeyOffer};
use crate::model::answers::Assist;
use crate::model::data_reads::{DataRead, Query};
use crate::model::json_files::{JsonKind, ProjectJson};
use crate::model::translated::Translated;
use crate::model::{Namespace, Role};

impl Index {
    /// For questions about the whole project, which can be put to any of its files.
    fn with_any_file<T: Default>(&self, cx: &Context, ask: impl FnOnce(File) -> T) -> T {
        self.documents().next().map(|document| ask(File { cx, index: self, document })).unwrap_or_default()
    }

    /// A JSON file as a template, for the BIFs in it.
    fn with_json<T: Default>(&self, cx: &Context, json: &ProjectJson, ask: impl FnOnce(File) -> T) -> T {
        self.with_any_file(cx, |any| {
            let loaded = any.json_file(json.path(), json.runs_bifs);
            loaded.map(|loaded| ask(File { cx, index: self, document: &loaded.document })).unwrap_or_default()
        })
    }
}

impl JsonSupport for Index {
    fn has_templates(&self) -> bool {
        self.documents().next().is_some()
    }

    fn recognise(&self, cx: &Context, path: &Path) -> Option<ProjectJson> {
        self.with_any_file(cx, |file| recognition::recognise(file, path))
    }

    fn data_reads(&self, cx: &Context, query: Query) -> Vec<DataRead> {
        self.with_any_file(cx, |file| reads::find(file, query))
    }

    fn check_key(&self, cx: &Context, places: &[Place], new: &str, is_first: bool) -> Result<(), String> {
        self.with_any_file(cx, |file| reads::check_key(file, places, new, is_first).err()).map_or(Ok(()), Err)
    }

    fn blank_value(&self) -> &'static str {
        "null"
    }

    fn inline_data(&self, cx: &Context) -> Vec<ProjectJson> {
        let mut found = Vec::new();
        for (document, bif) in self.find(cx, Namespace::DataFile, Role::Defines, index::INLINE) {
            let json = Json::parse(&document.source, bif.code(), false, true);
            found.push(ProjectJson::new(json.outline().clone(), JsonKind::Data, json.value.is_ok()));
        }
        found
    }

    fn check_json(&self, cx: &Context, json: &ProjectJson) -> Vec<Diagnostic> {
        self.with_json(cx, json, |file| checks::check(file, json))
    }

    fn ask_about_json(&self, cx: &Context, json: &ProjectJson, offset: usize, ask: &mut dyn FnMut(&dyn Features)) {
        self.with_json(cx, json, |file| {
            let is_in_bif = file.document.outline.bif_at(file.text(), offset).is_some();
            if (is_in_bif && checks::bifs_run_at(json, offset)) || keys::subject_at(file, offset).is_some() {
                ask(&file);
            }
        });
    }

    fn describe_json_key(&self, cx: &Context, json: &ProjectJson, offset: usize) -> Option<(Span, String)> {
        self.with_json(cx, json, |file| keys::describe(file, offset))
    }

    fn json_keys(&self, cx: &Context, json: &ProjectJson, path: &[String]) -> Vec<KeyOffer> {
        self.with_json(cx, json, |file| keys::offers(file, json, path))
    }

    fn json_assists(&self, cx: &Context, path: &Path, offset: usize) -> Vec<Assist> {
        if let Some(file) = self.file(cx, path) {
            return additions::in_template(file, offset);
        }
        let json = self.recognise(cx, path).filter(|_| path.extension().is_some_and(|found| found == "json"));
        // An editor asks after each keystroke, and the answer takes every template's scopes.
        let is_in_a_text = |json: &ProjectJson| {
            json.outline
                .around(offset)
                .and_then(|entry| entry_name(&entry.path))
                .is_some_and(|(_, key)| !key.is_empty())
        };
        let json = json.filter(|json| json.is_valid && !is_in_a_text(json));
        json.map(|json| self.with_json(cx, &json, additions::in_locale)).unwrap_or_default()
    }

    fn translated(&self, cx: &Context, languages: &[String], is_wanted: &dyn Fn(&Path) -> bool) -> Translated {
        self.with_any_file(cx, |file| texts::translated(file, languages, is_wanted))
    }
}
