//! Neutral's own checks of a JSON file, and of the JSON inside templates.

pub(in crate::languages::neutral) mod bifs;
pub(in crate::languages::neutral) mod pending_translation;

use neutral_syntax::Span;
use neutral_syntax::neutral::{Bif, BifKind};

use crate::base::{Diagnostic, Severity, json, spelling};
use crate::languages::neutral::json_files::{Fault, Json};
use crate::languages::neutral::rules::{Lint, invalid_json};
use crate::languages::neutral::{File, mentions};
use crate::lints::json::structure::{self, JSON_STRUCTURE, offer_edits};
use crate::model::json_files::{JsonKind, ProjectJson};
use crate::model::json_formats::{self, is_comment};
pub(super) use bifs::bifs_run_at;

/// `file` is the JSON file itself.
pub(super) fn check(file: File, json: &ProjectJson) -> Vec<Diagnostic> {
    let mut lint = Lint::new(file);
    check_usability(&mut lint, json);
    bifs::check(&mut lint, json);
    if json.is_valid {
        pending_translation::check(&mut lint, json);
        check_current_language(&mut lint, json);
    }
    lint.found
}

pub(in crate::languages::neutral) fn check_inline(lint: &mut Lint, bif: Bif, kind: BifKind) {
    let kind = match kind {
        BifKind::Locale => JsonKind::Locale,
        BifKind::Data => JsonKind::Data,
        _ => return,
    };
    if mentions::first(bif).is_some() {
        return;
    }
    let parsed = Json::parse(&lint.file.document.source, bif.code(), kind == JsonKind::Locale, true);
    if parsed.value.is_ok() {
        let json = ProjectJson::new(parsed.outline().clone(), kind, true);
        lint.found.extend(structure::check(&json));
        pending_translation::check(lint, &json);
    }
}

/// What `invalid-json` reports where the file is loaded, at its place in the file.
fn check_usability(lint: &mut Lint, json: &ProjectJson) {
    let file = lint.file;
    let Some(loaded) = file.json_file(json.path(), json.runs_bifs) else { return };
    // That is `invalid-config`.
    if file.cx.settings.config.schemas.iter().any(|name| *file.cx.settings.resolve(name) == **json.path()) {
        return;
    }
    let found = match &loaded.json.value {
        Err(Fault::Computed) => return,
        Err(Fault::Invalid { cause, offset }) => {
            let message = format!("this is not valid JSON, so nothing of the file is loaded: {cause}");
            let found = lint.report(&invalid_json::RULE, Span::at(*offset, 0), message);
            found.at_level(if json.loaders.is_empty() { Severity::Warning } else { Severity::Error })
        }
        Ok(value) => {
            let mut keys = json.kinds.iter().filter_map(|kind| kind.main_key());
            let is_lacking = |key: &&str| !(value[key].is_object() || (*key == "data" && value[key].is_array()));
            let Some(key) = keys.find(is_lacking) else { return };
            report_lacking(lint, json, key)
        }
    };
    for loader in &json.loaders {
        found.relate(loader.clone(), "the file is loaded here");
    }
}

fn report_lacking<'l>(lint: &'l mut Lint, json: &ProjectJson, key: &str) -> &'l mut Diagnostic {
    let outline = &*json.outline;
    let mut top = outline.children(outline.root).filter(|entry| !is_comment(entry.name()) && !entry.is_item());
    let first = top.clone().next();
    let span = first.map_or(Span::at(outline.root.start(), 0), |entry| entry.key);
    let message = format!("this file has no `{key}` object at its top, so nothing of it is loaded; add one");
    if let Some(slip) = top.clone().find(|entry| spelling::suggest(entry.name(), [key]).is_some()) {
        let message = format!("this file has no `{key}` object, so nothing of it is loaded");
        return lint.report_slip(&invalid_json::RULE, slip.key, message, key).at_level(Severity::Warning);
    }
    let found = lint.report(&invalid_json::RULE, span, message).at_level(Severity::Warning);
    if first.is_none() || outline.child(outline.root, key).is_some() || json.is(JsonKind::Schema) {
        return found;
    }
    let mut keys = vec![key.to_owned()];
    let nested = outline.entries.iter().find(|entry| entry.name() == key && outline.is_object(entry.value));
    if let Some(edits) = nested.and_then(|entry| outline.moved(entry, &keys)) {
        offer_edits(found, format!("Move `{key}` to the top"), edits);
        return found;
    }
    if key == "trans" && !top.all(|entry| json_formats::is_language_code(entry.name())) {
        let Some(language) = &json.language else { return found };
        keys.push(language.clone());
    }
    offer_edits(found, format!("Put all under `{}`", keys.join(".")), vec![outline.wrap(outline.root, &keys)]);
    found
}

/// The engine does not fall back from `es-ES` or `ES` to `es`.
fn check_current_language(lint: &mut Lint, json: &ProjectJson) {
    let outline = &*json.outline;
    let value = outline.value_at(&["inherit", "locale", "current"]).filter(|_| json.is(JsonKind::Schema));
    let Some(span) = value.and_then(|value| outline.string(value)) else { return };
    let current = json::unescaped(outline.text(span));
    let all = lint.file.translations();
    let tables = || all.locales.iter().flat_map(|locale| &locale.tables);
    if !all.is_complete || tables().any(|(language, _)| *language == current) {
        return;
    }
    let base = |language: &str| language.split(['-', '_']).next().unwrap_or_default().to_lowercase();
    let mut related = tables().filter(|(language, _)| base(language) == base(&current));
    if let Some((near, _)) = related.find(|(_, table)| table.iter().any(|(key, text)| key != text)) {
        let message = format!("no locale has the language `{}`, so nothing is translated", spelling::shown(&current));
        lint.report_slip(&JSON_STRUCTURE, span, message, near);
    }
}
