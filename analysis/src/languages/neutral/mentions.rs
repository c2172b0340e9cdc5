//! The names that a BIF defines or uses.

use neutral_syntax::Span;
use neutral_syntax::neutral::{Bif, BifKind, Block, Item, names};

use crate::base::spelling::HOLE;
use crate::model::{Namespace, Role};

#[derive(Clone, Copy)]
pub(super) struct Mention<'a> {
    pub(super) kind: Namespace,
    pub(super) role: Role,
    pub(super) name: Block<'a>,
    pub(super) bif: Bif<'a>,
}

impl Mention<'_> {
    pub(super) fn spelling(self) -> String {
        spelling(self.name)
    }
}

/// A block's text, with a hole for each run of BIFs.
pub(super) fn spelling(block: Block) -> String {
    let mut text = String::new();
    for item in block.items() {
        match item {
            Item::Text(span) => text.push_str(&block.file_text()[span]),
            Item::Bif(_) if text.trim_end().ends_with(HOLE) => text.truncate(text.trim_end().len()),
            Item::Bif(_) => text.push(HOLE),
            Item::Comment(_) => {}
        }
    }
    text
}

/// What stands before the `>>`, without flags. While the `>>` is still to be typed, that is all there is.
pub(super) fn subject(bif: Bif<'_>) -> Block<'_> {
    bif.parameters().unwrap_or(bif.content()).without_flags()
}

/// The array, key and value of `each`, as far as they are written.
pub(super) fn each_parts(bif: Bif<'_>) -> [Option<Block<'_>>; 3] {
    let subject = subject(bif);
    if let Some(mut words) = subject.plain_words() {
        return std::array::from_fn(|_| words.next());
    }
    match subject.words()[..] {
        // A computed name may be spread over several words.
        [first, .., last, key, value] if last.bifs().next().is_some() => {
            [Some(subject.slice(Span::new(first.span().start(), last.span().end()))), Some(key), Some(value)]
        }
        ref words => std::array::from_fn(|index| words.get(index).copied()),
    }
}

/// Whether the code of `obj`, or what stands before it, is the object itself and not a file's name.
pub(super) fn is_inline_object(bif: Bif) -> bool {
    names::is_inline_object(subject(bif).source())
}

pub(super) fn of(bif: Bif<'_>) -> impl Iterator<Item = Mention<'_>> {
    use {Namespace as Name, Role::*};
    let one = |kind, role, name| [Some((kind, role, name)), None, None];
    let file = |kind| one(kind, Uses, bif.code().without_flags());
    let set_or_use = |kind| one(kind, if bif.arrow().is_some() { Defines } else { Uses }, subject(bif));
    let found = match bif.kind() {
        Some(BifKind::Variable) => one(Name::Variable, Uses, bif.content().trim_trivia()),
        Some(BifKind::Array | BifKind::Bool | BifKind::Defined | BifKind::Filled) => {
            one(Name::Variable, Uses, subject(bif))
        }
        Some(BifKind::Join) => match bif.arguments() {
            Some(arguments) => one(Name::Variable, Uses, arguments.values[0].trim_trivia()),
            None => [None; 3],
        },
        Some(BifKind::Each) => {
            let [array, key, value] = each_parts(bif);
            [(Uses, array), (Defines, key), (Defines, value)].map(|(role, name)| Some((Name::Variable, role, name?)))
        }
        Some(BifKind::For) => [subject(bif).words().first().map(|&name| (Name::Variable, Defines, name)), None, None],
        Some(BifKind::Count) => set_or_use(Name::Variable),
        Some(BifKind::Snippet) => set_or_use(Name::Snippet),
        Some(BifKind::Param) => set_or_use(Name::Param),
        Some(BifKind::Declare) => one(Name::List, Defines, subject(bif)),
        Some(BifKind::Allow) => one(Name::List, Uses, subject(bif)),
        Some(BifKind::Trans) => one(Name::Translation, Uses, bif.content().trim_trivia()),
        Some(BifKind::Include) => file(Name::Template),
        Some(BifKind::Data) if !bif.has_flag("inline") => file(Name::DataFile),
        Some(BifKind::Locale) if !bif.has_flag("inline") => file(Name::LocaleFile),
        Some(BifKind::Obj) if !is_inline_object(bif) => one(Name::ScriptFile, Uses, subject(bif)),
        _ => [None; 3],
    };
    found.into_iter().flatten().map(move |(kind, role, name)| Mention { kind, role, name, bif })
}

/// The name that a BIF uses or, if it uses none, the first that it defines.
pub(super) fn first(bif: Bif<'_>) -> Option<Mention<'_>> {
    of(bif).next()
}
