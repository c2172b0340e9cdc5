use std::io;
use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::{Duration, SystemTime};

use neutral_engine::{DiskHost, Engine, ErrorKind, FileStamp, Host, Limits, Rendered, Schema, Template};
use serde_json::{Value, json};

fn render(source: &str, schema: Value) -> Rendered {
    let cache = tempfile::tempdir().unwrap();
    let mut schema = Schema::from_value(schema).unwrap();
    schema.merge_value(json!({"config": {"cache_dir": cache.path()}})).unwrap();
    Engine::new().render_source("snippets.ntpl", source, &schema)
}

#[test]
fn a_template_reports_on_its_last_render() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("page.ntpl");
    std::fs::write(&path, b"caf\xE9 {:;a:}{:bool; gone >> {:nope;:}{:exit; 410 >> why :} :}").unwrap();
    let mut template = Template::from_file_value(&path, json!({"data": {"a": 1.0}})).unwrap();
    assert_eq!((template.render(), template.has_error()), ("café 1.0".to_owned(), false));
    template.merge_schema_str(r#"{"data": {"gone": true}}"#).unwrap();
    assert_eq!(template.render(), "410 Gone");
    assert_eq!(
        [template.get_status_code(), template.get_status_text(), template.get_status_param()],
        ["410", "Gone", "why"]
    );
    assert_eq!(template.get_errors()[0].location().map(|at| (at.line, at.column)), Some((1, 28)));
    assert_eq!(Template::from_file_value(folder.path().join("none"), json!({})).unwrap_err().kind(), ErrorKind::Io);
    assert_eq!(template.merge_schema_value(json!([])).unwrap_err().kind(), ErrorKind::Json);
}

#[test]
fn a_shared_engine_notices_an_edit_that_keeps_the_size() {
    let folder = tempfile::tempdir().unwrap();
    let (path, engine, schema) = (folder.path().join("page.ntpl"), Engine::new(), Schema::new());
    for digit in 0..5 {
        std::fs::write(&path, format!("{{:sum; /{digit}/1/ :}}")).unwrap();
        std::thread::scope(|threads| {
            for _ in 0..3 {
                threads
                    .spawn(|| assert_eq!(engine.render_file(&path, &schema).unwrap().output, (digit + 1).to_string()));
            }
        });
    }
}

/// Real files under a clock that the test moves, with a count of reads.
struct TestHost {
    seconds_ahead: Arc<AtomicU64>,
    reads: Arc<AtomicU64>,
}

impl Host for TestHost {
    fn read(&self, path: &Path) -> io::Result<Vec<u8>> {
        self.reads.fetch_add(1, Ordering::Relaxed);
        DiskHost::new().read(path)
    }

    fn stamp(&self, path: &Path) -> io::Result<FileStamp> {
        DiskHost::new().stamp(path)
    }

    fn now(&self) -> SystemTime {
        SystemTime::now() + Duration::from_secs(self.seconds_ahead.load(Ordering::Relaxed))
    }

    fn cache_read(&self, entry: &Path) -> Option<(Vec<u8>, SystemTime)> {
        DiskHost::new().cache_read(entry)
    }

    fn cache_write(&self, entry: &Path, bytes: &[u8]) -> io::Result<()> {
        DiskHost::new().cache_write(entry, bytes)
    }
}

#[test]
fn a_settled_file_is_read_once() {
    let (file, reads) = (tempfile::NamedTempFile::new().unwrap(), Arc::new(AtomicU64::new(0)));
    let engine = Engine::with_host(TestHost { seconds_ahead: Arc::new(AtomicU64::new(60)), reads: reads.clone() });
    (0..3).for_each(|_| assert_eq!(engine.render_file(file.path(), &Schema::new()).unwrap().output, ""));
    assert_eq!(reads.load(Ordering::Relaxed), 1);
}

#[test]
fn the_cache_is_keyed_expires_and_repeats_effects() {
    let (folder, seconds_ahead) = (tempfile::tempdir().unwrap(), Arc::new(AtomicU64::new(0)));
    let engine = Engine::with_host(TestHost { seconds_ahead: seconds_ahead.clone(), reads: Arc::default() });
    let source = "<p></p>{:cache; /600/ >> {:;n:}{:!cache; {:;n:} :}{:moveto; <p >> m :}{:!exit; 202 :} :}";
    let page = |n: u8, context: Value| {
        let schema = json!({"config": {"cache_dir": folder.path()}, "data": {"n": n, "CONTEXT": context}});
        let page = engine.render_source("a", source, &Schema::from_value(schema).unwrap());
        assert_eq!((page.status_code.as_str(), page.errors.len()), ("202", 0));
        page.output.replace("<p>m</p>", "")
    };
    assert_eq!([page(1, json!({})), page(2, json!({"SESSION": {"a": 1}}))], ["11", "12"]);
    assert_eq!(
        [page(3, json!({"GET": {"a": 1}})), page(4, json!({"POST": {"a": 1}})), page(5, json!({"POST": {"a": 1}}))],
        ["33", "44", "55"]
    );
    seconds_ahead.store(602, Ordering::Relaxed);
    assert_eq!(page(6, json!({})), "66");
    seconds_ahead.store(0, Ordering::Relaxed);
    for shard in std::fs::read_dir(folder.path().join("neutral-cache")).unwrap() {
        for entry in std::fs::read_dir(shard.unwrap().path()).unwrap() {
            std::fs::write(entry.unwrap().path(), "neutral-engine cache 1 0-99\ndamaged").unwrap();
        }
    }
    assert_eq!(page(7, json!({})), "77");
}

#[test]
fn data_is_never_run() {
    let code = "{:!cache; {:exit; 403 :} :}";
    let data = json!({"list": [code], "halves": ["{", ":!cache; {", ":exit; 403 :", "} :", "}"], "code": code});
    for (source, cache_disable) in [
        ("{:cache; /9/ >> {:!cache;:}{:join; /list// :} :}", false),
        ("{:cache; /9/ >> {:!cache;:}{:each; halves k v >> {:;v:} :} :}", false),
        ("{:;code:}", true),
        ("{:snip; {:flg; static :} s >> {:;code:} :}{:snip; s :}", true),
    ] {
        let page = render(source, json!({"data": data, "config": {"cache_disable": cache_disable}}));
        assert_eq!((page.output.as_str(), page.status_code.as_str()), (code, "200"), "{source}");
    }
}

#[test]
fn runaway_templates_stop_with_a_located_error() {
    let doubling =
        (0..40).fold("x".to_owned(), |inner, _| format!("{{:eval; {inner} >> {{:;__eval__:}}{{:;__eval__:}} :}}"));
    let replacing = (0..12).fold("x".to_owned(), |inner, _| format!("{{:replace; /x/xxxxxxxxxx/ >> {inner} :}}"));
    let mut limits = Limits::default();
    limits.output_bytes = 1 << 20;
    for (source, message) in [
        ("{:snip; a >> {:snip; a :} :}{:snip; a :}", "nested more than 2000 deep"),
        (&("{:code;".repeat(200_000) + &":}".repeat(200_000)), "nested more than 256 deep"),
        ("{:for; n 1..2000000000 >> :}", "passes"),
        ("{:for; a 1..9000 >> {:for; b 1..9000 >> :} :}", "passes"),
        ("{:for; n 1..600000 >> {:;x:} :}", "infinite_loop_max_bifs"),
        (&doubling, "limit of 1048576 bytes"),
        (&replacing, "limit of 1048576 bytes"),
        ("{:neutral; {:!cache; :} :}", "unresolved"),
    ] {
        let source = source.to_owned();
        // A small stack, as some servers give their threads.
        let thread = std::thread::Builder::new().stack_size(512 << 10);
        let page = thread
            .spawn(move || Engine::new().with_limits(limits).render_source("snippets.ntpl", &source, &Schema::new()))
            .unwrap()
            .join()
            .unwrap();
        let error = page.errors.last().unwrap();
        assert!(
            error.message().contains(message) && error.location().is_some() && error.chain().len() <= 16,
            "{error}"
        );
        assert_eq!((error.kind(), page.output.as_str()), (ErrorKind::Limit, "500 Internal Server Error"));
    }
}

#[test]
fn what_crashes_the_reference_is_an_ordinary_error() {
    for source in ["a{:date; %Q :}", "a{:é; :}"] {
        let page = render(source, json!({}));
        assert_eq!((page.output.as_str(), page.errors.len()), ("a", 1));
    }
}

#[test]
fn the_clock_and_chance_come_from_the_host() {
    struct Fixed;
    impl Host for Fixed {
        fn read(&self, _: &Path) -> io::Result<Vec<u8>> {
            Err(io::ErrorKind::NotFound.into())
        }
        fn stamp(&self, _: &Path) -> io::Result<FileStamp> {
            Ok(FileStamp::new(self.now() - Duration::from_secs(100), 0))
        }
        fn now(&self) -> SystemTime {
            SystemTime::UNIX_EPOCH + Duration::from_secs(86_400 * 366)
        }
        fn random(&self) -> u64 {
            12
        }
    }
    let output = |source, config| {
        Engine::with_host(Fixed)
            .render_source("a", source, &Schema::from_value(json!({"config": config})).unwrap())
            .output
    };
    assert_eq!(
        output("{:date; :} {:date; %d/%m/%Y :} {:rand; 1..10 :} {:rand; :}", json!({})),
        "31622400 02/01/1971 3 100000012"
    );
    let debug = "{:debug; config->comments :}{:debug; nope :}{:code; {:param; p >> 1 :}{:&debug; local::params :} :}{:else; off :}";
    assert_eq!(
        output(debug, json!({"debug_file": "on"})),
        "\"remove\"Undefined: 'nope'&#123;\n  &quot;p&quot;: &quot;1&quot;\n&#125;"
    );
    assert_eq!(output(debug, json!({"debug_file": "on", "debug_expire": 99})), "off");
}

#[test]
fn the_source_map_follows_text_through_files_trimming_and_moves() {
    let folder = tempfile::tempdir().unwrap();
    let library = "{:* é *:}{:snip; s >> {:;nil:} <i>{:* c *:}{:param; p :}</i> :}";
    let page = "<p></p> {:^include; #/snippets.ntpl :}{:code; {:param; p >> P{:;a:} :}{:snip; s :} :}{:moveto; <p >> {:replace; /x/y/ >> 1x2 :} :}";
    std::fs::write(folder.path().join("snippets.ntpl"), library).unwrap();
    let engine = Engine::with_host(DiskHost::new().with_working_folder(folder.path())).with_source_map(true);
    let rendered = engine.render_source("page.ntpl", page, &Schema::from_value(json!({"data": {"a": "A"}})).unwrap());
    let source = |path: &Path| if path == Path::new("page.ntpl") { page } else { library };
    let pairs = rendered
        .source_map
        .iter()
        .map(|map| (&rendered.output[map.output.clone()], &source(&map.path)[map.source.clone()]));
    let expected = [
        ("<p>", "<p>"),
        ("1", "1"),
        ("y", "x"),
        ("2", "2"),
        ("</p>", "</p>"),
        ("<i>", "<i>"),
        ("P", "P"),
        ("A", "{:;a:}"),
        ("</i>", "</i>"),
    ];
    assert_eq!(pairs.collect::<Vec<_>>(), expected);
    assert!(render(page, json!({})).source_map.is_empty());

    let callers = |index: usize| {
        let sites = std::iter::successors(rendered.source_map[index].caller.as_ref(), |site| site.caller.as_ref());
        sites.map(|site| &source(&site.path)[site.source.clone()]).collect::<Vec<_>>()
    };
    assert_eq!(
        [callers(0), callers(5), callers(7)],
        [vec![], vec!["{:snip; s :}"], vec!["{:param; p :}", "{:snip; s :}"]]
    );
}

#[test]
fn a_render_stops_when_its_time_is_up_or_its_host_cancels_it() {
    struct Impatient;
    impl Host for Impatient {
        fn read(&self, _: &Path) -> std::io::Result<Vec<u8>> {
            Err(std::io::ErrorKind::NotFound.into())
        }
        fn stamp(&self, _: &Path) -> std::io::Result<FileStamp> {
            Err(std::io::ErrorKind::NotFound.into())
        }
        fn is_cancelled(&self) -> bool {
            true
        }
    }
    let mut limits = Limits::default();
    limits.time = Some(Duration::ZERO);
    for (engine, cause) in
        [(Engine::new().with_limits(limits), "longer than"), (Engine::with_host(Impatient), "cancelled")]
    {
        let rendered = engine.render_source("a.ntpl", "{:for; n 1..5000 >> {:;n:} :}", &Schema::new());
        assert_eq!((&*rendered.status_code, rendered.errors[0].kind()), ("500", ErrorKind::Limit));
        assert!(rendered.errors[0].message().contains(cause), "{}", rendered.errors[0]);
    }
}

/// Each result was recorded from the reference.
#[test]
fn renders_the_corners_of_the_language_as_production_does() {
    for (source, expected) in [
        ("{:same; /{:code; a/b :}/{:code; a/b :}/ >> y :}|{:same; /a/a >> y :}|{:replace; //-/ >> aé :}", "|y|-a-é-"),
        ("{:for; q 1..1 >> x :}{:defined; q >> D :}{:eval; a >> b :}{:defined; __eval__ >> E :}", "xDb"),
        ("a {:^;pad:}|{:hash; {:^;pad:} :}{:co{:* x *:}de; a :}", "a m|c7e4cc4d55cb637fc7562bedcd185bb8a"),
        ("a {:* c {:* d *:} e", "} e"),
        ("{:code; {:flg; safe :} >> R&D &lt;&lt; :}", "R&amp;D &amp;lt;&lt;"),
        ("{:code; {:code; {:snip; {:flg; static :} a >> x :} :} :}[{:snip; a :}]", "[x]"),
        (
            "{:code; {:snip; b >> :}{:code; {:snip; {:flg; static :} a >> x :} :}[{:snip; a :}] :}[{:snip; a :}]",
            "[x][]",
        ),
        ("{:cache; /9/ >> {:!cache; {:nope:}{:else; E :} :} :}", "{:nope:}E"),
        ("a{:* z *:} b {:* c", "a c"),
        ("a {:exit;:} b{:;pad:}", "a "),
        ("{:code; {:flg; noparse :} >> {:lang;:}{:!cache;:}{:lang;:} :}", "{:lang;:}en"),
        ("{:cache; /9/ >> {:for; n 1..2 >> {:!cache; [{:;n:}] :} :} :}", "[][]"),
        ("<p></p>{:cache; /9/ >> {:snip; s >> S :}{:moveto; <p >> [{:snip; s :}] :} :}", "<p>[][S]</p>"),
        ("{:;big:} {:sum; /1e21/2/ :} {:join; /object/,/ :}", "1e21 1000000000000000000000 null,1,"),
        (
            "[{:fetch; |u| >> x :}]",
            "[<div id=\"\" class=\"neutral-fetch-auto \" data-url=\"u\" data-wrap=\"\">\n    x\n</div>\n]",
        ),
    ] {
        let page = render(source, json!({"data": {"pad": " m ", "big": 1e21, "object": {"a": null, "b": 1, "c": []}}}));
        assert_eq!((page.output.as_str(), page.errors.len()), (expected, 0), "{source}");
    }
}

#[test]
fn the_script_for_fetch_is_added_once_even_from_the_cache_and_never_when_it_is_disabled() {
    let cache = tempfile::tempdir().unwrap();
    let page = |source: &str, disable_js: bool| {
        let schema = json!({"config": {"cache_dir": cache.path(), "disable_js": disable_js}});
        Engine::new().render_source("a.ntpl", source, &Schema::from_value(schema).unwrap()).output
    };
    let (two, cached) =
        ("{:fetch; |u| >> x :}a{:fetch; |u| >> x :}b</body>", "{:cache; /60/ >> {:fetch; |u| >> x :} :}</body>");
    let markup = page("{:fetch; |u| >> x :}", true);
    assert!(page(two, false).starts_with(&format!("{markup}\na{markup}b<script>")));
    for source in [two, cached, cached] {
        let output = page(source, false);
        assert!(output.ends_with("</script></body>") && output.matches("<script>").count() == 1, "{output}");
    }
    assert_eq!(page(two, true), format!("{markup}a{markup}b</body>"));
}
