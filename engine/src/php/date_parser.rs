//! `strtotime`: dates, times and relative phrases in English.

use std::sync::LazyLock;

use chrono::{Datelike, Days, FixedOffset, NaiveDate, NaiveDateTime, TimeDelta, Timelike};
use fancy_regex::Regex;

use super::dates::{DAYS, MONTHS, Moment, Zone};

/// Longer text is no date.
const MAX_LEN: usize = 256;
const COUNTS: [&str; 15] = [
    "last", "this", "next", "first", "second", "third", "fourth", "fifth", "sixth", "seventh", "eighth", "ninth",
    "tenth", "eleventh", "twelfth",
];

#[derive(Default)]
struct Fields {
    year: Option<i64>,
    month: Option<i64>,
    day: Option<i64>,
    /// Seconds after midnight.
    time: Option<i64>,
    resets_time: bool,
    zone: Option<Zone>,
    more_months: i64,
    more_days: i64,
    more_seconds: i64,
    /// A day of the week, and which of them: 0 from today on, 1 the next, -1 the last.
    weekday: Option<(i64, i64)>,
    /// Whether `weekday` counts within the month.
    is_of_month: bool,
    /// Whether the day becomes the month's last, or else its first.
    to_last_day: Option<bool>,
    /// After `next week`, a weekday means the one in that week.
    stays_in_week: bool,
}

/// Takes the groups of its pattern. `None` refuses the whole text.
type Reader = fn(&mut Fields, &[&str]) -> Option<()>;

static FORMS: LazyLock<Vec<(Regex, Reader)>> = LazyLock::new(|| {
    let forms: [(&str, Reader); 21] = [
        (r"@(-?\d+)", |fields, groups| {
            (fields.zone, fields.more_seconds) =
                (Some(Zone::Fixed(FixedOffset::east_opt(0)?)), groups[0].parse().ok()?);
            fields.time = Some(0);
            fields.date("1970", "1", "1")
        }),
        (r"(\d{4})[-/](\d\d?)[-/](\d\d?)", |fields, groups| fields.date(groups[0], groups[1], groups[2])),
        (r"(\d{4})(\d\d)(\d\d)(?:\b|t)", |fields, groups| fields.date(groups[0], groups[1], groups[2])),
        (r"(\d\d?)[-.](\d\d?)[-.](\d{4})", |fields, groups| fields.date(groups[2], groups[1], groups[0])),
        (r"(\d\d)-(\d\d)-(\d\d)\b", |fields, groups| fields.date(groups[0], groups[1], groups[2])),
        (r"(\d{4})-(\d\d?)\b", |fields, groups| fields.date(groups[0], groups[1], "1")),
        (r"(\d\d?)/(\d\d?)(?:/(\d{1,4}))?", |fields, groups| fields.date(groups[2], groups[0], groups[1])),
        (r"(\d\d?)(?:[:.](\d\d))?(?:[:.](\d\d))? ?([ap])\.?m\b\.?", |fields, groups| {
            let hour = groups[0].parse::<i64>().ok().filter(|hour| (1..=12).contains(hour))?;
            fields.clock(hour % 12 + if groups[3] == "p" { 12 } else { 0 }, groups[1], groups[2])
        }),
        (r"t?(\d\d?)[:.](\d\d?)(?:[:.](\d\d?)(?:\.\d+)?)?", |fields, groups| {
            fields.clock(groups[0].parse().ok()?, groups[1], groups[2])
        }),
        (r"(first|last) day of\b", |fields, groups| {
            fields.to_last_day = Some(groups[0] == "last");
            Some(())
        }),
        (r"(COUNT) +(DAY) +of\b", |fields, groups| {
            fields.is_of_month = true;
            fields.shift(groups[0], groups[1])
        }),
        (r"(COUNT|[+-]* *\d+) *(UNIT|DAY)\b", |fields, groups| fields.shift(groups[0], groups[1])),
        (r"(\d\d?)(?:st|nd|rd|th)?[ .-]*(MONTH)\b(?:[ .,-]*(\d{4}|\d\d)\b(?!:))?", |fields, groups| {
            fields.date(groups[2], groups[1], groups[0])
        }),
        (r"(MONTH)[ .-]*(\d{4})\b", |fields, groups| fields.date(groups[1], groups[0], "1")),
        (r"(MONTH)(?:[ .-]*(\d\d?)(?:st|nd|rd|th)?\b(?!:)(?:[ ,]+(\d{4}))?|\b)", |fields, groups| {
            fields.date(groups[2], groups[0], groups[1])
        }),
        (r"(DAY)\b", |fields, groups| fields.shift("this", groups[0])),
        (r"(now|today|midnight|noon|tomorrow|yesterday|ago)\b", |fields, groups| fields.keyword(groups[0])),
        (r"(?:gmt|utc)?([+-])(\d\d?):?(\d\d)?\b", |fields, groups| {
            let minutes = groups[1].parse::<i32>().ok()? * 60 + groups[2].parse().unwrap_or(0);
            fields.set_zone(Zone::Fixed(FixedOffset::east_opt(minutes * if groups[0] == "-" { -60 } else { 60 })?))
        }),
        (r"(z|cest|cet)\b", |fields, groups| {
            let hours = ["z", "cet", "cest"].iter().position(|name| *name == groups[0])?;
            fields.set_zone(Zone::Fixed(FixedOffset::east_opt(hours as i32 * 3600)?))
        }),
        (r"([a-z]+(?:/[a-z_-]+)*)", |fields, groups| fields.set_zone(Zone::named(groups[0])?)),
        (r"(\d\d)(\d\d)\b", |fields, groups| {
            let is_time = fields.time.is_none() && fields.clock(groups[0].parse().ok()?, groups[1], "").is_some();
            if is_time { Some(()) } else { groups.concat().parse().ok().map(|year| fields.year = Some(year)) }
        }),
    ];
    let names = |names: &[&str]| Vec::from_iter(names.iter().map(|name| format!("{name}|{}", &name[..3]))).join("|");
    let (days, months) = (names(&DAYS) + "|tues|wednes|thurs|thur", names(&MONTHS).replace("|Sep", "|Sept|Sep"));
    let words = [
        ("COUNT", COUNTS.join("|") + "|previous"),
        ("UNIT", "(?:sec|second|min|minute|hour|day|week|fortnight|month|year)s?".to_owned()),
        ("DAY", days.to_lowercase()),
        ("MONTH", months.to_lowercase().replacen("sept|sep", "september|sept|sep", 1)),
    ];
    let compile = |form: &str| {
        let form = words.iter().fold(format!("^{form}"), |form, (word, options)| form.replace(word, options));
        Regex::new(&form).expect("the forms are valid")
    };
    forms.map(|(form, reader)| (compile(form), reader)).into()
});

fn position(names: &[&str], written: &str) -> Option<i64> {
    names
        .iter()
        .position(|name| written.get(..3).is_some_and(|start| name[..3].eq_ignore_ascii_case(start)))
        .map(|at| at as i64)
}

impl Fields {
    fn date(&mut self, year: &str, month: &str, day: &str) -> Option<()> {
        let month = month.parse().ok().or(position(&MONTHS, month).map(|index| index + 1))?;
        let century = |short: i64| {
            if year.len() > 2 {
                0
            } else if short < 70 {
                2000
            } else {
                1900
            }
        };
        self.year = year.parse::<i64>().ok().map(|year| year + century(year));
        self.day = day.parse().ok();
        self.resets_time = true;
        (self.month.replace(month).is_none() && month <= 12 && self.day <= Some(31)).then_some(())
    }

    fn clock(&mut self, hour: i64, minute: &str, second: &str) -> Option<()> {
        let [minute, second] = [minute, second].map(|part| part.parse::<i64>().unwrap_or(0));
        (hour <= 24 && minute < 60 && second <= 60).then(|| self.time = Some(hour * 3600 + minute * 60 + second))
    }

    fn set_zone(&mut self, zone: Zone) -> Option<()> {
        self.zone.replace(zone).is_none().then_some(())
    }

    fn keyword(&mut self, word: &str) -> Option<()> {
        self.resets_time |= !matches!(word, "now" | "ago");
        match word {
            "noon" => self.time = Some(12 * 3600),
            "tomorrow" => self.more_days += 1,
            "yesterday" => self.more_days -= 1,
            "ago" => [&mut self.more_months, &mut self.more_days, &mut self.more_seconds]
                .into_iter()
                .for_each(|amount| *amount = amount.saturating_neg()),
            _ => {}
        }
        Some(())
    }

    fn shift(&mut self, count: &str, unit: &str) -> Option<()> {
        let amount = match COUNTS.iter().position(|word| *word == count.replace("previous", "last")) {
            Some(index) => index as i64 - if index < 3 { 1 } else { 2 },
            None => {
                let sign = if count.matches('-').count() % 2 == 1 { -1 } else { 1 };
                sign * i64::from(count.trim_start_matches(['+', '-', ' ']).parse::<u32>().ok()?)
            }
        };
        let (total, size) = match unit.trim_end_matches('s') {
            "sec" | "second" => (&mut self.more_seconds, 1),
            "min" | "minute" => (&mut self.more_seconds, 60),
            "hour" => (&mut self.more_seconds, 3600),
            "day" => (&mut self.more_days, 1),
            "week" => (&mut self.more_days, 7),
            "fortnight" => (&mut self.more_days, 14),
            "month" => (&mut self.more_months, 1),
            "year" => (&mut self.more_months, 12),
            _ => {
                self.resets_time = true;
                self.weekday = Some((position(&DAYS, unit)?, amount));
                return Some(());
            }
        };
        *total = total.checked_add(amount * size)?;
        self.stays_in_week |= unit == "week" && count.starts_with(char::is_alphabetic);
        Some(())
    }

    fn resolve(&self, base: Moment) -> Option<Moment> {
        let (zone, now) = (self.zone.unwrap_or(base.zone), base.time);
        let months = self.year.unwrap_or(now.year().into()) * 12 + self.month.unwrap_or(now.month().into()) - 1;
        let mut date = day_of_month(months, self.day.unwrap_or(now.day().into()))?;
        match self.weekday {
            Some((weekday, count)) if self.is_of_month => {
                let first = day_of_month(months + self.more_months + i64::from(count < 0), 1)?;
                date = later(first, days_to(first, weekday) + 7 * if count > 0 { count - 1 } else { count })?;
            }
            _ => {
                let gap = self.weekday.map_or(0, |(weekday, count)| match days_to(date, weekday) {
                    _ if self.stays_in_week => weekday - i64::from(date.weekday().num_days_from_monday()),
                    ahead => ahead + 7 * if count > 0 && ahead > 0 { count - 1 } else { count },
                });
                date = later(date, gap)?;
                let months = i64::from(date.year()) * 12 + i64::from(date.month0()) + self.more_months;
                date = match self.to_last_day {
                    Some(is_last) => day_of_month(months + i64::from(is_last), i64::from(!is_last))?,
                    None => day_of_month(months, date.day().into())?,
                };
            }
        }
        let date = if self.to_last_day.is_some() { date } else { later(date, self.more_days)? };
        let time = self.time.unwrap_or(if self.resets_time { 0 } else { now.num_seconds_from_midnight().into() });
        let local = NaiveDateTime::from(date).checked_add_signed(TimeDelta::seconds(time))?;
        Moment::at(Moment::local(local, zone)?.time.timestamp().checked_add(self.more_seconds)?, zone)
    }
}

fn days_to(date: NaiveDate, weekday: i64) -> i64 {
    (weekday - i64::from(date.weekday().num_days_from_monday())).rem_euclid(7)
}

fn later(date: NaiveDate, days: i64) -> Option<NaiveDate> {
    let gap = Days::new(days.unsigned_abs());
    if days < 0 { date.checked_sub_days(gap) } else { date.checked_add_days(gap) }
}

/// Months are counted from January of year 0. A day that the month lacks runs on into the next.
pub(crate) fn day_of_month(months: i64, day: i64) -> Option<NaiveDate> {
    let first = NaiveDate::from_ymd_opt(months.div_euclid(12).try_into().ok()?, months.rem_euclid(12) as u32 + 1, 1)?;
    later(first, day.checked_sub(1)?)
}

/// What the text leaves out comes from `base`.
pub(crate) fn parse(text: &str, base: Moment) -> Option<Moment> {
    let (text, mut fields) =
        (Some(text).filter(|text| (1..=MAX_LEN).contains(&text.len()))?.to_lowercase(), Fields::default());
    let mut rest = text.as_str();
    loop {
        rest = rest.trim_start_matches([' ', '\t', '\n', ',', '.']);
        if rest.is_empty() {
            return fields.resolve(base);
        }
        crate::meter::work(40);
        let (found, reader) = FORMS.iter().find_map(|(form, reader)| Some((form.captures(rest).ok()??, reader)))?;
        let groups: Vec<&str> = found.iter().map(|group| group.map_or("", |group| group.as_str())).collect();
        reader(&mut fields, &groups[1..])?;
        rest = &rest[groups[0].len()..];
    }
}
