//! What the languages besides Neutral offer an application, and their limits.

use neutral_engine::{
    Brindille, Broke, Ebi, Engine, ErrorKind, ErrorOutput, Language, LayoutProcessor, Limits, OnError, Rendered,
    TagCall,
};
use serde_json::{Value, json};

fn render(language: &impl Language, source: &str, data: Value) -> Rendered {
    Engine::new().render_source_as(language, "page.html", source, &data)
}

/// Renders the first file.
fn render_files(language: &impl Language, files: &[(&str, &[u8])]) -> Rendered {
    let folder = tempfile::tempdir().unwrap();
    files.iter().for_each(|(name, bytes)| std::fs::write(folder.path().join(name), bytes).unwrap());
    Engine::new().render_file_as(language, folder.path().join(files[0].0), &json!({"a": "é"})).unwrap()
}

/// The first error, as `line:column message`.
fn error(page: &Rendered) -> String {
    let (error, at) = (&page.errors[0], page.errors[0].location().unwrap());
    format!("{}:{} {}", at.line, at.column, error.message())
}

/// Each source stops at a limit, with a place. The limits are low, so that this is quick.
#[track_caller]
fn check_stopped(language: &impl Language, sources: &[&str]) {
    let mut limits = Limits::default();
    (limits.loop_passes, limits.output_bytes) = (10_000, 1 << 18);
    let engine = Engine::new().with_limits(limits);
    for source in sources {
        let page = engine.render_source_as(language, "page.html", source, &json!({"l": vec![0; 1000]}));
        let stop = page.errors.first().map(|error| (error.kind(), error.location().is_some()));
        let start = &source[..source.len().min(120)];
        assert_eq!((stop, &*page.status_code), (Some((ErrorKind::Limit, true)), "500"), "{start}: {:?}", page.errors);
    }
}

#[test]
fn brindille_takes_filters_functions_and_sections() {
    let brindille = Brindille::new()
        .with_filter("wrap", |values| Ok(json!(format!("<{}{}>", values[0], values[1]))))
        .with_filter("trim", |_| Err("not today".to_owned()))
        .with_function("badge", |given| Ok(format!("<b>{}</b>", given["n"])))
        .with_section("range", |given| {
            Ok((0..given["to"].as_i64().ok_or("no end")?).map(|n| json!({"n": n})).collect())
        })
        .with_sample_section("stock");
    let source = "{{#range to=2}}{{$n|wrap:7}}{{:badge n=$n}}{{/range}}{{#range to=0}}{{else}}none{{/range}}{{#stock}}{{$a}}{{/stock}}";
    let page = render(&brindille, source, json!({"@sections": {"stock": [{"a": "!"}]}}));
    assert_eq!(page.output, "&lt;07&gt;<b>0</b>&lt;17&gt;<b>1</b>none!");
    assert!(error(&render(&brindille, "a\n{{$a|trim}}", json!({}))).starts_with("2:"));
    assert!(error(&render(&brindille, "{{#range to=true}}{{/range}}", json!({}))).ends_with("no end"));
    assert!(error(&render(&Brindille::new(), "{{if 0}}{{$a|wrap}}{{/if}}", json!({}))).contains("`wrap`"));
}

#[test]
fn pahekos_sections_take_samples_and_its_effects_are_listed() {
    let data = json!({"@sections": {"load": [{"id": 1, "type": "a"}, {"id": 2, "type": "b"}, {"id": 3, "type": "a"}]}});
    let source = r#"{{#load type="a"}}{{$id}}{{/load}},{{#load begin=1 limit=1}}{{$id}}{{/load}}{{:save a=1}}{{#users}}u{{/users}}"#;
    let page = render(&Brindille::new(), source, data);
    assert_eq!((&*page.output, page.errors.len()), ("13,2", 0));
    assert_eq!(Vec::from_iter(page.skipped.iter().map(|skipped| skipped.kind())), [ErrorKind::Skipped; 2]);

    let page = render(&Brindille::new(), r#"a{{:redirect to="./b.html"}}c"#, json!({}));
    assert_eq!([page.output, page.status_code, page.status_param], ["", "302", "./b.html"]);
    assert_eq!(render(&Brindille::new(), "{{#restrict block=true}}{{/restrict}}", json!({})).status_code, "403");
}

#[test]
fn brindilles_dates_are_in_the_configured_zone() {
    let hour = |data| render(&Brindille::new(), r#"{{$t|date:"H"}}"#, data).output;
    assert_eq!(hour(json!({"t": 3600})), "02");
    assert_eq!(hour(json!({"t": 3600, "config": {"timezone": "Asia/Tokyo"}})), "10");
}

#[test]
fn markdown_lets_no_script_through() {
    let text = "[a](JavaScript:b) ![c](data:d) <javascript:e> <img onerror=f> [g](/h:i)";
    let output = render(&Brindille::new(), "{{$a|markdown|raw}}", json!({"a": text})).output;
    for part in ["\"JavaScript%3Ab\"", "\"data%3Ad\"", "\"javascript%3Ae\"", "&lt;img onerror", "\"/h:i\""] {
        assert!(output.contains(part), "{output}");
    }
}

#[test]
fn broke_takes_filters_tags_and_folders() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("base.html"), "[{% block a %}{% endblock %}]").unwrap();
    let broke = Broke::new()
        .with_folder(folder.path().join("none"))
        .with_folder(folder.path())
        .with_filter("wrap", |values| Ok(json!(format!("<{}>", values.len()))))
        .with_tag("url", |call| Ok(format!("/{}/{}", call.arguments[0].as_str().ok_or("no route")?, call.named["n"])))
        .with_tag("bold", |call| Ok(format!("<b>{}</b>", call.body.as_deref().unwrap_or_default())));
    let source = r#"{% extends "base.html" %}{% block a %}{% url "p" n=2 as u %}{% bold %}{{ u }}{{ u|wrap:1 }}{% endbold %}{% endblock %}"#;
    assert_eq!(render(&broke, source, json!({})).output, "[<b>/p/2&lt;2&gt;</b>]");
    assert_eq!(error(&render(&broke, "\n {% url 1 %}", json!({}))), "2:2 no route");
    assert_eq!(render(&Broke::new(), r#"{% url "home" %}"#, json!({})).output, "#home");
}

#[test]
fn an_applications_tag_replaces_that_of_djangos_library() {
    let echo = |call: &TagCall| Ok(format!("{}{}{}", json!(call.arguments), json!(call.named), json!(call.body)));
    let broke = Broke::new().with_tag("static", echo).with_tag("language", echo).with_tag("blocktrans", echo);
    for (source, expected) in [
        (r#"{% static "a" as b %}{{ b }}"#, r#"["a"]{}null"#),
        (r#"{% static "a" v=2 %}{% language %}"#, r#"["a"]{"v":2}null[]{}null"#),
        ("{% blocktrans with a=1 %}{% if 1 %}b{% endif %}{% endblocktrans %}", r#"[null]{"a":1}"b""#),
    ] {
        assert_eq!(render(&broke, source, json!({})).output, expected);
    }
    assert!(error(&render(&Broke::new(), "a{% static %}", json!({}))).starts_with("1:2 `static` is written"));
}

#[test]
fn the_data_stands_for_djangos_settings() {
    let source = r#"{% static "a" %} {% get_media_prefix %} {% get_current_language_bidi as b %}{{ b }} {{ t|localtime }}
{% get_available_languages as all %}{% get_language_info_list for all as all %}{{ all.0.name }}"#;
    let data = json!({
        "STATIC_URL": "/s/", "MEDIA_URL": "/m/", "LANGUAGE_CODE": "he", "LANGUAGES": [["de", "German"]],
        "TIME_ZONE": "Asia/Tokyo", "t": "2030-05-17T09:30:00Z",
    });
    let page = render(&Broke::new(), source, data);
    assert_eq!((&*page.output, page.skipped.len()), ("/s/a /m/ true 2030-05-17T18:30:00+09:00\nde", 1));
}

#[test]
fn a_name_from_data_cannot_leave_brokes_folders() {
    let folder = tempfile::tempdir().unwrap();
    let (secret, inner) = (folder.path().join("secret.txt"), folder.path().join("templates"));
    std::fs::write(&secret, "secret").unwrap();
    std::fs::create_dir(&inner).unwrap();
    for name in ["../secret.txt", "a/../../secret.txt", secret.to_str().unwrap()] {
        let (broke, data) = (Broke::new().with_folder(&inner), json!({"a": name}));
        let page = Engine::new().render_source_as(&broke, inner.join("page.html"), "{% include a %}", &data);
        assert_eq!((&*page.output, page.errors.len()), ("", 1), "{name}");
    }
}

#[test]
fn the_filters_that_only_broke_has_render() {
    let source = r#"{{ n|default_if_null:"none" }} {{ a|safe|fix_ampersands }} {{ b|safe|removetags:"b i" }}"#;
    let data = json!({"n": null, "a": "a & b &amp; c", "b": "<b>a</b><br><i class=x>b</i>"});
    assert_eq!(render(&Broke::new(), source, data).output, "none a &amp; b &amp; c a<br>b");
}

#[test]
fn byte_order_marks_utf_16_and_crlf_are_read() {
    let wide = |text: &str| Vec::from_iter(format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes));
    let main = "\u{feff}{{if $a}}\r\n{{:include\r\n  file=\"b.html\"}}\r\n{{/if}}\r\nend".as_bytes();
    assert_eq!(render_files(&Brindille::new(), &[("a.html", main), ("b.html", &wide("{{$a}}ü"))]).output, "éüend");
    let main = "\u{feff}{% extends \"b.html\" %}\r\n{% block a %}{{ a }}{% endblock %}\r\n".as_bytes();
    let parent = wide("ü\r\n{% block a %}{% endblock %}");
    assert_eq!(render_files(&Broke::new(), &[("a.html", main), ("b.html", &parent)]).output, "ü\r\né");
    let main = "\u{feff}<p>\r\n  <b-c />\r\n  {a}\r\n</p>\r\n".as_bytes();
    assert_eq!(render_files(&Ebi::new(), &[("a.html", main), ("b-c.html", &wide("ü\r\n"))]).output, "<p>ü\né</p>");
    let main = "\u{feff}!if $a:\r\n  B:$a\r\n".as_bytes();
    let layout = wide("!param string\r\n\"ü\r\n  $_param\r\n");
    assert_eq!(render_files(&LayoutProcessor::new(), &[("a.layout", main), ("B.layout", &layout)]).output, "ü\n  é");
}

#[test]
fn a_template_that_runs_itself_is_stopped() {
    let page = render_files(&Brindille::new(), &[("a.html", br#"{{:include file="./a.html"}}"#)]);
    assert!(error(&page).contains("includes itself"));
    let page = render_files(&Broke::new(), &[("a.html", br#"{% include "a.html" %}"#)]);
    assert_eq!(page.errors[0].kind(), ErrorKind::Limit);
    let files: [(_, &[u8]); 2] = [("a.html", br#"{% extends "b.html" %}"#), ("b.html", br#"{% extends "a.html" %}"#)];
    assert_eq!(error(&render_files(&Broke::new(), &files)), "1:1 `b.html` would extend itself");
}

#[test]
fn runaway_brindille_is_stopped() {
    let repeated = |step: &str| {
        format!(r#"{{{{:assign a="ab"}}}}{{{{#foreach count=60}}}}{step}{{{{/foreach}}}}{{{{$a|json_encode}}}}"#)
    };
    check_stopped(
        &Brindille::new(),
        &[
            &("{{if 1}}".repeat(20_000) + &"{{/if}}".repeat(20_000)),
            "{{#foreach count=2000000000}}{{/foreach}}",
            "{{#foreach from=$l}}{{#foreach from=$l}}{{/foreach}}{{/foreach}}",
            &repeated("{{:assign a=$a|cat:$a}}"),
            &repeated(r#"{{:assign a=$a|replace:"a":$a}}"#),
            &repeated(r#"{{#capture assign="b"}}{{$a}}{{$a}}{{/capture}}{{:assign a=$b}}"#),
            &repeated(r#"{{:assign var="a" left=$a right=$a}}"#),
            &repeated("{{:assign a=$a|json_encode}}"),
            r#"{{"%2000000000s"|args:1}}"#,
        ],
    );
}

#[test]
fn runaway_broke_is_stopped() {
    let nested = |open: &str, close: &str, depth| open.repeat(depth) + "{{ a }}" + &close.repeat(depth);
    check_stopped(
        &Broke::new(),
        &[
            &nested("{% if 1 %}", "{% endif %}", 20_000),
            &format!("{{% if {}a %}}{{% endif %}}", "not ".repeat(20_000)),
            &nested("{% for a in l %}", "{% endfor %}", 3),
            &nested(r#"{% with a=a|default:"ab"|add:a %}"#, "{% endwith %}", 60),
            r#"{{ "a"|center:2000000000 }}"#,
            r#"{{ 1|stringformat:"2000000000d" }}"#,
            "{% lorem 2000000000 w %}",
        ],
    );
}

#[test]
fn data_counts_against_the_limit_of_output_as_it_is_escaped() {
    fn check(language: &impl Language, source: &str) {
        let mut limits = Limits::default();
        limits.output_bytes = 1000;
        let engine = Engine::new().with_limits(limits);
        let print = |text: String| engine.render_source_as(language, "page.html", source, &json!({"a": text}));
        assert_eq!(print("\"".repeat(150)).output, "&quot;".repeat(150));
        assert_eq!(print("a".repeat(900)).output, "a".repeat(900));
        assert_eq!(print("\"".repeat(200)).errors[0].kind(), ErrorKind::Limit);
    }
    check(&Brindille::new(), "{{$a}}");
    check(&Ebi::new(), "{a}");
}

#[test]
fn ebi_keeps_the_first_of_a_repeated_attribute_however_many_there_are() {
    for count in 1..20 {
        let attributes = |value: &str| String::from_iter((0..count).map(|number| format!(" a{number}=\"{value}\"")));
        let source = format!("<p{}{}></p>", attributes("first"), attributes("second"));
        assert_eq!(render(&Ebi::new(), &source, json!({})).output, format!("<p{}></p>", attributes("first")));
    }
}

#[test]
fn ebi_takes_functions_meta_data_and_any_value_as_its_data() {
    let ebi = Ebi::new().with_meta("a", 1).with_meta("b", 2).with_function("fail", |_| Err("no luck".into()));
    assert_eq!(render(&ebi, "{@a}{@b}{count(this)}", json!({"@meta": {"b": 3}})).output, "130");
    assert_eq!(render(&ebi, r#"<x x-each="this">{this}</x>"#, json!([1, "<"])).output, "1&lt;");
    let page = render(&ebi, "<b x-component=\"a-b\">{fail()}</b>\n<a-b />on", json!({}));
    assert_eq!((&*page.output, &*error(&page)), ("<b>on", "1:23 no luck"));
}

#[test]
fn ebis_faults_are_not_copied() {
    for (source, expected) in [
        ("&lt;u&gt; &#123;a&#125;", "&lt;u&gt; &#123;a&#125;"),
        (r#"<x x-literal>a > b & &lt; <i c="d>">{e}</i></x>"#, r#"a &gt; b &amp; &lt; <i c="d>">{e}</i>"#),
        ("<pre> a\n b </pre>", "<pre> a\n b </pre>"),
        (
            r#"<div></div><script src="a"></script><svg viewBox="0"><path/></svg>"#,
            r#"<div></div><script src="a"></script><svg viewBox="0"><path /></svg>"#,
        ),
        ("<b>0</b>{a<b}{matchesLeft}{urlEncode(' ')}", "<b>0</b>13%20"),
        (r#"<x x-component="c-d">[{hasChildren()}]</x><c-d><x x-block="e">f</x></c-d>"#, "[]"),
        (r#"<x x-include="'--><b>'" />"#, "<!-- Ebi component \"--&gt;&lt;b&gt;\" not found. -->"),
    ] {
        assert_eq!(render(&Ebi::new(), source, json!({"a": 1, "b": 2, "matchesLeft": 3})).output, expected);
    }
}

#[test]
fn layout_processors_faults_are_not_copied() {
    for (source, expected) in [
        ("=t:\n  !loop [1, 2] as $a:\n    \"$a\n    !return\nt\n'.", "1."),
        ("=t:\n  !if 1:\n    !scope caller $m\n    !param string\n    \"$m[k]$_param\nt:$m[k]", "vv"),
        ("\"\\\"{$m[\"k\"]}", "\"v"),
        ("!loop [1,\n    2] as $a:\n  \"$a", "12"),
        ("=a b:\n  $x = 1\n  c\n=c:\n  !scope from a b: $x\n  \"$x\na b", "1"),
    ] {
        assert_eq!(render(&LayoutProcessor::new(), source, json!({"m": {"k": "v"}})).output, expected);
    }
}

#[test]
fn layout_processor_takes_an_applications_additions() {
    let layouts = LayoutProcessor::new()
        .with_loader(|name| (name == "Far").then(|| "!param loud\n\"[@@|$_param]".to_owned()))
        .with_placeholder("@@")
        .with_transformation("Loud", |text| Ok(format!("{text}!")))
        .with_prefix('%', |text| Ok(text.to_uppercase()))
        .with_prefix('#', |text| Ok(format!("<!--{text}-->")))
        .with_command("say", |text| Ok(format!("({text})")))
        .with_alias("php", "say")
        .with_alias("when", "if")
        .with_function("twice", |values| Ok(json!([values[0], values[0]])));
    let source = "Far:a\n%b\n#c\n!SAY d\n!php e\n!when 1:\n  !loop twice($_GET['q']) as $v:\n    \"{$v}$$";
    assert_eq!(render(&layouts, source, json!({"_GET": {"q": "f"}})).output, "[a|a!]B<!--c-->(d)(e)f$$f$$");
    let page = render(&LayoutProcessor::new().with_max_depth(3), "=t:\n  'a\n  t\nt", json!({}));
    assert!(
        page.output.starts_with("aaaLayout") && error(&page).starts_with("3:3 layouts call each other more than 3")
    );
}

#[test]
fn each_error_mode_does_what_it_says() {
    let (source, message) = ("=t:\n  'b\n  <x\n  !<\n  'c\n'a\nt\n'd", "! there is no command `<`");
    let in_mode = |output, then| LayoutProcessor::new().with_error_intro("! ").with_error_mode(output, then);
    for (output, then, expected, status) in [
        (ErrorOutput::Text, OnError::Continue, format!("ab<x{message}\ncd"), "200"),
        (ErrorOutput::Html, OnError::Resume, format!("ab<x<p>{}</p>d", message.replace('<', "&lt;")), "200"),
        (ErrorOutput::Silent, OnError::Exit, "ab<x".to_owned(), "200"),
        (ErrorOutput::Silent, OnError::Cancel, String::new(), "200"),
        (ErrorOutput::Html, OnError::Die, format!("{message}\n"), "500"),
    ] {
        let page = render(&in_mode(output, then), source, json!({}));
        assert_eq!(
            (&page.output, &*page.status_code, &*error(&page)),
            (&expected, status, "4:3 there is no command `<`")
        );
    }
    let logged = in_mode(ErrorOutput::Silent, OnError::Continue)
        .with_logger(|error| Some(format!("[{}]", error.location()?.line)));
    assert_eq!(render(&logged, source, json!({})).output, "ab<x[4]cd");
}

#[test]
fn runaway_ebi_is_stopped() {
    let doubled = |step: &str| format!(r#"<x x-with="'ab'">{}{{this}}"#, format!(r#"<x x-with="{step}">"#).repeat(60));
    check_stopped(
        &Ebi::new(),
        &[
            &"<div>".repeat(20_000),
            &format!("{{{}1}}", "(".repeat(20_000)),
            &format!("{{1{}}}", "+1".repeat(20_000)),
            r#"<x x-component="a-b"><a-b /><a-b /></x><a-b />"#,
            r#"<x x-each="1..2000000000"></x>"#,
            r#"<x x-each="l" x-as="a"><x x-each="l" x-as="b"></x></x>"#,
            &doubled("this ~ this"),
            &doubled("[this, this]").replace("{this}", r#"<b class="{this}">a</b>"#),
        ],
    );
}

#[test]
fn runaway_layouts_are_stopped() {
    let mut limits = Limits::default();
    limits.loop_passes = 10_000;
    let page = Engine::new().with_limits(limits).render_source_as(
        &LayoutProcessor::new(),
        "a",
        "=t:\n  t\n  t\nt",
        &json!({}),
    );
    assert_eq!(page.errors.last().unwrap().kind(), ErrorKind::Limit);
    let repeated = |step: &str| format!("$a = 'ab'\n!loop range(1, 60) as $i:\n  {step}\n$b = json_encode($a)");
    check_stopped(
        &LayoutProcessor::new(),
        &[
            &"=a:".repeat(20_000),
            &format!("$a = {}1", "[".repeat(20_000)),
            &format!("!php {}", "if (1) ".repeat(20_000)),
            "!while true:\n  # nothing",
            "!php for (;;);",
            "!php function f() { f(); } f();",
            "!php $f = 'array_map'; function g($a) { return array_map('g', [$a]); } g(1);",
            "!php class A { const B = self::B; } echo A::B;",
            "=t:t:$$$$\nt:ab",
            "$a = str_repeat('a', 2000000000)",
            "$a = range(1, 2000000000)",
            &repeated("$a .= $a"),
            &repeated("$a = [$a, $a]"),
            &repeated("$a = [...(array) $a, ...(array) $a]"),
            "!php $a = new stdClass; $a->a = $a; echo json_encode($a);",
        ],
    );
}
