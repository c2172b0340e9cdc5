use neutral_syntax::Span;

use super::Lint;
use crate::base::{Rule, Severity};

pub(super) static RULE: Rule = Rule {
    name: "incomplete-analysis",
    severity: Severity::Info,
    summary: "The data-flow analysis stopped following calls in this file.",
    explanation: "It follows snippets and includes 200 deep, and visits two million BIFs for each file. Beyond that, \
                  each file and snippet is still checked alone, but request data is not followed between them.",
    bad: r#"//- snippets.ntpl
{:snip; s1 >> {:snip; s2 :} :}
{:* … and so on, up to s300 *:}
{:snip; s1 :}"#,
    good: r#"//- snippets.ntpl
{:snip; s1 >> {:snip; s2 :} :}
{:snip; s2 >> end :}
{:snip; s1 :}"#,
};

pub(in crate::languages::neutral) fn report(lint: &mut Lint) {
    let message = "this file runs too many snippets and includes to follow them all, so a security finding may be missing; shorten its chains of calls";
    lint.report(&RULE, Span::default(), message);
}

#[cfg(test)]
mod tests {
    use super::RULE;
    use crate::testing::check;

    #[test]
    fn calls_that_double_at_each_level_are_summarised() {
        let levels: String =
            (0..60).map(|n| format!("{{:snip; s{n} >> {{:snip; s{0} :}}{{:snip; s{0} :}} :}}", n + 1)).collect();
        let project = format!(
            "//- snippets.ntpl\n{levels}{{:snip; s60 >> {{:;CONTEXT->GET->q:}} :}}<script>«{{:snip; s0 :}}»</script>"
        );
        check(&RULE, &project.replace(['«', '»'], ""));
        check(&crate::languages::neutral::rules::unescaped_request_data::RULE, &project);
    }

    #[test]
    fn searching_for_computed_names_counts_as_work() {
        let project = |mark: &str, call: &str| {
            let lines = (0..5000)
                .map(|n| format!("{{:snip; s{n} >> a :}}{{:snip; {} :}}\n", call.replace('@', &n.to_string())));
            format!("//- snippets.ntpl\n{mark}{}", String::from_iter(lines))
        };
        check(&RULE, &project("", "{:;a:}-@"));
        check(&RULE, &project("«»", "{:;a:}-@-{:;a:}"));
    }
}
