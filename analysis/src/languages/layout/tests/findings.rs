use super::LAYOUT;
use crate::languages::layout::rules::*;
use crate::lints::rules::*;

#[test]
fn request_data_is_not_lost_in_a_long_run_of_assignments() {
    let [appended, listed] = ["$a .= $_GET['p']\n", "$a[] = $_GET['p']\n"].map(|line| line.repeat(1000));
    LAYOUT.reports(
        &UNESCAPED_REQUEST_DATA,
        &[&format!("$a = ''\n{appended}\"«$a»"), &format!("$a = []\n{listed}\"«$a[0]»")],
    );
}

#[test]
fn request_data_is_followed_to_the_output() {
    LAYOUT.reports(
        &UNESCAPED_REQUEST_DATA,
        &[
            "\"<p>«$_GET[q]»</p>",
            "$a = ['k' => trim($_POST['q']), 'j' => 1]\n$b = 'x' . $a['k']\n\"«$b» $a[j]",
            "!loop $_COOKIE as $k => $v:\n  \"«$k»=«$v»",
            "=t:\n  !param string comma:$a,$b\n  \"«$b»\nt:1,$_GET[q]",
            "=t:\n  !param comma:\n    $a: string unhtml\n    $b: string\n  \"$a«$b»\nt:$_GET[q],$_GET[q]",
            "=t:\n  !scope caller: $a\n  $a = $_GET['q']\n$a = 1\nt\n\"«$a»",
            "=t:\"«$$»\nt:$_GET[q]",
            "$q = $_GET['q']\nShow:$q\n//- Show.layout\n!param string: $a\n\"«$a»",
            "!php function f($a) { return \"<b>$a</b>\"; } echo «f($_GET['q'])», f(1);",
            "=never:\"«$_GET[q]»",
            "$q = htmlspecialchars($_GET['q'])\n\"<a href=\"«$q»\" title=\"$q\" id=«$q»>\n<script>\n\"go(«$q»)",
        ],
    );
}

#[test]
fn request_data_is_followed_to_code_and_files() {
    LAYOUT.reports(
        &CODE_INJECTION,
        &[
            "!php eval(«$_GET['q']»); system(«'ls ' . $_GET['q']»); include «$_GET['q']»;",
            "$f = $_GET['f']\n$a = «$f»(1)",
            "=t:\n  !param string\n  !param «expr»:$a\nt:$_GET[q]",
            "=do:!param string\n  !php «static::run_script($_param)»;\ndo:lang-$_GET[q]",
        ],
    );
    LAYOUT.reports(&INSECURE_FILE_NAME, &["$a = file_get_contents(«$_GET['q']»)"]);
    LAYOUT.reports(&PARAMETER_IN_CODE, &["=t:\n  $a = «$$» * 2\n  !if '«$$»':\n    \"$$"]);
    LAYOUT.reports(&DANGEROUS_PHP, &["!php «eval»($a); «unlink»('a'); include 'a.php'; echo «`ls`»;"]);
}

#[test]
fn safe_uses_are_quiet() {
    LAYOUT.accepts(&[
        "$q = htmlspecialchars($_GET['q'] ?? '')\n$n = (int) $_GET['n'] + 1\n$u = urlencode($_GET['q'])\n\"<a href=\"/?q=$u\">$q $n</a>",
        "=t:\n  !param string unhtml:$a\n  \"$a\nt:$_GET[q]",
        "=t:\"$_param\nt:$_GET[q]",
        "$a = $_GET['a']\n!if !in_array($a, ['x', 'y']):\n  $a = 'x'\n\"$a",
        "=t:\n  !if !is_numeric($_GET['a']):\n    !return\n  \"$_GET[a]\nt",
        "$a = sprintf('%d', $_GET['a']) . implode(array_map('htmlspecialchars', $_GET))\n\"$a",
        "=t:\n  !param expr:$n\n  !if $n:\n    t:$n - 1\nt:3",
        "=give:\n  !scope caller $a\n  $a = 1\n=t:\n  give\n  \"$a\nt",
        "=t:\n  $f = fn($x) => $x\n  !php foreach ([1] as $v) echo $f($v);\nt",
        "!own a\n%b\nFar\n$c = mine()\n//- neutral.toml\ncustom = { commands = ['own'], prefixes = ['%'], layouts = ['Far'], functions = ['mine'] }",
        "Library\nInside\n//- Library.layout\n=Inside:'a",
    ]);
}

#[test]
fn mistakes_are_found() {
    LAYOUT.reports(
        &SYNTAX_ERROR,
        &[
            "«!if» 1: 'a\n'b\n«!else»: 'c\n!loop [1«]»:\n  'a\n$a = «1» # note",
            "!param comma «pipe»\n!param comma«(3-1)»\n!param comma«(3)»:$a,$b\n!param raw:«$a,$b»\n!scope «near» $a",
        ],
    );
    LAYOUT.reports(&UNKNOWN_NAME, &["!«repeat» 3\n!param «sparkle»"]);
    LAYOUT.reports(&UNKNOWN_LAYOUT, &["«Plain text»\n«t»\n=t:<p>a\n  «b</p>»\n«T»\n=u:!scope from «v»: $a"]);
    LAYOUT.reports(&MISPLACED_COMMAND, &["«!continue»\n!while 1:\n  «!break 2»\n  !break\n«!scope caller $a»"]);
    LAYOUT.reports(&INCLUDE_CYCLE, &["=t:\n  'a\n  «t»"]);
    LAYOUT.reports(&INVALID_ARGUMENTS, &["=t:!param comma:$a,$b\n«t»:1\nt:1,2"]);
    LAYOUT.reports(&UNKNOWN_VARIABLE, &["$a = 1\n=t:\"$«a»\n!php $b = 1;\n\"$«b»"]);
    LAYOUT.reports(&UNSUPPORTED_PHP, &["!php «try» { } finally { }\n$a = «gethostname»()"]);
}

#[test]
fn what_the_reference_misreads_is_found() {
    LAYOUT.reports(
        &MISREAD_SYNTAX,
        &[
            "«»# a\r'b",
            "$a = 1; «$b = 2»;\n\"c«\\»",
            "!while 1:\n  «!return»\n=t:\n  !if 1:\n    «!scope caller $a»\n  !param «unhtml» string",
            "\"a«\\\"»b {$m[«\"»k\"]}\n«!loop» [1,\n  2] as $a:\n  <b>«$a»</b>\n!if 1:\n  'a\n«\t»'b",
        ],
    );
}

#[test]
fn nested_assignments_do_not_take_exponential_time() {
    let source = format!("$a = 1{}{}", " + $a[1".repeat(60), "][0] .= 1".repeat(60));
    LAYOUT.reports(&INCOMPLETE_ANALYSIS, &[&format!("«»{source}")]);
}

#[test]
fn fixes_and_suppressions_work() {
    LAYOUT.fixes(&[
        ("$a = 1 # note", "$a = 1; # note"),
        ("=Note:'a\nNot", "=Note:'a\nNote"),
        ("$a = 1\n<b>$a</b>", "$a = 1\n\"<b>$a</b>"),
    ]);
    LAYOUT.suppresses("!if 1:\n  \"$_GET[q]", "!if 1:\n  # neutral-lint: ignore unescaped-request-data\n  \"$_GET[q]");
    LAYOUT.suppresses("\"a\n  $_GET[q]", "# neutral-lint: ignore unescaped-request-data\n\"a\n  $_GET[q]");
}
