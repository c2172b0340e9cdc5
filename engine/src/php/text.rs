use std::borrow::Cow;
use std::hash::{Hash, Hasher};
use std::ops::Deref;
use std::rc::Rc;

use crate::error::Outcome;
use crate::meter::{self, Weight};

/// What a string costs besides its bytes.
const OVERHEAD: usize = 64;

/// A PHP string: bytes that need not be UTF-8. Clones share them.
#[derive(Clone, Debug)]
pub(crate) struct Text(Rc<(Vec<u8>, Weight)>);

impl Text {
    pub(crate) fn lossy(&self) -> Cow<'_, str> {
        String::from_utf8_lossy(self)
    }

    pub(crate) fn append(&mut self, more: &[u8]) -> Outcome<()> {
        meter::reserve(more.len() + if Rc::strong_count(&self.0) > 1 { self.len() } else { 0 })?;
        let (bytes, weight) = Rc::make_mut(&mut self.0);
        bytes.extend_from_slice(more);
        weight.add(more.len());
        Ok(())
    }
}

impl Default for Text {
    fn default() -> Text {
        Vec::new().into()
    }
}

impl Deref for Text {
    type Target = [u8];

    fn deref(&self) -> &[u8] {
        &self.0.0
    }
}

impl PartialEq for Text {
    fn eq(&self, other: &Text) -> bool {
        **self == **other
    }
}

impl Eq for Text {}

impl Hash for Text {
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        (**self).hash(hasher);
    }
}

impl From<Vec<u8>> for Text {
    fn from(bytes: Vec<u8>) -> Text {
        let weight = Weight::of(bytes.len() + OVERHEAD);
        Text(Rc::new((bytes, weight)))
    }
}

impl From<&[u8]> for Text {
    fn from(bytes: &[u8]) -> Text {
        bytes.to_vec().into()
    }
}

impl From<String> for Text {
    fn from(text: String) -> Text {
        text.into_bytes().into()
    }
}

impl From<&str> for Text {
    fn from(text: &str) -> Text {
        text.as_bytes().into()
    }
}
