use super::{BRINDILLE, BROKE, EBI, LAYOUT, NEUTRAL};

#[test]
fn the_keywords_of_one_construct_are_highlighted_together() {
    for (tester, page) in [
        (&NEUTRAL, "{:«bool»; a >> {:code; b :}{:else; c :} «:}»\n{:* note *:}{:«else»; d «:}»{:code; e :}"),
        (&BRINDILLE, "{{«if» $a}}{{if $b}}{{else}}{{/if}}{{«elseif» $c}}{{:assign d=1}}{{«else»}}{{«/if»}}"),
        (&BROKE, "{% «for» a in l %}{% if b %}{% else %}{% endif %}{% now 'Y' %}{% «empty» %}{% «endfor» %}"),
        (&EBI, "<p «x-if»=\"a\"><b x-if=\"b\" /><b x-else /></p>\n<p «x-else»>c</p><p x-if=\"d\" />"),
        (&EBI, "<ul «x-each»=\"a\"><li>b</li><li «x-empty» /></ul>"),
        (&LAYOUT, "«!if» $a:\n  !if $b:\n    'c\n  !else:\n    'd\n«!elseif» $e:\n  'f\n«!else»:\n  'g\n!if $h:\n  'i"),
    ] {
        let fixture = tester.fixture(page);
        let keywords: Vec<_> = fixture.marked.iter().map(|(_, span)| *span).collect();
        for keyword in &keywords {
            let found = fixture.project().highlights(&fixture.path(tester.page), keyword.start() + 1);
            assert_eq!(Vec::from_iter(found.iter().map(|found| found.place.span)), keywords, "{page}");
        }
    }
}

#[test]
fn a_name_is_highlighted_rather_than_the_tag_around_it() {
    let fixture = NEUTRAL.fixture("{:code; {:param; «p» >> 1 :}{:param; «p¦»:} :}");
    let found = fixture.project().highlights(&fixture.cursor.0, fixture.cursor.1);
    assert_eq!(Vec::from_iter(found.iter().map(|found| found.place.span)), [fixture.marked[0].1, fixture.marked[1].1]);
}

#[test]
fn hints_name_arguments_and_what_a_distant_end_closes() {
    // `~` is eight more lines, and each hint stands in brackets.
    for (tester, page) in [
        (
            &BRINDILLE,
            "{{#foreach from=$l}}~{{$a|replace:[find:]'b':[replacement:]'c'|cat:'d'}}{{/foreach}}[#foreach from=$l]",
        ),
        (&BROKE, "{% if a %}~{% endif %}[if a]{% block b %}~{% endblock b %}{% if c %}\n{% endif %}"),
        (&EBI, "<ul x-each=\"l\">~</ul>[ul x-each=\"l\"]"),
        (&LAYOUT, "!if $a:~[!if $a]\n'c"),
    ] {
        let page = page.replace('~', &"\n  'x".repeat(8));
        let bare: String = page.split(['[', ']']).step_by(2).collect();
        let fixture = tester.fixture(&bare);
        let mut hinted = bare.clone();
        for hint in fixture.project().hints(&fixture.path(tester.page)).iter().rev() {
            hinted.insert_str(hint.offset, &format!("[{}]", hint.label));
        }
        assert_eq!(hinted, page);
    }
}
