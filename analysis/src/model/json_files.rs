//! The JSON files that are part of a project: its schemas, locales and data.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::json_formats::{self, Field};
use super::recorded::Root;
use crate::base::Place;
use crate::base::context::Settings;
use crate::base::json::Outline;

/// What a JSON file is to the templates.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum JsonKind {
    /// What an application gives to Neutral's engine.
    Schema,
    /// What Neutral's `locale` loads.
    Locale,
    /// What Neutral's `data` loads.
    Data,
    /// A schema of any other language. It stands for the application's variables, and production never reads it.
    Samples,
}

impl JsonKind {
    pub const ALL: [JsonKind; 4] = [JsonKind::Schema, JsonKind::Locale, JsonKind::Data, JsonKind::Samples];

    pub fn name(self) -> &'static str {
        match self {
            JsonKind::Schema => "schema",
            JsonKind::Locale => "locale",
            JsonKind::Data => "data",
            JsonKind::Samples => "samples",
        }
    }

    /// The key without which a file that a template loads gives nothing.
    pub(crate) fn main_key(self) -> Option<&'static str> {
        match self {
            JsonKind::Schema | JsonKind::Samples => None,
            JsonKind::Locale => Some("trans"),
            JsonKind::Data => Some("data"),
        }
    }

    /// The objects that hold variables.
    fn stores(self) -> &'static [(Root, &'static [&'static str])] {
        match self {
            JsonKind::Schema => &[(Root::Data, &["data"]), (Root::Local, &["inherit", "data"])],
            JsonKind::Samples => &[(Root::Data, &["data"])],
            JsonKind::Data => &[(Root::Local, &["data"])],
            JsonKind::Locale => &[],
        }
    }
}

#[derive(Clone)]
pub(crate) struct ProjectJson {
    pub(crate) outline: Arc<Outline>,
    /// There is at least one.
    pub(crate) kinds: Vec<JsonKind>,
    /// The names by which templates load it.
    pub(crate) loaders: Vec<Place>,
    pub(crate) is_valid: bool,
    /// Whether the template that loads it runs its BIFs.
    pub(crate) runs_bifs: bool,
    /// The human language that its name chooses it for.
    pub(crate) language: Option<String>,
}

impl ProjectJson {
    pub(crate) fn new(outline: Arc<Outline>, kind: JsonKind, is_valid: bool) -> ProjectJson {
        ProjectJson { outline, kinds: vec![kind], loaders: Vec::new(), is_valid, runs_bifs: false, language: None }
    }

    pub(crate) fn path(&self) -> &Arc<Path> {
        &self.outline.source.path
    }

    pub(crate) fn is(&self, kind: JsonKind) -> bool {
        self.kinds.contains(&kind)
    }

    /// The keys that it may have at its top.
    pub(crate) fn fields(&self) -> Vec<&'static Field> {
        let mut fields: Vec<&Field> = Vec::new();
        for field in self.kinds.iter().flat_map(|&kind| json_formats::of(kind)) {
            if fields.iter().all(|other| other.name != field.name) {
                fields.push(field);
            }
        }
        fields
    }

    /// The keys that lead to each object of variables that it may have.
    pub(crate) fn stores(&self) -> impl Iterator<Item = (Root, &'static [&'static str])> {
        self.kinds.iter().flat_map(|kind| kind.stores()).copied()
    }

    /// The variable that a path from the file's top stands for. With no keys, that is all of them.
    pub(crate) fn variable<'p>(&self, path: &'p [String]) -> Option<(Root, &'p [String])> {
        let starts_with = |keys: &[&str]| path.len() >= keys.len() && path[..keys.len()] == *keys;
        self.stores().find(|(_, keys)| starts_with(keys)).map(|(root, keys)| (root, &path[keys.len()..]))
    }

    /// A variable's name as templates write it.
    pub(crate) fn spelling(&self, root: Root, keys: &[impl AsRef<str>]) -> String {
        let keys: Vec<&str> = keys.iter().map(AsRef::as_ref).collect();
        match root {
            _ if self.is(JsonKind::Samples) => keys.join("."),
            Root::Local => format!("{}{}", neutral_syntax::neutral::names::LOCAL_PREFIX, keys.join("->")),
            _ => keys.join("->"),
        }
    }
}

/// The schemas that `neutral.toml` names: those of all pages, and then those of previews.
pub(crate) fn configured_schemas(settings: &Settings) -> impl Iterator<Item = PathBuf> {
    let of_previews = settings.config.previews.values().flat_map(|preview| &preview.schemas);
    settings.config.schemas.iter().chain(of_previews).map(|name| settings.resolve(name))
}
