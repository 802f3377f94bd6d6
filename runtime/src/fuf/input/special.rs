//! Reads the values of `fset`, `pattern`, `cset` and procedural types in an input.

use super::lexer::Token;
use super::reader::{Reader, is_symbol};
use super::{BUILT_IN_TYPES, Op, Read, Step};
use crate::fuf::cset::{self, List};
use crate::fuf::graph::names::Names;
use crate::fuf::linearizer::graph::AtomKind;
use crate::fuf::pattern::{self, Item};
use crate::fuf::tables::{Origin, Route};
use crate::fuf::value::{AtomId, AttrId, RouteId};
use crate::fuf::{callbacks, fset, tpattern};

#[inline(always)]
pub(super) fn is_special(attr: AttrId, names: &Names) -> bool {
    let types = &names.grammar.tables.procedural_types;
    attr <= AttrId::CSET || types.iter().any(|known| known.attr == attr)
}

impl<'r> Reader<'r, '_> {
    #[inline(always)]
    pub(super) fn is_special(&self, attr: AttrId) -> bool {
        is_special(attr, self.names)
    }

    #[cold]
    pub(super) fn special(&mut self, attr: AttrId, token: Token<'r>) -> Read<()> {
        let record = match attr {
            _ if is_symbol(token, "nil") => return Ok(()),
            AttrId::CSET if is_symbol(token, "none") => return Ok(()),
            AttrId::PATTERN if is_symbol(token, "given") => {
                self.emit(Op::Given(attr));
                return Ok(());
            }
            AttrId::PATTERN | AttrId::CSET if token != Token::Open => {
                return self.lexer.unexpected(token, "a list of constituents");
            }
            _ if token == Token::Open && self.lexer.peek()? == Token::Close => {
                return self.lexer.next().map(drop);
            }
            AttrId::PATTERN => Some(self.pattern()?),
            AttrId::CSET => self.cset()?,
            _ => self.procedural(attr, token)?,
        };
        let op = record.map_or(Op::Fail, |record| Op::Object(attr, self.input.add_record(&record)));
        self.emit(op);
        Ok(())
    }

    /// Reads each element of a list whose `(` has been read.
    fn elements<T>(
        &mut self,
        mut read: impl FnMut(&mut Self, Token<'r>) -> Read<T>,
    ) -> Read<Vec<T>> {
        let mut elements = Vec::new();
        loop {
            match self.lexer.next()? {
                Token::Close => return Ok(elements),
                token => elements.push(read(self, token)?),
            }
        }
    }

    #[inline(never)]
    pub(super) fn attribute(&mut self, token: Token<'r>) -> Read<AttrId> {
        match token {
            Token::Plain(name) => Ok(self.names.attribute(name)),
            Token::Word(word) => self.attribute_name(word).map(|name| self.names.attribute(&name)),
            _ => self.lexer.unexpected(token, "an attribute"),
        }
    }

    pub(super) fn fset(&mut self) -> Read<()> {
        let open = match self.lexer.next()? {
            Token::Open => self.elements(Self::attribute)?,
            token if is_symbol(token, "nil") => Vec::new(),
            token => return self.lexer.unexpected(token, "a list of attributes"),
        };
        let op = match open.is_empty() {
            true => Op::Atom(AttrId::OWN, AtomId::NONE),
            false => {
                let set = fset::closed_set(open, self.names.grammar.tables.direct_attributes);
                Op::Fset(self.input.add_record(&set))
            }
        };
        self.emit(op);
        Ok(())
    }

    #[cold]
    fn route(&mut self, token: Token<'r>, tells_bare: bool) -> Read<RouteId> {
        let mut route = Route { bare: tells_bare && token != Token::OpenPath, ..Route::default() };
        if token == Token::OpenPath {
            let (path, mut climbs) = (self.path()?, Vec::new());
            // The steps stay, to count towards their limit.
            for &step in &self.input.steps[path.start as usize..] {
                match step {
                    Step::Root => {}
                    Step::Climb(climb) => climbs.push(climb),
                    Step::Down(attr) => route.attrs.push(attr),
                }
            }
            route.origin = Origin::from_below(&climbs).unwrap_or(Origin::Root);
        } else {
            route.attrs.push(self.attribute(token)?);
        }
        Ok(self.names.route_id(route))
    }

    fn pattern(&mut self) -> Read<Vec<u32>> {
        let items = self.elements(|reader, token| match token {
            _ if is_symbol(token, "dots") => Ok(Item::DOTS),
            _ if is_symbol(token, "pound") => Ok(Item::POUND),
            Token::Open if reader.lexer.next()? == Token::Plain("*") => {
                match reader.elements(|reader, token| reader.route(token, true))?[..] {
                    [route] => Ok(Item::new(route, true)),
                    _ => reader.lexer.error("`*` marks one constituent"),
                }
            }
            _ => Ok(Item::new(reader.route(token, true)?, false)),
        });
        Ok(pattern::record(items?))
    }

    fn cset(&mut self) -> Read<Option<Vec<u32>>> {
        let mut lists: [Vec<RouteId>; 4] = Default::default();
        self.elements(|reader, token| {
            if token != Token::Open {
                lists[List::Exactly as usize].push(reader.route(token, false)?);
                return Ok(());
            }
            let head = reader.lexer.next()?;
            let Some(&(list, _)) = List::ALL.iter().find(|(_, name)| is_symbol(head, name)) else {
                return reader.lexer.unexpected(head, "`=`, `==`, `+` or `-`");
            };
            lists[list as usize]
                .extend(reader.elements(|reader, token| reader.route(token, false))?);
            Ok(())
        })?;
        Ok(cset::step(lists.each_ref().map(Vec::as_slice)))
    }

    fn procedural(&mut self, attr: AttrId, token: Token<'r>) -> Read<Option<Vec<u32>>> {
        let (text, types) = (self.value_text(token)?, &self.names.grammar.tables.procedural_types);
        if types.iter().any(|known| known.attr == attr && known.function.is_none()) {
            return tpattern::parse(text).or_else(|message| self.lexer.error(message));
        }
        Ok(Some(self.opaque(attr, text).into()))
    }

    /// Whether `attr` is one of FUF's and SURGE's usual types, and means nothing to this grammar.
    #[inline]
    pub(super) fn is_foreign_built_in(&self, attr: AttrId) -> bool {
        attr != AttrId::OWN
            && attr.index() >= self.names.grammar.tables.attributes.len()
            && BUILT_IN_TYPES.contains(&self.names.attribute_name(attr))
    }

    /// A value of another grammar's procedural type. It is kept as text, and equals only itself.
    pub(super) fn foreign(&mut self, attr: AttrId, token: Token<'r>) -> Read<()> {
        let text = self.value_text(token)?;
        let record = self.opaque(attr, text);
        let op = Op::Object(attr, self.input.add_record(&record));
        self.emit(op);
        Ok(())
    }

    fn opaque(&mut self, attr: AttrId, text: &str) -> [u32; 3] {
        callbacks::opaque(attr, self.names.respell(AtomKind::String, text, None))
    }

    /// Skips the value that begins with `token`, and gives it as it is written.
    fn value_text(&mut self, token: Token<'r>) -> Read<&'r str> {
        let start = self.lexer.start;
        match token {
            Token::Open | Token::OpenVector | Token::OpenList => self.lexer.skip_list()?,
            _ => drop(self.atom(token, "a value")?),
        }
        self.lexer.start = start;
        Ok(self.lexer.since(start))
    }
}
