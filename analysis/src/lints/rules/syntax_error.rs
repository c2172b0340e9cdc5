use crate::base::{Note, Rule, Severity};

pub(crate) static SYNTAX_ERROR: Rule = Rule {
    name: "syntax-error",
    severity: Severity::Error,
    summary: "The engine cannot read the template.",
    explanation: "A block is not closed, a tag closes nothing, or an expression is malformed.",
    notes: &[
        Note {
            text: "An unclosed `{:` is printed as text, and it may take the `:}` of the BIF around it. A stray `:}` \
                   replaces the page with a 500 error. An unclosed comment wipes out nearly the whole file. A name \
                   must follow `{:` directly and end in `;`.",
            bad: "{:filled; notice >>\n  <p>{:;notice:}</p>",
            good: "{:filled; notice >>\n  <p>{:;notice:}</p>\n:}",
            ..Note::on("neutral")
        },
        Note {
            bad: "//- page.html\n{{if $user}}Hello, {{$user.name}}",
            good: "//- page.html\n{{if $user}}Hello, {{$user.name}}{{/if}}",
            ..Note::on("brindille")
        },
        Note {
            bad: "//- page.html\n{% if user %}Hello, {{ user.name }}",
            good: "//- page.html\n{% if user %}Hello, {{ user.name }}{% endif %}",
            ..Note::on("broke")
        },
        Note {
            bad: "//- page.html\n<p x-if=\"count = 1\">One</p>",
            good: "//- page.html\n<p x-if=\"count == 1\">One</p>",
            ..Note::on("ebi")
        },
        Note {
            text: "A statement fails only when it is reached.",
            bad: "//- page.layout\n$total = (1 + 2\n\"$total",
            good: "//- page.layout\n$total = (1 + 2)\n\"$total",
            ..Note::on("layout")
        },
    ],
};
