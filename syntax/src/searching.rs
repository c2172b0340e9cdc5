/// Where two bytes first stand together. For a pair that is near, a search for a text takes longer to set up than to run.
#[inline]
pub(crate) fn find_pair(text: &str, [first, second]: [u8; 2]) -> Option<usize> {
    memchr::memchr_iter(first, text.as_bytes()).find(|at| text.as_bytes().get(at + 1) == Some(&second))
}

/// Whether a list with one space between its words has this one.
pub(crate) fn has_word(list: &str, word: &str) -> bool {
    list.as_bytes().split(|&byte| byte == b' ').any(|known| known == word.as_bytes())
}
