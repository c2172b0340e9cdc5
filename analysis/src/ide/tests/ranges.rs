//! An answer for a part of a file is that part of the answer for the whole.

use std::path::Path;

use neutral_syntax::Span;

use crate::testing::Fixture;

/// Asks about parts first, since a tree that has been built whole is kept.
fn compare_parts(fixture: &Fixture, path: &Path, text: &str, random: &mut fastrand::Rng) -> usize {
    let project = fixture.project();
    let mut answers = Vec::new();
    for _ in 0..12 {
        let start = text.floor_char_boundary(random.usize(..text.len()));
        let part = Span::new(start, text.floor_char_boundary(start + random.usize(..80)));
        answers.push((part, project.tokens_within(path, part), project.hints_within(path, part)));
    }
    let mut compared = 0;
    for (part, tokens, hints) in answers {
        let mut all_tokens = project.tokens(path);
        all_tokens.retain(|token| token.span.meets(part));
        let mut all_hints = project.hints(path);
        all_hints.retain(|hint| part.touches(hint.offset));
        assert_eq!(format!("{tokens:?}"), format!("{all_tokens:?}"), "{part:?} of {text}");
        assert_eq!(format!("{hints:?}"), format!("{all_hints:?}"), "{part:?} of {text}");
        compared += tokens.len().min(1) + hints.len();
    }
    compared
}

#[test]
fn tokens_and_hints_of_a_range_are_those_of_the_whole_file() {
    let examples = Path::new(env!("CARGO_MANIFEST_DIR")).join("../examples");
    let mut random = fastrand::Rng::with_seed(1);
    for (language, example) in [
        ("neutral", "site/index.ntpl"),
        ("brindille", "brindille/index.html"),
        ("broke", "broke/templates/timetable.html"),
        ("ebi", "ebi/care.html"),
        ("layout", "layout/bakery.layout"),
    ] {
        // Blank lines make the ends of its blocks distant.
        let whole = std::fs::read_to_string(examples.join(example)).unwrap().replace('\n', "\n\n\n");
        let mut fixture =
            Fixture::new(&format!("//- neutral.toml\n[languages]\n'*.page' = '{language}'\n//- a.page\n"));
        let path = fixture.path("a.page");
        let mut compared = 0;
        for round in 0..30 {
            let mut text = whole.clone();
            if round % 2 == 1 {
                let cut = text.floor_char_boundary(random.usize(..text.len()));
                text.replace_range(cut..text.floor_char_boundary(cut + 6), "");
            }
            fixture.workspace.set_text(&path, text.as_str().into(), None);
            compared += compare_parts(&fixture, &path, &text, &mut random);
        }
        assert!(compared > 100, "{language}: {compared}");
    }
}
