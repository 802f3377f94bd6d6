//! Loads object files into this process with ORC, so that cached code needs no linker.

use std::{
    ffi::{CStr, CString, c_void},
    ptr,
    sync::{Mutex, PoisonError},
};

use inkwell::llvm_sys::{
    core::LLVMCreateMemoryBufferWithMemoryRangeCopy,
    error::{LLVMDisposeErrorMessage, LLVMErrorRef, LLVMGetErrorMessage},
    orc2::{lljit::*, *},
};

use crate::{Error, target::register_targets};

/// Loaded code. The addresses that it gives out are valid until it is dropped.
pub struct Jit {
    orc: LLVMOrcLLJITRef,
    /// ORC reports the cause of a failed look-up apart from the failure. Boxed, as ORC points at it.
    causes: Box<Causes>,
}

type Causes = Mutex<Vec<String>>;

// SAFETY: an LLJIT locks its own state, and is not tied to the thread that made it.
unsafe impl Send for Jit {}
// SAFETY: as for `Send`.
unsafe impl Sync for Jit {}

impl Jit {
    /// Loads the host's [`objects`](crate::objects). What they leave undefined is taken from
    /// `runtime`, a list of names and addresses, or else from the C library.
    pub fn load(objects: &[Vec<u8>], runtime: &[(&str, usize)]) -> Result<Self, Error> {
        let load = || {
            let jit = Self::new()?;
            runtime.iter().try_for_each(|&(name, address)| jit.define(name, address))?;
            objects.iter().try_for_each(|object| jit.add(object))?;
            Ok(jit)
        };
        load().map_err(|cause: String| Error::new("load the compiled code", cause))
    }

    /// The address of a symbol. This links all that the symbol needs, so an undefined symbol is
    /// reported here.
    pub fn lookup(&self, name: &str) -> Result<usize, Error> {
        let failure = |cause| Error::new(&format!("load `{name}`"), cause);
        let symbol = c_name(name).map_err(failure)?;
        let mut address = 0;
        // SAFETY: `self.orc` is live, and the other pointers are to locals.
        let found = unsafe { check(LLVMOrcLLJITLookup(self.orc, &mut address, symbol.as_ptr())) };
        found.map(|()| address as usize).map_err(|summary| {
            let mut causes = self.causes.lock().unwrap_or_else(PoisonError::into_inner);
            failure(causes.drain(..).next().unwrap_or(summary))
        })
    }

    fn new() -> Result<Self, String> {
        register_targets();
        let causes = Box::<Causes>::default();
        let mut orc = ptr::null_mut();
        // SAFETY: `orc` is used only once it is made, and is disposed of before `causes` is dropped.
        unsafe {
            check(LLVMOrcCreateLLJIT(&mut orc, LLVMOrcCreateLLJITBuilder()))?;
            let session = LLVMOrcLLJITGetExecutionSession(orc);
            let context = ptr::from_ref::<Causes>(&causes).cast_mut().cast();
            LLVMOrcExecutionSessionSetErrorReporter(session, record_cause, context);
        }
        Ok(Self { orc, causes })
    }

    fn define(&self, name: &str, address: usize) -> Result<(), String> {
        let name = c_name(name)?;
        let exported = LLVMJITSymbolGenericFlags::LLVMJITSymbolGenericFlagsExported as u8;
        let flags = LLVMJITSymbolFlags { GenericFlags: exported, TargetFlags: 0 };
        // SAFETY: `self.orc` is live. The unit takes over the interned name, and the library takes
        // over the unit unless it refuses it.
        unsafe {
            let mut symbol = LLVMOrcCSymbolMapPair {
                Name: LLVMOrcLLJITMangleAndIntern(self.orc, name.as_ptr()),
                Sym: LLVMJITEvaluatedSymbol { Address: address as u64, Flags: flags },
            };
            let unit = LLVMOrcAbsoluteSymbols(&mut symbol, 1);
            check(LLVMOrcJITDylibDefine(LLVMOrcLLJITGetMainJITDylib(self.orc), unit))
                .inspect_err(|_| LLVMOrcDisposeMaterializationUnit(unit))
        }
    }

    fn add(&self, object: &[u8]) -> Result<(), String> {
        let (start, length) = (object.as_ptr().cast(), object.len());
        // SAFETY: `self.orc` is live, and takes over a copy of the bytes.
        unsafe {
            let copy = LLVMCreateMemoryBufferWithMemoryRangeCopy(start, length, c"part".as_ptr());
            check(LLVMOrcLLJITAddObjectFile(self.orc, LLVMOrcLLJITGetMainJITDylib(self.orc), copy))
        }
    }
}

impl Drop for Jit {
    fn drop(&mut self) {
        // SAFETY: `self.orc` is live, and is not used again.
        let _ = unsafe { check(LLVMOrcDisposeLLJIT(self.orc)) };
    }
}

extern "C" fn record_cause(causes: *mut c_void, error: LLVMErrorRef) {
    // SAFETY: `Jit::new` registered this function with its `causes`, and ORC hands over the error.
    let (causes, outcome) = unsafe { (&*causes.cast::<Causes>(), check(error)) };
    causes.lock().unwrap_or_else(PoisonError::into_inner).extend(outcome.err());
}

fn c_name(name: &str) -> Result<CString, String> {
    CString::new(name).map_err(|_| format!("the symbol {name:?} holds a null character"))
}

/// # Safety
///
/// `error` is null, or an error that the caller owns and gives up.
unsafe fn check(error: LLVMErrorRef) -> Result<(), String> {
    if error.is_null() {
        return Ok(());
    }
    // SAFETY: taking the message consumes the error, and the message is copied before it is freed.
    unsafe {
        let message = LLVMGetErrorMessage(error);
        let text = CStr::from_ptr(message).to_string_lossy().into_owned();
        LLVMDisposeErrorMessage(message);
        Err(text)
    }
}
