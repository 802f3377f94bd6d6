//! Terms to goals, and to the daughters of rules.

use super::{Lowered, Lowering, functor, malformed};
use crate::ale::term::Term;
use crate::ale::tree::Goal;
use crate::diagnostic::Diagnostic;

pub(super) fn refusal(call: &Term) -> Diagnostic {
    Diagnostic::error("a compiled grammar cannot call Prolog")
        .label(call.span, "this is such a call")
}

impl Lowering<'_> {
    pub(super) fn goal(&mut self, term: &Term) -> Lowered<Goal> {
        self.nested(term.span, |this| {
            Ok(match term.as_compound().ok_or_else(|| malformed("goal", term, "a name"))? {
                ("true", []) => Goal::TRUE,
                ("fail", []) => Goal::FAIL,
                ("!", []) => Goal::Cut,
                (",", [_, _]) => {
                    let goals = term.operands(",").into_iter().map(|goal| this.goal(goal));
                    Goal::And(goals.collect::<Lowered<_>>()?)
                }
                (";", [left, right]) => match left.of("->") {
                    Some([condition, then]) => {
                        let (then, otherwise) = (this.goal(then)?, this.goal(right)?);
                        this.conditional(condition, then, otherwise)?
                    }
                    None => Goal::Or(vec![this.goal(left)?, this.goal(right)?]),
                },
                ("->", [condition, then]) => {
                    let then = this.goal(then)?;
                    this.conditional(condition, then, Goal::FAIL)?
                }
                ("\\+", [negated]) => this.conditional(negated, Goal::FAIL, Goal::TRUE)?,
                ("=@", [left, right]) => {
                    Goal::Same([this.description(left)?, this.description(right)?])
                }
                ("prolog", [_] | [_, _]) => {
                    return Err(refusal(term).hint("write it as definite clauses, with `if`"));
                }
                (name, arguments) => match this.relations.get(&functor(term)?) {
                    Some(&relation) => Goal::Call(relation, this.descriptions(arguments)?),
                    None => {
                        let title = format!("`{name}/{}` has no definite clause", arguments.len());
                        return Err(Diagnostic::error(title).label(term.span, "called here"));
                    }
                },
            })
        })
    }

    fn conditional(&mut self, condition: &Term, then: Goal, otherwise: Goal) -> Lowered<Goal> {
        Ok(Goal::If(Box::new([self.opaque(condition)?, then, otherwise])))
    }

    fn opaque(&mut self, term: &Term) -> Lowered<Goal> {
        Ok(Goal::Opaque(Box::new(self.goal(term)?)))
    }

    pub(super) fn daughters(&mut self, body: &Term) -> Lowered<Goal> {
        let mut goals = Vec::new();
        for item in body.operands(",") {
            goals.push(match item.of(">").map(|[kind, inner]| (kind.as_atom(), inner)) {
                Some((Some("cat" | "sem_head"), inner)) => Goal::Daughter(self.description(inner)?),
                Some((Some("cats"), inner)) => {
                    Goal::Daughters(self.description(inner)?, self.list_types(item.span)?)
                }
                Some((Some("goal" | "sem_goal"), inner)) => self.opaque(inner)?,
                _ => {
                    return Err(malformed("daughter", item, "`cat>`, `cats>` or `goal>`")
                        .hint("after `cat>`, put a description with `:` or `,` in parentheses"));
                }
            });
        }
        if goals.iter().all(|goal| matches!(goal, Goal::Opaque(_))) {
            return Err(Diagnostic::error("this rule has no daughters")
                .label(body.span, "only goals")
                .hint("an empty category is declared with `empty`"));
        }
        Ok(Goal::And(goals))
    }
}
