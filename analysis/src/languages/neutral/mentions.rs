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
    if let Some(literal) = block.literal() {
        return literal.into_owned();
    }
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
    let variable = move |role, name| Mention { kind: Namespace::Variable, role, name, bif };
    let (mut next, mut key, mut value) = if bif.kind() == Some(BifKind::Each) {
        let [array, key, value] = each_parts(bif);
        (array.map(|array| variable(Role::Uses, array)), key, value)
    } else {
        (first(bif), None, None)
    };
    std::iter::from_fn(move || {
        next.take().or_else(|| Some(variable(Role::Defines, key.take().or_else(|| value.take())?)))
    })
}

/// The name that a BIF uses or, if it uses none, the first that it defines.
pub(super) fn first(bif: Bif<'_>) -> Option<Mention<'_>> {
    use {Namespace as Name, Role::*};
    let file = |kind| (kind, Uses, bif.code().without_flags());
    let set_or_use = |kind| (kind, if bif.arrow().is_some() { Defines } else { Uses }, subject(bif));
    let (kind, role, name) = match bif.kind()? {
        BifKind::Variable => (Name::Variable, Uses, bif.content().trim_trivia()),
        BifKind::Array | BifKind::Bool | BifKind::Defined | BifKind::Filled => (Name::Variable, Uses, subject(bif)),
        BifKind::Join => (Name::Variable, Uses, bif.arguments()?.values[0].trim_trivia()),
        BifKind::Each => (Name::Variable, Uses, each_parts(bif)[0]?),
        BifKind::For => (Name::Variable, Defines, *subject(bif).words().first()?),
        BifKind::Count => set_or_use(Name::Variable),
        BifKind::Snippet => set_or_use(Name::Snippet),
        BifKind::Param => set_or_use(Name::Param),
        BifKind::Declare => (Name::List, Defines, subject(bif)),
        BifKind::Allow => (Name::List, Uses, subject(bif)),
        BifKind::Trans => (Name::Translation, Uses, bif.content().trim_trivia()),
        BifKind::Include => file(Name::Template),
        BifKind::Data if !bif.has_flag("inline") => file(Name::DataFile),
        BifKind::Locale if !bif.has_flag("inline") => file(Name::LocaleFile),
        BifKind::Obj if !is_inline_object(bif) => (Name::ScriptFile, Uses, subject(bif)),
        _ => return None,
    };
    Some(Mention { kind, role, name, bif })
}
