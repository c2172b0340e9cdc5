//! Tells the project's own JSON from all other JSON.

use std::path::Path;

use crate::base::json::Outline;
use crate::base::spelling::{self, HOLE};
use crate::languages::neutral::translations::language_in_name;
use crate::languages::neutral::{File, mentions};
use crate::model::json_files::{JsonKind, ProjectJson, configured_schemas};
use crate::model::json_formats::{self, is_comment};
use crate::model::{Namespace, Role};

/// A larger file counts only if a template loads it or the settings name it.
const MOST_SEARCHED_BYTES: u64 = 4 << 20;
/// Of the templates that load a file by one name, only so many are looked at.
const MOST_LOADERS: usize = 8;

pub(super) fn recognise(file: File, path: &Path) -> Option<ProjectJson> {
    let cx = file.cx;
    if path.starts_with(cx.settings.recordings_folder()) {
        return None;
    }
    let mut kinds = Vec::new();
    if configured_schemas(cx.settings).any(|schema| schema == path) {
        kinds.push(JsonKind::Schema);
    }
    let mut loaders = Vec::new();
    let mut language = None;
    let mut runs_bifs = false;
    for (kind, space) in [(JsonKind::Locale, Namespace::LocaleFile), (JsonKind::Data, Namespace::DataFile)] {
        for name in file.names_for(space, path) {
            for (document, bif) in file.index.find(cx, space, Role::Uses, &name).into_iter().take(MOST_LOADERS) {
                let loader = file.with(document);
                let Some(mention) = mentions::first(bif) else { continue };
                let written = mention.spelling();
                let own_language = language_in_name(loader, mention.name, path).filter(|_| kind == JsonKind::Locale);
                // Where the folder or the whole name is computed, a file that fits may not be meant.
                let is_vague = written.starts_with(HOLE) || written.contains(&format!("/{HOLE}"));
                let is_meant = !is_vague || own_language.is_some() || has_key(file, path, kind);
                if is_meant && loader.targets(&written).iter().any(|target| **target == *path) {
                    kinds.push(kind);
                    loaders.push(loader.place(mention.name.span()));
                    language = language.or(own_language);
                    runs_bifs |= kind == JsonKind::Locale && !bif.has_flag("noparse");
                }
            }
        }
    }
    kinds.dedup();
    if kinds.is_empty() {
        kinds.push(presumed_kind(file, path)?);
        runs_bifs = kinds == [JsonKind::Locale];
    }
    let json = &file.json_file(path, runs_bifs)?.json;
    Some(ProjectJson {
        outline: json.outline().clone(),
        kinds,
        loaders,
        is_valid: json.value.is_ok(),
        runs_bifs,
        language,
    })
}

fn has_key(file: File, path: &Path, kind: JsonKind) -> bool {
    let Some(loaded) = file.json_file(path, kind == JsonKind::Locale) else { return false };
    let outline = loaded.json.outline();
    kind.main_key().is_some_and(|key| outline.child(outline.root, key).is_some())
}

/// What the text alone shows a file to be. The application may load it.
fn presumed_kind(file: File, path: &Path) -> Option<JsonKind> {
    let is_called_schema = path.file_name()?.to_string_lossy().to_lowercase().contains("schema");
    let is_large = || path.metadata().is_ok_and(|found| found.len() > MOST_SEARCHED_BYTES);
    let has_sign = |text: &str| is_called_schema || text.contains("\"trans\"") || text.contains("\"inherit\"");
    if is_large() || !has_sign(&file.cx.peek(path)?) {
        return None;
    }
    let loaded = file.json_file(path, true)?;
    let outline = loaded.json.outline();
    let top = || outline.children(outline.root).filter(|entry| !is_comment(entry.name()));
    let is_locale = top().all(|entry| ["trans", json_formats::SUPPRESSIONS].contains(&entry.name()))
        && outline.value_at(&["trans"]).is_some_and(|trans| outline.is_object(trans));
    if is_locale {
        return Some(JsonKind::Locale);
    }
    (has_parts_of_a_schema(outline) || (is_called_schema && has_only_keys_of_a_schema(outline)))
        .then_some(JsonKind::Schema)
}

/// `inherit` with something of its own in it, or `locale` with translations, wherever that has been put.
fn has_parts_of_a_schema(outline: &Outline) -> bool {
    let has_object = |path: &[&str]| outline.value_at(path).is_some_and(|value| outline.is_object(value));
    let in_inherit = ["locale", "data", "snippets", "declare", "params", "trans"];
    let mut near_inherit =
        outline.children(outline.root).filter(|entry| spelling::suggest(entry.name(), ["inherit"]).is_some());
    in_inherit.iter().any(|key| has_object(&["inherit", key]))
        || has_object(&["locale", "trans"])
        || near_inherit.any(|entry| has_object(&[entry.name(), "locale"]))
}

/// A JSON Schema has `type` or `properties`, and GraphQL's has `__schema` in its `data`.
fn has_only_keys_of_a_schema(outline: &Outline) -> bool {
    let names = || json_formats::of(JsonKind::Schema).iter().map(|field| field.name).chain(["locale", "trans"]);
    let is_known = |key: &str| names().any(|name| name == key) || spelling::suggest(key, names()).is_some();
    let has_data = outline.value_at(&["data"]).is_some_and(|data| outline.is_object(data));
    let is_graphql = outline.value_at(&["data", "__schema"]).is_some();
    (has_data || outline.value_at(&["inherit"]).is_some())
        && !is_graphql
        && outline.children(outline.root).all(|entry| is_comment(entry.name()) || is_known(entry.name()))
}
