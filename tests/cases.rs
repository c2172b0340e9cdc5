//! The recorded cases, through the real programs, and the comparisons, through the engine.

mod support;

use std::io;
use std::path::Path;
use std::time::SystemTime;

use neutral_engine::{Brindille, Broke, Ebi, Engine, FileStamp, Host, LayoutProcessor, Rendered};
use serde_json::{Value, json};
use support::{Run, Site};

/// A language that takes plain data. Its cases are in `cases/ID.jsonl`, and its comparisons in `cases/ID-compared.jsonl`.
struct Language {
    id: &'static str,
    main_file: &'static str,
    cases: usize,
    comparisons: usize,
    render: fn(&Engine, &str, &str, &Value) -> Rendered,
}

const LANGUAGES: [Language; 4] = [
    Language {
        id: "brindille",
        main_file: "main.html",
        cases: 170,
        comparisons: 862,
        render: |engine, path, text, data| engine.render_source_as(&Brindille::new(), path, text, data),
    },
    Language {
        id: "broke",
        main_file: "main.html",
        cases: 123,
        comparisons: 600,
        render: |engine, path, text, data| engine.render_source_as(&Broke::new(), path, text, data),
    },
    Language {
        id: "ebi",
        main_file: "main.html",
        cases: 133,
        comparisons: 318,
        render: |engine, path, text, data| engine.render_source_as(&Ebi::new(), path, text, data),
    },
    Language {
        id: "layout",
        main_file: "main.layout",
        cases: 153,
        comparisons: 277,
        render: |engine, path, text, data| engine.render_source_as(&LayoutProcessor::new(), path, text, data),
    },
];

fn lines(name: &str) -> Vec<Value> {
    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join(format!("tests/cases/{name}.jsonl"));
    std::fs::read_to_string(path).unwrap().lines().map(|line| serde_json::from_str(line).unwrap()).collect()
}

fn cases(name: &str, default_file: &'static str) -> impl Iterator<Item = (Value, Site)> {
    lines(name).into_iter().map(move |mut case| {
        case["file"] = case["file"].as_str().unwrap_or(default_file).into();
        let site = Site::new(&[(main_file(&case), case["template"].as_str().unwrap())]);
        let files = case["files"].as_object().into_iter().flatten();
        files.for_each(|(name, text)| site.write(name, text.as_str().unwrap()));
        (case, site)
    })
}

fn main_file(case: &Value) -> &str {
    case["file"].as_str().unwrap()
}

fn render(case: &Value, site: &Site, schema: &Value) -> Run {
    site.write("../schema.json", schema.to_string());
    site.neutral(&["render", main_file(case), "--schema", "../schema.json", "--json"])
}

#[track_caller]
fn check_page(case: &Value, run: &Run) {
    let (page, id, fails) = (run.json(), &case["id"], case["error"] == true);
    assert_eq!((run.status, page["errors"] != json!([])), (i32::from(fails), fails), "{id}: {}", page["errors"]);
    for name in ["output", "status_param"].into_iter().filter(|name| case.get(name).is_some()) {
        assert_eq!(page[name], case[name], "{id}");
    }
}

#[test]
fn every_page_renders_as_recorded() {
    let mut count = 0;
    for (case, site) in cases("neutral", "main.ntpl") {
        let run = render(&case, &site, case.get("schema").unwrap_or(&json!({})));
        check_page(&case, &run);
        assert_eq!(run.json()["status_code"], case["status_code"].as_str().unwrap_or("200"), "{}", case["id"]);
        count += 1;
    }
    assert_eq!(count, 415);
}

#[test]
fn every_page_of_the_other_languages_renders_as_recorded() {
    for Language { id, main_file: file, cases: expected, .. } in LANGUAGES {
        let mut count = 0;
        for (case, site) in cases(id, file) {
            site.write("../data.json", case.get("data").unwrap_or(&json!({})).to_string());
            let run = site.neutral(&["render", main_file(&case), "--language", id, "--data", "../data.json", "--json"]);
            check_page(&case, &run);
            count += 1;
        }
        assert_eq!(count, expected, "{id}");
    }
}

/// Serves files from an object. Its clock stands long before any recording, so no result can depend on the date.
struct Recording(Value);

impl Host for Recording {
    fn read(&self, path: &Path) -> io::Result<Vec<u8>> {
        let name = neutral_syntax::paths::normalize(path).to_string_lossy().replace('\\', "/");
        Ok(self.0[name].as_str().ok_or(io::ErrorKind::NotFound)?.into())
    }

    fn stamp(&self, path: &Path) -> io::Result<FileStamp> {
        Ok(FileStamp::new(self.now(), self.read(path)?.len() as u64))
    }

    fn now(&self) -> SystemTime {
        SystemTime::UNIX_EPOCH
    }
}

#[test]
fn every_comparison_with_a_reference_still_agrees() {
    for language in LANGUAGES {
        let (mut given, mut count) = (json!({}), 0);
        for line in lines(&format!("{}-compared", language.id)) {
            let Some(template) = line[0].as_str() else {
                given = line;
                continue;
            };
            given["files"][language.main_file] = template.into();
            let engine = Engine::with_host(Recording(given["files"].clone()));
            let page = (language.render)(&engine, language.main_file, template, &given["data"]);
            let output = page.errors.is_empty().then_some(&*page.output);
            assert_eq!(output, line[1].as_str(), "{template}: {:?}", page.errors);
            count += 1;
        }
        assert_eq!(count, language.comparisons, "{}", language.id);
    }
}

#[test]
fn every_lint_case_gets_its_verdict() {
    let mut count = 0;
    for (case, site) in cases("neutral-lint", "main.ntpl") {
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
    for (case, site) in cases("neutral-lint", "main.ntpl").filter(|(case, _)| case.get("proof").is_some()) {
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
