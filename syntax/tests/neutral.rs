use neutral_syntax::Span;
use neutral_syntax::neutral::ast::{AstNode, Template};
use neutral_syntax::neutral::{BifKind, MAX_NESTING, Modifier, Outline, ProblemKind};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

#[test]
fn the_typed_view_names_every_part() {
    let template = Template::parse(
        "a{:* x {:* y *:} *:}{:^!allow; {:flg; casein partial :} tabs >> {:;tab:} :}{:same; /a/{:;b:}/ >> c :}",
    );
    assert_eq!(template.comments().next().unwrap().nested().next().unwrap().syntax().to_string(), "{:* y *:}");
    let [allow, same] = &template.bifs().collect::<Vec<_>>()[..] else { panic!("expected two BIFs") };
    assert_eq!(allow.kind(), Some(BifKind::Allow));
    assert_eq!(allow.modifiers().collect::<Vec<_>>(), [Modifier::Upline, Modifier::Not]);
    assert_eq!(allow.flags().map(|flag| flag.to_string()).collect::<Vec<_>>(), ["casein", "partial"]);
    assert_eq!(allow.parameters().unwrap().syntax().to_string(), " {:flg; casein partial :} tabs ");
    assert_eq!(allow.code().unwrap().bifs().next().unwrap().kind(), Some(BifKind::Variable));
    assert_eq!(same.arguments().map(|value| value.syntax().to_string()).collect::<Vec<_>>(), ["a", "{:;b:}"]);
}

#[test]
fn an_arrow_is_text_where_the_bif_does_not_split() {
    let bif = Template::parse("{:trans; Next >> :}").bifs().next().unwrap();
    assert!(bif.arrow().is_none());
    assert_eq!(bif.code().unwrap().syntax().to_string(), " Next >> ");
}

/// `«` and `»` mark the BIF that must be blamed, and how far it must reach.
#[track_caller]
fn check_blame(marked: &str) {
    let text = marked.replace(['«', '»'], "");
    let expected = Span::new(marked.find('«').unwrap(), marked.find('»').unwrap() - '«'.len_utf8());
    let outline = Outline::recovering(&text);
    let blamed: Vec<_> =
        outline.bifs(&text).filter(|bif| !bif.is_closed()).map(|bif| (bif.span(), bif.source())).collect();
    assert_eq!(blamed, [(expected, &text[expected.range()])]);
    assert_eq!(outline.problems().len(), 1);
}

#[test]
fn blames_the_bif_that_lacks_its_close() {
    check_blame("<p>\n«{:filled; v >> x»\n</p>{:;next:}");
    check_blame("{:each; a k v >>\n  «{:filled; v >>\n    <li>{:;v:}</li>»\n:}\n{:;after:}");
    check_blame("«{:each; a k v >>\n  {:filled; v >>\n    <li>{:;v:}</li>\n  :}»\n{:;after:}");
    check_blame("{:snip; a >>\n  {:filled; v >>\n    <li>«{:;v»</li>\n  :}\n:}\n{:snip; b >> x :}");
    check_blame("{:filled; v >> <b>«{:;v»</b> :}");
    check_blame("{:filled; v >> «{:;v »:}");
    check_blame("«{:filled; v >> {:;v:}»");
    check_blame("{:code;\n\t«{:trans; Hello»\n\t{:;v:}\n:}");
    check_blame("{:code;\r\n  «{:inc»\r\n  {:;v:}\r\n:}");
    check_blame("{:code; «{:» :}");
    check_blame("{:code;\n  «{:include; »\n:}");
    check_blame("{:bool; a >>\n  x\n:}«{:else;\n  y»\n<p>{:;b:}</p>");
    check_blame("{:snip; a >>\n  <a href=\"«{:;url»\">{:;label:}</a>\n:}");
}

#[test]
fn an_unclosed_comment_hides_only_its_line() {
    let text = "{:* note :}{:;a:}\n{:* more\n{:;b:}";
    let outline = Outline::recovering(text);
    assert_eq!(outline.bifs(text).map(|bif| bif.source()).collect::<Vec<_>>(), ["{:;a:}", "{:;b:}"]);
    assert_eq!(
        outline.problems().iter().map(|problem| problem.kind).collect::<Vec<_>>(),
        [ProblemKind::UnclosedComment; 2]
    );
}

#[test]
fn extreme_nesting_is_one_problem() {
    for (open, close) in [("{:code;", ":}"), ("{:code;\n", ""), ("{:*", "*:}"), ("{:*", "")] {
        let text = open.repeat(50_000) + &close.repeat(50_000);
        let outline = Outline::recovering(&text);
        assert!(outline.bifs(&text).all(|bif| bif.ancestors().count() < MAX_NESTING));
        assert_eq!(Template::new(&text, &outline).syntax().to_string(), text);
    }
    let text = "{:code;".repeat(300) + &":}".repeat(300);
    assert_eq!(
        Outline::recovering(&text).problems().iter().map(|problem| problem.kind).collect::<Vec<_>>(),
        [ProblemKind::TooDeep]
    );
}

fn token_soup() -> impl Strategy<Value = String> {
    const TOKENS: &[&str] = &[
        "{:", ":}", "{:;", "{:code;", "{:same;", "{:flg;", "{:join;", "{:snip;", "{:*", "*:}", ">>", "/", ";", "^",
        "!", " ", "\n", "\n  ", "\r\n", "a", "é", "😀", "<", "{", "}", ":", "*", "|", "\u{a0}",
    ];
    prop::collection::vec(prop::sample::select(TOKENS), 0..40).prop_map(|tokens| tokens.concat())
}

/// Indented BIFs, as people write them.
fn tidy_lines() -> impl Strategy<Value = Vec<String>> {
    let leaves = &["<p>{:;name:}</p>", "{:trans; Hello :}", "<a href=\"{:;url:}\">x</a>", "{:snip; row :}", "text"];
    prop::sample::select(leaves).prop_map(|leaf| vec![leaf.to_owned()]).prop_recursive(4, 24, 3, |inner| {
        let heads = prop::sample::select(&["{:filled; v >>", "{:each; a k v >>", "{:code;", "{:snip; s >>"]);
        (heads, prop::collection::vec(inner, 1..4)).prop_map(|(head, body)| {
            let body = body.into_iter().flatten().map(|line| format!("  {line}"));
            [head.to_owned()].into_iter().chain(body).chain([":}".to_owned()]).collect()
        })
    })
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 3000, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn the_tree_prints_back_to_its_text(text in token_soup()) {
        let outline = Outline::recovering(&text);
        let tree = Template::new(&text, &outline);
        prop_assert_eq!(tree.syntax().to_string(), text.clone());
        let in_tree = tree.syntax().descendants().filter_map(neutral_syntax::neutral::ast::Bif::cast);
        let in_tree: Vec<_> = in_tree.map(|bif| (Span::from(bif.syntax().text_range()), bif.kind())).collect();
        prop_assert_eq!(in_tree, outline.bifs(&text).map(|bif| (bif.span(), bif.kind())).collect::<Vec<_>>());
    }

    #[test]
    fn editor_and_engine_read_well_formed_text_alike(text in token_soup()) {
        let (recovering, strict) = (Outline::recovering(&text), Outline::strict(&text, Span::new(0, text.len())));
        if recovering.problems().is_empty() {
            let shape = |outline: &Outline| outline.bifs(&text).map(|bif| (bif.span(), bif.arrow())).collect::<Vec<_>>();
            prop_assert_eq!(shape(&recovering), shape(&strict));
        }
    }

    #[test]
    fn deleting_a_close_blames_its_bif(blocks in prop::collection::vec(tidy_lines(), 1..3), pick: prop::sample::Index) {
        let text = blocks.concat().join("\n");
        let spans: Vec<_> = Outline::recovering(&text).bifs(&text).map(|bif| bif.span()).collect();
        prop_assume!(!spans.is_empty());
        let victim = *pick.get(&spans);
        let broken = format!("{}{}", &text[..victim.end() - 2], &text[victim.end()..]);
        let outline = Outline::recovering(&broken);
        prop_assert_eq!(outline.problems().iter().map(|problem| problem.span.start()).collect::<Vec<_>>(), [victim.start()]);
        prop_assert_eq!(outline.bifs(&broken).count(), spans.len());
    }
}
