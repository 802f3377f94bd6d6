//! Counts over many inputs: `--profile` and `--coverage`.

use std::cmp::Reverse;
use std::fmt::Write;

use fufcc_frontend::fuf::tree::{AltKind, ConstraintKind, Fd};
use fufcc_frontend::source::{Sources, Span};
use fufcc_runtime::fuf::Machine;
use hashbrown::{HashMap, HashSet};
use indexmap::IndexMap;

use super::line_of;
use super::notes::{Note, title};
use super::observer::{Event, Journal, Listener};

const LONGEST_PROFILE: usize = 20;

/// An alt or a branch is known by its text, wherever that is spliced in.
type BranchKey = (Span, usize);

/// A listener that counts the backtracking at each alt, and notes which branches are reached.
#[derive(Default)]
pub struct Tally {
    alts: HashMap<Span, Counts>,
    /// The goals undone by the backtracking under way.
    undone: u64,
    tried: HashSet<BranchKey>,
    /// The branches that were part of a result.
    used: HashSet<BranchKey>,
}

#[derive(Default)]
struct Counts {
    title: String,
    entered: u64,
    backtracks: u64,
    late: u64,
    undone: u64,
}

impl Listener for Tally {
    fn hear(&mut self, event: Event, journal: &Journal, _: &mut Machine) {
        match event {
            Event::Undoing => {
                self.undone += u64::from(matches!(journal.note(journal.top()), Note::Goal(_)))
            }
            Event::Noted => {
                let undone = std::mem::take(&mut self.undone);
                let Some((alt, index)) = journal.branch(journal.top()) else { return };
                let start = journal.entries[journal.top() - 1];
                let new = || Counts { title: alt.title.clone(), ..Counts::default() };
                let counts = self.alts.entry(alt.span).or_insert_with(new);
                if start.tries == 0 {
                    counts.entered += 1;
                } else {
                    counts.backtracks += 1;
                    counts.late += u64::from(start.has_ended);
                    counts.undone += undone;
                }
                self.tried.insert((alt.branches[index].0, index));
            }
            _ => {}
        }
    }
}

impl Tally {
    /// Counts the branches in `journal` as used. It must be the way to a result.
    pub fn add_result(&mut self, journal: &Journal) {
        let branches = (0..journal.entries.len()).filter_map(|entry| journal.branch(entry));
        self.used.extend(branches.map(|(alt, index)| (alt.branches[index].0, index)));
    }

    /// The table of `--profile`: the alts that were backtracked into most, and the total of all.
    pub fn profile(&self, sources: &Sources) -> String {
        let mut alts: Vec<_> = self.alts.iter().filter(|(_, it)| it.backtracks > 0).collect();
        alts.sort_by_key(|&(span, it)| (Reverse((it.backtracks, it.undone)), *span));
        let mut out = "backtracks      late  goals undone   entered\n".to_owned();
        for &(&span, counts) in alts.iter().take(LONGEST_PROFILE) {
            let Counts { title, entered, backtracks, late, undone } = counts;
            let place = line_of(span, sources);
            let _ = writeln!(
                out,
                "{backtracks:>10}{late:>10}{undone:>14}{entered:>10}  {title} ({place})"
            );
        }
        let total: u64 = alts.iter().map(|(_, counts)| counts.backtracks).sum();
        let _ = writeln!(out, "{total:>10}  in all");
        out
    }

    /// Lists the outermost branches of `grammar` that no result went through.
    pub fn coverage(&self, grammar: &Fd, sources: &Sources) -> String {
        let mut branches = IndexMap::new();
        self.find_branches(grammar, None, true, &mut branches);
        branches.sort_keys();
        let mut out = String::new();
        for (key, title) in &branches {
            if let Some(title) = title {
                let state = if self.tried.contains(key) {
                    "tried, but in no result"
                } else {
                    "never tried"
                };
                let _ = writeln!(out, "{}: {title}: {state}", sources.place(key.0));
            }
        }
        let used = branches.keys().filter(|&key| self.used.contains(key)).count();
        let _ = writeln!(out, "the tests reach {used} of {} branches", branches.len());
        out
    }

    /// Gives a title to those that are to be listed.
    fn find_branches(
        &self,
        fd: &Fd,
        outer: Option<&str>,
        is_reached: bool,
        found: &mut IndexMap<BranchKey, Option<String>>,
    ) {
        for constraint in fd {
            let alt = match &constraint.kind {
                ConstraintKind::Alt(alt) => alt,
                ConstraintKind::At(_, below) => {
                    self.find_branches(below, outer, is_reached, found);
                    continue;
                }
                _ => continue,
            };
            for (index, branch) in alt.branches.iter().enumerate() {
                let key = (branch.span, index);
                let (is_used, listed) = (self.used.contains(&key), found.entry(key).or_default());
                if is_reached && !is_used {
                    let title = title(alt.kind == AltKind::Opt, alt.name.as_deref(), outer);
                    *listed = Some(match alt.kind {
                        AltKind::Opt => title,
                        _ => format!("{title}, branch {} of {}", index + 1, alt.branches.len()),
                    });
                }
                self.find_branches(&branch.fd, alt.name.as_deref().or(outer), is_used, found);
            }
        }
    }
}
