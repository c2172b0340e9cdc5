//! The JSON keys that name something for templates: translations, snippets, lists and params.

use std::collections::{BTreeMap, BTreeSet};

use neutral_syntax::Span;
use neutral_syntax::neutral::{BifKind, names};

use super::texts;
use crate::base::markdown::{code_block, code_span};
use crate::base::{Place, spelling};
use crate::ide::json::{KeyOffer, Opening, describe_uses, located};
use crate::ide::likelihood::folders_between;
use crate::ide::navigation;
use crate::languages::neutral::json_files::Json;
use crate::languages::neutral::translations::{InScope, Origin, Translations, entry_name};
use crate::languages::neutral::{File, mentions, variables};
use crate::model::answers::CompletionKind;
use crate::model::json_files::{JsonKind, ProjectJson};
use crate::model::{Definition, Namespace, Role, Subject};

/// The name that a key defines, if it is of such a kind.
pub(in crate::languages::neutral) fn defined_by(path: &[String]) -> Option<(Namespace, String)> {
    let keys: Vec<&str> = path.iter().map(String::as_str).collect();
    let (space, name) = match &keys[..] {
        ["inherit", "snippets" | "snippets_set_dir", name @ ..] => (Namespace::Snippet, name),
        ["inherit", "declare", name @ ..] => (Namespace::List, name),
        ["inherit", "params", name @ ..] => (Namespace::Param, name),
        ["trans", _, name @ ..] | ["inherit", "locale", "trans", _, name @ ..] => (Namespace::Translation, name),
        _ => return None,
    };
    (!name.is_empty()).then(|| (space, name.join("->")))
}

/// The key at the cursor, in a JSON file or in a template's inline locale.
pub(in crate::languages::neutral) fn subject_at(file: File, offset: usize) -> Option<Subject> {
    let outline = if file.index.untracked(file.path()).is_none() {
        file.json_file(file.path(), true)?.json.outline().clone()
    } else {
        let bif = file.document.outline.bif_at(file.text(), offset)?;
        let is_inline = bif.kind() == Some(BifKind::Locale) && mentions::first(bif).is_none();
        is_inline.then(|| Json::parse(&file.document.source, bif.code(), true, true))?.outline().clone()
    };
    let entry = outline.key_at(offset)?;
    let (space, name) = defined_by(&entry.path)?;
    // The BIFs in a locale's key are holes, as they are in the `trans` that asks for it.
    let name = entry_name(&entry.path).map_or(name, |(_, key)| key);
    Some(Subject { offset, span: entry.key, definition: Definition::Named(space, name) })
}

pub(super) fn describe(file: File, offset: usize) -> Option<(Span, String)> {
    let subject = subject_at(file, offset)?;
    let Definition::Named(space, name) = &subject.definition else { return None };
    let mut paragraphs = vec![format!("{} {}", space.noun(), code_span(name))];
    if *space == Namespace::Translation {
        let all = file.translations();
        paragraphs.push(code_block("", &in_each_language(file, &all, &texts::languages(&all), name)));
    }
    let uses = navigation::usages(file, &subject).places.into_iter().filter(|found| !found.is_definition);
    paragraphs.push(describe_uses(file.cx, &Vec::from_iter(uses.map(|found| found.place))));
    Some((subject.span, paragraphs.join("\n\n")))
}

/// A line for each language, from the locale that is nearest to the file.
fn in_each_language(file: File, all: &Translations, languages: &BTreeSet<&str>, key: &str) -> String {
    let mut holders: Vec<_> = all.holders(key).map(|(_, locale)| locale).collect();
    holders.sort_by_key(|locale| locale.path().map_or(usize::MAX, |path| folders_between(file.path(), path)));
    let mut lines = Vec::new();
    for &language in languages {
        match holders.iter().find_map(|locale| locale.tables.get(language)?.get(key)) {
            Some(text) => lines.push(format!("{language}: {}", neutral_syntax::shortened(text, 200))),
            None if all.is_needed(language, key) => lines.push(format!("{language}: (not translated)")),
            None => {}
        }
    }
    lines.join("\n")
}

pub(super) fn offers(file: File, json: &ProjectJson, path: &[String]) -> Vec<KeyOffer> {
    let keys: Vec<&str> = path.iter().map(String::as_str).collect();
    let is_schema = json.is(JsonKind::Schema);
    let in_trans = match &keys[..] {
        ["trans", rest @ ..] if json.is(JsonKind::Locale) => rest,
        ["inherit", "locale", "trans", rest @ ..] if is_schema => rest,
        ["inherit", "snippets"] if is_schema => return undefined(file, Namespace::Snippet, "snippets"),
        ["inherit", "declare"] if is_schema => return undefined(file, Namespace::List, "declare"),
        ["inherit", "params"] if is_schema => return undefined(file, Namespace::Param, "params"),
        _ => return Vec::new(),
    };
    let all = file.translations();
    let [language, parents @ ..] = in_trans else {
        let languages = json.language.iter().map(String::as_str).chain(texts::languages(&all));
        return languages
            .map(|name| KeyOffer::new(name, CompletionKind::Keyword, Opening::Object, String::new()))
            .collect();
    };
    lacking_texts(file, &all, language, parents)
}

/// The names that templates use and that nothing defines.
fn undefined(file: File, space: Namespace, table: &'static str) -> Vec<KeyOffer> {
    let File { cx, index, .. } = file;
    let mut offers = Vec::new();
    for name in index.fixed_names(cx, space, Role::Uses).iter().filter(|name| !names::has_separator(name)) {
        let users = index.paths_with(cx, space, Role::Uses, name);
        let is_defined = index.may_mention(cx, space, Role::Defines, name) || variables::is_inherited(cx, table, name);
        if let Some(user) = users.first().filter(|_| !is_defined) {
            offers.push(KeyOffer::new(
                name,
                CompletionKind::Snippet,
                Opening::Text,
                format!("used in {}", cx.shown(user)),
            ));
        }
    }
    offers
}

/// Why a text is offered.
enum Reason<'a> {
    Used(&'a Place),
    /// Into this language.
    Translated(&'a str),
}

/// The keys of the templates that see this locale, and of its twins in other languages. First come those that have no
/// translation anywhere, and then the nearest.
fn lacking_texts(file: File, all: &Translations, language: &str, parents: &[&str]) -> Vec<KeyOffer> {
    let own = all.locales.iter().position(|locale| locale.path() == Some(file.path()));
    // A locale that no template loads yet may be meant for any.
    let own = own.filter(|&index| all.locales[index].origin != Origin::Unloaded);
    let sees_it = |scope: &InScope| own.is_none_or(|index| scope.has(index, &all.locales[index]));
    let mut found: BTreeMap<&str, ((bool, usize), Reason)> = BTreeMap::new();
    let uses = texts::in_project(file);
    for text in uses.iter().filter(|text| sees_it(&text.scope)) {
        let is_done = !all.is_needed(language, &text.key) || all.is_translated(&text.scope, language, &text.key);
        let rank = (is_done, folders_between(file.path(), &text.place.path));
        if found.get(&*text.key).is_none_or(|(best, _)| rank < *best) {
            found.insert(&text.key, (rank, Reason::Used(&text.place)));
        }
    }
    for (other, table) in own.into_iter().flat_map(|own| texts::twins(all, own)).flat_map(|twin| &twin.tables) {
        for key in table.keys().filter(|_| other != language) {
            let rank = (!all.is_needed(language, key), 0);
            found.entry(key).or_insert_with(|| (rank, Reason::Translated(other)));
        }
    }

    let mut ranked: Vec<_> = found.into_iter().filter(|(key, _)| !spelling::is_computed(key)).collect();
    ranked.sort_by_key(|(_, (rank, _))| *rank);
    let mut offers = Vec::new();
    let languages = texts::languages(all);
    for (key, (_, reason)) in ranked {
        let detail = match reason {
            Reason::Used(place) => format!("used at {}", located(file.cx, place)),
            Reason::Translated(other) => format!("`{other}` has it"),
        };
        let keys: Vec<&str> = key.split("->").collect();
        let Some([next, below @ ..]) = keys.strip_prefix(parents) else { continue };
        let opening = if below.is_empty() { Opening::Text } else { Opening::Object };
        let documentation = code_block("", &in_each_language(file, all, &languages, key));
        offers.push(KeyOffer { documentation, ..KeyOffer::new(next, CompletionKind::Translation, opening, detail) });
    }
    offers
}
