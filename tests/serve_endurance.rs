//! `neutral serve` under 200 clients at once, some of which misbehave. `ENDURANCE_SECONDS` makes the run longer.

mod support;

use std::io::{Read, Write};
use std::net::Shutdown;
use std::time::{Duration, Instant};

use fastrand::Rng;
use serde_json::json;
use support::ipc::{JSON, MESSAGE_PACK, PATH, Reply, Server, TEXT, endless_request, record, request};
use support::{resident_megabytes, setting};

const CLIENTS: u64 = 200;
const MOST_TURNS: u64 = 5000;
const MEMORY_SAMPLES: u32 = 12;
/// A shorter run ends before the server's tables have filled.
const SECONDS_TO_LEVEL_OFF: u64 = 60;
const PAGE: &str = "{:;id:}|{:cache; /0/ >> ({:!cache; {:;id:} :}) :}|{:include; #/part.ntpl :}";
const PART: &str = "{:each; rows k v >> {:;v:} :}";

struct Client<'a> {
    server: &'a Server,
    random: Rng,
    end: Instant,
}

impl Client<'_> {
    /// A request, and the page that it alone leads to.
    fn good_request(&mut self) -> (Vec<u8>, String) {
        let id = format!("{:x}", self.random.u64(..));
        // Now and then it is large enough to be queued apart.
        let row = id.repeat(if self.random.u8(..100) == 0 { 10_000 } else { 1 });
        let schema = json!({"data": {"id": id, "rows": [row, row]}});
        let (format, schema) = match self.random.bool() {
            true => (JSON, schema.to_string().into_bytes()),
            false => (MESSAGE_PACK, rmp_serde::to_vec(&schema).unwrap()),
        };
        match self.random.bool() {
            true => (record(format, &schema, PATH, b"page.ntpl"), format!("{id}|({id})|{row}{row}")),
            false => (record(format, &schema, TEXT, format!("{id}:{PART}").as_bytes()), format!("{id}:{row}{row}")),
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
        let (bytes, code) = match self.random.u8(..11) {
            0 => (garbage, "400"),
            1 => (record(JSON, &[b"{\"data\": x", &garbage[..]].concat(), TEXT, b"a"), "400"),
            2 => (record(MESSAGE_PACK, b"\x81\xa4data\xdf\xff\xff\xff\xff", TEXT, b"a"), "400"),
            3 => ([&[0, 10, JSON][..], &[0xff; 4], &[TEXT], &[0xff; 4], &garbage].concat(), "413"),
            4 => (request(json!({}), PATH, &format!("absent{}.ntpl", self.random.u32(..))), "500"),
            5 => (request(json!({}), TEXT, "{:for; n 1..2000000000 >> :}"), "500"),
            6 => (request(few_bifs, TEXT, "{:for; a 1..999 >> {:for; b 1..999 >> {:;b:} :} :}"), "500"),
            7 => return drop(self.server.send(cut)),
            8 => return drop(self.server.send(&good)),
            _ => {
                let mut stream = self.server.send(cut);
                stream.shutdown(Shutdown::Write).unwrap();
                return Reply::read(&mut stream).assert_failed("400", "cut off");
            }
        };
        self.server.ask(&bytes).assert_failed(code, "");
    }

    /// Stops in the middle of a request, until the server gives up or the run ends.
    fn stall(&mut self) {
        let mut stream = self.server.send(&self.good_request().0[..20]);
        let rest = self.end.saturating_duration_since(Instant::now()) + Duration::from_millis(1);
        stream.set_read_timeout(Some(rest)).unwrap();
        let mut reply = Vec::new();
        if stream.read_to_end(&mut reply).is_ok() {
            assert!(String::from_utf8_lossy(&reply).ends_with("408 Request Time-out"));
        }
    }

    /// Returns how many of its requests were good, and how many bad.
    fn run(mut self, number: u64) -> [u64; 2] {
        let mut counts = [0, 0];
        for _ in 0..MOST_TURNS {
            let is_bad = number < 5 || self.random.u8(..4) == 0;
            match number {
                0 => self.server.ask(&endless_request()).assert_failed("500", "limit"),
                1..5 => self.stall(),
                _ if is_bad => self.misbehave(),
                _ => self.behave(),
            }
            counts[usize::from(is_bad)] += 1;
            if Instant::now() > self.end {
                break;
            }
        }
        counts
    }
}

#[test]
fn every_client_gets_its_own_reply_and_memory_stays_level() {
    let (seconds, seed) = (setting("ENDURANCE_SECONDS", 3), setting("ENDURANCE_SEED", 1));
    let limits = ["--max-request-size", "4", "--idle-timeout", "20", "--render-timeout", "3"];
    let server = &Server::start(&[("page.ntpl", PAGE), ("part.ntpl", PART)], &limits);
    let (end, mut memory) = (Instant::now() + Duration::from_secs(seconds), Vec::new());
    let counts: Vec<[u64; 2]> = std::thread::scope(|scope| {
        let start = |number| {
            scope.spawn(move || Client { server, random: Rng::with_seed(seed * CLIENTS + number), end }.run(number))
        };
        let clients: Vec<_> = (0..CLIENTS).map(start).collect();
        for left in (1..=MEMORY_SAMPLES).rev() {
            std::thread::sleep(end.saturating_duration_since(Instant::now()) / left);
            memory.extend(resident_megabytes(server.process.id()));
        }
        clients.into_iter().map(|client| client.join().unwrap()).collect()
    });
    let [good, bad] = [0, 1].map(|kind| counts.iter().map(|counts| counts[kind]).sum::<u64>());
    println!("{seconds} s: {good} good requests, {bad} bad ones, MB: {memory:.1?}");
    assert!(good > 0 && !server.log().contains("panicked"));
    if seconds >= SECONDS_TO_LEVEL_OFF && !memory.is_empty() {
        let [_, middle, last] = [0, 1, 2].map(|third| memory[4 * third..][..4].iter().sum::<f64>() / 4.0);
        assert!(last < 1.15 * middle, "memory grew from {middle:.0} to {last:.0} MB");
    }
}
