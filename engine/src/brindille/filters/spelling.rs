//! Numbers in words.

use crate::error::Outcome;

const FRENCH: &str = "zéro un deux trois quatre cinq six sept huit neuf dix onze douze treize quatorze quinze seize \
    dix-sept dix-huit dix-neuf vingt trente quarante cinquante soixante";
const ENGLISH: &str = "zero one two three four five six seven eight nine ten eleven twelve thirteen fourteen fifteen \
    sixteen seventeen eighteen nineteen twenty thirty forty fifty sixty seventy eighty ninety";
const SCALES: [(u64, &str, &str); 5] = [
    (1_000_000_000_000, "billion", "trillion"),
    (1_000_000_000, "milliard", "billion"),
    (1_000_000, "million", "million"),
    (1_000, "mille", "thousand"),
    (100, "cent", "hundred"),
];
const LARGEST: u64 = 999_999_999_999_999;

/// `number` has a point before its decimals, which are read as a whole number of cents.
pub(super) fn amount(number: &str, language: &str, currency: &str) -> Outcome<String> {
    let (minus, spell): (_, fn(u64) -> String) = match language {
        "fr" | "fr_FR" => ("moins ", |number| french(number, true)),
        _ if language.starts_with("en") => ("minus ", english),
        _ => return Err("spelling a number is supported only in `fr` and `en`".into()),
    };
    let digits = number.trim_start_matches('-');
    let (whole, cents) = digits.split_once('.').unwrap_or((digits, ""));
    let read = |digits: &str| {
        format!("0{digits}").parse().ok().filter(|&number| number <= LARGEST).ok_or("this number cannot be spelt")
    };
    let cents = Some(read(cents)?).filter(|&cents| cents > 0).map(|cents| format!(" et {} cents", spell(cents)));
    Ok(format!(
        "{}{} {currency}{}",
        if digits == number { "" } else { minus },
        spell(read(whole)?),
        cents.unwrap_or_default()
    ))
}

/// The word for a number below 20, or for a multiple of ten.
fn word(words: &str, number: u64) -> String {
    words.split(' ').nth(if number < 20 { number } else { 18 + number / 10 } as usize).unwrap_or_default().to_owned()
}

fn english(number: u64) -> String {
    match SCALES.iter().find(|(size, ..)| number >= *size) {
        Some((size, _, name)) if number.is_multiple_of(*size) => format!("{} {name}", english(number / size)),
        Some((size, ..)) => format!("{} {}", english(number - number % size), english(number % size)),
        None if number < 20 || number.is_multiple_of(10) => word(ENGLISH, number),
        None => format!("{}-{}", word(ENGLISH, number), english(number % 10)),
    }
}

/// `vingt` and `cent` are plural only at the end of a number.
fn french(number: u64, is_final: bool) -> String {
    let Some(&(size, name, _)) = SCALES.iter().find(|(size, ..)| number >= *size) else {
        let base = if number < 60 { number / 10 * 10 } else { number / 20 * 20 };
        return match (number, number - base) {
            (..20, _) => word(FRENCH, number),
            (80, _) => format!("quatre-vingt{}", if is_final { "s" } else { "" }),
            (81.., rest) => format!("quatre-vingt-{}", word(FRENCH, rest)),
            (_, 0) => word(FRENCH, base),
            (_, rest) => {
                format!("{}-{}{}", word(FRENCH, base), if rest % 10 == 1 { "et-" } else { "" }, word(FRENCH, rest))
            }
        };
    };
    let (count, rest) = (number / size, number % size);
    let is_plural = count > 1 && (size > 1_000 || (size == 100 && rest == 0 && is_final));
    let count = (count > 1 || size > 1_000).then(|| french(count, size > 1_000));
    let name = format!("{name}{}", if is_plural { "s" } else { "" });
    Vec::from_iter(count.into_iter().chain([name]).chain((rest > 0).then(|| french(rest, is_final)))).join(" ")
}
