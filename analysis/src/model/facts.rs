//! What a file mentions, in terms that no language owns.

use neutral_syntax::Span;
use neutral_syntax::catalogue::{Builtin, Category, Parameter};
use neutral_syntax::parts::Word;

use crate::base::spelling::HOLE;
use crate::model::samples::Need;

#[derive(Default)]
pub(crate) struct Facts {
    pub(crate) builtins: Vec<BuiltinUse>,
    /// Filters, tags and the like that are not built in.
    pub(crate) foreign: Vec<(Category, Word)>,
    pub(crate) reads: Vec<Read>,
    pub(crate) bindings: Vec<Binding>,
    pub(crate) names: Vec<Name>,
    pub(crate) links: Vec<Link>,
    /// Constructs to list among the symbols besides definitions: a title, its span, and the construct's.
    pub(crate) landmarks: Vec<(String, Span, Span)>,
}

/// A built-in's name, or that of one of its parameters.
pub(crate) struct BuiltinUse {
    pub(crate) span: Span,
    pub(crate) builtin: &'static Builtin,
    pub(crate) parameter: Option<&'static Parameter>,
}

/// One step of a variable's path. It is a [`HOLE`] for each item of a list.
pub(crate) type Key = Box<str>;

pub(crate) struct Read {
    /// There is at least one.
    pub(crate) keys: Vec<Word>,
    pub(crate) need: Need,
}

/// Something that sets a variable.
pub(crate) struct Binding {
    /// Empty if it makes every key of its source a variable.
    pub(crate) name: Word,
    /// Where it holds. `None` if that is the rest of the page, other files included.
    pub(crate) scope: Option<Span>,
    pub(crate) construct: Span,
    /// The path of what it is set to, as that is read at the start of `construct`. Empty if it is computed.
    pub(crate) source: Vec<Key>,
}

/// A block, component or layout.
pub(crate) struct Name {
    pub(crate) word: Word,
    /// The construct, if this defines it.
    pub(crate) definition: Option<Span>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum LinkKind {
    Template,
    /// A template, unless something else defines the name.
    Likely,
    /// A file that is only read.
    Data,
}

/// A file's name that is written out.
pub(crate) struct Link {
    pub(crate) span: Span,
    pub(crate) name: String,
    pub(crate) kind: LinkKind,
    /// Whether it is an error if this leads back to its own file.
    pub(crate) cannot_recur: bool,
}

impl Facts {
    pub(crate) fn use_builtin(&mut self, span: Span, builtin: Option<&'static Builtin>) {
        self.builtins.extend(builtin.map(|builtin| BuiltinUse { span, builtin, parameter: None }));
    }

    pub(crate) fn bind(&mut self, name: Word, scope: Option<Span>, construct: Span, source: Vec<Key>) {
        self.bindings.push(Binding { name, scope, construct, source });
    }
}

impl Name {
    /// What starts the name of a part of a definition, such as a block of an Ebi component.
    pub(crate) const INNER: char = '#';

    pub(crate) fn is_inner(&self) -> bool {
        self.word.text.starts_with(Name::INNER)
    }
}

impl Read {
    pub(crate) fn span(&self) -> Span {
        Span::new(self.keys[0].span.start(), self.keys[self.keys.len() - 1].span.end())
    }
}

impl Binding {
    pub(crate) fn path_of(keys: &[Word]) -> Vec<Key> {
        keys.iter().map(|key| key.text.clone()).collect()
    }

    /// The path of each item of what `path` leads to.
    pub(crate) fn items_of(mut path: Vec<Key>) -> Vec<Key> {
        path.extend((!path.is_empty()).then(|| HOLE.to_string().into()));
        path
    }
}
