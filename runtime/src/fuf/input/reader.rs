//! Reads an FD in FUF's syntax. It keeps its own stack, so no input is too deep for it.

use std::borrow::Cow;
use std::ops::Range;

use super::escapes::unescaped;
use super::lexer::{Lexer, Token, unescape};
use super::{Input, OPAQUE_FLAG, Op, Read, Step};
use crate::fuf::atoms::fold;
use crate::fuf::graph::names::Names;
use crate::fuf::linearizer::graph::AtomKind;
use crate::fuf::number::Number;
use crate::fuf::tables::Climb;
use crate::fuf::value::{AtomId, AttrId};

/// The most steps that `^N` or `~N` may stand for, with the rest of the input's paths.
pub(super) const MAX_PATH_STEPS: usize = 10_000_000;

/// How many times over the text may be read to tell branches from annotations.
const MAX_REREADS: usize = 16;

pub(super) struct Reader<'r, 'g> {
    pub lexer: Lexer<'r>,
    /// The text and its padding, for the short cuts; or nothing.
    pub padded: &'r str,
    pub input: &'r mut Input,
    pub names: &'r mut Names<'g>,
    /// The bytes that were skipped as annotations, and then proved to be branches.
    reread: usize,
}

/// What the reader is in the middle of.
#[derive(Clone, Copy)]
pub(super) enum Within {
    /// The pairs of an FD, whose node is left at the end if it was entered.
    Fd {
        entered: bool,
    },
    /// So many nested FDs, each the value of a pair. It stands for a `Pair` and an `Fd` each.
    Values {
        depth: u32,
    },
    /// A pair whose value has been read.
    Pair {
        entered: bool,
    },
    /// `~(…)`, this many nodes down.
    List {
        depth: u32,
        has_items: bool,
    },
    /// The branches of an alt: the `Try` of the last branch, and the chain of `Jump`s to its end.
    Branches {
        attempt: Option<u32>,
        jumps: Option<u32>,
    },
    Opt {
        attempt: u32,
    },
}

impl<'r, 'g> Reader<'r, 'g> {
    pub fn new(
        text: &'r str,
        padded: &'r str,
        input: &'r mut Input,
        names: &'r mut Names<'g>,
    ) -> Self {
        input.nesting.clear();
        Self { lexer: Lexer::new(text), padded, input, names, reread: 0 }
    }

    pub fn whole_fd(mut self) -> Read<bool> {
        match self.lexer.next_inline()? {
            Token::End => Ok(false),
            token @ (Token::Open | Token::OpenList) => self.finish(token).map(|()| true),
            token => self.lexer.unexpected(token, "an FD, such as ((cat clause) …)"),
        }
    }

    pub fn whole_value(mut self) -> Read<()> {
        let token = self.lexer.next()?;
        self.finish(token)
    }

    fn finish(&mut self, first: Token<'r>) -> Read<()> {
        match first {
            Token::Open => self.input.nesting.push(Within::Fd { entered: false }),
            _ => self.value(AttrId::OWN, first)?,
        }
        while let Some(&within) = self.input.nesting.last() {
            match within {
                Within::Fd { .. } | Within::Values { .. } => self.pairs()?,
                Within::Pair { entered } => {
                    self.close_pair()?;
                    self.pop(entered.into());
                }
                Within::List { depth, has_items } => self.list_item(depth, has_items)?,
                Within::Branches { attempt, jumps } => self.branch(attempt, jumps)?,
                Within::Opt { attempt } => {
                    self.input.ops[attempt as usize] = Op::Try(self.here());
                    self.pop(0);
                }
            }
        }
        self.input.ops.push(Op::End);
        if self.lexer.at == self.lexer.bytes().len() {
            return Ok(());
        }
        match self.lexer.next()? {
            Token::End => Ok(()),
            token => self.lexer.unexpected(token, "nothing after the FD"),
        }
    }

    #[inline(always)]
    pub fn emit(&mut self, op: Op) {
        self.input.emit_apart(op);
    }

    fn here(&self) -> u32 {
        self.input.ops.len() as u32
    }

    #[inline(always)]
    fn pop(&mut self, leaves: u32) {
        self.input.nesting.pop();
        (0..leaves).for_each(|_| self.emit(Op::Leave));
    }

    #[inline(always)]
    fn close_pair(&mut self) -> Read<()> {
        if self.lexer.eat(b')') {
            return Ok(());
        }
        match self.lexer.next()? {
            Token::Close => Ok(()),
            token => self.lexer.unexpected(token, "`)`, as a pair has one value"),
        }
    }

    /// Reads on in an FD: as much as is plain, and then one pair or bracket more.
    #[inline(always)]
    fn pairs(&mut self) -> Read<()> {
        if let Some(attr) = self.plain_pairs() {
            return self.pair_value(attr, false);
        }
        match self.lexer.next_inline()? {
            Token::Open => self.pair()?,
            Token::Close => self.close_fd()?,
            Token::Plain(OPAQUE_FLAG) if self.lexer.peek()? == Token::Open => self.marked_pair()?,
            Token::Plain(word) | Token::Word(word) if word.starts_with('%') => {}
            token => return self.lexer.unexpected(token, "a pair, such as (cat clause), or `)`"),
        }
        Ok(())
    }

    #[inline(always)]
    fn close_fd(&mut self) -> Read<()> {
        let (is_entered, is_value) = match self.input.nesting.pop() {
            Some(Within::Values { depth }) => {
                self.input
                    .nesting
                    .extend((depth > 1).then_some(Within::Values { depth: depth - 1 }));
                (true, true)
            }
            within => (matches!(within, Some(Within::Fd { entered: true })), false),
        };
        if is_entered {
            self.emit(Op::Leave);
        }
        if is_value { self.close_pair() } else { Ok(()) }
    }

    #[inline(never)]
    fn pair(&mut self) -> Read<()> {
        let (name, is_literal) = match self.lexer.next()? {
            Token::Plain(name) => (name.into(), false),
            Token::Word(word) => (self.attribute_name(word)?, is_literal(word)),
            Token::OpenPath => return self.pair_with_path(),
            token => return self.lexer.unexpected(token, "an attribute or a path"),
        };
        match &*name {
            "alt" | "ralt" if !is_literal => self.disjunction(false),
            "opt" if !is_literal => self.disjunction(true),
            "control" | "test" | ":!" | ":&" if !is_literal => {
                self.lexer.error(format!("`{name}` belongs in a grammar, not in an input"))
            }
            "fset" => self.fset().and_then(|()| self.close_pair()),
            _ => {
                let attr = self.names.attribute(&name);
                self.pair_value(attr, false)
            }
        }
    }

    /// Reads the pair after [`OPAQUE_FLAG`], unless the grammar has its type and needs no flag.
    #[cold]
    fn marked_pair(&mut self) -> Read<()> {
        let start = self.lexer.at;
        self.lexer.next()?;
        let token = self.lexer.next()?;
        let attr = self.attribute(token)?;
        if self.is_special(attr) {
            self.lexer.at = start;
            return Ok(());
        }
        let token = self.lexer.next()?;
        self.foreign(attr, token)?;
        self.close_pair()
    }

    fn pair_with_path(&mut self) -> Read<()> {
        let mut path = self.path()?;
        let mut attr = AttrId::OWN;
        if let Some(&Step::Down(last)) = self.input.steps[path.start as usize..].last() {
            (attr, path.end) = (last, path.end - 1);
        }
        self.emit(Op::Go(path));
        if attr != AttrId::OWN && self.names.attribute_name(attr) == "fset" {
            self.input.nesting.push(Within::Pair { entered: true });
            return self.fset();
        }
        self.pair_value(attr, true)
    }

    #[inline(never)]
    fn pair_value(&mut self, attr: AttrId, entered: bool) -> Read<()> {
        let token = self.lexer.next()?;
        match token {
            Token::Open if self.is_foreign_built_in(attr) => self.foreign(attr, token)?,
            Token::Open | Token::OpenList if !self.is_special(attr) => {
                self.input.nesting.push(Within::Pair { entered });
                return self.value(attr, token);
            }
            Token::Plain("===") => self.lexical_item(attr)?,
            Token::Close => return self.lexer.error("this pair has no value"),
            _ if self.is_special(attr) && token != Token::OpenPath => self.special(attr, token)?,
            _ => self.value(attr, token)?,
        }
        if entered {
            self.emit(Op::Leave);
        }
        self.close_pair()
    }

    /// `(attr === word)`
    fn lexical_item(&mut self, attr: AttrId) -> Read<()> {
        let token = self.lexer.next()?;
        let mut atom = self.atom(token, "a word after `===`")?;
        if self.names.kind(atom) != AtomKind::String {
            let mut text = std::mem::take(&mut self.input.text);
            self.names.text(atom).clone_into(&mut text);
            atom = self.names.atom(AtomKind::String, &text);
            self.input.text = text;
        }
        let lex = self.names.attribute("lex");
        self.input.emit_lexical_item(attr, lex, atom);
        Ok(())
    }

    /// Reads a leaf or a path whole, and only begins an FD or a list.
    #[inline(never)]
    fn value(&mut self, attr: AttrId, token: Token<'r>) -> Read<()> {
        let op = match token {
            Token::Open | Token::OpenList => {
                let entered = attr != AttrId::OWN;
                if entered {
                    self.emit(Op::Enter(attr));
                }
                self.input.nesting.push(match token {
                    Token::Open => Within::Fd { entered },
                    _ => Within::List { depth: entered.into(), has_items: false },
                });
                return Ok(());
            }
            Token::OpenPath => Op::Conflate(attr, self.path()?),
            Token::OpenVector => self.under(attr)?,
            _ if is_symbol(token, "nil") => return Ok(()),
            _ if is_symbol(token, "given") => Op::Given(attr),
            _ => Op::Atom(attr, self.atom(token, "a value")?),
        };
        self.emit(op);
        Ok(())
    }

    pub fn atom(&mut self, token: Token<'r>, expected: &str) -> Read<AtomId> {
        Ok(match token {
            Token::Plain(name) => self.names.symbol(name),
            Token::String(text) if !text.contains('\\') => self.names.atom(AtomKind::String, text),
            _ => return self.unusual_atom(token, expected),
        })
    }

    fn unusual_atom(&mut self, token: Token<'r>, expected: &str) -> Read<AtomId> {
        Ok(match token {
            Token::Word(word) => match number(&self.lexer, word)? {
                Some(number) => self.names.number(number),
                None => self.names.symbol(&symbol_name(word)),
            },
            Token::String(written) => {
                self.input.text.clear();
                unescape(written, false, &mut self.input.text);
                self.names.atom(AtomKind::String, &self.input.text)
            }
            Token::Escaped(written) => {
                self.names.atom(AtomKind::String, &unescaped(written).unwrap_or_default())
            }
            Token::Character(char) => {
                self.names.atom(AtomKind::Character, char.encode_utf8(&mut [0; 4]))
            }
            _ => return self.lexer.unexpected(token, expected),
        })
    }

    pub fn attribute_name(&self, word: &'r str) -> Read<Cow<'r, str>> {
        attribute_name(&self.lexer, word)
    }

    fn under(&mut self, attr: AttrId) -> Read<Op> {
        let token = self.lexer.next()?;
        let strict = is_symbol(token, "sunder") || is_symbol(token, "<");
        if !strict && !["under", "<=", "=<"].iter().any(|name| is_symbol(token, name)) {
            return self.lexer.unexpected(token, "`under` or `sunder`");
        }
        let token = self.lexer.next()?;
        let bound = self.atom(token, "a type")?;
        self.close_pair()?;
        Ok(Op::Under(attr, bound, strict))
    }

    /// The steps of a path whose `{` has been read.
    pub fn path(&mut self) -> Read<Range<u32>> {
        let start = self.input.steps.len();
        loop {
            let (name, is_literal) = match self.lexer.next()? {
                Token::ClosePath => break,
                Token::Plain(name) => (name.into(), false),
                Token::Word(word) => (self.attribute_name(word)?, is_literal(word)),
                token => return self.lexer.unexpected(token, "an attribute or `}`"),
            };
            let is_first = self.input.steps.len() == start;
            if let Some(climbs) = name.strip_prefix('^').filter(|_| !is_literal) {
                if !is_first && matches!(self.input.steps.last(), Some(Step::Down(_))) {
                    return self.lexer.error("a path can climb only at its start");
                }
                let count = climbs.strip_suffix('~');
                let ups = match count.unwrap_or(climbs) {
                    "" => usize::from(count.is_none()),
                    digits => self.count(digits)?,
                };
                let steps =
                    std::iter::repeat_n(Climb::Up, ups).chain(count.map(|_| Climb::OutOfList));
                self.input.steps.extend(steps.map(Step::Climb));
                continue;
            }
            if is_first {
                self.input.steps.push(Step::Root);
            }
            let mut last = &*name;
            if let Some(digits) = name.strip_prefix('~').filter(|it| !it.is_empty() && !is_literal)
            {
                let (cdr, cdrs) = (self.names.attribute("cdr"), self.count(digits)? - 1);
                self.input.steps.extend(std::iter::repeat_n(Step::Down(cdr), cdrs));
                last = "car";
            }
            self.input.steps.push(Step::Down(self.names.attribute(last)));
        }
        if self.input.steps.len() == start {
            self.input.steps.push(Step::Root);
        }
        Ok(start as u32..self.input.steps.len() as u32)
    }

    fn count(&self, digits: &str) -> Read<usize> {
        match digits.parse::<usize>() {
            Ok(count @ 1..) if count <= MAX_PATH_STEPS.saturating_sub(self.input.steps.len()) => {
                Ok(count)
            }
            Ok(1..) => {
                self.lexer.error(format!("an input's paths may have {MAX_PATH_STEPS} steps in all"))
            }
            _ => self.lexer.error("`^` and `~` take a count from 1, as in {^2 a} and {a ~3}"),
        }
    }

    #[inline(never)]
    fn list_item(&mut self, depth: u32, has_items: bool) -> Read<()> {
        let token = self.lexer.next()?;
        let [car, cdr] = self.names.list_attributes();
        if token == Token::Close {
            self.emit(Op::Atom(if has_items { cdr } else { AttrId::OWN }, AtomId::NONE));
            self.pop(depth);
            return Ok(());
        }
        if has_items {
            self.emit(Op::Enter(cdr));
        }
        self.input.nesting.pop();
        let depth = depth + u32::from(has_items);
        self.input.nesting.push(Within::List { depth, has_items: true });
        self.value(car, token)
    }

    /// Skips a name and annotations, which can change nothing in an input, and begins the rest.
    #[cold]
    fn disjunction(&mut self, is_opt: bool) -> Read<()> {
        self.input.nesting.push(Within::Pair { entered: false });
        loop {
            let token = self.lexer.next()?;
            let opens = token == Token::Open;
            let head = self.lexer.peek()?;
            let is_annotation =
                ["index", "trace", "demo", "bk-class"].iter().any(|name| is_symbol(head, name))
                    || matches!(head, Token::Word(word) if word.starts_with(':'));
            if opens && is_annotation {
                let after_open = self.lexer.at;
                self.lexer.skip_list()?;
                if self.lexer.peek()? != Token::Close {
                    continue;
                }
                self.reread += self.lexer.at - after_open;
                self.lexer.at = after_open;
                if self.reread / MAX_REREADS > self.lexer.bytes().len() {
                    return self.lexer.error(
                        "too many nested alts start with a branch that looks like an annotation",
                    );
                }
            }
            match token {
                Token::Plain(_) | Token::Word(_) if head != Token::Close => continue,
                _ if is_opt => {
                    self.input.nesting.push(Within::Opt { attempt: self.here() });
                    self.emit(Op::Try(0));
                    return self.value(AttrId::OWN, token);
                }
                Token::Open => {
                    self.input.nesting.push(Within::Branches { attempt: None, jumps: None });
                    return Ok(());
                }
                _ => return self.lexer.unexpected(token, "a list of branches"),
            }
        }
    }

    #[cold]
    fn branch(&mut self, attempt: Option<u32>, mut jumps: Option<u32>) -> Read<()> {
        let token = self.lexer.next()?;
        self.input.nesting.pop();
        if let Some(attempt) = attempt {
            // Until the end is known, each jump holds the one before it, and the first itself.
            let jump = self.here();
            self.emit(Op::Jump(jumps.unwrap_or(jump)));
            jumps = Some(jump);
            self.input.ops[attempt as usize] = Op::Try(self.here());
        }
        if token != Token::Close {
            self.input.nesting.push(Within::Branches { attempt: Some(self.here()), jumps });
            self.emit(Op::Try(0));
            return self.value(AttrId::OWN, token);
        }
        if attempt.is_none() {
            return self.lexer.error("an alt must have a branch");
        }
        self.emit(Op::Fail);
        while let Some(jump) = jumps {
            let end = Op::Jump(self.here());
            let Op::Jump(earlier) = std::mem::replace(&mut self.input.ops[jump as usize], end)
            else {
                unreachable!("the chain holds only jumps")
            };
            jumps = (earlier != jump).then_some(earlier);
        }
        Ok(())
    }
}

pub(super) fn is_symbol(token: Token, name: &str) -> bool {
    match token {
        Token::Plain(plain) => plain == name,
        Token::Word(word) => symbol_name(word) == name,
        _ => false,
    }
}

/// Whether `word` is a plain attribute, whatever its name would otherwise mean.
fn is_literal(word: &str) -> bool {
    word.starts_with("#:\"")
}

fn number(lexer: &Lexer, word: &str) -> Read<Option<Number>> {
    match Number::parse(word) {
        Some(Err(_)) => lexer.error("this number is out of range: write it as a string"),
        _ if word == "." => lexer.error("a dotted pair has no meaning in an FD"),
        number => Ok(number.and_then(Result::ok)),
    }
}

pub(super) fn attribute_name<'w>(lexer: &Lexer, word: &'w str) -> Read<Cow<'w, str>> {
    Ok(number(lexer, word)?.map_or_else(|| symbol_name(word), |number| number.to_string().into()))
}

pub(super) fn symbol_name(word: &str) -> Cow<'_, str> {
    if !word.contains(['|', '\\', ':']) {
        return fold(word);
    }
    let mut name = String::new();
    unescape(word, true, &mut name);
    fold(&name).into_owned().into()
}
