//! The schemas that a template was given, merged in the reference's order.

use std::sync::{Arc, OnceLock};

use neutral_engine::{Error, Schema};
use serde_json::Value;

pub(crate) enum Addition {
    Json(String),
    MessagePack(Vec<u8>),
    Object(Value),
}

/// A clone is cheap, and later additions do not change it.
#[derive(Clone, Default)]
pub(crate) struct Schemas {
    /// If the first addition was a dictionary: all dictionaries. The reference merges them before the rest.
    dictionaries: Option<Arc<Schema>>,
    /// These wait for a render, which reports their mistakes and parses them without the GIL.
    waiting: Vec<Arc<Addition>>,
    merged: Arc<OnceLock<Schema>>,
}

impl Schemas {
    pub(crate) fn is_empty(&self) -> bool {
        self.dictionaries.is_none() && self.waiting.is_empty()
    }

    /// Takes a schema that was made from one dictionary. False if another addition has come first.
    pub(crate) fn start_with(&mut self, schema: Schema) -> bool {
        let is_first = self.is_empty();
        if is_first {
            *self = Schemas { dictionaries: Some(Arc::new(schema)), ..Schemas::default() };
        }
        is_first
    }

    pub(crate) fn add(&mut self, addition: Addition) -> Result<(), Error> {
        self.merged = Arc::default();
        let takes_dictionaries = self.dictionaries.is_some() || self.waiting.is_empty();
        match addition {
            Addition::Object(value) if takes_dictionaries && value.is_object() => {
                Arc::make_mut(self.dictionaries.get_or_insert_default()).merge_value(value)?;
            }
            other => self.waiting.push(Arc::new(other)),
        }
        Ok(())
    }

    pub(crate) fn merged(&self) -> Result<&Schema, Error> {
        if let Some(schema) = self.merged.get() {
            return Ok(schema);
        }
        let mut schema = match &self.dictionaries {
            Some(dictionaries) if self.waiting.is_empty() => return Ok(dictionaries),
            Some(dictionaries) => Schema::clone(dictionaries),
            None => Schema::new(),
        };
        for addition in &self.waiting {
            match &**addition {
                Addition::Json(text) => schema.merge_str(text)?,
                Addition::MessagePack(bytes) => schema.merge_msgpack(bytes)?,
                Addition::Object(value) => schema.merge_value(value.clone())?,
            }
        }
        Ok(self.merged.get_or_init(|| schema))
    }
}
