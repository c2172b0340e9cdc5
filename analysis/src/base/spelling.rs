//! Names that are partly computed, and names that are nearly right.

/// In a name, stands for a part that is only known while rendering.
pub(crate) const HOLE: char = '\0';
pub(crate) const HOLE_TEXT: &str = "\0";

#[inline]
pub(crate) fn is_computed(name: &str) -> bool {
    name.bytes().any(|byte| byte == HOLE as u8)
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
    let mut flat = String::with_capacity(name.len());
    for word in name.split_whitespace() {
        if !flat.is_empty() {
            flat.push(' ');
        }
        flat.push_str(word);
    }
    if is_computed(&flat) {
        flat = flat.replace(HOLE, "…");
    }
    neutral_syntax::shortened(&flat, 60)
}

/// For one file. Each guess may be compared with thousands of names.
pub(crate) const MOST_GUESSES: usize = 500;

pub(crate) struct Suggestion<'a> {
    pub(crate) name: &'a str,
    /// One slip away, with no other candidate as near.
    pub(crate) is_certain: bool,
}

/// How often a word has each ASCII character.
#[derive(Clone, Copy)]
struct Letters([u8; 128]);

impl Letters {
    fn of(word: &str) -> Letters {
        let mut counts = [0u8; 128];
        for letter in word.bytes().filter(u8::is_ascii).map(usize::from) {
            counts[letter] = counts[letter].saturating_add(1);
        }
        Letters(counts)
    }

    /// Each letter that is lacking takes an edit, so this rules most names out far sooner than their distance does.
    fn lacking_for(mut self, name: &str) -> usize {
        let mut lacking = 0;
        for letter in name.bytes().filter(u8::is_ascii) {
            let count = &mut self.0[usize::from(letter.to_ascii_lowercase())];
            lacking += usize::from(*count == 0);
            *count = count.saturating_sub(1);
        }
        lacking
    }
}

/// The candidate that `typed` most likely means.
pub(crate) fn suggest<'a>(typed: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<Suggestion<'a>> {
    let lower = typed.to_lowercase();
    let most = if typed.len() <= 4 { 1 } else { 2 };
    let similar = |name: &&str| {
        *name != typed && !name.is_empty() && name.len().abs_diff(typed.len()) <= most && name.len() < 200
    };
    let letters = Letters::of(&lower);
    let possible = candidates.into_iter().filter(similar).filter(|name| letters.lacking_for(name) <= most);
    let distances = possible.map(|name| (strsim::osa_distance(&lower, &name.to_lowercase()), name));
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
    let quoted: Vec<String> = names.into_iter().map(|name| format!("`{}`", name.as_ref())).collect();
    in_a_sentence(&quoted, conjunction)
}

/// `a, b and c`
pub fn in_a_sentence(items: &[String], conjunction: &str) -> String {
    match items {
        [] => String::new(),
        [only] => only.clone(),
        [others @ .., last] => format!("{} {conjunction} {last}", others.join(", ")),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_the_last_item_of_a_list_gets_the_conjunction() {
        let items = ["a", "b", "c"].map(String::from);
        let lists = [0, 1, 2, 3].map(|count| in_a_sentence(&items[..count], "and"));
        assert_eq!(lists, ["", "a", "a and b", "a, b and c"]);
    }

    #[test]
    fn a_hole_stands_for_any_text() {
        assert!(can_be("tab-\0", "tab-a") && can_be("\0-\0.json", "a-b.json") && can_be("\0", ""));
        assert!(!can_be("tab-\0", "tap-a") && !can_be("ab\0bc", "abc") && !can_be("\0x\0", "abc"));
    }

    #[test]
    fn no_name_lacks_more_letters_than_it_takes_edits() {
        let mut random = fastrand::Rng::with_seed(1);
        let letters = ['a', 'A', 'b', 'i', 'İ', 'é', '-'];
        let mut word = || String::from_iter((0..random.usize(..7)).filter_map(|_| random.choice(letters)));
        for _ in 0..5000 {
            let (typed, name) = (word().to_lowercase(), word());
            let edits = strsim::osa_distance(&typed, &name.to_lowercase());
            assert!(Letters::of(&typed).lacking_for(&name) <= edits, "{typed} {name}");
        }
        assert_eq!(Letters::of("footer").lacking_for("Header"), 4);
    }

    #[test]
    fn a_suggestion_is_certain_only_without_a_rival() {
        let guess = |typed| suggest(typed, ["filled", "data", "date"]).map(|found| (found.name, found.is_certain));
        assert_eq!(guess("fillled"), Some(("filled", true)));
        assert_eq!(guess("dat"), Some(("data", false)));
        assert_eq!(guess("while"), None);
    }
}
