//! The texts that the templates ask for, and which of them each language lacks.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;
use std::sync::Arc;

use neutral_syntax::neutral::{BifKind, Modifier, names};

use super::checks::pending_translation;
use crate::base::Place;
use crate::base::spelling;
use crate::languages::neutral::translations::{
    InScope, Locale, Origin, Scopes, Translations, entry_name, is_reference,
};
use crate::languages::neutral::{File, mentions};
use crate::model::json_formats::is_comment;
use crate::model::translated::{LackingText, Progress, Translated};
use crate::model::{Namespace, Role};

/// One `trans`.
pub(in crate::languages::neutral) struct Text {
    /// With holes, and with `->` between nested keys.
    pub(super) key: String,
    pub(super) place: Place,
    /// `!trans` asks whether there is a translation, so none need be there.
    pub(super) is_optional: bool,
    pub(super) scope: InScope,
}

pub(super) fn in_file(file: File, all: &Translations) -> Vec<Text> {
    let mut scopes = Scopes::new(all);
    let mut texts = Vec::new();
    for bif in file.document.live_bifs().filter(|bif| bif.kind() == Some(BifKind::Trans) && bif.is_closed()) {
        let Some(mention) = mentions::first(bif).filter(|mention| !mention.name.span().is_empty()) else { continue };
        let written = mention.spelling();
        // `In/Out` is looked up as a nested key too, but is seldom meant as one.
        let nested = Vec::from_iter(names::keys(&written)).join("->");
        let key = if all.keys.get(&nested).is_some() { nested } else { written };
        let place = file.place(mention.name.span());
        texts.push(Text { key, place, is_optional: bif.has(Modifier::Not), scope: scopes.at(file, bif) });
    }
    texts
}

/// In the order of their places.
pub(super) fn in_project(file: File) -> Arc<Vec<Text>> {
    let File { cx, index, .. } = file;
    index.shared.json.texts.get(cx, || {
        let all = file.translations();
        let fixed = index.fixed_names(cx, Namespace::Translation, Role::Uses);
        let computed = index.computed_names(cx, Namespace::Translation, Role::Uses);
        let mut users = BTreeSet::new();
        for key in fixed.iter().chain(computed.iter()) {
            users.extend(index.paths_with(cx, Namespace::Translation, Role::Uses, key));
        }
        users.into_iter().filter_map(|path| index.file(cx, path)).flat_map(|user| in_file(user, &all)).collect()
    })
}

/// All that any locale has a table for, and the one that the keys are written in.
pub(super) fn languages(all: &Translations) -> BTreeSet<&str> {
    let with_tables = all.locales.iter().flat_map(|locale| locale.tables.keys());
    let names = with_tables.chain(&all.source_languages).map(String::as_str);
    names.filter(|name| !is_comment(name) && !name.contains("{:")).collect()
}

/// A locale, and the files beside it that the same template loads.
pub(super) fn twins(all: &Translations, index: usize) -> impl Iterator<Item = &Locale> {
    let own = &all.locales[index];
    let folder = |locale: &'_ Locale| locale.path().and_then(|path| path.parent().map(Path::to_owned));
    let is_twin =
        move |other: &&Locale| own.loader.is_some() && other.loader == own.loader && folder(other) == folder(own);
    all.locales.iter().filter(move |other| std::ptr::eq(*other, own) || is_twin(other))
}

/// The keys of a locale that no template writes out, but that a computed key may ask for.
pub(super) fn unwritten_keys<'a>(file: File, all: &Translations, locale: &'a Locale) -> BTreeSet<&'a str> {
    let File { cx, index, .. } = file;
    let computed = index.computed_names(cx, Namespace::Translation, Role::Uses);
    let mut keys = BTreeSet::new();
    for (language, table) in &locale.tables {
        for key in table.keys().filter(|key| !all.is_source(language) || is_reference(key)) {
            let is_written = |key: &str| index.count(cx, Namespace::Translation, Role::Uses, key) > 0;
            let may_be_used =
                computed.may_give(key) || all.used_in_json.get(key).is_some() || all.used_in_json.may_give(key);
            if may_be_used && !is_written(key) && !is_written(&key.replace("->", "/")) {
                keys.insert(key.as_str());
            }
        }
    }
    keys
}

pub(super) fn translated(file: File, named: &[String], is_wanted: &dyn Fn(&Path) -> bool) -> Translated {
    let all = file.translations();
    let any_scope = InScope { is_open: true, ..InScope::default() };
    let mut result = Translated::default();

    // Each key where it is asked for, with the locales that count there.
    let mut wanted: Vec<(&str, Place, &InScope)> = Vec::new();
    let texts = in_project(file);
    for text in texts.iter().filter(|text| !text.is_optional && is_wanted(&text.place.path)) {
        let is_listed = all.keys.get(&text.key).is_some();
        if !is_listed && (spelling::is_computed(&text.key) || all.keys.may_give(&text.key)) {
            result.computed_keys += 1;
        } else {
            wanted.push((&text.key, text.place.clone(), &text.scope));
        }
    }
    let mut pending: Vec<(usize, &str, String, Place)> = Vec::new();
    for (index, locale) in all.locales.iter().enumerate() {
        let Some(json) = &locale.json else { continue };
        if locale.is_unreadable() {
            result.unreadable.push(json.source.path.clone());
            continue;
        }
        for (entry, language, key) in pending_translation::entries(json.outline()) {
            pending.push((index, language, key, json.source.place(entry.key)));
        }
        if locale.origin == Origin::Unloaded || !is_wanted(&json.source.path) {
            continue;
        }
        let unwritten = unwritten_keys(file, &all, locale);
        for entry in json.entries().iter().filter(|_| !unwritten.is_empty()) {
            if let Some(key) = entry_name(&entry.path).and_then(|(_, key)| unwritten.get(&*key)) {
                wanted.push((key, json.source.place(entry.key), &any_scope));
            }
        }
    }

    let languages = if named.is_empty() { languages(&all) } else { named.iter().map(String::as_str).collect() };
    for language in languages {
        let own_pending = || pending.iter().filter(|(_, own, key, _)| *own == language && all.is_needed(language, key));
        let mut needed = BTreeSet::new();
        let mut lacking: BTreeMap<&str, LackingText> = BTreeMap::new();
        for &(key, ref place, scope) in wanted.iter().filter(|(key, ..)| all.is_needed(language, key)) {
            needed.insert(key);
            if !lacking.contains_key(key) && !all.is_translated(scope, language, key) {
                let entry =
                    own_pending().find(|(index, _, own, _)| own == key && scope.has(*index, &all.locales[*index]));
                let pending = entry.map(|(.., place)| place.clone());
                lacking.insert(key, LackingText { key: shown(key), place: place.clone(), pending });
            }
        }
        for (_, _, key, place) in own_pending().filter(|(.., place)| is_wanted(&place.path)) {
            needed.insert(key);
            let alone = || LackingText { key: shown(key), place: place.clone(), pending: Some(place.clone()) };
            lacking.entry(key).or_insert_with(alone);
        }
        let mut lacking: Vec<LackingText> = lacking.into_values().collect();
        lacking.sort_by(|left, right| left.place.cmp(&right.place));
        let is_source = all.is_source(language);
        result.languages.push(Progress { language: language.to_owned(), is_source, needed: needed.len(), lacking });
    }
    result
}

fn shown(key: &str) -> String {
    key.replace(spelling::HOLE, "…")
}
