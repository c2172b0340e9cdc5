//! `!param`.

use super::parser::{Parser, mistake};
use super::{Parameter, lines};
use crate::code::Parsed;
use crate::excerpt::Excerpt;
use crate::parts::{Kind, Word};
use crate::quoted;

fn separator(name: &str) -> Option<char> {
    let names = "colon semicolon comma dot amp space line tab pipe dash plus slash".split(' ');
    names.zip(":;,.& \n\t|-+/".chars()).find(|(known, _)| *known == name).map(|(_, separator)| separator)
}

fn count(inside: &str) -> Option<(usize, usize)> {
    let (least, most) = inside.split_once('-').unwrap_or((inside, inside));
    least.trim().parse().ok().zip(most.trim().parse().ok()).filter(|&(least, most)| least <= most && most > 0)
}

impl Parser<'_> {
    pub(super) fn parameter(&mut self, source: &Excerpt, text: &str) -> Parsed<Parameter> {
        let (head, names) = match text.split_once(':') {
            _ if text.trim_ascii_start().starts_with('$') => (&text[..0], text),
            Some(halves) => halves,
            None => (text, &text[..0]),
        };
        let (words, bounds) = head.split_at(head.find('(').unwrap_or(head.len()));
        let mut parameter = Parameter::default();
        for written in words.split_ascii_whitespace() {
            let word = Word { text: written.to_ascii_lowercase().into(), ..source.word(source.range_of(written)) };
            self.mark(Kind::Function, source, written);
            match separator(&word.text) {
                Some(_) if parameter.separator.is_some() => {
                    return mistake(source, written, "there can be only one separator");
                }
                Some(sign) => parameter.separator = Some((word, sign)),
                None if written.starts_with('$') => {
                    return mistake(source, written, "a `:` must stand before the variables");
                }
                None => parameter.transformations.push(word),
            }
        }
        parameter.variables = if names.contains(':') {
            self.inside(source, names, |parser, body| {
                lines::blocks(body.text()).map(|line| parser.part(&body, line)).collect()
            })?
        } else {
            self.names(source, names)?.into_iter().map(|name| (name, Parameter::default())).collect()
        };
        let (bounds, named) = (bounds.trim_ascii(), parameter.variables.len());
        if !bounds.is_empty() {
            self.mark(Kind::Constant, source, bounds);
            parameter.count = bounds[1..].strip_suffix(')').and_then(count);
            match parameter.count {
                _ if parameter.separator.is_none() => {
                    return mistake(source, bounds, "a count needs a separator before it");
                }
                None => {
                    return mistake(
                        source,
                        bounds,
                        format!("{} is not a count such as `(2)` or `(1-3)`", quoted(bounds)),
                    );
                }
                Some((_, most)) if named > 0 && named != most => {
                    return mistake(
                        source,
                        bounds,
                        format!("this allows {most} parts, but the variables number {named}"),
                    );
                }
                Some(_) => {}
            }
        }
        if named > 1 && parameter.separator.is_none() {
            return mistake(source, names.trim_ascii(), "several variables need a separator, such as `comma`");
        }
        Ok(parameter)
    }

    /// `$name`, or `$name: …` with what is done to its part.
    fn part(&mut self, source: &Excerpt, line: &str) -> Parsed<(Word, Parameter)> {
        let (name, rest) = line.split_once(':').unwrap_or((line, &line[..0]));
        match <[Word; 1]>::try_from(self.names(source, name)?) {
            Ok([name]) => Ok((name, self.parameter(source, rest)?)),
            Err(_) => mistake(source, line, "each of these lines must start with one variable"),
        }
    }
}
