//! The system's events for a folder.

use std::path::{Path, PathBuf};

use notify::{Event, RecommendedWatcher, RecursiveMode, Watcher as _};

use crate::base::seen::Stamp;

pub(super) struct Subscription {
    folder: PathBuf,
    /// Events follow the folder that had the name then, and not the name.
    stamp: Stamp,
    /// `None` if the folder is missing, or the system has no watches left. The sweep then stands in.
    _events: Option<RecommendedWatcher>,
}

impl Subscription {
    pub(super) fn new(folder: PathBuf, report: impl Fn(PathBuf) + Send + 'static) -> Subscription {
        let stamp = Stamp::of(&folder);
        let whole = folder.clone();
        let handler = move |event: notify::Result<Event>| match event {
            Ok(event) => changed_by(event, &whole).into_iter().for_each(&report),
            Err(cause) => tracing::warn!("a change in {} may be noticed late: {cause}", whole.display()),
        };
        let settings = notify::Config::default().with_follow_symlinks(false);
        let events = RecommendedWatcher::new(handler, settings).and_then(|mut watcher| {
            watcher.watch(&folder, RecursiveMode::Recursive)?;
            Ok(watcher)
        });
        if let Err(cause) = &events {
            tracing::warn!("cannot watch {}, so changes there are noticed late: {cause}", folder.display());
        }
        Subscription { folder, stamp, _events: events.ok() }
    }

    /// The folder's name, if that now leads to another folder or to none.
    pub(super) fn replaced_folder(&self) -> Option<PathBuf> {
        (Stamp::of(&self.folder) != self.stamp).then(|| self.folder.clone())
    }
}

fn changed_by(event: Event, folder: &Path) -> Vec<PathBuf> {
    if event.need_rescan() {
        // The system has dropped events, as it does when a checkout changes many files at once.
        tracing::info!("the system dropped events, so {} is read again", folder.display());
        vec![folder.to_owned()]
    } else if event.kind.is_access() {
        // The analysis reads files itself, so taking a read for a change would never end.
        Vec::new()
    } else {
        event.paths
    }
}

#[cfg(test)]
mod tests {
    use notify::EventKind;
    use notify::event::Flag;

    use super::*;

    #[test]
    fn lost_events_count_as_a_change_to_the_whole_folder() {
        let folder = Path::new("/site");
        assert_eq!(changed_by(Event::new(EventKind::Other).set_flag(Flag::Rescan), folder), [folder]);
    }
}
