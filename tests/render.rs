mod support;

use serde_json::json;
use support::Site;

#[test]
fn schemas_merge_in_order_and_data_comes_last() {
    let site = Site::new(&[
        ("a.ntpl", "{:;a:}{:;b:}{:;c:} {:;CONTEXT->GET->q:}\n"),
        ("one.json", r#"{"data": {"a": 1, "b": 1, "c": 1}}"#),
        ("two.json", "\u{feff}{\"data\": {\"b\": 2, \"c\": 2}}"),
        ("data.json", r#"{"c": 3, "CONTEXT": {"GET": {"q": "<"}}}"#),
    ]);
    let run =
        site.neutral(&["render", "a.ntpl", "--data", "data.json", "--schema", "one.json", "--schema", "two.json"]);
    assert_eq!((run.status, run.out.as_str(), run.err.as_str()), (0, "123 &lt;", ""));
}

#[test]
fn an_error_names_its_place_and_the_way_there() {
    let site = Site::new(&[
        ("a.ntpl", "ok\n{:include; #/lib/snippets.ntpl :}"),
        ("lib/snippets.ntpl", "{:* é *:}{:snip; s >>\n é {:nope;:} :}{:snip; s :}"),
    ]);
    let run = site.neutral(&["render", "a.ntpl", "--json"]);
    assert_eq!(run.status, 1);
    assert_eq!(
        run.err.replace(std::path::MAIN_SEPARATOR, "/"),
        "error: lib/snippets.ntpl:2:4: there is no BIF named `nope`\n  in snippet `s` at lib/snippets.ntpl:2:16\n  in include `lib/snippets.ntpl` at a.ntpl:2:1\n"
    );
    let error = &run.json()["errors"][0];
    assert_eq!((&error["path"], &error["start"]), (&json!("lib/snippets.ntpl"), &json!({"line": 2, "column": 4})));
    assert_eq!(run.json()["output"], "ok\né");
}

#[test]
fn text_in_a_message_cannot_pose_as_a_call() {
    let site = Site::new(&[
        ("a.ntpl", "{:include; {:flg; require :} >> #/{:;name:} :}"),
        ("data.json", r#"{"name": "a\n  in b"}"#),
    ]);
    let run = site.neutral(&["render", "a.ntpl", "--data", "data.json"]);
    assert!(run.err.contains("a␊  in b") && run.err.lines().count() == 1, "{}", run.err);
}

#[test]
fn unreadable_input_is_status_two_with_the_cause() {
    let site = Site::new(&[("a.ntpl", "x"), ("broken.json", "{\n  \"data\": [}"), ("list.json", "[]")]);
    for (arguments, message) in [
        (&["none.ntpl"][..], "cannot read none.ntpl"),
        (&["a.ntpl", "--schema", "broken.json"], "broken.json:2:12: not valid JSON"),
        (&["a.ntpl", "--data", "list.json"], "list.json must hold a JSON object"),
        (&["a.ntpl", "--language", "jinja"], "unknown language `jinja`"),
        (&["a.ntpl", "--preview", "home"], "no preview named `home`"),
    ] {
        let run = site.neutral(&[&["render"], arguments].concat());
        assert!(run.status == 2 && run.out.is_empty() && run.err.contains(message), "{}", run.err);
    }
}

#[test]
fn settings_supply_schemas_previews_and_the_working_folder() {
    let settings = "schemas = ['site.json']\nworking-folder = 'app'\n
        [previews.plain]\ntemplate = 'app/views/a.ntpl'\nrequest.get.q = 'first'\n
        [previews.other]\ntemplate = 'app/views/a.ntpl'\nschemas = ['es.json']\nrequest = { route = '/x', get.q = 'second' }";
    let site = Site::new(&[
        ("neutral.toml", settings),
        ("site.json", r#"{"data": {"name": "Kiosk"}}"#),
        ("es.json", r#"{"inherit": {"locale": {"current": "es"}}}"#),
        ("app/views/a.ntpl", "{:include; views/b.ntpl :} {:lang;:} {:;CONTEXT->GET->q:}{:;CONTEXT->ROUTE:}"),
        ("app/views/b.ntpl", "{:;name:}"),
    ]);
    assert_eq!(site.neutral(&["render", "app/views/a.ntpl"]).out, "Kiosk en first");
    assert_eq!(site.neutral(&["render", "app/views/a.ntpl", "--preview", "other"]).out, "Kiosk es second&#x2F;x");
}

#[test]
fn root_confines_includes() {
    let site = Site::new(&[("web/a.ntpl", "[{:include; #/../secret.txt :}]"), ("secret.txt", "SECRET")]);
    assert_eq!(site.neutral(&["render", "web/a.ntpl"]).out, "[SECRET]");
    let run = site.neutral(&["render", "web/a.ntpl", "--root", "web"]);
    assert!(run.status == 1 && run.out == "[]" && run.err.contains("lies outside"), "{}", run.err);
    #[cfg(unix)]
    {
        std::os::unix::fs::symlink("../secret.txt", site.root.join("web/link.txt")).unwrap();
        site.write("web/a.ntpl", "[{:include; #/link.txt :}]");
        assert_eq!(site.neutral(&["render", "web/a.ntpl", "--root", "web"]).out, "[]");
    }
}

#[test]
fn the_schema_can_hide_errors_but_not_the_status() {
    let site = Site::new(&[("a.ntpl", "{:obj; a.json :}"), ("s.json", r#"{"config": {"error": {"show": false}}}"#)]);
    assert!(site.neutral(&["render", "a.ntpl"]).err.contains("scripts are not allowed"));
    let run = site.neutral(&["render", "a.ntpl", "--schema", "s.json"]);
    assert_eq!((run.status, run.err.as_str()), (1, ""));
}

#[test]
fn a_file_included_by_a_bare_name_keeps_the_folder_of_its_includer() {
    let site = Site::new(&[
        ("page.ntpl", "{:include; #/sub/part.ntpl :}"),
        ("sub/part.ntpl", "{:include; shared.ntpl :} {:include; ./shared.ntpl :}"),
        ("shared.ntpl", "{:include; #/where.txt :}"),
        ("where.txt", "top"),
        ("sub/where.txt", "sub"),
    ]);
    assert_eq!(site.neutral(&["render", "page.ntpl", "--json"]).json()["output"], "sub top");
}

#[test]
fn ebi_takes_a_list_or_a_scalar_as_its_data() {
    let settings = "languages.'*.html' = 'ebi'\n
        [previews.list]\ntemplate = 'each.html'\nschemas = ['schema.json']\nrequest.route = '/'";
    let site = Site::new(&[
        ("neutral.toml", settings),
        ("schema.json", r#"{"data": [3, 4]}"#),
        ("each.html", r#"<x x-each="this">{this};</x>"#),
        ("this.html", "[{this}]"),
    ]);
    for (page, data, expected) in [
        ("each.html", r#"[1, "<"]"#, "1;&lt;;"),
        ("each.html", "[]", ""),
        ("this.html", r#""a<""#, "[a&lt;]"),
        ("this.html", "2.5", "[2.5]"),
        ("this.html", "true", "[1]"),
        ("this.html", "null", "[]"),
    ] {
        site.write("data.json", data);
        let run = site.neutral(&["render", page, "--data", "data.json"]);
        assert_eq!((run.status, run.out.as_str(), run.err.as_str()), (0, expected, ""), "{data}");
    }
    // The preview's request must not replace the list.
    assert_eq!(site.neutral(&["render", "each.html"]).out, "3;4;");
    let run = site.neutral(&["render", "this.html", "--language", "broke", "--data", "data.json"]);
    assert!(run.status == 2 && run.err.contains("data.json must hold a JSON object"), "{}", run.err);
}

#[test]
fn a_request_reaches_each_language_as_its_host_would_give_it() {
    for (language, page, expected) in [
        ("neutral", "{:;CONTEXT->GET->q:} {:;CONTEXT->POST->n->1:} {:;CONTEXT->COOKIES->c:}", "a=&lt; 2 x"),
        ("brindille", "{{$_GET.q}} {{$_POST.n.1}}", "a=&lt; 2"),
        ("broke", "{{ request.GET.q }} {{ request.method }} {{ request.COOKIES.c }}", "a=&lt; POST x"),
        ("layout", "\"{$_GET['q']} {$_POST['n'][1]} {$_COOKIE['c']}", "a=< 2 x"),
    ] {
        let request = ["--get", "q=a=<", "--post", "n[]=1", "--post", "n[]=2", "--cookie", "c=x"];
        let site = Site::new(&[("page", page)]);
        let run = site.neutral(&[&["render", "page", "--language", language], &request[..]].concat());
        assert_eq!((run.out.as_str(), run.err.as_str()), (expected, ""), "{language}");
    }
}

#[test]
fn fields_add_to_the_request_of_a_named_preview() {
    let settings = "[previews.home]\ntemplate = 'a.ntpl'\nrequest.get = { a = '1', b = '2' }";
    let site = Site::new(&[("neutral.toml", settings), ("a.ntpl", "{:;CONTEXT->GET->a:}{:;CONTEXT->GET->b:}")]);
    assert_eq!(site.neutral(&["render", "--preview", "home", "--get", "b=3"]).out, "13");
    let run = site.neutral(&["render", "a.ntpl", "--get", "b"]);
    assert!(run.status == 2 && run.err.contains("as in `page=2`"), "{}", run.err);
}

#[test]
fn a_trace_lists_what_printed_nothing_even_in_a_cached_block() {
    let page =
        "é{:cache; /60/ >> {:;user->nmae:} :}\n{:for; n 1..2 >> {:bool;\n user->off >> x :} :}{:include; #/b.ntpl :}";
    let site = Site::new(&[("a.ntpl", page), ("data.json", r#"{"user": {"name": "Ada", "off": false}}"#)]);
    let plain = site.neutral(&["render", "a.ntpl", "--data", "data.json"]);
    let run = site.neutral(&["render", "a.ntpl", "--data", "data.json", "--trace"]);
    assert_eq!((run.status, &run.out, plain.err.as_str()), (0, &plain.out, ""));
    assert_eq!(
        Vec::from_iter(run.err.lines()),
        [
            "trace: a.ntpl:1:19: {:;user->nmae:} → `user` has no `nmae`, only `name`, `off`",
            "trace: a.ntpl:2:18: {:bool; user->off >> → `user->off` is `false`; the condition does not hold (2 times)",
            "trace: a.ntpl:2:1: {:for; n 1..2 >> → what it gives is empty",
            "trace: a.ntpl:3:22: {:include; #/b.ntpl :} → there is no file `b.ntpl`",
        ]
    );
    let json = site.neutral(&["render", "a.ntpl", "--data", "data.json", "--trace", "--json"]).json();
    assert_eq!(
        (&json["trace"][1]["start"], &json["trace"][1]["times"]),
        (&json!({"line": 2, "column": 18}), &json!(2))
    );
}
