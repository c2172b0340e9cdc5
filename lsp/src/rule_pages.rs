//! The page that a diagnostic links to. Unless a release names a web address, it is a file in the user's cache.

use std::cell::RefCell;
use std::collections::HashMap;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use etcetera::BaseStrategy;
use neutral_analysis::REGISTRY;
use tower_lsp_server::ls_types::Uri;

use crate::uris;

/// Where `docs/rules.md` is published.
const WEB_ADDRESS: Option<&str> = option_env!("NEUTRAL_RULES_URL");

/// A page is written when its rule is first reported. A failure is remembered too, so that it is logged once.
#[derive(Default)]
pub(crate) struct RulePages(RefCell<HashMap<&'static str, Option<Uri>>>);

impl RulePages {
    pub(crate) fn address(&self, rule: &'static str) -> Option<Uri> {
        self.0.borrow_mut().entry(rule).or_insert_with(|| locate(rule, WEB_ADDRESS)).clone()
    }
}

fn locate(rule: &str, web_address: Option<&str>) -> Option<Uri> {
    if let Some(address) = web_address.filter(|address| !address.is_empty()) {
        return Some(uris::wrapping::wrap(&format!("{address}#{rule}")));
    }
    match cache_folder().and_then(|folder| write_page(&folder, rule)) {
        Ok(page) => Some(uris::from_path(&page, &[])),
        Err(cause) => {
            tracing::warn!("findings of `{rule}` get no link, since its page cannot be written: {cause}");
            None
        }
    }
}

/// Each version has its own, since two editors may run different ones.
fn cache_folder() -> io::Result<PathBuf> {
    let cache = etcetera::choose_base_strategy().map_err(io::Error::other)?.cache_dir();
    // A relative one would lead into the folder that the editor started us in, which is the project.
    if cache.is_relative() {
        return Err(io::Error::other(format!("the cache folder, {}, is no absolute path", cache.display())));
    }
    Ok(cache.join("neutral").join("rules").join(env!("CARGO_PKG_VERSION")))
}

/// The page takes its name in one step. So no reader sees half of it, and a link of that name is replaced, not followed.
fn write_page(folder: &Path, rule: &str) -> io::Result<PathBuf> {
    let path = folder.join(format!("{rule}.md"));
    let text = format!("# {rule}\n\n{}", REGISTRY.explain(rule));
    let is_plain_file = path.symlink_metadata().is_ok_and(|metadata| metadata.is_file());
    if is_plain_file && std::fs::read(&path).is_ok_and(|old| old == text.as_bytes()) {
        return Ok(path);
    }
    std::fs::create_dir_all(folder)?;
    let mut draft = tempfile::NamedTempFile::new_in(folder)?;
    draft.write_all(text.as_bytes())?;
    draft.persist(&path)?;
    Ok(path)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_web_address_gets_the_rule_as_its_fragment() {
        let address = locate("unknown-bif", Some("https://example.org/rules")).unwrap();
        assert_eq!(address.as_str(), "https://example.org/rules#unknown-bif");
    }

    #[cfg(unix)]
    #[test]
    fn a_link_in_place_of_a_page_is_not_followed() {
        let folder = tempfile::tempdir().unwrap();
        let other = folder.path().join("other");
        std::fs::write(&other, "theirs").unwrap();
        std::os::unix::fs::symlink(&other, folder.path().join("unknown-bif.md")).unwrap();
        let page = write_page(folder.path(), "unknown-bif").unwrap();
        assert!(std::fs::read_to_string(page).unwrap().starts_with("# unknown-bif\n"));
        assert_eq!(std::fs::read_to_string(other).unwrap(), "theirs");
    }
}
