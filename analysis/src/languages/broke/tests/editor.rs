use super::BROKE;

const SCHEMA: &str = "\n//- neutral.toml\nschemas = ['s.json']\n//- s.json\n{\"data\": {\"rows\": [{\"size\": 7}]}}";

#[test]
fn completion_offers_what_can_stand_at_the_cursor() {
    BROKE.completes(&[
        ("{{ a|¦", "upper !for"),
        ("{% if a|le¦ %}", "length"),
        ("{% filter ¦ %}", "upper"),
        ("{% ¦ %}\n//- neutral.toml\ncustom.tags = ['card']", "for card !upper"),
        ("{% for a in b %}{% if a %}{% endif %}{% ¦", "endfor !endif"),
        ("{% for a in b %}{# {% if a %} #}{% ¦", "endfor !endif"),
        ("{% for a ¦ %}", "in"),
        ("{% autoescape ¦ %}", "on off"),
        ("{% include \"¦\" %}\n//- a.html\n\n//- in/b.html\n", "a.html in/ !page.html !neutral.toml"),
        ("{% extends \"a.html\" %}{% block ¦ %}\n//- a.html\n{% block main %}{% endblock %}", "main"),
        ("{% with a=1 %}{% endwith %}{% for b in l %}{{ ¦ }}{% endfor %}", "b l forloop !a"),
        ("{% for b in l %}{{ forloop.¦ }}{% endfor %}", "counter"),
        (&format!("{{% for r in rows %}}{{{{ r.¦ }}}}{{% endfor %}}{SCHEMA}"), "size !rows"),
        ("{% include \"a.html\" with title=1 %}\n//- a.html\n{{ ¦ }}", "title"),
        ("{{ a|default:\"¦\" }}", ""),
        ("{{ a }} ¦", ""),
        ("{{ a\n¦", ""),
        ("{% if a %}{% elif a|¦ %}{% endif %}", "length"),
        ("{% if a == \"%\" and b|¦ <b>{% endif %}", "length"),
        ("{% include \"¦\n//- a.html\n", "a.html"),
        ("{% comment %}a{% ¦ %}", "endcomment"),
        ("{% verbatim %}a{% ¦", "endverbatim"),
        ("{% verbatim %}{{ a|¦ }}{% endverbatim %}", ""),
    ]);
    BROKE.inserts("{% fo¦ %}", "for", "{% for ‹item› in ‹list› %}‹›{% endfor %}");
    BROKE.inserts("{% i¦ a %}", "if", "{% if a %}");
}

#[test]
fn hover_and_signatures_explain_built_ins_and_variables() {
    BROKE.hovers(&[
        ("{{ a|plur¦alize }}", "`y,ies` gives both forms"),
        ("{% f¦or a in b %}{% endfor %}", "{% for item in list %}"),
        (&format!("{{% for r in rows %}}{{{{ r.si¦ze }}}}{{% endfor %}}{SCHEMA}"), "In the sample data: `7`"),
        (
            "{% extends \"a.html\" %}{% block ma¦in %}{% endblock %}\n//- a.html\n{% block main %}old{% endblock %}",
            "old",
        ),
    ]);
    BROKE.signatures(&[("{{ a|cut:¦ }}", "cut:«part»"), ("{% widthratio a ¦ %}", "widthratio value «most» width")]);
}

#[test]
fn definitions_and_references_follow_inheritance() {
    BROKE.definitions(&[
        "{% extends \"a¦.html\" %}\n//- a.html\n«»a",
        "{% extends \"a.html\" %}{% block ¦b %}{% endblock %}\n//- a.html\n{% block «b» %}{% endblock %}",
        "{% for a in l %}{% with «a»=a.b %}{{ ¦a }}{% endwith %}{% endfor %}",
        "{% include \"a.html\" with «b»=1 %}\n//- a.html\n{{ ¦b }}",
    ]);
    BROKE.references(&[
        "{% block «¦b» %}{% endblock %}\n//- child.html\n{% extends \"page.html\" %}{% block «b» %}{% endblock %}\
         \n//- other.html\n{% block b %}{% endblock %}",
        "{{ a }}{% for «a» in l %}{{ «¦a».b }}{% endfor %}",
    ]);
}

#[test]
fn a_file_has_symbols_folds_and_tokens() {
    BROKE.symbols("{% block a %}{% block b %}{% now \"Y\" as y %}{% endblock %}{% endblock %}", "a [b [y]]");
    BROKE.folds("«{% comment %}\na\n{% endcomment %}»\n«{% if a %}\nb»\n{% endif %}");
    BROKE.tokens(
        r#"{% for a in request.GET|slice:":1" %}{% endfor %}"#,
        r#"for Builtin · a Variable= · in Builtin · request.GET Variable! · slice Snippet · ":1" Text · endfor Builtin"#,
    );
}

#[test]
fn the_preview_fills_in_what_is_missing() {
    BROKE.previews(&[
        ("{{ shop.name }} {{ n }} item{{ n|pluralize }} {{ a|default:\"b\" }}", "‹shop.name› 3 items ‹a›"),
        ("{% for i in l %}{% if i.on %}{{ i.a }}{% endif %}{% endfor %}", "‹l.0.a›‹l.2.a›"),
        ("{% for k, v in m.items %}{{ v }}{% endfor %}{{ day|date:\"Y\" }}", "2030"),
        ("{% extends \"a.html\" %}{% block b %}{{ b }}{% endblock %}\n//- a.html\n{{ a }}{% block b %}{% endblock %}", "‹a›‹b›"),
        ("{% card %}{{ a|twice }}{% endcard %}\n//- neutral.toml\ncustom = { filters = ['twice'], tags = ['card'] }", "‹a›"),
        ("{{ request.GET.q }}\n//- neutral.toml\npreviews.a = { template = 'page.html', request.get.q = '<' }", "&lt;"),
    ]);
    let project =
        "{% extends \"a.html\" %}{% block b %}«new»{% endblock %}\n//- a.html\né{% block b %}old{% endblock %}";
    BROKE.clicks(project, "new");
    BROKE.clicks("{% include \"a.html\" %}\n//- a.html\n<p>«{{ a }}»</p>", "‹a›");
}
