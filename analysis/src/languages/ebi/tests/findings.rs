use super::EBI;
use crate::languages::ebi::rules::*;
use crate::lints::rules::*;

#[test]
fn unescaped_data_is_found_through_names_and_components() {
    EBI.reports(
        &UNESCAPED_DATA,
        &[
            "«{unescape(a)}» «<script x-unescape>'<b>' ~ trim(a.b)</script>» {a}",
            r#"<x x-each="l" x-as="k v">«{unescape(v)}»{unescape(k.index)}</x><x x-with="m">«{unescape(this)}»</x>"#,
            r#"<script x-as="b">{c: a, d: 'fixed'}</script>«{unescape(b.c)}»{unescape(b.d)}"#,
            "<a-b c=\"{a}\" d=\"fixed\" />\n//- a-b.html\n«{unescape(c)}»{unescape(d)}",
            r#"<x x-component="a-b">«{unescape(c)}»</x>"#,
            r#"<p x-tag="«'h' ~ level»">a</p><p x-tag="a ? 'ol' : 'ul'">a</p><p x-tag="'h' ~ round(a)">a</p>"#,
        ],
    );
}

#[test]
fn data_is_found_where_escaping_does_not_protect() {
    EBI.reports(
        &UNESCAPED_DATA,
        &[
            r#"<a href="{«a»}" onclick="{«'go(' ~ a ~ ')'»}" title="{a}">b</a><script>go(«{a}»)</script>"#,
            r#"<script x-component="a-b" x-children></script><a-b>«{a}»</a-b>"#,
        ],
    );
    EBI.reports(&UNESCAPED_REQUEST_DATA, &["«{unescape(query.q)}»\n//- neutral.toml\nuntrusted = ['query']"]);
    EBI.reports(&INSECURE_FILE_NAME, &[r#"<x x-include="«'tab-' ~ a»" /><x x-if="a in ['b', 'c']" x-include="a" />"#]);
    EBI.reports(&DANGEROUS_PHP, &["<!-- «?>» -->{«constant(a)»}{constant('M_PI')}{«a.b()»}"]);
}

#[test]
fn safe_uses_are_quiet() {
    EBI.accepts(&[
        r#"<a href="{'/find?q=' ~ urlencode(q)}" class="{{on: a}}">{unescape(htmlEncode(a))}{unescape(count(a))}</a>"#,
        r#"<a href="{sprintf('/ship/%s', id)}">{unescape(@footer)}{a - b}</a><script>if (a) { go() }</script>"#,
        r#"<p x-if="level in [1, 2]" x-tag="'h' ~ level">a</p> <p x-else>b</p>"#,
        r#"<ul x-each="l"><li>a<li x-empty>b</ul><svg viewBox="0 0 1 1"><path d="M0"/></svg>"#,
        r#"<b x-component="a-b">{unescape(c)}</b><a-b c="<i>fixed</i>" />"#,
        "<own-one>{own(1)}</own-one>\n//- neutral.toml\ncustom = { components = ['own-one'], functions = ['own'] }",
        "<a-b />\n//- library.html\n<b x-component=\"a-b\">c</b>",
    ]);
}

#[test]
fn mistakes_are_found() {
    EBI.reports(
        &SYNTAX_ERROR,
        &[
            "{a «+»} «{}» «{{a}» {«unescape»(a) ~ b}",
            r#"<p x-if="a «=» 1" x-each="l" x-as="«a_b»">c</p><p «x-block»="a">b</p>"#,
        ],
    );
    EBI.reports(&UNKNOWN_NAME, &[r#"<p «x-fi»="a">{«date»(a)}</p>"#]);
    EBI.reports(&INVALID_ARGUMENTS, &["{«ucase»()}{«count»(a, b)}"]);
    EBI.reports(&UNKNOWN_COMPONENT, &["<«center»>a</center><«a-c» /><a-b />\n//- a-b.html\nb"]);
    EBI.reports(
        &UNUSED_BLOCK,
        &["<a-b><x x-block=\"«d»\">e</x><x x-block=\"C\">e</x></a-b>\n//- a-b.html\n<p x-children=\"c\" />"],
    );
    EBI.reports(&ORPHANED_BRANCH, &[r#"<p x-if="a">b</p>c<p «x-else»>d</p><p «x-empty»>e</p>"#]);
    EBI.reports(
        &PARTIAL_INTERPOLATION,
        &[r#"<a href="/a/«{id}»" title="«{ a }»" pattern="a{2,3}" data-a='x{"b": 1}'>c</a>"#],
    );
    EBI.reports(&DOUBLE_ESCAPING, &["{«htmlEncode»(a)}"]);
    let schema =
        "\n//- neutral.toml\nschemas = ['s.json']\n//- s.json\n{\"data\": {\"port\": 1, \"ships\": [{\"name\": 1}]}}";
    EBI.reports(&UNKNOWN_VARIABLE, &[&format!("{{«prot»}}<p x-each=\"ships\">{{name}}{{«port»}}</p>{schema}")]);
}

#[test]
fn what_the_reference_misreads_is_found() {
    EBI.reports(
        &MISREAD_SYNTAX,
        &[
            "{«a-b»} «{ a }» {a«<»b} {«matchesLeft»} «&lt;»b <b>«0»</b> {«urlEncode»(a)}",
            r#"<«div»></div><p x-if="a"><«div»>b</div></p><pre>«  a»</pre>"#,
            r#"<b x-component="a-b" x-children="c">«d»</b><a-b «pinId»="1"><i x-block="c" «x-if»="e">f</i></a-b><a-b «x-each»="l">g</a-b>"#,
            r#"<script type="ebi" «x-if»="a">1</script><p «@click»>a</p>"#,
            "<html><body>«é»</body></html>",
        ],
    );
}

#[test]
fn fixes_and_suppressions_work() {
    EBI.fixes(&[
        (r#"<p x-if="a = 1">b</p>"#, r#"<p x-if="a == 1">b</p>"#),
        (r#"<p x-if="{a}">b</p>"#, r#"<p x-if="a">b</p>"#),
        ("{ a }", "{a}"),
        ("{ucas(a)}", "{ucase(a)}"),
    ]);
    EBI.suppresses("{unescape(a)}", "<!-- neutral-lint: ignore unescaped-data -->{unescape(a)}");
    let branches = "<p x-if=\"a\">b</p>\n<p x-else>{unescape(a)}</p>";
    EBI.suppresses(branches, &format!("<!-- neutral-lint: ignore unescaped-data -->{branches}"));
}
