//! Reads an FD from JSON, as `docs/json.md` describes. It keeps its own stack, so no input is too
//! deep for it, and goes from text to operations with no tree between.

mod lexer;
mod plain;
mod special;
pub mod splitter;

use lexer::{END, Lexer};
use plain::Stop;

use super::lexer::is_blank;
use super::special::is_special;
use super::{Input, Op, Read};
use crate::fuf::graph::names::Names;
use crate::fuf::linearizer::graph::AtomKind;
use crate::fuf::linearizer::vocabulary::{Feature, Word};
use crate::fuf::number::Number;
use crate::fuf::value::{AtomId, AttrId};

/// The reader's memory, kept from one input to the next.
#[derive(Default)]
pub(super) struct Buffers {
    nesting: Vec<Within>,
    /// The `Jump`s of the open alts, which do not know their ends yet.
    jumps: Vec<u32>,
    unescaped: String,
    folded: String,
    /// A value rewritten in FUF's syntax.
    rewritten: String,
}

/// What the reader is in the middle of.
#[derive(Clone, Copy)]
enum Within {
    /// An object, whose node is left at the end if it was entered.
    Object {
        entered: bool,
    },
    /// An array, this many nodes down.
    List {
        depth: u32,
    },
    /// An alt, with the `Try` of its latest branch and the index of its first jump.
    Branches {
        attempt: u32,
        jumps: u32,
    },
    Opt {
        attempt: u32,
    },
}

struct Reader<'r, 'g> {
    lexer: Lexer<'r>,
    /// The text and its padding, for the short cut; or nothing.
    padded: &'r str,
    input: &'r mut Input,
    names: &'r mut Names<'g>,
    buffers: &'r mut Buffers,
}

/// Where the JSON starts, if `text` is JSON.
#[inline]
pub(super) fn start(text: &str) -> Option<usize> {
    let rest = if text.starts_with(['(', '{']) { text } else { text.trim_start_matches(is_blank) };
    rest.starts_with(['{', '[']).then_some(text.len() - rest.len())
}

/// As [`start`], where `{` may also open a path.
pub(super) fn start_of_value(text: &str) -> Option<usize> {
    start(text).filter(|&at| text[at + 1..].trim_start().starts_with('"'))
}

/// Appends the operations of the object at `start`.
pub(super) fn read(
    text: &str,
    padded: &str,
    start: usize,
    input: &mut Input,
    names: &mut Names,
) -> Read<()> {
    let mut buffers = input.json.take().unwrap_or_default();
    buffers.nesting.clear();
    buffers.jumps.clear();
    let outcome =
        Reader { lexer: Lexer::new(text, start), padded, input, names, buffers: &mut buffers }
            .whole();
    input.json = Some(buffers);
    outcome
}

impl Reader<'_, '_> {
    fn whole(mut self) -> Read<()> {
        if self.lexer.peek() != b'{' {
            return self.lexer.unexpected("one JSON object (an array of inputs is a batch)");
        }
        // Whether the innermost object or array has only just been opened.
        let mut is_new = true;
        self.lexer.at += 1;
        self.buffers.nesting.push(Within::Object { entered: false });
        while let Some(&within) = self.buffers.nesting.last() {
            is_new = match within {
                Within::Object { .. } => match self.plain_members(is_new) {
                    Stop::AtValue(attr) => self.value(attr)?,
                    Stop::InObject { is_new } => self.member_or_end(is_new)?,
                },
                Within::List { depth } => self.item(is_new, depth)?,
                Within::Branches { attempt, jumps } => self.branch(is_new, attempt, jumps)?,
                Within::Opt { attempt } => {
                    self.input.ops[attempt as usize] = Op::Try(self.here());
                    self.close(0)
                }
            };
        }
        self.input.ops.push(Op::End);
        match self.lexer.peek() {
            END => Ok(()),
            _ => self.lexer.unexpected("nothing after the object"),
        }
    }

    #[inline(always)]
    fn emit(&mut self, op: Op) {
        self.input.emit_apart(op);
    }

    fn here(&self) -> u32 {
        self.input.ops.len() as u32
    }

    /// Reads the closing bracket, or else the comma if one is due.
    #[inline(always)]
    fn has_more(&mut self, is_new: bool, closer: u8, expected: &str) -> Read<bool> {
        match is_new {
            true => Ok(!self.lexer.eat(closer)),
            false if self.lexer.eat(b',') => Ok(true),
            false => self.lexer.expect(closer, expected).map(|()| false),
        }
    }

    /// This and the functions below return whether they have opened something.
    #[inline(always)]
    fn close(&mut self, leaves: u32) -> bool {
        self.buffers.nesting.pop();
        (0..leaves).for_each(|_| self.emit(Op::Leave));
        false
    }

    #[inline(always)]
    fn member_or_end(&mut self, is_new: bool) -> Read<bool> {
        let entered = matches!(self.buffers.nesting[..], [.., Within::Object { entered: true }]);
        match self.has_more(is_new, b'}', "`,` or `}`")? {
            true => self.member(is_new && entered),
            false => Ok(self.close(entered.into())),
        }
    }

    #[inline(never)]
    fn member(&mut self, follows_enter: bool) -> Read<bool> {
        let Buffers { unescaped, folded, .. } = self.buffers;
        let key = self.lexer.string(unescaped, "a key in double quotes")?;
        let key_start = self.lexer.start;
        self.lexer.expect(b':', "`:`")?;
        let (name, known) = self.names.look_up(key, folded);
        let attr = match name {
            "$ref" => return self.reference(follows_enter),
            "fset" => return self.special(None),
            "alt" | "ralt" if self.lexer.eat(b'[') => {
                let jumps = self.buffers.jumps.len() as u32;
                self.buffers.nesting.push(Within::Branches { attempt: 0, jumps });
                return Ok(true);
            }
            "opt" if self.lexer.peek() == b'{' => {
                self.buffers.nesting.push(Within::Opt { attempt: self.input.ops.len() as u32 });
                self.emit(Op::Try(0));
                return self.value(AttrId::OWN);
            }
            _ => match known.and_then(|known| known.attr) {
                Some(attr) => attr,
                None if name.starts_with('$') => {
                    self.lexer.start = key_start;
                    return self.lexer.error("the only key that starts with `$` is `$ref`");
                }
                None => self.names.attribute(name),
            },
        };
        match is_special(attr, self.names) && self.lexer.peek() != b'{' {
            true => self.special(Some(attr)),
            false if is_special(attr, self.names) => self.shared_special(attr),
            false => self.value(attr),
        }
    }

    /// The value of `$ref`. An object with nothing else is the path, and makes no node of its own.
    fn reference(&mut self, follows_enter: bool) -> Read<bool> {
        let path = self.path()?;
        let mut attr = AttrId::OWN;
        if follows_enter && self.lexer.eat(b'}') {
            attr = self.input.take_back_enter();
            self.close(0);
        }
        self.emit(Op::Conflate(attr, path));
        Ok(false)
    }

    /// Reads a leaf whole, and only begins an object or an array.
    #[inline(never)]
    fn value(&mut self, attr: AttrId) -> Read<bool> {
        let op = match self.lexer.peek() {
            b'"' => {
                let Buffers { unescaped, folded, .. } = self.buffers;
                Op::Atom(attr, self.names.dual(self.lexer.string(unescaped, "a string")?, folded))
            }
            opener @ (b'{' | b'[') => {
                self.lexer.at += 1;
                let entered = attr != AttrId::OWN;
                if entered {
                    self.emit(Op::Enter(attr));
                }
                self.buffers.nesting.push(match opener {
                    b'{' => Within::Object { entered },
                    _ => Within::List { depth: entered.into() },
                });
                return Ok(true);
            }
            _ => Op::Atom(attr, self.literal(attr)?),
        };
        self.emit(op);
        Ok(false)
    }

    fn literal(&mut self, attr: AttrId) -> Read<AtomId> {
        let (words, lex) =
            (&self.names.grammar.words, self.names.grammar.features[Feature::Lex as usize]);
        Ok(match self.lexer.literal()? {
            "null" => AtomId::NONE,
            "true" | "false" if attr == lex => {
                return self.lexer.error("`lex` is text: put this in quotes");
            }
            "true" => words[Word::Yes as usize],
            "false" => words[Word::No as usize],
            // JSON spells an integer as Lisp prints it, but for minus zero.
            digits if digits != "-0" && digits.parse::<i64>().is_ok() => {
                self.names.atom(AtomKind::Integer, digits)
            }
            written => match Number::parse(written) {
                Some(Ok(number)) => self.names.number(number),
                _ => return self.lexer.error("this number is out of range: write it as a string"),
            },
        })
    }

    #[inline(never)]
    fn item(&mut self, is_new: bool, depth: u32) -> Read<bool> {
        let [car, cdr] = self.names.list_attributes();
        if !self.has_more(is_new, b']', "`,` or `]`")? {
            self.emit(Op::Atom(if is_new { AttrId::OWN } else { cdr }, AtomId::NONE));
            return Ok(self.close(depth));
        }
        if !is_new {
            self.emit(Op::Enter(cdr));
            self.buffers.nesting.pop();
            self.buffers.nesting.push(Within::List { depth: depth + 1 });
        }
        self.value(car)
    }

    #[cold]
    fn branch(&mut self, is_new: bool, attempt: u32, jumps: u32) -> Read<bool> {
        let has_more = self.has_more(is_new, b']', "`,` or `]`")?;
        self.buffers.nesting.pop();
        if !is_new {
            self.buffers.jumps.push(self.input.ops.len() as u32);
            self.emit(Op::Jump(0));
            self.input.ops[attempt as usize] = Op::Try(self.here());
        }
        if has_more {
            let attempt = self.here();
            self.buffers.nesting.push(Within::Branches { attempt, jumps });
            self.emit(Op::Try(0));
            return self.value(AttrId::OWN);
        }
        if is_new {
            return self.lexer.error("an alt must have a branch");
        }
        self.emit(Op::Fail);
        let end = self.here();
        for jump in self.buffers.jumps.drain(jumps as usize..) {
            self.input.ops[jump as usize] = Op::Jump(end);
        }
        Ok(false)
    }
}
