//! Notes for an observer. Ordinary code gets none.

use fufcc_runtime::fuf::tables::Route;
use fufcc_runtime::fuf::value::AttrId;

use super::Lowering;
use crate::fuf::debug::notes::{AltSite, Demand, Note, title};
use crate::fuf::goal::{Alt, Expr, GoalKind};
use crate::fuf::m3::Op;

impl Lowering<'_> {
    pub(super) fn note(&mut self, note: Note) {
        let Some(notes) = &mut self.notes else { return };
        let index = notes.list.len() as u32;
        notes.list.push((note, self.span.unwrap_or_default()));
        self.emit(Op::Note(index));
    }

    pub(super) fn note_goal(&mut self, goal: &GoalKind) {
        if self.notes.is_none() {
            return;
        }
        let route = |place| self.places.route(place);
        let demand = match *goal {
            GoalKind::Leaf(place, leaf) => Demand::Leaf(route(place), leaf),
            GoalKind::Conflate(left, right) => Demand::Conflate(route(left), route(right)),
            GoalKind::Fset(place, set) => Demand::Fset(route(place), set),
            GoalKind::Object(place, object) => Demand::Object(route(place), object),
            GoalKind::Pattern(fd, pattern) => {
                let mut route = route(fd);
                route.attrs.push(AttrId::PATTERN);
                Demand::Object(route, pattern)
            }
            GoalKind::External(..) | GoalKind::Fail => Demand::Other,
            GoalKind::Control(_, ref expr) => return self.note_condition(expr, false),
            GoalKind::Flag(ref flag) => return self.note(Note::Flag(flag.clone())),
            _ => return,
        };
        self.note(Note::Goal(demand));
    }

    pub(super) fn note_condition(&mut self, expr: &Expr, is_test: bool) {
        if self.notes.is_some() {
            let mut reads = Vec::new();
            self.find_reads(expr, &mut reads);
            self.note(Note::Goal(Demand::Condition { reads, is_test }));
        }
    }

    fn find_reads(&self, expr: &Expr, reads: &mut Vec<Route>) {
        let operands = match expr {
            Expr::Constant(_) => &[][..],
            Expr::Or(operands) | Expr::Apply(_, operands) => operands,
            Expr::If(operands) => &operands[..],
            Expr::Read(place) => {
                let route = Some(self.places.route(*place));
                return reads.extend(route.filter(|route| !reads.contains(route)));
            }
        };
        operands.iter().for_each(|operand| self.find_reads(operand, reads));
    }

    /// Makes `alt` the one that notes refer to.
    pub(super) fn add_alt_site(&mut self, alt: &Alt) {
        let Some(notes) = &mut self.notes else { return };
        let span = self.span.unwrap_or_default();
        let is_opt =
            alt.branches.last().is_some_and(|last| last.goals.is_empty() && last.span == span);
        self.alt_site = notes.alts.len();
        notes.alts.push(AltSite {
            title: title(is_opt, alt.name.as_deref(), self.alt.as_deref()),
            name: alt.name.clone(),
            demo: alt.demo.clone(),
            span,
            is_opt,
            waits: alt.wait.iter().map(|wait| self.places.route(wait.place)).collect(),
            index: alt.index.map(|key| self.places.route(key)),
            branches: alt.branches.iter().map(|branch| (branch.span, branch.index_value)).collect(),
        });
    }
}
