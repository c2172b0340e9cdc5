//! What a rename changes besides the name itself, and what it leaves to the user.

use super::{BRINDILLE, NEUTRAL};
use crate::model::answers::Rename;
use crate::testing::Fixture;
use crate::testing::tester::Tester;

const CARD: &str =
    "\n//- snippets.ntpl\n{:snip; card >> :}{:snip; box >> {:snip; {:param; body :}{:else; none :} :} :}";

fn plan(tester: &Tester, project: &str, name: &str) -> (Fixture, Rename) {
    let fixture = tester.fixture(project);
    let rename = fixture.project().plan_rename(&fixture.cursor.0, fixture.cursor.1, name);
    (fixture, rename.unwrap_or_else(|reason| panic!("{reason}, in {project}")))
}

/// The marked ranges are the places in doubt. Returns what each would become.
#[track_caller]
fn doubts(tester: &Tester, project: &str, name: &str) -> Vec<Option<String>> {
    let (fixture, rename) = plan(tester, project, name);
    let places: Vec<_> = rename.doubts.iter().map(|it| (fixture.name(&it.place.path), it.place.span)).collect();
    assert_eq!(places, fixture.marked, "{project}: {:?}", rename.doubts);
    rename.doubts.into_iter().map(|doubt| doubt.replacement).collect()
}

fn after(project: &str, name: &str) -> String {
    let (fixture, rename) = plan(&NEUTRAL, project, name);
    assert_eq!(rename.doubts, []);
    fixture.after(&rename.change)
}

#[test]
fn a_name_that_is_passed_as_a_param_is_renamed_too() {
    for page in [
        "{:code; {:param; body >> card :}{:snip; box :} :}",
        "{:code; {:param; first >> card :}{:param; body >> {:param; first :} :}{:snip; box :} :}",
        "{:snip; {:bool; sale >> card :}{:else; box :} :}",
    ] {
        let renamed = after(&format!("{{:snip; c¦ard :}}{page}{CARD}"), "tile");
        assert!(!renamed.contains("card"), "{renamed}");
    }
    let other = "{:code; {:param; body >> card :}{:param; body :} :}";
    assert!(after(&format!("{{:snip; c¦ard :}}{other}{CARD}"), "tile").contains(other));
}

#[test]
fn a_value_that_may_serve_for_more_is_left_to_confirm() {
    let page = "{:snip; c¦ard :}{:code; {:param; body >> «card» :}<p class=\"{:param; body :}\">{:snip; box :} :}";
    assert_eq!(doubts(&NEUTRAL, &format!("{page}{CARD}"), "tile"), [Some("tile".into())]);
    let data = "{:snip; c¦ard :}{:snip; «{:;look:}» :}\n//- s.json\n{\"data\": {\"look\": \"«card»\"}}";
    assert_eq!(doubts(&NEUTRAL, &format!("{data}{CARD}"), "tile"), [None, Some("tile".into())]);
}

#[test]
fn every_computed_name_that_may_mean_it_is_listed() {
    doubts(&NEUTRAL, &format!("{{:snip; c¦ard :}}{{:snip; «c{{:;a:}}» :}}{{:snip; «{{:;b:}}le» :}}{CARD}"), "tile");
    doubts(&NEUTRAL, "{:each; a k v¦ >> {:each; «{:param; p :}» i j >> :} :}", "item");
    let known = "{:snip; c¦ard :}{:code; {:param; end >> oat :}{:snip; c{:param; end :} :} :}";
    doubts(&NEUTRAL, &format!("{known}{CARD}"), "tile");
    let (_, rename) = plan(&BRINDILLE, "{{:assign ¦a=1}}{{:assign var=$b value=2}}{{:assign var=$c value=3}}", "d");
    assert_eq!((rename.change.edits.len(), rename.doubts.len()), (1, 2));
}

#[test]
fn excluded_files_are_renamed_too_and_named() {
    let project =
        format!("{{:snip; c¦ard :}}{CARD}\n//- old/a.ntpl\n{{:snip; card :}}\n//- neutral.toml\nexclude = ['old']");
    let (fixture, rename) = plan(&NEUTRAL, &project, "tile");
    assert!(fixture.after(&rename.change).contains("//- old/a.ntpl\n{:snip; tile :}"));
    assert_eq!(Vec::from_iter(rename.excluded.iter().map(|path| fixture.name(path))), ["old/a.ntpl"]);
}

#[test]
fn a_page_that_does_not_pass_a_variable_is_in_doubt_and_no_refusal() {
    let others = "\n//- _head.html\n{{if !$plain}}a{{/if}}\n//- other.html\n«»{{:include file=\"_head.html\"}}";
    let project = format!("{{{{:include file=\"_head.html\" pla¦in=1}}}}{others}");
    assert_eq!(doubts(&BRINDILLE, &project, "bare"), [None]);
    assert_eq!(plan(&BRINDILLE, &project, "bare").1.change.edits.len(), 2);
}

#[test]
fn a_text_that_becomes_a_reference_keeps_its_words_in_every_language() {
    const ENTRY: &str = r#""ref:hello": "Hello""#;
    let renamed = |loader: &str, files: &str| {
        after(&format!("{{:locale; #/{loader}.json :}}{{:trans; He¦llo :}}{files}"), "ref:hello")
            .replace(ENTRY, "ENTRY")
    };
    let spanish = "\n//- l-es.json\n{\"trans\": {\"es\": {\"Hello\": \"Hola\"}}}";
    for (loader, files, expected) in [
        ("l-es", spanish.to_owned(), r#"{"es": {"ref:hello": "Hola"}, "en": {ENTRY}}"#),
        ("l-{:lang;:}", spanish.to_owned(), "//- l-en.json\n{\n  \"trans\": {\n    \"en\": {\n      ENTRY\n"),
        ("l-{:lang;:}", format!("{spanish}\n//- l-en.json\n{{\"trans\": {{}}}}"), r#"{"trans": {"en": {ENTRY}}}"#),
        (
            "l-{:lang;:}",
            format!("{spanish}\n//- l-fr.json\n{{\"trans\": {{\"fr\": {{\"A\": \"B\"}}}}}}"),
            r#""B", ENTRY"#,
        ),
        ("l-es", format!("{spanish}\n//- neutral.toml\nsource-language = 'de'"), r#""de": {ENTRY}"#),
    ] {
        let renamed = renamed(loader, &files);
        assert!(renamed.contains(expected), "{renamed}");
    }
    assert!(!after(&format!("{{:locale; #/l-es.json :}}{{:trans; He¦llo :}}{spanish}"), "Hi").contains("Hello"));
    doubts(&NEUTRAL, "{:trans; «He¦llo» :}", "ref:hello");
    let like_a_schema = "\n//- l-es.json\n{\"inherit\": {\"locale\": {\"trans\": {\"es\": {\"Hello\": \"Hola\"}}}}}";
    doubts(&NEUTRAL, &format!("{{:locale; #/l-es.json :}}{{:trans; «He¦llo» :}}{like_a_schema}"), "ref:hello");
}
