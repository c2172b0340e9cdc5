//! Broke through a whole project.

mod editor;
mod libraries;
mod mistakes;
mod security;

use neutral_syntax::broke::Template;

use crate::testing::Fixture;
use crate::testing::tester::Tester;

pub(super) const BROKE: Tester = Tester { language: "broke", page: "page.html" };

#[test]
fn the_reference_page_is_current() {
    crate::testing::reference::check_page::<Template>("broke", "Broke");
}

#[test]
fn only_configured_files_are_broke() {
    let fixture = Fixture::new(
        "//- neutral.toml\nlanguages.'mine/*' = 'broke'\n//- mine/a.txt\na\n//- django/a.html\n{% block a %}{{ a|safe }}{% endblock %}",
    );
    assert_eq!(Vec::from_iter(fixture.project().templates().map(|path| fixture.name(path))), ["mine/a.txt"]);
}

#[test]
fn any_text_is_survived() {
    let pieces = r#"a¦é😀¦ ¦<a href="¦">¦<script>¦{{¦}}¦{%¦%}¦{#¦#}¦"¦|¦{# c #}¦{{ a }}¦{{ é.0|safe }}¦{{ a|default:"é<"|slice:":2" }}¦{{ block.super }}¦{{ l.items|join:a }}¦{% if a and not b in l %}¦{% elif a == "1" %}¦{% else %}¦{% endif %}¦{% ifequal a 1 %}x{% endifequal %}¦{% for a, b in l reversed %}¦{% empty %}¦{% endfor %}¦{% for a in l %}{% cycle "é" a as c %}{% cycle c %}{% endfor %}¦{% block a %}¦{% endblock %}¦{% block b %}{{ block.super }}{% endblock b %}¦{% extends "part.html" %}¦{% extends %}¦{% include "part.html" with a=b only %}¦{% include a %}¦{% include %}¦{% block %}¦{% for %}¦{% with a=b %}¦{% endwith %}¦{% autoescape off %}{{ a }}{% endautoescape %}¦{% filter upper %}é{% endfilter %}¦{% filter %}¦{% comment %}¦{% endcomment %}¦{% verbatim %}¦{% regroup l by a as g %}¦{% regroup l %}¦{% firstof a "b" %}¦{% url "a" b as u %}¦{% widthratio a 2 3 %}¦{% own a b=1 %}¦{% load own %}¦{% own a+b %}¦{% endown %}¦{% trans a as b %}¦{% blocktrans with a=b count n=1 %}¦{% plural %}¦{% endblocktrans %}¦{% static %}¦{% language a %}¦{% endlanguage %}"#;
    BROKE.survives_any_text::<Template>(&Vec::from_iter(pieces.split('¦').chain(["\n", "\r\n"])));
}
