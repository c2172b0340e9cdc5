//! What the pages of a Paheko module save while the user browses.
//!
//! One request is rendered many times, and must save only once. So each render of a visit starts from a copy of what
//! was saved when the visit began, and the one on show tells what is saved now.

use neutral_analysis::{Store, in_a_sentence, relative};

use super::Session;
use crate::messages::{Report, Target};

impl Session {
    pub(super) fn is_posted(&self) -> bool {
        self.choices.request.as_ref().is_some_and(|request| request.is_post())
    }

    pub(super) fn start_from_saved(&mut self) {
        self.choices.store = self.saved.clone();
        self.arrival.keeps_saves = true;
    }

    pub(super) fn keep_saves_of_page(&mut self) {
        if let Some(page) = self.display.page.as_ref().filter(|_| self.arrival.keeps_saves) {
            self.saved = page.store.clone();
        }
    }

    /// For what was saved by another request than the page's own.
    pub(super) fn keep_saves(&mut self, store: Store) {
        self.saved = store;
        if self.is_posted() {
            self.arrival.keeps_saves = false;
        } else {
            self.start_from_saved();
        }
    }

    pub(super) fn reset_saved(&mut self) {
        self.saved = Store::default();
        // Sending the form again would save again.
        if self.is_posted() {
            self.go(Target { address: self.address().to_owned(), fragment: None, form: None });
        } else {
            self.start_from_saved();
            self.visit_anew();
        }
    }

    pub(super) fn keep_as_samples(&mut self) {
        let message = match self.saved.keep() {
            Ok(files) => {
                self.reset_saved();
                let names: Vec<String> =
                    files.iter().map(|file| relative(file, &self.selection.settings.root)).collect();
                format!("Wrote {}.", in_a_sentence(&names, "and"))
            }
            Err(cause) => format!("The sample data is not complete: {cause}."),
        };
        self.link.send(&Report::Notice { message });
    }
}
