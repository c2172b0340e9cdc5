use neutral_syntax::Span;
use neutral_syntax::neutral::{Bif, BifKind};

use super::Lint;
use crate::base::spelling::{self, HOLE};
use crate::base::{Note, Rule, Severity};
use crate::languages::neutral::json_files::{Fault, Json};
use crate::languages::neutral::mentions;
use crate::languages::neutral::translations::language_in_name;

pub(in crate::languages::neutral) static RULE: Rule = Rule {
    name: "invalid-json",
    severity: Severity::Error,
    summary: "A data or locale file, or inline JSON, cannot be used.",
    explanation: "Nothing of it is loaded. Valid JSON without the `data` key is a warning: it hides all local data \
                  that was loaded before it. So is a locale without the `trans` key, which translates nothing, and \
                  one that `{:lang;:}` chooses but that lacks that language. Each broken file gets a finding of its own.",
    notes: &[Note {
        bad: r#"{:data; {:flg; inline :} >> {"data": {"size": 3,} } :}"#,
        good: r#"{:data; {:flg; inline :} >> {"data": {"size": 3} } :}"#,
        ..Note::on("neutral")
    }],
};

pub(super) fn check(lint: &mut Lint, bif: Bif, kind: BifKind) {
    let (file, is_locale) = (lint.file, kind == BifKind::Locale);
    if kind != BifKind::Data && !is_locale {
        return;
    }
    let key = if is_locale { "trans" } else { "data" };
    let Some(mention) = mentions::first(bif) else {
        let json = Json::parse(&file.document.source, bif.code(), is_locale, true);
        return check_json(lint, &json, key, "the inline JSON", bif.head_span());
    };
    let name = mention.spelling();
    // Where the folder or the whole name is computed, a file that matches may not be meant for this BIF.
    let is_vague = name.starts_with(HOLE) || name.contains(&format!("/{HOLE}"));
    if is_vague && !is_locale {
        return;
    }
    for path in file.targets(&name).iter() {
        let Some(loaded) = file.json_file(path, is_locale && !bif.has_flag("noparse")) else { continue };
        let language = language_in_name(file, mention.name, path).filter(|_| is_locale);
        let is_broken_locale = loaded.json.value.is_err() && loaded.json.source.text.contains("\"trans\"");
        if is_vague && language.is_none() && !is_broken_locale {
            continue;
        }
        let what = format!("`{}`", file.cx.shown(path));
        check_json(lint, &loaded.json, key, &what, mention.name.span());
        if let Some(language) = language {
            check_language(lint, &loaded.json, &language, &what, mention.name.span());
        }
        super::unsupported_encoding::check_loaded(lint, &loaded.json.source, &what, mention.name.span());
    }
}

/// A file that is copied for a new language often keeps the old one's key.
fn check_language(lint: &mut Lint, json: &Json, language: &str, what: &str, span: Span) {
    let Some(tables) = json.get("trans").as_object() else { return };
    if tables.contains_key(language) || tables.keys().any(|key| key.contains("{:")) {
        return;
    }
    if let Some(other) = tables.keys().next() {
        let message = format!(
            "{what} is loaded for `{language}`, but its texts are under `{}`; put them under `{language}`",
            spelling::shown(other)
        );
        lint.report(&RULE, span, message).at_level(Severity::Warning);
    }
}

fn check_json(lint: &mut Lint, json: &Json, key: &str, what: &str, span: Span) {
    match &json.value {
        Err(Fault::Invalid { cause, offset }) => {
            let at = json.source.position(*offset);
            let message = format!(
                "{what} is not valid JSON, so nothing is loaded: {cause} at line {}, column {}",
                at.line, at.column
            );
            lint.report(&RULE, span, message).relate(json.source.place(Span::at(*offset, 0)), cause);
        }
        Ok(value) if !value[key].is_object() && value[key].as_array().is_none_or(|_| key != "data") => {
            let message =
                format!("{what} has no `{key}` object, so nothing is loaded; wrap its content in `{{\"{key}\": …}}`");
            lint.report(&RULE, span, message).at_level(Severity::Warning);
        }
        _ => {}
    }
}

#[cfg(test)]
mod tests {
    use super::RULE;
    use crate::testing::{check, check_message};

    #[test]
    fn names_the_place_in_the_json_file() {
        check_message(
            &RULE,
            "//- a.ntpl\n{:data; «#/d.json» :}\n//- d.json\n{\"data\":\n {\"é\" 1}}",
            "line 2, column 7",
        );
        check_message(
            &RULE,
            "//- a.ntpl\n{:locale; «#/l-{:lang;:}.json» :}\n//- l-es.json\n{\"es\": {}}",
            "no `trans` object",
        );
    }

    #[test]
    fn each_file_that_the_language_can_choose_is_checked() {
        let found = check(
            &RULE,
            "//- a.ntpl\n{:locale; «««#/{:lang;:}.json»»» :}\n//- de.json\n{\n//- es.json\n{,}\n\
             //- pt-BR.json\n{\"trans\": {\"es\": {}}}\n//- package.json\n{}\n//- tsconfig.json\n{,}",
        );
        for name in ["`de.json` is not valid", "`es.json` is not valid", "loaded for `pt-BR`"] {
            assert!(found.iter().any(|found| found.message.contains(name)), "{name}");
        }
    }

    #[test]
    fn bifs_in_a_locale_are_not_mistakes() {
        check(
            &RULE,
            "//- a.ntpl\n{:locale; #/a.json :}{:locale; #/b.json :}\n\
             //- a.json\n{:* c *:}{\"trans\": {\"es\": {\"a\": \"{:same; \"a\"b\" >> c :}\"} } }\n//- b.json\n{\"trans\": {:snip; all :} }",
        );
    }
}
