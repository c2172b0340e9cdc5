use std::borrow::Cow;
use std::hash::{Hash, Hasher};
use std::ops::Deref;
use std::rc::Rc;

use crate::error::Outcome;
use crate::meter::{self, Weight};

/// What a long string costs besides its bytes.
const OVERHEAD: usize = 64;
/// As many bytes as fit beside a tag and a length in three words.
const SHORT: usize = 22;

/// A PHP string: bytes that need not be UTF-8.
#[derive(Clone, Debug)]
pub(crate) struct Text(Storage);

#[derive(Clone, Debug)]
enum Storage {
    /// Most keys and many values are short. They need no memory but that of what holds them.
    Short {
        len: u8,
        bytes: [u8; SHORT],
    },
    /// Clones share it.
    Long(Rc<(Vec<u8>, Weight)>),
    Valid(Valid),
}

/// A long text that is known to be UTF-8, as all data is. It takes one allocation, and is printed with no check.
#[derive(Clone, Debug)]
struct Valid(Rc<str>);

impl Valid {
    fn new(text: &str) -> Valid {
        meter::hold(text.len() + OVERHEAD);
        Valid(text.into())
    }
}

impl Drop for Valid {
    #[inline]
    fn drop(&mut self) {
        if Rc::strong_count(&self.0) == 1 {
            meter::release(self.0.len() + OVERHEAD);
        }
    }
}

impl Text {
    fn long(bytes: Vec<u8>) -> Text {
        let weight = Weight::of(bytes.len() + OVERHEAD);
        Text(Storage::Long(Rc::new((bytes, weight))))
    }

    #[inline]
    pub(crate) fn lossy(&self) -> Cow<'_, str> {
        if let Storage::Valid(text) = &self.0 { Cow::Borrowed(&text.0) } else { lossy(self) }
    }

    /// As `==`, but quick for the keys of a row, which are short and mostly differ at once.
    #[inline]
    pub(crate) fn is(&self, other: &[u8]) -> bool {
        match &self.0 {
            Storage::Short { len, bytes } => {
                usize::from(*len) == other.len() && bytes.iter().zip(other).all(|(own, other)| own == other)
            }
            _ => **self == *other,
        }
    }

    pub(crate) fn append(&mut self, more: &[u8]) -> Outcome<()> {
        let is_copied = match &self.0 {
            Storage::Short { .. } => false,
            Storage::Long(shared) => Rc::strong_count(shared) > 1,
            Storage::Valid(_) => true,
        };
        meter::reserve(more.len() + if is_copied { self.len() } else { 0 })?;
        let new_len = self.len() + more.len();
        match &mut self.0 {
            Storage::Short { len, bytes } if new_len <= SHORT => {
                bytes[usize::from(*len)..new_len].copy_from_slice(more);
                *len = new_len as u8;
            }
            Storage::Short { .. } | Storage::Valid(_) => {
                // More is likely to follow.
                let mut bytes = Vec::with_capacity(new_len + SHORT);
                bytes.extend_from_slice(self);
                bytes.extend_from_slice(more);
                *self = Text::long(bytes);
            }
            Storage::Long(shared) => {
                let (bytes, weight) = Rc::make_mut(shared);
                bytes.extend_from_slice(more);
                weight.add(more.len());
            }
        }
        Ok(())
    }
}

/// As `String::from_utf8_lossy`, which is several times slower on valid text.
#[inline]
pub(super) fn lossy(bytes: &[u8]) -> Cow<'_, str> {
    str::from_utf8(bytes).map_or_else(|_| String::from_utf8_lossy(bytes), Cow::Borrowed)
}

impl Default for Text {
    #[inline]
    fn default() -> Text {
        Text(Storage::Short { len: 0, bytes: [0; SHORT] })
    }
}

impl Deref for Text {
    type Target = [u8];

    #[inline]
    fn deref(&self) -> &[u8] {
        match &self.0 {
            Storage::Short { len, bytes } => &bytes[..usize::from(*len)],
            Storage::Long(shared) => &shared.0,
            Storage::Valid(text) => text.0.as_bytes(),
        }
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
        if bytes.len() <= SHORT { bytes[..].into() } else { Text::long(bytes) }
    }
}

impl From<&[u8]> for Text {
    #[inline]
    fn from(source: &[u8]) -> Text {
        if source.len() > SHORT {
            return Text::long(source.to_vec());
        }
        let mut bytes = [0; SHORT];
        bytes[..source.len()].copy_from_slice(source);
        Text(Storage::Short { len: source.len() as u8, bytes })
    }
}

impl From<String> for Text {
    fn from(text: String) -> Text {
        text.into_bytes().into()
    }
}

impl From<&str> for Text {
    #[inline]
    fn from(text: &str) -> Text {
        if text.len() > SHORT { Text(Storage::Valid(Valid::new(text))) } else { text.as_bytes().into() }
    }
}
