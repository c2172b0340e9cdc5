//! Follows request data through a Brindille page.

mod conditions;
mod csrf;
mod expressions;
mod output;
mod saved;
mod sinks;

use neutral_syntax::brindille::{Branch, Call, Node, Section, Template};
use neutral_syntax::catalogue::Type;

use crate::base::context::fingerprint;
use crate::base::spelling;
use crate::flow::interpreter::{Exit, Flow, Held, Inputs, Truth};
use crate::flow::{Effect, Frame, Jump, StepKind, Value, shapes};
use crate::lints::{Advice, Advised, Lint};

impl Advised for Template {
    const ADVICE: Advice = Advice {
        unescaped: |_| "remove `raw`, or put `escape` after all that is added",
        script: "print it with `|json_encode|raw` in a script element, with no quotes around it",
        url: "start the address with fixed text, such as `./find.html?q=`",
        list: "make it a number with `%d` or `intval`, or test it with `|in:$list` first",
    };
}

#[derive(Default)]
pub(crate) struct State {
    /// The row of each section around. Its keys are variables.
    rows: Vec<Held>,
    forms: usize,
    /// Request data that the conditions around have tested.
    tested: Vec<Value>,
    /// Whether `:http` has made the response something other than HTML.
    is_not_html: bool,
    filters: csrf::Filters,
    /// What the page saves, in a run that is only made to find that out.
    saved: Option<Vec<saved::Field>>,
}

impl State {
    fn inputs(&self) -> Inputs {
        // A name is looked for in all rows at once. Only `.` and `..` tell the innermost ones apart.
        const DISTINCT_ROWS: usize = 3;
        let mut values = vec![self.rows.iter().fold(Held::default(), |all, row| all.join(row))];
        values.extend(self.rows.iter().rev().take(DISTINCT_ROWS).cloned());
        values.push(self.tested.last().cloned().map(Held::from).unwrap_or_default());
        Inputs { setting: fingerprint((self.forms > 0, self.is_not_html)), values }
    }
}

type Page<'a, 'l> = Flow<'a, 'l, Template>;

pub(super) fn check(lint: &mut Lint<Template>) {
    let mut page = lint.flow();
    // What includes this file may have the `#form`.
    page.own.forms = usize::from(!page.file.is_page());
    page.set_saved_settings();
    let output = page.run_file();
    page.withdraw_findings_for_filters();
    page.check_page(&output);
}

impl<'a> Page<'a, '_> {
    fn run_file(&mut self) -> Value {
        let output = self.nodes(&self.file.tree().nodes);
        if self.exit == Exit::Jump {
            self.exit = Exit::None;
        }
        output.framed(Frame::Body)
    }

    fn nodes(&mut self, nodes: &'a [Node]) -> Value {
        self.sequence(nodes, |page, node| match node {
            Node::Text(span) => page.text(*span),
            Node::Print(span, expression) => {
                let held = page.evaluate(expression);
                let value = page.value(&held, expression.span);
                if page.own.is_not_html {
                    return page.describe_print(Value::opaque(), &held, expression);
                }
                let output = if expression.is_escaped_at_last() { value.through(|| Effect::Escaped) } else { value };
                page.describe_print(page.printed(output, *span), &held, expression)
            }
            Node::If(branches) => page.conditional(branches),
            Node::Function(call) => page.function(call),
            Node::Section(section) => page.section(section),
        })
    }

    fn conditional(&mut self, branches: &'a [Branch]) -> Value {
        let mut conditions = Vec::with_capacity(branches.len() + 1);
        for branch in branches {
            conditions.push(branch.condition.as_ref().map(|test| self.condition(self.question(test), branch.tag)));
        }
        if !matches!(conditions.last(), Some(None)) {
            conditions.push(None);
        }
        let outer = self.own.tested.len();
        let was_not_html = self.own.is_not_html;
        let mut may_not_be_html = false;
        let mut known = Vec::new();
        let output = self.conditional_branches(conditions, |page, index| {
            let mut checks = known.clone();
            let Some(branch) = branches.get(index) else { return page.checked_branch(&checks, |_| Value::default()) };
            if let Some(condition) = &branch.condition {
                condition.each_expression(&mut |test| page.note_test(test));
                checks.extend(page.checked_by(condition, true));
                known.extend(page.checked_by(condition, false));
            }
            let output = page.checked_branch(&checks, |page| page.nodes(&branch.body));
            may_not_be_html |= std::mem::replace(&mut page.own.is_not_html, was_not_html) && page.exit == Exit::None;
            output
        });
        self.own.is_not_html |= may_not_be_html;
        self.own.tested.truncate(outer);
        output
    }

    fn section(&mut self, section: &'a Section) -> Value {
        let (call, given) = (&section.call, self.arguments(&section.call));
        let name = |parameter| call.get(parameter).and_then(|name| name.as_text());
        let mut variables = Vec::from_iter(
            call.builtin.iter().flat_map(|builtin| &builtin.gives).map(|field| (*field, Held::opaque())),
        );
        let row = match &*call.name.text {
            "capture" => {
                let output = self.nodes(&section.body).framed(Frame::Body);
                name("assign").into_iter().for_each(|name| self.store(name, output.clone().into(), call.tag));
                return Value::default();
            }
            "foreach" => {
                let source = given
                    .iter()
                    .rfind(|(name, _)| *name == "from")
                    .map(|(_, source)| source.clone())
                    .unwrap_or_default();
                let step = self.step(StepKind::Fetched, call.tag, "section", "foreach");
                variables.extend(name("key").map(|key| (key, source.keys().into_position().stepped(&step))));
                variables.extend(name("item").map(|item| (item, source.member(None).stepped(&step))));
                source.member(None).stepped(&step)
            }
            _ => self.row_of(call),
        };
        let has_rows = self.condition(self.has_rows(call), call.tag);
        let is_form = usize::from(&*call.name.text == "form");
        self.own.rows.push(row);
        self.own.forms += is_form;
        let body = |page: &mut Self| page.scoped(variables.clone(), |page| page.nodes(&section.body));
        let runs_once = matches!(&*call.name.text, "form" | "restrict");
        let passes = if runs_once {
            self.only_if(Some(has_rows.clone()), body).framed(Frame::SinglePass)
        } else if self.may_repeat(call) {
            self.repeat(call.tag, body)
        } else {
            self.repeat(call.tag, body).into_single_pass()
        };
        let passes = self.describe_section(passes, call);
        self.own.forms -= is_form;
        self.own.rows.pop();
        let has_none = self.condition(has_rows.question.clone().negated(), call.tag);
        let otherwise = self.only_if(Some(has_none), |page| page.nodes(&section.otherwise));
        Value::when(Some(has_rows), passes, otherwise)
    }

    /// Evaluates a call's parameters, checks where they go, and sets the variables that they name.
    fn arguments(&mut self, call: &'a Call) -> Vec<(&'a str, Held)> {
        let sets_variables = matches!(&*call.name.text, "assign" | "include");
        let mut given = Vec::with_capacity(call.parameters.len());
        for parameter in &call.parameters {
            let mut held = self.evaluate(&parameter.value);
            if sets_variables {
                held = held.with_truth(Truth::Known(self.truth(&parameter.value)));
            }
            given.push((&*parameter.name.text, held));
        }
        self.check_call(call, &given);
        let takes_name = |name: &str| {
            call.builtin.and_then(|builtin| builtin.parameter(name)).is_some_and(|known| known.takes == Type::Name)
        };
        if !matches!(&*call.name.text, "assign" | "foreach") {
            given
                .iter()
                .filter(|(name, _)| takes_name(name))
                .for_each(|(_, target)| self.assign(target, self.row_of(call), call));
        }
        given
    }

    fn function(&mut self, call: &'a Call) -> Value {
        let given = self.arguments(call);
        match &*call.name.text {
            "assign" => self.assign_all(call, given),
            "include" => return self.include_file(call, given),
            "break" => return self.jump(Jump::Break(1)),
            "continue" => return self.jump(Jump::Continue(call.levels)),
            "return" => return self.jump(Jump::Return),
            "error" | "redirect" => return self.jump(Jump::Exit),
            "http" => {
                let is_html = |kind: &str| kind.contains("html") || kind.contains("svg");
                if !self.own.is_not_html && call.get("type").is_some_and(|kind| !kind.as_text().is_some_and(is_html)) {
                    self.own.is_not_html = true;
                    self.note_side_effect();
                }
            }
            _ => return self.describe_function(self.markup(call, &given), call),
        }
        Value::default()
    }

    fn assign(&mut self, target: &Held, held: Held, call: &Call) {
        let names = shapes::spellings(&self.value(target, call.tag));
        for name in &names {
            let mut keys = name.split(['.', '[']).map(|key| {
                Some(key.trim_matches([']', '"', '\''])).filter(|key| !key.is_empty() && !spelling::is_computed(key))
            });
            let Some(root) = keys.next().flatten() else { continue };
            let stored = held.clone().stepped(&self.step(StepKind::Stored, call.tag, "variable", root));
            let changed = self.get(root).with(&Vec::from_iter(keys), stored);
            self.set(root, if names.len() > 1 { changed.join(&self.get(root)) } else { changed });
        }
    }

    fn assign_all(&mut self, call: &Call, mut given: Vec<(&str, Held)>) {
        for (dots, target) in given.extract_if(.., |(name, _)| name.starts_with('.')).collect::<Vec<_>>() {
            let row = self.own.rows.iter().rev().nth(dots.len() - 1).cloned();
            self.assign(&target, row.unwrap_or_else(Held::opaque), call);
        }
        let Some((_, mut target)) = given.extract_if(.., |(name, _)| *name == "var").last() else {
            return given.into_iter().for_each(|(name, held)| self.store(name, held, call.tag));
        };
        if given.extract_if(.., |(name, _)| *name == "append").count() > 0 {
            target = Value::sequence(vec![self.value(&target, call.tag), Value::literal(".")]).into();
        }
        let held = match &given[..] {
            [("value", held)] => held.clone(),
            [("from", path)] => {
                let read = |path: &String| {
                    self.look_up(path.split('.').map(|key| Some(key).filter(|key| !spelling::is_computed(key))))
                };
                let found = shapes::spellings(&self.value(path, call.tag))
                    .iter()
                    .map(read)
                    .fold(Held::default(), |all, one| all.join(&one));
                found.read_at(|| self.file.place(call.tag))
            }
            fields => fields.iter().fold(Held::default(), |all, (name, held)| all.with(&[Some(name)], held.clone())),
        };
        self.assign(&target, held, call);
    }

    fn include_file(&mut self, call: &'a Call, given: Vec<(&str, Held)>) -> Value {
        let text = |wanted: &str| given.iter().rfind(|(name, _)| *name == wanted).map(|(_, held)| held.clone());
        let name = self.value(&text("file").unwrap_or_default(), call.tag);
        let kept = call.get("keep").and_then(|kept| kept.as_text()).into_iter().flat_map(|kept| kept.split(','));
        let kept = Vec::from_iter(kept.filter_map(|path| path.trim().split('.').next()));
        let (output, values) = self.isolated(|page| {
            given.iter().for_each(|(name, held)| page.store(name, held.clone(), call.tag));
            let output = page.include(call.tag, &name, Some(&page.own.inputs()), Self::run_file);
            (output, Vec::from_iter(kept.iter().map(|name| page.get(name))))
        });
        kept.into_iter().zip(values).for_each(|(name, held)| self.set(name, held));
        let Some(target) = text("capture") else { return output };
        self.assign(&target, output.into(), call);
        Value::default()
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
            &Tester { language: "brindille", page: "page.html" },
            |file| Page::new(file, &mut Vec::new()).run_file(),
            &[
                "{{if $a}}({{/if}}{{$b}}{{if $a}}){{/if}}",
                "{{if $a}}«(»{{/if}}{{if $b}}«)»{{/if}}",
                "{{if $a}}«(»{{else}}«(»{{/if}}",
                "{{if $a}}({{/if}}{{if !$a}}-{{else}}){{/if}}",
                "{{if $a == 1}}({{elseif $b}}({{/if}}{{if $a != 1}}{{if $b}}){{/if}}{{else}}){{/if}}",
                "{{if $a}}«(»{{/if}}{{:assign a=$b}}{{if $a}}«)»{{/if}}",
                "{{:assign a=$b}}{{if $a}}({{/if}}{{if $a}}){{/if}}",
                r#"{{if $l}}({{/if}}{{#foreach from=$l item="a"}}«)»{{/foreach}}"#,
                r#"{{#foreach from=$l item="a"}}{{if $a}}({{/if}}{{if $a}}){{/if}}{{/foreach}}"#,
                "({{#restrict}}){{else}}){{/restrict}}",
                "{{if $a}}({{/if}}{{:include file=\"./end.html\"}}\n//- end.html\n{{if $a}}){{/if}}{{if $b}}«(»{{/if}}",
            ],
        );
    }
}
