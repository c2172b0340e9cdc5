//! Cuts the examples off inside a name, as if they were being typed, and looks for that name among the completions.

use std::path::Path;

use neutral_syntax::Span;

use crate::languages::REGISTRY;
use crate::model::answers::{Completion, TokenKind};
use crate::model::cursor::is_name_character;
use crate::project::{Project, Workspace};

/// Each example, with the names in it that nothing can foretell: they stand nowhere else, or only in Python.
const EXAMPLES: [(&str, &[&str]); 7] = [
    ("site", &[]),
    ("unsafe", &["back", "email", "field", "tab", "theme", "user"]),
    ("brindille", &["borrower"]),
    ("broke", &[]),
    ("django", &["crossing", "crossings", "leaves", "seats", "slug"]),
    ("ebi", &["gone"]),
    ("layout", &[]),
];
/// A file that uses a name before the text that gives it, and up to where it does. A cut there keeps the later lines.
const READ_AHEAD: [(&str, &str); 2] = [("ebi/sowing.html", "<page-frame>"), ("brindille/index.html", "?shelf=")];
const CUTS_OF_AN_EXAMPLE: usize = 80;
const SEED: u64 = 22;

/// Hyphens join words, but for that of an arrow.
fn words(text: &str, span: Span, is_path: bool) -> Vec<Span> {
    let is_part = |character: char| is_name_character(character) || character == '-' || (is_path && character == '.');
    let words = text[span].split("->").flat_map(|part| part.split(|character| !is_part(character)));
    words
        .filter(|word| word.starts_with(char::is_alphabetic) || word.starts_with('_'))
        .map(|word| Span::of(word, text))
        .collect()
}

/// Where a finished file uses a name. Nothing can foretell a name that is being defined.
fn names_in(project: &Project, path: &Path, text: &str) -> Vec<Span> {
    let mut names = Vec::new();
    for token in project.tokens(path).into_iter().filter(|token| !token.is_definition) {
        match token.kind {
            TokenKind::Text if text[..token.span.start()].ends_with("{:trans; ") => names.push(token.span),
            TokenKind::Punctuation
            | TokenKind::Modifier
            | TokenKind::Comment
            | TokenKind::Pattern
            | TokenKind::Text => {}
            _ => names.extend(words(text, token.span, false)),
        }
    }
    for (link, _) in project.links(path) {
        names.extend(words(text, link, true));
    }
    let is_part_of_a_computed_name =
        |name: &Span| text[..name.start()].ends_with(":}-") || text[name.end()..].starts_with("{:");
    names.retain(|name| !is_part_of_a_computed_name(name));
    names
}

fn without_indentation(text: &str) -> String {
    text.split('\n').map(str::trim_start).collect::<Vec<_>>().join("\n")
}

fn offers(item: &Completion, name: &str) -> bool {
    item.label.trim_matches(['#', '/']) == name
}

#[test]
fn the_name_that_came_next_is_among_the_completions() {
    let mut random = fastrand::Rng::with_seed(SEED);
    let mut misses = Vec::new();
    for (example, unforeseeable) in EXAMPLES {
        let folder = Path::new(env!("CARGO_MANIFEST_DIR")).with_file_name("examples").join(example);
        let mut workspace = Workspace::new(&REGISTRY, vec![folder.clone()], None);
        workspace.load_folders();
        let project = &workspace.projects()[0];
        let mut names = Vec::new();
        for path in project.templates() {
            let source = project.source(path).unwrap();
            for name in names_in(project, path, &source.text) {
                if !unforeseeable.contains(&&source.text[name]) {
                    names.push((source.clone(), project.language_of(path), name));
                }
            }
        }
        names.sort_by_key(|(source, _, name)| (source.path.clone(), *name));
        assert!(names.len() >= 10, "{example} has {} names", names.len());

        for _ in 0..CUTS_OF_AN_EXAMPLE {
            let (source, language, span) = random.choice(&names).unwrap();
            let (text, name) = (&*source.text, &source.text[*span]);
            // In LayoutProcessor indentation is syntax, and PHP's functions are not offered before a first letter.
            let is_layout = example == "layout";
            let typed =
                name.ceil_char_boundary(random.usize(usize::from(is_layout)..=name.len() - 1 + usize::from(is_layout)));
            let offset = span.start() + typed;
            let reads_ahead =
                READ_AHEAD.iter().any(|(file, end)| source.path.ends_with(file) && text.find(end) > Some(offset));

            // What follows the cursor is gone, up to the end of its line or of the file.
            let mut before = text[..offset].to_owned();
            let mut after = String::new();
            if random.bool() || reads_ahead {
                after += text[offset..].find('\n').map_or("", |end| &text[offset + end..]);
            }
            if random.bool() && !is_layout {
                before = without_indentation(&before);
                after = without_indentation(&after);
            }
            workspace.set_text(&source.path, format!("{before}{after}").into(), *language);
            let items = workspace.project(&source.path).unwrap().complete(&source.path, before.len());
            workspace.set_text(&source.path, source.text.clone(), *language);
            if !items.iter().any(|item| offers(item, name)) {
                let line = before.rsplit('\n').next().unwrap();
                let rest = if after.is_empty() { "file" } else { "line" };
                misses.push(format!("{example}: no `{name}` after `{line}`, with the rest of the {rest} cut off"));
            }
        }
    }
    misses.sort();
    misses.dedup();
    assert!(misses.is_empty(), "{}", misses.join("\n"));
}
