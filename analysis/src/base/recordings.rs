//! The project's recorded pages, and what each of them reached when it was last rendered.
//!
//! A recording shows what can happen. It never shows that nothing else can, nor that some data is safe.

use std::cmp::Reverse;
use std::hash::Hash;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use dashmap::DashMap;
use neutral_recording::{Folder, Node, Page, Problem};
use rustc_hash::FxHashMap;

use crate::base::context::fingerprint;
use crate::base::seen::Seen;

/// Each name that is typed leaves an answer behind.
const MOST_ANSWERS: usize = 20_000;

pub(crate) struct Recorded {
    pub(crate) name: String,
    pub(crate) page: Page,
    pub(crate) file: PathBuf,
}

impl Recorded {
    /// With `data`, and for Neutral `inherit` and `config`.
    pub(crate) fn schema(&self) -> Node<'_> {
        self.page.content.node()
    }

    /// Whether a visitor would not simply browse to it.
    fn is_unusual(&self) -> bool {
        let heading = &self.page.heading;
        let is_other = |given: &Option<String>, usual: &str| given.as_deref().is_some_and(|given| given != usual);
        is_other(&heading.status, "200") || is_other(&heading.method, "GET")
    }
}

#[derive(Default)]
pub(crate) struct Recordings {
    /// The plainest first: those that a visitor browses to, by the length of their address.
    pub(crate) pages: Vec<Arc<Recorded>>,
    pub(crate) problems: Vec<Problem>,
    /// The languages that pages state, by their template's path from the project's root.
    pub(crate) languages: FxHashMap<PathBuf, String>,
    /// Indexes of pages, by the fingerprint of a question about them.
    answers: DashMap<u64, Arc<[usize]>>,
}

impl Recordings {
    /// `is_taken` tells the names that previews have.
    pub(crate) fn read(path: &Path, seen: Option<&Seen>, is_taken: impl Fn(&str) -> bool) -> Recordings {
        if let Some(seen) = seen {
            seen.note_folder(path);
        }
        let Folder { pages, problems, .. } = Folder::read(path, |file| {
            if let Some(seen) = seen {
                seen.note(file);
            }
        });
        let mut recordings = Recordings { problems, ..Recordings::default() };
        for (name, page) in pages {
            let file = path.join(format!("{name}.json"));
            let name = if is_taken(&name) { format!("{name}.recorded") } else { name };
            if let (Some(template), Some(language)) = (&page.heading.template, &page.heading.template_language) {
                recordings.languages.insert(template.into(), language.clone());
            }
            recordings.pages.push(Arc::new(Recorded { name, page, file }));
        }
        recordings.pages.sort_by_key(|recorded| {
            let length = |part: &Option<String>| part.as_ref().map(String::len);
            let heading = &recorded.page.heading;
            (
                recorded.is_unusual(),
                length(&heading.route).unwrap_or(usize::MAX),
                length(&heading.query),
                recorded.name.len(),
            )
        });
        recordings
    }

    /// Each check asks about the same variables again, and each answer takes a search of every page.
    pub(crate) fn pages_that(&self, question: impl Hash, search: impl FnOnce() -> Arc<[usize]>) -> Arc<[usize]> {
        let key = fingerprint(question);
        if let Some(known) = self.answers.get(&key) {
            return known.clone();
        }
        if self.answers.len() >= MOST_ANSWERS {
            self.answers.clear();
        }
        let answer = search();
        self.answers.insert(key, answer.clone());
        answer
    }

    pub(crate) fn named(&self, name: &str) -> Option<&Arc<Recorded>> {
        self.pages.iter().find(|recorded| recorded.name == name)
    }
}

/// What a computed name came out as.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct SeenName {
    pub(crate) name: Box<str>,
    /// The file that it named, or that defines what it named.
    pub(crate) target: Option<Arc<Path>>,
    pub(crate) is_file: bool,
}

/// What one page reached.
#[derive(Debug, Default, PartialEq)]
pub(crate) struct Visit {
    /// The files that it read, each with the number of its bodies that ran.
    pub(crate) files: FxHashMap<Arc<Path>, usize>,
    /// With the file and the text of the construct. Unlike an offset, that outlasts edits around it.
    pub(crate) names: Vec<(Arc<Path>, Box<str>, SeenName)>,
}

/// The visits of all pages, by file.
#[derive(Default)]
pub(crate) struct Reached {
    pub(crate) pages: FxHashMap<Arc<Path>, Vec<Arc<Recorded>>>,
    pub(crate) names: FxHashMap<Arc<Path>, FxHashMap<Box<str>, Vec<SeenName>>>,
}

impl Reached {
    /// A file's pages are ordered so that the first shows the most of it.
    pub(crate) fn new<'a>(visits: impl Iterator<Item = (&'a Arc<Recorded>, &'a Visit)>) -> Reached {
        let mut reached = Reached::default();
        let mut weighed: FxHashMap<&Arc<Path>, Vec<(&Arc<Recorded>, usize)>> = FxHashMap::default();
        for (recorded, visit) in visits {
            for (path, &bodies) in &visit.files {
                weighed.entry(path).or_default().push((recorded, bodies));
            }
            for (path, construct, seen) in &visit.names {
                let names = reached.names.entry(path.clone()).or_default().entry(construct.clone()).or_default();
                if !names.contains(seen) {
                    names.push(seen.clone());
                }
            }
        }
        for (path, mut pages) in weighed {
            // A plain page that shows nearly as much as any is the better first sight.
            let most = pages.iter().map(|&(_, bodies)| bodies).max().unwrap_or_default();
            let is_good = |recorded: &Recorded, bodies: usize| !recorded.is_unusual() && bodies * 4 >= most * 3;
            pages.sort_by_key(|&(recorded, bodies)| {
                Reverse(if is_good(recorded, bodies) { usize::MAX } else { bodies })
            });
            reached.pages.insert(path.clone(), pages.into_iter().map(|(recorded, _)| recorded.clone()).collect());
        }
        reached
    }
}
