//! What templates define and use, in terms that no language owns.

pub mod answers;
pub(crate) mod code;
pub(crate) mod cursor;
mod dialect;
mod document;
mod facts;
mod file;
mod index;
mod names;
pub(crate) mod samples;
mod trust;
pub(crate) mod variables;

pub(crate) use dialect::{Dialect, Profile};
pub(crate) use facts::{Binding, BuiltinUse, Facts, Key, Link, LinkKind, Name, Read};
pub(crate) use file::File;
pub(crate) use index::{Entry, Index, Indexed, Update};
pub(crate) use names::{Namespace, Role};
pub(crate) use trust::Trust;
