//! Request data that one page of a module saves, and that another reads back.

use std::collections::BTreeMap;
use std::path::Path;
use std::sync::Arc;

use neutral_syntax::brindille::{Call, Expression, Template};

use super::Page;
use crate::base::paths;
use crate::flow::interpreter::Held;
use crate::flow::sinks::{SAVED_FIELD, was_saved};
use crate::flow::{Effect, StepKind, Value, shapes};
use crate::languages::brindille::data::Module;
use crate::model::{Dialect, File};

/// Only administrators can open it, and they may write HTML.
const SETTINGS_PAGE: &str = "config.html";
const ANY_OTHER_KEY: &str = "…";
/// A row keeps no more fields apart than this.
const MOST_FIELDS: usize = 60;

pub(super) struct Field {
    /// `None` for all those of an array that is saved whole.
    name: Option<String>,
    /// The document's `type`, if that is written out.
    kind: Option<String>,
    is_setting: bool,
    value: Value,
}

/// Whether it has data of the request that is being answered.
pub(super) fn has_current_request(value: &Value) -> bool {
    let mut found = false;
    shapes::each_request(value, |reach| found |= !was_saved(reach));
    found
}

fn text_of<'c>(call: &'c Call, parameter: &str) -> Option<&'c str> {
    call.get(parameter).and_then(Expression::as_text)
}

/// What each page of a module saves. Only those that can reach a `:save` are read. An edit has only the pages
/// that it is part of run again.
fn saved_in(file: File<Template>, folder: &Path) -> Vec<Arc<Vec<Field>>> {
    let mut by_page = Vec::new();
    if !folder.starts_with(&file.cx.settings.root) {
        return by_page;
    }
    let mut pending = file.storing_templates();
    let mut reaching = BTreeMap::new();
    while let Some(path) = pending.pop() {
        if reaching.insert(paths::slashed(path), path).is_none() {
            pending.extend(file.index.includers(file.cx, path));
        }
    }
    for path in reaching.into_values().filter(|path| path.starts_with(folder)) {
        if **path != *folder.join(SETTINGS_PAGE) {
            by_page.push(file.index.shared.get(file.cx, path, || saved_by(file.index.file(file.cx, path))));
        }
    }
    by_page
}

fn saved_by(file: Option<File<Template>>) -> Vec<Field> {
    let saves = |file: &File<Template>| Template::may_store_data(file.text());
    let Some(home) = file.filter(|home| home.is_page() && home.descendants().iter().any(saves)) else {
        return Vec::new();
    };
    let mut unused_findings = Vec::new();
    let mut page = Page::new(home, &mut unused_findings);
    page.own.saved = Some(Vec::new());
    page.run_file();
    page.own.saved.take().unwrap_or_default()
}

impl Page<'_, '_> {
    pub(super) fn note_save(&mut self, call: &Call, given: &[(&str, Held)]) {
        if self.own.saved.is_none() {
            return;
        }
        let schema = text_of(call, "validate_schema").and_then(|name| self.file.cx.read(&self.file.resolve(name)?));
        let schema: serde_json::Value =
            schema.and_then(|source| serde_json::from_str(&source.text).ok()).unwrap_or_default();
        for (name, held) in given {
            let is_field = call.builtin.is_some_and(|save| save.parameter(name).is_none());
            // Of an array, only what it has under any key at all can be in every field.
            let stored = if is_field { held.clone() } else { held.member(Some(ANY_OTHER_KEY)) };
            let value = self.value(&stored, call.tag);
            if !(is_field || *name == "from") || !value.has_request() || is_constrained(&schema["properties"][name]) {
                continue;
            }
            let step = self.step(StepKind::Stored, call.tag, SAVED_FIELD, name);
            self.own.saved.get_or_insert_default().push(Field {
                name: is_field.then(|| (*name).to_owned()),
                kind: text_of(call, "type").map(str::to_owned),
                is_setting: text_of(call, "key") == Some("config"),
                value: value.through(|| Effect::Step(step)),
            });
        }
    }

    /// A row of the section `call`.
    pub(super) fn row_of(&self, call: &Call) -> Held {
        let reads_documents = match &*call.name.text {
            "load" | "list" => call.get("module").is_none(),
            // Its columns are nearly always named after their fields.
            "select" => self.file.text()[call.tag].contains("$$."),
            _ => false,
        };
        if !reads_documents {
            return Held::opaque();
        }
        let kind = text_of(call, "type");
        let fits = |field: &Field| {
            !field.is_setting && (kind.is_none() || field.kind.is_none() || field.kind.as_deref() == kind)
        };
        let Some(row) = self.saved_document(fits) else { return Held::opaque() };
        ["id", "key"].into_iter().fold(row, |row, own| row.with(&[Some(own)], Held::opaque()))
    }

    pub(super) fn set_saved_settings(&mut self) {
        if let Some(settings) = self.saved_document(|field| field.is_setting) {
            self.set("module", self.get("module").with(&[Some("config")], settings));
        }
    }

    /// `None` if no request data is saved in the fields that fit.
    fn saved_document(&self, fits: impl Fn(&Field) -> bool) -> Option<Held> {
        // Nothing is read back while the saves are gathered.
        if self.own.saved.is_some() {
            return None;
        }
        let (file, module) = (self.file, Module::of(self.file)?);
        let by_page = file.index.shared.get(file.cx, &module.folder, || saved_in(file, &module.folder));
        let mut document = None;
        for field in by_page.iter().flat_map(|fields| fields.iter()).filter(|field| fits(field)).take(MOST_FIELDS) {
            let (before, name) = (document.unwrap_or_else(Held::opaque), field.name.as_deref());
            let earlier = name.map_or_else(Held::opaque, |name| before.member(Some(name)));
            document = Some(before.with(&[name], earlier.join(&field.value.clone().into())));
        }
        document
    }
}

/// Whether a JSON schema keeps free text out of a field.
fn is_constrained(property: &serde_json::Value) -> bool {
    let types = neutral_database::schema::types(property);
    let has_text = types.is_empty() || types.iter().any(|kind| matches!(*kind, "string" | "array" | "object"));
    !has_text || ["enum", "const", "pattern", "format"].iter().any(|keyword| property.get(keyword).is_some())
}
