//! What moving code does to whitespace and to `else`.

use neutral_syntax::Span;
use neutral_syntax::neutral::{Bif, BifKind, Block, Item, Modifier};

use super::{Site, definitions_for, is_definition, is_play, loading, only_definition};
use crate::languages::neutral::{File, mentions};

/// How many plays and includes a question is followed through.
const MOST_DEPTH: usize = 8;

/// Whether a BIF may ask what the one before it printed. The first BIF of a block takes its owner's place in that.
pub(super) fn looks_back(file: File, bif: Bif) -> bool {
    looks_back_within(file, bif, MOST_DEPTH)
}

fn looks_back_within(file: File, bif: Bif, depth: usize) -> bool {
    let starts_so = |file: File, block: Block, depth: usize| {
        block.bifs().next().is_some_and(|first| looks_back_within(file, first, depth))
    };
    if bif.kind() == Some(BifKind::Else) {
        return true;
    } else if depth == 0 || (is_definition(bif) && !bif.has_flag("static")) {
        return false;
    }
    let arguments = bif.arguments().map(|arguments| arguments.values).unwrap_or_default();
    let mut own = bif.parameters().into_iter().chain(arguments).chain([bif.code()]);
    if own.any(|block| starts_so(file, block, depth - 1)) {
        return true;
    }
    if is_play(bif) {
        let definitions = definitions_for(file, bif).unwrap_or_default();
        return definitions.into_iter().any(|(home, definition)| starts_so(home, definition.code(), depth / 2));
    }
    loading::included(file, bif).is_some_and(|other| starts_so(other, other.document.root(), depth / 2))
}

/// Whether the BIF after a site may ask what the site printed.
pub(super) fn is_looked_at(site: Site) -> bool {
    site.after().bifs().next().is_some_and(|next| looks_back(site.file, next))
}

pub(super) fn only_bif(block: Block<'_>) -> Option<Bif<'_>> {
    block.bifs().next().filter(|bif| bif.span() == block.span())
}

fn has_words(block: Block) -> bool {
    block.texts().any(|text| !block.file_text()[text].trim().is_empty())
}

fn always_prints(file: File, bif: Bif) -> bool {
    match bif.kind() {
        _ if bif.has(Modifier::Upline) => true,
        Some(BifKind::Trans) => !bif.has(Modifier::Not) && has_words(bif.code()),
        Some(BifKind::Variable) => bif.content().source().trim().is_empty(),
        Some(BifKind::Code) => has_words(bif.code()),
        Some(BifKind::Snippet) if is_play(bif) => only_definition(file, bif).is_ok_and(|(home, definition)| {
            has_words(definition.code()) && loading::is_set(Site::of(file, bif), home, definition)
        }),
        _ => false,
    }
}

/// Whether the output of code can neither start nor end with whitespace, which a block of its own would trim. An end
/// that `site`'s block trims anyway does not count.
pub(super) fn has_firm_ends(file: File, code: Block, site: Site) -> bool {
    let text = code.file_text();
    let is_firm = |items: &mut dyn Iterator<Item = Item>, is_gap: fn(&str) -> bool| {
        for item in items {
            match item {
                Item::Text(span) => return !is_gap(&text[span]),
                Item::Bif(bif) if always_prints(file, bif) => return true,
                Item::Bif(_) | Item::Comment(_) => {}
            }
        }
        true
    };
    let items: Vec<Item> = code.items().collect();
    let is_blank = |block: Block| block.trim_trivia().span().is_empty();
    let start = is_firm(&mut items.iter().copied(), |text| text.starts_with(char::is_whitespace));
    let end = is_firm(&mut items.iter().rev().copied(), |text| text.ends_with(char::is_whitespace));
    (start || is_blank(site.before())) && (end || is_blank(site.after()))
}

/// Whether an item prints nothing but whitespace, and runs no snippet.
pub(super) fn is_silent(file: File, item: Item) -> bool {
    is_silent_within(file, item, MOST_DEPTH)
}

fn is_silent_within(file: File, item: Item, depth: usize) -> bool {
    match item {
        Item::Text(span) => file.text()[span].trim().is_empty(),
        Item::Comment(_) => true,
        Item::Bif(bif) if bif.has(Modifier::Upline) => false,
        Item::Bif(bif) if is_definition(bif) => !bif.has_flag("static") && mentions::subject(bif).literal().is_some(),
        Item::Bif(bif) if bif.kind() == Some(BifKind::Declare) => bif.content().literal().is_some(),
        Item::Bif(bif) => loading::included(file, bif)
            .filter(|_| depth > 0)
            .is_some_and(|other| other.document.root().items().all(|item| is_silent_within(other, item, depth / 2))),
    }
}

/// Whether whitespace here never reaches the page: the file's start or end trims it, or a `^` removes it.
pub(super) fn is_slack(file: File, span: Span) -> bool {
    let site = Site { file, span, owner: None };
    let next_to_print = site.after().items().find(|&item| !is_silent(file, item));
    let is_removed = next_to_print.is_none_or(|item| matches!(item, Item::Bif(bif) if bif.has(Modifier::Upline)));
    is_removed || site.before().items().all(|item| is_silent(file, item))
}

/// Whether putting `text` between these two would make a delimiter of characters that were none.
pub(super) fn makes_a_delimiter(before: &str, text: &str, after: &str) -> bool {
    let pairs = match text.chars().next() {
        Some(first) => vec![(before.chars().last(), Some(first)), (text.chars().last(), after.chars().next())],
        None => vec![(before.chars().last(), after.chars().next())],
    };
    let is_delimiter =
        |pair| matches!(pair, (Some('{' | '*'), Some(':')) | (Some(':'), Some('}')) | (Some('>'), Some('>')));
    pairs.into_iter().any(is_delimiter)
}
