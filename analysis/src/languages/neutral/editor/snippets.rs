//! What a definition says about itself.

use neutral_syntax::neutral::{Bif, BifKind};

use crate::languages::neutral::Document;
use crate::languages::neutral::mentions;
use crate::lints::suppression;
use crate::model::{Namespace, Role};

/// The params that a snippet reads and does not set itself, in the order of their first use.
pub(super) fn params(definition: Bif) -> Vec<String> {
    let all =
        definition.code().descendants().filter(|bif| bif.kind() == Some(BifKind::Param)).filter_map(mentions::first);
    let (mut own, mut wanted): (Vec<(String, Bif)>, Vec<String>) = (Vec::new(), Vec::new());
    for (mention, name) in all
        .filter(|mention| mention.kind == Namespace::Param)
        .filter_map(|mention| Some((mention, mention.name.literal()?)))
    {
        let sets_it = |(set, at): &(String, Bif)| {
            *set == name
                && at.span().end() <= mention.bif.span().start()
                && at.parent().is_some_and(|block| block.span().covers(mention.bif.span()))
        };
        if mention.role == Role::Defines {
            own.push((name.into_owned(), mention.bif));
        } else if !name.is_empty() && !own.iter().any(sets_it) && !wanted.iter().any(|known| *known == name) {
            wanted.push(name.into_owned());
        }
    }
    wanted
}

/// The comment right above a definition, or else the one that opens its code.
pub(super) fn comment(document: &Document, definition: Bif) -> Option<String> {
    let text = &*document.source.text;
    let is_close = |gap: &str| gap.trim().is_empty() && gap.matches('\n').count() < 2;
    let above = document.outline.comments().take_while(|comment| comment.end() <= definition.span().start()).last();
    let inside =
        || document.outline.comments().find(|comment| comment.start() == definition.code().trim().span().start());
    let comment = above.filter(|comment| is_close(&text[comment.end()..definition.span().start()])).or_else(inside)?;
    let words = text[comment].strip_prefix("{:*")?.strip_suffix("*:}")?;
    Some(dedent(words)).filter(|words| !words.is_empty() && !words.starts_with(suppression::PREFIX))
}

/// Without the indentation that the lines after the first share.
pub(super) fn dedent(text: &str) -> String {
    let indentation = |line: &str| line.len() - line.trim_start_matches([' ', '\t']).len();
    let shared = text.lines().skip(1).filter(|line| !line.trim().is_empty()).map(indentation).min().unwrap_or_default();
    let lines = text
        .lines()
        .enumerate()
        .map(|(index, line)| if index == 0 { line } else { line.get(shared..).unwrap_or_default() });
    lines.map(str::trim_end).collect::<Vec<_>>().join("\n").trim().to_owned()
}
