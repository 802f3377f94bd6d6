//! Runs a pattern's nondeterministic automaton on all its paths at once, as Pike's machine does.
//!
//! An *assignment* gives each variable one class, and tokens agree if some assignment suits them
//! all. A thread holds the assignments that are still possible, as a bit set. At each token, a state
//! gives each assignment to the first thread that brings it, which is the one that started first.
//! So the work for a token is bounded by the pattern, and there is no stack.

use std::ops::Range;

use crate::patti::tables::{Link, Pattern, Test};
use crate::patti::tokens::Tokens;
use crate::patti::{Match, PattiGrammar};

/// What a match captured, and the reading that it builds.
#[derive(Debug, Default)]
pub struct Details {
    /// For each capture, the range from the first to the last token that it took, if it took any.
    pub captures: Vec<Option<Range<u32>>>,
    /// The words of the reading, which stands for the match at the next level.
    pub output: Vec<u32>,
    /// Whether the output says more than the pattern's name does, and so is worth printing.
    pub is_shown: bool,
}

/// A thread is its state, its start, two words for each capture, and its assignments.
const STATE: usize = 0;
const START: usize = 1;
const CAPTURES: usize = 2;

pub struct Simulator<'g> {
    grammar: &'g PattiGrammar<'g>,
    pattern: &'g Pattern,
    /// A token with none of these bits starts no match.
    first_oracle: u32,
    /// All assignments.
    all: Vec<u32>,
    /// For each variable and class, the assignments that give it that class.
    giving: Vec<Vec<Vec<u32>>>,
    threads: Vec<u32>,
    next: Vec<u32>,
    /// For each test, the assignments that the current token suits.
    suited: Sets,
    /// For each state, those that some thread has brought to it with this token.
    taken: Sets,
    scratch: Vec<u32>,
    details: Details,
}

/// Bit sets of one size, which can all be emptied at once.
struct Sets {
    bits: Vec<u32>,
    words: usize,
    used_at: Vec<u64>,
    now: u64,
}

impl Sets {
    fn new(count: usize, words: usize) -> Self {
        Self { bits: vec![0; count * words], words, used_at: vec![0; count], now: 0 }
    }

    /// The set, and whether this is its first use since all were emptied.
    fn get(&mut self, index: usize) -> (&mut [u32], bool) {
        let set = &mut self.bits[index * self.words..][..self.words];
        let is_new = std::mem::replace(&mut self.used_at[index], self.now) != self.now;
        if is_new {
            set.fill(0);
        }
        (set, is_new)
    }
}

fn unite(set: &mut [u32], other: &[u32]) {
    set.iter_mut().zip(other).for_each(|(word, other)| *word |= other);
}

impl<'g> Simulator<'g> {
    pub fn new(grammar: &'g PattiGrammar<'g>, pattern: &'g Pattern) -> Self {
        let count: u32 = pattern.variables.iter().product();
        let words = count.div_ceil(32) as usize;
        let mut all = vec![0; words];
        let mut giving: Vec<_> =
            pattern.variables.iter().map(|&classes| vec![all.clone(); classes as usize]).collect();
        for assignment in 0..count as usize {
            let (word, bit, mut digits) = (assignment / 32, 1 << (assignment % 32), assignment);
            all[word] |= bit;
            for sets in &mut giving {
                let classes = sets.len();
                sets[digits % classes][word] |= bit;
                digits /= classes;
            }
        }
        let first_labels =
            pattern.states[0].transitions.iter().map(|t| pattern.tests[t.test].label);
        Self {
            grammar,
            pattern,
            first_oracle: first_labels
                .fold(0, |bits, label| bits | grammar.tables.labels[label].bits),
            all,
            giving,
            threads: Vec::new(),
            next: Vec::new(),
            suited: Sets::new(pattern.tests.len(), words),
            taken: Sets::new(pattern.states.len(), words),
            scratch: vec![0; words * 2],
            details: Details::default(),
        }
    }

    /// Appends, for each end, the longest match that ends there.
    pub fn search(&mut self, pattern: u32, tokens: &Tokens, found: &mut Vec<Match>) {
        self.threads.clear();
        for (at, &oracle) in (0..).zip(tokens.oracles()) {
            if oracle & self.first_oracle != 0 {
                self.spawn(at, CAPTURES);
            } else if self.threads.is_empty() {
                continue;
            }
            self.step(tokens, at, CAPTURES);
            let mut threads = self.threads.chunks_exact(CAPTURES + self.all.len());
            let first = threads.find(|thread| output_of(self.pattern, thread).is_some());
            found.extend(first.map(|thread| Match { start: thread[START], end: at + 1, pattern }));
        }
    }

    /// The reading that a match builds.
    pub fn output(&mut self, tokens: &Tokens, range: Range<u32>) -> &[u32] {
        match &self.pattern.outputs[..] {
            [only] if only.links.is_empty() => &only.reading,
            _ => &self.explain(tokens, range).output,
        }
    }

    /// Follows a match again. The preferred path gives the captures and chooses the output, whose
    /// variables get every value with which the match can build it.
    pub fn explain(&mut self, tokens: &Tokens, range: Range<u32>) -> &mut Details {
        let (pattern, head) = (self.pattern, CAPTURES + 2 * self.pattern.captures.len());
        self.threads.clear();
        self.spawn(range.start, head);
        range.for_each(|at| self.step(tokens, at, head));
        let threads = self.threads.chunks_exact(head + self.all.len());
        let accepted =
            threads.clone().find_map(|thread| Some((thread, output_of(pattern, thread)?)));
        let (first, chosen) = accepted.expect("the range is a match");
        let Details { captures, output, is_shown } = &mut self.details;
        let bounds = first[CAPTURES..head].as_chunks().0.iter();
        captures.clear();
        captures.extend(bounds.map(|&[start, end]| (end > 0).then_some(start..end)));

        let possible = &mut self.scratch[..self.all.len()];
        possible.fill(0);
        let alike = threads.filter(|thread| output_of(pattern, thread) == Some(chosen));
        alike.for_each(|thread| unite(possible, &thread[head..]));
        let template = &pattern.outputs[chosen];
        output.clone_from(&template.reading);
        *is_shown = template.is_shown;
        for Link { field, variable, .. } in &template.links {
            for (class, giving) in (0..).zip(&self.giving[*variable]) {
                let is_excluded =
                    giving.iter().zip(&*possible).all(|(one, other)| one & other == 0);
                field.bit(class).put(output, is_excluded.into());
            }
        }
        &mut self.details
    }

    /// Adds a thread, which has `head` words before its assignments.
    fn spawn(&mut self, start: u32, head: usize) {
        self.threads.extend([0, start]);
        self.threads.extend(std::iter::repeat_n(0, head - CAPTURES));
        self.threads.extend_from_slice(&self.all);
    }

    fn step(&mut self, tokens: &Tokens, at: u32, head: usize) {
        let Self { grammar, pattern, all, giving, threads, next, suited, taken, scratch, .. } =
            self;
        let oracle = tokens.oracles()[at as usize];
        (suited.now, taken.now) = (suited.now + 1, taken.now + 1);
        next.clear();
        for thread in threads.chunks_exact(head + all.len()) {
            for transition in &pattern.states[thread[STATE] as usize].transitions {
                let Test { label, links } = &pattern.tests[transition.test];
                let forecast = grammar.tables.labels[*label];
                if oracle & forecast.bits == 0 {
                    continue;
                }
                let (suited, is_new) = suited.get(transition.test);
                if is_new && forecast.is_certain && links.is_empty() {
                    unite(suited, all);
                } else if is_new {
                    let readings = tokens.readings(at as usize);
                    for reading in readings.filter(|reading| grammar.code.unifies(*label, reading))
                    {
                        unite(suited, suited_by(reading, links, (all, giving), scratch));
                    }
                }
                let (taken, mark, mut any) = (taken.get(transition.target).0, next.len(), 0);
                next.extend_from_slice(thread);
                let moved = &mut next[mark..];
                for ((own, suited), taken) in moved[head..].iter_mut().zip(suited).zip(taken) {
                    *own &= *suited & !*taken;
                    *taken |= *own;
                    any |= *own;
                }
                moved[STATE] = transition.target as u32;
                let bounds = moved[CAPTURES..head].as_chunks_mut().0;
                for &capture in &transition.captures {
                    if let Some([start, end]) = bounds.get_mut(capture) {
                        (*start, *end) = (if *end == 0 { at } else { *start }, at + 1);
                    }
                }
                if any == 0 {
                    next.truncate(mark);
                }
            }
        }
        std::mem::swap(threads, next);
    }
}

fn output_of(pattern: &Pattern, thread: &[u32]) -> Option<usize> {
    pattern.states[thread[STATE] as usize].output
}

/// The assignments that give each linked variable a class that `reading` allows.
fn suited_by<'s>(
    reading: &[u32],
    links: &[Link],
    (all, giving): (&[u32], &[Vec<Vec<u32>>]),
    scratch: &'s mut [u32],
) -> &'s [u32] {
    let (suited, by_one) = scratch.split_at_mut(all.len());
    suited.copy_from_slice(all);
    for Link { field, variable, classes } in links {
        by_one.fill(0);
        let allowed = classes.iter().filter(|&&class| field.allows(reading, class));
        allowed.for_each(|&class| unite(by_one, &giving[*variable][class as usize]));
        suited.iter_mut().zip(&*by_one).for_each(|(word, other)| *word &= other);
    }
    suited
}
