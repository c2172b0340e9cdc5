//! Tests with a language that panics.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use serde_json::Value;

use crate::base::context::{Context, Settings};
use crate::base::{Diagnostic, Source};
use crate::ide::Features;
use crate::ide::json::JsonSupport;
use crate::languages::{Language, REGISTRY};
use crate::model::Moves;
use crate::model::Update;
use crate::model::answers::{Comment, Gallery, Moved};
use crate::model::data_reads::{DataRead, Query};
use crate::model::json_files::ProjectJson;
use crate::model::samples::Samples;
use crate::testing::Fixture;

/// Neutral, but for the files that say where it should panic.
struct Faulty(Box<dyn Language>);

macro_rules! pass_on {
    ($($name:ident($($argument:ident: $kind:ty),*) -> $result:ty;)*) => {
        $(fn $name(&self, $($argument: $kind),*) -> $result { self.0.$name($($argument),*) })*
    };
}

impl JsonSupport for Faulty {
    pass_on! {
        has_templates() -> bool;
        recognise(cx: &Context, path: &Path) -> Option<ProjectJson>;
        data_reads(cx: &Context, query: Query) -> Vec<DataRead>;
        check_key(cx: &Context, places: &[crate::base::Place], new: &str, is_first: bool) -> Result<(), String>;
        blank_value() -> &'static str;
    }
}

impl Language for Faulty {
    fn tag_partners(&self, _: &Context, _: &Path, _: usize) -> Vec<neutral_syntax::Span> {
        Vec::new()
    }

    fn update(&mut self, settings: &Settings, files: Vec<(Arc<Path>, Option<Arc<Source>>)>) -> Update {
        assert!(files.iter().flat_map(|(_, source)| source).all(|source| !source.text.contains("fail to parse")));
        self.0.update(settings, files)
    }

    fn check(&self, cx: &Context, path: &Path) -> Vec<Diagnostic> {
        assert!(cx.read(path).is_none_or(|source| !source.text.contains("fail to check")));
        self.0.check(cx, path)
    }

    fn features<'a>(&'a self, cx: &'a Context<'a>, path: &Path) -> Option<Box<dyn Features + 'a>> {
        self.0.features(cx, path)
    }

    pass_on! {
        includers(cx: &Context, path: &Path) -> Vec<Arc<Path>>;
        covers(cx: &Context, path: &Path, rule: &crate::base::Rule) -> bool;
        comments(path: &Path) -> Vec<Comment>;
        comment(text: &str) -> String;
        follow_moves(cx: &Context, moves: Moves, result: &mut Moved) -> ();
        syntax_errors(cx: &Context, path: &Path) -> Vec<Diagnostic>;
        samples(cx: &Context, path: &Path) -> Samples;
        starter_data(cx: &Context) -> Value;
        gallery(cx: &Context, path: &Path) -> Gallery;
        bodies(path: &Path) -> neutral_syntax::bodies::Bodies;
        is_page(cx: &Context, path: &Path) -> bool;
    }
}

/// `a.ntpl` and `b.ntpl` are loaded in one batch.
fn faulty_project(text: &str, survives_panics: bool) -> (Fixture, PathBuf) {
    let mut fixture = Fixture::new(&format!("//- a.ntpl\n{text}\n//- b.ntpl\n{{:nope;:}}"));
    let paths = ["a.ntpl", "b.ntpl"].map(|name| fixture.path(name));
    let project = &mut fixture.workspace.projects_mut()[0];
    project.options.survives_panics = survives_panics;
    project.languages[0] = Box::new(Faulty((REGISTRY.fallback().start)()));
    let batch = paths.iter().map(|path| (Arc::from(&**path), REGISTRY.fallback())).collect();
    project.load_templates(batch, super::Origin::Found, Vec::new());
    let [faulty, _] = paths;
    (fixture, faulty)
}

fn rules(fixture: &mut Fixture) -> Vec<&'static str> {
    fixture.diagnostics().iter().map(|found| found.rule.name).collect()
}

#[test]
fn a_panic_costs_one_file_until_it_is_edited() {
    for text in ["fail to parse", "fail to check"] {
        let (mut fixture, faulty) = faulty_project(text, true);
        assert_eq!(rules(&mut fixture), ["unreadable-file", "unknown-bif"]);
        fixture.workspace.set_text(&faulty, "{:!code;:}".into(), None);
        assert_eq!(rules(&mut fixture), ["invalid-modifier", "unknown-bif"]);
        fixture.workspace.set_text(&faulty, text.into(), None);
        assert_eq!(rules(&mut fixture), ["unreadable-file", "unknown-bif"]);
        assert!(!fixture.workspace.projects_mut()[0].refresh_some(0, None), "the file would be checked for ever");
    }
}

#[test]
#[should_panic(expected = "fail to check")]
fn tests_and_fuzzers_still_see_a_panic() {
    faulty_project("fail to check", false).0.diagnostics();
}
