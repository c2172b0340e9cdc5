//! The three rules about what a call passes, by name or by position.

use neutral_syntax::{Span, quoted};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::base::likeness::{self, Likeness};
use crate::base::{Note, Rule, Severity, spelling};
use crate::lints::Lint;
use crate::model::Indexed;

macro_rules! with_card {
    (neutral $page:literal) => {
        concat!(
            "//- page.ntpl\n{:include; #/snippets.ntpl :}\n",
            $page,
            "\n//- snippets.ntpl\n{:snip; card >> <h2>{:param; title :}</h2> :}"
        )
    };
    (brindille $page:literal) => {
        concat!("//- page.html\n", $page, "\n//- _card.html\n<h2>{{$title|trim}}</h2>")
    };
    (broke $page:literal) => {
        concat!("//- page.html\n", $page, "\n//- card.html\n<h2>{{ title }}</h2>")
    };
    (ebi $page:literal) => {
        concat!("//- page.html\n<h2 x-component=\"a-card\">{title}</h2>\n", $page)
    };
    (layout $page:literal) => {
        concat!("//- page.layout\n=Card:\n  !param pipe: $title, $price\n  \"<h2>$title: $price</h2>\n", $page)
    };
}

pub(crate) static UNUSED_PARAMETER: Rule = Rule {
    name: "unused-parameter",
    severity: Severity::Warning,
    summary: "A call passes a parameter that nothing reads.",
    explanation: "All that the called template runs in turn counts as reading. It is a warning if a parameter with \
                  nearly that name is read and not passed, and otherwise `info`.",
    notes: &[
        Note {
            bad: with_card!(neutral "{:code; {:param; titel >> Rye :}{:snip; card :} :}"),
            good: with_card!(neutral "{:code; {:param; title >> Rye :}{:snip; card :} :}"),
            ..Note::on("neutral")
        },
        Note {
            bad: with_card!(brindille "{{:include file=\"_card.html\" titel=\"Rye\"}}"),
            good: with_card!(brindille "{{:include file=\"_card.html\" title=\"Rye\"}}"),
            ..Note::on("brindille")
        },
        Note {
            bad: with_card!(broke "{% include \"card.html\" with titel=\"Rye\" %}"),
            good: with_card!(broke "{% include \"card.html\" with title=\"Rye\" %}"),
            ..Note::on("broke")
        },
        Note {
            bad: with_card!(ebi "<a-card titel=\"Rye\" />"),
            good: with_card!(ebi "<a-card title=\"Rye\" />"),
            ..Note::on("ebi")
        },
        Note {
            severity: Some(Severity::Info),
            text: "This covers a layout's whole parameter, its parts, and the arguments of the scripts' PHP functions. \
                   The last part takes what is left over, so a surplus is not reported where it reads as prose.",
            bad: with_card!(layout "Card:Rye|3|new"),
            good: with_card!(layout "Card:Rye|3"),
            ..Note::on("layout")
        },
    ],
};

pub(crate) static MISSING_PARAMETER: Rule = Rule {
    name: "missing-parameter",
    severity: Severity::Info,
    summary: "A parameter is read that the call does not pass.",
    explanation: "It is empty then. A parameter is optional if it is tested, has a default, or is only read under a \
                  condition.",
    notes: &[
        Note {
            text: "A play is reported if at least half of the snippet's plays pass the param. A read is reported if \
                   no file sets the param, and is a warning if one with nearly that name is set.",
            bad: with_card!(neutral "{:code; {:param; title >> Rye :}{:snip; card :} :}\n{:snip; card :}"),
            good: with_card!(neutral "{:code; {:param; title >> Rye :}{:snip; card :}\n{:snip; card :} :}"),
            ..Note::on("neutral")
        },
        Note {
            text: "A variable counts as a parameter if another include of the file passes it.",
            bad: with_card!(brindille "{{:include file=\"_card.html\" title=\"Rye\"}}\n{{:include file=\"_card.html\"}}"),
            good: with_card!(brindille "{{:include file=\"_card.html\" title=\"Rye\"}}\n\
                                        {{:include file=\"_card.html\" title=\"Oats\"}}"),
            ..Note::on("brindille")
        },
        Note {
            text: "A variable counts as a parameter if another include of the file passes it.",
            bad: with_card!(broke "{% include \"card.html\" with title=\"Rye\" %}\n{% include \"card.html\" %}"),
            good: with_card!(broke "{% include \"card.html\" with title=\"Rye\" %}\n\
                                    {% include \"card.html\" with title=\"Oats\" %}"),
            ..Note::on("broke")
        },
        Note {
            text: "A tag with no attributes passes all its own data on, and is not checked.",
            bad: "//- page.html\n<h2 x-component=\"a-card\">{title}: {price}</h2>\n<a-card title=\"Rye\" />",
            good: "//- page.html\n<h2 x-component=\"a-card\">{title}: {price}</h2>\n<a-card title=\"Rye\" price=\"3\" />",
            ..Note::on("ebi")
        },
        Note {
            text: "Too few parts, or too few arguments of a function, make the call fail. That is `invalid-arguments`.",
            bad: "//- page.layout\n=Card:\n  !param $title\n  \"<h2>$title</h2>\nCard",
            good: "//- page.layout\n=Card:\n  !param $title\n  \"<h2>$title</h2>\nCard:Rye",
            ..Note::on("layout")
        },
    ],
};

pub(crate) static REPEATED_PARAMETER: Rule = Rule {
    name: "repeated-parameter",
    severity: Severity::Warning,
    summary: "A call gives one parameter twice.",
    explanation: "One of the two values is lost.",
    notes: &[
        Note {
            bad: with_card!(neutral "{:code; {:param; title >> Rye :}{:param; title >> Oats :}{:snip; card :} :}"),
            good: with_card!(neutral "{:code; {:param; title >> Oats :}{:snip; card :} :}"),
            ..Note::on("neutral")
        },
        Note {
            text: "This covers every function and section.",
            bad: "//- page.html\n{{:input type=\"text\" name=\"town\" label=\"Town\" name=\"city\"}}",
            good: "//- page.html\n{{:input type=\"text\" name=\"town\" label=\"Town\"}}",
            ..Note::on("brindille")
        },
        Note {
            bad: with_card!(broke "{% include \"card.html\" with title=\"Rye\" title=\"Oats\" %}"),
            good: with_card!(broke "{% include \"card.html\" with title=\"Oats\" %}"),
            ..Note::on("broke")
        },
        Note {
            bad: with_card!(ebi "<a-card title=\"Rye\" title=\"Oats\" />"),
            good: with_card!(ebi "<a-card title=\"Rye\" />"),
            ..Note::on("ebi")
        },
        Note {
            text: "A call passes its parts by position, so this is a `!param` that gives two of them one name.",
            bad: "//- page.layout\n=Card:\n  !param pipe: $title, $title\n  \"<h2>$title</h2>\nCard:Rye|3",
            good: with_card!(layout "Card:Rye|3"),
            ..Note::on("layout")
        },
    ],
};

/// A parameter's name, where a call gives it.
pub(crate) type Passed<'a> = (&'a str, Span);

/// The parameters that something reads, with all that it runs.
#[derive(Clone, Default)]
pub(crate) struct Reads<'a> {
    pub(crate) names: FxHashSet<&'a str>,
    /// Whether it may read others too.
    pub(crate) is_open: bool,
}

pub(crate) fn check_repeated<'p, L: Indexed>(lint: &mut Lint<L>, passed: impl IntoIterator<Item = Passed<'p>>) {
    let mut earlier = FxHashMap::default();
    for (name, span) in passed {
        if let Some(first) = earlier.insert(name, span) {
            let first = lint.file.place(first);
            let message = format!("{} is given twice, so one value is lost; remove or rename one", quoted(name));
            lint.report(&REPEATED_PARAMETER, span, message).relate(first, "it is given here too");
        }
    }
}

/// Returns the names that were meant by those that are slips. `is_read_anywhere` decides where `reads` is open.
pub(crate) fn check_unused<'r, L: Indexed>(
    lint: &mut Lint<L>,
    callee: &str,
    passed: &[Passed],
    reads: &Reads<'r>,
    is_read_anywhere: impl Fn(&str) -> bool,
) -> Vec<&'r str> {
    let given: FxHashSet<&str> = passed.iter().map(|&(name, _)| name).collect();
    let mut meant = Vec::new();
    for &(name, span) in passed.iter().filter(|(name, _)| !reads.names.contains(name)).take(spelling::MOST_GUESSES) {
        if reads.is_open && is_read_anywhere(name) {
            continue;
        }
        let lacking = reads.names.iter().copied().filter(|read| !given.contains(read));
        let message = format!("{callee} never reads {}", quoted(name));
        if let Some(slip) = likeness::nearest(name, lacking, Likeness::Doubtful) {
            lint.report_slip(&UNUSED_PARAMETER, span, message, slip.meant);
            meant.push(slip.meant);
        } else if !reads.is_open {
            report_surplus(lint, span, message);
        }
    }
    meant
}

/// For what is passed to no effect, and is no slip of something else.
pub(crate) fn report_surplus<L: Indexed>(lint: &mut Lint<L>, span: Span, problem: String) {
    lint.report(&UNUSED_PARAMETER, span, format!("{problem}; remove it")).at_level(Severity::Info);
}

pub(crate) fn report_missing<L: Indexed>(lint: &mut Lint<L>, callee: &str, span: Span, mut names: Vec<&str>) {
    names.sort_unstable();
    names.dedup();
    if !names.is_empty() {
        let names = spelling::listed(names, "and");
        let message = format!("{callee} reads {names}, which this call does not pass; pass that, or give it a default");
        lint.report(&MISSING_PARAMETER, span, message);
    }
}
