//! Rendering anew.

use neutral_analysis::{Fault, LivePage, Subject};

use super::selection::Settings;
use super::{Pending, Session};
use crate::page::Page;
use crate::search::{Attempt, find_subject};

impl Session {
    /// Renders, and hands the result to the display. Returns whether the markup changed.
    pub(super) fn refresh(&mut self) -> bool {
        if self.selection.candidates.is_none() || self.pending.new_visit {
            self.read_settings();
        }
        if self.pending.new_visit {
            self.display.tolerate_faults();
        }
        let known_candidates = self.selection.candidates.take();
        let mut candidates = known_candidates.unwrap_or_else(|| self.selection.settings.previews.clone());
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
        if self.cancellation.finish() {
            tracing::debug!("a render of {} is dropped for a newer one", self.selection.file.display());
            return false;
        }

        let is_new_visit = self.pending.new_visit || self.selection.subject.as_ref() != Some(&subject);
        if matches!(subject, Subject::Named(_)) {
            self.selection.is_settled = true;
        }
        self.selection.subject = Some(subject);
        self.selection.candidates = Some(candidates);
        self.pending = Pending { state: true, outline: true, ..Pending::default() };
        self.display.update(attempt, is_new_visit)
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
        let rendered = self.render_live(subject)?;
        Ok(Page::new(rendered, || self.sample_page().unwrap_or_default()))
    }

    /// The first configured page, whose styles a gallery borrows.
    fn sample_page(&self) -> Option<String> {
        let (name, _) = self.selection.settings.previews.first()?;
        let Ok(mut page) = self.render_live(&Subject::Named(name.clone())) else {
            tracing::warn!("the preview `{name}` cannot be rendered, so its styles are missing here");
            return None;
        };
        let (_, rendered) = page.parts.pop()?;
        Some(rendered.output)
    }

    fn render_live(&self, subject: &Subject) -> Result<LivePage, Vec<Fault>> {
        let subject = subject.clone();
        let choices = self.choices.clone();
        let Some(job) = self.ask(move |project, file| project.live_job(file, &subject, &choices)) else {
            return Err(vec![Fault::new(format!("cannot read {}", self.selection.file.display()), None)]);
        };
        job?.run(self.cancellation.check())
    }
}
