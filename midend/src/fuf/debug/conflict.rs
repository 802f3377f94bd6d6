//! What clashes when a goal fails.

use std::collections::VecDeque;

use fufcc_runtime::fuf::Machine;
use fufcc_runtime::fuf::inspect::{Content, Scope, Spot};
use fufcc_runtime::fuf::tables::Route;
use fufcc_runtime::fuf::value::{AtomId, AttrId};
use hashbrown::HashSet;
use indexmap::IndexSet;

use super::notes::{AltSite, Demand, Note};
use super::observer::Journal;
use crate::fuf::goal::Leaf;
use crate::fuf::index::IndexValue;

/// A longer path is shown by its end.
const LONGEST_PATH: usize = 12;

/// A path from the root, and the last node on it that exists.
#[derive(Clone)]
pub struct Side {
    pub path: Vec<AttrId>,
    /// How much of the path leads to `spot`.
    pub reached: usize,
    pub spot: Spot,
}

impl Side {
    pub fn at(machine: &Machine, scope: Scope, route: &Route) -> Self {
        let mut path: Vec<_> = machine.way_back(scope, route).collect();
        path.reverse();
        Self::along(machine, path)
    }

    pub fn along(machine: &Machine, path: Vec<AttrId>) -> Self {
        let (mut reached, mut spot) = (0, machine.root_spot());
        while let (Some(&attr), Content::Structure(row)) = (path.get(reached), spot.content) {
            (reached, spot) = (reached + 1, machine.spot(row, attr));
        }
        Self { path, reached, spot }
    }

    fn below(&self, machine: &Machine, attr: AttrId) -> Self {
        Self::along(machine, [&self.path[..], &[attr]].concat())
    }

    /// What the whole path reads as.
    pub fn content(&self) -> Content {
        match self.spot.content {
            content if self.reached == self.path.len() => content,
            Content::Unbound | Content::Atom(AtomId::ANY) => Content::Unbound,
            _ => Content::Closed,
        }
    }

    /// `{subject number} is plural`
    pub fn describe(&self, machine: &mut Machine) -> String {
        let path = match self.content() {
            Content::Unbound => &self.path,
            _ => &self.path[..self.reached],
        };
        let state = match self.spot.content {
            Content::Closed => "is ruled out by an fset".to_owned(),
            content if machine.is_missing(content) => "has no value".to_owned(),
            Content::Atom(atom) => format!("is `{}`", machine.atom_text(atom)),
            Content::Object(record) => format!("is `{}`", machine.object_text(record)),
            _ => "is an FD".to_owned(),
        };
        format!("{} {state}", path_text(machine, path.iter().rev().copied()))
    }
}

/// `backwards` has the last attribute first.
pub fn path_text(machine: &Machine, backwards: impl Iterator<Item = AttrId>) -> String {
    let name = |(at, attr)| match at {
        LONGEST_PATH => "…".to_owned(),
        _ => machine.attribute_text(attr),
    };
    let mut names: Vec<_> = backwards.take(LONGEST_PATH + 1).enumerate().map(name).collect();
    names.reverse();
    format!("{{{}}}", names.join(" "))
}

pub fn leaf_text(machine: &Machine, leaf: Leaf) -> String {
    match leaf {
        Leaf::Atom(atom) | Leaf::Admits(atom) => format!("`{}`", machine.atom_text(atom)),
        Leaf::Any | Leaf::Given => "a value".to_owned(),
        Leaf::Under(bound, false) => format!("a kind of `{}`", machine.atom_text(bound)),
        Leaf::Under(bound, true) => format!("a subtype of `{}`", machine.atom_text(bound)),
    }
}

/// What the grammar would have taken at a conflict.
#[derive(Default)]
pub struct Wanted {
    /// As an FD writes them.
    pub values: Vec<String>,
    /// Those that an `fset` allows.
    pub attributes: Vec<String>,
}

#[derive(Default)]
pub struct Conflict {
    /// The nodes of the graph that stand in the way.
    pub sides: Vec<Side>,
    /// What the grammar wants, as it reads after "but the grammar".
    pub demand: String,
    /// What would have been accepted.
    pub choices: Option<String>,
    pub wanted: Wanted,
}

impl Conflict {
    /// The graph must be as it was before the goal at `entry` ran.
    pub fn find(journal: &Journal, entry: usize, machine: &mut Machine) -> Self {
        let scope = journal.entries[entry].scope;
        let side = |machine: &Machine, route| Side::at(machine, scope, route);
        let mut wanted = Wanted::default();
        let (sides, demand) = match journal.note(entry) {
            &Note::Alt(alt) => return Self::of_index(&journal.notes.alts[alt], scope, machine),
            Note::Goal(Demand::Leaf(route, leaf)) => {
                let side = side(machine, route);
                let is_cut_off =
                    side.reached < side.path.len() && side.content() == Content::Closed;
                let place = match is_cut_off {
                    true => format!(" at {}", path_text(machine, side.path.iter().rev().copied())),
                    false => String::new(),
                };
                wanted.values.extend(leaf_value(machine, *leaf).filter(|_| !is_cut_off));
                (vec![side], format!("needs {}{place}", leaf_text(machine, *leaf)))
            }
            Note::Goal(Demand::Conflate(left, right)) => {
                let whole = [side(machine, left), side(machine, right)];
                let pairs = pairs(machine, whole.clone(), None);
                let clash = pairs.iter().find(|[l, r]| machine.clash(l.content(), r.content()));
                let objects = || {
                    let is_object = |side: &Side| matches!(side.content(), Content::Object(_));
                    pairs
                        .iter()
                        .find(|[l, r]| is_object(l) && is_object(r) && l.content() != r.content())
                };
                wanted.values.extend(clash.into_iter().flatten().filter_map(|side| {
                    let Content::Atom(atom) = side.content() else { return None };
                    Some(machine.atom_text(atom))
                }));
                (clash.or_else(objects).unwrap_or(&whole).to_vec(), "makes them one".to_owned())
            }
            &Note::Goal(Demand::Fset(ref route, set)) => {
                return Self::of_fset(side(machine, route), set, machine);
            }
            Note::Goal(Demand::Object(route, object)) => {
                (vec![side(machine, route)], format!("needs `{}`", machine.object_text(*object)))
            }
            Note::Goal(Demand::Condition { reads, is_test }) => (
                reads.iter().map(|route| side(machine, route)).collect(),
                format!("has a `{}` that is false", if *is_test { "test" } else { "control" }),
            ),
            _ => (Vec::new(), "fails outright".to_owned()),
        };
        let closed = sides.iter().find(|side| side.spot.content == Content::Closed);
        let set = closed.and_then(|side| machine.fset(side.spot.arc.0));
        let conflict = Self { sides, demand, wanted, choices: None };
        if let Some(set) = set { conflict.within_fset(set, machine) } else { conflict }
    }

    fn of_index(alt: &AltSite, scope: Scope, machine: &Machine) -> Self {
        let leaves = alt.branches.iter().filter_map(|branch| match branch.1 {
            IndexValue::Leaf(leaf) => Some(leaf),
            _ => None,
        });
        let keys: IndexSet<_> = leaves.clone().map(|leaf| leaf_text(machine, leaf)).collect();
        let values = leaves.filter_map(|leaf| leaf_value(machine, leaf)).collect();
        Self {
            wanted: Wanted { values, attributes: Vec::new() },
            sides: alt.index.iter().map(|key| Side::at(machine, scope, key)).collect(),
            demand: format!("has no branch for that in {}", alt.title),
            choices: (!keys.is_empty())
                .then(|| format!("its branches take {}", Vec::from_iter(keys).join(", "))),
        }
    }

    fn of_fset(fd: Side, set: u32, machine: &mut Machine) -> Self {
        let (mut sides, mut demand) = (vec![fd.clone()], "needs an FD there".to_owned());
        if let Content::Structure(row) = fd.content() {
            for attr in machine.attributes(row) {
                let content = machine.spot(row, attr).content;
                if machine.closes(set, attr) && machine.clash(content, Content::Closed) {
                    sides = vec![fd.below(machine, attr)];
                    demand = format!("allows no `{}` there", machine.attribute_text(attr));
                    break;
                }
            }
        }
        Self { sides, demand, ..Self::default() }.within_fset(set, machine)
    }

    fn within_fset(mut self, set: u32, machine: &Machine) -> Self {
        let mut names = machine.allowed(set);
        names.retain(|name| name != "pattern" && name != "cset");
        self.choices = Some(format!("the fset allows {}", names.join(", ")));
        self.wanted.attributes = names;
        self
    }

    pub fn describe(&self, machine: &mut Machine) -> String {
        let sides: Vec<_> = self.sides.iter().map(|side| side.describe(machine)).collect();
        match sides.is_empty() {
            true => format!("the grammar {}", self.demand),
            false if self.demand == "needs a value" && sides[0].ends_with("no value") => {
                format!("{}, but the grammar needs one", sides[0])
            }
            false => format!("{}, but the grammar {}", sides.join(" and "), self.demand),
        }
    }
}

fn leaf_value(machine: &Machine, leaf: Leaf) -> Option<String> {
    match leaf {
        Leaf::Atom(atom) | Leaf::Admits(atom) | Leaf::Under(atom, _) => {
            Some(machine.atom_text(atom))
        }
        Leaf::Any | Leaf::Given => None,
    }
}

/// Past this many, a conflation's pairs are not followed.
const MOST_PAIRS: usize = 2_000;

/// The nodes that conflating two would make one, the shallowest first. `also` is an attribute to
/// visit even where neither side has it.
pub fn pairs(machine: &Machine, top: [Side; 2], also: Option<AttrId>) -> Vec<[Side; 2]> {
    let (mut pending, mut seen, mut all) = (VecDeque::from([top]), HashSet::new(), Vec::new());
    while let Some(pair) = pending.pop_front() {
        if let [Content::Structure(left), Content::Structure(right)] =
            pair.each_ref().map(Side::content)
            && left != right
            && seen.insert((left, right))
        {
            let mut attrs = [machine.attributes(left), machine.attributes(right)].concat();
            attrs.extend(also);
            attrs.sort_unstable();
            attrs.dedup();
            let below = |attr| pair.each_ref().map(|side| side.below(machine, attr));
            let room = MOST_PAIRS.saturating_sub(all.len() + pending.len());
            pending.extend(attrs.into_iter().take(room).map(below));
        }
        all.push(pair);
    }
    all
}
