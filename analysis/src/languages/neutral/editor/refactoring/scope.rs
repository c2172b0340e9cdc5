//! What moving code does to how long its definitions last.

use neutral_syntax::neutral::{Bif, BifKind, Block, Modifier};

use super::{Site, definitions_for, is_definition, is_play};
use crate::ide::refactoring::Outcome;
use crate::languages::neutral::{File, mentions};
use crate::model::{Namespace, Role};

const MOST_DEPTH: usize = 3;

/// Whether the BIF itself defines something for the rest of its block.
pub(super) fn defines(bif: Bif) -> bool {
    use BifKind::{Data, Declare, Include, Locale, Obj, Param, Snippet};
    match bif.kind() {
        Some(Data | Declare | Include | Locale | Obj) => true,
        Some(Param | Snippet) if bif.arrow().is_some() => true,
        _ if bif.has(Modifier::Scope) => true,
        // A static snippet lands in the scope around its block.
        _ => bif.content().descendants().any(|inner| is_definition(inner) && inner.has_flag("static")),
    }
}

/// A snippet hands its definitions to its caller if its code mentions a snippet.
pub(super) fn hands_on(code: Block) -> bool {
    code.descendants().any(is_mention)
}

/// The engine looks for the text, so `{:^snip` does not count.
fn is_mention(bif: Bif) -> bool {
    bif.source().starts_with("{:snip")
}

/// Whether the code, as a snippet, would keep to itself what the snippets that it plays define.
pub(super) fn withholds(file: File, code: Block) -> bool {
    !hands_on(code) && code.bifs().any(|bif| may_define(file, bif, MOST_DEPTH))
}

/// The same as [`defines`], or through a snippet that it plays.
fn may_define(file: File, bif: Bif, depth: usize) -> bool {
    if !is_play(bif) {
        return defines(bif);
    }
    let Some(definitions) = definitions_for(file, bif).filter(|_| depth > 0) else { return true };
    definitions.into_iter().any(|(home, definition)| {
        hands_on(definition.code()) && definition.code().bifs().any(|inner| may_define(home, inner, depth - 1))
    })
}

/// Fails if a snippet around the site would start or cease to hand its definitions on. `will_mention` is whether the
/// site will mention a snippet.
pub(super) fn check_handing_on(site: Site, will_mention: bool) -> Outcome {
    if hands_on(site.code()) == will_mention {
        return Ok(());
    }
    for snippet in site.owners().filter(|&owner| is_definition(owner)) {
        let is_elsewhere = |bif: Bif| is_mention(bif) && !site.span.covers(bif.span());
        let decides = !snippet.code().descendants().any(is_elsewhere);
        if decides && snippet.code().bifs().any(|bif| may_define(site.file, bif, MOST_DEPTH)) {
            let change = if will_mention { "start" } else { "cease" };
            return Err(format!("the snippet around it would {change} to hand its definitions to its caller"));
        }
    }
    Ok(())
}

/// Fails if the code loads a file that a `!` elsewhere skips. That is remembered only to the end of the block.
pub(super) fn check_loads(file: File, code: Block) -> Outcome {
    for mention in code.bifs().filter_map(mentions::first).filter(|mention| mention.kind.is_file()) {
        for path in file.targets(&mention.spelling()).iter() {
            let names = file.names_for(mention.kind, path);
            let mut loads = names.iter().flat_map(|name| file.index.find(file.cx, mention.kind, Role::Uses, name));
            let is_own = |home: File, bif: Bif| home == file && code.span().covers(bif.span());
            if loads.any(|(home, bif)| bif.has(Modifier::Not) && !is_own(file.with(home), bif)) {
                return Err(format!("a `!` elsewhere would load `{}` again", file.cx.shown(path)));
            }
        }
    }
    Ok(())
}

/// Whether the code sets a snippet or declares a list, which not every place may.
pub(super) fn needs_a_snippet_file(code: Block) -> bool {
    code.descendants()
        .filter_map(mentions::first)
        .any(|mention| mention.role == Role::Defines && matches!(mention.kind, Namespace::Snippet | Namespace::List))
}

pub(super) fn sets_a_param(code: Block) -> bool {
    code.bifs().any(|bif| bif.kind() == Some(BifKind::Param) && bif.arrow().is_some())
}
