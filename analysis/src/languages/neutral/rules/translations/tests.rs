use super::{locale_not_loaded, repeated_translation, unknown_translation, untranslatable_key, unused_translation};
use crate::base::Severity::{self, Info, Warning};
use crate::base::{Diagnostic, Rule};
use crate::languages::neutral::rules::missing_translation;
use crate::testing::{Fixture, check, check_fix, check_message};

const LOAD: &str = "{:locale; #/l-{:lang;:}.json :}";

/// The file of one language, in which each key has another text.
fn locale(language: &str, keys: &[&str]) -> String {
    let entries: Vec<String> = keys.iter().map(|key| format!("\"{key}\": \"…\"")).collect();
    format!("\n//- l-{language}.json\n{{\"trans\": {{\"{language}\": {{{}}}}}}}", entries.join(", "))
}

fn spanish(page: &str, keys: &[&str]) -> String {
    format!("//- a.ntpl\n{}{}", page.replace("LOAD", LOAD), locale("es", keys))
}

fn levels(found: Vec<Diagnostic>) -> Vec<Severity> {
    found.iter().map(|found| found.severity).collect()
}

#[test]
fn a_near_miss_is_a_warning_only_with_more_evidence() {
    let judge = |page: &str, keys: &[&str]| levels(check(&unknown_translation::RULE, &spanish(page, keys)));
    assert_eq!(judge("LOAD{:trans; «Forgot your pasword?» :}", &["Forgot your password?"]), [Warning]);
    assert_eq!(judge("LOAD{:trans; Sign in :}{:trans; «Sign In» :}", &["Sign in"]), [Warning]);
    assert_eq!(judge("LOAD{:trans; Save :}{:trans; «Svae» :}", &["Save"]), [Warning]);
    assert_eq!(judge("LOAD{:trans; ref:a1 :}{:trans; «ref:b1» :}{:trans; Other :}", &["ref:a1"]), [Warning]);
    assert_eq!(judge("LOAD{:trans; Cart :}{:trans; «Card» :}", &["Cart"]), [Info]);
    assert_eq!(judge("LOAD{:trans; Product :}{:trans; «Products» :}", &["Product"]), [Info]);
    assert_eq!(judge("LOAD{:trans; Step 1 :}{:trans; Step 2 :}", &["Step 1"]), []);
    assert_eq!(judge("LOAD{:trans; My files :}{:trans; By files :}{:trans; By day :}", &["My files"]), []);
    let long = "word ".repeat(60);
    assert_eq!(judge(&format!("LOAD{{:trans; «{long}edn» :}}"), &[&format!("{long}end")]), [Warning]);
}

#[test]
fn a_locale_that_cannot_be_followed_leaves_other_pages_checked() {
    let other =
        "\n//- admin.ntpl\n{:locale; {:allow; any >> {:;path:} :} :}{:trans; Pay :}{:locale; #/no-{:;x:}.json :}";
    let project = spanish("LOAD{:trans; Cart :}{:trans; «Pay» :}", &["Cart"]) + &locale("fr", &["Cart", "Pay"]);
    check_message(&missing_translation::RULE, &(project + &other.replace("Pay", "Cart")), "for `es`");
    check(&locale_not_loaded::RULE, &(spanish("LOAD", &["Pay"]) + other));
}

#[test]
fn a_broken_file_leaves_the_other_languages_checked() {
    let project = spanish("LOAD{:trans; «Pay» :}", &["Cart"]) + &locale("fr", &["Pay"]) + "\n//- l-de.json\n{";
    check_message(&missing_translation::RULE, &project, "for `es`,");
}

#[test]
fn a_broken_file_leaves_doubt_only_about_the_keys_in_its_text() {
    let project = |text: &str, broken: &str| {
        let other =
            format!("\n//- b.ntpl\n{{:locale; #/b.json :}}\n//- b.json\n{{\"trans\": {{\"es\": {{\"{broken}\": ,");
        spanish(&format!("{{:snip; given :}}{{:trans; {text} :}}"), &["Cart"]) + &other
    };
    check_message(&locale_not_loaded::RULE, &project("«Cart»", "Pay"), "no template loads");
    check(&locale_not_loaded::RULE, &project("Cart", "Cart"));
}

#[test]
fn a_text_of_a_data_file_needs_the_locale_beside_it() {
    let data = "\n//- d.json\n{\"data\": {\"page\": {\"titles\": [\"Cart\", \"Other\", \"Cart\"]}}}";
    let layout = "\n//- layout.ntpl\n{:trans; {:;local::title:} :}";
    let rule = &locale_not_loaded::RULE;
    check_message(rule, &(spanish("{:data; «#/d.json» :}", &["Cart"]) + data + layout), "`Cart` is not translated:");
    check(rule, &(spanish("{:data; #/d.json :}", &["Cart"]) + data));
    check(rule, &(spanish("{:data; #/d.json :}", &["Cart"]) + data + layout + LOAD));
    check(rule, &(spanish("{:data; #/d.json :}", &["Cart"]).replace("- l-es", "- far/l-es") + data + layout));
}

#[test]
fn a_schema_hides_no_gap_in_one_language_alone() {
    let texts = r#"{"es": {"Pay": "Pagar"}, "fr": {"Pay": "Payer"}, "de": {"Pay": "Zahlen"}}"#;
    let schema = format!("\n//- s.json\n{{\"inherit\": {{\"locale\": {{\"trans\": {texts}}}}}}}");
    let page = spanish("LOAD{:trans; Pay :}", &[]);
    let others = locale("fr", &["Pay"]) + &locale("de", &["Pay"]);
    let project = page.replace("\"es\"", "\"«es»\"") + &others + &schema;
    check_message(&missing_translation::RULE, &project, "`es` lacks `Pay`");
    check(&missing_translation::RULE, &(page + &locale("fr", &["Pay"]) + &locale("de", &[]) + &schema));
}

#[test]
fn the_source_language_is_configured_or_inferred() {
    let many = ["A", "B", "C", "D", "E", "F", "G", "H", "I", "J", "ref:x"];
    let project = |page: &str, english: &[&str], more: &str| spanish(page, &many) + &locale("en", english) + more;
    let rule = &missing_translation::RULE;
    check(rule, &project("LOAD{:trans; B :}", &["A", "ref:x"], ""));
    check_message(rule, &project("LOAD{:trans; «B» :}", &["A"], ""), "for `en`");
    check(
        rule,
        &project("LOAD{:trans; B :}", &["A"], "\n//- s.json\n{\"inherit\": {\"locale\": {\"current\": \"en\"}}}"),
    );
    let configured = "\n//- neutral.toml\nsource-language = 'en'";
    check(rule, &(project("LOAD{:trans; F :}", &many[..5], configured) + &locale("en-GB", &["A"])));
    check_message(rule, &(spanish("LOAD{:trans; «ref:x» :}", &many) + configured), "for `en`");
}

#[test]
fn a_gap_in_keys_that_only_the_application_names_is_shown_in_the_file() {
    let others = locale("fr", &["Done", "Failed"]) + &locale("de", &["Done", "Failed"]);
    let project = spanish("LOAD{:trans; {:;message:} :}", &["Done"]).replace("\"es\"", "\"«es»\"") + &others;
    check_message(&missing_translation::RULE, &project, "`es` lacks `Failed`");
}

#[test]
fn a_text_that_stands_where_a_language_should_is_no_language() {
    let schema = "\n//- s.json\n{\"inherit\": {\"locale\": {\"trans\": {\"Close\": \"Cerrar\"}}}}";
    check(&missing_translation::RULE, &(spanish("LOAD{:trans; Pay :}", &["Pay"]) + schema));
}

#[test]
fn an_empty_text_is_no_translation() {
    let project = spanish("LOAD{:trans; «Pay» :}", &["Pay"]).replace('…', "") + &locale("fr", &["Pay"]);
    check_message(&missing_translation::RULE, &project, "for `es`");
}

#[test]
fn a_locale_must_be_loaded_before_its_text_and_still_be_in_scope() {
    for (page, cause) in [
        ("{:trans; «Cart» :}{:trans; Cart :}", "(nor is 1 more text here): it is in `l-es.json`, which no template"),
        ("{:trans; «Cart» :}LOAD{:trans; Cart :}", "only loaded later"),
        ("{:bool; a >> LOAD{:trans; Cart :} :}{:trans; «Cart» :}", "out of scope"),
        ("{:trans; «Cart» :}\n//- b.ntpl\nLOAD", "`b.ntpl` loads, but not for this text"),
        ("{:code; {:include; #/b.ntpl :} :}{:trans; «Cart» :}\n//- b.ntpl\nLOAD", "`b.ntpl` loads"),
        ("{:include; #/b.ntpl :}LOAD\n//- b.ntpl\n{:trans; «Cart» :}", "`a.ntpl` loads"),
        (
            "{:include; #/snippets.ntpl :}{:snip; s :}LOAD\n//- snippets.ntpl\n{:snip; s >> {:trans; «Cart» :} :}",
            "loads",
        ),
        ("{:snip; given :}{:trans; «Cart» :}", "no template loads"),
    ] {
        check_message(&locale_not_loaded::RULE, &spanish(page, &["Cart"]), cause);
    }
    let project = spanish("{:locale; #/l-es.json :}{:trans; «Cart» :}", &["Cart"]) + &locale("fr", &["Cart"]);
    check_message(&locale_not_loaded::RULE, &project, "`l-fr.json`");
}

#[test]
fn every_way_of_loading_a_locale_counts() {
    for page in [
        "{:+bool; a >> {:+code; LOAD :} :}{:trans; Cart :}",
        "{:include; #/b.ntpl :}{:trans; Cart :}\n//- b.ntpl\nLOAD",
        "LOAD{:include; #/parts/{:;name:}.ntpl :}\n//- parts/b.ntpl\n{:trans; Cart :}",
        "LOAD{:include; {:allow; any >> {:;name:} :} :}\n//- b.ntpl\n{:trans; Cart :}",
        "{:include; #/snippets.ntpl :}LOAD{:snip; s :}\n//- snippets.ntpl\n{:snip; s >> {:trans; Cart :}{:snip; s :} :}",
        "{:include; #/snippets.ntpl :}{:snip; s :}{:trans; Cart :}\n//- snippets.ntpl\n{:snip; s >> LOAD{:snip; t >> :} :}",
        "LOAD\n//- snippets.ntpl\n{:snip; for-the-application >> {:trans; Cart :} :}",
        "{:snip; given :}{:trans; Cart :}\n//- b.ntpl\nLOAD",
        "{:!trans; Cart :}",
        "{:trans; Cart :}\n//- s.json\n{\"inherit\": {\"snippets\": {\"s\": \"{:locale; l-es.json :}\"}}}",
        "{:trans; Cart :}\n//- s.json\n{\"inherit\": {\"locale\": {\"trans\": {\"es\": {\"Cart\": \"Cesta\"}}}}}",
    ] {
        check(&locale_not_loaded::RULE, &spanish(page, &["Cart"]));
    }
}

#[test]
fn a_variable_in_a_key_needs_a_key_that_fits() {
    let judge = |page: &str, keys: &[&str]| levels(check(&untranslatable_key::RULE, &spanish(page, keys)));
    assert_eq!(judge("LOAD{:trans; «Hello {:;name:}» :}", &["Hello", "Hello %s"]), [Warning]);
    assert_eq!(judge("LOAD{:trans; «ref:stat:{:;x:}» :}", &["ref:state:new"]), [Info]);
    assert_eq!(judge("LOAD{:trans; ref:state:{:;x:} :}{:trans; {:;x:} :}", &["ref:state:new"]), []);
    assert_eq!(judge("LOAD{:trans; menu/{:;x:} :}", &["menu->home"]), []);
    let project = spanish("LOAD{:trans; Hello {:;name:} :}", &["Hello {:;name:}"]);
    assert_eq!(Fixture::new(&project).diagnostics(), []);
}

#[test]
fn a_line_break_is_part_of_the_key() {
    let project = spanish("LOAD{:trans; «Your\r\n   cart» :}{:trans;\n  Your cart\n:}", &["Your cart"]);
    assert_eq!(levels(check(&untranslatable_key::RULE, &project)), [Warning]);
    check_fix(&project, &format!("//- a.ntpl\n{LOAD}{{:trans; Your cart :}}{{:trans;\n  Your cart\n:}}"));
}

#[test]
fn a_repeated_key_or_language_is_reported_in_the_json() {
    let judge = |json: &str| {
        levels(check(&repeated_translation::RULE, &format!("//- a.ntpl\n{LOAD}{{:trans; A :}}\n//- l-es.json\n{json}")))
    };
    assert_eq!(judge(r#"{"trans": {"es": {"A": "a", "«A»": "b", "B": "c", "«B»": "c"}}}"#), [Warning, Info]);
    assert_eq!(judge(r#"{"trans": {"es": {"A": "a", "B": "b"}, "«es»": {"A": "a"}, "fr": {"A": "a"}}}"#), [Warning]);
    assert_eq!(
        judge(
            "{\"trans\": {}}\n//- s.json\n{\"inherit\": {\"locale\": {\"trans\": {\"es\": {\"A\": 1, \"«A»\": 2}}}}}"
        ),
        [Warning]
    );
}

#[test]
fn a_key_is_unused_if_nothing_that_sees_it_can_name_it() {
    let rule: &Rule = &unused_translation::RULE;
    check(rule, &spanish("LOAD{:trans; A :}{:trans; ref:s:{:;x:} :}", &["A", "«B»", "ref:s:new"]));
    check(rule, &spanish("LOAD{:trans; {:;message:} :}", &["A"]));
    check(rule, &spanish("LOAD\n//- b.ntpl\n{:trans; {:;message:} :}", &["«A»"]));
    check(rule, &spanish("LOAD\n//- s.json\n{\"inherit\": {\"snippets\": {\"s\": \"{:trans; A :}\"}}}", &["A"]));
    let others = locale("fr", &["A"]) + &locale("de", &["A"]);
    check(rule, &(spanish("LOAD{:trans; {:;message:} :}", &["A", "«Left over»"]) + &others));
}

#[test]
fn a_finding_in_a_locale_file_follows_edits_to_any_file() {
    let mut fixture = Fixture::new(&(spanish("LOAD", &["A"]) + "\n//- b.ntpl\n"));
    assert_eq!(fixture.diagnostics().len(), 1);
    fixture.workspace.set_text(&fixture.path("b.ntpl"), "{:include; #/a.ntpl :}{:trans; A :}".into(), None);
    assert_eq!(fixture.diagnostics(), []);
    fixture.workspace.set_text(&fixture.path("b.ntpl"), "".into(), None);
    assert_eq!(fixture.diagnostics().len(), 1);
    fixture.workspace.set_text(&fixture.path("l-es.json"), "{}".into(), None);
    assert_eq!(fixture.project().diagnostics(&fixture.path("l-es.json")), []);
}
