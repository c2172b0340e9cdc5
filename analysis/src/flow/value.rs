use std::hash::{Hash, Hasher};
use std::path::Path;
use std::sync::Arc;

use neutral_syntax::Span;
use neutral_syntax::html::skip_plain_markup;
use rustc_hash::FxHashSet;
use smallvec::SmallVec;

use super::guard::Guard;
use crate::base::Place;
use crate::base::context::fingerprint;
use crate::model::Trust;

/// A deeper graph is flattened, so that walking or dropping it cannot exhaust the stack.
const MAX_DEPTH: u16 = 400;
/// Beyond this, a choice is no longer copied into the next, and a flattened graph keeps only new kinds of data.
/// Otherwise a long run of assignments would take time with the square of its length.
const MANY_OPTIONS: usize = 128;

/// A variable's value, as read at one place.
#[derive(Clone, Debug, Hash)]
pub(crate) struct Data {
    pub(crate) place: Place,
    /// The keys from the root, joined by `->`, with holes where they are not known.
    pub(crate) name: Arc<str>,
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
    pub(crate) carrier: (&'static str, Box<str>),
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

pub(crate) enum Kind {
    Text(Arc<str>, Span),
    /// Text that is not known, but that neither the request nor a variable chooses.
    Opaque,
    Data(Data),
    Sequence(Box<[Value]>),
    Choice(Box<[Value]>),
    Through(Effect, Value),
    /// Code to run later: a file, and a number that its language understands.
    Callable(Arc<Path>, u32),
}

struct Node {
    kind: Kind,
    fingerprint: u64,
    depth: u16,
    has_data: bool,
    has_request: bool,
    may_be_empty: bool,
    has_only_whole_tags: bool,
}

/// All the texts that a piece of template can print. The default is the empty text. Clones share.
#[derive(Clone, Default)]
pub(crate) struct Value(Option<Arc<Node>>);

impl Hash for Value {
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        hasher.write_u64(self.fingerprint());
    }
}

impl std::fmt::Debug for Value {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(out, "Value({:x})", self.fingerprint())
    }
}

impl Value {
    fn new(kind: Kind) -> Value {
        let (fingerprint, parts) = match &kind {
            Kind::Text(text, span) => (fingerprint((0, &text[*span])), &[][..]),
            Kind::Opaque => (1, &[][..]),
            Kind::Data(data) => (fingerprint((2, data)), &[][..]),
            Kind::Sequence(parts) => (fingerprint((3, parts)), &parts[..]),
            Kind::Choice(parts) => (fingerprint((4, parts)), &parts[..]),
            Kind::Through(effect, inner) => (fingerprint((5, effect, inner)), std::slice::from_ref(inner)),
            Kind::Callable(path, number) => (fingerprint((6, path.as_os_str(), number)), &[][..]),
        };
        let depth =
            1 + parts.iter().filter_map(|part| part.0.as_ref()).map(|part| part.depth).max().unwrap_or_default();
        let (has_data, has_request) = match &kind {
            Kind::Data(data) => (true, data.is_request()),
            _ => (parts.iter().any(Value::has_data), parts.iter().any(Value::has_request)),
        };
        let may_be_empty = match &kind {
            Kind::Text(..) => false,
            Kind::Choice(parts) => parts.iter().any(Value::may_be_empty),
            _ => parts.iter().all(Value::may_be_empty),
        };
        let has_only_whole_tags = match &kind {
            Kind::Text(text, span) => skip_plain_markup(&text[*span]).is_empty(),
            _ => parts.iter().all(Value::has_only_whole_tags),
        };
        let value = Value(Some(Arc::new(Node {
            kind,
            fingerprint,
            depth,
            has_data,
            has_request,
            may_be_empty,
            has_only_whole_tags,
        })));
        if depth > MAX_DEPTH { value.flattened() } else { value }
    }

    /// Keeps the request data and forgets the rest.
    fn flattened(&self) -> Value {
        let (mut leaves, mut kinds) = (vec![Value::opaque()], FxHashSet::default());
        super::shapes::each_request(self, |reach| {
            if kinds.insert((reach.data.trust, reach.data.is_unescaped)) || leaves.len() < MANY_OPTIONS {
                leaves.push(Value::data(reach.data.clone()));
            }
        });
        Value::choice(leaves)
    }

    pub(crate) fn text(text: &Arc<str>, span: Span) -> Value {
        if span.is_empty() { Value::default() } else { Value::new(Kind::Text(text.clone(), span)) }
    }

    pub(crate) fn literal(text: &str) -> Value {
        Value::text(&text.into(), Span::new(0, text.len()))
    }

    pub(crate) fn opaque() -> Value {
        thread_local!(static OPAQUE: Value = Value::new(Kind::Opaque));
        OPAQUE.with(Value::clone)
    }

    pub(crate) fn data(data: Data) -> Value {
        Value::new(Kind::Data(data))
    }

    pub(crate) fn callable(path: Arc<Path>, number: u32) -> Value {
        Value::new(Kind::Callable(path, number))
    }

    pub(crate) fn sequence(mut parts: Vec<Value>) -> Value {
        parts.retain(|part| !part.is_empty());
        if parts.len() < 2 { parts.pop().unwrap_or_default() } else { Value::new(Kind::Sequence(parts.into())) }
    }

    pub(crate) fn choice(options: impl IntoIterator<Item = Value>) -> Value {
        const FEW: usize = 4;
        let (mut flat, mut seen) = (SmallVec::<[Value; FEW]>::new(), FxHashSet::default());
        for option in options {
            let whole;
            let parts = if option.options().len() > MANY_OPTIONS && option.has_request() {
                // The empty option stays outside, where `filled_options` can see it.
                whole = [option.clone(), Value::default()];
                &whole[..1 + usize::from(option.options().iter().any(Value::is_empty))]
            } else {
                option.options()
            };
            for part in parts {
                let is_among_first = flat.iter().take(FEW).any(|known| known.fingerprint() == part.fingerprint());
                if !is_among_first && (flat.len() < FEW || seen.insert(part.fingerprint())) {
                    flat.push(part.clone());
                }
            }
        }
        if flat.len() < 2 { flat.pop().unwrap_or_default() } else { Value::new(Kind::Choice(flat.into_boxed_slice())) }
    }

    pub(crate) fn or_empty(self) -> Value {
        Value::choice([self, Value::default()])
    }

    /// The options of a choice, or else the value alone.
    pub(crate) fn options(&self) -> &[Value] {
        if let Some(Kind::Choice(options)) = self.kind() { options } else { std::slice::from_ref(self) }
    }

    /// The value when it is known not to be empty.
    pub(crate) fn filled_options(&self) -> impl Iterator<Item = Value> {
        self.options().iter().filter(|option| !option.is_empty()).cloned()
    }

    /// An effect only matters to data, so a value with none is left as it is.
    pub(crate) fn through(self, effect: impl FnOnce() -> Effect) -> Value {
        if !self.has_data() {
            return self;
        }
        // The empty option stays outside, where `filled_options` can see it.
        let is_optional = self.options().iter().any(Value::is_empty);
        let inner = if is_optional { Value::choice(self.filled_options()) } else { self };
        let wrapped = Value::new(Kind::Through(effect(), inner));
        if is_optional { wrapped.or_empty() } else { wrapped }
    }

    /// Like [`Value::through`], for an effect that leaves nothing of the text as it was.
    pub(crate) fn turned_into(self, effect: Effect) -> Value {
        if self.has_request() { Value::new(Kind::Through(effect, self)) } else { Value::opaque() }
    }

    pub(crate) fn kind(&self) -> Option<&Kind> {
        self.0.as_ref().map(|node| &node.kind)
    }

    /// Equal for values that are the same graph, read at the same places.
    pub(crate) fn fingerprint(&self) -> u64 {
        self.0.as_ref().map_or(0, |node| node.fingerprint)
    }

    /// Whether more than one path may lead here.
    pub(super) fn is_shared(&self) -> bool {
        self.0.as_ref().is_some_and(|node| Arc::strong_count(node) > 1)
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.0.is_none()
    }

    pub(crate) fn may_be_empty(&self) -> bool {
        self.0.as_ref().is_none_or(|node| node.may_be_empty)
    }

    /// Whether, printed between tags, it ends between tags and has all its data there.
    pub(crate) fn has_only_whole_tags(&self) -> bool {
        self.0.as_ref().is_none_or(|node| node.has_only_whole_tags)
    }

    pub(crate) fn has_data(&self) -> bool {
        self.0.as_ref().is_some_and(|node| node.has_data)
    }

    pub(crate) fn has_request(&self) -> bool {
        self.0.as_ref().is_some_and(|node| node.has_request)
    }
}
