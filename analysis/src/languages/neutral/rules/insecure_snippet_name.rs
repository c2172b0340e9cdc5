use crate::base::{Note, Rule, Severity};

pub(super) static RULE: Rule = Rule {
    name: "insecure-snippet-name",
    severity: Severity::Error,
    summary: "The whole name of a snippet comes from the request.",
    explanation: "A visitor can then play any snippet in scope, including those meant for administrators. A fixed \
                  prefix limits the choice to the snippets that share it.",
    notes: &[Note {
        bad: "{:snip; {:;CONTEXT->GET->tab:} :}",
        good: "{:snip; tab-{:;CONTEXT->GET->tab:} :}",
        ..Note::on("neutral")
    }],
};

pub(super) fn from_request(name: &str) -> String {
    format!(
        "request data `{name}` is the whole of this snippet name, so a visitor can play any snippet; give the name a fixed prefix, as in `tab-…`"
    )
}

#[cfg(test)]
mod tests {
    use super::RULE;
    use crate::testing::{check, check_quiet};

    #[test]
    fn only_a_whole_name_from_the_request_is_reported() {
        check(
            &RULE,
            "«{:snip; {:;CONTEXT->GET->p:}{:else; home :} :}»{:each; CONTEXT->GET k v >> «{:snip; {:;k:}{:;v:} :}» :}",
        );
        check_quiet(
            "{:snip; {:;theme->spinner:} :}{:snip; {:;prefix:}{:;CONTEXT->GET->p:} :}{:snip; {:bool; a >> x- :}{:else; y- :}{:;CONTEXT->GET->p:} :}",
        );
    }
}
