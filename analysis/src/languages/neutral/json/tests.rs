use neutral_syntax::Span;

use super::checks::bifs::BIF_IN_SCHEMA;
use super::checks::pending_translation;
use crate::languages::neutral::rules::invalid_json;
use crate::lints::json::structure::JSON_STRUCTURE;
use crate::lints::rules::{SYNTAX_ERROR, UNKNOWN_VARIABLE};
use crate::lints::suppression::UNUSED_SUPPRESSION;
use crate::testing::tester::Tester;
use crate::testing::{Fixture, check, check_fix, check_message};

const NEUTRAL: Tester = Tester { language: "neutral", page: "page.ntpl" };
const BY_LANGUAGE: &str = "//- page.ntpl\n{:locale; #/l-{:lang;:}.json :}";

fn schema(text: &str) -> String {
    format!("//- page.ntpl\n\n//- schema.json\n{text}")
}

fn locale(page: &str, text: &str) -> String {
    format!("{BY_LANGUAGE}{page}\n//- l-es.json\n{text}")
}

fn rules_in(project: &str) -> Vec<&'static str> {
    Fixture::new(project).diagnostics().iter().map(|found| found.rule.name).collect()
}

#[test]
fn each_mistake_of_structure_is_one_finding_at_its_key() {
    for (text, message) in [
        (r#"{"inherit": {"locale": {"«curent»": "es"}}}"#, "did you mean `current`?"),
        (r#"{"«inherti»": {"locale": {}}}"#, "did you mean `inherit`?"),
        (r#"{"«locale»": {"current": "es"}, "data": {}}"#, "belongs in `inherit`"),
        (r#"{"inherit": {"«trans»": {"es": {}}}}"#, "belongs in `inherit.locale`"),
        (r#"{"inherit": {"locale": {}, "«config»": {}}}"#, "belongs at the top"),
        (r#"{"inherit": {"locale": {"«es»": {"Hi": "Hola"}}}}"#, "belong in `trans`"),
        (r#"{"inherit": {"locale": {"trans": {"«Hi»": "Hola", "Bye": "Adiós"}}}}"#, "no language above it"),
        (r#"{"inherit": {"locale": {"trans": {"«Hi»": {"es": "Hola"}}}}}"#, "put the language first"),
        (r#"{"inherit": {"locale": {"current": "«es-ES»", "trans": {"es": {"Hi": "Hola"}}}}}"#, "did you mean `es`?"),
        (r#"{"inherit": {"declare": {"«pages»": ["a", "b"]}}}"#, "`allow` fails"),
        (r#"{"data": {}, "config": {"«filter_all»": "no"}}"#, "`true` or `false`"),
        (r#"{"data": {}, "config": {"«infinite_loop_max_bifs»": "9"}}"#, "whole number"),
        (r#"{"«data»": [], "inherit": {}}"#, "make it an object"),
        (r#"{"inherit": {"data": {}}, "«title»": "a"}"#, "put a variable under `data`"),
    ] {
        check_message(&JSON_STRUCTURE, &schema(text), message);
    }
    let inline = r#"{:locale; {:flg; inline :} >> {"trans": {"«Hi»": "Hola"} } :}"#;
    check_message(&JSON_STRUCTURE, inline, "no language");
    let bare = "\n//- neutral.toml\nschemas = ['s.json']\n//- s.json\n{\"«title»\": 1, \"rows\": []}";
    for language in ["neutral", "broke"] {
        Tester { language, page: "page.html" }.reports(&JSON_STRUCTURE, &[bare]);
    }
}

#[test]
fn a_fix_puts_things_where_the_engine_looks() {
    let fixed = |name: &str, text: &str| format!("//- {name}\n{text}");
    check_fix(
        &schema(r#"{"locale": {"trans": {}}, "inherit": {"data": {}}}"#),
        &fixed("schema.json", r#"{"inherit": {"data": {}, "locale": {"trans": {}}}}"#),
    );
    let right = fixed("l-es.json", r#"{"trans": {"es": {"Hi": "Hola"}}}"#);
    for wrong in [
        r#"{"trans": {"Hi": "Hola"}}"#,
        r#"{"es": {"Hi": "Hola"}}"#,
        r#"{"Hi": "Hola"}"#,
        r#"{"tarns": {"es": {"Hi": "Hola"}}}"#,
    ] {
        let mut fixture = Fixture::new(&locale("{:trans; Hi :}", wrong));
        fixture.diagnostics();
        let found = fixture.project().diagnostics(&fixture.path("l-es.json"));
        assert_eq!(fixture.after(&found[0].fixes[0].change), right);
    }
}

#[test]
fn comments_and_other_json_are_left_alone() {
    let comments = r#"{"$schema": "a", "__comment_:x": "b", "inherit": {"locale": {"trans": {"_note": "c"}}}}"#;
    assert_eq!(rules_in(&schema(comments)), [""; 0]);
    for (name, text) in [
        ("schema.json", r#"{"$schema": "a", "type": "object", "properties": {"data": {}}}"#),
        ("schema.json", r#"{"data": {"__schema": {}}, "extensions": {}}"#),
        ("package.json", r#"{"name": "a", "config": {"curent": 1}, "data": {"b": 1}}"#),
        ("theme.json", r#"{"inherit": true, "locale": "es",}"#),
        ("i18n.json", r#"{"Hi": "{:nope;:}"}"#),
    ] {
        let mut fixture =
            Fixture::new(&format!("//- page.ntpl\n{{:locale; #/{{:lang;:}}.json :}}{{:;b:}}\n//- {name}\n{text}"));
        assert!(fixture.diagnostics().iter().all(|found| *found.place.path != fixture.path(name)), "{text}");
        let (project, path) = (fixture.project(), fixture.path(name));
        assert_eq!(project.json_kind(&path), None, "{text}");
        for offset in 0..text.len() {
            assert!(project.complete(&path, offset).is_empty() && project.hover(&path, offset).is_none());
            assert!(project.renamable(&path, offset).is_none() && project.usages(&path, offset).places.is_empty());
            assert!(project.assists(&path, Span::at(offset, 0)).is_empty());
        }
    }
    // With no Neutral template, nothing is presumed.
    assert_eq!(rules_in("//- a.btpl\n\n//- schema.json\n{\"inherit\": {\"locale\": {\"curent\": 1}}}"), [""; 0]);
}

#[test]
fn findings_follow_the_file_and_the_template_that_loads_it() {
    let mut fixture = Fixture::new("//- page.ntpl\n\n//- a.json\n{\"data\": {}, \"dtaa\": {}}");
    let mut edit = |name: &str, text: &str| {
        fixture.workspace.set_text(&fixture.path(name), text.into(), None);
        Vec::from_iter(fixture.diagnostics().iter().map(|found| found.rule.name))
    };
    assert_eq!(edit("page.ntpl", ""), [""; 0]);
    assert_eq!(edit("page.ntpl", "{:data; #/a.json :}"), ["json-structure"]);
    assert_eq!(edit("a.json", "{\"data\": {}}"), [""; 0]);
    assert_eq!(edit("new.json", "{\"trans\": {\"Hi\": \"Hola\"}}"), ["json-structure"]);
}

#[test]
fn a_file_that_cannot_be_loaded_says_so_itself() {
    let mut fixture = Fixture::new(&locale("", "{\"trans\": {,}}"));
    fixture.diagnostics();
    let [found] = &fixture.project().diagnostics(&fixture.path("l-es.json"))[..] else { panic!("one finding") };
    assert_eq!((found.rule, found.place.span.start()), (&invalid_json::RULE, 11));
}

#[test]
fn the_bifs_of_translations_and_of_a_schemas_snippets_are_checked() {
    let texts = |text: &str| locale("{:trans; Hi :}", &format!(r#"{{"trans": {{"es": {{"Hi": "{text}"}}}}}}"#));
    assert_eq!(rules_in(&texts("{:fillled; a >> b :}")), ["unknown-bif"]);
    assert_eq!(rules_in(&texts("Hola {:;name}")), ["syntax-error"]);
    check(&SYNTAX_ERROR, &texts("{:;a:} «:}»"));
    assert_eq!(rules_in(&texts("{:filled; a >> <a href='b'>{:;a:}</a> :}")), [""; 0]);
    assert_eq!(rules_in(&texts("{:nope;:}").replace("{:locale; ", "{:locale; {:flg; noparse :} >> ")), [""; 0]);
    let known = "\n//- neutral.toml\nschemas = ['s.json']\n//- s.json\n{\"data\": {\"user\": {\"name\": 1}}}";
    check_message(&UNKNOWN_VARIABLE, &(texts("{:;user->«nmae»:}") + known), "did you mean `name`?");

    let snippet = r#"{"inherit": {"snippets": {"a": "<a b=\"\u00e9\">\n{:«if»; a >>\n b :}{:same;\n/a/b/ >> c :}"}}}"#;
    let mut fixture = Fixture::new(&schema(snippet));
    assert_eq!(Vec::from_iter(fixture.diagnostics().iter().map(|found| found.place.span)), [fixture.marked[0].1]);
    check(
        &BIF_IN_SCHEMA,
        &schema(r#"{"inherit": {"locale": {"trans": {"es": {"a": "b «{:;c:}» {:;d:}", "e": "{:-)"}}}}}"#),
    );
}

#[test]
fn a_variable_that_only_one_language_spells_so_is_a_slip() {
    let tables = r#""de": {"ref:a": "{:;mail->expires:}"}, "es": {"ref:a": "{:;mail->«expirse»:} {:;extra:}"}"#;
    let project = |more: &str| locale("", &format!(r#"{{"trans": {{{tables}{more}}}}}"#));
    check_message(&UNKNOWN_VARIABLE, &project(r#", "fr": {"ref:a": "{:;mail->expires:}"}"#), "did you mean `expires`?");
    // Of two, either may be the right one.
    check(&UNKNOWN_VARIABLE, &project("").replace(['«', '»'], ""));
}

#[test]
fn an_empty_text_stays_findable() {
    let pending = r#"{"trans": {"es": {"«Hi»": "", "«Bye»": null, "Cart": "Cesta"}}}"#;
    assert_eq!(check(&pending_translation::RULE, &locale("", pending)).len(), 2);
    let given = "\n//- neutral.toml\nschemas = ['s.json']\n//- s.json\n{\"inherit\": {\"locale\": {\"trans\": {\"es\": {\"Hi\": \"Hola\"}}}}}";
    check_message(
        &pending_translation::RULE,
        &(locale("", pending) + given),
        "hides the `es` text of `Hi` in `s.json`",
    );
}

#[test]
fn a_key_at_the_top_silences_findings() {
    let texts = r#""trans": {"es": {"Pay": "Pagar", "ref:a": "", "ref:b": ""}}"#;
    let project = |ignored: &str| locale("", &format!(r#"{{{texts}, "neutral-lint": {{"ignore": {{{ignored}}}}}}}"#));
    assert_eq!(rules_in(&project(r#""pending-translation": ["ref:*"]"#)), ["unused-translation"]);
    assert_eq!(rules_in(&project(r#""pending-translation": ["es"], "unused-translation": ["*"]"#)), [""; 0]);
    check(
        &UNUSED_SUPPRESSION,
        &project(r#""unused-translation": ["Pay", "«Gone»"], "«nope»": [], "«json-structure»": 1"#),
    );

    let mut fixture = Fixture::new(&locale("", &format!("{{{texts}}}")));
    let path = fixture.path("l-es.json");
    for left in (0..3).rev() {
        let first = fixture.diagnostics().remove(0);
        let after = fixture.after(&fixture.project().json_suppression_for(&first).unwrap());
        fixture.workspace.set_text(&path, after.split_once('\n').unwrap().1.into(), None);
        assert_eq!(fixture.diagnostics().len(), left, "{after}");
    }
}

#[test]
fn a_key_leads_to_its_uses_and_is_renamed_with_them() {
    let project = locale(
        "{:trans; «Hi» :}",
        "{\"trans\": {\"es\": {\"«H¦i»\": \"Hola\"}}}\n//- l-de.json\n{\"trans\": {\"de\": {\"«Hi»\": \"\"}}}",
    );
    NEUTRAL.references(&[&project]);
    NEUTRAL.hovers(&[(&project, "de: (not translated)\nes: Hola\n```\n\nUsed once:\n\n- `page.ntpl:1`")]);
    let fixture = Fixture::new(&project);
    let rename = |name| fixture.project().rename(&fixture.cursor.0, fixture.cursor.1, name);
    let after = fixture.after(&rename(r#"Say \"hi\""#).unwrap());
    assert_eq!(
        (after.matches(r#""Say \"hi\"":"#).count(), after.matches(r#"; Say "hi" :}"#).count()),
        (2, 1),
        "{after}"
    );
    assert!(rename("a/b").unwrap_err().contains("cannot contain"));

    NEUTRAL.references(&[
        "{:snip; «card» :}\n//- schema.json\n{\"inherit\": {\"snippets\": {\"«ca¦rd»\": \"\"}}}",
        r#"{:locale; {:flg; inline :} >> {"trans": {"es": {"«H¦i»": "Hola"} } } :}{:trans; «Hi» :}"#,
    ]);
    NEUTRAL.completes(&[(&locale("", r#"{"trans": {"es": {"Hi": "{:fil¦"}}}"#), "filled")]);
}

#[test]
fn the_keys_that_templates_use_and_the_file_lacks_are_completed() {
    let page = "{:trans; Hi :}{:trans; Search :}{:trans; menu->home :}\n//- other.ntpl\n{:trans; Elsewhere :}\n\
                //- l-de.json\n{\"trans\": {\"de\": {\"Twin\": \"a\"}}}";
    NEUTRAL.completes(&[
        (&locale(page, "{\"trans\": {\"es\": {\"Hi\": \"Hola\",\n\"¦\n}}}"), "Search menu Twin !Hi !Elsewhere"),
        (&locale(page, r#"{"trans": {"es": {"menu": {"¦"}}}}"#), "home !Search"),
        (&locale(page, r#"{"trans": {¦}}"#), "es de"),
        (&locale(page, r#"{"trans": {"es": {"Hi": "¦"}}}"#), ""),
        ("{:snip; given :}\n//- schema.json\n{\"inherit\": {\"snippets\": {\"¦\"}}}", "given"),
    ]);
}

fn added(title: &str, project: &str) -> Option<Result<String, String>> {
    let fixture = Fixture::new(project);
    let assists = fixture.project().assists(&fixture.cursor.0, Span::at(fixture.cursor.1, 0));
    let assist = assists.into_iter().find(|assist| assist.title.starts_with(title))?;
    Some(assist.change.map(|change| fixture.after(&change)))
}

#[test]
fn texts_are_added_with_no_translation_one_at_a_time_or_all_at_once() {
    let page = "{:trans; Say \"¦hi\" :}{:trans; Cart :}{:trans; Cart :}{:!trans; Maybe :}{:trans; {:;a:} :}";
    let project = locale(page, "{\"trans\": {\r\n  \"es\": {\r\n    \"a\": \"b\"\r\n  }}}");
    let after = |entries: &str| {
        Some(Ok(format!(
            "//- l-es.json\n{{\"trans\": {{\r\n  \"es\": {{\r\n    \"a\": \"b\",\r\n    {entries}\r\n  }}}}}}"
        )))
    };
    assert_eq!(added("Add this text to the locale files for `es`", &project), after(r#""Say \"hi\"": """#));
    let all = after("\"Say \\\"hi\\\"\": \"\",\r\n    \"Cart\": \"\"");
    assert_eq!(added("Add all of this file's missing texts (2)", &project), all);
    assert_eq!(
        added("Add all texts that this file lacks (2)", &project.replace('¦', "").replace("\"es\"", "\"es¦\"")),
        all
    );
    assert_eq!(added("Add", &locale("{:trans; H¦i :}", r#"{"trans": {"es": {"Hi": ""}}}"#)), None);
}

#[test]
fn a_language_with_no_file_gets_one() {
    let project = locale(
        "{:trans; ref:¦a :}",
        "{\"trans\": {\"es\": {\"ref:a\": \"b\"}}}\n//- neutral.toml\nsource-language = 'en'",
    );
    let expected = "//- l-en.json\n{\n  \"trans\": {\n    \"en\": {\n      \"ref:a\": \"\"\n    }\n  }\n}\n";
    assert_eq!(added("Add this", &project), Some(Ok(expected.to_owned())));
}

#[test]
fn no_empty_text_is_added_that_would_hide_a_translation() {
    let project = "//- a.ntpl\n{:locale; #/all.json :}{:trans; H¦i :}\n//- b.ntpl\n{:locale; #/b.json :}{:locale; #/all.json :}{:trans; Hi :}\n\
                   //- all.json\n{\"trans\": {\"es\": {\"a\": \"b\"}}}\n//- b.json\n{\"trans\": {\"es\": {\"Hi\": \"Hola\"}}}";
    assert!(added("Add this", project).unwrap().unwrap_err().contains("that b.ntpl:1 shows"));
}
