//! Help, completions and the progress display.

use std::process::Command;

use fufcc_tests::process::output_of;

const FUFCC: &str = env!("CARGO_BIN_EXE_fufcc");

fn fufcc(arguments: &[&str]) -> String {
    output_of(Command::new(FUFCC).args(arguments))
}

#[test]
fn every_command_has_examples_and_completions() {
    let help = fufcc(&["--help"]);
    let listed = help.lines().skip_while(|line| *line != "Commands:").skip(1);
    let commands: Vec<_> = listed.map_while(|line| line.split_whitespace().next()).collect();
    assert!(commands.contains(&"run"), "{help}");
    let completions = fufcc(&["completions", "fish"]);
    for command in commands.into_iter().filter(|&command| command != "help") {
        assert!(fufcc(&[command, "--help"]).contains("\nExample"), "{command}");
        assert!(completions.contains(&format!("-a \"{command}\"")), "{command}");
    }
}

#[test]
fn bash_completes_an_option() {
    let script = r#"source <("$0" completions bash); COMP_WORDS=(fufcc run --morph); COMP_CWORD=2
                    _fufcc fufcc --morph run; echo "${COMPREPLY[@]}""#;
    assert_eq!(output_of(Command::new("bash").args(["-c", script, FUFCC])), "--morphology\n");
}

/// What a terminal gets from a batch that lasts until the display has had time to appear.
fn on_terminal(redirection: &str) -> String {
    let batch = format!(
        "mkfifo pipe; '{FUFCC}' run std:tiny --engine=interpreter -i pipe {redirection} & \
         {{ head -c 200000 /dev/zero | tr '\\0' ' '; echo '((cat np) (lex \"cat\"))'; sleep 3; \
         echo '{{]'; }} > pipe; wait"
    );
    let folder = tempfile::tempdir().unwrap();
    let mut script = Command::new("script");
    script.args(["--quiet", "--command", &batch, "/dev/null"]).current_dir(&folder);
    output_of(script.env("TERM", "xterm").env("SHELL", "/bin/sh"))
}

#[test]
fn a_long_batch_shows_progress_and_erases_it_before_an_error() {
    let shown = on_terminal("> out");
    assert!(shown.contains("1 results, "), "{shown:?}");
    assert!(shown.contains("\r\x1b[Kpipe:2: error:"), "{shown:?}");
}

#[test]
fn there_is_no_progress_among_results() {
    assert!(!on_terminal("").contains('\x1b'));
}

#[test]
fn there_is_no_progress_in_a_log() {
    assert!(!on_terminal("2>&1 > out | cat").contains('\x1b'));
}
