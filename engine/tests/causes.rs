//! Why output is missing, in all five languages.

use neutral_engine::{Brindille, Broke, CauseKind, Ebi, Engine, LayoutProcessor, RenderOptions, Rendered, Schema};
use serde_json::{Value, json};

fn render(engine: &Engine, language: &str, page: &str, data: &Value) -> Rendered {
    render_with(engine, language, page, data, RenderOptions::new())
}

fn render_with(engine: &Engine, language: &str, page: &str, data: &Value, options: RenderOptions) -> Rendered {
    let folder = tempfile::tempdir().unwrap();
    let base = "<h1>{% block title %}T{% endblock %}</h1><main>{% block content %}{% endblock %}</main>";
    std::fs::write(folder.path().join("base"), base).unwrap();
    let path = folder.path().join("page");
    match language {
        "neutral" => {
            engine.render_source_with("page", page, &Schema::from_value(json!({"data": data})).unwrap(), options)
        }
        "brindille" => engine.render_source_as_with(&Brindille::new(), path, page, data, options),
        "broke" => engine.render_source_as_with(&Broke::new(), path, page, data, options),
        "ebi" => engine.render_source_as_with(&Ebi::new(), path, page, data, options),
        _ => engine.render_source_as_with(&LayoutProcessor::new(), path, page, data, options),
    }
}

/// Each row is a language, a page, and its causes of this kind: the construct, its values, and the output with `¦`
/// where that is missing.
fn check(kind: CauseKind, rows: &[(&str, &str, &str)]) {
    let data = json!({"error": "full", "rows": [{"a": 1}, {"a": ""}], "_GET": {"id": "x"}, "off": false});
    for (language, page, expected) in rows {
        let rendered = render(&Engine::new().with_source_map(true).with_causes(true), language, page, &data);
        let plain = render(&Engine::new(), language, page, &data);
        assert_eq!((&plain.output, &plain.status_code), (&rendered.output, &rendered.status_code), "{page}");
        assert_eq!((plain.errors.len(), plain.causes.len()), (rendered.errors.len(), 0), "{page}");
        let mut found = Vec::new();
        for cause in rendered.causes.iter().filter(|cause| cause.kind == kind) {
            let values: String = cause.values.iter().map(|(name, value)| format!(" {name}={value}")).collect();
            let mut output = rendered.output.clone();
            cause.output.inspect(|&offset| output.insert(offset, '¦'));
            found.push(format!("{}{values} → {output}", &page[cause.source.clone()]));
        }
        assert_eq!(found.join(" · "), *expected, "{page}");
    }
}

#[test]
fn a_stop_names_its_construct_and_the_values_that_led_there() {
    check(
        CauseKind::Stop,
        &[
            (
                "neutral",
                "{:;off:}{:filled; error >> {:exit; 500 :} :}",
                r#"{:exit; 500 :} error="full" → 500 Internal Server Error"#,
            ),
            ("neutral", "a {:bool; off >> b :}{:else; {:exit;:} :}{:;error:}", "{:exit;:} off=false → a¦ "),
            ("neutral", "{:!exit; 404 :}{:!exit; 200 :}", ""),
            (
                "brindille",
                r#"{{:assign id=$_GET.id|intval}}{{$off}}a{{if !$id}}{{:error message="no"}}{{/if}}"#,
                r#"{{:error message="no"}} id=0 _GET.id="x" → a¦"#,
            ),
            ("brindille", r#"{{if $error}}{{:redirect to="a"}}{{/if}}"#, r#"{{:redirect to="a"}} error="full" → ¦"#),
            ("brindille", r#"{{:assign var="_POST.a" value=1}}{{#form}}{{:error message="no"}}{{/form}}"#, ""),
            ("layout", "'a\n!if $error:\n  !return\n'b", r#"!return error="full" → a¦"#),
            (
                "brindille",
                r#"{{#users id=$_GET.id assign="user"}}{{/users}}{{if !$user}}{{:error message="no"}}{{/if}}"#,
                r#"{{:error message="no"}} user=null _GET.id="x" → ¦"#,
            ),
            ("layout", "=A:\n  !return\nA", ""),
        ],
    );
}

#[test]
fn what_is_not_there_is_placed_in_the_output() {
    check(
        CauseKind::Missing,
        &[
            ("neutral", "<p>{:code;\n  <b> {:snip; contnt :}\n:}</p>", "{:snip; contnt :} → <p><b>¦</p>"),
            ("neutral", "a{:include; #/{:;error:}.ntpl :}b", r#"{:include; #/{:;error:}.ntpl :} error="full" → a¦b"#),
            ("neutral", "a{:nope;:}b", "{:nope;:} → a¦b"),
            ("ebi", "<p><page-fram /></p>", r#"<page-fram /> → <p>¦<!-- Ebi component "page-fram" not found. --></p>"#),
            (
                "broke",
                r#"{% extends "base" %}{% block contnt %}{% block inner %}a{% endblock %}{% endblock %}"#,
                "{% block contnt %} → <h1>T</h1><main>¦</main>",
            ),
            ("broke", r#"{% extends "base" %}{% block content %}a{% endblock %}"#, ""),
        ],
    );
}

#[test]
fn what_prints_nothing_names_what_it_read() {
    check(
        CauseKind::Empty,
        &[
            ("neutral", "{:each; rows k row >> <i>{:;row->a:}</i> :}", r#"{:;row->a:} row->a="" → <i>1</i><i>¦</i>"#),
            ("brindille", "a{{if $off}}b{{/if}}{{:assign c=$d}}", "{{if $off}} off=false → a¦"),
            ("broke", "a{{ user.name }}b", "{{ user.name }} user.name=null → a¦b"),
            ("ebi", r#"a<p x-if="off">b</p>"#, "off off=false → a¦"),
            ("ebi", "a{titl}b", "{titl} titl=null → a¦b"),
            ("layout", "!if $off:\n  'a", "!if $off:\n  'a off=false → ¦"),
        ],
    );
}

/// Each row is a language, a page, and the messages of its steps of this kind.
fn check_steps(kind: CauseKind, rows: &[(&str, &str, &str)]) {
    let data = json!({"user": {"name": "Ada", "boss": null}, "rows": [{"a": 1}, {"b": 2}, {"a": 1}], "off": false});
    let mut wrong = Vec::new();
    for (language, page, expected) in rows {
        let rendered = render_with(&Engine::new(), language, page, &data, RenderOptions::new().with_steps(true));
        let plain = render(&Engine::new(), language, page, &data);
        assert_eq!((&plain.output, plain.errors.len()), (&rendered.output, rendered.errors.len()), "{page}");
        let steps = rendered.causes.iter().filter(|cause| cause.kind == kind);
        let found = Vec::from_iter(steps.map(|step| format!("{} ×{}", step.message, step.times))).join(" · ");
        if found != *expected {
            wrong.push(format!("{page}\n   gives {found}\n     not {expected}"));
        }
    }
    assert!(wrong.is_empty(), "{}", wrong.join("\n"));
}

#[test]
fn a_step_tells_where_a_path_breaks() {
    let broken = "`user` has no `nmae`, only `name`, `boss` ×1";
    check_steps(
        CauseKind::Read,
        &[
            ("neutral", "{:;user->nmae->x:}", broken),
            ("brindille", "{{$user.nmae.x}}", broken),
            ("broke", "{{ user.nmae.x }}", broken),
            ("ebi", "{user.nmae.x}", broken),
            ("layout", "\"{$user['nmae']}", broken),
            ("neutral", "{:;user->boss->name:}", "`user->boss` is null ×1"),
            ("neutral", "{:;rows->a:}", "`rows` is a list of 3 items, so it has no `a` ×1"),
            ("neutral", "{:for; n 1..1 >> {:;n:} :}", "`n` is `1` ×1"),
            ("broke", "{{ usr }}", "there is no variable `usr`, only `user`, `rows`, `off` ×1"),
            ("ebi", "{user.name}", "`user.name` is `\"Ada\"` ×1"),
            (
                "broke",
                "{% for row in rows %}{{ row.a }}{% endfor %}",
                "`rows` is a list of 3 items ×1 · `row.a` is `1` ×2 · `row` has no `a`, only `b` ×1",
            ),
            (
                "neutral",
                "{:for; n 1..9 >> {:;n:} :}",
                "`n` is `1` ×1 · `n` is `2` ×1 · `n` is `3` ×1 · `n` is `4` ×1 · has other values ×5",
            ),
        ],
    );
}

#[test]
fn with_steps_all_that_prints_nothing_has_its_reason() {
    let untrue = "`off` is `false`; the condition does not hold ×1";
    check_steps(
        CauseKind::Empty,
        &[
            ("neutral", "{:bool; off >> a :}", untrue),
            ("brindille", "{{if $off}}a{{/if}} {{:assign a=1}}", untrue),
            ("broke", "{% if off %}a{% endif %} ", untrue),
            ("ebi", "<p x-if=\"off\">a</p>", untrue),
            ("layout", "!if $off:\n  'a", untrue),
            (
                "neutral",
                "{:same; /{:;off:}/x/ >> a :}",
                "compares `\"false\"` with `\"x\"`; the condition does not hold ×1",
            ),
            ("neutral", "{:;off:}{:else; a :}", "the BIF before it printed something ×1"),
            ("neutral", "{:param; p :}", "no param `p` is set at this point ×1"),
            ("neutral", "{:snip; s :}", "no snippet `s` is set at this point ×1"),
            ("neutral", "{:!bool; off >> {:;:} :}", ""),
            ("neutral", "{:;user:}", "`user` is an object with `name`, `boss`; what it gives is empty ×1"),
            ("brindille", "{{#form}}a{{/form}}", "the request does not post this form ×1"),
            ("broke", "{% block a %}{% endblock %}", "what it gives is empty ×1"),
        ],
    );
}

#[test]
fn a_translation_names_its_language_and_what_was_tried() {
    let page =
        r#"{:locale; {:flg; inline :} >> {"trans": {"es": {"Cart": "Carro"}}} :}{:trans; Cart :}{:trans; Pay :}"#;
    let schema = Schema::from_value(json!({"inherit": {"locale": {"current": "es"}}})).unwrap();
    let rendered = Engine::new().render_source_with("page", page, &schema, RenderOptions::new().with_steps(true));
    let decisions = rendered.causes.iter().filter(|cause| cause.kind == CauseKind::Decision);
    assert_eq!(
        Vec::from_iter(decisions.map(|step| &step.message)),
        [
            "is translated into `es` by an inline `locale`",
            "`Pay` has no translation into `es` in an inline `locale`, the schema"
        ]
    );
}
