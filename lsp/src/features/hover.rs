//! Hover: what a construct gives on the page, above what the analysis knows of it.

use std::sync::Arc;
use std::time::Duration;

use neutral_analysis::Source;
use neutral_preview::{Explaining, Progress};
use neutral_syntax::Span;
use tower_lsp_server::ls_types::{Hover, HoverContents, Position};

use super::{Target, markup};
use crate::abilities::Abilities;

/// How long a hover may wait for the page, counted from the start of its render. It still feels immediate.
const PATIENCE: Duration = Duration::from_millis(100);
const NOT_READY: &str = "The page is still being rendered; hover again to see what this gives there.";

/// All of a hover that needs the worker.
pub(crate) struct Question {
    pub(crate) source: Arc<Source>,
    offset: usize,
    described: Option<(Span, String)>,
    /// From the innermost outwards.
    constructs: Vec<Span>,
    abilities: Abilities,
}

impl Question {
    /// `None` in plain text.
    pub(crate) fn new(target: &Target, position: Position) -> Option<Question> {
        let offset = target.offset(position);
        let described = target.project.hover(target.path(), offset);
        let constructs = target.project.constructs_to_explain(target.path(), offset);
        if described.is_none() && constructs.is_empty() {
            return None;
        }
        Some(Question {
            source: target.source.clone(),
            offset,
            described,
            constructs,
            abilities: target.state.abilities,
        })
    }

    /// Whether the pointer is on something that a page runs.
    pub(crate) fn is_about_a_page(&self) -> bool {
        !self.constructs.is_empty()
    }

    /// It may wait a moment, so it is not for the worker's thread.
    pub(crate) fn answer(self, page: Option<&Explaining>) -> Option<Hover> {
        let Question { source, offset, described, constructs, abilities } = self;
        let progress = page.map_or(Progress::Failed, |page| page.wait(PATIENCE));
        let explanation = match &progress {
            Progress::Done(explanation) if explanation.is_of(&source) => Some(explanation),
            _ => None,
        };
        let (span, markdown) = match (explanation.and_then(|page| page.at(&source, offset)), described) {
            (Some((_, given)), Some((span, known))) => (span, format!("{given}\n\n---\n\n{known}")),
            (Some(given), None) => given,
            (None, Some((span, known))) if matches!(progress, Progress::Rendering) => {
                (span, format!("{known}\n\n{NOT_READY}"))
            }
            (None, Some((span, known))) => match explanation.and_then(|page| page.of_unreached(&source, &constructs)) {
                Some(absence) => (span, format!("{absence}\n\n---\n\n{known}")),
                None => (span, known),
            },
            (None, None) => return None,
        };
        let contents = HoverContents::Markup(markup(markdown, abilities.markdown_hover));
        Some(Hover { contents, range: Some(abilities.unit.range(&source, span)) })
    }
}
