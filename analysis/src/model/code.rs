//! The facts of the expressions that Ebi and LayoutProcessor share.

use neutral_syntax::code::{Code, Form, Operator, Unary};
use neutral_syntax::parts::Word;
use neutral_syntax::{Span, with_stack};

use crate::model::samples::Need;
use crate::model::{Binding, Key};

/// What a function's name says about its arguments.
fn need_of_arguments(function: &str) -> Need {
    match &*function.to_ascii_lowercase().replace('_', "") {
        "isset" | "empty" | "unset" => Need::Truth,
        "count" | "sizeof" | "arraykeys" | "arrayvalues" | "arrayreverse" | "arraymerge" | "arraysum" | "sort" => {
            Need::Items
        }
        "abs" | "ceil" | "floor" | "round" | "formatnumber" | "numberformat" | "min" | "max" | "range" => Need::Number,
        "formatdate" | "strtotime" => Need::Date,
        _ => Need::Text,
    }
}

/// Visits each variable that is read, with its keys as far as they are written out.
pub(crate) fn each_read(code: &Code, need: Need, visit: &mut impl FnMut(Vec<Word>, Need)) {
    if let Some(keys) = code.path() {
        return visit(keys, need);
    }
    for (index, inner) in code.inner().enumerate() {
        let need = match (&code.form, index) {
            (Form::Conditional | Form::If, 0)
            | (Form::Unary(Unary::Not) | Form::Binary(Operator::And | Operator::Or), _) => Need::Truth,
            (Form::Binary(Operator::Coalesce), 0) | (Form::Unary(Unary::Silence), _) => Need::Optional,
            (Form::Conditional | Form::Binary(Operator::Coalesce), _) => need,
            (Form::Assign(None), 0) | (Form::Foreach { .. }, 1 | 2) | (Form::Global | Form::Invoke, 0) => Need::Nothing,
            (Form::Index, 0) => Need::Keys,
            (Form::Foreach { .. }, 0) | (Form::Binary(Operator::In | Operator::NotIn), 1) => Need::Items,
            (Form::Call(name), 1) if matches!(&*name.text, "join" | "implode" | "in_array") => Need::Items,
            (Form::Call(name), _) => need_of_arguments(&name.text),
            (
                Form::Binary(
                    Operator::Concatenate
                    | Operator::Equal
                    | Operator::NotEqual
                    | Operator::Identical
                    | Operator::NotIdentical,
                ),
                _,
            ) => Need::Text,
            (Form::Binary(Operator::In | Operator::NotIn | Operator::Matches), _) => Need::Text,
            (Form::Binary(_) | Form::Step { .. }, _) => Need::Number,
            _ => Need::Text,
        };
        with_stack(|| each_read(inner, need, visit));
    }
}

/// Visits the span of each variable that stands as it is in what `printed` gives.
pub(crate) fn each_printed(printed: &Code, visit: &mut impl FnMut(Span)) {
    if let Some(keys) = printed.path() {
        return visit(Span::new(keys[0].span.start(), keys[keys.len() - 1].span.end()));
    }
    if matches!(printed.form, Form::Interpolation | Form::Binary(Operator::Concatenate)) {
        for part in &printed.operands {
            with_stack(|| each_printed(part, visit));
        }
    }
}

/// The path that a variable is set to. Empty if it is computed.
pub(crate) fn source_of(keys: Option<Vec<Word>>) -> Vec<Key> {
    Binding::path_of(&keys.unwrap_or_default())
}
