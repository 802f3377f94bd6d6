//! The JSON reader with its splitter. The first byte keeps the fuzzer to JSON.
#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    if matches!(bytes, [b'{' | b'[', ..]) {
        fufcc_fuzz::check_inputs(bytes);
    }
});
