//! What each construct read, decided and printed. A render has these only if its options ask for steps.

use indexmap::IndexMap;
use neutral_syntax::{Span, quoted};
use rustc_hash::FxBuildHasher;

use super::CauseKind;
use super::shapes::{self, Shape};
use crate::fragment::Origin;

/// Of one kind at one place. Those that tell of a lack are counted apart, so that one bad row in a long list shows.
const MOST_MESSAGES: usize = 4;
/// A loop's condition adds notes for as long as the loop runs.
const MOST_OPEN_NOTES: usize = 1_000;
const MOST_IN_A_REASON: usize = 6;

/// Something that a running construct has found.
struct Note {
    kind: CauseKind,
    /// `None` if it is about the whole construct, and so is recorded when that ends.
    origin: Option<Origin>,
    message: String,
    /// Whether it explains, by itself, that nothing is printed.
    is_lack: bool,
    /// For a variable, what it would print as.
    text: Option<String>,
}

pub(super) struct Step {
    pub(super) kind: CauseKind,
    pub(super) message: String,
    pub(super) times: usize,
    is_lack: bool,
}

/// What a construct that has ended was meant to print.
pub(crate) enum Output<'a> {
    /// It is there for its effect, or only holds others.
    Unwanted,
    Text(&'a str),
}

#[derive(Default)]
pub(crate) struct Steps {
    /// The notes of the constructs that are running, the outermost first.
    open: Vec<Note>,
    pub(super) recorded: IndexMap<(u32, Span), Vec<Step>, FxBuildHasher>,
    /// Where each layer of Neutral's translations came from, after the schema's.
    pub(crate) locale_sources: Vec<String>,
}

impl Steps {
    /// What to hand to [`Steps::end`] for a construct that begins now.
    pub(crate) fn count(&self) -> usize {
        self.open.len()
    }

    /// `shape_of` gives what the first so many keys lead to. None of them lead to the variables themselves.
    pub(crate) fn read(
        &mut self,
        origin: Option<Origin>,
        keys: &[&str],
        separator: &str,
        shape_of: impl FnMut(usize) -> Shape,
    ) {
        // PHP reads `$a` on its way to `$a['b']`.
        if let (Some(part), Some(whole)) = (origin, self.open.last().and_then(|note| note.origin))
            && (part.file, part.span.start()) == (whole.file, whole.span.start())
            && part.span.len() < whole.span.len()
        {
            return;
        }
        let (message, shape) = shapes::describe(keys, separator, shape_of);
        self.note(Note { kind: CauseKind::Read, origin, message, is_lack: shape.is_empty(), text: shape.into_text() });
    }

    /// Drops the running construct's latest note, which was about something that the template did not ask for.
    pub(crate) fn take_back(&mut self) {
        self.open.pop();
    }

    pub(crate) fn decide(&mut self, origin: Option<Origin>, message: String, is_lack: bool) {
        self.note(Note { kind: CauseKind::Decision, origin, message, is_lack, text: None });
    }

    pub(crate) fn test(&mut self, origin: Option<Origin>, holds: bool) {
        let message = if holds { "the condition holds" } else { "the condition does not hold" };
        self.decide(origin, message.to_owned(), !holds);
    }

    pub(crate) fn look_for(&mut self, path: &str, is_found: bool) {
        let result = if is_found { "and finds it" } else { "which is not there" };
        self.decide(None, format!("looks for `{}`, {result}", neutral_syntax::shortened(path, 200)), !is_found);
    }

    fn note(&mut self, note: Note) {
        if let Some(origin) = note.origin {
            self.record(origin, note.kind, &note.message, note.is_lack);
        }
        if note.origin.is_none() || self.open.len() < MOST_OPEN_NOTES {
            self.open.push(note);
        }
    }

    /// `head` is the construct without its body.
    pub(crate) fn end(&mut self, head: Origin, since: usize, output: Output) {
        let notes = self.open.split_off(since.min(self.open.len()));
        for note in notes.iter().filter(|note| note.origin.is_none()) {
            self.record(head, note.kind, &note.message, note.is_lack);
        }
        let Output::Text(text) = output else {
            return self.record(head, CauseKind::Reached, "", false);
        };
        let text = text.trim();
        if text.is_empty() {
            self.record(head, CauseKind::Empty, &reason(&notes), true);
        } else if matches!(&notes[..], [only] if only.text.as_deref() == Some(text)) {
            self.record(head, CauseKind::Reached, "", false);
        } else {
            self.record(head, CauseKind::Printed, &format!("prints {}", quoted(text)), false);
        }
    }

    fn record(&mut self, origin: Origin, kind: CauseKind, message: &str, is_lack: bool) {
        let steps = self.recorded.entry((origin.file, origin.span)).or_default();
        let is_alike = |step: &Step| step.kind == kind && step.is_lack == is_lack;
        let is_known = steps.iter().any(|step| is_alike(step) && step.message == message);
        let has_room = steps.iter().filter(|step| is_alike(step)).count() < MOST_MESSAGES;
        let message = if is_known || has_room { message } else { others(kind) };
        match steps.iter_mut().find(|step| is_alike(step) && step.message == message) {
            Some(step) => step.times += 1,
            None => steps.push(Step { kind, message: message.to_owned(), times: 1, is_lack }),
        }
    }
}

/// Stands for all the messages that there is no room for.
fn others(kind: CauseKind) -> &'static str {
    match kind {
        CauseKind::Read => "has other values",
        CauseKind::Printed => "prints other text",
        CauseKind::Empty => "for other reasons",
        _ => "has other results",
    }
}

fn reason(notes: &[Note]) -> String {
    let mut parts: Vec<&str> = Vec::new();
    for note in &notes[notes.len().saturating_sub(MOST_IN_A_REASON)..] {
        if parts.last() != Some(&&*note.message) {
            parts.push(&note.message);
        }
    }
    if notes.last().is_none_or(|note| !note.is_lack) {
        parts.push("what it gives is empty");
    }
    parts.join("; ")
}
