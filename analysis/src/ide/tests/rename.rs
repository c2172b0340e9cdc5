use super::{BRINDILLE, BROKE, EBI, LAYOUT};
use crate::base::Change;
use crate::testing::Fixture;
use crate::testing::tester::Tester;

fn rename(tester: &Tester, project: &str, name: &str) -> (Fixture, Result<Change, String>) {
    let fixture = tester.fixture(project);
    let change = fixture.project().rename(&fixture.cursor.0, fixture.cursor.1, name);
    (fixture, change)
}

/// Each marked range, and nothing else, becomes `name`. Returns the files that move.
#[track_caller]
fn check(tester: &Tester, project: &str, name: &str) -> Vec<[String; 2]> {
    let (fixture, change) = rename(tester, project, name);
    let change = change.unwrap_or_else(|reason| panic!("{reason}, in {project}"));
    let mut edited: Vec<_> =
        change.edits.iter().map(|edit| (fixture.name(&edit.place.path), edit.place.span)).collect();
    edited.sort();
    assert_eq!(edited, fixture.marked, "{project}");
    assert!(change.edits.iter().all(|edit| edit.text == name));
    change.moved.iter().map(|paths| paths.each_ref().map(|path| fixture.name(path))).collect()
}

#[test]
fn whatever_a_language_names_can_be_renamed() {
    for (tester, project, name) in [
        (
            &BROKE,
            "{% block «a» %}{% endblock «a» %}\n//- b.html\n{% extends 'page.html' %}{% block «¦a» %}é{% endblock %}",
            "main",
        ),
        (
            &BROKE,
            "{% for «¦a» in l %}{{ «a».a }}{% include 'b.html' %}{% endfor %}{{ a }}\n//- b.html\n{{ «a» }}",
            "row",
        ),
        (&BROKE, "{% cycle 1 2 as «¦a» %}{{ «a» }}{% cycle «a» %}{% resetcycle «a» %}", "parity"),
        (&BRINDILLE, "{{#foreach from=$l item=\"«¦a»\"}}{{$«a».a}}{{/foreach}}{{$a}}", "row"),
        (
            &BRINDILLE,
            "{{:assign «a»=1}}{{:include file=\"./b.html\"}}\n//- b.html\n{{#select * FROM t WHERE x = {$«¦a»};}}{{/select}}",
            "n",
        ),
        (&EBI, "<p x-component=\"«¦a-b»\">c</p><«a-b»>d</«a-b»>\n//- other.html\n<«a-b» />", "c-d"),
        (&EBI, "<a-b><x x-block=\"«¦c»\" /></a-b>\n//- a-b.html\n<p x-children=\"«c»\" />", "top"),
        (&EBI, "<p x-each=\"l\" x-as=\"k «¦v»\" title=\"{v}\">{«v».v}</p>{v}", "row"),
        (&LAYOUT, "=«¦Row»:\n  'a\n«Row»: b\n//- b.layout\n«Row»", "Line"),
        (&LAYOUT, "$«¦a» = 1\n$«a» += 2\n\"{$«a»} $«a»\nRow: $«a»\n=Row:\n  $a = 3", "count"),
        (&LAYOUT, "$«¦a» = 1\n$«a»++\n$«a»++", "count"),
        (&LAYOUT, "=«¦Row»:'a\n!php echo self::run_layout('«Row»');", "Line"),
        (&EBI, "<p x-component=\"«¦a-b»\" />{componentExists('«a-b»')}", "c-d"),
        (&LAYOUT, "!php function «¦f»($x) { return $x; }\n$a = «f»(1)", "same"),
    ] {
        assert!(check(tester, project, name).is_empty());
    }
}

#[test]
fn a_name_that_is_a_file_moves_the_file() {
    let moved = check(&EBI, "<«parts.¦a»>b</«parts.a»>\n//- parts/a.html\nc", "cards.b");
    assert_eq!(moved, [["parts/a.html", "cards/b.html"]]);
    assert_eq!(check(&LAYOUT, "«¦Row»: a\n//- Row.layout\n'b", "Line"), [["Row.layout", "Line.layout"]]);
}

#[test]
fn a_rename_that_could_change_a_page_is_refused_with_the_reason() {
    for (tester, project, name, reason) in [
        (&BROKE, "{% block ¦a %}{% endblock %}{% block b %}{% endblock %}", "b", "already exists, at page.html:1"),
        (&BROKE, "{% block ¦a %}{% endblock %}", "b c", "has only letters"),
        (&BROKE, "{% extends base %}{% block ¦a %}{% endblock %}", "b", "is not known"),
        (&BROKE, "{% for ¦a in l %}{{ b }}{% endfor %}", "b", "already a variable `b`"),
        (&BROKE, "{% for ¦a in l %}{% include 'b.html' %}{% endfor %}\n//- b.html\n{{ b }}", "b", "already a variable"),
        (&BROKE, "{% for ¦a in l %}{% endfor %}", "forloop", "a meaning of its own"),
        (&BROKE, "{{ ¦title }}", "name", "a variable that a template sets"),
        (
            &BROKE,
            "{% include 'b.html' with ¦a=1 %}\n//- b.html\n{{ a }}\n//- c.html\n{% include 'b.html' %}",
            "b",
            "at c.html:1 may also come from the application",
        ),
        (&BRINDILLE, "{{:assign ¦a=$a|or:1}}{{$a}}", "b", "may also come from the application"),
        (&BRINDILLE, "{{:assign ¦a=1}}{{:assign var=$which value=2}}", "b", "may refer to `a`"),
        (&BRINDILLE, "{{:assign var=\"¦module.a\" value=1}}", "b", "a variable that a template sets"),
        (
            &BROKE,
            "{% for ¦a in l %}{% blocktranslate %}{{ a }}{% endblocktranslate %}{% endfor %}",
            "b",
            "translations",
        ),
        (&BRINDILLE, "{{#foreach from=$l key=¦k}}{{:assign .=\"c\"}}{{/foreach}}", "b", "a key of the row"),
        (&BRINDILLE, "{{#foreach from=$l item=¦v}}{{:assign v=9}}{{/foreach}}", "b", "a block that binds it too"),
        (&BRINDILLE, "{{#users}}{{$¦id}}{{/users}}", "b", "a variable that a template sets"),
        (&EBI, "<p x-component=\"¦a-b\" />", "div", "an element of HTML"),
        (&EBI, "<p x-component=\"¦a-b\" /><x x-include=\"which\" />", "c-d", "the computed name `which`"),
        (&EBI, "<¦a-b />", "c-d", "no file of the project defines"),
        (&EBI, "<a-b ¦c=\"1\" />\n//- a-b.html\n{c}", "d", "a key of a component's data"),
        (&LAYOUT, "¦Row\n//- Row.layout\n'a\n//- Line.layout\n'b", "Line", "the name of `Line.layout` already"),
        (&LAYOUT, "$¦a = $a + 1", "b", "may also come from the application"),
        (&LAYOUT, "!php function ¦f() {}", "strlen", "PHP has a function"),
    ] {
        let refusal = rename(tester, project, name).1.err().unwrap_or_default();
        assert!(refusal.contains(reason), "{project}: {refusal:?}");
    }
}
