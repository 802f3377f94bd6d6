//! Safe Rust cannot make a machine leave its store. Each misuse here ends in a panic.

use std::ops::ControlFlow;
use std::panic::{AssertUnwindSafe, catch_unwind};

use fufcc_frontend::source::{MemoryFileSystem, Sources};
use fufcc_midend::fuf::debug::{Observer, Tally};
use fufcc_midend::passes::Passes;
use fufcc_midend::{ale, fuf, patti};
use fufcc_runtime::ale::layout::{Label, TypeId, register};
use fufcc_runtime::ale::tables::Procedure;
use fufcc_runtime::ale::{Machine, Parser, Settings, Start};
use fufcc_runtime::fuf::Realizer;
use fufcc_runtime::patti::Matcher;

const SMALL: Settings = Settings { memory_limit: 1 << 20, step_limit: 1000, ..Settings::DEFAULT };
const OUTSIDE: u32 = 0x7fff_fff0;

fn fuf_module() -> fuf::m3::Module {
    let files = MemoryFileSystem::default()
        .with("g", r#"((cat s) (head ((cat noun) (lex "cat") (number plural))) (pattern (head)))"#);
    let mut sources = Sources::default();
    let loaded =
        fufcc_frontend::fuf::load(&["g".into()], &Default::default(), &files, &mut sources);
    fuf::compile(&loaded.0, &sources, Passes::ALL).unwrap()
}

fn ale_module() -> ale::m3::Module {
    let files = MemoryFileSystem::default().with("g", include_str!("../cases/ale/constraints.ale"));
    let mut sources = Sources::default();
    let loaded =
        fufcc_frontend::ale::load(&["g".into()], &Default::default(), &files, &mut sources);
    ale::compile(&loaded.0, &sources, Passes::ALL).unwrap()
}

#[track_caller]
fn assert_panics<T>(expected: &str, misuse: impl FnOnce() -> T) {
    let panic = catch_unwind(AssertUnwindSafe(misuse)).err().expect("a panic");
    let message = panic.downcast_ref::<String>().map(String::as_str);
    let message = message.or(panic.downcast_ref::<&str>().copied()).unwrap();
    assert!(message.contains(expected), "{message}");
}

#[test]
fn a_machine_checks_every_address() {
    fn wild_link(machine: &mut Machine) -> u32 {
        let cell = machine.allocate(1);
        machine.put(cell, OUTSIDE);
        cell
    }
    let misuses: &[fn(&mut Machine)] = &[
        |machine| machine.put(OUTSIDE, 1),
        |machine| machine.put(u32::MAX - 3, 1),
        |machine| machine.put(258, 1),
        |machine| machine.put(register::STORE_SIZE, u32::MAX),
        |machine| machine.set(OUTSIDE, 1),
        |machine| _ = machine.get(OUTSIDE),
        |machine| _ = machine.unify(OUTSIDE, OUTSIDE),
        |machine| _ = machine.differ(OUTSIDE, OUTSIDE),
        |machine| _ = machine.open(OUTSIDE, TypeId::BOT),
        |machine| {
            let cell = wild_link(machine);
            machine.node(cell);
        },
        |machine| {
            let cell = wild_link(machine);
            machine.narrow(cell, TypeId::BOT);
        },
        |machine| {
            machine.put(register::TRAIL, OUTSIDE);
            machine.backtrack();
        },
        |machine| {
            machine.put(register::INEQUATIONS, OUTSIDE);
            machine.check_inequations();
        },
        |machine| {
            machine.allocate(1 << 28);
            machine.enter(4, 0, Label::SOLVED);
        },
        |machine| loop {
            machine.push_choice(Label::SOLVED);
        },
    ];
    let module = ale_module();
    let grammar = ale::Interpreter::grammar(&module);
    for misuse in misuses {
        let mut machine = grammar.machine(SMALL).unwrap();
        assert_panics("is not that of a word which the machine may use", || misuse(&mut machine));
    }
}

#[test]
fn a_checking_machine_still_unifies_and_searches() {
    let module = ale_module();
    let grammar = ale::Interpreter::grammar(&module);
    let mut machine = grammar.machine(SMALL).unwrap();
    let types = &module.tables.signature.types;
    let id = |name| TypeId(types.iter().position(|it| it.name == name).unwrap() as u32);
    let [general, small, big] = ["size", "small", "big"].map(|name| {
        let cell = machine.allocate(1);
        machine.put(cell, id(name).leaf().0);
        cell
    });
    assert!(machine.unify(general, small) && !machine.unify(general, big));
    assert_eq!(machine.type_of(general), id("small"));

    let entry = module.procedures.iter().find(|it| it.name.contains("giant") && it.parameters == 0);
    let (call, mut outcomes) = (entry.unwrap().call, 0);
    let count = |_| {
        outcomes += 1;
        ControlFlow::Continue(())
    };
    machine.search(Start::Call(call, None), count).unwrap();
    assert_eq!(outcomes, 2);

    let forged = Start::Call(Procedure { frame_words: 1 << 28, ..call }, None);
    assert!(machine.search(forged, |_| ControlFlow::Continue(())).is_err());
}

#[test]
fn a_limit_beyond_the_addresses_is_refused() {
    let module = ale_module();
    let grammar = ale::Interpreter::grammar(&module);
    for memory_limit in [1 << 31, 1 << 32, u64::MAX] {
        assert!(Parser::new(&grammar, Settings { memory_limit, ..SMALL }).is_err());
    }
}

#[test]
fn a_changed_module_does_not_run() {
    let changes: [fn(&mut fuf::m3::Module); 4] = [
        |module| module.tables.frame_slots = 0,
        |module| module.tables.longest_run = 0,
        |module| module.blocks[0].instructions.reverse(),
        |module| module.notes = Default::default(),
    ];
    for change in changes {
        let mut module = fuf_module();
        change(&mut module);
        assert_panics("has been changed", || fuf::Interpreter::grammar(&module));
        assert_panics("has been changed", || Observer::new(&module, Tally::default()));
    }
    let changes: [fn(&mut ale::m3::Module); 3] = [
        |module| module.tables.sites[0].live.push(OUTSIDE),
        |module| module.procedures[0].call.frame_words = 0,
        |module| module.blocks[0].is_entry ^= true,
    ];
    for change in changes {
        let mut module = ale_module();
        change(&mut module);
        let grammar = ale::Interpreter::grammar(&module);
        assert_panics("have been changed", || Parser::new(&grammar, SMALL).is_ok());
    }
}

#[test]
fn a_changed_grammar_does_not_run() {
    let module = fuf_module();
    let observer = Observer::new(&module, Tally::default());
    for mut grammar in [fuf::Interpreter::grammar(&module), observer.grammar()] {
        grammar.tables.direct_attributes = 1 << 20;
        assert_panics("have been changed", || {
            Realizer::new(&grammar, fufcc_runtime::fuf::Settings::DEFAULT).is_ok()
        });
    }
    let module = ale_module();
    let mut grammar = ale::Interpreter::grammar(&module);
    grammar.tables.sites[0].live.push(OUTSIDE);
    assert_panics("have been changed", || Parser::new(&grammar, SMALL).is_ok());
}

#[test]
fn words_may_be_added_to_a_module() {
    let mut module = fuf_module();
    module.tables.lexicon.store("cat", "plural", "kittens").unwrap();
    let (grammar, mut sentence) = (fuf::Interpreter::grammar(&module), String::new());
    let mut realizer = Realizer::new(&grammar, fufcc_runtime::fuf::Settings::DEFAULT).unwrap();
    assert!(realizer.read("((cat s))").unwrap() && realizer.solve().unwrap());
    realizer.write_sentence(&mut sentence).unwrap();
    assert_eq!(sentence, "Kittens.");
}

#[test]
fn a_matcher_refuses_another_grammar_s_reader() {
    let program = fufcc_frontend::patti::load_text("type A pattern P = A").unwrap();
    let module = patti::compile(&program, Passes::ALL).unwrap();
    let grammars = [(); 2].map(|()| patti::Interpreter::grammar(&module));
    let [mut one, mut other] = grammars.each_ref().map(Matcher::new);
    std::mem::swap(&mut one.reader, &mut other.reader);
    assert_panics("another grammar's reader", || one.run());
}
