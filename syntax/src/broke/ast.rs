use super::Loads;
use crate::catalogue::Category;
use crate::parts::{Parts, Problem, Word};
use crate::{Span, filtered};

#[derive(Debug)]
pub struct Template {
    pub nodes: Vec<Node>,
    /// The filters and tags that are not built in.
    pub foreign_names: Vec<(Category, Word)>,
    pub misfits: Vec<Misfit>,
    pub loads: Loads,
    pub parts: Parts,
}

/// A use of a tag or filter that is wrong, unless the application gives the name a meaning of its own.
#[derive(Debug)]
pub struct Misfit {
    pub category: Category,
    pub name: Word,
    pub problem: Problem,
    /// Whether its arguments are values, which an application's function can be given.
    pub is_readable: bool,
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
        if let Node::Tag(tag) = node {
            tag.with_branches().for_each(|part| each_node(&part.body, visit));
        }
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
    Translate,
    BlockTranslate,
    /// It divides the body of a `blocktranslate`.
    Plural,
    Static,
    /// The tags that give a setting, such as `get_static_prefix`.
    Setting,
    /// `get_language_info` and `get_language_info_list`.
    LanguageInfo,
    Language,
    TimeZone,
    LocalTime,
    /// `localize` and `cache`, which only run their bodies here.
    Wrapper,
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
    /// `on`, `reversed`, `only`, `silent`, `random`, `noop` or `trimmed`, whichever the tag has.
    pub is_flagged: bool,
    pub condition: Option<Condition>,
    /// The `count` of a `blocktranslate`.
    pub counter: Option<Box<(Word, Expression)>>,
    /// For a tag of one of Django's libraries: its arguments as an application's tag of that name gets them.
    pub as_foreign: Option<Box<Tag>>,
    pub body: Vec<Node>,
    /// `None` if it has no closing tag.
    pub body_span: Option<Span>,
    /// Its `elif`, `else` and `empty`.
    pub branches: Vec<Tag>,
    /// A block's name, where `endblock` has it again.
    pub closing_name: Option<Span>,
    /// From the opening tag to the closing one.
    pub whole: Span,
}

impl Tag {
    pub fn with_branches(&self) -> impl Iterator<Item = &Tag> {
        std::iter::once(self).chain(&self.branches)
    }

    pub fn expressions(&self) -> Vec<&Expression> {
        let mut all: Vec<_> = self.arguments.iter().chain(self.named.iter().map(|(_, value)| value)).collect();
        all.extend(self.counter.as_deref().map(|(_, count)| count));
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

    /// The singular and the plural of a `blocktranslate`.
    pub fn messages(&self) -> (&[Node], &[Node]) {
        match self.body.iter().position(|node| node.as_tag().is_some()) {
            Some(plural) => (&self.body[..plural], &self.body[plural + 1..]),
            None => (&self.body, &[]),
        }
    }

    /// The name of a `block`.
    pub fn label(&self) -> &str {
        self.words.first().map_or("", |word| &word.text)
    }
}

pub type Expression = filtered::Expression<Term>;
pub type Filter = filtered::Filter<Term>;
pub type Operand = filtered::Operand<Term>;

impl Expression {
    /// The name of a variable that has no keys and no filters. A `blocktranslate` prints nothing else.
    pub fn as_name(&self) -> Option<&str> {
        match self.input.keys() {
            [name] if self.filters.is_empty() => Some(&name.text),
            _ => None,
        }
    }
}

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
