//! A preview with no editor: it follows the files on disk.

use std::path::Path;
use std::sync::{Arc, Mutex, PoisonError};

use neutral_analysis::Workspace;

use crate::{Editor, Previews};

impl Editor for Mutex<Workspace> {
    fn with_workspace(&self, task: Box<dyn FnOnce(&mut Workspace) + Send>) {
        task(&mut self.lock().unwrap_or_else(PoisonError::into_inner));
    }
}

/// Previews of a workspace that has loaded nothing yet. They follow the disk for as long as the process runs.
pub fn standalone(workspace: Workspace, file: &Path) -> std::io::Result<(Previews, Arc<Mutex<Workspace>>)> {
    let shared = Arc::new(Mutex::new(workspace.surviving_panics()));
    let previews = Previews::new(shared.clone());
    let on_change = {
        let (shared, previews, file) = (shared.clone(), previews.clone(), file.to_owned());
        move |paths: Vec<std::path::PathBuf>| {
            let mut workspace = shared.lock().unwrap_or_else(PoisonError::into_inner);
            for path in &paths {
                workspace.touch(path);
            }
            // A change of settings unloads the projects, and only a loaded one is followed.
            workspace.load(&file);
            for path in &paths {
                previews.changed(path);
            }
        }
    };
    let mut workspace = shared.lock().unwrap_or_else(PoisonError::into_inner);
    workspace.follow_disk(on_change)?;
    let root = workspace.load(file).root().to_owned();
    workspace.subscribe(vec![root]);
    drop(workspace);
    Ok((previews, shared))
}
