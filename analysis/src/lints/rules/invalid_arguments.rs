use crate::base::{Note, Rule, Severity};

pub(crate) static INVALID_ARGUMENTS: Rule = Rule {
    name: "invalid-arguments",
    severity: Severity::Error,
    summary: "A built-in lacks an argument, or gets one that it cannot use.",
    explanation: "It then fails, prints nothing, or ignores what it was given.",
    notes: &[
        Note {
            text: "Most such BIFs print nothing. A condition with no `>>` tests an empty name, and a bad date \
                   format crashes the production engine.",
            bad: "{:each; products product >> <li>{:;product->name:}</li> :}",
            good: "{:each; products index product >> <li>{:;product->name:}</li> :}",
            ..Note::on("neutral")
        },
        Note {
            text: "An argument that is only ignored is reported as a warning.",
            bad: "//- page.html\n{{$title|replace}}",
            good: "//- page.html\n{{$title|replace:\"-\":\" \"}}",
            ..Note::on("brindille")
        },
        Note {
            bad: "//- page.html\n{{ title|truncatewords:\"ten\" }}",
            good: "//- page.html\n{{ title|truncatewords:10 }}",
            ..Note::on("broke")
        },
        Note {
            bad: "//- page.html\n<p>{ucase()}</p>",
            good: "//- page.html\n<p>{ucase(title)}</p>",
            ..Note::on("ebi")
        },
        Note {
            text: "This covers a call with fewer parts than the `!param` of the layout needs.",
            bad: "//- page.layout\n=Pair:\n  !param comma(2): $left, $right\n  \"$left and $right\nPair:salt",
            good: "//- page.layout\n=Pair:\n  !param comma(2): $left, $right\n  \"$left and $right\nPair:salt,pepper",
            ..Note::on("layout")
        },
    ],
};
