//! One open preview: what it shows, and how that follows the source and the user.

mod cancellation;
mod display;
mod events;
mod link;
mod refresh;
mod reports;
mod selection;

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::sync::mpsc::{Receiver, RecvTimeoutError};
use std::time::{Duration, SystemTime};

use neutral_analysis::{Choices, Project};

use crate::Permissions;
use crate::assets::Assets;
use crate::messages::{Command, Report};
use cancellation::Cancellation;
use display::Display;
pub(crate) use link::Link;
use selection::Selection;

pub(crate) enum Event {
    Command(Command),
    Changed(PathBuf),
    Cursor(PathBuf, usize),
}

impl Event {
    pub(crate) fn can_outdate_a_render(&self) -> bool {
        use Command::{Locale, Request, Show};
        matches!(self, Event::Changed(_) | Event::Command(Show { .. } | Locale { .. } | Request { .. }))
    }
}

/// What the events of one batch have left to do.
#[derive(Default)]
struct Pending {
    render: bool,
    /// The user asked for another page, so it is shown even if it is broken.
    new_visit: bool,
    state: bool,
    outline: bool,
}

pub(crate) struct Session {
    link: Link,
    permissions: Permissions,
    /// Whether the page has loaded, and so can take reports.
    is_ready: bool,
    pending: Pending,
    cursor: Option<(PathBuf, usize)>,
    selection: Selection,
    choices: Choices,
    cancellation: Cancellation,
    display: Display,
    assets: Assets,
}

impl Session {
    pub(crate) fn new(link: Link, file: PathBuf, permissions: Permissions, has_news: Arc<AtomicBool>) -> Session {
        Session {
            link,
            permissions,
            is_ready: false,
            pending: Pending::default(),
            cursor: None,
            selection: Selection::new(file),
            choices: Choices {
                locale: None,
                request: None,
                shows_placeholders: true,
                allows_scripts: permissions.allow_scripts,
                moment: SystemTime::now(),
            },
            cancellation: Cancellation::new(has_news),
            display: Display::default(),
            assets: Assets::default(),
        }
    }

    /// Takes all waiting events before it renders, so that a burst of edits costs one render.
    pub(crate) fn run(mut self, inbox: &Receiver<Event>) {
        loop {
            let is_due = self.is_ready && self.pending.render;
            let first = match inbox.recv_timeout(if is_due { Duration::ZERO } else { Duration::MAX }) {
                Ok(event) => Some(event),
                Err(RecvTimeoutError::Timeout) => None,
                Err(RecvTimeoutError::Disconnected) => break,
            };
            let step = AssertUnwindSafe(|| {
                self.cancellation.clear_news();
                for event in first.into_iter().chain(inbox.try_iter()) {
                    self.take(event);
                }
                if self.is_ready {
                    self.catch_up();
                }
            });
            if catch_unwind(step).is_err() {
                tracing::error!("the preview of {} failed", self.selection.file.display());
                self.pending = Pending::default();
                let message = "The preview failed on this page. That is our fault.".to_owned();
                self.link.send(&Report::Notice { message });
            }
        }
        self.link.release(&self.selection.file);
    }

    /// Asks about the project of the selected file.
    fn ask<T: Send + 'static>(&self, question: impl FnOnce(&Project, &Path) -> T + Send + 'static) -> Option<T> {
        self.link.ask(&self.selection.file, question)
    }

    fn catch_up(&mut self) {
        let has_new_markup = self.pending.render && self.refresh();
        // The render was cancelled, and newer events come first.
        if self.pending.render {
            return;
        }
        if std::mem::take(&mut self.pending.state) {
            self.send_state(has_new_markup);
        }
        if std::mem::take(&mut self.pending.outline) {
            self.send_outline();
        }
    }
}
