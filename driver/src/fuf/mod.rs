//! FUF grammars: realizing functional descriptions (FDs), and finding out why one fails.

mod debugger;
mod realizer;
#[cfg(feature = "program")]
pub(crate) mod suite;
#[cfg(feature = "program")]
mod watch;

pub use debugger::Debugger;
use fufcc_frontend::fuf::tree::Program;
pub use fufcc_midend::fuf::debug::Finding;
use fufcc_midend::fuf::pictures;
pub use fufcc_runtime::fuf::linearizer::{Doubt, Morphology};
pub use fufcc_runtime::fuf::options::{Options as RunOptions, Output};
pub use fufcc_runtime::fuf::{Flaw, Settings, Stats};
pub use realizer::Realizer;
#[cfg(feature = "program")]
pub use watch::Watch;

use crate::{Error, Result};

pub(crate) fn picture(program: &Program, name: Option<&str>) -> Result<String> {
    let name = fufcc_runtime::letters::fold(name.unwrap_or("definitions"));
    let drawn = match (&*name, name.split_once(':')) {
        ("definitions", _) => Ok(pictures::definitions(program)),
        ("types", _) => pictures::types(program, None),
        (_, Some(("type", name))) => pictures::types(program, Some(name)),
        (_, Some(("alt", name))) => pictures::alt(program, name),
        _ => Err("--draw takes definitions, alt:NAME, types or type:NAME".to_owned()),
    };
    drawn.map_err(Error::Usage)
}
