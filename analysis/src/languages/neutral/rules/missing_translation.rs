use std::collections::BTreeSet;

use neutral_syntax::neutral::Bif;
use rustc_hash::FxHashSet;

use super::Lint;
use super::translations::{Text, report_in_json};
use crate::base::{Note, Rule, Severity, spelling};
use crate::languages::neutral::translations::{
    InScope, Origin, Translations, entry_name, is_chosen_by_language, is_reference,
};
use crate::languages::neutral::{File, mentions};
use crate::model::{Namespace, Role};

pub(super) static RULE: Rule = Rule {
    name: "missing-translation",
    severity: Severity::Hint,
    summary: "A text has no translation in some of the project's languages.",
    explanation: "Visitors then see the key itself. An empty text counts as none. The \
                  [source language](configuration.md#translations) needs entries only for references, such as \
                  `ref:greeting`. With no schema configured, only references and keys that some locale translates are \
                  checked, because the application may supply the rest.\n\n\
                  A key that no template writes out is reported in the locale file that lacks it, if the files of \
                  other languages have it. So is one that a schema translates too, if all the others have it.",
    notes: &[Note {
        bad: r#"//- page.ntpl
{:locale; #/words.json :}{:trans; Cart :}
//- words.json
{"trans": {"es": {"Cart": "Cesta"}, "fr": {}}}"#,
        good: r#"//- page.ntpl
{:locale; #/words.json :}{:trans; Cart :}
//- words.json
{"trans": {"es": {"Cart": "Cesta"}, "fr": {"Cart": "Panier"}}}"#,
        ..Note::on("neutral")
    }],
};

/// How many keys a message lists.
const MOST_LISTED: usize = 3;

/// The languages in scope that need a translation of `key` and lack one.
pub(in crate::languages::neutral) fn lacking(
    file: File,
    all: &Translations,
    scope: &InScope,
    key: &str,
) -> Vec<String> {
    let mut languages: Vec<&String> = Vec::new();
    for (_, locale) in all.visible(scope) {
        let counts = match locale.origin {
            Origin::Loaded => true,
            // What cannot be read may be the file of any language that has none besides.
            Origin::Given => !scope.is_in_doubt(),
            Origin::Presumed => !scope.is_in_doubt() && !file.cx.settings.has_schema,
            Origin::Unloaded => false,
        };
        if counts {
            languages.extend(locale.tables.keys());
        }
    }
    if !scope.is_in_doubt() {
        languages.extend(&all.source_languages);
    }
    for (_, locale) in all.holders(key).filter(|&(index, locale)| scope.has(index, locale)) {
        languages.retain(|language| !locale.has(language, key));
    }
    languages.retain(|language| all.is_needed(language, key));
    languages.sort_unstable();
    languages.dedup();
    languages.into_iter().cloned().collect()
}

pub(super) fn check_slash(lint: &mut Lint, all: &Translations, text: &Text) {
    if !text.is_optional && all.keys.get(&text.key).is_some() {
        let key = spelling::shown(&text.key);
        let message = format!("`{key}` is never translated, because `/` separates keys; use a key without it");
        lint.report(&RULE, text.span, message).at_level(Severity::Info);
    }
}

pub(super) fn check(lint: &mut Lint, all: &Translations, text: &Text) {
    let Text { key, scope, .. } = text;
    let is_listed = all.holders(key).any(|(index, locale)| scope.has(index, locale));
    let is_expected = !scope.is_in_doubt() && (lint.file.cx.settings.has_schema || is_reference(key));
    if text.is_optional || !(is_listed || is_expected) {
        return;
    }
    let lacking = lacking(lint.file, all, scope, key);
    if !lacking.is_empty() {
        let message = format!(
            "`{}` has no translation for {}, so it is shown as it is; add it to the locale files",
            spelling::shown(key),
            spelling::one_of(lacking)
        );
        lint.report(&RULE, text.span, message);
    }
}

/// Compares the languages of what one BIF loads, for the keys that no `trans` would be reported for.
pub(super) fn check_files(
    lint: &mut Lint,
    all: &Translations,
    loader: Bif,
    loaded: &BTreeSet<usize>,
    unused: &FxHashSet<&str>,
) {
    let file = lint.file;
    let is_one_set = loaded.len() == 1 || mentions::first(loader).is_some_and(|it| is_chosen_by_language(it.name));
    if !is_one_set {
        return;
    }
    let locales = || loaded.iter().map(|&index| &all.locales[index]);
    let foreign_tables = locales().flat_map(|locale| &locale.tables).filter(|(language, _)| !all.is_source(language));
    let keys: BTreeSet<&str> = foreign_tables.flat_map(|(_, table)| table.keys()).map(String::as_str).collect();
    let own_scope = InScope { loaded: loaded.clone(), ..InScope::default() };
    let any_scope = InScope { is_open: true, ..InScope::default() };
    let is_written_out = |key: &str| file.index.count(file.cx, Namespace::Translation, Role::Uses, key) > 0;
    let is_lacked_by_one = |key: &str| {
        let tables = locales().flat_map(|locale| &locale.tables).filter(|(language, _)| all.is_needed(language, key));
        let (having, lacking): (Vec<_>, Vec<_>) = tables.partition(|(_, table)| table.contains_key(key));
        having.len() > 1 && lacking.len() == 1
    };

    for json in locales().filter_map(|locale| locale.json.as_ref()) {
        for table in json.entries() {
            let Some((language, _)) = entry_name(&table.path).filter(|(_, key)| key.is_empty()) else { continue };
            let is_lacking = |key: &&str| {
                let is_here = || locales().any(|locale| locale.has(language, key));
                if !all.is_needed(language, key) || unused.contains(key) || is_here() {
                    false
                } else if all.is_translated(&own_scope, language, key) {
                    // A schema fills the gap, and one language may well reword that text by itself.
                    is_lacked_by_one(key)
                } else {
                    // Another page's locale can hide the gap from the `trans`.
                    !is_written_out(key) || all.is_translated(&any_scope, language, key)
                }
            };
            let lacking: Vec<&str> = keys.iter().copied().filter(is_lacking).collect();
            if lacking.is_empty() {
                continue;
            }
            let first = spelling::listed(lacking.iter().take(MOST_LISTED).map(|key| spelling::shown(key)), "and");
            let more = match lacking.len().saturating_sub(MOST_LISTED) {
                0 => String::new(),
                count => format!(" (and {count} more)"),
            };
            let language = spelling::shown(language);
            let message =
                format!("`{language}` lacks {first}{more}, which other languages have here; add what it lacks");
            report_in_json(lint, &RULE, json, table.key, message, loader.head_span());
        }
    }
}

#[cfg(test)]
mod tests {
    use super::RULE;
    use crate::testing::{check, check_message};

    const WORDS: &str = "\n//- w.json\n{\"trans\": {\"en\": {\"ref:a\": \"A\"}, \"es\": {\"Cart\": \"Cesta\", \"ref:b\": \"B\", \"In/Out\": \"E/S\"}}}";

    #[test]
    fn the_language_of_the_keys_needs_only_references() {
        let found = check(
            &RULE,
            &format!(
                "//- a.ntpl\n{{:locale; #/w.json :}}{{:trans; Cart :}}{{:trans; «ref:a» :}}{{:trans; «ref:b» :}}{{:trans; New :}}{{:!trans; ref:a :}}{WORDS}"
            ),
        );
        assert!(found[0].message.contains("for `es`") && found[1].message.contains("for `en`"));
    }

    #[test]
    fn a_key_with_a_slash_is_never_found() {
        check_message(
            &RULE,
            &format!("//- a.ntpl\n{{:locale; #/w.json :}}{{:trans; «In/Out» :}}{WORDS}"),
            "never translated",
        );
    }
}
