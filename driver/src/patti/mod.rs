//! Pattern files: finding spans in tagged text.

mod matcher;
#[cfg(feature = "program")]
pub(crate) mod suite;

pub use fufcc_runtime::patti::input::Format;
pub use fufcc_runtime::patti::options::{Output, RunOptions};
pub use matcher::{Match, Matcher, Sentence};
