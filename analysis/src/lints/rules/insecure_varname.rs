use crate::base::{Note, Rule, Severity};

pub(crate) static INSECURE_VARNAME: Rule = Rule {
    name: "insecure-varname",
    severity: Severity::Error,
    summary: "Data chooses which variable is read or set.",
    explanation: "Whoever controls the name can reach any variable, secrets included.",
    notes: &[
        Note {
            text: "This covers variables and the names in `each`, `join`, `bool`, `filled`, `defined` and `array`, \
                   with a name that comes from the request or wholly from another variable.\n\n\
                   The production engine refuses only a name that starts with `{:;` and ends with `:}`, and then \
                   prints nothing. It runs `{:&;name:}`, a name wrapped in another BIF, and an `allow` that covers \
                   something else. A fixed prefix with a key from the application, as in `labels->{:;key:}`, is \
                   fine.",
            bad: "{:; user->{:;CONTEXT->GET->field:} :}",
            good: "//- snippets.ntpl\n{:declare; fields >> name city :}\n{:; user->{:allow; fields >> {:;CONTEXT->GET->field:} :}{:else; name :} :}",
            ..Note::on("neutral")
        },
        Note {
            text: "A visitor can overwrite `$logged_user`, or read any setting. A name is safe once fixed text has \
                   settled its first key.",
            bad: "//- page.html\n{{:assign var=\"colour\" from=$_GET.name}}",
            good: "//- page.html\n{{:assign var=\"colour\" from=\"colours.%s\"|args:$_GET.name}}",
            ..Note::on("brindille")
        },
    ],
};
