//! `neutral serve` under 200 clients at once, some of which misbehave, and under streams of new templates.
//! `ENDURANCE_REQUESTS` makes the first run longer.

mod support;

use std::io::{ErrorKind, Read, Write};
use std::net::Shutdown;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use fastrand::Rng;
use serde_json::json;
use support::ipc::{JSON, MESSAGE_PACK, PATH, Reply, Server, TEXT, endless_request, record, request, reset};
use support::{Site, resident_megabytes, setting};

const STALLING_CLIENTS: u64 = 4;
/// With those that stall and one whose renders never end, they make 200.
const BUSY_CLIENTS: u64 = 195;
/// Memory is measured after each. The first third of them lets the server start its threads and fill its tables.
const ROUNDS: usize = 12;
/// Makes a request large enough for its leak to show.
const PADDING_BYTES: usize = 60 << 10;
/// A round of these fills half of the server's table of texts, so that each sample finds it equally full.
const LARGE_PAGES: usize = 40;
const PAGE: &str = "{:;id:}|{:cache; /0/ >> ({:!cache; {:;id:} :}) :}|{:include; #/part.ntpl :}";
const PART: &str = "{:each; rows k v >> {:;v:} :}";

struct Client<'a> {
    server: &'a Server,
    random: Rng,
    /// Of its requests, those that are large enough to be queued apart.
    large_percent: u8,
}

impl Client<'_> {
    /// A request, and the page that it alone leads to.
    fn good_request(&mut self) -> (Vec<u8>, String) {
        let id = format!("{:x}", self.random.u64(..));
        let row = id.repeat(if self.random.u8(..100) < self.large_percent { 10_000 } else { 1 });
        let mut schema = json!({"data": {"id": id, "rows": [row, row]}});
        // The server keeps new texts up to a limit. Many would make its memory rise and fall, and hide a leak.
        let start = if self.random.u8(..10) == 0 { &id } else { "{:;id:}" };
        let text = format!("{start}:{PART}");
        let (format, schema) = match self.random.bool() {
            true => (JSON, schema.to_string().into_bytes()),
            false => {
                // Only this format handles a long text quickly in an unoptimised build.
                schema["data"]["padding"] = " ".repeat(PADDING_BYTES).into();
                (MESSAGE_PACK, rmp_serde::to_vec(&schema).unwrap())
            }
        };
        match self.random.bool() {
            true => (record(format, &schema, PATH, b"page.ntpl"), format!("{id}|({id})|{row}{row}")),
            false => (record(format, &schema, TEXT, text.as_bytes()), format!("{id}:{row}{row}")),
        }
    }

    /// Sends a good request in one of the ways that must work.
    fn behave(&mut self) {
        let (bytes, page) = self.good_request();
        let mut stream = self.server.send(&[]);
        let is_slow = self.random.u8(..20) == 0;
        for piece in bytes.chunks(if is_slow { bytes.len() / 20 + 1 } else { bytes.len() }) {
            stream.write_all(piece).unwrap();
            std::thread::sleep(Duration::from_millis(if is_slow { 10 } else { 0 }));
        }
        if self.random.u8(..5) == 0 {
            // The server may have answered and closed already.
            let _ = stream.shutdown(Shutdown::Write);
        }
        let reply = Reply::read(&mut stream);
        assert_eq!((reply.control, &reply.status["has_error"]), (0, &json!(false)), "{}", reply.status);
        assert!(reply.page == page, "{page:.60} came as {:.60}", reply.page);
    }

    fn misbehave(&mut self) {
        let (good, _) = self.good_request();
        let cut = &good[..self.random.usize(1..good.len())];
        let garbage: Vec<u8> = (0..self.random.usize(12..200)).map(|_| self.random.u8(1..)).collect();
        let few_bifs = json!({"config": {"infinite_loop_max_bifs": 2000}});
        let (bytes, code) = match self.random.u8(..12) {
            0 => (garbage, "400"),
            1 => (record(JSON, &[b"{\"data\": x", &garbage[..]].concat(), TEXT, b"a"), "400"),
            2 => (record(MESSAGE_PACK, b"\x81\xa4data\xdf\xff\xff\xff\xff", TEXT, b"a"), "400"),
            3 => ([&[0, 10, JSON][..], &[0xff; 4], &[TEXT], &[0xff; 4], &garbage].concat(), "413"),
            4 => (request(json!({}), PATH, &format!("absent{}.ntpl", self.random.u32(..))), "500"),
            5 => (request(json!({}), TEXT, "{:for; n 1..2000000000 >> :}"), "500"),
            6 => (request(few_bifs, TEXT, "{:for; a 1..999 >> {:for; b 1..999 >> {:;b:} :} :}"), "500"),
            7 => return drop(self.server.send(cut)),
            8 => return drop(self.server.send(&good)),
            9 => return reset(self.server.send(&good)),
            _ => {
                let mut stream = self.server.send(cut);
                stream.shutdown(Shutdown::Write).unwrap();
                return Reply::read(&mut stream).assert_failed("400", "cut off");
            }
        };
        self.server.ask(&bytes).assert_failed(code, "");
    }

    /// Stops in the middle of a request, until the server gives up or the run ends.
    fn stall(&mut self, is_over: &AtomicBool) {
        let mut stream = self.server.send(&self.good_request().0[..20]);
        stream.set_read_timeout(Some(Duration::from_millis(100))).unwrap();
        let mut reply = Vec::new();
        while !is_over.load(Ordering::Relaxed) {
            match stream.read_to_end(&mut reply) {
                Ok(_) => return assert!(String::from_utf8_lossy(&reply).ends_with("408 Request Time-out")),
                Err(cause) => assert!(matches!(cause.kind(), ErrorKind::WouldBlock | ErrorKind::TimedOut), "{cause}"),
            }
        }
    }

    fn take_turns(&mut self, turns: u64) {
        for _ in 0..turns {
            if self.random.u8(..4) == 0 { self.misbehave() } else { self.behave() }
        }
    }
}

fn large_page(output: &str) -> String {
    format!("{{:filled; absent >> {} :}}{output}", "x".repeat(100 << 10))
}

fn start_server(files: &[(&str, &str)], arguments: &[&str]) -> Server {
    let site = Site::new(files);
    let mut command = site.command(env!("CARGO_BIN_EXE_neutral"));
    // The allocator otherwise returns freed memory late and in huge pages, so samples would depend on timing.
    command.env("MIMALLOC_PURGE_DELAY", "0").env("MIMALLOC_ALLOW_THP", "0");
    Server::start_as(command, site, arguments)
}

/// Runs all rounds, and fails if the server takes 15% more memory in their last third than in the one before.
fn assert_memory_stays_level(server: &Server, mut run_round: impl FnMut(usize)) {
    let mut samples = Vec::new();
    for round in 0..ROUNDS {
        run_round(round);
        samples.extend(resident_megabytes(server.process.id()));
    }
    println!("MB after each round: {samples:.1?}");
    if cfg!(target_os = "linux") {
        let mean = |third: &[f64]| third.iter().sum::<f64>() / third.len() as f64;
        let middle = mean(&samples[ROUNDS / 3..2 * ROUNDS / 3]);
        let last = mean(&samples[2 * ROUNDS / 3..]);
        assert!(last < 1.15 * middle, "memory grew from {middle:.0} to {last:.0} MB");
    }
}

/// Sets its flag even when a failure unwinds, so that the threads which wait for it end.
struct SetOnDrop<'a>(&'a AtomicBool);

impl Drop for SetOnDrop<'_> {
    fn drop(&mut self) {
        self.0.store(true, Ordering::Relaxed);
    }
}

#[test]
fn every_client_gets_its_own_reply_and_memory_stays_level() {
    let turns = setting("ENDURANCE_REQUESTS", 7_000).div_ceil(BUSY_CLIENTS * ROUNDS as u64);
    let limits = ["--max-request-size", "4", "--idle-timeout", "20", "--render-timeout", "3"];
    let server = &start_server(&[("page.ntpl", PAGE), ("part.ntpl", PART)], &limits);
    let mut random = Rng::with_seed(setting("ENDURANCE_SEED", 1));
    let mut new_client = |large_percent| Client { server, random: random.fork(), large_percent };
    let is_over = &AtomicBool::new(false);
    std::thread::scope(|scope| {
        let _end = SetOnDrop(is_over);
        scope.spawn(|| {
            while !is_over.load(Ordering::Relaxed) {
                server.ask(&endless_request()).assert_failed("500", "limit");
            }
        });
        for _ in 0..STALLING_CLIENTS {
            let mut client = new_client(0);
            scope.spawn(move || {
                while !is_over.load(Ordering::Relaxed) {
                    client.stall(is_over);
                }
            });
        }
        assert_memory_stays_level(server, |round| {
            // Each of the server's threads keeps some memory from its first large requests, so these come early.
            let large_percent = if round < 2 { 25 } else { 1 };
            std::thread::scope(|clients| {
                for _ in 0..BUSY_CLIENTS {
                    let mut client = new_client(large_percent);
                    clients.spawn(move || client.take_turns(turns));
                }
            });
        });
    });
    assert!(!server.log().contains("panicked"));
}

#[test]
fn memory_stays_level_while_releases_come_and_go() {
    let server = start_server(&[], &[]);
    assert_memory_stays_level(&server, |release| {
        for page in 0..LARGE_PAGES {
            let name = format!("{release}/{page}.ntpl");
            server.site.write(&name, large_page(&name));
            assert_eq!(server.page(json!({}), PATH, &name), name);
        }
        std::fs::remove_dir_all(server.site.root.join(release.to_string())).unwrap();
    });
}

#[test]
fn memory_stays_level_under_a_stream_of_new_texts() {
    let server = start_server(&[], &[]);
    assert_memory_stays_level(&server, |round| {
        for page in 0..LARGE_PAGES {
            let name = format!("{round}/{page}");
            assert_eq!(server.page(json!({}), TEXT, &large_page(&name)), name);
        }
    });
}
