use crate::base::{Note, Rule, Severity};

pub(crate) static DANGEROUS_PHP: Rule = Rule {
    name: "dangerous-php",
    severity: Severity::Warning,
    summary: "A template can run commands or computed code, or change files.",
    explanation: "Do that in the application, and give the template the result.",
    notes: &[
        Note {
            text: "This is `?>` in a comment, and `constant` with a computed name. A call of a method is reported \
                   as `info`.",
            bad: "//- page.html\n<p>{constant(name)}</p>",
            good: "//- page.html\n<p>{constant('M_PI')}</p>",
            ..Note::on("ebi")
        },
        Note {
            text: "This is `eval`, `include` of a computed name, the shell, and functions that write or delete.",
            bad: "//- page.layout\n$today = shell_exec('date')\n\"$today",
            good: "//- page.layout\n$today = date('r')\n\"$today",
            ..Note::on("layout")
        },
    ],
};
