//! The linter, each editor feature and the formatter answer with places that exist and edits that apply.

use std::cell::RefCell;
use std::collections::HashMap;
use std::path::{Path, PathBuf};

use neutral_analysis::{Change, Place, Project, REGISTRY, Workspace, apply_edits, config, safe_edits};
use neutral_syntax::Span;
use tempfile::TempDir;

use crate::input::{Input, Language};
use crate::rendering;

/// How many cursor positions are tried in the page.
const CURSORS: usize = 3;
const JSON_FILE: &str = "part.json";

/// A project whose files are all open in an editor. It lasts, so each input is also an edit of the one before.
struct Editor {
    folder: TempDir,
    workspace: Workspace,
}

thread_local! {
    static EDITORS: RefCell<HashMap<String, Editor>> = RefCell::default();
}

impl Editor {
    fn with<T>(name: &str, check: impl FnOnce(&mut Editor) -> T) -> T {
        EDITORS.with_borrow_mut(|editors| {
            check(editors.entry(name.to_owned()).or_insert_with(|| {
                let folder = tempfile::Builder::new().prefix("project").tempdir().unwrap();
                Editor { workspace: Workspace::new(&REGISTRY, vec![folder.path().to_owned()], None), folder }
            }))
        })
    }

    /// Returns the project and the paths of its templates.
    fn type_in(&mut self, input: &Input) -> (&Project, [PathBuf; 2]) {
        let language = REGISTRY.named(&input.language.name()).ok();
        let paths = input.language.files().map(|name| self.folder.path().join(name));
        self.workspace.set_text(&self.folder.path().join(JSON_FILE), input.json.into(), None);
        for (path, text) in paths.iter().zip(input.templates) {
            self.workspace.set_text(path, text.into(), language);
        }
        self.workspace.projects_mut()[0].refresh();
        (&self.workspace.projects()[0], paths)
    }
}

fn check_place(project: &Project, place: &Place) {
    let text = project.source(&place.path).map(|source| source.text.clone()).unwrap_or_default();
    assert!(text.get(place.span.range()).is_some(), "{place:?}");
}

fn check_change(project: &Project, change: &Change) {
    let mut places = Vec::from_iter(change.edits.iter().map(|edit| &edit.place));
    places.sort();
    places.iter().for_each(|place| check_place(project, place));
    assert!(places.is_sorted_by(|left, right| left.path != right.path || left.span.end() <= right.span.start()));
}

pub(crate) fn check(input: &Input) {
    Editor::with(&input.language.name(), |editor| {
        let (project, paths) = editor.type_in(input);
        for (path, text) in paths.iter().zip(input.templates) {
            let findings = project.diagnostics(path);
            apply_edits(text, &safe_edits(&findings));
            for found in &findings {
                check_place(project, &found.place);
                found.related.iter().for_each(|step| check_place(project, &step.place));
                found.fixes.iter().for_each(|fix| check_change(project, &fix.change));
            }
            if let Some(change) = findings.last().and_then(|found| project.suppression_for(found)) {
                check_change(project, &change);
            }
        }
        let (path, text) = (&paths[0], input.templates[0]);
        check_whole_file(project, path);
        let seed = text.bytes().fold(0usize, |sum, byte| sum.wrapping_mul(31).wrapping_add(byte.into()));
        for cursor in 0..CURSORS {
            check_cursor(project, path, text, text.floor_char_boundary((seed >> (8 * cursor)) % (text.len() + 1)));
        }
    });
}

fn check_whole_file(project: &Project, path: &Path) {
    let mut spans = Vec::from_iter(project.tokens(path).iter().map(|token| token.span));
    assert!(spans.is_sorted_by(|left, right| left.end() <= right.start()));
    spans.extend(project.folds(path).iter().map(|fold| fold.span));
    spans.extend(project.hints(path).iter().map(|hint| Span::at(hint.offset, 0)));
    spans.extend(project.links(path).iter().map(|(span, _)| *span));
    let mut symbols = project.symbols(path);
    while let Some(symbol) = symbols.pop() {
        assert!(symbol.span.covers(symbol.name_span));
        spans.extend([symbol.span, symbol.name_span]);
        symbols.extend(symbol.children);
    }
    project.samples(path);
    spans.into_iter().for_each(|span| check_place(project, &Place { path: path.into(), span }));
}

fn check_cursor(project: &Project, path: &Path, text: &str, offset: usize) {
    let mut spans = Vec::from_iter(project.complete(path, offset).iter().map(|item| item.span));
    spans.dedup();
    assert!(spans.iter().all(|&span| span.touches(offset) && !text[span].contains('\n')), "at {offset}: {spans:?}");
    spans.extend(project.hover(path, offset).map(|(span, _)| span));
    spans.extend(project.enclosing(path, offset).into_iter().chain(project.constructs_around(path, offset)));
    let places = spans.into_iter().map(|span| Place { path: path.into(), span });
    let references = project.usages(path, offset).places.into_iter().map(|found| found.place);
    places.chain(references).chain(project.definitions(path, offset)).for_each(|place| check_place(project, &place));
    if let Some(signature) = project.signature(path, offset) {
        assert!(signature.active.is_none_or(|index| index < signature.parameters.len()));
    }
    let assists = project.assists(path, Span::new(offset, text.floor_char_boundary(offset + 12)));
    for change in
        assists.into_iter().filter_map(|assist| assist.change.ok()).chain(project.rename(path, offset, "new").ok())
    {
        check_change(project, &change);
    }
}

/// Formatting twice is formatting once, and the page stays the same.
pub(crate) fn check_formatter(input: &Input) {
    let format = |input: &Input| -> [String; 2] {
        Editor::with(&input.language.name(), |editor| {
            let (project, paths) = editor.type_in(input);
            [0, 1].map(|file| apply_edits(input.templates[file], &project.format(&paths[file]).unwrap_or_default()))
        })
    };
    let texts = format(input);
    let formatted = Input { templates: [&texts[0], &texts[1]], ..*input };
    if formatted.templates != input.templates {
        assert_eq!(format(&formatted), texts);
        // By their share of a file, NULs can make it binary or UTF-16, and then the two read different texts.
        if input.templates.iter().any(|text| text.contains('\0')) {
            return;
        }
        // The fuzzer's host gives a template under any name, so the formatter cannot know which one is read as text.
        if input.language == Language::Brindille && input.templates.iter().any(|text| text.contains(":read")) {
            return;
        }
        let page =
            |input| rendering::render(&rendering::engine(input), input).map(|page| (page.output, page.status_code));
        assert_eq!(page(&formatted), page(input), "{texts:?}");
    }
}

pub(crate) fn check_configuration(text: &str) {
    Editor::with("settings", |editor| {
        let path = editor.folder.path().join(config::FILE_NAME);
        // With no separators, it names no file outside the folder.
        editor.workspace.set_text(&path, text.replace(['/', '\\'], "_").into(), None);
        let project = &editor.workspace.projects()[0];
        project.problems().iter().for_each(|problem| check_place(project, &problem.place));
    });
}
