//! The spelling patterns of lexical rules.

use super::goals::refusal;
use super::{Lowered, Lowering, functor, malformed, split};
use crate::ale::term::{CONS, NIL, Term};
use crate::ale::tree::{Letters, Morph, Variable};
use crate::ale::{NESTING_DEPTH, too_deep};
use crate::diagnostic::Diagnostic;

impl Lowering<'_> {
    pub(super) fn morphs(&mut self, morphs: &Term) -> Lowered<Vec<Morph>> {
        let mut lowered = Vec::new();
        for morph in morphs.operands(",") {
            self.instances(morph, &mut lowered)?;
        }
        Ok(lowered)
    }

    /// A `when` that Prolog facts answer gives one pattern for each of them.
    fn instances(&mut self, morph: &Term, lowered: &mut Vec<Morph>) -> Lowered<()> {
        let (pattern, Some(conditions)) = split(morph, "when") else {
            lowered.push(plain(morph)?);
            return Ok(());
        };
        let (condition, others) = split(conditions, ",");
        let rest = others.map_or(pattern.clone(), |others| {
            Term::compound("when", vec![pattern.clone(), others.clone()], morph.span)
        });
        let refused = || refusal(condition).hint("`when` may name facts that have no variables");
        let (facts, is_used) = self.prolog.get_mut(&functor(condition)?).ok_or_else(refused)?;
        *is_used = true;
        for fact in facts.clone() {
            let mut is_ground = fact.of::<2>(":-").is_none();
            fact.substitute(NESTING_DEPTH, &mut |number, span| {
                is_ground = false;
                Term::variable(number, span)
            });
            if !is_ground {
                return Err(refused().label(fact.span, "this is no such fact"));
            }
            let Some(bindings) = condition.matches(fact) else { continue };
            let instance = rest.substitute(NESTING_DEPTH, &mut |number, span| {
                bindings.get(&number).cloned().unwrap_or_else(|| Term::variable(number, span))
            });
            let instance = instance.ok_or_else(|| too_deep(morph.span))?;
            self.nested(morph.span, |this| this.instances(&instance, lowered))?;
        }
        Ok(())
    }
}

fn plain(morph: &Term) -> Lowered<Morph> {
    let form = || malformed("morph", morph, "PATTERN becomes PATTERN");
    let [from, to] = morph.of("becomes").ok_or_else(form)?;
    let lowered = Morph { from: pattern(from)?, to: pattern(to)? };
    let variable = |letters: &Letters| match *letters {
        Letters::These(_) => None,
        Letters::One(variable) | Letters::Any(variable) => Some(variable),
    };
    let known: Vec<_> = lowered.from.iter().filter_map(variable).collect();
    match lowered.to.iter().filter_map(variable).all(|variable| known.contains(&variable)) {
        true => Ok(lowered),
        false => Err(Diagnostic::error("this pattern has a variable with no value")
            .label(to.span, "each variable here must be before `becomes` too")),
    }
}

fn pattern(term: &Term) -> Lowered<Vec<Letters>> {
    let mut letters = Vec::new();
    let mut add = |part: &Term, of_variable: fn(Variable) -> Letters| {
        letters.push(match (part.as_variable(), part.as_atom()) {
            (Some(number), _) => of_variable(Variable(number)),
            (_, Some(NIL)) => return Ok(()),
            (_, Some(text)) => Letters::These(text.to_owned()),
            _ => {
                return Err(malformed("pattern", part, "an atom, a variable or a list of letters"));
            }
        });
        Ok(())
    };
    for part in term.operands(",") {
        let items = part.operands(CONS);
        for (index, item) in items.iter().enumerate() {
            add(item, if index + 1 < items.len() { Letters::One } else { Letters::Any })?;
        }
    }
    Ok(letters)
}
