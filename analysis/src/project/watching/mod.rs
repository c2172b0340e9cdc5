//! Noticing changes on disk.
//!
//! Events, the system's or an editor's, come at once but have gaps: links, files outside the watched folders, a folder
//! that is deleted and made again, network disks. So each project also remembers how it found everything that it
//! looked at, and a slow sweep compares that with the disk.

mod events;

use std::collections::BTreeSet;
use std::io;
use std::path::{Path, PathBuf};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
use std::sync::{Arc, Mutex, PoisonError, Weak};
use std::time::{Duration, Instant};

use crate::base::seen::Seen;
use events::Subscription;

/// Saving a file takes several steps, between which it is empty or absent. They are reported as one.
const QUIET_TIME: Duration = Duration::from_millis(15);
const LONGEST_BURST: Duration = Duration::from_millis(150);
const SHORTEST_PAUSE: Duration = Duration::from_millis(500);
const LONGEST_PAUSE: Duration = Duration::from_secs(5);
/// Within those bounds, the pause after a sweep is this many times as long as the sweep.
const PAUSE_FACTOR: u32 = 100;

enum Message {
    Changed(PathBuf),
    /// The folders to take events for, in place of those so far.
    Subscribe(Vec<PathBuf>),
    Stop,
}

/// What the loaded projects have seen.
type Projects = Arc<Mutex<Vec<Weak<Seen>>>>;

/// Reports changes until it is dropped.
pub(crate) struct Watcher {
    messages: Sender<Message>,
    projects: Projects,
}

impl Watcher {
    pub(crate) fn start(report: impl Fn(Vec<PathBuf>) + Send + 'static) -> io::Result<Watcher> {
        let (messages, inbox) = mpsc::channel();
        let watcher = Watcher { messages: messages.clone(), projects: Projects::default() };
        let thread = Thread { inbox, messages, projects: watcher.projects.clone(), subscriptions: Vec::new() };
        std::thread::Builder::new().name("watcher".to_owned()).spawn(move || thread.run(report))?;
        Ok(watcher)
    }

    pub(crate) fn subscribe(&self, folders: Vec<PathBuf>) {
        // The thread only ends when it is told to.
        let _ = self.messages.send(Message::Subscribe(folders));
    }

    /// A record for a project to fill. It is swept for as long as the project keeps it.
    pub(crate) fn new_record(&self) -> Arc<Seen> {
        let seen = Arc::new(Seen::default());
        let mut projects = self.projects.lock().unwrap_or_else(PoisonError::into_inner);
        projects.retain(|project| project.strong_count() > 0);
        projects.push(Arc::downgrade(&seen));
        seen
    }
}

impl Drop for Watcher {
    fn drop(&mut self) {
        let _ = self.messages.send(Message::Stop);
    }
}

struct Thread {
    inbox: Receiver<Message>,
    messages: Sender<Message>,
    projects: Projects,
    subscriptions: Vec<Subscription>,
}

impl Thread {
    fn run(mut self, report: impl Fn(Vec<PathBuf>)) {
        let mut next_sweep = Instant::now() + SHORTEST_PAUSE;
        while let Some(mut changed) = self.gather_events(next_sweep) {
            if Instant::now() >= next_sweep {
                let started = Instant::now();
                changed.extend(self.sweep());
                next_sweep = Instant::now() + (started.elapsed() * PAUSE_FACTOR).clamp(SHORTEST_PAUSE, LONGEST_PAUSE);
            }
            changed.retain(|path| !is_noise(path));
            if !changed.is_empty() {
                report(changed.into_iter().collect());
            }
        }
    }

    /// The paths of one burst of events, or none if it does not start before `deadline`. `None` once it must stop.
    fn gather_events(&mut self, deadline: Instant) -> Option<BTreeSet<PathBuf>> {
        let mut changed = BTreeSet::new();
        let mut burst_started: Option<Instant> = None;
        loop {
            let wait = match burst_started {
                None => deadline.saturating_duration_since(Instant::now()),
                Some(started) if started.elapsed() < LONGEST_BURST => QUIET_TIME,
                Some(_) => return Some(changed),
            };
            match self.inbox.recv_timeout(wait) {
                Ok(Message::Changed(path)) => {
                    burst_started.get_or_insert_with(Instant::now);
                    changed.insert(path);
                }
                Ok(Message::Subscribe(folders)) => {
                    self.subscriptions = folders.into_iter().map(|folder| self.subscribe(folder)).collect();
                }
                Err(RecvTimeoutError::Timeout) => return Some(changed),
                Ok(Message::Stop) | Err(RecvTimeoutError::Disconnected) => return None,
            }
        }
    }

    fn subscribe(&self, folder: PathBuf) -> Subscription {
        let messages = self.messages.clone();
        Subscription::new(folder, move |path| drop(messages.send(Message::Changed(path))))
    }

    fn sweep(&mut self) -> Vec<PathBuf> {
        for index in 0..self.subscriptions.len() {
            if let Some(folder) = self.subscriptions[index].replaced_folder() {
                self.subscriptions[index] = self.subscribe(folder);
            }
        }
        let projects = self.projects.lock().unwrap_or_else(PoisonError::into_inner).clone();
        projects.iter().filter_map(Weak::upgrade).flat_map(|seen| seen.sweep()).collect()
    }
}

pub fn is_noise(path: &Path) -> bool {
    path.components().any(|part| part.as_os_str() == ".git")
}
