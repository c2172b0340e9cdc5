//! Steps that could end the server, or leave it with another project than the linter sees. `lsp_endurance` mixes them.

mod support;

use serde_json::{Value, json};
use support::Site;
use support::client::{Editor, full_capabilities};

const USES_TABS: &str = "{:allow; tabs >> x :}";
const DECLARES_TABS: &str = "{:declare; tabs >> x :}";

fn rename(editor: &mut Editor, old: &str, new: &str) {
    std::fs::rename(editor.site.root.join(old), editor.site.root.join(new)).unwrap();
    let files = json!({"files": [{"oldUri": editor.uri(old), "newUri": editor.uri(new)}]});
    editor.notify("workspace/didRenameFiles", files);
}

#[test]
fn an_unreadable_message_is_refused_and_the_next_is_served() {
    let mut editor = Editor::start(&[]);
    for (body, id, code) in [
        (&b"{\"id\": 7"[..], Value::Null, -32700),
        (b"[]", Value::Null, -32600),
        (br#"{"jsonrpc": "1.0", "id": 7, "method": "shutdown"}"#, json!(7), -32600),
    ] {
        editor.wire.send_bytes(body);
        let response = editor.next_response();
        assert_eq!((&response["id"], &response["error"]["code"]), (&id, &json!(code)));
    }
    editor.request("shutdown", Value::Null);
}

#[test]
fn half_a_surrogate_pair_keeps_its_place() {
    let mut editor = Editor::start(&[]);
    editor.open_text("a.ntpl", "");
    let document = json!({"uri": editor.uri("a.ntpl"), "version": 1});
    let params = json!({"textDocument": document, "contentChanges": [{"text": "HALF{:nope;:}"}]});
    let message = json!({"jsonrpc": "2.0", "method": "textDocument/didChange", "params": params});
    editor.wire.send_bytes(message.to_string().replace("HALF", r"\ud83d").as_bytes());
    assert_eq!(editor.expect("a.ntpl", &["unknown-bif"])[0]["range"]["start"]["character"], 3);
}

#[test]
fn an_ignored_file_counts_only_while_it_is_open_named_or_previewed() {
    let ignored = "drafts/snippets.ntpl";
    let mut editor = Editor::start(&[(".gitignore", "drafts/"), ("a.ntpl", USES_TABS), (ignored, DECLARES_TABS)]);
    editor.open("a.ntpl");
    editor.expect("a.ntpl", &["undeclared-allow"]);
    editor.open(ignored);
    editor.expect("a.ntpl", &[]);
    editor.close(ignored);
    editor.expect("a.ntpl", &["undeclared-allow"]);

    let include = "{:include; #/drafts/snippets.ntpl :}";
    editor.edit("a.ntpl", 0..0, include);
    editor.expect("a.ntpl", &[]);
    editor.replace("a.ntpl", include, "");
    editor.expect("a.ntpl", &["undeclared-allow"]);

    let id = editor.request("neutral/preview/open", editor.document(ignored))["id"].clone();
    editor.notify("neutral/preview/message", json!({"id": id, "message": {"type": "ready"}}));
    editor.eventually("a.ntpl", &[]);
    editor.notify("neutral/preview/close", json!({"id": id}));
    editor.eventually("a.ntpl", &["undeclared-allow"]);
}

#[test]
fn a_named_file_is_loaded_when_it_appears_and_goes_with_its_folder() {
    let mut editor = Editor::start(&[("a.ntpl", &format!("{{:include; #/lists/snippets.txt :}}{USES_TABS}"))]);
    editor.open("a.ntpl");
    editor.expect("a.ntpl", &["undeclared-allow"]);
    editor.site.write("lists/snippets.txt", DECLARES_TABS);
    editor.report_on_disk("lists/snippets.txt");
    editor.expect("a.ntpl", &[]);
    rename(&mut editor, "lists", "gone");
    editor.expect("a.ntpl", &["undeclared-allow"]);
}

#[test]
fn an_open_file_follows_the_language_that_the_settings_give() {
    let files = [("neutral.toml", "[languages]\n'*.html' = 'neutral'"), ("a.html", "{:nope;:}")];
    let mut editor = Editor::start(&files);
    editor.open("a.html");
    editor.expect("a.html", &["unknown-bif"]);
    editor.open_text("neutral.toml", "[languages]\n'*.html' = 'broke'");
    editor.expect("a.html", &[]);
}

#[test]
fn a_folder_that_is_moved_in_with_settings_becomes_a_project() {
    let site = Site::new(&[
        ("in/snippets.ntpl", DECLARES_TABS),
        ("out/neutral.toml", ""),
        ("out/snippets.ntpl", "{:declare; other >> x :}"),
    ]);
    let mut editor = Editor::start_with(site, full_capabilities(), &["in"]);
    editor.open_text("in/a.ntpl", "{:allow; other >> x :}");
    editor.open_text("in/inner/a.ntpl", USES_TABS);
    editor.expect("in/inner/a.ntpl", &[]);
    rename(&mut editor, "out", "in/inner");
    editor.expect("in/inner/a.ntpl", &["undeclared-allow"]);
    editor.expect("in/a.ntpl", &["undeclared-allow"]);
    rename(&mut editor, "in/inner", "out");
    editor.expect("in/inner/a.ntpl", &[]);
}

#[test]
fn a_project_sees_edits_to_what_it_includes_from_one_inside_it() {
    let page = format!("{{:include; #/inner/snippets.ntpl :}}{USES_TABS}");
    let mut editor =
        Editor::start(&[("a.ntpl", &page), ("inner/neutral.toml", ""), ("inner/snippets.ntpl", DECLARES_TABS)]);
    editor.open("a.ntpl");
    editor.expect("a.ntpl", &[]);
    editor.open_text("inner/snippets.ntpl", "");
    editor.expect("a.ntpl", &["undeclared-allow"]);
}

#[test]
fn a_lone_files_project_ends_with_its_last_document() {
    let site = Site::new(&[("snippets.ntpl", "{:snip; lonely >> x :}")]);
    let mut editor = Editor::start_with(site, full_capabilities(), &[]);
    let symbols = |editor: &mut Editor| editor.request("workspace/symbol", json!({"query": "lonely"}));
    editor.open("snippets.ntpl");
    assert_eq!(symbols(&mut editor)[0]["name"], "lonely");
    editor.close("snippets.ntpl");
    assert_eq!(symbols(&mut editor), json!([]));
}

#[test]
fn a_second_spelling_of_a_uri_takes_the_diagnostics_over() {
    let mut editor = Editor::start(&[]);
    let spellings = ["file:///c%3A/neutral-absent/a.ntpl", "file:///C:/neutral-absent/a.ntpl"];
    let has = |uri: &'static str, count: usize| {
        move |message: &Value| {
            let params = &message["params"];
            params["uri"] == uri && params["diagnostics"].as_array().is_some_and(|found| found.len() == count)
        }
    };
    for uri in spellings {
        let item = json!({"uri": uri, "languageId": "neutral", "version": 1, "text": "{:nope;:}"});
        editor.notify("textDocument/didOpen", json!({"textDocument": item}));
        editor.wait_for(has(uri, 1));
    }
    editor.wait_for(has(spellings[0], 0));
}
