//! `neutral serve`.

use std::path::PathBuf;
use std::time::Duration;

use clap::ValueHint::{DirPath, FilePath};
use neutral_ipc_server::{Address, CONFIG_FILE, Options, Server};

use crate::{Outcome, Verdict, output};

/// Render Neutral TS templates for Python, PHP, Node and Go clients, over the Neutral IPC protocol.
#[derive(clap::Args)]
#[command(after_help = "Examples:
  neutral serve --root /srv/site              # read no file outside the site
  neutral serve --port 4300 --allow-scripts   # let `obj` run scripts")]
pub struct Arguments {
    /// The address to listen on [default: the config file's, else 127.0.0.1]
    #[arg(long, value_name = "H")]
    host: Option<String>,
    /// The port, or 0 for any free one [default: the config file's, else 4273]
    #[arg(long, value_name = "N")]
    port: Option<u16>,
    #[arg(long, value_name = "FILE", value_hint = FilePath)]
    #[arg(help = format!("Read host and port from this file instead of {CONFIG_FILE}"))]
    config: Option<PathBuf>,
    /// Read no file outside this folder
    #[arg(long, value_name = "DIR", value_hint = DirPath)]
    root: Option<PathBuf>,
    /// Let `obj` run Python and PHP scripts. Any client can then run code as this user
    #[arg(long)]
    allow_scripts: bool,
    /// The size of a schema and a template together
    #[arg(long, value_name = "MIB", default_value_t = 16, value_parser = clap::value_parser!(u16).range(1..=1024))]
    max_request_size: u16,
    /// Connections that may be open at once
    #[arg(long, value_name = "N", default_value_t = 512, value_parser = clap::value_parser!(u16).range(1..))]
    max_connections: u16,
    /// How long a client may send or read nothing
    #[arg(long, value_name = "SECONDS", default_value = "10", value_parser = parse_seconds)]
    idle_timeout: Duration,
    /// How long a render may take, its scripts included
    #[arg(long, value_name = "SECONDS", default_value = "8", value_parser = parse_seconds)]
    render_timeout: Duration,
}

fn parse_seconds(text: &str) -> Result<Duration, &'static str> {
    let seconds = text.parse().ok().filter(|seconds| (0.001..=86_400.0).contains(seconds));
    seconds.map(Duration::from_secs_f64).ok_or("it must be a number from 0.001 to 86400")
}

pub(crate) fn run(arguments: Arguments) -> Outcome {
    let configured = Address::configured(arguments.config.as_deref())?;
    let address =
        Address { host: arguments.host.unwrap_or(configured.host), port: arguments.port.unwrap_or(configured.port) };
    let options = Options {
        root: arguments.root,
        allows_scripts: arguments.allow_scripts,
        max_request_bytes: usize::from(arguments.max_request_size) << 20,
        max_connections: arguments.max_connections.into(),
        idle_time: arguments.idle_timeout,
        render_time: arguments.render_timeout,
        log: output::render_error,
    };
    let server = Server::bind(&address, options)?;
    let bound = server.address().map_err(|cause| format!("cannot find the server's address: {cause}"))?;
    output::print(&format!("Listening on {bound}\n"))?;
    if !bound.ip().to_canonical().is_loopback() {
        let power =
            if arguments.allow_scripts { "run code as this user" } else { "read the files that this server can" };
        output::warning(&format!(
            "{bound} is beyond loopback, and the protocol has no authentication: whoever reaches it can {power}"
        ));
    }
    server.run();
    Ok(Verdict::Fine)
}
