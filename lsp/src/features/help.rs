//! Signature help and inlay hints.

use neutral_syntax::Span;
use tower_lsp_server::ls_types::*;

use super::Target;

pub(crate) fn signature(target: &Target, position: Position) -> Option<SignatureHelp> {
    let (found, abilities) =
        (target.project.signature(target.path(), target.offset(position))?, target.state.abilities);
    let parameters = found.parameters.iter().map(|(span, doc)| ParameterInformation {
        label: match abilities.label_offsets {
            true => ParameterLabel::LabelOffsets(
                [span.start(), span.end()].map(|at| abilities.unit.len(&found.label[..at])),
            ),
            false => ParameterLabel::Simple(found.label[span.range()].to_owned()),
        },
        documentation: Some(Documentation::String(doc.clone())),
    });
    // A number past the last parameter marks none.
    let active_parameter = Some(found.active.unwrap_or(found.parameters.len()) as u32);
    let (parameters, documentation) = (Some(parameters.collect()), Some(Documentation::String(found.documentation)));
    let signatures = vec![SignatureInformation {
        label: found.label,
        documentation,
        parameters,
        active_parameter: active_parameter.filter(|_| abilities.parameter_per_signature),
    }];
    Some(SignatureHelp { signatures, active_signature: Some(0), active_parameter })
}

pub(crate) fn inlay_hints(target: &Target, range: Range) -> Option<Vec<InlayHint>> {
    let span = target.span(range);
    let hints = target.project.hints_within(target.path(), span).into_iter().map(|hint| InlayHint {
        position: target.range(Span::at(hint.offset, 0)).start,
        label: InlayHintLabel::String(hint.label),
        kind: hint.is_argument_name.then_some(InlayHintKind::PARAMETER),
        padding_left: Some(!hint.is_argument_name),
        padding_right: Some(true),
        text_edits: None,
        tooltip: None,
        data: None,
    });
    Some(hints.collect())
}
