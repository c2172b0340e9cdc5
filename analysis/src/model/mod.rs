//! What templates define and use, in terms that no language owns.

pub mod answers;
pub(crate) mod code;
pub(crate) mod cursor;
pub(crate) mod data_reads;
mod dialect;
mod document;
pub(crate) mod extraction;
mod facts;
pub(crate) mod fields;
mod file;
mod frontend;
pub(crate) mod guards;
mod index;
pub(crate) mod json_files;
pub(crate) mod json_formats;
pub(crate) mod known;
pub(crate) mod leftovers;
mod names;
pub(crate) mod recorded;
pub(crate) mod request;
pub(crate) mod samples;
pub(crate) mod store;
pub(crate) mod tokens;
pub(crate) mod translated;
mod trust;
pub(crate) mod variables;

pub(crate) use dialect::{Described, Dialect, Profile, Scoping};
pub(crate) use extraction::{Extractable, Extraction};
pub(crate) use facts::{Binding, BuiltinUse, Facts, Key, Link, LinkKind, LoopKey, Mention, Name, PassedRead, Read};
pub(crate) use file::File;
pub(crate) use frontend::{Frontend, Moves, Part, Respelling};
pub(crate) use index::{Entry, Index, Indexed, Update};
pub(crate) use names::{Definition, Namesakes, Namespace, Occurrence, Role, Subject};
pub(crate) use trust::Trust;
