//! Follows data through the tags of Django's libraries, and of unknown ones.

use neutral_syntax::broke::{Node, Tag, TagKind};

use super::Page;
use crate::flow::interpreter::{Held, with_effect};
use crate::flow::{Effect, Value};

/// The variable that holds what `language` has set. No template can spell it.
const CURRENT_LANGUAGE: &str = "current language";

impl<'a> Page<'a, '_> {
    /// What `translate`, `static` or a tag such as `get_current_language` prints or stores.
    pub(super) fn library_result(&mut self, tag: &'a Tag) -> Held {
        let Some(argument) = tag.arguments.first() else {
            let language = self.variable(CURRENT_LANGUAGE).filter(|_| &*tag.name.text == "get_current_language");
            return language.map_or_else(Held::opaque, |language| language.with_safety(false));
        };
        let held = self.evaluate(argument);
        if tag.kind == TagKind::Static {
            let path = with_effect(self.value(&held, argument.span), Some(Effect::EscapedForUrl));
            return Value::sequence(vec![Value::opaque(), path]).into();
        }
        let is_safe = held.is_safe() || !self.own.is_escaping_off;
        Held::from(self.escaped(&held, argument.span)).with_safety(is_safe)
    }

    pub(super) fn in_language(&mut self, tag: &'a Tag) -> Value {
        let code = self.evaluate(&tag.arguments[0]);
        self.scoped(vec![(CURRENT_LANGUAGE, code)], |page| page.nodes(&tag.body))
    }

    pub(super) fn block_translate(&mut self, tag: &'a Tag) -> Value {
        let mut variables = self.named_values(tag);
        // Rendering fails unless the count is a number.
        variables.extend(tag.counter.as_deref().map(|(name, _)| (&*name.text, Held::opaque())));
        let (singular, plural) = tag.messages();
        let output = self.scoped(variables, |page| match plural {
            [] => page.message(singular),
            _ => Value::choice([page.message(singular), page.message(plural)]),
        });
        let Some(name) = &tag.target else { return output };
        self.store(&name.text, output.into(), tag.span);
        Value::default()
    }

    fn message(&mut self, nodes: &'a [Node]) -> Value {
        let mut parts = Vec::new();
        for node in nodes {
            let prints_nothing = matches!(node, Node::Print(_, printed) if printed.as_name().is_none());
            if !prints_nothing {
                parts.push(self.nodes(std::slice::from_ref(node)));
            }
        }
        Value::sequence(parts)
    }

    /// Any one of its branches may run.
    pub(super) fn foreign_body(&mut self, tag: &'a Tag) -> Value {
        if tag.branches.is_empty() {
            return self.nodes(&tag.body);
        }
        let parts = Vec::from_iter(tag.with_branches());
        self.branches(parts.len(), |page, index| page.nodes(&parts[index].body))
    }
}
