//! What the index holds of a Neutral file.

use std::sync::Arc;

use neutral_syntax::neutral::{Bif, BifKind};

use super::json_files::JsonFiles;
use super::mentions;
use super::slips::variables::written_keys;
use super::{Document, Index, Neutral, files};
use crate::base::Source;
use crate::base::context::{Context, Memo, Settings};
use crate::model::{Entry, Indexed, Namespace, Role, known};

/// A `data` or `locale` with its JSON inline, and `obj`, count as defining a file with this name.
pub(super) const INLINE: &str = "";

#[derive(Default)]
pub(crate) struct Shared {
    plays_unset_snippet: Memo<bool>,
    pub(super) json: JsonFiles,
}

impl Indexed for Neutral {
    type Document = Document;
    type Shared = Shared;

    /// An entry's id is that of its BIF.
    fn read(settings: &Settings, source: Arc<Source>) -> (Document, Vec<Entry>) {
        let (document, given) = known::with_given_words(&source.text, || Document::new(source.clone()));
        let mut entries = Vec::new();
        let mut keys_read = Vec::new();
        let text = &*document.source.text;
        let mut given: Vec<&str> = given.into_iter().map(|word| &text[word]).collect();
        for bif in document.live_bifs() {
            let inline = match bif.kind() {
                Some(BifKind::Data) if bif.has_flag("inline") => Some(Namespace::DataFile),
                Some(BifKind::Locale) if bif.has_flag("inline") => Some(Namespace::LocaleFile),
                Some(BifKind::Obj) => Some(Namespace::ScriptFile),
                _ => None,
            };
            entries.extend(inline.map(|kind| Entry::new(kind, Role::Defines, INLINE, bif.id())));
            for mention in mentions::of(bif) {
                if mention.kind == Namespace::Variable && mention.role == Role::Uses {
                    // There are too many of these for an entry each, and no rule looks them up.
                    keys_read.extend(written_keys(mention.name));
                    continue;
                } else if mention.kind == Namespace::Variable && bif.arrow().is_some() {
                    given.push(mention.name.source());
                }
                let mut name = mention.name.literal().unwrap_or_else(|| mention.spelling().into());
                if mention.kind.is_file() {
                    name = files::resolve(settings, &document.source.path, &name).into();
                }
                entries.push(Entry::new(mention.kind, mention.role, name, bif.id()));
            }
            add_given_values(bif, &mut given);
        }
        entries.extend(known::word_entries(keys_read, given));
        (document, entries)
    }

    fn source(document: &Document) -> &Arc<Source> {
        &document.source
    }
}

/// A value that a param is given may be a name too.
fn add_given_values<'a>(bif: Bif<'a>, given: &mut Vec<&'a str>) {
    match bif.kind().filter(|_| bif.arrow().is_some()) {
        Some(BifKind::Param) => {
            given.extend(bif.code().plain_words().and_then(|mut words| words.next()).map(|word| word.source()))
        }
        Some(BifKind::Declare) => given.extend(bif.code().source().split_whitespace()),
        _ => {}
    }
}

impl Index {
    /// The BIFs that mention the name, spelt exactly so, by path and position.
    pub(super) fn find(&self, cx: &Context, kind: Namespace, role: Role, name: &str) -> Vec<(&Document, Bif<'_>)> {
        let mentions = self.mentions(cx, kind, role, name).into_iter();
        mentions.map(|(document, id)| (document, document.bif(id))).collect()
    }

    /// Whether some file plays a snippet that none sets. It reads whole groups, so as not to depend on each name.
    pub(super) fn plays_unset_snippet(&self, cx: &Context) -> bool {
        *self.shared.plays_unset_snippet.get(cx, || {
            let fixed = self.fixed_names(cx, Namespace::Snippet, Role::Defines);
            let computed = self.computed_names(cx, Namespace::Snippet, Role::Defines);
            let mut played = self.fixed_names(cx, Namespace::Snippet, Role::Uses).unordered();
            played.any(|name| fixed.get(name).is_none() && !computed.may_give(name))
        })
    }
}
