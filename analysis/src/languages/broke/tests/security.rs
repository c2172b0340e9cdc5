use super::BROKE;
use crate::languages::broke::rules::*;
use crate::lints::rules::*;

#[test]
fn data_with_escaping_off_is_found_through_parents_and_includes() {
    BROKE.reports(
        &UNESCAPED_DATA,
        &[
            r#"«{{ a|safe }}» «{{ a|striptags|safe }}» «{{ l|safeseq|join:"," }}» «{{ a|safe|escape }}»"#,
            "{% autoescape off %}«{{ a }}»{{ a|escape }}«{% firstof a b %}»{% endautoescape %}{{ a }}",
            "{% with b=a|safe %}«{{ b }}»{% endwith %}{% for i in l %}«{{ i.a|safe }}»{% endfor %}",
            "{% extends \"base.html\" %}{% block a %}«{{ a }}»{% endblock %}\n//- base.html\n\
             {% autoescape off %}{% block a %}{% endblock %}{% endautoescape %}",
            "{% autoescape off %}{% include \"a.html\" %}{% endautoescape %}\n//- a.html\n«{{ a }}»",
        ],
    );
    BROKE.reports(
        &UNESCAPED_REQUEST_DATA,
        &["«{{ request.GET.q|safe }}»", "«{{ bio|safe }}»\n//- neutral.toml\nuntrusted = ['bio']"],
    );
}

#[test]
fn data_where_escaping_does_not_protect_is_found() {
    BROKE.reports(
        &UNESCAPED_DATA,
        &[
            r#"<script>f(«{{ a }}», "«{{ b }}»", «{{ c|escapejs }}»)</script>"#,
            r#"<a href="«{{ a }}»" onclick="f('«{{ b }}»')" style="color: «{{ c }}»" id=«{{ d }}» «{{ e }}»>"#,
            "{% extends \"base.html\" %}{% block js %}f(«{{ a }}»){% endblock %}\n//- base.html\n\
             <script>{% block js %}{% endblock %}</script>",
        ],
    );
}

#[test]
fn protected_data_is_quiet() {
    BROKE.accepts(&[
        r#"<a title="{{ a }}" href="/find?q={{ a }}">{{ a|linebreaks }}{{ a|escape|safe }}{{ a|force_escape }}</a>"#,
        r#"<script>f("{{ a|escapejs }}", {{ l|length }})</script>{{ a|json_script:"id" }}"#,
        r#"<a href="{{ post.get_absolute_url }}"><a href="{% url "post" a %}"><img src="{{ photo }}">"#,
        r#"{% for a in l %}<p id=r{{ forloop.counter }} class={% cycle "a" "b" %}>{% endfor %}{{ "<b>"|safe }}"#,
        "<script>f({{ n }})</script>\n//- neutral.toml\nschemas = ['s.json']\n//- s.json\n{\"data\": {\"n\": 1}}",
        "{% extends \"base.html\" %}{% block a %}{{ block.super }}{% endblock %}\n//- base.html\n{% block a %}{{ a }}{% endblock %}",
    ]);
}

#[test]
fn data_does_not_choose_templates_or_reach_into_javascript() {
    BROKE.reports(
        &INSECURE_FILE_NAME,
        &[
            "{% extends «layout» %}",
            r#"{% include «"tabs/"|add:request.GET.tab» %}"#,
            r#"{% if a in tabs %}{% include a %}{% endif %}{% with b="x.html" %}{% include b %}{% endwith %}"#,
            "{% if a in request.GET %}{% include «a» %}{% endif %}",
        ],
    );
    BROKE.reports(&UNSAFE_LOOKUP, &["{% if a.«constructor» %}{{ constructor }}{% endif %}"]);
    BROKE.reports(
        &UNESCAPED_LITERAL,
        &[r#"{{ a|default:«"a & b"» }}{{ l|join:"<br>" }}{{ a|default:"&nbsp;" }}{{ a|cut:"<" }}"#],
    );
}
