//! The words in the application's own code and data. A name that stands there is no slip, and one that nearly does
//! may be. The files are only searched for words, and never run.

use std::borrow::Cow;
use std::collections::BTreeMap;
use std::path::Path;
use std::sync::{Arc, OnceLock};

use rustc_hash::{FxHashMap, FxHashSet};

use crate::base::context::fingerprint;
use crate::base::name_set::NameSet;
use crate::base::{json, words};

const EXTENSIONS: [&str; 16] =
    ["py", "php", "js", "mjs", "ts", "go", "rs", "rb", "java", "json", "yaml", "yml", "sql", "ini", "csv", "txt"];
/// What is in these is not the application's own, or names things that are wrong on purpose.
const FOREIGN_FOLDERS: [&str; 7] = ["node_modules", "vendor", "site-packages", "target", "static", "test", "tests"];
/// Larger files are generated.
const MOST_FILE_BYTES: usize = 512 << 10;
const MOST_BYTES: usize = 32 << 20;

#[derive(Default)]
pub(crate) struct Words {
    /// Fingerprints.
    all: FxHashSet<u64>,
    /// Those that stand where a name is given.
    pub(crate) given: NameSet,
    /// A fingerprint of each file's words.
    by_file: FxHashMap<Arc<Path>, u64>,
}

/// A locale's texts are prose in many languages, so nearly any slip is a word of one of them.
fn without_translations(text: &str) -> Cow<'_, str> {
    if !text.trim_start().starts_with('{') || !text.contains("\"trans\"") {
        return text.into();
    }
    let mut kept = String::new();
    let mut copied = 0;
    for entry in json::entries(text, 0) {
        let keys: Vec<&str> = entry.path.iter().map(String::as_str).collect();
        let is_translation = matches!(keys[..], ["trans", _, _, ..] | ["inherit", "locale", "trans", _, _, ..]);
        let value = &text[entry.value];
        if is_translation && value.starts_with('"') && !value.contains("{:") {
            kept.push_str(&text[copied..entry.value.start()]);
            copied = entry.value.end();
        }
    }
    (kept + &text[copied..]).into()
}

impl Words {
    /// `word` may be a file's name, or a name with `-` and `:` in it.
    pub(crate) fn has(&self, word: &str) -> bool {
        self.all.contains(&fingerprint(word))
    }

    /// Returns a fingerprint of the words.
    fn add(&mut self, text: &str) -> u64 {
        // A baseline or a report quotes the very mistakes that are looked for.
        if text.contains("\"rule\":") && text.contains("\"path\":") {
            return 0;
        }
        let text = &*without_translations(text);
        let mut sum = 0;
        for run in words::runs(text, b"-:.").map(|run| &text[run]) {
            sum = fingerprint((sum, run));
            if self.all.insert(fingerprint(run)) {
                let parts = run.split('.').chain(run.split(['.', ':'])).chain(run.split(['.', ':', '-']));
                self.all.extend(parts.map(fingerprint));
            }
        }
        for word in words::given(text).into_iter().map(|word| &text[word]) {
            sum = fingerprint((sum, word));
            if self.given.get(word).is_none() {
                self.given.insert(word, ());
            }
        }
        sum
    }
}

#[derive(Default)]
pub(crate) struct Application {
    /// With their sizes, as of when they were listed.
    files: BTreeMap<Arc<Path>, usize>,
    /// Read when they are first asked for.
    words: OnceLock<Words>,
}

/// Whether a file that is no template counts. `path` starts at the project's root.
pub(crate) fn is_source(path: &Path) -> bool {
    let name = path.file_name().unwrap_or_default().to_string_lossy();
    path.extension().is_some_and(|found| EXTENSIONS.iter().any(|known| found == *known))
        && !name.contains(".min.")
        && !name.contains("-lock.")
        && !path.iter().any(|part| FOREIGN_FOLDERS.iter().any(|foreign| part == *foreign))
}

impl Application {
    pub(crate) fn files(&self) -> impl Iterator<Item = &Arc<Path>> {
        self.files.keys()
    }

    pub(crate) fn has(&self, path: &Path) -> bool {
        self.files.contains_key(path)
    }

    pub(crate) fn list(&mut self, path: &Path) {
        let size = path.metadata().map_or(0, |file| usize::try_from(file.len()).unwrap_or(usize::MAX));
        if size <= MOST_FILE_BYTES {
            self.files.insert(path.into(), size);
        }
    }

    /// Takes in a file's new text, or that it no longer counts. Returns whether words that were asked for changed.
    pub(crate) fn update(&mut self, path: &Path, text: Option<&str>) -> bool {
        let text = text.filter(|text| text.len() <= MOST_FILE_BYTES);
        match text {
            Some(text) => drop(self.files.insert(path.into(), text.len())),
            None => drop(self.files.remove(path)),
        }
        let Some(words) = self.words.get() else { return false };
        let has_changed = words.by_file.get(path).copied() != text.map(|text| Words::default().add(text));
        if has_changed {
            self.words.take();
        }
        has_changed
    }

    pub(crate) fn words(&self, read: impl Fn(&Path) -> Option<Arc<str>>) -> &Words {
        self.words.get_or_init(|| {
            let mut words = Words::default();
            let mut bytes = 0;
            for (path, size) in &self.files {
                bytes += size;
                if bytes > MOST_BYTES {
                    tracing::warn!("only {} MiB of the application's code are searched for names", MOST_BYTES >> 20);
                    break;
                }
                if let Some(text) = read(path) {
                    let sum = words.add(&text);
                    words.by_file.insert(path.clone(), sum);
                }
            }
            words
        })
    }
}
