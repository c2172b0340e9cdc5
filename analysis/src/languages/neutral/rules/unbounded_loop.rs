use neutral_syntax::neutral::Bif;

use super::Lint;
use crate::base::{Note, Rule, Severity};
use crate::flow::guard::find_bypass;
use crate::flow::{Value, shapes};
use crate::languages::neutral::document::up_to;
use crate::languages::neutral::mentions;

pub(super) static RULE: Rule = Rule {
    name: "unbounded-loop",
    severity: Severity::Error,
    summary: "The request sets the range of a `for` loop.",
    explanation: "One request can then ask for two billion passes, which hangs or crashes the production engine.",
    notes: &[Note {
        bad: "{:for; n 1..{:;CONTEXT->GET->count:} >> ★ :}",
        good: r#"//- snippets.ntpl
{:declare; counts >> 3 5 10 :}
{:for; n 1..{:allow; counts >> {:;CONTEXT->GET->count:} :}{:else; 3 :} >> ★ :}"#,
        ..Note::on("neutral")
    }],
};

pub(in crate::languages::neutral) fn check(lint: &mut Lint, bif: Bif, bounds: &Value) {
    shapes::each_request(bounds, |reach| {
        let huge: Vec<String> = (1..=9).map(|digit| format!("{digit}99999*")).collect();
        if find_bypass(&reach.guards(), &huge.iter().map(String::as_str).collect::<Vec<_>>(), |guard, word| {
            !guard.is_open_ended(word) && !word.contains('?')
        })
        .is_some()
        {
            let message = format!(
                "request data `{}` sets this loop's range, so one request can hang the server; pass it through `{{:allow; LIST >> … :}}` with the permitted numbers",
                reach.name()
            );
            reach.explain(lint.report(&RULE, up_to(bif, mentions::subject(bif)), message));
        }
    });
}

#[cfg(test)]
mod tests {
    use super::RULE;
    use crate::testing::check;

    #[test]
    fn arithmetic_does_not_bound_a_number_but_a_list_does() {
        check(
            &RULE,
            "«{:for; n {:sum; /{:;CONTEXT->GET->p:}/1/ :}..0» >> x :}{:for; n 1..{:;pages:} >> {:;CONTEXT->GET->p:} :}",
        );
        check(
            &RULE,
            "//- snippets.ntpl\n{:declare; l >> ? ?? :}{:for; n 1..{:allow; l >> {:;CONTEXT->GET->p:} :} >> x :}",
        );
    }
}
