use neutral_syntax::neutral::Modifier;

use super::Lint;
use crate::base::{Note, Rule, Severity, spelling};
use crate::languages::neutral::File;
use crate::languages::neutral::json_files::is_reference;
use crate::languages::neutral::mentions::Mention;
use crate::model::Namespace;

pub(super) static RULE: Rule = Rule {
    name: "missing-translation",
    severity: Severity::Hint,
    summary: "A text has no translation in some of the project's languages.",
    explanation: "Visitors then see the key itself. A key is taken to be its own text in a language that \
                  translates no text differently, unless it looks like a reference, such as `ref:greeting`. With no schema configured, \
                  only keys that some locale file translates are checked, because the application may supply the \
                  rest.",
    notes: &[Note {
        bad: r#"//- page.ntpl
{:locale; #/words.json :}{:trans; Cart :}
//- words.json
{"trans": {"es": {"Cart": "Cesta"}, "fr": {"Pay": "Payer"}}}"#,
        good: r#"//- page.ntpl
{:locale; #/words.json :}{:trans; Cart :}
//- words.json
{"trans": {"es": {"Cart": "Cesta"}, "fr": {"Cart": "Panier"}}}"#,
        ..Note::on("neutral")
    }],
};

/// The project's languages that need a translation of `key` and lack one.
pub(in crate::languages::neutral) fn lacking(file: File, key: &str) -> Vec<String> {
    let translations = file.translations();
    let is_needed = |language: &&String| is_reference(key) || translations.foreign.contains(language);
    let has = |language: &String| translations.by_key.get(key).is_some_and(|texts| texts.contains_key(language));
    translations.languages.iter().filter(is_needed).filter(|language| !has(language)).cloned().collect()
}

pub(super) fn check(lint: &mut Lint, mention: Mention, key: &str) {
    if mention.kind != Namespace::Translation || mention.bif.has(Modifier::Not) {
        return;
    }
    let translations = lint.file.translations();
    let (is_listed, shown) = (translations.by_key.contains_key(key), || spelling::shown(key));
    if key.contains('/') {
        if is_listed {
            let message =
                format!("`{}` is never translated, because `/` separates keys; use a key without it", shown());
            lint.report(&RULE, mention.name.span(), message).at_level(Severity::Info);
        }
        return;
    }
    let lacking = lacking(lint.file, key);
    if !lacking.is_empty() && translations.is_complete && (is_listed || lint.file.cx.settings.has_schema) {
        let message = format!(
            "`{}` has no translation for {}, so it is shown as it is; add it to the locale files",
            shown(),
            spelling::one_of(lacking)
        );
        lint.report(&RULE, mention.name.span(), message);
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
