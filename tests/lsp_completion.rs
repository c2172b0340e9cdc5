//! What accepting a completion does to the text, and what its items ask of the client.

mod support;

use std::collections::BTreeSet;

use serde_json::{Value, json};
use support::Site;
use support::client::{Editor, apply_edits};

const SETTINGS: &str = "schemas = [\"s.json\"]\n[languages]\n\"broke.html\" = \"broke\"\n\"ebi.html\" = \"ebi\"\n";
const SCHEMA: &str = r#"{"data": {"site": {"name": "Kiosk"}, "user": {"logged": true, "name": "Ana"}},
    "inherit": {"locale": {"trans": {"es": {"Log in": "Entrar", "Add": "Añadir", "Привет": "Hola"}}}}}"#;

/// The items at the `¦` of `page`.
fn offered(editor: &mut Editor, name: &str, page: &str) -> Vec<Value> {
    editor.open_text(name, &page.replace('¦', ""));
    let items = editor.request("textDocument/completion", editor.at(name, page));
    editor.close(name);
    items.as_array().unwrap().clone()
}

fn start(completion: Value) -> Editor {
    let site = Site::new(&[
        ("neutral.toml", SETTINGS),
        ("s.json", SCHEMA),
        ("snippets.ntpl", "{:snip; big-card >> {:param; title :} :}"),
        ("parts/my nav.html", ""),
        ("parts/nav.ntpl", ""),
    ]);
    Editor::start_with(site, json!({"textDocument": {"completion": completion}}), &[""])
}

/// A row is a file's name, its text with the cursor, the label to accept, and the text afterwards.
#[track_caller]
fn check(rows: &[(&str, &str, &str, &str)]) {
    let mut editor = start(json!({}));
    let mut wrong = Vec::new();
    for &(name, page, label, expected) in rows {
        let items = offered(&mut editor, name, page);
        let result = items.iter().find(|item| item["label"] == label).map(|item| {
            let mut edits = item["additionalTextEdits"].as_array().cloned().unwrap_or_default();
            edits.push(item["textEdit"].clone());
            apply_edits(&page.replace('¦', ""), &json!(edits))
        });
        if result.as_deref() != Some(expected) {
            wrong.push(format!("{page} gives {result:?}, not {expected}"));
        }
    }
    assert!(wrong.is_empty(), "{wrong:#?}");
}

#[test]
fn text_after_the_cursor_stays() {
    check(&[
        ("a.ntpl", "é {:tr¦Hello", "trans", "é {:trans; text :}Hello"),
        ("a.ntpl", "{:;si¦Hello", "site", "{:;siteHello"),
        ("a.ntpl", "{:trans; Lo¦ or sign up :}", "Log in", "{:trans; Log in or sign up :}"),
        ("a.btpl", "{{:inc¦Hello", "include", "{{:include file=\"file\"}}Hello"),
        ("a.btpl", "{{$a|toup¦Hello", "toupper", "{{$a|toupperHello"),
        ("broke.html", "{% ur¦Hello", "url", "{% url \"route\" %}Hello"),
        ("ebi.html", "{uca¦Hello", "ucase", "{ucaseHello"),
        ("a.layout", "!param up¦Hello", "upper", "!param upperHello"),
    ]);
}

#[test]
fn the_rest_of_a_name_is_replaced() {
    check(&[
        ("a.ntpl", "{:f¦illed; a >> b :}", "for", "{:for; a >> b :}"),
        ("a.ntpl", "{:trans; Log¦ in :}", "Add", "{:trans; Add :}"),
        ("a.ntpl", "{:include; #/pa¦rts/nav.ntpl :}", "parts/", "{:include; #/parts/nav.ntpl :}"),
        ("a.btpl", "{{$a|tou¦per}}", "toupper", "{{$a|toupper}}"),
        ("a.btpl", "{{:include fi¦le=\"a\"}}", "file", "{{:include file=\"a\"}}"),
        ("broke.html", "{% include \"parts/my n¦\" %}", "my nav.html", "{% include \"parts/my nav.html\" %}"),
    ]);
}

#[test]
fn a_brace_that_the_editor_has_paired_becomes_the_end_of_the_tag() {
    check(&[
        ("a.ntpl", "{:;si¦}", "site", "{:;site:}"),
        ("a.ntpl", "{:;user->na¦}</p>", "name", "{:;user->name:}</p>"),
        ("a.ntpl", "{:code; {:;si¦} :}", "site", "{:code; {:;site:} :}"),
        ("a.ntpl", "{:;lo¦}", "local::", "{:;local::}"),
        ("a.ntpl", "{:filled; si¦}", "site", "{:filled; site}"),
        ("a.ntpl", "{:trans; Lo¦}", "Log in", "{:trans; Log in :}"),
        ("a.ntpl", "{:snip; bi¦}", "big-card", "{:snip; big-card :}"),
        ("a.ntpl", "{:include; #/parts/n¦}", "nav.ntpl", "{:include; #/parts/nav.ntpl :}"),
        ("a.btpl", "{{:inc¦}", "include", "{{:include file=\"file\"}}"),
        ("broke.html", "{% ur¦}", "url", "{% url \"route\" %}"),
        ("broke.html", "{% ur¦%}", "url", "{% url \"route\" %}"),
    ]);
}

#[test]
fn a_snippet_is_wrapped_in_its_params_however_it_ends() {
    let expected = "{:code; {:param; title >> title :}{:^snippet; big-card :} :}";
    let pages = ["{:^snippet; big-c¦", "{:^snippet; big-c¦}", "{:^snippet; big-c¦ :}"];
    check(&pages.map(|page| ("a.ntpl", page, "big-card with params", expected)));
}

#[test]
fn what_was_typed_comes_first() {
    let mut editor = start(json!({}));
    for (page, label) in [("{:eac¦", "each"), ("{:;user->na¦", "name"), ("{:trans; Пр¦ :}", "Привет")] {
        let items = offered(&mut editor, "a.ntpl", page);
        let first = items.iter().min_by_key(|item| item["sortText"].as_str()).unwrap();
        assert_eq!([&first["label"], &first["filterText"]], [label, label]);
    }
}

#[test]
fn items_use_only_what_the_client_announced() {
    let pages = ["{:¦", "{:include; ¦ :}", "{:trans; ¦ :}"];
    let items_for = |completion: Value| {
        let mut editor = start(completion);
        Vec::from_iter(pages.iter().flat_map(|page| offered(&mut editor, "a.ntpl", page)))
    };
    let kinds = |items: &[Value]| BTreeSet::from_iter(items.iter().filter_map(|item| item["kind"].as_u64()));
    let [function, value, file, folder, operator] = [3, 12, 17, 19, 24];

    let plain = items_for(json!({}));
    assert_eq!(kinds(&plain), [function, value, file].into());
    for item in &plain {
        assert_eq!(item["insertTextFormat"], 1, "{item}");
        assert!(item["textEdit"]["range"].is_object() && !item["documentation"].is_object(), "{item}");
        assert!(["labelDetails", "tags", "deprecated"].iter().all(|field| item.get(field).is_none()), "{item}");
    }

    let listed = items_for(json!({"completionItemKind": {"valueSet": [file, folder, operator]}}));
    assert_eq!(kinds(&listed), [file, folder, operator].into());
}

#[test]
fn a_question_about_typing_brings_its_text_and_counts_in_the_agreed_unit() {
    let mut editor = start(json!({}));
    let range = |line: u32, from: u32, to: u32| json!({"start": {"line": line, "character": from}, "end": {"line": line, "character": to}});
    let options = json!({"tabSize": 2, "insertSpaces": true});
    let question =
        json!({"languageId": "neutral", "text": "😀{:", "range": range(0, 4, 4), "key": ":", "options": options});
    let answer = editor.request("neutral/typing", question);
    assert_eq!(answer["ahead"], json!({"range": range(0, 4, 4), "newText": ":}"}));
    assert!(answer["triggers"].as_array().unwrap().contains(&json!("{:")));

    let question = json!({"languageId": "broke", "text": "{% if a %}\nb", "range": range(1, 0, 0), "options": options});
    assert_eq!(
        editor.request("neutral/typing", question)["edits"],
        json!([{"range": range(1, 0, 0), "newText": "  "}])
    );
}

#[test]
fn any_client_can_have_a_new_line_and_a_closer_indented() {
    let mut editor = start(json!({}));
    for (page, key, expected) in [("<ul>\n¦", "\n", "<ul>\n  "), ("{:code;\n  a\n  :}¦", "}", "{:code;\n  a\n:}")] {
        let text = page.replace('¦', "");
        editor.open_text("a.ntpl", &text);
        let mut params = editor.at("a.ntpl", page);
        params["ch"] = json!(key);
        params["options"] = json!({"tabSize": 2, "insertSpaces": true});
        assert_eq!(apply_edits(&text, &editor.request("textDocument/onTypeFormatting", params)), expected);
        editor.close("a.ntpl");
    }
}
