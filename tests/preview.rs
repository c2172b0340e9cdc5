//! The preview over LSP and over HTTP, through the real programs. `tests/editors` looks at it in a browser.

mod support;

use std::io::{BufRead, BufReader, Write};
use std::net::TcpStream;

use serde_json::{Value, json};
use support::Site;
use support::client::{Editor, full_capabilities};

/// Plays the preview's page. Tests of what it may not do rely on it being able to send anything.
struct Shell {
    editor: Editor,
    id: Value,
}

impl Shell {
    fn open(site: Site, file: &str) -> Shell {
        let mut capabilities = full_capabilities();
        capabilities["window"]["showDocument"] = json!({"support": true});
        let mut editor = Editor::start_with(site, capabilities, &[""]);
        editor.open(file);
        let opened = editor.request("neutral/preview/open", editor.document(file));
        assert!(opened["html"].as_str().unwrap().starts_with("<!DOCTYPE html>"));
        let mut shell = Shell { editor, id: opened["id"].clone() };
        shell.send(json!({"type": "ready"}));
        shell
    }

    fn send(&mut self, message: Value) {
        self.editor.notify("neutral/preview/message", json!({"id": self.id, "message": message}));
    }

    /// The first message that passes the test. It and all before it are then forgotten.
    #[track_caller]
    fn next(&mut self, test: impl Fn(&Value) -> bool) -> Value {
        let content = |heard: &Value| heard["params"].get("message").unwrap_or(heard).clone();
        self.editor.wait_for(|heard| test(&content(heard)));
        let position = self.editor.heard.iter().position(|heard| test(&content(heard))).unwrap();
        content(&self.editor.heard.drain(..=position).next_back().unwrap())
    }

    #[track_caller]
    fn page(&mut self, html: &str) -> Value {
        self.next(|state| state["page"]["html"] == html)
    }

    fn move_cursor(&mut self, file: &str, excerpt: &str) {
        self.editor.notify("neutral/preview/cursor", self.editor.at(file, excerpt));
    }
}

#[test]
fn the_cursor_outlines_its_own_output_and_a_pick_leads_back() {
    let snippets = "{:* é😀 *:}{:snip; s >> <i>{:;n:}</i> :}";
    let page = "{:include; #/snippets.ntpl :}é<p>{:for; n 1..2 >> {:snip; s :} :}</p>{:snip; s :}{:bool; !! >> no :}";
    let files =
        [("neutral.toml", "schemas = ['s.json']"), ("s.json", "{}"), ("snippets.ntpl", snippets), ("a.ntpl", page)];
    let mut shell = Shell::open(Site::new(&files), "a.ntpl");
    let html = "é<p><i>1</i><i>2</i></p><i></i>";
    let version = shell.page(html)["page"]["version"].clone();
    for (file, cursor, expected) in [
        ("a.ntpl", "<¦p>", vec!["¦p><i>1"]),
        ("a.ntpl", ">> {:sn¦ip;", vec!["<i>1</i><i>2</i>"]),
        ("a.ntpl", "</p>¦{:snip;", vec!["<i></i>"]),
        ("a.ntpl", "{:for; ¦n", vec!["<i>1</i><i>2</i>"]),
        ("a.ntpl", ">> n¦o", vec![]),
        ("snippets.ntpl", "{:;¦n:}", vec!["1", "2"]),
    ] {
        shell.move_cursor(file, cursor);
        let ranges: Vec<[usize; 2]> =
            serde_json::from_value(shell.next(|got| got["type"] == "outline")["ranges"].take()).unwrap();
        let shown = |[start, end]: [usize; 2]| {
            if start == end { format!("¦{}", &html[start..start + 6]) } else { html[start..end].into() }
        };
        assert_eq!(ranges.into_iter().map(shown).collect::<Vec<_>>(), expected, "at {cursor}");
    }

    shell.send(json!({"type": "pick", "version": version, "offset": html.find('2')}));
    let shown = shell.next(|got| got["method"] == "window/showDocument")["params"].take();
    assert_eq!(shell.editor.name(&shown["uri"]), "snippets.ntpl");
    assert_eq!(shown["selection"], shell.editor.range_of("snippets.ntpl", "{:;n:}"));
}

#[test]
fn the_preview_follows_the_user_to_an_unrelated_file_unless_it_is_pinned() {
    let files = [("a.ntpl", "A{:include; #/part.ntpl :}"), ("part.ntpl", "P"), ("b.ntpl", "B")];
    let mut shell = Shell::open(Site::new(&files), "a.ntpl");
    shell.page("AP");
    shell.move_cursor("part.ntpl", "¦P");
    assert_eq!(shell.next(|state| state["focused"] == "part.ntpl")["file"], "a.ntpl");
    shell.move_cursor("b.ntpl", "¦B");
    shell.page("B");
    shell.send(json!({"type": "pin", "isOn": true}));
    shell.move_cursor("a.ntpl", "¦A");
    assert_eq!(shell.next(|state| state["focused"] == "a.ntpl")["file"], "b.ntpl");
}

#[test]
fn a_new_snippet_moves_the_preview_from_the_gallery_to_its_page() {
    let page = "<{:include; #/snippets.ntpl :}{:snip; b :}>";
    let files = [
        ("neutral.toml", "previews.home.template = 'a.ntpl'"),
        ("a.ntpl", page),
        ("snippets.ntpl", "{:snip; a >> A :}"),
    ];
    let mut shell = Shell::open(Site::new(&files), "snippets.ntpl");
    assert_eq!(shell.next(|got| got["type"] == "state")["subject"]["kind"], "gallery");
    shell.editor.replace("snippets.ntpl", "; a", "; b");
    assert_eq!(shell.page("<A>")["subject"]["name"], "home");
}

#[test]
fn a_file_is_shown_in_a_recording_and_links_lead_to_the_nearest_one() {
    let page = "{:include; #/snippets.ntpl :}{:snip; word :} {:;CONTEXT->GET->q:}{:bool; flag >> ! :}";
    let site = Site::new(&[("app.ntpl", page), ("snippets.ntpl", "{:snip; word >> {:;word:} :}")]);
    for (name, method, route, query, language, status) in [
        ("home", "GET", "/", "", "en", "200"),
        ("casa", "GET", "/", "lang=es", "es", "200"),
        ("help", "GET", "/help", "", "en", "200"),
        ("ayuda", "GET", "/help", "", "es", "200"),
        ("sent", "POST", "/help", "", "en", "403"),
    ] {
        let recording = json!({
            "version": 1, "template": "app.ntpl", "method": method, "route": route, "query": query,
            "language": language, "status": status,
            "inherit": {"locale": {"current": language}}, "data": {"word": name},
        });
        site.write(&format!(".neutral/recordings/{name}.json"), recording.to_string().as_bytes());
    }
    let mut shell = Shell::open(site, "snippets.ntpl");
    assert_eq!(shell.next(|got| got["type"] == "menu")["groups"][1]["entries"].as_array().unwrap().len(), 5);
    assert_eq!(shell.next(|got| got["type"] == "state")["subject"]["kind"], "named");
    let mut go = |address: &str, form: Value| {
        shell.send(json!({"type": "go", "target": {"address": address, "fragment": null, "form": form}}));
        shell.next(|state| state["navigation"]["address"] == address && state["navigation"]["followsRedirect"] == true)
    };
    for (address, html, is_approximate) in
        [("/?lang=es", "casa", false), ("/help", "ayuda", false), ("/help?q=a", "ayuda a", true)]
    {
        let state = go(address, Value::Null);
        assert_eq!(state["page"]["html"], html);
        assert_eq!(state["navigation"]["isApproximate"], is_approximate, "{address}");
    }
    let sent = go("/help", json!([["a", "b"]]));
    assert_eq!([&sent["page"]["html"], &sent["outcome"]["recordedStatus"]], ["sent", "403"]);
    assert_eq!(go("/app.ntpl", Value::Null)["navigation"]["isUnserved"], true);
}

#[test]
fn a_runaway_ends_in_an_error_while_editing_goes_on() {
    let links: String =
        (0..60).map(|n| format!("{{:snip; s{n} >> {0}{0} :}}", format_args!("{{:snip; s{} :}}", n + 1))).collect();
    let schema = r#"{"config": {"infinite_loop_max_bifs": 1000000000000000000}}"#;
    let page = "{:include; #/snippets.ntpl :}good";
    let files =
        [("neutral.toml", "schemas = ['s.json']"), ("s.json", schema), ("snippets.ntpl", &links), ("a.ntpl", page)];
    let mut shell = Shell::open(Site::new(&files), "a.ntpl");
    shell.page("good");
    shell.editor.replace("a.ntpl", "good", "{:snip; s0 :}");
    assert!(shell.editor.request("textDocument/hover", shell.editor.at("a.ntpl", "sn¦ip; s0")).is_object());
    let state = shell.next(|state| state["isHeld"] == true);
    assert!(state["faults"][0]["message"].as_str().unwrap().contains("limit"), "{state}");
    shell.editor.replace("a.ntpl", "s0 :}", "s1 :}");
    shell.editor.replace("a.ntpl", "{:snip; s1 :}", "better");
    assert_eq!(shell.page("better")["faults"], json!([]));
}

#[test]
fn a_script_that_is_not_run_does_not_hold_the_page_back() {
    let mut shell = Shell::open(Site::new(&[("a.ntpl", "a"), ("x.py", "open('ran', 'w')")]), "a.ntpl");
    shell.page("a");
    shell.editor.replace("a.ntpl", "a", r##"b{:obj; {"engine": "Python", "file": "#/x.py"} :}"##);
    assert_eq!(shell.page("b")["faults"][0]["place"], "a.ntpl:1:2");
    assert!(!shell.editor.site.root.join("ran").exists());
}

#[test]
fn a_guessed_encoding_is_named() {
    let site = Site::new(&[("a.ntpl", "{:include; #/b.txt :}")]);
    site.write("b.txt", b"caf\xe9");
    let fault = Shell::open(site, "a.ntpl").page("café")["faults"][0].take();
    assert!(fault["place"] == "b.txt:1:4" && fault["message"].as_str().unwrap().contains("Windows-1252"), "{fault}");
}

#[cfg(unix)]
#[test]
fn nothing_outside_the_project_is_read_and_only_assets_are_served() {
    let site = Site::new(&[
        ("a.ntpl", "[{:include; #/../open.ntpl :}{:include; #/out.css :}]"),
        ("../open.ntpl", "secret"),
        ("../secret.css", "secret"),
        (".env", "secret"),
        (".git/a.css", "secret"),
        ("app.py", "secret"),
        ("deep/good.css", "good"),
    ]);
    for (link, target) in [("out.css", "../secret.css"), ("env.css", ".env"), ("app.css", "app.py"), ("up", "..")] {
        std::os::unix::fs::symlink(target, site.root.join(link)).unwrap();
    }
    let outside = site.scratch().join("secret.css").display().to_string();
    let mut shell = Shell::open(site, "a.ntpl");
    shell.page("[]");
    // The editor has this one open, and a new project is given the text of every open file.
    let uri = format!("file://{}/open.ntpl", shell.editor.site.scratch().canonicalize().unwrap().display());
    shell.editor.notify(
        "textDocument/didOpen",
        json!({"textDocument": {"uri": uri, "languageId": "neutral", "version": 1, "text": "secret"}}),
    );
    shell.editor.report_on_disk(".gitignore");
    shell.editor.replace("a.ntpl", "]", "]!");
    shell.page("[]!");

    let refused = [
        "/../secret.css",
        "/%2e%2e/secret.css",
        &outside,
        "/out.css",
        "/up/secret.css",
        "/.env",
        "/env.css",
        "/.git/a.css",
    ];
    for url in refused.into_iter().chain(["/app.py", "/app.css", "/a.ntpl", "/%00.css", "/good.css"]) {
        shell.send(json!({"type": "asset", "url": url}));
        let text = shell.next(|got| got["type"] == "asset")["content"]["text"].take();
        assert_eq!(text, if url == "/good.css" { json!("good") } else { Value::Null }, "{url}");
    }
}

#[test]
fn configured_asset_folders_leave_nothing_to_guess_and_unsaved_text_is_served() {
    let files = [
        ("neutral.toml", "assets = ['site']"),
        ("a.ntpl", "a"),
        ("a.css", "wrong"),
        ("site/a.css", "right"),
        ("b.css", ""),
    ];
    let mut shell = Shell::open(Site::new(&files), "a.ntpl");
    let load = |shell: &mut Shell, url: &str| {
        shell.send(json!({"type": "asset", "url": url}));
        shell.next(|got| got["type"] == "asset")["content"]["text"].take()
    };
    assert_eq!([load(&mut shell, "/a.css"), load(&mut shell, "/b.css")], [json!("right"), Value::Null]);
    shell.editor.open_text("site/a.css", "typed");
    assert_eq!(shell.next(|got| got["type"] == "staleAssets")["urls"], json!(["/a.css"]));
    assert_eq!(load(&mut shell, "/a.css"), "typed");
}

fn status_of(address: &str, target: &str, headers: &str) -> String {
    let mut stream = TcpStream::connect(address).unwrap();
    write!(stream, "GET {target} HTTP/1.1\r\n{headers}\r\n").unwrap();
    BufReader::new(stream).lines().next().unwrap().unwrap()[9..12].to_owned()
}

#[test]
fn the_server_answers_only_its_own_page() {
    let mut editor = Editor::start(&[("a.ntpl", "a"), ("b.ntpl", "b")]);
    let mut serve = |file: &str| {
        let command = json!({"command": "neutral.servePreview", "arguments": [editor.document(file)]});
        editor.request("workspace/executeCommand", command)["url"].as_str().unwrap().to_owned()
    };
    let url = serve("a.ntpl");
    assert_eq!([serve("b.ntpl"), serve("a.ntpl")], [format!("{url}?page=1"), url.clone()]);
    let own = url.strip_prefix("http://").unwrap().trim_end_matches('/');
    assert!(own.starts_with("127.0.0.1:"));
    let upgrade = "Connection: Upgrade\r\nUpgrade: websocket\r\nSec-WebSocket-Version: 13\r\nSec-WebSocket-Key: AAAAAAAAAAAAAAAAAAAAAA==\r\n";
    for (target, host, origin, expected) in [
        ("/", own, None, "200"),
        ("/", "localhost:9", None, "200"),
        ("/socket", own, Some(&*format!("http://{own}")), "101"),
        ("/socket?page=2", own, None, "404"),
        ("/a.ntpl", own, None, "404"),
        ("/", "site.example", None, "403"),
        ("/", "localhost.site.example:80", None, "403"),
        ("/socket", "site.example", Some("http://site.example"), "403"),
        ("/socket", own, Some("http://site.example"), "403"),
        ("/socket", own, Some("http://127.0.0.1:9"), "403"),
        ("/socket", own, Some("null"), "403"),
    ] {
        let origin = origin.map(|origin| format!("Origin: {origin}\r\n")).unwrap_or_default();
        assert_eq!(
            status_of(own, target, &format!("Host: {host}\r\n{origin}{upgrade}")),
            expected,
            "{target} {host} {origin}"
        );
    }
}

#[test]
fn the_command_names_what_stops_it() {
    let site = Site::new(&[("a.ntpl", "a")]);
    let taken = std::net::TcpListener::bind("127.0.0.1:0").unwrap();
    let port = taken.local_addr().unwrap().port().to_string();
    for (file, cause) in
        [("b.ntpl", "cannot read b.ntpl".to_owned()), ("a.ntpl", format!("cannot listen on port {port}"))]
    {
        let run = site.neutral(&["preview", file, "--no-open", "--port", &port]);
        assert!(run.status == 2 && run.out.is_empty() && run.err.contains(&cause), "{}", run.err);
    }
}

/// The part of a hover that tells of the page, once that has been rendered.
fn given_at(editor: &mut Editor, file: &str, excerpt: &str) -> String {
    loop {
        let hover = editor.request("textDocument/hover", editor.at(file, excerpt));
        let text = hover["contents"]["value"].as_str().unwrap_or_else(|| panic!("no hover at {excerpt}"));
        if !text.contains("still being rendered") {
            return text.split("\n\n---").next().unwrap().replace("\n\n", "\n");
        }
    }
}

#[test]
fn hover_tells_what_a_construct_gives_in_each_language() {
    let data = r#"{"data": {"user": {"name": "Ada"}, "off": false}}"#;
    for (language, page) in [
        ("neutral", "{:;user->nmae:}\n{:bool; off >> {:;user->name:} :}"),
        ("brindille", "{{$user.nmae}}\n{{if $off}}{{$user.name}}{{/if}}"),
        ("broke", "{{ user.nmae }}\n{% if off %}{{ user.name }}{% endif %}"),
        ("ebi", "{user.nmae}\n<p x-if=\"off\">{user.name}</p>"),
        ("layout", "\"{$user['nmae']}\n!if $off:\n  \"{$user['name']}"),
    ] {
        let settings = format!("schemas = ['s.json']\n[languages]\n'*.html' = '{language}'");
        let mut editor = Editor::start(&[("neutral.toml", &settings), ("s.json", data), ("a.html", page)]);
        let broken = given_at(&mut editor, "a.html", "nm¦ae");
        assert!(broken.starts_with("**On `a.html`**\n- `user` has no `nmae`, only `name`\n"), "{language}: {broken}");
        let test = given_at(&mut editor, "a.html", "o¦ff");
        assert!(test.contains("- `off` is `false`\n- the condition does not hold"), "{language}: {test}");
        let hidden = given_at(&mut editor, "a.html", "na¦me");
        assert!(hidden.contains("- this is not reached\n- line 2: `off` is `false`"), "{language}: {hidden}");
    }
}

#[test]
fn hover_follows_the_request_of_the_open_preview_and_each_edit() {
    let files = [
        ("neutral.toml", "schemas = ['s.json']"),
        ("s.json", r#"{"inherit": {"locale": {"current": "es"}}}"#),
        ("es.json", r#"{"trans": {"es": {"Cart": "Cesta"}}}"#),
        ("a.ntpl", "{:locale; #/es.json :}[{:include; #/part.ntpl :}]"),
        (
            "part.ntpl",
            "{:;CONTEXT->GET->q:}{:include; #/tab-{:;CONTEXT->GET->q:}.ntpl :}{:trans; Cart :}{:trans; Pay :}",
        ),
    ];
    let mut shell = Shell::open(Site::new(&files), "a.ntpl");
    shell.page("[CestaPay]");
    shell.send(json!({"type": "request", "request": {"get": {"q": "`[x](y)`"}}}));
    shell.page("[`[x](y)`CestaPay]");
    let editor = &mut shell.editor;
    let value = given_at(editor, "part.ntpl", "GET->¦q");
    assert!(value.starts_with("**In the preview of `a.ntpl`** (`/") && value.contains(r"\[x\](y)"), "{value}");
    assert!(given_at(editor, "part.ntpl", "incl¦ude").contains("- there is no file `tab-"));
    assert!(given_at(editor, "part.ntpl", "Ca¦rt").ends_with("into `es` by `es.json`\n- prints `Cesta`"));
    assert!(given_at(editor, "part.ntpl", "Pa¦y").contains("no translation into `es` in `es.json`, the schema"));
    editor.open("part.ntpl");
    editor.replace("part.ntpl", "Pay", "Cart ");
    assert!(given_at(editor, "part.ntpl", "Ca¦rt  ").contains("- prints `Cesta`"));
}

#[test]
fn hover_answers_without_a_page_that_is_slow() {
    let page = "{:for; a 1..999 >> {:for; b 1..999 >> {:;a:}{:;b:}{:;c:}{:;d:} :} :}";
    let schema = r#"{"config": {"infinite_loop_max_bifs": 999999999}}"#;
    let mut editor = Editor::start(&[("neutral.toml", "schemas = ['s.json']"), ("s.json", schema), ("a.ntpl", page)]);
    let hover = editor.request("textDocument/hover", editor.at("a.ntpl", "f¦or; a"));
    let text = hover["contents"]["value"].as_str().unwrap();
    assert!(text.contains("{:for;") && text.contains("still being rendered"), "{text}");
}
