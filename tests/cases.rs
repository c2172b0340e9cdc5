//! The recorded cases, through the real programs.

mod support;

use serde_json::{Value, json};
use support::{Run, Site};

fn cases(lines: &str) -> impl Iterator<Item = (Value, Site)> {
    lines.lines().map(|line| {
        let case: Value = serde_json::from_str(line).unwrap();
        let site = Site::new(&[(main_file(&case), case["template"].as_str().unwrap())]);
        case["files"]
            .as_object()
            .into_iter()
            .flatten()
            .for_each(|(name, text)| site.write(name, text.as_str().unwrap()));
        (case, site)
    })
}

fn main_file(case: &Value) -> &str {
    case["file"].as_str().unwrap_or("main.ntpl")
}

fn render(case: &Value, site: &Site, schema: &Value) -> Run {
    site.write("../schema.json", schema.to_string());
    site.neutral(&["render", main_file(case), "--schema", "../schema.json", "--json"])
}

#[test]
fn every_page_renders_as_recorded() {
    let mut count = 0;
    for (case, site) in cases(include_str!("cases/neutral.jsonl")) {
        let run = render(&case, &site, case.get("schema").unwrap_or(&json!({})));
        let (page, id, fails) = (run.json(), &case["id"], case["error"] == true);
        assert_eq!((run.status, page["errors"] != json!([])), (i32::from(fails), fails), "{id}: {}", page["errors"]);
        assert_eq!(page["status_code"], case["status_code"].as_str().unwrap_or("200"), "{id}");
        for name in ["output", "status_param"].into_iter().filter(|name| case.get(name).is_some()) {
            assert_eq!(page[name], case[name], "{id}");
        }
        count += 1;
    }
    assert_eq!(count, 415);
}

#[test]
fn every_lint_case_gets_its_verdict() {
    let mut count = 0;
    for (case, site) in cases(include_str!("cases/neutral-lint.jsonl")) {
        let found = site.lint(&["--format", "json"]).json();
        let loud = found
            .as_array()
            .unwrap()
            .iter()
            .filter(|finding| finding["severity"] == "error" || finding["severity"] == "warning");
        let loud: Vec<Value> = loud
            .map(|finding| json!({"rule": finding["rule"], "path": finding["path"], "line": finding["start"]["line"]}))
            .collect();
        assert_eq!(loud, Vec::from_iter(case.get("finding").cloned()), "{}", case["id"]);
        count += 1;
    }
    assert_eq!(count, 65);
}

#[test]
fn every_proof_of_harm_holds_in_our_engine_too() {
    let mut count = 0;
    for (case, site) in cases(include_str!("cases/neutral-lint.jsonl")).filter(|(case, _)| case.get("proof").is_some())
    {
        let pages: Vec<Value> = case["proof"]["schemas"]
            .as_array()
            .unwrap()
            .iter()
            .map(|schema| render(&case, &site, schema).json())
            .collect();
        let last = pages.last().unwrap()["output"].as_str().unwrap();
        assert!(last.contains(case["proof"]["shows"].as_str().unwrap()), "{}: {last}", case["id"]);
        count += 1;
    }
    assert_eq!(count, 26);
}
