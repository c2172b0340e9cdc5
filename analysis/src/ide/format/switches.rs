//! Comments that turn the formatter off and on: `neutral-fmt: off` and `neutral-fmt: on`.

use neutral_syntax::Span;

pub(crate) const PREFIX: &str = "neutral-fmt:";

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Switch {
    Off,
    On,
    Malformed,
}

/// `None` for a comment that is not meant for the formatter. Text after `--` is the user's.
pub(crate) fn read(words: &str) -> Option<Switch> {
    let directive = words.trim_start().strip_prefix(PREFIX)?;
    Some(match directive.split("--").next().unwrap_or_default().trim() {
        "off" => Switch::Off,
        "on" => Switch::On,
        _ => Switch::Malformed,
    })
}

/// What lies between each `off` and the next `on`, or the end of the file.
pub(crate) struct SwitchedOff(Vec<Span>);

impl SwitchedOff {
    /// `comments` are in order, each with the span of its words.
    pub(crate) fn new(text: &str, comments: &[(Span, Span)]) -> SwitchedOff {
        let mut stretches = Vec::new();
        let mut off_since = None;
        for &(comment, words) in comments {
            match (read(&text[words]), off_since) {
                (Some(Switch::Off), None) => off_since = Some(comment.end()),
                (Some(Switch::On), Some(start)) => {
                    stretches.push(Span::new(start, comment.start()));
                    off_since = None;
                }
                _ => {}
            }
        }
        stretches.extend(off_since.map(|start| Span::new(start, text.len())));
        SwitchedOff(stretches)
    }

    pub(crate) fn touches(&self, gap: Span) -> bool {
        let next = self.0.partition_point(|stretch| stretch.end() < gap.start());
        self.0.get(next).is_some_and(|stretch| stretch.start() <= gap.end())
    }
}

#[cfg(test)]
mod tests {
    use crate::base::apply_edits;
    use crate::lints::suppression::UNUSED_SUPPRESSION;
    use crate::testing::tester::Tester;

    /// Each language, with the ends of its comments, a tag to format, and the result.
    const LANGUAGES: [(&str, [&str; 2], &str, &str); 3] = [
        ("neutral", ["{:*", "*:}"], "{:; a :}", "{:;a:}"),
        ("brindille", ["{{*", "*}}"], "{{ $a }}", "{{$a}}"),
        ("broke", ["{#", "#}"], "{{a}}", "{{ a }}"),
    ];

    fn formatted(language: &'static str, page: &str) -> String {
        let fixture = Tester { language, page: "page.html" }.fixture(page);
        let source = fixture.project().source(&fixture.path("page.html")).unwrap();
        apply_edits(&source.text, &fixture.project().format(&source.path).unwrap())
    }

    #[test]
    fn just_what_lies_between_off_and_on_stays_as_written() {
        let mut random = fastrand::Rng::with_seed(1);
        for (language, [open, close], loose, tidy) in LANGUAGES {
            for _ in 0..20 {
                let (mut page, mut expected, mut is_on) = (String::new(), String::new(), true);
                for _ in 0..12 {
                    let piece = match random.choice(["on", "off", "off -- a table", "of", "\n", "", "", ""]).unwrap() {
                        "" => loose.to_owned(),
                        "\n" => "\n".to_owned(),
                        word => {
                            is_on = word == "on" || (is_on && !word.starts_with("off"));
                            format!("{open} neutral-fmt: {word} {close}")
                        }
                    };
                    page += &piece;
                    expected += if is_on && piece == loose { tidy } else { &piece };
                }
                assert_eq!(formatted(language, &format!("{page}.")), format!("{expected}."), "{page}");
            }
        }
    }

    #[test]
    fn a_switch_holds_across_blocks_and_a_second_run_changes_nothing() {
        let [off, on] = ["off", "on"].map(|word| format!("{{:* neutral-fmt: {word} *:}}"));
        let page = format!("{{:bool;a>>\n  {off}\n{{:code;\nx:}}\n     :}}\n{on}{{:code;\ny:}}");
        let expected = format!("{{:bool; a >>\n  {off}\n{{:code;\nx:}}\n     :}}\n{on}{{:code;\n  y\n:}}");
        assert_eq!(formatted("neutral", &page), expected);
        assert_eq!(formatted("neutral", &expected), expected);
    }

    #[test]
    fn a_malformed_switch_is_reported() {
        let page = "«{# neutral-fmt: of #}»{# neutral-fmt: off -- why #}";
        Tester { language: "broke", page: "page.html" }.reports(&UNUSED_SUPPRESSION, &[page]);
    }
}
