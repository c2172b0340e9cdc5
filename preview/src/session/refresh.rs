//! Rendering anew, and deciding whether to show the result.

use std::sync::atomic::Ordering;
use std::time::Instant;

use neutral_analysis::{Fault, LivePage, Subject, config};

use super::{FIRST_GRACE, Pending, Session, Settings};
use crate::page::Page;
use crate::search::{Attempt, find_subject};

impl Session {
    fn render_live(&self, subject: &Subject) -> Result<LivePage, Vec<Fault>> {
        let (subject, choices) = (subject.clone(), self.choices.clone());
        let job = self.ask(move |project, file| project.live_job(file, &subject, &choices));
        let unreadable = || vec![Fault::new(format!("cannot read {}", self.file.display()), None)];
        let (has_news, was_cancelled, patience) =
            (self.has_news.clone(), self.was_cancelled.clone(), Instant::now() + self.grace);
        job.ok_or_else(unreadable)??.run(move || {
            let is_outdated = has_news.load(Ordering::Relaxed) && Instant::now() > patience;
            was_cancelled.fetch_or(is_outdated, Ordering::Relaxed) || is_outdated
        })
    }

    fn render(&self, subject: &Subject) -> Attempt {
        let sample_page = || {
            let (name, _) = self.settings.previews.first()?;
            Some(self.render_live(&Subject::Named(name.clone())).ok()?.parts.pop()?.1.output)
        };
        Ok(Page::new(self.render_live(subject)?, || sample_page().unwrap_or_default()))
    }

    fn read_settings(&mut self) {
        let settings = self.ask(|project, _| {
            let previews = project.previews().map(|(name, entry)| (name.to_owned(), entry)).collect();
            let exist = project.source(&project.root().join(config::FILE_NAME)).is_some();
            (Settings { root: project.root().to_owned(), previews, exist }, project.problems().is_empty())
        });
        // Broken settings list no previews, but the user's choice should outlast a typing mistake.
        let Some((settings, _)) = settings.filter(|(_, are_sound)| *are_sound || self.shown.is_none()) else { return };
        self.settings = settings;
        let is_gone = |subject: &mut Subject| matches!(subject, Subject::Named(name) if self.settings.previews.iter().all(|(known, _)| known != name));
        self.is_settled &= self.subject.take_if(is_gone).is_none();
    }

    /// Renders, and keeps the result unless it is more broken than what is shown. Returns whether the markup changed.
    pub(super) fn refresh(&mut self) -> bool {
        if self.candidates.is_none() || self.pending.new_visit {
            self.read_settings();
        }
        let allowed = if self.pending.new_visit { usize::MAX } else { self.faults_tolerated };
        let is_fit = |attempt: &Attempt| attempt.as_ref().is_ok_and(|page| page.unexpected_faults() <= allowed);
        let mut current = self.subject.clone().map(|subject| (self.render(&subject), subject));
        let mut candidates = self.candidates.take().unwrap_or_else(|| self.settings.previews.clone());
        // A broken file prints anything or nothing, so it says nothing about how it is best shown.
        let (subject, attempt) = match current.take_if(|(attempt, _)| self.is_settled || !is_fit(attempt)) {
            Some((attempt, subject)) => (subject, attempt),
            None => find_subject(&self.file, &mut candidates, |subject| {
                let known = current.take_if(|(_, known)| known == subject);
                known.map_or_else(|| self.render(subject), |(attempt, _)| attempt)
            }),
        };
        if self.was_cancelled.swap(false, Ordering::Relaxed) {
            self.grace *= 2;
            return false;
        }
        let is_new_visit = self.pending.new_visit || self.subject.as_ref() != Some(&subject);
        self.is_settled |= matches!(subject, Subject::Named(_));
        self.is_held = !is_new_visit && !is_fit(&attempt) && self.shown.is_some();
        (self.subject, self.candidates, self.grace) = (Some(subject), Some(candidates), FIRST_GRACE);
        self.pending = Pending { state: true, outline: true, ..Pending::default() };
        (self.faults, self.files) = match &attempt {
            Ok(page) => (page.faults.clone(), Some(page.files.clone())),
            Err(faults) => (faults.clone(), None),
        };
        if self.is_held {
            return false;
        }
        let (old, new) = (self.shown.take(), attempt.ok());
        let is_same = |(old, new): (&Page, &Page)| old.output.html == new.output.html && old.anchors == new.anchors;
        let has_changed = is_new_visit || !old.as_ref().zip(new.as_ref()).is_some_and(is_same);
        self.version += u64::from(has_changed);
        self.visit += u64::from(is_new_visit);
        self.faults_tolerated = new.as_ref().map_or(usize::MAX, Page::unexpected_faults);
        self.shown = new;
        has_changed
    }
}
