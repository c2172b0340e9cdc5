//! What can stand at the cursor in a Neutral file.

mod heads;
mod names;
mod scope;
mod variables;
mod written;

use neutral_syntax::Span;
use neutral_syntax::neutral::ast::{self, AstNode};
use neutral_syntax::neutral::catalogue::{FETCH_EVENTS, REDIRECT_KINDS, Term};
use neutral_syntax::neutral::tree::SyntaxKind;
use neutral_syntax::neutral::{Bif, BifKind, Block, Item};

use crate::languages::neutral::File;
use crate::languages::neutral::mentions;
use crate::model::Namespace;
use crate::model::answers::{Completion, CompletionKind};
use crate::model::cursor::{Cursor, Wanted};
pub(super) use names::describe_names;
pub(super) use variables::variables;
pub(super) use written::{in_scope, written_names};

/// Where the user types, inside a BIF.
#[derive(Clone, Copy)]
struct Caret<'a> {
    file: File<'a>,
    bif: Bif<'a>,
    offset: usize,
}

pub(super) fn cursor(file: File, offset: usize) -> Option<Cursor> {
    let caret = Caret::at(file, offset)?;
    let token = file
        .document
        .tree_within(Span::at(offset, 0))
        .syntax()
        .token_at_offset((offset as u32).into())
        .left_biased()?;
    let is_inside = offset < Span::from(token.text_range()).end();
    let node = token.parent_ancestors().find_map(ast::Bif::cast)?;
    match token.kind() {
        SyntaxKind::CommentOpen | SyntaxKind::CommentText => None,
        SyntaxKind::Open | SyntaxKind::Close | SyntaxKind::Arrow | SyntaxKind::CommentClose if is_inside => None,
        SyntaxKind::Open | SyntaxKind::Modifier | SyntaxKind::Name => {
            Some(Cursor::new(caret.bif.name_span(), [Wanted::Items(heads::complete(caret, &node))]))
        }
        _ => {
            let kind = caret.bif.kind()?;
            let closer = if caret.is_before_lone_brace() { closer_of(kind) } else { None };
            Some(Cursor { closer, ..in_content(caret, kind, &node)? })
        }
    }
}

/// `None` if more has to follow a name.
fn closer_of(kind: BifKind) -> Option<&'static str> {
    use BifKind::*;
    match kind {
        Variable => Some(":}"),
        Snippet | Param | Trans | Flg | Include | Data | Locale | Obj => Some(" :}"),
        _ => None,
    }
}

fn in_content(caret: Caret, kind: BifKind, node: &ast::Bif) -> Option<Cursor> {
    use BifKind::*;
    let Caret { bif, offset, .. } = caret;
    let is_before_arrow = bif.arrow().is_none_or(|arrow| offset <= arrow.start());
    let is_code = bif.arrow().is_none() || !is_before_arrow;
    let part = if is_code { bif.code() } else { bif.parameters()? };
    // While there is no `>>` yet, arguments are still being typed in the code.
    let arguments = || part.trim_trivia().arguments().filter(|_| is_before_arrow);
    let argument = |index: usize| arguments()?.values.get(index).copied().filter(|value| value.span().touches(offset));
    let is_at_the_array = || mentions::each_parts(bif)[0].is_none_or(|array| offset <= array.span().end());
    Some(match kind {
        Flg => {
            let given: Vec<&str> =
                bif.flag_words().filter(|flag| !flag.touches(offset)).map(|flag| &caret.file.text()[flag]).collect();
            let flags = node.parent()?.kind()?.builtin().flags.iter().filter(|flag| !given.contains(&flag.name));
            terms(flags, caret.word(part, &[]))
        }
        Variable => variables::cursor(caret, bif.content())?,
        Array | Bool | Defined | Filled if is_before_arrow => variables::cursor(caret, part)?,
        Each if is_before_arrow && is_at_the_array() => variables::cursor(caret, part)?,
        Join => variables::cursor(caret, argument(0)?)?,
        Fetch => terms(FETCH_EVENTS, caret.word(argument(1)?, &[])),
        Redirect if is_before_arrow => terms(REDIRECT_KINDS, caret.word(part, &[])),
        Snippet if is_before_arrow => names::cursor(caret, Namespace::Snippet, part),
        Param if is_before_arrow => names::cursor(caret, Namespace::Param, part),
        Allow | Declare if is_before_arrow => names::cursor(caret, Namespace::List, part),
        Trans => names::translations(caret),
        Include | Data | Locale | Obj if is_code || kind == Obj => {
            let span = caret.word(part, &["/"]);
            Cursor::new(span, [Wanted::Files(mentions::first(bif)?.kind, caret.spelling_before(part, span.start()))])
        }
        _ => return None,
    })
}

fn terms<'a>(terms: impl IntoIterator<Item = &'a Term>, span: Span) -> Cursor {
    let item = |term: &Term| Completion::new(term.name, CompletionKind::Keyword, span).documented(term.doc);
    Cursor::new(span, [Wanted::Items(terms.into_iter().map(item).collect())])
}

impl<'a> Caret<'a> {
    fn at(file: File<'a>, offset: usize) -> Option<Caret<'a>> {
        Some(Caret { file, bif: file.document.outline.bif_at(file.text(), offset)?, offset })
    }

    /// Whether the cursor is before the `}` that an editor paired with the BIF's `{`. The BIF may then seem closed, by
    /// the `:}` of one around it.
    fn is_before_lone_brace(self) -> bool {
        let lacks_closer = !self.bif.is_closed() || self.bif.ancestors().any(|outer| !outer.is_closed());
        lacks_closer && self.file.text()[self.offset..].starts_with('}')
    }

    /// The plain text of a block that the cursor touches.
    fn text_run(self, block: Block) -> Span {
        let touched = block.items().find(|item| matches!(item, Item::Text(span) if span.touches(self.offset)));
        touched.map_or(Span::at(self.offset, 0), Item::span)
    }

    /// The word at the cursor. Whitespace, markup, braces and `separators` end it.
    fn word(self, block: Block, separators: &[&str]) -> Span {
        let (text, run) = (self.file.text(), self.text_run(block));
        let is_edge = |character: char| character.is_whitespace() || "<\"'{}".contains(character);
        let before = text[run.start()..self.offset].rsplit(is_edge).next().unwrap_or_default();
        let after = text[self.offset..run.end()].split(is_edge).next().unwrap_or_default();
        let before = separators.iter().fold(before, |word, separator| word.rsplit(separator).next().unwrap_or(word));
        let after = separators.iter().fold(after, |word, separator| word.split(separator).next().unwrap_or(word));
        Span::new(self.offset - before.len(), self.offset + after.len())
    }

    /// The name up to `end`, with holes for BIFs.
    fn spelling_before(self, block: Block, end: usize) -> String {
        let before = block.slice(Span::new(block.span().start().min(end), end)).without_flags();
        mentions::spelling(before)
    }
}

#[cfg(test)]
mod tests {
    use crate::model::answers::Piece;
    use crate::testing::Fixture;

    const SCHEMA: &str = r#"
//- neutral.toml
schemas = ["s.json"]
//- s.json
{"data": {"shop": {"name": "Kiosk", "staff": [{"name": "Ana"}, {"age": 3}]}},
 "inherit": {"snippets": {"given": "x"}, "locale": {"trans": {"es": {"Add to cart": "Añadir"}}}}}"#;

    fn labels(project: &str) -> Vec<String> {
        let fixture = Fixture::new(project);
        fixture.project().complete(&fixture.cursor.0, fixture.cursor.1).into_iter().map(|item| item.label).collect()
    }

    fn with_schema(page: &str) -> Vec<String> {
        labels(&format!("//- a.ntpl\n{page}{SCHEMA}"))
    }

    /// The page after accepting `label`, with placeholders in angle brackets.
    fn accepted(page: &str, label: &str) -> String {
        let fixture = Fixture::new(&format!("//- a.ntpl\n{page}{SCHEMA}\n//- parts/nav.ntpl\n"));
        let items = fixture.project().complete(&fixture.cursor.0, fixture.cursor.1);
        let item = items.into_iter().find(|item| item.label == label).expect(label);
        let pieces = item.insert.into_iter().map(|piece| match piece {
            Piece::Text(text) => text,
            Piece::Placeholder(name) => format!("<{name}>"),
        });
        let mut text = page.replace('¦', "");
        text.replace_range(item.span.range(), &pieces.collect::<String>());
        if let Some((span, replacement)) = item.earlier_edit {
            text.replace_range(span.range(), &replacement);
        }
        text
    }

    #[test]
    fn a_bif_is_completed_with_only_what_it_still_lacks() {
        assert_eq!(accepted("é {:ea¦\n", "each"), "é {:each; <array> <key> <value> >> <code> :}\n");
        assert_eq!(accepted("{:¦:}", "trans"), "{:trans; <text> :}");
        assert_eq!(accepted("{:tr¦}", "trans"), "{:trans; <text> :}");
        assert_eq!(accepted("{:fi¦lle; v >> x :}", "filled"), "{:filled; v >> x :}");
        assert_eq!(accepted("{:code; {:¦ :}", ";"), "{:code; {:;<name>:} :}");
    }

    #[test]
    fn modifiers_and_flags_are_those_of_the_bif() {
        let symbols = |page| labels(page).into_iter().filter(|label| "^!+&".contains(label)).collect::<String>();
        assert_eq!(
            (symbols("{:¦;v:}"), symbols("{:^¦bool; v >> :}"), symbols("{:¦")),
            ("^!&".into(), "!+".into(), "^!+&".into())
        );
        assert!(!labels("{:&¦").contains(&"each".to_owned()));
        assert_eq!(labels("{:include; {:flg; safe ¦ :} >> a :}"), ["require", "noparse"]);
        assert_eq!(labels("{:include; {:flg; require ¦"), ["noparse", "safe"]);
        assert_eq!(labels("{:snip; {:flg; ¦"), ["static"]);
    }

    #[test]
    fn an_event_replaces_only_the_word_at_the_cursor() {
        assert_eq!(accepted("{:fetch; |/u|cl¦i| >> a :}", "click"), "{:fetch; |/u|click| >> a :}");
        assert_eq!(accepted("{:fetch; |/u|¦\n<p>{:;a:}</p> :}", "click"), "{:fetch; |/u|click\n<p>{:;a:}</p> :}");
    }

    #[test]
    fn variables_come_from_the_schema_loops_and_data_files() {
        assert_eq!(with_schema("{:;¦:}"), ["shop", "CONTEXT", "local::"]);
        assert_eq!(with_schema("{:filled; shop->¦"), ["name", "staff"]);
        assert_eq!(with_schema("{:each; shop->staff i p >> {:;¦:} :}")[..2], ["i", "p"]);
        assert_eq!(with_schema("{:each; shop/staff i p >> <b>{:;p->¦</b> :}"), ["name", "age"]);
        assert_eq!(with_schema("{:join; /shop->staff->{:;n:}->¦/,/ :}"), ["name", "age"]);
        assert_eq!(
            labels("//- a.ntpl\n{:data; #/d.json :}{:;local::¦:}\n//- d.json\n{\"data\": {\"size\": 1}}"),
            ["size"]
        );
        assert_eq!(accepted("{:;shop->st¦a->0:}", "staff"), "{:;shop->staff->0:}");
    }

    #[test]
    fn names_come_from_the_whole_project() {
        let library = "\n//- snippets.ntpl\n{:snip; card >> {:param; title :} :}{:declare; tabs >> a :}";
        assert_eq!(with_schema(&format!("{{:snip; ¦ :}}{library}")), ["card", "card with params", "given"]);
        assert_eq!(with_schema(&format!("{{:allow; {{:flg; casein :}} ¦{library}")), ["tabs", "any", "traversal"]);
        assert_eq!(with_schema(&format!("{{:code; {{:param; ¦ >> x :}} :}}{library}")), ["title"]);
        assert_eq!(labels(&format!("//- z-snippets.ntpl\n{{:snip; own >> :}}{{:snip; ¦ :}}{library}"))[0], "own");
        assert_eq!(accepted("{:trans; Add t¦ :}", "Add to cart"), "{:trans; Add to cart :}");
    }

    #[test]
    fn a_snippet_brings_its_params() {
        let library =
            "\n//- snippets.ntpl\n{:snip; card >> {:param; title :}{:param; url :} :}{:code; {:param; a >> 1 :} :}";
        let expected = "{:code; {:param; title >> <title> :}{:param; url >> <url> :}{:snip; card :} :}";
        assert_eq!(accepted(&format!("{{:snip; ca¦ :}}{library}"), "card with params"), format!("{expected}{library}"));
        assert_eq!(
            with_schema(&format!("{{:code; {{:param; ¦ :}}{{:snip; card :}} :}}{library}")),
            ["title", "url", "a"]
        );
    }

    #[test]
    fn paths_are_completed_a_folder_at_a_time() {
        assert_eq!(accepted("{:include; ¦ :}", "#/parts/"), "{:include; #/parts/ :}");
        assert_eq!(
            accepted("{:include; {:flg; require :} >> #/parts/n¦ :}", "nav.ntpl"),
            "{:include; {:flg; require :} >> #/parts/nav.ntpl :}"
        );
        assert_eq!(with_schema("{:data; #/¦ :}"), ["s.json"]);
    }

    #[test]
    fn text_comments_and_bodies_get_nothing() {
        for page in
            ["a ¦", "{:* {:¦ *:}", "{:code; {:* ¦ *:} :}", "{:filled; v >> te¦ :}", "{:each; a ¦ >> :}", "{:;v:}¦"]
        {
            assert_eq!(labels(page), [""; 0], "{page}");
        }
    }
}
