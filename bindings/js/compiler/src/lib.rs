//! What `compiler.js` asks of the driver, as JSON in and JSON out. An instance holds one grammar,
//! which JavaScript then runs through the C interface, as it runs a compiled one.

#![cfg(target_family = "wasm")]

use std::ffi::{CString, c_char};
use std::io;
use std::path::Path;
use std::sync::OnceLock;

use fufcc_driver::fuf::Debugger;
use fufcc_driver::{Error, Passes, Program, Recipe, Result};
use serde::Deserialize;
use serde_json::{Value, json};

#[link(wasm_import_module = "files")]
unsafe extern "C" {
    /// Reads a file, and gives the number of its bytes. A negative number is that of a message.
    fn open(path: *const u8, length: usize, most: usize) -> isize;
    /// Hands over those bytes, and tells whether the file was missing.
    fn take(buffer: *mut u8) -> bool;
}

fn read_file(path: &Path, most: usize) -> io::Result<Vec<u8>> {
    let path = path.as_os_str().as_encoded_bytes();
    // SAFETY: the host only reads the path, and then writes as many bytes as it has said.
    unsafe {
        let length = open(path.as_ptr(), path.len(), most);
        let mut bytes = vec![0; length.unsigned_abs()];
        let kind =
            if take(bytes.as_mut_ptr()) { io::ErrorKind::NotFound } else { io::ErrorKind::Other };
        match length {
            0.. => Ok(bytes),
            _ => Err(io::Error::new(kind, String::from_utf8_lossy(&bytes))),
        }
    }
}

#[derive(Deserialize)]
#[serde(rename_all = "lowercase")]
enum Request {
    Load(String),
    Test(String),
    Explain(String),
}

static PROGRAM: OnceLock<Program> = OnceLock::new();
static DEBUGGER: OnceLock<Debugger> = OnceLock::new();

fn answer(request: Request) -> Result<Value> {
    Ok(match request {
        Request::Load(recipe) => {
            let mut recipe: Recipe = recipe.parse()?;
            let program = recipe.load(&read_file)?;
            let grammar = program.compile(Passes::ALL)?.interpret();
            PROGRAM.get_or_init(|| program);
            json!({
                "grammar": grammar.to_c().expose_provenance(),
                "language": grammar.language().name(),
                "warnings": grammar.warnings().render(false),
                "recipe": recipe.to_json(),
            })
        }
        Request::Test(recipe) => {
            let report = recipe.parse::<Recipe>()?.test(&read_file)?;
            let failed = report.failures().count();
            let passed = report.verdicts.len() - failed;
            json!({"passed": passed, "failed": failed, "text": report.to_string()})
        }
        Request::Explain(input) => {
            let program = PROGRAM.get().expect("it is asked only of a loaded grammar");
            let debugger = DEBUGGER.get().cloned().map_or_else(|| program.debugger(), Ok)?;
            json!(DEBUGGER.get_or_init(|| debugger).explanation(&input)?)
        }
    })
}

fn refusal(error: Error) -> Value {
    let kind = error.kind();
    match error {
        Error::Diagnostics(ref found) => {
            json!({"kind": kind, "message": error.to_string(), "diagnostics": found.to_json_lines()})
        }
        Error::Input { message, place } => {
            json!({"kind": kind, "message": message, "line": place.line, "column": place.column})
        }
        _ => json!({"kind": kind, "message": error.to_string()}),
    }
}

/// Gives `{"answer": …}` or `{"error": …}`, which the host passes to `fufcc_js_release_text`.
///
/// # Safety
///
/// `request` must point at so many bytes.
#[unsafe(no_mangle)]
unsafe extern "C" fn fufcc_js_request(request: *const u8, length: usize) -> *mut c_char {
    // SAFETY: the caller's promise.
    let request = serde_json::from_slice(unsafe { std::slice::from_raw_parts(request, length) });
    let reply = match request.map_err(|cause| Error::Usage(cause.to_string())).and_then(answer) {
        Ok(answer) => json!({"answer": answer}),
        Err(error) => json!({"error": refusal(error)}),
    };
    CString::new(reply.to_string()).expect("JSON has no NUL").into_raw()
}
