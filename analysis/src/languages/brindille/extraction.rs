//! A selection as an included file. That sees all variables, but what it sets comes back only through `keep`.

use neutral_syntax::Span;
use neutral_syntax::brindille::{Call, Expression, Node, Template, Term};

use crate::model::extraction::mark;
use crate::model::{Extractable, Extraction, File, Namespace};

const KEEP_WHITESPACE: &str = "{{**keep_whitespaces**}}";
const COMPUTED_NAME: &str = "it sets a variable whose name is computed, which `keep` cannot name";

/// A variable whose keys the selection reads, and that the file shows to be in two scopes. A key that the inner one
/// lacks is looked for in the outer.
fn doubled_name<'a>(file: File<'a, Template>, selection: Span) -> Option<&'a str> {
    let paths = file.facts().reads.iter().filter(|read| read.keys.len() > 1 && selection.covers(read.span()));
    paths.map(|read| &*read.keys[0].text).find(|name| {
        let is_assigned_too = file.local(name, selection.start()).is_some() && file.assignments(name).next().is_some();
        is_assigned_too || file.text().contains(&format!("$.{name}."))
    })
}

/// What the selected nodes do to the page around them.
#[derive(Default)]
struct Survey<'a> {
    kept: Vec<&'a str>,
    refusal: Option<&'static str>,
}

impl<'a> Survey<'a> {
    /// `depth` counts the selected sections around the nodes, and `is_in_section` says whether there are others.
    fn nodes(&mut self, nodes: &'a [Node], selection: Span, depth: usize, is_in_section: bool) {
        for node in nodes {
            match node {
                Node::Text(_) => {}
                Node::Print(span, printed) if selection.covers(*span) => self.expression(printed, depth),
                Node::Function(call) if selection.covers(call.tag) => self.call(call, depth, is_in_section),
                Node::Print(..) | Node::Function(_) => {}
                Node::If(branches) => {
                    for branch in branches {
                        let condition = branch.condition.as_ref().filter(|_| selection.covers(branch.tag));
                        condition
                            .inspect(|condition| condition.each_expression(&mut |test| self.expression(test, depth)));
                        self.nodes(&branch.body, selection, depth, is_in_section);
                    }
                }
                Node::Section(section) if selection.covers(section.call.tag) => {
                    self.call(&section.call, depth, is_in_section);
                    let has_scope = !matches!(&*section.call.name.text, "capture" | "form");
                    self.nodes(&section.body, selection, depth + usize::from(has_scope), is_in_section);
                    self.nodes(&section.otherwise, selection, depth, is_in_section);
                }
                Node::Section(section) if section.span.covers(selection) => {
                    self.nodes(&section.body, selection, depth, true);
                    self.nodes(&section.otherwise, selection, depth, is_in_section);
                }
                Node::Section(_) => {}
            }
        }
    }

    fn expression(&mut self, expression: &Expression, depth: usize) {
        let arguments = expression.filters.iter().flat_map(|filter| &filter.arguments);
        for operand in std::iter::once(&expression.input).chain(arguments) {
            match &operand.term {
                Term::Variable(variable) if variable.skipped > depth => {
                    self.refusal = Some("it reads past the section around it, which an include cannot");
                }
                Term::Variable(variable) if variable.keys.first().is_some_and(|name| &*name.text == "file") => {
                    self.refusal = Some("it reads `$file`, which `include` sets");
                }
                _ => {}
            }
        }
    }

    fn call(&mut self, call: &'a Call, depth: usize, is_in_section: bool) {
        call.expressions().for_each(|expression| self.expression(expression, depth));
        for target in ["var", "assign", "capture"].into_iter().filter_map(|parameter| call.get(parameter)) {
            let variable = target.input.as_text().and_then(|path| path.split_once(['.', '[']));
            if !target.filters.is_empty() && variable.is_none_or(|(variable, _)| variable.contains('%')) {
                self.refusal = Some(COMPUTED_NAME);
            }
        }
        let copies_outer_row = |name: &str| name.starts_with('.') && name.len() > depth;
        match &*call.name.text {
            "return" => self.refusal = Some("`return` would end only the new file"),
            "break" | "continue" if call.levels.max(1) > depth => {
                self.refusal = Some("it leaves the section around it")
            }
            "capture" if is_in_section && depth == 0 => {
                self.refusal = Some("what it captures would outlast the section around it");
            }
            "debug" if call.parameters.is_empty() => self.refusal = Some("`debug` would show other variables"),
            "assign" if call.parameters.iter().any(|parameter| copies_outer_row(&parameter.name.text)) => {
                self.refusal = Some("it copies the row of a section around it");
            }
            "form" => self.kept.push("form_errors"),
            "include" => {
                let paths = call.get("keep").and_then(Expression::as_text).unwrap_or_default().split(',');
                self.kept.extend(paths.filter_map(|path| path.trim().split(['.', '[']).next()));
            }
            _ => {}
        }
    }
}

impl Extractable for Template {
    const NOUN: &'static str = "an include";

    fn names(stem: &str) -> (String, String) {
        let name = format!("./_{stem}.html");
        (name.clone(), name)
    }

    fn extract(file: File<Template>, selection: Span, name: &str) -> Result<Extraction, String> {
        let facts = file.facts();
        let mut survey = Survey::default();
        survey.nodes(&file.tree().nodes, selection, 0, false);
        if let Some(reason) = survey.refusal {
            return Err(reason.to_owned());
        }
        if facts.computed.iter().any(|&(space, span)| space == Namespace::Variable && selection.covers(span)) {
            return Err(COMPUTED_NAME.to_owned());
        }
        if let Some(name) = doubled_name(file, selection) {
            return Err(format!("`${name}` is set in the section around it and outside, and an include sees only one"));
        }
        let assigned = facts.bindings.iter().filter(|set| set.scope.is_none() && selection.covers(set.construct));
        let mut kept: Vec<&str> = assigned.map(|set| &*set.name.text).chain(survey.kept).collect();
        kept.retain(|name| !name.is_empty());
        kept.sort_unstable();
        kept.dedup();
        // Keeping a variable takes it out of the sections around, even if nothing has set it.
        if let Some(name) = kept.iter().find(|name| **name == "file" || file.local(name, selection.start()).is_some()) {
            return Err(format!("it sets `${name}`, which the section or the include around it sets too"));
        }
        let keep = if kept.is_empty() { String::new() } else { format!(" keep=\"{}\"", kept.join(", ")) };
        let keeps_whitespace = file.text().contains(KEEP_WHITESPACE);
        Ok(Extraction {
            preamble: if keeps_whitespace { KEEP_WHITESPACE } else { "" }.to_owned(),
            body: file.text()[selection].to_owned(),
            call: format!("{{{{:include file=\"{name}\"{keep}}}}}"),
        })
    }

    fn skeleton(&self, text: &str) -> String {
        skeleton(&self.nodes, text)
    }
}

fn skeleton(nodes: &[Node], text: &str) -> String {
    let mut all = String::new();
    for node in nodes {
        match node {
            Node::Text(span) => all += &text[*span],
            Node::Print(tag, _) | Node::Function(Call { tag, .. }) => all += &mark(&text[*tag]),
            Node::If(branches) => {
                all.extend(branches.iter().map(|branch| mark(&text[branch.tag]) + &skeleton(&branch.body, text)));
                all += &mark("");
            }
            Node::Section(section) => {
                let [body, otherwise] = [&section.body, &section.otherwise].map(|nodes| skeleton(nodes, text));
                all.extend([mark(&text[section.call.tag]), body, mark(""), otherwise, mark("")]);
            }
        }
    }
    all
}
