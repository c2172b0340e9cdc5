//! A document must read as serde_json's tree does. Texts are compared, since the order of keys counts.

use fastrand::Rng;

use super::*;
use crate::neutral::data;

const SCALARS: [&str; 9] = ["null", "true", "0", "-7", "1.5e300", "18446744073709551615", r#""""#, r#""é\n""#, "-0.0"];

/// Keys repeat, and objects lie on both sides of the size that gets a table.
fn random_json(rng: &mut Rng, depth: usize) -> String {
    let count = if rng.u8(..4) == 0 { rng.usize(..3 * MOST_KEYS_SCANNED) } else { rng.usize(..4) };
    match rng.u8(..4) {
        1 if depth > 0 => format!("[{}]", Vec::from_iter((0..count).map(|_| random_json(rng, depth - 1))).join(",")),
        2 | 3 if depth > 0 => {
            let entries = (0..count).map(|_| format!(r#""k{}": {}"#, rng.usize(..=count), random_json(rng, depth - 1)));
            format!("{{{}}}", Vec::from_iter(entries).join(","))
        }
        _ => SCALARS[rng.usize(..SCALARS.len())].to_owned(),
    }
}

fn assert_reads_as(node: Node, value: &Value) {
    assert_eq!(node.to_value().to_string(), value.to_string());
    for (key, inner) in value.as_object().into_iter().flatten() {
        assert_reads_as(node.child(key).unwrap(), inner);
    }
    for (index, inner) in value.as_array().into_iter().flatten().enumerate() {
        assert_reads_as(node.child(&index.to_string()).unwrap(), inner);
    }
    let past_the_end = value.as_array().map_or(0, Vec::len).to_string();
    assert!(node.child("absent").is_none() && node.child(&past_the_end).is_none());
}

#[test]
fn parsing_merging_and_copying_give_what_they_give_for_a_tree() {
    let mut rng = Rng::with_seed(24);
    for _ in 0..150 {
        let mut document = Document::default();
        let mut tree = Value::Null;
        for _ in 0..3 {
            let json = random_json(&mut rng, 3);
            let addition = document.add_json(&json).unwrap();
            document.merge(addition);
            data::merge(&mut tree, serde_json::from_str(&json).unwrap());
            assert_reads_as(document.root(), &tree);
        }
        assert_reads_as(document.compacted().root(), &tree);
        assert_reads_as(Document::from_value(&tree).root(), &tree);
    }
}

fn assert_parses_as_for_a_tree(json: &str) {
    let ours = Document::parse(json).map(|document| document.root().to_value().to_string());
    let expected = serde_json::from_str::<Value>(json).map(|value| value.to_string());
    assert_eq!(ours.map_err(|cause| cause.to_string()), expected.map_err(|cause| cause.to_string()), "{json}");
}

#[test]
fn damaged_text_gives_the_value_or_the_message_that_it_gives_for_a_tree() {
    let whole = r#" {"a": [10, -2.5e3, "b\u00e9\n\t\r\b\f\/ \ud83d\ude00\\", true], "a longer kéy \"": {"d": null, "": false}, "e": [[], {}]} "#;
    let insertions =
        ["", "\"", "\\", "\n", "\u{1f}", "\u{c}", "é", "0", "-", "+", ".", "e", ",", ":", "[", "]", "{", "}"];
    for (at, character) in whole.char_indices() {
        assert_parses_as_for_a_tree(&whole[..at]);
        for insertion in insertions {
            assert_parses_as_for_a_tree(&[&whole[..at], insertion, &whole[at..]].concat());
            assert_parses_as_for_a_tree(&[&whole[..at], insertion, &whole[at + character.len_utf8()..]].concat());
        }
    }
}

#[test]
fn rare_numbers_and_texts_and_deep_nesting_read_as_they_do_for_a_tree() {
    let numbers = "0 -0 00 01 999999999999999999 9999999999999999999 +1 1e999 1E-999 18446744073709551616 -9223372036854775809 0.1234567890123456789012 1. .5 -";
    for json in numbers.split(' ').chain([
        r#""\ud800""#,
        r#""\ude00\ud83d""#,
        r#""\ud83d\u0041""#,
        r#""\é""#,
        "nul",
        "truex",
        "\u{feff}1",
    ]) {
        assert_parses_as_for_a_tree(json);
        assert_parses_as_for_a_tree(&format!("[{json}]"));
    }
    for depth in [99, 100, 101, 127, 128, 129] {
        assert_parses_as_for_a_tree(&("[".repeat(depth) + &"]".repeat(depth)));
    }
}

#[test]
fn an_object_that_looks_like_an_exact_number_reads_as_it_does_for_a_tree() {
    let json = r#"[{"$serde_json::private::Number": "1.5"}]"#;
    let mut document = Document::default();
    let slot = document.add_from(&mut serde_json::Deserializer::from_str(json)).unwrap();
    assert_reads_as(document.node(&slot), &serde_json::from_str(json).unwrap());
}

/// Returns whether it was read without serde.
fn assert_unpacks_as_for_a_tree(bytes: &[u8]) -> bool {
    let mut document = Document::from_value(&"earlier text".into());
    let Some(slot) = document.add_message_pack(bytes) else { return false };
    assert_reads_as(document.node(&slot), &rmp_serde::from_slice(bytes).unwrap());
    true
}

#[test]
fn message_pack_reads_as_it_does_for_a_tree() {
    let mut rng = Rng::with_seed(24);
    let mut damaged_but_read = 0;
    for _ in 0..300 {
        let tree: Value = serde_json::from_str(&random_json(&mut rng, 2)).unwrap();
        let mut bytes = rmp_serde::to_vec(&tree).unwrap();
        assert!(assert_unpacks_as_for_a_tree(&bytes));
        assert!(!assert_unpacks_as_for_a_tree(&bytes[..bytes.len() - 1]));
        for _ in 0..20 {
            let at = rng.usize(..bytes.len());
            let sound = std::mem::replace(&mut bytes[at], rng.u8(..));
            damaged_but_read += usize::from(assert_unpacks_as_for_a_tree(&bytes));
            bytes[at] = sound;
        }
    }
    assert!(damaged_but_read > 1000, "{damaged_but_read}");
}

#[test]
fn message_pack_has_numbers_texts_and_collections_of_every_width() {
    let numbers = (0..64).flat_map(|bit| [Value::from(1_u64 << bit), Value::from(-1_i64 << bit)]);
    let mut all = Vec::from_iter(numbers);
    for size in [0, 15, 16, 31, 32, 255, 256, 70_000] {
        all.push("é".repeat(size).into());
        all.push(vec![true; size].into());
        all.push((0..size).map(|key| (format!("k{key}"), 1)).collect());
    }
    assert!(assert_unpacks_as_for_a_tree(&rmp_serde::to_vec(&all).unwrap()));
    assert!(assert_unpacks_as_for_a_tree(&rmp_serde::to_vec(&0.1_f32).unwrap()));
}

#[test]
fn a_character_cannot_be_split_between_texts_of_message_pack() {
    // The second text's marker would complete the first one's character.
    assert!(!assert_unpacks_as_for_a_tree(b"\x92\xa1\xc3\xa1a"));
    assert!(!assert_unpacks_as_for_a_tree(b"\x92\xa1\xc3\xa1\xa9"));
}
