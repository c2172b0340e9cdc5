//! PHP's constants, as far as the functions here take them.

use std::f64::consts;

use super::Value;

const INTEGERS: [(&str, i64); 27] = [
    ("PHP_INT_MAX", i64::MAX),
    ("PHP_INT_MIN", i64::MIN),
    ("PHP_INT_SIZE", 8),
    ("STR_PAD_LEFT", 0),
    ("STR_PAD_RIGHT", 1),
    ("STR_PAD_BOTH", 2),
    ("ENT_NOQUOTES", 0),
    ("ENT_COMPAT", 2),
    ("ENT_QUOTES", 3),
    ("ENT_SUBSTITUTE", 8),
    ("ENT_HTML401", 0),
    ("ENT_HTML5", 48),
    ("JSON_HEX_TAG", 1),
    ("JSON_HEX_AMP", 2),
    ("JSON_HEX_APOS", 4),
    ("JSON_HEX_QUOT", 8),
    ("JSON_UNESCAPED_SLASHES", 64),
    ("JSON_PRETTY_PRINT", super::json::PRETTY),
    ("JSON_UNESCAPED_UNICODE", 256),
    ("ARRAY_FILTER_USE_BOTH", 1),
    ("ARRAY_FILTER_USE_KEY", 2),
    ("SORT_REGULAR", 0),
    ("SORT_NUMERIC", 1),
    ("SORT_STRING", 2),
    ("SORT_NATURAL", 6),
    ("PREG_SPLIT_NO_EMPTY", 1),
    ("PHP_QUERY_RFC3986", 2),
];

pub(crate) fn find(name: &str) -> Option<Value> {
    Some(match name {
        "PHP_EOL" => "\n".into(),
        "PHP_FLOAT_EPSILON" => f64::EPSILON.into(),
        "PHP_FLOAT_MAX" => f64::MAX.into(),
        "M_PI" => consts::PI.into(),
        "M_E" => consts::E.into(),
        "M_SQRT2" => consts::SQRT_2.into(),
        "INF" => f64::INFINITY.into(),
        "NAN" => f64::NAN.into(),
        _ => INTEGERS.iter().find(|(known, _)| *known == name)?.1.into(),
    })
}

#[test]
fn the_linter_knows_the_same_constants() {
    let listed = Vec::from_iter(neutral_syntax::layout::constants());
    assert!(listed.iter().all(|name| find(name).is_some()));
    assert!(INTEGERS.iter().all(|(name, _)| listed.contains(name)));
}
