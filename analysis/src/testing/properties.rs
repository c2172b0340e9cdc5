//! Properties that hold for random projects.

use std::io;
use std::path::Path;
use std::sync::{Arc, Mutex};
use std::time::SystemTime;

use neutral_engine::{Engine, FileStamp, Host, Rendered, Schema};
use neutral_syntax::Span;
use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::strategy::ValueTree;
use proptest::test_runner::{RngSeed, TestRunner};
use serde_json::json;

use crate::base::{Diagnostic, apply_edits, safe_edits};
use crate::testing::Fixture;

const FILES: [&str; 3] = ["main-snippets.ntpl", "lib-snippets.ntpl", "part.ntpl"];
/// The dots make the default deny list refuse it, as it would a real attack.
const MARKER: &str = "..MARKER";

/// In these shapes, each `%` is filled with more template.
const LEAVES: &[&str] = &[
    "a",
    "b ",
    "",
    "{:;CONTEXT->GET->p:}",
    "{:&;CONTEXT/GET/p:}",
    "{:;city:}",
    "{:;v:}",
    "{:;k:}",
    "{:;v->p:}",
    "{:;__eval__:}",
    "{:param; p :}",
    "{:param; q :}",
    "{:param; p :}",
    "{:snip; s1 :}",
    "{:snip; s2 :}",
    "{:snip; s{:;one:} :}",
    "{:join; |CONTEXT->GET|,|1| :}",
    "{:include; #/lib-snippets.ntpl :}",
    "{:!include; #/lib-snippets.ntpl :}",
    "{:include; #/part.ntpl :}",
    "{:;:}",
    "{:* é *:}",
    "\n  ",
];
const SHAPES: &[&str] = &[
    "% %",
    "%%",
    "{:code; {:param; p >> % :} % :}",
    "{:+code;{:param;q>>%:}:}%",
    "{:snip; s1 >> % :}%",
    "{:snip; s2 >>\n%\n  :}%",
    "{:snip; {:flg; static :} s1 >> % :}%",
    "{:bool; yes >> % :}",
    "{:+bool;  yes  >>%:}",
    "{:+bool; no >> % :}{:+else;\r\n% :}",
    "%{:else; % :}",
    "%{:!else; % :}",
    "{:coalesce; % % :}",
    "{:eval; % >> % :}",
    "{:+eval; % >> % :}",
    "{:!eval; % >> % :}",
    "{:each; CONTEXT->GET k v >> % :}",
    "{:+each;  CONTEXT  k\tv >> % :}",
    "{:each; rows k v >> % :}",
    "{:+for; v 1..2 >> % :}",
    "{:replace; |a|%| >> % :}",
    "{:same; |%|a| >> % :}",
    "{:allow; pages >> % :}",
    "{:!allow; traversal >> % :}",
    "{:allow; any >> % :}",
    "{:allow; {:flg; replace :} pages >> % :}",
    "{:hash; x% :}",
    "{:trans;%:}",
    "{:!trans; % :}",
    "{:code; {:flg; encode_tags_after :} >> % :}",
    "{:code;{:flg;noparse:}>>%:}",
    "{:^code;\n\n% :}",
    "{:code; {:flg; encode_tags :} >> % :}",
    "{:moveto; <p >> % :}<p>",
    "{:!cache; % :}",
    "{:neutral;  % :}",
    "{:join; |rows|%| :}",
];
const SINKS: &[&str] = &["{:include; files/% :}", "{:data; files/% :}", "{:;vault->%:}", "{:;vault->%:}"];

fn template(shapes: Vec<&'static str>) -> impl Strategy<Value = String> + Clone {
    select(LEAVES).prop_map(str::to_owned).prop_recursive(4, 14, 2, move |inner| {
        (select(shapes.clone()), inner.clone(), inner)
            .prop_map(|(shape, first, second)| shape.replacen('%', "\0", 1).replace('%', &second).replace('\0', &first))
    })
}

fn project() -> impl Strategy<Value = [String; 3]> {
    let part = template([SHAPES, SINKS, SINKS].concat());
    std::array::from_fn::<_, 3, _>(|_| prop::collection::vec(part.clone(), 1..4).prop_map(|parts| parts.concat()))
}

/// A project with some characters of each file cut out or added, as while typing.
fn broken_project() -> impl Strategy<Value = [String; 3]> {
    let slip =
        (any::<Index>(), 0..3usize, select(&["", "", ":", ";", "{:", ":}", "{:*", "l", "+", "\n", "😀", ">>"][..]));
    (project(), prop::collection::vec(slip, 1..6)).prop_map(|(mut texts, slips)| {
        for (file, (at, cut, added)) in slips.into_iter().enumerate() {
            let text = &mut texts[file % 3];
            let start = text.floor_char_boundary(at.index(text.len() + 1));
            text.replace_range(start..text.floor_char_boundary(start + cut), added);
        }
        texts
    })
}

fn samples<S: Strategy>(strategy: S, count: usize) -> impl Iterator<Item = S::Value> {
    let mut runner = TestRunner::new(ProptestConfig { rng_seed: RngSeed::Fixed(1), ..ProptestConfig::default() });
    let count = std::env::var("PROPTEST_CASES").map_or(count, |count| count.parse().unwrap());
    (0..count).map(move |_| strategy.new_tree(&mut runner).unwrap().current())
}

fn fixture(texts: &[String; 3]) -> Fixture {
    let files = FILES.iter().zip(texts).map(|(name, text)| format!("//- {name}\n{text}\n"));
    Fixture::new(&(files.collect::<String>() + "//- lists-snippets.ntpl\n{:declare; pages >> a b :}"))
}

fn set_texts(fixture: &mut Fixture, texts: &[String; 3]) {
    for (name, text) in FILES.iter().zip(texts) {
        fixture.workspace.set_text(&fixture.path(name), text.as_str().into(), None);
    }
}

/// Serves a project from memory, and notes every path that is asked for.
struct Spy([String; 3], Arc<Mutex<Vec<String>>>);

impl Host for Spy {
    fn read(&self, path: &Path) -> io::Result<Vec<u8>> {
        self.1.lock().unwrap().push(path.display().to_string());
        let file = FILES.iter().position(|name| path.file_name() == Some(name.as_ref()));
        Ok(self.0[file.ok_or(io::ErrorKind::NotFound)?].clone().into_bytes())
    }

    fn stamp(&self, _: &Path) -> io::Result<FileStamp> {
        Ok(FileStamp::new(SystemTime::UNIX_EPOCH, 0))
    }
}

fn render(texts: [String; 3]) -> (Rendered, Vec<String>) {
    let data = json!({"city": "Oslo", "yes": true, "one": 1, "rows": ["a", "b"], "CONTEXT": {"GET": {"p": MARKER, MARKER: "x"}}});
    let schema =
        json!({"data": data, "inherit": {"declare": {"pages": "a b"}}, "config": {"infinite_loop_max_bifs": 2000}});
    let asked = Arc::default();
    let page =
        Engine::with_host(Spy(texts, Arc::clone(&asked))).render_file(FILES[0], &Schema::from_value(schema).unwrap());
    (page.unwrap(), asked.lock().unwrap().clone())
}

#[test]
fn with_no_security_finding_the_request_reaches_no_name() {
    let (mut quiet, mut leaks) = (0, 0);
    let mut fixture = fixture(&Default::default());
    for texts in samples(project(), 2500) {
        set_texts(&mut fixture, &texts);
        let rules: Vec<&str> = fixture.diagnostics().iter().map(|found| found.rule.name).collect();
        // The engine tells its host of file names only, so each variable name is rendered as one too.
        let (page, asked) = render(texts.clone().map(|text| text.replace("{:;vault->", "{:locale; vault/")));
        let does_leak = asked.iter().any(|path| path.contains(MARKER));
        let is_quiet = !rules.iter().any(|rule| rule.starts_with("insecure-") || *rule == "weak-allow");
        // A definition that the engine drops leaves an older one in force, and is an error of its own.
        let is_dropped = page.errors.iter().any(|error| error.message().contains("can only be set"));
        assert!(!(is_quiet && does_leak) || is_dropped, "{texts:#?} asked for {asked:?}");
        quiet +=
            usize::from(is_quiet && asked.iter().any(|path| path.starts_with("files/") || path.starts_with("vault/")));
        leaks += usize::from(does_leak);
    }
    assert!(quiet > 200 && leaks > 50, "the samples prove too little: {quiet} quiet with a name, {leaks} leaks");
}

#[test]
fn findings_after_edits_equal_those_of_a_fresh_start() {
    let brief = |fixture: &mut Fixture| {
        let found = fixture.diagnostics().into_iter();
        found.map(|found| (fixture.name(&found.place.path), found.place.span, found.rule.name)).collect::<Vec<_>>()
    };
    let mut texts: [String; 3] = Default::default();
    let mut edited = fixture(&texts);
    for (round, next) in samples(prop_oneof![project(), broken_project()], 400).enumerate() {
        texts[round % 3].clone_from(&next[round % 3]);
        edited.workspace.set_text(&edited.path(FILES[round % 3]), texts[round % 3].as_str().into(), None);
        assert_eq!(brief(&mut edited), brief(&mut fixture(&texts)), "{texts:#?}");
    }
}

#[test]
fn safe_fixes_come_to_an_end_and_leave_working_pages_alone() {
    let (mut fixture, mut fixed) = (fixture(&Default::default()), 0);
    for original in samples(broken_project(), 800) {
        let mut texts = original.clone();
        for round in 0.. {
            set_texts(&mut fixture, &texts);
            let found = fixture.diagnostics();
            let own = |name| {
                found.iter().filter(|found| found.place.path.ends_with(name)).cloned().collect::<Vec<Diagnostic>>()
            };
            let next: [String; 3] =
                std::array::from_fn(|file| apply_edits(&texts[file], &safe_edits(&own(FILES[file]))));
            if next == texts {
                break;
            }
            assert!(round < 8, "{original:#?}");
            assert!(
                found
                    .iter()
                    .filter(|found| found.fixes.iter().any(|fix| fix.is_safe))
                    .all(|found| found.severity.fails_the_run())
            );
            (texts, fixed) = (next, fixed + 1);
        }
    }
    assert!(fixed > 40, "{fixed}");
    for texts in samples(project(), 300) {
        set_texts(&mut fixture, &texts);
        // Nesting one shape in another can cut it at a delimiter, which is a real mistake.
        let found: Vec<_> =
            fixture.diagnostics().into_iter().filter(|found| found.rule.name != "ambiguous-delimiter").collect();
        assert_eq!(safe_edits(&found), [], "{texts:#?}");
    }
}

#[test]
fn formatting_never_changes_the_page_and_is_idempotent() {
    let (mut fixture, mut changed) = (fixture(&Default::default()), 0);
    let mut format = |texts: &[String; 3]| -> [String; 3] {
        set_texts(&mut fixture, texts);
        std::array::from_fn(|file| {
            apply_edits(&texts[file], &fixture.project().format(&fixture.path(FILES[file])).unwrap_or_default())
        })
    };
    for texts in samples(prop_oneof![3 => project(), 1 => broken_project()], 2000) {
        let formatted = format(&texts);
        assert_eq!(format(&formatted), formatted, "{texts:#?}");
        let outcome =
            |(page, asked): (Rendered, Vec<String>)| (page.output, page.status_code, page.errors.len(), asked);
        assert_eq!(
            outcome(render(formatted.clone())),
            outcome(render(texts.clone())),
            "{texts:#?} became {formatted:#?}"
        );
        changed += usize::from(formatted != texts);
    }
    assert!(changed > 1000, "{changed}");
}

#[test]
fn every_feature_answers_anywhere_in_half_typed_text() {
    let mut fixture = fixture(&Default::default());
    let path = fixture.path(FILES[0]);
    for texts in samples(broken_project(), 60) {
        set_texts(&mut fixture, &texts);
        let (project, text) = (fixture.project(), texts[0].as_str());
        let mut spans: Vec<Span> = project.tokens(&path).iter().map(|token| token.span).collect();
        assert!(spans.windows(2).all(|pair| pair[0].end() <= pair[1].start()), "{text}");
        spans.extend(project.folds(&path).iter().map(|fold| fold.span));
        spans.extend(project.symbols(&path).iter().map(|symbol| symbol.span));
        spans.extend(project.hints(&path).iter().map(|hint| Span::at(hint.offset, 0)));
        spans.extend(project.links(&path).iter().map(|(span, _)| *span));
        for (offset, _) in text.char_indices().chain([(text.len(), ' ')]) {
            let completions = project.complete(&path, offset);
            assert!(
                completions.iter().all(|item| item.span.touches(offset) && !text[item.span].contains('\n')),
                "{text} at {offset}"
            );
            let renamed = project.rename(&path, offset, "new").ok();
            let assists = project.assists(&path, Span::new(offset, text.floor_char_boundary(offset + 9)));
            for change in assists.into_iter().filter_map(|assist| assist.change.ok()).chain(renamed) {
                fixture.after(&change);
            }
            let places = project
                .definitions(&path, offset)
                .into_iter()
                .chain(project.usages(&path, offset).places.into_iter().map(|found| found.place));
            spans.extend(places.filter(|place| *place.path == path).map(|place| place.span));
            spans.extend(project.hover(&path, offset).map(|(span, _)| span));
            spans.extend(project.enclosing(&path, offset));
            assert!(project.signature(&path, offset).is_none_or(|signature| !signature.label.is_empty()));
        }
        assert!(spans.iter().all(|span| text.get(span.range()).is_some()), "{text}");
    }
}
