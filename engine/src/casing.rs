/// Capitalises each word. `is_in_word` gets a character, and whether the one before it was in a word.
pub(crate) fn title_case(text: &str, is_in_word: impl Fn(char, bool) -> bool) -> String {
    let (mut title, mut was_in_word) = (String::with_capacity(text.len()), false);
    for character in text.chars() {
        if was_in_word {
            title.extend(character.to_lowercase())
        } else {
            title.extend(character.to_uppercase())
        }
        was_in_word = is_in_word(character, was_in_word);
    }
    title
}
