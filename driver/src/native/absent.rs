//! What stands in for the back end without the feature `llvm`: every request is refused.

use super::{Codegen, ObjectFile};
use crate::grammar::Runnable;
use crate::{Emit, Error, Language, Module, Result};

pub(super) fn version() -> Option<u32> {
    None
}

pub(super) fn objects(_: &Module, _: &Codegen) -> Result<Vec<ObjectFile>> {
    Err(Error::NoLlvm)
}

pub(super) fn emit(_: &Module, _: Emit, _: &str, _: &Codegen) -> Result<Vec<u8>> {
    Err(Error::NoLlvm)
}

pub(super) fn entry(_: Language, _: Option<&str>, _: &Codegen) -> Result<Vec<ObjectFile>> {
    Err(Error::NoLlvm)
}

pub(crate) enum Loaded {}

impl Loaded {
    pub(super) unsafe fn new(_: Language, _: &[ObjectFile]) -> Result<Self> {
        Err(Error::NoLlvm)
    }

    pub fn runnable(&self) -> Runnable<'_> {
        match *self {}
    }
}
