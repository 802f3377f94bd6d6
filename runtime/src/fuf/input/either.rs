//! Cuts a stream into inputs, in whichever syntax each begins.

use super::bytes::balanced_length;
use super::json::splitter::JsonSplitter;
use super::splitter::FdSplitter;
use crate::fuf::grammar::FufGrammar;
use crate::stream::{Cut, Fault, Splitter};

pub struct InputSplitter<'g> {
    fds: FdSplitter<'g>,
    json: JsonSplitter,
    turn: Turn,
}

#[derive(Clone, Copy, PartialEq)]
enum Turn {
    BetweenFds,
    WithinFd,
    Json,
}

impl<'g> InputSplitter<'g> {
    pub fn new(grammar: &'g FufGrammar<'g>) -> Self {
        Self { fds: FdSplitter::new(grammar), json: Default::default(), turn: Turn::BetweenFds }
    }
}

impl Splitter for InputSplitter<'_> {
    fn split(&mut self, text: &str, at_end: bool) -> Cut {
        match (self.turn, text.as_bytes()[0]) {
            (Turn::Json, b'(' | b';') if self.json.is_between_texts() => {}
            (Turn::Json, _) | (Turn::BetweenFds, b'{' | b'[' | b'/') => {
                self.turn = Turn::Json;
                return self.json.split(text, at_end);
            }
            _ => {}
        }
        let cut = self.fds.split(text, at_end);
        if let Cut::Skip(length) = cut {
            self.json.pass_blanks(&text[..length]);
        }
        self.turn = if cut == Cut::More { Turn::WithinFd } else { Turn::BetweenFds };
        cut
    }

    #[inline]
    fn whole_line(&mut self, text: &str) -> Option<usize> {
        let bytes = text.as_bytes();
        if !self.fds.is_at_rest() || !self.json.is_at_rest() {
            return None;
        }
        let (length, turn) = match bytes[0] {
            b'(' => (balanced_length::<false>(bytes)?, Turn::BetweenFds),
            b'{' => (balanced_length::<true>(bytes)?, Turn::Json),
            _ => return None,
        };
        if bytes.get(length) != Some(&b'\n') {
            return None;
        }
        self.json.pass_line(turn == Turn::Json);
        self.turn = turn;
        Some(length)
    }

    fn abandon(&mut self) -> Option<usize> {
        if self.turn == Turn::Json {
            return Some(self.json.abandon());
        }
        self.turn = Turn::BetweenFds;
        self.fds.abandon()
    }

    fn starts_input(&self, line: &str) -> bool {
        self.fds.starts_input(line) || line.starts_with("{\"")
    }

    fn end_source(&mut self) -> Option<&'static Fault> {
        self.turn = Turn::BetweenFds;
        std::mem::take(&mut self.json).unfinished()
    }
}
