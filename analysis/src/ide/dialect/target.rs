//! What the cursor is on.

use neutral_syntax::Span;
use neutral_syntax::parts::Word;

use crate::model::{BuiltinUse, Definition, Dialect, File, Link, Name, Subject};

pub(super) enum Target<'a> {
    Builtin(&'a BuiltinUse),
    /// A variable's keys, up to the one at the cursor.
    Variable(&'a [Word]),
    Name(&'a Name),
    Link(&'a Link),
}

pub(super) fn at<'a, D: Dialect>(file: File<'a, D>, offset: usize) -> Option<(Span, Target<'a>)> {
    let facts = file.facts();
    let is_here = |span: Span| !span.is_empty() && span.touches(offset);
    let bound = facts.bindings.iter().map(|binding| &binding.name);
    if let Some(name) = bound.chain(facts.mentions.iter().map(|mention| &mention.word)).find(|name| is_here(name.span))
    {
        return Some((name.span, Target::Variable(std::slice::from_ref(name))));
    }
    for read in &facts.reads {
        if let Some(last) = read.keys.iter().position(|key| is_here(key.span)) {
            return Some((read.keys[last].span, Target::Variable(&read.keys[..=last])));
        }
    }
    for name in facts.names.iter().chain(&facts.functions) {
        if let Some(span) = name.spans().find(|&span| is_here(span)) {
            return Some((span, Target::Name(name)));
        }
    }
    if let Some(link) = facts.links.iter().find(|link| is_here(link.span)) {
        return Some((link.span, Target::Link(link)));
    }
    facts.builtins.iter().find(|used| is_here(used.span)).map(|used| (used.span, Target::Builtin(used)))
}

pub(super) fn subject_at<D: Dialect>(file: File<D>, offset: usize) -> Option<Subject> {
    let (span, target) = at(file, offset)?;
    let (span, definition) = match target {
        Target::Builtin(_) => return None,
        Target::Variable(keys) => (name_within(file.text(), &keys[keys.len() - 1].text, span), Definition::Variable),
        Target::Name(name) => {
            (name_within(file.text(), name.spelling(), span), Definition::Named(name.space, name.spelling().to_owned()))
        }
        Target::Link(link) => (span, Definition::File(link.name.clone())),
    };
    Some(Subject { offset, span, definition })
}

/// The name alone, where `span` also has a sigil, a prefix or quotes.
pub(super) fn name_within(text: &str, name: &str, span: Span) -> Span {
    let written = text[span].to_ascii_lowercase();
    written.rfind(&name.to_ascii_lowercase()).map_or(span, |at| Span::at(span.start() + at, name.len()))
}

/// The file that a component or a layout at the cursor is loaded from.
pub(super) fn link_at<'a, D: Dialect>(file: File<'a, D>, offset: usize) -> Option<&'a Link> {
    let (_, Target::Name(name)) = at(file, offset)? else { return None };
    file.facts().links.iter().find(|link| link.span == name.word.span)
}
