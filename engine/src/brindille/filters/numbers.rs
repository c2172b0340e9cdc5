//! Amounts, weights, sizes and colours.

use neutral_syntax::quoted;

use super::spelling;
use crate::error::Outcome;
use crate::php::library::{self, Arguments};
use crate::php::{Key, Value, html, numbers};

pub(super) fn apply(given: &Arguments, currency: impl Fn() -> String) -> Outcome<Option<Value>> {
    let first = given.value(0)?;
    let written = || first.to_text().lossy().trim().replace(',', ".");
    let is_blank = || !first.is_true() || written().starts_with('-');
    let with_unit =
        |number: String, unit: &str, index| if given.flag(index) { format!("{number} {unit}") } else { number };
    let zero = |index| if given.flag(index) { "0" } else { "" }.into();
    Ok(Some(match given.function {
        "abs" => library::call("abs", &[numbers::numeric(&written().into()).unwrap_or(Value::Integer(0))])?,
        name @ ("money" | "money_raw" | "money_html" | "money_currency" | "money_currency_html") => {
            amount(given, name.contains("currency").then(currency)).into()
        }
        "money_int" => cents(&given.string(0)?)?.into(),
        "weight" if is_blank() => zero(1),
        "weight" => with_unit(weight(first), "kg", 2).into(),
        "weightval" if written().is_empty() => Value::Null,
        "weightval" => fixed_point(written().trim_start_matches('-'), 3).unwrap_or_default().into(),
        "unit" if is_blank() => zero(2),
        "unit" => with_unit(
            Value::Float(Value::from(written()).to_float()).to_text().lossy().replace('.', ","),
            &given.string(1)?,
            3,
        )
        .into(),
        "size_in_bytes" => size(first.to_float()).into(),
        "spell_out_number" => {
            spelling::amount(&written(), &given.text_or(1, "fr")?.lossy(), &given.text_or(2, "euros")?.lossy())?.into()
        }
        "css_hex_to_rgb" => channels(&given.string(0)?)
            .map(|channel| channel.map(|level| level.to_string()).unwrap_or_default())
            .join(", ")
            .into(),
        "css_hex_extract_hsv" => {
            hue_saturation_lightness(channels(&given.string(0)?).map(|channel| f64::from(channel.unwrap_or(0)) / 255.0))
        }
        _ => return Ok(None),
    }))
}

/// Cents as `1234,50`, with `separator` between thousands.
pub(in crate::brindille) fn money(cents: &Value, separator: &str, shows_plus: bool) -> String {
    let cents = cents.to_integer();
    let whole = numbers::grouped(&(cents.unsigned_abs() / 100).to_string(), separator.as_bytes());
    let sign = if cents < 0 {
        "-"
    } else if shows_plus && cents > 0 {
        "+"
    } else {
        ""
    };
    format!("{sign}{},{:02}", String::from_utf8_lossy(&whole), cents.unsigned_abs() % 100)
}

fn amount(given: &Arguments, currency: Option<String>) -> String {
    let is_html = given.function.ends_with("html") || given.flag(3);
    let space = if is_html { "&nbsp;" } else { " " };
    let hides_zero = given.values.get(1).is_none_or(Value::is_true);
    let mut text = String::new();
    if given.values[0].is_true() || !hides_zero {
        text = money(&given.values[0], if given.function == "money_raw" { "" } else { space }, given.flag(2));
        if is_html {
            text = format!(r#"<span class="money">{text}</span>"#);
        }
        text.extend(currency.iter().flat_map(|sign| [space.to_owned(), html::escape(sign.as_bytes())]));
    }
    if given.function == "money_currency_html" { format!("<nobr>{text}</nobr>") } else { text }
}

/// A decimal number as an integer of its smallest unit. Further decimals are dropped.
fn fixed_point(number: &str, decimals: usize) -> Option<i64> {
    let (whole, fraction) = number.split_once('.').unwrap_or((number, "0"));
    let is_digits = |text: &str| text.bytes().all(|byte| byte.is_ascii_digit());
    let digits =
        (is_digits(whole) && is_digits(fraction) && !fraction.is_empty() && !number.is_empty()).then_some(whole)?;
    format!("{digits}{fraction:0<decimals$.decimals$}").parse().ok()
}

fn cents(typed: &str) -> Outcome<i64> {
    let plain: String = typed.chars().filter(|character| !character.is_whitespace()).collect();
    let plain = if plain.contains(',') { plain.replace('.', "").replace(',', ".") } else { plain };
    let sign = if plain.starts_with('-') { -1 } else { 1 };
    let cents = if plain.is_empty() { Some(0) } else { fixed_point(plain.trim_start_matches(['+', '-']), 2) };
    Ok(sign * cents.ok_or_else(|| format!("{} is not an amount, such as `142,02`", quoted(typed)))?)
}

pub(in crate::brindille) fn weight(grams: &Value) -> String {
    let grams = grams.to_integer();
    if grams % 1000 == 0 { (grams / 1000).to_string() } else { format!("{},{:03}", grams / 1000, (grams % 1000).abs()) }
}

fn size(bytes: f64) -> String {
    let units =
        [(4, "To"), (3, "Go"), (2, "Mo"), (1, "Ko")].map(|(power, unit)| (bytes / 1024f64.powi(power), power, unit));
    match units.into_iter().find(|(count, ..)| *count > 1.0) {
        Some((count, ..=2, unit)) => format!("{} {unit}", count.ceil()),
        Some((count, _, unit)) if count < 10.0 => format!("{:.1} {unit}", numbers::round(count, 1)).replace('.', ","),
        Some((count, _, unit)) => format!("{} {unit}", count.round()),
        None => if bytes == 0.0 { "0 o" } else { "< 1 Ko" }.to_owned(),
    }
}

fn channels(colour: &str) -> [Option<u8>; 3] {
    let digits = colour.strip_prefix('#').unwrap_or_default();
    [0, 2, 4].map(|at| u8::from_str_radix(digits.get(at..digits.len().min(at + 2))?, 16).ok())
}

fn hue_saturation_lightness([red, green, blue]: [f64; 3]) -> Value {
    let (high, low) = (red.max(green).max(blue), red.min(green).min(blue));
    let (spread, lightness) = (high - low, (high + low) / 2.0);
    let (hue, saturation) = match high {
        _ if spread == 0.0 => (0.0, 0.0),
        _ => {
            let sector = [(red, green - blue, 6.0), (green, blue - red, 2.0), (blue, red - green, 4.0)].into_iter();
            let sector = sector
                .filter(|(channel, ..)| *channel == high)
                .map(|(_, lean, start)| (lean / spread + start) % 6.0)
                .next();
            (60.0 * sector.unwrap_or_default(), spread / (1.0 - (2.0 * lightness - 1.0).abs()))
        }
    };
    let parts = [("h", hue), ("s", 100.0 * saturation), ("v", 100.0 * lightness)];
    parts.into_iter().map(|(name, level)| (Key::from(name), Value::Integer(numbers::round(level, 6) as i64))).collect()
}
