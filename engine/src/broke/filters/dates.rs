//! Dates. JSON has none, so they are text in the form of ISO 8601.

use chrono::{DateTime, Datelike, NaiveDate, NaiveDateTime, NaiveTime, Timelike};

use super::{Use, plain};
use crate::broke::libraries::Settings;
use crate::broke::value::Value;
use crate::error::Outcome;
use crate::php::dates::{MONTHS, Moment, Zone};

const NAMED_FORMATS: [(&str, &str); 7] = [
    ("DATE_FORMAT", "N j, Y"),
    ("DATETIME_FORMAT", "N j, Y, P"),
    ("TIME_FORMAT", "P"),
    ("SHORT_DATE_FORMAT", "m/d/Y"),
    ("SHORT_DATETIME_FORMAT", "m/d/Y P"),
    ("YEAR_MONTH_FORMAT", "F Y"),
    ("MONTH_DAY_FORMAT", "F j"),
];
const UNITS: [(i64, &str); 6] =
    [(365 * 1440, "year"), (30 * 1440, "month"), (7 * 1440, "week"), (1440, "day"), (60, "hour"), (1, "minute")];

pub(super) fn apply(given: &Use, settings: &Settings, now: impl Fn() -> Moment) -> Outcome<Option<Value>> {
    let text = match given.name {
        name @ ("date" | "time") => {
            let format = Some(given.argument_or("")?).filter(|format| !format.is_empty());
            let format = format.unwrap_or_else(|| name.to_uppercase() + "_FORMAT");
            let has_offset = |moment: &Moment| given.input.as_str().is_some() && moment.zone != Zone::UTC;
            let moment = match (read(given.input), settings.zone_of_dates()) {
                (Some(moment), Some(zone)) if has_offset(&moment) => moved(moment, zone),
                (moment, _) => moment,
            };
            moment.map(|moment| format_date(moment, &format, has_time(given.input)))
        }
        name @ ("localtime" | "timezone" | "utc") => {
            let zone = match name {
                "localtime" => Some(settings.current_zone()),
                "timezone" => Zone::named(&given.argument_or("")?),
                _ => Some(Zone::UTC),
            };
            let moment = zone.and_then(|zone| moved(with_offset(given.input, settings.default_zone)?, zone));
            return Ok(Some(moment.map_or(plain(""), |moment| Value::Zoned(moment.into()))));
        }
        name @ ("timesince" | "timeuntil") => {
            let other = given.argument.filter(|other| other.is_true()).map_or_else(|| Some(now()), read);
            read(given.input)
                .zip(other)
                .map(|(date, other)| if name == "timesince" { between(date, other) } else { between(other, date) })
        }
        _ => return Ok(None),
    };
    Ok(Some(plain(text.unwrap_or_default())))
}

fn has_time(value: &Value) -> bool {
    matches!(value, Value::Zoned(_)) || value.as_str().is_some_and(|text| text.contains(':'))
}

/// `None` unless it is a date and a time. One with no offset is taken to be in `zone`.
fn with_offset(value: &Value, zone: Zone) -> Option<Moment> {
    let has_date = value.as_str().is_none_or(|text| text.contains('-'));
    let moment = read(value).filter(|_| has_date && has_time(value))?;
    if moment.zone == Zone::UTC { Moment::local(moment.time.naive_local(), zone) } else { Some(moment) }
}

fn moved(moment: Moment, zone: Zone) -> Option<Moment> {
    // `Zone::UTC` is taken: it marks a time with no offset.
    let zone = if zone == Zone::UTC { Zone::Named(chrono_tz::Tz::Etc__UTC) } else { zone };
    let whole_seconds = Moment::at(moment.time.timestamp(), zone)?;
    Some(Moment { time: whole_seconds.time.with_nanosecond(moment.time.nanosecond())?, zone })
}

fn read(value: &Value) -> Option<Moment> {
    if let Value::Zoned(moment) = value {
        return Some(**moment);
    }
    let text = value.as_str().filter(|text| text.len() < 64)?.replacen(' ', "T", 1);
    if let Ok(time) = DateTime::parse_from_rfc3339(&text) {
        return Some(Moment { time, zone: Zone::Fixed(*time.offset()) });
    }
    let (date, time) =
        text.split_once('T').unwrap_or(if text.contains(':') { ("1970-01-01", &text) } else { (&text, "00:00") });
    let local = NaiveDateTime::new(date.parse::<NaiveDate>().ok()?, time.parse::<NaiveTime>().ok()?);
    Some(Moment { time: local.and_utc().fixed_offset(), zone: Zone::UTC })
}

/// Django's letters are PHP's, but for these.
pub(in crate::broke) fn format_date(moment: Moment, format: &str, has_time: bool) -> String {
    let (time, month) = (moment.time, MONTHS[moment.time.month0() as usize]);
    let format = NAMED_FORMATS.iter().find(|(name, _)| *name == format).map_or(format, |(_, letters)| letters);
    let half = if time.hour() < 12 { "a.m." } else { "p.m." };
    let short_time = || moment.format(if time.minute() == 0 { "g" } else { "g:i" });
    moment.format_with(format, |letter| {
        Some(match letter {
            'a' => half.to_owned(),
            'b' => month[..3].to_lowercase(),
            'E' => month.to_owned(),
            'f' => short_time(),
            'N' if month.len() <= 5 => month.to_owned(),
            'N' => format!("{}.", &month[..if time.month() == 9 { 4 } else { 3 }]),
            'P' if time.minute() == 0 && time.hour() % 12 == 0 => {
                if time.hour() == 0 { "midnight" } else { "noon" }.to_owned()
            }
            'P' => format!("{} {half}", short_time()),
            'W' => time.iso_week().week().to_string(),
            'z' => time.ordinal().to_string(),
            'c' if !has_time => moment.format("Y-m-d"),
            'c' if moment.zone == Zone::UTC => moment.format(r"Y-m-d\TH:i:s"),
            'e' if moment.zone == Zone::UTC => String::new(),
            'e' if matches!(moment.zone, Zone::Named(_)) => moment.format("T"),
            'B' | 'p' | 'v' => letter.to_string(),
            _ => return None,
        })
    })
}

/// The largest unit that fits, and the next if it has any. Leap days are not counted.
fn between(earlier: Moment, later: Moment) -> String {
    let is_leap = |year: i32| NaiveDate::from_ymd_opt(year, 2, 29).is_some();
    let (first, last) = (earlier.time.year(), later.time.year());
    let leap_days = match (first..last).filter(|&year| is_leap(year)).count() as i64 {
        0 => 0,
        count if is_leap(first) => count - 1,
        count => count + i64::from(is_leap(last)),
    };
    crate::meter::work(first.abs_diff(last) as usize / 16);
    let minutes = (later.time - earlier.time).num_minutes() - 1440 * leap_days;
    let counted = |count: i64, unit: &str| format!("{count}\u{a0}{unit}{}", if count == 1 { "" } else { "s" });
    let Some(index) = UNITS.iter().position(|(size, _)| minutes >= *size) else { return counted(0, "minute") };
    let (size, unit) = UNITS[index];
    let rest = UNITS.get(index + 1).filter(|(smaller, _)| minutes % size >= *smaller);
    counted(minutes / size, unit)
        + &rest.map(|(smaller, unit)| format!(", {}", counted(minutes % size / smaller, unit))).unwrap_or_default()
}
