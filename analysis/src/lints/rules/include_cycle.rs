use neutral_syntax::quoted;
use rustc_hash::FxHashSet;

use crate::base::{Note, Rule, Severity};
use crate::lints::Lint;
use crate::model::{Dialect, File, Link};

pub(crate) static INCLUDE_CYCLE: Rule = Rule {
    name: "include-cycle",
    severity: Severity::Error,
    summary: "Templates run each other in a circle.",
    explanation: "The page cannot be rendered.",
    notes: &[
        Note {
            text: "The production engine overflows its stack and takes the process down. An include under a \
                   condition, inside a snippet or with `!` can end, and is not reported.",
            bad: "//- page.ntpl\n<main>{:include; #/page.ntpl :}</main>",
            good: "//- page.ntpl\n<main>{:include; #/content.ntpl :}</main>\n//- content.ntpl\nHello",
            ..Note::on("neutral")
        },
        Note {
            text: "Any circle of includes is refused, even under a condition.",
            bad: "//- page.html\n{{:include file=\"page.html\"}}",
            good: "//- page.html\n{{:include file=\"_nav.html\"}}\n//- _nav.html\n<nav></nav>",
            ..Note::on("brindille")
        },
        Note {
            text: "This covers `include` and `extends`. A circle that a condition or a loop can end is allowed.",
            bad: "//- page.html\n{% include \"page.html\" %}\n//- nav.html\n<nav></nav>",
            good: "//- page.html\n{% include \"nav.html\" %}\n//- nav.html\n<nav></nav>",
            ..Note::on("broke")
        },
        Note {
            text: "This is a layout that always calls itself.",
            bad: "//- page.layout\n=Row:\n  '-\n  Row\nRow",
            good: "//- page.layout\n=Row:\n  '-\nRow",
            ..Note::on("layout")
        },
    ],
};

pub(crate) fn check<D: Dialect>(lint: &mut Lint<D>, link: &Link) {
    let file = lint.file;
    if link.cannot_recur && file.template(&link.name).is_some_and(|next| leads_to(next, file)) {
        let shown = quoted(&link.name);
        let message = format!("{shown} leads back to this file, so rendering fails; remove one of the links");
        lint.report(&INCLUDE_CYCLE, link.span, message);
    }
}

/// Whether links that cannot recur lead from `start` to `goal`.
fn leads_to<'a, D: Dialect>(start: File<'a, D>, goal: File<'a, D>) -> bool {
    let mut seen = FxHashSet::default();
    let mut waiting = vec![start];
    while let Some(file) = waiting.pop() {
        if file == goal {
            return true;
        }
        if seen.insert(file.path()) {
            let links = file.facts().links.iter().filter(|link| link.cannot_recur);
            waiting.extend(links.filter_map(|link| file.template(&link.name)));
        }
    }
    false
}
