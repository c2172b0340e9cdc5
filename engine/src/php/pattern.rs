//! PHP's regular expressions, with their delimiters and flags.

use std::borrow::Cow;
use std::cell::RefCell;
use std::ops::Range;
use std::rc::Rc;

use fancy_regex::{Regex, RegexBuilder};
use neutral_syntax::quoted;
use rustc_hash::FxHashMap;

use crate::error::{Fault, Outcome};
use crate::meter;

/// PHP's own default.
const MAX_BACKTRACKING: usize = 1_000_000;
const MOST_KEPT: usize = 64;
/// Without the flag `u` a pattern works on bytes. Those above ASCII are moved here, where no class or case has them.
const PRIVATE_USE: u32 = 0xE000;

pub(crate) struct Pattern {
    regex: Regex,
    is_unicode: bool,
}

/// Where each group matched. The first is the whole match.
pub(crate) type Groups = Vec<Option<Range<usize>>>;

fn as_characters(bytes: &[u8], is_unicode: bool) -> Cow<'_, str> {
    if is_unicode || bytes.is_ascii() {
        return String::from_utf8_lossy(bytes);
    }
    let moved = |&byte: &u8| char::from_u32(u32::from(byte) + if byte.is_ascii() { 0 } else { PRIVATE_USE });
    bytes.iter().filter_map(moved).collect()
}

/// Rewrites what PCRE reads differently from our engine.
fn translate(source: &str, dollar: &str) -> String {
    let (mut out, mut characters, mut class_start) = (String::new(), source.char_indices(), None);
    while let Some((at, character)) = characters.next() {
        let rest = &source[at + character.len_utf8()..];
        match (character, class_start) {
            ('\\', _) => match characters.next().map(|(_, next)| next) {
                Some('h') => out.push_str(r"[\t\p{Zs}]"),
                Some('R') => out.push_str(r"(?:\r\n|[\n\r])"),
                Some('Z') => out.push_str(r"(?=\n?\z)"),
                Some(next) if next.is_ascii_alphanumeric() => out.extend(['\\', next]),
                next => out.extend(next.map(|next| format!("\\x{{{:x}}}", u32::from(next)))),
            },
            ('[', None) => {
                class_start = Some(at + 1 + usize::from(rest.starts_with('^')));
                out.push('[');
            }
            ('[', Some(_)) if rest.starts_with(':') && rest.contains(":]") => {
                out.push('[');
                out.extend(characters.by_ref().map(|(_, next)| next).take_while(|&next| next != ']').chain([']']));
            }
            (']', Some(start)) if at > start => {
                class_start = None;
                out.push(']');
            }
            ('[' | ']' | '&' | '~', Some(_)) => out.extend(['\\', character]),
            ('$', None) => out.push_str(dollar),
            _ => out.push(character),
        }
    }
    out
}

impl Pattern {
    pub(crate) fn get(written: &[u8]) -> Outcome<Rc<Pattern>> {
        thread_local!(static KEPT: RefCell<FxHashMap<Vec<u8>, Rc<Pattern>>> = RefCell::default());
        KEPT.with_borrow_mut(|kept| {
            if let Some(known) = kept.get(written) {
                return Ok(known.clone());
            } else if kept.len() >= MOST_KEPT {
                kept.clear();
            }
            meter::work(5_000 + 100 * written.len());
            meter::step()?;
            let shown = quoted(&String::from_utf8_lossy(written));
            let pattern = Pattern::compile(written)
                .map_err(|cause| format!("{shown} is no regular expression, or is not supported: {cause}"))?;
            Ok(kept.entry(written.to_vec()).or_insert(Rc::new(pattern)).clone())
        })
    }

    fn compile(written: &[u8]) -> Result<Pattern, String> {
        let delimited = written.trim_ascii_start().split_first();
        let (&opener, rest) = delimited
            .filter(|(opener, _)| opener.is_ascii_punctuation() && **opener != b'\\')
            .ok_or("it needs delimiters, as in `/a/`")?;
        let closer = b"([{<".iter().position(|&bracket| bracket == opener).map_or(opener, |index| b")]}>"[index]);
        let end = memchr::memrchr(closer, rest).ok_or("it lacks its closing delimiter")?;
        let flags = String::from_utf8_lossy(&rest[end + 1..]);
        if let Some(unknown) = flags.chars().find(|&flag| !"imsxuUADS \n".contains(flag)) {
            return Err(format!("the flag `{unknown}` is not supported"));
        }
        let is_unicode = flags.contains('u');
        let dollar = if flags.contains(['m', 'D']) { "$" } else { r"(?=\n?\z)" };
        let source = translate(&as_characters(&rest[..end], is_unicode), dollar);
        let inline: String = flags.matches(['i', 'm', 's', 'x', 'U']).map(|flag| format!("(?{flag})")).collect();
        let source = if flags.contains('A') { format!(r"{inline}\A(?:{source})") } else { inline + &source };
        let regex = RegexBuilder::new(&source).backtrack_limit(MAX_BACKTRACKING).build();
        Ok(Pattern { regex: regex.map_err(|cause| cause.to_string())?, is_unicode })
    }

    /// Visits the matches in order, while `visit` returns true. Ranges are bytes of `subject`.
    pub(crate) fn each_match(&self, subject: &[u8], mut visit: impl FnMut(Groups) -> Outcome<bool>) -> Outcome<()> {
        let text = as_characters(subject, self.is_unicode);
        if self.is_unicode && *text.as_bytes() != *subject {
            return Err("a pattern with the flag `u` needs valid UTF-8".into());
        }
        meter::work(subject.len() / 4);
        let starts = (text.len() > subject.len()).then(|| Vec::from_iter(text.char_indices().map(|(at, _)| at)));
        let offset = |at: usize| starts.as_ref().map_or(at, |starts| starts.partition_point(|&start| start < at));
        for found in self.regex.captures_iter(&text) {
            let found = found.map_err(|_| Fault::limit("the regular expression backtracks more than the limit"))?;
            meter::work(4);
            meter::step()?;
            if !visit(
                found.iter().map(|group| group.map(|group| offset(group.start())..offset(group.end()))).collect(),
            )? {
                break;
            }
        }
        Ok(())
    }

    pub(crate) fn is_match(&self, subject: &[u8]) -> Outcome<bool> {
        let mut has_matched = false;
        self.each_match(subject, |_| Ok(std::mem::replace(&mut has_matched, true))).map(|()| has_matched)
    }

    pub(crate) fn replace_with(
        &self,
        subject: &[u8],
        most: usize,
        mut write: impl FnMut(&Groups, &mut Vec<u8>) -> Outcome<()>,
    ) -> Outcome<Vec<u8>> {
        let (mut out, mut copied, mut count) = (Vec::new(), 0, 0);
        self.each_match(subject, |groups| {
            let Some(whole) = groups[0].clone().filter(|whole| count < most && whole.start >= copied) else {
                return Ok(false);
            };
            out.extend(&subject[copied..whole.start]);
            (copied, count) = (whole.end, count + 1);
            write(&groups, &mut out).map(|()| true)
        })?;
        out.extend(&subject[copied..]);
        Ok(out)
    }

    /// In `replacement`, `$1`, `${1}` and `\1` stand for a group.
    pub(crate) fn replace(&self, subject: &[u8], replacement: &[u8], most: usize) -> Outcome<Vec<u8>> {
        self.replace_with(subject, most, |groups, out| {
            let mut rest = replacement;
            while let Some(&byte) = rest.split_off_first() {
                let braced = usize::from(byte == b'$' && rest.starts_with(b"{"));
                let len = rest[braced..].iter().take(2).take_while(|next| next.is_ascii_digit()).count();
                if b"$\\".contains(&byte) && len > 0 && (braced == 0 || rest.get(1 + len) == Some(&b'}')) {
                    let number =
                        rest[braced..][..len].iter().fold(0, |sum, digit| 10 * sum + usize::from(digit - b'0'));
                    out.extend(groups.get(number).cloned().flatten().map_or(&[][..], |group| &subject[group]));
                    rest = &rest[len + 2 * braced..];
                } else if byte == b'\\' && matches!(rest.first(), Some(b'\\' | b'$')) {
                    out.extend(rest.split_off_first());
                } else {
                    out.push(byte);
                }
                meter::reserve(out.len())?;
            }
            Ok(())
        })
    }
}
