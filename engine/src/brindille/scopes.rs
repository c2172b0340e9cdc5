//! The variables: one scope for the template, and one more for each running section.

use neutral_syntax::brindille::is_variable_name;

use crate::php::{Array, Key, Value};

pub(super) struct Scopes(Vec<Array>);

impl Scopes {
    pub(super) fn new(root: Array) -> Scopes {
        Scopes(vec![root])
    }

    /// A scope that has the name but not the whole path hides nothing.
    pub(super) fn find<'k>(&self, skipped: usize, mut keys: impl Iterator<Item = &'k str> + Clone) -> Option<&Value> {
        let name = keys.next()?;
        let mut scopes = self.0.iter().rev().skip(skipped);
        scopes.find_map(|scope| keys.clone().try_fold(scope.field(name)?, Value::field))
    }

    /// By a path such as `a.b` or `..a`.
    pub(super) fn get(&self, path: &str) -> Value {
        let keys = path.trim_start_matches('.');
        self.find(path.len() - keys.len(), keys.split('.')).cloned().unwrap_or_default()
    }

    /// The scope that lies `skipped` sections further out.
    pub(super) fn level(&self, skipped: usize) -> Option<&Array> {
        self.0.iter().rev().nth(skipped)
    }

    pub(super) fn flattened(&self) -> Array {
        self.0.iter().flat_map(Array::cloned).collect()
    }

    pub(super) fn enter(&mut self, row: Value, pass: usize) {
        let is_name = |key: &Key| matches!(key, Key::Text(name) if is_variable_name(&name.lossy()));
        let mut scope: Array = row.to_array().cloned().filter(|(key, _)| is_name(key)).collect();
        scope.insert("__", row);
        scope.insert("_", pass);
        self.0.push(scope);
    }

    pub(super) fn leave(&mut self) {
        self.0.pop();
    }

    pub(super) fn set_locally(&mut self, name: &str, value: Value) {
        self.0.last_mut().into_iter().for_each(|scope| scope.insert(name, value.clone()));
    }

    /// An entry of the outermost scope, where an empty key appends. The sections lose their variable of that name.
    pub(super) fn entry(&mut self, keys: &[&str]) -> &mut Value {
        let name = Key::from(keys[0]);
        self.0[1..].iter_mut().for_each(|scope| drop(scope.remove(&name)));
        let key = |key: &&str| (!key.is_empty()).then(|| Key::from(*key));
        keys[1..].iter().map(key).fold(self.0[0].entry(Some(name)), |value, key| value.array_mut().entry(key))
    }
}
