//! The name that the cursor is on.

use neutral_syntax::Span;
use neutral_syntax::neutral::{Item, names};

use crate::languages::neutral::File;
use crate::languages::neutral::mentions::{self, Mention};
use crate::model::Namespace;

#[derive(Clone)]
pub(in crate::languages::neutral) struct Target<'a> {
    pub(super) mention: Mention<'a>,
    /// The whole name or, in a variable, the key under the cursor.
    pub(in crate::languages::neutral) span: Span,
    /// The name up to the end of `span`, with holes.
    pub(in crate::languages::neutral) name: String,
}

impl Target<'_> {
    /// Whether this is the first key of a variable, which a loop may have set.
    pub(super) fn is_variable_root(&self) -> bool {
        self.mention.kind == Namespace::Variable
            && names::keys(&self.name).count() == 1
            && !self.name.starts_with(names::LOCAL_PREFIX)
    }
}

pub(super) fn at(file: File<'_>, offset: usize) -> Option<Target<'_>> {
    let innermost = file.document.outline.bif_at(file.text(), offset)?;
    // On a BIF that names nothing, such as `lang`, the cursor is still inside the name around it.
    let bifs = std::iter::once(innermost).chain(innermost.ancestors());
    let mention = bifs
        .flat_map(mentions::of)
        .find(|mention| mention.name.span().touches(offset) && !mention.name.span().is_empty())?;
    file.document.live_bifs().find(|live| live.id() == mention.bif.id())?;
    match mention.kind {
        Namespace::Variable => keys_of(mention).find(|key| key.span.touches(offset)),
        _ => Some(Target { mention, span: mention.name.span(), name: mention.spelling() }),
    }
}

/// Each key of a variable that is written out.
pub(in crate::languages::neutral) fn keys_of(mention: Mention<'_>) -> impl Iterator<Item = Target<'_>> {
    let (name, text) = (mention.name, mention.name.file_text());
    let runs = name.items().filter_map(move |item| match item {
        Item::Text(span) if span.start() == name.span().start() => {
            Some(text[span].strip_prefix(names::LOCAL_PREFIX).unwrap_or(&text[span]))
        }
        Item::Text(span) => Some(&text[span]),
        _ => None,
    });
    runs.flat_map(names::keys).map(move |key| Span::of(key, text).trim(text)).filter(|span| !span.is_empty()).map(
        move |span| Target {
            mention,
            span,
            name: mentions::spelling(name.slice(Span::new(name.span().start(), span.end()))),
        },
    )
}
