//! What the constructs of a file did on one page, for hover.

use std::path::Path;
use std::sync::Arc;

use neutral_engine::CauseKind;
use neutral_syntax::Span;

use super::{LivePage, Reason, Snapshot, Subject};
use crate::base::markdown::{code_span, prose};
use crate::base::{Source, paths};

const MOST_LINES: usize = 14;

/// The steps of a page that was rendered by an [explaining](super::LiveJob::explaining) job.
pub struct Explanation {
    /// Markdown that names the page.
    heading: String,
    steps: Vec<Reason>,
    files: Arc<Snapshot>,
}

impl Explanation {
    /// `file` is the template that `subject` is about.
    pub fn new(page: LivePage, subject: &Subject, file: &Path, is_in_preview: bool) -> Explanation {
        let own_name = || code_span(&file.file_name().unwrap_or_default().to_string_lossy());
        let name = match subject {
            Subject::Named(name) | Subject::Page(name) => code_span(name),
            Subject::Alone => own_name(),
            Subject::Gallery => format!("the gallery of {}", own_name()),
        };
        let mut details = Vec::new();
        if page.request.is_post() {
            details.push(code_span(&format!("POST {}", page.address)));
        } else if page.address.contains('?') {
            details.push(code_span(&page.address));
        }
        if page.stand_ins.variables.as_object().is_some_and(|variables| !variables.is_empty()) {
            details.push("with made-up data".to_owned());
        }
        let mut heading = format!("**{} {name}**", if is_in_preview { "In the preview of" } else { "On" });
        if !details.is_empty() {
            heading += &format!(" ({})", details.join(", "));
        }
        Explanation { heading, steps: page.reasons, files: page.files }
    }

    /// Whether the page was rendered from this very text.
    pub fn is_of(&self, source: &Source) -> bool {
        self.files.sources().iter().any(|read| read.path == source.path && read.text == source.text)
    }

    /// What the construct at `offset` gave, in Markdown, and its span. `None` if there is nothing to say.
    pub fn at(&self, source: &Source, offset: usize) -> Option<(Span, String)> {
        let own = self.steps_in(source);
        let mut around: Vec<Span> = own.iter().map(|step| step.span).collect();
        around.retain(|span| span.range().contains(&offset));
        around.sort_by_key(|span| span.len());
        around.dedup();
        let &innermost = around.first()?;
        // A variable comes with the construct that reads it, and a construct with all that stands in its head.
        let is_variable = own.iter().any(|step| step.span == innermost && step.kind == CauseKind::Read);
        let outer = around.get(1).filter(|_| is_variable);
        let mut steps: Vec<&Reason> = own.clone();
        steps.retain(|step| innermost.covers(step.span) || Some(&step.span) == outer);
        steps.sort_by_key(|step| {
            (matches!(step.kind, CauseKind::Printed | CauseKind::Empty), step.kind != CauseKind::Read)
        });
        // What a part of the head prints is never seen.
        let whole = *outer.unwrap_or(&innermost);
        steps.retain(|step| step.span == whole || matches!(step.kind, CauseKind::Read | CauseKind::Decision));

        let mut lines: Vec<(&str, usize)> = Vec::new();
        for step in steps.into_iter().filter(|step| step.kind != CauseKind::Reached) {
            let message = if step.kind == CauseKind::Empty { "prints nothing" } else { &step.message };
            match lines.iter_mut().find(|(known, _)| *known == message) {
                Some((_, times)) => *times += step.times,
                None => lines.push((message, step.times)),
            }
        }
        if lines.is_empty() {
            return None;
        }
        let mut text = format!("{}\n", self.heading);
        for (message, times) in lines.iter().take(MOST_LINES) {
            text += &format!("\n- {}", prose(message));
            if *times > 1 {
                text += &format!(" ({times} times)");
            }
        }
        if lines.len() > MOST_LINES {
            text += &format!("\n- and {} more", lines.len() - MOST_LINES);
        }
        Some((innermost, text))
    }

    /// Says so, if the page never ran the first of `constructs`. Each of the others lies around the one before it.
    pub fn of_unreached(&self, source: &Source, constructs: &[Span]) -> Option<String> {
        let own = self.steps_in(source);
        let first_in = |construct: &Span| own.iter().map(|step| step.span).filter(|&span| construct.covers(span)).min();
        if first_in(constructs.first()?).is_some() {
            return None;
        }
        let mut text = format!("{}\n\n- this is not reached", self.heading);
        let head = constructs.iter().find_map(first_in);
        let decided = |kind| own.iter().find(|step| Some(step.span) == head && step.kind == kind);
        let stop = self.steps.last().filter(|last| last.kind == CauseKind::Stop);
        if let Some(step) = decided(CauseKind::Empty).or(decided(CauseKind::Decision)).copied().or(stop) {
            let line = step.source.position(step.span.start()).line;
            let place = if step.source.path == source.path {
                format!("line {line}")
            } else {
                code_span(&format!("{}:{line}", paths::relative(&step.source.path, self.files.root())))
            };
            text += &format!("\n- {place}: {}", prose(&step.message));
        }
        Some(text)
    }

    fn steps_in(&self, source: &Source) -> Vec<&Reason> {
        let is_step = |step: &&Reason| !matches!(step.kind, CauseKind::Missing | CauseKind::Stop);
        self.steps.iter().filter(is_step).filter(|step| step.source.path == source.path).collect()
    }
}
