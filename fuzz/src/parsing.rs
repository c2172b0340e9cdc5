//! Parsing never fails, the tree prints back to the text, and each problem has a place in it.

use neutral_syntax::neutral::Outline;
use neutral_syntax::neutral::ast::{AstNode, Template};
use neutral_syntax::{Span, brindille, broke, ebi, layout};

use crate::input::{Input, Language};

pub(crate) fn check(input: &Input) {
    let text = input.templates[0];
    let parts = match input.language {
        Language::Neutral => return check_neutral(text),
        Language::Brindille => brindille::parse(text).parts,
        Language::Broke => broke::parse(text).parts,
        Language::Ebi => ebi::parse(text).parts,
        Language::Layout => layout::parse(text).parts,
    };
    assert_eq!(parts.tree(text).to_string(), text);
    for problem in parts.problems() {
        let mut spans = [problem.span].into_iter().chain(problem.repair.as_ref().map(|(span, _)| *span));
        assert!(spans.all(|span| text.get(span.range()).is_some()), "{problem:?}");
    }
    assert!(
        parts.comments().iter().all(|(span, content)| span.covers(*content) && text.get(content.range()).is_some())
    );
}

fn check_neutral(text: &str) {
    let outline = Outline::recovering(text);
    assert_eq!(Template::new(text, &outline).syntax().to_string(), text);
    assert!(outline.problems().iter().all(|problem| text.get(problem.span.range()).is_some()));
    let strict = Outline::strict(text, Span::new(0, text.len()));
    if outline.problems().is_empty() {
        let shape = |outline: &Outline| Vec::from_iter(outline.bifs(text).map(|bif| (bif.span(), bif.arrow())));
        assert_eq!(shape(&outline), shape(&strict), "the editor and the engine read it differently");
    }
}
