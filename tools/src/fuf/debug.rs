//! `--explain`, `--trace`, `--profile`, `--coverage` and `--emit=dot`.

use std::io::{self, BufWriter};

use clap::Args;
use fufcc_frontend::fuf::tree::Program;
use fufcc_midend::fuf::debug::{Explainer, Observer, Tally, Trace};
use fufcc_midend::fuf::m3::Module;
use fufcc_midend::fuf::{Interpreter, compile_observed, pictures};
use fufcc_runtime::batch::{self, Streams};
use fufcc_runtime::fuf::Grammar;
use fufcc_runtime::fuf::options::RunOptions;
use fufcc_runtime::fuf::program::{self, Watcher};
use fufcc_runtime::stream::{Piece, Source, StreamError};

use super::Loaded;
use crate::arguments::Run;
use crate::files::{report, uses_colour};
use crate::language::Language;
use crate::outcome::{Failure, Outcome, complain};

/// The run options, and those that a compiled program does not have.
#[derive(Args, Clone)]
pub struct Options {
    #[command(flatten)]
    pub run: RunOptions,
    #[command(flatten)]
    pub debugging: Debugging,
}

#[derive(Args, Clone)]
#[command(next_help_heading = "Debugging, in the interpreter")]
pub struct Debugging {
    /// Say why an input fails, and warn of words in it that the grammar does not know
    #[arg(long)]
    pub explain: bool,

    /// Follow the search on standard error: all of it, or within these alts and %flags%
    #[arg(long, value_name = "NAME,...", num_args = 0..=1, require_equals = true,
          value_delimiter = ',', value_parser = folded)]
    trace: Option<Vec<String>>,

    /// Follow the search in constituents of these categories
    #[arg(long, value_name = "CAT,...", value_delimiter = ',', value_parser = folded)]
    trace_cat: Vec<String>,

    /// List the alts that backtrack most, on standard error
    #[arg(long)]
    profile: bool,
}

fn folded(name: &str) -> Result<String, std::convert::Infallible> {
    Ok(name.to_lowercase())
}

impl Debugging {
    pub fn is_on(&self) -> bool {
        self.explain || self.is_tracing() || self.profile
    }

    fn is_tracing(&self) -> bool {
        self.trace.is_some() || !self.trace_cat.is_empty()
    }
}

pub fn run(arguments: &Run<Options>) -> Outcome<u8> {
    let loaded = &Loaded::load(&arguments.compilation.sources)?;
    let module = compile(loaded, arguments)?;
    let debugger = Debugger::new(loaded, &module, arguments, false)?;
    let options = &arguments.options.run;
    Ok(batch::run(&options.inputs, |streams| debugger.realize(options, streams)))
}

pub fn compile(loaded: &Loaded, arguments: &Run<Options>) -> Outcome<Module> {
    if !arguments.compilation.target.is_host() {
        return Err(Failure::Message(
            "the debugging options use the interpreter, which runs only on the host: leave out \
             --target, as results are the same on every target"
                .to_owned(),
        ));
    }
    compile_observed(&loaded.program, &loaded.sources)
        .map_err(|errors| report(&errors, &loaded.sources).err().unwrap_or(Failure::Reported))
}

pub struct Debugger<'d> {
    loaded: &'d Loaded,
    debugging: &'d Debugging,
    grammar: Grammar<'d>,
    observer: Observer<'d, (Option<Trace<'d>>, Tally)>,
    explainer: Option<Explainer<'d>>,
    /// The inputs are those of the program's tests, in order.
    is_testing: bool,
}

impl<'d> Debugger<'d> {
    pub fn new(
        loaded: &'d Loaded,
        module: &'d Module,
        arguments: &'d Run<Options>,
        is_testing: bool,
    ) -> Outcome<Self> {
        let (debugging, sources) = (&arguments.options.debugging, &loaded.sources);
        let trace = debugging.is_tracing().then(|| {
            let names = debugging.trace.as_deref().unwrap_or_default();
            let out = Box::new(BufWriter::new(io::stderr()));
            Trace::new(module, sources, names, &debugging.trace_cat, out)
        });
        let trace = trace.transpose().map_err(Failure::Message)?;
        let is_observed = trace.is_some() || debugging.profile || is_testing;
        let observer = Observer::new(module, (trace, Tally::default()));
        let grammar = if is_observed { observer.grammar() } else { Interpreter::grammar(module) };
        // A test's explanation goes to standard output.
        let colour = !is_testing && uses_colour();
        let explainer = debugging
            .explain
            .then(|| Explainer::new(module, sources, &arguments.options.run, colour));
        Ok(Self { loaded, debugging, grammar, observer, explainer, is_testing })
    }

    /// The output for `inputs`, and what would have gone to standard error.
    pub fn capture(&self, options: &RunOptions, inputs: &str) -> Outcome<[String; 2]> {
        let (mut output, mut errors) = (Vec::new(), Vec::new());
        let sources =
            vec![Source { name: "<stdin>".to_owned(), reader: Box::new(inputs.as_bytes()) }];
        self.realize(options, Streams { sources, output: &mut output, errors: &mut errors })?;
        Ok([output, errors].map(|bytes| String::from_utf8_lossy(&bytes).into_owned()))
    }

    fn realize(&self, options: &RunOptions, streams: Streams) -> Result<bool, StreamError> {
        let options = RunOptions { jobs: 1, ..options.clone() };
        let all_well = program::realize_watched(&self.grammar, &options, Some(self), streams)?;
        if self.debugging.profile {
            complain(&self.observer.with(|(_, tally), _| tally.profile(&self.loaded.sources)));
        }
        Ok(all_well)
    }

    pub fn coverage(&self) -> String {
        let Loaded { program, sources, .. } = self.loaded;
        self.observer.with(|(_, tally), _| tally.coverage(&program.grammar, sources))
    }

    /// With `--explain`, what is wrong with the input of the test that has this number.
    pub fn explain_test(&self, number: usize, has_result: bool) -> String {
        let Some(explainer) = &self.explainer else { return String::new() };
        let test = &self.loaded.program.tests[number];
        let source = &format!("<test {}>", test.name);
        let piece = Piece {
            variant: 0,
            text: Some(&test.input),
            fault: None,
            source,
            line: 1,
            number: number as u64,
        };
        explainer.explain(&piece, has_result)
    }
}

impl Watcher for Debugger<'_> {
    fn before(&self, piece: &Piece) {
        let test = self.loaded.program.tests.get(piece.number as usize).filter(|_| self.is_testing);
        let name = test.map_or_else(
            || format!("{}:{}", piece.source, piece.line),
            |test| test.name.to_string(),
        );
        self.observer.reset();
        self.observer.with(|(trace, _), _| trace.iter_mut().for_each(|trace| trace.begin(&name)));
    }

    fn after(&self, piece: &Piece, problem: Option<&str>, errors: &mut String) {
        self.observer.with(|(trace, tally), journal| {
            trace.iter_mut().for_each(|trace| trace.end(problem));
            if problem.is_none() {
                tally.add_result(journal);
            }
        });
        if let Some(explainer) = &self.explainer
            && !self.is_testing
            && problem != Some("error")
        {
            errors.push_str(&explainer.explain(piece, problem.is_none()));
        }
    }
}

pub fn draw(program: &Program, picture: &str) -> Result<String, String> {
    let picture = picture.to_lowercase();
    match (&*picture, picture.split_once(':')) {
        ("definitions", _) => Ok(pictures::definitions(program)),
        ("types", _) => pictures::types(program, None),
        (_, Some(("type", name))) => pictures::types(program, Some(name)),
        (_, Some(("alt", name))) => pictures::alt(program, name),
        _ => Err("--draw takes definitions, alt:NAME, types or type:NAME".to_owned()),
    }
}
