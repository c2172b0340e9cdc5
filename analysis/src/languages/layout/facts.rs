//! What a LayoutProcessor script mentions.

use neutral_syntax::catalogue::Category;
use neutral_syntax::code::{Code, Form, PLACEHOLDER};
use neutral_syntax::layout::{self, Action, CATALOGUE, Parameter, Scope, Statement, Template, each_statement};
use neutral_syntax::parts::Word;
use neutral_syntax::{ShortText, Span, with_stack};
use rustc_hash::FxHashSet;

use super::outputs::Outputs;
use crate::model::code::{each_printed, each_read, source_of};
use crate::model::cursor::is_name_character;
use crate::model::samples::Need;
use crate::model::{Binding, Facts, Key, Link, LinkKind, LoopKey, Mention, Name, Namespace, Read};

struct Collector<'t> {
    text: &'t str,
    facts: Facts,
    defined: FxHashSet<&'t str>,
    /// The definition around, if there is one.
    definition: Option<Span>,
    /// The variables that it, or the file, has set so far.
    bound: FxHashSet<ShortText>,
}

pub(super) fn collect(template: &Template, text: &str) -> Facts {
    let mut collector = Collector {
        text,
        facts: Facts::default(),
        defined: FxHashSet::default(),
        definition: None,
        bound: FxHashSet::default(),
    };
    each_statement(&template.statements, &mut |statement| {
        if let Action::Definition(definition) = &statement.action {
            collector.defined.insert(&definition.name.text);
        }
    });
    collector.statements(&template.statements);
    collector.facts
}

/// The `!param` that a layout starts with.
pub(super) fn first_parameter(body: &[Statement]) -> Option<&Parameter> {
    body.iter()
        .find_map(|statement| if let Action::Parameter(parameter) = &statement.action { Some(parameter) } else { None })
}

/// The variables that are printed as they are. A script that asks what kind of value it has is left alone.
pub(super) fn printed(template: &Template, text: &str) -> FxHashSet<Span> {
    let mut spans = FxHashSet::default();
    if ["is_array", "is_string", "is_scalar"].iter().any(|test| text.contains(test)) {
        return spans;
    }
    let mut add = |code: &Code| each_printed(code, &mut |span| _ = spans.insert(span));
    each_statement(&template.statements, &mut |statement| match &statement.action {
        Action::Output(code) => add(code),
        Action::Php(code) => code.each(&mut |inner| {
            if matches!(&inner.form, Form::Call(name) if matches!(&*name.text, "echo" | "print")) {
                inner.operands.iter().for_each(&mut add);
            }
        }),
        _ => {}
    });
    spans
}

/// The variables that PHP sets for itself: those that it assigns, and the parameters of its functions.
pub(super) fn set_by(code: &Code) -> Vec<Word> {
    let mut names = Vec::new();
    code.each(&mut |inner| {
        let (targets, functions) = match &inner.form {
            Form::Assign(_) => (&inner.operands[..1], &[][..]),
            Form::Foreach { .. } => (&inner.operands[1..3], &[][..]),
            Form::Global => (&inner.operands[..], &[][..]),
            Form::Call(name) if name.text.starts_with("preg_match") => {
                (inner.operands.get(2..).unwrap_or_default(), &[][..])
            }
            Form::Closure(function) | Form::Function(function) => (&[][..], std::slice::from_ref(function)),
            Form::Class(class) => (&[][..], &class.methods[..]),
            _ => return,
        };
        targets
            .iter()
            .for_each(|target| each_read(target, Need::Nothing, &mut |mut keys, _| names.push(keys.swap_remove(0))));
        names
            .extend(functions.iter().flat_map(|function| &function.parameters).map(|parameter| parameter.name.clone()));
    });
    names
}

fn key_of_foreach(code: &Code) -> Option<LoopKey> {
    let (Form::Foreach { .. }, [_, key, value, body]) = (&code.form, &code.operands[..]) else { return None };
    let variable = |code: &Code| code.path().filter(|keys| keys.len() == 1)?.pop();
    Some(LoopKey { key: variable(key)?, value: variable(value), body: body.span, list: Vec::new() })
}

impl Collector<'_> {
    fn statements(&mut self, statements: &[Statement]) {
        statements.iter().for_each(|statement| with_stack(|| self.statement(statement)));
    }

    fn builtin(&mut self, category: Category, name: &Word) {
        match CATALOGUE.find(category, &name.text) {
            None => self.facts.foreign.push((category, name.clone())),
            builtin => self.facts.use_builtin(name.span, builtin),
        }
    }

    /// The first statement that sets a variable defines it, from `start` on. The others only mention it.
    fn set(&mut self, name: &Word, start: usize, construct: Span, source: Vec<Key>) {
        if CATALOGUE.find(Category::Variable, &name.text).is_none() && self.bound.insert(name.text.clone()) {
            let end = self.definition.map_or(self.text.len(), Span::end);
            self.facts.bind(name.clone(), Some(Span::new(start.min(end), end)), construct, source);
        } else {
            self.facts.reads.push(Read { keys: vec![name.clone()], need: Need::Nothing });
        }
    }

    fn read(&mut self, code: &Code, need: Need, skipped: Span) {
        let is_wanted =
            |keys: &Vec<Word>| keys[0].span != skipped && !keys[0].text.contains('$') && &*keys[0].text != "this";
        code.each(&mut |inner| {
            self.functions(inner);
            self.facts.loop_keys.extend(key_of_foreach(inner));
        });
        let outputs = Outputs::of(code);
        each_read(code, need, &mut |keys, need| {
            let need = outputs.need_of(&keys[0].text, need);
            self.facts.reads.extend(Some(keys).filter(is_wanted).map(|keys| Read { keys, need }))
        });
        let mut seen = FxHashSet::default();
        for name in set_by(code)
            .into_iter()
            .filter(|name| name.span != skipped && !self.bound.contains(&name.text) && seen.insert(name.text.clone()))
        {
            if CATALOGUE.find(Category::Variable, &name.text).is_none() {
                self.facts.bind(name, Some(code.span), code.span, Vec::new());
            }
        }
    }

    fn functions(&mut self, code: &Code) {
        // PHP does not mind the case of a function's name.
        let function = |name: &Word, definition| {
            Name::new(Namespace::Function, Word { text: name.text.to_ascii_lowercase(), span: name.span }, definition)
        };
        let declared = match &code.form {
            Form::Function(defined) => {
                self.facts.functions.push(function(&defined.name, Some(code.span)));
                std::slice::from_ref(defined)
            }
            Form::Closure(closure) => std::slice::from_ref(closure),
            Form::Class(class) => &class.methods[..],
            Form::Call(name) if !super::is_built_in_function(&name.text) => {
                self.facts.functions.push(function(name, None));
                return;
            }
            Form::Invoke => return self.run_from_php(code),
            _ => {
                let text = code.as_text().filter(|text| !text.is_empty() && text.chars().all(is_name_character));
                self.facts.callbacks.extend(text.map(Box::from));
                return;
            }
        };
        for variable in declared.iter().flat_map(|function| function.parameters.iter().chain(&function.captures)) {
            self.facts.mentions.push(Mention { word: variable.name.clone(), at: variable.name.span.start() });
            if variable.modifiers.is_public.is_some() {
                self.facts.fixed.push((variable.name.span, "is the name of a property too"));
            }
        }
    }

    /// For `self::run_layout('name', …)`.
    fn run_from_php(&mut self, call: &Code) {
        let [called, layout, ..] = &call.operands[..] else { return };
        if !matches!(&called.form, Form::Member(member) if &*member[1].text == "run_layout") {
            return;
        }
        match layout.as_text().filter(|name| !name.is_empty()) {
            Some(name) => self.layout(&Word { text: name.into(), span: layout.span }),
            None => self.facts.computed.push((Namespace::Layout, layout.span)),
        }
    }

    fn layout(&mut self, name: &Word) {
        self.facts.names.push(Name::new(Namespace::Layout, name.clone(), None));
        if name.text.contains(PLACEHOLDER) {
            self.facts.computed.push((Namespace::Layout, name.span));
        }
        if !self.defined.contains(&*name.text) && !name.text.contains(PLACEHOLDER) {
            self.facts.links.push(Link {
                span: name.span,
                name: super::file_name(&name.text),
                kind: LinkKind::Likely,
                cannot_recur: false,
                is_parent: false,
            });
        }
    }

    fn statement(&mut self, statement: &Statement) {
        let span = statement.span;
        let command = self.text[span]
            .strip_prefix('!')
            .map(|rest| &rest[..rest.len() - rest.trim_start_matches(char::is_alphabetic).len()]);
        command.into_iter().for_each(|name| {
            self.facts.use_builtin(
                Span::at(span.start(), name.len() + 1),
                CATALOGUE.find(Category::Command, &name.to_ascii_lowercase()),
            )
        });
        match &statement.action {
            Action::Assignment(name, code) => {
                let plain = code.operands.first().filter(|first| matches!(first.form, Form::Assign(None)));
                let replaces = plain.is_some_and(|plain| matches!(plain.operands[0].form, Form::Variable(_)));
                self.read(code, Need::Text, name.span);
                let own =
                    if replaces { source_of(plain.and_then(|plain| plain.operands[1].path())) } else { Vec::new() };
                self.set(name, span.end(), span, own);
            }
            Action::Definition(definition) => {
                self.facts.names.push(Name::new(Namespace::Layout, definition.name.clone(), Some(span)));
                // A layout sees none of the data.
                self.facts.bind(
                    Word::default(),
                    Some(Span::new(definition.name.span.end().min(span.end()), span.end())),
                    span,
                    Vec::new(),
                );
                let outer = (self.definition.replace(span), std::mem::take(&mut self.bound));
                self.statements(&definition.body);
                (self.definition, self.bound) = outer;
                return;
            }
            Action::Call(name, parameter) => {
                self.layout(name);
                layout::parse_transformed("string", parameter)
                    .iter()
                    .for_each(|code| self.read(code, Need::Optional, Span::default()));
            }
            Action::Loop { list, key, item, .. } => {
                self.read(list, Need::Items, Span::default());
                key.iter().for_each(|key| self.set(key, key.span.start(), span, Vec::new()));
                if let Some(key) = key.clone() {
                    let body = Span::new(item.span.end().min(span.end()), span.end());
                    self.facts.loop_keys.push(LoopKey { key, value: Some(item.clone()), body, list: Vec::new() });
                }
                // Each loop gives its item a meaning of its own.
                self.bound.remove(&item.text);
                self.set(item, item.span.start(), span, Binding::items_of(source_of(list.path())));
            }
            Action::Scope(source, names) => {
                if let Scope::From(name) = source {
                    self.layout(name);
                }
                for name in names {
                    self.facts.shared.push(name.text.clone());
                    match (source, self.definition) {
                        (Scope::Global, _) => self.set(name, name.span.start(), span, Vec::new()),
                        (_, Some(definition)) => self.set(name, name.span.start(), definition, vec![name.text.clone()]),
                        (_, None) => self.facts.reads.push(Read { keys: vec![name.clone()], need: Need::Nothing }),
                    }
                }
            }
            Action::Parameter(parameter) => parameter.each(&mut |part| {
                part.transformations.iter().for_each(|name| self.builtin(Category::Transformation, name));
                part.separator.iter().for_each(|(name, _)| self.builtin(Category::Separator, name));
                part.variables.iter().for_each(|(name, _)| self.set(name, name.span.start(), span, Vec::new()));
            }),
            Action::Command(name, _) => self.facts.foreign.push((Category::Command, name.clone())),
            action => {
                let need = if matches!(action, Action::If(_) | Action::While(..)) { Need::Truth } else { Need::Text };
                statement.code().into_iter().for_each(|code| self.read(code, need, Span::default()));
            }
        }
        statement.bodies().into_iter().for_each(|body| self.statements(body));
    }
}
