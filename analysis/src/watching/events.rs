//! Watches folders on disk.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::sync::mpsc;
use std::time::{Duration, Instant};

use notify::{Event, RecursiveMode, Watcher as _};

/// Saving a file takes several steps, between which it is empty or absent. They are reported as one.
const QUIET_TIME: Duration = Duration::from_millis(15);
const LONGEST_WAIT: Duration = Duration::from_millis(150);

pub type Watcher = notify::RecommendedWatcher;

/// Reports changes until the result is dropped.
pub fn watch(folders: &[PathBuf], report: impl Fn(Vec<PathBuf>) + Send + 'static) -> Result<Watcher, String> {
    let (sender, changes) = mpsc::channel();
    let everything = folders.to_vec();
    let handler = move |event: notify::Result<Event>| {
        let paths = event.into_iter().flat_map(|event| changed_by(event, &everything));
        paths.filter(|path| !is_noise(path)).for_each(|path| drop(sender.send(path)));
    };
    let settings = notify::Config::default().with_follow_symlinks(false);
    let mut watcher = Watcher::new(handler, settings).map_err(|cause| cause.to_string())?;
    for folder in folders.iter().filter(|folder| folder.is_dir()) {
        watcher.watch(folder, RecursiveMode::Recursive).map_err(|cause| cause.to_string())?;
    }
    let gather = move || {
        while let Ok(first) = changes.recv() {
            let started = Instant::now();
            let more = || (started.elapsed() < LONGEST_WAIT).then(|| changes.recv_timeout(QUIET_TIME).ok())?;
            report(Vec::from_iter(std::iter::once(first).chain(std::iter::from_fn(more)).collect::<BTreeSet<_>>()));
        }
    };
    std::thread::Builder::new().name("watcher".to_owned()).spawn(gather).map_err(|cause| cause.to_string())?;
    Ok(watcher)
}

fn changed_by(event: Event, folders: &[PathBuf]) -> Vec<PathBuf> {
    if event.need_rescan() {
        // The system has dropped events, as it does when a checkout changes many files at once.
        folders.to_vec()
    } else if event.kind.is_access() {
        // The analysis reads files itself, so taking a read for a change would never end.
        Vec::new()
    } else {
        event.paths
    }
}

pub fn is_noise(path: &Path) -> bool {
    path.components().any(|part| part.as_os_str() == ".git")
}

#[cfg(test)]
mod tests {
    use notify::EventKind;
    use notify::event::Flag;

    use super::*;

    #[test]
    fn lost_events_count_as_a_change_to_every_folder() {
        let folders = [PathBuf::from("/site")];
        assert_eq!(changed_by(Event::new(EventKind::Other).set_flag(Flag::Rescan), &folders), folders);
    }
}
