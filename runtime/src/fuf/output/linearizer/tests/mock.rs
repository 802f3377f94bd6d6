//! A graph read from text such as `((cat noun) (lex "cat") (pattern (a b)))`.
//!
//! `self` in a pattern names the constituent itself. A symbol `x.y` is a subtype of `y`, and the
//! category `raw` is not unified.

use std::iter::Peekable;
use std::str::Chars;

use crate::fuf::linearizer::graph::{AtomKind, Graph, Value};
use crate::fuf::linearizer::vocabulary::{Feature, Word};

#[derive(Default)]
pub struct Mock {
    items: Vec<Item>,
}

enum Item {
    Atom(AtomKind, String),
    List(Vec<usize>),
}

impl Mock {
    pub fn parse(text: &str) -> Self {
        let mut mock = Self::default();
        let mut chars = text.chars().peekable();
        let mut lists = vec![Vec::new()];
        while let Some(first) = chars.next() {
            let item = match first {
                '(' => {
                    lists.push(Vec::new());
                    continue;
                }
                ')' => Item::List(lists.pop().unwrap()),
                _ if first.is_whitespace() => continue,
                _ => atom(first, &mut chars),
            };
            lists.last_mut().unwrap().push(mock.items.len());
            mock.items.push(item);
        }
        mock
    }

    fn list(&self, item: usize) -> &[usize] {
        match &self.items[item] {
            Item::List(items) => items,
            Item::Atom(..) => &[],
        }
    }

    fn pairs(&self, node: usize) -> impl Iterator<Item = (&str, usize)> {
        self.list(node).iter().map(|&pair| (self.text(self.list(pair)[0]), self.list(pair)[1]))
    }

    fn child(&self, node: usize, name: &str) -> Option<usize> {
        self.pairs(node).find(|pair| pair.0 == name).map(|pair| pair.1)
    }

    fn value(&self, item: usize) -> Value<Self> {
        match &self.items[item] {
            Item::List(_) => Value::Node(item),
            Item::Atom(AtomKind::Symbol, name) if name == "none" => Value::None,
            Item::Atom(..) => Value::Atom(item),
        }
    }
}

fn atom(first: char, chars: &mut Peekable<Chars>) -> Item {
    let mut text = String::new();
    if first == '"' {
        while let Some(next) = chars.next().filter(|&next| next != '"') {
            text.extend(if next == '\\' { chars.next() } else { Some(next) });
        }
        return Item::Atom(AtomKind::String, text);
    }
    text.push(first);
    text.extend(std::iter::from_fn(|| chars.next_if(|&c| !c.is_whitespace() && !"()".contains(c))));
    let kind = match text.trim_start_matches('-') {
        digits if digits.bytes().all(|byte| byte.is_ascii_digit()) => AtomKind::Integer,
        number if number.starts_with(|c: char| c.is_ascii_digit()) => AtomKind::Real,
        _ => AtomKind::Symbol,
    };
    Item::Atom(kind, text)
}

impl Graph for Mock {
    type Node = usize;
    type Position = usize;
    type Atom = usize;

    fn root(&mut self) -> Option<usize> {
        matches!(self.items.last()?, Item::List(_)).then(|| self.items.len() - 1)
    }

    fn node(&self, position: usize) -> usize {
        position
    }

    fn get(&self, node: usize, feature: Feature) -> Value<Self> {
        self.child(node, feature.name()).map_or(Value::Unbound, |item| self.value(item))
    }

    fn pattern(&mut self, node: usize, out: &mut Vec<usize>) -> bool {
        let Some(pattern) = self.child(node, "pattern") else { return false };
        let named = self.list(pattern).iter().filter_map(|&name| match self.text(name) {
            "self" => Some(node),
            name => self.child(node, name),
        });
        out.extend(named.filter(|&item| matches!(self.items[item], Item::List(_))));
        true
    }

    fn arcs(&mut self, node: usize) -> Vec<(String, Value<Self>)> {
        self.pairs(node).map(|(name, item)| (name.to_owned(), self.value(item))).collect()
    }

    fn kind(&self, atom: usize) -> AtomKind {
        let Item::Atom(kind, _) = self.items[atom] else { panic!("not an atom") };
        kind
    }

    fn text(&self, atom: usize) -> &str {
        let Item::Atom(_, text) = &self.items[atom] else { panic!("not an atom") };
        text
    }

    fn word(&self, atom: usize) -> Option<Word> {
        let is_symbol = self.kind(atom) == AtomKind::Symbol;
        Word::ALL.iter().copied().find(|word| is_symbol && word.name() == self.text(atom))
    }

    fn is_under(&self, atom: usize, word: Word) -> bool {
        self.kind(atom) == AtomKind::Symbol
            && (self.text(atom).split('.').any(|name| name == word.name())
                || (self.text(atom), word) == ("ppro", Word::Pro))
    }

    fn category(&self, atom: usize) -> Option<Word> {
        Word::CATEGORIES.iter().copied().find(|&category| self.is_under(atom, category))
    }

    fn is_not_unified(&self, atom: usize) -> bool {
        self.text(atom) == "raw"
    }
}
