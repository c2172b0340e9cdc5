//! The variables: one scope for the template, and one more for each running section.

use std::cell::OnceCell;

use neutral_syntax::brindille::{Variable, spells_variable};

use crate::meter;
use crate::php::{Array, Key, Value};

const STEPS_PER_SCOPE: usize = 4;
const ROW: &str = "__";
const PASS: &str = "_";

/// What a section gives to one pass.
#[derive(Default)]
pub(super) struct Row {
    pub(super) value: Value,
    /// Whether it is an item of `foreach`, whose row is its fields and `named`.
    pub(super) is_item: bool,
    /// The variables `item` and `key` of `foreach`.
    pub(super) named: [Option<(Key, Value)>; 2],
}

impl From<Value> for Row {
    fn from(value: Value) -> Row {
        Row { value, ..Row::default() }
    }
}

impl Row {
    fn whole(&self) -> Value {
        if !self.is_item {
            return self.value.clone();
        }
        let mut row = self.value.as_array().cloned().unwrap_or_default();
        row.extend(self.named.iter().flatten().cloned());
        row.into()
    }

    #[inline]
    fn field(&self, name: &str) -> Option<&Value> {
        match &self.named {
            [_, Some((key, value))] | [Some((key, value)), _] if key.is_text(name.as_bytes()) => Some(value),
            _ => self.value.field(name),
        }
    }
}

/// Most passes only read a few variables, so these are not copied out of the row until all are needed.
#[derive(Default)]
struct Scope {
    row: Row,
    pass: Value,
    all: OnceCell<Array>,
}

impl Scope {
    fn all(&self) -> &Array {
        self.all.get_or_init(|| {
            let is_name = |key: &Key| matches!(key, Key::Text(name) if spells_variable(name));
            let row = self.row.whole();
            let mut all: Array = row.to_array().cloned().filter(|(key, _)| is_name(key)).collect();
            all.insert(ROW, row);
            all.insert(PASS, self.pass.clone());
            all
        })
    }

    fn all_mut(&mut self) -> &mut Array {
        self.all();
        self.all.get_mut().expect("it was just filled")
    }

    #[inline(always)]
    fn field(&self, name: &str) -> Option<&Value> {
        match (self.all.get(), name) {
            (Some(all), _) => all.field(name),
            (None, ROW) => self.all().field(name),
            (None, PASS) => Some(&self.pass),
            (None, _) => self.row.field(name).filter(|_| spells_variable(name.as_bytes())),
        }
    }
}

pub(super) struct Scopes {
    open: Vec<Scope>,
}

impl Scopes {
    pub(super) fn new(root: Array) -> Scopes {
        Scopes { open: vec![Scope { all: root.into(), ..Scope::default() }] }
    }

    /// A scope that has the name but not the whole path hides nothing.
    pub(super) fn find<'k>(&self, skipped: usize, mut keys: impl Iterator<Item = &'k str> + Clone) -> Option<&Value> {
        let name = keys.next()?;
        let scopes = &self.open[..self.open.len().saturating_sub(skipped)];
        scopes.iter().rev().find_map(|scope| keys.clone().try_fold(scope.field(name)?, Value::field))
    }

    pub(super) fn variable(&self, variable: &Variable) -> Option<&Value> {
        self.find(variable.skipped, variable.keys.iter().map(|key| &*key.text))
    }

    /// By a path such as `a.b` or `..a`.
    pub(super) fn get(&self, path: &str) -> Value {
        let keys = path.trim_start_matches('.');
        self.find(path.len() - keys.len(), keys.split('.')).cloned().unwrap_or_default()
    }

    /// The scope that lies `skipped` sections further out.
    pub(super) fn level(&self, skipped: usize) -> Option<&Array> {
        self.open.iter().rev().nth(skipped).map(Scope::all)
    }

    pub(super) fn flattened(&self) -> Array {
        self.open.iter().flat_map(|scope| scope.all().cloned()).collect()
    }

    pub(super) fn enter(&mut self, row: Row, pass: usize) {
        meter::work(STEPS_PER_SCOPE);
        self.open.push(Scope { row, pass: pass.into(), all: OnceCell::new() });
    }

    pub(super) fn leave(&mut self) {
        self.open.pop();
    }

    pub(super) fn set_locally(&mut self, name: &str, value: Value) {
        if let Some(scope) = self.open.last_mut() {
            scope.all_mut().insert(name, value);
        }
    }

    /// An entry of the outermost scope, where an empty key appends. The sections lose their variable of that name.
    pub(super) fn entry(&mut self, keys: &[&str]) -> &mut Value {
        let name = Key::from(keys[0]);
        for scope in self.open[1..].iter_mut().filter(|scope| scope.field(keys[0]).is_some()) {
            scope.all_mut().remove(&name);
        }
        let key = |key: &&str| (!key.is_empty()).then(|| Key::from(*key));
        keys[1..]
            .iter()
            .map(key)
            .fold(self.open[0].all_mut().entry(Some(name)), |value, key| value.array_mut().entry(key))
    }
}
