//! Code pages, and letters beyond Latin, in all three languages.

use fufcc_tests::sandbox::{Ended, Feed, POWERPC};

use crate::sandbox;

const NP: &[u8] = b"((alt (((cat np) (head ((cat noun) (lex {^2 lex}))) (pattern (head))))))";
const CP1251: &[u8] = b"{\"cat\":\"np\",\"lex\":\"\xf1\xee\xe1\xe0\xea\xe0\"}\n";
/// The second byte of its first letter is that of a backslash.
const CP932: &[u8] = b"{\"cat\":\"np\",\"lex\":\"\x83\x5c\x83\x74\x83\x67\"}\n";
const CP1255: &[u8] = b"((cat phrase) (lex \"\xeb\xec\xe1\"))\n";
const GUESS: &str = "this text is not UTF-8, and was read as Windows-1252";

fn run((name, grammar): (&str, &[u8]), input: &[u8], options: &str) -> Ended {
    let sandbox = sandbox();
    std::fs::write(sandbox.path(name), grammar).unwrap();
    std::fs::write(sandbox.path("in"), input).unwrap();
    let engine = if options.contains("-O") { "" } else { "--engine=interpreter" };
    sandbox.fufcc(&format!("run {name} -i in {engine} {options}")).feed("")
}

#[track_caller]
fn quietly(ended: Ended) -> String {
    assert_eq!(ended.errors, "");
    ended.expect(0)
}

#[test]
fn a_named_code_page_is_read() {
    assert_eq!(quietly(run(("g.fuf", NP), CP1251, "--encoding cp1251")), "Собака.\n");
    assert_eq!(quietly(run(("g.fuf", NP), CP932, "--encoding cp932")), "ソフト.\n");
    assert_eq!(
        run(("g.fuf", NP), CP932, &format!("--encoding sjis -O0 {POWERPC}")).expect(0),
        "ソフト.\n"
    );
    for engine in ["", "-O0"] {
        let options = format!("--encoding windows-1255 {engine}");
        assert_eq!(
            quietly(run(("g.fuf", CP1255), "((lex \"כלב\"))".as_bytes(), &options)),
            "כלב.\n"
        );
    }
    let ale = ("g.ale", &b"bot sub [s].\n\xe4\xe0 ---> s.\n"[..]);
    assert_eq!(quietly(run(ale, b"\xe4\xe0\n", "--encoding cp1251 --output=count")), "1\n");
    let patterns = "use \"std:ud\"\npattern yes = \"да\"\n";
    let found = run(
        ("g.pat", patterns.as_bytes()),
        b"\xe4\xe0/INTJ\n",
        "--encoding cp1251 --output=counts",
    );
    assert_eq!(quietly(found), "yes\t1\n");
}

#[test]
fn a_guess_gets_one_warning_at_its_line() {
    let ended = run(("g.fuf", NP), &[b"\n", CP1251, CP1251].concat(), "");
    assert_eq!(
        ended.errors,
        format!("in:2: warning: {GUESS} (--encoding names another encoding)\n")
    );
    run(("g.fuf", NP), CP932, "").expect_error(1, GUESS);
    run(("g.fuf", NP), b"; caf\xe9", "").expect_error(0, GUESS);
    for engine in ["", "-O0"] {
        let ended = run(("g.fuf", CP1255), b"((cat phrase))", engine);
        assert_eq!(ended.errors.matches(GUESS).count(), 1);
        ended.expect_error(0, "g.fuf:1:1");
    }
    run(("g.fuf", CP1255), b"", "--deny guessed-encoding").expect_error(2, GUESS);
    run(("g.ale", b"bot sub [s].\ncaf\xe9 ---> s.\n"), b"", "").expect_error(0, "g.ale:2:1");
}

#[test]
fn a_wrong_encoding_is_an_error() {
    run(("g.fuf", NP), b"", "--encoding klingon").expect_error(2, "unknown encoding `klingon`");
    let ended = run(("g.fuf", NP), &[CP932, b"\x83\n"].concat(), "--encoding cp932");
    assert_eq!(ended.expect_error(2, "cannot read in: line 2 is not valid Shift_JIS"), "ソフト.\n");
    run(("g.fuf", CP1255), b"", "--encoding utf-8").expect_error(2, "line 1 is not valid UTF-8");
}

#[test]
fn no_library_has_the_code_pages() {
    let sandbox = sandbox();
    for (kind, has_them) in [("exe", true), ("staticlib", false), ("cdylib", false)] {
        sandbox
            .fufcc(&format!("std:tiny -O0 --name tiny --emit={kind} -o made"))
            .feed("")
            .expect(0);
        let bytes = std::fs::read(sandbox.path("made")).unwrap();
        assert_eq!(bytes.windows(9).any(|part| part == b"Shift_JIS"), has_them, "{kind}");
    }
}

#[test]
fn sigma_folds_alike_in_a_grammar_and_an_input() {
    for written in ["ΟΔΟΣ", "οδος", "Οδοσ"] {
        let grammar = format!(
            "((cat phrase) (city {written}) ({written} given) (name \"{written}\") (lex \"yes\"))"
        );
        let inputs = "((city ΟΔΟΣ) (ΟΔΟΣ 1) (name \"ΟΔΟΣ\")) ((city οδος) (οδοσ 1) (name \"οδοσ\"))\n\
                      {\"city\": \"οδοσ\", \"Οδος\": 1, \"name\": \"ΟΔΟΣ\"}";
        assert_eq!(
            quietly(run(("g.fuf", grammar.as_bytes()), inputs.as_bytes(), "")),
            "Yes.\n".repeat(3)
        );
    }
    let grammar = "((cat phrase) (οδος given) (city οδος) (lex \"yes\"))".as_bytes();
    assert_eq!(
        quietly(run(("g.fuf", grammar), "((οδοσ 1) (city οδοσ))".as_bytes(), "--explain")),
        "Yes.\n"
    );
    for word in ["", "ΟΔΟΣ", "ςοφοσ-Σ", "İE\u{301}", "ᾈẞ"] {
        assert_eq!(fufcc_frontend::letters::fold(word), fufcc_runtime::letters::fold(word));
    }
}

#[test]
fn accents_are_the_same_composed_or_apart() {
    let spellings = ["café", "cafe\u{301}"];
    for (source, input) in spellings.into_iter().flat_map(|one| spellings.map(|other| (one, other)))
    {
        let ale = format!("bot sub [s].\n{source} ---> s.\n");
        assert_eq!(
            quietly(run(("g.ale", ale.as_bytes()), input.as_bytes(), "--output=count")),
            "1\n"
        );

        let patterns = format!(
            "use \"std:ud\"\npattern a = _[form = \"{source}\"]\npattern b = _[lower = \"{source}\"]\n"
        );
        let found = run(
            ("g.pat", patterns.as_bytes()),
            format!("{input}/NOUN").as_bytes(),
            "--output=counts",
        );
        assert_eq!(quietly(found), "a\t1\nb\t1\n");

        let fuf = format!(
            "(lexstore \"{source}\" 'plural \"bars\")\n\
             ((cat noun) (number plural) (control (string= #@{{^ lex}} \"{source}\")))"
        );
        let fd = format!("((lex \"{input}\"))");
        assert_eq!(quietly(run(("g.fuf", fuf.as_bytes()), fd.as_bytes(), "")), "Bars.\n");
    }
}

#[test]
fn words_may_be_spelled_with_marks_and_joiners() {
    for word in ["हिन्दी", "கல்வி", "ไม้", "می\u{200c}روم"] {
        let ale = format!("bot sub [s].\n{word} ---> s.\n");
        assert_eq!(
            quietly(run(("g.ale", ale.as_bytes()), word.as_bytes(), "--output=count")),
            "1\n"
        );

        let patterns = format!("use \"std:ud\"\npattern {word} = \"{word}\"\n");
        let found = run(
            ("g.pat", patterns.as_bytes()),
            format!("{word}/NOUN").as_bytes(),
            "--output=counts",
        );
        assert_eq!(quietly(found), format!("{word}\t1\n"));

        let fuf = format!("((cat top) ({word} ((cat phrase) (lex \"yes\"))))");
        let json = format!("{{\"pattern\": [\"{word}\"]}}");
        assert_eq!(quietly(run(("g.fuf", fuf.as_bytes()), json.as_bytes(), "")), "Yes.\n");
    }
}
