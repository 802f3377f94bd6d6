use std::fs;
use std::process::Command;

/// Runs the runner in a folder with some input files; returns its table, or its error.
fn side_by_side(arguments: &[&str]) -> Result<String, String> {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("letters"), "a\nb\nc").unwrap();
    fs::write(folder.path().join("capitals"), "A\nB\nC\n").unwrap();
    fs::write(folder.path().join("blank"), "\n").unwrap();
    let mut runner = Command::new(env!("CARGO_BIN_EXE_side-by-side"));
    runner.current_dir(&folder).args(["--rounds=2", "--min-time=0.05"]).args(arguments);
    let output = runner.output().unwrap();
    let text = |bytes| String::from_utf8(bytes).unwrap();
    if output.status.success() { Ok(text(output.stdout)) } else { Err(text(output.stderr)) }
}

/// Slow enough for a few thousand lines to be measurable.
const ECHO: &str = "while read -r line; do echo \"$line\"; done";

fn cell<'a>(table: &'a str, row: &str, column: &str) -> &'a str {
    let cells = |name| {
        let line = table.lines().find(|line| line.starts_with(&format!("| {name} |")));
        line.unwrap().split('|').map(str::trim)
    };
    cells(row).nth(cells("Command").position(|title| title == column).unwrap()).unwrap()
}

#[test]
fn repeats_whole_copies_and_counts_the_lines_that_differ() {
    let (same, other) = (format!("--peer=same={ECHO}"), format!("--peer=other=tr b x | {ECHO}"));
    let table = side_by_side(&["letters", "--ours", ECHO, &same, &other]).unwrap();
    assert_eq!(cell(&table, "same", "Lines that differ"), "0 of 3");
    assert_eq!(cell(&table, "other", "Lines that differ"), "1 of 3");
    assert!(table.ends_with("Line 2 differs:\n\n    fufcc: b\n    other: x\n"), "{table}");
    let inputs: u64 = cell(&table, "fufcc", "Inputs a run").parse().unwrap();
    assert!(inputs > 3 && inputs.is_multiple_of(3), "{table}");
}

#[test]
fn a_peer_may_have_its_own_input() {
    let own_input = "--peer-input=upper=capitals";
    let peer = format!("--peer=upper={ECHO}");
    let table = side_by_side(&["letters", "--ours", ECHO, &peer, own_input]).unwrap();
    assert!(table.contains("    fufcc: a\n    upper: A\n"), "{table}");
}

#[test]
fn status_one_means_that_an_input_had_no_result() {
    let ours = "awk '{ print } END { exit (NR > 0) }'";
    assert!(side_by_side(&["letters", "--ours", ours]).unwrap().contains("| fufcc |"));
}

#[test]
fn says_why_it_cannot_measure() {
    let cases: [(&[&str], &str); 9] = [
        (&["letters", "--ours=echo broken >&2; exit 2"], "failed (exit status: 2)\nbroken"),
        (&["letters", "--ours=false"], "fufcc: `false` failed (exit status: 1)"),
        (&["letters", "--ours=sleep 60", "--timeout=0.1"], "did not finish within 100ms"),
        (&["letters", "--ours=head -n 3"], "printed 3 lines for"),
        (&["missing", "--ours=cat"], "cannot read missing"),
        (&["blank", "--ours=cat"], "blank holds no inputs"),
        (&["letters", "--ours=cat", "--peer=cat"], "expected a name, `=` and a value"),
        (&["letters", "--ours=cat", "--peer=a=cat", "--peer=a=cat"], "two peers are named `a`"),
        (&["letters", "--ours=cat", "--peer-input=a=blank"], "no peer is named `a`"),
    ];
    for (arguments, message) in cases {
        let error = side_by_side(arguments).unwrap_err();
        assert!(error.contains(message), "{arguments:?}: {error}");
    }
}
