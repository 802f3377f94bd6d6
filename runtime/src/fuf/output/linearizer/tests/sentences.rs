//! Joining, in both morphologies.

use super::*;

#[track_caller]
fn check(root: &str, parts: &[String], fuf: &str, modern: &str) {
    let fd = sequence(root, parts);
    assert_eq!([Fuf, Modern].map(|it| realize_with(&Lexicon::default(), it, &fd)), [fuf, modern]);
}

fn noun(lex: &str) -> String {
    leaf("noun", lex, "")
}

fn marked(before: &str, lex: &str, after: &str) -> String {
    leaf("noun", lex, &format!("(punctuation ((before {before:?}) (after {after:?})))"))
}

fn a() -> String {
    leaf("article", "a", "")
}

const CAPITAL: &str = "(punctuation ((capitalize yes)))";
const QUESTION: &str = "(mood x.interrogative)";

#[test]
fn capitals() {
    check("", &[noun("élan"), leaf("noun", "x", CAPITAL)], "Élan X.", "Élan X.");
    check("(capitalize no)", &[noun("one")], "one.", "one.");
    check("", &[noun("ǆem")], "Ǆem.", "ǅem.");
    check("", &[noun("ﬁve")], "ﬁve.", "Five.");
    check("", &[noun("iPhone")], "IPhone.", "iPhone.");
    check("", &[noun("x"), leaf("noun", "", CAPITAL), noun("y")], "X NIL y.", "X y.");
    check("", &[noun("x"), leaf("det", "a", CAPITAL), noun("egg")], "X An egg.", "X An egg.");
    let stripped = [leaf("noun", ",x", CAPITAL)];
    check("(capitalize no)", &stripped, "x.", ",x.");
}

#[test]
fn final_stops() {
    check(QUESTION, &[noun("who")], "Who?", "Who?");
    check(QUESTION, &[noun("Jr.")], "Jr.?", "Jr.?");
    check("", &[noun("Jr.")], "Jr.", "Jr.");
    check("", &[marked("", "Jr.", ",")], "Jr..", "Jr.");
    check("", &[noun("Yahoo!")], "Yahoo.", "Yahoo!");
    check("", &[marked("", "go", "!")], "Go!", "Go!");
    check("", &[marked("", "go", ",")], "Go.", "Go.");
    check("", &[], ".", "");
}

#[test]
fn gaps_are_silent() {
    let parts = [
        leaf("noun", "x", r#"(gap yes) (punctuation ((after "!")))"#),
        leaf("noun", "y", "(gap none)"),
    ];
    check("", &parts, "Y.", "Y.");
}

#[test]
fn stops_merge() {
    let parts = [marked(",", "x", ","), marked(",", "y", ","), marked(";", "St.", ","), noun("z")];
    check("", &parts, "X, y; St., z.", "X, y; St., z.");
    check("", &[marked("", "x", ";"), marked(",", "y", "")], "X, y.", "X; y.");
    check("", &[noun("x"), leaf("conj", ",", ""), noun("y")], "X, y.", "X, y.");
    check("", &[marked("", "x", "--"), noun("y")], "X -- y.", "X -- y.");
}

#[test]
fn brackets_and_quotes() {
    check("", &[noun("x"), marked("(", "y", ")"), noun("z")], "X (y) z.", "X (y) z.");
    check("", &[noun("x"), marked("\"", "y", "\""), noun("z")], "X\"y\"z.", "X \"y\" z.");
    check("", &[marked("(", "x", ","), marked(")", "y", "")], "(x,) y.", "(X) y.");
    check("", &[a(), marked("“", "egg", "”")], "A “ egg ”.", "An “egg”.");
    let quote = || leaf("punctuation", "\"", "");
    check("", &[noun("x"), quote(), noun("y"), quote(), noun("z")], "X\"y\"z.", "X \"y\" z.");
    check("", &[noun("x"), leaf("phrase", "'s", ""), noun("y")], "X'sy.", "X's y.");
}

#[test]
fn articles() {
    check("", &[a(), noun("egg")], "An egg.", "An egg.");
    check("", &[a(), noun("Egg")], "A Egg.", "An Egg.");
    check("", &[a(), leaf("noun", "SQL", "(a-an an)")], "An SQL.", "An SQL.");
    check("", &[a(), leaf("noun", "herb", "(a-an a)")], "A herb.", "A herb.");
    check("", &[leaf("article", "a", "(number plural)"), noun("eggs")], "Eggs.", "Eggs.");
    check("", &[noun("a"), noun("egg")], "A egg.", "A egg.");
}

#[test]
fn text_is_never_a_marker() {
    check("", &[noun("x"), noun("a**"), noun("egg")], "X a** egg.", "X a** egg.");
    check("", &[a(), noun("***x")], "A ***x.", "An ***x.");
    for text in ["<b>&</b>", r#"{"a":1}"#, "[1]", "(y)", "'tis", ".NET", ",", "nil", "a,", ">"] {
        let fd = sequence("", &[noun("x"), noun(text), noun("z")]);
        assert_eq!(realize_with(&Lexicon::default(), Modern, &fd), format!("X {text} z."));
    }
}

#[test]
fn html() {
    let bold = |lex| leaf("noun", lex, "(html ((b +) (i +)))");
    check("", &[bold("x"), noun("y")], "<B><I>X </I></B>y.", "<B><I>X</I></B> y.");
    let fuf = "R&D a <B><I>e<g </I></B>.";
    check("", &[noun("R&D"), a(), bold("e<g")], fuf, "R&amp;D an <B><I>e&lt;g</I></B>.");
    let link = leaf("noun", "x", r#"(html ((a ((href "?a&\"") (n 1)))))"#);
    let modern = r#"<A HREF="?a&amp;&quot;" N="1">X</A>."#;
    check("", &[link], r#"<A HREF="?a&\"" N=1>X </A>."#, modern);
    let image = leaf("noun", "", r#"(html ((img ((html-alt "p") (end-tag none)))))"#);
    let parts = [noun("x"), image, noun("y")];
    check("", &parts, r#"X <IMG ALT="p">y."#, r#"X <IMG ALT="p"> y."#);
    let renamed = leaf("noun", "x", r#"(html ((t ((start-tag "p id=1") (end-tag "p")))))"#);
    check("", &[renamed], "<p id=1>X </p>.", "<p id=1>X</p>.");
    let comma = leaf("noun", "x", r#"(html ((b +))) (punctuation ((after ",")))"#);
    check("", &[comma], "<B>X, </B>.", "<B>X</B>.");
}
