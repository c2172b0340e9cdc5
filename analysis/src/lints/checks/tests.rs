//! The checks for everyday mistakes that the dialects share.

use crate::lints::rules::*;
use crate::testing::tester::Tester;

const BRINDILLE: Tester = Tester { language: "brindille", page: "page.html" };
const BROKE: Tester = Tester { language: "broke", page: "page.html" };
const EBI: Tester = Tester { language: "ebi", page: "page.html" };
const LAYOUT: Tester = Tester { language: "layout", page: "page.layout" };

fn with_data(page: &str) -> String {
    let data = r#"{"data": {"title": "Rye", "user": {"email": "a"}, "stock": [{"name": "Rye"}]}}"#;
    format!("{page}\n//- neutral.toml\nschemas = ['s.json']\n//- s.json\n{data}")
}

#[test]
fn each_component_of_a_file_wants_only_what_it_reads_itself() {
    let components = r#"<b x-component="a-name">{name}</b><i x-component="a-price">{price}</i>"#;
    let page = format!(r#"{components}<a-name name="Rye" «price»="2"/><a-price price="2" «name»="Rye"/>"#);
    EBI.reports(&UNUSED_PARAMETER, &[&page]);
}

#[test]
fn a_guarded_read_is_optional() {
    BRINDILLE.reports(
        &UNKNOWN_VARIABLE,
        &[
            &with_data("{{if $note}}{{$note.text}}{{/if}}{{if false}}{{$other}}{{else}}{{$«third»}}{{/if}}"),
            &with_data("{{if $user}}{{$user.«phone»}}{{/if}}{{if $user.town}}{{$user.town}}{{/if}}"),
        ],
    );
    BROKE.accepts(&[&with_data("{% if note %}{{ note }}{% endif %}{% if not more %}-{% else %}{{ more }}{% endif %}")]);
    EBI.accepts(&[&with_data("<p x-if=\"note\">{note}</p>")]);
    LAYOUT.accepts(&[&with_data("!if isset($note):\n  \"$note")]);
}

#[test]
fn a_slip_is_found_in_a_test_and_with_no_schema() {
    let app = "\n//- app.php\n<?php render(['published' => 1]);";
    BRINDILLE.reports(
        &UNKNOWN_VARIABLE,
        &[
            &with_data("{{if $user.«emial»}}a{{/if}}"),
            "{{:assign total=3}}{{$«totl»}}{{$config.«org_nmae»}}{{$«_GTE».a}}",
            "{{$total}}{{$totals}}{{$date}}{{$date}}{{$data}}",
        ],
    );
    BROKE.reports(&UNKNOWN_VARIABLE, &[&format!("{{% if post.«pubilshed» %}}a{{% endif %}}{app}")]);
    EBI.reports(&UNKNOWN_VARIABLE, &[&format!("<p x-if=\"«pubilshed»\">a</p>{app}")]);
    LAYOUT.reports(&UNKNOWN_VARIABLE, &[&format!("\"$«pubilshed»{app}")]);
}

#[test]
fn of_a_variable_that_is_set_and_one_that_is_read_the_rarer_is_blamed() {
    let page = "{{:assign «totla»=3}}{{$total}}{{$total}}";
    BRINDILLE.reports(&MISSPELT_DEFINITION, &[page, "{{:assign total=3}}{{$totla}}"]);
    BRINDILLE.reports(&UNKNOWN_VARIABLE, &[&page.replace(['«', '»'], "")]);
}

#[test]
fn a_value_is_used_as_what_it_is() {
    BRINDILLE.reports(
        &WRONG_SHAPE,
        &[
            &with_data("{{#foreach from=$«title» item=\"a\"}}{{/foreach}}{{$«user»}}{{$«stock.length»}}"),
            &with_data("{{$stock|count}}{{$user|json_encode}}{{#foreach from=$stock}}{{$name}}{{/foreach}}"),
        ],
    );
    BROKE.reports(
        &WRONG_SHAPE,
        &[&with_data("{% for a in «title» %}{% endfor %}{{ «stock.name» }}{{ stock.length }}{{ title|first }}")],
    );
}

#[test]
fn a_list_or_an_object_is_not_printed() {
    let chart = "{{ sales }}{{ form.errors }}\n//- neutral.toml\nschemas = ['s.json']\n//- s.json\n\
                 {\"data\": {\"sales\": [1, 2], \"form\": {\"errors\": [\"Too long\"]}}}";
    let broke = with_data("{{ «stock» }}{{ «user» }}{{ stock|length }}{{ user.email }}{{ user.keys }}");
    BROKE.reports(&WRONG_SHAPE, &[&broke, chart]);
    let levels = BROKE.fixture(&broke).diagnostics().into_iter().map(|found| found.severity.name());
    assert_eq!(Vec::from_iter(levels), ["warning", "info"]);
    let ebi = r#"<p class="{stock}" title="{«stock»}">{«user»} {'a' ~ «stock»} {count(stock)} {title}</p>"#;
    EBI.reports(&WRONG_SHAPE, &[&with_data(ebi)]);
    LAYOUT.reports(
        &WRONG_SHAPE,
        &[
            &with_data("\"$«stock» $title $user[email]\n!php echo $«user», count($stock);"),
            &with_data("!if !is_array($stock):\n  \"$stock"),
        ],
    );
}

#[test]
fn a_loops_key_is_not_its_value() {
    BRINDILLE.reports(
        &WRONG_SHAPE,
        &[
            r#"{{#foreach from=$all key="row" item="i"}}{{$«row.name»}}{{$row}}{{/foreach}}{{$row.name}}"#,
            r#"{{#foreach from=$all key="row"}}{{:assign row=$other}}{{$row.name}}{{/foreach}}"#,
            r#"{{#foreach from=$all key="a"}}{{#foreach from=$b item="a"}}{{$a.name}}{{/foreach}}{{/foreach}}"#,
        ],
    );
    BROKE.reports(
        &WRONG_SHAPE,
        &[
            "{% for value, key in all.items %}{{ «value.name» }}{{ value.upper }}{% endfor %}",
            "{% for member, count in all.items %}{{ member.name }}{% endfor %}",
            "{% for value, key in pairs %}{{ value.name }}{% endfor %}",
            &with_data("{% for field, label in user.items %}{{ «field.name» }}{% endfor %}"),
        ],
    );
    EBI.reports(&WRONG_SHAPE, &[r#"<ul x-each="all" x-as="row i"><li>{«row.name»}{row.index}{i.name}</li></ul>"#]);
    EBI.fixes(&[(
        r#"<ul x-each="all" x-as="row i"><li>{row.name}</li></ul>"#,
        r#"<ul x-each="all" x-as="i row"><li>{row.name}</li></ul>"#,
    )]);
    LAYOUT.reports(
        &WRONG_SHAPE,
        &[
            "!loop $all as $row => $i:\n  \"$«row[name»] $row[0] $i[name]\n!loop $all as $row:\n  \"$row[name]",
            "!php foreach ($all as $row => $i) { echo $«row->name», $i->name; } foreach ($all as $row) echo $row->name;",
            "!loop $all as $row => $i:\n  $row = $all[$row]\n  \"$row[name]",
        ],
    );
}

#[test]
fn a_definition_must_be_in_a_file_that_the_page_loads() {
    let rule = |name| crate::REGISTRY.find_rule(name).unwrap();
    let library = "\n//- Library.layout\n=Note:'a\n//- other.layout\nLibrary\nNote";
    LAYOUT.reports(
        rule("unknown-layout"),
        &[
            &format!("«Note»{library}"),
            &format!("Library\nPart\n//- Part.layout\nNote{library}"),
            &format!("Note{library}\n//- app.php\n<?php run_layout('Library');"),
            &format!("!php static::run_layout($name);\nNote{library}"),
        ],
    );
    let library = "\n//- forms.html\n<b x-component=\"a-note\">a</b>";
    EBI.reports(
        rule("unknown-component"),
        &[
            &format!("<«a-note» />{library}\n//- other.html\n<forms />"),
            &format!("<«a-note» />{library}\n//- app.php\n<?php $ebi->write('page');"),
            &format!("<forms /><a-note />{library}"),
            &format!("<a-note />{library}\n//- neutral.toml\ncustom.components = ['a-note']"),
        ],
    );
}

#[test]
fn a_parameter_is_given_once() {
    EBI.reports(&REPEATED_PARAMETER, &[r#"<b x-component="a-b">{title}</b><a-b title="a" «TITLE»="b" />"#]);
    LAYOUT.reports(&REPEATED_PARAMETER, &["=t:\n  !param comma:$a,$_,$_,$«a»\n  \"$a"]);
}

#[test]
fn parts_and_arguments_are_counted() {
    let pair = "\n//- Pair.layout\n!param comma:$a,$b\n\"$a$b";
    let sum = "!php function sum($a, $b = 1) { return $a + $b; } function all(...$a) { return 1; }\n";
    LAYOUT.reports(
        &INVALID_ARGUMENTS,
        &[
            &format!("«Pair»:1\n«Pair»:$x\nPair:1,2\n=t:Pair:$${pair}"),
            "=t:!param string comma:$a,$b\nt:$both",
            &format!("{sum}$x = «sum»() + sum(1) + sum(...$y) + all()"),
        ],
    );
    LAYOUT.reports(
        &UNUSED_PARAMETER,
        &[
            &format!("Pair:«1,2,3»\nPair:1,Hello, world\nPair:1,f(2,3){pair}"),
            "=t:'a\n=u:'$$\n=v:\"$_param\nt:«b»\nt\nu:b\nv:b",
            "=t:\n  !param comma:$a,$b\n  \"$a\nt:«1,2»\nt:1,",
            "=u:\n  !scope caller $b\n  \"$b\n=t:\n  !param $b\n  u\nt:1",
            &format!("{sum}$x = sum(1, 2, «3, 4») + all(1, 2)"),
        ],
    );
    LAYOUT.reports(
        &MISSING_PARAMETER,
        &["=t:\n  !param $a\n  \"$a\n«t»\nt:1", "=t:\n  !param $a\n  !if $a == '':\n    $a = 1\n  \"$a\nt"],
    );
}

#[test]
fn a_parameter_is_read_somewhere_below_the_call() {
    let files =
        "\n//- card.html\n{% include \"head.html\" %}\n//- head.html\n{{ title }}\n//- any.html\n{% include name %}";
    BROKE.reports(
        &UNUSED_PARAMETER,
        &[&format!(
            r#"{{% include "card.html" with title=1 «size»=2 %}}{{% include "any.html" with size=2 %}}{files}"#
        )],
    );
    EBI.reports(
        &UNUSED_PARAMETER,
        &[
            "<b x-component=\"a-b\">{title}</b><a-b title=\"a\" «size»=\"b\" /><a-b «titel»=\"a\" />",
            "<b x-component=\"a-b\">{title}</b><i x-component=\"a-c\"><a-b /></i><a-c title=\"a\" />",
        ],
    );
}

#[test]
fn a_parameter_is_missed_unless_it_is_optional_or_at_hand() {
    let project = |before: &str, card: &str| {
        let passing = r#"{{:include file="_card.html" title="a"}}"#;
        format!("{before}{{{{:include file=\"«_card.html»\"}}}}\n//- other.html\n{passing}\n//- _card.html\n{card}")
    };
    let quiet = |before, card| project(before, card).replace(['«', '»'], "");
    BRINDILLE.reports(
        &MISSING_PARAMETER,
        &[
            &project("", "{{$title}}{{$from_application}}"),
            &quiet("", "{{if $title}}{{$title}}{{/if}}"),
            &quiet("", "{{$title|or:'None'}}"),
            &quiet("", "{{if $long}}{{$title}}{{/if}}"),
            &quiet("{{:assign title=\"b\"}}", "{{$title}}"),
        ],
    );
}
