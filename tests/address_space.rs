//! The servers with 2 GiB of address space, as a container or a service manager may give them.

#![cfg(target_os = "linux")]

mod support;

use std::io::{BufRead, BufReader, Read, Write};
use std::net::TcpStream;
use std::process::Command;

use serde_json::json;
use support::Site;
use support::client::{Editor, full_capabilities};
use support::ipc::{JSON, MESSAGE_PACK, Server, TEXT, record, request};

fn capped(site: &Site, program: &str) -> Command {
    let mut command = site.command("sh");
    command.args(["-c", r#"ulimit -v 2097152 && exec "$0" "$@""#, program]);
    command
}

#[test]
fn the_ipc_server_refuses_what_would_not_fit() {
    let site = Site::new(&[]);
    let server = Server::start_as(capped(&site, env!("CARGO_BIN_EXE_neutral")), site, &[]);
    let promise = [&[0, 10, JSON][..], &[0xff; 4], &[TEXT], &[0xff; 4]].concat();
    server.ask(&promise).assert_failed("413", "the limit is 16777216");
    // Each of these bytes is a value.
    let count: u32 = 16_000_000;
    let zeros = [b"\x81\xa4data\xdd", &count.to_be_bytes()[..], &vec![0; count as usize]].concat();
    server.ask(&record(MESSAGE_PACK, &zeros, TEXT, b"a")).assert_failed("413", "once it is parsed");
    let rows = Vec::from_iter((0..50_000).map(|id| json!({"id": id, "name": "A row of the usual kind"})));
    assert_eq!(server.ask(&request(json!({"data": {"rows": rows}}), TEXT, "{:;rows->49999->id:}")).page, "49999");
}

#[test]
fn the_language_server_checks_renders_and_refuses_a_huge_schema() {
    let site = Site::new(&[("a.ntpl", "{:sum; /1/2/ :}{:nope;:}"), ("huge.json", "")]);
    std::fs::File::options().write(true).open(site.root.join("huge.json")).unwrap().set_len(3 << 30).unwrap();
    let command = capped(&site, env!("CARGO_BIN_EXE_neutral-lsp"));
    let mut editor = Editor::start_as(command, site, full_capabilities(), &[""]);
    editor.open("a.ntpl");
    editor.expect("a.ntpl", &["unknown-bif"]);
    assert_eq!(editor.request("neutral/render", editor.document("a.ntpl"))["output"], "3");
    editor.site.write("neutral.toml", "schemas = ['huge.json']");
    editor.report_on_disk("neutral.toml");
    let found = editor.expect("neutral.toml", &["invalid-config"]);
    assert!(found[0]["message"].as_str().unwrap().contains("limit of 32 MiB"), "{found}");
}

#[test]
fn the_preview_sends_its_page() {
    let site = Site::new(&[("a.ntpl", "sum {:sum; /1/2/ :}")]);
    let mut command = capped(&site, env!("CARGO_BIN_EXE_neutral"));
    let mut preview = command.args(["preview", "a.ntpl", "--no-open"]).spawn().unwrap();
    let url = BufReader::new(preview.stdout.take().unwrap()).lines().next().unwrap().unwrap();
    let has_page = receives(url.trim_start_matches("http://").trim_end_matches('/'), r#""html":"sum 3""#);
    preview.kill().and_then(|()| preview.wait()).unwrap();
    assert!(has_page.unwrap());
}

/// Plays the preview's page over a WebSocket, until the text arrives.
fn receives(host: &str, text: &str) -> std::io::Result<bool> {
    let mut socket = TcpStream::connect(host)?;
    socket.set_read_timeout(Some(std::time::Duration::from_secs(60)))?;
    let upgrade = "Connection: Upgrade\r\nUpgrade: websocket\r\nSec-WebSocket-Version: 13";
    write!(
        socket,
        "GET /socket HTTP/1.1\r\nHost: {host}\r\n{upgrade}\r\nSec-WebSocket-Key: AAAAAAAAAAAAAAAAAAAAAA==\r\n\r\n"
    )?;
    let mut reader = BufReader::new(socket.try_clone()?);
    reader.by_ref().lines().map_while(Result::ok).find(String::is_empty);
    // One text frame, with a mask of zeros.
    socket.write_all(&[&[0x81, 0x80 | 16, 0, 0, 0, 0], &br#"{"type":"ready"}"#[..]].concat())?;
    let mut received = Vec::new();
    while !String::from_utf8_lossy(&received).contains(text) {
        if reader.read_until(b'}', &mut received)? == 0 {
            return Ok(false);
        }
    }
    Ok(true)
}
