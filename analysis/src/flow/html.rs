//! Where a position in an HTML page is.
//!
//! A tokenizer cannot be copied at each branch of a template, so a [`Position`] holds the shortest markup that
//! leads to the same place, such as `<a href="`. To move on, that markup and the new text are tokenized together
//! with a probe behind them, and the token that the probe lands in says where we are.

pub(super) mod attributes;

use std::borrow::Cow;
use std::cell::RefCell;

use html5gum::emitters::callback::{CallbackEmitter, CallbackEvent};
use html5gum::{Span, Tokenizer};
use neutral_syntax::ShortText;
use neutral_syntax::html::skip_plain_markup;
use rustc_hash::FxHashMap;

use super::address::{self, Target};
use super::script::Script;
use attributes::Purpose;

const MARK: char = '\u{E000}';
/// Closes a tag from any state. How much of it stays in an attribute's value tells how the value was quoted.
const PROBE: &str = "\u{E000}\"\u{E000}'\u{E000}>";
/// Addresses that are themselves a script or a page.
const RUN_ADDRESSES: [&str; 6] = [
    "javascript:",
    "data:text/html",
    "data:text/javascript",
    "data:application/javascript",
    "data:application/xhtml",
    "data:image/svg",
];

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) enum Context {
    /// Text, a comment, or a quoted attribute with no special meaning.
    #[default]
    Text,
    Script,
    /// Where a tag's or an attribute's name goes.
    Tag,
    UnquotedAttribute(String),
    /// An attribute whose value, once its entities are decoded, is run as script.
    CodeAttribute(String),
    /// `srcdoc`, whose value is parsed as HTML once its entities are decoded.
    MarkupAttribute(String),
    /// In a `javascript:` or `data:` address, which is run once its entities and its `%` escapes are decoded.
    RunAddress(String),
    /// In an address, while more text can change where it leads. `start` is as [`address::shortened`] gives it.
    Address {
        attribute: String,
        target: Target,
        start: &'static str,
    },
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Position {
    markup: ShortText,
    context: Context,
    script: Script,
    /// The one that ends the attribute's value.
    quote: Option<char>,
}

impl Position {
    pub(crate) fn context(&self) -> &Context {
        &self.context
    }

    pub(crate) fn is_in_plain_text(&self) -> bool {
        self.markup.is_empty()
    }

    pub(crate) fn is_between_tags(&self) -> bool {
        matches!(&*self.markup, "" | "<title>" | "<textarea>")
    }

    pub(crate) fn is_in_style(&self) -> bool {
        self.markup == "<style>" || self.markup.contains(" style=")
    }

    pub(crate) fn is_in_script_comment(&self) -> bool {
        self.script.is_in_block_comment()
    }

    pub(crate) fn is_in_data_script(&self) -> bool {
        self.markup.starts_with("<script ") && self.markup.ends_with('>')
    }

    /// Patterns of the texts with which unescaped data gets out of this place.
    pub(crate) fn ways_out(&self) -> &'static [&'static str] {
        match (self.quote, self.script.quote()) {
            (Some('"'), _) => &["*\"*"],
            (Some(_), _) => &["*'*"],
            (None, Some('"')) => &["*<*", "*\"*"],
            (None, Some(_)) => &["*<*", "*'*"],
            (None, None) => &["*<*"],
        }
    }

    /// Whether escaping for HTML makes any text harmless here.
    pub(crate) fn is_protected(&self) -> bool {
        self.context == Context::Text || (self.context == Context::Script && self.script.is_inert())
    }

    /// Moves over text that is not known, and is taken to hold no markup.
    pub(crate) fn after_unknown(self, may_end_in_backslash: bool) -> Position {
        match self.context {
            Context::Script if may_end_in_backslash => Position { script: self.script.after_request_data(), ..self },
            Context::Text | Context::Script if !self.markup.ends_with('<') => self,
            _ => self.after("x"),
        }
    }

    pub(crate) fn after(self, text: &str) -> Position {
        if text.is_empty() {
            return self;
        }
        let joined = if self.markup.is_empty() { Cow::Borrowed(text) } else { [&*self.markup, text].concat().into() };
        match skip_plain_markup(&joined) {
            "" => Position::default(),
            rest if rest.len() < joined.len() || self.context != Context::Script => Position::at_end_of(rest),
            _ => self.tokenized(text),
        }
    }

    /// Templates leave the same few tags open again and again, so each thread remembers short ones.
    fn at_end_of(markup: &str) -> Position {
        const LONGEST_KEPT: usize = 128;
        const MOST_KEPT: usize = 2048;
        thread_local!(static KNOWN: RefCell<FxHashMap<Box<str>, Position>> = RefCell::default());
        KNOWN.with_borrow_mut(|known| {
            known.get(markup).cloned().unwrap_or_else(|| {
                let position = Position::default().tokenized(markup);
                if known.len() >= MOST_KEPT {
                    known.clear();
                }
                known.extend((markup.len() <= LONGEST_KEPT).then(|| (markup.into(), position.clone())));
                position
            })
        })
    }

    fn tokenized(self, text: &str) -> Position {
        let text = if text.contains(MARK) { text.replace(MARK, "x").into() } else { Cow::Borrowed(text) };
        // The probe is no letter, so it would not continue a tag that has only its `<` so far.
        let is_tag_open = text.ends_with('<') || text.ends_with("</") || (text == "/" && self.markup == "<");
        let input = [&*self.markup, &*text, if is_tag_open { "x" } else { "" }, PROBE].concat();
        let mut reader =
            Reader { script: Some(self.script).filter(|_| self.context == Context::Script), ..Reader::default() };
        let mut emitter = CallbackEmitter::new(|event: CallbackEvent<'_>, _: Span<()>| reader.take(event));
        emitter.naively_switch_states(true);
        let found = Tokenizer::new_with_emitter(&input, emitter).flatten().next().unwrap_or_default();
        match found {
            Position { context: Context::Tag, .. } if is_tag_open && matches!(&*found.markup, "<x" | "</x") => {
                Position { markup: found.markup.replace("x", ""), ..found }
            }
            _ => found,
        }
    }
}

#[derive(Default)]
struct Reader {
    tag: String,
    attribute: String,
    lacks_value: bool,
    purpose: Purpose,
    /// The element whose raw text is being read.
    raw: Option<String>,
    script: Option<Script>,
}

impl Reader {
    /// Returns the position once an event holds the probe.
    fn take(&mut self, event: CallbackEvent<'_>) -> Option<Position> {
        let decode = String::from_utf8_lossy;
        let at =
            |markup: String, context: Context| Some(Position { markup: markup.into(), context, ..Position::default() });
        match event {
            CallbackEvent::OpenStartTag { name } => {
                (self.tag, self.purpose, self.lacks_value) = (decode(name).into_owned(), Purpose::Usual, false);
                at(format!("<{}", self.tag.split_once(MARK)?.0), Context::Tag)
            }
            CallbackEvent::AttributeName { name } => {
                // After `class ` an `=` may still follow, so the name before the space is kept.
                let previous = std::mem::replace(&mut self.attribute, decode(name).into_owned());
                let previous =
                    if std::mem::replace(&mut self.lacks_value, true) { previous + " " } else { String::new() };
                let markup = match self.attribute.split_once(MARK)?.0 {
                    "" => format!("{} {previous}", self.open_tag()),
                    typed => format!("{} {typed}", self.open_tag()),
                };
                at(markup, Context::Tag)
            }
            CallbackEvent::AttributeValue { value } => {
                let value = decode(value);
                self.lacks_value = false;
                self.purpose = Purpose::of(&self.tag, &self.attribute, &value).unwrap_or(self.purpose);
                let (before, probe) = value.split_once(MARK)?;
                let quote = ["\"", "'", ""][probe.matches(MARK).count().min(2)];
                let (start, context) = self.attribute_context(before, quote);
                let markup = format!("{} {}={quote}{start}", self.open_tag(), self.attribute);
                Some(Position {
                    markup: markup.into(),
                    context,
                    script: Script::default(),
                    quote: quote.chars().next(),
                })
            }
            CallbackEvent::CloseStartTag { .. } => {
                self.raw = html5gum::naive_next_state(self.tag.as_bytes()).map(|_| self.open_tag());
                (self.tag, self.purpose, self.lacks_value) = Default::default();
                None
            }
            CallbackEvent::EndTag { name } => {
                (self.raw, self.script, self.lacks_value) = (None, None, false);
                at(format!("</{}", decode(name).split_once(MARK)?.0), Context::Tag)
            }
            CallbackEvent::String { value } => {
                let text = decode(value);
                let (before, _) = text.split_once(MARK)?;
                let markup = self.raw.as_ref().map(|tag| format!("{tag}>")).unwrap_or_default();
                match markup == "<script>" {
                    true => Some(Position {
                        markup: markup.into(),
                        context: Context::Script,
                        script: self.script.unwrap_or_default().read(before),
                        quote: None,
                    }),
                    false => at(markup, Context::Text),
                }
            }
            CallbackEvent::Comment { value } => {
                decode(value).contains(MARK).then(|| at("<!-- ".to_owned(), Context::Text))?
            }
            CallbackEvent::Doctype { .. } | CallbackEvent::Error(_) => None,
        }
    }

    fn open_tag(&self) -> String {
        // Attributes outside a start tag are in an end tag, whose name comes only after them.
        let tag = if self.tag.is_empty() { "/x" } else { &self.tag };
        format!("<{tag}{}", self.purpose.markup())
    }

    /// What stands for the value so far, and the context at its end.
    fn attribute_context(&self, value: &str, quote: &str) -> (String, Context) {
        let name = self.attribute.clone();
        let value = value.trim_start().to_ascii_lowercase();
        if quote.is_empty() {
            let start = if value.is_empty() { "" } else { "x" };
            return (start.to_owned(), Context::UnquotedAttribute(name));
        }
        if attributes::is_code(&name) {
            return (String::new(), Context::CodeAttribute(name));
        }
        if attributes::can_be_made_code(&name) && (value.is_empty() || value.starts_with('j')) {
            return (value.chars().take(1).collect(), Context::CodeAttribute(name));
        }
        if name == "srcdoc" {
            return (String::new(), Context::MarkupAttribute(name));
        }
        if self.tag == "meta" && name == "content" {
            return self.refresh_context(&value);
        }
        let Some(target) = attributes::target(&self.tag, &name, self.purpose) else {
            return ("x".to_owned(), Context::Text);
        };
        match RUN_ADDRESSES.into_iter().find(|kind| value.starts_with(kind)) {
            Some(kind) if target != Target::Media => (kind.to_owned(), Context::RunAddress(name)),
            _ => self.address_context(target, &value),
        }
    }

    fn address_context(&self, target: Target, value: &str) -> (String, Context) {
        let start = address::shortened(value);
        let context = match address::Part::after(start, target) {
            Some(_) => Context::Address { attribute: self.attribute.clone(), target, start },
            None => Context::Text,
        };
        (start.to_owned(), context)
    }

    fn refresh_context(&self, content: &str) -> (String, Context) {
        // `http-equiv` may only follow.
        let looks_like_refresh = content.starts_with(|first: char| first.is_ascii_digit()) && content.contains("url=");
        if self.purpose != Purpose::Refreshes && !looks_like_refresh {
            return ("x".to_owned(), Context::Text);
        }
        match attributes::refresh_address(content) {
            Some(address) => {
                let (start, context) = self.address_context(Target::Redirect, address);
                (format!("0;url={start}"), context)
            }
            // Data in the delay can bring an address of its own.
            None => self.address_context(Target::Redirect, ""),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn finds_the_context_wherever_the_text_is_cut() {
        let named = |make: fn(String) -> Context, name: &str| make(name.to_owned());
        let address = |name: &str, target, start| Context::Address { attribute: name.to_owned(), target, start };
        for (text, context) in [
            ("<p>a < b", Context::Text),
            ("<p title='a>b' class=\"", Context::Text),
            ("<p title=\"it's ", Context::Text),
            ("<p title='x' ", Context::Tag),
            ("<p class = ", named(Context::UnquotedAttribute, "class")),
            ("<p class=a", named(Context::UnquotedAttribute, "class")),
            ("<A HREF=' ", address("href", Target::Link, "")),
            ("<form action='https://shop.example", address("action", Target::Content, "//x")),
            ("<script src='/js/", address("src", Target::Script, "x/")),
            ("<script src='/app.js?v=", Context::Text),
            ("<b hx-vals='js:{", named(Context::CodeAttribute, "hx-vals")),
            ("<b hx-vals='{", Context::Text),
            ("<a href='JavaScript:f(", named(Context::RunAddress, "href")),
            ("<a href=\"/find?q=", Context::Text),
            ("<b onclick=\"go('", named(Context::CodeAttribute, "onclick")),
            ("<script async>if (a<b) f(", Context::Script),
            ("<textarea><script>", Context::Text),
            ("<", Context::Tag),
        ] {
            for cut in 0..=text.len() {
                assert_eq!(
                    Position::default().after(&text[..cut]).after(&text[cut..]).context,
                    context,
                    "{text} at {cut}"
                );
            }
        }
    }

    #[test]
    fn the_short_cut_ends_where_the_tokenizer_does() {
        const PIECES: [&str; 22] = [
            "<",
            "<a",
            "</a",
            "<p>",
            ">",
            "/",
            " ",
            " href",
            "=",
            "=\"",
            "='",
            "\"",
            "'",
            "x",
            "é",
            "<script>",
            "</script>",
            "<TITLE ",
            "</title>",
            "<!--",
            "-->",
            "&",
        ];
        let mut random = fastrand::Rng::with_seed(1);
        for _ in 0..20_000 {
            let texts: [String; 2] = std::array::from_fn(|_| {
                (0..random.usize(1..7)).map(|_| PIECES[random.usize(..PIECES.len())]).collect()
            });
            let end = |step: fn(Position, &str) -> Position| {
                texts.iter().fold(Position::default(), |at, text| step(at, text))
            };
            assert_eq!(end(Position::after), end(Position::tokenized), "{texts:?}");
        }
    }

    #[test]
    fn knows_where_scripts_and_comments_end() {
        let protected = |text| Position::default().after(text).is_protected();
        assert!(protected("<script>a</script>") && protected("<!-- <script> ") && protected("<script>f('a', \""));
        assert!(protected("<script type=\"application/ld+json\">{"));
        assert!(!protected("<!-- a --><script>") && !protected("<script>f(`") && !protected("<script>// it's\nf("));
    }
}
