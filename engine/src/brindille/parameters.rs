use crate::error::Outcome;
use crate::php::{Array, Value, html, json};

/// What a function or a section is called with.
#[derive(Clone, Default)]
pub(super) struct Parameters(pub(super) Array);

impl Parameters {
    /// `None` for null too.
    pub(super) fn get(&self, name: &str) -> Option<&Value> {
        self.0.field(name).filter(|value| !value.is_null())
    }

    pub(super) fn is_on(&self, name: &str) -> bool {
        self.get(name).is_some_and(Value::is_true)
    }

    pub(super) fn text(&self, name: &str) -> Option<String> {
        self.get(name).map(|value| value.to_text().lossy().into_owned())
    }

    /// Escaped for HTML, and empty if it is not given.
    pub(super) fn escaped(&self, name: &str) -> String {
        self.get(name).map(|value| html::escape(&value.to_text())).unwrap_or_default()
    }

    pub(super) fn required(&self, name: &str) -> Outcome<String> {
        self.text(name).ok_or_else(|| format!("the parameter `{name}` is missing").into())
    }

    pub(super) fn take(&mut self, name: &str) -> Option<Value> {
        self.0.remove(&name.into()).filter(|value| !value.is_null())
    }

    pub(super) fn take_text(&mut self, name: &str) -> Option<String> {
        self.take(name).map(|value| value.to_text().lossy().into_owned())
    }

    pub(super) fn set(&mut self, name: &str, value: impl Into<Value>) {
        self.0.insert(name, value);
    }

    pub(super) fn to_json(&self) -> Outcome<serde_json::Map<String, serde_json::Value>> {
        self.0.iter().map(|(name, value)| Ok((name.to_text().lossy().into_owned(), json::from_value(value)?))).collect()
    }
}
