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

    /// The grammar that runs this code in the interpreter.
    pub fn interpret(&self) -> Grammar {
        Grammar::interpreted(self.code.clone(), self.warnings.clone())
    }
}
