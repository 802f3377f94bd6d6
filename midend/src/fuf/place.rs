//! Places: the nodes that the grammar's text names.
//!
//! Paths are lexical, so each names a fixed way down from the constituent, from one of its
//! ancestors, or from the root. Resolving them all to such places is the macro expansion of left
//! paths (thesis 8.4): no later pass sees a path, on either side of a pair.

use fufcc_runtime::fuf::tables::{Climb, Origin, Route};
use fufcc_runtime::fuf::value::AttrId;
use indexmap::IndexSet;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Place(u32);

impl Place {
    pub const CONSTITUENT: Self = Self(0);
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
enum Way {
    Origin(Origin),
    Down(Place, AttrId),
}

pub struct Places {
    ways: IndexSet<Way, hashbrown::DefaultHashBuilder>,
    /// `car` and `cdr`.
    list: [AttrId; 2],
}

impl Places {
    pub fn new(list: [AttrId; 2]) -> Self {
        Self { ways: [Way::Origin(Origin::default())].into_iter().collect(), list }
    }

    fn intern(&mut self, way: Way) -> Place {
        Place(self.ways.insert_full(way).0 as u32)
    }

    pub fn root(&mut self) -> Place {
        self.intern(Way::Origin(Origin::Root))
    }

    pub fn child(&mut self, parent: Place, attr: AttrId) -> Place {
        self.intern(Way::Down(parent, attr))
    }

    /// The place above, and the attribute there. `None` for an origin.
    pub fn arc(&self, place: Place) -> Option<(Place, AttrId)> {
        match self.ways[place.0 as usize] {
            Way::Down(parent, attr) => Some((parent, attr)),
            Way::Origin(_) => None,
        }
    }

    /// The row and attribute by which code reaches the node at `place`.
    pub fn cell(&self, place: Place) -> (Place, AttrId) {
        self.arc(place).unwrap_or((place, AttrId::OWN))
    }

    /// `place`, then each place above it up to its origin.
    pub fn upwards(&self, place: Place) -> impl Iterator<Item = Place> + '_ {
        std::iter::successors(Some(place), |&place| Some(self.arc(place)?.0))
    }

    pub fn is_below(&self, place: Place, ancestor: Place) -> bool {
        self.upwards(place).any(|above| above == ancestor)
    }

    pub fn route(&self, mut place: Place) -> Route {
        let mut attrs = Vec::new();
        loop {
            match &self.ways[place.0 as usize] {
                &Way::Down(parent, attr) => {
                    attrs.push(attr);
                    place = parent;
                }
                Way::Origin(origin) => {
                    attrs.reverse();
                    return Route { origin: origin.clone(), attrs, bare: false };
                }
            }
        }
    }

    /// A climb that leaves the constituent makes a new origin. One above the root stays there.
    pub fn climb(&mut self, mut place: Place, mut climb: Climb) -> Place {
        let [car, cdr] = self.list;
        loop {
            (place, climb) = match (self.ways[place.0 as usize].clone(), climb) {
                (Way::Down(parent, attr), Climb::OutOfList) if attr == car => {
                    (parent, Climb::OutOfCdrs)
                }
                (Way::Down(parent, attr), Climb::OutOfCdrs) if attr == cdr => (parent, climb),
                (Way::Down(parent, _), _) => return parent,
                (Way::Origin(Origin::Root), _) => return place,
                (Way::Origin(Origin::Climb(mut climbs)), _) => {
                    climbs.push(climb);
                    return self.intern(Way::Origin(Origin::Climb(climbs)));
                }
            }
        }
    }
}
