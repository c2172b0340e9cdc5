//! A key with no entry is printed itself. When it becomes a label such as `ref:hello`, those languages need the entry.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;
use std::sync::Arc;

use neutral_syntax::Span;
use neutral_syntax::neutral::Modifier;
use serde_json::Value;

use crate::base::json::Addition;
use crate::base::spelling::HOLE;
use crate::base::{Edit, Place, paths};
use crate::ide::likelihood::folders_between;
use crate::ide::rename::located;
use crate::languages::neutral::json_files::Json;
use crate::languages::neutral::translations::{InScope, Locale, Scopes, Translations, is_reference, language_in_name};
use crate::languages::neutral::{File, files, mentions};
use crate::model::answers::{Doubt, Rename};
use crate::model::{Namespace, Role};

/// Whether a key is not meant to be read: a reference, or one such as `home.title` or `sign_in`.
fn is_label(key: &str) -> bool {
    is_reference(key) || (!key.contains(' ') && key.trim_end_matches('.').contains(['.', '_']))
}

/// Where one language's entry goes.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
pub(in crate::languages::neutral) enum Home {
    /// An index of the locales.
    Locale(usize),
    NewFile(Arc<Path>),
}

pub(super) fn add_entries(file: File, old: &str, new: &str, rename: &mut Rename) -> Result<(), String> {
    if !is_label(new) || is_label(old) {
        return Ok(());
    }
    let all = file.translations();
    let sources = source_languages(file, &all, old)?;
    let mut scopes = Scopes::new(&all);
    let mut additions: BTreeMap<Home, BTreeSet<&str>> = BTreeMap::new();
    for (document, bif) in file.index.find(file.cx, Namespace::Translation, Role::Uses, old) {
        if bif.has(Modifier::Not) {
            continue;
        }
        let user = file.with(document);
        let scope = scopes.at(user, bif);
        let Some(anchor) = anchor(user, &all, &scope, old) else {
            let place = user.place(bif.content().trim_trivia().span());
            let reason = format!("no locale is loaded at {}, so `{new}` would be shown there", located(file, &place));
            rename.doubts.push(Doubt { place, reason, replacement: None });
            continue;
        };
        let languages = all.visible(&scope).flat_map(|(_, locale)| locale.tables.keys()).chain(&sources);
        for language in BTreeSet::from_iter(languages) {
            let has_entry = all.is_translated(&scope, language, old) || all.locales[anchor].has(language, old);
            if has_entry {
                continue;
            }
            let home = home(user, &all, anchor, language);
            match unusable_file(user, &all, &home) {
                None => _ = additions.entry(home).or_default().insert(language),
                Some(path) => {
                    let place = user.place(bif.content().trim_trivia().span());
                    let (path, at) = (file.cx.shown(path), located(file, &place));
                    let reason = format!("`locale` loads nothing from `{path}`, so `{new}` would be shown at {at}");
                    rename.doubts.push(Doubt { place, reason, replacement: None });
                }
            }
        }
    }
    for (home, languages) in additions {
        match home {
            Home::Locale(index) => {
                let json = all.locales[index].json.iter();
                rename.change.edits.extend(json.flat_map(|json| insertions(json, &languages, old, new)));
            }
            Home::NewFile(path) => {
                let entries = languages.iter().map(|language| entry(&["trans".to_owned()], language, old, new));
                let text = Addition::file(&Vec::from_iter(entries));
                rename.change.created.push(path.clone());
                rename.change.edits.push(Edit { place: Place { path, span: Span::default() }, text });
            }
        }
    }
    Ok(())
}

/// If nothing tells, it is the language that pages have unless the application chooses another.
fn source_languages(file: File, all: &Translations, old: &str) -> Result<Vec<String>, String> {
    if !all.source_languages.is_empty() {
        return Ok(all.source_languages.clone());
    }
    match file.cx.settings.schema["inherit"]["locale"]["current"].as_str() {
        Some(current) if !all.holders(old).any(|(_, locale)| locale.has(current, old)) => Ok(vec![current.to_owned()]),
        _ => Err(format!(
            "the language that `{old}` is written in needs an entry for the new key; name it as `source-language` in neutral.toml"
        )),
    }
}

/// The locale that the new entries go in or beside: the nearest one that has the key, or else the nearest in scope.
fn anchor(user: File, all: &Translations, scope: &InScope, old: &str) -> Option<usize> {
    let distance = |(index, locale): (usize, &Locale)| {
        let path = locale.path().filter(|_| !locale.is_unreadable())?;
        Some((!scope.has(index, locale), folders_between(user.path(), path), index))
    };
    let holder = all.holders(old).filter_map(distance).min();
    holder.or_else(|| all.visible(scope).filter_map(distance).min()).map(|(_, _, index)| index)
}

pub(in crate::languages::neutral) fn home(user: File, all: &Translations, anchor: usize, language: &str) -> Home {
    let Some(path) = all.locales[anchor].path() else { return Home::Locale(anchor) };
    let slashed = paths::slashed(path);
    for (document, loader) in user.loaders_of(Namespace::LocaleFile, &slashed) {
        let loading = user.with(document);
        let Some(mention) = mentions::first(loader) else { continue };
        if language_in_name(loading, mention.name, path).is_some() {
            let pattern = files::resolve(user.cx.settings, loading.path(), &mention.spelling());
            let own: Arc<Path> = paths::normalize(Path::new(&pattern.replace(HOLE, language))).into();
            let existing = all.locales.iter().position(|locale| locale.path() == Some(&own));
            return existing.map_or(Home::NewFile(own), Home::Locale);
        }
    }
    let is_twin = |locale: &Locale| {
        locale.tables.contains_key(language)
            && locale.origin == all.locales[anchor].origin
            && locale.loader == all.locales[anchor].loader
            && locale.path().is_some_and(|other| other.parent() == path.parent())
    };
    let twin = all.locales.iter().position(is_twin).filter(|_| !is_twin(&all.locales[anchor]));
    Home::Locale(twin.unwrap_or(anchor))
}

/// The file, if a `locale` loads it but would not find an entry in it, as when it is written like a schema.
pub(in crate::languages::neutral) fn unusable_file<'a>(
    user: File,
    all: &'a Translations,
    home: &Home,
) -> Option<&'a Path> {
    let Home::Locale(index) = home else { return None };
    let json = all.locales[*index].json.as_ref().filter(|json| !json.get("trans").is_object())?;
    let is_loaded = user.loaders_of(Namespace::LocaleFile, &paths::slashed(&json.source.path)).next().is_some();
    is_loaded.then_some(&json.source.path)
}

/// `trans` is the path of the tables.
fn entry(trans: &[String], language: &str, old: &str, new: &str) -> Addition {
    Addition { path: [trans, &[language.to_owned(), new.to_owned()]].concat(), value: Value::from(old).to_string() }
}

fn insertions(json: &Json, languages: &BTreeSet<&str>, old: &str, new: &str) -> Vec<Edit> {
    let outline = json.outline();
    let is_trans = |path: &[String]| path == ["trans"] || path == ["inherit", "locale", "trans"];
    let Some(trans) = json.entries().iter().rfind(|it| is_trans(&it.path) && outline.is_object(it.value)) else {
        return Vec::new();
    };
    let (mut edits, mut additions) = (Vec::new(), Vec::new());
    for &language in languages {
        match outline.child(trans.value, language).and_then(|table| outline.child(table.value, old)) {
            // An empty text counts as none, and its key is renamed with the others.
            Some(empty) => {
                edits.push(Edit { place: json.source.place(empty.value), text: Value::from(old).to_string() })
            }
            None => additions.push(entry(&trans.path, language, old, new)),
        }
    }
    edits.extend(outline.add(&additions));
    edits
}
