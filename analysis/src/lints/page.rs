//! The findings for data that does harm in a page, worded once for all languages.

use crate::base::Diagnostic;
use crate::flow::sinks::{self, Escaping, Harm};
use crate::flow::{Data, Value};
use crate::lints::rules::{UNESCAPED_DATA, UNESCAPED_REQUEST_DATA};

/// What to do instead, in the language's own terms.
pub(crate) struct Advice {
    pub(crate) unescaped: fn(&Data) -> &'static str,
    pub(crate) script: &'static str,
    pub(crate) url: &'static str,
}

/// `output` is printed between tags. `sigil` is what a variable's name starts with.
pub(crate) fn findings(output: &Value, escaping: &Escaping, sigil: &str, advice: &Advice) -> Vec<Diagnostic> {
    let mut findings = Vec::new();
    sinks::each_harm(output, escaping, |harm, reach, place| {
        let rule = if reach.is_from_request() { &UNESCAPED_REQUEST_DATA } else { &UNESCAPED_DATA };
        let message = format!("{} {}; {}", reach.subject(sigil), outcome(harm), remedy(harm, reach.data, advice));
        let found = findings.push_mut(Diagnostic::new(rule, place.clone(), message));
        // Of two levels, the greater is the milder.
        found.at_level(rule.severity.max(harm.gravest_level()));
        reach.explain(found);
        found.related.retain(|step| step.place.path != place.path || !place.span.covers(step.place.span));
        found.is_flow = !found.related.is_empty();
    });
    findings
}

fn outcome(harm: Harm) -> String {
    match harm {
        Harm::Unescaped => "is printed unescaped, so it can add script to the page".to_owned(),
        Harm::ScriptCode => "becomes script code, where HTML escaping does not protect".to_owned(),
        Harm::GarbledInScript => {
            "is escaped for HTML, which garbles it in a script and leaves its backslashes as they are".to_owned()
        }
        Harm::CodeAttribute(name) => format!("is run as part of `{name}`, after the browser has undone its escaping"),
        Harm::UnquotedAttribute(name) => {
            format!("is in the unquoted attribute `{name}`, so a space in it can add an event handler")
        }
        Harm::AmongTagNames => "is among a tag's names, so it can add an event handler".to_owned(),
        Harm::AddressStart(name) => {
            format!("starts the address in `{name}`, so it can be `javascript:` or another site")
        }
        Harm::MediaAddress(name) => {
            format!("starts the address in `{name}`, so it can load from another site, though it runs no script")
        }
        Harm::Style => "is part of a style, where HTML escaping does not keep it from adding rules".to_owned(),
    }
}

fn remedy(harm: Harm, data: &Data, advice: &Advice) -> &'static str {
    match harm {
        Harm::Unescaped => (advice.unescaped)(data),
        Harm::ScriptCode | Harm::GarbledInScript | Harm::CodeAttribute(_) => advice.script,
        Harm::UnquotedAttribute(_) => "put the value in quotes",
        Harm::AmongTagNames => "print it only inside a quoted value",
        Harm::AddressStart(_) | Harm::MediaAddress(_) => advice.url,
        Harm::Style => "use a class, or make it a number",
    }
}

#[cfg(test)]
mod tests {
    use crate::base::Severity;
    use crate::testing::tester::Tester;

    /// Each language, with a page in which `PAGE` is markup, and how it prints request data escaped for HTML.
    const LANGUAGES: [(Tester, &str, &str); 5] = [
        (Tester { language: "neutral", page: "page.ntpl" }, "PAGE", "{:;CONTEXT->GET->q:}"),
        (Tester { language: "brindille", page: "page.html" }, "PAGE", "{{$_GET.q}}"),
        (Tester { language: "broke", page: "page.html" }, "PAGE", "{{ request.GET.q }}"),
        (Tester { language: "ebi", page: "page.html" }, "PAGE\n//- neutral.toml\nuntrusted = ['q']", "{q}"),
        (Tester { language: "layout", page: "page.layout" }, "$q = htmlspecialchars($_GET['q'])\n\"PAGE", "$q"),
    ];

    /// The level of the finding in each language, where `Q` is request data.
    fn levels(markup: &str) -> [Option<Severity>; 5] {
        LANGUAGES.map(|(tester, page, data)| {
            let found = tester.fixture(&page.replace("PAGE", &markup.replace('Q', data))).diagnostics();
            found.iter().find(|found| found.rule.name == "unescaped-request-data").map(|found| found.severity)
        })
    }

    #[test]
    fn one_place_has_one_level_in_all_languages() {
        for (markup, level) in [
            (r#"<p title="Q">Q</p>"#, None),
            (r#"<a href="Q">a</a>"#, Some(Severity::Error)),
            (r#"<b onclick="Q">a</b>"#, Some(Severity::Error)),
            (r#"<iframe src="Q"></iframe>"#, Some(Severity::Error)),
            ("<script>go(Q)</script>", Some(Severity::Error)),
            ("<script>go('Q')</script>", Some(Severity::Info)),
            (r#"<p style="Q">a</p>"#, Some(Severity::Warning)),
            (r#"<img src="Q" />"#, Some(Severity::Warning)),
        ] {
            assert_eq!(levels(markup), [level; 5], "{markup}");
        }
    }

    #[test]
    fn a_comment_in_a_script_protects_only_where_slashes_are_escaped() {
        let error = Some(Severity::Error);
        assert_eq!(levels("<script>/* Q */</script>"), [None, error, error, error, error]);
    }
}
