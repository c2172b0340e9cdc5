//! Functions that write text in another form, or read it back.

use base64::Engine as _;
use base64::prelude::{BASE64_STANDARD, BASE64_STANDARD_NO_PAD};
use bstr::ByteSlice;
use md5::{Digest, Md5};
use neutral_syntax::entities;
use sha1::Sha1;

use super::{Arguments, list_of, or_false};
use crate::digest::hex;
use crate::error::Outcome;
use crate::php::{Value, html, json, url};

const ENT_QUOTES: i64 = 3;
const PHP_QUERY_RFC3986: i64 = 2;

pub(super) fn call(given: &Arguments) -> Outcome<Option<Value>> {
    let digest = |bytes: &[u8]| if given.flag(1) { Value::from(bytes) } else { hex(bytes).into() };
    Ok(Some(match given.function {
        name @ ("htmlspecialchars" | "htmlentities") => {
            let (named, again) = (name == "htmlentities", given.values.get(3).is_none_or(Value::is_true));
            let escaping = html::Escaping { named, again, ..html::SPECIAL };
            escaping.with_flags(given.integer_or(1, ENT_QUOTES)?).apply(&given.string(0)?).into()
        }
        "html_entity_decode" => entities::decode(&given.string(0)?, |_| true).into(),
        "htmlspecialchars_decode" => entities::decode(&given.string(0)?, |found| "<>&\"'".contains(found)).into(),
        "nl2br" => html::nl2br(&given.text(0)?, if given.has(1) && !given.flag(1) { "<br>" } else { "<br />" }).into(),
        "strip_tags" => {
            let kept = match given.values.get(1).and_then(Value::as_array) {
                Some(names) => names.values().flat_map(|name| [b"<", &*name.to_text(), b">"].concat()).collect(),
                None => given.text_or(1, "")?.to_vec(),
            };
            html::strip_tags(&given.text(0)?, &kept.to_ascii_lowercase()).into()
        }
        "addslashes" => {
            let escape = |text: Vec<u8>, (plain, escaped)| text.replace(plain, escaped);
            [("\\", r"\\"), ("'", r"\'"), ("\"", "\\\""), ("\0", r"\0")]
                .into_iter()
                .fold(given.text(0)?.to_vec(), escape)
                .into()
        }
        "urlencode" => url::encode(&given.text(0)?).into(),
        "rawurlencode" => url::encode_raw(&given.text(0)?).into(),
        "urldecode" => url::decode_raw(&given.text(0)?.replace("+", " ")).into(),
        "rawurldecode" => url::decode_raw(&given.text(0)?).into(),
        "http_build_query" => {
            let (prefix, separator) = (given.text_or(1, "")?, given.text_or(2, "&")?);
            let encode = if given.integer_or(3, 1)? == PHP_QUERY_RFC3986 { url::encode_raw } else { url::encode };
            let query = url::Query { number_prefix: &prefix.lossy(), separator: &separator.lossy(), encode };
            query.build(given.array(0)?)?.into()
        }
        "base64_encode" => BASE64_STANDARD.encode(&*given.text(0)?).into(),
        "base64_decode" => {
            let mut text = given.text(0)?.to_vec();
            text.retain(|byte| byte.is_ascii_alphanumeric() || b"+/".contains(byte));
            or_false(BASE64_STANDARD_NO_PAD.decode(text).ok())
        }
        "bin2hex" => hex(&given.text(0)?).into(),
        "md5" => digest(&Md5::digest(&*given.text(0)?)),
        "sha1" => digest(&Sha1::digest(&*given.text(0)?)),
        "json_encode" => json::encode(given.value(0)?, given.integer_or(1, 0)?)?,
        "json_decode" => json::decode(&given.text(0)?)?,
        "str_getcsv" => csv_fields(given)?,
        _ => return Ok(None),
    }))
}

fn csv_fields(given: &Arguments) -> Outcome<Value> {
    let sign = |index, default| Outcome::Ok(given.text_or(index, default)?.first().copied());
    let (line, separator, quote, escape) =
        (given.text(0)?, sign(1, ",")?.or(Some(b',')), sign(2, "\"")?, sign(3, "\\")?);
    let mut rest = Some(line.trim_end_with(|last| matches!(last, '\r' | '\n')));
    if rest == Some(b"") {
        return list_of([Value::Null]);
    }
    list_of(std::iter::from_fn(|| {
        let (mut text, mut field) = (rest?, Vec::new());
        let gap = text.iter().take_while(|&&byte| byte.is_ascii_whitespace() && Some(byte) != separator).count();
        if quote.is_some() && text.get(gap).copied() == quote {
            text = &text[gap + 1..];
            while let Some(&byte) = text.split_off_first() {
                if Some(byte) == quote && text.first() != Some(&byte) {
                    break;
                }
                field.extend((Some(byte) != quote).then_some(byte));
                field.extend((Some(byte) == quote || Some(byte) == escape).then(|| text.split_off_first()).flatten());
            }
        }
        let end = text.iter().position(|&byte| Some(byte) == separator);
        field.extend(&text[..end.unwrap_or(text.len())]);
        rest = end.map(|end| &text[end + 1..]);
        Some(field)
    }))
}
