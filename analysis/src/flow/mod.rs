//! The part of data-flow analysis that no language owns.
//!
//! A language's interpreter turns template text into a [`Value`]: a graph of all the texts that it can print, with
//! data as leaves. Its text has places, its branches have conditions, and a loop is a node.
//! Rules then run a small [`Machine`] over that graph to ask where request data is printed, or a
//! [`paths::Reader`] to ask what markup each path makes.

pub(crate) mod address;
mod data;
mod emptiness;
pub(crate) mod guard;
pub(crate) mod html;
pub(crate) mod interpreter;
mod page;
pub(crate) mod paths;
mod print;
mod question;
mod script;
pub(crate) mod shapes;
pub(crate) mod sinks;
mod value;
pub(crate) mod vocabulary;
mod walk;

pub(crate) use crate::model::Trust;
pub(crate) use data::{Data, Effect, Step, StepKind};
pub(crate) use print::{Content, Frame, Identity, Jump, Print};
pub(crate) use question::{Question, TRUE_OR_FALSE, Term};
pub(crate) use value::{Arm, Condition, Kind, Text, Value};
pub(crate) use walk::{Machine, Reach, run};
