use neutral_syntax::neutral::{Bif, BifKind, Modifier};

use super::Lint;
use crate::{Rule, Severity};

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
    let is_condition =
        |outer: Bif| matches!(outer.kind(), Some(Bool | Contains | Defined | Else | Eval | Filled | Same));
    if kind == Debug && !bif.has(Modifier::Not) && !bif.ancestors().any(is_condition) {
        let message = "this `debug` is an error while debugging is off, and shows data to everyone while it is on; remove it, or put it under a condition";
        lint.report(&RULE, bif.span(), message).fix("Remove the `debug`", bif.span(), "", false);
    }
}
