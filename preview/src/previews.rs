//! The open previews, and the one way in which they reach the program around them.

use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, Sender};
use std::sync::{Arc, Mutex, PoisonError, Weak};

use neutral_analysis::{Source, Workspace};
use neutral_syntax::Span;
use serde_json::Value;

use crate::explaining::{Explaining, Shown};
use crate::session::{Event, Link, Session};

/// Whoever owns the workspace.
pub trait Editor: Send + Sync {
    /// Runs a task once all known changes have been taken in. It may do so later, on another thread.
    fn with_workspace(&self, task: Box<dyn FnOnce(&mut Workspace) + Send>);

    /// Whether the user can be taken to a place in the source. If not, the preview shows the text itself.
    fn can_reveal(&self) -> bool {
        false
    }

    fn reveal(&self, _source: Arc<Source>, _span: Span) {}
}

/// What a page may do from the start. They come from the user, never from the project.
#[derive(Clone, Copy, Debug, serde::Deserialize)]
#[serde(default, rename_all = "camelCase")]
pub struct Permissions {
    /// Loading from other sites.
    pub allow_network: bool,
    /// Running the page's own JavaScript, in its sandbox.
    pub run_page_scripts: bool,
    /// Running the scripts of `obj`, which have no sandbox.
    pub allow_scripts: bool,
}

impl Default for Permissions {
    fn default() -> Permissions {
        Permissions { allow_network: false, run_page_scripts: true, allow_scripts: false }
    }
}

#[derive(Clone)]
pub struct Previews {
    editor: Arc<dyn Editor>,
    database: Option<PathBuf>,
    open: Arc<Mutex<Vec<Weak<Connection>>>>,
    /// For the latest hover, unless something has changed since.
    explaining: Arc<Mutex<Option<Arc<Explaining>>>>,
}

/// One open preview. It ends when this is dropped.
pub struct Connection {
    events: Sender<Event>,
    /// Tells a running render that its result may no longer be wanted.
    has_news: Arc<AtomicBool>,
    shown: Arc<Mutex<Option<Arc<Shown>>>>,
}

impl Connection {
    /// Takes a message from the preview's page. What is not understood is dropped.
    pub fn receive(&self, message: Value) {
        match serde_json::from_value(message) {
            Ok(command) => self.send(Event::Command(command)),
            Err(cause) => tracing::warn!("a message from a preview's page is dropped: {cause}"),
        }
    }

    fn send(&self, event: Event) {
        self.has_news.fetch_or(event.can_outdate_a_render(), Ordering::Relaxed);
        // The session's thread outlives this.
        let _ = self.events.send(event);
    }
}

impl Drop for Connection {
    fn drop(&mut self) {
        self.has_news.store(true, Ordering::Relaxed);
    }
}

impl Previews {
    pub fn new(editor: Arc<dyn Editor>) -> Previews {
        Previews { editor, database: None, open: Arc::default(), explaining: Arc::default() }
    }

    /// The previews that are opened from now on read this Paheko backup, in place of the configured one.
    pub fn with_database(self, database: Option<PathBuf>) -> Previews {
        Previews { database, ..self }
    }

    /// Starts a preview of a file, on a thread of its own. `report` gets the messages for its page.
    pub fn open(
        &self,
        file: PathBuf,
        permissions: Permissions,
        report: impl Fn(Value) + Send + 'static,
    ) -> std::io::Result<Arc<Connection>> {
        let (events, inbox) = mpsc::channel();
        let connection = Arc::new(Connection { events, has_news: Arc::default(), shown: Arc::default() });
        let link = Link { editor: self.editor.clone(), report: Box::new(report), shown: connection.shown.clone() };
        let session = Session::new(link, file, permissions, self.database.clone(), connection.has_news.clone());
        std::thread::Builder::new().name("preview".to_owned()).spawn(move || session.run(&inbox))?;
        self.open.lock().unwrap_or_else(PoisonError::into_inner).push(Arc::downgrade(&connection));
        Ok(connection)
    }

    /// A file or folder was edited, created or removed.
    pub fn changed(&self, path: &Path) {
        if let Some(outdated) = self.explaining.lock().unwrap_or_else(PoisonError::into_inner).take() {
            outdated.cancel();
        }
        self.broadcast(|| Event::Changed(path.to_owned()));
    }

    /// Has the page of a file explained: that of the newest preview that loads the file, or else the one that a preview
    /// would choose. It returns at once.
    pub fn explain(&self, file: &Path) -> Arc<Explaining> {
        let open = self.open.lock().unwrap_or_else(PoisonError::into_inner).clone();
        let shown_by = |connection: Arc<Connection>| connection.shown.lock().ok()?.clone();
        let shown = open.iter().rev().filter_map(Weak::upgrade).filter_map(shown_by).find(|page| page.files.has(file));
        let mut latest = self.explaining.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(other) = latest.take_if(|known| !known.is_for(file, shown.as_ref())) {
            other.cancel();
        }
        latest.get_or_insert_with(|| Explaining::start(self.editor.clone(), file, shown)).clone()
    }

    pub fn cursor_moved(&self, path: &Path, offset: usize) {
        self.broadcast(|| Event::Cursor(path.to_owned(), offset));
    }

    fn broadcast(&self, event: impl Fn() -> Event) {
        let mut open = self.open.lock().unwrap_or_else(PoisonError::into_inner);
        open.retain(|connection| connection.upgrade().map(|connection| connection.send(event())).is_some());
    }
}
