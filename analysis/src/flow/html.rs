//! Where a position in an HTML page is.
//!
//! A tokenizer cannot be copied at each branch of a template, so a [`Position`] holds the shortest markup that
//! leads to the same place, such as `<a href="`. To move on, that markup and the new text are tokenized together
//! with a probe behind them, and the token that the probe lands in says where we are.

use std::borrow::Cow;
use std::cell::RefCell;

use html5gum::emitters::callback::{CallbackEmitter, CallbackEvent};
use html5gum::{Span, Tokenizer};
use neutral_syntax::html::skip_plain_markup;
use rustc_hash::FxHashMap;

use super::script::Script;

const MARK: char = '\u{E000}';
/// Closes a tag from any state. How much of it stays in an attribute's value tells how the value was quoted.
const PROBE: &str = "\u{E000}\"\u{E000}'\u{E000}>";
const URL_ATTRIBUTES: &[&str] =
    &["href", "src", "action", "formaction", "data", "poster", "xlink:href", "ping", "manifest"];

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) enum Context {
    /// Text, a comment, or a quoted attribute with no special meaning.
    #[default]
    Text,
    Script,
    /// Where a tag's or an attribute's name goes.
    Tag,
    UnquotedAttribute(String),
    /// An attribute whose value, once its entities are decoded, is run as script or parsed as HTML.
    CodeAttribute(String),
    UrlStart(String),
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Position {
    markup: String,
    context: Context,
    script: Script,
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

    /// Whether an address here is only loaded as a picture or a sound, and so runs no script.
    pub(crate) fn is_in_media_tag(&self) -> bool {
        ["<img ", "<source ", "<video ", "<audio "].iter().any(|tag| self.markup.starts_with(tag))
    }

    /// Whether escaping for HTML makes any text harmless here.
    pub(crate) fn is_protected(&self) -> bool {
        self.context == Context::Text || (self.context == Context::Script && self.script.is_inert())
    }

    /// Moves over text that is not known, and is taken to hold no markup.
    pub(crate) fn after_unknown(self, is_request: bool) -> Position {
        match self.context {
            Context::Script if is_request => Position { script: self.script.after_request_data(), ..self },
            Context::Text | Context::Script | Context::CodeAttribute(_) if !self.markup.ends_with('<') => self,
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
                Position { markup: found.markup.replace('x', ""), ..found }
            }
            _ => found,
        }
    }
}

/// Whether an address has got no further than its host, which more text can then change.
fn is_open_origin(address: &str) -> bool {
    let host = ["https://", "http://", "//"].iter().find_map(|scheme| address.strip_prefix(scheme));
    host.is_some_and(|host| !host.contains(['/', '?', '#', '&', '"', '\'']))
}

#[derive(Default)]
struct Reader {
    tag: String,
    attribute: String,
    lacks_value: bool,
    /// Whether the tag is a `script` that holds data, not code.
    holds_data: bool,
    /// The element whose raw text is being read.
    raw: Option<String>,
    script: Option<Script>,
}

impl Reader {
    /// Returns the position once an event holds the probe.
    fn take(&mut self, event: CallbackEvent<'_>) -> Option<Position> {
        let decode = String::from_utf8_lossy;
        let at = |markup: String, context: Context| Some(Position { markup, context, script: Script::default() });
        match event {
            CallbackEvent::OpenStartTag { name } => {
                (self.tag, self.holds_data, self.lacks_value) = (decode(name).into_owned(), false, false);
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
                if self.tag == "script" && self.attribute == "type" {
                    self.holds_data =
                        ["json", "template", "text/plain", "text/html"].iter().any(|kind| value.contains(kind));
                }
                let (before, probe) = value.split_once(MARK)?;
                let quote = ["\"", "'", ""][probe.matches(MARK).count().min(2)];
                let (start, context) = self.attribute_context(before, quote);
                at(format!("{} {}={quote}{start}", self.open_tag(), self.attribute), context)
            }
            CallbackEvent::CloseStartTag { .. } => {
                self.raw = html5gum::naive_next_state(self.tag.as_bytes()).map(|_| self.open_tag());
                (self.tag, self.holds_data, self.lacks_value) = Default::default();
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
                        markup,
                        context: Context::Script,
                        script: self.script.unwrap_or_default().read(before),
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
        format!("<{tag}{}", if self.holds_data { " type=\"json\"" } else { "" })
    }

    /// What stands for the value so far, and the context at its end.
    fn attribute_context<'a>(&self, value: &'a str, quote: &str) -> (&'a str, Context) {
        let name = self.attribute.clone();
        let is_url = URL_ATTRIBUTES.contains(&&*name) && (name != "data" || self.tag == "object");
        let value = value.trim_start();
        if quote.is_empty() {
            (if value.is_empty() { "" } else { "x" }, Context::UnquotedAttribute(name))
        } else if (name.starts_with("on") && name.len() > 3 && !name.contains('-')) || name == "srcdoc" {
            ("", Context::CodeAttribute(name))
        } else if is_url && value.get(..11).is_some_and(|scheme| scheme.eq_ignore_ascii_case("javascript:")) {
            ("javascript:", Context::CodeAttribute(name))
        } else if is_url && value.starts_with("data:text/html") {
            ("data:text/html", Context::CodeAttribute(name))
        } else if is_url && ("javascript:".starts_with(value) || (self.tag == "script" && is_open_origin(value))) {
            (value, Context::UrlStart(name))
        } else {
            ("x", Context::Text)
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn finds_the_context_wherever_the_text_is_cut() {
        let named = |make: fn(String) -> Context, name: &str| make(name.to_owned());
        for (text, context) in [
            ("<p>a < b", Context::Text),
            ("<p title='a>b' class=\"", Context::Text),
            ("<p title=\"it's ", Context::Text),
            ("<p title='x' ", Context::Tag),
            ("<p class = ", named(Context::UnquotedAttribute, "class")),
            ("<p class=a", named(Context::UnquotedAttribute, "class")),
            ("<A HREF=' ", named(Context::UrlStart, "href")),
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
