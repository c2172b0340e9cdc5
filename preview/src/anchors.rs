//! The places in a page's HTML where the browser can be told an offset without the page changing.

use html5gum::emitters::callback::{CallbackEmitter, CallbackEvent};
use html5gum::{Span, Tokenizer};

/// Byte offsets, in order.
#[derive(Debug, Default, PartialEq, serde::Serialize)]
pub(crate) struct Anchors {
    /// The `<` of each start tag, which can take one more attribute.
    pub(crate) tags: Vec<usize>,
    /// Where visible text from another source begins, and a comment can stand.
    pub(crate) texts: Vec<usize>,
}

/// `cuts` are the offsets, in order, at which the output's source changes.
pub(crate) fn find(html: &str, cuts: &[usize]) -> Anchors {
    let (mut anchors, mut is_raw_text) = (Anchors::default(), false);
    let mut emitter = CallbackEmitter::new(|event: CallbackEvent<'_>, span: Span<usize>| {
        match event {
            CallbackEvent::OpenStartTag { name } => {
                is_raw_text = html5gum::naive_next_state(name).is_some();
                anchors.tags.push(span.start);
            }
            CallbackEvent::EndTag { .. } => is_raw_text = false,
            CallbackEvent::String { .. } if !is_raw_text => {
                let inner =
                    cuts[cuts.partition_point(|&cut| cut <= span.start)..].iter().take_while(|&&cut| cut < span.end);
                let mut start = span.start;
                for end in inner.copied().chain([span.end]) {
                    // Not before whitespace: `<pre>` drops a line break only if nothing comes first.
                    let visible = html.get(start..end).map(str::trim_ascii_start).filter(|text| !text.is_empty());
                    let at = visible.map(|visible| end - visible.len());
                    anchors.texts.extend(at.filter(|&at| !ends_inside_entity(&html.as_bytes()[span.start..at])));
                    start = end;
                }
            }
            _ => {}
        }
        None::<()>
    });
    emitter.naively_switch_states(true);
    Tokenizer::new_with_emitter(html, emitter).for_each(drop);
    anchors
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
            ("<pre>\r\n  a</pre>", "^<pre>\r\n  ~a</pre>"),
            ("<title>a|<b></title><script>|'<i>'</script>c", "^<title>a<b></title>^<script>'<i>'</script>~c"),
            ("<!-- <a>|b -->&|amp|; |&#|65; 1 < |2", "<!-- <a>b -->~&amp; ~&#65; 1 < ~2"),
        ] {
            assert_eq!(anchored(html), expected);
        }
    }
}
