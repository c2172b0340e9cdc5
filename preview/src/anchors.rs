//! The places in a page's HTML where the browser can be told an offset without the page changing.

use html5gum::emitters::callback::{CallbackEmitter, CallbackEvent};
use html5gum::{Span, Tokenizer};
use neutral_syntax::html::plain_tag_len;
use serde::Serializer;

/// Byte offsets, in order. They are sent as text, with spaces between them.
#[derive(Debug, Default, PartialEq, serde::Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub(crate) struct Anchors {
    /// The `<` of each start tag, which can take one more attribute.
    #[serde(serialize_with = "as_text")]
    #[cfg_attr(test, ts(type = "string"))]
    pub(crate) tags: Vec<usize>,
    /// Where visible text from another source begins, and a comment can stand.
    #[serde(serialize_with = "as_text")]
    #[cfg_attr(test, ts(type = "string"))]
    pub(crate) texts: Vec<usize>,
}

/// `cuts` are the offsets, in order, at which the output's source changes.
pub(crate) fn find(html: &str, mut cuts: &[usize]) -> Anchors {
    let (mut anchors, bytes, mut text_start) = (Anchors::default(), html.as_bytes(), 0);
    while text_start < html.len() {
        let is_markup =
            |at: &usize| bytes.get(at + 1).is_some_and(|next| next.is_ascii_alphabetic() || b"/!?".contains(next));
        let mut openers = memchr::memchr_iter(b'<', &bytes[text_start..]).map(|at| text_start + at);
        let text_end = openers.find(is_markup).unwrap_or(html.len());
        let mut start = text_start;
        while start < text_end {
            cuts = &cuts[cuts.iter().take_while(|&&cut| cut <= start).count()..];
            let end = cuts.first().map_or(text_end, |&cut| cut.min(text_end));
            // Not before whitespace: `<pre>` drops a line break only if nothing comes first.
            let at = end - bytes[start..end].trim_ascii_start().len();
            if at < end && !ends_inside_entity(&bytes[text_start..at]) {
                anchors.texts.push(at);
            }
            start = end;
        }
        if bytes.get(text_end + 1).is_some_and(u8::is_ascii_alphabetic) {
            anchors.tags.push(text_end);
        }
        text_start = text_end + plain_tag_len(&bytes[text_end..]).unwrap_or_else(|| construct_len(&html[text_end..]));
    }
    anchors
}

/// The length of the tag, comment or doctype that `html` starts with, or of the whole element if it holds raw text.
fn construct_len(html: &str) -> usize {
    const EMPTY_END_TAG: &str = "</>";
    if html.starts_with(EMPTY_END_TAG) {
        return EMPTY_END_TAG.len();
    }
    let mut holds_raw_text = false;
    let mut emitter = CallbackEmitter::new(|event: CallbackEvent<'_>, span: Span<usize>| match event {
        CallbackEvent::OpenStartTag { name } => {
            holds_raw_text = html5gum::naive_next_state(name).is_some();
            None
        }
        CallbackEvent::CloseStartTag { .. } if !holds_raw_text => Some(span.end),
        CallbackEvent::EndTag { .. } | CallbackEvent::Comment { .. } | CallbackEvent::Doctype { .. } => Some(span.end),
        _ => None,
    });
    emitter.naively_switch_states(true);
    let end = Tokenizer::new_with_emitter(html, emitter).flatten().next();
    end.filter(|&end| end > 0 && html.is_char_boundary(end)).unwrap_or(html.len())
}

/// There can be tens of thousands, and one string is much cheaper to pass along than as many numbers.
fn as_text<S: Serializer>(offsets: &[usize], serializer: S) -> Result<S::Ok, S::Error> {
    let mut text = String::with_capacity(offsets.len() * 7);
    offsets.iter().for_each(|&offset| text.extend([itoa::Buffer::new().format(offset), " "]));
    serializer.serialize_str(text.trim_end())
}

fn ends_inside_entity(text: &[u8]) -> bool {
    const LONGEST_ENTITY: usize = 34;
    text.iter().rev().take(LONGEST_ENTITY).find(|byte| !byte.is_ascii_alphanumeric() && **byte != b'#') == Some(&b'&')
}

#[cfg(test)]
mod tests {
    use super::*;

    /// `|` is a cut. In the result, `^` stands before each anchored tag and `~` before each anchored text.
    fn anchored(cut_html: &str) -> String {
        let cuts: Vec<usize> = cut_html.match_indices('|').enumerate().map(|(count, (at, _))| at - count).collect();
        let mut html = cut_html.replace('|', "");
        let Anchors { tags, texts } = find(&html, &cuts);
        let mut marks: Vec<_> = tags.iter().map(|&at| (at, '^')).chain(texts.iter().map(|&at| (at, '~'))).collect();
        marks.sort();
        marks.into_iter().rev().for_each(|(at, mark)| html.insert(at, mark));
        html
    }

    #[test]
    fn anchors_go_only_where_they_change_nothing() {
        for (html, expected) in [
            ("<p a='|<b>|'>é |x| |<BR/>y</p>", "^<p a='<b>'>~é ~x ^<BR/>~y</p>"),
            ("<!doctype html><a b=c>d</><?e>f<i", "<!doctype html>^<a b=c>~d</><?e>~f^<i"),
            ("<pre>\r\n  a</pre>", "^<pre>\r\n  ~a</pre>"),
            ("<title>a|<b></title><script>|'<i>'</script>c", "^<title>a<b></title>^<script>'<i>'</script>~c"),
            ("<!-- <a>|b -->&|amp|; |&#|65; 1 < |2", "<!-- <a>b -->~&amp; ~&#65; 1 < ~2"),
        ] {
            assert_eq!(anchored(html), expected);
        }
    }
}
