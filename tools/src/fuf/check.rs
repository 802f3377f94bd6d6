//! Loading a FUF grammar, with as many of its warnings as the command wants.

use fufcc_frontend::diagnostic::Severity;
use fufcc_frontend::fuf::{LoadOptions, load};
use fufcc_frontend::source::Sources;
use fufcc_midend::fuf::lint::{WARNINGS, lint};

use super::Loaded;
use crate::arguments;
use crate::files::{Disk, report};
use crate::outcome::Outcome;

/// Unless `is_check`, the warnings that need analysis are given only if they are denied.
pub fn load_checked(arguments: &arguments::Sources, is_check: bool) -> Outcome<Loaded> {
    let options = LoadOptions { calls: arguments.calls.clone(), limits: arguments.limits.get() };
    let (disk, mut sources) =
        (Disk { max_bytes: options.limits.source_size as u64 }, Sources::default());
    let (program, mut diagnostics) = load(&arguments.files, &options, &disk, &mut sources);
    let is_wanted = |name| is_check || arguments.warnings.denies(name);
    let is_complete = diagnostics.iter().all(|found| found.severity != Severity::Error);
    if is_complete && WARNINGS.iter().copied().any(is_wanted) {
        diagnostics.extend(lint(&program).into_iter().filter(|found| match found.severity {
            Severity::Warning(name) => is_wanted(name),
            _ => true,
        }));
    }
    report(&diagnostics, &sources)?;
    Ok(Loaded { program, sources })
}
