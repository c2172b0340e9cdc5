//! A language server's process, and the framing of its messages.

use std::fs::File;
use std::io::{BufRead, BufReader, Read, Seek, Write};
use std::process::{Child, ChildStdin, Command};
use std::sync::mpsc::{Receiver, RecvTimeoutError, channel};
use std::time::Duration;

use serde_json::Value;

/// Only a hang takes this long.
const PATIENCE: Duration = Duration::from_secs(60);

pub(crate) struct Wire {
    server: Child,
    input: Option<ChildStdin>,
    messages: Receiver<Value>,
    errors: File,
}

fn read_message(output: &mut impl BufRead) -> Option<Value> {
    let headers: Vec<String> = output.lines().map_while(Result::ok).take_while(|line| !line.is_empty()).collect();
    let mut body = vec![0; headers.iter().find_map(|line| line.strip_prefix("Content-Length: "))?.parse().unwrap()];
    output.read_exact(&mut body).ok()?;
    serde_json::from_slice(&body).ok()
}

impl Wire {
    pub(crate) fn start(mut command: Command) -> Wire {
        let errors = tempfile::tempfile().unwrap();
        let mut server = command.stderr(errors.try_clone().unwrap()).spawn().unwrap();
        let (input, mut output) = (server.stdin.take(), BufReader::new(server.stdout.take().unwrap()));
        let (sender, messages) = channel();
        std::thread::spawn(move || {
            std::iter::from_fn(|| read_message(&mut output)).try_for_each(|message| sender.send(message))
        });
        Wire { server, input, messages, errors }
    }

    pub(crate) fn process_id(&self) -> u32 {
        self.server.id()
    }

    pub(crate) fn send(&mut self, mut message: Value) {
        message["jsonrpc"] = "2.0".into();
        message.as_object_mut().unwrap().retain(|key, value| key != "params" || !value.is_null());
        self.send_bytes(message.to_string().as_bytes());
    }

    pub(crate) fn send_bytes(&mut self, body: &[u8]) {
        let header = format!("Content-Length: {}\r\n\r\n", body.len());
        let input = self.input.as_mut().expect("the input is closed");
        input.write_all(&[header.as_bytes(), body].concat()).expect("the server has ended");
    }

    pub(crate) fn close_input(&mut self) {
        self.input = None;
    }

    pub(crate) fn receive(&mut self) -> Result<Value, &'static str> {
        self.messages.recv_timeout(PATIENCE).map_err(|cause| match cause {
            RecvTimeoutError::Timeout => "the server fell silent",
            RecvTimeoutError::Disconnected => "the server ended",
        })
    }

    /// Waits for the end. It does not close standard input.
    pub(crate) fn exit_status(&mut self) -> Option<i32> {
        // The reader ends, and with it this channel, when the server does.
        let ended = std::iter::repeat_with(|| self.messages.recv_timeout(PATIENCE)).find_map(Result::err);
        assert_eq!(ended, Some(RecvTimeoutError::Disconnected), "the server did not exit");
        self.server.wait().unwrap().code()
    }

    /// All that the server wrote to standard error: its log, and the message of any panic.
    pub(crate) fn error_output(&mut self) -> String {
        let mut text = String::new();
        let _ = self.errors.rewind().and_then(|()| self.errors.read_to_string(&mut text));
        text
    }
}

impl Drop for Wire {
    fn drop(&mut self) {
        let _ = self.server.kill();
        let _ = self.server.wait();
        eprint!("{}", self.error_output());
    }
}
