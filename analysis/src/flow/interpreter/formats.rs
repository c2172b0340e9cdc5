//! What `sprintf` makes of its values.

use crate::base::spelling::HOLE;
use crate::flow::{Value, shapes};

/// A format's runs of text, each with the mark that follows it: the index of its value, and whether that stays text.
pub(crate) fn marks(format: &str) -> impl Iterator<Item = (&str, Option<(usize, bool)>)> {
    let (mut rest, mut unnumbered) = (Some(format), 0..);
    std::iter::from_fn(move || {
        let Some((text, mark)) = rest?.split_once('%') else { return rest.take().map(|text| (text, None)) };
        let mut after = mark.trim_start_matches(|flag: char| flag.is_ascii_digit() || "$-+ .".contains(flag)).chars();
        let position = mark[..mark.len() - after.as_str().len()]
            .split_once('$')
            .and_then(|(position, _)| position.parse::<usize>().ok());
        let letter = after.next().filter(|&letter| letter != '%');
        rest = Some(after.as_str());
        Some((
            text,
            letter.and_then(|letter| {
                Some((
                    position.map_or_else(|| unnumbered.next(), |position| position.checked_sub(1))?,
                    "sc'".contains(letter),
                ))
            }),
        ))
    })
}

pub(crate) fn filled(format: &Value, values: &[Value]) -> Value {
    let fill =
        |format: &String| {
            let mut parts = Vec::new();
            for (text, mark) in marks(format) {
                parts.extend(text.split(HOLE).enumerate().flat_map(|(index, part)| {
                    (index > 0).then(Value::opaque).into_iter().chain([Value::literal(part)])
                }));
                parts.extend(mark.map(|(index, is_text)| {
                    values.get(index).filter(|_| is_text).cloned().unwrap_or_else(Value::opaque)
                }));
            }
            // A format that is not known may print any of them.
            parts.extend(values.iter().filter(|_| format.trim_matches(HOLE).is_empty()).cloned());
            Value::sequence(parts)
        };
    let own = format.has_request().then(|| format.clone());
    Value::choice(shapes::spellings(format).iter().map(fill).chain(own))
}
