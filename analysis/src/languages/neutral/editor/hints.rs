//! Signature help and inlay hints.

use neutral_syntax::Span;
use neutral_syntax::neutral::ast::{self, AstNode};
use neutral_syntax::neutral::{Bif, BifKind, Modifier};

use crate::base::spelling;
use crate::languages::neutral::{File, mentions};
use crate::model::answers::{Hint, Signature};

/// A `:}` this many lines below its `{:` gets a hint.
const DISTANT_LINES: usize = 8;

pub(in crate::languages::neutral) fn signature(file: File, offset: usize) -> Option<Signature> {
    let innermost = file.document.outline.bif_at(file.text(), offset)?;
    std::iter::once(innermost).chain(innermost.ancestors()).find_map(|bif| {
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
    })
}

pub(in crate::languages::neutral) fn hints(file: File) -> Vec<Hint> {
    let tree = ast::Template::new(file.text(), &file.document.outline);
    let nodes = tree.syntax().descendants().filter_map(ast::Bif::cast);
    let (lines, mut hints) = (file.document.source.lines(), Vec::new());
    for (node, bif) in nodes.zip(file.document.outline.bifs(file.text())) {
        let names = node.kind().map_or(&[][..], |kind| kind.builtin().arguments);
        hints.extend(node.arguments().zip(names).map(|(argument, name)| Hint {
            offset: argument.syntax().text_range().start().into(),
            label: format!("{}:", name.name),
            is_argument_name: true,
        }));
        if node.close().is_some()
            && lines.line_of(bif.span().end()) - lines.line_of(bif.span().start()) >= DISTANT_LINES
        {
            hints.push(Hint { offset: bif.span().end(), label: caption(bif), is_argument_name: false });
        }
    }
    hints.sort_by_key(|hint| hint.offset);
    hints
}

fn caption(bif: Bif) -> String {
    let subject =
        bif.parameters().map(|_| spelling::shown(&mentions::spelling(mentions::subject(bif)))).unwrap_or_default();
    format!("{}{} {subject}", if bif.has(Modifier::Not) { "!" } else { "" }, bif.name()).trim_end().to_owned()
}
