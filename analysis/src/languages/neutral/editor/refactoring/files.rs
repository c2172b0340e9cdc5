//! Creating a file that a BIF names.

use neutral_syntax::neutral::BifKind;

use crate::ide::refactoring::{create_file, missing_file_at};
use crate::languages::neutral::{File, files};
use crate::model::answers::Assist;

pub(super) fn create(file: File, offset: usize) -> Option<Assist> {
    let name = missing_file_at(file, offset).filter(|name| !name.is_empty() && !name.ends_with('/'))?;
    let text = match file.document.outline.bif_at(file.text(), offset)?.kind()? {
        BifKind::Include => "",
        BifKind::Data => files::EMPTY_DATA,
        BifKind::Locale => files::EMPTY_LOCALE,
        _ => return None,
    };
    create_file(file, files::resolve(file.cx.settings, file.path(), &name).into(), text)
}
