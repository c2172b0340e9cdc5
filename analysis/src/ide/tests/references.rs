use super::{BRINDILLE, BROKE, EBI, LAYOUT};
use crate::testing::tester::Tester;

/// The marked ranges are the references, whichever of them is asked.
#[track_caller]
fn check_from_each_end(tester: &Tester, project: &str) {
    for (at, mark) in project.match_indices('«') {
        let mut asked = project.to_owned();
        asked.insert(at + mark.len(), '¦');
        tester.references(&[&asked]);
    }
}

fn gap(tester: &Tester, project: &str) -> Option<String> {
    let fixture = tester.fixture(project);
    fixture.project().usages(&fixture.cursor.0, fixture.cursor.1).gap
}

#[test]
fn a_block_is_found_in_all_of_300_children_from_any_of_them() {
    let child =
        |number| format!("\n//- {number}.html\n{{% extends 'page.html' %}}{{% block «body» %}}{{% endblock %}}");
    let project = format!("{{% block «body» %}}x{{% endblock «body» %}}{}", String::from_iter((0..300).map(child)));
    let last = project.rfind("«body").unwrap();
    for at in [project.find("«body").unwrap(), last] {
        let mut asked = project.clone();
        asked.insert(at, '¦');
        BROKE.references(&[&asked]);
        assert_eq!(gap(&BROKE, &asked), None);
    }
}

#[test]
fn blocks_of_one_name_are_the_same_only_below_a_template_that_has_it() {
    check_from_each_end(
        &BROKE,
        "{% include 'part.html' %}\n//- part.html\n{% block a %}{% endblock %}\
         \n//- left.html\n{% extends 'page.html' %}{% block «a» %}{% endblock %}\
         \n//- below.html\n{% extends 'left.html' %}{% block «a» %}{% endblock «a» %}\
         \n//- right.html\n{% extends 'page.html' %}{% block a %}{% endblock %}",
    );
    BROKE.definitions(&[
        "{% block ¦a %}{% endblock a %}\n//- b.html\n{% extends 'page.html' %}{% block «a» %}{% endblock a %}",
    ]);
}

#[test]
fn an_answer_that_may_lack_something_says_why() {
    for (tester, project, reason) in [
        (
            &BROKE,
            "{% extends 'admin/base.html' %}{% block ¦a %}{% endblock %}",
            "the parent of `page.html` is not known",
        ),
        (
            &BROKE,
            "{% block ¦a %}{% endblock %}\n//- b.html\n{% extends base %}{% block a %}{% endblock %}",
            "`b.html` has a computed parent",
        ),
        (&LAYOUT, "$¦a = 1\nPart\n//- Part.layout\n!scope caller: $a\n\"$a", "shares `$a` between layouts"),
        (&LAYOUT, "!php function ¦f($x) { return $x; } array_map('f', []);", "a string in `page.layout`"),
    ] {
        assert!(gap(tester, project).is_some_and(|gap| gap.contains(reason)), "{project}");
    }
}

#[test]
fn a_variable_is_followed_into_includes_and_back_to_every_includer() {
    check_from_each_end(
        &BROKE,
        "{% for «a» in l %}{% include 'middle.html' %}{% endfor %}{% for a in m %}{{ a }}{% endfor %}\
         \n//- middle.html\n{% include 'row.html' %}\n//- row.html\n{{ «a».b }}{% with a=«a».c %}{{ a }}{% endwith %}\
         \n//- second.html\n{% include 'row.html' with «a»=1 %}{{ a }}",
    );
    check_from_each_end(
        &BRINDILLE,
        "{{:include file=\"./b.html\" keep=\"x, «a».b\"}}{{$«a»}}{{:assign var=\"c\" from=\"«a».b\"}}\
         \n//- b.html\n{{:assign «a»=1}}{{:assign var=\"«a».b\" value=2}}\n//- other.html\n{{$a}}",
    );
}

#[test]
fn a_variable_that_is_passed_and_kept_is_one_variable() {
    check_from_each_end(
        &BRINDILLE,
        "{{:include file=\"./b.html\" «a»=1 keep=\"«a»\"}}{{$«a»}}\n//- b.html\n{{:assign «a»=$«a»|cat:'b'}}",
    );
}

#[test]
fn a_block_sees_the_loop_that_its_parent_has_around_it() {
    check_from_each_end(
        &BROKE,
        "{% for «a» in l %}{% block b %}{% endblock %}{% endfor %}\
         \n//- child.html\n{% extends 'page.html' %}{% block b %}{{ «a» }}{% endblock %}",
    );
}

#[test]
fn a_component_is_found_in_its_end_tags_and_its_blocks_belong_to_it() {
    check_from_each_end(&EBI, "<p x-component=\"«a-b»\">c</p><«a-b»>d</«A-B»><x x-include=\"'«a-b»'\" />");
    check_from_each_end(
        &EBI,
        "<a-b><x x-block=\"«c»\" /></a-b><d-e><x x-block=\"c\" /></d-e>\
         \n//- a-b.html\n<p x-children=\"«c»\" />\n//- d-e.html\n<p x-children=\"c\" />",
    );
    check_from_each_end(&EBI, "<p x-component=\"a-b\">{«c»}</p><a-b «c»=\"1\" /><a-b «c»=\"2\" />{c}");
}

#[test]
fn a_layouts_variables_last_for_its_definition() {
    check_from_each_end(&LAYOUT, "$a = 1\n=Row:\n  $«a» = 2\n  !loop $l as $«a»:\n    \"$«a»\n  \"$«a»\n\"$a");
    check_from_each_end(&LAYOUT, "!php function «total»() { return 1; }\n$a = «TOTAL»()\n//- b.layout\n$b = «total»()");
}
