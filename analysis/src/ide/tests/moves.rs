use super::{BRINDILLE, BROKE, EBI, LAYOUT};
use crate::base::Change;

#[test]
fn names_follow_a_file_or_a_folder_that_moves() {
    for (tester, project, from, to, after) in [
        (&BROKE, "{% include 'a/b.html' %}\n//- a/b.html\n", "a/b.html", "c/d.html", "{% include 'c/d.html' %}"),
        (&BROKE, "{% extends './a/b.html' %}\n//- a/b.html\n", "a", "c", "{% extends './c/b.html' %}"),
        (
            &BROKE,
            "{% include './b.html' %}{% include 'b.html' %}\n//- b.html\n",
            "page.html",
            "c/page.html",
            "{% include '../b.html' %}{% include 'b.html' %}",
        ),
        (
            &BRINDILLE,
            "{{:include file=\"b.html\"}}\n//- b.html\n",
            "b.html",
            "c/b.html",
            "{{:include file=\"c/b.html\"}}",
        ),
        (
            &BRINDILLE,
            "{{:include file=\"b.html\"}}\n//- b.html\n",
            "page.html",
            "c/page.html",
            "{{:include file=\"../b.html\"}}",
        ),
        (&BRINDILLE, "//- m/page.html\n{{:include file=\"./b.html\"}}\n//- m/b.html\n", "m", "n", ""),
        (&EBI, "<a-b>c</a-b>\n//- a-b.html\n", "a-b.html", "parts/d.html", "<parts.d>c</parts.d>"),
        (&LAYOUT, "Row: a\n//- Row.layout\n", "Row.layout", "parts/Line.layout", "parts/Line: a"),
    ] {
        let fixture = tester.fixture(project);
        let moved = fixture.project().follow_moves(&[(fixture.path(from), fixture.path(to))]);
        assert!(moved.doubtful.is_empty(), "{project}");
        assert_eq!(fixture.after(&Change { edits: moved.edits, ..Change::default() }), after);
    }
}

#[test]
fn a_file_that_no_name_can_reach_any_more_is_reported() {
    let fixture = EBI.fixture("<«a-b» />\n//- a-b.html\n");
    let moved = fixture.project().follow_moves(&[(fixture.path("a-b.html"), fixture.path("a-b.txt"))]);
    assert!(moved.edits.is_empty());
    assert_eq!(Vec::from_iter(moved.doubtful.iter().map(|place| place.span)), [fixture.marked[0].1]);
}
