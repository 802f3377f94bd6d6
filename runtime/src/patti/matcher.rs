//! Finds the matches of every pattern, level by level.

use std::cmp::Reverse;

use super::grammar::PattiGrammar;
use super::grammar::tables::Tables;
use super::input::Reader;
use super::search::cascade::Layer;
use super::search::simulate::{Details, Simulator};

/// A range of tokens that a pattern accepts.
///
/// A [`Matcher`] gives positions among its reader's tokens, whatever the pattern's level.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(C)]
pub struct Match {
    /// The index of its first token.
    pub start: u32,
    /// The index after its last token.
    pub end: u32,
    /// An index into [`Tables::patterns`].
    pub pattern: u32,
}

/// The state of one thread's matching. It allocates nothing once it is warm.
pub struct Matcher<'g> {
    /// Takes the sentences that [`run`](Self::run) searches. It must be one of the same grammar.
    pub reader: Reader<'g>,
    grammar: &'g PattiGrammar<'g>,
    simulators: Vec<Simulator<'g>>,
    /// The tokens of each level but the first.
    layers: Vec<Layer>,
    matches: Vec<Match>,
}

impl<'g> Matcher<'g> {
    /// A matcher whose reader holds no sentence yet.
    pub fn new(grammar: &'g PattiGrammar<'g>) -> Self {
        let Tables { patterns, levels, stride, .. } = &grammar.tables;
        Self {
            reader: Reader::new(&grammar.tables),
            grammar,
            simulators: patterns.iter().map(|pattern| Simulator::new(grammar, pattern)).collect(),
            layers: levels.iter().skip(1).map(|_| Layer::new(*stride)).collect(),
            matches: Vec::new(),
        }
    }

    /// The matches of the latest run: by their starts, and then the longer, the higher level and
    /// the earlier pattern first.
    pub fn matches(&self) -> &[Match] {
        &self.matches
    }

    /// Finds the matches among the reader's tokens.
    pub fn run(&mut self) {
        self.assert_own_reader();
        let Self { reader, grammar: PattiGrammar { tables, code }, simulators, layers, matches } =
            self;
        matches.clear();
        for (number, level) in tables.levels.iter().enumerate() {
            let (lower, upper) = layers.split_at_mut(number);
            let tokens = lower.last().map_or(reader.tokens(), |layer| &layer.tokens);
            let first = matches.len();
            for &(scanner, patterns) in &level.scanners {
                let mark = matches.len();
                code.scan(scanner, patterns, tokens, matches);
                if patterns > 1 {
                    matches[mark..].sort_unstable_by_key(|found| (found.pattern, found.end));
                }
                drop_contained(matches, mark);
            }
            for &pattern in &level.simulated {
                let mark = matches.len();
                simulators[pattern].search(pattern as u32, tokens, matches);
                drop_contained(matches, mark);
            }
            let found = &mut matches[first..];
            if let Some(next) = upper.first_mut() {
                found
                    .sort_unstable_by_key(|found| (found.start, Reverse(found.end), found.pattern));
                next.fill(tables, (tokens, lower.last()), found, simulators);
            }
            if let Some(layer) = lower.last() {
                found.iter_mut().for_each(|found| layer.to_words(&mut found.start, &mut found.end));
            }
        }
        if tables.patterns.len() > 1 {
            matches.sort_unstable_by_key(|&Match { start, end, pattern }| {
                (start, Reverse(end), Reverse(tables.patterns[pattern as usize].level), pattern)
            });
        }
    }

    /// The captures and the output of one of the matches.
    pub fn details(&mut self, found: Match) -> &Details {
        self.assert_own_reader();
        let level = self.grammar.tables.patterns[found.pattern as usize].level;
        let simulator = &mut self.simulators[found.pattern as usize];
        let Some(layer) = self.layers[..level].last() else {
            return simulator.explain(self.reader.tokens(), found.start..found.end);
        };
        let range = layer.token_at(found.start)..layer.token_at(found.end);
        let details = simulator.explain(&layer.tokens, range);
        let captures = details.captures.iter_mut().flatten();
        captures.for_each(|range| layer.to_words(&mut range.start, &mut range.end));
        details
    }

    /// Native code does not check the size of a reading, which depends on the grammar.
    #[inline]
    fn assert_own_reader(&self) {
        assert!(
            std::ptr::eq(self.reader.tables, &self.grammar.tables),
            "this is another grammar's reader"
        );
    }
}

/// The ranges from `first` on are in the order of their patterns and ends.
fn drop_contained(found: &mut Vec<Match>, first: usize) {
    let contains = |outer: Match, inner: Match| {
        (outer.start <= inner.start) & (outer.pattern == inner.pattern)
    };
    let ranges = &mut found[first..];
    let Some(mut kept) = ranges.windows(2).position(|two| contains(two[1], two[0])) else { return };
    for index in kept + 1..ranges.len() {
        while kept > 0 && contains(ranges[index], ranges[kept - 1]) {
            kept -= 1;
        }
        ranges[kept] = ranges[index];
        kept += 1;
    }
    found.truncate(first + kept);
}
