//! `neutral serve` and `neutral clean-cache`, with a client of our own.

mod support;

use std::io::Write;
use std::net::{Shutdown, TcpStream};
use std::path::Path;
use std::time::{Duration, SystemTime};

use serde_json::json;
use support::ipc::{
    JSON, MESSAGE_PACK, PATH, Reply, Server, TEXT, endless_request, endless_request_after, record, request, reset,
    wait_until,
};
use support::{Site, files_under};

#[test]
fn renders_every_format_and_notices_edits() {
    let server =
        Server::start(&[("a.ntpl", "é {:each; m k v >> {:;k:}{:;v:} :}{:include; #/b.ntpl :}"), ("b.ntpl", "B")], &[]);
    let schema = json!({"data": {"m": {"z": 1.5, "a": "😀"}}});
    let (source, packed) = (server.site.read("a.ntpl"), rmp_serde::to_vec(&schema).unwrap());
    for (schema_format, schema) in [(JSON, schema.to_string().as_bytes()), (MESSAGE_PACK, &packed)] {
        for (template_format, template) in [(PATH, "a.ntpl"), (TEXT, &source)] {
            let reply = server.ask(&record(schema_format, schema, template_format, template.as_bytes()));
            assert_eq!((reply.control, &*reply.page), (0, "é z1.5a😀B"));
            assert_eq!(
                reply.status,
                json!({"has_error": false, "status_code": "200", "status_text": "OK", "status_param": ""})
            );
        }
    }
    server.site.write("b.ntpl", "C");
    for schema in ["", "[]", "null", "\u{feff}{}"] {
        assert_eq!(server.ask(&record(JSON, schema.as_bytes(), PATH, b"a.ntpl")).page, "é C");
    }
    let nil = rmp_serde::to_vec(&json!(null)).unwrap();
    assert_eq!(server.ask(&record(MESSAGE_PACK, &nil, PATH, b"a.ntpl")).page, "é C");
}

#[test]
fn a_status_or_a_mistake_in_the_template_is_no_failure() {
    let server = Server::start(&[], &[]);
    let reply = server.ask(&request(json!({}), TEXT, "{:nope;:}{:obj; a.json :}{:redirect; 302 >> /in :}"));
    assert_eq!(reply.control, 0);
    assert_eq!(
        reply.status,
        json!({"has_error": true, "status_code": "302", "status_text": "Found", "status_param": "/in"})
    );
    server.page(json!({"config": {"error": {"show": false}}}), TEXT, "{:quiet;:}");
    let log = server.log();
    assert!(
        log.contains("`nope`")
            && log.contains("scripts are not allowed")
            && !log.contains("quiet")
            && !log.contains("warning"),
        "{log}"
    );
}

#[test]
fn a_bad_request_gets_a_failure_and_harms_no_other() {
    let server = Server::start(&[], &["--max-request-size", "1"]);
    let good = request(json!({}), TEXT, "fine");
    let mut waiting = server.send(&good[..13]);
    let huge = [&[0, 10, JSON][..], &[0xff; 4], &[TEXT], &[0xff; 4]].concat();
    for (bytes, code, cause) in [
        (b"GET / HTTP/1.1\r\n\r\n".to_vec(), "400", "starts with"),
        (record(40, b"{}", TEXT, b"a"), "400", "schema's format"),
        (record(JSON, b"{}", JSON, b"a"), "400", "template's format"),
        (record(JSON, b"{", TEXT, b"a"), "400", "line 1 column 1"),
        (record(JSON, b"3", TEXT, b"a"), "400", "object"),
        (record(JSON, &[b'['; 100_000], TEXT, b"a"), "400", "recursion"),
        (record(MESSAGE_PACK, &[0x91; 100_000], TEXT, b"a"), "400", "depth"),
        (record(MESSAGE_PACK, b"\xdd\xff\xff\xff\xff", TEXT, b"a"), "400", "MessagePack"),
        (record(JSON, b"{}", TEXT, b"\xff"), "400", "UTF-8"),
        (huge, "413", "limit is 1048576"),
        (record(JSON, b"{}", TEXT, &vec![b'a'; 4 << 20]), "413", "limit"),
        (request(json!({}), PATH, "absent.ntpl"), "500", "cannot read absent.ntpl"),
        (request(json!({}), TEXT, "{:for; n 1..2000000000 >> :}"), "500", "limit"),
    ] {
        server.ask(&bytes).assert_failed(code, cause);
    }
    for length in [1, 12, good.len() - 1] {
        let mut stream = server.send(&good[..length]);
        stream.shutdown(Shutdown::Write).unwrap();
        Reply::read(&mut stream).assert_failed("400", "cut off");
    }
    waiting.write_all(&good[13..]).unwrap();
    assert_eq!(Reply::read(&mut waiting).page, "fine");
}

#[test]
fn others_are_served_while_runaways_wait_for_their_limit() {
    let server = Server::start(&[], &["--render-timeout", "3"]);
    let mut runaways = [(); 4].map(|()| server.send(&endless_request()));
    assert_eq!(server.page(json!({}), TEXT, "quick"), "quick");
    runaways.iter_mut().for_each(|stream| Reply::read(stream).assert_failed("500", "limit"));
}

#[test]
fn a_server_whose_turns_are_all_taken_still_reads_requests_and_keeps_them_waiting() {
    const RENDERS_PER_CORE: usize = 8;
    let turns = std::thread::available_parallelism().unwrap().get() * RENDERS_PER_CORE;
    let server = Server::start(&[], &["--render-timeout", "86400", "--max-connections", &(turns + 2).to_string()]);
    let start = |number| server.send(&endless_request_after(&format!("{{:cache; /60/ >> begun {number} :}}")));
    let mut runaways = Vec::from_iter((0..turns).map(start));
    wait_until(|| files_under(&server.site.scratch().join("neutral-cache")).len() == turns);

    let mut waiting = server.send(&request(json!({}), TEXT, "fine"));
    server.ask(b"GET / HTTP/1.1\r\n\r\n").assert_failed("400", "starts with");
    waiting.set_nonblocking(true).unwrap();
    assert_eq!(waiting.peek(&mut [0]).unwrap_err().kind(), std::io::ErrorKind::WouldBlock);
    waiting.set_nonblocking(false).unwrap();

    reset(runaways.remove(0));
    assert_eq!(Reply::read(&mut waiting).page, "fine");
}

#[test]
fn a_render_stops_when_its_connection_is_reset() {
    // Windows does not tell of a reset that follows a half-close.
    for closes_half_first in [false, cfg!(unix)] {
        let server = Server::start(&[], &["--render-timeout", "86400", "--max-connections", "1"]);
        let stream = server.send(&endless_request_after("{:cache; /60/ >> begun :}"));
        if closes_half_first {
            stream.shutdown(Shutdown::Write).unwrap();
        }
        wait_until(|| server.site.scratch().join("neutral-cache").exists());
        reset(stream);
        wait_until(|| !server.log().is_empty());
        assert!(server.log().contains("rendering was cancelled"), "{}", server.log());
        // Its place is free again, and its end does not touch the next render.
        wait_until(|| server.page(json!({}), TEXT, "{:for; n 1..2000 >> {:;:} :}fine") == "fine");
    }
}

#[test]
fn a_client_that_closes_only_its_own_half_gets_the_reply_of_a_long_render() {
    let server = Server::start(&[], &["--render-timeout", "600"]);
    let mut stream = server.send(&request(json!({}), TEXT, "{:for; n 1..300000 >> {:;absent:} :}done"));
    stream.shutdown(Shutdown::Write).unwrap();
    assert_eq!(Reply::read(&mut stream).page, "done");
}

#[cfg(target_os = "linux")]
#[test]
fn a_render_fails_when_the_server_is_out_of_file_descriptors() {
    use rustix::process::{Pid, Resource, Rlimit, getrlimit, prlimit};

    let files = [("part.ntpl", "part"), ("a.json", "{}"), ("a.py", ""), ("a.php", "")];
    let server = Server::start(&files, &["--allow-scripts", "--root", ".", "--idle-timeout", "600"]);
    let cached = "{:cache; /600/ >> kept :}";
    assert_eq!(server.page(json!({}), TEXT, cached), "kept");
    let templates = [
        "a{:include; part.ntpl :}",
        "a{:cache; /600/ >> {:include; part.ntpl :} :}",
        "a{:data; a.json :}",
        "a{:locale; a.json :}",
        r#"a{:obj; {"file": "a.py"} :}"#,
        r#"a{:obj; {"file": "a.php", "engine": "php", "fpm": "unix:absent"} :}"#,
        cached,
    ];
    let streams = templates.map(|_| server.send(&[]));
    // Connections are accepted in order, so after this reply the server holds those above.
    assert_eq!(server.page(json!({}), TEXT, "fine"), "fine");

    let (process, usual) = (Some(Pid::from_child(&server.process)), getrlimit(Resource::Nofile));
    prlimit(process, Resource::Nofile, Rlimit { current: Some(0), ..usual }).unwrap();
    for (mut stream, template) in streams.into_iter().zip(templates) {
        stream.write_all(&request(json!({}), TEXT, template)).unwrap();
        let reply = Reply::read(&mut stream);
        reply.assert_failed("500", "Too many open files");
        assert_eq!(reply.page, "500 Internal Server Error");
    }
    prlimit(process, Resource::Nofile, usual).unwrap();
    assert_eq!(server.page(json!({}), TEXT, templates[1]), "apart");
}

#[test]
fn idle_and_surplus_connections_are_turned_away() {
    let server = Server::start(&[], &["--max-connections", "2"]);
    let good = request(json!({}), TEXT, "fine");
    let open = [server.send(&[]), server.send(&[])];
    server.ask(&good).assert_failed("503", "2 connections");
    for mut stream in open {
        stream.write_all(&good).unwrap();
        assert_eq!(Reply::read(&mut stream).page, "fine");
    }
    let server = Server::start(&[], &["--idle-timeout", "0.05"]);
    [0, 5, 13].into_iter().for_each(|length| server.ask(&good[..length]).assert_failed("408", "nothing arrived"));
}

#[test]
fn concurrent_clients_each_get_their_own_page() {
    let server = Server::start(&[("a.ntpl", "{:cache; /0/ >> {:!cache; {:;id:} :} :}")], &[]);
    std::thread::scope(|scope| {
        for client in 0..16 {
            let server = &server;
            scope.spawn(move || {
                for id in (0..25).map(|turn| format!("{client}-{turn}")) {
                    assert_eq!(server.page(json!({"data": {"id": id}}), PATH, "a.ntpl"), id);
                }
            });
        }
    });
}

#[cfg(unix)]
#[test]
fn sigterm_lets_running_requests_finish() {
    let mut server = Server::start(&[], &[]);
    let good = request(json!({}), TEXT, "fine");
    let (mut begun, mut silent) = (server.send(&good[..13]), server.send(&[]));
    let killed = std::process::Command::new("sh").args(["-c", &format!("kill -TERM {}", server.process.id())]).status();
    assert!(killed.unwrap().success());
    Reply::read(&mut silent).assert_failed("503", "stopping");
    assert!(TcpStream::connect(&server.address).is_err());
    begun.write_all(&good[13..]).unwrap();
    assert_eq!(Reply::read(&mut begun).page, "fine");
    assert_eq!(server.process.wait().unwrap().code(), Some(0));
}

#[cfg(unix)]
#[test]
fn the_root_confines_templates_and_the_cache() {
    let server = Server::start(&[("site/a.ntpl", "in"), ("secret.ntpl", "secret")], &["--root", "site"]);
    let root = &server.site.root;
    std::os::unix::fs::symlink(root, root.join("site/up")).unwrap();
    for path in ["secret.ntpl", "site/../secret.ntpl", "site/up/secret.ntpl"] {
        server.ask(&request(json!({}), PATH, path)).assert_failed("500", "outside");
        assert_eq!(server.page(json!({}), TEXT, &format!("{{:include; site/a.ntpl :}}{{:include; {path} :}}")), "in");
    }
    for (folder, prefix) in
        [("out", "a"), ("site/up/out", "a"), ("site", "new/../../out"), ("", "../out"), ("site/kept", "a")]
    {
        let cached = |value| {
            server.page(
                json!({"config": {"cache_dir": folder, "cache_prefix": prefix}, "data": {"v": value}}),
                TEXT,
                "{:cache; /60/ >> {:;v:} :}",
            )
        };
        assert_eq!([cached(folder), cached("again")], [folder, folder]);
    }
    let count = |folder: &Path| files_under(folder).len();
    assert_eq!(
        [count(&root.join("out")), count(&root.join("site/kept")), count(&server.site.scratch().join("neutral-cache"))],
        [0, 1, 4]
    );
}

#[cfg(unix)]
#[test]
fn a_new_release_is_served_when_the_link_to_it_moves() {
    // The working folder, the root, and the page as a client names it.
    for (folder, root, page) in [
        (".", "current", "current/views/a.ntpl"),
        ("current", "current", "views/a.ntpl"),
        ("current/views", "current", "a.ntpl"),
        ("current", "current/views", "views/a.ntpl"),
    ] {
        let site = Site::new(&[]);
        let deploy = |site: &Site, release: &str| {
            site.write(&format!("{release}/views/a.ntpl"), "{:include; #/b.ntpl :}");
            site.write(&format!("{release}/views/b.ntpl"), release);
            for name in ["a.ntpl", "b.ntpl"] {
                let file = std::fs::File::options().write(true).open(site.root.join(release).join("views").join(name));
                file.unwrap().set_modified(SystemTime::UNIX_EPOCH).unwrap();
            }
            std::os::unix::fs::symlink(release, site.root.join("next")).unwrap();
            std::fs::rename(site.root.join("next"), site.root.join("current")).unwrap();
        };
        deploy(&site, "old");
        let mut command = site.command(env!("CARGO_BIN_EXE_neutral"));
        command.current_dir(site.root.join(folder));
        let root = site.root.join(root);
        let server = Server::start_as(command, site, &["--root", root.to_str().unwrap()]);
        assert_eq!(server.page(json!({}), PATH, page), "old");

        deploy(&server.site, "new");
        assert_eq!(server.page(json!({}), PATH, page), "new", "from {folder}");
        let old_page = server.site.root.join("old/views/a.ntpl");
        server.ask(&request(json!({}), PATH, old_page.to_str().unwrap())).assert_failed("500", "outside");
        std::fs::remove_dir_all(server.site.root.join("old")).unwrap();
        assert_eq!(server.page(json!({}), PATH, page), "new", "from {folder}");
    }
}

#[test]
fn flags_beat_the_config_and_a_wide_address_is_warned_of() {
    let server = Server::start(&[], &["--host", "0.0.0.0", "--root", "."]);
    assert_eq!(server.page(json!({}), TEXT, "a"), "a");
    assert!(server.log().contains("no authentication"));

    let port = server.address.rsplit(':').next().unwrap();
    for (config, cause) in [
        (format!(r#"{{"port": {port}}}"#), &*format!("cannot listen on 127.0.0.1:{port}")),
        (r#"{"port": "many"}"#.to_owned(), "`port` must be"),
        ("{\n  port".to_owned(), "other.json:2:3"),
    ] {
        server.site.write("other.json", config);
        let run = server.site.neutral(&["serve", "--config", "other.json"]);
        assert!(run.status == 2 && run.err.contains(cause), "{}", run.err);
    }
}

#[test]
fn cleaning_removes_expired_entries_and_nothing_else() {
    let site = Site::new(&[("a.ntpl", "{:cache; /60/ >> a :}{:cache; /9000/ >> b :}")]);
    assert_eq!(site.neutral(&["clean-cache"]).out, "Removed 0 expired entries.\n");
    site.neutral(&["render", "a.ntpl"]);
    let cache = site.scratch().join("neutral-cache");
    let expired = files_under(&cache).into_iter().find(|path| path.to_str().unwrap().ends_with("-60")).unwrap();
    std::fs::write(
        expired.with_file_name(expired.file_name().unwrap().to_str().unwrap().replace("-60", "-1")),
        "another program's file, long enough",
    )
    .unwrap();
    for copy in
        [cache.join(expired.file_name().unwrap()), expired.with_extension("bak"), expired.with_file_name("notes-60")]
    {
        std::fs::copy(&expired, copy).unwrap();
    }
    let mut kept = files_under(&cache);
    for path in &kept {
        std::fs::File::options()
            .write(true)
            .open(path)
            .unwrap()
            .set_modified(SystemTime::now() - Duration::from_secs(600))
            .unwrap();
    }
    kept.retain(|path| *path != expired);
    assert_eq!(site.neutral(&["clean-cache"]).out, "Removed 1 expired entry.\n");
    assert_eq!((files_under(&cache), kept.len()), (kept, 5));
    assert_eq!(site.neutral(&["clean-cache", "absent"]).status, 2);
}
