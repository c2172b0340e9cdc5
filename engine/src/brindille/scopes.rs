//! The variables: one scope for the template, and one more for each running section.

use neutral_syntax::brindille::spells_variable;

use crate::meter;
use crate::php::{Array, Key, Value};

const STEPS_PER_SCOPE: usize = 4;

pub(super) struct Scopes {
    open: Vec<Array>,
    /// Scopes that were left. The next pass of a loop takes one over, and so allocates nothing.
    spare: Vec<Array>,
    row_name: Key,
    pass_name: Key,
}

impl Scopes {
    pub(super) fn new(root: Array) -> Scopes {
        Scopes { open: vec![root], spare: Vec::new(), row_name: "__".into(), pass_name: "_".into() }
    }

    /// A scope that has the name but not the whole path hides nothing.
    pub(super) fn find<'k>(&self, skipped: usize, mut keys: impl Iterator<Item = &'k str> + Clone) -> Option<&Value> {
        let name = keys.next()?;
        let mut scopes = self.open.iter().rev().skip(skipped);
        scopes.find_map(|scope| keys.clone().try_fold(scope.field(name)?, Value::field))
    }

    /// By a path such as `a.b` or `..a`.
    pub(super) fn get(&self, path: &str) -> Value {
        let keys = path.trim_start_matches('.');
        self.find(path.len() - keys.len(), keys.split('.')).cloned().unwrap_or_default()
    }

    /// The scope that lies `skipped` sections further out.
    pub(super) fn level(&self, skipped: usize) -> Option<&Array> {
        self.open.iter().rev().nth(skipped)
    }

    pub(super) fn flattened(&self) -> Array {
        self.open.iter().flat_map(Array::cloned).collect()
    }

    pub(super) fn enter(&mut self, row: Value, pass: usize) {
        let is_name = |key: &Key| matches!(key, Key::Text(name) if spells_variable(name));
        meter::work(STEPS_PER_SCOPE);
        let mut scope = self.spare.pop().unwrap_or_default();
        for (key, value) in row.to_array().iter().filter(|(key, _)| is_name(key)) {
            scope.add_new(key.clone(), value.clone());
        }
        scope.insert(self.row_name.clone(), row);
        scope.insert(self.pass_name.clone(), pass);
        self.open.push(scope);
    }

    pub(super) fn leave(&mut self) {
        let mut scope = self.open.pop().unwrap_or_default();
        scope.clear();
        self.spare.push(scope);
    }

    pub(super) fn set_locally(&mut self, name: &str, value: Value) {
        self.open.last_mut().into_iter().for_each(|scope| scope.insert(name, value.clone()));
    }

    /// An entry of the outermost scope, where an empty key appends. The sections lose their variable of that name.
    pub(super) fn entry(&mut self, keys: &[&str]) -> &mut Value {
        let name = Key::from(keys[0]);
        self.open[1..].iter_mut().for_each(|scope| drop(scope.remove(&name)));
        let key = |key: &&str| (!key.is_empty()).then(|| Key::from(*key));
        keys[1..].iter().map(key).fold(self.open[0].entry(Some(name)), |value, key| value.array_mut().entry(key))
    }
}
