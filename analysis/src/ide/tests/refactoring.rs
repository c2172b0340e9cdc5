//! What each refactoring writes, and its reasons for refusing.

use neutral_syntax::Span;

use super::{BRINDILLE, BROKE, EBI, LAYOUT, NEUTRAL};
use crate::model::answers::Assist;
use crate::testing::Fixture;
use crate::testing::tester::Tester;

/// Those for the marked range, or else for the cursor.
fn offered(fixture: &Fixture) -> Vec<Assist> {
    let cursor = (fixture.cursor.0.clone(), Span::at(fixture.cursor.1, 0));
    let (path, span) = fixture.marked.first().map_or(cursor, |(name, span)| (fixture.path(name), *span));
    fixture.project().assists(&path, span)
}

/// Each row is a project, the start of a title, and the files afterwards or, after `!`, a part of the reason.
#[track_caller]
fn check(tester: &Tester, rows: &[(&str, &str, &str)]) {
    let mut wrong = Vec::new();
    for (project, title, expected) in rows {
        let fixture = tester.fixture(project);
        let found = match offered(&fixture).into_iter().find(|assist| assist.title.starts_with(title)) {
            Some(Assist { change: Ok(change), .. }) => fixture.after(&change),
            Some(Assist { change: Err(reason), .. }) => format!("!{reason}"),
            None => "not offered".to_owned(),
        };
        let is_refused_so =
            expected.strip_prefix('!').is_some_and(|part| found.starts_with('!') && found.contains(part));
        if found != *expected && !is_refused_so {
            wrong.push(format!("{project:?}\n   gives {found:?}\n     not {expected:?}"));
        }
    }
    assert!(wrong.is_empty(), "{}", wrong.join("\n"));
}

const LOADS: &str = "{:include; #/snippets.ntpl :}";

#[test]
fn a_new_snippet_is_offered_a_loaded_file_first() {
    let project = format!("{LOADS}«<hr>»\n//- snippets.ntpl\n{{:snip; a >> A :}}\n");
    let titles = Vec::from_iter(offered(&NEUTRAL.fixture(&project)).into_iter().map(|assist| assist.title));
    let extractions = Vec::from_iter(titles.iter().filter(|title| title.starts_with("Extract")));
    assert_eq!(
        extractions,
        ["Extract to a snippet in `snippets.ntpl`", "Extract to a snippet in a new file", "Extract to an include"]
    );
    check(
        &NEUTRAL,
        &[
            (
                &project,
                "Extract",
                "//- page.ntpl\n{:include; #/snippets.ntpl :}{:snip; extracted :}\n\
                 //- snippets.ntpl\n{:snip; a >> A :}\n\n{:snip; extracted >> <hr> :}\n",
            ),
            (
                "{:include; #/lib/snippets.ntpl :}{:include; #/part.ntpl :}\n//- part.ntpl\n{:snip; n¦ew :}\n\
                 //- lib/snippets.ntpl\n{:* Licence *:}\n\n{:^;:}",
                "Create the snippet `new` in `lib/snippets.ntpl`",
                "//- lib/snippets.ntpl\n{:* Licence *:}\n\n{:snip; new >>\n:}\n\n{:^;:}",
            ),
            ("«<hr>»{:include; #/snippets.ntpl :}\n//- snippets.ntpl\n", "Extract to a snippet in", "not offered"),
            (
                "«<hr>»",
                "Extract",
                "//- extracted-snippets.ntpl\n{:snip; extracted >> <hr> :}\n\n\
                 //- page.ntpl\n{:include; {:flg; require :} >> #/extracted-snippets.ntpl :}\n{:snip; extracted :}",
            ),
            (
                "\n//- snippets.ntpl\n{:bool; a >>\r\n  «<p>é {:;b:}\r\n  </p> »\r\n:}",
                "Extract",
                "//- snippets.ntpl\n{:snip; extracted >>\r\n  <p>é {:;b:}\r\n  </p>\r\n:}\r\n\
                 {:bool; a >>\r\n  {:snip; extracted :} \r\n:}",
            ),
            (
                "<ul>«<li>{:;a:}</li>»</ul>",
                "Extract to an include",
                "//- extracted.ntpl\n<li>{:;a:}</li>\n\n\
                 //- page.ntpl\n<ul>{:include; {:flg; require :} >> #/extracted.ntpl :}</ul>",
            ),
            ("a{:include; #/tabs/o¦ne.ntpl :}", "Create `tabs/one.ntpl`", "//- tabs/one.ntpl\n"),
            ("a{:include; #/../o¦ut.ntpl :}", "Create", "not offered"),
        ],
    );
}

#[test]
fn an_extraction_that_would_change_the_page_says_why() {
    check(
        &NEUTRAL,
        &[
            ("«a {:;»b:}", "Extract", "!only a part of a BIF"),
            ("{:code; «{:param; a >> 1 :}» :}", "Extract", "!sets a param"),
            ("«a{:;b:}»{:else; c :}", "Extract", "!`else` after it"),
            ("{:include; «a» :}", "Extract", "!what `include` works on"),
            ("{:else; b :}«<hr>»", "Extract", "!starts with an `else`"),
            ("{:code; {:flg; safe :} >> «a» :}", "Extract", "!what `code` works on"),
            (
                "«{:^snip; s :}»\n//- snippets.ntpl\n{:snip; s >> {:snip; t >> a :} :}",
                "Extract",
                "!would end with the snippet",
            ),
            ("a«{:;b:} c»", "Extract", "!whitespace"),
            ("{:snip; {:;any:} :}«a»", "Extract to an include", "!another folder"),
        ],
    );
}

#[test]
fn inlining_gives_the_code_a_block_only_where_it_needs_one() {
    let with = |page: &str, code: &str| {
        format!("{LOADS}{page}\n//- snippets.ntpl\n{{:snip; s >> {code} :}}\n{{:snip; t >> :}}")
    };
    let page = |text: &str| format!("{LOADS}{text}");
    check(
        &NEUTRAL,
        &[
            (&with("<p>{:sn¦ip; s :}</p>", "<b>{:;a:}</b>"), "Inline", &page("<p><b>{:;a:}</b></p>")),
            (
                &with("{:sn¦ip; s :}{:else; - :}", "{:;a:}{:;b:}"),
                "Inline",
                &page("{:code; {:;a:}{:;b:} :}{:else; - :}"),
            ),
            (&with("{:^sn¦ip; s :}", "a >> {:snip; t :}"), "Inline", &page("{:^+code; >> a >> {:snip; t :} :}")),
            (
                &with("{:sn¦ip; s :}", "a"),
                "Inline the snippet `s`, and",
                &format!("//- page.ntpl\n{LOADS}a\n//- snippets.ntpl\n{{:snip; t >> :}}"),
            ),
            (&with("{:sn¦ip; s :}{:snip; s{:;n:} :}", "a"), "Inline the snippet `s`, and", "!computed"),
            (&with("{:sn¦ip; s :}", "a :}{:snip; s >> b"), "Inline", "!set in 2 places"),
            ("{:sn¦ip; s :}\n//- snippets.ntpl\n{:snip; s >> a :}", "Inline", "!not certain to be set"),
            (
                "{:include; #/lib/snippets.ntpl :}{:sn¦ip; s :}\n//- lib/snippets.ntpl\n{:snip; s >> {:include; #/a.ntpl :} :}",
                "Inline",
                "{:include; #/lib/snippets.ntpl :}{:code; {:include; #/lib/a.ntpl :} :}",
            ),
        ],
    );
}

#[test]
fn a_moved_snippet_takes_its_comment_and_gets_the_include_that_it_needs() {
    let project = |page: &str, other: &str| {
        format!(
            "{page}{LOADS}{{:snip; s :}}\n//- snippets.ntpl\n{{:* Why. *:}}\n{{:snip; ¦s >> a :}}\n{{:snip; t >> b :}}\n//- more-snippets.ntpl\n{other}"
        )
    };
    let moved = "//- more-snippets.ntpl\n{:snip; u >> c :}\n\n{:* Why. *:}\n{:snip; s >> a :}\n//- snippets.ntpl\n";
    let to_other = "Move the snippet `s` to `more-snippets.ntpl`";
    check(
        &NEUTRAL,
        &[
            (
                &project("{:include; #/more-snippets.ntpl :}", "{:snip; u >> c :}"),
                to_other,
                &format!("{moved}{{:snip; t >> b :}}"),
            ),
            (
                &project("", "{:snip; u >> c :}"),
                to_other,
                &format!("{moved}{{:include; {{:flg; require :}} >> #/more-snippets.ntpl :}}\n{{:snip; t >> b :}}"),
            ),
            (&project("", "text"), to_other, "!does more than set snippets"),
            (&project("", "{:snip; t >> c :}"), to_other, "!would replace other snippets"),
            (
                &project("", ""),
                "Move the snippet `s` to a new file",
                "//- s-snippets.ntpl\n{:* Why. *:}\n{:snip; s >> a :}\n\n\
                 //- snippets.ntpl\n{:include; {:flg; require :} >> #/s-snippets.ntpl :}\n{:snip; t >> b :}",
            ),
        ],
    );
}

#[test]
fn brindille() {
    check(
        &BRINDILLE,
        &[
            (
                "<ul>\n  «{{:assign n=1}}<li>{{$n}}</li>»\n</ul>",
                "Extract",
                "//- _extracted.html\n{{:assign n=1}}<li>{{$n}}</li>\n\n\
                 //- page.html\n<ul>\n  {{:include file=\"./_extracted.html\" keep=\"n\"}}\n</ul>",
            ),
            ("{{#foreach from=$a}}«{{:break}}»{{/foreach}}", "Extract", "!"),
            ("{{if $a}}«b{{else}}c»{{/if}}", "Extract", "!only a part"),
            ("«{{:assign var=\"a_%s\"|args:$k value=1}}»", "Extract", "!name is computed"),
            ("{{#foreach from=$rows}}«{{$p.b}}»{{$.p.a}}{{/foreach}}", "Extract", "!sees only one"),
            ("«{{$file}}»", "Extract", "!`$file`"),
            ("{{:include file=\"./_n¦av.html\"}}", "Create `_nav.html`", "//- _nav.html\n"),
        ],
    );
}

#[test]
fn broke() {
    check(
        &BROKE,
        &[
            (
                "{% load static %}\n«<img src=\"{% static 'a' %}\">»\n",
                "Extract",
                "//- extracted.html\n{% load static %}<img src=\"{% static 'a' %}\">\n\
                 //- page.html\n{% load static %}\n{% include \"./extracted.html\" %}\n",
            ),
            ("«{% block a %}{% endblock %}»", "Extract", "!no effect in an include"),
            ("«{% now 'Y' as year %}»{{ year }}", "Extract", "!sets `year`"),
            (
                "\n//- templates/shop/a.html\n{% include \"parts/n¦av.html\" %}",
                "Create",
                "//- templates/parts/nav.html\n",
            ),
            (
                "{% extends \"base.html\" %}{% block as¦ide %}a{% endblock %}\n//- base.html\n<body></body>",
                "Create the block `aside`",
                "//- base.html\n<body>{% block aside %}{% endblock %}</body>",
            ),
        ],
    );
}

#[test]
fn ebi() {
    check(
        &EBI,
        &[
            (
                "<ul x-each=\"rows\" x-as=\"row\">«<li>{row.a}{unit}</li>»</ul>",
                "Extract",
                "//- extracted.html\n<li>{row.a}{unit}</li>\n\n\
                 //- page.html\n<ul x-each=\"rows\" x-as=\"row\"><extracted row=\"{row}\" x-with=\"this\" /></ul>",
            ),
            ("«<p x-if=\"a\">a</p>»<p x-else>b</p>", "Extract", "!read differently"),
            ("<ul x-each=\"rows\" x-as=\"key row\">«<li>{key.index}</li>»</ul>", "Extract", "!pass of a loop"),
            ("<a-b />«<p x-component=\"a-b\">a</p>»", "Extract", "!defines a component"),
            ("<user-c¦ard />", "Create the component", "//- user-card.html\n"),
            ("<user-c¦ard /><p x-component=\"user-card\">a</p>", "Create", "not offered"),
        ],
    );
}

#[test]
fn layout() {
    check(
        &LAYOUT,
        &[
            (
                "!loop $rows as $row:\n  «!if $row:\n    \"$row $unit»\n",
                "Extract",
                "//- Extracted.layout\n!scope caller: $row, $unit\n!if $row:\n  \"$row $unit\n\n\
                 //- page.layout\n!loop $rows as $row:\n  Extracted\n",
            ),
            ("«!return»", "Extract", "!only the new layout"),
            ("Ca¦rd: a", "Create the layout", "//- Card.layout\n"),
        ],
    );
}
