//! Running a template's nodes, conditions and expressions.

use std::cmp::Ordering;

use neutral_syntax::brindille::{Branch, Call, Comparison, Condition, Expression, Node, Operand, Term, Variable};
use neutral_syntax::catalogue::Category;
use neutral_syntax::{Span, quoted};

use super::Brindille;
use super::parameters::Parameters;
use super::scopes::Scopes;
use crate::Rendered;
use crate::causes::Shape;
use crate::error::Outcome;
use crate::php::dates::{Moment, Zone};
use crate::php::{Array, Value, compare, json};
use crate::run::{Ending, Interpreter, Run, Start};

/// Paheko's own default.
const DEFAULT_ZONE: Zone = Zone::Named(chrono_tz::Europe::Paris);

/// How a run of nodes ended.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Jump {
    None,
    Break,
    /// With the number of sections to leave.
    Continue(usize),
    Return,
    /// The whole page has ended.
    Stop,
}

pub(super) struct Renderer<'r> {
    pub(super) run: Run<'r>,
    pub(super) language: &'r Brindille,
    pub(super) scopes: Scopes,
    pub(super) now: Moment,
    /// Rows by the name of their section.
    pub(super) samples: Value,
    /// The same for sections with no samples. If there are any, filters pass a placeholder that they would refuse.
    pub(super) placeholders: Value,
    /// What `:api` gets, by method and path.
    pub(super) replies: Value,
    /// The files that are being included.
    pub(super) includes: Vec<u32>,
    /// Whether the fault on its way up comes from `:error`, which `form` catches.
    pub(super) is_raising: bool,
}

impl<'r> Interpreter<'r> for Renderer<'r> {
    fn run(&mut self) -> &mut Run<'r> {
        &mut self.run
    }
}

pub(super) fn page<'r>(language: &'r Brindille, run: Run<'r>, data: &serde_json::Value) -> Rendered {
    let zone = data["config"]["timezone"].as_str().and_then(Zone::named).unwrap_or(DEFAULT_ZONE);
    let given = data["now"].as_i64().and_then(|timestamp| Moment::at(timestamp, zone));
    let now = given.unwrap_or_else(|| Moment::of(run.engine.host.now(), zone));
    let mut root = Array::default();
    for (name, value) in [("root_url", "/"), ("root_uri", "/"), ("admin_url", "/admin/"), ("currency_symbol", "€")] {
        root.insert(name, value);
    }
    root.insert("now", now.time.timestamp());
    root.extend(json::to_value(data).to_array().cloned());
    let [samples, placeholders, replies] =
        ["@sections", "@placeholders", "@api"].map(|key| root.remove(&key.into()).unwrap_or_default());
    let scopes = Scopes::new(root);
    let mut renderer = Renderer {
        run,
        language,
        scopes,
        now,
        samples,
        placeholders,
        replies,
        includes: Vec::new(),
        is_raising: false,
    };
    let outcome = renderer.template().map(drop);
    renderer.run.finish(outcome)
}

fn prints_a_file(call: &Call) -> bool {
    match &*call.name.text {
        "include" => call.get("capture").is_none(),
        "read" => call.get("assign").is_none(),
        _ => false,
    }
}

impl<'r> Renderer<'r> {
    /// Runs the current file. As in Paheko, a mistake anywhere in it stops it before it prints.
    pub(super) fn template(&mut self) -> Outcome<Jump> {
        let (template, language) = (self.run.unit.file.brindille(), self.language);
        self.run.check_syntax(&template.parts)?;
        let unknown = template.foreign_names.iter().find(|(category, name)| match category {
            Category::Filter => !language.filters.contains_key(&*name.text),
            Category::Function => !language.functions.contains_key(&*name.text),
            _ => !language.sections.contains_key(&*name.text),
        });
        if let Some((category, name)) = unknown {
            return self
                .run
                .at(name.span, Err(format!("there is no {} {}", category.noun(), quoted(&name.text)).into()));
        }
        self.nodes(&template.nodes)
    }

    pub(super) fn nodes(&mut self, nodes: &'r [Node]) -> Outcome<Jump> {
        self.run.enter_body(nodes);
        for node in nodes {
            let start = self.run.begin();
            if let (Node::Text(span), None) = (node, start) {
                self.run.write_source(*span)?;
                let outcome = self.run.step();
                self.run.at(*span, outcome)?;
                continue;
            }
            let (span, outcome) = match node {
                Node::Text(span) => (*span, self.run.write_source(*span).map(|()| Jump::None)),
                Node::Print(span, expression) => (*span, self.print(*span, expression).map(|()| Jump::None)),
                Node::If(branches) => (branches[0].tag, self.nested(|this| this.branches(branches))),
                Node::Function(call) => (call.tag, self.function(call)),
                Node::Section(section) => (section.call.tag, self.nested(|this| this.section(section))),
            };
            if let Some(start) = start {
                self.note_causes(node, start, span, &outcome);
            }
            let outcome = outcome.and_then(|jump| self.run.step().map(|()| jump));
            match self.run.at(span, outcome)? {
                Jump::None => {}
                jump => return Ok(jump),
            }
        }
        Ok(Jump::None)
    }

    #[cold]
    fn note_causes(&mut self, node: &Node, start: Start, span: Span, outcome: &Outcome<Jump>) {
        if let (Node::Function(call), Some(causes)) = (node, &mut self.run.causes)
            && &*call.name.text == "assign"
        {
            match call.get("var") {
                Some(target) => causes.assigned(target.as_text().unwrap_or_default(), start.reads),
                None => call.parameters.iter().for_each(|set| causes.assigned(&set.name.text, start.reads)),
            }
        }
        if let (Node::Section(section), Some(causes)) = (node, &mut self.run.causes)
            && let Some(target) = section.call.get("assign").and_then(|target| target.as_text())
        {
            causes.assigned(target, start.reads);
        }
        let ending = match (outcome, node) {
            (Err(_) | Ok(Jump::Stop | Jump::Return), _) => Ending::Stopped,
            (_, Node::Text(_)) => Ending::Text,
            (_, Node::Function(call)) if prints_a_file(call) => Ending::Relayed,
            (_, Node::Function(_)) => Ending::Quiet,
            _ => Ending::Printed,
        };
        self.run.end(start, span, ending);
    }

    fn print(&mut self, span: Span, expression: &Expression) -> Outcome<()> {
        // Most tags print a variable as it is, which needs no copy of it.
        if let (Term::Variable(variable), [], None) =
            (&expression.input.term, &expression.filters[..], &self.run.causes)
        {
            self.run.step()?;
            return match self.scopes.variable(variable) {
                Some(value) if value.is_scalar() => self.run.write_escaped(value, span),
                _ => Ok(()),
            };
        }
        let value = self.evaluate(expression)?;
        match (expression.is_escaped_at_last(), value.is_scalar()) {
            (true, true) => self.run.write_escaped(&value, span),
            (true, false) => Ok(()),
            (false, _) => self.run.write(&value.text()?.lossy(), span),
        }
    }

    fn branches(&mut self, branches: &'r [Branch]) -> Outcome<Jump> {
        for branch in branches {
            let test = branch.condition.as_ref().map(|condition| self.test(condition)).transpose();
            if self.run.at(branch.tag, test)?.is_none_or(|value| self.run.note_test(branch.tag, value.is_true())) {
                return self.nodes(&branch.body);
            }
        }
        Ok(Jump::None)
    }

    fn test(&mut self, condition: &Condition) -> Outcome<Value> {
        Ok(Value::Bool(match condition {
            Condition::Value(expression) => return self.evaluate(expression),
            Condition::Not(expression) => !self.evaluate(expression)?.is_true(),
            Condition::All(parts) => !self.has_part_that_is(false, parts)?,
            Condition::Any(parts) => self.has_part_that_is(true, parts)?,
            Condition::Compare(comparison, sides) => {
                let (left, right) = (self.test(&sides[0])?, self.test(&sides[1])?);
                let is =
                    |wanted: fn(Ordering) -> bool| Outcome::Ok(compare::loosely(&left, &right)?.is_some_and(wanted));
                match comparison {
                    Comparison::Identical => compare::identical(&left, &right)?,
                    Comparison::NotIdentical => !compare::identical(&left, &right)?,
                    Comparison::Equal => is(Ordering::is_eq)?,
                    Comparison::NotEqual => !is(Ordering::is_eq)?,
                    Comparison::Less => is(Ordering::is_lt)?,
                    Comparison::LessOrEqual => is(Ordering::is_le)?,
                    Comparison::Greater => is(Ordering::is_gt)?,
                    Comparison::GreaterOrEqual => is(Ordering::is_ge)?,
                }
            }
        }))
    }

    fn has_part_that_is(&mut self, wanted: bool, parts: &[Condition]) -> Outcome<bool> {
        for part in parts {
            if self.test(part)?.is_true() == wanted {
                return Ok(true);
            }
        }
        Ok(false)
    }

    pub(super) fn evaluate(&mut self, expression: &Expression) -> Outcome<Value> {
        self.run.step()?;
        let mut value = self.operand(&expression.input);
        for filter in expression.filters.iter().filter(|filter| &*filter.name.text != "raw") {
            let values = std::iter::once(value).chain(filter.arguments.iter().map(|argument| self.operand(argument)));
            let values = values.collect();
            let result = self.filter(&filter.name.text, filter.builtin, values);
            value = self.run.at(filter.span, result)?;
        }
        Ok(value)
    }

    fn operand(&mut self, operand: &Operand) -> Value {
        match &operand.term {
            Term::Variable(variable) => {
                let value = self.scopes.variable(variable).cloned().unwrap_or_default();
                if self.run.causes.is_some() {
                    self.note_read(operand.span, variable, &value);
                }
                value
            }
            Term::Text(text) => (&**text).into(),
            Term::Integer(integer) => Value::Integer(*integer),
            Term::Bool(flag) => Value::Bool(*flag),
            Term::Null => Value::Null,
        }
    }

    #[cold]
    fn note_read(&mut self, span: Span, variable: &Variable, value: &Value) {
        self.run.note_read(&variable.keys, || value.in_brief());
        self.run.note_path(span, &variable.keys, |length| {
            if length == 0 {
                let visible = (variable.skipped..).map_while(|skipped| self.scopes.level(skipped));
                let variables: Array = visible.flat_map(Array::cloned).collect();
                return Value::from(variables).shape_at(std::iter::empty());
            }
            let found = self.scopes.find(variable.skipped, variable.keys[..length].iter().map(|key| &*key.text));
            found.map_or(Shape::Nothing, |value| value.shape_at(std::iter::empty()))
        });
    }

    pub(super) fn parameters(&mut self, call: &Call) -> Outcome<Parameters> {
        let mut all = Array::default();
        for parameter in &call.parameters {
            all.insert(&*parameter.name.text, self.evaluate(&parameter.value)?);
        }
        Ok(Parameters(all))
    }
}
