//! Grammars, systems and inputs as editors and word processors save them.

use fufcc_tests::sandbox::{Ended, Feed};

use crate::sandbox;

const SYSTEM: &str = "; Système\n(asdf:defsystem \"s\"\n  :components ((:file \"g\")))\n";
const GRAMMAR: &str =
    "; Café\n((cat phrase)\n (alt (((goût sucré) (lex \"crème\"))\n       ((lex \"€\")))))\n";
const INPUTS: &str = "; José\n((goût sucré))\n((goût\n  salé))\n";

fn run([system, grammar, inputs]: [Vec<u8>; 3]) -> Ended {
    let sandbox = sandbox();
    for (name, bytes) in [("s.asd", system), ("g.lisp", grammar), ("in", inputs)] {
        std::fs::write(sandbox.path(name), bytes).unwrap();
    }
    sandbox.fufcc("run --engine=interpreter s.asd -i in").feed("")
}

fn utf16(text: &str, write: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(write).collect()
}

fn upper_case_symbols(text: &str) -> Vec<u8> {
    let parts = text.split('"').zip([true, false].into_iter().cycle());
    let parts =
        parts.map(|(part, is_code)| if is_code { part.to_uppercase() } else { part.into() });
    parts.collect::<Vec<_>>().join("\"").into()
}

#[test]
fn every_way_to_save_gives_the_same_sentences() {
    let ways: [fn(&str) -> Vec<u8>; 11] = [
        |text| format!("\u{feff}{text}").into(),
        |text| utf16(&format!("\u{feff}{}", text.replace('\n', "\r\n")), u16::to_le_bytes),
        |text| utf16(text, u16::to_be_bytes),
        |text| text.chars().map(|char| if char == '€' { 0x80 } else { char as u8 }).collect(),
        |text| text.replace('\n', "\r").into(),
        |text| text.replace('\n', "\n\x0c\n \n").into(),
        |text| text.trim_end().into(),
        |text| format!("{text}\x1a").into(),
        |text| text.replace(' ', "\u{a0}").into(),
        |text| text.replace('é', "e\u{301}").replace('û', "u\u{302}").into(),
        upper_case_symbols,
    ];
    for (index, save) in ways.into_iter().enumerate() {
        for changed in 0..3 {
            let mut files = [SYSTEM, GRAMMAR, INPUTS].map(Vec::from);
            files[changed] = save([SYSTEM, GRAMMAR, INPUTS][changed]);
            let Ended { output, errors, .. } = run(files);
            assert_eq!(output, "Crème.\n€.\n", "way {index}, file {changed}");
            // UTF-16 with no mark, and Windows-1252, are guesses.
            let warnings = usize::from(index == 2 || index == 3);
            assert_eq!(errors.matches("is not UTF-8").count(), warnings, "{errors}");
            assert_eq!(errors.is_empty(), warnings == 0, "{errors}");
        }
    }
}

#[test]
fn json_may_have_its_accents_apart() {
    let input = "{\"gou\u{302}t\": \"sale\u{301}\"} {\"goût\": \"sucre\u{301}\"}";
    assert_eq!(run([SYSTEM, GRAMMAR, input].map(Vec::from)).expect(0), "€.\nCrème.\n");
}

#[test]
fn deceptive_characters_are_named() {
    for (text, cause) in [
        ("((lex “a”))", "curly quote"),
        ("((lex «a»))", "looks like a plain character"),
        ("((proper–noun yes))", "looks like a plain character"),
        ("((num\u{ad}ber plural))", "invisible"),
    ] {
        run([SYSTEM, text, INPUTS].map(Vec::from)).expect_error(2, cause);
        run([SYSTEM, GRAMMAR, text].map(Vec::from)).expect_error(1, cause);
    }
    run([SYSTEM, GRAMMAR, "\x1b[32m((a 1))"].map(Vec::from)).expect_error(1, "colour code");
}
