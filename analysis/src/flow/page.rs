//! Where in a page's HTML request data is printed.

use super::address::sample_address;
use super::guard::lets_through;
use super::html::{Context, Position};
use super::{Effect, Machine, Reach, Step, StepKind, Value, run};
use crate::base::Place;

/// Visits the request data in `output`, which is printed into a page starting in plain HTML.
/// `samples` tells what the application's addresses look like.
pub(super) fn each_printed(output: &Value, samples: &serde_json::Value, visit: impl FnMut(&State, &Reach)) {
    if output.has_request() {
        run(&mut Page { samples, visit }, State::default(), output);
    }
}

struct Page<'s, F> {
    samples: &'s serde_json::Value,
    visit: F,
}

#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub(super) struct State {
    pub(super) position: Position,
    /// The outermost call that stands in this context. It is where the harm is done, not the read deep inside it.
    pub(super) blamed: Option<Place>,
}

fn has_backslashes(reach: &Reach) -> bool {
    let is_encoded = [Effect::EscapedForScript, Effect::EscapedForUrl].iter().any(|effect| reach.has_had(effect));
    !is_encoded && lets_through(&reach.lasting_guards(), &[r"*\\"])
}

impl<F: FnMut(&State, &Reach)> Machine for Page<'_, F> {
    type State = State;

    fn text(&mut self, state: State, text: &str) -> State {
        let before = state.blamed.map(|blamed| (blamed, state.position.context().clone()));
        let position = state.position.after(text);
        State {
            blamed: before.filter(|(_, context)| context == position.context()).map(|(blamed, _)| blamed),
            position,
        }
    }

    fn skips(&self, state: &State, value: &Value) -> bool {
        !value.has_request() && state.position.is_in_plain_text() && value.has_only_whole_tags()
    }

    fn opaque(&mut self, state: State) -> State {
        State { position: state.position.after_unknown(false), ..state }
    }

    fn data(&mut self, state: State, reach: &Reach) -> State {
        let is_request = reach.data.is_request() && !reach.is_numeric();
        if is_request {
            (self.visit)(&state, reach);
        }
        if let Context::Address { .. } = state.position.context()
            && let Some(address) = sample_address(self.samples, reach)
        {
            return self.text(state, address);
        }
        let may_end_in_backslash = is_request && *state.position.context() == Context::Script && has_backslashes(reach);
        State { position: state.position.after_unknown(may_end_in_backslash), ..state }
    }

    fn enter(&mut self, state: State, step: &Step) -> State {
        let stands_here = step.kind != StepKind::Stored && *state.position.context() != Context::Text;
        State { blamed: state.blamed.or_else(|| stands_here.then(|| step.place.clone())), ..state }
    }

    fn leave(&mut self, state: State, step: &Step) -> State {
        State { blamed: state.blamed.filter(|blamed| *blamed != step.place), ..state }
    }
}
