//! What a Brindille file mentions.

use neutral_syntax::Span;
use neutral_syntax::brindille::module::SHIPPED;
use neutral_syntax::brindille::{Call, Expression, Node, Operand, Section, Template, Term, is_variable_name};
use neutral_syntax::catalogue::Type;
use neutral_syntax::parts::Word;

use super::data;
use crate::base::spelling;
use crate::model::samples::Need;
use crate::model::variables::{PLACEHOLDERS, ROW};
use crate::model::{Binding, BuiltinUse, Facts, Key, Link, LinkKind, LoopKey, Mention, Namespace, Read};

struct Collector<'a> {
    text: &'a str,
    facts: Facts,
    /// The path of the row of each section around.
    rows: Vec<Vec<Key>>,
    /// The opening tag of each.
    tags: Vec<Span>,
    /// Those that a `#module` or `#extension` around has found.
    enabled_modules: Vec<String>,
}

pub(super) fn collect(template: &Template, text: &str) -> Facts {
    let mut collector = Collector {
        text,
        facts: Facts { foreign: template.foreign_names.clone(), ..Facts::default() },
        rows: Vec::new(),
        tags: Vec::new(),
        enabled_modules: Vec::new(),
    };
    collector.nodes(&template.nodes);
    collector.facts
}

fn need_for(takes: Type) -> Need {
    match takes {
        Type::Number | Type::Integer => Need::Number,
        Type::Date => Need::Date,
        Type::Flag => Need::Truth,
        Type::Array => Need::Items,
        _ => Need::Text,
    }
}

fn path_of(expression: &Expression) -> Vec<Key> {
    match &expression.input.term {
        Term::Variable(variable) if expression.filters.is_empty() => Binding::path_of(&variable.keys),
        _ => Vec::new(),
    }
}

impl Collector<'_> {
    fn nodes(&mut self, nodes: &[Node]) {
        for node in nodes {
            match node {
                Node::Text(_) => {}
                Node::Print(_, expression) => self.expression(expression, Need::Text),
                Node::Function(call) => self.call(call),
                Node::Section(section) => self.section(section),
                Node::If(branches) => branches.iter().for_each(|branch| {
                    branch.condition.iter().for_each(|condition| {
                        condition.each_expression(&mut |test| self.expression(test, Need::Truth))
                    });
                    self.nodes(&branch.body);
                }),
            }
        }
    }

    fn operand(&mut self, operand: &Operand, need: Need) {
        if let Term::Variable(variable) = &operand.term {
            self.facts.reads.push(Read { keys: variable.keys.clone(), need });
        }
    }

    fn expression(&mut self, expression: &Expression, need: Need) {
        let first =
            expression.filters.iter().find(|filter| &*filter.name.text != "raw").and_then(|filter| filter.builtin);
        let input = first.map_or(need, |filter| match filter.name {
            "count" | "implode" => Need::Items,
            "intval" | "floatval" => Need::Number,
            "strtotime" | "parse_date" | "parse_datetime" => Need::Date,
            "or" => Need::Optional,
            _ => need_for(filter.parameters[0].takes),
        });
        self.operand(&expression.input, input);
        for filter in &expression.filters {
            self.facts.use_builtin(filter.name.span, filter.builtin);
            self.facts.name_arguments(filter.builtin, 1, filter.arguments.iter().map(|argument| argument.span));
            for (index, argument) in filter.arguments.iter().enumerate() {
                let takes = filter
                    .builtin
                    .and_then(|builtin| builtin.parameter_at(index + 1))
                    .map_or(Type::Any, |parameter| parameter.takes);
                self.operand(argument, need_for(if &*filter.name.text == "math" { Type::Number } else { takes }));
            }
        }
    }

    /// The span of a string's text.
    fn inside(&self, expression: &Expression) -> Span {
        Span::of(self.text[expression.input.span].trim_matches(['"', '\'']), self.text)
    }

    /// The variable that a parameter such as `var="a.b"` names.
    fn named(&self, expression: &Expression) -> Option<Word> {
        let name = self.text[self.inside(expression)].split(['.', '[']).next()?;
        let is_fixed = expression.input.as_text().is_some() && is_variable_name(name);
        is_fixed.then(|| Word::at(self.text, Span::of(name, self.text)))
    }

    fn call(&mut self, call: &Call) {
        self.facts.use_builtin(call.name.span, call.builtin);
        call.embedded.iter().for_each(|(expression, _)| self.expression(expression, Need::Text));
        let (function, has_target) = (&*call.name.text, call.get("var").is_some());
        let included = call.get("file").map(|file| file.span);
        for parameter in &call.parameters {
            let (name, value) = (&parameter.name, &parameter.value);
            let known = call
                .builtin
                .and_then(|builtin| Some((builtin, builtin.parameter(&name.text)?)))
                .filter(|_| function != "assign" || has_target);
            self.facts.builtins.extend(known.map(|(builtin, known)| BuiltinUse {
                span: name.span,
                builtin,
                parameter: Some(known),
            }));
            let takes = known.map_or(Type::Any, |(_, known)| known.takes);
            let need = match (function, &*name.text) {
                ("foreach", "from") => Need::Items,
                ("assign" | "include", _) if known.is_none() || &*name.text == "value" => Need::Truth,
                _ => need_for(takes),
            };
            self.expression(value, need);
            let names_variables = matches!((function, &*name.text), ("include", "keep") | ("assign", "from"));
            if names_variables && known.is_some() {
                self.mention_variables(value, call.tag.start());
            } else if takes == Type::Name && value.input.as_text().is_none() {
                self.facts.computed.push((Namespace::Variable, value.span));
            }
            match (function, takes, value.as_text()) {
                (_, Type::Template | Type::File, Some(file)) if !file.is_empty() => {
                    let kind = match takes {
                        Type::Template if self.may_be_elsewhere(file) => LinkKind::Likely,
                        Type::Template => LinkKind::Template,
                        _ => LinkKind::Data,
                    };
                    self.facts.links.push(Link {
                        span: self.inside(value),
                        name: file.to_owned(),
                        kind,
                        cannot_recur: takes == Type::Template,
                        is_parent: false,
                    });
                }
                ("foreach", ..) => {}
                (_, Type::Name, _) => self.assigned(call, value),
                ("assign", ..) if name.text.starts_with('.') => {
                    let row = self.rows.iter().rev().nth(name.text.len() - 1).cloned().unwrap_or_default();
                    self.bind_to_rows(call, value, row);
                    if let Some(&tag) = self.tags.iter().rev().nth(name.text.len() - 1) {
                        self.facts.fixed.push((tag, "is a key of the row, which `assign` copies as a whole"));
                    }
                }
                ("assign", ..) if !has_target => self.facts.bind(name.clone(), None, call.tag, path_of(value)),
                // It holds in the included file, which is entered at its name.
                ("include", Type::Any, _) => self.facts.bind(name.clone(), included, call.tag, path_of(value)),
                _ => {}
            }
        }
    }

    /// Whether a file is in a module that need not be in the project: one of Paheko's, or one that is tested for.
    fn may_be_elsewhere(&self, file: &str) -> bool {
        let Some((module, _)) = file.strip_prefix('/').and_then(|path| path.split_once('/')) else { return false };
        SHIPPED.contains(&module) || self.enabled_modules.iter().any(|enabled| enabled == module)
    }

    /// For a string that lists paths, such as `"a.b, c"`.
    fn mention_variables(&mut self, list: &Expression, at: usize) {
        if list.input.as_text().is_none() {
            self.facts.computed.push((Namespace::Variable, list.span));
            return;
        }
        for path in self.text[self.inside(list)].split(',') {
            let name = path.trim().split(['.', '[']).next().unwrap_or_default();
            if is_variable_name(name) {
                self.facts.mentions.push(Mention { word: Word::at(self.text, Span::of(name, self.text)), at });
            }
        }
    }

    fn assigned(&mut self, call: &Call, target: &Expression) {
        let is_whole = target.as_text().is_some_and(|name| !name.contains(['.', '[']));
        match call.get("value").filter(|_| is_whole && &*call.name.text == "assign") {
            Some(value) => {
                self.named(target).into_iter().for_each(|name| self.facts.bind(name, None, call.tag, path_of(value)))
            }
            None => self.bind_to_rows(call, target, own_row(call)),
        }
    }

    /// A name with a final dot gets every row.
    fn bind_to_rows(&mut self, call: &Call, target: &Expression, mut row: Vec<Key>) {
        let Some(name) = self.named(target) else { return };
        match target.as_text().and_then(|written| written.strip_prefix(&*name.text)) {
            Some("") => {}
            Some(".") => drop(row.pop()),
            _ => row.clear(),
        }
        self.facts.bind(name, None, call.tag, row);
    }

    fn section(&mut self, section: &Section) {
        let (call, scope) = (&section.call, Some(section.body_span));
        self.call(call);
        self.facts.landmarks.push((
            spelling::shown(self.text[call.tag].trim_matches(['{', '}'])),
            call.name.span,
            section.span,
        ));
        let unwritten = |name: &str| Word { text: name.into(), span: Span::at(call.name.span.start(), 0) };
        let mut row = own_row(call);
        let mut is_open = true;
        if &*call.name.text == "foreach" {
            row = Binding::items_of(call.get("from").map(path_of).unwrap_or_default());
            for (parameter, source) in [("item", row.clone()), ("key", Vec::new())] {
                call.get(parameter)
                    .and_then(|name| self.named(name))
                    .into_iter()
                    .for_each(|name| self.facts.bind(name, scope, call.tag, source.clone()));
            }
            if let Some(key) = call.get("key").and_then(|name| self.named(name)) {
                let value = call.get("item").and_then(|name| self.named(name));
                self.facts.loop_keys.push(LoopKey { key, value, body: section.body_span, list: Vec::new() });
            }
        } else if !row.is_empty() {
            // Even a section whose body reads nothing has rows.
            self.facts
                .reads
                .push(Read { keys: vec![unwritten(PLACEHOLDERS), unwritten(&call.name.text)], need: Need::Items });
            let columns = data::columns(call, self.text);
            is_open = columns.is_open;
            for column in columns.named.into_iter().filter(|column| is_variable_name(&column.text)) {
                let source = [&row[..], std::slice::from_ref(&column.text)].concat();
                let name = if column.span.is_empty() { unwritten(&column.text) } else { column };
                if !name.span.is_empty() {
                    self.facts.fixed.push((name.span, "is a column of the query, which may name it again"));
                }
                self.facts.bind(name, scope, call.tag, source);
            }
        }
        if !row.is_empty() || &*call.name.text == "foreach" {
            self.facts.bind(unwritten("_"), scope, call.tag, Vec::new());
            if call.get("count").is_none_or(|_| !row.is_empty()) {
                if is_open {
                    self.facts.bind(unwritten(ROW), scope, call.tag, row.clone());
                }
                if is_open && call.get("item").is_none() {
                    self.facts.bind(unwritten(""), scope, call.tag, row.clone());
                }
            }
        }
        self.rows.push(row);
        self.tags.push(call.tag);
        let outer_modules = self.enabled_modules.len();
        if matches!(&*call.name.text, "module" | "extension") {
            self.enabled_modules.extend(call.get("name").and_then(Expression::as_text).map(str::to_owned));
        }
        self.nodes(&section.body);
        self.enabled_modules.truncate(outer_modules);
        self.tags.pop();
        self.rows.pop();
        self.nodes(&section.otherwise);
    }
}

/// Where the rows of a section that needs the database stand in the data. Empty for any other call.
fn own_row(call: &Call) -> Vec<Key> {
    Binding::items_of(if data::has_rows(call) { vec![PLACEHOLDERS.into(), call.name.text.clone()] } else { Vec::new() })
}
