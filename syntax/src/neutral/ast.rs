//! A typed view of the lossless tree.

pub use rowan::ast::AstNode;
use rowan::ast::support;

use super::tree::{self, Neutral, SyntaxKind, SyntaxNode, SyntaxToken};
use super::{BifKind, Modifier, Outline};
use crate::Span;

macro_rules! ast_nodes {
    ($($name:ident),*) => {$(
        #[derive(Clone, Debug, PartialEq, Eq, Hash)]
        pub struct $name(SyntaxNode);

        impl AstNode for $name {
            type Language = Neutral;

            fn can_cast(kind: SyntaxKind) -> bool {
                kind == SyntaxKind::$name
            }

            fn cast(node: SyntaxNode) -> Option<Self> {
                Self::can_cast(node.kind()).then_some(Self(node))
            }

            fn syntax(&self) -> &SyntaxNode {
                &self.0
            }
        }
    )*};
}

ast_nodes!(Template, Bif, Parameters, Code, Argument, Comment);

fn tokens(node: &SyntaxNode, kind: SyntaxKind) -> impl Iterator<Item = SyntaxToken> + use<> {
    node.children_with_tokens().filter_map(|child| child.into_token()).filter(move |token| token.kind() == kind)
}

impl Template {
    pub fn new(text: &str, outline: &Outline) -> Template {
        Template::around(text, outline, Span::new(0, text.len()))
    }

    /// Cheaper for a large file: what does not touch `detail` is plain text in this tree.
    pub fn around(text: &str, outline: &Outline, detail: Span) -> Template {
        Template(SyntaxNode::new_root(tree::build(text, outline, detail)))
    }

    pub fn parse(text: &str) -> Template {
        Template::new(text, &Outline::recovering(text))
    }

    /// The BIFs at the top level.
    pub fn bifs(&self) -> impl Iterator<Item = Bif> + use<> {
        support::children(&self.0)
    }

    pub fn comments(&self) -> impl Iterator<Item = Comment> + use<> {
        support::children(&self.0)
    }
}

impl Bif {
    /// Absent in a variable, whose name is empty.
    pub fn name(&self) -> Option<SyntaxToken> {
        support::token(&self.0, SyntaxKind::Name)
    }

    pub fn semicolon(&self) -> Option<SyntaxToken> {
        support::token(&self.0, SyntaxKind::Semicolon)
    }

    pub fn kind(&self) -> Option<BifKind> {
        self.semicolon()?;
        BifKind::from_name(self.name().as_ref().map_or("", SyntaxToken::text))
    }

    pub fn modifiers(&self) -> impl Iterator<Item = Modifier> + use<> {
        tokens(&self.0, SyntaxKind::Modifier).filter_map(|token| Modifier::from_symbol(token.text().chars().next()?))
    }

    pub fn parameters(&self) -> Option<Parameters> {
        support::child(&self.0)
    }

    pub fn arrow(&self) -> Option<SyntaxToken> {
        support::token(&self.0, SyntaxKind::Arrow)
    }

    pub fn code(&self) -> Option<Code> {
        support::child(&self.0)
    }

    /// Absent while the BIF is half typed.
    pub fn close(&self) -> Option<SyntaxToken> {
        support::token(&self.0, SyntaxKind::Close)
    }

    /// The words of the `flg` BIFs among the parameters.
    pub fn flags(&self) -> impl Iterator<Item = SyntaxToken> + use<> {
        let bifs = self.parameters().into_iter().flat_map(|parameters| parameters.bifs());
        bifs.filter_map(|bif| bif.code()).flat_map(|code| tokens(&code.0, SyntaxKind::Flag))
    }

    pub fn arguments(&self) -> impl Iterator<Item = Argument> + use<> {
        self.0.children().flat_map(|part| support::children(&part))
    }

    pub fn delimiters(&self) -> impl Iterator<Item = SyntaxToken> + use<> {
        self.0.children().flat_map(|part| tokens(&part, SyntaxKind::Delimiter))
    }

    pub fn parent(&self) -> Option<Bif> {
        self.0.ancestors().skip(1).find_map(Bif::cast)
    }
}

impl Parameters {
    pub fn bifs(&self) -> impl Iterator<Item = Bif> + use<> {
        support::children(&self.0)
    }
}

impl Code {
    pub fn bifs(&self) -> impl Iterator<Item = Bif> + use<> {
        support::children(&self.0)
    }
}

impl Comment {
    pub fn nested(&self) -> impl Iterator<Item = Comment> + use<> {
        support::children(&self.0)
    }
}
