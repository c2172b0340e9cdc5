//! Watches the workspace's folders for a client that cannot.

use std::path::{Path, PathBuf};

use notify::{Event, RecommendedWatcher, RecursiveMode, Watcher};

/// Reports changes until the result is dropped.
pub(crate) fn watch(
    folders: &[PathBuf],
    report: impl Fn(Vec<PathBuf>) + Send + 'static,
) -> notify::Result<RecommendedWatcher> {
    let handler = move |event: notify::Result<Event>| {
        // The analysis reads files itself, so taking a read for a change would never end.
        if let Some(event) = event.ok().filter(|event| !event.kind.is_access()) {
            report(event.paths);
        }
    };
    let mut watcher = RecommendedWatcher::new(handler, notify::Config::default().with_follow_symlinks(false))?;
    folders
        .iter()
        .filter(|folder| folder.is_dir())
        .try_for_each(|folder| watcher.watch(folder, RecursiveMode::Recursive))?;
    Ok(watcher)
}

pub(crate) fn is_noise(path: &Path) -> bool {
    path.components().any(|part| part.as_os_str() == ".git")
}
