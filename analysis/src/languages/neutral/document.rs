use std::sync::{Arc, OnceLock};

use neutral_syntax::Span;
use neutral_syntax::neutral::ast::{self, AstNode};
use neutral_syntax::neutral::tree::{self, SyntaxNode};
use neutral_syntax::neutral::{Bif, BifKind, Block, Outline};
use rowan::GreenNode;

use super::flow::Summaries;
use super::mentions::{self, Mention};
use crate::base::Source;

/// A parsed template.
pub(crate) struct Document {
    pub(super) source: Arc<Source>,
    pub(super) outline: Outline,
    pub(super) summaries: Summaries,
    /// The ids of [`Document::live_bifs`].
    live: Box<[u32]>,
    /// Only an editor asks for it.
    tree: OnceLock<GreenNode>,
    /// The ids of its includes, which the checks of other files ask for.
    includes: OnceLock<Vec<u32>>,
}

impl Document {
    pub(super) fn new(source: Arc<Source>) -> Document {
        let outline = Outline::recovering(&source.text);
        Document {
            live: live_ids(&outline, &source.text),
            outline,
            source,
            summaries: Summaries::default(),
            tree: OnceLock::new(),
            includes: OnceLock::new(),
        }
    }

    pub(super) fn tree(&self) -> ast::Template {
        let text = &self.source.text;
        let green = self.tree.get_or_init(|| tree::build(text, &self.outline, Span::new(0, text.len())));
        ast::Template::cast(SyntaxNode::new_root(green.clone())).expect("the root is a template")
    }

    /// A keystroke does not wait for the whole tree.
    pub(super) fn tree_within(&self, detail: Span) -> ast::Template {
        if self.tree.get().is_some() || detail.len() == self.source.text.len() {
            return self.tree();
        }
        ast::Template::around(&self.source.text, &self.outline, detail)
    }

    pub(super) fn root(&self) -> Block<'_> {
        self.outline.root(&self.source.text)
    }

    pub(super) fn bif(&self, id: u32) -> Bif<'_> {
        self.outline.bif(&self.source.text, id)
    }

    /// The BIFs that can run, in order. Those that are only shown as text are left out.
    pub(super) fn live_bifs(&self) -> impl Iterator<Item = Bif<'_>> {
        self.live.iter().map(|&id| self.bif(id))
    }

    pub(super) fn includes(&self) -> impl Iterator<Item = Bif<'_>> {
        let find = || self.live_bifs().filter(|bif| bif.kind() == Some(BifKind::Include)).map(Bif::id).collect();
        self.includes.get_or_init(find).iter().map(|&id| self.bif(id))
    }

    pub(super) fn mentions(&self) -> impl Iterator<Item = Mention<'_>> {
        self.live_bifs().flat_map(mentions::of)
    }
}

fn live_ids(outline: &Outline, text: &str) -> Box<[u32]> {
    let mut ids = Vec::new();
    let mut shown: Vec<Span> = Vec::new();
    for bif in outline.bifs(text) {
        shown.retain(|span| span.end() > bif.span().start());
        if !shown.iter().any(|span| span.covers(bif.span())) {
            ids.push(bif.id());
            shown.extend(unparsed_part(bif));
        }
    }
    ids.into()
}

/// The part of a BIF in which other BIFs do not run.
pub(super) fn unparsed_part(bif: Bif) -> Option<Span> {
    match bif.kind()? {
        BifKind::Neutral | BifKind::Date | BifKind::Debug | BifKind::Lang => Some(bif.content().span()),
        BifKind::Code if ["safe", "noparse", "encode_bifs"].iter().any(|flag| bif.has_flag(flag)) => {
            Some(bif.code().span())
        }
        BifKind::Data if bif.has_flag("inline") => Some(bif.code().span()),
        _ => None,
    }
}

/// From a BIF's `{:` to the end of one of its parts: enough to point at, without a body that may be pages long.
pub(super) fn up_to(bif: Bif, part: Block) -> Span {
    let has_body = bif.arrow().is_some_and(|arrow| arrow.start() >= part.span().end());
    if has_body { Span::new(bif.span().start(), part.trim().span().end()) } else { bif.span() }
}

/// Whether an `else` takes over when the BIF prints nothing.
pub(super) fn has_fallback(bif: Bif) -> bool {
    bif.next_sibling().is_some_and(|next| next.kind() == Some(BifKind::Else))
        || bif.parent().is_some_and(|parent| parent.kind() == Some(BifKind::Coalesce))
}
