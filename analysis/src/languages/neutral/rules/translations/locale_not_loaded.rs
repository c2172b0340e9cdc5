use std::path::Path;

use indexmap::IndexMap;
use neutral_syntax::neutral::{Bif, BifKind};
use serde_json::Value;

use super::{Lint, Text};
use crate::base::spelling::{self, HOLE};
use crate::base::{Note, Rule, Severity};
use crate::languages::neutral::mentions;
use crate::languages::neutral::translations::{InScope, Locale, Origin, Scopes, Translations};
use crate::model::{Namespace, Role};

pub(in crate::languages::neutral::rules) static RULE: Rule = Rule {
    name: "locale-not-loaded",
    severity: Severity::Warning,
    summary: "A text is translated, but its locale is not loaded where the text is printed.",
    explanation: "Visitors then see the key itself. No template loads the file, or none does on the way to this one, or \
                  it is loaded later, or in a block that has ended. A locale lasts to the end of its block, and the \
                  modifier `+` lets it last longer.\n\n\
                  A text of a data file counts too, if a locale beside that file or the template has it and some \
                  `trans` takes its whole key from a variable.\n\n\
                  Only the first such text of each folder of locales is marked in a template. The rule holds back after \
                  a `locale`, an `include` or a snippet that cannot be followed. If the application reads the file by \
                  itself, record a page or name a schema that has the texts.",
    notes: &[Note {
        bad: r#"//- page.ntpl
{:trans; Cart :}{:locale; #/words.json :}
//- words.json
{"trans": {"es": {"Cart": "Cesta"}}}"#,
        good: r#"//- page.ntpl
{:locale; #/words.json :}{:trans; Cart :}
//- words.json
{"trans": {"es": {"Cart": "Cesta"}}}"#,
        ..Note::on("neutral")
    }],
};

fn folder(locale: &Locale) -> Option<&Path> {
    locale.path()?.parent()
}

/// The locale that has the text and should be in scope.
pub(super) fn holder(all: &Translations, text: &Text) -> Option<usize> {
    let Text { key, scope, .. } = text;
    let are_all_visible = all.holders(key).all(|(index, locale)| scope.has(index, locale));
    if are_all_visible || text.is_optional || (scope.has_unreadable && all.may_hide(key)) {
        return None;
    }
    let is_wanted = |language: &String| all.is_needed(language, key) && !all.is_translated(scope, language, key);
    let adds_something = |locale: &Locale| locale.tables.keys().any(|it| locale.has(it, key) && is_wanted(it));
    let is_translating = |locale: &Locale| locale.tables.keys().any(|it| locale.has(it, key) && !all.is_source(it));
    let (visible, mut others): (Vec<_>, Vec<_>) = all.holders(key).partition(|&(index, it)| scope.has(index, it));
    others.retain(|(_, locale)| adds_something(locale));
    if visible.iter().any(|(_, locale)| is_translating(locale)) {
        // Some language works, so only a file beside its own was meant to be loaded too.
        others.retain(|(_, other)| visible.iter().any(|(_, locale)| folder(locale) == folder(other)));
    }
    others.iter().min_by_key(|(_, locale)| locale.origin != Origin::Unloaded).map(|&(index, _)| index)
}

fn texts_in(data: &Value) -> Vec<&str> {
    let mut texts = Vec::new();
    let mut pending = vec![data];
    while let Some(value) = pending.pop() {
        match value {
            Value::String(text) => texts.push(text.as_str()),
            Value::Array(items) => pending.extend(items.iter().rev()),
            Value::Object(entries) => pending.extend(entries.values().rev()),
            _ => {}
        }
    }
    texts
}

/// The texts that a `data` loads, such as a page's title, are translated elsewhere by `{:trans; {:;…:} :}`. There is
/// no telling what is in scope at that place, so only a locale that nothing loads is missed.
pub(super) fn texts_of_data(lint: &Lint, all: &Translations, scopes: &mut Scopes, data: Bif) -> Vec<(usize, Text)> {
    let file = lint.file;
    let mut found = Vec::new();
    let Some(name) = mentions::first(data).filter(|name| !spelling::is_computed(&name.spelling())) else {
        return found;
    };
    if all.locales.iter().all(|locale| locale.origin != Origin::Unloaded)
        || file.index.spread(file.cx, Namespace::Translation, Role::Uses, &HOLE.to_string()) == 0
    {
        return found;
    }
    let scope = InScope { is_open: true, has_unreadable: !all.is_complete, ..scopes.at(file, data) };
    for path in file.targets(&name.spelling()).iter() {
        let Some(loaded) = file.json_file(path, false) else { continue };
        let is_beside = |holder: &usize| [path.parent(), file.path().parent()].contains(&folder(&all.locales[*holder]));
        for key in texts_in(loaded.json.get("data")) {
            if all.keys.get(key).is_none() || found.iter().any(|(_, other): &(usize, Text)| other.key == key) {
                continue;
            }
            let text = Text { key: key.to_owned(), span: name.name.span(), is_optional: false, scope: scope.clone() };
            if let Some(holder) = holder(all, &text).filter(is_beside) {
                found.push((holder, text));
            }
        }
    }
    found
}

pub(super) fn report(lint: &mut Lint, all: &Translations, texts: &[(usize, &Text)]) {
    let mut by_folder: IndexMap<Option<&Path>, Vec<(usize, &Text)>> = IndexMap::new();
    for &(holder, text) in texts {
        by_folder.entry(folder(&all.locales[holder])).or_default().push((holder, text));
    }
    for alike in by_folder.values() {
        report_first(lint, all, alike[0].0, alike[0].1, alike.len() - 1);
    }
}

fn report_first(lint: &mut Lint, all: &Translations, holder: usize, text: &Text, others: usize) {
    let (file, locale) = (lint.file, &all.locales[holder]);
    let Some(path) = locale.path() else { return };
    let mut loaders = file.document.live_bifs().filter(|bif| bif.kind() == Some(BifKind::Locale));
    let own_loader = loaders.find(|&bif| all.loaded_by(file, bif).loaded.contains(&holder));
    let mut is_certain = true;
    let cause = match (own_loader, &locale.loader) {
        (Some(loader), _) if loader.span().start() > text.span.start() => {
            "is only loaded later; move the `locale` above this".to_owned()
        }
        (Some(_), _) => "is out of scope here; move the `locale` out of its block, or put `+` on that block".to_owned(),
        (None, Some(loader)) => {
            // A page with locales of its own may only happen to have a text of another page's.
            is_certain = text.scope.loaded.is_empty();
            format!("`{}` loads, but not for this text; load it before this", file.cx.shown(loader))
        }
        (None, None) => "no template loads; load it with `{:locale; … :}`".to_owned(),
    };
    let more = match others {
        0 => String::new(),
        1 => " (nor is 1 more text here)".to_owned(),
        _ => format!(" (nor are {others} more texts here)"),
    };
    let key = spelling::shown(&text.key);
    let message = format!("`{key}` is not translated{more}: it is in `{}`, which {cause}", file.cx.shown(path));
    let found = lint.report(&RULE, text.span, message);
    if let Some(loader) = own_loader {
        found.relate(file.place(loader.head_span()), "it is loaded here");
    }
    if !is_certain {
        found.at_level(Severity::Info);
    }
}
