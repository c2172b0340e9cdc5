//! Every rename that the recorded cases allow leaves their pages as they are.

use std::collections::BTreeSet;

use neutral_engine::{Brindille, Broke, Ebi, Language, LayoutProcessor};
use serde_json::Value;

use super::{BRINDILLE, BROKE, EBI, LAYOUT};
use crate::base::{Change, Edit, apply_edits};
use crate::testing::tester::Tester;
use crate::testing::{Fixture, cases};

/// The case's files, the page among them, after a change.
fn changed_files(fixture: &Fixture, files: &Value, change: &Change) -> Value {
    let mut changed = serde_json::Map::new();
    for (name, text) in files.as_object().unwrap() {
        let path = fixture.path(name);
        let mut edits: Vec<Edit> = change.edits.iter().filter(|edit| *edit.place.path == path).cloned().collect();
        edits.sort_by_key(|edit| edit.place.span);
        let moved = change.moved.iter().find(|[from, _]| **from == path);
        let name = moved.map_or(name.clone(), |[_, to]| fixture.name(to));
        changed.insert(name, apply_edits(text.as_str().unwrap(), &edits).into());
    }
    changed.into()
}

fn check(tester: &Tester, language: &impl Language) {
    let render =
        |given: &Value| cases::render(language, tester.page, given["files"][tester.page].as_str().unwrap(), given);
    let mut renames = 0;
    let mut wrong = Vec::new();
    for (text, mut given) in cases::recorded(tester.language) {
        given["files"][tester.page] = text.as_str().into();
        let before = render(&given);
        // An error's message may quote the name, and so does Ebi's comment on a missing component.
        if before.1 > 0 || before.0.contains("not found. -->") {
            continue;
        }
        let schema = serde_json::json!({ "data": given["data"] });
        let mut fixture = tester.fixture(&format!("\n//- neutral.toml\nschemas = ['s.json']\n//- s.json\n{schema}"));
        for (name, text) in given["files"].as_object().unwrap() {
            fixture.workspace.set_text(&fixture.path(name), text.as_str().unwrap().into(), None);
        }
        let page = fixture.path(tester.page);
        let tokens = fixture.project().tokens(&page);
        let names: BTreeSet<_> =
            tokens.iter().filter_map(|token| fixture.project().renamable(&page, token.span.end() - 1)).collect();
        for name in names {
            let Ok(change) = fixture.project().rename(&page, name.start(), "fresh") else { continue };
            let mut renamed = given.clone();
            renamed["files"] = changed_files(&fixture, &given["files"], &change);
            renames += 1;
            if render(&renamed) != before {
                wrong.push(format!("{text:?} became {}", renamed["files"][tester.page]));
            }
        }
    }
    wrong.dedup();
    assert!(wrong.is_empty(), "{} of {renames}:\n{}", wrong.len(), wrong.join("\n"));
    assert!(renames > 50, "the cases prove too little: {renames} renames");
}

#[test]
fn brindille() {
    check(&BRINDILLE, &Brindille::new());
}

#[test]
fn broke() {
    check(&BROKE, &Broke::new().with_folder(""));
}

#[test]
fn ebi() {
    check(&EBI, &Ebi::new().with_folder(""));
}

#[test]
fn layout() {
    check(&LAYOUT, &LayoutProcessor::new().with_folder(""));
}
