//! Keeps the names of files right when files move.

use crate::base::Edit;
use crate::base::context::Context;
use crate::model::answers::Moved;
use crate::model::{File, Frontend, Index, Moves, Respelling};

/// Adds the edits to each template that moves itself, or names a file that does.
pub(crate) fn follow<L: Frontend>(index: &Index<L>, cx: &Context, moves: Moves, result: &mut Moved) {
    for document in index.documents() {
        let file = File { cx, index, document };
        for name in L::occurrences(file).into_iter().filter(|found| found.space.is_file()) {
            match L::respell(file, &name, moves) {
                Respelling::Unchanged => {}
                Respelling::Doubtful => result.doubtful.push(name.place),
                Respelling::Replaced(spans, text) => {
                    for span in spans.into_iter().filter(|&span| file.text()[span] != text) {
                        result.edits.push(Edit { place: file.place(span), text: text.clone() });
                    }
                }
            }
        }
    }
}
