//! Whatever a refactoring offers to do, in random projects and in the recorded cases, leaves the pages as they are.

use std::collections::BTreeMap;

use neutral_engine::{Brindille, Broke, Ebi, Language, LayoutProcessor};
use neutral_syntax::Span;
use serde_json::{Value, json};

use super::{BRINDILLE, BROKE, EBI, LAYOUT};
use crate::base::{Change, Edit, apply_edits};
use crate::model::answers::AssistKind;
use crate::testing::tester::Tester;
use crate::testing::{Fixture, cases};

fn rounds(usual: usize) -> usize {
    std::env::var("PROPTEST_CASES").map_or(usual, |count| count.parse().unwrap())
}

fn changed_files(fixture: &Fixture, files: &Value, change: &Change) -> Value {
    let mut changed = files.clone();
    for path in &change.created {
        assert!(files[fixture.name(path)].is_null(), "{} exists already", path.display());
        changed[fixture.name(path)] = "".into();
    }
    for (name, text) in changed.as_object_mut().unwrap() {
        let path = fixture.path(name);
        let mut edits: Vec<Edit> = change.edits.iter().filter(|edit| *edit.place.path == path).cloned().collect();
        edits.sort_by_key(|edit| edit.place.span);
        *text = apply_edits(text.as_str().unwrap(), &edits).into();
    }
    changed
}

/// Most stretches cut a construct, so these start and end where one could.
fn selections(random: &mut fastrand::Rng, text: &str, count: usize) -> Vec<Span> {
    let is_start = |at: usize| text[at..].starts_with(['{', '<']) || text[..at].ends_with(['}', '>', '\n']) || at == 0;
    let is_end =
        |at: usize| text[at..].starts_with(['{', '<', '\n']) || text[..at].ends_with(['}', '>']) || at == text.len();
    let offsets = || (0..=text.len()).filter(|&at| text.is_char_boundary(at));
    let starts: Vec<usize> = offsets().filter(|&at| is_start(at)).collect();
    let mut spans = Vec::new();
    for _ in 0..count {
        let start = starts[random.usize(..starts.len())];
        let ends: Vec<usize> = offsets().filter(|&at| at > start && is_end(at)).take(12).collect();
        spans.extend(random.choice(ends).map(|end| Span::new(start, end)));
    }
    spans.sort();
    spans.dedup();
    spans
}

fn check_dialect(tester: &Tester, language: &impl Language) {
    let render =
        |given: &Value| cases::render(language, tester.page, given["files"][tester.page].as_str().unwrap(), given);
    let mut random = fastrand::Rng::with_seed(22);
    let (mut extractions, mut wrong) = (0, Vec::new());
    let mut for_one_file = tester.fixture("");
    for (text, mut given) in cases::recorded(tester.language) {
        given["files"][tester.page] = text.as_str().into();
        let before = render(&given);
        if before.1 > 0 {
            continue;
        }
        let mut own = (given["files"].as_object().unwrap().len() > 1).then(|| tester.fixture(""));
        let fixture = own.as_mut().unwrap_or(&mut for_one_file);
        for (name, text) in given["files"].as_object().unwrap() {
            fixture.workspace.set_text(&fixture.path(name), text.as_str().unwrap().into(), None);
        }
        for selection in selections(&mut random, &text, rounds(3)) {
            let assists = fixture.project().assists(&fixture.path(tester.page), selection);
            let offered = assists.into_iter().filter(|assist| assist.kind == AssistKind::Extract);
            for change in offered.filter_map(|assist| assist.change.ok()) {
                let mut changed = given.clone();
                changed["files"] = changed_files(fixture, &given["files"], &change);
                extractions += 1;
                if render(&changed) != before {
                    wrong.push(format!("{text:?} became {}", changed["files"]));
                }
            }
        }
    }
    assert!(wrong.is_empty(), "{} of {extractions}:\n{}", wrong.len(), wrong[..wrong.len().min(12)].join("\n"));
    assert!(extractions > 100, "the cases prove too little: {extractions} extractions");
}

#[test]
fn brindille() {
    check_dialect(&BRINDILLE, &Brindille::new());
}

#[test]
fn broke() {
    check_dialect(&BROKE, &Broke::new().with_folder(""));
}

#[test]
fn ebi() {
    check_dialect(&EBI, &Ebi::new().with_folder(""));
}

#[test]
fn layout() {
    check_dialect(&LAYOUT, &LayoutProcessor::new().with_folder(""));
}

/// Each `%` is filled with more template, and each `@` with the name of a snippet.
const LEAVES: &[&str] = &[
    "<b>a</b>",
    "c ",
    "\n  ",
    ">",
    "{:;city:}",
    "{:;none:}",
    "{:^;none:}",
    "{:;v:}",
    "{:;:}",
    "{:param; p :}",
    "{:trans; Tea :}",
    "{:* note *:}",
    "{:snip; @ :}",
    "{:snip; @ :}",
    "{:snip; @ :}",
    "{:snip; @ :}",
    "{:^snip; @ :}",
    "{:include; #/part.ntpl :}",
    "{:!include; #/part.ntpl :}",
    "{:locale; #/es.json :}",
];
const SHAPES: &[&str] = &[
    "%%",
    "%%",
    "% %",
    "<p>\n  %\n</p>%",
    "{:bool; yes >> % :}",
    "{:+bool; yes >> % :}%",
    "{:bool; no >> % :}{:else; % :}",
    "%{:else; % :}",
    "{:coalesce; % % :}",
    "{:code; {:param; p >> % :} % :}",
    "{:each; rows k v >> % :}",
    "{:eval; % >> % :}",
    "{:replace; |a|x| >> % :}",
    "{:cache; /9/ >> % {:!cache; % :} :}",
    "{:code; {:flg; encode_tags :} >> % :}",
];

/// It plays only the snippets from `first` on, so that none plays itself.
fn markup(random: &mut fastrand::Rng, depth: usize, first: usize) -> String {
    let shape = if depth == 0 || random.u8(..4) == 0 { random.choice(LEAVES) } else { random.choice(SHAPES) };
    let mut text = String::new();
    for character in shape.unwrap().chars() {
        match character {
            '%' => text += &markup(random, depth - 1, first),
            '@' => text += &format!("s{}", random.usize(first..8)),
            other => text.push(other),
        }
    }
    text
}

/// Two pages that share some of three snippet files, in two folders.
fn project(random: &mut fastrand::Rng) -> Value {
    let mut files = json!({
        "part.ntpl": "near", "lib/part.ntpl": "far",
        "es.json": r#"{"trans": {"es": {"Tea": "Té"}}}"#, "lib/es.json": r#"{"trans": {"es": {"Tea": "Mate"}}}"#,
    });
    let libraries = ["snippets.ntpl", "more-snippets.ntpl", "lib/snippets.ntpl"];
    let mut texts = [const { String::new() }; 3];
    for number in (0..7).chain(random.bool().then(|| random.usize(..7))) {
        let text = &mut texts[random.usize(..3)];
        *text += random.choice(["", "", "", "\n", "{:* Why. *:}\n", "{:* Why. *:}\n", "{:^;:}\n", "text "]).unwrap();
        let flags = if random.u8(..16) == 0 { "{:flg; static :} " } else { "" };
        *text += &format!("{{:snip; {flags}s{number} >>\n  {}\n:}}\n", markup(random, 2, number + 1));
    }
    for (name, text) in libraries.into_iter().zip(texts) {
        files[name] = text.into();
    }
    for page in ["one.ntpl", "two.ntpl"] {
        let mut parts = Vec::from_iter(libraries.map(|name| format!("{{:include; #/{name} :}}\n")));
        random.shuffle(&mut parts);
        parts.truncate(random.usize(2..=4));
        parts.insert(random.usize(..=parts.len()).max(random.usize(..=parts.len())), markup(random, 1, 0));
        files[page] = (parts.concat() + &markup(random, 3, 0) + "{:trans; Tea :}").into();
    }
    files
}

#[test]
fn neutral() {
    let data = json!({"city": "Oslo", "yes": true, "rows": ["a", "b"]});
    let schema = json!({"data": data, "inherit": {"locale": {"current": "es"}}});
    let render = |files: &Value| {
        ["one.ntpl", "two.ntpl"].map(|page| cases::render_with_schema(page, files.clone(), schema.clone()))
    };
    // Inlining a BIF that is in error makes two errors of one.
    let render = |files: &Value| render(files).map(|(output, errors)| (output, errors > 0));
    let mut random = fastrand::Rng::with_seed(22);
    let mut fixture = Fixture::new("//- one.ntpl\n\n//- es.json\n{}\n//- lib/es.json\n{}");
    let (mut done, mut wrong) = (BTreeMap::<String, usize>::new(), Vec::new());
    for _ in 0..rounds(40) {
        let files = project(&mut random);
        let templates = || files.as_object().unwrap().iter().filter(|(name, _)| name.ends_with(".ntpl"));
        for (name, text) in templates() {
            fixture.workspace.set_text(&fixture.path(name), text.as_str().unwrap().into(), None);
        }
        let before = render(&files);
        for (name, text) in templates().filter(|(name, _)| !name.ends_with("part.ntpl")) {
            let text = text.as_str().unwrap();
            let cursors = text.match_indices("snip; ").map(|(at, _)| Span::at(at, 0));
            let places: Vec<Span> = cursors.chain(selections(&mut random, text, 8)).collect();
            for assist in places.into_iter().flat_map(|place| fixture.project().assists(&fixture.path(name), place)) {
                let Ok(change) = assist.change else { continue };
                // What a rewrite or a new variable changes is meant.
                if !["snippet", "include"].iter().any(|subject| assist.title.contains(subject)) {
                    continue;
                }
                let changed = changed_files(&fixture, &files, &change);
                *done.entry(assist.title.split('`').step_by(2).collect()).or_default() += 1;
                if render(&changed) != before {
                    let edits = Vec::from_iter(
                        change.edits.iter().map(|edit| (fixture.name(&edit.place.path), edit.place.span, &edit.text)),
                    );
                    wrong.push(format!(
                        "{} in {name}: {edits:?}\n{files}\n{before:?}\n{:?}\n",
                        assist.title,
                        render(&changed)
                    ));
                }
            }
        }
    }
    wrong.sort_by_key(String::len);
    assert!(wrong.is_empty(), "{} of {done:?}:\n{}", wrong.len(), wrong[..wrong.len().min(5)].join("\n"));
    assert!(done.len() == 11 && done.values().all(|&count| count >= 5), "the samples prove too little: {done:?}");
}
