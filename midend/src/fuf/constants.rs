//! The constant records and routes that a grammar's special attributes become.

use fufcc_frontend::fuf::tree::{self, Name, PathStart, PatternItem};
use fufcc_runtime::fuf::atoms::AtomEntry;
use fufcc_runtime::fuf::layout::{MAY_RECALL, STATICS, WORD};
use fufcc_runtime::fuf::linearizer::graph::AtomKind;
use fufcc_runtime::fuf::tables::{Climb, Origin, Route, Tables};
use fufcc_runtime::fuf::value::{AtomId, AttrId, RouteId};
use fufcc_runtime::fuf::{callbacks, cset, fset, pattern, tpattern};
use hashbrown::HashMap;

use super::numbering::Numbering;

/// Adds to the tables, and shares what is equal.
pub struct Constants {
    pub tables: Tables,
    records: HashMap<Vec<u32>, u32>,
    routes: HashMap<Route, RouteId>,
}

pub fn climb(climb: tree::Climb) -> Climb {
    match climb {
        tree::Climb::Up => Climb::Up,
        tree::Climb::OutOfList => Climb::OutOfList,
    }
}

impl Constants {
    pub fn new(mut tables: Tables) -> Self {
        assert_eq!(tables.add_static(&[0]), MAY_RECALL);
        Self { tables, records: HashMap::new(), routes: HashMap::new() }
    }

    /// Says whether the search may pass over a dead end that it has met before.
    pub fn allow_recall(&mut self, is_allowed: bool) {
        self.tables.statics[((MAY_RECALL - STATICS) / WORD) as usize] = is_allowed.into();
    }

    pub fn record(&mut self, words: Vec<u32>) -> u32 {
        *self.records.entry(words).or_insert_with_key(|words| self.tables.add_static(words))
    }

    pub fn route(&mut self, route: Route) -> RouteId {
        *self.routes.entry(route).or_insert_with_key(|route| {
            self.tables.routes.push(route.clone());
            RouteId(self.tables.routes.len() as u32 - 1)
        })
    }

    fn item(&mut self, item: &tree::Item, tells_bare: bool, numbering: &Numbering) -> RouteId {
        let (origin, names) = match item {
            tree::Item::Attribute(name) => (Origin::default(), std::slice::from_ref(name)),
            tree::Item::Path(path) => {
                let origin = match &path.start {
                    PathStart::Root => Origin::Root,
                    PathStart::Here(climbs) => {
                        let climbs: Vec<_> = climbs.iter().copied().map(climb).collect();
                        Origin::from_below(&climbs).unwrap_or_default()
                    }
                };
                (origin, &path.attributes[..])
            }
        };
        let attrs = names.iter().map(|name| numbering.attribute(name)).collect();
        self.route(Route {
            origin,
            attrs,
            bare: tells_bare && matches!(item, tree::Item::Attribute(_)),
        })
    }

    pub fn fset(&mut self, names: &[Name], numbering: &Numbering) -> u32 {
        let open = names.iter().map(|name| numbering.attribute(name));
        self.record(fset::closed_set(open, self.tables.direct_attributes))
    }

    pub fn pattern(&mut self, items: &[PatternItem], numbering: &Numbering) -> u32 {
        let items = items.iter().map(|item| match item {
            PatternItem::Dots => pattern::Item::DOTS,
            PatternItem::Pound => pattern::Item::POUND,
            PatternItem::Item { item, mergeable } => {
                pattern::Item::new(self.item(item, true, numbering), *mergeable)
            }
        });
        let items = items.collect();
        self.pattern_of(items)
    }

    pub fn pattern_of(&mut self, items: Vec<pattern::Item>) -> u32 {
        self.record(pattern::constant_record(items, &self.tables))
    }

    /// `None` if the cset contradicts itself.
    pub fn cset(&mut self, cset: &tree::Cset, numbering: &Numbering) -> Option<u32> {
        let lists = [&cset.exactly, &cset.basis, &cset.added, &cset.removed].map(|items| {
            items.iter().map(|item| self.item(item, false, numbering)).collect::<Vec<_>>()
        });
        let record = cset::constant_step(lists.each_ref().map(Vec::as_slice), &self.tables)?;
        Some(self.record(record))
    }

    /// `None` if the value contradicts itself.
    pub fn procedural(&mut self, attr: AttrId, text: &str) -> Result<Option<u32>, String> {
        let types = &self.tables.procedural_types;
        if types.iter().any(|known| known.attr == attr && known.function.is_none()) {
            return Ok(tpattern::parse(text)?.map(|record| self.record(record)));
        }
        let entries = &mut self.tables.atoms.entries;
        let canonical = AtomId(entries.len() as u32);
        entries.push(AtomEntry { kind: AtomKind::String, text: text.to_owned(), canonical });
        Ok(Some(self.record(callbacks::opaque(attr, canonical).into())))
    }

    /// Whether `attr` holds something other than an FD.
    pub fn is_special(&self, attr: AttrId) -> bool {
        attr <= AttrId::CSET || self.tables.procedural_types.iter().any(|known| known.attr == attr)
    }
}
