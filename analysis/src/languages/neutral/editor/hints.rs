//! Signature help and inlay hints.

use neutral_syntax::Span;
use neutral_syntax::neutral::ast::{self, AstNode};
use neutral_syntax::neutral::{BifKind, Modifier};

use crate::base::spelling;
use crate::languages::neutral::{File, mentions};
use crate::model::answers::{Hint, Signature};

pub(super) fn signature(file: File, offset: usize) -> Option<Signature> {
    let innermost = file.document.outline.bif_at(file.text(), offset)?;
    let built_in = std::iter::once(innermost).chain(innermost.ancestors()).find_map(|bif| {
        let builtin = bif.kind()?.builtin();
        // While there is no `>>` yet, the arguments are all of the content.
        let list = bif.argument_list().unwrap_or(bif.content());
        if builtin.arguments.is_empty()
            || !list.span().touches(offset)
            || (builtin.kind == BifKind::Cache && bif.has(Modifier::Not))
        {
            return None;
        }
        let typed = list.trim_trivia().arguments();
        let delimiter =
            typed.as_ref().map_or(if builtin.kind == BifKind::Fetch { '|' } else { '/' }, |typed| typed.delimiter);
        let mut label = format!("{{:{}; {delimiter}", bif.name());
        let mut parameters = Vec::new();
        for argument in builtin.arguments {
            parameters.push((Span::at(label.len(), argument.name.len()), argument.doc.to_owned()));
            label += &format!("{}{delimiter}", argument.name);
        }
        label += if builtin.splits_at_arrow { " >> code :}" } else { " :}" };
        let begun = typed.map_or(0, |typed| typed.values.iter().filter(|value| value.span().start() <= offset).count());
        let active = Some(begun.saturating_sub(1)).filter(|&active| active < parameters.len());
        Some(Signature { label, documentation: builtin.doc.to_owned(), parameters, active })
    });
    built_in.or_else(|| super::calls::signature(file, innermost))
}

pub(super) fn of_arguments(file: File, within: Span) -> Vec<Hint> {
    let mut hints = Vec::new();
    for node in file.document.tree_within(within).syntax().descendants().filter_map(ast::Bif::cast) {
        let names = node.kind().map_or(&[][..], |kind| kind.builtin().arguments);
        for (argument, name) in node.arguments().zip(names) {
            let offset = argument.syntax().text_range().start().into();
            hints.push(Hint { offset, label: format!("{}:", name.name), is_argument_name: true });
        }
    }
    hints
}

pub(super) fn caption(file: File, construct: Span) -> Option<String> {
    let bif = file.document.outline.bif_at(file.text(), construct.start() + 1).filter(|bif| bif.is_closed())?;
    let negation = if bif.has(Modifier::Not) { "!" } else { "" };
    let subject = bif.parameters().map(|_| spelling::shown(&mentions::spelling(mentions::subject(bif))));
    Some(format!("{negation}{} {}", bif.name(), subject.unwrap_or_default()).trim_end().to_owned())
}
