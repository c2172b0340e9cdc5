use neutral_syntax::neutral::{Bif, BifKind, Modifier};

use super::Lint;
use crate::base::Severity;
use crate::lints::rules::LEFTOVER_DEBUG;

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
        lint.report(&LEFTOVER_DEBUG, bif.span(), message).at_level(Severity::Info).fix(
            "Remove the `debug`",
            bif.span(),
            "",
            false,
        );
    }
}

#[cfg(test)]
mod tests {
    use crate::lints::rules::LEFTOVER_DEBUG;
    use crate::testing::check;

    #[test]
    fn a_condition_or_a_telling_name_shows_intent() {
        check(
            &LEFTOVER_DEBUG,
            "{:bool; dev >> {:debug; data :} :}{:snip; debug-bar >> {:debug; data :} :}{:snip; a >> «{:debug; data :}» :}",
        );
    }
}
