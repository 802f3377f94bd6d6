//! SURGE 2.2 and 2.3, each loaded unmodified by its own loader.
//!
//! `SURGE23_HOME` names a checkout of SURGE 2.3. It has no tests, so those of SURGE 2.2 serve.

use std::path::{Path, PathBuf};

use fufcc_tests::sandbox::Feed;
use libtest_mimic::Trial;

use crate::{sandbox, score, variable, within};

const INPUTS: &str = "ir.lisp circum.lisp np.lisp np-tests.lisp inputex.lisp t.lisp";
const HELD_THE_FEET: &str = r#"((cat clause) (tense past) (proc ((type material) (lex "hold")))
    (partic ((agent ((cat proper) (lex "Al"))) (affected ((cat common) (lex "foot") (number plural))))))"#;

pub fn trials() -> Vec<Trial> {
    let trial = |name: &str, home: Option<PathBuf>, check: fn(&Path)| {
        let is_ignored = home.is_none();
        let run = move || home.map(|home| check(&home)).ok_or("its variable is not set".into());
        Trial::test(format!("loaders::{name}"), run).with_ignored_flag(is_ignored)
    };
    vec![
        trial("surge22", variable("FUF_HOME"), surge22_loads_by_its_lisp_loader),
        trial("surge23", variable("SURGE23_HOME"), surge23_loads_with_its_lexicon),
        trial("surge23_possessives", variable("SURGE23_HOME"), the_manual_gives_its_possessives),
    ]
}

fn surge22_loads_by_its_lisp_loader(home: &Path) {
    let sandbox = sandbox();
    for (folder, loader) in [(home, Path::new("")), (&sandbox.path(""), home)] {
        let mut command = sandbox.fufcc("test --engine=interpreter");
        command.args(["--deny=undefined-definition,redefined-function"]);
        command.current_dir(folder).arg(loader.join("surge/code/gr.lisp"));
        let report = command.args(within(&home.join("surge/inputs"), INPUTS)).feed("").output;
        assert_eq!(score(&report), (646, vec![]));
    }
}

fn surge23_loads_with_its_lexicon(home: &Path) {
    let sandbox = sandbox();
    for (folder, loader) in [
        (home.to_owned(), "surge/gr.l".into()),
        (home.join("surge"), "gr.l".into()),
        (sandbox.path(""), home.join("surge/gr.l")),
    ] {
        let mut command = sandbox.fufcc("run --engine=interpreter");
        let ended = command.current_dir(folder).arg(loader).feed(HELD_THE_FEET);
        assert_eq!(
            ended.errors.matches("warning[redefined-function]").count(),
            1,
            "{}",
            ended.errors
        );
        assert_eq!(ended.expect_error(0, "`morph-noun`"), "Al held the feet.\n");
    }
}

fn the_manual_gives_its_possessives(home: &Path) {
    let (_, block) = include_str!("../../docs/surge.md").split_once("```lisp\n").unwrap();
    let sandbox = sandbox().with("possessives.lisp", block.split_once("```").unwrap().0);
    let inputs = r#"((cat common) (lex "book") (possessor ((cat proper) (lex "John"))))
        ((cat common) (lex "book") (possessor ((cat common) (lex "boy") (number plural))))
        ((cat common) (lex "book") (possessor ((cat proper) (lex "Jesus") (apostrophe-s no))))"#;
    let mut command = sandbox.fufcc("run --engine=interpreter");
    let ended = command.arg(home.join("surge/gr.l")).arg("possessives.lisp").feed(inputs);
    assert_eq!(ended.expect(0), "John's book.\nThe boys' book.\nJesus' book.\n");
}
