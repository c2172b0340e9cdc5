use super::LAYOUT;
use crate::lints::rules::*;

const SCHEMA: &str = "\n//- neutral.toml\nschemas = ['s.json']\n//- s.json\n{\"data\": {\"given\": 1}}";

#[test]
fn valid_php_outside_the_subset_gets_a_note_and_nothing_else() {
    for php in [
        "#[Pure] function f() { }",
        "function f(#[Secret] $a) { }",
        "const A = 1, B = 2;",
        "readonly class A { }",
        "final readonly class A { }",
        "class A { const int B = 1; }",
        "class A { public $b { get => 1; } }",
        "function f(A&B $a) { }",
        "function f((A&B)|null $a) { }",
        "again: echo 1;",
        "for (; 1, 0;) ;",
        "echo b'a';",
        "echo 'a' |> trim(...);",
        "$a = ['k' => 1]; echo \"${a['k']}\";",
        "class A { } A::{'f'}();",
        "class A { } $m = 'f'; A::$m();",
        "new ('A');",
        "new DateTime;",
        "class E extends Exception { }",
        "echo DateTime::ATOM;",
        "static::load('a');",
        "$a = 1; $a->format();",
        "echo E_ALL;",
        "echo constant('E_ALL');",
        "echo $GLOBALS['a'];",
        "$a = [1]; $b = &$a[0];",
        "function f(&$a) { } $b = [1]; f($b[0]);",
        "parse_str('a=1', $out); echo $out['a'];",
        "echo str_replace('a', 'b', 'c', $count), $count;",
        "echo intval('ff', 16);",
        "preg_match('/(?<n>a)/', 'a', $m);",
        "preg_replace(['/a/'], 'b', 'c');",
        "array_map('str_rot13', []);",
    ] {
        let found = LAYOUT.fixture(&format!("=t:\n  !php {php}\nt")).diagnostics();
        let rules = found.iter().map(|found| found.rule.name).filter(|rule| *rule != "dangerous-php");
        assert_eq!(Vec::from_iter(rules), ["unsupported-php"], "{php}");
    }
}

#[test]
fn what_scripts_and_settings_define_gets_no_note() {
    LAYOUT.accepts(&[
        "!php define('A', 1); const B = 2; echo A, B, PHP_EOL, defined('C') ? C : 0;",
        "Library\n!php echo A, (new B)->c();\n//- Library.layout\n!php const A = 1; class B { function c() { } }",
        "!php class A { const B = 1; function c() { return self::B; } } static::run_script('');",
        "=t:\n  !php function f(&$a) { $a = 1; } f($out); echo $out;\nt",
        "!php switch (1) { ; case 1; echo 0xFFFFFFFFFFFFFFFFF, ctype_lower('a'); }",
    ]);
    let settings = "\n//- neutral.toml\n[custom.constants]\nSHOP = 'Mill'\nDAYS = [1, 2]\n'Tax::RATE' = 0.2";
    let page = format!("!php echo SHOP, count(DAYS), Tax::RATE;{settings}");
    LAYOUT.accepts(&[&page]);
    LAYOUT.previews(&[(&page, "Mill20.2")]);
    LAYOUT.reports(&UNSUPPORTED_PHP, &[&format!("!php echo «SHOPS», «Tax::FREE»;{settings}")]);
}

#[test]
fn a_statement_that_cannot_be_read_keeps_its_variable_and_its_block() {
    let page = "$a = f(b: 1)\n!if f(b: 1):\n  $c = 1\n  =t:'t\n!loop f(b: 1) as $d:\n  \"$d\n\"$a $c $«e»\nt";
    LAYOUT.reports(&UNKNOWN_VARIABLE, &[&format!("{page}{SCHEMA}")]);
    LAYOUT.reports(&UNKNOWN_VARIABLE, &["=t:\n  !php extract(['a' => 1]); echo $a;\n  !php echo strlen($«b»);\nt"]);
    LAYOUT.reports(&SYNTAX_ERROR, &[r"!php echo `a \` b`;"]);
    LAYOUT.reports(&UNESCAPED_REQUEST_DATA, &["!if f(b: 1):\n  \"«$_GET[a]»\n!else:\n  \"«$_GET[b]»"]);
}
