//! Cuts a stream of text into inputs.
//!
//! An input ends where its brackets balance. If one is missing, that would swallow the inputs
//! after it. So a line that starts with `((` inside an input is a *suspect*: if the text up to
//! that line's end cannot begin an FD, the input is cut off before its first suspect.

use super::Input;
use super::lexer::is_blank;
use crate::fuf::grammar::FufGrammar;
use crate::fuf::graph::names::Names;
use crate::stream::{Cut, Splitter};

pub struct FdSplitter<'g> {
    scan: Scan,
    /// Suspects within this many bytes lie in text that has been found wanting once already.
    hopeless: usize,
    input: Input,
    names: Names<'g>,
}

/// How far the input at the start of the text has been scanned.
#[derive(Default)]
struct Scan {
    at: usize,
    depth: usize,
    mode: Mode,
    has_begun: bool,
    first_suspect: Option<usize>,
    suspects: usize,
    /// The line being scanned is a suspect that is to be put to the test.
    is_on_trial: bool,
}

#[derive(Clone, Copy, Default, PartialEq)]
enum Mode {
    #[default]
    Code,
    /// Up to this closing byte: a string, a symbol in bars, or a comment.
    Until(u8),
    BlockComment(u32),
}

static MATTERS: [bool; 256] = {
    let (mut matters, bytes) = ([false; 256], b"()\"|;#\\\n");
    let mut index = 0;
    while index < bytes.len() {
        matters[bytes[index] as usize] = true;
        index += 1;
    }
    matters
};

/// What each byte adds to the depth. Any other byte that matters takes it below zero.
static DEPTHS: [i32; 256] = {
    let (mut depths, mut byte) = ([0; 256], 0);
    while byte < 256 {
        depths[byte] = match byte as u8 {
            b'(' => 1,
            b')' => -1,
            _ if MATTERS[byte] => i32::MIN,
            _ => 0,
        };
        byte += 1;
    }
    depths
};

impl Scan {
    /// Runs through brackets and plain strings in the middle of an input and of a line. No jump
    /// here depends on whether a byte is a bracket, which is what makes it quick.
    #[inline(always)]
    fn skim(&mut self, bytes: &[u8]) {
        let (mut at, mut depth) = (self.at, self.depth as i32);
        'input: while let Some(chunk) = bytes[at..].first_chunk::<8>() {
            for (offset, &byte) in chunk.iter().enumerate() {
                let deeper = depth.wrapping_add(DEPTHS[usize::from(byte)]);
                if deeper <= 0 {
                    at += offset;
                    let ends = |&byte: &u8| matches!(byte, b'"' | b'\\' | b'\n');
                    match (byte == b'"').then(|| bytes[at + 1..].iter().position(ends)).flatten() {
                        Some(length) if bytes[at + 1 + length] == b'"' => at += length + 2,
                        _ => break 'input,
                    }
                    continue 'input;
                }
                depth = deeper;
            }
            at += chunk.len();
        }
        (self.at, self.depth) = (at, depth as usize);
    }
}

impl<'g> FdSplitter<'g> {
    pub fn new(grammar: &'g FufGrammar<'g>) -> Self {
        let (scan, input) = Default::default();
        Self { scan, hopeless: 0, input, names: Names::new(grammar) }
    }

    /// Whether it is between inputs, and no earlier one bears on the next.
    pub fn is_at_rest(&self) -> bool {
        self.scan.at == 0 && self.hopeless == 0
    }

    fn cut(&mut self, cut: Cut) -> Cut {
        if let Cut::Skip(length) | Cut::Input(length) = cut {
            self.hopeless = self.hopeless.saturating_sub(length);
            self.scan = Scan::default();
        }
        cut
    }

    /// Cuts before the first suspect, or else here.
    fn give_up(&mut self) -> Cut {
        self.hopeless = self.hopeless.max(self.scan.at);
        self.cut(Cut::Input(self.scan.first_suspect.unwrap_or(self.scan.at)))
    }

    fn is_wrong(&mut self, text: &str) -> bool {
        self.input
            .read(&text[..self.scan.at], &mut self.names)
            .is_err_and(|error| !error.is_incomplete)
    }

    /// Deals with the start of a line inside an input.
    fn new_line(&mut self, text: &str) -> Option<Cut> {
        if !self.scan.has_begun {
            if text.starts_with('#') {
                return None;
            }
            let line =
                text[..self.scan.at].split(';').next().unwrap_or_default().trim_matches(is_blank);
            return match line {
                "" => Some(self.cut(Cut::Skip(self.scan.at))),
                _ => Some(self.cut(Cut::Input(self.scan.at))),
            };
        }
        if std::mem::take(&mut self.scan.is_on_trial) && self.is_wrong(text) {
            return Some(self.give_up());
        }
        None
    }

    fn suspect(&mut self, at: usize) -> Option<Cut> {
        self.scan.first_suspect.get_or_insert(at);
        self.scan.suspects += 1;
        // Testing only at powers of two keeps the work linear.
        self.scan.is_on_trial = self.scan.suspects.is_power_of_two();
        (at < self.hopeless).then(|| self.give_up())
    }

    /// Scans one byte that matters. `Cut::More` if its meaning depends on a byte yet to come.
    fn step(&mut self, text: &str, at_end: bool) -> Option<Cut> {
        let (bytes, at) = (text.as_bytes(), self.scan.at);
        let (byte, next) = (bytes[at], bytes.get(at + 1).copied());
        let starts_line = at > 0 && bytes[at - 1] == b'\n' && self.scan.depth > 0;
        let looks_ahead = matches!(byte, b'#' | b'|' | b'\\') || (byte == b'(' && starts_line);
        if next.is_none() && looks_ahead && !at_end {
            return Some(Cut::More);
        }
        let scan = &mut self.scan;
        scan.at += 1;
        let is_suspect = starts_line && (byte, next) == (b'(', Some(b'('));
        match (scan.mode, byte, next) {
            (Mode::BlockComment(depth), b'|', Some(b'#')) => {
                scan.mode = if depth == 1 { Mode::Code } else { Mode::BlockComment(depth - 1) };
                scan.at += 1;
                if scan.mode == Mode::Code && !scan.has_begun && text.starts_with("#|") {
                    return Some(self.cut(Cut::Skip(at + 2)));
                }
                return None;
            }
            (Mode::BlockComment(depth), b'#', Some(b'|')) => {
                (scan.mode, scan.at) = (Mode::BlockComment(depth.saturating_add(1)), at + 2);
                return None;
            }
            (Mode::BlockComment(_), ..) => return None,
            (Mode::Code, b'#', Some(b'|')) => {
                (scan.mode, scan.at) = (Mode::BlockComment(1), at + 2)
            }
            (mode, b'\n', _) => {
                if mode == Mode::Until(b'\n') {
                    scan.mode = Mode::Code;
                }
                return self.new_line(text);
            }
            (Mode::Until(b'\n'), ..) => {}
            (_, b'\\', Some(0..128)) => scan.at += 1,
            (Mode::Until(closer), ..) if byte == closer => scan.mode = Mode::Code,
            (Mode::Code, b'"' | b'|', _) => scan.mode = Mode::Until(byte),
            (Mode::Code, b';', _) => scan.mode = Mode::Until(b'\n'),
            (Mode::Code, b'(', _) => (scan.depth, scan.has_begun) = (scan.depth + 1, true),
            (Mode::Code, b')', _) if scan.depth > 1 => scan.depth -= 1,
            (Mode::Code, b')', _) => {
                let is_wrong = scan.first_suspect.is_some() && self.is_wrong(text);
                return Some(if is_wrong { self.give_up() } else { self.cut(Cut::Input(at + 1)) });
            }
            _ => {}
        }
        if is_suspect { self.suspect(at) } else { None }
    }
}

impl Splitter for FdSplitter<'_> {
    fn split(&mut self, text: &str, at_end: bool) -> Cut {
        let bytes = text.as_bytes();
        if self.scan.at == 0 {
            let blanks = text.len() - text.trim_start_matches(is_blank).len();
            if blanks > 0 {
                return self.cut(Cut::Skip(blanks));
            }
        }
        loop {
            if self.scan.mode == Mode::Code
                && self.scan.depth > 0
                && bytes[self.scan.at - 1] != b'\n'
            {
                self.scan.skim(bytes);
            }
            let rest = &bytes[self.scan.at..];
            match rest.iter().position(|&byte| MATTERS[usize::from(byte)]) {
                Some(offset) => self.scan.at += offset,
                None => {
                    self.scan.at = bytes.len();
                    return if at_end { self.give_up() } else { Cut::More };
                }
            }
            if let Some(cut) = self.step(text, at_end) {
                return cut;
            }
        }
    }

    fn abandon(&mut self) -> Option<usize> {
        let suspect = self.scan.first_suspect;
        self.give_up();
        suspect
    }

    fn starts_input(&self, line: &str) -> bool {
        line.starts_with('(')
    }
}
