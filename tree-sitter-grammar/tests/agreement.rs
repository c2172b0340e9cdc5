//! The grammar finds what the project's own parser finds.

use std::ops::Range;

use neutral_syntax::neutral::Outline;
use neutral_syntax::neutral::ast::{AstNode, Bif, Template};
use serde_json::Value;
use tree_sitter::{Node, Parser};

/// Each BIF's range and the start of its `>>`, and each outermost comment's range.
#[derive(Debug, Default, PartialEq)]
struct Found {
    bifs: Vec<(Range<usize>, Option<usize>)>,
    comments: Vec<Range<usize>>,
}

fn by_grammar(node: Node, found: &mut Found) {
    let children: Vec<Node> = node.children(&mut node.walk()).collect();
    let arrow = children.iter().find(|child| child.kind() == ">>").map(Node::start_byte);
    match node.kind() {
        "bif" => found.bifs.push((node.byte_range(), arrow)),
        "comment" => found.comments.push(node.byte_range()),
        _ => {}
    }
    children.into_iter().for_each(|child| by_grammar(child, found));
}

/// Returns whether the text is well formed, and so was compared.
fn compare(text: &str) -> bool {
    let mut parser = Parser::new();
    parser.set_language(&tree_sitter_neutral::LANGUAGE.into()).unwrap();
    let (tree, outline) = (parser.parse(text, None).unwrap(), Outline::recovering(text));
    if !outline.problems().is_empty() || outline.bifs(text).any(|bif| !bif.has_semicolon() || !bif.name().is_ascii()) {
        return false;
    }
    let arrows = outline.bifs(text).map(|bif| bif.arrow().map(|arrow| arrow.start()));
    let bifs = Template::new(text, &outline).syntax().descendants().filter_map(Bif::cast);
    let ranges = bifs.map(|bif| Range::<usize>::from(bif.syntax().text_range()));
    let comments = outline.comments().map(|comment| comment.range()).collect();
    let mut found = Found::default();
    by_grammar(tree.root_node(), &mut found);
    assert!(!tree.root_node().has_error(), "{text:?}");
    assert_eq!(found, Found { bifs: ranges.zip(arrows).collect(), comments }, "{text:?}");
    true
}

#[test]
fn on_every_well_formed_recorded_case() {
    let cases = [include_str!("../../tests/cases/neutral.jsonl"), include_str!("../../tests/cases/neutral-lint.jsonl")];
    let mut compared = 0;
    for line in cases.into_iter().flat_map(str::lines) {
        let case: Value = serde_json::from_str(line).unwrap();
        let files = case["files"].as_object().into_iter().flat_map(|files| files.values());
        compared += files.chain([&case["template"]]).filter(|text| compare(text.as_str().unwrap())).count();
    }
    assert!(compared > 500, "{compared}");
}

#[test]
fn on_random_pieces_of_syntax() {
    let pieces: Vec<&str> = "{:;|{:^!a;|{:b; |:}|:}|:}|{:*|*:}|{|}|:|*|>|>>|;|é😀|\r\n|\0".split('|').collect();
    let mut random = fastrand::Rng::with_seed(1);
    let texts = (0..50_000).map(|_| (0..random.usize(..12)).map(|_| pieces[random.usize(..pieces.len())]).collect());
    let compared = texts.filter(|text: &String| compare(text) && text.contains("{:")).count();
    assert!(compared > 1_000, "{compared}");
}
