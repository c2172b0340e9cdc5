use crate::base::{Note, Rule, Severity};

pub(crate) static DOUBLE_ESCAPING: Rule = Rule {
    name: "double-escaping",
    severity: Severity::Warning,
    summary: "Text that is already HTML is escaped again, so visitors see its markup.",
    explanation: "Escape text once, before any markup is added to it.",
    notes: &[
        Note {
            text: "The tag escapes last, after the filter or function that made the markup.",
            bad: "//- page.html\n{{$note|nl2br}}",
            good: "//- page.html\n{{$note|escape|nl2br}}",
            ..Note::on("brindille")
        },
        Note {
            bad: "//- page.html\n{{ note|linebreaks|force_escape }}",
            good: "//- page.html\n{{ note|force_escape|linebreaks }}",
            ..Note::on("broke")
        },
        Note {
            text: "Braces escape what they print.",
            bad: "//- page.html\n<p>{htmlEncode(note)}</p>",
            good: "//- page.html\n<p>{note}</p>",
            ..Note::on("ebi")
        },
    ],
};
