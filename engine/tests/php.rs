//! The PHP that LayoutProcessor's scripts can use.

use neutral_engine::{Ebi, Engine, LayoutProcessor};
use serde_json::json;

fn error_of(php: &str) -> String {
    let page =
        Engine::new().render_source_as(&LayoutProcessor::new(), "page.layout", &format!("!php {php}"), &json!({}));
    page.errors.first().map_or(String::new(), |error| error.message().to_owned())
}

#[test]
fn every_listed_function_exists() {
    let is_missing = |name: &&str| error_of(&format!("$a = []; {name}($a, $a);")).contains("is not defined");
    assert_eq!(Vec::from_iter(neutral_syntax::layout::functions().chain(["fopen"]).filter(is_missing)), ["fopen"]);
}

#[test]
fn nothing_reaches_outside() {
    for php in [
        "echo file_get_contents('Cargo.toml');",
        "include 'Cargo.toml';",
        "echo `true`;",
        "$f = 'system'; $f('true');",
        "array_map('getenv', ['HOME']);",
        "call_user_func('fsockopen');",
        "eval('echo 1;');",
        "new SplFileObject('Cargo.toml');",
    ] {
        assert!(error_of(php).ends_with("is not supported"), "{php}");
    }
}

#[test]
fn what_is_outside_the_subset_is_refused() {
    for php in [
        "try { } finally { }",
        "function f() { static $a; }",
        "$a = 'z'; $a++;",
        "$a = 'b'; echo $$a;",
        "f(a: 1);",
        "echo <<<A",
        "class A { function __get($a) { } }",
        "$a = [1]; $b = &$a[0];",
        "echo $GLOBALS['a'];",
        "#[Pure] function f() { }",
        "readonly class A { }",
        "parse_str('a=1', $out);",
        "preg_replace(['/a/'], 'b', 'c');",
        "sprintf('%*d', 5, 1);",
        "$a = []; $a->b();",
    ] {
        assert!(error_of(php).ends_with("is not supported"), "{php}");
    }
}

#[test]
fn an_argument_that_is_ignored_is_listed() {
    let source = "!php echo str_replace('a', 'b', 'aa', $count);";
    let page = Engine::new().render_source_as(&LayoutProcessor::new(), "page.layout", source, &json!({}));
    assert_eq!(page.output, "bb");
    assert_eq!(page.skipped[0].message(), "argument 4 of `str_replace` is not supported, and is ignored");
}

#[test]
fn an_application_defines_constants() {
    let layouts = LayoutProcessor::new().with_constant("SHOP", "Mill").with_constant("Tax::RATES", json!([7, 19]));
    let render = |source| Engine::new().render_source_as(&layouts, "page.layout", source, &json!({}));
    assert_eq!(render("!php echo SHOP, constant('SHOP'), defined('SHOP'), Tax::RATES[1];").output, "MillMill119");
    assert_eq!(render("!php define('SHOP', 1);").errors[0].message(), "the constant `SHOP` is defined already");
    let ebi = Ebi::new().with_constant("SHOP", "Mill");
    assert_eq!(Engine::new().render_source_as(&ebi, "page.html", "{constant('SHOP')}", &json!({})).output, "Mill");
}
