//! A short cut through what most of an FD is: pairs with the grammar's own short names, in the usual
//! spacing. It emits what the reader would, and leaves everything else to it, errors included.

use std::ops::Range;

use super::bytes::{Sixteen, text_length, word_length};
use super::lexer::is_plain;
use super::reader::{MAX_PATH_STEPS, Reader, Within};
use super::short_words::Quoted;
use super::{LOOKAHEAD, Op, Step};
use crate::fuf::linearizer::graph::AtomKind;
use crate::fuf::linearizer::vocabulary::Feature;
use crate::fuf::tables::Climb;
use crate::fuf::value::{AtomId, AttrId};

/// The text ahead. Its length is fixed, so that most reads in it need no check.
type Ahead = [u8; LOOKAHEAD];

#[inline(always)]
pub(super) fn sixteen(ahead: &Ahead, at: usize) -> &Sixteen {
    ahead[at..].first_chunk().expect("a pair is shorter than the lookahead")
}

impl Reader<'_, '_> {
    /// Reads on in an FD. If it stops in a pair, before the value, it returns the attribute.
    #[inline(never)]
    pub(super) fn plain_pairs(&mut self) -> Option<AttrId> {
        let (padded, words) = (self.padded.as_bytes(), &self.names.grammar.short_words);
        let mut rest = padded.get(self.lexer.at..)?;
        let mut unfinished = None;
        while let Some(ahead) = rest.first_chunk::<LOOKAHEAD>() {
            let first = usize::from(ahead[0] == b' ');
            if ahead[first] != b'(' {
                match ahead {
                    [b')', b')', ..] if matches!(self.input.nesting[..], [.., Within::Value]) => {
                        self.input.nesting.pop();
                        self.emit(Op::Leave);
                        rest = &rest[2..];
                    }
                    [b' ' | b'\n' | b'\t', ..] => rest = &rest[1..],
                    _ => break,
                }
                continue;
            }
            let name = sixteen(ahead, first + 1);
            let length = word_length(name);
            let value = first + length + 2;
            let (Some(attr), b' ') = (words.find(name, length).attr(), ahead[value - 1]) else {
                break;
            };
            if ahead[value] == b'(' {
                self.emit(Op::Enter(attr));
                self.input.nesting.push(Within::Value);
                rest = &rest[value + 1..];
                continue;
            }
            let word = sixteen(ahead, value);
            let length = word_length(word);
            if ahead[value + length] == b')'
                && let Some(atom) = words.find(word, length).symbol()
            {
                self.emit(Op::Atom(attr, atom));
                rest = &rest[value + length + 1..];
                continue;
            }
            rest = &rest[value..];
            match self.plain_value(attr, padded.len() - rest.len()) {
                Some(end) => rest = &padded[end..],
                None => {
                    unfinished = Some(attr);
                    break;
                }
            }
        }
        self.lexer.at = padded.len() - rest.len();
        unfinished
    }

    /// Reads the value at `at` and the `)` of its pair, and returns where they end.
    #[inline(never)]
    fn plain_value(&mut self, attr: AttrId, at: usize) -> Option<usize> {
        let text = self.padded.get(at..)?;
        let ahead: &Ahead = text.as_bytes().first_chunk()?;
        if ahead[0] != b'"' {
            return Some(at + self.rarer_value(attr, text)?);
        }
        let length = text_length(sixteen(ahead, 1));
        if ahead[length + 1..][..2] != *b"\")" {
            return None;
        }
        let atom = self.names.short_string(&text[1..], length, Quoted::String)?;
        self.emit(Op::Atom(attr, atom));
        Some(at + length + 3)
    }

    /// As `plain_value`, for the value that `text` starts with. Returns a length.
    #[inline(never)]
    fn rarer_value(&mut self, attr: AttrId, text: &str) -> Option<usize> {
        let (op, length) = match text.as_bytes() {
            [b'=', b'=', b'=', b' ', ..] => {
                let (atom, length) = self.lexical_string(&text[4..])?;
                let lex = self.names.grammar.features[Feature::Lex as usize];
                self.input.ops.extend([Op::Enter(attr), Op::Atom(lex, atom), Op::Leave]);
                return Some(length + 5);
            }
            [b'{', ..] => {
                let steps = self.input.steps.len();
                let Some((path, length)) = self.plain_path(text.as_bytes()) else {
                    self.input.steps.truncate(steps);
                    return None;
                };
                (Op::Conflate(attr, path), length)
            }
            [b'1'..=b'9', ..] => {
                let digits = last_word(text)?;
                if !digits.bytes().all(|byte| byte.is_ascii_digit()) {
                    return None;
                }
                (Op::Atom(attr, self.names.atom(AtomKind::Integer, digits)), digits.len())
            }
            _ => return None,
        };
        self.emit(op);
        Some(length + 1)
    }

    /// The string for the word after `===`, and the word's length as it is written.
    fn lexical_string(&mut self, text: &str) -> Option<(AtomId, usize)> {
        let (word, length, quotes) = match text.strip_prefix('"') {
            Some(word) => {
                let length = text_length(word.as_bytes().first_chunk()?);
                (word.get(length..)?.starts_with("\")").then_some(word)?, length, 2)
            }
            None => (text, last_word(text).filter(|word| is_plain(word))?.len(), 0),
        };
        Some((self.names.short_string(word, length, Quoted::String)?, length + quotes))
    }

    /// The path that `text` starts with, and its length, if a `)` follows it.
    fn plain_path(&mut self, text: &[u8]) -> Option<(Range<u32>, usize)> {
        let steps = &mut self.input.steps;
        let start = steps.len();
        let (ups, mut at) = match text[1..] {
            _ if start > MAX_PATH_STEPS / 2 => return None,
            [b'^', b' ', ..] => (1, 3),
            [b'^', digit @ b'1'..=b'9', b' ', ..] => (digit - b'0', 4),
            _ => (0, 1),
        };
        steps.push(if ups == 0 { Step::Root } else { Step::Climb(Climb::Up) });
        (1..ups).for_each(|_| steps.push(Step::Climb(Climb::Up)));
        loop {
            let ahead: &Ahead = text.get(at..)?.first_chunk()?;
            let name = sixteen(ahead, 0);
            // The `}` counts as a part of the last word.
            let length = word_length(name);
            let is_last = ahead[length.checked_sub(1)?..].starts_with(b"})");
            let word = self.names.grammar.short_words.find(name, length - usize::from(is_last));
            steps.push(Step::Down(word.attr()?));
            match ahead[length] {
                _ if is_last => return Some((start as u32..steps.len() as u32, at + length)),
                b' ' => at += length + 1,
                _ => return None,
            }
        }
    }
}

/// The short word that `text` starts with, if a `)` follows it.
fn last_word(text: &str) -> Option<&str> {
    let (word, rest) = text.split_at_checked(word_length(text.as_bytes().first_chunk()?))?;
    rest.starts_with(')').then_some(word)
}
