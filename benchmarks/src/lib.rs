//! Measures fufcc: [`runner`] times commands side by side, and [`workloads`] generates grammars
//! and inputs to time them on.

pub mod runner;
pub mod workloads;
