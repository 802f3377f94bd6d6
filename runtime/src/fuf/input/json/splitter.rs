//! Cuts JSON into inputs: objects one after another, or the items of arrays.
//!
//! An input ends where its brackets balance. If one is missing, that would swallow the inputs
//! after it. So a `{` that starts a line, no further right than the input did, is a *suspect*:
//! once the input proves malformed, it is cut off before its first suspect.

use super::lexer::plain_length;
use crate::fuf::input::lexer::is_blank;
use crate::stream::{Cut, Fault};

static NOT_AN_OBJECT: Fault =
    Fault { message: "expected a JSON object, such as {\"cat\": \"clause\"}", is_input: true };
static LEFT_OVER: Fault =
    Fault { message: "this text is outside the JSON object before it", is_input: false };
static COMMENT: Fault = Fault { message: "JSON has no comments", is_input: false };
static NO_COMMA: Fault =
    Fault { message: "a `,` is missing before this item of the array", is_input: false };
static EXTRA_COMMA: Fault = Fault { message: "the array has a `,` too many", is_input: false };
static OPEN_ARRAY: Fault =
    Fault { message: "the array of inputs is never closed: a `]` is missing", is_input: false };

#[derive(Default)]
pub struct JsonSplitter {
    array: Option<Array>,
    line: Line,
    /// The indentation of the latest input.
    margin: Option<usize>,
    scan: Option<Scan>,
    /// Suspects within this many bytes lie in text that has been found wanting once already.
    hopeless: usize,
}

/// What came last in the array of inputs.
#[derive(Clone, Copy, PartialEq)]
enum Array {
    Opener,
    Item,
    Comma,
    /// A malformed item, which may have taken its comma with it.
    Wreck,
}

/// The current line, as far as it has been scanned.
#[derive(Clone, Copy, Default)]
struct Line {
    indent: usize,
    has_text: bool,
}

/// How far the piece at the start of the text has been scanned.
#[derive(Clone, Copy, Default)]
struct Scan {
    at: usize,
    depth: usize,
    /// A bit for each of the outermost brackets, set for an array's.
    arrays: u64,
    /// The latest byte outside strings, blanks aside.
    last: u8,
    is_in_string: bool,
    is_escaped: bool,
    has_lines: bool,
    is_broken: bool,
    /// The piece was too large, and this is the rest of it.
    is_abandoned: bool,
    /// Where the first suspect is, and its line.
    suspect: Option<(usize, Line)>,
    /// What is wrong with a piece that is no object.
    fault: Option<&'static Fault>,
}

impl JsonSplitter {
    pub fn split(&mut self, text: &str, at_end: bool) -> Cut {
        let cut = match self.scan.take() {
            Some(scan) => self.scan(scan, text, at_end),
            None => self.begin(text, at_end),
        };
        if let Cut::Skip(length) | Cut::Input(length) | Cut::Fault(length, _) = cut {
            self.hopeless = self.hopeless.saturating_sub(length);
        }
        cut
    }

    /// Whether a line begins here, outside any object or array.
    pub fn is_between_texts(&self) -> bool {
        self.scan.is_none() && self.array.is_none() && !self.line.has_text
    }

    /// Whether it is between texts, and no earlier one bears on the next.
    pub fn is_at_rest(&self) -> bool {
        self.is_between_texts() && self.hopeless == 0
    }

    /// Passes the rest of a line, which is one whole input, and its end.
    pub fn pass_line(&mut self, is_json: bool) {
        if is_json {
            self.margin = Some(self.line.indent);
        }
        self.line = Line::default();
    }

    pub fn pass_blanks(&mut self, blanks: &str) {
        match blanks.bytes().rposition(|byte| byte == b'\n') {
            Some(at) => self.line = Line { indent: blanks.len() - at - 1, has_text: false },
            None if self.line.has_text => {}
            None => self.line.indent += blanks.len(),
        }
    }

    /// Gives up a piece that is too large, and returns how much of the text belongs to it.
    pub fn abandon(&mut self) -> usize {
        let scan = self.scan.take().unwrap_or_default();
        let length = match scan.suspect {
            Some(_) => self.give_up(scan),
            None => {
                self.scan = Some(Scan { at: 0, is_abandoned: true, ..scan });
                scan.at
            }
        };
        self.hopeless = self.hopeless.saturating_sub(length);
        length
    }

    pub fn unfinished(self) -> Option<&'static Fault> {
        self.array.map(|_| &OPEN_ARRAY)
    }

    fn begin(&mut self, text: &str, at_end: bool) -> Cut {
        let first = text.as_bytes()[0];
        if first != b'{' {
            let blanks = text.len() - text.trim_start_matches(is_blank).len();
            if blanks > 0 {
                self.pass_blanks(&text[..blanks]);
                return Cut::Skip(blanks);
            }
        }
        let line = self.line;
        self.line.has_text = true;
        let (array, cut) = match (first, self.array) {
            (b'[', None) => {
                // Items line up with the first, even if that shares a line with the bracket.
                self.line = Line { indent: line.indent + 1, ..line };
                (Some(Array::Opener), Cut::Skip(1))
            }
            (b',', None) => (None, Cut::Skip(1)),
            (b',', Some(Array::Item | Array::Wreck)) => (Some(Array::Comma), Cut::Skip(1)),
            (b',', Some(_)) => (self.array, Cut::Fault(1, &EXTRA_COMMA)),
            (b']', Some(Array::Comma)) => (None, Cut::Fault(1, &EXTRA_COMMA)),
            (b']', Some(_)) => (None, Cut::Skip(1)),
            (b'{', Some(Array::Item)) => (Some(Array::Comma), Cut::Fault(0, &NO_COMMA)),
            _ => {
                let fault = self.fault_of(first, line);
                if fault != Some(&COMMENT) {
                    self.array = self.array.map(|_| Array::Item);
                }
                return self.scan(Scan { fault, ..Scan::default() }, text, at_end);
            }
        };
        self.array = array;
        cut
    }

    /// What is wrong with a piece that starts with `first`, on a line that has been `line` so far.
    fn fault_of(&mut self, first: u8, line: Line) -> Option<&'static Fault> {
        if first == b'{' {
            self.margin = Some(line.indent);
            return None;
        }
        let is_inner = self.margin.is_some_and(|margin| line.indent > margin);
        let is_left_over = match self.array {
            Some(array) => array == Array::Item || (is_inner && first == b'"'),
            None => line.has_text || is_inner,
        };
        Some(match first {
            b'/' => &COMMENT,
            _ if is_left_over || first == b'}' => &LEFT_OVER,
            _ => &NOT_AN_OBJECT,
        })
    }

    fn scan(&mut self, mut scan: Scan, text: &str, at_end: bool) -> Cut {
        let length = match self.find_end(&mut scan, text.as_bytes()) {
            Some(length) => length,
            None if at_end => self.give_up(scan),
            None if scan.is_abandoned => {
                self.scan = Some(Scan { at: 0, ..scan });
                text.len()
            }
            None => {
                self.scan = Some(scan);
                return Cut::More;
            }
        };
        match scan.fault {
            // The stream takes an empty skip for a request for more text.
            _ if scan.is_abandoned && length == 0 => self.begin(text, at_end),
            _ if scan.is_abandoned => Cut::Skip(length),
            Some(fault) => Cut::Fault(length, fault),
            None => Cut::Input(length),
        }
    }

    /// The length of a malformed piece: up to its first suspect, or else to where the scan is.
    #[cold]
    fn give_up(&mut self, scan: Scan) -> usize {
        self.hopeless = self.hopeless.max(scan.at);
        self.array = self.array.map(|_| Array::Wreck);
        let length;
        (length, self.line) = scan.suspect.unwrap_or((scan.at, self.line));
        length
    }

    #[inline(always)]
    fn find_end(&mut self, scan: &mut Scan, bytes: &[u8]) -> Option<usize> {
        loop {
            if scan.is_in_string {
                scan.pass_string(bytes)?;
            }
            let byte = *bytes.get(scan.at)?;
            match byte {
                b'"' => scan.is_in_string = true,
                b'\n' if scan.fault.is_some() && (scan.depth == 0 || self.array.is_none()) => {
                    return Some(scan.at);
                }
                // A line of JSON Lines is answered without waiting for the next.
                b'\n' if scan.is_broken && !scan.has_lines => return Some(self.give_up(*scan)),
                b'\n' | b' ' | b'\t' | b'\r' => {
                    match byte {
                        b'\n' => (self.line, scan.has_lines) = (Line::default(), true),
                        _ => self.line.indent += usize::from(!self.line.has_text),
                    }
                    scan.at += 1;
                    continue;
                }
                b',' | b']' if scan.depth == 0 && self.array.is_some() => return Some(scan.at),
                b'{' if scan.depth > 0 && self.begins_next_input(scan) => {
                    return Some(self.give_up(*scan));
                }
                b'{' | b'[' => {
                    scan.depth += 1;
                    let bit = scan.innermost();
                    scan.arrays = if byte == b'[' { scan.arrays | bit } else { scan.arrays & !bit };
                }
                b'}' | b']' if scan.depth > 0 => {
                    if scan.is_within(byte == b'}') {
                        if byte == b']' && scan.depth == 1 && self.array.is_some() {
                            return Some(self.give_up(*scan));
                        }
                        scan.is_broken = true;
                    }
                    scan.depth -= 1;
                    if scan.depth == 0 && scan.fault.is_none() {
                        self.line.has_text = true;
                        return Some(scan.at + 1);
                    }
                }
                _ => {}
            }
            (scan.last, scan.at, self.line.has_text) = (byte, scan.at + 1, true);
        }
    }

    /// Judges a `{` inside a piece.
    #[inline(always)]
    fn begins_next_input(&self, scan: &mut Scan) -> bool {
        let follows_member = scan.last == b',' && scan.is_within(false);
        let fits = matches!(scan.last, b':' | b'[' | b',') && !follows_member;
        if self.line.has_text || self.margin.is_some_and(|margin| self.line.indent > margin) {
            // An array on one line has no margin to go by.
            return follows_member && self.array.is_some() && !scan.has_lines;
        }
        if !scan.is_abandoned {
            scan.suspect.get_or_insert((scan.at, self.line));
        }
        !fits || scan.is_broken || scan.at < self.hopeless
    }
}

impl Scan {
    /// The bit of the innermost bracket; zero if that is too deep to have one.
    #[inline(always)]
    fn innermost(&self) -> u64 {
        if self.depth < 64 { 1 << self.depth } else { 0 }
    }

    /// Whether the innermost bracket is known to be an array's, or known to be an object's.
    #[inline(always)]
    fn is_within(&self, array: bool) -> bool {
        self.innermost() & if array { self.arrays } else { !self.arrays } != 0
    }

    /// Goes past the closing quote, or up to the end of the line. `None` if the text ends first.
    #[inline(always)]
    fn pass_string(&mut self, bytes: &[u8]) -> Option<()> {
        loop {
            if !self.is_escaped {
                self.at += plain_length(&bytes[self.at..]);
            }
            let byte = *bytes.get(self.at)?;
            if byte == b'\n' {
                (self.is_in_string, self.is_escaped, self.is_broken) = (false, false, true);
                return Some(());
            }
            self.at += 1;
            if byte == b'"' && !self.is_escaped {
                self.is_in_string = false;
                return Some(());
            }
            self.is_escaped = byte == b'\\' && !self.is_escaped;
        }
    }
}
