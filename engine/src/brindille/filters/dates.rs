//! Reading dates as people type them, and writing them in French.

use chrono::{Datelike, NaiveDateTime, TimeDelta, Timelike};
use neutral_syntax::quoted;

use crate::error::Outcome;
use crate::meter;
use crate::php::date_parser::{self, day_of_month};
use crate::php::dates::{DAYS, MONTHS, Moment};
use crate::php::library::Arguments;
use crate::php::{Value, numbers};

/// In full, as `date` shortens them, and as `strftime` does.
const FRENCH_DAYS: [&str; 3] = [
    "lundi mardi mercredi jeudi vendredi samedi dimanche",
    "lun mar mer jeu ven sam dim",
    "lun. mar. mer. jeu. ven. sam. dim.",
];
const FRENCH_MONTHS: [&str; 3] = [
    "janvier février mars avril mai juin juillet août septembre octobre novembre décembre",
    "jan fév mar avr mai juin juil août sep oct nov déc",
    "janv. févr. mars avr. mai juin juil. août sept. oct. nov. déc.",
];

pub(super) fn apply(given: &Arguments, now: Moment) -> Outcome<Option<Value>> {
    let (first, name) = (given.value(0)?, given.function);
    let moment = || to_moment(first, now);
    let formatted = |format: &str| {
        Outcome::Ok(moment().map(|moment| strftime(moment, format)).transpose()?.unwrap_or_default().into())
    };
    let time = if given.flag(1) { " à %Hh%M" } else { "" };
    Ok(Some(match name {
        "date" => {
            let format =
                Some(given.text_or(1, "")?).filter(|format| !format.is_empty()).unwrap_or("d/m/Y à H:i".into());
            let text = moment().map(|moment| moment.format(&format.lossy())).unwrap_or_default();
            if given.text_or(2, "fr")?.starts_with(b"fr") { in_french(text) } else { text }.into()
        }
        "atom_date" => moment().map(|moment| moment.format("c")).unwrap_or_default().into(),
        "date_short" => formatted(&format!("%d/%m/%Y{time}"))?,
        "date_long" => formatted(&format!("%A %e %B %Y{time}"))?,
        "date_hour" => moment()
            .map(|moment| moment.format(if given.flag(1) && moment.time.minute() == 0 { r"H\h" } else { r"H\hi" }))
            .into(),
        "relative_date" | "relative_date_short" => {
            let format =
                moment().map(|moment| relative_format(moment, now, name.ends_with("short"))).unwrap_or_default();
            formatted(&(format + &time.replace(" à", ",")))?
        }
        "strftime" | "date_format" => {
            let moment = match first {
                Value::Integer(timestamp) => Moment::at(*timestamp, now.zone),
                _ => date_parser::parse(&given.string(0)?, now),
            };
            let moment = moment.ok_or_else(|| format!("{} is not a date", quoted(&first.to_text().lossy())))?;
            strftime(moment, &given.text_or(1, "%d/%m/%Y %H:%M")?.lossy())?.into()
        }
        "strtotime" => {
            let base = given.optional_integer(1)?.map_or(Some(now), |timestamp| Moment::at(timestamp, now.zone));
            let text = given.string(0)?;
            base.and_then(|base| date_parser::parse(&text, base))
                .map_or(false.into(), |moment| moment.time.timestamp().into())
        }
        "parse_date" | "parse_datetime" | "parse_time" if !first.is_true() || matches!(first, Value::Integer(_)) => {
            Value::Null
        }
        "parse_date" => parse_date(&given.string(0)?).map_or(false.into(), Value::from),
        "parse_time" => parse_time(&given.string(0)?),
        "parse_datetime" => {
            let format = match &*given.text_or(1, "")? {
                b"RFC3339" => "c",
                b"LOCAL" => r"Y-m-d\TH:i",
                _ => "Y-m-d H:i",
            };
            moment().map_or(false.into(), |moment| moment.format(format).into())
        }
        _ => return Ok(None),
    }))
}

/// The numbers in `text`, if it has the form of `shape`. There, `9` is a digit, and `0` a digit that may be missing.
fn fields(text: &str, shape: &str) -> Option<Vec<i64>> {
    let is_separator = |character: char| !character.is_ascii_digit();
    let has_separators = text.matches(is_separator).eq(shape.matches(is_separator));
    let field = |(digits, shape): (&str, &str)| {
        (shape.matches('9').count()..=shape.len()).contains(&digits.len()).then(|| digits.parse().ok())?
    };
    has_separators.then(|| text.split(is_separator).zip(shape.split(is_separator)).map(field).collect())?
}

/// Days and months that are too large run on.
fn calendar_time(fields: &[i64]) -> Option<NaiveDateTime> {
    let seconds = fields[3..].iter().zip([3600, 60, 1]).map(|(count, size)| count * size).sum();
    NaiveDateTime::from(day_of_month(fields[0] * 12 + fields[1] - 1, fields[2])?)
        .checked_add_signed(TimeDelta::seconds(seconds))
}

fn french_date(text: &str, shapes: &[&str]) -> Option<NaiveDateTime> {
    let mut found = shapes.iter().find_map(|shape| fields(text, shape))?;
    found.swap(0, 2);
    found[0] += match found[0] {
        ..70 => 2000,
        70..100 => 1900,
        _ => 0,
    };
    calendar_time(&found)
}

/// A timestamp, or a date in one of the forms that Paheko stores or shows.
pub(in crate::brindille) fn to_moment(value: &Value, now: Moment) -> Option<Moment> {
    let text = value.is_true().then(|| value.to_text())?;
    let text = text.lossy();
    let (zoneless, is_compact) = (text.replacen('T', " ", 1), text.len() == 8 && value.as_text().is_some());
    let stored =
        || ["9999-99-99", "9999-99-99 99:99", "9999-99-99 99:99:99"].iter().find_map(|shape| fields(&zoneless, shape));
    let local = match numbers::numeric(value) {
        Some(Value::Integer(digits)) if is_compact => {
            calendar_time(&[digits / 10_000, digits / 100 % 100, digits % 100])
        }
        Some(timestamp) => return Moment::at(timestamp.to_integer(), now.zone),
        None => stored()
            .and_then(|fields| calendar_time(&fields))
            .or_else(|| french_date(&text, &["09/09/9999", "99/99/99", "09/09/9999 99:99", "09/09/9999 99:99:99"])),
    };
    Moment::local(local?, now.zone)
}

fn parse_date(text: &str) -> Option<String> {
    let typed = french_date(text, &["99/99/9999", "99/99/99"]).map(|date| date.format("%Y-%m-%d").to_string());
    typed.or(fields(text, "9999-99-99").map(|_| text.to_owned()))
}

/// Null if it has no separator, and false if it has one but is no time.
fn parse_time(text: &str) -> Value {
    let colons = text.replace('h', ":");
    match ["09:09", "09:09:09"].iter().find_map(|shape| fields(&colons, shape)).as_deref() {
        Some([hour @ ..24, minute @ ..60, ..]) => format!("{hour:02}:{minute:02}").into(),
        _ => colons.contains(':').then_some(false).into(),
    }
}

fn name(names: &str, index: usize) -> &str {
    names.split(' ').nth(index).unwrap_or_default()
}

/// Paheko translates the finished text, so a name that the format spells out changes too.
fn in_french(text: String) -> String {
    let names = |len: usize, form: usize| {
        let days = DAYS.iter().zip(FRENCH_DAYS[form].split(' '));
        days.chain(MONTHS.iter().zip(FRENCH_MONTHS[form].split(' ')))
            .map(move |(english, french)| (&english[..len.min(english.len())], french))
    };
    names(usize::MAX, 0).chain(names(3, 1)).fold(text, |text, (english, french)| text.replace(english, french))
}

fn relative_format(moment: Moment, now: Moment, is_short: bool) -> String {
    let is_this_year = moment.time.year() == now.time.year();
    match ((now.time.date_naive() - moment.time.date_naive()).num_days(), is_short) {
        (0, _) => "aujourd'hui",
        (1, _) => "hier",
        (-1, _) => "demain",
        (days @ 2..=3, _) | (days @ ..=3, true) => return format!("il y a {days} jours"),
        (_, true) => {
            if is_this_year {
                "%e %B"
            } else {
                "%d/%m/%Y"
            }
        }
        (_, false) => {
            if is_this_year {
                "%A %e %B"
            } else {
                "%e %B %Y"
            }
        }
    }
    .to_owned()
}

fn strftime(moment: Moment, format: &str) -> Outcome<String> {
    let (mut out, mut rest) = (String::new(), format);
    let (day, month) = (moment.day_index(), moment.time.month0() as usize);
    while let Some((before, after)) = rest.split_once('%') {
        let mark = after.trim_start_matches(['-', '_']);
        let Some(letter) = mark.chars().next() else { break };
        out += before;
        rest = &mark[letter.len_utf8()..];
        out += &match letter {
            'A' => name(FRENCH_DAYS[0], day).to_owned(),
            'a' => name(FRENCH_DAYS[2], day).to_owned(),
            'B' => name(FRENCH_MONTHS[0], month).to_owned(),
            'b' | 'h' => name(FRENCH_MONTHS[2], month).to_owned(),
            'c' => strftime(moment, "%-d %B %Y à %H:%M")?,
            'x' => moment.format("d/m/Y"),
            'D' => moment.format("m/d/Y"),
            'Z' => moment.format("T"),
            _ if "dejuwUVWmCgGyYHkIlMS".contains(letter) && after.len() - mark.len() == 1 => {
                moment.time.format(&format!("%{}{letter}", &after[..1])).to_string()
            }
            _ if "dejuwUVWmCgGyYHkIlMSpPrRTXzFsnt%".contains(letter) => {
                moment.time.format(&format!("%{letter}")).to_string()
            }
            _ => return Err(format!("`%{letter}` is no mark of a date's format").into()),
        };
        meter::reserve(out.len())?;
    }
    Ok(out + rest)
}
