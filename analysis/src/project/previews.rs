//! What the preview asks of a project. The `Language` trait describes the parts that are handed to it.

use std::path::{Path, PathBuf};

use neutral_syntax::Span;
use serde_json::{Map, Value};

use super::Project;
use crate::context::Context;
use crate::language::{Gallery, Language};
use crate::{Diagnostic, Samples, Snapshot};

impl Project {
    /// The previews in `neutral.toml`, each with its entry template.
    pub fn previews(&self) -> impl Iterator<Item = (&str, PathBuf)> {
        let previews = self.settings.config.previews.iter();
        previews.map(|(name, preview)| (&**name, self.settings.resolve(&preview.template)))
    }

    /// The folders that `neutral.toml` says the site serves.
    pub fn asset_folders(&self) -> impl Iterator<Item = PathBuf> {
        self.settings.config.assets.iter().map(|folder| self.settings.resolve(folder))
    }

    /// The files as they are now, for reading on another thread.
    pub fn snapshot(&self) -> Snapshot {
        Snapshot::new(self.root(), self.root(), self.sources.open.clone())
    }

    pub fn has_template(&self, path: &Path) -> bool {
        self.templates.contains_key(path)
    }

    pub fn constructs_around(&self, path: &Path, offset: usize) -> Vec<Span> {
        self.ask(path, |language, cx| language.constructs_around(cx, path, offset)).unwrap_or_default()
    }

    pub fn samples(&self, path: &Path) -> Samples {
        self.ask(path, |language, cx| language.samples(cx, path)).unwrap_or_default()
    }

    /// Data for what the file reads and nothing gives: all of it, or with schemas only what no schema is expected to.
    pub(crate) fn stand_ins(&self, path: &Path, lacks_schemas: bool) -> Value {
        let wanted = |language: &dyn Language, cx: &Context| match lacks_schemas {
            true => language.samples(cx, path).data,
            false => language.host_samples(cx, path),
        };
        self.ask(path, wanted).unwrap_or_default()
    }

    pub(crate) fn gallery(&self, path: &Path) -> Gallery {
        self.ask(path, |language, cx| language.gallery(cx, path)).unwrap_or_default()
    }

    pub(crate) fn locales(&self, path: &Path) -> Vec<String> {
        self.ask(path, |language, cx| language.locales(cx, path)).unwrap_or_default()
    }

    pub(crate) fn is_page(&self, path: &Path) -> bool {
        self.ask(path, |language, cx| language.is_page(cx, path)).unwrap_or_default()
    }

    pub(crate) fn syntax_errors(&self) -> Vec<Diagnostic> {
        let cx = Context::new(&self.settings, &self.sources, &self.history);
        self.languages.iter().flat_map(|language| language.syntax_errors(&cx)).collect()
    }

    pub(crate) fn starter_data(&self) -> Map<String, Value> {
        let cx = Context::new(&self.settings, &self.sources, &self.history);
        let each = self.languages.iter().map(|language| language.starter_data(&cx));
        each.filter_map(|data| data.as_object().cloned()).flatten().collect()
    }
}
