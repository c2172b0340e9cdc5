//! A component's tag, and the blocks that it passes.

use super::elements::Builder;
use super::html::{Piece, Tag};
use super::siblings::Item;
use super::{Node, Use, tags};
use crate::Span;
use crate::parts::{Kind, ProblemKind, Word};

impl Builder<'_> {
    pub(super) fn component_use(&mut self, mut tag: Tag, items: Vec<Item>) -> Node {
        let [computed_name, data] =
            ["x-include", "x-with"].map(|name| tag.take(name).map(|attribute| self.argument(&attribute)));
        let (mut blocks, mut loose, was_in_block) =
            (Vec::new(), Vec::new(), std::mem::replace(&mut self.is_in_block, true));
        for mut item in items {
            let Piece::Tag(child) = &mut item.piece else {
                loose.push(item);
                continue;
            };
            let Some(block) = child.take("x-block") else {
                loose.push(item);
                continue;
            };
            let name = self.label(&block);
            if name.text.is_empty() || !name.text.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'-') {
                self.parts.report(
                    ProblemKind::Syntax,
                    block.name.span,
                    "`x-block` takes one name, of letters, digits and dashes",
                );
            }
            self.parts.mark(Kind::Keyword, block.name.span);
            self.directives.push(block.name);
            let is_lost = child.has("x-each") || child.has("x-include");
            let ignored = ["x-if", "x-each", "x-include", if tags::is_known(&child.name.text) { "x-with" } else { "" }];
            for attribute in ignored.into_iter().filter_map(|name| child.take(name)) {
                let message =
                    format!("`{}` does not work beside `x-block`; put it on an element inside", attribute.name.text);
                self.parts.report(ProblemKind::Misread, attribute.name.span, message);
            }
            if is_lost {
                continue;
            }
            blocks.push((name, self.nodes(vec![item], "")));
        }
        let loose = self.nodes(loose, "");
        self.is_in_block = was_in_block;
        if loose.iter().any(|node| !matches!(node, Node::Markup(_, text) if text.trim_ascii().is_empty())) {
            blocks.push((Word::default(), loose));
        }
        if computed_name.is_none() {
            self.parts.mark(Kind::Name, tag.name.span);
        }
        let name = Word { text: tag.name.text.rsplit(':').next().unwrap_or_default().into(), span: tag.name.span };
        let closing_name = self.closing_name(&tag).filter(|_| computed_name.is_none());
        let attributes = self.attributes(&tag);
        let repeated = tag.repeated;
        Node::Use(Use { span: tag.start, attributes, repeated, name, closing_name, computed_name, data, blocks }.into())
    }

    fn closing_name(&self, tag: &Tag) -> Option<Span> {
        let end_tag = self.text.get(tag.content.end().max(tag.start.end())..tag.span.end())?;
        let name = end_tag.strip_prefix("</")?.get(..tag.name.text.len())?;
        name.eq_ignore_ascii_case(&tag.name.text).then(|| Span::of(name, self.text))
    }
}
