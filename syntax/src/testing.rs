/// Every text of up to `most` of the pieces.
pub(crate) fn all_texts(pieces: &[&str], most: usize) -> Vec<String> {
    let mut texts = vec![String::new()];
    let mut longest = 0..1;
    for _ in 0..most {
        for index in longest.clone() {
            for piece in pieces {
                texts.push(format!("{}{piece}", texts[index]));
            }
        }
        longest = longest.end..texts.len();
    }
    texts
}
