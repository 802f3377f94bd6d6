//! Runs, at compile time, all that does not depend on the sentence: the lexicon, and the rules as
//! far as empty categories can take them (the empty-first-daughter closure of Penn, 1999).

use std::ops::ControlFlow;

use fufcc_frontend::ale::tree::Program;
use fufcc_frontend::diagnostic::Diagnostic;
use fufcc_frontend::source::Span;
use fufcc_runtime::ale::tables::{Empty, Starter};
use fufcc_runtime::ale::{Graph, Machine, Outcome, Settings, Start};

use super::interpreter::Interpreter;
use super::lower::Starts;
use super::m3::{Module, ProcedureId};

const SETTINGS: Settings = Settings { step_limit: 10_000_000, ..Settings::DEFAULT };
/// Of all the structures that are made ahead, each counted with its bookkeeping.
const MAX_BYTES: usize = 256 << 20;
const MAX_EMPTIES: usize = 1_000;
const MAX_STARTERS: usize = 10_000;

pub fn run_ahead(
    module: &mut Module,
    program: &Program,
    starts: &Starts,
) -> Result<(), Vec<Diagnostic>> {
    let interpreter = Interpreter { module, is_trusted: true };
    // SAFETY: the module has just been compiled, and the runner starts only its own procedures.
    let machine = unsafe { Machine::new_unchecked(&module.tables, &interpreter, SETTINGS) };
    let machine = machine.map_err(|stop| vec![Diagnostic::error(stop.cause())])?;
    let mut runner = Runner { machine, module, program, starts, bytes: 0 };
    let lexicon = runner.lexicon()?;
    let (empties, starters) = runner.close_rules().map_err(|error| vec![error])?;
    let tables = &mut module.tables;
    (tables.lexicon, tables.empties, tables.starters) =
        (lexicon.into_iter().collect(), empties, starters);
    Ok(())
}

pub struct Runner<'r> {
    machine: Machine<'r>,
    module: &'r Module,
    pub program: &'r Program,
    pub starts: &'r Starts,
    bytes: usize,
}

impl Runner<'_> {
    fn outcomes(&mut self, start: Start, span: Span) -> Result<Vec<Outcome>, Diagnostic> {
        let mut outcomes = Vec::new();
        let searched = self.machine.search(start, |outcome| {
            let (Outcome::Solved(graph) | Outcome::Waiting(_, graph)) = &outcome;
            self.bytes += graph.bytes() + 256;
            outcomes.push(outcome);
            if self.bytes > MAX_BYTES { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        });
        let cause = match searched {
            Ok(()) if self.bytes <= MAX_BYTES => return Ok(outcomes),
            Ok(()) => {
                format!("the lexicon and the rules give over {} MiB of structures", MAX_BYTES >> 20)
            }
            Err(stop) => stop.cause(),
        };
        Err(Diagnostic::error(cause).label(span, "while the compiler was running this"))
    }

    pub fn solutions(
        &mut self,
        procedure: ProcedureId,
        argument: Option<&Graph>,
        span: Span,
    ) -> Result<Vec<Graph>, Diagnostic> {
        let start = Start::Call(self.module.procedure(procedure).call, argument);
        let graphs = self.outcomes(start, span)?.into_iter();
        Ok(graphs.map(|(Outcome::Solved(graph) | Outcome::Waiting(_, graph))| graph).collect())
    }

    fn close_rules(&mut self) -> Result<(Vec<Empty>, Vec<Starter>), Diagnostic> {
        let (program, mut empties, mut starters) = (self.program, Vec::new(), Vec::new());
        for (clause, &procedure) in program.empties.iter().zip(&self.starts.empties) {
            let graphs = self.solutions(procedure, None, clause.span)?;
            if graphs.is_empty() {
                return Err(unsatisfiable("this empty category", clause.span));
            }
            empties.extend(graphs.into_iter().map(|graph| Empty {
                graph,
                rule: None,
                daughters: vec![],
            }));
        }
        for ((_, clause), &procedure) in program.rules.iter().zip(&self.starts.rules) {
            let start = Start::Call(self.module.procedure(procedure).call, None);
            // As in ALE, a rule whose lists of daughters are all empty gives nothing.
            for outcome in self.outcomes(start, clause.span)? {
                if let Outcome::Waiting(site, graph) = outcome {
                    starters.push(Starter { site, graph, daughters: Vec::new() });
                }
            }
        }
        // For each starter, how many of the empty categories it has been given.
        let mut given = vec![0; starters.len()];
        loop {
            given.resize(starters.len(), 0);
            let Some(index) = given.iter().position(|&count| count < empties.len()) else {
                return Ok((empties, starters));
            };
            let starter = starters[index].clone();
            let rule = self.module.tables.sites[starter.site.index()].rule;
            let span = program.rules[rule as usize].1.span;
            for empty in std::mem::replace(&mut given[index], empties.len())..empties.len() {
                for outcome in
                    self.outcomes(Start::Resume(&starter, &empties[empty].graph), span)?
                {
                    let daughters = [&starter.daughters[..], &[empty as u32]].concat();
                    match outcome {
                        Outcome::Solved(graph) => {
                            empties.push(Empty { graph, rule: Some(rule), daughters })
                        }
                        Outcome::Waiting(site, graph) => {
                            starters.push(Starter { site, graph, daughters })
                        }
                    }
                    if empties.len() > MAX_EMPTIES || starters.len() > MAX_STARTERS {
                        return Err(endless(span));
                    }
                }
            }
        }
    }
}

pub fn unsatisfiable(what: &str, span: Span) -> Diagnostic {
    Diagnostic::error(format!("{what} cannot be satisfied"))
        .label(span, "it breaks a constraint or an inequation, or a function fails")
}

fn endless(rule: Span) -> Diagnostic {
    Diagnostic::error("the rules take empty categories as daughters in too many ways")
        .label(rule, "this rule may apply to its own empty mothers without end")
        .hint(format!(
            "the limits are {MAX_EMPTIES} empty categories and {MAX_STARTERS} begun rules"
        ))
}
