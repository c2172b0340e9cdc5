//! Which binding a variable's name means, and which part of the data that is.

use rustc_hash::FxHashMap;
use serde_json::Value;
use smallvec::SmallVec;

use crate::base::context::Settings;
use crate::base::json;
use crate::base::spelling::HOLE;
use crate::model::Trust;
use crate::model::{Binding, Dialect, File, Key};
use neutral_syntax::catalogue::Category;

/// How many variables that are set from each other are followed.
pub(crate) const MOST_ALIASES: usize = 16;
/// Only this many earlier bindings of a name are looked at, which no written template comes near.
const MOST_SHADOWED: usize = 512;
/// The key under which rows of sections stand in the data.
pub(crate) const PLACEHOLDERS: &str = "@placeholders";
pub(crate) const SECTIONS: &str = "@sections";

/// The name of a binding to a row whose keys are variables too, though the same names may well come from further out.
pub(crate) const ROW: &str = "@row";

/// The indexes of a file's bindings by name: those with a scope in the order of their starts, and the others.
pub(crate) struct Scopes(FxHashMap<Key, [Vec<usize>; 2]>);

impl Scopes {
    pub(crate) fn new(bindings: &[Binding]) -> Scopes {
        let mut by_name: FxHashMap<Key, [Vec<usize>; 2]> = FxHashMap::default();
        for (index, binding) in bindings.iter().enumerate() {
            by_name.entry(binding.name.text.clone()).or_default()[usize::from(binding.scope.is_none())].push(index);
        }
        by_name.values_mut().for_each(|[scoped, _]| scoped.sort_by_key(|&index| bindings[index].scope));
        Scopes(by_name)
    }
}

impl<'a, D: Dialect> File<'a, D> {
    /// The innermost binding of this name whose scope holds `offset`.
    pub(crate) fn local(self, name: &str, offset: usize) -> Option<&'a Binding> {
        let (bindings, [scoped, _]) = (&self.facts().bindings, self.scopes().0.get(name)?);
        let begun = scoped.partition_point(|&index| bindings[index].scope.is_some_and(|scope| scope.start() <= offset));
        let nearest = scoped[..begun].iter().rev().take(MOST_SHADOWED).map(|&index| &bindings[index]);
        nearest.into_iter().find(|binding| binding.scope.is_some_and(|scope| scope.touches(offset)))
    }

    /// All bindings whose scope holds `offset`, the innermost first.
    pub(crate) fn locals(self, offset: usize) -> impl Iterator<Item = &'a Binding> + use<'a, D> {
        self.facts()
            .bindings
            .iter()
            .rev()
            .filter(move |binding| binding.scope.is_some_and(|scope| scope.touches(offset)))
    }

    /// The bindings of this name that have no scope.
    pub(crate) fn assignments(self, name: &str) -> impl Iterator<Item = &'a Binding> + use<'a, D> {
        let indexes = self.scopes().0.get(name).map_or(&[][..], |[_, unscoped]| unscoped);
        indexes.iter().map(move |&index| &self.facts().bindings[index])
    }
}

/// A place in a file, then the places that led there from other files.
pub(crate) type Trail<'a, D> = [(File<'a, D>, usize)];

/// Follows a variable to the data. `page` has the files whose assignments can set it. `None` if it is computed.
pub(crate) fn rooted<'a, D: Dialect>(
    trail: &Trail<'a, D>,
    page: &[File<'a, D>],
    mut path: Vec<Key>,
) -> Option<Vec<Key>> {
    let mut trail = SmallVec::<[_; 2]>::from_slice(trail);
    for _ in 0..MOST_ALIASES {
        let name = path.first()?.clone();
        let local = |name: &str| {
            trail.iter().enumerate().find_map(|(depth, &(file, offset))| Some((depth, file, file.local(name, offset)?)))
        };
        let assigned = || page.iter().find_map(|&file| Some((trail.len(), file, file.assignments(&name).next()?)));
        let is_given = || name.starts_with('@') || D::PROFILE.catalogue.find(Category::Variable, &name).is_some();
        let found = local(&name).or_else(|| assigned().or_else(|| local("")).filter(|_| !is_given()));
        let Some((depth, file, binding)) = found else { return Some(path) };
        binding.source.first()?;
        path = [&binding.source[..], &path[usize::from(!binding.name.text.is_empty())..]].concat();
        trail.drain(..trail.len().min(depth + 1));
        trail.insert(0, (file, binding.construct.start()));
    }
    None
}

/// What the sample data has at a rooted path. For a hole it is each item.
pub(crate) fn values_at<'v>(data: &'v Value, path: &[Key]) -> Vec<&'v Value> {
    path.iter().fold(vec![data], |values, key| members(&values, key))
}

/// What one key leads to from any of `values`.
pub(crate) fn members<'v>(values: &[&'v Value], key: &str) -> Vec<&'v Value> {
    const MOST: usize = 50;
    let key = if key == PLACEHOLDERS { SECTIONS } else { key };
    let mut found = Vec::new();
    for value in values {
        let room = MOST - found.len();
        match value {
            _ if room == 0 => break,
            Value::Array(items) if key.starts_with(HOLE) => found.extend(items.iter().take(room)),
            Value::Object(fields) if key.starts_with(HOLE) => found.extend(fields.values().take(room)),
            Value::Array(items) => found.extend(key.parse().ok().and_then(|index: usize| items.get(index))),
            _ => found.extend(json::field(value, key)),
        }
    }
    found
}

/// `name` has a `.` between its keys. What holds request data further down counts as such too.
pub(crate) fn trust<D: Dialect>(settings: &Settings, name: &str) -> Trust {
    let overlaps = |untrusted: &str| {
        let wanted = untrusted.split("->").flat_map(|keys| keys.split('.'));
        wanted.zip(name.split('.')).all(|(wanted, key)| wanted == "*" || wanted == key || key.starts_with(HOLE))
    };
    let listed = D::PROFILE.untrusted.iter().copied().chain(settings.config.untrusted.iter().map(String::as_str));
    if listed.into_iter().any(overlaps) {
        return Trust::RawRequest;
    } else if D::PROFILE.trust == Trust::Application || !settings.has_schema {
        return D::PROFILE.trust;
    }
    let samples = values_at(&settings.data, &Vec::from_iter(name.split('.').map(Key::from)));
    let is_harmless = !samples.is_empty() && samples.iter().all(|value| value.is_number() || value.is_boolean());
    if is_harmless { Trust::Application } else { D::PROFILE.trust }
}
