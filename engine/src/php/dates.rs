//! Moments, time zones, and the letters of PHP's `date`.

use std::time::SystemTime;

use chrono::{DateTime, Datelike, FixedOffset, NaiveDateTime, Offset, TimeDelta, TimeZone, Timelike, Utc};
use chrono_tz::{OffsetComponents, OffsetName, Tz};

pub(crate) const DAYS: [&str; 7] = ["Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday"];
pub(crate) const MONTHS: [&str; 12] = [
    "January",
    "February",
    "March",
    "April",
    "May",
    "June",
    "July",
    "August",
    "September",
    "October",
    "November",
    "December",
];
/// Years beyond this are refused, well before any arithmetic on them can overflow.
const MAX_YEAR: i32 = 200_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Zone {
    Named(Tz),
    Fixed(FixedOffset),
}

impl Zone {
    pub(crate) const UTC: Zone = Zone::Named(Tz::UTC);

    pub(crate) fn named(name: &str) -> Option<Zone> {
        chrono_tz::TZ_VARIANTS.iter().find(|zone| zone.name().eq_ignore_ascii_case(name)).copied().map(Zone::Named)
    }

    fn offset_at(self, utc: NaiveDateTime) -> FixedOffset {
        match self {
            Zone::Named(zone) => zone.offset_from_utc_datetime(&utc).fix(),
            Zone::Fixed(offset) => offset,
        }
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Moment {
    pub(crate) time: DateTime<FixedOffset>,
    pub(crate) zone: Zone,
}

impl Moment {
    pub(crate) fn at(timestamp: i64, zone: Zone) -> Option<Moment> {
        let utc = DateTime::from_timestamp(timestamp, 0).filter(|utc| utc.year().abs() < MAX_YEAR)?;
        Some(Moment { time: utc.with_timezone(&zone.offset_at(utc.naive_utc())), zone })
    }

    pub(crate) fn of(time: SystemTime, zone: Zone) -> Moment {
        let timestamp = time.duration_since(SystemTime::UNIX_EPOCH).map_or(0, |age| age.as_secs() as i64);
        Moment::at(timestamp, zone).unwrap_or(Moment { time: DateTime::<Utc>::UNIX_EPOCH.fixed_offset(), zone })
    }

    /// A time that occurs twice is the earlier one, and one that is skipped is counted on from before the gap.
    pub(crate) fn local(time: NaiveDateTime, zone: Zone) -> Option<Moment> {
        let known = if let Zone::Named(zone) = zone { zone.from_local_datetime(&time).earliest() } else { None };
        let before = zone.offset_at(time.checked_sub_signed(TimeDelta::days(1))?);
        let offset = known.map_or(before, |known| known.offset().fix());
        Moment::at(time.and_utc().timestamp() - i64::from(offset.local_minus_utc()), zone)
    }

    pub(crate) fn format(&self, format: &str) -> String {
        self.format_with(format, |_| None)
    }

    /// `own` can give a letter another meaning.
    pub(crate) fn format_with(&self, format: &str, own: impl Fn(char) -> Option<String>) -> String {
        let (mut out, mut letters) = (String::new(), format.chars());
        while let Some(letter) = letters.next().filter(|_| crate::meter::reserve(out.len()).is_ok()) {
            match letter {
                '\\' => out.extend(letters.next()),
                _ => out += &own(letter).or_else(|| self.letter(letter)).unwrap_or_else(|| letter.to_string()),
            }
        }
        out
    }

    pub(crate) fn day_index(&self) -> usize {
        self.time.weekday().num_days_from_monday() as usize
    }

    fn letter(&self, letter: char) -> Option<String> {
        let time = &self.time;
        let offset = if let Zone::Named(zone) = self.zone {
            Some(zone.offset_from_utc_datetime(&time.naive_utc()))
        } else {
            None
        };
        let same =
            "d%d j%-d l%A D%a N%u w%w W%V F%B m%m M%b n%-m o%-G y%y a%P A%p g%-I G%-H h%I H%H i%M s%S O%z P%:z U%s";
        if let Some(mark) = same.split(' ').find_map(|pair| pair.strip_prefix(letter)) {
            return Some(time.format(mark).to_string());
        }
        Some(match letter {
            'S' if (11..=13).contains(&time.day()) => "th".to_owned(),
            'S' => ["th", "st", "nd", "rd"].get(time.day() as usize % 10).unwrap_or(&"th").to_string(),
            'Y' => format!("{}{:04}", if time.year() < 0 { "-" } else { "" }, time.year().abs()),
            'z' => time.ordinal0().to_string(),
            't' => time.num_days_in_month().to_string(),
            'L' => u8::from(time.date_naive().leap_year()).to_string(),
            'B' => format!("{:03}", (time.timestamp() + 3600).rem_euclid(86_400) * 10 / 864),
            'u' => format!("{:06}", time.nanosecond() / 1_000),
            'v' => format!("{:03}", time.nanosecond() / 1_000_000),
            'e' => offset.map_or_else(|| self.format("P"), |offset| offset.tz_id().to_owned()),
            'I' => u8::from(offset.is_some_and(|offset| !offset.dst_offset().is_zero())).to_string(),
            'p' if time.offset().local_minus_utc() == 0 => "Z".to_owned(),
            'p' => self.format("P"),
            'T' => {
                offset.and_then(|offset| offset.abbreviation().map(str::to_owned)).unwrap_or_else(|| self.format("P"))
            }
            'Z' => time.offset().local_minus_utc().to_string(),
            'c' => self.format(r"Y-m-d\TH:i:sP"),
            'r' => self.format("D, d M Y H:i:s O"),
            _ => return None,
        })
    }
}
