//! Clauses to a [`Program`]: first the signature and the names, then all that uses them.

mod descriptions;
mod goals;
mod morphs;
mod signature;

use rustc_hash::{FxHashMap, FxHashSet};

use super::loader::Loaded;
use super::term::Term;
use super::tree::{
    Clause, FeatureId, Goal, LexicalRule, Program, Relation, RelationId, Test, TypeId,
};
use crate::diagnostic::Diagnostic;
use crate::source::Span;

/// How many lexical rules may apply to one entry, unless the grammar says.
const LEXICAL_RULE_DEPTH: u32 = 2;
const MAX_LEXICAL_RULE_DEPTH: u32 = 1_000;

type Lowered<T> = Result<T, Diagnostic>;
/// A name and a number of arguments.
type Functor = (String, usize);

#[derive(Default)]
struct Lowering<'t> {
    program: Program,
    types: FxHashMap<String, TypeId>,
    features: FxHashMap<String, FeatureId>,
    /// The types that stand for the functors of atoms, and for `a_` itself.
    functors: FxHashMap<Functor, TypeId>,
    atom_types: Option<[TypeId; 2]>,
    /// Where each type has its `sub`, and its `cons`.
    declared: FxHashMap<(TypeId, &'static str), Span>,
    relations: FxHashMap<Functor, RelationId>,
    functions: FxHashMap<Functor, RelationId>,
    macros: FxHashMap<Functor, Vec<&'t [Term; 2]>>,
    /// Plain Prolog clauses, and whether a `when` has used them.
    prolog: FxHashMap<Functor, (Vec<&'t Term>, bool)>,
    /// The last variable that a macro or a path equation has made. They count down.
    fresh_variable: u32,
    depth: usize,
    size: usize,
}

pub fn program(loaded: &Loaded, diagnostics: &mut Vec<Diagnostic>) -> Program {
    let mut lowering = Lowering { fresh_variable: u32::MAX, ..Lowering::default() };
    lowering.program.lexical_rule_depth = LEXICAL_RULE_DEPTH;
    lowering.declare_type("bot", Span::default());
    let mut seen = FxHashSet::default();
    // A fault in a macro is met at each use.
    let mut report = |outcome: Lowered<()>| {
        diagnostics.extend(outcome.err().filter(|error| seen.insert(error.clone())));
    };
    loaded.clauses.iter().for_each(|clause| report(lowering.declare(clause)));
    loaded.clauses.iter().for_each(|clause| report(lowering.define(clause)));
    loaded.directives.iter().for_each(|directive| report(lowering.directive(directive)));
    report(lowering.options(loaded));
    diagnostics.extend(lowering.warnings());
    lowering.adopt_orphans();
    lowering.program
}

fn malformed(what: &str, term: &Term, form: &str) -> Diagnostic {
    Diagnostic::error(format!("malformed {what}")).label(term.span, format!("expected {form}"))
}

fn atom<'a>(what: &str, term: &'a Term) -> Lowered<&'a str> {
    term.as_atom().ok_or_else(|| malformed(what, term, "an atom"))
}

fn word(term: &Term) -> Lowered<&str> {
    let is_word = |text: &&str| !text.is_empty() && !text.contains(char::is_whitespace);
    term.as_atom().filter(is_word).ok_or_else(|| malformed("word", term, "an atom with no spaces"))
}

fn functor(head: &Term) -> Lowered<Functor> {
    let (name, arguments) = head.as_compound().ok_or_else(|| malformed("head", head, "a name"))?;
    Ok((name.to_owned(), arguments.len()))
}

fn arguments(head: &Term) -> &[Term] {
    head.as_compound().map_or(&[], |(_, arguments)| arguments)
}

impl<'t> Lowering<'t> {
    fn declare(&mut self, clause: &'t Term) -> Lowered<()> {
        if let Some(definition @ [head, _]) = clause.of("macro") {
            self.macros.entry(functor(head)?).or_default().push(definition);
            return Ok(());
        }
        match clause.as_compound() {
            Some(("sub", [general, rest])) => self.sub(general, rest),
            Some(("intro", [owner, features])) => self.intro(owner, features),
            Some(("ext", [types])) => self.ext(types),
            Some(("if", [head, _])) => self.relation(head, false).map(drop),
            Some(("+++>", [head, _])) => self.relation(head, true).map(drop),
            Some(
                ("cons" | "--->" | "rule" | "lex_rule" | "parses", [_, _])
                | ("empty" | "semantics", [_]),
            ) => Ok(()),
            Some(("===>" | "**>" | "morphs", [_, _])) => {
                Err(malformed("rule", clause, "`NAME rule` or `NAME lex_rule` before this"))
            }
            _ => {
                let head = clause.of(":-").map_or(clause, |[head, _]| head);
                self.prolog.entry(functor(head)?).or_default().0.push(clause);
                Ok(())
            }
        }
    }

    fn relation(&mut self, head: &Term, is_function: bool) -> Lowered<RelationId> {
        let names = if is_function { &mut self.functions } else { &mut self.relations };
        let relations = &mut self.program.relations;
        Ok(*names.entry(functor(head)?).or_insert_with_key(|(name, arity)| {
            let (name, arity) = (name.clone(), arity + usize::from(is_function));
            relations.push(Relation { name, arity, span: head.span, modes: None, clauses: vec![] });
            RelationId(relations.len() as u32 - 1)
        }))
    }

    fn define(&mut self, clause: &Term) -> Lowered<()> {
        self.depth = 0;
        match clause.as_compound() {
            Some(("cons", [owner, rest])) => self.constraint(owner, rest)?,
            Some(("if", [head, body])) => {
                let relation = self.relation(head, false)?;
                let clause = self.clause(arguments(head), Some(body), None, head.span)?;
                self.program.relations[relation.0 as usize].clauses.push(clause);
            }
            Some(("+++>", [head, value])) => {
                let relation = self.relation(head, true)?;
                let parameters = [arguments(head), std::slice::from_ref(value)].concat();
                let clause = self.clause(&parameters, None, None, head.span)?;
                self.program.relations[relation.0 as usize].clauses.push(clause);
            }
            Some(("--->", [spelling, entry])) => {
                let clause = self.clause(&[], None, Some(entry), spelling.span)?;
                self.program.entries.push((word(spelling)?.to_owned(), clause));
            }
            Some(("empty", [category])) => {
                let clause = self.clause(&[], None, Some(category), clause.span)?;
                self.program.empties.push(clause);
            }
            Some(("rule", [name, rule])) => {
                let form = || malformed("rule", rule, "MOTHER ===> DAUGHTERS");
                let [mother, daughters] = rule.of("===>").ok_or_else(form)?;
                let mut clause = self.clause(&[], None, Some(mother), name.span)?;
                clause.body = self.daughters(daughters)?;
                self.program.rules.push((functor(name)?.0, clause));
            }
            Some(("lex_rule", [name, rule])) => self.lexical_rule(name, rule)?,
            Some(("parses", [words, count])) => {
                let form = || malformed("test", clause, "parses([WORD, ...], COUNT)");
                let words = words.as_list().ok_or_else(form)?.into_iter().map(|it| word(it).ok());
                let sentence = words.collect::<Option<Vec<_>>>().ok_or_else(form)?.join(" ");
                let parses = count.as_atom().and_then(|text| text.parse().ok()).ok_or_else(form)?;
                self.program.tests.push(Test { sentence, parses, span: clause.span });
            }
            Some(("sub", [owner, rest])) => {
                if let Some([_, features]) = rest.of("intro") {
                    self.restrict_atoms(owner, features)?;
                }
            }
            Some(("intro", [owner, features])) => self.restrict_atoms(owner, features)?,
            _ => {}
        }
        Ok(())
    }

    fn clause(
        &mut self,
        parameters: &[Term],
        body: Option<&Term>,
        result: Option<&Term>,
        span: Span,
    ) -> Lowered<Clause> {
        Ok(Clause {
            parameters: self.descriptions(parameters)?,
            body: body.map_or(Ok(Goal::TRUE), |body| self.goal(body))?,
            result: result.map(|result| self.description(result)).transpose()?,
            span,
        })
    }

    fn constraint(&mut self, owner: &Term, rest: &Term) -> Lowered<()> {
        let id = self.type_named(owner)?;
        if id == TypeId::BOT {
            return Err(
                Diagnostic::error("`bot` cannot have a constraint").label(owner.span, "here")
            );
        }
        self.declare_once(id, "cons", owner.span)?;
        let (description, goal) = split(rest, "goal");
        let clause = self.clause(std::slice::from_ref(description), goal, None, owner.span)?;
        self.program.constraints.push((id, clause));
        Ok(())
    }

    fn lexical_rule(&mut self, name: &Term, rule: &Term) -> Lowered<()> {
        let form = || malformed("lexical rule", rule, "IN **> OUT [if GOAL] morphs PATTERNS");
        let [rewrite, morphs] = rule.of("morphs").ok_or_else(form)?;
        let (rewrite, goal) = split(rewrite, "if");
        let [from, to] = rewrite.of("**>").ok_or_else(form)?;
        let clause = self.clause(std::slice::from_ref(from), goal, Some(to), name.span)?;
        let (name, morphs) = (functor(name)?.0, self.morphs(morphs)?);
        self.program.lexical_rules.push(LexicalRule { name, clause, morphs });
        Ok(())
    }

    fn directive(&mut self, directive: &Term) -> Lowered<()> {
        match directive.as_compound() {
            Some(("lex_rule_depth", [depth])) => {
                let number = depth.as_atom().and_then(|text| text.parse().ok());
                let form = format!("a number up to {MAX_LEXICAL_RULE_DEPTH}");
                self.program.lexical_rule_depth = number
                    .filter(|&number| number <= MAX_LEXICAL_RULE_DEPTH)
                    .ok_or_else(|| malformed("depth", depth, &form))?;
                Ok(())
            }
            Some(("mode", [heads])) => {
                heads.operands(",").into_iter().try_for_each(|head| self.mode(head))
            }
            Some(("subtest", [])) => Err(Diagnostic::warning("subtest", "`subtest` is ignored")
                .label(directive.span, "edges that others subsume are kept")),
            _ => Ok(()),
        }
    }

    fn mode(&mut self, head: &Term) -> Lowered<()> {
        let (name, arity) = functor(head)?;
        let function = || self.functions.get(&(name.clone(), arity.checked_sub(1)?));
        // A declaration for a Prolog predicate concerns only Prolog.
        if self.prolog.contains_key(&(name.clone(), arity)) {
            return Ok(());
        }
        let Some(&relation) = self.relations.get(&(name.clone(), arity)).or_else(function) else {
            return Err(Diagnostic::error(format!("`{name}/{arity}` is not defined"))
                .label(head.span, "this declares its modes"));
        };
        let modes = arguments(head).iter().map(|mode| match mode.as_compound() {
            Some(("-", [before, after])) => Ok([self.type_named(before)?, self.type_named(after)?]),
            Some(("-", [after])) => Ok([TypeId::BOT, self.type_named(after)?]),
            Some(("+", [both])) => Ok([self.type_named(both)?; 2]),
            Some(("+" | "-" | "?", [])) => Ok([TypeId::BOT; 2]),
            _ => Ok([self.type_named(mode)?; 2]),
        });
        let modes = modes.collect::<Lowered<_>>()?;
        match self.program.relations[relation.0 as usize].modes.replace(modes) {
            None => Ok(()),
            Some(_) => {
                Err(Diagnostic::error(format!("`{name}/{arity}` has two mode declarations"))
                    .label(head.span, "this is the second"))
            }
        }
    }

    fn options(&mut self, loaded: &Loaded) -> Lowered<()> {
        self.depth = 0;
        if let Some(root) = &loaded.root {
            self.program.root =
                Some(self.clause(std::slice::from_ref(root), None, None, root.span)?);
        }
        if let Some(query) = &loaded.query {
            self.program.query = Some(self.clause(&[], None, Some(query), query.span)?);
        }
        Ok(())
    }

    fn warnings(&self) -> Vec<Diagnostic> {
        let unused = self.prolog.iter().filter(|(_, (_, is_used))| !is_used);
        let mut warnings: Vec<_> = unused
            .map(|((name, arity), (clauses, _))| {
                Diagnostic::warning("prolog-clause", format!("`{name}/{arity}` is plain Prolog"))
                    .label(clauses[0].span, "it is ignored")
                    .hint("a definite clause is written `HEAD if BODY`, and a fact `HEAD if true`")
            })
            .collect();
        warnings.sort_by_key(|warning| warning.labels[0].0);
        warnings
    }
}

/// `left`, and `right` too if the term is `left operator right`.
fn split<'a>(term: &'a Term, operator: &str) -> (&'a Term, Option<&'a Term>) {
    term.of(operator).map_or((term, None), |[left, right]| (left, Some(right)))
}
