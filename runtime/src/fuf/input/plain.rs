//! A short cut through what most of an FD is: pairs with the grammar's own short names, in the
//! usual spacing. It emits what the reader would, and leaves all else to it, errors included.

use std::ops::Range;

use super::bytes::{Sixteen, text_length, word_length};
use super::lexer::plain_word;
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
        let mut depth = 0;
        if let Some(&Within::Values { depth: open }) = self.input.nesting.last() {
            self.input.nesting.pop();
            depth = open;
        }
        let unfinished = self.pairs_within(&mut depth);
        if depth > 0 {
            self.input.nesting.push(Within::Values { depth });
        }
        unfinished
    }

    /// `depth` counts the open pairs whose values are FDs.
    #[inline(always)]
    fn pairs_within(&mut self, depth: &mut u32) -> Option<AttrId> {
        let (padded, input, names) = (self.padded, &mut *self.input, &mut *self.names);
        let (words, mut at) = (&names.grammar.short_words, self.lexer.at);
        let last = padded.len().checked_sub(LOOKAHEAD)?;
        let mut unfinished = None;
        'pairs: while at <= last {
            // A `match` here would become an indirect jump, which is harder to predict.
            let next = &ahead(padded, at)[..2];
            if next == b" (" {
                at += 2;
            } else if next == b"))" && *depth > 0 {
                input.emit(Op::Leave);
                (at, *depth) = (at + 2, *depth - 1);
                continue;
            } else if next[0] == b'(' {
                at += 1;
            } else if b" \n\t".contains(&next[0]) {
                at += 1;
                continue;
            } else {
                break;
            }
            // Each round starts after the `(` of a pair.
            let (attr, ahead, value) = loop {
                let ahead = ahead(padded, at);
                let length = word_length(sixteen(ahead, 0));
                let (Some(attr), b' ') =
                    (words.find(sixteen(ahead, 0), length).attr(), ahead[length])
                else {
                    at -= 1;
                    break 'pairs;
                };
                if ahead[length + 1..][..2] != *b"((" {
                    at += length + 1;
                    break (attr, ahead, length + 1);
                }
                input.emit(Op::Enter(attr));
                (at, *depth) = (at + length + 3, *depth + 1);
            };
            let leaf = if ahead[value] == b'"' {
                last_string(padded, at, names)
            } else {
                let word = sixteen(ahead, value);
                let length = word_length(word);
                let atom = words.find(word, length).symbol();
                atom.filter(|_| ahead[value + length] == b')').map(|atom| (atom, length))
            };
            if let Some((atom, length)) = leaf {
                input.emit(Op::Atom(attr, atom));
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
    /// `(attr === word)`
    pub(super) fn emit_lexical_item(&mut self, attr: AttrId, lex: AttrId, word: AtomId) {
        self.emit_apart(Op::Enter(attr));
        self.emit_apart(Op::Atom(lex, word));
        self.emit_apart(Op::Leave);
    }

    /// Reads the value that `text` starts with and the `)` of its pair, and returns their length.
    #[inline(never)]
    fn rarer_value(&mut self, attr: AttrId, text: &str, names: &mut Names) -> Option<usize> {
        let is_last = |word: &str| text.as_bytes().get(word.len()) == Some(&b')');
        let (op, length) = match text.as_bytes() {
            [b'=', b'=', b'=', b' ', b'"', ..] => {
                let (atom, length) = last_string(text, 4, names)?;
                let lex = names.grammar.features[Feature::Lex as usize];
                self.emit_lexical_item(attr, lex, atom);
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
                let digits = &text[..text.bytes().take(16).take_while(u8::is_ascii_digit).count()];
                is_last(digits).then_some(())?;
                (Op::Atom(attr, names.atom(AtomKind::Integer, digits)), digits.len())
            }
            _ => {
                let name = plain_word(text).filter(|name| !matches!(*name, "nil" | "given"))?;
                is_last(name).then_some(())?;
                (Op::Atom(attr, names.symbol(name)), name.len())
            }
        };
        self.emit_apart(op);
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

/// The short string whose quote is at `at`, and its length as it is written, if a `)` follows it.
#[inline(never)]
fn last_string(text: &str, at: usize, names: &mut Names) -> Option<(AtomId, usize)> {
    let ahead: &Ahead = text.as_bytes().get(at..)?.first_chunk()?;
    let length = text_length(sixteen(ahead, 1));
    let sixteen = text.get(at + 1..at + 17).filter(|_| ahead[length + 1..][..2] == *b"\")")?;
    Some((names.short_string(sixteen, length, Quoted::String)?, length + 2))
}
