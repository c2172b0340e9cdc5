//! Data, and what can happen to it on its way into a page.

use std::sync::Arc;

use neutral_syntax::ShortText;

use super::guard::Guard;
use super::{Content, Term};
use crate::base::Place;
use crate::base::context::fingerprint;
use crate::base::spelling::HOLE;
use crate::model::Trust;

/// A variable's value, as read at one place.
#[derive(Clone, Debug, Hash)]
pub(crate) struct Data {
    pub(crate) place: Place,
    /// The keys from the root, joined by `->`, with holes where they are not known.
    pub(crate) name: ShortText,
    pub(crate) trust: Trust,
    /// Whether the read asks for the value as it came, undoing the engine's escaping.
    pub(crate) is_unescaped: bool,
    /// The loops that handed the value on before this read, outermost first.
    pub(crate) bound_at: Vec<Place>,
}

impl Data {
    pub(crate) fn is_request(&self) -> bool {
        self.trust != Trust::Application
    }

    /// What it can hold where no print says otherwise, as in Neutral.
    pub(super) fn content(&self) -> Content {
        match self.trust {
            _ if self.is_unescaped => Content::Markup,
            Trust::Request => Content::Text,
            _ => Content::Unescaped,
        }
    }

    /// As an expression in a condition.
    pub(crate) fn term(&self) -> Term<'_> {
        let subject = fingerprint(&*self.name);
        let mut term = Term::input(fingerprint((subject, &self.bound_at)), &self.name, subject);
        term.ties.may_vary = !self.bound_at.is_empty();
        // It is a loop's key, or its name is computed.
        term.ties.is_derived = self.name.matches(HOLE).count() != self.bound_at.len();
        term
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum StepKind {
    /// Put under a name.
    Stored,
    /// Taken from under a name.
    Fetched,
    /// Printed by a snippet or a file.
    Returned,
}

#[derive(Clone, Debug, Hash)]
pub(crate) struct Step {
    pub(crate) kind: StepKind,
    pub(crate) place: Place,
    /// What carries the value and its name, such as `param` and `url`.
    pub(crate) carrier: (&'static str, ShortText),
}

#[derive(Clone, Debug, Hash)]
pub(crate) enum Effect {
    Step(Step),
    /// Written to the output by the tag at this place.
    Printed(Place),
    Guarded(Arc<Guard>),
    Escaped,
    /// Escaped for a JavaScript string, in a way that is harmless in HTML too.
    EscapedForScript,
    /// Written as JSON, with `/` escaped.
    Json,
    EscapedForUrl,
    /// Made an SQL literal or name, quotes included.
    EscapedForSql,
    /// Any escaping so far is undone.
    Decoded,
    /// This character can be in it as it is, whatever escaping came before.
    Restored(char),
    /// Parts of the text are replaced in a way that can put together what a deny list had ruled out.
    Spliced,
    /// Only a number comes out.
    Numeric,
    /// Nothing of the value comes out, but equal values still give equal results.
    Hashed,
    /// Computed again on every request, even inside a cached block.
    Uncached,
}

impl Effect {
    /// Whether fixed text comes out as something else.
    pub(crate) fn changes(&self, text: &str) -> bool {
        match self {
            Effect::Escaped => text.contains(['<', '>', '"', '\'']),
            Effect::Numeric
            | Effect::EscapedForScript
            | Effect::Json
            | Effect::EscapedForUrl
            | Effect::EscapedForSql => true,
            _ => false,
        }
    }
}
