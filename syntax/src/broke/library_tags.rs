//! The tags of Django's libraries. An application may have a tag of the same name with any form, so each is read in
//! both ways, and one that does not have Django's form is a [`Misfit`] and no certain mistake.

use super::ast::{Expression, Misfit, Node, Tag, TagKind};
use super::expressions::{Parsed, Reader, is_name_character, syntax_error};
use super::tags::wrong_arguments;
use crate::catalogue::Category;
use crate::parts::{Kind, Problem, ProblemKind, Word};
use crate::{Span, quoted};

impl Reader<'_> {
    /// Fills in a library's tag. `flaw` is what is wrong with its place or its body.
    pub(super) fn library_arguments(&mut self, tag: &mut Tag, words: &[Span], flaw: Option<Problem>) {
        let blank = || Tag { name: tag.name.clone(), span: tag.span, ..Tag::default() };
        // A trial leaves no marks or problems behind.
        let trial = Reader::new(self.text).read_library_tag(&mut blank(), words);
        let problem = match trial {
            Ok(Some(_)) => flaw,
            Ok(None) => Some(wrong_arguments(tag)),
            Err(problem) => Some(problem),
        };
        let mut foreign = blank();
        let is_readable = Reader::new(self.text).foreign_arguments(&mut foreign, words).is_ok();
        let Some(problem) = problem else {
            tag.kind = self.read_library_tag(tag, words).ok().flatten().unwrap_or_default();
            tag.as_foreign = is_readable.then(|| Box::new(foreign));
            return;
        };
        if is_readable {
            let _ = self.foreign_arguments(tag, words);
        }
        self.misfit(tag, problem, is_readable);
    }

    pub(super) fn misfit(&mut self, tag: &mut Tag, problem: Problem, is_readable: bool) {
        if is_readable || !self.loads.unknown_sources(Category::Tag, &tag.name).is_empty() {
            tag.kind = TagKind::Foreign;
            self.misfits.push(Misfit { category: Category::Tag, name: tag.name.clone(), problem, is_readable });
        } else {
            self.parts.add(problem);
        }
    }

    /// `None` if the words do not have the tag's form.
    fn read_library_tag(&mut self, tag: &mut Tag, mut words: &[Span]) -> Parsed<Option<TagKind>> {
        let name = &self.text[tag.name.span];
        if name == "static" || name.starts_with("get_") {
            self.take_target(tag, &mut words);
        }
        let has_target = tag.target.is_some();
        let (kind, values) = match (name, words) {
            ("trans" | "translate", [_, ..]) => return self.translate(tag, words),
            ("blocktrans" | "blocktranslate", _) => return self.block_translate(tag, words),
            ("plural", []) => (TagKind::Plural, words),
            ("static", [_]) => (TagKind::Static, words),
            ("get_static_prefix" | "get_media_prefix", []) => (TagKind::Setting, words),
            ("get_language_info" | "get_language_info_list", [keyword, _]) if has_target => {
                if !self.is_keyword(*keyword, "for") {
                    return Ok(None);
                }
                (TagKind::LanguageInfo, &words[1..])
            }
            (_, []) if has_target && (name.starts_with("get_current") || name == "get_available_languages") => {
                (TagKind::Setting, words)
            }
            ("language", [_]) => (TagKind::Language, words),
            ("timezone", [_]) => (TagKind::TimeZone, words),
            ("localtime" | "localize", [] | [_]) => {
                tag.is_flagged = words.first().is_none_or(|&state| self.is_keyword(state, "on"));
                let is_valid = tag.is_flagged || self.is_keyword(words[0], "off");
                return Ok(is_valid.then_some(if name == "localtime" { TagKind::LocalTime } else { TagKind::Wrapper }));
            }
            ("cache", [seconds, label, rest @ ..]) => {
                self.parts.mark(Kind::Constant, *label);
                self.take_values(tag, &[*seconds], false)?;
                self.take_values(tag, rest, true)?;
                return Ok(Some(TagKind::Wrapper));
            }
            _ => return Ok(None),
        };
        self.take_values(tag, values, false)?;
        Ok(Some(kind))
    }

    /// The next word, which must be one of `options` and must not have come before.
    fn option(&mut self, word: Span, options: &[&'static str], seen: &mut Vec<&str>) -> Parsed<&'static str> {
        let written = &self.text[word];
        let message = match options.iter().find(|option| **option == written) {
            Some(option) if seen.contains(option) => format!("`{option}` is given twice"),
            Some(option) => {
                self.parts.mark(Kind::Keyword, word);
                seen.push(option);
                return Ok(option);
            }
            None => format!("{} is no option of this tag, which has `{}`", quoted(written), options.join("`, `")),
        };
        Err(Problem::new(ProblemKind::Arguments, word, message))
    }

    fn translate(&mut self, tag: &mut Tag, words: &[Span]) -> Parsed<Option<TagKind>> {
        self.take_values(tag, &words[..1], false)?;
        let mut rest = &words[1..];
        let mut seen = Vec::new();
        while let Some(&word) = rest.split_off_first() {
            let option = self.option(word, &["as", "context", "noop"], &mut seen)?;
            if option == "noop" {
                tag.is_flagged = true;
                continue;
            }
            let Some(&value) = rest.split_off_first() else { return Err(lacks(word, option, "a value")) };
            match (option, &self.text[value]) {
                ("as", _) => tag.target = Some(self.word(Kind::Variable, value)),
                (_, "as" | "noop") => return Err(lacks(word, option, "a value")),
                _ => self.take_values(tag, &[value], false)?,
            }
        }
        Ok(Some(TagKind::Translate))
    }

    fn block_translate(&mut self, tag: &mut Tag, mut rest: &[Span]) -> Parsed<Option<TagKind>> {
        let mut seen = Vec::new();
        while let Some(&word) = rest.split_off_first() {
            match self.option(word, &["with", "count", "context", "asvar", "trimmed"], &mut seen)? {
                "trimmed" => tag.is_flagged = true,
                "with" => {
                    tag.named = self.bindings(&mut rest)?;
                    if tag.named.is_empty() {
                        return Err(lacks(word, "with", "`name=value`"));
                    }
                }
                "count" => {
                    let Ok([counter]) = <[_; 1]>::try_from(self.bindings(&mut rest)?) else {
                        return Err(lacks(word, "count", "exactly one `name=value`"));
                    };
                    tag.counter = Some(Box::new(counter));
                }
                option => {
                    let Some(&value) = rest.split_off_first() else { return Err(lacks(word, option, "a value")) };
                    if option == "asvar" {
                        tag.target = Some(self.word(Kind::Variable, value));
                    } else {
                        self.take_values(tag, &[value], false)?;
                    }
                }
            }
        }
        Ok(Some(TagKind::BlockTranslate))
    }

    /// Takes `a=b c=d`, or `b as a and d as c`, as far as the words have that form.
    fn bindings(&mut self, rest: &mut &[Span]) -> Parsed<Vec<(Word, Expression)>> {
        let text = self.text;
        let split = |word: &Span| {
            let (name, value) = text[*word].split_once('=')?;
            let is_name = !name.is_empty() && name.chars().all(is_name_character);
            is_name.then(|| (Span::of(name, text), Span::of(value, text)))
        };
        let mut bindings = Vec::new();
        while let Some((name, value)) = rest.first().and_then(split) {
            bindings.push((self.word(Kind::Parameter, name), self.expression(value)?));
            *rest = &rest[1..];
        }
        let mut goes_on = bindings.is_empty();
        while goes_on
            && let &[value, keyword, name, ref after @ ..] = *rest
            && self.is_keyword(keyword, "as")
        {
            bindings.push((self.word(Kind::Variable, name), self.expression(value)?));
            goes_on = after.first().is_some_and(|&joint| self.is_keyword(joint, "and"));
            *rest = &after[usize::from(goes_on)..];
        }
        Ok(bindings)
    }

    /// Checks the body of a `blocktranslate`. `comment` is the first comment in it.
    pub(super) fn check_message(&mut self, tag: &Tag, comment: Option<Span>) {
        let name = &tag.name.text;
        let mut awaits_plural = tag.counter.is_some();
        let mut problem = comment.map(|span| syntax_error(span, format!("a comment cannot stand in `{name}`")));
        for node in &tag.body {
            match node {
                Node::Print(_, printed) if printed.as_name().is_none() => {
                    let message = format!(
                        "`{name}` fills in plain names only, so this prints nothing; name the value with `with a=…`"
                    );
                    self.parts.report(ProblemKind::Misread, printed.span, message);
                }
                Node::Tag(inner) if inner.kind == TagKind::Plural && awaits_plural => awaits_plural = false,
                Node::Tag(inner) => {
                    let message = match inner.kind {
                        TagKind::Plural => format!("`{name}` has one `plural` if it has `count`, and else none"),
                        _ => format!("a tag cannot stand in `{name}`; store its result before, and print that"),
                    };
                    problem.get_or_insert(syntax_error(inner.span, message));
                }
                _ => {}
            }
        }
        if awaits_plural {
            problem.get_or_insert(syntax_error(tag.span, format!("with `count`, `{name}` needs a `{{% plural %}}`")));
        }
        if let Some(problem) = problem {
            self.misfits.push(Misfit { category: Category::Tag, name: tag.name.clone(), problem, is_readable: true });
        }
    }
}

fn lacks(span: Span, option: &str, wanted: &str) -> Problem {
    Problem::new(ProblemKind::Arguments, span, format!("{wanted} must follow `{option}`"))
}
