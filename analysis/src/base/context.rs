//! What an analysis may look at, and a record of what it did look at.

use std::cell::RefCell;
use std::hash::{BuildHasher, Hash};
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, PoisonError};

use rustc_hash::FxHashMap;
use serde_json::Value;

use crate::base::application::Words;
use crate::base::config::Config;
use crate::base::recordings::{Reached, Recorded, Recordings, SeenName};
use crate::base::sources::Sources;
use crate::base::{Source, paths};

pub(crate) fn fingerprint(value: impl Hash) -> u64 {
    foldhash::quality::FixedState::default().hash_one(value)
}

/// Names something that can change, such as a file's text or the set of files that define a snippet.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Key(u64);

impl Key {
    pub(crate) fn of(subject: impl Hash) -> Key {
        Key(fingerprint(subject))
    }

    pub(crate) fn file(path: &Path) -> Key {
        Key::of(("file", path))
    }

    pub(crate) fn existence(path: &Path) -> Key {
        Key::of(("existence", path))
    }

    pub(crate) fn file_list() -> Key {
        Key::of("file list")
    }

    pub(crate) fn application_words() -> Key {
        Key::of("application words")
    }

    /// The recorded pages, and what they reach.
    pub(crate) fn recordings() -> Key {
        Key::of("recordings")
    }
}

/// When each key last changed.
#[derive(Default)]
pub(crate) struct History {
    pub(crate) revision: u64,
    changed_at: FxHashMap<Key, u64>,
    /// No result from before this revision holds.
    everything_changed_at: u64,
}

impl History {
    /// Each name that is typed leaves a key behind. Beyond this many, all are traded for the cost of computing kept
    /// results again.
    const MOST_KEYS: usize = 4096;

    pub(crate) fn record(&mut self, changed: &[Key]) {
        if self.changed_at.len() + changed.len() > History::MOST_KEYS {
            return self.record_everything();
        }
        self.revision += 1;
        self.changed_at.extend(changed.iter().map(|&key| (key, self.revision)));
    }

    pub(crate) fn record_everything(&mut self) {
        self.revision += 1;
        self.everything_changed_at = self.revision;
        self.changed_at.clear();
    }

    fn changed_since(&self, key: Key, revision: u64) -> bool {
        self.changed_at.get(&key).is_some_and(|&changed| changed > revision)
    }
}

/// What a result was computed from, and when.
#[derive(Clone, Debug, Default)]
pub(crate) struct Inputs {
    /// Sorted.
    pub(crate) keys: Box<[Key]>,
    pub(crate) revision: u64,
}

/// What every result may depend on.
pub(crate) struct Settings {
    pub(crate) root: PathBuf,
    pub(crate) config: Config,
    /// The configured schemas, merged over the default one.
    pub(crate) schema: Value,
    /// Their `data` alone, as the languages other than Neutral get it.
    pub(crate) data: Value,
    /// Whether schemas are configured and all could be read. If not, nothing is known about what the application gives.
    pub(crate) has_schema: bool,
    /// Whether a mistake in the settings may hide something that they should have declared.
    pub(crate) has_broken_schema: bool,
    pub(crate) schema_files: Vec<Arc<Source>>,
}

impl Settings {
    /// The absolute form of a path from `neutral.toml`.
    pub(crate) fn resolve(&self, path: &Path) -> PathBuf {
        paths::normalize(&self.root.join(path))
    }

    /// Where the names that a file gives start. Unless that is configured, it is each folder on the way down to the
    /// file, from the project's root or from the last one that is called `templates`.
    pub(crate) fn template_folders(&self, file: &Path) -> Vec<PathBuf> {
        if !self.config.template_folders.is_empty() {
            return self.config.template_folders.iter().map(|folder| self.resolve(folder)).collect();
        }
        let mut folders = Vec::new();
        for folder in file.ancestors().skip(1) {
            folders.insert(0, folder.to_owned());
            if folder.ends_with("templates") || !folder.parent().is_some_and(|parent| parent.starts_with(&self.root)) {
                break;
            }
        }
        folders
    }

    /// Where a name that `file` gives can be, in the order of the folders.
    pub(crate) fn template_paths(&self, file: &Path, name: &str) -> Vec<PathBuf> {
        let Some(name) = neutral_syntax::paths::inside(name) else { return Vec::new() };
        self.template_folders(file).iter().map(|folder| folder.join(&name)).collect()
    }

    pub(crate) fn recordings_folder(&self) -> PathBuf {
        self.resolve(self.config.recordings.as_deref().unwrap_or(Path::new(neutral_recording::DEFAULT_FOLDER)))
    }

    /// Where `neutral test` keeps the pages that it compares with.
    pub(crate) fn stored_pages_folder(&self) -> PathBuf {
        self.root.join(".neutral").join("pages")
    }

    pub(crate) fn working_folder(&self) -> PathBuf {
        self.resolve(self.config.working_folder.as_deref().unwrap_or(Path::new("")))
    }
}

type Paths = Arc<[Arc<Path>]>;

pub(crate) struct Context<'a> {
    pub(crate) settings: &'a Settings,
    sources: &'a Sources,
    history: &'a History,
    used: RefCell<Vec<Key>>,
    found_files: RefCell<FxHashMap<u64, (Inputs, Paths)>>,
    interruption: Option<&'a AtomicBool>,
}

/// What a check unwinds with when it gives way.
pub(crate) struct Interrupted;

impl<'a> Context<'a> {
    pub(crate) fn new(settings: &'a Settings, sources: &'a Sources, history: &'a History) -> Context<'a> {
        Context {
            settings,
            sources,
            history,
            used: RefCell::default(),
            found_files: RefCell::default(),
            interruption: None,
        }
    }

    pub(crate) fn interrupted_by(self, flag: Option<&'a AtomicBool>) -> Context<'a> {
        Context { interruption: flag, ..self }
    }

    /// Abandons the check if more urgent work is waiting. Nothing half-done may be in a shared place at this point.
    #[inline]
    pub(crate) fn give_way(&self) {
        if self.interruption.is_some_and(|flag| flag.load(Ordering::Relaxed)) {
            std::panic::resume_unwind(Box::new(Interrupted));
        }
    }

    /// Runs two parts of one check side by side.
    pub(crate) fn join<A: Send, B>(
        &self,
        first: impl FnOnce(&Context) -> A + Send,
        second: impl FnOnce(&Context) -> B,
    ) -> (A, B) {
        let Context { settings, sources, history, interruption, .. } = *self;
        let mut other = None;
        let own = rayon::in_place_scope(|scope| {
            scope.spawn(|_| {
                let cx = Context::new(settings, sources, history).interrupted_by(interruption);
                other = Some((first(&cx), cx.used.into_inner()));
            });
            second(self)
        });
        let (other, used) = other.expect("a scope ends after what it spawned");
        self.used.borrow_mut().extend(used);
        (other, own)
    }

    pub(crate) fn depend_on(&self, key: Key) {
        self.used.borrow_mut().push(key);
    }

    pub(crate) fn read(&self, path: &Path) -> Option<Arc<Source>> {
        self.depend_on(Key::file(path));
        self.sources.read_inside(path)
    }

    /// A file's text, which is not kept in memory. The path must be one that the project lists.
    pub(crate) fn peek(&self, path: &Path) -> Option<Arc<str>> {
        self.depend_on(Key::file(path));
        self.sources.peek(path)
    }

    pub(crate) fn exists(&self, path: &Path) -> bool {
        // A folder that is moved or deleted may be reported without the files in it.
        let folders = path.strip_prefix(&self.settings.root).map_or(0, |below| below.components().count());
        path.ancestors().take(1 + folders).for_each(|part| self.depend_on(Key::existence(part)));
        self.sources.exists(path)
    }

    /// Runs a search for files once, however many rules ask for it. `subject` tells it from other searches.
    pub(crate) fn files_found(&self, subject: impl Hash, search: impl FnOnce() -> Paths) -> Paths {
        let subject = fingerprint(subject);
        if let Some((inputs, found)) = self.found_files.borrow().get(&subject) {
            self.reuse(inputs);
            return found.clone();
        }
        let start = self.start();
        let found = search();
        self.found_files.borrow_mut().insert(subject, (self.inputs_since(start), found.clone()));
        found
    }

    pub(crate) fn files_matching(&self, pattern: &str) -> Arc<[Arc<Path>]> {
        self.depend_on(Key::file_list());
        self.sources.matching(pattern)
    }

    pub(crate) fn files_named_like(&self, path: &Path) -> Arc<[Arc<Path>]> {
        self.depend_on(Key::file_list());
        self.sources.neighbours(path)
    }

    /// The application's own code and data. For editor features: the read is not recorded.
    pub(crate) fn application_files(&self) -> impl Iterator<Item = &'a Arc<Path>> + use<'a> {
        self.sources.application.files()
    }

    pub(crate) fn application_words(&self) -> &'a Words {
        self.depend_on(Key::application_words());
        self.sources.application.words(|path| self.sources.peek(path))
    }

    pub(crate) fn recordings(&self) -> &'a Recordings {
        self.depend_on(Key::recordings());
        self.sources.recordings.get_or_init(|| {
            let is_taken = |name: &str| self.settings.config.previews.contains_key(name);
            Recordings::read(&self.settings.recordings_folder(), self.sources.seen.as_deref(), is_taken)
        })
    }

    fn reached(&self) -> Option<&'a Reached> {
        self.depend_on(Key::recordings());
        self.sources.reached.get()
    }

    /// The recorded pages that read a file. The first shows the most of it.
    pub(crate) fn pages_reaching(&self, path: &Path) -> &'a [Arc<Recorded>] {
        self.reached().and_then(|reached| reached.pages.get(path)).map_or(&[], Vec::as_slice)
    }

    /// What the computed names in a file came out as in the recorded pages, by the text of their constructs.
    pub(crate) fn seen_names(&self, path: &Path) -> Option<&'a FxHashMap<Box<str>, Vec<SeenName>>> {
        self.reached()?.names.get(path)
    }

    /// A path as messages show it.
    pub(crate) fn shown(&self, path: &Path) -> String {
        paths::relative(path, &self.settings.root)
    }

    /// Starts a stretch of work whose inputs [`Context::inputs_since`] will give.
    pub(crate) fn start(&self) -> usize {
        self.used.borrow().len()
    }

    pub(crate) fn inputs_since(&self, start: usize) -> Inputs {
        let mut used = self.used.borrow_mut();
        let mut keys = used.split_off(start);
        keys.sort_unstable();
        keys.dedup();
        used.extend(&keys);
        Inputs { keys: keys.into(), revision: self.history.revision }
    }

    pub(crate) fn is_current(&self, inputs: &Inputs) -> bool {
        inputs.revision == self.history.revision
            || (inputs.revision >= self.history.everything_changed_at
                && !inputs.keys.iter().any(|&key| self.history.changed_since(key, inputs.revision)))
    }

    /// Takes over the inputs of a result that is used again.
    pub(crate) fn reuse(&self, inputs: &Inputs) {
        self.used.borrow_mut().extend(&inputs.keys);
    }
}

/// A result that is kept until one of its inputs changes.
pub(crate) struct Memo<T>(Mutex<Option<(Inputs, Arc<T>)>>);

impl<T> Default for Memo<T> {
    fn default() -> Memo<T> {
        Memo(Mutex::new(None))
    }
}

impl<T> Memo<T> {
    pub(crate) fn get(&self, cx: &Context, compute: impl FnOnce() -> T) -> Arc<T> {
        let mut kept = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some((inputs, value)) = kept.as_ref().filter(|(inputs, _)| cx.is_current(inputs)) {
            cx.reuse(inputs);
            return value.clone();
        }
        let start = cx.start();
        let value = Arc::new(compute());
        *kept = Some((cx.inputs_since(start), value.clone()));
        value
    }
}

#[cfg(test)]
mod tests {
    use super::{History, Key};
    use crate::testing::Fixture;

    #[test]
    fn the_history_stays_small_and_forgets_no_change() {
        let mut history = History::default();
        for name in 0..3 * History::MOST_KEYS {
            let before = history.revision;
            history.record(&[Key::of(name)]);
            assert!(history.changed_since(Key::of(name), before) || history.everything_changed_at > before);
            assert!(history.changed_at.len() <= History::MOST_KEYS);
        }
    }

    #[test]
    fn an_edit_to_a_schema_outdates_every_kept_result() {
        let mut fixture = Fixture::new(
            "//- a.ntpl\n{:;name:}{:include; #/b.ntpl :}\n//- b.ntpl\n{:include; #/{:allow; list >> {:;CONTEXT->ROUTE:} :}{:else; c :} :}\n\
             //- neutral.toml\nschemas = ['s.json']\n//- s.json\n{}",
        );
        for (schema, expected) in [
            (r#"{"data": {"name": 1}, "inherit": {"declare": {"list": "c"}}}"#, &[][..]),
            (r#"{"inherit": {"declare": {"list": "*"}}}"#, &["unknown-variable", "weak-allow"]),
            ("{", &["invalid-config"]),
        ] {
            fixture.workspace.set_text(&fixture.path("s.json"), schema.into(), None);
            assert_eq!(Vec::from_iter(fixture.diagnostics().iter().map(|found| found.rule.name)), expected, "{schema}");
        }
    }

    #[test]
    fn a_file_that_is_not_listed_goes_with_its_folder() {
        let mut fixture =
            Fixture::new("//- a.ntpl\n{:include; {:flg; require :} >> #/parts/b.txt :}\n//- parts/b.txt\n");
        assert!(fixture.diagnostics().is_empty());
        let folder = fixture.path("parts");
        std::fs::remove_dir_all(&folder).unwrap();
        fixture.workspace.touch(&folder);
        assert_eq!(Vec::from_iter(fixture.diagnostics().iter().map(|found| found.rule.name)), ["missing-file"]);
    }
}
