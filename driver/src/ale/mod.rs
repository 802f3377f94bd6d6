//! ALE grammars: parsing sentences to typed feature structures.

mod parser;
#[cfg(feature = "program")]
pub(crate) mod suite;

pub use fufcc_runtime::ale::Settings;
pub use fufcc_runtime::ale::options::{Output, RunOptions};
pub use parser::{Form, Parser};
