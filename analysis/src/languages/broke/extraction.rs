//! A selection as an included file. That sees all variables, and nothing that it sets comes back.

use neutral_syntax::Span;
use neutral_syntax::broke::{Node, Tag, TagKind, Template, each_node, library_of};
use neutral_syntax::catalogue::Category;

use crate::model::extraction::mark;
use crate::model::{Extractable, Extraction, File};

fn is_load(tag: &Tag) -> bool {
    &*tag.name.text == "load"
}

/// Whether the selection uses a tag or a filter that has to be loaded.
fn needs_libraries(file: File<Template>, selection: Span) -> bool {
    let facts = file.facts();
    let is_loaded =
        |category, name| matches!(category, Category::Tag | Category::Filter) && library_of(category, name).is_some();
    let mut builtins = facts.builtins.iter().filter(|used| selection.covers(used.span));
    builtins.any(|used| is_loaded(used.builtin.category, &file.text()[used.span]))
        || facts.foreign.iter().any(|(_, name)| selection.covers(name.span))
}

impl Extractable for Template {
    const NOUN: &'static str = "an include";

    fn names(stem: &str) -> (String, String) {
        let name = format!("./{stem}.html");
        (name.clone(), name)
    }

    fn extract(file: File<Template>, selection: Span, name: &str) -> Result<Extraction, String> {
        let text = file.text();
        let mut tags: Vec<&Tag> = Vec::new();
        each_node(&file.tree().nodes, &mut |node| tags.extend(node.as_tag()));
        let (selected, others): (Vec<&Tag>, Vec<&Tag>) = tags.into_iter().partition(|tag| selection.covers(tag.span));
        if let Some(around) =
            others.iter().find(|tag| tag.kind == TagKind::BlockTranslate && tag.whole.covers(selection))
        {
            return Err(format!("`{}` takes no tags", around.name.text));
        }
        for tag in &selected {
            let own_scope = |outer: &&Tag| matches!(outer.kind, TagKind::With) && outer.whole.covers(tag.span);
            match tag.kind {
                TagKind::Block | TagKind::Extends => {
                    return Err(format!("`{}` has no effect in an include", tag.name.text));
                }
                TagKind::Cycle | TagKind::ResetCycle | TagKind::IfChanged => {
                    return Err(format!("`{}` would start anew in an include", tag.name.text));
                }
                _ if is_load(tag) => return Err("`load` would hold only in the new file".to_owned()),
                _ if let Some(set) = tag.target.as_ref().filter(|_| !selected.iter().any(own_scope)) => {
                    return Err(format!("it sets `{}`, which would end with the include", set.text));
                }
                _ => {}
            }
        }
        if text[selection].contains("block.super") {
            return Err("`block.super` has no value in an include".to_owned());
        }
        let loads = others.iter().filter(|tag| is_load(tag) && tag.span.end() <= selection.start());
        Ok(Extraction {
            preamble: loads.filter(|_| needs_libraries(file, selection)).map(|tag| &text[tag.span]).collect(),
            body: text[selection].to_owned(),
            call: format!("{{% include \"{name}\" %}}"),
        })
    }

    fn skeleton(&self, text: &str) -> String {
        skeleton(&self.nodes, text)
    }

    fn empty_block(name: &str) -> Option<String> {
        Some(format!("{{% block {name} %}}{{% endblock %}}"))
    }
}

fn skeleton(nodes: &[Node], text: &str) -> String {
    let mut all = String::new();
    for node in nodes {
        match node {
            Node::Text(span) => all += &text[*span],
            Node::Print(span, _) => all += &mark(&text[*span]),
            Node::Tag(tag) if is_load(tag) => {}
            Node::Tag(tag) => {
                all.extend(tag.with_branches().map(|part| mark(&text[part.span]) + &skeleton(&part.body, text)));
                all += &mark("");
            }
        }
    }
    all
}
