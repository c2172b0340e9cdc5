//! Where in a page's HTML request data is printed.

use super::html::{Context, Position};
use super::{Machine, Reach, Step, StepKind, Value, run};
use crate::base::Place;

/// Visits the request data in `output`, which is printed into a page starting in plain HTML.
pub(super) fn each_printed(output: &Value, visit: impl FnMut(&State, &Reach)) {
    if output.has_request() {
        run(&mut Page(visit), State::default(), output);
    }
}

struct Page<F>(F);

#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub(super) struct State {
    pub(super) position: Position,
    /// The outermost call that stands in this context. It is where the harm is done, not the read deep inside it.
    pub(super) blamed: Option<Place>,
}

impl<F: FnMut(&State, &Reach)> Machine for Page<F> {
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
        !value.has_request() && value.has_only_whole_tags() && state.position.is_in_plain_text()
    }

    fn opaque(&mut self, state: State) -> State {
        State { position: state.position.after_unknown(false), ..state }
    }

    fn data(&mut self, state: State, reach: &Reach) -> State {
        let is_request = reach.data.is_request() && !reach.is_numeric();
        if is_request {
            self.0(&state, reach);
        }
        State { position: state.position.after_unknown(is_request), ..state }
    }

    fn enter(&mut self, state: State, step: &Step) -> State {
        let stands_here = step.kind != StepKind::Stored && *state.position.context() != Context::Text;
        State { blamed: state.blamed.or_else(|| stands_here.then(|| step.place.clone())), ..state }
    }

    fn leave(&mut self, state: State, step: &Step) -> State {
        State { blamed: state.blamed.filter(|blamed| *blamed != step.place), ..state }
    }
}
