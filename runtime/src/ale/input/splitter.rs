//! Cuts a stream into its lines.

use crate::stream::{Cut, Splitter};

pub struct Lines;

impl Splitter for Lines {
    fn split(&mut self, text: &str, at_end: bool) -> Cut {
        match memchr::memchr(b'\n', text.as_bytes()) {
            Some(end) => Cut::Input(end + 1),
            None if at_end => Cut::Input(text.len()),
            None => Cut::More,
        }
    }

    fn abandon(&mut self) -> Option<usize> {
        None
    }

    fn starts_input(&self, _: &str) -> bool {
        true
    }
}
