//! The reports that GitHub and GitLab read. `tests/reports` checks SARIF against its schema.

use std::collections::BTreeSet;

use serde_json::{Value, json};

use super::support::Site;
use super::support::client::field;
use super::unsafe_site;

fn sarif(site: &Site) -> Value {
    site.lint(&["--format", "sarif"]).json()["runs"][0].take()
}

#[test]
fn each_security_rule_has_its_tag_a_severity_and_a_weakness() {
    let run = sarif(&unsafe_site());
    let rules = run["tool"]["driver"]["rules"].as_array().unwrap();
    let about_security = rules.iter().filter(|rule| rule["properties"]["tags"][0] == "security");
    assert_eq!(about_security.count(), 18);
    let rule = rules.iter().find(|rule| rule["id"] == "unescaped-request-data").unwrap();
    assert_eq!(rule["properties"], json!({"tags": ["security", "external/cwe/cwe-079"], "security-severity": "7.1"}));
    for rule in rules {
        assert!(rule["fullDescription"]["text"].as_str().unwrap().chars().count() <= 1024, "{}", rule["id"]);
        assert!(rule["help"]["markdown"].as_str().unwrap().contains("Better:"), "{}", rule["id"]);
    }
}

#[test]
fn sarif_doubles_braces_and_gives_fixes() {
    let result = &sarif(&Site::new(&[("a.ntpl", "é{:fillled; v >> x :}{:same; /user->name/Ana/ >> x :}")]))["results"];
    assert!(result[1]["message"]["text"].as_str().unwrap().contains("{{:;user->name:}}"), "{result}");
    let region = json!({"startLine": 1, "startColumn": 4, "endLine": 1, "endColumn": 11});
    let replacement = json!({"deletedRegion": region, "insertedContent": {"text": "filled"}});
    assert_eq!(result[0]["fixes"][0]["artifactChanges"][0]["replacements"], json!([replacement]));
}

#[test]
fn fingerprints_differ_and_outlast_other_edits() {
    let site = Site::new(&[]);
    let fingerprints = |text: &str| {
        site.write("a.ntpl", text);
        let of_gitlab = field(&site.lint(&["--format", "gitlab"]).json(), "fingerprint");
        let results = sarif(&site)["results"].take();
        let of_sarif = Value::from_iter(results.as_array().unwrap().iter().map(|it| it["partialFingerprints"].clone()));
        assert_eq!(field(&of_sarif, "markedCodeHash/v1"), of_gitlab);
        (of_gitlab, field(&of_sarif, "primaryLocationLineHash"))
    };
    let (own, by_line) = fingerprints("{:nope;:}\n{:nope;:}\n");
    assert_eq!([BTreeSet::from_iter(&own).len(), BTreeSet::from_iter(&by_line).len()], [2, 2]);
    assert_eq!(fingerprints("new\r\n\r\n  {:nope; :}\r\n\t{:nope;:}\r\n"), (own.clone(), by_line));
    assert_eq!(fingerprints("a {:nope;:} b {:nope;:} c").0, own);
    // As GitHub's upload action computes it.
    assert_eq!(fingerprints("é😀\n {:nope;:} é😀\r\nb").1, ["526bf894479dcf96:1"]);
}

#[test]
fn a_code_host_gets_paths_from_the_repositorys_root() {
    let site = Site::new(&[(".git/HEAD", ""), ("site/views/a.ntpl", "{:nope;:}")]);
    let printed = |format: &str| {
        let mut command = site.command(env!("CARGO_BIN_EXE_neutral-lint"));
        let done = command.current_dir(site.root.join("site")).args(["--format", format]).output().unwrap();
        String::from_utf8(done.stdout).unwrap()
    };
    assert!(printed("sarif").contains(r#""uri": "site/views/a.ntpl""#));
    assert!(printed("gitlab").contains(r#""path": "site/views/a.ntpl""#));
    assert!(printed("github").starts_with("::error file=site/views/a.ntpl,"));
    assert!(printed("json").contains(r#""path": "views/a.ntpl""#));
}

#[test]
fn gitlab_gets_a_code_quality_report() {
    let site = unsafe_site();
    site.write("b.ntpl", "{:nope;:}\n{:code; a >> b :}<img src=\"a.png\">");
    let run = site.lint(&["--format", "gitlab"]);
    let report = run.json();
    assert_eq!((run.status, field(&report, "severity").join(" ")), (1, "major minor info critical".to_owned()));
    assert_eq!(report[3]["check_name"], "insecure-file-name");
    assert_eq!(report[3]["location"], json!({"path": "snippets.ntpl", "lines": {"begin": 2, "end": 2}}));
    assert_eq!(field(&report, "description"), field(&site.lint(&["--format", "json"]).json(), "message"));
    assert_eq!(Site::new(&[("a.ntpl", "")]).lint(&["--format", "gitlab"]).out, "[]\n");
}
