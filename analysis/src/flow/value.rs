//! The graph that both interpreters emit: all the texts that a piece of template can print.

use std::hash::{Hash, Hasher};
use std::path::Path;
use std::sync::{Arc, OnceLock};

use neutral_syntax::html::skip_plain_markup;
use neutral_syntax::{ShortText, Span, find_byte, with_stack};
use rustc_hash::FxHashSet;
use smallvec::SmallVec;

use super::{Content, Data, Effect, Frame, Jump, Print, Question};
use crate::base::context::fingerprint;
use crate::base::{Place, Source};

/// A deeper graph is flattened, so that walking or dropping it cannot exhaust the stack.
const MAX_DEPTH: u16 = 400;
/// Beyond this, a choice is no longer copied into the next, and a flattened graph keeps only new kinds of data.
/// Otherwise a long run of assignments would take time with the square of its length.
pub(super) const MANY_OPTIONS: usize = 128;

enum Characters {
    /// A part of a file's text.
    Verbatim(Arc<str>, Span),
    Made(ShortText),
}

pub(crate) struct Text {
    characters: Characters,
    /// What it was made from. It is `None` for what an engine adds, and for an argument with no markup: see
    /// [`Value::argument`].
    pub(crate) place: Option<Place>,
}

impl Text {
    #[inline]
    pub(crate) fn as_str(&self) -> &str {
        match &self.characters {
            Characters::Verbatim(whole, part) => &whole[*part],
            Characters::Made(text) => text,
        }
    }

    /// Whether it is the very text at its place.
    pub(crate) fn is_verbatim(&self) -> bool {
        matches!(self.characters, Characters::Verbatim(..))
    }
}

/// What a template tests, and where.
#[derive(Clone, Debug, Hash)]
pub(crate) struct Condition {
    pub(crate) question: Question,
    pub(crate) place: Place,
}

#[derive(Hash)]
pub(crate) struct Arm {
    /// `None` for the last arm, and for a test that cannot be compared with others.
    pub(crate) condition: Option<Condition>,
    pub(crate) value: Value,
}

pub(crate) enum Kind {
    Text(Text),
    /// Text that is not known, but that neither the request nor a variable chooses.
    Opaque,
    Data(Data),
    Sequence(Box<[Value]>),
    /// Any one of these, with nothing to tell which.
    Choice(Box<[Value]>),
    /// The first arm whose condition is met, or else the last.
    Branches(Box<[Arm]>),
    /// One pass or more of the loop at this place. Whether there is any is for a choice around it.
    Loop(Place, Value),
    Through(Effect, Value),
    Print(Print, Value),
    Jump(Jump),
    Frame(Frame, Value),
    /// Code to run later: a file, and a number that its language understands.
    Callable(Arc<Path>, u32),
}

impl Kind {
    #[inline(always)]
    fn fingerprint(&self) -> u64 {
        match self {
            Kind::Text(text) => fingerprint((0, text.as_str(), &text.place)),
            Kind::Opaque => 1,
            Kind::Data(data) => fingerprint((2, data)),
            Kind::Sequence(parts) => fingerprint((3, parts)),
            Kind::Choice(options) => fingerprint((4, options)),
            Kind::Through(effect, inner) => fingerprint((5, effect, inner)),
            Kind::Callable(path, number) => fingerprint((6, path.as_os_str(), number)),
            Kind::Branches(arms) => fingerprint((7, arms)),
            Kind::Loop(place, body) => fingerprint((8, place, body)),
            Kind::Print(print, inner) => fingerprint((9, print, inner)),
            Kind::Jump(jump) => fingerprint((10, jump)),
            Kind::Frame(frame, body) => fingerprint((11, frame, body)),
        }
    }

    #[inline(always)]
    fn summary(&self) -> Summary {
        let mut summary = Summary::OF_LEAF;
        match self {
            Kind::Text(text) => {
                summary.may_be_empty = false;
                summary.has_tags = find_byte(text.as_str(), b'<').is_some();
            }
            Kind::Data(data) => {
                summary.has_data = true;
                summary.has_request = data.is_request();
                summary.content = data.content();
            }
            Kind::Opaque | Kind::Callable(..) => {}
            Kind::Sequence(parts) => {
                for part in parts {
                    summary.add_part(part);
                }
            }
            Kind::Loop(_, inner) | Kind::Through(_, inner) | Kind::Frame(_, inner) => summary.add_part(inner),
            Kind::Print(print, inner) => {
                summary.add_part(inner);
                let read = print.instead.as_ref().unwrap_or(inner).summary();
                summary.has_tags = read.has_tags && print.content != Content::Text;
                summary.content =
                    if print.content == Content::Text { Content::Text } else { print.content.max(read.content) };
            }
            Kind::Jump(_) => summary.has_jump = true,
            Kind::Choice(options) => {
                summary.may_be_empty = false;
                for option in options {
                    summary.add_option(option);
                }
            }
            Kind::Branches(arms) => {
                summary.may_be_empty = false;
                for arm in arms {
                    summary.add_option(&arm.value);
                }
            }
        }
        summary
    }
}

/// What is known of a node without walking it.
#[derive(Clone, Copy)]
struct Summary {
    depth: u16,
    has_data: bool,
    has_request: bool,
    may_be_empty: bool,
    has_empty_option: bool,
    has_tags: bool,
    has_jump: bool,
    content: Content,
}

impl Summary {
    const OF_LEAF: Summary = Summary {
        depth: 1,
        has_data: false,
        has_request: false,
        may_be_empty: true,
        has_empty_option: false,
        has_tags: false,
        has_jump: false,
        content: Content::Text,
    };
    const OF_EMPTY: Summary = Summary { depth: 0, has_empty_option: true, ..Summary::OF_LEAF };

    fn add_part(&mut self, part: &Value) {
        let part = part.summary();
        self.add_content(part);
        self.may_be_empty &= part.may_be_empty;
    }

    fn add_option(&mut self, option: &Value) {
        let option = option.summary();
        self.add_content(option);
        self.may_be_empty |= option.may_be_empty;
        self.has_empty_option |= option.has_empty_option;
    }

    fn add_content(&mut self, inner: Summary) {
        if inner.depth >= self.depth {
            self.depth = inner.depth + 1;
        }
        self.has_data |= inner.has_data;
        self.has_request |= inner.has_request;
        self.has_tags |= inner.has_tags;
        self.has_jump |= inner.has_jump;
        self.content = self.content.max(inner.content);
    }
}

struct Node {
    kind: Kind,
    fingerprint: u64,
    summary: Summary,
    /// It takes reading the text, so it waits for the one walk that asks, which runs on a thread of its own.
    has_only_whole_tags: OnceLock<bool>,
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

fn has_markup(text: &str) -> bool {
    text.contains(['<', '>', '"', '\''])
}

impl Value {
    #[inline(always)]
    pub(super) fn new(kind: Kind) -> Value {
        Value::with_fingerprint(kind.fingerprint(), kind)
    }

    #[inline(always)]
    fn with_fingerprint(fingerprint: u64, kind: Kind) -> Value {
        let summary = kind.summary();
        let value = Value(Some(Arc::new(Node { fingerprint, summary, kind, has_only_whole_tags: OnceLock::new() })));
        if summary.depth > MAX_DEPTH { value.flattened() } else { value }
    }

    /// Keeps the request data and forgets the rest.
    #[cold]
    fn flattened(&self) -> Value {
        let mut leaves = vec![Value::unknown_markup()];
        let mut kinds = FxHashSet::default();
        super::shapes::each_request(self, |reach| {
            if kinds.insert((reach.data.trust, reach.data.is_unescaped)) || leaves.len() < MANY_OPTIONS {
                leaves.push(Value::data(reach.data.clone()));
            }
        });
        Value::choice(leaves)
    }

    /// A part of a template that is printed as it stands.
    pub(crate) fn text(source: &Source, span: Span) -> Value {
        if span.is_empty() {
            return Value::default();
        }
        let place = Some(source.place(span));
        let text = Text { characters: Characters::Verbatim(source.text.clone(), span), place };
        Value::with_fingerprint(fingerprint((source.fingerprint(), span)), Kind::Text(text))
    }

    /// Text that is made from what stands at `place`, such as a string without its quotes.
    pub(crate) fn made(text: &str, place: Option<Place>) -> Value {
        if text.is_empty() {
            return Value::default();
        }
        Value::new(Kind::Text(Text { characters: Characters::Made(text.into()), place }))
    }

    /// Text that stands in no template.
    pub(crate) fn literal(text: &str) -> Value {
        Value::made(text, None)
    }

    /// Text that may be handed to a call. Only markup keeps its place, so that calls which are given the same word
    /// at different places can share a summary.
    pub(crate) fn argument(text: &str, place: impl FnOnce() -> Place) -> Value {
        Value::made(text, has_markup(text).then(place))
    }

    /// Does to a text what [`Value::argument`] does.
    pub(crate) fn into_argument(self) -> Value {
        match self.kind() {
            Some(Kind::Text(text)) if text.place.is_some() && !has_markup(text.as_str()) => {
                Value::literal(text.as_str())
            }
            _ => self,
        }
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
        Value::sequence_of(&mut parts)
    }

    /// It takes the parts out of the list.
    pub(crate) fn sequence_of(parts: &mut [Value]) -> Value {
        let count = parts.iter().filter(|part| !part.is_empty()).count();
        let mut filled = parts.iter_mut().filter(|part| !part.is_empty()).map(std::mem::take);
        if count < 2 {
            return filled.next().unwrap_or_default();
        }
        let mut all = Vec::with_capacity(count);
        all.extend(filled);
        Value::new(Kind::Sequence(all.into()))
    }

    pub(crate) fn choice(options: impl IntoIterator<Item = Value>) -> Value {
        const FEW: usize = 4;
        let mut options = options.into_iter();
        let Some(first) = options.next() else { return Value::default() };
        let second = options.next();
        if second.is_none() && first.options().len() == 1 {
            return first;
        }
        let mut flat = SmallVec::<[Value; FEW]>::new();
        let mut seen = FxHashSet::default();
        for option in [first].into_iter().chain(second).chain(options) {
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

    /// The last arm is taken when no other is.
    pub(crate) fn branches(arms: Vec<Arm>) -> Value {
        let makes_a_difference = arms.iter().any(|arm| arm.value.fingerprint() != arms[0].value.fingerprint());
        if makes_a_difference && arms.iter().any(|arm| arm.condition.is_some()) {
            Value::new(Kind::Branches(arms.into()))
        } else {
            Value::choice(arms.into_iter().map(|arm| arm.value))
        }
    }

    pub(crate) fn when(condition: Option<Condition>, then: Value, otherwise: Value) -> Value {
        Value::branches(vec![Arm { condition, value: then }, Arm { condition: None, value: otherwise }])
    }

    pub(crate) fn repeated(place: Place, pass: Value) -> Value {
        if pass.is_empty() { pass } else { Value::new(Kind::Loop(place, pass)) }
    }

    pub(crate) fn or_empty(self) -> Value {
        Value::choice([self, Value::default()])
    }

    /// The options of a choice, or else the value alone.
    pub(crate) fn options(&self) -> &[Value] {
        if let Some(Kind::Choice(options)) = self.kind() { options } else { std::slice::from_ref(self) }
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

    fn summary(&self) -> Summary {
        match &self.0 {
            Some(node) => node.summary,
            None => Summary::OF_EMPTY,
        }
    }

    pub(crate) fn may_be_empty(&self) -> bool {
        self.summary().may_be_empty
    }

    /// Whether it is empty, or choices and branches alone lead to the empty text.
    pub(super) fn has_empty_option(&self) -> bool {
        self.summary().has_empty_option
    }

    /// Whether, printed between tags, it ends between tags and has all its data there.
    pub(crate) fn has_only_whole_tags(&self) -> bool {
        let Some(node) = &self.0 else { return true };
        let find_out = || match &node.kind {
            Kind::Text(text) => skip_plain_markup(text.as_str()).is_empty(),
            Kind::Opaque | Kind::Data(_) | Kind::Jump(_) | Kind::Callable(..) => true,
            Kind::Sequence(parts) | Kind::Choice(parts) => parts.iter().all(Value::has_only_whole_tags),
            Kind::Branches(arms) => arms.iter().all(|arm| arm.value.has_only_whole_tags()),
            Kind::Loop(_, inner) | Kind::Through(_, inner) | Kind::Print(_, inner) | Kind::Frame(_, inner) => {
                inner.has_only_whole_tags()
            }
        };
        if node.summary.depth == 1 {
            find_out()
        } else {
            *node.has_only_whole_tags.get_or_init(|| with_stack(find_out))
        }
    }

    /// Whether its fixed text has a `<`.
    pub(crate) fn has_tags(&self) -> bool {
        self.summary().has_tags
    }

    /// Whether it should get no deeper than it must.
    pub(crate) fn is_deep(&self) -> bool {
        self.summary().depth > MAX_DEPTH / 8
    }

    /// The most that its unknown parts can hold.
    pub(super) fn content(&self) -> Content {
        self.summary().content
    }

    pub(crate) fn has_jump(&self) -> bool {
        self.summary().has_jump
    }

    pub(crate) fn has_data(&self) -> bool {
        self.summary().has_data
    }

    pub(crate) fn has_request(&self) -> bool {
        self.summary().has_request
    }
}
