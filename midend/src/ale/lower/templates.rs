//! Code that makes a new structure from a description.
//!
//! Where no constraint can fire, the types and features are laid out whole, with links to the
//! variables that have been seen. What a template cannot hold is applied to it afterwards.

use fufcc_frontend::ale::tree::Description;
use fufcc_runtime::ale::layout::{TypeId, WORD};

use super::{Dead, Flow, Lowerer, Node};
use crate::ale::m3::{Cell, Op, Word};
use crate::ale::modes::Mode;
use crate::ale::reorder::{Action, Effect, Step};
use crate::passes::Pass;

/// Steps that a template has left undone.
type Rest<'s> = Vec<&'s Step<'s>>;

impl Lowerer<'_> {
    pub(super) fn fresh(&mut self, description: &Description) -> Flow<Node> {
        self.build(&self.sorter.steps(description))
    }

    pub(super) fn build(&mut self, steps: &[Step]) -> Flow<Node> {
        let mut later = Vec::new();
        let (word, mode, rest) = self.template(steps, TypeId::BOT, &mut later)?;
        let node = Node { cell: self.cell_for(word), mode };
        later.push((node, rest));
        later.into_iter().try_for_each(|(node, rest)| self.apply(node, rest))?;
        Ok(node)
    }

    pub(super) fn cell_for(&mut self, word: Word) -> Cell {
        if let Word::Link(cell) = word {
            return cell;
        }
        let to = self.slot();
        self.emit(Op::Build { to, words: vec![word] });
        to.at(0)
    }

    /// The word for a cell whose value must be of the unconstrained type `restriction`.
    fn template<'s>(
        &mut self,
        steps: &'s [Step<'s>],
        restriction: TypeId,
        later: &mut Vec<(Node, Rest<'s>)>,
    ) -> Flow<(Word, Mode, Rest<'s>)> {
        let signature = &self.types.signature;
        let plain = &steps[..steps.iter().take_while(|step| step.effect == Effect::Plain).count()];
        for (index, step) in plain.iter().enumerate() {
            if let Action::Variable(variable) = step.action
                && let Some(&seen) = self.scope.variables.get(&variable)
            {
                self.narrow(seen, restriction, step.span)?;
                let others = steps[..index].iter().chain(&steps[index + 1..]);
                return Ok((Word::Link(seen.cell), seen.mode, others.collect()));
            }
        }
        let meet = |own, step| signature.meet(own, self.sorter.implied_by(step));
        let fits =
            |&own: &TypeId| self.has(Pass::Templates) && !signature.get(own).is_constrained();
        let Some(own) = plain.iter().try_fold(restriction, meet).filter(fits) else {
            let mode = self.scope.modes.add(restriction);
            return Ok((Word::Header(restriction.leaf()), mode, steps.iter().collect()));
        };
        let (mode, to, mut rest) = (self.scope.modes.add(own), self.slot(), Vec::new());
        let mut words: Vec<_> =
            signature.get(own).prototype.iter().map(|&it| Word::Header(it)).collect();
        let mut filled = Vec::new();
        for step in plain {
            match step.action {
                Action::Type(_) => {}
                Action::Feature(feature, ref inner) if !filled.contains(&feature) => {
                    filled.push(feature);
                    let restriction = signature.restriction(own, feature);
                    let (word, value, undone) = self.template(inner, restriction, later)?;
                    let node = self.value(Node { cell: to.at(0), mode }, (to, own), feature);
                    let unified = self.scope.modes.unify(value, node.mode);
                    unified.map_err(|clash| Dead::Unsatisfiable(step.span, clash))?;
                    words[(node.cell.offset / WORD) as usize] = word;
                    later.push((node, undone));
                }
                _ => rest.push(step),
            }
        }
        rest.extend(&steps[plain.len()..]);
        if filled.is_empty() {
            return Ok((Word::Header(own.leaf()), mode, rest));
        }
        self.emit(Op::Build { to, words });
        self.scope.modes.set_record(mode, (to, own));
        Ok((Word::Link(to.at(0)), mode, rest))
    }
}
