//! The grammar writer's tools. They watch the interpreter run code from
//! [`compile_observed`](super::compile_observed), so compiled grammars pay nothing for them.
//!
//! `observer` runs the code and keeps a journal of the way that the search has come. `trace`,
//! `tally` and `rank` listen to it. For `explain`, `watcher` has `rank` choose among the failures,
//! then runs the search again to ask `conflict` what clashed there, and `origin` where it came from.
//! `search` then puts each `repair` of the input to a `trial`, and `advice` words the best. Where
//! there is a solution, `survey` looks it over for `omissions`.

mod advice;
mod case;
mod conflict;
mod explain;
pub mod notes;
mod observer;
mod omissions;
mod origin;
mod outline;
mod present;
mod rank;
mod repair;
mod report;
mod search;
mod strangers;
mod survey;
mod tally;
mod trace;
mod trial;
mod vocabulary;
mod watcher;

pub use case::Finding;
pub use explain::Explainer;
use fufcc_frontend::source::{Sources, Span};
pub use observer::Observer;
pub use strangers::unknown;
pub use tally::Tally;
pub use trace::Trace;

/// `file:line`
fn line_of(span: Span, sources: &Sources) -> String {
    format!("{}:{}", sources.name(span.file), sources.line(span))
}
