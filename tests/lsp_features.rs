//! Each editor feature, through the real binary, behind an emoji and with CRLF.

mod support;

use serde_json::{Value, json};
use support::Site;
use support::client::{Editor, apply_edits, field, full_capabilities, offset, position, slice};

const PAGE: &str = "😀{:include; #/lib/snippets.ntpl :}{:locale; #/es.json :}\r
😀{:each; shop->staff i person >>\r
  😀{:code; {:param; title >> {:;person->name:} :}{:snip; card :} :}\r
:}\r
😀{:same; |{:;CONTEXT->GET->q:}|a| >> {:trans; Cart :}{:trans; Pay :} :}<b>Hello you</b>";

const LIBRARY: &str = "{:* A person's card.\r\n*:}\r\n{:snip; card >>\r\n\r\n\r\n\r\n\r\n\r\n\r\n  <h2>{:param; title :}</h2>\r\n:}\r\n{:declare; tabs >> a* :}";

/// Only `page.ntpl` is open.
fn editor() -> Editor {
    let mut editor = Editor::start(&[
        ("page.ntpl", PAGE),
        ("lib/snippets.ntpl", LIBRARY),
        ("es.json", r#"{"trans": {"es": {"😀": "", "Cart": "Cesta"}}}"#),
        ("schema.json", r#"{"data": {"shop": {"staff": [{"name": "Ana"}]}}}"#),
        ("neutral.toml", "schemas = ['schema.json']"),
    ]);
    editor.open("page.ntpl");
    editor
}

fn ask(editor: &mut Editor, feature: &str, excerpt: &str, more: Value) -> Result<Value, String> {
    let mut params = editor.at("page.ntpl", excerpt);
    params.as_object_mut().unwrap().extend(more.as_object().cloned().unwrap_or_default());
    editor.try_request(&format!("textDocument/{feature}"), params)
}

fn places(editor: &Editor, locations: &Value) -> Vec<String> {
    let shown = |location: &Value| {
        let name = editor.name(&location["uri"]);
        format!("{name} {}", slice(&editor.text(&name), &location["range"]))
    };
    locations.as_array().unwrap().iter().map(shown).collect()
}

#[test]
fn definitions_lead_into_closed_files_and_json() {
    let mut editor = editor();
    for (excerpt, expected) in [
        ("snip; ca¦rd", "lib/snippets.ntpl card"),
        ("#/li¦b", "lib/snippets.ntpl "),
        ("Ca¦rt", "es.json Cart"),
        (";per¦son->", "page.ntpl person"),
        ("->na¦me", "schema.json name"),
        ("ti¦tle", "page.ntpl title"),
    ] {
        let found = ask(&mut editor, "definition", excerpt, Value::Null).unwrap();
        assert_eq!(places(&editor, &found), [expected]);
    }
}

#[test]
fn references_and_highlights_tell_definitions_from_uses() {
    let mut editor = editor();
    for (with_definition, expected) in
        [(true, &["lib/snippets.ntpl title", "page.ntpl title"][..]), (false, &["lib/snippets.ntpl title"])]
    {
        let found =
            ask(&mut editor, "references", "ti¦tle", json!({"context": {"includeDeclaration": with_definition}}))
                .unwrap();
        assert_eq!(places(&editor, &found), expected);
    }
    let found = ask(&mut editor, "documentHighlight", "i per¦son", Value::Null).unwrap();
    let found: Vec<_> = found
        .as_array()
        .unwrap()
        .iter()
        .map(|found| (slice(PAGE, &found["range"]), found["kind"].as_u64().unwrap()))
        .collect();
    assert_eq!(found, [("person", 3), ("person", 2)]);
}

#[test]
fn rename_edits_json_too_or_says_why_not() {
    let mut editor = editor();
    assert_eq!(slice(PAGE, &ask(&mut editor, "prepareRename", "Ca¦rt", Value::Null).unwrap()), "Cart");
    assert_eq!(slice(PAGE, &ask(&mut editor, "prepareRename", "sh¦op", Value::Null).unwrap()), "shop");
    assert_eq!(ask(&mut editor, "prepareRename", "Hel¦lo you", Value::Null), Ok(Value::Null));
    let edit = ask(&mut editor, "rename", "Ca¦rt", json!({"newName": "Basket"})).unwrap();
    let renamed = |name: &str| (name.to_owned(), editor.text(name).replace("Cart", "Basket"));
    assert_eq!(editor.after(&edit), [renamed("es.json"), renamed("page.ntpl")]);
    assert!(
        ask(&mut editor, "rename", "Ca¦rt", json!({"newName": "Pay"}))
            .unwrap_err()
            .contains("already exists, at page.ntpl:5")
    );
}

#[test]
fn renaming_a_layout_moves_its_file_if_the_editor_can() {
    let rename = |operations: &[&str]| {
        let mut capabilities = full_capabilities();
        capabilities["workspace"]["workspaceEdit"] = json!({"documentChanges": true, "resourceOperations": operations});
        let site = Site::new(&[("page.layout", "Row: a"), ("Row.layout", "'b")]);
        let mut editor = Editor::start_with(site, capabilities, &[""]);
        editor.open("page.layout");
        let mut params = editor.at("page.layout", "R¦ow");
        params["newName"] = "Line".into();
        let edit = editor.try_request("textDocument/rename", params);
        (editor, edit)
    };
    let (editor, edit) = rename(&["rename"]);
    let changes = &edit.unwrap()["documentChanges"];
    assert_eq!(apply_edits("Row: a", &changes[0]["edits"]), "Line: a");
    assert_eq!([editor.name(&changes[1]["oldUri"]), editor.name(&changes[1]["newUri"])], ["Row.layout", "Line.layout"]);
    assert!(rename(&[]).1.unwrap_err().contains("cannot move files"));
}

#[test]
fn references_that_may_be_incomplete_say_so_and_give_no_edit() {
    let mut editor = Editor::start(&[
        ("neutral.toml", "languages.'*.html' = 'broke'"),
        ("page.html", "{% extends base %}{% block body %}{% endblock body %}"),
    ]);
    let mut params = editor.at("page.html", "{% block bo¦dy");
    params["context"] = json!({"includeDeclaration": true});
    params["newName"] = "main".into();
    let found = editor.request("textDocument/references", params.clone());
    assert_eq!(places(&editor, &found), ["page.html body", "page.html body"]);
    editor.wait_for(|message| {
        message["params"]["message"].as_str().is_some_and(|text| text.starts_with("There may be more references"))
    });
    assert!(editor.try_request("textDocument/rename", params).unwrap_err().contains("is not known"));
}

#[test]
fn moving_a_file_updates_its_includes() {
    let mut editor = editor();
    let moved = json!({"files": [{"oldUri": editor.uri("lib"), "newUri": editor.uri("my parts")}]});
    let edit = editor.request("workspace/willRenameFiles", moved.clone());
    assert_eq!(editor.after(&edit), [("page.ntpl".to_owned(), PAGE.replace("#/lib/", "#/my parts/"))]);
    std::fs::rename(editor.site.root.join("lib"), editor.site.root.join("my parts")).unwrap();
    editor.notify("workspace/didRenameFiles", moved);
    let found = ask(&mut editor, "definition", "snip; ca¦rd", Value::Null).unwrap();
    assert_eq!(places(&editor, &found), ["my parts/snippets.ntpl card"]);
}

#[test]
fn a_move_that_cannot_be_followed_is_announced() {
    let mut editor =
        Editor::start(&[("page.ntpl", "{:include; {:;dir:}/x.ntpl :}"), ("a/x.ntpl", ""), ("b/x.ntpl", "")]);
    let moved = json!({"files": [{"oldUri": editor.uri("a/x.ntpl"), "newUri": editor.uri("a/y.ntpl")}]});
    assert_eq!(editor.request("workspace/willRenameFiles", moved), Value::Null);
    editor.wait_for(|message| {
        message["params"]["message"].as_str().is_some_and(|text| text.ends_with("not changed: page.ntpl:1"))
    });
}

#[test]
fn hover_describes_what_is_under_the_pointer() {
    let mut editor = editor();
    for (excerpt, range, expected) in [
        ("{:ea¦ch", "{:each;", "{:each; array key value >> code :}"),
        ("snip; ca¦rd", "card", "A person's card.\n```\n\nParams: `title`"),
        ("->na¦me", "name", "\"Ana\""),
        ("GET->¦q", "q", "Request data"),
        ("Ca¦rt", "Cart", "es: Cesta"),
    ] {
        let hover = ask(&mut editor, "hover", excerpt, Value::Null).unwrap();
        assert!(hover["contents"]["value"].as_str().unwrap().contains(expected), "{hover}");
        assert_eq!(slice(PAGE, &hover["range"]), range);
    }
    assert_eq!(ask(&mut editor, "hover", "Hel¦lo", Value::Null), Ok(Value::Null));
}

#[test]
fn signature_help_follows_the_cursor_even_in_half_typed_text() {
    let mut editor = editor();
    editor.replace("page.ntpl", "<b>", "\r\n{:join; ~tags~, \r\n");
    for (excerpt, label, active) in [
        ("GET->¦q", "{:same; |left|right| >> code :}", 0),
        ("|¦a|", "{:same; |left|right| >> code :}", 1),
        ("~tags~,¦", "{:join; ~array~separator~keys~ :}", 1),
    ] {
        let help = ask(&mut editor, "signatureHelp", excerpt, Value::Null).unwrap();
        assert_eq!((&help["signatures"][0]["label"], &help["activeParameter"]), (&json!(label), &json!(active)));
    }
    assert_eq!(ask(&mut editor, "signatureHelp", "Ca¦rt", Value::Null), Ok(Value::Null));
}

#[test]
fn inlay_hints_name_arguments_and_distant_closes() {
    let mut editor = editor();
    let mut hints = |name: &str, text: &'static str| {
        let mut params = editor.document(name);
        params["range"] = editor.range_of(name, text);
        let hints = editor.request("textDocument/inlayHint", params);
        let before =
            hints.as_array().unwrap().iter().map(|hint| offset(text, &hint["position"])).map(|at| &text[at - 2..at]);
        before.zip(field(&hints, "label")).map(|(before, label)| format!("{before}{label}")).collect::<Vec<_>>()
    };
    assert_eq!(hints("page.ntpl", PAGE), [" |left:", "}|right:"]);
    assert_eq!(hints("lib/snippets.ntpl", LIBRARY), [":}snip card"]);
}

#[test]
fn semantic_tokens_mark_request_data_and_never_span_lines() {
    let mut editor = editor();
    let legend = editor.capabilities["semanticTokensProvider"]["legend"].clone();
    let mut tokens = |name: &str, text: &'static str| {
        let data = editor.request("textDocument/semanticTokens/full", editor.document(name))["data"].clone();
        let (mut line, mut start) = (0, 0);
        let data: Vec<usize> = serde_json::from_value(data).unwrap();
        let tokens = data.chunks(5).map(|token| {
            (line, start) = (line + token[0], if token[0] == 0 { start + token[1] } else { token[1] });
            let range = json!({"start": {"line": line, "character": start}, "end": {"line": line, "character": start + token[2]}});
            let modifiers = (0..3).filter(|bit| token[4] >> bit & 1 == 1).map(|bit| format!(".{}", legend["tokenModifiers"][bit].as_str().unwrap()));
            format!("{} {}{}", slice(text, &range), legend["tokenTypes"][token[3]].as_str().unwrap(), modifiers.collect::<String>())
        });
        tokens.collect::<Vec<_>>()
    };
    let (page, library) = (tokens("page.ntpl", PAGE), tokens("lib/snippets.ntpl", LIBRARY));
    for token in [
        "each keyword",
        "CONTEXT->GET->q variable.request",
        "person->name variable",
        "person variable.declaration",
        "card function",
        "| operator",
    ] {
        assert!(page.contains(&token.to_owned()), "{token} in {page:?}");
    }
    assert_eq!(library[..3], ["{:* comment", " A person's card. comment", "*:} comment"]);
    assert!(library.contains(&"a* regexp".to_owned()));
}

#[test]
fn symbols_folds_selections_and_links_give_the_shape_of_files() {
    let mut editor = editor();
    let library = editor.document("lib/snippets.ntpl");
    assert_eq!(field(&editor.request("textDocument/documentSymbol", library.clone()), "name"), ["card", "tabs"]);
    let found = editor.request("workspace/symbol", json!({"query": "CRd"}));
    assert_eq!(places(&editor, &json!([found[0]["location"]])), ["lib/snippets.ntpl card"]);
    assert_eq!(editor.request("textDocument/foldingRange", library), json!([{"startLine": 2, "endLine": 9}]));

    let mut params = editor.document("page.ntpl");
    params["positions"] = json!([position(PAGE, PAGE.find("name").unwrap())]);
    let selections = editor.request("textDocument/selectionRange", params);
    let levels =
        std::iter::successors(selections.get(0), |level| level.get("parent")).map(|level| slice(PAGE, &level["range"]));
    assert_eq!(levels.take(3).collect::<Vec<_>>(), ["name", "person->name", "{:;person->name:}"]);

    let links = editor.request("textDocument/documentLink", editor.document("page.ntpl"));
    let links: Vec<_> = links
        .as_array()
        .unwrap()
        .iter()
        .map(|link| (slice(PAGE, &link["range"]), editor.name(&link["target"])))
        .collect();
    assert_eq!(links, [("#/lib/snippets.ntpl", "lib/snippets.ntpl".to_owned()), ("#/es.json", "es.json".to_owned())]);
}

#[test]
fn refactorings_extract_wrap_and_add_translations() {
    let mut editor = editor();
    let mut refactor = |excerpt: &str, title: &str| {
        let mut params = editor.document("page.ntpl");
        (params["range"], params["context"]) =
            (editor.range_of("page.ntpl", excerpt), json!({"diagnostics": [], "only": ["refactor"]}));
        let actions = editor.request("textDocument/codeAction", params);
        editor.after(
            &actions
                .as_array()
                .unwrap()
                .iter()
                .find(|action| action["title"].as_str().unwrap().starts_with(title))
                .expect(title)["edit"],
        )
    };
    assert!(refactor("Hello you", "Wrap")[0].1.ends_with("<b>{:trans; Hello you :}</b>"));
    assert_eq!(refactor("Pay", "Add")[0].1, r#"{"trans": {"es": {"😀": "", "Cart": "Cesta", "Pay": ""}}}"#);
    let extracted = refactor("<b>Hello you</b>", "Extract");
    let before = editor.request("neutral/render", editor.document("page.ntpl"));
    editor.close("page.ntpl");
    extracted.iter().for_each(|(name, text)| editor.open_text(name, text));
    assert!(editor.text("page.ntpl").ends_with("{:snip; extracted :}"));
    assert_eq!(editor.request("neutral/render", editor.document("page.ntpl")), before);
}

#[test]
fn formats_brindille_with_no_setting_and_says_that_layout_has_no_formatter() {
    let mut editor = Editor::start(&[("a.btpl", "{{ $a }}"), ("b.layout", "'b")]);
    let mut format = |name: &str| {
        editor.open(name);
        let mut params = editor.document(name);
        params["options"] = json!({"tabSize": 2, "insertSpaces": true});
        editor.request("textDocument/formatting", params)
    };
    assert_eq!(apply_edits("{{ $a }}", &format("a.btpl")), "{{$a}}");
    assert_eq!(format("b.layout"), json!([]));
    editor.wait_for(|message| message["params"]["message"] == "There is no formatter for layout.");
}

#[test]
fn formats_a_document_or_a_range() {
    let mut editor = editor();
    let text = "😀{:bool;a>>é:}\r\n😀{:code;\r\nx:}";
    editor.open_text("new.ntpl", text);
    let mut params = editor.document("new.ntpl");
    params["options"] = json!({"tabSize": 2, "insertSpaces": true});
    assert_eq!(
        apply_edits(text, &editor.request("textDocument/formatting", params.clone())),
        "😀{:bool; a >> é :}\r\n😀{:code;\r\n  x\r\n:}"
    );
    params["range"] = editor.range_of("new.ntpl", "😀{:bool;a>>é:}");
    assert_eq!(
        apply_edits(text, &editor.request("textDocument/rangeFormatting", params)),
        "😀{:bool; a >> é :}\r\n😀{:code;\r\nx:}"
    );
}

#[test]
fn a_paheko_module_is_served_with_no_configuration() {
    let page = "😀{{:include file=\"./_row.html\" by=$_GET.by}}\r\n😀{{\"é\"|touper}}";
    let row = "{{#load order=$by}}{{/load}}";
    let mut editor = Editor::start(&[("m/module.ini", "name=\"M\""), ("m/a.html", page), ("m/_row.html", row)]);
    editor.open("m/a.html");
    let found = editor.expect("m/a.html", &["unknown-name", "sql-injection"]);
    assert_eq!(slice(page, &found[0]["range"]), "touper");
    editor.open("m/_row.html");
    editor.expect("m/_row.html", &["sql-injection"]);

    let offered = editor.request("textDocument/completion", editor.at("m/a.html", "|tou¦per"));
    assert!(field(offered.get("items").unwrap_or(&offered), "label").contains(&"toupper".to_owned()));
    let target = editor.request("textDocument/definition", editor.at("m/a.html", "_r¦ow"));
    assert_eq!(places(&editor, &target), ["m/_row.html "]);

    editor.replace("m/a.html", "touper", "toupper");
    editor.replace("m/a.html", "$_GET.by", "\"id\"");
    editor.expect("m/a.html", &[]);
    editor.expect("m/_row.html", &[]);
    assert_eq!(editor.request("neutral/render", editor.document("m/a.html"))["output"], "😀😀É");
}

#[test]
fn the_names_of_a_start_tag_and_its_end_tag_are_edited_together() {
    let mut editor = editor();
    let found = ask(&mut editor, "linkedEditingRange", "<b¦>Hello", Value::Null).unwrap();
    let names: Vec<_> = found["ranges"].as_array().unwrap().iter().map(|range| slice(PAGE, range)).collect();
    assert_eq!(names, ["b", "b"]);
    assert_eq!(ask(&mut editor, "linkedEditingRange", "Hel¦lo", Value::Null).unwrap(), Value::Null);
}
