use neutral_syntax::Span;
use neutral_syntax::neutral::{Bif, BifKind};

use super::Lint;
use crate::base::spelling::HOLE;
use crate::base::{Note, Rule, Severity};
use crate::languages::neutral::json_files::{Fault, Json};
use crate::languages::neutral::mentions;

pub(super) static RULE: Rule = Rule {
    name: "invalid-json",
    severity: Severity::Error,
    summary: "A data or locale file, or inline JSON, cannot be used.",
    explanation: "Nothing of it is loaded. Valid JSON without the `data` key is a warning: it hides all local data \
                  that was loaded before it. So is a locale without the `trans` key, which translates nothing.",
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
    // Where the folder or the whole name is computed, a file that matches may not be meant for this BIF.
    let name = mention.spelling();
    if name.starts_with(HOLE) || name.contains(&format!("/{HOLE}")) {
        return;
    }
    for loaded in
        file.targets(&name).iter().filter_map(|path| file.json_file(path, is_locale && !bif.has_flag("noparse")))
    {
        let what = format!("`{}`", file.cx.shown(&loaded.json.source.path));
        check_json(lint, &loaded.json, key, &what, mention.name.span());
        super::unsupported_encoding::check_loaded(lint, &loaded.json.source, &what, mention.name.span());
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
    fn bifs_in_a_locale_are_not_mistakes() {
        check(
            &RULE,
            "//- a.ntpl\n{:locale; #/a.json :}{:locale; #/b.json :}\n\
             //- a.json\n{:* c *:}{\"trans\": {\"es\": {\"a\": \"{:same; \"a\"b\" >> c :}\"} } }\n//- b.json\n{\"trans\": {:snip; all :} }",
        );
    }
}
