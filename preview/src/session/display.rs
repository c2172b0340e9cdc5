//! The page that is shown. While the source is more broken than it was, the last good page stays.

use std::path::Path;
use std::sync::Arc;

use neutral_analysis::{Fault, Snapshot};

use crate::page::Page;
use crate::search::Attempt;

#[derive(Default)]
pub(super) struct Display {
    pub(super) page: Option<Page>,
    /// Changes with the page's markup.
    pub(super) version: u64,
    /// Changes when this is another page, not an edit of the last one.
    pub(super) visit: u64,
    /// Whether `page` is older than the source.
    pub(super) is_held: bool,
    /// The faults and files of the newest render, which may not be the one shown.
    pub(super) faults: Vec<Fault>,
    files: Option<Arc<Snapshot>>,
    /// A render with more faults than this does not replace the page.
    most_faults: Option<usize>,
}

impl Display {
    /// Whether the page or the newest render read this file.
    pub(super) fn uses(&self, path: &Path) -> bool {
        let is_in_page = self.page.as_ref().is_some_and(|page| page.files.has(path));
        is_in_page || self.files.as_ref().is_some_and(|files| files.has(path))
    }

    /// After a render that could not start, any change may help.
    pub(super) fn depends_on(&self, path: &Path) -> bool {
        self.files.as_ref().is_none_or(|files| files.depends_on(path))
    }

    /// Lets the next render replace the page, however many faults it has.
    pub(super) fn tolerate_faults(&mut self) {
        self.most_faults = None;
    }

    pub(super) fn would_accept(&self, attempt: &Attempt) -> bool {
        let Ok(page) = attempt else { return false };
        self.most_faults.is_none_or(|most| page.unexpected_faults() <= most)
    }

    /// Shows a render, or holds the page. Returns whether the markup changed.
    pub(super) fn update(&mut self, attempt: Attempt, is_new_visit: bool) -> bool {
        self.is_held = !is_new_visit && self.page.is_some() && !self.would_accept(&attempt);
        self.files = attempt.as_ref().ok().map(|page| page.files.clone());
        self.faults = match &attempt {
            Ok(page) => page.faults.clone(),
            Err(faults) => faults.clone(),
        };
        if self.is_held {
            return false;
        }

        let page = attempt.ok();
        let is_same = match (&self.page, &page) {
            (Some(old), Some(new)) => old.output.html == new.output.html && old.anchors == new.anchors,
            _ => false,
        };
        let has_changed = is_new_visit || !is_same;
        if has_changed {
            self.version += 1;
        }
        if is_new_visit {
            self.visit += 1;
        }
        self.most_faults = page.as_ref().map(Page::unexpected_faults);
        self.page = page;
        has_changed
    }
}
