use crate::base::{Note, Rule, Severity};

pub(crate) static DISCARDED_TEXT: Rule = Rule {
    name: "discarded-text",
    severity: Severity::Warning,
    summary: "Text stands where the engine throws it away.",
    explanation: "It never reaches the page, and no error says so.",
    notes: &[
        Note {
            text: "The first `>>` in a BIF ends its parameters, even when it was meant as text, as in `Next >>` or \
                   a script's `8 >> 1`. `code`, `else` and `!cache` use nothing that stands before it, and neither \
                   do the BIFs that load files.",
            bad: "{:;label:}{:else; Next >> page :}",
            good: "{:;label:}{:else; >> Next >> page :}",
            ..Note::on("neutral")
        },
        Note {
            text: "A template that extends another uses only its blocks. A condition around a block has no effect \
                   either.",
            bad: "//- base.html\n{% block main %}{% endblock %}\n//- page.html\n{% extends \"base.html\" %}Hi",
            good: "//- base.html\n{% block main %}{% endblock %}\n\
                   //- page.html\n{% extends \"base.html\" %}{% block main %}Hi{% endblock %}",
            ..Note::on("broke")
        },
    ],
};
