//! The third step: from a module to a grammar that runs. `native` has the ways through LLVM.

use std::sync::Arc;

use fufcc_midend::{ale, fuf, patti};

use crate::stack::Stack;
use crate::{Diagnostics, Grammar, Language};

/// A compiled program: code and tables for an abstract machine, which nothing can change.
///
/// ```
/// use fufcc_driver::{Compiler, Passes};
///
/// let module = Compiler::new().load(["std:tiny"])?.compile(Passes::NONE)?;
/// assert!(module.listing().contains("trust"));
/// assert_eq!(module.interpret().realizer()?.realize(r#"((cat np) (lex "cat"))"#)?, "The cat.");
/// # Ok::<(), fufcc_driver::Error>(())
/// ```
#[derive(Clone)]
pub struct Module {
    pub(crate) code: Arc<Code>,
    pub(crate) warnings: Arc<Diagnostics>,
    pub(crate) stack: Stack,
}

#[allow(clippy::large_enum_variant)]
pub(crate) enum Code {
    Fuf(fuf::m3::Module),
    Patti(patti::m3::Module),
    Ale(ale::m3::Module),
}

impl Module {
    /// The language of its sources.
    pub fn language(&self) -> Language {
        match *self.code {
            Code::Fuf(_) => Language::Fuf,
            Code::Patti(_) => Language::Patti,
            Code::Ale(_) => Language::Ale,
        }
    }

    /// The code as text, as `--emit=m3` shows it.
    pub fn listing(&self) -> String {
        match &*self.code {
            Code::Fuf(module) => fuf::listing(module),
            Code::Patti(module) => patti::listing(module),
            Code::Ale(module) => ale::listing(module),
        }
    }

    /// Roughly how many instructions native code would be generated for. LLVM's time grows with it.
    pub fn size(&self) -> usize {
        match &*self.code {
            Code::Fuf(module) => module.blocks.iter().map(|it| it.instructions.len() + 1).sum(),
            Code::Patti(module) => {
                let checks = module.labels.iter().flat_map(|it| &it.clauses).map(Vec::len);
                let states = |&pattern: &usize| &module.tables.patterns[pattern].states;
                let scanners = module.scanners.iter().map(|scanner| match &scanner.automaton {
                    Some(automaton) => automaton.nodes.len(),
                    None => scanner
                        .patterns
                        .iter()
                        .flat_map(states)
                        .map(|it| it.transitions.len())
                        .sum(),
                });
                checks.chain(scanners).sum()
            }
            Code::Ale(module) => {
                let needed = module.procedures.iter().filter(|it| it.is_needed);
                let blocks = needed.flat_map(|it| &module.blocks[it.blocks.clone()]);
                blocks.map(|it| it.ops.len() + 1).sum()
            }
        }
    }

    /// The grammar that runs this code in the interpreter.
    pub fn interpret(&self) -> Grammar {
        Grammar::interpreted(self.code.clone(), self.warnings.clone())
    }
}
