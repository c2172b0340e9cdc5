//! The arguments of each tag.

use super::ast::{Condition, Expression, Operand, Operator, Tag, TagKind, Term};
use super::expressions::{Parsed, Reader, is_name_character};
use super::{CATALOGUE, SYMBOLS};
use crate::catalogue::Category;
use crate::parts::{Kind, Problem, ProblemKind, Word};
use crate::{Span, quoted};

pub(super) fn wrong_arguments(tag: &Tag) -> Problem {
    let usage = CATALOGUE.find(Category::Tag, &tag.name.text).and_then(|builtin| builtin.usage);
    let message = match usage.and_then(|usage| usage.split_inclusive("%}").next()) {
        Some(opening) => format!("`{}` is written `{}`", tag.name.text, opening.replace(['‹', '›'], "")),
        None => format!("`{}` takes no argument", tag.name.text),
    };
    Problem::new(ProblemKind::Arguments, tag.span, message)
}

impl Reader<'_> {
    /// Fills in a tag from the words after its name.
    pub(super) fn arguments(&mut self, tag: &mut Tag, words: &[Span]) {
        match self.read_arguments(tag, words) {
            Ok(Some(kind)) => tag.kind = kind,
            Ok(None) => self.parts.add(wrong_arguments(tag)),
            Err(problem) => self.parts.add(problem),
        }
    }

    pub(super) fn word(&mut self, kind: Kind, span: Span) -> Word {
        self.parts.mark(kind, span);
        Word::at(self.text, span)
    }

    pub(super) fn is_keyword(&mut self, span: Span, keyword: &str) -> bool {
        let is_it = &self.text[span] == keyword;
        if is_it {
            self.parts.mark(Kind::Keyword, span);
        }
        is_it
    }

    fn take_flag(&mut self, tag: &mut Tag, words: &mut &[Span], flag: &str) {
        if words.last().is_some_and(|&last| self.is_keyword(last, flag)) {
            tag.is_flagged = words.split_off_last().is_some();
        }
    }

    pub(super) fn take_target(&mut self, tag: &mut Tag, words: &mut &[Span]) {
        if let [rest @ .., keyword, name] = *words
            && self.is_keyword(*keyword, "as")
        {
            (tag.target, *words) = (Some(self.word(Kind::Variable, *name)), rest);
        }
    }

    pub(super) fn take_values(&mut self, tag: &mut Tag, words: &[Span], allows_names: bool) -> Parsed<()> {
        tag.arguments.reserve_exact(words.len());
        for &word in words {
            let named = self.text[word].split_once('=');
            match named.filter(|(name, _)| allows_names && !name.is_empty() && name.chars().all(is_name_character)) {
                Some((name, value)) => {
                    let name = self.word(Kind::Parameter, Span::of(name, self.text));
                    tag.named.push((name, self.expression(Span::of(value, self.text))?));
                }
                None => tag.arguments.push(self.expression(word)?),
            }
        }
        Ok(())
    }

    /// Fills in a tag of the application's.
    pub(super) fn foreign_arguments(&mut self, tag: &mut Tag, mut words: &[Span]) -> Parsed<()> {
        self.take_target(tag, &mut words);
        self.take_values(tag, words, true)
    }

    /// `None` if they do not have the tag's form.
    fn read_arguments(&mut self, tag: &mut Tag, mut words: &[Span]) -> Parsed<Option<TagKind>> {
        let (text, name) = (self.text, &self.text[tag.name.span]);
        let words = &mut words;
        let (kind, counts) = match (name, *words) {
            ("if" | "elif", _) => {
                tag.condition = Some(self.condition(words, tag.span)?);
                return Ok(Some(TagKind::If));
            }
            ("ifequal" | "ifnotequal", &[left, right]) => {
                let operator = if name == "ifequal" { Operator::Equal } else { Operator::NotEqual };
                let sides = [self.expression(left)?, self.expression(right)?].map(Condition::Value);
                tag.condition = Some(Condition::Binary(operator, Box::new(sides)));
                return Ok(Some(TagKind::If));
            }
            ("autoescape", &[state]) => {
                tag.is_flagged = self.is_keyword(state, "on");
                return Ok((tag.is_flagged || self.is_keyword(state, "off")).then_some(TagKind::Autoescape));
            }
            ("block", &[label]) => return Ok(Some(self.labelled(tag, label, Kind::Name, TagKind::Block))),
            ("resetcycle", &[label]) => {
                return Ok(Some(self.labelled(tag, label, Kind::Variable, TagKind::ResetCycle)));
            }
            ("templatetag", &[symbol]) if SYMBOLS.iter().any(|(known, _)| *known == &text[symbol]) => {
                return Ok(Some(self.labelled(tag, symbol, Kind::Constant, TagKind::TemplateTag)));
            }
            ("filter", &[first, ..]) => {
                return self.filter(tag, Span::new(first.start(), words[words.len() - 1].end()));
            }
            ("for", _) => return self.for_loop(tag, words),
            ("with", _) => return self.with(tag, words),
            ("include", [_, ..]) => return self.include(tag, words),
            ("load", [_, ..]) => {
                self.loads.add(words.iter().map(|&word| Word::at(text, word)).collect());
                return Ok(Some(TagKind::Inert));
            }
            ("verbatim", _) => return Ok(Some(TagKind::Verbatim)),
            ("regroup", &[list, by, key, _, _]) if self.is_keyword(by, "by") => {
                self.take_target(tag, words);
                self.take_values(tag, &[list, key], false)?;
                return Ok(tag.target.is_some().then_some(TagKind::Regroup));
            }
            ("lorem", _) => {
                self.take_flag(tag, words, "random");
                if let Some(&unit) = words.last().filter(|&&last| matches!(&text[last], "w" | "p" | "b")) {
                    tag.words.push(self.word(Kind::Keyword, unit));
                    words.split_off_last();
                }
                (TagKind::Lorem, 0..=1)
            }
            ("cycle", [_, ..]) => return self.cycle(tag, words),
            ("firstof", _) => (TagKind::FirstOf, 1..=usize::MAX),
            ("now", _) => (TagKind::Now, 1..=1),
            ("widthratio", _) => (TagKind::WidthRatio, 3..=3),
            ("extends", _) => (TagKind::Extends, 1..=1),
            ("ifchanged", _) => (TagKind::IfChanged, 0..=usize::MAX),
            ("else" | "empty", _) => (TagKind::Else, 0..=0),
            ("resetcycle", _) => (TagKind::ResetCycle, 0..=0),
            ("csrf_token", _) => (TagKind::CsrfToken, 0..=0),
            ("debug", _) => (TagKind::Debug, 0..=0),
            ("spaceless", _) => (TagKind::Spaceless, 0..=0),
            ("url", _) => (TagKind::Foreign, 1..=usize::MAX),
            _ => return Ok(None),
        };
        if matches!(kind, TagKind::FirstOf | TagKind::Now | TagKind::WidthRatio | TagKind::Foreign) {
            self.take_target(tag, words);
        }
        if !counts.contains(&words.len()) {
            return Ok(None);
        }
        self.take_values(tag, words, kind == TagKind::Foreign).map(|()| Some(kind))
    }

    fn labelled(&mut self, tag: &mut Tag, label: Span, mark: Kind, kind: TagKind) -> TagKind {
        tag.words.push(self.word(mark, label));
        kind
    }

    /// The body stands in for the input.
    fn filter(&mut self, tag: &mut Tag, span: Span) -> Parsed<Option<TagKind>> {
        let filters = self.filters(span, true)?;
        if let Some(barred) = filters.iter().find(|filter| matches!(&*filter.name.text, "escape" | "safe")) {
            let message = format!("the `filter` tag cannot apply `{}`; use `autoescape`", barred.name.text);
            return Err(Problem::new(ProblemKind::Arguments, barred.span, message));
        }
        let input = Operand { span: Span::at(span.start(), 0), term: Term::Null };
        tag.arguments.push(Expression { span, input, filters });
        Ok(Some(TagKind::Filter))
    }

    fn cycle(&mut self, tag: &mut Tag, words: &mut &[Span]) -> Parsed<Option<TagKind>> {
        if let &[_, .., keyword, _, flag] = *words
            && &self.text[keyword] == "as"
        {
            self.take_flag(tag, words, "silent");
            if !tag.is_flagged {
                let message = format!("only `silent` can follow a cycle's name, not {}", quoted(&self.text[flag]));
                return Err(Problem::new(ProblemKind::Arguments, flag, message));
            }
        }
        match **words {
            [_, keyword, _] if !tag.is_flagged && &self.text[keyword] == "as" => {
                let message = "after a single value, `as` and the name are read as two more values; use `with`";
                self.parts.report(ProblemKind::Misread, keyword, message);
            }
            [_, _, _, ..] => self.take_target(tag, words),
            _ => {}
        }
        self.take_values(tag, words, false).map(|()| Some(TagKind::Cycle))
    }

    fn for_loop(&mut self, tag: &mut Tag, words: &mut &[Span]) -> Parsed<Option<TagKind>> {
        if words.len() > 3 {
            self.take_flag(tag, words, "reversed");
        }
        let &[first, .., keyword, list] = *words else { return Ok(None) };
        let text = self.text;
        let names = text[first.start()..keyword.start()].split(',').map(|name| Span::of(name, text).trim(text));
        tag.words = names.map(|name| self.word(Kind::Variable, name)).collect();
        let is_name = |word: &Word| !word.text.is_empty() && !word.text.contains([' ', '"', '\'', '|']);
        if !self.is_keyword(keyword, "in") || !tag.words.iter().all(is_name) {
            return Ok(None);
        }
        self.take_values(tag, &[list], false).map(|()| Some(TagKind::For))
    }

    /// `a=b c=d`, or `b as a and d as c`.
    fn with(&mut self, tag: &mut Tag, words: &[Span]) -> Parsed<Option<TagKind>> {
        if words.get(1).is_none_or(|&second| &self.text[second] != "as") {
            self.take_values(tag, words, true)?;
            return Ok((tag.arguments.is_empty() && !tag.named.is_empty()).then_some(TagKind::With));
        }
        for group in words.chunks(4) {
            let &[value, keyword, name, ref joint @ ..] = group else { return Ok(None) };
            if !self.is_keyword(keyword, "as") || !joint.iter().all(|&joint| self.is_keyword(joint, "and")) {
                return Ok(None);
            }
            tag.named.push((self.word(Kind::Variable, name), self.expression(value)?));
        }
        Ok((words.len() % 4 == 3).then_some(TagKind::With))
    }

    fn include(&mut self, tag: &mut Tag, words: &[Span]) -> Parsed<Option<TagKind>> {
        let mut options = words[1..].to_vec();
        options.retain(|&word| !self.is_keyword(word, "only"));
        let flags = words.len() - 1 - options.len();
        let splits_values = words[1..].windows(2).any(|pair| {
            let [flag, next] = [pair[0], pair[1]].map(|word| &self.text[word]);
            flag == "only" && next != "with"
        });
        if flags > 1 || splits_values {
            return Ok(None);
        }
        tag.is_flagged = flags == 1;
        self.take_values(tag, &words[..1], false)?;
        match *options {
            [] => {}
            [keyword, _, ..] if self.is_keyword(keyword, "with") => self.take_values(tag, &options[1..], true)?,
            _ => return Ok(None),
        }
        Ok((tag.arguments.len() == 1).then_some(TagKind::Include))
    }
}
