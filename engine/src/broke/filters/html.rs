//! Filters that escape, read or write HTML.

use std::fmt::Write;

use serde_json::Value as Json;

use super::{Use, links, plain, text};
use crate::broke::value::{Value, escape};
use crate::error::Outcome;
use crate::meter;
use crate::php::deeper;

const VOID_ELEMENTS: [&str; 9] = ["br", "col", "link", "base", "img", "param", "area", "hr", "input"];
/// Taking tags out can put new ones together, so it is repeated.
const MOST_STRIPPINGS: usize = 50;

pub(super) fn apply(given: &Use) -> Outcome<Option<Value>> {
    let escaped = || given.text().and_then(|_| given.input.rendered(given.escapes));
    let lines = || Outcome::Ok(escaped()?.replace("\r\n", "\n").replace('\r', "\n"));
    let markup = match given.name {
        "safe" => return Ok(Some(Value::Text(given.input.printed()?, true))),
        "escape" if given.input.is_safe() => return Ok(Some(given.input.clone())),
        "escape" | "force_escape" => escape(&given.text()?),
        "linebreaksbr" => lines()?.replace('\n', "<br/>"),
        "linebreaks" => {
            let (text, mut paragraphs) = (lines()?, Vec::new());
            let mut rest = text.as_str();
            while let Some((paragraph, after)) = rest.split_once("\n\n") {
                paragraphs.push(paragraph.replace('\n', "<br>"));
                rest = after.trim_start_matches('\n');
            }
            paragraphs.push(rest.replace('\n', "<br>"));
            format!("<p>{}</p>", paragraphs.join("</p>\n\n<p>"))
        }
        "linenumbers" => {
            let text = escaped()?;
            let width = text.split('\n').count().to_string().len();
            Vec::from_iter(text.split('\n').zip(1..).map(|(line, number)| format!("{number:0width$}. {line}")))
                .join("\n")
        }
        "unordered_list" => {
            let mut out = String::new();
            list_items(&given.input.items()?.ok_or("`unordered_list` needs a list")?, given.escapes, 0, &mut out)?;
            out
        }
        "json_script" => {
            let (mut json, id) = (String::new(), given.argument.unwrap_or(&Value::Null).rendered(true)?);
            write_json(&given.input.to_json()?, &mut json);
            format!(r#"<script id="{id}" type="application/json">{}</script>"#, text::for_script(&json, "<>&"))
        }
        "urlize" | "urlizetrunc" => {
            let most = given.argument.map(|_| given.required_integer()).transpose()?.map(|most| most.max(0) as usize);
            links::urlize(&given.text()?, most, given.escapes && !given.input.is_safe())?
        }
        _ => return Ok(reshape(given)?.map(plain)),
    };
    Ok(Some(Value::text(markup, true)))
}

/// The filters whose result is only as safe as their input.
fn reshape(given: &Use) -> Outcome<Option<String>> {
    Ok(Some(match given.name {
        "striptags" => {
            let strip = |html: &String| {
                Some(pieces(html).filter(|piece| !is_tag(piece)).collect::<String>()).filter(|less| less != html)
            };
            std::iter::successors(Some(given.text()?.to_string()), strip)
                .take(MOST_STRIPPINGS)
                .last()
                .unwrap_or_default()
        }
        "removetags" => {
            let names = given.argument_or("")?;
            let is_removed =
                |piece: &str| is_tag(piece) && names.split_whitespace().any(|name| name == tag_name(piece));
            pieces(&given.text()?).filter(|piece| !is_removed(piece)).collect()
        }
        "fix_ampersands" => {
            let (text, is_name) = (given.text()?, |character: char| character.is_alphanumeric() || character == '#');
            let is_entity = |rest: &str| rest.starts_with(is_name) && rest.trim_start_matches(is_name).starts_with(';');
            let mend = |(index, part)| {
                [
                    if index == 0 {
                        ""
                    } else if is_entity(part) {
                        "&"
                    } else {
                        "&amp;"
                    },
                    part,
                ]
            };
            text.split('&').enumerate().flat_map(mend).collect()
        }
        "truncatechars_html" => truncate(&given.text()?, given.required_integer()?.max(0) as usize, false),
        "truncatewords_html" => truncate(&given.text()?, given.required_integer()?.max(0) as usize, true),
        _ => return Ok(None),
    }))
}

fn is_tag(piece: &str) -> bool {
    piece.strip_prefix('<').is_some_and(|rest| {
        rest.ends_with('>') && rest.starts_with(|next: char| next.is_ascii_alphabetic() || "/!?".contains(next))
    })
}

fn tag_name(tag: &str) -> &str {
    tag[1..]
        .trim_start_matches('/')
        .split(|end: char| end.is_whitespace() || "/>".contains(end))
        .next()
        .unwrap_or_default()
}

/// Tags, and the runs of text between them.
fn pieces(mut html: &str) -> impl Iterator<Item = &str> {
    std::iter::from_fn(move || {
        let (mut quote, mut previous) = (None, ' ');
        let ends_tag = |character: char| {
            quote = match quote {
                Some(open) => Some(open).filter(|&open| open != character),
                None => Some(character).filter(|character| previous == '=' && "\"'".contains(*character)),
            };
            previous = character;
            quote.is_none() && character == '>'
        };
        let len = match html.chars().next()? {
            '<' if html.starts_with("<!--") => html.find("-->").map_or(html.len(), |at| at + 3),
            '<' if html.get(..2).is_some_and(|start| is_tag(&format!("{start}>"))) => {
                html.find(ends_tag).map_or(html.len(), |at| at + 1)
            }
            first => html[first.len_utf8()..].find('<').map_or(html.len(), |at| at + first.len_utf8()),
        };
        meter::work(1);
        let (piece, rest) = html.split_at(len);
        html = rest;
        Some(piece)
    })
}

fn truncate(html: &str, most: usize, counts_words: bool) -> String {
    let (kept, ending) = if counts_words { (most, " …") } else { (most.saturating_sub(1), "…") };
    let (mut open, mut count, mut end) = (Vec::new(), 0, 0);
    for piece in pieces(html) {
        if !is_tag(piece) {
            let units: Vec<&str> = if counts_words {
                piece.split_whitespace().collect()
            } else {
                piece.split_inclusive(|_| true).collect()
            };
            if let Some(last) = kept.checked_sub(count + 1).and_then(|index| units.get(index)) {
                end = neutral_syntax::Span::of(last, html).end();
            }
            count += units.len();
        } else if count < kept && !piece.ends_with("/>") && !piece.starts_with("<!") {
            let name = tag_name(piece).to_lowercase();
            match piece.starts_with("</") {
                true => open.truncate(open.iter().rposition(|known| *known == name).unwrap_or(open.len())),
                false => open.extend((!VOID_ELEMENTS.contains(&&*name)).then_some(name)),
            }
            meter::work(open.len() / 16);
        }
        if count > most || meter::is_spent() {
            let closers = open.iter().rev().map(|name| format!("</{name}>"));
            return if most == 0 && counts_words {
                String::new()
            } else {
                [html[..end].to_owned(), ending.to_owned()].into_iter().chain(closers).collect()
            };
        }
    }
    html.to_owned()
}

/// A list that follows an item holds that item's children.
fn list_items(items: &[Value], escapes: bool, depth: usize, out: &mut String) -> Outcome<()> {
    let (indent, mut rest) = ("\t".repeat(depth + 1), items);
    while let Some(item) = rest.split_off_first() {
        let _ = write!(out, "{indent}<li>{}", item.rendered(escapes)?);
        meter::reserve(out.len())?;
        if let [Value::List(children), after @ ..] = rest {
            rest = after;
            if !children.is_empty() {
                let _ = writeln!(out, "\n{indent}<ul>");
                deeper(depth, |depth| list_items(children, escapes, depth, out))?;
                let _ = write!(out, "\n{indent}</ul>\n{indent}");
            }
        }
        *out += if rest.is_empty() { "</li>" } else { "</li>\n" };
    }
    Ok(())
}

/// As Python writes it: with spaces, and in ASCII.
fn write_json(json: &Json, out: &mut String) {
    let (brackets, entries): (_, Vec<(Option<&String>, &Json)>) = match json {
        Json::Array(items) => (['[', ']'], items.iter().map(|item| (None, item)).collect()),
        Json::Object(fields) => (['{', '}'], fields.iter().map(|(key, item)| (Some(key), item)).collect()),
        simple => {
            let write = |unit: u16| {
                if unit < 128 { out.push(char::from(unit as u8)) } else { _ = write!(out, "\\u{unit:04x}") }
            };
            return simple.to_string().encode_utf16().for_each(write);
        }
    };
    out.push(brackets[0]);
    for (index, (key, item)) in entries.into_iter().enumerate() {
        out.extend((index > 0).then_some(", "));
        if let Some(key) = key {
            write_json(&key.as_str().into(), out);
            *out += ": ";
        }
        write_json(item, out);
    }
    out.push(brackets[1]);
}
