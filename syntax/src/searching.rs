/// A constant table with the answer of a test for each byte. Looking one up needs no branch.
#[macro_export]
macro_rules! byte_table {
    (|$byte:ident| $test:expr) => {{
        let mut table = [false; 256];
        let mut index = 0;
        while index < table.len() {
            let $byte = index as u8;
            table[index] = $test;
            index += 1;
        }
        table
    }};
}

/// Where a byte first stands. In markup it is mostly so near that a vector search would only be setting out.
#[inline]
pub fn find_byte(text: &str, wanted: u8) -> Option<usize> {
    const NEAR: usize = 4;
    let (near, far) = text.as_bytes().split_at(text.len().min(NEAR));
    match near.iter().position(|&byte| byte == wanted) {
        None if !far.is_empty() => Some(NEAR + memchr::memchr(wanted, far)?),
        found => found,
    }
}

/// Where two bytes first stand together. For a pair that is near, a search for a text is mostly setting up.
#[inline]
pub fn find_pair(text: &str, [first, second]: [u8; 2]) -> Option<usize> {
    memchr::memchr_iter(first, text.as_bytes()).find(|at| text.as_bytes().get(at + 1) == Some(&second))
}

/// [`str::contains`] for a short text, where that would spend most of its time setting up.
#[inline]
pub fn has_part(text: &str, part: &str) -> bool {
    let Some(first) = part.as_bytes().first() else { return true };
    text.as_bytes().windows(part.len()).any(|window| window[0] == *first && window == part.as_bytes())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_searches_agree_with_those_of_a_string() {
        for text in crate::testing::all_texts(&["<", "{", "é", "a"], 6) {
            assert_eq!(find_byte(&text, b'<'), text.find('<'), "{text}");
            assert_eq!(find_pair(&text, *b"{{"), text.find("{{"), "{text}");
            for part in ["", "a", "é<", "{{a"] {
                assert_eq!(has_part(&text, part), text.contains(part), "{part} in {text}");
            }
        }
    }
}
