//! Data and locale JSON, in files or inline, and what all of it together offers.

use std::path::Path;
use std::sync::{Arc, OnceLock};

use dashmap::DashMap;
use neutral_syntax::Span;
use neutral_syntax::neutral::{Block, Item};
use rustc_hash::FxHashMap;
use serde_json::Value;

use super::index::INLINE;
use super::json::texts::Text;
use super::translations::Translations;
use super::{Document, File};
use crate::base::context::Memo;
use crate::base::json::{Entry, Outline};
use crate::base::{Source, paths, spelling};
use crate::model::{Namespace, Role};

pub(super) enum Fault {
    Invalid {
        cause: String,
        offset: usize,
    },
    /// BIFs write part of its structure, so it can only be read while rendering.
    Computed,
}

pub(super) struct Json {
    pub(super) source: Arc<Source>,
    pub(super) value: Result<Value, Fault>,
    /// The text that was parsed, and where it starts in the source.
    parsed: (String, usize),
    outline: OnceLock<Arc<Outline>>,
    /// The indexes of each two entries that have the same keys.
    repeats: OnceLock<Vec<(usize, usize)>>,
}

impl Json {
    /// With `runs_bifs`, a BIF inside a string counts as part of it, whatever quotes or line breaks it holds.
    pub(super) fn parse(source: &Arc<Source>, block: Block, runs_bifs: bool, drops_comments: bool) -> Json {
        let (start, mut text) = (block.span().start(), String::with_capacity(block.span().len()));
        for item in block.items() {
            let piece = &source.text[item.span()];
            match item {
                Item::Comment(_) if drops_comments => text.extend(std::iter::repeat_n(' ', piece.len())),
                Item::Bif(bif) if runs_bifs && bif.is_closed() => {
                    text.push_str(&piece.replace(['"', '\\', '\n', '\r', '\t'], " "))
                }
                _ => text.push_str(piece),
            }
        }
        let value = serde_json::from_str(&text).map_err(|cause| {
            let (cause, offset) = neutral_syntax::json::explain(&text, &cause);
            let mut closed = block.bifs().filter(|bif| bif.is_closed());
            let is_in_bif = runs_bifs && closed.any(|bif| bif.span().range().contains(&(start + offset)));
            if is_in_bif { Fault::Computed } else { Fault::Invalid { cause, offset: start + offset } }
        });
        Json {
            source: source.clone(),
            value,
            parsed: (text, start),
            outline: OnceLock::new(),
            repeats: OnceLock::new(),
        }
    }

    /// Of a broken text too.
    pub(super) fn outline(&self) -> &Arc<Outline> {
        self.outline.get_or_init(|| Arc::new(Outline::of_part(&self.source, &self.parsed.0, self.parsed.1)))
    }

    /// None for a broken text.
    pub(super) fn entries(&self) -> &[Entry] {
        if self.value.is_ok() { &self.outline().entries } else { &[] }
    }

    /// Each entry whose keys an earlier one has too, after that one.
    pub(super) fn repeated_entries(&self) -> impl Iterator<Item = (&Entry, &Entry)> {
        let entries = self.entries();
        let pairs = self.repeats.get_or_init(|| {
            let mut seen = FxHashMap::default();
            let indexed = entries.iter().enumerate();
            indexed.filter_map(|(index, entry)| Some((seen.insert(&entry.path, index)?, index))).collect()
        });
        pairs.iter().map(|&(earlier, later)| (&entries[earlier], &entries[later]))
    }

    pub(super) fn get(&self, key: &str) -> &Value {
        self.value.as_ref().map_or(&Value::Null, |value| &value[key])
    }
}

/// The inside of a string value, as a block of the document that it was parsed from.
pub(super) fn string_content<'a>(within: Block<'a>, entry: &Entry) -> Option<Block<'a>> {
    let is_string = within.file_text()[entry.value].starts_with('"');
    is_string.then(|| within.slice(Span::new(entry.value.start() + 1, entry.value.end() - 1)))
}

pub(super) struct JsonFile {
    /// Locale files hold BIFs.
    pub(super) document: Document,
    pub(super) json: Arc<Json>,
}

/// All the JSON of one kind that the project's templates load.
#[derive(Default)]
pub(super) struct Collection {
    pub(super) parts: Vec<Arc<Json>>,
    /// Whether nothing that is loaded is hidden from us.
    pub(super) is_complete: bool,
}

#[derive(Default)]
pub(super) struct JsonFiles {
    files: DashMap<(Arc<Path>, bool), Arc<JsonFile>>,
    data: Memo<Collection>,
    locales: Memo<Collection>,
    pub(super) translations: Memo<Translations>,
    pub(super) texts: Memo<Vec<Text>>,
}

impl File<'_> {
    pub(super) fn json_file(self, path: &Path, runs_bifs: bool) -> Option<Arc<JsonFile>> {
        let source = self.cx.read(path)?;
        let (files, key) = (&self.index.shared.json.files, (source.path.clone(), runs_bifs));
        if let Some(kept) = files.get(&key).filter(|kept| Arc::ptr_eq(&kept.json.source, &source)) {
            return Some(kept.clone());
        }
        let document = Document::new(source.clone());
        let json = Arc::new(Json::parse(&source, document.root(), runs_bifs, runs_bifs));
        let file = Arc::new(JsonFile { document, json });
        files.insert(key, file.clone());
        Some(file)
    }

    /// `kind` is `DataFile` or `LocaleFile`.
    pub(super) fn all_loaded(self, kind: Namespace) -> Arc<Collection> {
        let (cx, index, is_locale) = (self.cx, self.index, kind == Namespace::LocaleFile);
        (if is_locale { &index.shared.json.locales } else { &index.shared.json.data }).get(cx, || {
            let mut is_complete = is_locale || index.count(cx, Namespace::ScriptFile, Role::Defines, INLINE) == 0;
            let mut files: Vec<Arc<Path>> = Vec::new();
            for name in
                index.fixed_names(cx, kind, Role::Uses).iter().chain(index.computed_names(cx, kind, Role::Uses).iter())
            {
                let found = self.targets(name);
                let is_optional =
                    || !spelling::is_computed(name) && paths::normalize(Path::new(name)).starts_with(&cx.settings.root);
                is_complete &= !found.is_empty() || is_optional();
                files.extend_from_slice(&found);
            }
            files.sort();
            files.dedup();
            let mut parts: Vec<_> =
                files.iter().filter_map(|path| Some(self.json_file(path, is_locale)?.json.clone())).collect();
            is_complete &= parts.len() == files.len();
            let inline = index.find(cx, kind, Role::Defines, INLINE).into_iter();
            parts.extend(
                inline.map(|(document, bif)| Arc::new(Json::parse(&document.source, bif.code(), is_locale, true))),
            );
            Collection { is_complete: is_complete && parts.iter().all(|part| part.value.is_ok()), parts }
        })
    }
}
