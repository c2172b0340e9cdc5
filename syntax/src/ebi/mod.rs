//! Ebi: HTML with `x-` attributes, and expressions in braces.

mod attributes;
mod components;
mod elements;
mod expressions;
mod html;
mod siblings;
mod tags;
mod text;

use std::collections::HashMap;

use std::sync::LazyLock;

use smallvec::{SmallVec, smallvec};

use crate::catalogue::Catalogue;
use crate::code::Code;
use crate::parts::{Parts, Word};
use crate::{ShortText, Span, with_stack};

pub static CATALOGUE: LazyLock<Catalogue> = LazyLock::new(|| Catalogue::read(include_str!("catalogue.toml")));

/// The variable that is all of the current data.
pub const THIS: &str = "this";
/// The key of the data that `@name` reads from.
pub const META: &str = "@meta";

#[derive(Debug, Default)]
pub struct Template {
    pub parts: Parts,
    pub nodes: Vec<Node>,
    pub components: Vec<Component>,
    /// For each name, the index of its last component.
    component_indexes: HashMap<ShortText, usize>,
    /// Each `x-` attribute's name, known or not.
    pub directives: Vec<Word>,
}

#[derive(Debug)]
pub struct Component {
    pub name: Word,
    pub span: Span,
    pub nodes: Vec<Node>,
}

#[derive(Debug)]
pub enum Node {
    Markup(Span, ShortText),
    Print {
        span: Span,
        value: Code,
        is_raw: bool,
    },
    If(Vec<(Option<Code>, Vec<Node>)>),
    Each(Box<Each>),
    /// With no name, the value becomes the current data.
    With {
        span: Span,
        value: Code,
        name: Option<Word>,
        body: Vec<Node>,
    },
    /// It holds to the end of the loop, `x-with` or component around it.
    Set {
        span: Span,
        value: Code,
        name: Word,
    },
    Element(Box<Element>),
    /// The name is empty for what stands in no block.
    Children(Word),
    Use(Box<Use>),
}

#[derive(Debug)]
pub struct Each {
    pub span: Span,
    /// Where its names hold.
    pub scope: Span,
    pub list: Code,
    pub key: Option<Word>,
    /// With none, each item becomes the current data.
    pub item: Option<Word>,
    pub body: Vec<Node>,
    pub empty: Vec<Node>,
}

#[derive(Debug)]
pub struct Element {
    /// The start tag.
    pub span: Span,
    /// Empty for `<x>`.
    pub name: ShortText,
    /// `x-tag`
    pub computed_name: Option<Code>,
    pub attributes: Vec<Attribute>,
    /// `None` if it closes itself.
    pub body: Option<Vec<Node>>,
}

#[derive(Debug)]
pub struct Attribute {
    pub name: Word,
    pub value: AttributeValue,
}

#[derive(Debug)]
pub enum AttributeValue {
    /// It is printed without a value.
    Flag(ShortText),
    Text(ShortText),
    Computed(Code),
}

#[derive(Debug)]
pub struct Use {
    /// The start tag.
    pub span: Span,
    pub name: Word,
    /// Where the end tag has the name again.
    pub closing_name: Option<Span>,
    /// `x-include`
    pub computed_name: Option<Code>,
    /// `x-with`
    pub data: Option<Code>,
    pub attributes: Vec<Attribute>,
    /// The names of the attributes that are dropped, because an earlier one has the name.
    pub repeated: Vec<Word>,
    pub blocks: Vec<(Word, Vec<Node>)>,
}

pub fn parse(text: &str) -> Template {
    elements::parse(text)
}

/// The file that holds a component.
pub fn file_name(component: &str) -> String {
    format!("{}.html", component.replace('.', "/"))
}

pub fn is_component(tag: &str) -> bool {
    !tags::is_known(tag)
}

impl Node {
    /// The lists of nodes right inside it.
    pub fn bodies(&self) -> SmallVec<[&[Node]; 2]> {
        match self {
            Node::If(arms) => arms.iter().map(|(_, body)| &body[..]).collect(),
            Node::Each(each) => smallvec![&each.body[..], &each.empty[..]],
            Node::With { body, .. } => smallvec![&body[..]],
            Node::Element(element) => SmallVec::from_iter(element.body.as_deref()),
            Node::Use(used) => used.blocks.iter().map(|(_, body)| &body[..]).collect(),
            _ => SmallVec::new(),
        }
    }

    /// Its own expressions.
    pub fn code(&self) -> SmallVec<[&Code; 2]> {
        fn computed(attributes: &[Attribute]) -> impl Iterator<Item = &Code> {
            attributes.iter().filter_map(|attribute| {
                if let AttributeValue::Computed(code) = &attribute.value { Some(code) } else { None }
            })
        }
        match self {
            Node::Print { value, .. } | Node::With { value, .. } | Node::Set { value, .. } => smallvec![value],
            Node::If(arms) => arms.iter().filter_map(|(condition, _)| condition.as_ref()).collect(),
            Node::Each(each) => smallvec![&each.list],
            Node::Element(element) => element.computed_name.iter().chain(computed(&element.attributes)).collect(),
            Node::Use(used) => used.computed_name.iter().chain(&used.data).chain(computed(&used.attributes)).collect(),
            Node::Markup(..) | Node::Children(_) => SmallVec::new(),
        }
    }
}

pub fn each_node<'a>(nodes: &'a [Node], visit: &mut impl FnMut(&'a Node)) {
    for node in nodes {
        visit(node);
        if matches!(node, Node::Markup(..) | Node::Print { .. }) {
            continue;
        }
        for body in node.bodies() {
            with_stack(|| each_node(body, visit));
        }
    }
}

impl Template {
    /// Of a name that is defined twice, the last counts.
    pub fn component(&self, name: &str) -> Option<&Component> {
        self.component_indexes.get(name).map(|&index| &self.components[index])
    }

    /// The file's own nodes, then those of each component that it defines.
    pub fn bodies(&self) -> impl Iterator<Item = &[Node]> {
        [&self.nodes[..]].into_iter().chain(self.components.iter().map(|component| &component.nodes[..]))
    }
}
