use neutral_syntax::Span;
use neutral_syntax::encoding::Encoding;

use super::Lint;
use crate::base::{Note, Rule, Severity, Source};

pub(super) static RULE: Rule = Rule {
    name: "unsupported-encoding",
    severity: Severity::Warning,
    summary: "The production engine cannot read the file as it is saved.",
    explanation: "These tools read UTF-16 and Windows-1252, but the reference engine reads only UTF-8. It prints a \
                  template's byte-order mark into the page, which is reported as info, and refuses JSON that starts \
                  with one.",
    notes: &[Note {
        bad: r#"{:* saved as Windows-1252 *:}
<p>café</p>"#,
        good: r#"{:* saved as UTF-8 *:}
<p>café</p>"#,
        ..Note::on("neutral")
    }],
};

fn name(encoding: Encoding) -> Option<&'static str> {
    match encoding {
        Encoding::Utf8 => None,
        Encoding::Utf8WithMark => Some("UTF-8 with a byte-order mark"),
        Encoding::Utf16 { .. } => Some("UTF-16"),
        Encoding::Windows1252 => Some("Windows-1252"),
    }
}

pub(super) fn check(lint: &mut Lint) {
    let source = &lint.file.document.source;
    if source.encoding == Encoding::Utf8WithMark {
        let message = "this file starts with a byte-order mark, which the production engine prints into the page; save it as UTF-8 without one";
        lint.report(&RULE, Span::default(), message).at_level(Severity::Info);
    } else {
        check_loaded(lint, source, "this file", Span::default());
    }
}

pub(super) fn check_loaded(lint: &mut Lint, source: &Source, what: &str, span: Span) {
    if let Some(name) = name(source.encoding) {
        lint.report(
            &RULE,
            span,
            format!("{what} is saved as {name}, which the production engine cannot read; save it as plain UTF-8"),
        );
    }
}

#[cfg(test)]
mod tests {
    use super::RULE;
    use crate::testing::check;

    #[test]
    fn a_byte_order_mark_breaks_json_but_not_templates() {
        let found = check(
            &RULE,
            "//- a.ntpl\n\u{feff}x\n//- b.ntpl\n{:data; «#/d.json» :}\n//- d.json\n\u{feff}{\"data\": {}}"
                .replacen("\u{feff}", "«»\u{feff}", 1)
                .as_str(),
        );
        assert_eq!(found.iter().map(|found| found.severity.name()).collect::<Vec<_>>(), ["info", "warning"]);
    }
}
