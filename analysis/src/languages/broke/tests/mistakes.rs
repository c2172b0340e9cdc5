use super::BROKE;
use crate::languages::broke::rules::*;
use crate::lints::rules::*;

const BASE: &str = "\n//- base.html\n{% block main %}{% block inner %}{% endblock %}{% endblock %}";

#[test]
fn malformed_and_unbalanced_tags_are_errors() {
    BROKE.reports(
        &SYNTAX_ERROR,
        &[
            "«{% if» a %}{% for a in b %}{% endfor %}",
            "{% for a in b %}«{% if» a %}{% endfor %}",
            "«{% endif %}» «{% else %}» «{% %}» «{{ }}»",
            "{% block a %}{% endblock «b» %}",
            "{% block a %}{% endblock %}{% block «a» %}{% endblock %}",
            "{{ a }}«{% extends \"base.html\" %}»",
            "{{ a «+ 1» }}",
        ],
    );
    BROKE.reports(
        &MISREAD_SYNTAX,
        &["«{{» a\n}}", r#"{% ifequal l|length «"2"» %}{% endifequal %}{% if a == "2" %}{% endif %}"#],
    );
}

#[test]
fn names_and_arguments_are_checked() {
    BROKE.reports(&UNKNOWN_NAME, &["{{ a|«twice» }}{% «card» %}{% endcard %}"]);
    BROKE.accepts(&[
        "{{ a|twice }}{% card a %}{% endcard %}\n//- neutral.toml\ncustom = { filters = ['twice'], tags = ['card'] }",
    ]);
    BROKE.reports(
        &INVALID_ARGUMENTS,
        &[
            r#"{{ a|«cut» }}{{ a|«upper:1» }}{{ a|center:«"wide"» }}{{ a|center:"9" }}{{ a|floatformat:"2g" }}"#,
            "«{% for a of b %}»{% endfor %}«{% ifequal a %}»{% endifequal %}«{% autoescape no %}»{% endautoescape %}",
        ],
    );
    BROKE.reports(
        &DOUBLE_ESCAPING,
        &["{{ a|force_escape|«force_escape» }}{{ a|linebreaks|«upper» }}{{ a|upper|linebreaks }}"],
    );
    BROKE.reports(&LEFTOVER_DEBUG, &["«{% debug %}»"]);
    BROKE.fixes(&[("{{ a|uper }}", "{{ a|upper }}"), ("{{ a|default: 1 }}", "{{ a|default:1 }}")]);
}

#[test]
fn a_child_holds_only_blocks_that_a_parent_has() {
    let child = |rest: &str| format!("{{% extends \"base.html\" %}}{rest}{BASE}");
    BROKE.reports(
        &UNKNOWN_BLOCK,
        &[
            &child("{% block «side» %}{% endblock %}{% block inner %}{% block new %}{% endblock %}{% endblock %}"),
            &child("\n//- grandchild.html\n{% extends \"page.html\" %}{% block main %}{% endblock %}"),
            "{% extends layout %}{% block side %}{% endblock %}",
        ],
    );
    BROKE.reports(
        &DISCARDED_TEXT,
        &[&child("{% load a %}{# b #}\n«text» {{ a }}{% block main %}{% endblock %}<!-- c -->")],
    );
}

#[test]
fn what_django_refuses_or_drops_is_found() {
    BROKE.reports(
        &INVALID_ARGUMENTS,
        &[
            r#"{% cycle "a" "b" as c «quiet» %}{% cycle "a" as d silent %}"#,
            r#"{{ l|dictsort:«"_k"» }}{{ l|dictsortreversed:«"a._k"» }}{{ l|dictsort:"a_k" }}"#,
        ],
    );
    BROKE.reports(&MISREAD_SYNTAX, &[r#"{% cycle "a" «as» c %}"#]);
    BROKE.reports(
        &UNKNOWN_BLOCK,
        &[
            "{{ block.super }}{% block a %}{% if b %}{{ «block.super» }}{% endif %}{% endblock %}",
            "{% block a %}{{ block.super }}{% endblock %}\n//- child.html\n{% extends \"page.html\" %}",
        ],
    );
}

#[test]
fn files_exist_and_circles_can_end() {
    BROKE.reports(
        &MISSING_FILE,
        &[
            r#"{% extends "«base.html»" %}"#,
            "{% include \"a.html\" %}{% include \"«b.html»\" %}\n//- lib/a.html\n\n//- b.html\n\n//- neutral.toml\ntemplate-folders = ['lib']",
            "//- templates/blog/a.html\n{% include \"b.html\" %}{% include \"./c.html\" %}\n//- templates/b.html\n\n//- templates/blog/c.html\n",
        ],
    );
    BROKE.reports(
        &INCLUDE_CYCLE,
        &[
            "{% extends \"«a.html»\" %}\n//- a.html\n{% extends \"«page.html»\" %}",
            r#"{% for node in node.children %}{% include "page.html" %}{% endfor %}"#,
        ],
    );
}

#[test]
fn variables_are_checked_against_the_schemas() {
    let project = r#"{{ «titel» }}{% for r in rows %}{{ r.n }}{{ r.«m» }}{{ forloop.last }}{% endfor %}{{ a|default:"" }}
{% if maybe %}{% endif %}{% now "Y" as year %}{{ year }}{{ request.GET.q }}{{ csrf_token }}
//- neutral.toml
schemas = ['s.json']
//- s.json
{"data": {"title": "a", "rows": [{"n": 1}]}}"#;
    BROKE.reports(&UNKNOWN_VARIABLE, &[project]);
}

#[test]
fn a_comment_suppresses_a_finding() {
    BROKE.suppresses("{{ a|safe }}", "{# neutral-lint: ignore unescaped-data #}{{ a|safe }}");
}
