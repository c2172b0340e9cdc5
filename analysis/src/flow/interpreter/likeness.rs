//! When two values are the same to a call.

use rustc_hash::FxHashMap;

use crate::base::context::fingerprint;
use crate::flow::{Effect, Kind, Value};

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Likeness {
    /// The same data, which has come the same way.
    Exact,
    /// The same data, wherever it was read and stored. It has the same findings, though their paths may differ.
    Content,
}

/// Fingerprints of values. It remembers them, because the parts of a value are shared.
#[derive(Default)]
pub(super) struct Fingerprints(FxHashMap<u64, u64>);

impl Fingerprints {
    pub(super) fn of(&mut self, value: &Value, likeness: Likeness) -> u64 {
        match likeness {
            Likeness::Exact => value.fingerprint(),
            Likeness::Content => self.content(value),
        }
    }

    fn content(&mut self, value: &Value) -> u64 {
        if let Some(&known) = self.0.get(&value.fingerprint()) {
            return known;
        }
        let content = neutral_syntax::with_stack(|| match value.kind() {
            Some(Kind::Data(data)) => fingerprint(("data", &data.name, data.trust, data.is_unescaped)),
            Some(Kind::Through(Effect::Step(_) | Effect::Printed(_), inner)) => self.content(inner),
            Some(Kind::Through(effect, inner)) => fingerprint(("through", effect, self.content(inner))),
            Some(Kind::Sequence(parts)) => fingerprint(("sequence", self.contents(parts))),
            Some(Kind::Choice(options)) => {
                let mut options = self.contents(options);
                options.sort_unstable();
                options.dedup();
                if let [only] = options[..] { only } else { fingerprint(("choice", options)) }
            }
            Some(Kind::Text(..) | Kind::Opaque | Kind::Callable(..)) | None => value.fingerprint(),
        });
        self.0.insert(value.fingerprint(), content);
        content
    }

    fn contents(&mut self, values: &[Value]) -> Vec<u64> {
        values.iter().map(|value| self.content(value)).collect()
    }
}
