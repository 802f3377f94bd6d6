//! The part of `fuf.h` that the safe interface uses.

use std::ffi::{c_char, c_void};

pub const ABI_VERSION: u32 = 1;
pub const OK: u32 = 0;
pub const NO_RESULT: u32 = 1;
pub const GRAMMAR_ERROR: u32 = 5;
pub const BAD_ARGUMENT: u32 = 8;

pub type Handle = *mut c_void;
pub type Text = *const c_char;
pub type Callback = unsafe extern "C" fn(*mut c_void, Text, Text, Handle) -> u32;
pub type Output = unsafe extern "C" fn(Handle, *mut Text, *mut usize) -> u32;

#[repr(C)]
pub struct Error {
    pub status: u32,
    pub message: Text,
    pub offset: usize,
    pub line: usize,
    pub column: usize,
}

unsafe extern "C" {
    pub safe fn fufcc_status_text(status: u32) -> Text;
    pub fn fuf_grammar_free(grammar: Handle) -> u32;
    pub fn fuf_new(grammar: Handle, realizer: *mut Handle) -> u32;
    pub fn fuf_free(realizer: Handle) -> u32;
    pub fn fuf_error(realizer: Handle) -> *const Error;
    pub fn fuf_read(realizer: Handle, input: Text, length: usize) -> u32;
    pub fn fuf_next(realizer: Handle) -> u32;
    pub fn fuf_sentence(realizer: Handle, text: *mut Text, length: *mut usize) -> u32;
    pub fn fuf_unified_fd(realizer: Handle, text: *mut Text, length: *mut usize) -> u32;
    pub fn fuf_set(realizer: Handle, option: u32, value: u64) -> u32;
    pub fn fuf_add_word(realizer: Handle, word: Text, property: Text, form: Text) -> u32;
    pub fn fuf_register(realizer: Handle, name: Text, call: Callback, data: *mut c_void) -> u32;
    pub fn fuf_reply(reply: Handle, text: Text, length: usize) -> u32;
}
