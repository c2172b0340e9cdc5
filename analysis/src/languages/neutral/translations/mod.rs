//! Every translation that the project has, and where each comes from.

mod loaders;
mod scope;
mod source_language;

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;
use std::sync::Arc;

use indexmap::IndexMap;
use neutral_syntax::neutral::Outline;
use rustc_hash::{FxBuildHasher, FxHashMap};
use serde_json::Value;

use super::index::INLINE;
use super::json_files::{Fault, Json, JsonFile};
use super::{File, mentions};
use crate::base::name_set::NameSet;
use crate::base::spelling::HOLE;
use crate::base::{json, paths};
use crate::model::recorded::{self, Root};
use crate::model::{Namespace, Role};
pub(super) use loaders::{is_chosen_by_language, language_in_name};
pub(super) use scope::{InScope, Scopes};

/// A larger JSON file is only read if a template loads it.
const MOST_SEARCHED_BYTES: u64 = 4 << 20;
/// The default schema's test values.
const PROBES: [&str; 2] = ["Hello nts", "ref:greeting-nts"];

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Origin {
    /// The application gives it to every page, as a configured schema or a recording shows.
    Given,
    /// A file in the form of a schema. The application may give it.
    Presumed,
    /// Some `locale` loads it.
    Loaded,
    /// A locale file that no `locale` names.
    Unloaded,
}

/// The translations of one file, one inline `locale` or one recording.
pub(super) struct Locale {
    pub(super) origin: Origin,
    /// `None` for a recording.
    pub(super) json: Option<Arc<Json>>,
    /// The texts by language and key, in order. A key has a hole for each variable in it. Empty texts are left out, as
    /// the engine passes over them.
    pub(super) tables: BTreeMap<String, IndexMap<String, String, FxBuildHasher>>,
    /// The first template that loads it.
    pub(super) loader: Option<Arc<Path>>,
}

#[derive(Default)]
pub(super) struct Translations {
    pub(super) locales: Vec<Locale>,
    /// Each key, with the indexes of the locales that have it.
    pub(super) keys: NameSet<Vec<usize>>,
    /// What a preview can show: for each key that is given or loaded, the text in each language.
    pub(super) by_key: BTreeMap<String, BTreeMap<String, String>>,
    pub(super) languages: Vec<String>,
    /// The languages that the keys are written in. Empty if nothing tells.
    pub(super) source_languages: Vec<String>,
    /// The keys of the `trans` BIFs that stand in JSON strings.
    pub(super) used_in_json: NameSet,
    /// Whether all that any `locale` loads could be read.
    pub(super) is_complete: bool,
    /// Whether the text of each file that a `locale` loads is at hand, even if its JSON is broken.
    has_all_files: bool,
    files: FxHashMap<Arc<Path>, usize>,
    /// By template and BIF.
    inline: FxHashMap<(Arc<Path>, u32), usize>,
    /// For each path that a `locale` names, with holes, the first template that does.
    first_loaders: FxHashMap<String, Arc<Path>>,
}

/// Whether a translation key is a label such as `ref:greeting` or `menu->home`, not a text of its own.
pub(super) fn is_reference(key: &str) -> bool {
    (key.contains(':') || key.contains("->")) && !key.ends_with(':') && !key.contains(' ')
}

/// The language and the key of a JSON entry that is a translation, or with an empty key a language's table.
pub(super) fn entry_name(path: &[String]) -> Option<(&str, String)> {
    let keys: Vec<&str> = path.iter().map(String::as_str).collect();
    match keys[..] {
        ["trans", language, ref key @ ..] => Some((language, with_holes(&key.join("->")))),
        ["inherit", "locale", "trans", language, ref key @ ..] => Some((language, key.join("->"))),
        _ => None,
    }
}

/// The BIFs in a locale file's keys run when it is loaded.
fn with_holes(key: &str) -> String {
    if key.contains("{:") { mentions::spelling(Outline::recovering(key).root(key)) } else { key.to_owned() }
}

impl Locale {
    fn new(origin: Origin, json: Option<Arc<Json>>, trans: &Value, runs_bifs: bool) -> Locale {
        let mut tables = BTreeMap::new();
        for (language, table) in trans.as_object().into_iter().flatten() {
            let Some(entries) = table.as_object() else { continue };
            let mut pending: Vec<(String, &Value)> = entries.iter().map(|(key, text)| (key.clone(), text)).collect();
            let has_probes = pending.iter().any(|(key, _)| PROBES.contains(&&**key));
            pending.retain(|(key, _)| !PROBES.contains(&&**key));
            if has_probes && pending.is_empty() {
                continue;
            }
            let mut texts = BTreeMap::new();
            while let Some((key, text)) = pending.pop() {
                let text = match text {
                    Value::Object(nested) => {
                        pending.extend(nested.iter().map(|(inner, text)| (format!("{key}->{inner}"), text)));
                        continue;
                    }
                    Value::String(text) => text.clone(),
                    Value::Null => String::new(),
                    other => other.to_string(),
                };
                if !text.is_empty() {
                    texts.insert(if runs_bifs { with_holes(&key) } else { key }, text);
                }
            }
            tables.insert(language.clone(), texts.into_iter().collect());
        }
        Locale { origin, json, tables, loader: None }
    }

    fn of_locale_json(origin: Origin, json: &Arc<Json>) -> Locale {
        Locale::new(origin, Some(json.clone()), json.get("trans"), true)
    }

    pub(super) fn is_unreadable(&self) -> bool {
        self.json.as_ref().is_some_and(|json| json.value.is_err())
    }

    pub(super) fn path(&self) -> Option<&Arc<Path>> {
        Some(&self.json.as_ref()?.source.path)
    }

    pub(super) fn has(&self, language: &str, key: &str) -> bool {
        self.tables.get(language).is_some_and(|table| table.contains_key(key))
    }
}

impl Translations {
    /// `en-GB` counts if `en` does.
    pub(super) fn is_source(&self, language: &str) -> bool {
        let is_variant = |source: &str| language.strip_prefix(source).is_some_and(|rest| rest.starts_with(['-', '_']));
        self.source_languages.iter().any(|source| source == language || is_variant(source))
    }

    /// Whether visitors in this language need an entry for the key.
    pub(super) fn is_needed(&self, language: &str, key: &str) -> bool {
        is_reference(key) || !self.is_source(language)
    }

    /// The locales that have a key, each with its index.
    pub(super) fn holders<'a>(&'a self, key: &str) -> impl Iterator<Item = (usize, &'a Locale)> + use<'a> {
        self.keys.get(key).into_iter().flatten().map(|&index| (index, &self.locales[index]))
    }

    /// The locales that a `trans` may find, each with its index.
    pub(super) fn visible<'a>(&'a self, scope: &InScope) -> impl Iterator<Item = (usize, &'a Locale)> {
        self.locales.iter().enumerate().filter(|&(index, locale)| scope.has(index, locale))
    }

    pub(super) fn is_translated(&self, scope: &InScope, language: &str, key: &str) -> bool {
        self.holders(key).any(|(index, locale)| scope.has(index, locale) && locale.has(language, key))
    }

    /// Whether a locale that cannot be read may have the key. A broken file has only the keys that stand in its text.
    pub(super) fn may_hide(&self, key: &str) -> bool {
        let may_have = |json: &Arc<Json>| match &json.value {
            Ok(_) => false,
            Err(Fault::Computed) => true,
            Err(Fault::Invalid { .. }) => {
                let text = &json.source.text;
                let is_written = |part: &str| text.contains(&json::escaped(part));
                key.split("->").flat_map(|part| part.split(HOLE)).all(is_written) || !key.is_ascii()
            }
        };
        !self.has_all_files || self.locales.iter().filter_map(|locale| locale.json.as_ref()).any(may_have)
    }

    fn add(&mut self, locale: Locale) -> usize {
        let index = self.locales.len();
        let is_previewed = matches!(locale.origin, Origin::Given | Origin::Loaded);
        for (language, table) in &locale.tables {
            for (key, text) in table {
                match self.keys.get_mut(key) {
                    Some(holders) if holders.last() == Some(&index) => {}
                    Some(holders) => holders.push(index),
                    None => _ = self.keys.insert(key, vec![index]),
                }
                if is_previewed && !key.contains(HOLE) {
                    self.by_key.entry(key.clone()).or_default().insert(language.clone(), text.clone());
                }
            }
        }
        self.locales.push(locale);
        index
    }

    fn add_given(&mut self, file: File, searched: &[Arc<JsonFile>]) {
        for (_, found) in recorded::values(file.cx, Path::new(""), Root::Inherited("locale"), &["trans"]) {
            self.add(Locale::new(Origin::Given, None, &found.node.to_value(), false));
        }
        for JsonFile { json, .. } in searched.iter().map(Arc::as_ref) {
            let trans = &json.get("inherit")["locale"]["trans"];
            let is_configured = file.cx.settings.schema_files.iter().any(|schema| schema.path == json.source.path);
            if trans.is_object() {
                let origin = if is_configured { Origin::Given } else { Origin::Presumed };
                self.add(Locale::new(origin, Some(json.clone()), trans, false));
            }
        }
    }

    fn add_loaded(&mut self, file: File) {
        let File { cx, index, .. } = file;
        let fixed = index.fixed_names(cx, Namespace::LocaleFile, Role::Uses);
        let computed = index.computed_names(cx, Namespace::LocaleFile, Role::Uses);
        for name in fixed.iter().chain(computed.iter()) {
            let loaders = index.paths_with(cx, Namespace::LocaleFile, Role::Uses, name);
            let Some(&loader) = loaders.first() else { continue };
            self.first_loaders.insert(name.to_owned(), loader.clone());
            let targets = file.targets(name);
            self.has_all_files &= !targets.is_empty() || !loaders::may_load_unseen(file, name);
            for path in targets.iter() {
                if self.files.contains_key(path) {
                    continue;
                }
                let Some(loaded) = file.json_file(path, true) else {
                    self.has_all_files = false;
                    continue;
                };
                let locale = Locale::of_locale_json(Origin::Loaded, &loaded.json);
                let added = self.add(Locale { loader: Some(loader.clone()), ..locale });
                self.files.insert(path.clone(), added);
            }
        }
        for (document, bif) in index.find(cx, Namespace::LocaleFile, Role::Defines, INLINE) {
            let path = &document.source.path;
            let json = Arc::new(Json::parse(&document.source, bif.code(), true, true));
            let locale = Locale::of_locale_json(Origin::Loaded, &json);
            let added = self.add(Locale { loader: Some(path.clone()), ..locale });
            self.inline.insert((path.clone(), bif.id()), added);
        }
        self.is_complete = self.has_all_files && !self.locales.iter().any(Locale::is_unreadable);
    }

    /// The locale files that no template names. A snippet in a schema may still load one.
    fn add_unloaded(&mut self, file: File, searched: &[Arc<JsonFile>]) {
        let mut named_in_json = BTreeSet::new();
        for json in searched {
            for mention in json.document.mentions() {
                if mention.kind == Namespace::LocaleFile {
                    named_in_json.extend(file.with(&json.document).targets(&mention.spelling()).iter().cloned());
                } else if mention.kind == Namespace::Translation {
                    self.used_in_json.insert(&mention.spelling(), ());
                }
            }
        }
        for JsonFile { json, .. } in searched.iter().map(Arc::as_ref) {
            let path = &json.source.path;
            if self.files.contains_key(path) || !json.get("trans").is_object() {
                continue;
            }
            let is_loaded_anyway = named_in_json.contains(path) || !file.cx.pages_reaching(path).is_empty();
            self.add(Locale::of_locale_json(if is_loaded_anyway { Origin::Presumed } else { Origin::Unloaded }, json));
        }
    }
}

impl File<'_> {
    pub(super) fn translations(self) -> Arc<Translations> {
        self.index.shared.json.translations.get(self.cx, || {
            let searched = self.json_about_translations();
            let mut all = Translations { has_all_files: true, ..Translations::default() };
            all.add_given(self, &searched);
            all.add_loaded(self);
            all.add_unloaded(self, &searched);
            let languages: BTreeSet<&String> = all.by_key.values().flat_map(BTreeMap::keys).collect();
            all.languages = languages.into_iter().cloned().collect();
            all.source_languages = source_language::find(self, &all, &searched);
            all
        })
    }

    /// The project's JSON files that hold or use translations, and then the configured schemas in their order.
    fn json_about_translations(self) -> Vec<Arc<JsonFile>> {
        let settings = self.cx.settings;
        let recordings = settings.recordings_folder();
        let mut found = Vec::new();
        for path in self.cx.files_matching(&format!("{}/{HOLE}.json", paths::slashed(&settings.root))).iter() {
            let is_schema = settings.schema_files.iter().any(|schema| schema.path == *path);
            let is_large = || path.metadata().is_ok_and(|file| file.len() > MOST_SEARCHED_BYTES);
            if is_schema || path.starts_with(&recordings) || is_large() {
                continue;
            }
            let Some(source) = self.cx.read(path) else { continue };
            if ["\"trans\"", "\"locale\"", "trans;", "locale;"].iter().any(|sign| source.text.contains(sign)) {
                found.extend(self.json_file(path, true));
            }
        }
        found.extend(settings.schema_files.iter().filter_map(|schema| self.json_file(&schema.path, false)));
        found
    }
}
