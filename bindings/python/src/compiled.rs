//! A grammar's code: compiled here for the interpreter, or native.

use std::sync::OnceLock;

use fufcc_driver::fuf::Debugger;
use fufcc_driver::{Disk, Language, Passes, Program, Recipe};
use fufcc_runtime::capi::ABI_VERSION;
use pyo3::exceptions::{PyTypeError, PyValueError};
use pyo3::prelude::*;

use crate::ffi::{self, Common, Entry, Handle, Status};
use crate::input::Input;
use crate::{errors, library};

/// The version of the C interface that added polls, input numbers, trees and the names of captures.
const FULL_VERSION: u32 = 3;

#[pyclass(frozen, module = "fufcc._native")]
pub struct Compiled {
    pub grammar: Handle,
    pub language: Language,
    abi_version: u32,
    program: Option<Program>,
    debugger: OnceLock<Debugger>,
    /// It has the sources, and gives the same grammar again.
    #[pyo3(get)]
    recipe: Option<String>,
}

// SAFETY: the header lets any number of threads share a grammar.
unsafe impl Send for Compiled {}
// SAFETY: as above.
unsafe impl Sync for Compiled {}

#[pymethods]
impl Compiled {
    #[staticmethod]
    fn from_recipe(py: Python, recipe: &str) -> PyResult<Self> {
        let compile = || {
            let mut recipe: Recipe = recipe.parse()?;
            let program = recipe.load(&Disk::read_bytes)?;
            let grammar = program.compile(Passes::ALL)?.interpret();
            let mut this = Self::new(grammar.to_c(), grammar.language(), ABI_VERSION);
            (this.program, this.recipe) = (Some(program), Some(recipe.to_json()));
            Ok(this)
        };
        py.detach(compile).map_err(errors::of_driver)
    }

    #[staticmethod]
    fn from_library(bytes: &[u8]) -> PyResult<Self> {
        let opened =
            library::open(bytes).and_then(|(language, entry)| Self::enter(language, entry));
        opened.map_err(PyValueError::new_err)
    }

    /// `std:english` as native code, if this build has it.
    #[staticmethod]
    fn english() -> Option<Self> {
        #[cfg(native_english)]
        return Self::enter(Language::Fuf, ffi::english_grammar).ok();
        #[cfg(not(native_english))]
        None
    }

    #[getter(language)]
    fn language_name(&self) -> &'static str {
        self.language.name()
    }

    #[getter]
    fn warnings(&self) -> String {
        self.program.as_ref().map(|program| program.warnings().render(false)).unwrap_or_default()
    }

    fn explain(&self, input: &Bound<PyAny>) -> PyResult<String> {
        let lacking = || PyTypeError::new_err("a compiled library cannot explain: load its source");
        let (program, read) = (self.program.as_ref().ok_or_else(lacking)?, Input::new(input)?);
        let explain = || {
            let debugger = self.debugger.get().cloned().map_or_else(|| program.debugger(), Ok)?;
            self.debugger.get_or_init(|| debugger).explanation(&read.text)
        };
        input.py().detach(explain).map_err(errors::of_driver)
    }
}

impl Compiled {
    fn new(grammar: Handle, language: Language, abi_version: u32) -> Self {
        Self {
            grammar,
            language,
            abi_version,
            program: None,
            debugger: OnceLock::new(),
            recipe: None,
        }
    }

    /// Opens a grammar with the latest version of the interface that it has.
    fn enter(language: Language, entry: Entry) -> Result<Self, String> {
        let mut grammar = std::ptr::null_mut();
        let oldest = if language == Language::Patti { FULL_VERSION } else { 1 };
        // SAFETY: an entry takes any version, and a place for its result.
        let opens = |&version: &u32| unsafe { entry(version, &mut grammar) } == Status::OK;
        let version = (oldest..=ABI_VERSION).rev().find(opens);
        Ok(Self::new(
            grammar,
            language,
            version.ok_or("it is from an older fufcc: compile it again")?,
        ))
    }

    /// False for a library from an older fufcc, which does without what was added since.
    pub fn is_current(&self) -> bool {
        self.abi_version >= FULL_VERSION
    }

    pub fn functions(&self) -> &'static Common {
        match self.language {
            Language::Patti => &ffi::PATTI,
            Language::Ale => &ffi::ALE,
            _ => &ffi::FUF,
        }
    }
}

impl Drop for Compiled {
    fn drop(&mut self) {
        // SAFETY: the grammar is this object's own, and its workers keep what they need of it.
        unsafe { (self.functions().grammar_free)(self.grammar) };
    }
}
