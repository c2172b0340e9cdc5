//! Reads the text between a template's constructs: HTML's tags, and the brackets of scripts and styles.
//!
//! The flow graph knows more, but needs a project and a finished text. This goes by looks.

use neutral_syntax::Span;

use super::scopes::{Kind, Layout, Reader};
use crate::flow::vocabulary::{ENDS_PARAGRAPH, VOID, traits_of};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Mode {
    Markup,
    Attributes,
    /// Also a style, or JSON.
    Script,
    /// An attribute's value or an HTML comment, up to this closer.
    Until(&'static str),
    /// A string or a comment in a script, up to this closer.
    InScript(&'static str),
    /// Nothing in it opens or closes anything.
    Opaque,
}

/// The name that follows `<` or `</`.
fn tag_name(after_bracket: &str) -> Option<&str> {
    let rest = after_bracket.trim_start_matches(|part: char| part.is_ascii_alphanumeric() || "-_:.".contains(part));
    Some(&after_bracket[..after_bracket.len() - rest.len()])
        .filter(|name| name.starts_with(|first: char| first.is_ascii_alphabetic()))
}

/// Whether a start tag ends an element whose end tag may be left out. Both names are in lower case.
fn is_ended_by(open: &str, next: &str) -> bool {
    let starts_rows = matches!(next, "thead" | "tbody" | "tfoot");
    match open {
        "p" => traits_of(next).has(ENDS_PARAGRAPH) || is_ended_by("td", next),
        "li" => next == "li",
        "dt" | "dd" => matches!(next, "dt" | "dd"),
        "option" => matches!(next, "option" | "optgroup"),
        "optgroup" => next == "optgroup",
        "td" | "th" => starts_rows || matches!(next, "td" | "th" | "tr"),
        "tr" | "caption" | "colgroup" => starts_rows || next == "tr",
        "thead" | "tbody" => starts_rows,
        "head" => next == "body",
        _ => false,
    }
}

fn ends_script(rest: &str) -> bool {
    let name = rest.strip_prefix("</").and_then(tag_name);
    name.is_some_and(|name| name.eq_ignore_ascii_case("script") || name.eq_ignore_ascii_case("style"))
}

impl<'a> Reader<'a, '_> {
    pub(super) fn read_to(&mut self, end: usize) {
        while self.at < end {
            let mode = self.mode();
            let rest = &self.found.text[self.at..end];
            let next = match mode {
                Mode::Markup => rest.find('<'),
                Mode::Attributes => rest.find(['<', '>', '/', '"', '\'']),
                Mode::Script => rest.find(['<', '/', '"', '\'', '`', '(', ')', '[', ']', '{', '}']),
                Mode::Until(closer) => rest.find(closer),
                Mode::InScript(_) => rest.find(['<', '\\', '\n', '*', '"', '\'', '`']),
                Mode::Opaque => None,
            };
            let Some(skipped) = next else {
                self.at = end;
                return;
            };
            self.at += skipped;
            let rest = &rest[skipped..];
            self.at += match mode {
                Mode::Attributes => self.in_start_tag(rest),
                Mode::Until(closer) => self.end_stretch(closer),
                Mode::Script | Mode::InScript(_) if ends_script(rest) => self.in_markup(rest),
                Mode::Script => self.in_script(rest),
                Mode::InScript(closer) => self.in_string(rest, closer),
                Mode::Markup | Mode::Opaque => self.in_markup(rest),
            };
        }
    }

    // Each of these takes the text from the sign that was found, and returns how much of it has been read.

    fn in_markup(&mut self, rest: &'a str) -> usize {
        if rest.starts_with("<!--") {
            return self.start_stretch("<!--", Layout::Comment, Mode::Until("-->"));
        }
        if let Some(name) = rest.strip_prefix("</").and_then(tag_name) {
            let len = "</".len() + name.len();
            let tag = Span::at(self.at, len + usize::from(rest[len..].starts_with('>')));
            if !self.close(tag, |kind| matches!(kind, Kind::Element(open) if open.eq_ignore_ascii_case(name))) {
                self.found.strays.push(tag);
            }
            return tag.len();
        }
        let Some(name) = tag_name(&rest[1..]) else { return 1 };
        while let Some(Kind::Element(open)) = self.innermost().map(|scope| scope.kind)
            && is_ended_by(&open.to_ascii_lowercase(), &name.to_ascii_lowercase())
        {
            self.abandon(self.at);
        }
        let opener = Span::at(self.at, 1 + name.len());
        self.open(Kind::StartTag(name), opener, Layout::OneStepOrMore, Mode::Attributes);
        opener.len()
    }

    fn in_start_tag(&mut self, rest: &str) -> usize {
        let follows_equals = || self.found.text[..self.at].trim_end().ends_with('=');
        match rest.as_bytes() {
            [b'"', ..] if follows_equals() => self.start_stretch("\"", Layout::Untouched, Mode::Until("\"")),
            [b'\'', ..] if follows_equals() => self.start_stretch("'", Layout::Untouched, Mode::Until("'")),
            [b'>', ..] => self.end_start_tag(">"),
            [b'/', b'>', ..] => self.end_start_tag("/>"),
            // The tag is unfinished, and this is the next.
            [b'<', ..] if tag_name(rest[1..].trim_start_matches('/')).is_some() => {
                self.abandon(self.at);
                0
            }
            _ => 1,
        }
    }

    fn end_start_tag(&mut self, closer: &str) -> usize {
        let Some((Kind::StartTag(name), opener)) = self.innermost().map(|tag| (tag.kind, tag.opener)) else { return 1 };
        let closer_span = Span::at(self.at, closer.len());
        self.close(closer_span, |kind| matches!(kind, Kind::StartTag(_)));
        let lower_case = name.to_ascii_lowercase();
        if closer == ">" && !traits_of(&lower_case).has(VOID) {
            let (layout, mode) = match &*lower_case {
                "script" | "style" => (Layout::OneStepOrMore, Mode::Script),
                "pre" | "textarea" => (Layout::Untouched, Mode::Markup),
                "html" => (Layout::Level, Mode::Markup),
                _ => (Layout::OneStep, Mode::Markup),
            };
            self.open(Kind::Element(name), Span::new(opener.start(), closer_span.end()), layout, mode);
        }
        closer.len()
    }

    fn in_script(&mut self, rest: &str) -> usize {
        let before = &self.found.text[..self.at];
        let sign = Span::at(self.at, 1);
        match rest.as_bytes() {
            // A regular expression may escape any sign.
            _ if before.ends_with('\\') => {}
            [b'(', ..] => self.open(Kind::Bracket(b')'), sign, Layout::OneStepOrMore, Mode::Script),
            [b'[', ..] => self.open(Kind::Bracket(b']'), sign, Layout::OneStepOrMore, Mode::Script),
            [b'{', ..] => self.open(Kind::Bracket(b'}'), sign, Layout::OneStepOrMore, Mode::Script),
            &[closer @ (b')' | b']' | b'}'), ..] => {
                self.close(sign, |kind| kind == Kind::Bracket(closer));
            }
            [b'"', ..] => return self.start_stretch("\"", Layout::Untouched, Mode::InScript("\"")),
            [b'\'', ..] => return self.start_stretch("'", Layout::Untouched, Mode::InScript("'")),
            [b'`', ..] => return self.start_stretch("`", Layout::Untouched, Mode::InScript("`")),
            [b'/', b'*', ..] => return self.start_stretch("/*", Layout::Comment, Mode::InScript("*/")),
            // A style's `url(//host/a.png)` has no quotes.
            [b'/', b'/', ..] if !before.ends_with([':', '(']) => {
                return self.start_stretch("//", Layout::Comment, Mode::InScript("\n"));
            }
            _ => {}
        }
        1
    }

    fn in_string(&mut self, rest: &str, closer: &str) -> usize {
        let is_of_one_line = !matches!(closer, "`" | "*/");
        if rest.starts_with('\n') && is_of_one_line {
            self.close(Span::at(self.at, 0), |kind| kind == Kind::Stretch);
            1
        } else if rest.starts_with(closer) {
            self.end_stretch(closer)
        } else if let Some(escaped) = rest.strip_prefix('\\').filter(|_| closer != "\n") {
            1 + escaped.chars().next().map_or(0, char::len_utf8)
        } else {
            1
        }
    }

    fn start_stretch(&mut self, opener: &str, layout: Layout, mode: Mode) -> usize {
        self.open(Kind::Stretch, Span::at(self.at, opener.len()), layout, mode);
        opener.len()
    }

    fn end_stretch(&mut self, closer: &str) -> usize {
        self.close(Span::at(self.at, closer.len()), |kind| kind == Kind::Stretch);
        closer.len()
    }
}
