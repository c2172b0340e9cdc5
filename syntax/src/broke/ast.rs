use crate::catalogue::Category;
use crate::parts::{Parts, Word};
use crate::{Span, filtered};

#[derive(Debug)]
pub struct Template {
    pub nodes: Vec<Node>,
    /// The filters and tags that are not built in.
    pub foreign_names: Vec<(Category, Word)>,
    pub parts: Parts,
}

impl Template {
    pub fn extends(&self) -> Option<&Tag> {
        self.nodes.iter().filter_map(Node::as_tag).next().filter(|tag| tag.kind == TagKind::Extends)
    }

    /// Every `block`, however deep it lies.
    pub fn blocks(&self) -> Vec<&Tag> {
        let mut blocks = Vec::new();
        each_node(&self.nodes, &mut |node| blocks.extend(node.as_tag().filter(|tag| tag.kind == TagKind::Block)));
        blocks
    }
}

/// Visits parents before their children.
pub fn each_node<'a>(nodes: &'a [Node], visit: &mut impl FnMut(&'a Node)) {
    for node in nodes {
        visit(node);
        node.as_tag().into_iter().flat_map(Tag::with_branches).for_each(|tag| each_node(&tag.body, visit));
    }
}

#[derive(Debug)]
pub enum Node {
    Text(Span),
    /// A `{{ }}`, and what it prints.
    Print(Span, Expression),
    Tag(Box<Tag>),
}

impl Node {
    pub fn as_tag(&self) -> Option<&Tag> {
        if let Node::Tag(tag) = self { Some(tag) } else { None }
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum TagKind {
    Autoescape,
    Block,
    CsrfToken,
    Cycle,
    Debug,
    /// `else` and `empty`.
    Else,
    Extends,
    Filter,
    FirstOf,
    For,
    /// `if`, `elif`, `ifequal` and `ifnotequal`.
    If,
    IfChanged,
    Include,
    Lorem,
    Now,
    Regroup,
    ResetCycle,
    Spaceless,
    TemplateTag,
    Verbatim,
    WidthRatio,
    With,
    /// `url`, or a tag that the application defines.
    Foreign,
    /// `load`, or a tag whose arguments are wrong.
    #[default]
    Inert,
}

#[derive(Debug, Default)]
pub struct Tag {
    pub kind: TagKind,
    pub name: Word,
    /// The opening tag.
    pub span: Span,
    pub arguments: Vec<Expression>,
    pub named: Vec<(Word, Expression)>,
    /// Words that are not evaluated: a loop's variables, a block's name, a symbol.
    pub words: Vec<Word>,
    /// The name after `as`.
    pub target: Option<Word>,
    /// `on`, `reversed`, `only`, `silent` or `random`, whichever the tag has.
    pub is_flagged: bool,
    pub condition: Option<Condition>,
    pub body: Vec<Node>,
    /// `None` if it has no closing tag.
    pub body_span: Option<Span>,
    /// Its `elif`, `else` and `empty`.
    pub branches: Vec<Tag>,
    /// From the opening tag to the closing one.
    pub whole: Span,
}

impl Tag {
    pub fn with_branches(&self) -> impl Iterator<Item = &Tag> {
        std::iter::once(self).chain(&self.branches)
    }

    pub fn expressions(&self) -> Vec<&Expression> {
        let mut all: Vec<_> = self.arguments.iter().chain(self.named.iter().map(|(_, value)| value)).collect();
        let mut conditions = Vec::from_iter(&self.condition);
        while let Some(condition) = conditions.pop() {
            match condition {
                Condition::Value(value) => all.push(value),
                Condition::Not(inner) => conditions.push(inner),
                Condition::Binary(_, sides) => conditions.extend(sides.iter().rev()),
            }
        }
        all
    }

    /// The name of a `block`.
    pub fn label(&self) -> &str {
        self.words.first().map_or("", |word| &word.text)
    }
}

pub type Expression = filtered::Expression<Term>;
pub type Filter = filtered::Filter<Term>;
pub type Operand = filtered::Operand<Term>;

impl Operand {
    /// The keys of a variable, and none for anything else.
    pub fn keys(&self) -> &[Word] {
        if let Term::Variable(keys) = &self.term { keys } else { &[] }
    }
}

#[derive(Debug)]
pub enum Term {
    Variable(Vec<Word>),
    Text(Box<str>),
    Integer(i64),
    Float(f64),
    Bool(bool),
    Null,
}

impl filtered::Term for Term {
    fn as_text(&self) -> Option<&str> {
        if let Term::Text(text) = self { Some(text) } else { None }
    }
}

#[derive(Debug)]
pub enum Condition {
    Value(Expression),
    Not(Box<Condition>),
    Binary(Operator, Box<[Condition; 2]>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operator {
    Or,
    And,
    In,
    NotIn,
    Is,
    IsNot,
    Equal,
    NotEqual,
    Less,
    LessOrEqual,
    Greater,
    GreaterOrEqual,
}
