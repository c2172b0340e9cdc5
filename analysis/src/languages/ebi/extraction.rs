//! A selection as a component. That sees the current data, but not the names that loops and `x-as` give.

use neutral_syntax::Span;
use neutral_syntax::code::{Code, Form};
use neutral_syntax::ebi::{self, Attribute, AttributeValue, Node, THIS, Template, each_node};
use neutral_syntax::with_stack;

use crate::model::extraction::mark;
use crate::model::{Binding, Extractable, Extraction, File};

/// What only a loop's own key has.
const FACTS_OF_A_PASS: [&str; 4] = ["index", "first", "last", "count"];

/// The names from around the selection that it reads.
fn outer_names<'a>(file: File<'a, Template>, selection: Span) -> Result<Vec<&'a str>, String> {
    let facts = file.facts();
    let mut names = Vec::new();
    for read in facts.reads.iter().filter(|read| selection.covers(read.span())) {
        let (name, at) = (&*read.keys[0].text, read.span().start());
        if name == THIS || file.local(name, at).is_none_or(|binding| selection.covers(binding.construct)) {
            continue;
        }
        let changes_data = |binding: &Binding| {
            binding.name.text.is_empty()
                && selection.covers(binding.construct)
                && binding.scope.is_some_and(|scope| scope.touches(at))
        };
        if facts.bindings.iter().any(changes_data) {
            return Err(format!("it reads `{name}` where `x-each` or `x-with` would hide what is passed"));
        } else if matches!(name, "class" | "style")
            || !name.bytes().all(|byte| byte.is_ascii_lowercase() || byte.is_ascii_digit() || byte == b'_')
        {
            return Err(format!("it reads `{name}`, which an attribute cannot pass as it is"));
        } else if !names.contains(&name) {
            names.push(name);
        }
    }
    Ok(names)
}

impl Extractable for Template {
    const NOUN: &'static str = "a component";

    fn names(stem: &str) -> (String, String) {
        (stem.to_owned(), ebi::file_name(stem))
    }

    fn extract(file: File<Template>, selection: Span, name: &str) -> Result<Extraction, String> {
        let names = outer_names(file, selection)?;
        let is_outer = |code: &Code| matches!(&code.form, Form::Variable(name) if file.local(name, code.span.start()).is_some_and(|binding| !selection.covers(binding.construct)));
        let mut refusal = None;
        for body in file.tree().bodies() {
            each_node(body, &mut |node| {
                match node {
                    Node::Set { span, .. } if selection.covers(*span) => {
                        refusal = Some("what `<script x-as>` sets would end with the component");
                    }
                    Node::Use(used)
                        if selection.covers(used.span) && !names.is_empty() && used.attributes.is_empty() =>
                    {
                        refusal = Some("a component in it would get the passed names among its data");
                    }
                    _ => {}
                }
                for code in node.code().into_iter().filter(|code| selection.covers(code.span)) {
                    code.each(&mut |inner| match (&inner.form, &inner.operands[..]) {
                        (Form::Call(called), _) if &*called.text == "hasChildren" => refusal = Some(OWN_CHILDREN),
                        (Form::Variable(read), _) if &**read == THIS && !names.is_empty() => {
                            refusal = Some("`this` would hold the passed names too");
                        }
                        (_, [key, ..])
                            if is_outer(key)
                                && inner.path().is_some_and(|keys| FACTS_OF_A_PASS.contains(&&*keys[1].text)) =>
                        {
                            refusal = Some("it may ask about the pass of a loop around it, which a component cannot");
                        }
                        _ => {}
                    });
                }
            });
        }
        for directive in file.tree().directives.iter().filter(|directive| selection.covers(directive.span)) {
            match &*directive.text {
                "x-children" => refusal = Some(OWN_CHILDREN),
                "x-component" => refusal = Some("it defines a component, which would be known only from there on"),
                _ => {}
            }
        }
        if let Some(reason) = refusal {
            return Err(reason.to_owned());
        }
        let mut attributes: String = names.iter().map(|name| format!(" {name}=\"{{{name}}}\"")).collect();
        // Attributes take the place of the current data, unless that is given too.
        let reads_data = file
            .facts()
            .reads
            .iter()
            .any(|read| selection.covers(read.span()) && !names.contains(&&*read.keys[0].text));
        if !names.is_empty() && reads_data {
            attributes += " x-with=\"this\"";
        }
        let body = [file.source().indentation_at(selection.start()), &file.text()[selection]].concat();
        Ok(Extraction { preamble: String::new(), body, call: format!("<{name}{attributes} />") })
    }

    fn skeleton(&self, text: &str) -> String {
        let mut all = skeleton(&self.nodes, text);
        for component in &self.components {
            all.extend([mark(&component.name.text), skeleton(&component.nodes, text)]);
        }
        all
    }
}

const OWN_CHILDREN: &str = "it shows or asks about what is passed to this component";

fn attributes(all: &[Attribute], text: &str) -> String {
    let value = |attribute: &Attribute| match &attribute.value {
        AttributeValue::Flag(value) | AttributeValue::Text(value) => value.to_string(),
        AttributeValue::Computed(code) => text[code.span].to_owned(),
    };
    all.iter().map(|attribute| format!(" {}={}", attribute.name.text, value(attribute))).collect()
}

fn skeleton(nodes: &[Node], text: &str) -> String {
    let mut all = String::new();
    for node in nodes {
        let head = match node {
            Node::Markup(_, markup) => {
                all += markup;
                continue;
            }
            Node::Element(element) => {
                format!("{} {} {}", element.name, element.body.is_some(), attributes(&element.attributes, text))
            }
            Node::Use(used) => {
                let blocks: String = used.blocks.iter().map(|(name, _)| format!(" {}", name.text)).collect();
                format!("{} {}{blocks}", used.name.text, attributes(&used.attributes, text))
            }
            Node::Children(name) => name.text.to_string(),
            _ => String::new(),
        };
        let code: String = node.code().iter().map(|code| &text[code.span]).collect();
        all += &mark(&(head + &code));
        for body in node.bodies() {
            all.extend([with_stack(|| skeleton(body, text)), mark("")]);
        }
    }
    all
}
