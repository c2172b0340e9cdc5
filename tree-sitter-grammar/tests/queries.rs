//! What the queries capture.

use neutral_syntax::neutral::BifKind;
use tree_sitter::{Parser, Query, QueryCursor, StreamingIterator};

const HIGHLIGHTS: &str = include_str!("../queries/highlights.scm");
const INJECTIONS: &str = include_str!("../queries/injections.scm");

/// The trimmed texts whose last capture is `name`.
fn captured<'a>(query: &str, name: &str, text: &'a str) -> Vec<&'a str> {
    let language = tree_sitter_neutral::LANGUAGE.into();
    let mut parser = Parser::new();
    parser.set_language(&language).unwrap();
    let (tree, query) = (parser.parse(text, None).unwrap(), Query::new(&language, query).unwrap());
    let (mut cursor, mut found) = (QueryCursor::new(), Vec::new());
    cursor.matches(&query, tree.root_node(), text.as_bytes()).for_each(|matched| {
        let captures = matched.captures().iter();
        let named = captures.map(|capture| (capture.node, query.capture_names()[capture.index as usize]));
        let shown = named.filter(|(_, name)| !name.starts_with('_'));
        found.extend(shown.map(|(node, name)| ((node.start_byte(), node.end_byte()), matched.pattern_index, name)));
    });
    found.sort_unstable();
    let winners = found.chunk_by(|a, b| a.0 == b.0).filter_map(<[_]>::last).filter(|winner| winner.2 == name);
    winners.map(|&((start, end), ..)| text[start..end].trim()).filter(|text| !text.is_empty()).collect()
}

const PAGE: &str = "<ul>{:snip; row >> <li>{:;item:}</li> :}{:each; items k item >> {:snip; row :} :}\
                    {:else; <p>{:trans; None :}</p> :}{:include; {:flg; require :} >> #/end.ntpl :}{:* <b> *:}</ul>";

#[test]
fn names_are_coloured_by_what_they_name() {
    for (name, expected) in [
        ("variable", &["item", "items k item"][..]),
        ("function", &["row"]),
        ("function.call", &["row"]),
        ("string", &["None", "#/end.ntpl"]),
        ("attribute", &["require"]),
        ("keyword.conditional", &["else"]),
        ("function.builtin", &["snip", "snip", "trans", "flg"]),
        ("comment", &["{:* <b> *:}"]),
    ] {
        assert_eq!(captured(HIGHLIGHTS, name, PAGE), expected, "{name}");
    }
}

#[test]
fn only_text_that_reaches_the_page_is_html() {
    assert_eq!(captured(INJECTIONS, "injection.content", PAGE), ["<ul>", "<li>", "</li>", "<p>", "</p>", "</ul>"]);
}

#[test]
fn bifs_fold_and_indent() {
    let text = "{:code;\n  a\n:}{:* b *:}";
    assert_eq!(captured(include_str!("../queries/folds.scm"), "fold", text), ["{:code;\n  a\n:}", "{:* b *:}"]);
    assert_eq!(captured(include_str!("../queries/indents.scm"), "indent.begin", text), ["{:code;\n  a\n:}"]);
}

#[test]
fn every_bif_that_a_query_names_is_in_the_catalogue() {
    let quoted = [HIGHLIGHTS, INJECTIONS].into_iter().flat_map(|query| query.split('"').skip(1).step_by(2));
    let words = quoted.flat_map(|text| text.trim_start_matches("^(").trim_end_matches(")$").split('|'));
    let unknown = words.filter(|word| word.chars().all(char::is_alphabetic) && BifKind::from_name(word).is_none());
    assert_eq!(unknown.collect::<Vec<_>>(), ["html"]);
}
