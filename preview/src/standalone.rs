//! A preview with no editor: it follows the files on disk.

use std::path::Path;
use std::sync::{Arc, Mutex, PoisonError};

use neutral_analysis::Workspace;
use neutral_analysis::watcher::{self, Watcher};

use crate::{Editor, Previews};

/// Follows the disk until it is dropped.
pub struct Standalone {
    pub previews: Previews,
    /// An `Err` says why changes will not be noticed.
    pub watcher: Result<Watcher, String>,
}

impl Editor for Mutex<Workspace> {
    fn with_workspace(&self, task: Box<dyn FnOnce(&mut Workspace) + Send>) {
        task(&mut self.lock().unwrap_or_else(PoisonError::into_inner));
    }
}

impl Standalone {
    pub fn new(workspace: Workspace, file: &Path) -> Standalone {
        let mut workspace = workspace.surviving_panics();
        let root = workspace.load(file).root().to_owned();
        let editor = Arc::new(Mutex::new(workspace));
        let previews = Previews::new(editor.clone());
        let listeners = previews.clone();
        let watcher = watcher::watch(&[root], move |paths| {
            let mut workspace = editor.lock().unwrap_or_else(PoisonError::into_inner);
            paths.iter().for_each(|path| workspace.touch(path));
            paths.iter().for_each(|path| listeners.changed(path));
        });
        Standalone { previews, watcher }
    }
}
