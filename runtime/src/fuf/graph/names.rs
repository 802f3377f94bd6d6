//! The grammar's atoms, attributes and routes, extended with those that one input brings.

use std::ops::Range;

use hashbrown::HashTable;
use indexmap::IndexSet;

use super::value::{AtomId, AttrId, RouteId, Value};
use crate::fuf::atoms::{Family, fold, identity};
use crate::fuf::grammar::{AtomFacts, FufGrammar, Spelling};
use crate::fuf::linearizer::graph::AtomKind;
use crate::fuf::number::Number;
use crate::fuf::tables::Route;
use crate::letters::is_composed;

pub(crate) struct Names<'g> {
    pub grammar: &'g FufGrammar<'g>,
    text: String,
    atoms: Vec<NewAtom>,
    attributes: Vec<Range<usize>>,
    attribute_index: HashTable<usize>,
    hasher: hashbrown::DefaultHashBuilder,
    routes: IndexSet<Route>,
}

struct NewAtom {
    kind: AtomKind,
    /// The grammar's atom that this one respells, or else itself.
    canonical: AtomId,
    text: Range<usize>,
}

impl<'g> Names<'g> {
    pub fn new(grammar: &'g FufGrammar<'g>) -> Self {
        Self {
            grammar,
            text: String::new(),
            atoms: Vec::new(),
            attributes: Vec::new(),
            attribute_index: HashTable::new(),
            hasher: Default::default(),
            routes: IndexSet::new(),
        }
    }

    #[inline]
    pub fn clear(&mut self) {
        self.text.clear();
        self.atoms.clear();
        if !self.attributes.is_empty() || !self.routes.is_empty() {
            self.attributes.clear();
            self.attribute_index.clear();
            self.routes.clear();
        }
    }

    /// The bytes that the input's own names take.
    pub fn size(&self) -> usize {
        self.text.len() + self.atoms.len() * size_of::<NewAtom>()
    }

    #[cfg(test)]
    pub fn new_atoms(&self) -> usize {
        self.atoms.len()
    }

    fn keep(&mut self, text: &str) -> Range<usize> {
        self.text.push_str(text);
        self.text.len() - text.len()..self.text.len()
    }

    #[inline(always)]
    fn new_atom(&self, atom: AtomId) -> Option<&NewAtom> {
        self.atoms.get(atom.index().wrapping_sub(self.grammar.tables.atoms.entries.len()))
    }

    /// An atom with this spelling, that unifies as `canonical` does.
    pub fn respell(&mut self, kind: AtomKind, text: &str, canonical: Option<AtomId>) -> AtomId {
        let entries = &self.grammar.tables.atoms.entries;
        let is_same =
            |id: &AtomId| entries[id.index()].kind == kind && entries[id.index()].text == text;
        if let Some(same) = canonical.filter(is_same) {
            return same;
        }
        let id = AtomId((entries.len() + self.atoms.len()) as u32);
        let text = self.keep(text);
        self.atoms.push(NewAtom { kind, canonical: canonical.unwrap_or(id), text });
        id
    }

    /// A new string, of the first `length` bytes of `more`. It is quicker to copy too much, if that
    /// is a constant amount.
    #[inline(always)]
    pub fn new_string(&mut self, more: &str, length: usize, canonical: Option<AtomId>) -> AtomId {
        let id = AtomId((self.grammar.tables.atoms.entries.len() + self.atoms.len()) as u32);
        let text = self.text.len()..self.text.len() + length;
        self.text.push_str(more);
        self.text.truncate(text.end);
        self.atoms.push(NewAtom {
            kind: AtomKind::String,
            canonical: canonical.unwrap_or(id),
            text,
        });
        id
    }

    pub fn atom(&mut self, kind: AtomKind, text: &str) -> AtomId {
        let (family, folded) = identity(kind, text);
        let known = self.grammar.spelling(&folded).and_then(|found| found.atom(family));
        self.respell(kind, text, known)
    }

    #[inline]
    pub fn symbol(&mut self, folded: &str) -> AtomId {
        let known = self.grammar.spelling(folded).and_then(|found| found.atom(Family::Symbol));
        known.unwrap_or_else(|| self.respell(AtomKind::Symbol, folded, None))
    }

    /// `text` in lower case, which `buffer` holds if that differs, and what it means to the grammar.
    #[inline(never)]
    pub fn look_up<'t>(
        &self,
        text: &'t str,
        buffer: &'t mut String,
    ) -> (&'t str, Option<&'g Spelling>) {
        let grammar = self.grammar;
        let found = grammar.spelling(text);
        if found.is_some() || text.bytes().all(|byte| byte.is_ascii() && !byte.is_ascii_uppercase())
        {
            return (text, found);
        }
        buffer.clear();
        if text.is_ascii() {
            buffer.push_str(text);
            buffer.make_ascii_lowercase();
        } else {
            buffer.extend(text.chars().flat_map(char::to_lowercase));
            // Only a sigma and a separate accent need the general, allocating way.
            if buffer.contains(['σ', 'ς']) || !is_composed(buffer) {
                buffer.clear();
                buffer.push_str(&fold(text));
            }
        }
        (buffer, grammar.spelling(buffer))
    }

    /// Text that serves both where the grammar expects a symbol and where it expects a string.
    pub fn dual(&mut self, text: &str, buffer: &mut String) -> AtomId {
        let known = self.look_up(text, buffer).1.and_then(Spelling::as_dual);
        self.respell(AtomKind::String, text, known)
    }

    pub fn number(&mut self, number: Number) -> AtomId {
        self.atom(number.kind(), &number.to_string())
    }

    #[inline(never)]
    pub fn attribute(&mut self, folded: &str) -> AttrId {
        let known = self.grammar.spelling(folded).and_then(|found| found.attr);
        known.unwrap_or_else(|| self.new_attribute(folded))
    }

    /// `car` and `cdr`.
    #[inline]
    pub fn list_attributes(&mut self) -> [AttrId; 2] {
        let known = self.grammar.list_attributes;
        known.unwrap_or_else(|| ["car", "cdr"].map(|name| self.attribute(name)))
    }

    fn new_attribute(&mut self, name: &str) -> AttrId {
        use std::hash::BuildHasher;
        let hash = self.hasher.hash_one(name);
        let is_same = |&index: &usize| self.text[self.attributes[index].clone()] == *name;
        let index = self.attribute_index.find(hash, is_same).copied().unwrap_or_else(|| {
            let range = self.keep(name);
            self.attributes.push(range);
            let rehash =
                |&at: &usize| self.hasher.hash_one(&self.text[self.attributes[at].clone()]);
            *self.attribute_index.insert_unique(hash, self.attributes.len() - 1, rehash).get()
        });
        AttrId((self.grammar.tables.attributes.len() + index) as u32)
    }

    pub fn attribute_name(&self, attr: AttrId) -> &str {
        let known = &self.grammar.tables.attributes;
        match known.get(attr.index()) {
            Some(name) => name,
            None => &self.text[self.attributes[attr.index() - known.len()].clone()],
        }
    }

    pub fn route_id(&mut self, route: Route) -> RouteId {
        self.grammar.routes.get(&route).copied().unwrap_or_else(|| {
            RouteId((self.grammar.tables.routes.len() + self.routes.insert_full(route).0) as u32)
        })
    }

    /// Whether following a route may need the ancestors of the node that names it.
    pub fn may_climb(&self) -> bool {
        self.grammar.has_long_routes || !self.routes.is_empty()
    }

    #[inline(always)]
    pub fn route(&self, id: RouteId) -> &Route {
        let known = &self.grammar.tables.routes;
        known.get(id.index()).unwrap_or_else(|| &self.routes[id.index() - known.len()])
    }

    #[inline(always)]
    pub fn canonical(&self, atom: AtomId) -> AtomId {
        let atoms = &self.grammar.tables.atoms;
        if atom < atoms.first_respelled {
            return atom;
        }
        self.new_atom(atom)
            .map_or_else(|| atoms.entries[atom.index()].canonical, |new| new.canonical)
    }

    /// Whether no unification can change `atom`, so that a copy of it is as good as a link.
    #[inline(always)]
    pub fn is_final(&self, atom: AtomId) -> bool {
        atom == AtomId::NONE || self.canonical(atom) >= self.grammar.tables.atoms.first_final
    }

    #[inline]
    pub fn kind(&self, atom: AtomId) -> AtomKind {
        let entries = &self.grammar.tables.atoms.entries;
        self.new_atom(atom).map_or_else(|| entries[atom.index()].kind, |new| new.kind)
    }

    #[inline]
    pub fn text(&self, atom: AtomId) -> &str {
        match self.new_atom(atom) {
            // SAFETY: the range is that of a whole string which was added to the text, and stays.
            Some(new) => unsafe { self.text.get_unchecked(new.text.clone()) },
            None => &self.grammar.tables.atoms.entries[atom.index()].text,
        }
    }

    #[inline(always)]
    pub fn facts(&self, atom: AtomId) -> AtomFacts {
        self.facts_of(atom.value())
    }

    /// Those of an atom, and none for any other value.
    #[inline(always)]
    pub fn facts_of(&self, value: Value) -> AtomFacts {
        match self.grammar.facts.get(value.atom_number() as usize) {
            Some(&facts) => facts,
            None if value.is_atom() => self.facts_of_new(AtomId(value.atom_number())),
            None => AtomFacts::default(),
        }
    }

    #[inline(never)]
    fn facts_of_new(&self, atom: AtomId) -> AtomFacts {
        self.grammar.facts.get(self.canonical(atom).index()).copied().unwrap_or_default()
    }

    /// Whether two atoms are the same but for case.
    pub fn are_alike(&self, left: AtomId, right: AtomId) -> bool {
        let identity = |atom| identity(self.kind(atom), self.text(atom));
        self.canonical(left) == self.canonical(right) || identity(left) == identity(right)
    }

    /// The unification of two atoms other than `none` and `any`. The graph's spelling stays.
    #[inline]
    pub fn meet(&mut self, graph: AtomId, grammar: AtomId) -> Option<AtomId> {
        let atoms = &self.grammar.tables.atoms;
        match atoms.meet(self.canonical(graph), self.canonical(grammar)) {
            Some(meet) => Some(self.narrowed(graph, meet)),
            // Atoms that the grammar never saw are not interned.
            None if graph.min(grammar).index() >= atoms.entries.len() => {
                self.are_alike(graph, grammar).then_some(graph)
            }
            None => None,
        }
    }

    /// `atom`, once it has turned out to be the canonical atom `meet`.
    #[inline]
    pub fn narrowed(&mut self, atom: AtomId, meet: AtomId) -> AtomId {
        let canonical = self.canonical(atom);
        if meet == canonical {
            return atom;
        }
        match self.grammar.tables.atoms.readings(canonical) {
            Some(readings) if readings.contains(&meet) => {
                let entries = &self.grammar.tables.atoms.entries;
                let Some(text) = self.new_atom(atom).map(|new| new.text.clone()) else {
                    return self.respell(AtomKind::String, &entries[atom.index()].text, Some(meet));
                };
                self.atoms.push(NewAtom { kind: AtomKind::String, canonical: meet, text });
                AtomId((entries.len() + self.atoms.len() - 1) as u32)
            }
            _ => meet,
        }
    }
}
