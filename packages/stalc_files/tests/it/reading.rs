use std::collections::BTreeMap;

use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use serde::Deserialize;
use stalc_files::{Document, InputError, parse_json};

#[derive(Debug, Default, PartialEq, Deserialize)]
#[serde(default, deny_unknown_fields)]
struct Sample {
    name: String,
    count: usize,
    length: f64,
    corner: [f64; 2],
    colour: Option<Colour>,
    by_name: BTreeMap<String, u8>,
    parts: Vec<Sample>,
}

#[derive(Debug, PartialEq, Deserialize)]
#[serde(rename_all = "lowercase")]
enum Colour {
    Green,
}

/// Reads the bytes as a file of that name; errors leave the folder out.
fn read(name: &str, bytes: impl AsRef<[u8]>) -> Result<Sample, String> {
    let folder = tempfile::Builder::new().prefix("größe ").tempdir().unwrap();
    std::fs::write(folder.path().join(name), bytes).unwrap();
    stalc_files::read(folder.path().join(name)).map_err(|mut error: InputError| {
        error.file = name.into();
        error.to_string()
    })
}

#[track_caller]
fn check_refusal(name: &str, text: &str, expected: &str) {
    let message = read(name, text).unwrap_err();
    assert!(message.starts_with(expected), "{message}");
}

#[test]
fn every_encoding_and_line_end_reads_alike() {
    let expected = Sample { name: "Ærø 山 🌲".into(), count: 3, ..Sample::default() };
    let files = [
        ("a.yaml", "name:\tÆrø 山 🌲\ncount: 3\n"),
        ("a.json", "{\n\t\"name\": \"Ærø 山 🌲\",\n\t\"count\": 3}\n"),
    ];
    for (name, text) in files {
        for (mark, end) in [("", "\n"), ("", "\r"), ("\u{feff}", "\r\n")] {
            let text = format!("{mark}{}", text.replace('\n', end));
            let encodings: [Vec<u8>; 5] = [
                text.clone().into_bytes(),
                text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
                text.encode_utf16().flat_map(u16::to_be_bytes).collect(),
                text.chars().map(u32::from).flat_map(u32::to_le_bytes).collect(),
                text.chars().map(u32::from).flat_map(u32::to_be_bytes).collect(),
            ];
            encodings
                .iter()
                .for_each(|bytes| assert_eq!(read(name, bytes).as_ref(), Ok(&expected)));
        }
    }
}

#[test]
fn a_legacy_code_page_is_named_with_its_line() {
    let message = read("a.yaml", b"count: 1\nname: caf\xe9\n").unwrap_err();
    assert_eq!(message, "a.yaml:2: this is not UTF-8 or UTF-16 text; save the file as UTF-8");
}

#[test]
fn numbers_and_names_may_stand_for_each_other() {
    let by_name = BTreeMap::from([("1".into(), 2)]);
    let expected =
        Sample { name: "7".into(), count: 30, length: 2.0, by_name, ..Sample::default() };
    let json = r#"{"name": 7.0, "count": 3e1, "length": 2, "by_name": {"1": 2.0}}"#;
    assert_eq!(parse_json("request", json).as_ref(), Ok(&expected));
    let yaml = "name: 7\ncount: 30.0\nlength: '2'\nby_name: {1: 2}\nparts:\n";
    assert_eq!(read("a.yaml", yaml), Ok(expected));
    for name in ["no", "007", "1_2", "y"] {
        assert_eq!(read("a.yaml", format!("name: {name}")).unwrap().name, name);
    }
}

#[test]
fn a_refusal_names_the_line_the_key_and_the_cause() {
    for (text, expected) in [
        (
            "name: a\nparts:\n  - {}\n  - name: b\n    lenght: 2\n",
            ":5: parts[1].lenght: unknown key; did you mean `length`?",
        ),
        ("name: a\nxyz: 1", ":2: xyz: unknown key; expected one of `name`, `count`"),
        ("name: a\ncount: 2.5", ":2: count: must be a whole number, 0 or more, not 2.5"),
        ("count: -1", ":1: count: must be a whole number, 0 or more, not -1"),
        ("length: .nan", ":1: length: must be a finite number, not NaN"),
        ("length: NaN", ":1: length: must be a finite number, not NaN"),
        ("length: 1,5", ":1: length: must be a number, not the text \"1,5\""),
        ("corner: [1, 2, 3]", ":1: corner: must be a list of 2, not a list of 3"),
        ("corner:\n  - 1\n  - x\n", ":3: corner[1]: must be a number"),
        ("colour: grene", ":1: colour: `grene` is not known; did you mean `green`?"),
        ("count: 1\nname: a\ncount: 2", ":3: `count` is given twice"),
        ("by_name:\n\ta: 1\n", ":2: YAML is indented with spaces"),
        ("count: 1\nname:\u{a0}a\nlength: 2", ":2: this line has a no-break space"),
        ("name:\u{a0}a\nlength: 2", ":1: this line has a no-break space"),
        ("- 1", ": must be a section of keys, not a list"),
        (" \n", ": is empty"),
    ] {
        check_refusal("a.yaml", text, &format!("a.yaml{expected}"));
    }
    for (text, expected) in [
        (
            "{\"parts\": [{},\n{\"cont\": 1}\n]}",
            ":2: parts[1].cont: unknown key; did you mean `count`?",
        ),
        ("{\n\"length\": NaN}", ":2: length: must be a finite number"),
        ("{\n\"length\": -Infinity}", ":2: length: must be a finite number"),
        ("{\"count\": 1,\n\"count\": 2}", ":2: `count` is given twice"),
        ("{\"count\": 1,\n}", ":2: not valid JSON at column 1: trailing comma"),
        ("{} {}", ":1: not valid JSON at column 4: trailing characters"),
    ] {
        check_refusal("a.json", text, &format!("a.json{expected}"));
    }
    assert!(read("a.yaml", "count: 1\n---\ncount: 2\n").is_err());
}

#[test]
fn a_newer_version_is_named_before_its_new_keys() {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, "novelty: 1\nversion: 2\n").unwrap();
    let document = Document::open(&file).unwrap();
    let error = document.check_version(1).unwrap_err();
    assert_eq!((error.line, error.key.as_str()), (Some(2), "version"));
    assert_eq!(document.check_version(2), Ok(()));
}

#[test]
fn aliases_work_within_their_limit() {
    let sample =
        read("a.yaml", "parts:\n  - &first {count: 2}\n  - {<<: *first, name: b}\n").unwrap();
    assert_eq!((sample.parts[1].count, sample.parts[1].name.as_str()), (2, "b"));
}

#[test]
fn each_limit_is_enforced_by_name() {
    let level = |n: usize| format!("a{n}: &a{n} [{}]\n", format!("*a{},", n - 1).repeat(9));
    let laughs = format!("a0: &a0 lol\n{}", (1..12).map(level).collect::<String>());
    let aliases = format!("a: &a 1\nb: [{}]", "*a,".repeat(1_001));
    for (name, text, expected) in [
        ("a.json", "[".repeat(100_000), "nest deeper than the limit"),
        ("a.yaml", "[".repeat(100_000), "nest deeper than the limit"),
        ("a.yaml", "- ".repeat(100_000), "nest deeper than the limit"),
        ("a.json", format!("[{}0]", "0,".repeat(2_000_000)), "limit of 2000000 values"),
        ("a.yaml", " ".repeat((32 << 20) + 1), "limit of 32 MiB"),
        ("a.yaml", aliases, "limit of 1000 aliases"),
        ("a.yaml", laughs, "aliases expand"),
    ] {
        let message = read(name, text).unwrap_err();
        assert!(message.contains(expected) && message.len() < 300, "{expected}: {message}");
    }
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 2_000, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn no_bytes_cause_a_panic(bytes: Vec<u8>, name in prop::sample::select(&["a.yaml", "a.json"])) {
        if let Err(message) = read(name, bytes) {
            prop_assert!(message.starts_with(name));
        }
    }

    #[test]
    fn no_jumble_of_syntax_causes_a_panic(
        pieces in prop::collection::vec(prop::sample::select(PIECES), 0..24),
        name in prop::sample::select(&["a.yaml", "a.json"]),
    ) {
        if let Err(message) = read(name, pieces.concat()) {
            prop_assert!(message.starts_with(name));
        }
    }
}

#[rustfmt::skip]
const PIECES: &[&str] = &[
    "{", "}", "[", "]", ",", ": ", "- ", "? ", "\n", "\n  ", "\t", "\"", "'", "&a ", "*a", "<<", "!!int ",
    "|", "#", "---", "parts", "\"parts\"", "count", "corner", "colour", "é", "1e999", "-0.0", "~", ".inf",
    "340282366920938463463374607431768211455",
];
