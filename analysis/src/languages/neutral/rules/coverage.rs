//! Where a rule holds back, for want of a schema or because a computed name leaves doubt.

use super::{missing_translation, undeclared_allow, unknown_snippet, unused_snippet};
use crate::base::Rule;
use crate::languages::neutral::File;
use crate::lints::rules::UNKNOWN_VARIABLE;
use crate::model::{Namespace, Role};

/// Whether the rule would have found its kind of mistake anywhere in the file.
pub(in crate::languages::neutral) fn is_complete(file: File, rule: &Rule) -> bool {
    let has_schema = file.cx.settings.has_schema;
    if *rule == UNKNOWN_VARIABLE {
        has_schema && file.all_loaded(Namespace::DataFile).is_complete
    } else if *rule == missing_translation::RULE {
        has_schema && file.translations().is_complete
    } else if *rule == unknown_snippet::RULE {
        has_schema && !has_doubtful_name(file, Namespace::Snippet, Role::Uses)
    } else if *rule == undeclared_allow::RULE {
        !has_doubtful_name(file, Namespace::List, Role::Uses)
    } else if *rule == unused_snippet::RULE {
        !has_doubtful_name(file, Namespace::Snippet, Role::Defines)
    } else {
        true
    }
}

/// Whether the file has a name in this role whose only counterpart is a computed name.
fn has_doubtful_name(file: File, kind: Namespace, role: Role) -> bool {
    let File { cx, index, .. } = file;
    let counterpart = if role == Role::Uses { Role::Defines } else { Role::Uses };
    let mentions = file.document.mentions().filter(|mention| mention.kind == kind && mention.role == role);
    let mut names = mentions.filter_map(|mention| mention.name.literal());
    names.any(|name| index.count(cx, kind, counterpart, &name) == 0 && index.may_mention(cx, kind, counterpart, &name))
}
