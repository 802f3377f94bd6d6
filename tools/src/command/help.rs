//! The examples that end each `--help`.

pub const FUFCC: &str = "\
Examples:
  fufcc std:english -o english           compile a grammar to a program
  fufcc run std:english -i inputs.json   realize some inputs, as JSON or as FDs
  fufcc test grammar.fuf tests.fuf       run the def-test forms
  fufcc std:english --emit=cdylib        make a library with a C header
  fufcc run std:chunks -i text.conllu    find patterns in tagged text
  fufcc run --help                       more on a command";

pub const BUILD: &str = "\
Examples:
  fufcc grammar.fuf -o realizer          a program that needs no fufcc
  fufcc grammar.fuf --emit=staticlib     libgrammar.a and grammar.h
  fufcc grammar.fuf --emit=m3            list the machine code
  fufcc grammar.fuf --target=powerpc-unknown-linux-gnu
  fufcc grammar.fuf --target=wasm32-unknown-unknown";

pub const RUN: &str = r#"Examples:
  echo '{"subject": "Ada", "verb": "sing"}' | fufcc run std:english
  fufcc run grammar.fuf -i inputs.jsonl --output=json --jobs=4
  fufcc run grammar.fuf -i inputs.fd --explain
  fufcc run grammar.fuf -i inputs.fd --all=5 --engine=native

The files tell the language, and so the run options: see `fufcc run FILE --help`."#;

pub const TEST: &str = "\
Examples:
  fufcc test grammar.fuf tests.fuf
  fufcc test grammar.fuf tests.fuf --only 'passive-*' --coverage
  fufcc test std:tiny --target=powerpc-unknown-linux-gnu";

pub const CHECK: &str = "\
Examples:
  fufcc check grammar.fuf
  fufcc check system.asd --call set-up-grammar";

pub const RUNTIME: &str = "\
Example:
  fufcc grammar.fuf --emit=obj
  fufcc grammar.fuf --emit=header -o grammar.h
  fufcc runtime
  cc main.c grammar.o libfufcc.a -lm";

pub const COMPLETIONS: &str = "\
Examples:
  fufcc completions bash > ~/.local/share/bash-completion/completions/fufcc
  fufcc completions zsh > ~/.zfunc/_fufcc
  fufcc completions fish > ~/.config/fish/completions/fufcc.fish";
