//! Writes the reference page of a language's built-ins.

use crate::ide::dialect::hover::{describe, heading};
use crate::model::Dialect;
use crate::testing::check_generated;

/// The page is current, and every entry on it says something.
pub(crate) fn check_page<D: Dialect>(name: &str, title: &str) {
    check_page_with::<D>(name, title, "");
}

pub(crate) fn check_page_with<D: Dialect>(name: &str, title: &str, appendix: &str) {
    let mut page = format!(
        "# {title}'s built-ins\n\n<!-- Generated from the catalogue. Rewrite it with `UPDATE_DOCS=1 cargo test --workspace`. -->\n\n\
         Brackets mark what may be left out. [{title}]({name}.md) describes the language.\n"
    );
    for group in D::PROFILE.catalogue.all().chunk_by(|left, right| left.category == right.category) {
        let noun = group[0].category.noun();
        page += &format!("\n## {}{}s\n\n| {noun} | does |\n|---|---|\n", noun[..1].to_uppercase(), &noun[1..]);
        for builtin in group {
            assert!(builtin.summary.ends_with('.'), "{} needs a summary", builtin.name);
            let [form, text] = [heading(builtin), describe(builtin)]
                .map(|text| text.replace("\n- ", " ").replace('\n', " ").replace("  ", " ").replace('|', "\\|"));
            page += &format!("| `{form}` | {text} |\n");
        }
    }
    check_generated(&format!("docs/{name}-builtins.md"), &(page + appendix));
}
