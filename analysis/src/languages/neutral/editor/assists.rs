//! The refactorings that rewrite text in its place, and the list of all.

use neutral_syntax::Span;
use neutral_syntax::neutral::{Bif, BifKind, Block, Item, names};

use super::refactoring;
use crate::base::Change;
use crate::flow::html::Position;
use crate::ide::refactoring::trimmed;
use crate::languages::neutral::{File, document};
use crate::model::answers::{Assist, AssistKind};

pub(super) fn assists(file: File, selection: Span) -> Vec<Assist> {
    let selection = trimmed(file.text(), selection);
    let mut assists = refactoring::assists(file, selection);
    assists.extend([wrap_in_trans, escape_dots].into_iter().filter_map(|assist| assist(file, selection)));
    assists
}

/// The block of markup that the selection lies directly in, and the BIF that holds that block.
fn markup_around(file: File<'_>, selection: Span) -> Option<(Block<'_>, Option<Bif<'_>>)> {
    use BifKind::*;
    let innermost = file.document.outline.bif_at(file.text(), selection.start());
    let block = innermost.map_or(file.document.root(), Bif::code);
    let holds_markup = |bif: Bif| match bif.kind() {
        Some(Code | Else | Cache) => !bif.has_flag("encode_tags"),
        Some(
            Array | Bool | Contains | Defined | Each | Eval | Fetch | Filled | For | Moveto | Obj | Param | Replace
            | Same | Snippet,
        ) => bif.arrow().is_some(),
        _ => false,
    };
    let is_shown = innermost
        .into_iter()
        .flat_map(|bif| std::iter::once(bif).chain(bif.ancestors()))
        .any(|bif| document::unparsed_part(bif).is_some());
    let cuts = |item: Item| {
        !matches!(item, Item::Text(_))
            && [selection.start(), selection.end()]
                .iter()
                .any(|&edge| item.span().start() < edge && edge < item.span().end())
    };
    (block.span().covers(selection) && innermost.is_none_or(holds_markup) && !is_shown && !block.items().any(cuts))
        .then_some((block, innermost))
}

fn is_before_else(block: Block, selection: Span) -> bool {
    block
        .bifs()
        .find(|bif| bif.span().start() >= selection.end())
        .is_some_and(|next| next.kind() == Some(BifKind::Else))
}

fn wrap_in_trans(file: File, selection: Span) -> Option<Assist> {
    let (text, (block, _)) = (file.text(), markup_around(file, selection)?);
    let run = block.texts().find(|run| run.covers(selection) && !is_before_else(block, selection))?;
    let span = match selection.is_empty() {
        // With nothing selected, the text between the tags around the cursor, on its line.
        true => {
            let before = text[run.start()..selection.start()].rsplit(['>', '\n']).next()?;
            let after = text[selection.end()..run.end()].split(['<', '\n']).next()?;
            let span = Span::new(selection.start() - before.len(), selection.end() + after.len()).trim(text);
            let markup: String = block
                .texts()
                .take_while(|run| run.start() <= span.start())
                .map(|run| &text[run.start()..run.end().min(span.start())])
                .collect();
            Some(span).filter(|_| Position::default().after(&markup).is_between_tags())?
        }
        false => selection,
    };
    let words = &text[span];
    let is_key = words.contains(char::is_alphabetic)
        && !words.contains(['<', '\n'])
        && !words.contains("{:")
        && !words.contains(":}")
        && !names::has_separator(words);
    let change = Change::edit(file.place(span), format!("{{:trans; {words} :}}"));
    is_key.then(|| Assist { title: "Wrap in `trans`".to_owned(), kind: AssistKind::Rewrite, change: Ok(change) })
}

/// In a list, `.` is a wildcard, which is rarely what a file name means by it.
fn escape_dots(file: File, selection: Span) -> Option<Assist> {
    let list = file
        .document
        .outline
        .bif_at(file.text(), selection.start())
        .filter(|bif| bif.kind() == Some(BifKind::Declare) && bif.arrow().is_some())?;
    let word =
        list.code().texts().flat_map(|run| run.words(file.text())).find(|word| word.touches(selection.start()))?;
    let mut is_escaped = false;
    let characters = file.text()[word].chars().flat_map(|character| {
        let needs_escape = character == '.' && !is_escaped;
        is_escaped = character == '\\' && !is_escaped;
        needs_escape.then_some('\\').into_iter().chain([character])
    });
    let escaped: String = characters.collect();
    (escaped.len() > word.len()).then(|| Assist {
        title: "Escape the dots, so that they match only dots".to_owned(),
        kind: AssistKind::Rewrite,
        change: Ok(Change::edit(file.place(word), escaped)),
    })
}

#[cfg(test)]
mod tests {
    use crate::testing::Fixture;

    /// The result of the assist whose title starts so, for the marked range or the cursor in the first file.
    fn applied(title: &str, project: &str) -> Option<String> {
        let fixture = Fixture::new(project);
        let cursor = (fixture.cursor.0.clone(), neutral_syntax::Span::at(fixture.cursor.1, 0));
        let (path, span) = fixture.marked.first().map_or(cursor, |(name, span)| (fixture.path(name), *span));
        let assist =
            fixture.project().assists(&path, span).into_iter().find(|assist| assist.title.starts_with(title))?;
        Some(fixture.after(&assist.change.ok()?))
    }

    #[test]
    fn wraps_text_but_not_markup() {
        assert_eq!(applied("Wrap", "<b> Añadir al ¦carro </b>").unwrap(), "<b> {:trans; Añadir al carro :} </b>");
        assert_eq!(applied("Wrap", "<img alt=\"«Logo»\">").unwrap(), "<img alt=\"{:trans; Logo :}\">");
        assert!(
            ["<img\n  al¦t=a>", "<script>\nf¦()", "{:trans; a¦ :}", "{:;a:}«b»{:else; c :}"]
                .iter()
                .all(|page| applied("Wrap", page).is_none())
        );
    }

    #[test]
    fn escapes_only_the_bare_dots_of_a_pattern() {
        assert_eq!(
            applied("Escape", r"{:declare; l >> a.b v1\.2.n¦tpl :}").unwrap(),
            r"{:declare; l >> a.b v1\.2\.ntpl :}"
        );
    }
}
