//! A short cut through what most of an FD is: pairs with the grammar's own short names, in the usual
//! spacing. It emits what the reader would, and leaves everything else to it, errors included.

use std::ops::Range;

use super::bytes::{Sixteen, text_length, word_length};
use super::lexer::{is_plain, plain_word};
use super::reader::{MAX_PATH_STEPS, Reader, Within};
use super::short_words::Quoted;
use super::{Input, LOOKAHEAD, Op, Step};
use crate::fuf::graph::names::Names;
use crate::fuf::linearizer::graph::AtomKind;
use crate::fuf::linearizer::vocabulary::Feature;
use crate::fuf::tables::Climb;
use crate::fuf::value::{AtomId, AttrId};

/// The text ahead. Its length is fixed, so that most reads in it need no check.
type Ahead = [u8; LOOKAHEAD];

#[inline(always)]
pub(super) fn ahead(padded: &str, at: usize) -> &Ahead {
    padded.as_bytes()[at..].first_chunk().expect("the padding follows the text")
}

#[inline(always)]
pub(super) fn sixteen(ahead: &Ahead, at: usize) -> &Sixteen {
    ahead[at..].first_chunk().expect("a pair is shorter than the lookahead")
}

impl Reader<'_, '_> {
    /// Reads on in an FD. If it stops in a pair, before the value, it returns the attribute.
    #[inline(never)]
    pub(super) fn plain_pairs(&mut self) -> Option<AttrId> {
        let mut depth = match self.input.nesting[..] {
            [.., Within::Values { depth }] => self.input.nesting.pop().map_or(0, |_| depth),
            _ => 0,
        };
        let unfinished = self.pairs_within(&mut depth);
        if depth > 0 {
            self.input.nesting.push(Within::Values { depth });
        }
        unfinished
    }

    /// `depth` counts the open pairs whose values are FDs.
    #[inline(always)]
    fn pairs_within(&mut self, depth: &mut u32) -> Option<AttrId> {
        let Self { padded, ref mut input, ref mut names, .. } = *self;
        let (input, names) = (&mut **input, &mut **names);
        let (words, mut at) = (&names.grammar.short_words, self.lexer.at);
        let last = padded.len().checked_sub(LOOKAHEAD)?;
        let mut unfinished = None;
        while at <= last {
            let ahead = ahead(padded, at);
            let first = usize::from(ahead[0] == b' ');
            if ahead[first] != b'(' {
                if ahead[..2] == *b"))" && *depth > 0 {
                    input.ops.push(Op::Leave);
                    (at, *depth) = (at + 2, *depth - 1);
                } else if matches!(ahead[0], b' ' | b'\n' | b'\t') {
                    at += 1;
                } else {
                    break;
                }
                continue;
            }
            let name = sixteen(ahead, first + 1);
            let length = word_length(name);
            let value = first + length + 2;
            let Some(attr) = words.find(name, length).attr() else { break };
            if ahead[value - 1] != b' ' {
                break;
            }
            at += value;
            if ahead[value] == b'(' {
                input.ops.push(Op::Enter(attr));
                (at, *depth) = (at + 1, *depth + 1);
                continue;
            }
            let leaf = if ahead[value] == b'"' {
                let length = text_length(sixteen(ahead, value + 1));
                let text = padded
                    .get(at + 1..at + 17)
                    .filter(|_| ahead[value + length + 1..][..2] == *b"\")");
                text.and_then(|text| names.short_string(text, length, Quoted::String))
                    .map(|atom| (atom, length + 2))
            } else {
                let word = sixteen(ahead, value);
                let length = word_length(word);
                let atom = words.find(word, length).symbol();
                atom.filter(|_| ahead[value + length] == b')').map(|atom| (atom, length))
            };
            if let Some((atom, length)) = leaf {
                input.ops.push(Op::Atom(attr, atom));
                at += length + 1;
            } else if let Some(length) = input.rarer_value(attr, &padded[at..], names) {
                at += length;
            } else {
                unfinished = Some(attr);
                break;
            }
        }
        self.lexer.at = at;
        unfinished
    }
}

impl Input {
    /// Reads the value that `text` starts with and the `)` of its pair, and returns their length.
    #[inline(never)]
    fn rarer_value(&mut self, attr: AttrId, text: &str, names: &mut Names) -> Option<usize> {
        let (op, length) = match text.as_bytes() {
            [b'=', b'=', b'=', b' ', ..] => {
                let (atom, length) = lexical_string(&text[4..], names)?;
                let lex = names.grammar.features[Feature::Lex as usize];
                self.ops.extend([Op::Enter(attr), Op::Atom(lex, atom), Op::Leave]);
                return Some(length + 5);
            }
            [b'{', ..] => {
                let steps = self.steps.len();
                let Some((path, length)) = self.plain_path(text.as_bytes(), names) else {
                    self.steps.truncate(steps);
                    return None;
                };
                (Op::Conflate(attr, path), length)
            }
            [b'1'..=b'9', ..] => {
                let digits = last_word(text)?;
                if !digits.bytes().all(|byte| byte.is_ascii_digit()) {
                    return None;
                }
                (Op::Atom(attr, names.atom(AtomKind::Integer, digits)), digits.len())
            }
            _ => {
                let name = plain_word(text).filter(|name| !matches!(*name, "nil" | "given"))?;
                text[name.len()..].starts_with(')').then_some(())?;
                (Op::Atom(attr, names.symbol(name)), name.len())
            }
        };
        self.ops.push(op);
        Some(length + 1)
    }

    /// The path that `text` starts with, and its length, if a `)` follows it.
    fn plain_path(&mut self, text: &[u8], names: &Names) -> Option<(Range<u32>, usize)> {
        let steps = &mut self.steps;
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
            let word = names.grammar.short_words.find(name, length - usize::from(is_last));
            steps.push(Step::Down(word.attr()?));
            match ahead[length] {
                _ if is_last => return Some((start as u32..steps.len() as u32, at + length)),
                b' ' => at += length + 1,
                _ => return None,
            }
        }
    }
}

/// The string for the word after `===`, and the word's length as it is written.
fn lexical_string(text: &str, names: &mut Names) -> Option<(AtomId, usize)> {
    let (word, length, quotes) = match text.strip_prefix('"') {
        Some(word) => {
            let length = text_length(word.as_bytes().first_chunk()?);
            (word.get(length..)?.starts_with("\")").then_some(word)?, length, 2)
        }
        None => (text, last_word(text).filter(|word| is_plain(word))?.len(), 0),
    };
    Some((names.short_string(word.get(..16)?, length, Quoted::String)?, length + quotes))
}

/// The short word that `text` starts with, if a `)` follows it.
fn last_word(text: &str) -> Option<&str> {
    let (word, rest) = text.split_at_checked(word_length(text.as_bytes().first_chunk()?))?;
    rest.starts_with(')').then_some(word)
}
