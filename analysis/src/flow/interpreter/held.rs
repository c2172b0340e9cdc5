//! What a variable can hold: text, an array with known keys, or a part of the application's data.

use std::cell::OnceCell;
use std::collections::BTreeMap;
use std::rc::Rc;

use ecow::EcoVec;
use neutral_syntax::ShortText;
use smallvec::{SmallVec, smallvec};

use super::likeness::{Fingerprints, Likeness};
use crate::base::Place;
use crate::base::context::fingerprint;
use crate::base::spelling::HOLE_TEXT;
use crate::flow::{self, Data, Effect, Identity, Kind, Print, Question, Step, Trust, Value};

/// Arrays further in are merged into one.
const MAX_DEPTH: u8 = 6;
const MOST_FIELDS: usize = 64;
const MOST_ORIGINS: usize = 16;
const MOST_STEPS: usize = 8;
const LONGEST_NAME: usize = 400;

/// A part of the data, which is not yet known to be printed whole or only looked into.
#[derive(Clone, Hash)]
struct Origin {
    /// With a `.` between its keys.
    name: ShortText,
    read_at: Option<Place>,
    steps: EcoVec<Step>,
}

/// What is known of whether a variable is true.
#[derive(Clone, Default, PartialEq, Hash)]
pub(crate) enum Truth {
    /// It is up to the application.
    #[default]
    Given,
    Known(Question),
    /// The template worked it out, in a way that was not followed.
    Derived,
}

#[derive(Clone, Default)]
struct Content {
    texts: Option<Value>,
    origins: SmallVec<[Origin; 1]>,
    /// These hide the same keys of the origins and of `items`.
    fields: BTreeMap<Box<str>, Held>,
    /// What is under keys that are not known.
    items: Held,
    /// Whether it is exempt from automatic escaping.
    is_safe: bool,
    /// Stands for the assignments that it may come from, and is 0 for none. Two tests of it are one while this stays.
    version: u64,
    truth: Truth,
    depth: u8,
    /// For each [`Likeness`].
    fingerprints: [OnceCell<u64>; 2],
}

impl Content {
    /// Turns what has no members of its own into what is under a key.
    fn go_down(&mut self, key: Option<&str>) {
        if self.texts.as_ref().is_some_and(|texts| !texts.has_data()) {
            self.texts = Some(Value::opaque());
        }
        for Origin { name, .. } in &mut self.origins {
            let separator = if name.is_empty() { "" } else { "." };
            let key = key.unwrap_or(HOLE_TEXT);
            if name.len() + separator.len() + key.len() <= LONGEST_NAME {
                name.push_str(separator);
                name.push_str(key);
            }
        }
        self.version = 0;
        self.truth = Truth::Given;
    }
}

/// The default holds nothing at all.
#[derive(Clone, Default)]
pub(crate) struct Held(Option<Rc<Content>>);

impl From<Value> for Held {
    fn from(value: Value) -> Held {
        Held::new(Content { texts: Some(value), ..Content::default() })
    }
}

fn either_version(left: u64, right: u64) -> u64 {
    let lower = left.min(right);
    let higher = left.max(right);
    if lower == 0 || lower == higher { higher } else { fingerprint((lower, higher)) }
}

impl Held {
    fn new(mut content: Content) -> Held {
        content.fingerprints = Default::default();
        if content.fields.is_empty() && content.items.0.is_none() {
            content.depth = 0;
            return Held(Some(Rc::new(content)));
        }
        let depth = content
            .fields
            .values()
            .chain([&content.items])
            .filter_map(|member| member.0.as_ref())
            .map(|member| member.depth + 1)
            .max();
        content.depth = depth.unwrap_or_default();
        if content.depth > MAX_DEPTH || content.fields.len() > MOST_FIELDS {
            let members = std::mem::take(&mut content.fields).into_values().chain([std::mem::take(&mut content.items)]);
            let merged = members.fold(Held::default(), |all, member| all.join(&member));
            content.depth = 0;
            return Held(Some(Rc::new(content))).join(&merged);
        }
        Held(Some(Rc::new(content)))
    }

    fn content(&self) -> Content {
        self.0.as_deref().cloned().unwrap_or_default()
    }

    /// For a change that leaves the members alone. Nothing is copied unless it is shared.
    fn changed(mut self, change: impl FnOnce(&mut Content)) -> Held {
        let content = Rc::make_mut(self.0.get_or_insert_default());
        content.fingerprints = Default::default();
        change(content);
        self
    }

    pub(crate) fn opaque() -> Held {
        thread_local!(static OPAQUE: Held = Value::opaque().into());
        OPAQUE.with(Held::clone)
    }

    /// A variable of the application's. With no name, it is all of them.
    pub(crate) fn given(name: &str) -> Held {
        Held::new(Content {
            origins: smallvec![Origin { name: name.into(), read_at: None, steps: EcoVec::new() }],
            ..Content::default()
        })
    }

    pub(crate) fn is_safe(&self) -> bool {
        self.0.as_ref().is_some_and(|content| content.is_safe)
    }

    pub(crate) fn with_safety(self, is_safe: bool) -> Held {
        let is_same = self.0.as_ref().is_some_and(|content| content.is_safe == is_safe);
        if is_same { self } else { self.changed(|content| content.is_safe = is_safe) }
    }

    pub(crate) fn version(&self) -> u64 {
        self.0.as_ref().map_or(0, |content| content.version)
    }

    pub(crate) fn with_version(self, version: u64) -> Held {
        if self.version() == version { self } else { self.changed(|content| content.version = version) }
    }

    pub(crate) fn truth(&self) -> &Truth {
        self.0.as_ref().map_or(&Truth::Given, |content| &content.truth)
    }

    pub(crate) fn with_truth(self, truth: Truth) -> Held {
        if *self.truth() == truth { self } else { self.changed(|content| content.truth = truth) }
    }

    /// The same as a loop's key or counter, of which tests depend on each other.
    pub(crate) fn into_position(self) -> Held {
        self.with_truth(Truth::Derived)
    }

    fn only_texts(&self) -> Option<&Value> {
        let content = self.0.as_ref()?;
        let has_more = !content.origins.is_empty() || !content.fields.is_empty() || content.items.0.is_some();
        content.texts.as_ref().filter(|_| !has_more)
    }

    /// The one text that it is.
    pub(super) fn fixed_text(&self) -> Option<&str> {
        if let Kind::Text(text) = self.only_texts()?.kind()? { Some(text.as_str()) } else { None }
    }

    pub(super) fn texts(&self) -> Option<&Value> {
        self.0.as_ref()?.texts.as_ref()
    }

    pub(super) fn with_texts(self, texts: Value) -> Held {
        self.changed(|content| content.texts = Some(texts))
    }

    /// Tells a check of markup about `output`, which prints this. Unless `is_exact`, a filter may have changed it.
    pub(crate) fn describe(&self, output: Value, content: flow::Content, is_exact: bool) -> Value {
        let identity = match self.0.as_deref() {
            Some(Content { texts: None, origins, fields, .. })
                if is_exact && origins.len() == 1 && fields.is_empty() =>
            {
                let loops = origins[0].steps.iter().map(|step| step.place.clone()).collect();
                Some(Identity { name: origins[0].name.clone(), loops })
            }
            _ => None,
        };
        output.described(Print { content, identity, instead: (!is_exact).then(Value::opaque) })
    }

    /// Notes where it is read, unless it was read before.
    pub(crate) fn read_at(self, place: impl Fn() -> Place) -> Held {
        if self.0.iter().flat_map(|content| &content.origins).all(|origin| origin.read_at.is_some()) {
            return self;
        }
        self.changed(|content| {
            for origin in &mut content.origins {
                origin.read_at.get_or_insert_with(&place);
            }
        })
    }

    pub(crate) fn stepped(self, step: &Step) -> Held {
        self.changed(|content| {
            content.version = fingerprint(&step.place);
            content.texts = content.texts.take().map(|texts| texts.through(|| Effect::Step(step.clone())));
            for origin in content.origins.iter_mut().filter(|origin| origin.steps.len() < MOST_STEPS) {
                origin.steps.push(step.clone());
            }
        })
    }

    /// What is under a key, or with `None` under any. Whatever is made from text keeps its data under every key.
    pub(crate) fn member(&self, key: Option<&str>) -> Held {
        self.clone().into_member(key)
    }

    pub(crate) fn into_member(self, key: Option<&str>) -> Held {
        let Some(content) = &self.0 else { return self };
        if content.fields.is_empty() && content.items.0.is_none() {
            return self.changed(|content| content.go_down(key));
        }
        if let Some(field) = key.and_then(|key| content.fields.get(key)) {
            return field.clone();
        }
        let mut own = Content {
            texts: content.texts.clone(),
            origins: content.origins.clone(),
            is_safe: content.is_safe,
            ..Content::default()
        };
        own.go_down(key);
        let all = Held::new(own).join(&content.items);
        if key.is_some() { all } else { content.fields.values().fold(all, |all, field| all.join(field)) }
    }

    /// What its keys can be.
    pub(crate) fn keys(&self) -> Held {
        let Content { texts, origins, .. } = self.content();
        Held::new(Content { texts, origins, ..Content::default() }).into_member(None).join(&Held::opaque())
    }

    /// A copy with `held` at a path, where `None` is a key that is not known.
    pub(crate) fn with(&self, path: &[Option<&str>], held: Held) -> Held {
        let Some((&key, rest)) = path.split_first() else { return held };
        let (mut content, rest) = (self.content(), &rest[..rest.len().min(MAX_DEPTH.into())]);
        content.version = either_version(content.version, held.version());
        if content.truth != Truth::Given {
            content.truth = Truth::Derived;
        }
        match key {
            Some(key) => drop(content.fields.insert(key.into(), self.member(Some(key)).with(rest, held))),
            None => content.items = content.items.join(&Held::default().with(rest, held)),
        }
        Held::new(content)
    }

    pub(crate) fn join(&self, other: &Held) -> Held {
        let (left, right) = match (&self.0, &other.0) {
            (Some(left), Some(right)) if !Rc::ptr_eq(left, right) => (left, right),
            (None, _) => return other.clone(),
            _ => return self.clone(),
        };
        let mut origins = left.origins.clone();
        origins.extend(
            right.origins.iter().filter(|new| left.origins.iter().all(|known| known.name != new.name)).cloned(),
        );
        origins.truncate(MOST_ORIGINS);
        let keys = left.fields.keys().chain(right.fields.keys().filter(|key| !left.fields.contains_key(*key)));
        let is_one_value = left.truth == right.truth && (left.version == right.version || left.truth != Truth::Given);
        let texts = SmallVec::<[Value; 2]>::from_iter(left.texts.iter().chain(&right.texts).cloned());
        Held::new(Content {
            texts: (!texts.is_empty()).then(|| Value::choice(texts)),
            fields: keys.map(|key| (key.clone(), self.member(Some(key)).join(&other.member(Some(key))))).collect(),
            items: left.items.join(&right.items),
            is_safe: left.is_safe || right.is_safe,
            version: either_version(left.version, right.version),
            truth: if is_one_value { left.truth.clone() } else { Truth::Derived },
            origins,
            ..Content::default()
        })
    }

    pub(super) fn fingerprint(&self, likeness: Likeness, known: &mut Fingerprints) -> u64 {
        let Some(content) = &self.0 else { return 0 };
        *content.fingerprints[likeness as usize].get_or_init(|| {
            let of_origin = |origin: &Origin| match likeness {
                Likeness::Exact => fingerprint(origin),
                Likeness::Content => fingerprint(&origin.name),
            };
            let mut origins: Vec<u64> = content.origins.iter().map(of_origin).collect();
            origins.sort_unstable();
            let texts = content.texts.as_ref().map(|texts| known.of(texts, likeness));
            let fields = content.fields.iter().map(|(key, field)| (key, field.fingerprint(likeness, known)));
            let fields: Vec<_> = fields.collect();
            let items = content.items.fingerprint(likeness, known);
            fingerprint((origins, texts, fields, items, content.is_safe, &content.truth))
        })
    }

    /// All that it holds, members included.
    pub(super) fn value(&self, place: &impl Fn() -> Place, trust: &impl Fn(&str) -> Trust) -> Value {
        let Some(content) = &self.0 else { return Value::default() };
        let read = |origin: &Origin| match trust(&origin.name) {
            Trust::Application => Value::opaque(),
            trust => {
                let place = origin.read_at.clone().unwrap_or_else(place);
                let data = Value::data(Data {
                    place,
                    name: origin.name.clone(),
                    trust,
                    is_unescaped: false,
                    bound_at: Vec::new(),
                });
                origin.steps.iter().fold(data, |value, step| value.through(|| Effect::Step(step.clone())))
            }
        };
        if let Content { texts: None, origins, depth: 0, .. } = &**content
            && let [only] = &origins[..]
        {
            return read(only);
        }
        let members = content.fields.values().chain([&content.items]).filter(|member| member.0.is_some());
        Value::choice(
            content
                .texts
                .iter()
                .cloned()
                .chain(content.origins.iter().map(read))
                .chain(members.map(|member| member.value(place, trust))),
        )
    }
}
