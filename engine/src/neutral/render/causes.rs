//! Noting why output is missing. None of this runs unless the engine was asked for causes.

use neutral_syntax::neutral::BifKind;
use serde_json::Value;

use super::{Flow, Frame, Renderer, Site};
use crate::causes;
use crate::neutral::data::Datum;
use crate::neutral::program::{Bif, Op};

/// Whether what the BIF prints depends on nothing but variables.
fn follows_variables(bif: &Bif) -> bool {
    use BifKind::{Allow, Array, Bool, Contains, Defined, Each, Filled, Join, Same, Variable};
    match &bif.op {
        Op::Variable { .. } => true,
        Op::Call(call) => {
            matches!(call.kind, Allow | Array | Bool | Contains | Defined | Each | Filled | Join | Same | Variable)
        }
        _ => false,
    }
}

pub(super) fn in_brief(value: Datum) -> Value {
    match (value, value.as_str()) {
        (_, Some(text)) => causes::text(text),
        _ if value.is_array() => causes::collection(!value.is_filled()),
        (Datum::Integer(number), _) => Value::from(number),
        _ => value.json().to_value(),
    }
}

impl<'r> Renderer<'r> {
    /// `block_start` is how many reads there were when the BIF's block began.
    #[cold]
    pub(super) fn run_bif_noting_causes(
        &mut self,
        bif: &'r Bif,
        frame: &mut Frame<'r>,
        block_start: usize,
    ) -> Flow<bool> {
        // What the BIF before it read is what decides an `else`.
        let follows_on = match &bif.op {
            Op::Call(call) => call.kind == BifKind::Else,
            Op::Inert(_) => true,
            _ => false,
        };
        if !follows_on {
            self.forget_reads(block_start);
        }
        let since = self.count_reads();
        let start = self.begin_steps();
        if let Op::Variable { name, .. } = &bif.op {
            self.lookup(frame.text(*name));
        }
        let printed = self.run_bif(bif, frame)?;
        if let Some(start) = start {
            self.end_steps(bif, frame, start);
        }
        if let Some(causes) = &mut self.causes
            && !printed
            && !self.has_exited
            && follows_variables(bif)
        {
            causes.empty(frame.code.origin_of(bif.span), &self.out, since);
        }
        Ok(printed)
    }

    #[inline]
    pub(super) fn count_reads(&self) -> usize {
        self.causes.as_ref().map_or(0, |causes| causes.count())
    }

    #[inline]
    pub(super) fn forget_reads(&mut self, since: usize) {
        if let Some(causes) = &mut self.causes {
            causes.forget(since);
        }
    }

    #[cold]
    pub(super) fn note_read(&mut self, name: &str, value: Datum<'r>) {
        if let Some(causes) = &mut self.causes {
            causes.read(name.to_owned(), in_brief(value));
        }
        self.note_path(name);
    }

    pub(super) fn note_missing(&mut self, site: &Site<'r>, message: impl FnOnce() -> String) {
        if let Some(causes) = &mut self.causes {
            causes.missing(site.frame.code.origin_of(site.bif.span), &self.out, message);
        }
    }

    /// For a BIF that has just set the status.
    pub(super) fn note_status(&mut self, site: &Site<'r>) {
        let Some(causes) = &mut self.causes else { return };
        if self.has_exited || self.status.code != "200" {
            let message = self.status.as_cause(self.script_page.is_some());
            causes.stop(site.frame.code.origin_of(site.bif.span), &self.out, message);
        } else {
            causes.go_on();
        }
    }
}
