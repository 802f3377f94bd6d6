//! Puts chosen failures into words, as a second run of the search comes by them.

use fufcc_frontend::source::{Sources, Span};
use fufcc_runtime::fuf::Machine;
use fufcc_runtime::fuf::inspect::Content;
use fufcc_runtime::fuf::tables::Route;
use fufcc_runtime::fuf::value::AtomId;
use hashbrown::HashMap;

use super::case::input_span;
use super::conflict::{Conflict, Side, Wanted, path_text};
use super::line_of;
use super::notes::{Demand, Note};
use super::observer::{Event, Journal, Listener};
use super::origin::{InputCells, carrier};
use super::outline::Outline;
use super::rank::Moment;
use crate::fuf::goal::Leaf;

/// Only the innermost alts are listed.
const MOST_ALTS: usize = 12;

#[derive(Default)]
pub struct Account {
    pub title: String,
    /// The goal that failed.
    pub goal: Option<Span>,
    pub labels: Vec<(Span, String)>,
    pub choices: Option<String>,
    pub wanted: Wanted,
    /// The features of the input whose values are in the conflict.
    pub culprits: Vec<usize>,
    pub lack: Option<Lack>,
    /// The feature of the input that an `:index` chose the failing branch by.
    pub chooser: Option<usize>,
    /// The constituent and its running alts, the outermost first.
    pub way: Vec<String>,
}

impl Account {
    /// Whether it is only a branch for when the feature is absent, which says least of its fault.
    pub fn is_absence(&self) -> bool {
        self.wanted.values == ["none"]
    }
}

/// A value that the input could give, and does not.
#[derive(PartialEq, Eq, Hash)]
pub struct Lack {
    /// The feature whose FD could have it, and the way from there.
    pub fd: usize,
    pub path: Vec<String>,
    /// The grammar has taken its absence for `none`, and then asked for `any`.
    pub is_denied: bool,
}

impl Lack {
    pub fn name(&self) -> String {
        match &self.path[..] {
            [] => "a value".to_owned(),
            [name] => format!("`{name}`"),
            names => format!("{{{}}}", names.join(" ")),
        }
    }
}

pub struct Reporter<'s> {
    sources: &'s Sources,
    pub outline: Outline,
    cells: InputCells,
    pub accounts: HashMap<Moment, Option<Account>>,
    last: u64,
}

impl<'s> Reporter<'s> {
    pub fn new(sources: &'s Sources, outline: Outline, moments: &[Moment]) -> Self {
        let accounts = moments.iter().map(|&moment| (moment, None)).collect();
        let last = moments.iter().map(|moment| moment.0).max().unwrap_or(0);
        Self { sources, outline, cells: InputCells::default(), accounts, last }
    }
}

impl Listener for Reporter<'_> {
    fn hear(&mut self, event: Event, journal: &Journal, machine: &mut Machine) {
        let moment = (journal.clock, matches!(event, Event::Paused));
        let account = match event {
            Event::Started => return self.cells = InputCells::new(&self.outline, machine),
            _ if journal.clock > self.last => return machine.halt(),
            _ if !self.accounts.contains_key(&moment) => return,
            Event::Paused => self.final_check(journal, machine),
            Event::Failed => machine.in_the_past(journal.entries[journal.top()].trail, |machine| {
                let conflict = Conflict::find(journal, journal.top(), machine);
                self.account(conflict, journal.top(), journal, machine)
            }),
            _ => return,
        };
        self.accounts.insert(moment, Some(account));
    }
}

impl Reporter<'_> {
    /// An `any` is unfilled; or else two patterns that a conflation merged have no order.
    fn final_check(&self, journal: &Journal, machine: &mut Machine) -> Account {
        let in_grammar = (0..journal.entries.len()).filter_map(|entry| match journal.note(entry) {
            Note::Goal(Demand::Leaf(route, Leaf::Any)) => {
                Some((Some(entry), Side::at(machine, journal.entries[entry].scope, route)))
            }
            _ => None,
        });
        let features = self.outline.features.iter().enumerate();
        let in_input = features
            .filter(|(_, feature)| feature.symbol.as_deref() == Some("any"))
            .map(|(at, _)| (None, Side::along(machine, self.cells.path(at))));
        let anys: Vec<_> = in_grammar.chain(in_input).collect();
        match anys.into_iter().find(|(_, side)| machine.is_missing(side.content())) {
            Some((Some(entry), side)) => {
                let demand = "needs one by the end (`any`)".to_owned();
                let conflict = Conflict { sides: vec![side], demand, ..Conflict::default() };
                self.account(conflict, entry, journal, machine)
            }
            Some((None, side)) => {
                let title = format!("{}, but the input says `any`", side.describe(machine));
                let feature = self.cells.origin(side.spot, journal, machine).feature.unwrap_or(0);
                let mut account = Account { title, culprits: vec![feature], ..Account::default() };
                self.label_input(&mut account, feature, "nothing fills this".to_owned());
                account
            }
            None => Account {
                title: "a conflation has merged two patterns that no order satisfies".to_owned(),
                ..Account::default()
            },
        }
    }

    fn account(
        &self,
        conflict: Conflict,
        entry: usize,
        journal: &Journal,
        machine: &mut Machine,
    ) -> Account {
        let mut account = Account { title: conflict.describe(machine), ..Account::default() };
        for side in &conflict.sides {
            self.label_side(&mut account, side, journal, machine);
        }
        account.goal = Some(journal.span(entry));
        account.labels.push((journal.span(entry), format!("the grammar {}", conflict.demand)));
        self.list_way(&mut account, entry, journal, machine);
        Account { choices: conflict.choices, wanted: conflict.wanted, ..account }
    }

    fn label_input(&self, account: &mut Account, feature: usize, text: String) {
        account.labels.push((input_span(self.outline.features[feature].whole()), text));
    }

    fn label_lack(&self, account: &mut Account, side: &Side, is_denied: bool, machine: &Machine) {
        let Some((fd, path)) = self.cells.home(side, machine) else { return };
        let path = path.iter().map(|&attr| machine.attribute_text(attr)).collect();
        let lack = Lack { fd, path, is_denied };
        self.label_input(account, fd, format!("this lacks {}", lack.name()));
        account.lack = Some(lack);
    }

    fn label_side(
        &self,
        account: &mut Account,
        side: &Side,
        journal: &Journal,
        machine: &mut Machine,
    ) {
        if machine.is_missing(side.spot.content) {
            return self.label_lack(account, side, false, machine);
        }
        let value = match side.spot.content {
            Content::Atom(atom) => format!("`{}`", machine.atom_text(atom)),
            Content::Closed => "the fset".to_owned(),
            Content::Structure(_) => "the FD".to_owned(),
            _ => "the value".to_owned(),
        };
        let origin = self.cells.origin(side.spot, journal, machine);
        if let Some(feature) = origin.feature {
            let verb = if origin.goal.is_some() { "is narrowed" } else { "comes" };
            self.label_input(account, feature, format!("{value} {verb} from here"));
            account.culprits.push(feature);
        }
        if let Some(goal) = origin.goal {
            let is = |entry, leaf| matches!(journal.note(entry), Note::Goal(Demand::Leaf(_, it)) if *it == leaf);
            if is(goal, Leaf::NONE) && is(journal.top(), Leaf::Any) {
                self.label_lack(account, side, true, machine);
            }
            let branch = journal.branches(goal).next().and_then(|branch| journal.branch(branch));
            let within = branch.map_or_else(String::new, |(alt, index)| {
                format!(" ({}, {})", alt.title, alt.branch_title(index))
            });
            account.labels.push((journal.span(goal), format!("{value} is set here{within}")));
        }
        if let Some(latest) = carrier(side, journal, machine) {
            account.labels.push((journal.span(latest), format!("{value} is passed on here")));
        }
    }

    fn list_way(
        &self,
        account: &mut Account,
        entry: usize,
        journal: &Journal,
        machine: &mut Machine,
    ) {
        for branch in journal.branches(entry).take(MOST_ALTS) {
            let Some((alt, index)) = journal.branch(branch) else { continue };
            let (start, place) =
                (journal.entries[branch], line_of(alt.branches[index].0, self.sources));
            let mut line = format!("{}, {} ({place})", alt.title, alt.branch_title(index));
            machine.in_the_past(start.trail, |machine| {
                let Some(key) = &alt.index else { return };
                let key = Side::at(machine, start.scope, key);
                if !matches!(key.content(), Content::Atom(atom) if atom != AtomId::ANY) {
                    return;
                }
                line += &format!(", as {}", key.describe(machine));
                // The outermost alt only tells the categories apart.
                if account.chooser.is_none()
                    && journal.branches(branch - 1).next().is_some()
                    && let Some(feature) = self.cells.origin(key.spot, journal, machine).feature
                    && !account.culprits.contains(&feature)
                    && account.lack.is_none()
                {
                    account.chooser = Some(feature);
                    self.label_input(
                        account,
                        feature,
                        format!("this chose the branch of {}", alt.title),
                    );
                }
            });
            account.way.push(line);
        }
        let (scope, here) = (journal.entries[entry].scope, Route::default());
        account.way.push(format!(
            "the constituent {}",
            path_text(machine, machine.way_back(scope, &here))
        ));
        account.way.reverse();
    }
}
