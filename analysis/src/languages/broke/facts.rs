//! What a Broke file mentions.

use neutral_syntax::Span;
use neutral_syntax::broke::{CATALOGUE, Expression, Node, Operand, Tag, TagKind, Template, each_node};
use neutral_syntax::catalogue::{Category, Type};
use neutral_syntax::parts::Word;
use rustc_hash::FxHashSet;

use super::libraries::may_come_with_django;
use crate::model::samples::Need;
use crate::model::{Binding, Facts, Key, Link, LinkKind, LoopKey, Mention, Name, Namespace, Read};

pub(super) fn collect(template: &Template) -> Facts {
    let mut facts = Facts { foreign: template.foreign_names.clone(), ..Facts::default() };
    // What an unknown library may give only gets a note.
    facts.foreign.retain(|(category, name)| template.loads.unknown_sources(*category, name).is_empty());
    nodes(&mut facts, &template.nodes, true);
    facts
}

/// `is_certain` is whether they run whenever their file does.
fn nodes(facts: &mut Facts, all: &[Node], is_certain: bool) {
    for node in all {
        match node {
            Node::Text(_) => {}
            Node::Print(_, printed) => expression(facts, printed, Need::Text),
            Node::Tag(outer) => outer.with_branches().for_each(|part| {
                tag(facts, part, is_certain);
                nodes(
                    facts,
                    &part.body,
                    is_certain
                        && matches!(
                            outer.kind,
                            TagKind::With | TagKind::Autoescape | TagKind::Spaceless | TagKind::Filter
                        ),
                );
            }),
        }
    }
}

/// The variables that are printed with no filter.
pub(super) fn printed(template: &Template) -> FxHashSet<Span> {
    let mut spans = FxHashSet::default();
    each_node(&template.nodes, &mut |node| {
        if let Node::Print(_, printed) = node
            && printed.filters.is_empty()
            && let (keys @ [first, ..], false) = data_keys(&printed.input)
            && let Some(last) = keys.last()
            // Django's lists of errors print themselves.
            && !last.text.ends_with("errors")
        {
            spans.insert(Span::new(first.span.start(), last.span.end()));
        }
    });
    spans
}

/// The keys that lead into the data, less a final method, and whether there was one.
fn data_keys(operand: &Operand) -> (&[Word], bool) {
    match operand.keys() {
        [keys @ .., last] if !keys.is_empty() && ["items", "keys", "values"].contains(&&*last.text) => (keys, true),
        keys => (keys, false),
    }
}

fn read(facts: &mut Facts, operand: &Operand, need: Need) {
    let (keys, has_method) = data_keys(operand);
    if keys.first().is_some_and(|first| CATALOGUE.find(Category::Variable, &first.text).is_none()) {
        facts.reads.push(Read { keys: keys.to_vec(), need: if has_method { Need::Keys } else { need } });
    } else if let Some(first) = keys.first() {
        facts.use_builtin(first.span, CATALOGUE.find(Category::Variable, &first.text));
    }
}

fn expression(facts: &mut Facts, expression: &Expression, need: Need) {
    let first = expression.filters.first().and_then(|filter| filter.builtin);
    let input = first.map_or(need, |filter| match (filter.name, filter.parameters[0].takes) {
        ("default" | "default_if_none" | "default_if_null", _) => Need::Optional,
        ("yesno", _) => Need::Truth,
        ("pluralize", _) | (_, Type::Number | Type::Integer) => Need::Number,
        (_, Type::Date) => Need::Date,
        (_, Type::Array) => Need::Items,
        _ => need.max(Need::Text),
    });
    read(facts, &expression.input, input);
    for filter in &expression.filters {
        facts.use_builtin(filter.name.span, filter.builtin);
        filter.arguments.iter().for_each(|argument| read(facts, argument, Need::Text));
    }
}

/// Filters that only reorder or cut a list leave its items as they are.
fn path_of(expression: &Expression) -> Vec<Key> {
    let keeps_items =
        expression.filters.iter().all(|filter| matches!(&*filter.name.text, "dictsort" | "dictsortreversed" | "slice"));
    let (keys, has_method) = data_keys(&expression.input);
    Binding::path_of(if keeps_items && !has_method { keys } else { &[] })
}

fn mention(facts: &mut Facts, names: &[Word]) {
    facts.mentions.extend(names.first().map(|name| Mention { word: name.clone(), at: name.span.start() }));
}

fn tag(facts: &mut Facts, tag: &Tag, is_certain: bool) {
    facts.use_builtin(tag.name.span, CATALOGUE.find(Category::Tag, &tag.name.text));
    let need = match tag.kind {
        TagKind::For | TagKind::Regroup => Need::Items,
        TagKind::If | TagKind::With | TagKind::Include | TagKind::Extends => Need::Truth,
        TagKind::LanguageInfo if tag.name.text.ends_with("list") => Need::Items,
        TagKind::FirstOf => Need::Optional,
        TagKind::WidthRatio | TagKind::Lorem => Need::Number,
        _ => Need::Text,
    };
    let evaluated = match tag.kind {
        TagKind::Cycle if tag.arguments.len() == 1 && tag.target.is_none() => 0,
        TagKind::Regroup => 1,
        _ => usize::MAX,
    };
    for value in tag.expressions().into_iter().take(evaluated) {
        let is_count = tag.counter.as_deref().is_some_and(|(_, count)| count.span == value.span);
        expression(facts, value, if is_count { Need::Number } else { need });
    }
    tag.target.iter().for_each(|name| facts.bind(name.clone(), None, tag.span, Vec::new()));
    match (tag.kind, tag.arguments.first()) {
        // A cycle is known by the name of its variable.
        (TagKind::Cycle, Some(only)) if evaluated == 0 => mention(facts, only.input.keys()),
        (TagKind::ResetCycle, _) => mention(facts, &tag.words),
        (TagKind::Block, _) => {
            let name = Name::new(Namespace::Block, tag.words[0].clone(), Some(tag.whole));
            facts.names.push(Name { in_closing_tag: tag.closing_name, ..name });
        }
        (TagKind::For, Some(list)) => {
            let item = Binding::items_of(if tag.words.len() == 1 { path_of(list) } else { Vec::new() });
            tag.words.iter().for_each(|name| facts.bind(name.clone(), tag.body_span, tag.span, item.clone()));
            if let ([key, value], Some(body), [owner @ .., method]) = (&tag.words[..], tag.body_span, list.input.keys())
                && &*method.text == "items"
                && list.filters.is_empty()
            {
                let list = Binding::path_of(owner);
                facts.loop_keys.push(LoopKey { key: key.clone(), value: Some(value.clone()), body, list });
            }
        }
        (TagKind::BlockTranslate, _) => {
            let reason = "is part of a text that translations are found by";
            facts.fixed.extend(tag.body_span.map(|body| (body, reason)));
            for (name, value) in tag.named.iter().chain(tag.counter.as_deref()) {
                facts.bind(name.clone(), tag.body_span, tag.span, path_of(value));
                facts.fixed.push((name.span, reason));
            }
        }
        (TagKind::With | TagKind::Include | TagKind::Extends, file) => {
            // What an include names holds in the included file, which is entered at its name.
            let scope = tag.body_span.or(file.map(|file| file.span));
            tag.named.iter().for_each(|(name, value)| facts.bind(name.clone(), scope, tag.span, path_of(value)));
            if let Some((file, name)) = file.and_then(|file| Some((file, file.as_text()?))) {
                let span = Span::new(file.span.start() + 1, file.span.end() - 1);
                facts.links.push(Link {
                    span,
                    name: name.to_owned(),
                    kind: if may_come_with_django(name) { LinkKind::Likely } else { LinkKind::Template },
                    cannot_recur: is_certain,
                    is_parent: tag.kind == TagKind::Extends,
                });
            } else if tag.kind == TagKind::Extends {
                facts.computed.push((Namespace::Template, tag.span));
            }
        }
        _ => {}
    }
}
