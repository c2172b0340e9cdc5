//! Choosing what to show for a file that the user has said nothing more about.

use std::path::{Path, PathBuf};

use neutral_analysis::{Fault, Subject};

use crate::page::Page;

pub(crate) type Attempt = Result<Page, Vec<Fault>>;

/// Takes the first of these that exists:
///
/// 1. a configured page that starts from the file,
/// 2. one in which the file writes something,
/// 3. the file alone, if it prints anything,
/// 4. its snippets,
/// 5. a configured page that only loads it.
///
/// Pages that never load the file are dropped from `previews`, so that the next search need not render them.
pub(crate) fn find_subject(
    file: &Path,
    previews: &mut Vec<(String, PathBuf)>,
    mut render: impl FnMut(&Subject) -> Attempt,
) -> (Subject, Attempt) {
    let mut attempt = |subject: Subject| {
        let result = render(&subject);
        (subject, result)
    };
    if let Some((name, _)) = previews.iter().find(|(_, entry)| entry == file) {
        return attempt(Subject::Named(name.clone()));
    }
    let (mut loader, mut index) = (None, 0);
    while let Some((name, _)) = previews.get(index) {
        match attempt(Subject::Named(name.clone())) {
            (subject, Ok(page)) if page.is_written_by(file) => return (subject, Ok(page)),
            (subject, Ok(page)) if page.files.has(file) => {
                loader.get_or_insert((subject, Ok(page)));
                index += 1;
            }
            _ => drop(previews.remove(index)),
        }
    }
    let alone = attempt(Subject::Alone);
    if !alone.1.as_ref().is_ok_and(Page::is_blank) {
        return alone;
    }
    let gallery =
        Some(attempt(Subject::Gallery)).filter(|(_, gallery)| gallery.as_ref().is_ok_and(|page| !page.is_blank()));
    gallery.or(loader).unwrap_or(alone)
}
