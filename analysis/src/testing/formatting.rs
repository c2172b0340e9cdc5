//! Checks for a dialect's formatter: its style, that the page stays the same, and that a second run changes nothing.

use neutral_engine::Language;
use serde_json::{Value, json};

use super::cases;
use crate::base::apply_edits;
use crate::testing::Fixture;
use crate::testing::tester::Tester;

/// What may stand for a `·`. The plain ones come more often, so that most samples have no syntax error.
const GAPS: [&str; 16] = ["", "", "", "", "", "", "", " ", " ", " ", " ", "  ", "  ", "\t", " \r\n ", "\u{a0}"];

/// Formats one text after another, and counts those that change.
struct Trial<'a, L> {
    tester: &'a Tester,
    language: &'a L,
    fixture: Fixture,
    changed: usize,
}

impl<'a, L: Language> Trial<'a, L> {
    fn new(tester: &'a Tester, language: &'a L) -> Self {
        Trial { tester, language, fixture: tester.fixture(""), changed: 0 }
    }

    fn format(&mut self, text: &str) -> String {
        let path = self.fixture.path(self.tester.page);
        self.fixture.workspace.set_text(&path, text.into(), None);
        apply_edits(text, &self.fixture.project().format(&path).unwrap_or_default())
    }

    fn render(&self, text: &str, given: &Value) -> (String, usize) {
        cases::render(self.language, self.tester.page, text, given)
    }

    fn check(&mut self, text: &str, given: &Value) {
        let formatted = self.format(text);
        if formatted == text {
            return;
        }
        self.changed += 1;
        assert_eq!(self.format(&formatted), formatted, "from {text:?}");
        assert_eq!(self.render(&formatted, given), self.render(text, given), "{text:?} became {formatted:?}");
    }
}

/// The text with more spaces, inside tags and out, so that there is something to format.
fn loosened(text: &str, random: &mut fastrand::Rng) -> String {
    let mut loose = String::new();
    for (at, character) in text.char_indices() {
        let is_after_opener = text[..at].ends_with("{{") || text[..at].ends_with("{%");
        let is_before_closer = text[at..].starts_with("}}") || text[at..].starts_with("%}");
        if (is_after_opener || is_before_closer || character == ' ') && random.bool() {
            loose.push(' ');
        }
        loose.push(character);
    }
    loose
}

impl Tester {
    fn formatted(&self, project: &str) -> Option<String> {
        let fixture = self.fixture(project);
        let source = fixture.project().source(&fixture.path(self.page)).unwrap();
        Some(apply_edits(&source.text, &fixture.project().format(&source.path)?))
    }

    /// The first text becomes the second, which then stays.
    #[track_caller]
    pub(crate) fn formats(&self, rows: &[(&str, &str)]) {
        for &(before, after) in rows {
            assert_eq!(self.formatted(before).as_deref(), Some(after));
            assert_eq!(self.formatted(after).as_deref(), Some(after));
        }
    }

    #[track_caller]
    pub(crate) fn leaves_as_written(&self, projects: &[&str]) {
        for project in projects {
            assert_eq!(self.formatted(project).as_deref(), project.split("\n//- ").next());
        }
    }

    #[track_caller]
    pub(crate) fn refuses_to_format(&self, pages: &[&str]) {
        for page in pages {
            assert_eq!(self.formatted(page), None, "{page}");
        }
    }

    /// Tries random strings of `pieces`. A `~` separates them, and a `·` in them stands for any whitespace or none.
    pub(crate) fn formats_any_text(&self, language: &impl Language, pieces: &str) {
        let pieces = Vec::from_iter(pieces.split('~'));
        let given = json!({"data": {"a": "<é b>", "n": 3, "l": [1, "b"], "m": {"k": "v"}, "reversed": [[1, 2]]}});
        let rounds = std::env::var("PROPTEST_CASES").map_or(2_000, |count| count.parse().unwrap());
        let mut random = fastrand::Rng::with_seed(1);
        let mut trial = Trial::new(self, language);
        for _ in 0..rounds {
            let mut text = String::new();
            for _ in 0..random.usize(1..=4) {
                for character in pieces[random.usize(..pieces.len())].chars() {
                    match character {
                        '·' => text.push_str(GAPS[random.usize(..GAPS.len())]),
                        other => text.push(other),
                    }
                }
            }
            trial.check(&text, &given);
        }
        assert!(trial.changed > rounds / 10, "the samples prove too little: {} changed", trial.changed);
    }

    /// Tries each recorded case and comparison of the language, as it is and with more spaces.
    pub(crate) fn formats_recorded_cases(&self, language: &impl Language) {
        let mut random = fastrand::Rng::with_seed(1);
        let mut trial = Trial::new(self, language);
        let recorded = cases::recorded(self.language);
        for (text, given) in &recorded {
            trial.check(text, given);
            trial.check(&loosened(text, &mut random), given);
        }
        let count = recorded.len();
        assert!(trial.changed > count / 2, "the cases prove too little: {} of {count} changed", trial.changed);
    }
}
