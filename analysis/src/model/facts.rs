//! What a file mentions, in terms that no language owns.

use neutral_syntax::Span;
use neutral_syntax::catalogue::{Builtin, Category, Parameter};
use neutral_syntax::parts::Word;

use super::Namespace;
use crate::base::spelling::HOLE;
use crate::model::samples::Need;

#[derive(Default)]
pub(crate) struct Facts {
    pub(crate) builtins: Vec<BuiltinUse>,
    /// Filters, tags and the like that are not built in.
    pub(crate) foreign: Vec<(Category, Word)>,
    pub(crate) reads: Vec<Read>,
    pub(crate) bindings: Vec<Binding>,
    pub(crate) loop_keys: Vec<LoopKey>,
    pub(crate) names: Vec<Name>,
    /// The functions that templates define, and the calls that may be of those.
    pub(crate) functions: Vec<Name>,
    /// Strings that PHP may take for a function's name.
    pub(crate) callbacks: Vec<Box<str>>,
    pub(crate) mentions: Vec<Mention>,
    /// Where a variable's name counts for more than its value, and why. It cannot be renamed there.
    pub(crate) fixed: Vec<(Span, &'static str)>,
    /// The variables that a layout takes from another.
    pub(crate) shared: Vec<Key>,
    /// Names that are only known while rendering. That of a template is the name of the file's parent.
    pub(crate) computed: Vec<(Namespace, Span)>,
    /// Where an argument that is given by position starts, and its name.
    pub(crate) arguments: Vec<(usize, &'static str)>,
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
pub(crate) type Key = neutral_syntax::ShortText;

pub(crate) struct Read {
    /// There is at least one.
    pub(crate) keys: Vec<Word>,
    pub(crate) need: Need,
}

/// A read that happens elsewhere, and counts as one of `path` at the offset `at`.
pub(crate) struct PassedRead {
    pub(crate) at: usize,
    pub(crate) path: Vec<Key>,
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
    /// Whether it is a key of the data that a component is given.
    pub(crate) is_argument: bool,
}

/// The variable that holds each key of what a loop runs over.
pub(crate) struct LoopKey {
    pub(crate) key: Word,
    /// The variable that holds each value, if the loop names one.
    pub(crate) value: Option<Word>,
    pub(crate) body: Span,
    /// The path of what the loop runs over. Empty if it is computed.
    pub(crate) list: Vec<Key>,
}

/// A variable's name where it is neither evaluated nor bound, as in a string.
pub(crate) struct Mention {
    pub(crate) word: Word,
    /// It means what the name means at this offset.
    pub(crate) at: usize,
}

/// A block, component, layout or function.
pub(crate) struct Name {
    pub(crate) space: Namespace,
    pub(crate) word: Word,
    /// The construct, if this defines it.
    pub(crate) definition: Option<Span>,
    /// Where a closing tag has the name again.
    pub(crate) in_closing_tag: Option<Span>,
    /// The component that a slot belongs to: `None` for the file itself, and empty if it is computed.
    pub(crate) owner: Option<Box<str>>,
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
    /// Whether the file extends that one.
    pub(crate) is_parent: bool,
}

impl Facts {
    pub(crate) fn use_builtin(&mut self, span: Span, builtin: Option<&'static Builtin>) {
        self.builtins.extend(builtin.map(|builtin| BuiltinUse { span, builtin, parameter: None }));
    }

    pub(crate) fn bind(&mut self, name: Word, scope: Option<Span>, construct: Span, source: Vec<Key>) {
        self.bindings.push(Binding { name, scope, construct, source, is_argument: false });
    }

    /// Names the arguments of a built-in that takes several. They are given from the parameter at `first` on.
    pub(crate) fn name_arguments(
        &mut self,
        builtin: Option<&'static Builtin>,
        first: usize,
        arguments: impl IntoIterator<Item = Span>,
    ) {
        let parameters = builtin.and_then(|builtin| builtin.parameters.get(first..)).unwrap_or_default();
        if parameters.len() > 1 {
            let named = arguments.into_iter().zip(parameters).filter(|(_, parameter)| !parameter.repeats);
            self.arguments.extend(named.map(|(span, parameter)| (span.start(), parameter.name)));
        }
    }

    pub(crate) fn may_call_by_text(&self, function: &str) -> bool {
        self.callbacks.iter().any(|text| text.eq_ignore_ascii_case(function))
    }
}

impl Name {
    /// What starts the text of a slot's name, so that it is never taken for a component's.
    const SLOT: char = '#';

    pub(crate) fn new(space: Namespace, mut word: Word, definition: Option<Span>) -> Name {
        if space == Namespace::Slot {
            word.text = format!("{}{}", Name::SLOT, word.text).into();
        }
        Name { space, word, definition, in_closing_tag: None, owner: None }
    }

    pub(crate) fn is_inner(&self) -> bool {
        self.space == Namespace::Slot
    }

    pub(crate) fn spelling(&self) -> &str {
        if self.is_inner() { &self.word.text[Name::SLOT.len_utf8()..] } else { &self.word.text }
    }

    /// Each place where it is written.
    pub(crate) fn spans(&self) -> impl Iterator<Item = Span> {
        [self.word.span].into_iter().chain(self.in_closing_tag)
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
