//! Test projects. `//- name` starts a file, `«…»` marks an expected range, and `¦` marks the cursor.

pub(crate) mod cases;
mod config_schema;
mod formatting;
pub(crate) mod graph;
mod layers;
mod properties;
pub(crate) mod reference;
pub(crate) mod tester;

use std::path::{Path, PathBuf};

use neutral_syntax::Span;

use crate::base::rule::example_files;
use crate::base::{Change, Diagnostic, Rule};
use crate::languages::REGISTRY;
use crate::project::{Project, Workspace};

/// These stand for what is too long to print in an example.
const CHAIN: &str = "{:* … and so on, up to s300 *:}";
/// Each comment that stands for a chain of files, with how one of them calls `NEXT`, and their extension.
const CHAINS_OF_FILES: [(&str, &str, &str); 4] = [
    ("{{* … and so on, up to p50.html *}}", "{{:include file=\"NEXT.html\"}}", "html"),
    ("{# … and so on, up to p50.html #}", "{% include \"NEXT.html\" %}", "html"),
    ("<!-- … and so on, up to p50.html -->", "<NEXT />", "html"),
    ("# … and so on, up to p50.layout", "NEXT", "layout"),
];

fn with_chains_of_files(project: &str) -> String {
    let mut project = project.to_owned();
    for (comment, call, extension) in CHAINS_OF_FILES {
        if project.contains(comment) {
            let link = |number| format!("{}\n//- p{number}.{extension}\n", call.replace("NEXT", &format!("p{number}")));
            project = project.replace(comment, &String::from_iter((2..=50).map(link)));
        }
    }
    project
}

fn chain() -> String {
    (2..300).map(|link| format!("{{:snip; s{link} >> {{:snip; s{} :}} :}}", link + 1)).collect::<String>()
        + "{:snip; s300 >> end :}"
}

pub(crate) struct Fixture {
    folder: tempfile::TempDir,
    pub(crate) workspace: Workspace,
    pub(crate) marked: Vec<(String, Span)>,
    pub(crate) cursor: (PathBuf, usize),
}

impl Fixture {
    pub(crate) fn new(project: &str) -> Fixture {
        let folder = tempfile::Builder::new().prefix("project").tempdir().unwrap();
        let (mut marked, mut cursor) = (Vec::new(), Default::default());
        for (name, source) in example_files(&with_chains_of_files(project)) {
            let (path, mut text, mut starts) = (folder.path().join(name), String::new(), Vec::new());
            for character in source.chars() {
                match character {
                    '«' => starts.push(text.len()),
                    '»' => marked.push((name.to_owned(), Span::new(starts.pop().unwrap(), text.len()))),
                    '¦' => cursor = (path.clone(), text.len()),
                    other => text.push(other),
                }
            }
            let bytes = match text.split_once('\n') {
                _ if text == "(a binary file)" => b"\x89PNG\r\n\x1a\n\0\0\0".to_vec(),
                Some(("{:* saved as Windows-1252 *:}", _)) => text.chars().map(|character| character as u8).collect(),
                _ => text.replace(CHAIN, &chain()).into_bytes(),
            };
            std::fs::create_dir_all(path.parent().unwrap()).unwrap();
            std::fs::write(path, bytes).unwrap();
        }
        let mut workspace = Workspace::new(&REGISTRY, vec![folder.path().to_owned()], None);
        workspace.load_folders();
        marked.sort();
        Fixture { folder, workspace, marked, cursor }
    }

    pub(crate) fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    pub(crate) fn name(&self, path: &Path) -> String {
        crate::base::paths::relative(path, self.folder.path())
    }

    pub(crate) fn project(&self) -> &Project {
        &self.workspace.projects()[0]
    }

    pub(crate) fn diagnostics(&mut self) -> Vec<Diagnostic> {
        self.workspace.projects_mut()[0].refresh();
        let project = self.project();
        let mut found = project.problems().to_vec();
        found.extend(project.templates().flat_map(|path| project.diagnostics(path)));
        let in_other_files = project.templates().flat_map(|path| project.diagnostics_caused_by(path, |_| true));
        let mut others: Vec<_> = in_other_files.map(|found| found.place.path).collect();
        others.extend(project.json_checked_with(|_| true));
        others.retain(|path| !project.has_template(path));
        others.sort();
        others.dedup();
        found.extend(others.iter().flat_map(|path| project.diagnostics(path)));
        // As on the command line, a file that cannot be loaded is reported only where it is loaded.
        found.retain(|found| {
            found.rule.name != "invalid-json" || project.has_template(&found.place.path) || found.related.is_empty()
        });
        found.sort_by(|left, right| left.place.cmp(&right.place));
        found
    }

    /// The files that a change edits, afterwards, in the form that [`Fixture::new`] reads. If that is only
    /// `page.*`, it is its text alone.
    pub(crate) fn after(&self, change: &Change) -> String {
        let mut paths: Vec<_> = change.edits.iter().map(|edit| &edit.place.path).chain(&change.created).collect();
        paths.sort();
        paths.dedup();
        let files = paths.into_iter().map(|path| {
            let text = self.project().source(path).map(|source| source.text.to_string()).unwrap_or_default();
            let mut edits: Vec<_> = change.edits.iter().filter(|edit| edit.place.path == *path).cloned().collect();
            edits.sort_by_key(|edit| edit.place.span);
            format!("//- {}\n{}", self.name(path), crate::base::apply_edits(&text, &edits))
        });
        let all = files.collect::<Vec<_>>().join("\n");
        match example_files(&all)[..] {
            [(name, text)] if name.starts_with("page.") => text.to_owned(),
            _ => all,
        }
    }
}

/// The rule reports exactly the marked ranges. Returns what it reported.
#[track_caller]
pub(crate) fn check(rule: &Rule, project: &str) -> Vec<Diagnostic> {
    let mut fixture = Fixture::new(project);
    let found: Vec<_> = fixture.diagnostics().into_iter().filter(|found| found.rule == rule).collect();
    let ranges: Vec<_> = found.iter().map(|found| (fixture.name(&found.place.path), found.place.span)).collect();
    assert_eq!(
        ranges,
        fixture.marked,
        "in {project}\n{:#?}",
        found.iter().map(|found| &found.message).collect::<Vec<_>>()
    );
    found
}

/// The rule reports the one marked range, with a message that holds `expected`.
#[track_caller]
pub(crate) fn check_message(rule: &Rule, project: &str, expected: &str) {
    let message = &check(rule, project)[0].message;
    assert!(message.contains(expected), "{message}");
}

/// No rule reports an error or a warning.
#[track_caller]
pub(crate) fn check_quiet(project: &str) {
    let loud = Fixture::new(project).diagnostics().into_iter().filter(|found| found.severity.fails_the_run());
    assert_eq!(loud.map(|found| found.message).collect::<Vec<_>>(), [""; 0], "in {project}");
}

/// The first fix on offer gives `expected`. Returns whether `--fix` would apply it.
#[track_caller]
pub(crate) fn check_fix(project: &str, expected: &str) -> bool {
    let mut fixture = Fixture::new(project);
    let fix = fixture.diagnostics().into_iter().flat_map(|found| found.fixes).next().expect("a fix");
    assert_eq!(fixture.after(&fix.change), expected);
    fix.is_safe
}

/// A file of the repository has this text. With `UPDATE_DOCS` set, it is given it first.
#[track_caller]
pub(crate) fn check_generated(name: &str, expected: &str) {
    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join("..").join(name);
    if std::env::var_os("UPDATE_DOCS").is_some() {
        std::fs::write(&path, expected).unwrap();
    }
    let page = std::fs::read_to_string(path).unwrap().replace("\r\n", "\n");
    assert!(page == expected, "{name} is out of date; run the tests with UPDATE_DOCS=1");
}
