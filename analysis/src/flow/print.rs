//! What a check of markup must know of output and of jumps. The security analysis looks through both.

use neutral_syntax::ShortText;
use smallvec::SmallVec;

use super::{Kind, Value};
use crate::base::Place;

/// What output that is not known can hold.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Content {
    Text,
    /// Nothing escapes it, and nothing says that it is meant as HTML.
    Unescaped,
    /// Whole elements, with any ids.
    Elements,
    /// Anything, even half an element.
    Markup,
}

/// Which part of the application's data is printed. It is the same text while these loops stay in their passes.
#[derive(Clone, Debug, Hash)]
pub(crate) struct Identity {
    /// With a hole for each key that a loop runs through.
    pub(crate) name: ShortText,
    pub(crate) loops: SmallVec<[Place; 1]>,
}

#[derive(Hash)]
pub(crate) struct Print {
    pub(crate) content: Content,
    pub(crate) identity: Option<Identity>,
    /// What to read in place of the value, where that shows only the data in the output and not its form.
    pub(crate) instead: Option<Value>,
}

/// A number is how many loops it reaches out through, from 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Jump {
    Break(usize),
    Continue(usize),
    /// Out of a loop that most likely has no second pass.
    LikelyBreak,
    Return,
    /// No page is shown, or another one.
    Exit,
}

/// A part of a template that jumps can leave.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Frame {
    /// A `switch`, or a loop that never has a second pass.
    SinglePass,
    /// A file or a function.
    Body,
}

impl Value {
    /// What a template prints that cannot be followed.
    pub(crate) fn unknown_markup() -> Value {
        thread_local!(static UNKNOWN: Value = Value::opaque().holding(Content::Markup));
        UNKNOWN.with(Value::clone)
    }

    /// The same, where the security analysis takes it to print nothing.
    pub(crate) fn unseen_markup() -> Value {
        Value::new(Kind::Print(
            Print { content: Content::Markup, identity: None, instead: Some(Value::opaque()) },
            Value::default(),
        ))
    }

    /// Says what the unknown parts of this output can hold. As [`Content::Text`], its markup is escaped too.
    pub(crate) fn holding(self, content: Content) -> Value {
        self.described(Print { content, identity: None, instead: None })
    }

    /// A check of markup reads `instead`.
    pub(crate) fn read_as(self, instead: Value) -> Value {
        self.described(Print { content: Content::Elements, identity: None, instead: Some(instead) })
    }

    pub(crate) fn described(self, print: Print) -> Value {
        if self.is_empty() { self } else { Value::new(Kind::Print(print, self)) }
    }

    /// What follows it is not printed, up to the end of the loop or the frame that it leaves.
    pub(crate) fn jump(jump: Jump) -> Value {
        Value::new(Kind::Jump(jump))
    }

    pub(crate) fn framed(self, frame: Frame) -> Value {
        if self.has_jump() { Value::new(Kind::Frame(frame, self)) } else { self }
    }

    /// For a loop that most likely has no second pass.
    pub(crate) fn into_single_pass(self) -> Value {
        match self.kind() {
            Some(Kind::Loop(place, pass)) => {
                let once = Value::sequence(vec![pass.clone(), Value::jump(Jump::LikelyBreak)]);
                Value::repeated(place.clone(), once)
            }
            _ => self,
        }
    }
}
