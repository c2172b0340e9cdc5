//! What templates define and use, in terms that no language owns.

pub mod answers;
pub(crate) mod code;
pub(crate) mod cursor;
mod dialect;
mod facts;
pub(crate) mod index;
pub(crate) mod samples;
mod trust;
pub(crate) mod variables;

pub(crate) use dialect::{Dialect, Profile};
pub(crate) use facts::{Binding, BuiltinUse, Facts, Key, Link, LinkKind, Name, Read};
pub(crate) use index::{File, Index, Update};
pub(crate) use trust::Trust;
