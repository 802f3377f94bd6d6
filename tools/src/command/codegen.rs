//! Code generation as the command wants it: cached, and with its progress shown.

use std::sync::atomic::Ordering::Relaxed;

use crate::Cache;
use fufcc_driver::Codegen;
use fufcc_runtime::progress::Progress;

use super::arguments::Compilation;

/// The length of the bar.
const WHOLE: u64 = 1000;

pub fn with_codegen<T>(compilation: &Compilation, generate: impl FnOnce(&Codegen) -> T) -> T {
    let cache = Cache::from_environment();
    let codegen = Codegen::new().level(compilation.level()).cache(&cache);
    let codegen = compilation.target.map_or(codegen, |target| codegen.target(target));
    let Some(progress) = Progress::new() else { return generate(&codegen) };
    // One more than the parts, since the last has still to be compiled when it is counted.
    let count =
        |begun, parts| progress.done.store(WHOLE * begun as u64 / (parts as u64 + 1), Relaxed);
    progress.show(Some(WHOLE), || "compiling".into(), || generate(&codegen.progress(&count)))
}
