//! What the specification lets a client do, and what real editors do besides.

mod support;

use serde_json::{Value, json};
use support::Site;
use support::client::{Editor, field, full_capabilities};

const USES_TABS: &str = "{:allow; tabs >> x :}";
const DECLARES_TABS: &str = "{:declare; tabs >> x :}";

fn open_as(editor: &mut Editor, uri: &str, text: &str) {
    let item = json!({"uri": uri, "languageId": "neutral", "version": 1, "text": text});
    editor.notify("textDocument/didOpen", json!({"textDocument": item}));
}

/// The rules of the current diagnostics that were sent under just this spelling.
fn rules_of(editor: &mut Editor, uri: &str) -> Vec<String> {
    editor.settle();
    let newest = editor.heard.iter().rfind(|message| message["params"]["uri"] == uri).expect(uri);
    field(&newest["params"]["diagnostics"], "code")
}

#[test]
fn unencoded_uris_are_accepted_and_come_back_as_they_were_sent() {
    let site = Site::new(&[("[id] é/snippets.ntpl", "")]);
    let root = percent_encoding::percent_decode_str(&site.uri("[id] é")).decode_utf8().unwrap().into_owned();
    let mut editor = Editor::initialize(site, json!({"capabilities": full_capabilities(), "rootUri": root}));
    let [page, lists] = ["[slug] à.ntpl", "snippets.ntpl"].map(|name| format!("{root}/{name}"));
    open_as(&mut editor, &page, USES_TABS);
    assert_eq!(rules_of(&mut editor, &page), ["undeclared-allow"]);

    editor.site.write("[id] é/snippets.ntpl", DECLARES_TABS);
    let changes = json!([{"uri": format!("{root}/[other].txt"), "type": 1}, {"uri": lists, "type": 2}]);
    editor.notify("workspace/didChangeWatchedFiles", json!({"changes": changes}));
    assert_eq!(rules_of(&mut editor, &page), [""; 0]);

    let at = json!({"textDocument": {"uri": page}, "position": {"line": 0, "character": 10}, "newName": "pages"});
    assert_eq!(field(&editor.request("textDocument/definition", at.clone()), "uri"), [&*lists]);
    let changes = editor.request("textDocument/rename", at)["documentChanges"].clone();
    assert_eq!([&changes[0]["textDocument"]["uri"], &changes[1]["textDocument"]["uri"]], [&page, &lists]);
}

#[test]
fn the_root_counts_when_there_are_no_workspace_folders() {
    for (key, folders) in [("rootUri", json!([])), ("rootUri", Value::Null), ("rootPath", json!([]))] {
        let site = Site::new(&[("snippets.ntpl", DECLARES_TABS), ("views/a.ntpl", USES_TABS)]);
        let root = if key == "rootUri" { json!(site.uri("")) } else { json!(site.root) };
        let mut editor = Editor::initialize(site, json!({"capabilities": {}, key: root, "workspaceFolders": folders}));
        editor.open("views/a.ntpl");
        editor.expect("views/a.ntpl", &[]);
    }
}

#[test]
fn unknown_values_and_needless_parameters_do_no_harm() {
    let capabilities = json!({
        "textDocument": {"hover": {"contentFormat": ["asciidoc", "markdown"]}, "foldingRange": {"foldingRangeKind": {"valueSet": ["x"]}}},
        "workspace": {"workspaceEdit": {"resourceOperations": ["copy"], "failureHandling": "retry"}},
    });
    let mut editor = Editor::initialize(Site::new(&[]), json!({"capabilities": capabilities, "trace": "compact"}));
    editor.open_text("a.ntpl", "{:sum; /1/2/ :}");
    assert_eq!(editor.request("textDocument/hover", editor.at("a.ntpl", "s¦um"))["contents"]["kind"], "markdown");

    let mut params = editor.at("a.ntpl", "/1¦");
    let earlier = json!({"signatures": [{"label": "", "documentation": {"kind": "asciidoc", "value": ""}}]});
    params["context"] = json!({"triggerKind": 9, "isRetrigger": true, "activeSignatureHelp": earlier});
    assert_eq!(editor.request("textDocument/signatureHelp", params)["activeParameter"], 0);

    editor.notify("$/unknown", json!({}));
    let id = editor.send_request("$/unknown", json!({}));
    let response = editor.next_response();
    assert_eq!((&response["id"], &response["error"]["code"]), (&json!(id), &json!(-32601)));

    assert_eq!(editor.request("shutdown", json!({})), Value::Null);
    editor.notify("exit", json!({}));
    assert_eq!(editor.wire.exit_status(), Some(0));
}

#[test]
fn only_what_the_client_announced_is_used() {
    let page = "{:count; c >> 1 :}{:fillled; v >> x :}{:include; #/{:;CONTEXT->ROUTE:} :}\n{:code;\n{:code;\nx\n:}\n:}{:sum; /1/ :}";
    let answers = |capabilities: Value| {
        let mut editor = Editor::start_with(Site::new(&[("a.ntpl", page)]), capabilities, &[""]);
        editor.open("a.ntpl");
        let mut at = editor.at("a.ntpl", "/1¦");
        at["range"] = editor.range_of("a.ntpl", "lll");
        at["context"] = json!({"diagnostics": []});
        let asked = ["codeAction", "signatureHelp", "foldingRange"];
        let [actions, signature, folds] =
            asked.map(|method| editor.request(&format!("textDocument/{method}"), at.clone()));
        let diagnostics = editor.diagnostics("a.ntpl");
        let all = json!([editor.capabilities, diagnostics, actions, signature["signatures"]]).to_string();
        (all, folds.as_array().unwrap().len())
    };
    let (rich, folds) = answers(full_capabilities());
    let (plain, limited_folds) = answers(json!({"textDocument": {"foldingRange": {"rangeLimit": 1}}}));
    for key in
        ["tags", "relatedInformation", "edit", "isPreferred", "activeParameter", "prepareProvider", "codeActionKinds"]
    {
        let key = format!("\"{key}\":");
        assert!(rich.contains(&key) && !plain.contains(&key), "{key}");
    }
    assert_eq!((folds, limited_folds), (2, 1));
}

#[test]
fn a_client_that_takes_only_commands_still_gets_fixes() {
    let capabilities = json!({"workspace": {"applyEdit": true, "workspaceEdit": {"documentChanges": true}}});
    let mut editor = Editor::start_with(Site::new(&[("a.ntpl", "{:fillled; v >> x :}")]), capabilities, &[""]);
    editor.open("a.ntpl");
    let mut params = editor.document("a.ntpl");
    params["range"] = editor.range_of("a.ntpl", "lll");
    params["context"] = json!({"diagnostics": []});
    let command = editor.request("textDocument/codeAction", params)[0].clone();
    editor.request("workspace/executeCommand", command);
    let is_edit = |message: &Value| message["method"] == "workspace/applyEdit";
    editor.wait_for(is_edit);
    let edit = &editor.heard.iter().find(|message| is_edit(message)).unwrap()["params"]["edit"];
    assert_eq!(editor.after(edit)[0].1, "{:filled; v >> x :}");
}

#[test]
fn new_settings_refresh_the_tokens_of_a_client_that_allows_it() {
    let is_refresh = |message: &Value| message["method"] == "workspace/semanticTokens/refresh";
    for allows_it in [true, false] {
        let capabilities = json!({"workspace": {"semanticTokens": {"refreshSupport": allows_it}}});
        let mut editor = Editor::start_with(Site::new(&[("a.ntpl", "{:;bio:}")]), capabilities, &[""]);
        editor.settle();
        editor.open("a.ntpl");
        let before = editor.request("textDocument/semanticTokens/full", editor.document("a.ntpl"));
        editor.site.write("neutral.toml", "untrusted = ['bio']");
        editor.report_on_disk("neutral.toml");
        editor.expect("a.ntpl", &["unescaped-request-data"]);
        if allows_it {
            editor.wait_for(is_refresh);
        }
        assert_ne!(editor.request("textDocument/semanticTokens/full", editor.document("a.ntpl")), before);
        assert_eq!(editor.heard.iter().any(is_refresh), allows_it);
    }
}

#[test]
fn an_excluded_file_is_neither_checked_nor_formatted_nor_counted_but_can_be_read() {
    let excluded = "vendor/snippets.ntpl";
    let mut editor = Editor::start(&[("neutral.toml", "exclude = ['vendor']"), ("a.ntpl", USES_TABS)]);
    editor.open("a.ntpl");
    editor.open_text(excluded, &format!("{DECLARES_TABS}{{:nope;:}}{{:; a :}}"));
    let mut params = editor.at(excluded, "dec¦lare");
    params["options"] = json!({"tabSize": 2, "insertSpaces": true});
    assert_eq!(editor.request("textDocument/formatting", params.clone()), json!([]));
    assert!(editor.request("textDocument/hover", params).is_object());
    editor.expect(excluded, &[]);
    editor.expect("a.ntpl", &["undeclared-allow"]);

    editor.edit("a.ntpl", 0..0, "{:include; #/vendor/snippets.ntpl :}");
    editor.expect("a.ntpl", &[]);
    editor.expect(excluded, &[]);
}

#[test]
fn an_old_revision_stays_out_of_the_project() {
    let mut editor = Editor::start(&[("a.ntpl", USES_TABS)]);
    editor.open("a.ntpl");
    let revision = editor.uri(".git//0/snippets.ntpl").replacen("file", "fugitive", 1);
    let text = "{:declare; tabs >> x :}{:include; {:flg; require :} >> #/a.ntpl :}{:nope;:}";
    open_as(&mut editor, &revision, text);
    assert_eq!(rules_of(&mut editor, &revision), ["unknown-bif"]);
    editor.expect("a.ntpl", &["undeclared-allow"]);
    assert_eq!(editor.request("workspace/symbol", json!({"query": "tabs"})), json!([]));
}

#[test]
fn the_server_ends_with_the_editors_process() {
    let site = Site::new(&[]);
    // Any program that waits for its input will do for an editor.
    let mut parent = site.command(env!("CARGO_BIN_EXE_neutral-lsp")).spawn().unwrap();
    let mut editor = Editor::initialize(site, json!({"capabilities": {}, "processId": parent.id()}));
    editor.settle();
    parent.kill().unwrap();
    assert_eq!(editor.wire.exit_status(), Some(1));
    parent.wait().unwrap();
}
