//! What stands inside a tag: parameters, filter chains and values. They are split as laxly as Paheko splits them,
//! because real templates rely on that.

use super::ast::{Expression, Filter, Operand, Parameter, Term, Variable};
use super::{CATALOGUE, is_name_byte, unfinished};
use crate::catalogue::{Builtin, Category};
use crate::parts::{Kind, Parts, ProblemKind, Word};
use crate::{Span, quoted};

pub(super) struct Reader<'a> {
    pub(super) text: &'a str,
    pub(super) parts: Parts,
    pub(super) foreign_names: Vec<(Category, Word)>,
}

pub(super) fn is_quote(byte: u8) -> bool {
    matches!(byte, b'"' | b'\'')
}

/// The length of the string that `bytes` starts with. If only escaped quotes follow, the last of them ends it.
pub(super) fn string_len(bytes: &[u8]) -> Option<usize> {
    let (quote, mut at, mut last_escaped) = (*bytes.first().filter(|&&first| is_quote(first))?, 1, None);
    while let Some(&byte) = bytes.get(at) {
        if byte == quote {
            return Some(at + 1);
        } else if byte == b'\\' && bytes.get(at + 1) == Some(&quote) {
            last_escaped = Some(at + 2);
        }
        at += 1 + usize::from(byte == b'\\');
    }
    last_escaped
}

fn unescape(text: &str) -> String {
    let (mut plain, mut characters) = (String::with_capacity(text.len()), text.chars().peekable());
    while let Some(character) = characters.next() {
        plain.push(match characters.next_if(|next| character == '\\' && "nt\\\"'".contains(*next)) {
            Some('n') => '\n',
            Some('t') => '\t',
            escaped => escaped.unwrap_or(character),
        });
    }
    plain
}

/// Paheko guards PHP's own tags before it reads the template, even where they are in a string.
fn with_php_tags_guarded(text: String) -> String {
    if !text.contains('?') {
        return text;
    }
    let guarded = text.split("<?").map(|part| part.replace("?>", "<?='?>'?>"));
    guarded.collect::<Vec<_>>().join("<?='<?'?>")
}

impl Reader<'_> {
    fn misread(&mut self, span: Span, message: impl Into<String>) {
        self.parts.report(ProblemKind::Misread, span, message);
    }

    /// Reads `span`. If it has a mistake, its tokens are marked by their looks, and not by how they were misread.
    pub(super) fn forgivingly<T>(&mut self, span: Span, read: impl FnOnce(&mut Self, Span) -> T) -> T {
        let checkpoint = self.parts.checkpoint();
        let result = read(self, span);
        if self.parts.has_problem_since(checkpoint) {
            self.parts.drop_marks_since(checkpoint);
            unfinished::mark_tokens(self.text, span, &mut self.parts);
        }
        result
    }

    pub(super) fn look_up(&mut self, category: Category, name: &Word) -> Option<&'static Builtin> {
        let builtin = CATALOGUE.find(category, &name.text);
        if builtin.is_none() {
            self.foreign_names.push((category, name.clone()));
        }
        builtin
    }

    fn stray_quote(&mut self, at: usize) {
        self.misread(Span::at(at, 1), "this quote is never closed, so it is skipped; close it, or write it as `\\\"`");
    }

    /// Runs of strings and other characters, and each `=`.
    fn words(&mut self, span: Span) -> Vec<Span> {
        let (bytes, mut words, mut at) = (&self.text.as_bytes()[..span.end()], Vec::new(), span.start());
        while at < bytes.len() {
            let start = at;
            while let Some(&byte) = bytes.get(at).filter(|&&byte| byte != b'=' && !byte.is_ascii_whitespace()) {
                let Some(len) = (if is_quote(byte) { string_len(&bytes[at..]) } else { Some(1) }) else { break };
                at += len;
            }
            if at == start {
                at += 1;
                if is_quote(bytes[start]) {
                    self.stray_quote(start);
                }
                words.extend((bytes[start] == b'=').then(|| Span::at(start, 1)));
            } else {
                words.push(Span::new(start, at));
            }
        }
        words
    }

    pub(super) fn parameters(&mut self, span: Span) -> Vec<Parameter> {
        let (text, mut parameters) = (self.text, Vec::new());
        for words in self.words(span).chunks(3) {
            let name = words[0];
            let shown = || quoted(&text[name]);
            self.parts.mark(Kind::Parameter, name);
            match *words {
                [_, equals, ..] if &text[equals] != "=" => {
                    let message = format!("{} has no `=` after it; write `name=value`, with text in quotes", shown());
                    self.parts.report(ProblemKind::Syntax, name, message);
                    break;
                }
                [_, equals, value] if &text[value] == "=" => {
                    let both = Span::new(equals.start(), value.end());
                    self.parts.report(ProblemKind::Syntax, both, "a parameter takes one `=`, and no comparison");
                    break;
                }
                [_, equals, value] => {
                    self.parts.mark(Kind::Operator, equals);
                    parameters.push(Parameter { name: Word::at(text, name), value: self.expression(value) });
                }
                _ => self.misread(name, format!("{} is ignored, because it is not of the form `name=value`", shown())),
            }
        }
        parameters
    }

    /// A `|` separates filters only if an even number of quotes, of both kinds together, comes after it.
    pub(super) fn expression(&mut self, span: Span) -> Expression {
        self.parts.mark(Kind::Expression, span);
        let (mut filters, mut end, mut quotes) = (Vec::new(), span.end(), 0);
        for (at, byte) in span.range().zip(self.text[span].bytes()).rev() {
            quotes += usize::from(is_quote(byte));
            if byte == b'|' && quotes % 2 == 0 {
                self.parts.mark(Kind::Operator, Span::at(at, 1));
                filters.extend(self.filter(Span::new(at + 1, end).trim(self.text), at));
                end = at;
            }
        }
        filters.reverse();
        Expression { span, input: self.operand(Span::new(span.start(), end).trim(self.text)), filters }
    }

    fn filter(&mut self, span: Span, bar: usize) -> Option<Filter> {
        let (text, mut arguments) = (self.text, Vec::new());
        let mut at = text[span].find(':').map_or(span.end(), |colon| span.start() + colon);
        let name = Word::at(text, Span::new(span.start(), at).trim(text));
        if name.text.is_empty() {
            self.parts.report(ProblemKind::Syntax, Span::at(bar, 1), "a filter's name must follow this `|` at once");
            return None;
        }
        self.parts.mark(Kind::Function, name.span);
        while let rest @ [first, ..] = &text.as_bytes()[at..span.end()] {
            let bare = || rest.iter().take_while(|&&byte| byte != b':' && !is_quote(byte)).count();
            let argument = Span::at(at, string_len(rest).unwrap_or_else(bare));
            at += argument.len().max(1);
            if argument.is_empty() && *first == b':' {
                self.parts.mark(Kind::Operator, Span::at(argument.start(), 1));
            } else if argument.is_empty() {
                self.stray_quote(argument.start());
            } else if !argument.trim(text).is_empty() {
                arguments.push(self.operand(argument.trim(text)));
            }
        }
        Some(Filter { span, builtin: self.look_up(Category::Filter, &name), name, arguments })
    }

    fn operand(&mut self, span: Span) -> Operand {
        let written = &self.text[span];
        let (term, kind) = match written {
            _ if written.starts_with('$') => (Term::Variable(self.variable(span)), Kind::Variable),
            _ if written.bytes().next().is_some_and(is_quote) => (Term::Text(self.string(span).into()), Kind::String),
            "true" | "false" => (Term::Bool(written == "true"), Kind::Constant),
            "null" => (Term::Null, Kind::Constant),
            _ if !written.is_empty() && written.bytes().all(|byte| byte.is_ascii_digit()) => {
                (Term::Integer(written.parse().unwrap_or(i64::MAX)), Kind::Constant)
            }
            _ => (Term::Text(written.into()), Kind::String),
        };
        if written.starts_with("!$") {
            self.misread(span, format!("{} is taken as text; `!` works only in a condition", quoted(written)));
        }
        self.parts.mark(kind, span);
        Operand { span, term }
    }

    /// The first and the last character go, whatever the last is.
    fn string(&mut self, span: Span) -> String {
        let written = &self.text[span];
        let (quote, rest) = written.split_at(1);
        let inner = &rest[..rest.char_indices().next_back().map_or(0, |(at, _)| at)];
        let is_filter = |after: &str| {
            let name = &after[..after.bytes().take_while(|&byte| is_name_byte(byte)).count()];
            CATALOGUE.find(Category::Filter, name).is_some()
        };
        let first_end = string_len(written.as_bytes()).unwrap_or(written.len());
        if written[first_end..].strip_prefix('|').is_some_and(is_filter) {
            self.misread(span, LONE_QUOTE);
        } else if !rest.ends_with(quote) {
            let message = "this string does not end in its quote, so its last character is lost; look for a quote or \
                           a `}}` inside it";
            self.misread(span, message);
        } else if inner.bytes().rev().take_while(|&byte| byte == b'\\').count() % 2 == 1 {
            self.misread(span, "this string ends in a backslash, because its last quote is escaped; add a quote");
        }
        with_php_tags_guarded(unescape(inner))
    }

    fn variable(&mut self, span: Span) -> Variable {
        let (text, written) = (self.text, &self.text[span]);
        let path = written[1..].trim_start_matches('.');
        let never = || format!("{} is read as the name of one variable, which is never set", quoted(written));
        if crate::find_pair(path, *b"{{").is_some() {
            self.misread(span, "this tag has no `}}` of its own, so it swallows the next one");
        } else if path.contains('|') {
            self.misread(span, LONE_QUOTE);
        } else if path.contains('[') {
            self.misread(span, format!("{}; write `$list.0`, or `$list|value:$key`", never()));
        } else if path.contains(|odd: char| odd.is_whitespace() || "\"'():=+*/,;$".contains(odd)) {
            self.misread(span, format!("{}; work on values with filters, such as `math` and `cat`", never()));
        }
        let mut keys = Word::keys_of(path, text);
        if keys.iter().skip(1).rev().skip(1).any(|key| key.text.is_empty()) {
            keys.retain(|key| !key.text.is_empty());
        }
        Variable { skipped: written.len() - 1 - path.len(), keys }
    }
}

const LONE_QUOTE: &str = "the filters here are not applied, because a lone `'` or `\"` in an argument hides the `|` \
                          before it; put that text in a variable first, or write the apostrophe as `’`";
