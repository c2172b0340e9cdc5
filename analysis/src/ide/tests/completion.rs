mod cut_off;

use super::{BRINDILLE, BROKE, EBI, LAYOUT, NEUTRAL};
use crate::testing::tester::Tester;

fn labels(tester: &Tester, project: &str) -> Vec<String> {
    let fixture = tester.fixture(project);
    fixture.project().complete(&fixture.cursor.0, fixture.cursor.1).into_iter().map(|item| item.label).collect()
}

/// In each row, the alphabet or the order of the text would put another name first.
#[track_caller]
fn check_first(rows: &[(&Tester, &str, &str)]) {
    for (tester, project, first) in rows {
        let labels = labels(tester, project);
        assert_eq!(labels.first().map(String::as_str), Some(*first), "{project}: {labels:?}");
    }
}

#[test]
fn what_is_in_scope_comes_first() {
    check_first(&[
        (&NEUTRAL, "{:;a:}{:;a:}{:for; z 1..2 >> {:;¦:} :}", "z"),
        (
            &NEUTRAL,
            "{:include; #/z-snippets.ntpl :}{:snip; ¦ :}\n//- z-snippets.ntpl\n{:snip; z >> :}\n\
             //- a-snippets.ntpl\n{:snip; a >> :}{:snip; a :}",
            "z",
        ),
        (
            &NEUTRAL,
            "{:code; {:param; a >> 1 :}{:param; ¦ >> 2 :}{:snip; s :} :}\n\
             //- snippets.ntpl\n{:snip; s >> {:param; a :}{:param; z :} :}",
            "z",
        ),
        (&BROKE, "{{ a }}{{ a }}{% for z in l %}{{ ¦ }}{% endfor %}", "z"),
        (&EBI, "{a}<p x-each=\"l\" x-as=\"z\">{¦}</p>", "z"),
    ]);
}

#[test]
fn what_is_used_more_comes_first() {
    check_first(&[
        (&NEUTRAL, "{:;u->a:} {:;u->z:} {:;u->z:} {:;u->z:}<p>{:;u->¦:}", "z"),
        (&NEUTRAL, "{:;¦:}\n//- b.ntpl\n{:;a:}{:;z:}{:;z:}", "z"),
        (&NEUTRAL, "{:trans; a :}{:trans; b :}{:¦", "trans"),
        (&BRINDILLE, "{{$a|toupper}}{{$b|toupper}}{{$c|¦}}", "toupper"),
        (&BRINDILLE, "{{:include file=\"./¦\"}}\n//- a.html\n{{:include file=\"./z.html\"}}\n//- z.html\n", "z.html"),
        (&BROKE, "{{ a|upper }}{{ b|¦ }}", "upper"),
        (&EBI, "<p x-component=\"a-a\" /><p x-component=\"a-z\" /><a-z /><a-z /><a-¦", "a-z"),
        (&LAYOUT, "=Aa:\n  'a\n=Az:\n  'z\nAz\nAz\nA¦", "Az"),
    ]);
}

#[test]
fn what_is_near_or_follows_the_same_text_comes_first() {
    let filler = "<br>".repeat(500);
    check_first(&[
        (&NEUTRAL, "{:;¦:}\n//- far/away/b.ntpl\n{:;a:}\n//- z.ntpl\n{:;z:}", "z"),
        (&BROKE, &format!("{{{{ a }}}}{filler}{{{{ z }}}}<p>{{{{ ¦ }}}}"), "z"),
        (&BROKE, "<a class=\"button\" href=\"{{ z }}\">{{ a }}{{ a }}</a><a class=\"button\" href=\"{{ ¦ }}", "z"),
    ]);
}

#[test]
fn a_key_of_the_nearest_locale_that_nothing_uses_yet_comes_first() {
    check_first(&[(
        &NEUTRAL,
        "{:locale; #/l.json :}{:trans; B :}<p>{:trans; ¦ :}\n//- l.json\n{\"trans\": {\"es\": {\"B\": \"b\", \"Z\": \"z\"}}}\n\
         //- far/l.json\n{\"trans\": {\"es\": {\"A\": \"a\"}}}",
        "Z",
    )]);
}

#[test]
fn another_loop_s_variable_and_a_key_of_another_path_are_not_offered() {
    let offered = labels(&NEUTRAL, "{:each; rows k row >> {:;row:} :}{:;user->name:}{:;¦:}");
    assert_eq!(offered[..2], ["user", "rows"]);
    assert!(!offered.iter().any(|label| label == "row" || label == "name"), "{offered:?}");
    assert_eq!(labels(&NEUTRAL, "{:;user->name:}{:;old_user->id:}{:;er->age:}{:;user->¦:}"), ["name"]);
}

const PRODUCTS: &str = r#"
//- neutral.toml
schemas = ["s.json"]
//- s.json
{"data": {"products": [{"price": 1, "tags": [{"hue": 2}]}]}}"#;

#[track_caller]
fn check_offered(data: &str, rows: &[(&Tester, &str, &str)]) {
    for (tester, project, wanted) in rows {
        let labels = labels(tester, &format!("{project}{data}"));
        assert!(labels.iter().any(|label| label == wanted), "{project}: {labels:?}");
    }
}

#[test]
fn a_loop_that_lacks_its_end_counts_however_its_body_is_indented() {
    for (outer, inner) in [("", ""), ("", "  "), ("  ", ""), ("\t", "\t"), ("    ", "  ")] {
        for (tester, page) in [
            (&NEUTRAL, "{:each; products i p >>\n<p>{:;p->¦"),
            (&NEUTRAL, "{:each; products i p >>\n<p>{:;p->¦:}</p>\n</ul>"),
            (&NEUTRAL, "{:each; products i p >>\n{:;p->¦\n:}"),
            (&NEUTRAL, "{:snip; s >>\n{:each; products i p >>\n<hr>\n\n{:filled; p->¦\n:}"),
            (&BRINDILLE, "{{#foreach from=$products item=\"p\"}}\n<p>{{$p.¦"),
            (&BROKE, "{% for p in products %}\n<p>{{ p.¦"),
            (&EBI, "<ul x-each=\"products\" x-as=\"p\">\n<li>{p.¦"),
        ] {
            let page = format!("{outer}{}", page.replace('\n', &format!("\n{inner}")));
            check_offered(PRODUCTS, &[(tester, &page, "price")]);
        }
    }
    let after_its_parent = "{:code;\n  {:each; products i p >>\n:}\n{:;¦:}";
    assert!(!labels(&NEUTRAL, after_its_parent).contains(&"p".to_owned()));
}

#[test]
fn a_loop_s_variable_reaches_what_the_loop_runs() {
    check_offered(
        PRODUCTS,
        &[
            (&NEUTRAL, "{:snip; card >> {:;¦:} :}{:each; products i p >> {:snip; card :} :}", "p"),
            (&NEUTRAL, "{:snip; card >>\n{:;p->¦\n//- b.ntpl\n{:each; products i p >> {:snip; card :} :}", "price"),
            (&NEUTRAL, "{:snip; card-a >> {:;p->¦:} :}{:each; products i p >> {:snip; card-{:;i:} :} :}", "price"),
            (
                &NEUTRAL,
                "{:snip; tag >> {:;t->¦:}{:snip; tag :} :}{:snip; card >> {:each; p->tags j t >> {:snip; tag :} :} :}\
                 {:each; products i p >> {:snip; card :} :}",
                "hue",
            ),
            (&NEUTRAL, "{:;p->¦\n//- b.ntpl\n{:each; products i p >> {:include; #/page.ntpl :} :}", "price"),
            (
                &BRINDILLE,
                "{{$p.¦\n//- b.html\n{{#foreach from=$products item=\"p\"}}{{:include file=\"./page.html\"}}{{/foreach}}",
                "price",
            ),
            (
                &BROKE,
                "{{ p.¦\n//- b.html\n{% include \"page.html\" %}\n//- c.html\n\
                 {% for p in products %}{% include \"b.html\" %}{% endfor %}",
                "price",
            ),
            (&EBI, "//- a-card.html\n{pr¦\n//- b.html\n<ul x-each=\"products\"><a-card /></ul>", "price"),
            (&LAYOUT, "=Card:\n  !param expr: $it\n  \"{$it['¦\n!loop $products as $p:\n  Card:$p", "price"),
        ],
    );
    let unplayed = "{:snip; card >> {:;¦:} :}{:each; products i p >> {:snip; other :} :}";
    assert!(!labels(&NEUTRAL, unplayed).contains(&"p".to_owned()));
}

#[test]
fn keys_of_the_request_are_those_that_the_project_reads() {
    for data in ["", PRODUCTS] {
        check_offered(
            data,
            &[
                (&NEUTRAL, "{:;CONTEXT->GET->¦\n//- far/b.ntpl\n{:filled; CONTEXT/GET/sort >> :}", "sort"),
                (&NEUTRAL, "{:;CONTEXT->SESSION->¦\n//- b.ntpl\n{:;CONTEXT->SESSION->cart:}", "cart"),
                (&BRINDILLE, "{{$_GET.¦\n//- far/b.html\n{{$_GET.sort}}", "sort"),
                (&BROKE, "{{ request.GET.¦\n//- far/b.html\n{{ request.GET.sort }}", "sort"),
                (&LAYOUT, "$a = $_GET['¦\n//- far/b.layout\n$b = $_GET['sort']", "sort"),
            ],
        );
    }
    assert_eq!(labels(&NEUTRAL, "{:;CONTEXT->POST->so¦:}{:;CONTEXT->GET->sort:}"), [""; 0]);
}

#[test]
fn an_item_s_keys_come_from_other_loops_unless_a_schema_lists_them() {
    let page = "{:each; products i p >> {:;p->¦:} :}\n//- b.ntpl\n{:each; products k item >> {:;item->prize:} :}";
    assert_eq!(labels(&NEUTRAL, page), ["prize"]);
    assert_eq!(labels(&NEUTRAL, &format!("{page}{PRODUCTS}")), ["price", "tags"]);
}

#[test]
fn so_are_those_that_its_links_and_forms_send() {
    let sender = |extension: &str| {
        format!(
            "\n//- b.{extension}\n<meta name=\"viewport\"><a href=\"?page=1&amp;per-page=2\"><input\n type=\"text\" name=\"tags[]\">"
        )
    };
    assert_eq!(labels(&NEUTRAL, &format!("{{:;CONTEXT->GET->¦{}", sender("ntpl"))), ["page", "per-page", "tags"]);
    assert_eq!(labels(&NEUTRAL, &format!("{{:;CONTEXT->POST->¦{}", sender("ntpl"))), ["tags"]);
    assert_eq!(labels(&BROKE, &format!("{{{{ request.POST.¦{}", sender("html"))), ["tags"]);
    assert_eq!(labels(&BRINDILLE, "{{:input type=\"text\" name=\"title\"}}{{$_POST.¦"), ["title"]);
}
