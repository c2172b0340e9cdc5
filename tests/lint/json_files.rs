//! Schemas and locale files on the command line and in the server.

use serde_json::json;

use super::found;
use crate::support::Site;
use crate::support::client::Editor;

const PAGE: &str = "{:locale; #/locale/{:lang;:}.json :}\n{:trans; Welcome :} {:trans; Search :} {:trans; Cart :}";
const FILES: [(&str, &str); 5] = [
    ("page.ntpl", PAGE),
    ("locale/es.json", r#"{"trans": {"es": {"Welcome": "Hola", "Search": ""}}}"#),
    ("locale/de.json", r#"{"trans": {"de": {"Welcome": "Hallo", "Search": "Suche", "Cart": "Korb"}}}"#),
    ("schema.json", r#"{"inherit": {"locale": {"curent": "es"}}}"#),
    ("package.json", r#"{"name": "shop", "config": {"curent": 1}}"#),
];

#[test]
fn a_json_file_is_checked_by_itself_in_its_folder_and_with_its_template() {
    let site = Site::new(&FILES);
    let in_json =
        |arguments: &[&str]| Vec::from_iter(found(&site, arguments).into_iter().filter(|it| it.contains(".json")));
    assert_eq!(in_json(&[]), ["locale/es.json pending-translation", "schema.json json-structure"]);
    assert_eq!(in_json(&["page.ntpl"]), ["locale/es.json pending-translation"]);
    assert_eq!(found(&site, &["schema.json"]), ["schema.json json-structure"]);
    assert_eq!(site.lint(&["package.json"]).status, 2);

    assert_eq!(site.lint(&["--write-baseline", "known.json"]).status, 0);
    assert_eq!(found(&site, &["--baseline", "known.json"]), [""; 0]);

    site.write("locale/es.json", "{,}");
    let broken =
        |arguments: &[&str]| Vec::from_iter(found(&site, arguments).into_iter().filter(|it| it.contains("invalid")));
    assert_eq!(broken(&[]), ["page.ntpl invalid-json"]);
    assert_eq!(broken(&["locale/es.json"]), ["locale/es.json invalid-json"]);
}

#[test]
fn version_one_of_the_suppressions_in_json_still_opens() {
    let site =
        Site::new(&[("page.ntpl", "{:locale; #/es.json :}"), ("es.json", include_str!("../stored/v1/locale.json"))]);
    assert_eq!(found(&site, &[]), ["es.json unused-translation"]);
}

#[test]
fn translations_lists_what_each_language_lacks() {
    let site = Site::new(&FILES);
    let run = site.neutral(&["translations"]);
    let expected = "de: lacks none of 3 texts\nes: lacks 2 of 3 texts\n  \
                    page.ntpl:2:30: Search  (awaits translation at locale/es.json:1:39)\n  page.ntpl:2:49: Cart\n";
    assert_eq!((run.status, &*run.out), (1, expected));
    assert_eq!(site.neutral(&["translations", "--lang", "de"]).status, 0);
    let new_language = site.neutral(&["translations", "--lang", "it", "--format", "json"]).json();
    assert_eq!(new_language["languages"][0]["lacking"][2]["key"], "Cart");

    site.write("locale/de.json", "{");
    let run = site.neutral(&["translations"]);
    assert!(run.status == 2 && run.err.contains("locale/de.json"), "{}", run.err);
}

#[test]
fn the_printed_json_schema_is_the_shipped_one() {
    let printed = Site::new(&[]).neutral(&["json-schema", "locale"]).json();
    assert_eq!(
        printed,
        include_str!("../../vscode-extension/schemas/neutral-locale.json").parse::<serde_json::Value>().unwrap()
    );
}

#[test]
fn an_editor_is_told_which_json_is_ours_and_gets_nothing_for_other_json() {
    let site = Site::new(&FILES);
    let detected = ["locale/es.json", "package.json"].map(|name| site.neutral(&["lsp", "--detect-json", name]).out);
    assert_eq!(detected, ["locale\n", ""]);

    let mut editor = Editor::start(&FILES);
    for (name, kind) in [("schema.json", json!("schema")), ("package.json", json!(null))] {
        editor.open(name);
        let document = editor.document(name);
        assert_eq!(editor.request("neutral/jsonKind", document.clone())["kind"], kind);
        assert_eq!(editor.request("textDocument/semanticTokens/full", document.clone())["data"], json!([]));
        let mut formatting = document;
        formatting["options"] = json!({"tabSize": 2, "insertSpaces": true});
        assert_eq!(editor.request("textDocument/formatting", formatting), json!([]));
    }
    editor.expect("package.json", &[]);
    editor.expect("schema.json", &["json-structure"]);
    editor.replace("schema.json", "curent", "current");
    editor.expect("schema.json", &[]);
}
