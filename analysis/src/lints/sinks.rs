//! The checks that the dialects' interpreters make on the way.

use neutral_syntax::Span;

use super::{Advice, page};
use crate::base::{Diagnostic, Severity};
use crate::flow::address::each_in_open_start;
use crate::flow::interpreter::{Flow, Interpreted, Output};
use crate::flow::sinks::{self, Escaping};
use crate::flow::{Effect, Reach, Value};
use crate::lints::rules::{INCOMPLETE_ANALYSIS, INSECURE_FILE_NAME, OPEN_REDIRECT};
use crate::model::File;

/// Data further into a file's name than this is not looked at.
const LONGEST_NAME: usize = 400;

/// A dialect's own words for what to write instead.
pub(crate) trait Advised: Interpreted {
    const ADVICE: Advice;
}

fn escaping<'a, D: Advised>(file: File<'a, D>) -> Escaping<'a> {
    let route = D::PROFILE.request.iter().find(|(part, _)| *part == "ROUTE");
    let own_address = route.map(|(_, variable)| *variable);
    Escaping { covers_slashes: false, own_address, roots_redirects: false, samples: &file.cx.settings.data }
}

/// The data that does harm where the file prints it.
pub(super) fn findings_in<D: Advised>(file: File<D>, outputs: &[Output]) -> Vec<Diagnostic> {
    let mut found = Vec::new();
    if sinks::makes_html(file.path()) && !sinks::is_plain_mail(file.path(), file.text()) {
        for output in outputs {
            found.extend(page::findings(&output.value, &escaping(file), D::PROFILE.sigil, &D::ADVICE));
        }
    }
    found
}

impl<'a, D: Advised> Flow<'a, '_, D> {
    pub(crate) fn subject(&self, reach: &Reach) -> String {
        let saved = if sinks::was_saved(reach) { "saved " } else { "" };
        format!("{saved}{}", reach.subject(D::PROFILE.sigil))
    }

    pub(crate) fn escaping(&self) -> Escaping<'a> {
        escaping(self.file)
    }

    /// Marks output as printed by the tag at `span`, which is then blamed for it.
    pub(crate) fn printed(&self, value: Value, span: Span) -> Value {
        value.through(|| Effect::Printed(self.file.place(span)))
    }

    fn report_stop(&mut self) {
        let Some(span) = self.stopped_at.filter(|_| !self.is_stop_reported) else { return };
        self.is_stop_reported = true;
        // What includes this file stops too, and says so once for all. In a circle, no file is above the others.
        let below = self.file.descendants();
        if self.file.includers().all(|other| below.contains(&other)) {
            let message = "this page runs too much to follow to its end, so a hole further on would be missed";
            self.report(&INCOMPLETE_ANALYSIS, span, message);
        }
    }

    /// Hands what a page prints on to the checks of sinks and of markup.
    pub(crate) fn check_page(&mut self, output: &Value) {
        self.report_stop();
        if let Some(outputs) = &mut self.outputs {
            outputs.push(Output { value: output.clone(), is_complete: self.stopped_at.is_none() });
        }
    }

    pub(crate) fn check_redirect(&mut self, address: &Value, span: Span, escaping: &Escaping) {
        sinks::each_open_redirect(address, escaping, |reach| {
            let message = format!(
                "{} decides where this redirect leads, so a link to your site can send visitors anywhere; start the address with a fixed path",
                self.subject(reach)
            );
            reach.explain(self.report(&OPEN_REDIRECT, span, message));
        });
    }

    /// `what` says what the name selects.
    pub(crate) fn check_file_name(&mut self, name: &Value, span: Span, what: &str) {
        // Data after a `?` is only a query.
        let is_open = |start: &str| !start.contains('?') && start.len() < LONGEST_NAME;
        each_in_open_start(name, is_open, |_, reach| {
            if !reach.can_be(&[r"*\.\./*", "/*"]) {
                return;
            }
            let (chooser, level) = if reach.is_from_request() {
                ("a visitor", Severity::Error)
            } else {
                ("whoever wrote it", Severity::Info)
            };
            let subject = self.subject(reach);
            let message = format!("{subject} is part of this name, so {chooser} chooses {what}; {}", D::ADVICE.list);
            reach.explain(self.report(&INSECURE_FILE_NAME, span, message).at_level(level));
        });
    }
}
