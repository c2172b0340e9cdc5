//! Names that are partly computed, and names that are nearly right.

/// In a name, stands for a part that is only known while rendering.
pub(crate) const HOLE: char = '\0';

pub(crate) fn is_computed(name: &str) -> bool {
    name.contains(HOLE)
}

/// Whether a name with holes can come out as `name`.
pub(crate) fn can_be(pattern: &str, name: &str) -> bool {
    let Some((first, rest)) = pattern.split_once(HOLE) else { return pattern == name };
    let (middle, last) = rest.rsplit_once(HOLE).unwrap_or(("", rest));
    let inside = name.strip_prefix(first).and_then(|rest| rest.strip_suffix(last));
    inside.and_then(|inside| middle.split(HOLE).try_fold(inside, |rest, part| Some(rest.split_once(part)?.1))).is_some()
}

/// The part before the first hole.
pub(crate) fn fixed_prefix(pattern: &str) -> &str {
    pattern.split(HOLE).next().unwrap_or_default()
}

/// A name as messages show it: on one line, and not too long.
pub(crate) fn shown(name: &str) -> String {
    let flat = name.replace(HOLE, "…").split_whitespace().collect::<Vec<_>>().join(" ");
    neutral_syntax::shortened(&flat, 60)
}

/// For one file. Each guess is compared with every name of its kind.
pub(crate) const MOST_GUESSES: usize = 500;

pub(crate) struct Suggestion<'a> {
    pub(crate) name: &'a str,
    /// One slip away, with no other candidate as near.
    pub(crate) is_certain: bool,
}

/// The candidate that `typed` most likely means.
pub(crate) fn suggest<'a>(typed: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<Suggestion<'a>> {
    let lower = typed.to_lowercase();
    let most = if typed.len() <= 4 { 1 } else { 2 };
    let similar = |name: &&str| {
        *name != typed && !name.is_empty() && name.len().abs_diff(typed.len()) <= most && name.len() < 200
    };
    let distances =
        candidates.into_iter().filter(similar).map(|name| (strsim::osa_distance(&lower, &name.to_lowercase()), name));
    let mut near: Vec<_> = distances.filter(|(distance, _)| *distance <= most && *distance < typed.len()).collect();
    near.sort_unstable();
    near.dedup();
    let &(distance, name) = near.first()?;
    Some(Suggestion { name, is_certain: distance <= 1 && near.get(1).is_none_or(|next| next.0 > distance) })
}

/// `` `a`, `b` or `c` ``
pub(crate) fn one_of<T: AsRef<str>>(names: impl IntoIterator<Item = T>) -> String {
    listed(names, "or")
}

pub(crate) fn listed<T: AsRef<str>>(names: impl IntoIterator<Item = T>, conjunction: &str) -> String {
    let mut quoted: Vec<String> = names.into_iter().map(|name| format!("`{}`", name.as_ref())).collect();
    match quoted.pop() {
        Some(last) if !quoted.is_empty() => format!("{} {conjunction} {last}", quoted.join(", ")),
        last => last.unwrap_or_default(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_hole_stands_for_any_text() {
        assert!(can_be("tab-\0", "tab-a") && can_be("\0-\0.json", "a-b.json") && can_be("\0", ""));
        assert!(!can_be("tab-\0", "tap-a") && !can_be("ab\0bc", "abc") && !can_be("\0x\0", "abc"));
    }

    #[test]
    fn a_suggestion_is_certain_only_without_a_rival() {
        let guess = |typed| suggest(typed, ["filled", "data", "date"]).map(|found| (found.name, found.is_certain));
        assert_eq!(guess("fillled"), Some(("filled", true)));
        assert_eq!(guess("dat"), Some(("data", false)));
        assert_eq!(guess("while"), None);
    }
}
