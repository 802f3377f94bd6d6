//! A bottom-up chart parser. It goes from right to left, so that when an edge starts a rule, all
//! the edges that could follow it are known, and no rule need wait in the chart.
//!
//! Rules unify with the edges in place, and the trail undoes it. Only a mother is ever copied.

use std::ops::Range;

use super::grammar::tables::Site;
use super::graph::copy::Graph;
use super::graph::layout::{Event, Label, SiteId, WORD, choice, register};
use super::search::state::State;
use super::{AleGrammar, Settings, Stop};

/// One thread's chart parser for a grammar. It holds the chart of the latest sentence.
pub struct Parser<'g> {
    pub(super) machine: State<'g>,
    pub(super) grammar: &'g AleGrammar<'g>,
    /// The empty categories are first, under their own numbers, and stay from sentence to sentence.
    pub(super) edges: Vec<Edge>,
    pub(super) daughters: Vec<u32>,
    /// The edges that have started their rules, each with its quick-check bits.
    done: Vec<(u64, u32)>,
    /// For each position, the part of `done` that starts there.
    starting: Vec<Range<usize>>,
    agenda: Vec<u32>,
    /// For each starter, the bits that it excludes and the address of its graph.
    starters: Vec<(u64, u32)>,
    /// How much of the chart and of `daughters` stays.
    lasting: (u32, usize),
    parses: Vec<u32>,
}

pub(super) struct Edge {
    base: u32,
    end: u32,
    pub origin: Origin,
    pub daughters: Range<usize>,
}

#[derive(Clone, Copy)]
pub(super) enum Origin {
    /// The word at this position.
    Word(usize),
    Empty,
    Rule(u32),
}

impl<'g> Parser<'g> {
    /// A parser whose chart holds the empty categories and the begun rules. It fails if they do
    /// not fit in the memory that `settings` allow, or if the system refuses that memory.
    ///
    /// # Panics
    ///
    /// If the grammar's code or tables have been changed, and no longer [fit each other](super::Code::fits).
    pub fn new(grammar: &'g AleGrammar<'g>, settings: Settings) -> Result<Self, Stop> {
        let (tables, check) = (&grammar.tables, &grammar.quick_check);
        let mut machine = grammar.unchecked_state(settings)?;
        let (mut edges, mut daughters, mut done, mut starters) = (vec![], vec![], vec![], vec![]);
        for (index, empty) in (0..).zip(&tables.empties) {
            let (base, first) = (machine.thaw_in_chart(&empty.graph)?, daughters.len());
            daughters.extend(&empty.daughters);
            let origin = empty.rule.map_or(Origin::Empty, Origin::Rule);
            edges.push(Edge { base, end: 0, origin, daughters: first..daughters.len() });
            done.push((check.has(&machine, base + Graph::ROOT), index));
        }
        for starter in &tables.starters {
            let (base, site) =
                (machine.thaw_in_chart(&starter.graph)?, &tables.sites[starter.site.index()]);
            let expected = (starter.graph.roots as usize > site.live.len())
                .then(|| check.excludes(&machine, base + starter.graph.roots * WORD));
            starters.push((site.excludes | expected.unwrap_or(0), base));
        }
        let lasting = (machine.chart_top, daughters.len());
        let (starting, agenda, parses) = Default::default();
        Ok(Self {
            machine,
            grammar,
            edges,
            daughters,
            done,
            starting,
            agenda,
            starters,
            lasting,
            parses,
        })
    }

    /// Parses a sentence, and returns the number of parses. An unknown word has no edges.
    pub fn parse(&mut self, words: &[&str]) -> Result<usize, Stop> {
        let (tables, empties) = (&self.grammar.tables, self.grammar.tables.empties.len());
        self.machine.reset();
        self.machine.chart_top = self.lasting.0;
        self.daughters.truncate(self.lasting.1);
        self.edges.truncate(empties);
        self.done.truncate(empties);
        self.agenda.clear();
        self.parses.clear();
        self.starting.clear();
        self.starting.resize(words.len() + 1, 0..0);
        for (position, &word) in words.iter().enumerate().rev() {
            let first = self.done.len();
            for entry in
                tables.lexicon.get(&*crate::letters::composed(word)).into_iter().flatten().rev()
            {
                let base = self.machine.thaw_in_chart(entry)?;
                self.add(base, position as u32 + 1, Origin::Word(position), self.daughters.len())?;
            }
            while let Some(edge) = self.agenda.pop() {
                self.start_rules(edge)?;
            }
            self.starting[position] = first..self.done.len();
        }
        for index in self.starting[0].clone().rev() {
            let edge = self.done[index].1;
            if self.edges[edge as usize].end as usize == words.len() && self.is_root(edge)? {
                self.parses.push(edge);
            }
        }
        Ok(self.parses.len())
    }

    /// How many edges the latest sentence made, not counting the empty categories.
    pub fn edge_count(&self) -> usize {
        self.edges.len() - self.grammar.tables.empties.len()
    }

    pub(super) fn parse_edge(&self, index: usize) -> u32 {
        self.parses[index]
    }

    /// The category of a parse of the latest sentence, with what the root's description adds.
    pub fn category(&mut self, index: usize) -> Result<Graph, Stop> {
        self.machine.reset();
        self.is_root(self.parses[index])?;
        self.machine.freeze(&[self.edges[self.parses[index] as usize].base + Graph::ROOT])
    }

    /// If so, the machine is left at the first solution.
    fn is_root(&mut self, edge: u32) -> Result<bool, Stop> {
        let (machine, base) = (&mut self.machine, self.edges[edge as usize].base);
        machine.begin();
        machine.assume_inequations(base);
        let Some(root) = self.grammar.tables.root else { return Ok(true) };
        let entry = machine.call(root, Some(base + Graph::ROOT), Label::SOLVED);
        Ok(machine.next_event(entry)? == Event::Solved)
    }

    /// The edge's daughters are those from `first_daughter` on.
    fn add(
        &mut self,
        base: u32,
        end: u32,
        origin: Origin,
        first_daughter: usize,
    ) -> Result<(), Stop> {
        let limit = self.machine.settings.edge_limit;
        if self.edge_count() >= limit as usize {
            return Err(Stop::Edges(limit));
        }
        self.agenda.push(self.edges.len() as u32);
        self.edges.push(Edge {
            base,
            end,
            origin,
            daughters: first_daughter..self.daughters.len(),
        });
        Ok(())
    }

    fn start_rules(&mut self, edge: u32) -> Result<(), Stop> {
        let (grammar, waiting) = (self.grammar, self.agenda.len());
        let root = self.edges[edge as usize].base + Graph::ROOT;
        let bits = grammar.quick_check.has(&self.machine, root);
        self.done.push((bits, edge));
        for index in 0..self.starters.len() {
            if self.starters[index].0 & bits == 0 {
                self.apply(index, edge)?;
            }
        }
        // Depth first, as ALE goes.
        self.agenda[waiting..].reverse();
        Ok(())
    }

    /// Adds every edge that a starter gives with `edge` as its next daughter.
    fn apply(&mut self, starter: usize, edge: u32) -> Result<(), Stop> {
        let (tables, store) = (&self.grammar.tables, self.machine.store);
        let (base, starter) = (self.starters[starter].1, &tables.starters[starter]);
        let site = &tables.sites[starter.site.index()];
        self.machine.push_choice(Label::EXHAUSTED);
        self.machine.reopen(site, base);
        let mut label = self.take(site, edge)?;
        loop {
            label = match self.machine.next_event(label)? {
                Event::Daughter(site) => self.try_daughter(site, self.candidates(site)?)?,
                Event::NextDaughter(site) => {
                    let popped = store.get(register::CHOICE) + choice::SIZE;
                    self.try_daughter(site, store.get(popped + choice::NOTE))?
                }
                Event::Solved => {
                    let base = self.machine.copy_out(&[store.get(register::RESULT)])?;
                    let first = self.daughters.len();
                    self.daughters
                        .extend(self.taken().chain(starter.daughters.iter().rev().copied()));
                    self.daughters[first..].reverse();
                    self.add(base, self.position(), Origin::Rule(site.rule), first)?;
                    self.machine.backtrack()
                }
                _ => return Ok(()),
            };
        }
    }

    /// Lists on the heap the edges that pass the quick check, up to a word that is no edge.
    fn candidates(&self, site: SiteId) -> Result<u32, Stop> {
        let (grammar, store) = (self.grammar, self.machine.store);
        let mut excludes = grammar.tables.sites[site.index()].excludes;
        if let expected @ 1.. = store.get(register::RESULT) {
            excludes |= grammar.quick_check.excludes(&self.machine, expected);
        }
        let empties = &self.done[..grammar.tables.empties.len()];
        let edges = &self.done[self.starting[self.position() as usize].clone()];
        if !self.machine.has_heap(empties.len() + edges.len() + 1) {
            return Err(self.machine.out_of_memory());
        }
        let list = store.get(register::HEAP);
        empties.iter().chain(edges.iter().rev()).for_each(|&(bits, edge)| {
            if bits & excludes == 0 {
                store.record([edge]);
            }
        });
        store.record([NO_EDGE]);
        Ok(list)
    }

    fn try_daughter(&mut self, site: SiteId, list: u32) -> Result<Label, Stop> {
        let store = self.machine.store;
        let [edge, next] = store.read(list);
        if edge == NO_EDGE {
            return Ok(self.machine.backtrack());
        }
        if next != NO_EDGE {
            store.push_choice(Label::next_daughter(site), store.get(register::FRAME), list + WORD);
        }
        self.take(&self.grammar.tables.sites[site.index()], edge)
    }

    /// Records the daughter as its edge, its end and the daughter before it.
    #[inline]
    fn take(&mut self, site: &Site, edge: u32) -> Result<Label, Stop> {
        let (store, Edge { base, end, .. }) = (self.machine.store, &self.edges[edge as usize]);
        let (base, end) = match self.grammar.tables.empties.get(edge as usize) {
            None => (*base, *end),
            // Only an empty category can be two daughters of one rule.
            Some(empty) if self.taken().any(|taken| taken == edge) => {
                (self.machine.thaw(&empty.graph)?, self.position())
            }
            Some(_) => (*base, self.position()),
        };
        store.put(register::DAUGHTERS, store.record([edge, end, store.get(register::DAUGHTERS)]));
        Ok(self.machine.give_daughter(site, base))
    }

    /// Where the running rule's daughters end.
    fn position(&self) -> u32 {
        self.machine.store.get(self.machine.store.get(register::DAUGHTERS) + WORD)
    }

    /// The running rule's daughters, the latest first.
    fn taken(&self) -> impl Iterator<Item = u32> + use<> {
        let store = self.machine.store;
        let follow = move |link: u32| Some(store.get(link)).filter(|&record| record != 0);
        std::iter::successors(follow(register::DAUGHTERS), move |record| follow(record + 2 * WORD))
            .map(move |record| store.get(record))
    }
}

const NO_EDGE: u32 = u32::MAX;
