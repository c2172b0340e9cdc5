//! The real `neutral serve` on a free port, and a client of our own.

use std::io::{BufRead, BufReader, Read, Write};
use std::net::TcpStream;
use std::process::{Child, Command};
use std::time::{Duration, Instant};

use serde_json::{Value, json};

use super::Site;

pub(crate) const JSON: u8 = 10;
pub(crate) const PATH: u8 = 20;
pub(crate) const TEXT: u8 = 30;
pub(crate) const MESSAGE_PACK: u8 = 50;

/// Only a hang takes this long.
const PATIENCE: Duration = Duration::from_secs(60);

pub(crate) struct Server {
    pub(crate) site: Site,
    pub(crate) process: Child,
    pub(crate) address: String,
}

#[derive(Debug)]
pub(crate) struct Reply {
    pub(crate) control: u8,
    pub(crate) status: Value,
    pub(crate) page: String,
}

impl Reply {
    pub(crate) fn read(stream: &mut TcpStream) -> Reply {
        let mut bytes = Vec::new();
        stream.read_to_end(&mut bytes).unwrap();
        let length = |at: usize| u32::from_be_bytes(bytes[at..at + 4].try_into().unwrap()) as usize;
        assert_eq!((bytes[0], bytes[2], bytes[7], bytes.len()), (0, JSON, TEXT, 12 + length(3) + length(8)));
        let (status, page) = bytes[12..].split_at(length(3));
        Reply {
            control: bytes[1],
            status: serde_json::from_slice(status).unwrap(),
            page: String::from_utf8(page.into()).unwrap(),
        }
    }

    #[track_caller]
    pub(crate) fn assert_failed(&self, code: &str, cause: &str) {
        assert_eq!(
            (self.control, &self.status["has_error"], &self.status["status_code"]),
            (1, &json!(true), &json!(code)),
            "{self:?}"
        );
        assert!(self.status["status_param"].as_str().unwrap().contains(cause), "{self:?}");
    }
}

pub(crate) fn record(schema_format: u8, schema: &[u8], template_format: u8, template: &[u8]) -> Vec<u8> {
    let length = |part: &[u8]| (part.len() as u32).to_be_bytes();
    [&[0, 10, schema_format][..], &length(schema), &[template_format], &length(template), schema, template].concat()
}

pub(crate) fn request(schema: Value, template_format: u8, template: &str) -> Vec<u8> {
    record(JSON, schema.to_string().as_bytes(), template_format, template.as_bytes())
}

pub(crate) fn endless_request() -> Vec<u8> {
    endless_request_after("")
}

/// A render that runs `start`, and then goes on until it is stopped.
pub(crate) fn endless_request_after(start: &str) -> Vec<u8> {
    let links = (0..60).map(|n| (format!("s{n}"), format!("{{:snip; s{} :}}", n + 1).repeat(2)));
    let schema =
        json!({"config": {"infinite_loop_max_bifs": 1u64 << 62}, "inherit": {"snippets": Value::from_iter(links)}});
    request(schema, TEXT, &format!("{start}{{:snip; s0 :}}"))
}

/// Ends a connection abruptly, not with the usual close.
pub(crate) fn reset(stream: TcpStream) {
    socket2::SockRef::from(&stream).set_linger(Some(Duration::ZERO)).unwrap();
}

#[track_caller]
pub(crate) fn wait_until(condition: impl Fn() -> bool) {
    let start = Instant::now();
    while !condition() {
        assert!(start.elapsed() < PATIENCE, "it never happened");
        std::thread::sleep(Duration::from_millis(10));
    }
}

impl Server {
    pub(crate) fn start(files: &[(&str, &str)], arguments: &[&str]) -> Server {
        let site = Site::new(files);
        Server::start_as(site.command(env!("CARGO_BIN_EXE_neutral")), site, arguments)
    }

    pub(crate) fn start_as(mut command: Command, site: Site, arguments: &[&str]) -> Server {
        // Both spellings of the port are the reference's: its server reads a string, and its clients a number.
        site.write("cfg.json", r#"{"_comment_": "", "host": "127.0.0.1", "port": "0", "timeout": 10}"#);
        let log = std::fs::File::create(site.scratch().join("log")).unwrap();
        let mut process = command
            .args(["serve", "--config"])
            .arg(site.root.join("cfg.json"))
            .args(arguments)
            .stderr(log)
            .spawn()
            .unwrap();
        let line = BufReader::new(process.stdout.take().unwrap()).lines().next().unwrap().unwrap();
        let address = line.strip_prefix("Listening on ").unwrap().replace("0.0.0.0", "127.0.0.1");
        Server { site, process, address }
    }

    pub(crate) fn send(&self, bytes: &[u8]) -> TcpStream {
        let mut stream = TcpStream::connect(&self.address).unwrap();
        stream.set_read_timeout(Some(PATIENCE)).unwrap();
        stream.write_all(bytes).unwrap();
        stream
    }

    pub(crate) fn ask(&self, bytes: &[u8]) -> Reply {
        Reply::read(&mut self.send(bytes))
    }

    pub(crate) fn page(&self, schema: Value, template_format: u8, template: &str) -> String {
        self.ask(&request(schema, template_format, template)).page
    }

    pub(crate) fn log(&self) -> String {
        std::fs::read_to_string(self.site.scratch().join("log")).unwrap()
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        let _ = self.process.kill();
        let _ = self.process.wait();
    }
}
