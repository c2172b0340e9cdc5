//! The log, on standard error. Editors keep what a server writes there, and it still works when the protocol does not.

use std::io::{self, Write};

use tracing::level_filters::LevelFilter;
use tracing_subscriber::filter::Targets;
use tracing_subscriber::layer::SubscriberExt;
use tracing_subscriber::util::SubscriberInitExt;

use crate::output;

const LEVEL_VARIABLE: &str = "NEUTRAL_LOG";

/// `usual` is the level unless the user has set one.
pub(crate) fn start(usual: LevelFilter) {
    let setting = std::env::var(LEVEL_VARIABLE).ok().filter(|setting| !setting.is_empty());
    let level = match setting.map(|setting| setting.parse()) {
        None => usual,
        Some(Ok(level)) => level,
        Some(Err(_)) => {
            output::warning(&format!("{LEVEL_VARIABLE} must be off, error, warn, info or debug"));
            usual
        }
    };
    // Below warnings, libraries write whole messages, and with them the user's files.
    let filter = Targets::new().with_target("neutral", level).with_default(level.min(LevelFilter::WARN));
    let lines = tracing_subscriber::fmt::layer().with_target(false).with_writer(|| OneLine);
    tracing_subscriber::registry().with(filter).with(lines).init();
}

/// Each event comes in one write. Whatever names it holds, it stays one line of text.
struct OneLine;

impl Write for OneLine {
    fn write(&mut self, event: &[u8]) -> io::Result<usize> {
        output::note(&String::from_utf8_lossy(event.strip_suffix(b"\n").unwrap_or(event)));
        Ok(event.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
