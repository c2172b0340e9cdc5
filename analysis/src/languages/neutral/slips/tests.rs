use super::snippets::NOT_INCLUDED;
use crate::base::Rule;
use crate::languages::neutral::rules::unknown_snippet;
use crate::lints::rules::*;
use crate::testing::tester::Tester;
use crate::testing::{Fixture, check, check_fix, check_message, check_quiet};

const NEUTRAL: Tester = Tester { language: "neutral", page: "page.ntpl" };
const SHOP: &str = "\n//- neutral.toml\nschemas = ['s.json']\n//- s.json\n\
    {\"data\": {\"shop\": {\"title\": \"Kiosk\", \"path\": \"shop\"}, \"stock\": [{\"name\": \"Rye\"}], \"none\": []}}";
const SPINNER: &str = "\n//- other.ntpl\n{:snip; {:;spinner:} :}";

/// The rule warns at the marked ranges, and says no more.
#[track_caller]
fn warns(rule: &Rule, projects: &[&str]) {
    for project in projects {
        let found = check(rule, &NEUTRAL.project(project));
        assert!(found.iter().all(|found| found.severity.name() == "warning"), "{project}: {found:#?}");
    }
}

#[test]
fn a_slip_in_a_variable_needs_no_schema() {
    warns(
        &UNKNOWN_VARIABLE,
        &[
            "{:;user->title:}{:;user->title:}{:bool; user->«titel» >> a :}",
            "{:;«pubilshed»:}\n//- a.ntpl\n{:;published:}\n//- b.ntpl\n{:;published:}",
            "{:;«has_mroe»:}{:;has_more:}\n//- app.py\ndata['has_more'] = True",
            "{:;icons->«x-icon-uesr»:}\n//- schema.json\n{\"data\": {\"icons\": {\"x-icon-user\": \"u\"}}}",
            "<input name=\"email\">{:;CONTEXT->POST->«emial»:}",
            "<form method=\"get\">{:;CONTEXT->«get»->q:}",
            "{:each; stock key product >> {:;«prodcut»->name:} :}",
            "{:;«lables»->{:;key:}:}\n//- app.py\nrender(labels=1)",
            "{:data; #/d.json :}{:;local::«titel»:}\n//- d.json\n{\"data\": {\"title\": 1}}\n//- a.ntpl\n{:obj; #/o.json :}",
        ],
    );
}

#[test]
fn a_name_of_its_own_is_no_slip() {
    NEUTRAL.accepts(&[
        "{:;error:}{:;error:}{:;errors:}{:;line1:}{:;line1:}{:;line2:}{:;date:}{:;date:}{:;data:}",
        "{:;title:}{:;title:}{:;titel:}\n//- app.py\ntitel = 'Roggen'",
        "{:;title:}{:;title:}{:;titel:}\n//- a.ntpl\n{:;titel:}",
    ]);
}

#[test]
fn a_baseline_is_no_evidence() {
    let baseline =
        r#"{"version": 1, "findings": [{"path": "page.ntpl", "rule": "unknown-variable", "code": "titel"}]}"#;
    warns(&UNKNOWN_VARIABLE, &[&format!("{{:;title:}}{{:;title:}}{{:;«titel»:}}\n//- known.json\n{baseline}")]);
}

#[test]
fn a_translated_text_is_no_evidence() {
    let locale = r#"{"trans": {"de": {"Yes or no": "Ja oder nein"}}}"#;
    warns(&UNKNOWN_VARIABLE, &[&format!("{{:;order:}}{{:;order:}}{{:;«oder»:}}\n//- de.json\n{locale}")]);
}

#[test]
fn an_optional_play_is_matched_with_a_snippet_that_nothing_plays() {
    let snippets = "\n//- snippets.ntpl\n{:snip; fors-login >> a :}";
    warns(&unknown_snippet::RULE, &[&format!("{{:snip; «forms-login» :}}{{:else; b :}}{snippets}")]);
    warns(
        &unknown_snippet::RULE,
        &[&format!("{{:snip; forms-login :}}{{:else; b :}}{{:snip; fors-login :}}{snippets}")],
    );
}

#[test]
fn findings_follow_the_evidence_as_it_changes() {
    let mut fixture = Fixture::new("//- a.ntpl\n{:;titel:}\n//- b.ntpl\n\n//- app.py\n");
    for (name, text, findings) in [
        ("app.py", "data['title'] = 1", 1),
        ("b.ntpl", "{:;titel:}", 0),
        ("b.ntpl", "", 1),
        ("new.py", "titel = 1", 0),
        ("new.py", "", 1),
        ("app.py", "", 0),
        ("b.ntpl", "{:each; list key title >> {:;title:} :}", 1),
    ] {
        let path = fixture.path(name);
        std::fs::write(&path, text).unwrap();
        fixture.workspace.touch(&path);
        assert_eq!(fixture.diagnostics().len(), findings, "after {name}: {text}");
    }
}

#[test]
fn a_script_leaves_doubt_about_local_data_only_in_its_own_page() {
    let rest =
        format!("\n//- d.json\n{{\"data\": {{\"a\": 1}}}}\n//- a.ntpl\n{{:obj; #/o.json :}}{{:;local::other:}}{SHOP}");
    check(&UNKNOWN_VARIABLE, &format!("//- page.ntpl\n{{:data; #/d.json :}}{{:;local::«other»:}}{rest}"));
}

#[test]
fn a_slip_in_a_snippet_is_found_despite_computed_names() {
    let set = "//- snippets.ntpl\n{:snip; card >> x :}{:snip; card :}";
    warns(
        &unknown_snippet::RULE,
        &[
            &format!("{set}{{:snip; «crad» :}}{{:snip; «crad» :}}{{:else; - :}}{SPINNER}"),
            &format!("{set}{{:snip; {{:;any:}} >> x :}}{{:snip; «crad» :}}"),
            "//- snippets.ntpl\n{:snip; result:true >> x :}{:snip; «reslut:»{:;ok:} :}{:snip; other:{:;ok:} :}",
            "//- snippets.ntpl\n{:snip; error:{:;field:} >> x :}{:snip; error:«emial» :}{:snip; error:town :}\
             {:snip; «erorr:town» :}<input name=\"email\">",
            "//- snippets.ntpl\n{:snip; login-fields >> x :}{:snip; form >> {:snip; {:param; id :}-fields :} :}\
             {:code; {:param; id >> «lgoin» :}{:snip; form :} :}",
        ],
    );
}

#[test]
fn a_misspelt_definition_is_blamed_and_not_its_uses() {
    let played = "//- page.ntpl\n{:snip; content :}\n//- a-snippets.ntpl\n";
    warns(
        &MISSPELT_DEFINITION,
        &[
            &format!("{played}{{:snip; content >> a :}}\n//- b-snippets.ntpl\n{{:snip; «contents» >> b :}}{SPINNER}"),
            &format!("{played}{{:snip; content >> a :}}{{:snip; contents >> b :}}"),
            &format!("{played}{{:snip; content :}}{{:snip; «contnet» >> a :}}"),
            "//- snippets.ntpl\n{:snip; result:{:;ok:} :}{:snip; result:true >> a :}{:snip; «reslut:false» >> b :}",
            "{:each; stock key «prodcut» >> {:;product->name:}{:;product->price:} :}",
        ],
    );
    let found = Fixture::new(&format!("{played}{{:snip; content :}}{{:snip; contnet >> a :}}")).diagnostics();
    let failing = found.iter().filter(|found| found.severity.fails_the_run());
    assert_eq!(Vec::from_iter(failing.map(|found| found.rule.name)), ["misspelt-definition"]);
}

#[test]
fn a_whole_computed_name_plays_only_what_could_be_its_value() {
    let project = "//- snippets.ntpl\n{:snip; {:;spin:} :}{:snip; wheel >> a :}{:snip; dots >> b :}{:snip; «bars» >> c :}\
                   {:code; {:param; kind >> dots :} :}\n//- theme.json\n{\"spin\": \"wheel\"}";
    let found = Fixture::new(project).diagnostics();
    let unused = Vec::from_iter(found.iter().filter(|found| found.rule.name == "unused-snippet"));
    assert!(unused.len() == 1 && unused[0].message.contains("`bars`"), "{unused:#?}");
}

#[test]
fn a_snippet_must_be_set_somewhere_in_its_page() {
    let routes = "//- index.ntpl\n{:include; {:;route:}/content-snippets.ntpl :}<p>{:snip; content :}{:snip; aside :}</p>\n\
                  //- form-snippets.ntpl\n{:snip; form >> x :}\n\
                  //- in/content-snippets.ntpl\n{:include; #/../form-snippets.ntpl :}{:snip; content >> {:snip; form :} :}\
                  {:snip; aside >> a :}\n//- up/content-snippets.ntpl\n";
    let form = "\n//- form/snippets.ntpl\n{:snip; form >> x :}";
    NEUTRAL.reports(
        &NOT_INCLUDED,
        &[
            &format!("{routes}{{:snip; content >> {{:snip; «form» :}} :}}"),
            &format!("{{:snip; «form» :}}{{:snip; form :}}{{:else; - :}}{form}{SPINNER}"),
            &format!("{{:snip; form :}}{{:include; {{:;any:}} :}}{form}"),
            &format!("<hr>{{:snip; part >> {{:snip; form :}} :}}{form}"),
            &format!("{{:snip; form :}}{form}\n//- start.ntpl\n{{:include; #/form/snippets.ntpl :}}"),
            &format!("{{:snip; form :}}{form}\n//- app.py\nload('form/snippets.ntpl')"),
            "//- site/page.ntpl\n{:include; snippets.ntpl :}{:include; part.ntpl :}\n//- site/part.ntpl\n{:snip; form :}\n\
             //- site/snippets.ntpl\n{:snip; form >> x :}",
        ],
    );
}

#[test]
fn params_are_followed_through_snippets_and_includes() {
    let card = "//- snippets.ntpl\n{:snip; card >> {:include; #/head.ntpl :}{:param; tone :}{:else; grey :} :}";
    let head = "\n//- head.ntpl\n{:param; title :}";
    let call = |params: &str| format!("{card}{{:code; {params}{{:snip; card :}} :}}{head}");
    NEUTRAL.reports(
        &UNUSED_PARAMETER,
        &[
            &call("{:param; title >> a :}{:param; tone >> b :}{:param; «size» >> c :}"),
            &call("{:param; «titel» >> a :}"),
            &call("{:param; size >> c :}{:snip; {:;other:} :}"),
            &call("{:param; size >> c :}").replace("{:code;", "{:+code;"),
        ],
    );
    NEUTRAL.reports(
        &REPEATED_PARAMETER,
        &[
            &call("{:param; title >> a :}{:param; tone >> b :}{:param; «title» >> c :}"),
            &call("{:param; title >> a :}{:snip; card :}{:param; title >> c :}"),
            &call("{:param; title >> a :}{:param; title >> {:param; title :}! :}"),
        ],
    );
}

#[test]
fn a_param_is_missed_only_where_nothing_can_pass_it() {
    let link = |body: &str, rest: &str| {
        format!(
            "//- snippets.ntpl\n{{:snip; link >> {body} :}}{{:code; {{:param; target >> /a :}}{{:snip; link :}} :}}{rest}"
        )
    };
    NEUTRAL.reports(
        &MISSING_PARAMETER,
        &[
            &link("{:param; target :}", "{:snip; «link» :}"),
            &link("{:param; target :}{:else; / :}", "{:snip; link :}"),
            &link("<a class=\"btn {:param; target :}\">", "{:snip; link :}"),
            &link("{:bool; on >> {:param; target :} :}", "{:snip; link :}"),
            &link("{:eval; {:param; target :} >> {:param; target :} :}", "{:snip; link :}"),
            &link(
                "{:param; target :}",
                "{:snip; menu >> {:snip; link :} :}{:code; {:param; target >> b :}{:snip; menu :} :}",
            ),
            &link("{:param; target :}{:param; «traget» :}{:param; «size» :}", ""),
            "{:include; #/card.ntpl :}\n//- card.ntpl\n{:param; «size» :}{:param; tone :}{:else; plain :}",
            "{:param; size :}",
        ],
    );
}

#[test]
fn a_computed_path_must_fit_a_file() {
    let files = "\n//- shop/snippets.ntpl\n\n//- locale-es.json\n{\"trans\": {}}";
    warns(
        &MISSING_FILE,
        &[
            &format!("{{:include; {{:;any:}}/«snipets».ntpl :}}{{:include; {{:;any:}}/custom.ntpl :}}{files}"),
            &format!("{{:locale; #/«lcoale»-{{:lang;:}}.json :}}{files}"),
            &format!(
                "{{:include; {{:flg; require :}} >> «{{:;shop->path:}}/menu.ntpl» :}}{files}\n//- menu.ntpl\n{SHOP}"
            ),
        ],
    );
    check_message(&MISSING_FILE, "{:locale; «#/texts/{:lang;:}.json» :}", "no file fits `#/texts/….json`");
}

#[test]
fn a_value_is_used_as_what_it_is() {
    let with_shop = |page: &str| format!("{page}{SHOP}");
    warns(
        &WRONG_SHAPE,
        &[
            &with_shop("{:each; «shop->title» k v >> - :}{:;«shop»:}{:;«stock»:}{:;«shop->title->short»:}"),
            &with_shop("{:;«stock->name»:}{:;«stock->length»:}{:each; stock k item >> {:;«item»:} :}"),
            &with_shop("{:;stock->0->name:}{:;none->name:}{:;shop:}{:else; - :}{:!array; shop >> {:;shop:} :}"),
            "{:each; rows row index >> {:;«row->name»:} :}",
        ],
    );
    check_fix("{:each; rows row i >> {:;row->name:} :}", "{:each; rows i row >> {:;row->name:} :}");
    check_message(&WRONG_SHAPE, "{:each; rows k v >> - :}{:;«rows->length»:}", "no `length`");
}

#[test]
fn a_habit_from_another_language_gets_the_right_form() {
    NEUTRAL.fixes(&[
        ("{:bool; !sold >> a :}", "{:!bool; sold >> a :}"),
        ("{:!filled; not name >> a :}", "{:filled; name >> a :}"),
        ("{:same; /user->name/Ana/ >> a :}", "{:same; /{:;user->name:}/Ana/ >> a :}"),
        ("{:;$name:}", "{:;name:}"),
        ("{:;user.name:}{:;user->id:}", "{:;user->name:}{:;user->id:}"),
        ("{:;rows[0]:}", "{:;rows->0:}"),
        ("{:each; row in rows >> {:;row:} :}", "{:each; rows key row >> {:;row:} :}"),
        ("{:bool; {:;user->logged:} >> a :}", "{:bool; user->logged >> a :}"),
    ]);
    for (test, advice) in
        [("a && b", "inside the other"), ("a == 1", "{:same;"), ("a != 1", "{:!same;"), ("a || b", "`else`")]
    {
        check_message(&MISREAD_SYNTAX, &format!("{{:bool; «{test}» >> x :}}"), advice);
    }
    check_quiet(
        "{:;CONTEXT->POST->user.name:}{:;user->id:}{:;files->logo.png:}{:same; /{:;a:}/user/ >> :}{:;terms->up and down:}",
    );
}

#[test]
fn a_dot_is_misread_after_a_name_that_only_the_application_has() {
    let app = "\n//- app.py\ndata['plugin'] = {}\ndata['site.name'] = 1";
    warns(&MISREAD_SYNTAX, &[&format!("{{:;«plugin.path»:}}{{:;site.name:}}{app}")]);
}

#[test]
fn a_snippet_file_that_nothing_loads_is_a_hint() {
    let page = "{:include; #/a-snippets.ntpl :}{:include; {:;route:}/b-snippets.ntpl :}\n//- a-snippets.ntpl\n\n\
                //- x/b-snippets.ntpl\n\n//- c-snippets.ntpl\n";
    NEUTRAL.reports(&UNUSED_FILE, &[&format!("{page}«»"), &format!("{page}\n//- app.py\nload('c-snippets.ntpl')")]);
}

#[test]
fn hover_says_what_was_left_unchecked() {
    NEUTRAL.hovers(&[
        ("{:snip; for¦m :}", "Not fully checked by `unknown-snippet`"),
        ("{:include; {:;dir:}/a¦.ntpl :}\n//- x/a.ntpl\n", "one file fits it"),
    ]);
}
