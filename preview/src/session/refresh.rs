//! Rendering anew.

use neutral_analysis::{Choices, Fault, LiveJob, LivePage, Subject};

use super::selection::Settings;
use super::{Pending, Session};
use crate::explaining::Shown;
use crate::page::Page;
use crate::search::{self, Attempt, find_subject};

impl Session {
    /// Renders, and hands the result to the display. Returns whether the markup changed.
    pub(super) fn refresh(&mut self) -> bool {
        if self.selection.candidates.is_none() || self.pending.new_visit {
            self.read_settings();
        }
        if self.arrival.is_unserved {
            self.pending = Pending::after_render();
            self.findings.clear();
            self.link.show(None);
            return self.display.update(Err(Vec::new()), true);
        }
        if self.pending.new_visit {
            self.display.tolerate_faults();
            self.choices.earlier_switches.clear();
        }
        let known_candidates = self.selection.candidates.take();
        let list_candidates = || if self.selection.is_settled { None } else { self.ask(search::candidates) };
        let mut candidates = known_candidates.or_else(list_candidates).unwrap_or_default();
        let mut current = self.selection.subject.clone().map(|subject| {
            let attempt = self.render(&subject);
            (subject, attempt)
        });
        // A broken file prints anything or nothing, so it says nothing about how it is best shown.
        let kept = current.take_if(|(_, attempt)| self.selection.is_settled || !self.display.would_accept(attempt));
        let (subject, attempt) = kept.unwrap_or_else(|| {
            find_subject(&self.selection.file, &mut candidates, |subject| {
                match current.take_if(|(rendered, _)| rendered == subject) {
                    Some((_, attempt)) => attempt,
                    None => self.render(subject),
                }
            })
        });
        let from_good_text = self.render_held_page(&subject, &attempt);
        if self.cancellation.finish() {
            tracing::debug!("a render of {} is dropped for a newer one", self.selection.file.display());
            return false;
        }

        let is_new_visit = self.pending.new_visit || self.selection.subject.as_ref() != Some(&subject);
        if matches!(subject, Subject::Named(_) | Subject::Page(_)) {
            self.selection.is_settled = true;
        }
        self.link.show(attempt.as_ref().ok().map(|page| Shown {
            file: self.selection.file.clone(),
            subject: subject.clone(),
            choices: Choices {
                earlier_switches: page.stand_ins.switches.clone(),
                store: self.choices.store.fork(),
                ..self.choices.clone()
            },
            files: page.files.clone(),
        }));
        self.selection.subject = Some(subject);
        self.selection.candidates = Some(candidates);
        self.pending = Pending::after_render();
        let has_changed = from_good_text.is_some_and(|page| self.display.replace_page(page, false));
        let has_changed = self.display.update(attempt, is_new_visit) || has_changed;
        self.keep_saves_of_page();
        self.shift_findings();
        if let Some(page) = &self.display.page {
            self.choices.earlier_switches = page.stand_ins.switches.clone();
        }
        has_changed
    }

    /// If the user has chosen other data while the source is broken: the last good text with that data.
    fn render_held_page(&self, subject: &Subject, newest: &Attempt) -> Option<Page> {
        if !self.pending.other_data || self.display.would_accept(newest) {
            return None;
        }
        let files = self.display.page.as_ref()?.files.clone();
        self.render_aside(subject, self.choices.clone(), |job| job.with_texts_of(&files)).ok()
    }

    fn read_settings(&mut self) {
        let answer = self.ask(|project, _| (Settings::of(project), project.problems().is_empty()));
        let Some((settings, are_sound)) = answer else { return };
        // Broken settings list no previews, but the user's choice should outlast a typing mistake.
        if are_sound || self.display.page.is_none() {
            self.selection.take_settings(settings);
        }
    }

    fn render(&self, subject: &Subject) -> Attempt {
        self.render_aside(subject, self.choices.clone(), |job| job)
    }

    /// Renders with other choices than the session's, or with a job that `adjust` has changed.
    pub(super) fn render_aside(
        &self,
        subject: &Subject,
        choices: Choices,
        adjust: impl FnOnce(LiveJob) -> LiveJob,
    ) -> Attempt {
        let rendered = self.render_live(subject, choices, adjust)?;
        Ok(Page::new(rendered, || self.sample_page().unwrap_or_default()))
    }

    /// The first named page, whose styles a gallery borrows.
    fn sample_page(&self) -> Option<String> {
        let (name, _) = self.selection.settings.previews.first()?;
        let Ok(mut page) = self.render_live(&Subject::Named(name.clone()), self.choices.clone(), |job| job) else {
            tracing::warn!("the preview `{name}` cannot be rendered, so its styles are missing here");
            return None;
        };
        let (_, rendered) = page.parts.pop()?;
        Some(rendered.output)
    }

    fn render_live(
        &self,
        subject: &Subject,
        choices: Choices,
        adjust: impl FnOnce(LiveJob) -> LiveJob,
    ) -> Result<LivePage, Vec<Fault>> {
        let subject = subject.clone();
        let Some(job) = self.ask(move |project, file| project.live_job(file, &subject, &choices)) else {
            return Err(vec![Fault::new(format!("cannot read {}", self.selection.file.display()), None)]);
        };
        adjust(job?).run(self.cancellation.check())
    }
}
