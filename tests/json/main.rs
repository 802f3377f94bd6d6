//! JSON input and output.

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::sync::LazyLock;

use clap::Parser;
use fufcc_frontend::source::FileSystem;
use fufcc_midend::fuf::{Interpreter, m3::Module};
use fufcc_midend::passes::Passes;
use fufcc_runtime::batch::Streams;
use fufcc_runtime::fuf::options::RunOptions;
use fufcc_runtime::fuf::{Realizer, Settings, program};
use fufcc_runtime::stream::Source;

static MODULE: LazyLock<Module> = LazyLock::new(|| {
    struct Embedded;
    impl FileSystem for Embedded {
        fn read(&self, _: &Path) -> io::Result<String> {
            Ok(include_str!("grammar.fuf").to_owned())
        }
    }
    let (files, mut sources) = ([PathBuf::from("grammar.fuf")], Default::default());
    let loaded = fufcc_frontend::fuf::load(&files, &Default::default(), &Embedded, &mut sources);
    fufcc_midend::fuf::compile(&loaded.0, &sources, Passes::ALL).ok().unwrap()
});

/// Gives at most this many bytes a read.
struct Trickle<'t>(&'t [u8], u64);

impl Read for Trickle<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        (&mut self.0).take(self.1).read(buffer)
    }
}

/// The output and the errors, which must not depend on how the input arrives.
fn run(options: &str, input: &str) -> [String; 2] {
    #[derive(Parser)]
    struct CommandLine {
        #[command(flatten)]
        options: RunOptions,
    }
    let options =
        CommandLine::parse_from(["-"].into_iter().chain(options.split_whitespace())).options;
    let grammar = Interpreter::grammar(&MODULE);
    let [whole, trickled] = [u64::MAX, 1 + input.len() as u64 / 1000].map(|most| {
        let source =
            Source { name: "in".into(), reader: Box::new(Trickle(input.as_bytes(), most)) };
        let (mut output, mut errors) = (Vec::new(), Vec::new());
        let streams = Streams { sources: vec![source], output: &mut output, errors: &mut errors };
        let all_well = program::realize(&grammar, &options, streams);
        assert!(!String::from_utf8_lossy(&errors).contains(": error: ") || !all_well.unwrap());
        [output, errors].map(|bytes| String::from_utf8(bytes).unwrap())
    });
    assert_eq!(whole, trickled, "{input:.200}");
    whole
}

/// `@x` stands for the members of an input that gives "X."
fn words(template: &str) -> String {
    let members = |word| format!(r#""cat":"word","lex":"{word}""#);
    "abc"
        .chars()
        .fold(template.to_owned(), |text, it| text.replace(&format!("@{it}"), &members(it)))
}

#[test]
fn json_means_what_the_same_fd_does() {
    let cases = [
        (r#""A":{"b":1,"c":-2.50,"d":1e3,"e":-0}"#, "(a ((b 1) (c -2.5) (d 1e3) (e 0)))"),
        (
            r#""a":true,"b":false,"c":null,"d":"none","e":{}"#,
            "(a yes) (b no) (c none) (d \"none\")",
        ),
        (r#""a":"any","b":"given","c":"12""#, r#"(a "any") (b "given") (c "12")"#),
        (r#""a":[1,[],{"b":[2]}],"c":[]"#, "(a ~(1 ~() ((b ~(2))))) (c ~())"),
        (r#""a":{"b":1},"a":{"c":2}"#, "(a ((b 1))) (a ((c 2)))"),
        (r#""a":1,"a":2"#, "(a 1) (a 2)"),
        (
            r#""a":{"x":1},"b":{"$ref":"a"},"c":{"d":{"$ref":"{^2 a x}"}}"#,
            "(a ((x 1))) (b {a}) (c ((d 1)))",
        ),
        (r#""a":{"x":1},"b":{"$ref":"^ a","y":2}"#, "(a ((x 1))) (b {^ a}) (b ((y 2)))"),
        (r#""a":[5,6],"b":{"$ref":"a ~2"}"#, "(a ~(5 6)) (b 6)"),
        (r#""pattern":["a","...",["*","b"],{"$ref":"^ c d"}]"#, "(pattern (a dots (* b) {^ c d}))"),
        (
            r#""cset":[["+","a"],["-","b"]],"a":{"fset":["x"]}"#,
            "(cset ((+ a) (- b))) (a ((fset (x))))",
        ),
        (r#""a":{"fset":["x"],"y":1}"#, "(a ((fset (x)) (y 1)))"),
        (r#""tpattern":[[":rt0",":precedes",":st"]]"#, "(tpattern ((:rt0 :precedes :st)))"),
        (r#""a":2,"alt":[{"a":1},{"alt":[{"a":3},{"b":4}]},{"b":5}],"c":6"#, "(a 2) (b 4) (c 6)"),
        (r#""a":2,"opt":{"a":1},"opt":{"b":3}"#, "(a 2) (b 3)"),
        (r#""\u0061":"\"\\\/\t\u00e9\ud83d\ude00""#, "(a \"\\\"\\\\/\té😀\")"),
    ];
    for (json, fd) in cases {
        let expected = run("--output=fd", &format!("((cat data) {fd})"));
        assert_eq!(run("--output=fd", &format!(r#"{{"cat":"data",{json}}}"#)), expected, "{json}");
        assert_eq!(expected[1], "");
    }
}

#[test]
fn a_string_is_a_symbol_or_a_string_as_the_grammar_asks() {
    let both = r#"{"cat":"BOTH","a":"red","b":"Red","c":"blue","d":"green"}"#;
    let unified = "((cat both) (a red) (b \"Red\") (c \"blue\") (d green))\n";
    assert_eq!(run("--output=fd", both)[0], unified);
    let either =
        r#"{"cat":"either","size":"xl"} {"cat":"either","size":"red"} ((cat either) (size "xl"))"#;
    assert_eq!(run("", &either.replace(" ((", "\n(("))[0], "Huge.\nRed.\nXl.\n");
}

#[test]
fn lex_is_literal_text() {
    for word in ["None", "none", "any", "given", "nil", "plural", "red"] {
        let input = format!(r#"{{"cat":"word","lex":"{word}"}}"#);
        assert_eq!(run("", &input)[0].to_lowercase(), format!("{}.\n", word.to_lowercase()));
    }
}

#[test]
fn every_layout_gives_the_same_inputs() {
    for layout in [
        "{@a}\n{@b}\n",
        "\u{feff}{@a}\r\n\r\n{@b}",
        "{@a}{@b}",
        "{@a},\n{@b},\n",
        "[{@a},{@b}]",
        "[]\n[{@a}] [{@b}]",
        "[\n  {\n    @a\n  },\n  {\n    @b\n  }\n]\n",
        "{\n@a,\"x\":\n{\n\"y\":[\n{},\n{}\n]\n}\n}\n{\n@b\n}",
        "((cat word) (lex \"a\"))\n{@b}",
        "{@a,\"x\":\"}]\\\"(\"}\n; a comment\n((cat word) (lex \"b\"))",
    ] {
        assert_eq!(run("", &words(layout)), ["A.\nB.\n", ""], "{layout}");
    }
}

#[test]
fn a_malformed_input_has_its_line_and_spares_its_neighbours() {
    for (bad, message) in [
        (r#"{"x":1"#, "never closed"),
        (r#"{"x":{"y":1}"#, "never closed"),
        (r#"{"x":"#, ""),
        (r#"{"x":[1,"#, ""),
        (r#"{"x":"open}"#, "not closed on its line"),
        (r#"{"x":[1}}"#, "expected `,` or `]`"),
        (r#"{"x":1,}"#, "no comma after the last"),
        (r#"{'x':1}"#, "straight double quotes"),
        (r#"{"x" 1}"#, "expected `:`"),
        (r#"{"x":True}"#, "found `True`"),
        (r#"{"x":01}"#, "not a JSON number"),
        (r#"{"x":1e999}"#, "out of range"),
        (r#"{"x":"\q"}"#, "unknown escape"),
        (r#"{"x":"\ud83d."}"#, "half of a surrogate pair"),
        (r#"{"x":"\u+123"}"#, "four hexadecimal digits"),
        (r#"{"lex":true}"#, "`lex` is text"),
        (r#"{"x":{"$rev":"a"}}"#, "`$ref`"),
        (r##"{"x":{"$ref":"#/a"}}"##, "between spaces"),
        (r#"{"x":{"$ref":"a ^"}}"#, "only at its start"),
        (r#"{"pattern":"a"}"#, "a list of constituents"),
        ("42", "expected a JSON object"),
    ] {
        for layout in ["{@a}\nBAD\n{@b}\n{@c}", "[ {@a},\n  BAD,\n  {@b},\n  {@c}\n]"] {
            let input = words(layout).replace("BAD", bad);
            let [output, errors] = run("", &input);
            assert_eq!(output, "A.\n<error>\nB.\nC.\n", "{input}\n{errors}");
            assert!(errors.starts_with("in:2: error: "), "{input}\n{errors}");
            assert!(input.starts_with('[') || errors.contains(message), "{input}\n{errors}");
        }
    }
}

#[test]
fn faults_of_the_layout_are_reported() {
    for (layout, output, error) in [
        ("[{@a},{\"x\":1,{@b}]", "A.\n<error>\nB.\n", "in:1: error: this JSON object is never"),
        ("[{@a},\n{@b}", "A.\nB.\n", "in:2: error: the array of inputs is never closed"),
        ("[{@a}\n{@b}]", "A.\nB.\n", "in:2: error: a `,` is missing"),
        ("[{@a},\n]", "A.\n", "in:2: error: the array has a `,` too many"),
        ("[[{@a}],{@b}]", "<error>\nB.\n", "in:1: error: expected a JSON object"),
        ("// note\n{@a}", "A.\n", "in:1: error: JSON has no comments"),
        ("{@a}}\n{@b}", "A.\nB.\n", "in:1: error: this text is outside"),
        ("{\n  \"x\": 1\n  \"y\": 2\n}\n{@b}", "<error>\nB.\n", "in:3: error: expected `,` or `}`"),
        (
            "[\n {\n  \"x\": {\n },\n {\n  @b\n }\n]",
            "<error>\nB.\n",
            "in:2: error: this JSON object",
        ),
    ] {
        let [actual, errors] = run("", &words(layout));
        assert_eq!(actual, output, "{layout}");
        assert!(errors.starts_with(error) && errors.lines().count() == 1, "{layout}\n{errors}");
    }
}

#[test]
fn depth_and_size_do_no_harm() {
    let deep = format!("{{@a,\"x\":{}1{}}}", "[{\"y\":".repeat(20_000), "}]".repeat(20_000));
    assert_eq!(run("", &words(&deep))[0], "A.\n");
    let unclosed = words(&("{\"x\":\n".repeat(20_000) + "1\n{@a}"));
    assert_eq!(run("", &unclosed)[0], "<error>\n".repeat(20_000) + "A.\n");
    let large = words("[{@a},{\"x\":\"BIG\"},{@b}]").replace("BIG", &"\\\"},".repeat(300_000));
    assert_eq!(run("--max-input=1", &large)[0], "A.\n<limit>\nB.\n");
}

#[test]
fn an_object_is_refused_whenever_a_json_parser_refuses_it() {
    let valid = r#"{"cat":"data","a":[1.5e2,{"b":"x\u00e9\n"},[],null],"c":{"d":true,"e":-10}}"#;
    let grammar = Interpreter::grammar(&MODULE);
    let mut realizer = Realizer::new(&grammar, Settings::DEFAULT).unwrap();
    for at in 1..valid.len() {
        for edit in ["", "{", "}", "[", "]", ",", ":", "\"", "\\", "0", "-", ".", "é", " ", "\n"] {
            let text = [&valid[..at], edit, &valid[at + 1..]].concat();
            let is_json = serde_json::from_str::<serde_json::Value>(&text).is_ok();
            assert_eq!(realizer.read(&text).is_ok(), is_json, "{text}");
            let [output, errors] = run("", &words(&format!("{text}\n{{@a}}")));
            assert!(
                output.ends_with("A.\n") && errors.contains(": error: ") != is_json,
                "{text}\n{errors}"
            );
        }
    }
}

#[test]
fn json_output_has_one_object_an_input() {
    let input = words("{@a}\n{\"cat\":\"other\"}\n{]\n{\"cat\":\"word\",\"lex\":\"x\\ny\"}");
    let expected = r#"{"line":1,"text":"A."}
{"line":2,"error":"the input does not unify with the grammar","kind":"fail"}
{"line":3,"error":"expected a key in double quotes, found `]`","kind":"error"}
{"line":4,"text":"X\ny."}
"#;
    assert_eq!(run("--output=json", &input)[0], expected);
}

thread_local!(static ALLOCATIONS: Cell<u64> = const { Cell::new(0) });

struct Counting;

// SAFETY: it is the system's allocator.
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        ALLOCATIONS.set(ALLOCATIONS.get() + 1);
        // SAFETY: the caller's promise.
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        // SAFETY: the caller's promise.
        unsafe { System.dealloc(block, layout) }
    }
}

#[global_allocator]
static ALLOCATOR: Counting = Counting;

#[test]
fn reading_allocates_nothing_once_warm() {
    let input = r#"{"cat":"both","A":"red","new":["Émile\n",12,true,null,{"$ref":"^ a"}]}"#;
    let grammar = Interpreter::grammar(&MODULE);
    let mut realizer = Realizer::new(&grammar, Settings::DEFAULT).unwrap();
    let [cold, warm] = [(); 2].map(|()| {
        assert_eq!(realizer.read(input), Ok(true));
        ALLOCATIONS.get()
    });
    assert_eq!(cold, warm);
}
