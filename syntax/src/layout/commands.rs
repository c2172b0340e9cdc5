//! The blocks that start with `!`.

use super::parser::{Parser, mistake, span_of};
use super::{Action, Scope, Statement};
use crate::code::{Code, Parsed, Scanner, is_name_character};
use crate::excerpt::Excerpt;
use crate::parts::{Kind, Problem, ProblemKind, Word};
use crate::{Span, quoted};

/// The first word, and what follows it.
fn split_word(text: &str) -> (&str, &str) {
    text.split_at(text.find(|end: char| end.is_ascii_whitespace() || end == ':').unwrap_or(text.len()))
}

fn without_colon(text: &str) -> &str {
    text.trim_start_matches([' ', '\t']).strip_prefix(':').unwrap_or(text)
}

fn end_of_heading(text: &str) -> Option<usize> {
    crate::find_pair(text, *b":\n")
}

impl Parser<'_> {
    pub(super) fn command(
        &mut self,
        source: &Excerpt,
        block: &str,
        previous: Option<&mut Statement>,
    ) -> Parsed<Option<Action>> {
        let (written, rest) = split_word(&block[1..]);
        let head = &block[..=written.len()];
        self.mark(Kind::Keyword, source, head);
        let lower = written.to_ascii_lowercase();
        let name =
            self.grammar.aliases.iter().rfind(|(alias, _)| *alias == lower).map_or(&lower, |(_, command)| command);
        Ok(Some(match &**name {
            "php" | "" => {
                Action::Php(self.scanner(source, without_colon(rest)).all(|scanner| scanner.statements(&[]))?)
            }
            "if" => Action::If(vec![self.arm(source, head, rest)?]),
            "elseif" | "elif" | "else" => {
                let arm = match without_colon(rest) {
                    _ if name != "else" => self.arm(source, head, rest)?,
                    "" => return mistake(source, head, "a statement or an indented block must follow `!else`"),
                    body => (None, self.body(source, body)?),
                };
                return match previous {
                    Some(Statement { span, action: Action::If(arms) })
                        if arms.last().is_some_and(|(condition, _)| condition.is_some()) =>
                    {
                        *span = Span::new(span.start(), span_of(source, block).end().max(span.end()));
                        arms.push(arm);
                        Ok(None)
                    }
                    // It belongs to a condition whose mistake has been reported.
                    Some(Statement { action: Action::Invalid(_), .. }) => Ok(None),
                    _ => mistake(source, head, format!("{} must come right after `!if` or `!elseif`", quoted(head))),
                };
            }
            "while" => {
                let (condition, body) =
                    self.headed(source, head, rest, |parser, text| parser.condition(source, text))?;
                Action::While(condition, body)
            }
            "loop" | "foreach" => self.each(source, head, rest)?,
            "break" => Action::Break(without_colon(rest).trim().parse().unwrap_or(1).max(1)),
            "continue" | "return" => {
                if !rest.is_empty() {
                    let message = format!("{} takes nothing, so this is ignored", quoted(head));
                    self.parts.report(ProblemKind::Misread, span_of(source, rest.trim()), message);
                }
                if name == "return" { Action::Return } else { Action::Continue }
            }
            "scope" => self.scope(source, head, rest)?,
            "param" => Action::Parameter(self.parameter(source, rest)?),
            _ => Action::Command(
                Word { text: name[..].into(), span: span_of(source, written) },
                without_colon(rest).trim_ascii().into(),
            ),
        }))
    }

    /// What `read` finds before the colon that ends a line, and the block after it.
    fn headed<'a, T>(
        &mut self,
        source: &Excerpt,
        head: &'a str,
        rest: &'a str,
        read: impl FnOnce(&mut Self, &'a str) -> Parsed<T>,
    ) -> Parsed<(T, Vec<Statement>)> {
        let Some(colon) = end_of_heading(rest) else {
            self.scanner(source, rest).mark_rest();
            return mistake(
                source,
                head,
                format!("{} needs a `:` at the very end of a line, then an indented block", quoted(head)),
            );
        };
        let (heading, body) = (read(self, &rest[..colon]), self.body(source, &rest[colon + 1..]));
        Ok((heading?, body?))
    }

    fn arm(&mut self, source: &Excerpt, head: &str, rest: &str) -> Parsed<(Option<Code>, Vec<Statement>)> {
        self.headed(source, head, rest, |parser, text| parser.condition(source, text).map(Some))
    }

    fn condition(&mut self, source: &Excerpt, text: &str) -> Parsed {
        let code = self.scanner(source, text).all(Scanner::expression);
        self.tolerating(code)
    }

    /// `list as $key => $item`.
    fn loop_heading(&mut self, source: &Excerpt, text: &str) -> Parsed<(Code, (Option<Word>, Word))> {
        let variables = |scanner: &mut Scanner| {
            scanner.expect("as")?;
            let first = scanner.variable_name()?;
            Ok(if scanner.eat("=>") { (Some(first), scanner.variable_name()?) } else { (None, first) })
        };
        let heading = self.scanner(source, text).all(|scanner| Ok((scanner.expression()?, variables(scanner)?)));
        match (heading, text.rfind(" as ")) {
            (Err(problem), Some(at)) if problem.kind == ProblemKind::Unsupported => {
                let Ok(names) = self.scanner(source, &text[at..]).all(variables) else { return Err(problem) };
                Ok((self.tolerating(Err(problem))?, names))
            }
            (heading, _) => heading,
        }
    }

    fn each(&mut self, source: &Excerpt, head: &str, rest: &str) -> Parsed<Action> {
        let ((list, (key, item)), body) =
            self.headed(source, head, rest, |parser, text| parser.loop_heading(source, text))?;
        if rest.find('\n') < end_of_heading(rest) {
            let message = "LayoutProcessor fails on a loop's expression that spans lines; put it in a variable first";
            self.parts.report(ProblemKind::ReferenceBug, span_of(source, head), message);
        }
        Ok(Action::Loop { list, key, item, body })
    }

    fn scope(&mut self, source: &Excerpt, head: &str, rest: &str) -> Parsed<Action> {
        let (kind, mut names) = split_word(without_colon(rest).trim_ascii_start());
        self.mark(Kind::Keyword, source, kind);
        let scope = match &*kind.to_ascii_lowercase() {
            "global" => Scope::Global,
            "caller" => Scope::Caller,
            "parent" => Scope::Parent,
            "from" => {
                let Some((layout, after)) = names.split_once(':').filter(|(layout, _)| !layout.trim().is_empty())
                else {
                    return mistake(source, kind, "write this as `!scope from Layout: $name`");
                };
                names = after;
                self.mark(Kind::Name, source, layout.trim_ascii());
                Scope::From(source.word(source.range_of(layout.trim_ascii())))
            }
            _ => {
                return mistake(
                    source,
                    if kind.is_empty() { head } else { kind },
                    "`global`, `caller`, `parent` or `from` must follow `!scope`",
                );
            }
        };
        let names = self.names(source, without_colon(names))?;
        if names.is_empty() {
            mistake(source, kind, "the variables to share must follow")
        } else {
            Ok(Action::Scope(scope, names))
        }
    }

    /// Variables with commas between them.
    pub(super) fn names(&mut self, source: &Excerpt, list: &str) -> Parsed<Vec<Word>> {
        let name = |written: &str| {
            let name = written.strip_prefix('$').unwrap_or(written);
            if name.is_empty()
                || name.starts_with(|first: char| first.is_ascii_digit())
                || !name.replace("$$", "").chars().all(is_name_character)
            {
                let message = format!("{} is not a variable's name; put commas between names", quoted(written));
                return Err(Problem::new(ProblemKind::Syntax, span_of(source, written), message).into());
            }
            self.mark(Kind::Variable, source, written);
            Ok(source.word(source.range_of(name)))
        };
        list.split(',').map(str::trim_ascii).filter(|written| !written.is_empty()).map(name).collect()
    }
}
