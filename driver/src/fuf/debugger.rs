//! A FUF grammar compiled to be observed, and the explanation of one input.

use std::sync::Arc;

use fufcc_midend::fuf::debug::Explainer;
use fufcc_midend::fuf::{Interpreter, compile_observed, m3};
use fufcc_runtime::fuf::{FufGrammar, Realizer};
use fufcc_runtime::stream::Piece;

use super::realizer::{read, stopped};
use super::{Finding, RunOptions};
use crate::program::Tree;
use crate::{Program, Result};

/// Runs a FUF grammar in the interpreter, step by step as it is written, to tell what it does.
///
/// ```
/// use fufcc_driver::Compiler;
///
/// let debugger = Compiler::new().load(["std:tiny"])?.debugger()?;
/// let findings = debugger.explain(r#"((cat npp) (lex "cat"))"#, &Default::default())?;
/// assert_eq!(findings[0].diagnostic.title, "the grammar has no value `npp`");
/// assert!(findings[0].render(false).contains("did you mean `np`?"));
/// assert!(findings[1].diagnostic.is_error());
/// # Ok::<(), fufcc_driver::Error>(())
/// ```
#[derive(Clone)]
pub struct Debugger {
    pub(super) program: Program,
    pub(super) module: Arc<m3::Module>,
}

impl Program {
    /// Compiles it for debugging, if it is a FUF grammar.
    pub fn debugger(&self) -> Result<Debugger> {
        let module = self.with_tree(|tree| match tree {
            Tree::Fuf(tree) => {
                compile_observed(tree, self.sources()).map_err(|it| self.refusal(it))
            }
            _ => Err(self.language().lacks("debugger")),
        })?;
        Ok(Debugger { program: self.clone(), module: Arc::new(module) })
    }
}

impl Debugger {
    /// Warns of the words in an FD that the grammar does not know, and of what its sentence leaves
    /// out. If it has no sentence, the last finding is an error that says why. Of the options, the
    /// limits, seed, morphology and output count.
    pub fn explain(&self, input: &str, options: &RunOptions) -> Result<Vec<Finding>> {
        self.program.with_tree(|_| {
            let grammar = self.unobserved();
            let mut realizer = Realizer::new(&grammar, options.settings()).map_err(stopped)?;
            read(&mut realizer, input)?;
            let has_result = match realizer.solve() {
                Err(stop) if !stop.is_limit() => return Err(stopped(stop)),
                solved => solved == Ok(true),
            };
            let explainer = Explainer::new(&self.module, self.program.sources(), options, false);
            Ok(explainer.findings(&piece(input, "<input>", 0), has_result))
        })
    }

    /// The findings of [`explain`](Self::explain) under the default options, as plain text.
    pub fn explanation(&self, input: &str) -> Result<String> {
        let findings = self.explain(input, &RunOptions::default())?;
        Ok(findings.iter().map(|finding| finding.render(false)).collect())
    }

    pub(super) fn unobserved(&self) -> FufGrammar<'_> {
        // SAFETY: the driver lets nothing change a module, or the tables of its grammar.
        unsafe { Interpreter::grammar_unchecked(&self.module) }
    }
}

/// An input that has a source to itself.
pub(super) fn piece<'p>(text: &'p str, source: &'p str, number: u64) -> Piece<'p> {
    Piece { text: Some(text), fault: None, source, variant: 0, line: 1, number }
}
