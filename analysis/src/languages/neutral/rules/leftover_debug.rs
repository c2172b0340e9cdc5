use neutral_syntax::neutral::{Bif, BifKind, Modifier};

use super::Lint;
use crate::base::{Rule, Severity};

pub(super) static RULE: Rule = Rule {
    name: "leftover-debug",
    severity: Severity::Info,
    summary: "A `debug` runs unconditionally.",
    explanation: "With debugging off it is logged as an error on every request. With it on, every visitor sees the \
                  data.",
    bad: "<pre>{:debug; data :}</pre>",
    good: "{:!debug; :}{:!else; <pre>{:&debug; data :}</pre> :}",
};

pub(super) fn check(lint: &mut Lint, bif: Bif, kind: BifKind) {
    use BifKind::*;
    let is_condition = |outer: Bif| match outer.kind() {
        Some(Bool | Contains | Defined | Else | Eval | Filled | Same) => true,
        // A snippet that is named for debugging is there on purpose, and its callers hold the condition.
        Some(Snippet) => outer.parameters().is_some_and(|name| name.source().contains("debug")),
        _ => false,
    };
    if kind == Debug && !bif.has(Modifier::Not) && !bif.ancestors().any(is_condition) {
        let message = "this `debug` is an error while debugging is off, and shows data to everyone while it is on; remove it, or put it under a condition";
        lint.report(&RULE, bif.span(), message).fix("Remove the `debug`", bif.span(), "", false);
    }
}

#[cfg(test)]
mod tests {
    use super::RULE;
    use crate::testing::check;

    #[test]
    fn a_condition_or_a_telling_name_shows_intent() {
        check(
            &RULE,
            "{:bool; dev >> {:debug; data :} :}{:snip; debug-bar >> {:debug; data :} :}{:snip; a >> «{:debug; data :}» :}",
        );
    }
}
