//! A unifier that walks the front end's and-or tree, and shares no code with the mid end or the
//! runtime. It copies its whole state at each choice, and asks every frozen alt at every alt.
//! It takes a `ralt` in order, and knows no bk-class, procedural type or callback.

mod canonical;
mod graph;
mod observe;
mod pattern;
mod unify;

use std::collections::VecDeque;

use fufcc_frontend::fuf::load_text;
use fufcc_frontend::fuf::tree::{
    Alt, AltKind, Atom, Constraint, ConstraintKind, Expr, Fd, Leaf, Name, PatternItem, Program,
};
pub use graph::Graph;
use graph::{Node, NodeId, ROOT, View};
use observe::{Place, below, item_place, resolve};

const MAX_STEPS: usize = 4000;
const MAX_DEPTH: usize = 12;

/// Reads FDs with the front end.
pub fn read<'t>(texts: impl IntoIterator<Item = &'t String>) -> Result<Vec<Fd>, String> {
    let pairs: String = texts.into_iter().map(|text| format!("(fd {text})\n")).collect();
    let all = load_text(&format!("((first nil) {pairs})"))?.grammar.into_iter().skip(1);
    let inner = |pair: Constraint| match pair.kind {
        ConstraintKind::At(_, fd) => Ok(fd),
        other => Err(format!("not an FD: {other:?}")),
    };
    all.map(inner).collect()
}

/// The graph that an input describes.
pub fn build<'p>(program: &'p Program, input: &'p Fd) -> Option<Graph<'p>> {
    let mut search = Search::new(program, Mode::Input, Graph::new(&program.types));
    search.states[0].push_fd(input, &[]);
    search.next_solution()
}

/// The solutions for an input, in order.
pub fn solve<'p>(program: &'p Program, input: &'p Fd) -> Search<'p> {
    let mut search = Search::new(program, Mode::Grammar, Graph::new(&program.types));
    match build(program, input).filter(|graph| graph.view(&[]) != View::Missing) {
        Some(graph) if graph.structure(ROOT).is_some() => {
            search.states[0].graph = graph;
            search.states[0].goals = vec![Goal::Settle, Goal::Walk];
        }
        _ => search.states.clear(),
    }
    search
}

#[derive(Clone, Copy, PartialEq)]
enum Mode {
    Input,
    Grammar,
    /// Inside an ignore clause, where nothing freezes or thaws.
    Probe,
}

#[derive(Clone)]
enum Goal<'p> {
    Constraint(&'p Constraint, Place),
    Wake,
    Wait(&'p Alt, Place),
    Choose(&'p Alt, Place),
    /// Unifies the patterns that merges put off.
    Patterns,
    Walk,
    VisitNext,
    QueueConstituents(Place),
    Force,
    /// Ends the search, or starts another round of forcing and walking.
    Settle,
}

#[derive(Clone)]
struct State<'p> {
    graph: Graph<'p>,
    /// The next one is last.
    goals: Vec<Goal<'p>>,
    frozen: Vec<(&'p Alt, Place)>,
    tests: Vec<(&'p Expr, Place)>,
    queue: VecDeque<Place>,
    walks: usize,
    walk_unified: bool,
}

impl<'p> State<'p> {
    fn push_fd(&mut self, fd: &'p Fd, place: &[Name]) {
        self.goals.extend(fd.iter().rev().map(|it| Goal::Constraint(it, place.to_vec())));
    }

    fn first_ready(&self) -> Option<usize> {
        self.frozen.iter().position(|(alt, place)| self.graph.is_ready(&alt.wait, place))
    }

    fn thaw(&mut self, index: usize) {
        let (alt, place) = self.frozen.remove(index);
        self.goals.push(Goal::Choose(alt, place));
    }
}

pub struct Search<'p> {
    program: &'p Program,
    mode: Mode,
    /// The choices that are left; the next one is last.
    states: Vec<State<'p>>,
    steps: usize,
    pub thaws: usize,
    pub has_met_ralt: bool,
}

impl<'p> Search<'p> {
    fn new(program: &'p Program, mode: Mode, graph: Graph<'p>) -> Self {
        let (goals, frozen, tests, queue) = Default::default();
        let state = State { graph, goals, frozen, tests, queue, walks: 0, walk_unified: false };
        Self { program, mode, states: vec![state], steps: 0, thaws: 0, has_met_ralt: false }
    }

    /// Whether the search was too long, so that there may be more solutions.
    pub fn gave_up(&self) -> bool {
        self.steps >= MAX_STEPS
    }

    pub fn next_solution(&mut self) -> Option<Graph<'p>> {
        while !self.gave_up() {
            self.steps += 1;
            let mut state = self.states.pop()?;
            let Some(goal) = state.goals.pop() else { return Some(state.graph) };
            if self.run(goal, &mut state) {
                self.states.push(state);
            }
        }
        None
    }

    /// False if `state` goes no further. A choice leaves copies of it in `states`.
    fn run(&mut self, goal: Goal<'p>, state: &mut State<'p>) -> bool {
        match goal {
            Goal::Constraint(constraint, place) => return self.unify(constraint, place, state),
            Goal::Wake => {
                if let Some(index) = state.first_ready() {
                    self.thaws += 1;
                    state.goals.push(Goal::Wake);
                    state.thaw(index);
                }
            }
            Goal::Wait(alt, place) => match state.graph.is_ready(&alt.wait, &place) {
                true => state.goals.push(Goal::Choose(alt, place)),
                false => state.frozen.push((alt, place)),
            },
            Goal::Choose(alt, place) => return self.choose(alt, &place, state),
            Goal::Patterns => {
                let Some((node, new)) = state.graph.put_off.pop() else { return true };
                state.goals.push(Goal::Patterns);
                let node = state.graph.end(node);
                let Node::Pattern(_) = state.graph.nodes[node] else { return true };
                let (place, _) = state.graph.reachable().remove(&node).expect("a pattern in use");
                return self.unify_pattern(node, &new, &place[..place.len() - 1], state);
            }
            Goal::Walk => {
                (state.walks, state.walk_unified) = (state.walks + 1, false);
                state.queue.push_back(Place::new());
                state.goals.extend([Goal::VisitNext, Goal::Patterns]);
            }
            Goal::VisitNext => {
                if let Some(place) = state.queue.pop_front() {
                    state.goals.push(Goal::VisitNext);
                    self.visit(place, state);
                }
            }
            Goal::QueueConstituents(place) => state.queue.extend(state.graph.constituents(&place)),
            Goal::Force if state.frozen.is_empty() => {}
            Goal::Force => {
                state.goals.extend([Goal::Force, Goal::Patterns]);
                state.thaw(state.first_ready().unwrap_or(0));
            }
            Goal::Settle => return self.settle(state),
        }
        true
    }

    fn visit(&mut self, place: Place, state: &mut State<'p>) {
        if place.len() > MAX_DEPTH {
            self.steps = MAX_STEPS;
        }
        let settings = &self.program.settings;
        let is_lexical = matches!(state.graph.view(&below(&place, "cat")),
            View::Atom(Atom::Symbol(cat)) if settings.categories_not_unified.contains(&cat));
        let Some(node) = state.graph.structure_at(&place) else { return };
        let structure = state.graph.structure_mut(node).expect("just found");
        if std::mem::replace(&mut structure.last_walk, state.walks) == state.walks {
            return;
        }
        state.goals.push(Goal::QueueConstituents(place.clone()));
        if !is_lexical && !structure.is_unified && (state.walks == 1 || !place.is_empty()) {
            (structure.is_unified, state.walk_unified) = (true, true);
            state.goals.push(Goal::Patterns);
            state.push_fd(&self.program.grammar, &place);
        }
    }

    fn settle(&mut self, state: &mut State<'p>) -> bool {
        let State { frozen, graph, .. } = state;
        frozen.retain(|(alt, place)| !self.is_ignored(alt, place, graph));
        if state.walks == 1 || !frozen.is_empty() || (state.walk_unified && graph.cset_grew) {
            graph.cset_grew = false;
            state.goals.extend([Goal::Settle, Goal::Walk, Goal::Force]);
            return true;
        }
        state.tests.iter().all(|(test, place)| graph.evaluate(test, place) != View::Missing)
            && (0..graph.nodes.len()).all(|node| graph.view_of(node) != View::Any)
    }

    fn is_ignored(&self, alt: &'p Alt, place: &[Name], graph: &Graph<'p>) -> bool {
        let unifies = |fd: &'p Fd| {
            let mut probe = Search::new(self.program, Mode::Probe, graph.clone());
            probe.states[0].push_fd(fd, place);
            probe.next_solution().is_some()
        };
        alt.ignore_when.as_ref().is_some_and(unifies)
            || !alt.ignore_unless.as_ref().is_none_or(unifies)
    }

    fn choose(&mut self, alt: &'p Alt, place: &[Name], state: &State<'p>) -> bool {
        if self.is_ignored(alt, place, &state.graph) {
            return true;
        }
        self.has_met_ralt |= alt.kind == AltKind::Random;
        if alt.kind == AltKind::Opt {
            self.states.push(state.clone());
        }
        let is_top = matches!(self.program.grammar.first().map(|it| &it.kind),
            Some(ConstraintKind::Alt(top)) if std::ptr::eq(&**top, alt) && alt.kind != AltKind::Opt);
        let index = alt.index.clone().or(is_top.then(|| vec!["cat".into()]));
        for branch in alt.branches.iter().rev() {
            let key = |path: &[Name]| state.graph.view(&[place, path].concat());
            if index.as_ref().is_none_or(|it| state.graph.index_keeps(&branch.fd, it, &key(it))) {
                let mut choice = state.clone();
                choice.push_fd(&branch.fd, place);
                self.states.push(choice);
            }
        }
        false
    }

    fn unify(&mut self, constraint: &'p Constraint, place: Place, state: &mut State<'p>) -> bool {
        let graph = &mut state.graph;
        match &constraint.kind {
            ConstraintKind::At(path, fd) => state.push_fd(fd, &resolve(&place, path)),
            ConstraintKind::Leaf(leaf) => return self.unify_leaf(leaf, &place, graph),
            ConstraintKind::Conflate(path) => {
                let [left, right] = [&place, &resolve(&place, path)].map(|it| graph.make(it));
                return graph.conflate(left, right);
            }
            ConstraintKind::Fset(open) => {
                let node = graph.make(&place);
                return if open.is_empty() {
                    graph.unify_leaf(node, None)
                } else {
                    graph.close(node, open)
                };
            }
            ConstraintKind::Pattern(items) if items.is_empty() => {}
            ConstraintKind::Pattern(items) => {
                let node = graph.make(&below(&place, "pattern"));
                if self.mode == Mode::Input {
                    graph.nodes.push(Node::Pattern(pattern::tidy(items)));
                    return graph.absorb(node, graph.nodes.len() - 1);
                }
                return self.unify_pattern(graph.end(node), &pattern::tidy(items), &place, state);
            }
            ConstraintKind::PatternGiven => {
                return graph.view(&below(&place, "pattern")) == View::Full;
            }
            ConstraintKind::Cset(cset) => {
                let node = graph.make(&below(&place, "cset"));
                return graph.unify_cset(node, cset);
            }
            ConstraintKind::Control(expr) => return graph.evaluate(expr, &place) != View::Missing,
            ConstraintKind::Test(expr) => state.tests.push((expr, place)),
            ConstraintKind::Alt(alt) if self.mode == Mode::Grammar && alt.kind != AltKind::Opt => {
                state.goals.extend([Goal::Wait(alt, place), Goal::Wake]);
            }
            ConstraintKind::Alt(alt) => state.goals.push(Goal::Choose(alt, place)),
            ConstraintKind::Fail => return false,
            other => panic!("the naive unifier does not know {other:?}"),
        }
        true
    }

    fn unify_leaf(&self, leaf: &Leaf, place: &[Name], graph: &mut Graph) -> bool {
        let any_waits = self.mode == Mode::Input || !self.program.settings.any_at_unification;
        let atom = match (leaf, graph.view(place)) {
            (Leaf::Any, _) if any_waits => {
                let node = graph.make(place);
                return graph.require(node);
            }
            (Leaf::Any | Leaf::Given, view) => {
                return !matches!(view, View::Missing | View::Empty | View::None);
            }
            (Leaf::Under { bound, .. }, View::Any) => Some(Atom::Symbol(bound.clone())),
            (Leaf::Under { bound, strict }, view) => {
                return matches!(view, View::Atom(atom) if graph.is_under(&atom, bound, *strict));
            }
            (Leaf::Atom(atom), _) => Some(atom.clone()),
            (Leaf::None, _) => None,
        };
        let node = graph.make(place);
        graph.unify_leaf(node, atom.as_ref())
    }

    fn unify_pattern(
        &mut self,
        node: NodeId,
        new: &[PatternItem],
        place: &[Name],
        state: &State<'p>,
    ) -> bool {
        let orders = match &state.graph.nodes[node] {
            Node::Unbound => pattern::orders(new, new),
            Node::Pattern(old) => pattern::orders(old, new),
            _ => Vec::new(),
        };
        for order in orders.into_iter().rev() {
            let mut choice = state.clone();
            let graph = &mut choice.graph;
            graph.nodes[node] = Node::Pattern(order.items);
            if order.conflations.iter().rev().all(|both| {
                let [left, right] =
                    both.each_ref().map(|item| graph.make(&item_place(place, item)));
                graph.conflate(left, right)
            }) {
                self.states.push(choice);
            }
        }
        false
    }
}
