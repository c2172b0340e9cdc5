//! Follows data through a Broke page, its parents and its includes.

mod conditions;
mod libraries;
mod output;

use neutral_syntax::broke::{Condition, Expression, Filter, Node, Operand, Operator, Tag, TagKind, Template, Term};
use neutral_syntax::catalogue::Trait;
use rustc_hash::FxHashMap;

use crate::base::context::fingerprint;
use crate::flow::interpreter::{Call, Flow, Held, Inputs, Truth, effect_of, with_effect};
use crate::flow::{Effect, StepKind, Value};
use crate::lints::{Advice, Advised, Lint};
use crate::model::File;

impl Advised for Template {
    const ADVICE: Advice = Advice {
        unescaped: |_| "remove `safe` or `autoescape off`, or add `escape`",
        script: "put it in quotes with `escapejs`, or use `json_script`",
        url: "start the address with fixed text, such as `/find?q=`",
        list: "put it inside `{% if name in list %}`",
    };
}

#[derive(Default)]
pub(crate) struct State<'a> {
    is_escaping_off: bool,
    /// The versions of each block, the child's first.
    blocks: FxHashMap<&'a str, Vec<(File<'a, Template>, &'a Tag)>>,
    /// The fingerprint of the files that those come from.
    lineage: u64,
    /// The running block, and the index of its version.
    block: Option<(&'a str, usize)>,
}

type Page<'a, 'l> = Flow<'a, 'l, Template>;

pub(super) fn check(lint: &mut Lint<Template>) {
    let mut page = lint.flow();
    page.set("forloop", Held::opaque());
    page.set("csrf_token", Held::opaque());
    let output = page.run_file();
    page.check_page(&output);
}

/// The variable that a condition with this outcome pins to something written in the template.
fn vetted_by(condition: &Condition, outcome: bool) -> Vec<Vec<&str>> {
    match (condition, outcome) {
        (Condition::Not(inner), _) => vetted_by(inner, !outcome),
        (Condition::Binary(Operator::And, sides), true) | (Condition::Binary(Operator::Or, sides), false) => {
            sides.iter().flat_map(|side| vetted_by(side, outcome)).collect()
        }
        (Condition::Binary(Operator::And | Operator::Or, sides), _) => {
            let other = vetted_by(&sides[1], outcome);
            vetted_by(&sides[0], outcome).into_iter().filter(|keys| other.contains(keys)).collect()
        }
        (Condition::Binary(operator @ (Operator::Equal | Operator::In), sides), true)
        | (Condition::Binary(operator @ (Operator::NotEqual | Operator::NotIn), sides), false) => match &**sides {
            [Condition::Value(left), Condition::Value(right)]
                if left.filters.is_empty() && !left.input.keys().is_empty() =>
            {
                let source = right.input.keys().first();
                let is_listed = matches!(operator, Operator::In | Operator::NotIn);
                let is_fixed = source.is_none_or(|source| is_listed && &*source.text != "request");
                Vec::from_iter(is_fixed.then(|| left.input.keys().iter().map(|key| &*key.text).collect()))
            }
            _ => Vec::new(),
        },
        _ => Vec::new(),
    }
}

impl<'a> Page<'a, '_> {
    fn run_file(&mut self) -> Value {
        let (file, template) = (self.file, self.file.tree());
        template
            .blocks()
            .into_iter()
            .for_each(|block| self.own.blocks.entry(block.label()).or_default().push((file, block)));
        self.own.lineage = fingerprint((self.own.lineage, file.path().as_os_str()));
        let Some(extends) = template.extends() else { return self.nodes(&template.nodes) };
        let name = self.template_name(extends);
        let mut has_parent = false;
        let output = self.include(extends.span, &name, None, |page| {
            has_parent = true;
            page.run_file()
        });
        if has_parent {
            return output;
        }
        // The parent may put anything around each block.
        let blocks = self.sequence(template.nodes.iter().filter_map(Node::as_tag).skip(1), Self::tag);
        let around = Value::unknown_markup();
        blocks.clone().read_as(Value::sequence(vec![around.clone(), blocks, around]))
    }

    /// An included template has blocks of its own.
    fn run_included(&mut self) -> Value {
        let own = State { is_escaping_off: self.own.is_escaping_off, ..State::default() };
        let outer = std::mem::replace(&mut self.own, own);
        let output = self.run_file();
        self.own = outer;
        output
    }

    fn template_name(&mut self, tag: &Tag) -> Value {
        let name = self.evaluate(&tag.arguments[0]);
        let name = self.value(&name, tag.arguments[0].span);
        self.check_file_name(&name, tag.arguments[0].span, "which template is rendered");
        name
    }

    fn nodes(&mut self, nodes: &'a [Node]) -> Value {
        self.sequence(nodes, |page, node| match node {
            Node::Text(span) => page.text(*span),
            Node::Print(span, expression) => {
                let held = page.evaluate(expression);
                let output = page.escaped(&held, expression.span);
                // What a block or a tag printed has been blamed on its own tags.
                if expression.input.keys().first().is_some_and(|first| &*first.text == "block") {
                    output
                } else {
                    page.describe_print(page.printed(output, *span), &held, expression)
                }
            }
            Node::Tag(tag) => page.tag(tag),
        })
    }

    fn escaped(&self, held: &Held, span: neutral_syntax::Span) -> Value {
        let value = self.value(held, span);
        if held.is_safe() || self.own.is_escaping_off { value } else { value.through(|| Effect::Escaped) }
    }

    fn named_values(&mut self, tag: &'a Tag) -> Vec<(&'a str, Held)> {
        let value = |(name, value): &'a (neutral_syntax::parts::Word, Expression)| {
            let held = self.evaluate(value).with_truth(Truth::Known(self.truth(value)));
            (&*name.text, held.stepped(&self.step(StepKind::Stored, tag.span, "variable", &name.text)))
        };
        tag.named.iter().map(value).collect()
    }

    fn tag(&mut self, tag: &'a Tag) -> Value {
        let result = match tag.kind {
            TagKind::If | TagKind::IfChanged => return self.conditional(tag),
            TagKind::For => return self.for_loop(tag),
            TagKind::Block => return self.block(tag.label(), 0, tag.span),
            TagKind::Verbatim | TagKind::Spaceless => return self.nodes(&tag.body),
            TagKind::Wrapper | TagKind::TimeZone | TagKind::LocalTime => return self.nodes(&tag.body),
            TagKind::Language => return self.in_language(tag),
            TagKind::BlockTranslate => return self.block_translate(tag),
            TagKind::Translate | TagKind::Static | TagKind::Setting => self.library_result(tag),
            TagKind::Inert | TagKind::Extends | TagKind::ResetCycle | TagKind::CsrfToken => return Value::default(),
            TagKind::With => {
                let variables = self.named_values(tag);
                return self.scoped(variables, |page| page.nodes(&tag.body));
            }
            TagKind::Autoescape => {
                let outer = std::mem::replace(&mut self.own.is_escaping_off, !tag.is_flagged);
                let output = self.nodes(&tag.body);
                self.own.is_escaping_off = outer;
                return output;
            }
            TagKind::Include => {
                let (name, variables) = (self.template_name(tag), self.named_values(tag));
                let inputs = Inputs { setting: self.own.is_escaping_off.into(), ..Inputs::default() };
                return self.isolated(|page| {
                    page.scoped(variables, |page| page.include(tag.span, &name, Some(&inputs), Self::run_included))
                });
            }
            TagKind::Filter => {
                let body = Held::from(self.nodes(&tag.body)).with_safety(true);
                let filtered = tag.arguments[0].filters.iter().fold(body, |input, filter| self.filter(filter, input));
                return self.value(&filtered, tag.span);
            }
            TagKind::Foreign if tag.body_span.is_some() => return self.foreign_body(tag),
            TagKind::Regroup => {
                let item = self.evaluate(&tag.arguments[0]).member(None);
                let keys = tag.arguments[1].input.keys();
                let grouper = keys.iter().fold(item.clone(), |held, key| held.into_member(Some(&key.text)));
                Held::default().with(&[None, Some("grouper")], grouper).with(&[None, Some("list"), None], item)
            }
            TagKind::Cycle if tag.arguments.len() == 1 => Held::opaque(),
            TagKind::FirstOf | TagKind::Cycle => {
                let each = Vec::from_iter(tag.arguments.iter().map(|value| {
                    let held = self.evaluate(value);
                    self.escaped(&held, value.span)
                }));
                Held::from(Value::choice(each)).with_safety(true)
            }
            _ => Held::opaque(),
        };
        tag.target.iter().for_each(|name| self.store(&name.text, result.clone(), tag.span));
        let prints = tag.target.is_none() || (tag.kind == TagKind::Cycle && !tag.is_flagged);
        if !prints {
            return Value::default();
        }
        output::describe_tag(self.printed(self.value(&result, tag.span), tag.span), tag)
    }

    fn conditional(&mut self, tag: &'a Tag) -> Value {
        let parts = Vec::from_iter(tag.with_branches());
        let mut conditions = Vec::with_capacity(parts.len() + 1);
        for part in &parts {
            conditions.push(part.condition.as_ref().map(|test| self.condition(self.question(test), part.span)));
        }
        if parts.last().is_none_or(|last| last.kind != TagKind::Else) {
            conditions.push(None);
        }
        let mut vetted = Vec::new();
        self.conditional_branches(conditions, |page, index| {
            let Some(part) = parts.get(index) else { return Value::default() };
            let own = part.condition.iter().flat_map(|condition| vetted_by(condition, true));
            own.chain(vetted.iter().cloned()).for_each(|keys| page.vet(&keys));
            vetted.extend(part.condition.iter().flat_map(|condition| vetted_by(condition, false)));
            page.nodes(&part.body)
        })
    }

    fn for_loop(&mut self, tag: &'a Tag) -> Value {
        let list = &tag.arguments[0];
        let has_items = self.condition(self.truth(list), list.span);
        let step = self.step(StepKind::Fetched, tag.span, "tag", "for");
        let item = self.evaluate(list).into_member(None).stepped(&step);
        let variables = Vec::from_iter(tag.words.iter().map(|name| (&*name.text, item.clone())));
        let passes = self.repeat(tag.span, |page| page.scoped(variables.clone(), |page| page.nodes(&tag.body)));
        let otherwise = Value::choice(tag.branches.iter().map(|empty| self.nodes(&empty.body)));
        Value::when(Some(has_items), passes, otherwise)
    }

    fn block(&mut self, name: &'a str, version: usize, span: neutral_syntax::Span) -> Value {
        let Some(&(file, tag)) = self.own.blocks.get(name).and_then(|versions| versions.get(version)) else {
            return Value::default();
        };
        let outer = self.own.block.replace((name, version));
        let setting = fingerprint((self.own.lineage, version, self.own.is_escaping_off));
        let inputs = Inputs { setting, ..Inputs::default() };
        let call = Call { span, noun: "block", name, file, inputs: Some(&inputs) };
        let output = self.call(&call, |page| page.nodes(&tag.body));
        self.own.block = outer;
        output
    }

    fn operand(&mut self, operand: &Operand) -> Held {
        match (&operand.term, self.own.block) {
            (Term::Variable(keys), Some((name, version))) if &*keys[0].text == "block" => {
                Held::from(self.block(name, version + 1, operand.span)).with_safety(true)
            }
            (Term::Variable(keys), _) => {
                let members = keys[1..].iter().filter(|key| !matches!(&*key.text, "items" | "keys" | "values"));
                members
                    .fold(self.get(&keys[0].text), |held, key| held.into_member(Some(&key.text)))
                    .read_at(|| self.file.place(operand.span))
            }
            (Term::Text(text), _) => self.string(text, operand.span),
            _ => Held::opaque(),
        }
    }

    fn evaluate(&mut self, expression: &Expression) -> Held {
        let input = self.operand(&expression.input);
        expression.filters.iter().fold(input, |input, filter| self.filter(filter, input))
    }

    fn filter(&mut self, filter: &Filter, input: Held) -> Held {
        let argument = filter.arguments.first().map(|argument| self.operand(argument)).unwrap_or_default();
        let text = self.value(&input, filter.span);
        let (value, is_safe) = match (&*filter.name.text, filter.builtin) {
            ("safe" | "safeseq", _) => return input.with_safety(true),
            ("default" | "default_if_none" | "default_if_null", _) if input.is_safe() == argument.is_safe() => {
                return input.join(&argument);
            }
            ("default" | "default_if_none" | "default_if_null", _) => {
                (Value::choice([&input, &argument].map(|side| self.escaped(side, filter.span))), true)
            }
            ("first" | "last" | "random", _) => return input.member(None),
            ("slice" | "dictsort" | "dictsortreversed", _) => return input,
            ("escape", _) if input.is_safe() => return input,
            ("add", _) if filter.arguments.first().is_some_and(|other| matches!(other.term, Term::Integer(_))) => {
                return Held::opaque();
            }
            ("add", _) => {
                (Value::sequence(vec![text, self.value(&argument, filter.span)]), input.is_safe() && argument.is_safe())
            }
            ("stringformat", _)
                if filter
                    .arguments
                    .first()
                    .and_then(Operand::as_text)
                    .is_some_and(|format| !format.contains(['s', 'r'])) =>
            {
                return Held::opaque();
            }
            ("json_script", _) => return Held::opaque(),
            (_, Some(builtin)) if builtin.is(Trait::MakesHtml) => (self.escaped(&input, filter.span), true),
            (name, Some(builtin)) => {
                let is_safe = matches!(name, "escape" | "force_escape" | "escapejs")
                    || (input.is_safe() && builtin.is(Trait::KeepsSafe));
                (with_effect(text, effect_of(builtin)), is_safe)
            }
            (_, None) => (text, false),
        };
        Held::from(value).with_safety(is_safe)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::graph;
    use crate::testing::tester::Tester;

    #[test]
    fn the_graph_has_places_conditions_and_loops() {
        graph::check::<Template>(
            &Tester { language: "broke", page: "page.html" },
            |file| Page::new(file, &mut Vec::new()).run_file(),
            &[
                "{% if a %}({% endif %}{{ b }}{% if a %}){% endif %}",
                "{% if a %}«(»{% endif %}{% if b %}«)»{% endif %}",
                "{% if a %}«(»{% else %}«(»{% endif %}",
                "{% if a %}({% endif %}{% if not a %}-{% else %}){% endif %}",
                "{% if a == 1 %}({% endif %}{% if a != 1 %}-{% else %}){% endif %}",
                "{% if a %}«(»{% endif %}{% with a=b %}{% if a %}«)»{% endif %}{% endwith %}",
                "{% if l %}({% endif %}{% for a in l %}«)»{% endfor %}",
                "{% if not l %}({% endif %}{% for a in l %}-{% empty %}){% endfor %}",
                "{% if a %}({% endif %}{% include \"end.html\" %}\n//- end.html\n{% if a %}){% endif %}{% if b %}«(»{% endif %}",
                "{% extends \"base.html\" %}{% block a %}«(»{% endblock %}\n//- base.html\n{% block a %}){% endblock %}",
            ],
        );
    }
}
