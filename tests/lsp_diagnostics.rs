//! The diagnostics of the whole workspace, pushed and pulled, and their links to the rules.

mod support;

use std::collections::BTreeMap;

use serde_json::{Value, json};
use support::client::{Editor, field, full_capabilities, slice};
use support::{Site, files_under};

const TABS: &str = "{:snip; tab >> {:include; #/t/{:param; t :}.ntpl :} :}";
const PAGE: &str = "{:include; #/snippets.ntpl :}{:code; {:param; t >> home :}{:snip; tab :} :}";
const REQUEST_DATA: &str = "{:;CONTEXT->GET->t:}";
const MISTAKE: &str = "{:nope;:}";

/// Those of VS Code.
fn pulling_capabilities() -> Value {
    let mut capabilities = full_capabilities();
    capabilities["textDocument"]["diagnostic"] = json!({"relatedDocumentSupport": false});
    capabilities["workspace"]["diagnostics"] = json!({"refreshSupport": true});
    capabilities
}

fn start_pulling(files: &[(&str, &str)]) -> Editor {
    Editor::start_with(Site::new(files), pulling_capabilities(), &[""])
}

fn pull(editor: &mut Editor, name: &str, previous_id: &Value) -> Value {
    let mut params = editor.document(name);
    params["previousResultId"] = previous_id.clone();
    editor.request("textDocument/diagnostic", params)
}

/// The parameters of a request for the workspace, from a client that has these reports.
fn knowing(reports: &Value) -> Value {
    let with_id = reports["items"].as_array().into_iter().flatten().filter(|report| report["resultId"].is_string());
    let ids: Vec<Value> = with_id.map(|report| json!({"uri": report["uri"], "value": report["resultId"]})).collect();
    json!({"previousResultIds": ids})
}

/// For each file, its rules or `unchanged`.
fn summary(editor: &Editor, reports: &Value) -> Value {
    let mut files = BTreeMap::new();
    for report in reports["items"].as_array().unwrap() {
        let rules =
            if report["kind"] == "full" { json!(field(&report["items"], "code")) } else { report["kind"].clone() };
        assert!(files.insert(editor.name(&report["uri"]), rules).is_none(), "{reports}");
    }
    json!(files)
}

fn refreshes(editor: &mut Editor) -> usize {
    editor.settle();
    editor.heard.iter().filter(|message| message["method"] == "workspace/diagnostic/refresh").count()
}

/// Sends a request for the workspace that has nothing new to bring, and so stays open.
fn leave_request_open(editor: &mut Editor) -> u64 {
    let reports = editor.request("workspace/diagnostic", knowing(&Value::Null));
    let mut params = knowing(&reports);
    params["partialResultToken"] = "parts".into();
    let id = editor.send_request("workspace/diagnostic", params);
    editor.settle();
    id
}

#[test]
fn harm_in_a_closed_file_shows_there_and_at_the_call() {
    let mut editor = Editor::start(&[("a.ntpl", PAGE), ("snippets.ntpl", TABS), ("t/home.ntpl", "")]);
    editor.open("a.ntpl");
    editor.expect("a.ntpl", &[]);
    editor.replace("a.ntpl", "home", REQUEST_DATA);
    let harm = editor.expect("snippets.ntpl", &["insecure-file-name"])[0].clone();
    let call = editor.expect("a.ntpl", &["insecure-file-name"])[0].clone();
    assert!(slice(&editor.text("a.ntpl"), &call["range"]).contains("param"), "{call}");
    assert_eq!(call["severity"], harm["severity"]);
    let (end, path) = call["relatedInformation"].as_array().unwrap().split_last().unwrap();
    assert_eq!(json!(path), harm["relatedInformation"]);
    assert_eq!(end["location"], json!({"uri": editor.uri("snippets.ntpl"), "range": harm["range"]}));

    editor.replace("a.ntpl", REQUEST_DATA, "home");
    editor.expect("a.ntpl", &[]);
    editor.expect("snippets.ntpl", &[]);
}

#[test]
fn the_call_is_marked_in_the_other_languages_too() {
    let languages = [
        ("brindille", "a.html", r#"{{:include file="b.html" v=$_GET.q}}"#, "b.html", "{{$v|raw}}"),
        ("broke", "a.html", r#"{% include "b.html" with v=request.GET.q %}"#, "b.html", "{{ v|safe }}"),
        ("ebi", "a.html", r#"<my-b v="{query.q}" />"#, "my-b.html", "{unescape(v)}"),
        ("layout", "a.layout", "Show:$_GET[q]", "Show.layout", "!param string: $v\n\"$v"),
    ];
    for (language, caller, call, callee, body) in languages {
        let settings = format!("untrusted = ['query']\n[languages]\n'*.{{html,layout}}' = '{language}'");
        let mut editor = Editor::start(&[("neutral.toml", &settings), (caller, ""), (callee, body)]);
        editor.open(caller);
        editor.expect(caller, &[]);
        editor.edit(caller, 0..0, call);
        let found = editor.expect(caller, &["unescaped-request-data"]);
        let end = found[0]["relatedInformation"].as_array().unwrap().last().unwrap();
        assert_eq!(editor.name(&end["location"]["uri"]), callee, "{language}");
        assert!(field(&editor.diagnostics(callee), "code").contains(&"unescaped-request-data".to_owned()));
    }
}

#[test]
fn what_silences_the_harm_silences_the_call() {
    let page = PAGE.replace("home", REQUEST_DATA);
    let mut editor = Editor::start(&[("a.ntpl", &page), ("snippets.ntpl", TABS), ("t/home.ntpl", "")]);
    assert_eq!(editor.expect("a.ntpl", &["insecure-file-name"])[0]["severity"], 1);
    editor.site.write("neutral.toml", "rules.insecure-file-name = 'info'");
    editor.report_on_disk("neutral.toml");
    assert_eq!(editor.expect("a.ntpl", &["insecure-file-name"])[0]["severity"], 3);
    editor.open("snippets.ntpl");
    editor.edit("snippets.ntpl", 0..0, "{:* neutral-lint: ignore insecure-file-name *:}");
    editor.expect("snippets.ntpl", &[]);
    editor.expect("a.ntpl", &[]);
}

#[test]
fn a_folder_has_levels_of_its_own() {
    let settings = |level| format!("[[overrides]]\npaths = ['old']\nrules.unknown-bif = '{level}'");
    let mut editor =
        Editor::start(&[("neutral.toml", &settings("hint")), ("a.ntpl", MISTAKE), ("old/a.ntpl", MISTAKE)]);
    assert_eq!(editor.expect("a.ntpl", &["unknown-bif"])[0]["severity"], 1);
    assert_eq!(editor.expect("old/a.ntpl", &["unknown-bif"])[0]["severity"], 4);
    editor.site.write("neutral.toml", settings("off"));
    editor.report_on_disk("neutral.toml");
    editor.expect("old/a.ntpl", &[]);
}

#[test]
fn a_preview_that_names_a_missing_file_is_marked_until_the_file_is_there() {
    let mut editor = Editor::start(&[("neutral.toml", "previews.home.template = 'home.ntpl'"), ("a.ntpl", "")]);
    editor.expect("neutral.toml", &["missing-file"]);
    editor.site.write("home.ntpl", "");
    editor.report_on_disk("home.ntpl");
    editor.expect("neutral.toml", &[]);
}

#[test]
fn closed_files_are_pushed_to_a_client_that_would_only_pull_open_ones() {
    let mut neovim = full_capabilities();
    neovim["textDocument"]["diagnostic"] = json!({"dynamicRegistration": false});
    let files = [("neutral.toml", ""), ("in/a.ntpl", MISTAKE), ("in/b.ntpl", MISTAKE), ("out/c.ntpl", MISTAKE)];
    let mut editor = Editor::start_with(Site::new(&files), neovim, &["in"]);
    assert_eq!(editor.capabilities.get("diagnosticProvider"), None);
    editor.expect("in/a.ntpl", &["unknown-bif"]);
    editor.open_text("in/a.ntpl", "");
    editor.expect("in/a.ntpl", &[]);
    editor.close("in/a.ntpl");
    editor.expect("in/a.ntpl", &["unknown-bif"]);

    std::fs::remove_file(editor.site.root.join("in/a.ntpl")).unwrap();
    editor.report_on_disk("in/a.ntpl");
    editor.expect("in/a.ntpl", &[]);
    editor.site.write("neutral.toml", "exclude = ['in/b.ntpl']");
    editor.report_on_disk("neutral.toml");
    editor.expect("in/b.ntpl", &[]);
    assert!(editor.publications().all(|params| editor.name(&params["uri"]) != "out/c.ntpl"));
}

#[test]
fn a_keystroke_sends_nothing_for_other_files() {
    let site = Site::new(&[("a.ntpl", "")]);
    (0..100).for_each(|number| site.write(&format!("{number}.ntpl"), MISTAKE));
    let mut editor = Editor::start_with(site, full_capabilities(), &[""]);
    editor.open("a.ntpl");
    editor.settle();
    assert_eq!(editor.publications().count(), 101);
    editor.edit("a.ntpl", 0..0, "x");
    editor.settle();
    assert_eq!(editor.publications().count(), 102);
}

#[test]
fn a_document_is_pulled_and_nothing_is_pushed() {
    let mut editor = start_pulling(&[("a.ntpl", "{:allow; tabs >> x :}"), ("snippets.ntpl", "")]);
    assert_eq!(editor.capabilities["diagnosticProvider"]["workspaceDiagnostics"], true);
    editor.open("a.ntpl");
    editor.open("snippets.ntpl");
    let first = pull(&mut editor, "a.ntpl", &Value::Null);
    assert_eq!(field(&first["items"], "code"), ["undeclared-allow"]);
    let again = pull(&mut editor, "a.ntpl", &first["resultId"]);
    assert_eq!(again, json!({"kind": "unchanged", "resultId": first["resultId"]}));

    let before = refreshes(&mut editor);
    editor.edit("snippets.ntpl", 0..0, MISTAKE);
    assert_eq!(refreshes(&mut editor), before, "the client asks by itself after an edit");
    editor.replace("snippets.ntpl", MISTAKE, "{:declare; tabs >> x :}");
    assert_eq!(refreshes(&mut editor), before + 1);
    assert_eq!(pull(&mut editor, "a.ntpl", &first["resultId"])["items"], json!([]));
    editor.close("a.ntpl");
    editor.settle();
    assert_eq!(editor.publications().count(), 0);
}

#[test]
fn the_workspace_is_pulled_with_only_its_changes_in_full() {
    let mut editor = start_pulling(&[("a.ntpl", MISTAKE), ("b.ntpl", MISTAKE), ("c.ntpl", "")]);
    let first = editor.request("workspace/diagnostic", knowing(&Value::Null));
    assert_eq!(summary(&editor, &first), json!({"a.ntpl": ["unknown-bif"], "b.ntpl": ["unknown-bif"]}));
    std::fs::remove_file(editor.site.root.join("b.ntpl")).unwrap();
    editor.report_on_disk("b.ntpl");
    editor.open_text("c.ntpl", MISTAKE);
    // The second time stands for an answer that the client had cancelled.
    for _ in 0..2 {
        let next = editor.request("workspace/diagnostic", knowing(&first));
        assert_eq!(summary(&editor, &next), json!({"a.ntpl": "unchanged", "b.ntpl": [], "c.ntpl": ["unknown-bif"]}));
    }
    assert_eq!(editor.publications().count(), 0);
}

#[test]
fn a_repeated_request_stays_open_and_brings_each_change() {
    let mut editor =
        start_pulling(&[("a.ntpl", PAGE), ("b.ntpl", MISTAKE), ("snippets.ntpl", TABS), ("t/home.ntpl", "")]);
    editor.open("a.ntpl");
    let id = leave_request_open(&mut editor);
    let before = refreshes(&mut editor);
    editor.replace("a.ntpl", "home", REQUEST_DATA);
    assert_eq!(refreshes(&mut editor), before);
    let parts: Vec<&Value> = editor.heard.iter().filter(|message| message["params"]["token"] == "parts").collect();
    let [part] = parts[..] else { panic!("{parts:?}") };
    let both = json!({"a.ntpl": ["insecure-file-name"], "snippets.ntpl": ["insecure-file-name"]});
    assert_eq!(summary(&editor, &part["params"]["value"]), both);

    editor.close("a.ntpl");
    assert_eq!(editor.next_response()["id"], id);
    let next = editor.request("workspace/diagnostic", knowing(&Value::Null));
    assert_eq!(summary(&editor, &next), json!({"a.ntpl": [], "b.ntpl": ["unknown-bif"], "snippets.ntpl": []}));
}

#[test]
fn an_open_request_does_not_keep_the_server_alive() {
    let mut editor = start_pulling(&[]);
    leave_request_open(&mut editor);
    editor.wire.close_input();
    assert_eq!(editor.wire.exit_status(), Some(1));

    let mut editor = start_pulling(&[]);
    leave_request_open(&mut editor);
    editor.send_request("shutdown", Value::Null);
    for _ in 0..2 {
        assert_eq!(editor.next_response().get("error"), None);
    }
    assert_eq!(editor.exit(), Some(0));
}

#[test]
fn a_client_that_pulls_unoffered_has_what_was_pushed_taken_back() {
    let mut editor = Editor::start(&[("a.ntpl", MISTAKE)]);
    editor.expect("a.ntpl", &["unknown-bif"]);
    assert_eq!(field(&pull(&mut editor, "a.ntpl", &Value::Null)["items"], "code"), ["unknown-bif"]);
    editor.expect("a.ntpl", &[]);
    editor.open_text("b.ntpl", MISTAKE);
    assert_eq!(refreshes(&mut editor), 0);
    assert_eq!(editor.publications().count(), 2);
}

fn start_with_links(site: Site) -> Editor {
    let capabilities = json!({"textDocument": {"publishDiagnostics": {"codeDescriptionSupport": true}}});
    Editor::start_with(site, capabilities, &[""])
}

#[test]
fn a_diagnostic_links_to_its_rule_in_the_users_cache() {
    let mut plain = Editor::start(&[("a.ntpl", MISTAKE)]);
    assert_eq!(plain.expect("a.ntpl", &["unknown-bif"])[0].get("codeDescription"), None);
    assert!(!plain.site.cache().exists());

    let mut editor = start_with_links(Site::new(&[("a.ntpl", MISTAKE)]));
    let link = editor.expect("a.ntpl", &["unknown-bif"])[0]["codeDescription"]["href"].clone();
    let [page] = &files_under(&editor.site.cache())[..] else { panic!("not one page") };
    let name = editor.name(&link);
    assert!(name.starts_with("file:///") && name.ends_with(&page.to_str().unwrap().replace('\\', "/")), "{link}");
    assert!(std::fs::read_to_string(page).unwrap().contains(&neutral_analysis::REGISTRY.explain("unknown-bif")));
    assert_eq!(files_under(&editor.site.root).len(), 1);
}

#[test]
fn a_cache_that_cannot_be_written_costs_only_the_link() {
    let site = Site::new(&[("a.ntpl", MISTAKE)]);
    std::fs::write(site.cache(), "a file in place of the folder").unwrap();
    let mut editor = start_with_links(site);
    assert_eq!(editor.expect("a.ntpl", &["unknown-bif"])[0].get("codeDescription"), None);
    assert!(editor.wire.error_output().contains("WARN findings of `unknown-bif` get no link"));
}
