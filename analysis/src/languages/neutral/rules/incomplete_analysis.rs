use neutral_syntax::Span;

use super::Lint;
use crate::lints::rules::INCOMPLETE_ANALYSIS;

pub(in crate::languages::neutral) fn report(lint: &mut Lint) {
    let message = "this file runs too many snippets and includes to follow them all, so a security finding may be missing; shorten its chains of calls";
    lint.report(&INCOMPLETE_ANALYSIS, Span::default(), message);
}

#[cfg(test)]
mod tests {
    use crate::lints::rules::INCOMPLETE_ANALYSIS;
    use crate::testing::check;

    #[test]
    fn calls_that_double_at_each_level_are_summarised() {
        let levels: String =
            (0..60).map(|n| format!("{{:snip; s{n} >> {{:snip; s{0} :}}{{:snip; s{0} :}} :}}", n + 1)).collect();
        let project = format!(
            "//- snippets.ntpl\n{levels}{{:snip; s60 >> {{:;CONTEXT->GET->q:}} :}}<script>«{{:snip; s0 :}}»</script>"
        );
        check(&INCOMPLETE_ANALYSIS, &project.replace(['«', '»'], ""));
        check(&crate::lints::rules::UNESCAPED_REQUEST_DATA, &project);
    }

    #[test]
    fn searching_for_computed_names_counts_as_work() {
        let project = |mark: &str, call: &str| {
            let lines = (0..5000)
                .map(|n| format!("{{:snip; s{n} >> a :}}{{:snip; {} :}}\n", call.replace('@', &n.to_string())));
            format!("//- snippets.ntpl\n{mark}{}", String::from_iter(lines))
        };
        check(&INCOMPLETE_ANALYSIS, &project("", "{:;a:}-@"));
        check(&INCOMPLETE_ANALYSIS, &project("«»", "{:;a:}-@-{:;a:}"));
    }
}
