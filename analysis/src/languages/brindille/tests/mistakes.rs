use super::BRINDILLE;
use crate::lints::rules::*;

#[test]
fn unbalanced_blocks_are_errors_and_the_rest_is_still_checked() {
    BRINDILLE.reports(
        &SYNTAX_ERROR,
        &[
            "«{{if» $a}}{{#foreach from=$a}}{{/foreach}}",
            "{{#load}}«{{if» $a}}{{/load}}",
            "«{{/if}}» «{{else}}» «{{:break}}»",
            "{{if $a > «1.5»}}{{/if}}",
        ],
    );
    BRINDILLE.reports(&UNKNOWN_NAME, &["{{if $a}}{{$a|«nope»}}"]);
}

#[test]
fn silent_misreadings_are_warned_of() {
    BRINDILLE.reports(
        &MISREAD_SYNTAX,
        &[
            "{{«$a[0]»}}",
            "{{if $a == «010»}}{{/if}}",
            r#"{{:link href="a" «disabled»}}"#,
            r#"{{«$a|cat:"l'eau"»}}"#,
            r#"{{$a|«date:"%Y"»}}{{$a|date:"Y"}}"#,
            r#"{{#load where="a = %s"|args:$a|«quote_sql»}}{{/load}}"#,
        ],
    );
    BRINDILLE.accepts(&[r#"{{:assign a="say "hi" now" b=word}}{{$m.été}}{{bird}}{{literal}}{{$a|nope}}{{/literal}}"#]);
}

#[test]
fn names_are_known_or_configured() {
    BRINDILLE.reports(&UNKNOWN_NAME, &["{{$a|«twice»}}{{:«chart»}}{{#«stock»}}{{/stock}}"]);
    BRINDILLE.accepts(&["{{$a|twice}}{{:chart a=1}}{{#stock}}{{/stock}}\n//- neutral.toml\n\
         custom = { filters = ['twice'], functions = ['chart'], sections = ['stock'] }"]);
}

#[test]
fn arguments_are_counted_and_typed() {
    BRINDILLE.reports(
        &INVALID_ARGUMENTS,
        &[
            r#"{{$a|«replace»}}{{$a|«toupper:1»}}{{$a|substr:«-2»}}{{"%s %s"|«args:1»}}{{"100%% %s"|args:1}}"#,
            "{{«:include»}}{{«#foreach»}}{{/foreach}}{{«:linkmenu»}}",
            r#"{{#restrict level=«"root"» «blok»=true}}a{{/restrict}}"#,
        ],
    );
}

#[test]
fn files_exist_and_do_not_include_themselves() {
    BRINDILLE.reports(
        &MISSING_FILE,
        &[
            r#"{{:include file="«a.html»"}}{{:read file="«a.txt»"}}{{:include file="../outside.html"}}"#,
            "//- a/module.ini\n\n//- a/in/page.html\n{{:include file=\"/b/x.html\"}}{{:include file=\"«/b/y.html»\"}}\n//- b/x.html\n",
        ],
    );
    BRINDILLE
        .reports(&INCLUDE_CYCLE, &["{{:include file=\"«a.html»\"}}\n//- a.html\n{{:include file=\"«./page.html»\"}}"]);
}

#[test]
fn variables_are_unknown_only_with_a_schema() {
    let schema = r#"
//- neutral.toml
schemas = ['s.json']
//- s.json
{"data": {"shop": {"name": "a"}, "rows": [{"n": 1}], "@sections": {"users": [{"nom": "a"}]}}}"#;
    let pages = [
        "{{$«shpo».name}}{{$shop.«nmae»}}{{if $maybe}}{{/if}}{{$_GET.a}}{{$config.org_name}}{{$maybe|or:1}}",
        r#"{{#foreach from=$rows item="r"}}{{$r.n}}{{$r.«m»}}{{$n}}{{$«m»}}{{$shop.name}}{{$_}}{{/foreach}}"#,
        "{{#foreach from=$rows}}{{$n}}{{$shop.name}}{{/foreach}}{{#users}}{{$nom}}{{/users}}{{#load}}{{$any}}{{/load}}",
        "{{:include file=\"a.html\" keep=\"b\"}}{{$b}}\n//- a.html\n{{:assign b=1}}{{$given}}",
    ];
    pages.iter().for_each(|page| BRINDILLE.reports(&UNKNOWN_VARIABLE, &[&format!("{page}{schema}")]));
    BRINDILLE.accepts(&["{{$anything}}"]);
}

#[test]
fn markup_is_not_escaped_twice_and_debugging_is_removed() {
    BRINDILLE.reports(&DOUBLE_ESCAPING, &["{{$a|«markdown»}}{{$a|markdown|raw}}{{$a|markdown|strip_tags}}"]);
    BRINDILLE.reports(&LEFTOVER_DEBUG, &["«{{:debug a=1}}»"]);
}

#[test]
fn fixes_leave_a_clean_page() {
    BRINDILLE.fixes(&[
        ("{{$a|touper}}", "{{$a|toupper}}"),
        ("{{$a|nl2br}}", "{{$a|escape|nl2br}}"),
        ("{{$a|money_html}}", "{{$a|money_html|raw}}"),
        (r#"{{$a|date:"%Y"}}"#, r#"{{$a|strftime:"%Y"}}"#),
    ]);
}

#[test]
fn a_comment_suppresses_a_finding() {
    BRINDILLE.suppresses("a\n  {{:debug}}", "a\n  {{* neutral-lint: ignore leftover-debug *}}{{:debug}}");
    BRINDILLE.reports(
        &crate::lints::suppression::UNUSED_SUPPRESSION,
        &["{{* neutral-lint: ignore «sql-injection» *}}\r\na"],
    );
}
