use crate::base::{Note, Rule, Severity};

pub(crate) static LEFTOVER_DEBUG: Rule = Rule {
    name: "leftover-debug",
    severity: Severity::Warning,
    summary: "A debugging tag is still in the template.",
    explanation: "It can show variables to every visitor.",
    notes: &[
        Note {
            severity: Some(Severity::Info),
            text: "Only a `debug` that runs unconditionally is reported. With debugging off it is logged as an \
                   error on every request. With it on, every visitor sees the data.",
            bad: "<pre>{:debug; data :}</pre>",
            good: "{:!debug; :}{:!else; <pre>{:&debug; data :}</pre> :}",
            ..Note::on("neutral")
        },
        Note {
            bad: "//- page.html\n{{:debug}}{{$title|trim}}",
            good: "//- page.html\n{{$title|trim}}",
            ..Note::on("brindille")
        },
        Note { bad: "//- page.html\n{% debug %}{{ title }}", good: "//- page.html\n{{ title }}", ..Note::on("broke") },
    ],
};
