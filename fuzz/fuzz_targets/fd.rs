//! The FD reader with its splitter, and the machine on what they read.
#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| fufcc_fuzz::check_inputs(bytes));
