//! The PHP that LayoutProcessor's scripts can use.

use neutral_engine::{Engine, LayoutProcessor};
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
    ] {
        assert!(error_of(php).ends_with("is not supported"), "{php}");
    }
}
