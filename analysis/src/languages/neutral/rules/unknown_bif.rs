use neutral_syntax::neutral::Bif;
use neutral_syntax::neutral::catalogue::BUILTINS;

use super::Lint;
use crate::base::spelling::{self, Suggestion};
use crate::base::{Note, Rule, Severity};

pub(super) static RULE: Rule = Rule {
    name: "unknown-bif",
    severity: Severity::Error,
    summary: "No BIF has this name.",
    explanation: "The BIF and all that it holds print nothing.",
    notes: &[Note { bad: "{:fillled; notice >> Note :}", good: "{:filled; notice >> Note :}", ..Note::on("neutral") }],
};

/// Words from other template languages, and the BIF that does their job.
const FOREIGN_WORDS: &[(&str, &str)] = &[
    ("if", "bool"),
    ("foreach", "each"),
    ("isset", "defined"),
    ("import", "include"),
    ("require", "include"),
    ("flag", "flg"),
    ("flags", "flg"),
    ("translate", "trans"),
    ("equals", "same"),
    ("macro", "snippet"),
];

pub(super) fn check(lint: &mut Lint, bif: Bif) {
    let foreign = FOREIGN_WORDS
        .iter()
        .find(|(word, _)| *word == bif.name())
        .map(|(_, name)| Suggestion { name, is_certain: false });
    let near = foreign
        .or_else(|| spelling::suggest(bif.name(), BUILTINS.iter().flat_map(|builtin| builtin.kind.names()).copied()));
    // A short word is near too many others, and a wrong guess at these would stop the page or leak its data.
    let is_risky = |name: &str| {
        ["exit", "redirect", "debug", "obj"].contains(&name)
            || (bif.name().len() < 5 && !name.eq_ignore_ascii_case(bif.name()))
    };
    let near = near.map(|near| Suggestion { is_certain: near.is_certain && !is_risky(near.name), ..near });
    let name = spelling::shown(bif.name());
    let message = format!("there is no BIF named `{name}`, so this prints nothing");
    lint.report_near(&RULE, bif.name_span(), message, near, &format!("to print a variable, write `{{:;{name}:}}`"));
}

#[cfg(test)]
mod tests {
    use super::RULE;
    use crate::testing::{check, check_fix, check_message};

    #[test]
    fn suggests_the_nearest_name() {
        check_message(&RULE, "{:!«inclde»; a :}", "did you mean `include`?");
        check_message(&RULE, "{:«if»; a >> b :}", "did you mean `bool`?");
        check_message(&RULE, "{:«título»;:}", "{:;título:}");
        assert!(!check_fix("{:exit2; 404 :}", "{:exit; 404 :}"));
        assert!(check_fix("é{:FILLED; v >> x :}", "é{:filled; v >> x :}"));
    }

    #[test]
    fn ignores_bifs_that_are_only_shown() {
        check(&RULE, "{:code; {:flg; noparse :} >> {:a;:} :}{:neutral; {:b;:} :}{:* {:c;:} *:}{:«d»;:}");
    }
}
