use super::BROKE;
use crate::base::Severity;
use crate::lints::rules::*;

/// The level and the rule of each finding.
fn findings(project: &str) -> Vec<(Severity, &'static str)> {
    BROKE.fixture(project).diagnostics().iter().map(|found| (found.severity, found.rule.name)).collect()
}

#[test]
fn djangos_libraries_need_no_settings() {
    BROKE.accepts(&[
        r#"{% load i18n %}{% translate "Rye" context "bread" as rye %}{{ rye }}{% trans a noop %}{{ a|default:_("None") }}"#,
        "{% blocktranslate trimmed with b=a.b count n=l|length %}{{ b }}{% plural %}{{ n }}{% endblocktranslate %}",
        r#"{% load static %}<script src="{% static request.GET.a %}"></script><a href="{% get_media_prefix %}{{ a }}">"#,
        r#"{% get_current_language as a %}<html lang={{ a }}>{% language "de" %}{{ a|language_name }}{% endlanguage %}"#,
        r#"{% load l10n tz %}{% localize off %}{% timezone z %}{{ a|utc }}{{ a|unlocalize }}{% endtimezone %}{% endlocalize %}"#,
        "{% load cache %}{% cache 60 side-bar a %}{% endcache %}",
    ]);
}

#[test]
fn mistakes_in_their_tags_are_found() {
    BROKE.reports(
        &INVALID_ARGUMENTS,
        &[
            r#"{% translate "a" «loud» %}{% trans "a" noop «noop» %}«{% static %}»{{ a|«timezone» }}"#,
            "{% blocktranslate «with» %}{% endblocktranslate %}«{% get_current_language %}»",
        ],
    );
    BROKE.reports(
        &SYNTAX_ERROR,
        &[
            "«{% blocktranslate» %}a",
            "«{% plural» %}",
            "«{% blocktrans count n=1 %}»a{% endblocktrans %}{% blocktrans %}«{% plural %}»{% endblocktrans %}",
            "{% blocktrans %}«{% if a %}»{% endif %}{% endblocktrans %}{% blocktrans %}«{# a #}»{% endblocktrans %}",
        ],
    );
    BROKE.reports(&MISREAD_SYNTAX, &["{% blocktrans %}{{ «a.b» }}{{ «a|safe» }}{{ a }}{% endblocktrans %}"]);
    BROKE.reports(
        &UNKNOWN_VARIABLE,
        &["{% blocktrans with b=a count n=«c»|length asvar d %}{{ b }}{% plural %}{{ n }}{{ «e» }}{% endblocktrans %}{{ d }}\
           \n//- neutral.toml\nschemas = ['s.json']\n//- s.json\n{\"data\": {\"a\": 1}}"],
    );
}

#[test]
fn request_data_is_followed_through_their_tags() {
    BROKE.reports(
        &UNESCAPED_REQUEST_DATA,
        &[
            r#"«{% translate request.GET.q|safe %}»{% translate request.GET.q %}<a href="«{% trans request.GET.q %}»">"#,
            "{% translate request.GET.q as a %}{{ a|safe }}<script>«{{ a }}»</script>",
            "{% autoescape off %}{% translate request.GET.q as a %}«{{ a }}»{% endautoescape %}{{ a }}",
            "{% blocktrans with a=request.GET.q|safe b=request.GET.q %}«{{ a }}»{{ b }}{% endblocktrans %}",
            "{% blocktrans with a=request.GET.q|safe count n=request.GET.n|safe %}{{ n }}{% plural %}«{{ a }}»{% endblocktrans %}",
            "{% blocktrans with a=request.GET.q|safe asvar b %}{{ a }}{% endblocktrans %}«{{ b|safe }}»",
            "{% blocktrans with a=request.GET.q|safe asvar b %}{{ a }}{% endblocktrans %}{{ b }}",
            "{% language request.GET.l %}{% get_current_language as a %}«{{ a|safe }}»{% endlanguage %}",
            "{% cache 9 a %}{% localtime on %}«{{ request.GET.q|unlocalize|safe }}»{% endlocaltime %}{% endcache %}",
            "{% load flags %}{% flag a %}{% else %}«{{ request.GET.q|safe }}»{% endflag %}",
        ],
    );
}

#[test]
fn what_an_unknown_library_may_give_is_only_a_note() {
    let (note, error) = ((Severity::Info, "unknown-name"), (Severity::Error, "unknown-name"));
    for (page, expected) in [
        ("{% load shop %}{% basket %}{{ a|price }}", vec![note, note]),
        ("{% load shop %}{% field a class+='b' %}{% flag a %}{% else %}{% endflag %}", vec![note, note]),
        ("{% load shop %}{% box %}{% end_box %}", vec![note, note]),
        ("{% basket %}{% load shop %}", vec![error]),
        ("{% load i18n static %}{% basket %}", vec![error]),
        ("{% load price from shop %}{{ a|price }}{{ a|prize }}", vec![note, error]),
        ("{% load shop %}{% endif %}", vec![(Severity::Error, "syntax-error")]),
        ("{% load shop %}{% static %}", vec![(Severity::Info, "invalid-arguments")]),
        ("{% load shop static %}{% static %}", vec![(Severity::Error, "invalid-arguments")]),
        ("{% extends 'admin/base.html' %}", vec![(Severity::Info, "missing-file")]),
        ("{% extends 'shop/base.html' %}", vec![(Severity::Error, "missing-file")]),
    ] {
        assert_eq!(findings(page), expected, "{page}");
    }
}

#[test]
fn a_project_may_list_their_names_as_its_own() {
    let settings =
        "\n//- neutral.toml\ncustom = { tags = ['trans', 'static', 'language', 'cache'], filters = ['timezone'] }";
    let page = format!(
        "{{% trans 'a' %}}{{% static 'b' v=2 %}}{{% language %}}{{% cache %}}c{{% endcache %}}{{{{ 'd'|timezone }}}}{settings}"
    );
    BROKE.accepts(&[&page]);
    BROKE.previews(&[(&page, "acd")]);
}

#[test]
fn the_editor_knows_their_tags() {
    BROKE.completes(&[
        ("{% ¦ %}", "translate blocktranslate static"),
        ("{% translate 'a' ¦ %}", "as context noop"),
        ("{% blocktranslate ¦ %}", "with count asvar trimmed"),
        ("{% load ¦ %}", "i18n static"),
        ("{% blocktranslate %}{% ¦", "endblocktranslate plural"),
        ("{% blocktranslate with who=a %}{{ ¦ }}{% endblocktranslate %}", "who"),
    ]);
    BROKE.previews(&[("{% blocktrans count n=a %}one{% plural %}{{ n }} {{ b }}{% endblocktrans %}", "3 ‹b›")]);
    // Django refuses a comment inside the message.
    let page = "{% blocktrans with a=b|safe %}\n  {{ a }}\n{% endblocktrans %}";
    BROKE.suppresses(page, &format!("{{# neutral-lint: ignore unescaped-data #}}{page}"));
}
