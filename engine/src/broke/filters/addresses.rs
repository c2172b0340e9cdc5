//! Writing an address in ASCII, for the links that `urlize` makes.

use std::net::Ipv6Addr;

use stringprep::tables;
use unicode_normalization::UnicodeNormalization;

use super::text::percent_encoded;
use crate::meter;
use crate::php::url;

const LONGEST_LABEL: usize = 63;
/// No label that is longer shrinks enough, and encoding takes quadratic time.
const LONGEST_RAW_LABEL: usize = 1024;
const ENCODED_PREFIX: &str = "xn--";
const DOTS: [char; 4] = ['.', '\u{3002}', '\u{ff0e}', '\u{ff61}'];

fn decoded(text: &str) -> String {
    String::from_utf8_lossy(&url::decode_raw(text.as_bytes())).into_owned()
}

/// Percent-encodes, but not a second time.
fn requoted(text: &str) -> String {
    percent_encoded(&decoded(text), "!$&'()*+,;=:/?#[]@")
}

fn requoted_query(query: &str) -> String {
    // Django decodes twice, so `%2541` is `A`.
    let field = |text: &str| percent_encoded(&decoded(&decoded(&text.replace('+', " "))), " ").replace(' ', "+");
    let mut pairs = Vec::new();
    for pair in query.split('&').filter(|pair| !pair.is_empty()) {
        let (name, value) = pair.split_once('=').unwrap_or((pair, ""));
        pairs.push(format!("{}={}", field(name), field(value)));
    }
    pairs.join("&")
}

/// `address` starts with a scheme and `://`. If its host is not valid, all of it is only percent-encoded.
pub(super) fn quoted_url(address: &str) -> String {
    meter::work(address.len() / 4);
    let one_line = address.replace(['\t', '\r', '\n'], "");
    let (scheme, rest) = one_line.split_once("://").unwrap_or_default();
    let (rest, fragment) = rest.split_once('#').unwrap_or((rest, ""));
    let (rest, query) = rest.split_once('?').unwrap_or((rest, ""));
    let (authority, path) = rest.split_at(rest.find('/').unwrap_or(rest.len()));
    let Some(host) = ascii_host(authority).filter(|_| is_valid_authority(authority)) else {
        return requoted(address);
    };
    let mut quoted = format!("{}://{host}{}", scheme.to_ascii_lowercase(), requoted(path));
    for (sign, part) in [("?", requoted_query(query)), ("#", requoted(fragment))] {
        if !part.is_empty() {
            quoted.extend([sign, &part]);
        }
    }
    quoted
}

fn is_valid_authority(authority: &str) -> bool {
    // Such a character, as `℀` is `a/c`, would change where the host ends.
    let hides_delimiter = |character: char| character.nfkc().any(|part| "/?#@:".contains(part));
    if authority.chars().any(|character| !character.is_ascii() && hides_delimiter(character)) {
        return false;
    }
    let Some((_, bracketed)) = authority.split_once('[') else { return !authority.contains(']') };
    let Some((address, _)) = bracketed.split_once(']') else { return false };
    let without_zone = address.split('%').next().unwrap_or_default();
    without_zone.parse::<Ipv6Addr>().is_ok()
}

/// A host by IDNA 2003, which Python follows. `None` if it cannot be written in ASCII.
pub(super) fn ascii_host(host: &str) -> Option<String> {
    let labels = host.strip_suffix(DOTS).unwrap_or(host);
    let encoded = labels.split(DOTS).map(ascii_label).collect::<Option<Vec<_>>>()?;
    let final_dot = if labels.len() < host.len() { "." } else { "" };
    Some(encoded.join(".") + final_dot)
}

fn ascii_label(written: &str) -> Option<String> {
    if written.len() > LONGEST_RAW_LABEL {
        return None;
    }
    let mut label = if written.is_ascii() { written.to_owned() } else { folded(written)? };
    if !label.is_ascii() {
        if label.starts_with(ENCODED_PREFIX) || label.chars().count() > LONGEST_LABEL {
            return None;
        }
        label = format!("{ENCODED_PREFIX}{}", punycode::encode(&label).ok()?);
    }
    (1..=LONGEST_LABEL).contains(&label.len()).then_some(label)
}

/// Nameprep. The crate's own function also refuses what is newer than Unicode 3.2, such as most emoji.
fn folded(label: &str) -> Option<String> {
    let visible = label.chars().filter(|&character| !tables::commonly_mapped_to_nothing(character));
    let label: String = visible.flat_map(tables::case_fold_for_nfkc).nfkc().collect();
    let known = label.replace(tables::unassigned_code_point, "");
    stringprep::nameprep(&known).is_ok().then_some(label)
}
