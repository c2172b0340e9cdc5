//! The values of attributes.

use super::elements::Builder;
use super::html::{RawAttribute, Tag};
use super::{Attribute, AttributeValue, expressions, tags};
use crate::code::{Code, is_name_character};
use crate::excerpt::Excerpt;
use crate::parts::{Kind, ProblemKind, Word};
use crate::{Span, entities, quoted};

/// These have their own name as their value if none is written.
const SELF_NAMED: [&str; 13] = [
    "checked", "compact", "declare", "defer", "disabled", "ismap", "multiple", "nohref", "noresize", "noshade",
    "nowrap", "readonly", "selected",
];
/// These are printed without a value, unless they have another than their own name.
const FLAGS: [&str; 4] = ["checked", "itemscope", "required", "selected"];

impl Builder<'_> {
    pub(super) fn read_expression(&mut self, span: Span, has_entities: bool) -> Code {
        let source = Excerpt::of(self.text, span);
        expressions::parse(&if has_entities { source.without_entities() } else { source }, &mut self.parts)
    }

    /// Marks a `{` that has no `}`, and what follows it in `span`.
    pub(super) fn mark_unclosed(&mut self, span: Span) {
        self.parts.mark(Kind::Unfinished, span);
        self.parts.mark(Kind::Delimiter, Span::at(span.start(), 1));
        let inside = Excerpt::of(self.text, Span::new(span.start() + 1, span.end()));
        expressions::mark_tokens(&inside, &mut self.parts);
    }

    pub(super) fn expression(&mut self, span: Span, has_entities: bool) -> Code {
        let code = self.read_expression(span, has_entities);
        self.refuse_unescape(&code);
        code
    }

    /// The expression of an `x-` attribute.
    pub(super) fn argument(&mut self, attribute: &RawAttribute) -> Code {
        let value = attribute.value.unwrap_or_default().trim(self.text);
        let inner = self.text[value].strip_prefix('{').and_then(|rest| rest.strip_suffix('}'));
        let problem = |message| {
            crate::parts::Problem::new(
                ProblemKind::Syntax,
                attribute.name.span,
                format!("`{}` {message}", attribute.name.text),
            )
        };
        match inner.filter(|inner| !inner.contains(':') && !inner.trim().is_empty()) {
            _ if value.is_empty() => self.parts.add(problem("needs an expression")),
            Some(inner) => self.parts.add(problem("takes its expression without braces").repaired_by(value, inner)),
            None => return self.expression(value, true),
        }
        Code::default()
    }

    /// The value of an `x-` attribute that names a component or a block, in lower case.
    pub(super) fn label(&mut self, attribute: &RawAttribute) -> Word {
        let span = attribute.value.unwrap_or(attribute.name.span.end_point());
        self.parts.mark(Kind::Name, span);
        Word { text: self.text[span].to_ascii_lowercase().into(), span }
    }

    /// The names of `x-as`.
    pub(super) fn aliases(&mut self, attribute: Option<RawAttribute>, most: usize) -> Vec<Word> {
        let Some(attribute) = attribute else { return Vec::new() };
        let value = attribute.value.unwrap_or_default();
        let names = Vec::from_iter(value.words(self.text).map(|span| Word::at(self.text, span)));
        let is_valid = |name: &Word| name.text.bytes().all(|byte| byte.is_ascii_alphanumeric());
        if !(1..=most).contains(&names.len()) || !names.iter().all(is_valid) || value.trim(self.text) != value {
            let wanted = if most == 1 { "one name" } else { "a name for the item, or names for the key and the item," };
            let span = if value.is_empty() { attribute.name.span } else { value };
            self.parts.report(ProblemKind::Syntax, span, format!("`x-as` takes {wanted} of letters and digits only"));
            return Vec::new();
        }
        names.iter().for_each(|name| self.parts.mark(Kind::Variable, name.span));
        names
    }

    /// What is left of a tag's attributes. Known `x-` attributes among them have had no effect.
    pub(super) fn attributes(&mut self, tag: &Tag) -> Vec<Attribute> {
        let mut attributes = Vec::new();
        for raw in &tag.attributes {
            let mut name = raw.name.clone();
            if super::CATALOGUE.find(crate::catalogue::Category::Attribute, &name.text).is_some() {
                self.parts.report(ProblemKind::Misread, name.span, format!("`{}` has no effect here", name.text));
                continue;
            }
            if tags::is_svg(&tag.name.text) {
                name = Word::at(self.text, name.span);
            }
            attributes.push(Attribute { value: self.value(raw), name });
        }
        attributes
    }

    fn value(&mut self, RawAttribute { name, value }: &RawAttribute) -> AttributeValue {
        let written =
            value.map_or(if SELF_NAMED.contains(&&*name.text) { &name.text } else { "" }, |span| &self.text[span]);
        let inside = written.strip_prefix('{').and_then(|rest| rest.strip_suffix('}'));
        let is_expression =
            |inside: &&str| inside.starts_with(|first: char| !first.is_ascii_whitespace()) && !inside.contains('\n');
        if let Some((inside, span)) = inside.filter(is_expression).zip(*value) {
            self.parts.mark_tag(span, 1);
            return AttributeValue::Computed(self.expression(Span::of(inside, self.text), true));
        }
        if let Some(span) = *value
            && written.strip_prefix('{').filter(is_expression).is_some_and(|inside| !inside.contains('}'))
        {
            self.mark_unclosed(span);
        }
        let looks_computed = |piece: &&str| {
            let path = piece.split_once('}').map_or("", |(inside, _)| inside.trim());
            let name_len =
                path.len() - path.trim_start_matches(|part| is_name_character(part) || "@.".contains(part)).len();
            path.starts_with(|first: char| first.is_alphabetic() || first == '@')
                && (name_len == path.len() || path[name_len..].trim_start().starts_with(['(', '?', '~', '[']))
        };
        if let Some(piece) = written.split('{').skip(1).find(looks_computed).filter(|_| !name.text.starts_with("on")) {
            let span = Span::at(Span::of(piece, self.text).start() - 1, piece.find('}').unwrap_or(0) + 2);
            let message = format!(
                "{} is printed as it is: only a value that is all one `{{…}}` on one line is computed; join the parts with `~`",
                quoted(&self.text[span])
            );
            self.parts.report(ProblemKind::PartlyComputed, span, message);
        }
        let text: crate::ShortText = entities::decode(written, |_| true).into();
        if FLAGS.contains(&&*name.text) && (text.is_empty() || *text == *name.text) {
            AttributeValue::Flag(text)
        } else {
            AttributeValue::Text(text)
        }
    }
}
