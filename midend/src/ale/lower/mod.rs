//! Clauses to procedures. Modes are threaded through each clause in the order in which it runs:
//! the parameters, the goals and daughters from left to right, and last the result.

mod branches;
mod descriptions;
mod goals;
mod templates;

use std::collections::BTreeMap;
use std::slice;

use fufcc_frontend::ale::tree::{Clause, Description, Kind, Program, Variable};
use fufcc_frontend::diagnostic::Diagnostic;
use fufcc_frontend::source::{Sources, Span};
use fufcc_runtime::ale::layout::{Label, TypeId};
use fufcc_runtime::ale::tables::{self, Constraint, Tables};

use super::m3::{Block, Cell, Exit, Module, Op, Procedure, ProcedureId, Slot, TypeSet};
use super::modes::{Clash, Mode, Modes};
use super::probes::Demands;
use super::reorder::Sorter;
use super::signature::Types;
use crate::passes::{Pass, Passes};

/// How many of a clause's arguments are tested before it is tried.
const MAX_GUARDS: usize = 2;
const MAX_GUARD_RANGES: usize = 8;
/// How many clauses ahead those tests look, to avoid a choice point.
const LOOKAHEAD: usize = 3;

pub struct Lowered {
    pub module: Module,
    pub starts: Starts,
    pub demands: Demands,
}

/// The procedures that the machine calls, in the order of the program's lists.
pub struct Starts {
    pub constraints: Vec<ProcedureId>,
    pub entries: Vec<ProcedureId>,
    pub empties: Vec<ProcedureId>,
    pub lexical_rules: Vec<ProcedureId>,
    pub rules: Vec<ProcedureId>,
    pub root: Option<ProcedureId>,
    pub query: Option<ProcedureId>,
}

pub fn lower(
    program: &Program,
    types: &Types,
    sources: &Sources,
    passes: Passes,
) -> Result<Lowered, Vec<Diagnostic>> {
    let mut this = Lowerer::new(program, types, sources, passes);
    for relation in &program.relations {
        let unknown = vec![[TypeId::BOT; 2]; relation.arity];
        let modes = this.declared_modes(relation).unwrap_or(unknown);
        this.procedure(&relation.name, &modes, &relation.clauses);
    }
    let mut single = |name: &str, known: TypeId, clause: &Clause| {
        let modes = vec![[known, TypeId::BOT]; clause.parameters.len()];
        this.procedure(name, &modes, slice::from_ref(clause))
    };
    let constraints = program.constraints.iter().map(|(owner, clause)| {
        let owner = types.id(*owner);
        single(&format!("cons {}", types.signature.get(owner).name), owner, clause)
    });
    let constraints = constraints.collect();
    let mut named = |name: &str, clause| single(name, TypeId::BOT, clause);
    let starts = Starts {
        constraints,
        entries: program.entries.iter().map(|(word, clause)| named(word, clause)).collect(),
        empties: program.empties.iter().map(|clause| named("empty", clause)).collect(),
        lexical_rules: program.lexical_rules.iter().map(|it| named(&it.name, &it.clause)).collect(),
        root: program.root.as_ref().map(|clause| named("root", clause)),
        query: program.query.as_ref().map(|clause| named("query", clause)),
        rules: program.rules.iter().map(|(name, clause)| this.rule(name, clause)).collect(),
    };
    let Lowerer { module, demands, errors, .. } = this;
    if errors.is_empty() { Ok(Lowered { module, starts, demands }) } else { Err(errors) }
}

struct Lowerer<'l> {
    program: &'l Program,
    types: &'l Types,
    sources: &'l Sources,
    sorter: Sorter<'l>,
    has_inequations: bool,
    /// The most words of a stack that one helper takes before it checks for room.
    helper_words: u32,
    module: Module,
    demands: Demands,
    errors: Vec<Diagnostic>,
    // The rest concerns the clause at hand.
    current: Label,
    slots: u32,
    /// The choice point that a cut leaves on top.
    cut: Slot,
    occurrences: Occurrences,
    scope: Scope<'l>,
}

type Occurrences = BTreeMap<Variable, u32>;

/// What is known at one place in a clause.
#[derive(Clone)]
struct Scope<'l> {
    modes: Modes<'l>,
    /// Those that have been seen. Binding one takes no code.
    variables: BTreeMap<Variable, Node>,
}

/// A structure: where the code finds it, and what is known of it.
#[derive(Clone, Copy)]
struct Node {
    cell: Cell,
    mode: Mode,
}

/// Why the code cannot get any further. The current block then ends in failure.
#[derive(Clone, Copy)]
enum Dead {
    Unsatisfiable(Span, Clash),
    /// The grammar says `fail`.
    Fails,
}

type Flow<T = ()> = Result<T, Dead>;

fn count_into(occurrences: &mut Occurrences) -> impl FnMut(&Description) {
    |part| {
        if let Kind::Variable(variable) = part.kind {
            *occurrences.entry(variable).or_default() += 1;
        }
    }
}

impl<'l> Lowerer<'l> {
    fn new(program: &'l Program, types: &'l Types, sources: &'l Sources, passes: Passes) -> Self {
        let mut has_inequations = false;
        for clause in program.clauses() {
            clause.walk(&mut |part| has_inequations |= matches!(part.kind, Kind::Differ(_)));
        }
        let owners = program.constraints.iter().map(|&(owner, _)| types.id(owner));
        let constraints = owners.map(|owner| Constraint { owner, procedure: Default::default() });
        let tables = Tables { constraints: constraints.collect(), ..Tables::default() };
        let all = &types.signature.types;
        let subtypes = (0..all.len() as u32).map(|id| types.subtypes(TypeId(id))).collect();
        Self {
            program,
            types,
            sources,
            sorter: Sorter::new(program, types, passes.has(Pass::Reorder)),
            has_inequations,
            helper_words: 8 + 4 * all.iter().map(|it| it.prototype.len() as u32).max().unwrap_or(0),
            module: Module {
                procedures: vec![],
                blocks: vec![],
                subtypes,
                tables,
                passes,
                seal: Default::default(),
            },
            demands: Demands::default(),
            errors: Vec::new(),
            current: Label(0),
            slots: 0,
            cut: Slot(0),
            occurrences: Occurrences::new(),
            scope: Scope { modes: Modes::new(types, false), variables: BTreeMap::new() },
        }
    }

    fn has(&self, pass: Pass) -> bool {
        self.module.passes.has(pass)
    }

    fn slot(&mut self) -> Slot {
        self.slots += 1;
        Slot(self.slots - 1)
    }

    fn block(&mut self, ops: Vec<Op>, exit: Exit) -> Label {
        self.module.blocks.push(Block { ops, exit, ..Block::default() });
        Label(self.module.blocks.len() as u32 - 1)
    }

    fn empty_block(&mut self) -> Label {
        self.block(Vec::new(), Exit::Fail)
    }

    fn emit(&mut self, op: Op) {
        self.module.blocks[self.current.index()].ops.push(op);
    }

    fn end(&mut self, exit: Exit) {
        self.module.blocks[self.current.index()].exit = exit;
    }

    /// Ends the current block with an exit that leads to a new one.
    fn pass_through(&mut self, exit: impl FnOnce(Label) -> Exit) {
        let next = self.empty_block();
        self.end(exit(next));
        self.current = next;
    }

    fn rule(&mut self, name: &str, clause: &Clause) -> ProcedureId {
        self.module.tables.rules.push(name.to_owned());
        if let Some(mother) = &clause.result {
            self.demands.mothers.push(Demands::of(&self.sorter, &self.sorter.steps(mother)));
        }
        self.procedure(name, &[], slice::from_ref(clause))
    }

    /// `modes` are the types of each argument before and after.
    fn procedure(&mut self, name: &str, modes: &[[TypeId; 2]], clauses: &[Clause]) -> ProcedureId {
        let (parameters, first) = (modes.len() as u32, self.module.blocks.len());
        let entry = self.block(vec![Op::Mark { to: Slot(parameters) }], Exit::Fail);
        let bodies: Vec<_> = clauses.iter().map(|clause| self.clause(clause, modes)).collect();
        let guards = self.guards(clauses);
        self.module.blocks[entry.index()].exit = Exit::Jump(self.choose(&bodies, &guards));
        self.module.procedures.push(Procedure {
            name: name.to_owned(),
            line: self.sources.line(clauses[0].span),
            parameters,
            blocks: first..self.module.blocks.len(),
            call: tables::Procedure { entry, frame_words: 0 },
            is_needed: false,
        });
        ProcedureId(self.module.procedures.len() as u32 - 1)
    }

    fn clause(&mut self, clause: &Clause, modes: &[[TypeId; 2]]) -> Label {
        let start = self.empty_block();
        (self.current, self.cut, self.slots) =
            (start, Slot(modes.len() as u32), modes.len() as u32 + 1);
        self.scope.modes = Modes::new(self.types, self.has(Pass::Modes));
        self.scope.variables.clear();
        self.occurrences.clear();
        clause.walk(&mut count_into(&mut self.occurrences));
        if let Err(Dead::Unsatisfiable(span, clash)) = self.run_clause(clause, modes) {
            let [known, wanted] = clash.map(|id| &self.types.signature.get(id).name);
            let mut error = Diagnostic::error("this description cannot be satisfied")
                .label(span, format!("`{known}` and `{wanted}` have no common subtype"));
            if self.sources.line(span) != self.sources.line(clause.span)
                || span.file != clause.span.file
            {
                error = error.label(clause.span, "in this clause");
            }
            self.errors.push(error);
        }
        let ops = self.module.blocks[start.index()..].iter().flat_map(|block| &block.ops);
        let words = ops.fold(0_u32, |words, op| match op {
            Op::Build { words: built, .. } => words.saturating_add(built.len() as u32),
            _ => words.saturating_add(self.helper_words),
        });
        self.module.tables.longest_run = self.module.tables.longest_run.max(words);
        start
    }

    fn run_clause(&mut self, clause: &Clause, modes: &[[TypeId; 2]]) -> Flow {
        let node = |(slot, &[known, _]): (u32, &[TypeId; 2])| Node {
            cell: Slot(slot).at(0),
            mode: self.scope.modes.add(known),
        };
        let arguments: Vec<_> = (0..).zip(modes).map(node).collect();
        for (parameter, &argument) in clause.parameters.iter().zip(&arguments) {
            self.apply(argument, &self.sorter.steps(parameter))?;
        }
        self.check_inequations();
        self.goal(&clause.body)?;
        for ((parameter, &argument), [_, after]) in
            clause.parameters.iter().zip(&arguments).zip(modes)
        {
            self.narrow(argument, *after, parameter.span)?;
        }
        let result = clause.result.as_ref().map(|result| self.fresh(result)).transpose()?;
        self.end(result.map_or(Exit::Return, |result| Exit::Yield(result.cell)));
        Ok(())
    }

    fn check_inequations(&mut self) {
        if self.has_inequations {
            self.emit(Op::CheckInequations);
        }
    }

    /// For each clause, tests that it needs to pass, on arguments that tell the clauses apart.
    fn guards(&self, clauses: &[Clause]) -> Vec<Vec<(Cell, TypeSet)>> {
        if !self.has(Pass::Decide) || clauses.len() == 1 {
            return vec![Vec::new(); clauses.len()];
        }
        let implied = |parameter| self.sorter.implied(&self.sorter.steps(parameter));
        let heads: Vec<Vec<_>> =
            clauses.iter().map(|clause| clause.parameters.iter().map(implied).collect()).collect();
        let telling =
            (0..heads[0].len()).filter(|&at| heads.iter().any(|it| it[at] != heads[0][at]));
        let telling: Vec<_> = telling.collect();
        let guards = heads.iter().map(|head| {
            let tested = telling.iter().filter(|&&at| head[at] != TypeId::BOT);
            let tests = tested.map(|&at| (Slot(at as u32).at(0), self.types.compatible(head[at])));
            tests.filter(|(_, types)| types.len() <= MAX_GUARD_RANGES).take(MAX_GUARDS).collect()
        });
        guards.collect()
    }

    /// Tries each clause whose guards pass, with a choice point only if a later one's pass too.
    fn choose(&mut self, bodies: &[Label], guards: &[Vec<(Cell, TypeSet)>]) -> Label {
        // For each clause, the code that starts with its guards, and the code after them.
        let mut before = vec![self.empty_block(); bodies.len() + 1];
        let mut after = bodies.to_vec();
        for (index, &body) in bodies.iter().enumerate().rev() {
            let untested = |later: usize| -> Vec<_> {
                guards[later].iter().filter(|it| !guards[index].contains(it)).cloned().collect()
            };
            let horizon = bodies.len().min(index + 1 + LOOKAHEAD);
            let mut next = match horizon < bodies.len() {
                true => self.block(vec![Op::Try(before[horizon])], Exit::Jump(body)),
                false => body,
            };
            for later in (index + 1..horizon).rev() {
                let both = self.block(vec![Op::Try(after[later])], Exit::Jump(body));
                next = self.test(&untested(later), both, next);
            }
            after[index] = next;
            before[index] = self.test(&guards[index], next, before[index + 1]);
        }
        before[0]
    }

    fn test(&mut self, guards: &[(Cell, TypeSet)], then: Label, otherwise: Label) -> Label {
        guards.iter().cloned().rfold(then, |then, (cell, types)| {
            self.block(Vec::new(), Exit::Test { cell, types, then, otherwise })
        })
    }
}
