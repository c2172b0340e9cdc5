use crate::base::json::{Entry, Outline};
use crate::base::{Note, Rule, Severity, spelling};
use crate::languages::neutral::rules::Lint;
use crate::languages::neutral::translations::{Origin, entry_name};
use crate::model::json_files::{JsonKind, ProjectJson};
use crate::model::json_formats::is_comment;

pub(in crate::languages::neutral) static RULE: Rule = Rule {
    name: "pending-translation",
    severity: Severity::Info,
    summary: "An entry of a locale awaits translation.",
    explanation: "Its text is empty, so the page shows the key. This is the form in which the editor \
                  [adds missing texts](json.md#texts-that-await-translation). The finding lies in the JSON. It is a \
                  warning if the entry hides a schema's translation, since the engine does not look past it.",
    notes: &[Note {
        bad: r#"//- page.ntpl
{:locale; #/words.json :}{:trans; Cart :}
//- words.json
{"trans": {"es": {"Cart": ""}}}"#,
        good: r#"//- page.ntpl
{:locale; #/words.json :}{:trans; Cart :}
//- words.json
{"trans": {"es": {"Cart": "Cesta"}}}"#,
        ..Note::on("neutral")
    }],
};

/// The entries with no text, each with its language and key.
pub(in crate::languages::neutral) fn entries(outline: &Outline) -> impl Iterator<Item = (&Entry, &str, String)> {
    let empty = outline.entries.iter().filter(|entry| matches!(outline.text(entry.value), "\"\"" | "null"));
    empty.filter_map(|entry| {
        let (language, key) = entry_name(&entry.path)?;
        (!key.is_empty() && !is_comment(language)).then_some((entry, language, key))
    })
}

pub(super) fn check(lint: &mut Lint, json: &ProjectJson) {
    for (entry, language, key) in entries(&json.outline) {
        let is_of_locale_file = entry.path[0] == "trans";
        let all = lint.file.translations();
        if !json.is(if is_of_locale_file { JsonKind::Locale } else { JsonKind::Schema })
            || !all.is_needed(language, &key)
        {
            continue;
        }
        let mut given = all.holders(&key).map(|(_, locale)| locale);
        let hidden = given.find(|locale| locale.origin == Origin::Given && locale.has(language, &key));
        let (shown, language) = (spelling::shown(&key), spelling::shown(language));
        match hidden.and_then(|locale| locale.path()).filter(|_| is_of_locale_file) {
            Some(path) => {
                let schema = lint.file.cx.shown(path);
                let message =
                    format!("this hides the `{language}` text of `{shown}` in `{schema}`; fill it in, or remove it");
                lint.report(&RULE, entry.key, message).at_level(Severity::Warning);
            }
            None => {
                let message =
                    format!("`{shown}` awaits translation into `{language}`, so it is shown as it is; fill it in");
                lint.report(&RULE, entry.key, message);
            }
        }
    }
}
