//! Adds the texts that languages lack to their locales. Each gets an empty text, so pages go on showing the key.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;
use std::sync::Arc;

use neutral_syntax::Span;
use neutral_syntax::neutral::BifKind;

use super::texts::{self, Text};
use crate::base::json::Addition;
use crate::base::{Change, Place, spelling};
use crate::ide::json::located;
use crate::ide::likelihood::folders_between;
use crate::languages::neutral::File;
use crate::languages::neutral::editor::kept_texts::{Home, home, unusable_file};
use crate::languages::neutral::rules::missing_translation;
use crate::languages::neutral::translations::{InScope, Locale, Origin, Translations};
use crate::model::answers::{Assist, AssistKind};

/// What is to be added.
struct Plan<'a> {
    file: File<'a>,
    all: &'a Translations,
    /// If it is given, what belongs elsewhere is left out.
    only_in: Option<&'a Path>,
    additions: BTreeMap<Home, Vec<Addition>>,
    /// By language and key.
    entries: BTreeSet<(String, String)>,
    /// Why an entry is left out.
    refusal: Option<String>,
    /// The last template, and how far each locale is from it.
    distances: (Option<Arc<Path>>, Vec<usize>),
}

pub(super) fn in_template(file: File, offset: usize) -> Vec<Assist> {
    let Some(bif) = file.document.outline.bif_at(file.text(), offset) else { return Vec::new() };
    if !matches!(bif.kind(), Some(BifKind::Trans | BifKind::Locale)) {
        return Vec::new();
    }
    let all = file.translations();
    let texts = texts::in_file(file, &all);
    let mut one = Plan::new(file, &all, None);
    if let Some(text) = texts.iter().find(|text| bif.span().covers(text.place.span)) {
        one.add_text(file, text);
    }
    let mut every = Plan::new(file, &all, None);
    for text in texts.iter().filter(|text| !text.is_optional) {
        every.add_text(file, text);
    }

    let mut assists = Vec::new();
    let has_more = !every.entries.is_subset(&one.entries);
    if let Some(reason) = one.refusal.clone().filter(|_| one.entries.is_empty()) {
        assists.push(Assist {
            title: "Add this text to the locale files".to_owned(),
            kind: AssistKind::Rewrite,
            change: Err(reason),
        });
    }
    assists.extend(one.assist(|_, languages| format!("Add this text to the locale files for {languages}")));
    if has_more {
        assists.extend(
            every.assist(|texts, languages| format!("Add all of this file's missing texts ({texts}) for {languages}")),
        );
    }
    assists
}

/// `file` is a locale file or a schema.
pub(super) fn in_locale(file: File) -> Vec<Assist> {
    let all = file.translations();
    let Some(own) = all.locales.iter().position(|locale| locale.path() == Some(file.path())) else { return Vec::new() };
    let mut plan = Plan::new(file, &all, Some(file.path()));
    for text in
        texts::in_project(file).iter().filter(|text| !text.is_optional && text.scope.has(own, &all.locales[own]))
    {
        // An editor asks at each move of the cursor, and most texts are translated.
        let lacks_it = |language: &String| {
            all.is_needed(language, &text.key) && !all.is_translated(&text.scope, language, &text.key)
        };
        if all.locales[own].tables.keys().any(lacks_it)
            && let Some(user) = file.index.file(file.cx, &text.place.path)
        {
            plan.add_text(user, text);
        }
    }
    let any_scope = InScope { is_open: true, ..InScope::default() };
    for key in texts::twins(&all, own).flat_map(|twin| texts::unwritten_keys(file, &all, twin)) {
        for language in all.locales[own].tables.keys() {
            if all.is_needed(language, key) && !all.is_translated(&any_scope, language, key) {
                plan.add_entry(Home::Locale(own), language, key);
            }
        }
    }
    Vec::from_iter(
        plan.assist(|texts, languages| format!("Add all texts that this file lacks ({texts}) for {languages}")),
    )
}

impl<'a> Plan<'a> {
    fn new(file: File<'a>, all: &'a Translations, only_in: Option<&'a Path>) -> Plan<'a> {
        Plan {
            file,
            all,
            only_in,
            additions: BTreeMap::new(),
            entries: BTreeSet::new(),
            refusal: None,
            distances: Default::default(),
        }
    }

    fn add_text(&mut self, user: File, text: &Text) {
        let all = self.all;
        let Text { key, scope, .. } = text;
        if self.distances.0.as_ref() != Some(user.path()) {
            let distance = |locale: &Locale| locale.path().map_or(0, |path| folders_between(user.path(), path));
            self.distances = (Some(user.path().clone()), all.locales.iter().map(distance).collect());
        }
        for language in missing_translation::lacking(user, all, scope, key) {
            let Some((anchor, home)) = self.place_for(user, text, &language) else { continue };
            // A new file is loaded wherever its twin is.
            let loaded_as = if let Home::Locale(index) = home { index } else { anchor };
            match self.hidden_use(loaded_as, &language, key) {
                Some(place) => {
                    let at = located(self.file.cx, &place);
                    self.refusal = Some(format!("an empty entry could hide the `{language}` text that {at} shows"));
                }
                None => self.add_entry(home, &language, key),
            }
        }
    }

    /// A locale that the text sees, and where the entry goes: in that one, or in its twin for the language.
    fn place_for(&self, user: File, text: &Text, language: &str) -> Option<(usize, Home)> {
        let all = self.all;
        let holders: Vec<usize> = all.holders(&text.key).map(|(index, _)| index).collect();
        let rank = |(index, locale): (usize, &Locale)| {
            locale.path().filter(|_| !locale.is_unreadable())?;
            let has_key = holders.contains(&index);
            let is_loaded = text.scope.loaded.contains(&index);
            let distance = self.distances.1[index];
            let is_schema = locale.origin != Origin::Loaded;
            Some((!has_key, !is_loaded, distance, is_schema, !locale.tables.contains_key(language), index))
        };
        let (.., anchor) = all.visible(&text.scope).filter_map(rank).min()?;
        // A twin lies in the anchor's folder or, with a folder for each language, in one beside it.
        let is_far = |only: &Path| all.locales[anchor].path().is_some_and(|path| folders_between(only, path) > 2);
        if self.only_in.is_some_and(is_far) {
            return None;
        }
        let home = home(user, all, anchor, language);
        // A new file would take the place of one that an `else` loads for this language now.
        let has_table = |&index: &usize| {
            all.locales[index].loader == all.locales[anchor].loader && all.locales[index].tables.contains_key(language)
        };
        match text.scope.loaded.iter().copied().find(has_table) {
            Some(fallback) if matches!(home, Home::NewFile(_)) => Some((fallback, Home::Locale(fallback))),
            _ if unusable_file(user, all, &home).is_some() => None,
            _ => Some((anchor, home)),
        }
    }

    /// Where the key is translated now, and this locale is in scope too. The engine stops at an empty text.
    fn hidden_use(&self, locale: usize, language: &str, key: &str) -> Option<Place> {
        let all = self.all;
        all.holders(key).find(|(_, holder)| holder.has(language, key))?;
        let texts = texts::in_project(self.file);
        let is_at_risk = |text: &&Text| {
            spelling::can_be(&text.key, key)
                && text.scope.has(locale, &all.locales[locale])
                && all.is_translated(&text.scope, language, key)
        };
        texts.iter().find(is_at_risk).map(|text| text.place.clone())
    }

    fn add_entry(&mut self, home: Home, language: &str, key: &str) {
        let all = self.all;
        let keys: Vec<&str> = key.split("->").collect();
        // An object would hide a text of the same name.
        let is_below_a_text = (1..keys.len()).any(|length| all.keys.get(&keys[..length].join("->")).is_some());
        if spelling::is_computed(key) || key.contains('/') || keys.contains(&"") || is_below_a_text {
            return;
        }
        let json = match &home {
            Home::Locale(index) => all.locales[*index].json.as_ref(),
            Home::NewFile(_) => None,
        };
        let is_schema = json.is_some_and(|json| !json.get("trans").is_object() && json.get("inherit").is_object());
        let table: &[&str] = if is_schema { &["inherit", "locale", "trans", language] } else { &["trans", language] };
        let path: Vec<String> = table.iter().chain(&keys).map(|&key| key.to_owned()).collect();
        let is_free = json.is_none_or(|json| json.value.is_ok() && json.outline().room_for(&path).is_some());
        let is_wanted = self.only_in.is_none_or(|only| json.is_some_and(|json| *json.source.path == *only));
        if is_free && is_wanted {
            self.entries.insert((language.to_owned(), key.to_owned()));
            self.additions.entry(home).or_default().push(Addition { path, value: "\"\"".to_owned() });
        }
    }

    /// `title` gets the number of texts, and the languages.
    fn assist(self, title: impl Fn(usize, String) -> String) -> Option<Assist> {
        let mut change = Change::default();
        for (home, additions) in self.additions {
            match home {
                Home::Locale(index) => {
                    change.edits.extend(self.all.locales[index].json.as_ref()?.outline().add(&additions))
                }
                Home::NewFile(path) => {
                    change.created.push(path.clone());
                    change = change.and(Place { path, span: Span::default() }, Addition::file(&additions));
                }
            }
        }
        let languages: BTreeSet<&String> = self.entries.iter().map(|(language, _)| language).collect();
        let keys: BTreeSet<&String> = self.entries.iter().map(|(_, key)| key).collect();
        let title = title(keys.len(), spelling::listed(languages, "and"));
        (!change.edits.is_empty()).then_some(Assist { title, kind: AssistKind::Rewrite, change: Ok(change) })
    }
}
