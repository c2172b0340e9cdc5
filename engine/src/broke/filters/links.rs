//! `urlize`: finding the addresses in a text.

use html5gum::{Token, Tokenizer};

use super::addresses::{ascii_host, quoted_url};
use crate::broke::value::escape;
use crate::error::Outcome;
use crate::meter;

/// A bare host with one of these endings is taken for an address.
const ENDINGS: [&str; 7] = [".com", ".edu", ".gov", ".int", ".mil", ".net", ".org"];
const BRACKETS: [(char, char); 2] = [('(', ')'), ('[', ']')];
const PUNCTUATION: [char; 5] = ['.', ',', ':', ';', '!'];
const NO_FOLLOW: &str = r#" rel="nofollow""#;

fn is_gap(character: char) -> bool {
    character.is_whitespace() || matches!(character, '<' | '>' | '"' | '\'' | '\x1c'..='\x1f')
}

pub(super) fn urlize(text: &str, most: Option<usize>, escapes: bool) -> Outcome<String> {
    let shown = |text: &str| if escapes { escape(text) } else { text.to_owned() };
    let mut out = String::with_capacity(text.len());
    for piece in text.split_inclusive(is_gap) {
        meter::step()?;
        let word = piece.trim_end_matches(is_gap);
        if !word.contains(['.', '@', ':']) {
            out += &shown(piece);
            continue;
        }
        let (before, core, after) = split_punctuation(word)?;
        let Some((address, relation)) = target(core) else {
            out += &shown(piece);
            continue;
        };
        let label = match most {
            Some(most) if core.chars().count() > most => {
                core.chars().take(most.saturating_sub(1)).chain(['…']).collect()
            }
            _ => core.to_owned(),
        };
        out += &shown(before);
        out += &format!(r#"<a href="{}"{relation}>{}</a>"#, escape(&address), shown(&label));
        out += &shown(&after);
        out += &shown(&piece[word.len()..]);
    }
    Ok(out)
}

/// Reads entities as a browser does, so `&copy` needs no `;`. A word has no `<`, so all of it is text.
fn without_entities(word: &str) -> String {
    if !word.contains('&') {
        return word.to_owned();
    }
    meter::work(word.len() / 8);
    let mut plain = String::with_capacity(word.len());
    for token in Tokenizer::new(word).flatten() {
        if let Token::String(text) = token {
            plain += &String::from_utf8_lossy(&text);
        }
    }
    // Python drops these where a browser keeps them.
    plain.retain(|character| !character.is_ascii_control() || character.is_ascii_whitespace());
    plain
}

/// For each kind of bracket, how many more close than open.
fn unopened_brackets(text: &str) -> [isize; 2] {
    BRACKETS.map(|(open, close)| text.matches(close).count() as isize - text.matches(open).count() as isize)
}

/// What stands before an address, the address, and what stands after it.
fn split_punctuation(word: &str) -> Outcome<(&str, &str, String)> {
    let has_entities = word.contains('&');
    let mut unopened = unopened_brackets(word);
    let mut start = 0;
    let mut core = word;
    // From the last piece to the first.
    let mut after: Vec<&str> = Vec::new();
    loop {
        meter::step()?;
        let len = core.len();
        for (index, (open, close)) in BRACKETS.into_iter().enumerate() {
            if let Some(rest) = core.strip_prefix(open) {
                core = rest;
                start += 1;
                unopened[index] += 1;
            }
            if let Some(rest) = core.strip_suffix(close).filter(|_| unopened[index] == 1) {
                after.push(&core[rest.len()..]);
                core = rest;
                unopened[index] -= 1;
            }
        }
        if has_entities {
            // The `;` of an entity is no punctuation. Django then cuts the written text at the places that it counted
            // in the decoded one, so the end of an address with entities shows again after its link.
            let plain = without_entities(core);
            let kept = plain.trim_end_matches(PUNCTUATION);
            let dropped = plain.len() - kept.len();
            if dropped > 0 {
                let place = |count: usize| core.char_indices().nth(count).map_or(core.len(), |(at, _)| at);
                after.push(&core[place(kept.chars().count())..]);
                core = &core[..place(core.chars().count().saturating_sub(dropped))];
                unopened = unopened_brackets(core);
            }
        } else {
            let kept = core.trim_end_matches(PUNCTUATION);
            after.push(&core[kept.len()..]);
            core = kept;
        }
        if core.len() == len {
            meter::reserve(after.iter().map(|piece| piece.len()).sum())?;
            return Ok((&word[..start], core, after.into_iter().rev().collect()));
        }
    }
}

fn starts_with_name(text: &str) -> bool {
    text.starts_with(|first: char| first.is_alphanumeric() || first == '_')
}

/// `word` is in lower case.
fn has_known_ending(word: &str) -> bool {
    let before_mail = word.split('@').next().unwrap_or_default();
    let ends = before_mail.match_indices('/').map(|(at, _)| at).chain([word.len()]);
    let mut hosts = ends.filter_map(|end| before_mail.get(..end));
    hosts.any(|host| {
        let name = ENDINGS.iter().find_map(|ending| host.strip_suffix(ending));
        name.is_some_and(|name| name.chars().nth(1).is_some())
    })
}

/// The address that a word stands for, and the `rel` of its link.
fn target(word: &str) -> Option<(String, &'static str)> {
    let lower = word.to_ascii_lowercase();
    let host = lower.strip_prefix("http://").or(lower.strip_prefix("https://"));
    if host.is_some_and(|host| starts_with_name(host.strip_prefix('[').unwrap_or(host))) {
        return Some((quoted_url(&without_entities(word)), NO_FOLLOW));
    }
    let is_bare_host = starts_with_name(&lower) && !lower.starts_with("http") && has_known_ending(&lower);
    if lower.starts_with("www.") || is_bare_host {
        return Some((quoted_url(&format!("http://{}", without_entities(word))), NO_FOLLOW));
    }
    let (user, domain) = word.split_once('@')?;
    if word.contains(':') || user.is_empty() || domain.contains('@') || !domain.contains('.') || domain.starts_with('.')
    {
        return None;
    }
    Some((format!("mailto:{user}@{}", ascii_host(domain)?), ""))
}
