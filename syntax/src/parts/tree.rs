//! The lossless tree, built from the marked ranges.

use super::Parts;
use crate::Span;
use crate::green::Writer;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
#[repr(u16)]
pub enum Kind {
    Template,
    /// From an opening tag to its closing tag, or a statement with its body.
    Block,
    /// In Ebi, a script that holds an expression: its start tag and its content.
    Script,
    /// In Ebi, an attribute's value with its quotes.
    Value,
    Tag,
    /// The start of a tag that has no end or no name yet. For now it is printed as text.
    Unfinished,
    Expression,

    /// Whatever no other token covers.
    Text,
    Comment,
    Delimiter,
    Keyword,
    Function,
    Parameter,
    Variable,
    /// The name of a block, component or layout.
    Name,
    String,
    Constant,
    Operator,
}

const KINDS: [Kind; Kind::Operator as usize + 1] = {
    use Kind::*;
    [
        Template, Block, Script, Value, Tag, Unfinished, Expression, Text, Comment, Delimiter, Keyword, Function,
        Parameter, Variable, Name, String, Constant, Operator,
    ]
};

impl Kind {
    pub(crate) fn is_token(self) -> bool {
        self >= Kind::Text
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Templates {}

impl rowan::Language for Templates {
    type Kind = Kind;

    fn kind_from_raw(raw: rowan::SyntaxKind) -> Kind {
        KINDS[raw.0 as usize]
    }

    fn kind_to_raw(kind: Kind) -> rowan::SyntaxKind {
        rowan::SyntaxKind(kind as u16)
    }
}

pub type SyntaxNode = rowan::SyntaxNode<Templates>;
pub type SyntaxToken = rowan::SyntaxToken<Templates>;

impl Parts {
    /// It prints back to `text` byte for byte.
    pub fn tree(&self, text: &str) -> SyntaxNode {
        build(text, self.marks.clone())
    }

    /// Cheaper for a large file: what does not touch `detail` is plain text in this tree. A block that touches it keeps
    /// its opening tag, as a node with only text in it.
    pub fn tree_within(&self, text: &str, detail: Span) -> SyntaxNode {
        let mut marks: Vec<(Span, Kind)> = self.marks.iter().copied().filter(|(span, _)| span.meets(detail)).collect();
        let blocks = marks.iter().filter(|(span, kind)| *kind == Kind::Block && span.start() < detail.start());
        let starts: Vec<usize> = blocks.map(|(span, _)| span.start()).collect();
        if !starts.is_empty() {
            for &(span, kind) in &self.marks {
                if kind == Kind::Tag && !span.meets(detail) && starts.contains(&span.start()) {
                    marks.push((span, kind));
                }
            }
        }
        build(text, marks)
    }
}

fn build(text: &str, mut marks: Vec<(Span, Kind)>) -> SyntaxNode {
    marks.sort_unstable_by_key(|&(span, kind)| (span.start(), std::cmp::Reverse(span.end()), kind));
    let mut writer = Writer::<Templates>::new(text);
    // Where each open node ends, apart from the root.
    let mut ends: Vec<usize> = Vec::new();
    let close = |writer: &mut Writer<Templates>, end| {
        writer.token(Kind::Text, end);
        writer.close();
    };
    writer.open(Kind::Template);
    for (span, kind) in marks {
        while let Some(end) = ends.pop_if(|end| *end <= span.start()) {
            close(&mut writer, end);
        }
        if span.start() >= writer.offset() {
            writer.token(Kind::Text, span.start());
            let end = span.end().min(ends.last().copied().unwrap_or(text.len()));
            if kind.is_token() {
                writer.token(kind, end);
            } else {
                writer.open(kind);
                ends.push(end);
            }
        }
    }
    ends.into_iter().rev().chain([text.len()]).for_each(|end| close(&mut writer, end));
    SyntaxNode::new_root(writer.finish())
}
