//! Whatever changes the JSON for the user leaves the rendered pages as they are.

use std::collections::BTreeMap;

use neutral_engine::{Brindille, Broke, Ebi, LayoutProcessor};
use neutral_syntax::Span;
use serde_json::{Value, json};

use super::{BRINDILLE, BROKE, EBI, LAYOUT, NEUTRAL};
use crate::base::{Change, Edit, apply_edits, json, words};
use crate::testing::tester::Tester;
use crate::testing::{Fixture, cases};

type Files = BTreeMap<String, String>;
type Render = fn(&str, &Files) -> (String, usize);

const SCHEMA: &str = "s.json";

fn rounds(usual: usize) -> usize {
    std::env::var("PROPTEST_CASES").map_or(usual, |count| count.parse().unwrap())
}

fn changed(fixture: &Fixture, files: &Files, change: &Change) -> Files {
    let mut files = files.clone();
    files.extend(change.created.iter().map(|path| (fixture.name(path), String::new())));
    for (name, text) in &mut files {
        let mut edits: Vec<Edit> =
            change.edits.iter().filter(|edit| *edit.place.path == fixture.path(name)).cloned().collect();
        edits.sort_by_key(|edit| edit.place.span);
        *text = apply_edits(text, &edits);
    }
    files
}

/// Makes the project have these files in place of the old ones.
fn open(fixture: &mut Fixture, old: &Files, files: &Files) {
    for name in old.keys().filter(|name| !files.contains_key(*name)) {
        fixture.workspace.close(&fixture.path(name));
    }
    for (name, text) in files {
        fixture.workspace.set_text(&fixture.path(name), text.as_str().into(), None);
    }
}

fn configured(tester: &Tester) -> Fixture {
    tester.fixture(&format!("\n//- neutral.toml\nschemas = ['{SCHEMA}']\n//- {SCHEMA}\n{{}}"))
}

fn schema_of(files: &Files) -> Value {
    serde_json::from_str(&files[SCHEMA]).unwrap()
}

fn render_dialect(language: &impl neutral_engine::Language, page: &str, files: &Files) -> (String, usize) {
    cases::render(language, page, &files[page], &json!({"files": files, "data": schema_of(files)["data"]}))
}

fn render_neutral(page: &str, files: &Files) -> (String, usize) {
    cases::render_with_schema(page, json!(files), schema_of(files))
}

/// On recorded cases, chosen by a seed: each key that the page writes is renamed, and each variable that it lacks is
/// created. A rename with a doubt about the templates promises nothing.
fn check_variables(tester: &Tester, render: Render) {
    let mut random = fastrand::Rng::with_seed(1);
    let mut all = cases::recorded(tester.language);
    random.shuffle(&mut all);
    let mut fixture = configured(tester);
    let (mut renames, mut creations, mut wrong) = (0, 0, Vec::new());
    let mut old = Files::new();
    for (text, given) in all.into_iter().take(rounds(200)) {
        let mut files: Files = serde_json::from_value(given["files"].clone()).unwrap_or_default();
        let mut schema = given.get("schema").cloned().unwrap_or(json!({"data": given["data"]}));
        if let Some(data) = schema["data"].as_object_mut() {
            data.retain(|_, _| random.usize(..5) > 0);
        }
        files.extend([(tester.page.to_owned(), text.clone()), (SCHEMA.to_owned(), schema.to_string())]);
        let before = render(tester.page, &files);
        // An error's message may quote the name.
        if before.1 > 0 || !schema["data"].is_object() {
            continue;
        }
        open(&mut fixture, &old, &files);
        let project = fixture.project();
        let mut check = |change: &Change| {
            let after = changed(&fixture, &files, change);
            if render(tester.page, &after) != before {
                wrong.push(format!("{text:?} after {:?}", Vec::from_iter(change.edits.iter().map(|edit| &edit.text))));
            }
        };

        let mut keys = json::entries(&files[SCHEMA], 0);
        keys.retain(|entry| {
            !entry.is_item() && entry.path.len() > 1 && entry.path[0] == "data" && words::count(&text, entry.name()) > 0
        });
        random.shuffle(&mut keys);
        for entry in keys.iter().take(3) {
            let Ok(rename) = project.plan_rename(&fixture.path(SCHEMA), entry.key.start(), "fresh") else { continue };
            if rename.doubts.iter().all(|doubt| doubt.place.path.ends_with(SCHEMA)) {
                renames += usize::from(rename.change.edits.iter().any(|edit| edit.place.path.ends_with(tester.page)));
                check(&rename.change);
            }
        }
        for word in words::runs(&text, b"").take(40) {
            for assist in project.assists(&fixture.path(tester.page), Span::at(word.end(), 0)) {
                if let Some(change) = assist.change.ok().filter(|_| assist.title.starts_with("Add `")) {
                    creations += 1;
                    check(&change);
                }
            }
        }
        old = files;
    }
    wrong.dedup();
    assert!(wrong.is_empty(), "{} of {renames} and {creations}:\n{}", wrong.len(), wrong.join("\n"));
    assert!(renames > 15 && creations > 2, "the cases prove too little: {renames} renames, {creations} creations");
}

#[test]
fn neutral() {
    check_variables(&NEUTRAL, render_neutral);
}

#[test]
fn brindille() {
    check_variables(&BRINDILLE, |page, files| render_dialect(&Brindille::new(), page, files));
}

#[test]
fn broke() {
    check_variables(&BROKE, |page, files| render_dialect(&Broke::new().with_folder(""), page, files));
}

#[test]
fn ebi() {
    check_variables(&EBI, |page, files| render_dialect(&Ebi::new().with_folder(""), page, files));
}

#[test]
fn layout() {
    check_variables(&LAYOUT, |page, files| render_dialect(&LayoutProcessor::new().with_folder(""), page, files));
}

const LANGUAGES: [&str; 3] = ["en", "es", "de"];
const KEYS: [&str; 5] = ["Hi", "Say \"é\"", "ref:a", "menu->home", "Cart"];

fn any_tables(random: &mut fastrand::Rng, languages: &[&str], mark: &str) -> Value {
    let mut tables = json!({});
    for language in languages {
        tables[language] = json!({});
        for key in KEYS.iter().filter(|key| random.usize(..3) == 0 && (*language != "en" || key.contains(':'))) {
            *key.split("->").fold(&mut tables[language], |table, key| &mut table[key]) =
                format!("{language}{mark}").into();
        }
    }
    tables
}

/// Two pages and a part, which load some of the locales in any order.
fn any_translated_site(random: &mut fastrand::Rng) -> Files {
    const PIECES: [&str; 6] = [
        "{:locale; #/l-{:lang;:}.json :}",
        "{:locale; #/l-{:lang;:}.json :}{:else; {:locale; #/all.json :} :}",
        "{:locale; #/all.json :}",
        "{:locale; #/more.json :}",
        "{:code; {:locale; #/more.json :}{:trans; Hi :} :}",
        "{:!trans; Cart :}",
    ];
    let mut files = Files::new();
    for name in ["page.ntpl", "other.ntpl", "part.ntpl"] {
        let mut text = String::new();
        for _ in 0..random.usize(2..7) {
            text += &match random.usize(..5) {
                0 | 1 => PIECES[random.usize(..PIECES.len())].to_owned(),
                2 if name != "part.ntpl" => "{:include; #/part.ntpl :}".to_owned(),
                _ => format!("[{{:trans; {} :}}]", KEYS[random.usize(..KEYS.len())]),
            };
        }
        files.insert(name.to_owned(), text);
    }
    for (name, languages) in [("l-es.json", &["es"][..]), ("all.json", &LANGUAGES), ("more.json", &["de"])] {
        let locale = json!({"trans": any_tables(random, languages, name)});
        files.insert(name.to_owned(), if random.bool() { format!("{locale:#}") } else { locale.to_string() });
    }
    let given = any_tables(random, &LANGUAGES[..2], SCHEMA);
    files.insert(SCHEMA.to_owned(), json!({"inherit": {"locale": {"current": "en", "trans": given}}}).to_string());
    files
}

fn in_all_languages(files: &Files) -> Vec<(String, usize)> {
    let mut pages = Vec::new();
    for language in LANGUAGES {
        let mut schema = schema_of(files);
        schema["inherit"]["locale"]["current"] = language.into();
        pages.extend(
            ["page.ntpl", "other.ntpl"].map(|page| cases::render_with_schema(page, json!(files), schema.clone())),
        );
    }
    pages
}

#[test]
fn texts_that_await_translation() {
    let mut random = fastrand::Rng::with_seed(1);
    let mut fixture = configured(&NEUTRAL);
    let mut additions = 0;
    for _ in 0..rounds(40) {
        let files = any_translated_site(&mut random);
        open(&mut fixture, &files, &files);
        let before = in_all_languages(&files);
        for (name, text) in &files {
            let places = text.match_indices("trans").map(|(at, _)| Span::at(at + 1, 0));
            let assists = places.flat_map(|place| fixture.project().assists(&fixture.path(name), place));
            for change in
                assists.filter(|assist| assist.title.starts_with("Add ")).filter_map(|assist| assist.change.ok())
            {
                let after = changed(&fixture, &files, &change);
                assert_eq!(in_all_languages(&after), before, "{files:#?}\n{change:#?}");
                additions += 1;
            }
        }
    }
    assert!(additions > 100, "the sites prove too little: {additions}");
}
