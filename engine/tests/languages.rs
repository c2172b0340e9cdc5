//! What Brindille and Broke offer an application, and their limits.

use neutral_engine::{Brindille, Broke, Engine, ErrorKind, Language, Limits, Rendered};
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
}

#[test]
fn a_template_that_runs_itself_is_stopped() {
    let page = render_files(&Brindille::new(), &[("a.html", br#"{{:include file="./a.html"}}"#)]);
    assert!(error(&page).contains("includes itself"));
    let page = render_files(&Broke::new(), &[("a.html", br#"{% include "a.html" %}"#)]);
    assert_eq!(page.errors[0].kind(), ErrorKind::Limit);
    let files: [(_, &[u8]); 2] = [("a.html", br#"{% extends "b.html" %}"#), ("b.html", br#"{% extends "a.html" %}"#)];
    assert_eq!(render_files(&Broke::new(), &files).errors.len(), 1);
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
