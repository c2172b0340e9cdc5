//! Refactorings that move template code. Each leaves the pages as they are, or gives its reason for refusing.
//!
//! Code means something else in another block in four ways, and each has a module here: its whitespace is trimmed and
//! `else` sees it (`output`), its definitions end (`scope`), `#` is another folder (`folder`), and other files are
//! loaded by then (`loading`).

mod extract;
mod files;
mod folder;
mod homes;
mod inline;
mod loading;
mod moving;
mod output;
mod scope;

use neutral_syntax::Span;
use neutral_syntax::neutral::{Bif, BifKind, Block, Item, Modifier};

use crate::ide::refactoring::{Outcome, SYNTAX_ERROR};
use crate::languages::neutral::{File, document, mentions};
use crate::model::answers::Assist;
use crate::model::{Namespace, Role};

pub(super) fn assists(file: File, selection: Span) -> Vec<Assist> {
    let mut assists = Vec::from_iter(files::create(file, selection.start()));
    if !selection.is_empty() {
        assists.extend(extract::assists(file, selection));
    }
    // The cursor may stand just before the BIF.
    let inside = file.text().ceil_char_boundary(selection.start() + 1);
    let starting =
        file.document.outline.bif_at(file.text(), inside).filter(|bif| bif.span().start() == selection.start());
    let bif = starting.or_else(|| file.document.outline.bif_at(file.text(), selection.start()));
    let Some(bif) = bif.filter(|bif| bif.kind() == Some(BifKind::Snippet) && bif.span().covers(selection)) else {
        return assists;
    };
    let Some(name) = fixed_name(bif) else { return assists };
    match bif.arrow() {
        Some(arrow) if selection.start() < arrow.end() => assists.extend(moving::assists(file, bif, &name)),
        Some(_) => {}
        None if is_set_anywhere(file, &name) => assists.extend(inline::assists(file, bif, &name)),
        None => assists.extend(extract::create_snippet(file, bif, &name)),
    }
    assists
}

/// A stretch of a block of markup.
#[derive(Clone, Copy)]
struct Site<'a> {
    file: File<'a>,
    span: Span,
    /// The BIF whose code the block is.
    owner: Option<Bif<'a>>,
}

impl<'a> Site<'a> {
    fn of(file: File<'a>, bif: Bif<'a>) -> Site<'a> {
        Site { file, span: bif.span(), owner: bif.parent() }
    }

    /// An empty one, between the BIFs of a file's top level.
    fn at_top_level(file: File<'a>, offset: usize) -> Site<'a> {
        Site { file, span: Span::at(offset, 0), owner: None }
    }

    fn block(self) -> Block<'a> {
        match self.owner {
            Some(owner) => owner.parameters().filter(|head| head.span().covers(self.span)).unwrap_or(owner.code()),
            None => self.file.document.root(),
        }
    }

    fn code(self) -> Block<'a> {
        self.block().slice(self.span)
    }

    fn before(self) -> Block<'a> {
        self.block().slice(Span::new(self.block().span().start(), self.span.start()))
    }

    fn after(self) -> Block<'a> {
        self.block().slice(Span::new(self.span.end(), self.block().span().end()))
    }

    /// The BIFs around it, innermost first.
    fn owners(self) -> impl Iterator<Item = Bif<'a>> {
        std::iter::successors(self.owner, |owner| owner.parent())
    }

    /// Itself, and the site of each BIF around it.
    fn outwards(self) -> impl Iterator<Item = Site<'a>> {
        std::iter::once(self).chain(self.owners().map(move |owner| Site::of(self.file, owner)))
    }

    /// Fails unless it is a part of the page, where one BIF can take the place of another.
    fn check_is_markup(self) -> Outcome {
        check_syntax(self.file)?;
        for owner in self.owners() {
            if !holds_markup(owner) || !owner.code().span().covers(self.span) {
                return Err(format!("it is a part of what `{}` works on, not of the page", owner.name()));
            } else if owner.kind() == Some(BifKind::Cache) && owner.has(Modifier::Not) {
                return Err("`!cache` runs it later, at the top of the page".to_owned());
            }
        }
        let is_cut = |item: Item| {
            let is_inside = |edge: usize| item.span().start() < edge && edge < item.span().end();
            !matches!(item, Item::Text(_)) && (is_inside(self.span.start()) || is_inside(self.span.end()))
        };
        if self.block().items().any(is_cut) {
            return Err("the selection holds only a part of a BIF or a comment".to_owned());
        }
        Ok(())
    }
}

fn check_syntax(file: File) -> Outcome {
    let has_unclosed = file.document.root().texts().any(|text| file.text()[text].contains("{:"));
    if has_unclosed || !file.document.outline.problems().is_empty() {
        return Err(SYNTAX_ERROR.to_owned());
    }
    Ok(())
}

fn holds_markup(bif: Bif) -> bool {
    use BifKind::*;
    match bif.kind() {
        _ if document::unparsed_part(bif).is_some() => false,
        Some(Code | Else | Cache | Coalesce) => !bif.has_flag("encode_tags"),
        Some(
            Array | Bool | Contains | Defined | Each | Eval | Fetch | Filled | For | Moveto | Obj | Param | Replace
            | Same | Snippet,
        ) => bif.arrow().is_some(),
        _ => false,
    }
}

fn is_play(bif: Bif) -> bool {
    bif.kind() == Some(BifKind::Snippet) && bif.arrow().is_none()
}

fn is_definition(bif: Bif) -> bool {
    bif.kind() == Some(BifKind::Snippet) && bif.arrow().is_some()
}

/// The name of the snippet that a BIF plays or sets, if that is written out.
fn fixed_name(bif: Bif) -> Option<String> {
    mentions::subject(bif).literal().filter(|name| !name.is_empty()).map(|name| name.into_owned())
}

fn mentions_of<'a>(file: File<'a>, role: Role, name: &str) -> Vec<Site<'a>> {
    let found = file.index.find(file.cx, Namespace::Snippet, role, name);
    found.into_iter().map(|(home, bif)| Site::of(file.with(home), bif)).collect()
}

/// Each definition that a play may run. `None` if there may be others, which cannot be seen.
fn definitions_for<'a>(file: File<'a>, play: Bif) -> Option<Vec<(File<'a>, Bif<'a>)>> {
    let name = fixed_name(play)?;
    let found = file.index.find(file.cx, Namespace::Snippet, Role::Defines, &name);
    let is_computed_too = file.index.computed_names(file.cx, Namespace::Snippet, Role::Defines).may_give(&name);
    if is_computed_too || is_inherited(file, &name) {
        return None;
    }
    Some(found.into_iter().map(|(home, bif)| (file.with(home), bif)).collect())
}

fn is_inherited(file: File, name: &str) -> bool {
    crate::languages::neutral::variables::is_inherited(file.cx, "snippets", name)
}

fn is_set_anywhere(file: File, name: &str) -> bool {
    file.index.may_mention(file.cx, Namespace::Snippet, Role::Defines, name) || is_inherited(file, name)
}

/// The one definition of the name that a BIF plays or sets.
fn only_definition<'a>(file: File<'a>, bif: Bif) -> Outcome<(File<'a>, Bif<'a>)> {
    match definitions_for(file, bif).as_deref() {
        Some([only]) => Ok(*only),
        Some(all) => Err(format!("it is set in {} places, and pages may differ in which one they play", all.len())),
        None => Err("the schema, or a name that is computed, may set it too".to_owned()),
    }
}

/// The include of a file, by its path from this one's folder.
fn include_of(way: &str) -> String {
    format!("{{:include; {{:flg; require :}} >> #/{way} :}}")
}
