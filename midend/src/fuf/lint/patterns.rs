//! `unfilled-pattern-item`: a pattern names a constituent that nothing gives a value.
//!
//! An input may supply an item that only patterns name. So the warning also needs a sign of what
//! was meant: an attribute that is spelt nearly the same, or a constituent beside the pattern that
//! no pattern lists.

use fufcc_frontend::diagnostic::Diagnostic;
use fufcc_frontend::fuf::tree::{ConstraintKind, Fd, Item, Name, Path, PathStart, Program};
use fufcc_frontend::source::Span;
use hashbrown::HashSet;
use indexmap::IndexMap;

use super::Findings;
use super::text::{self, Text};
use crate::fuf::spelling::{likest, slips};

/// No more items are examined, as each is compared with every attribute.
const MOST_ITEMS: usize = 200;

pub fn check(program: &Program, text: &Text, findings: &mut Findings) {
    let mut uses = Uses { cat: &program.settings.cat_attribute, ..Uses::default() };
    uses.gather(&program.grammar);
    let mut walk = Walk { uses: &uses, text, findings, beside: Vec::new(), seen: HashSet::new() };
    walk.fd(&program.grammar, 0);
}

/// What the whole grammar does with its attributes.
#[derive(Default)]
struct Uses<'p> {
    cat: &'p str,
    /// Those that it names outside patterns and csets, each with its first place.
    named: IndexMap<&'p str, Span>,
    /// Those that a pattern lists, or that a conflation may give another name.
    spoken: HashSet<&'p str>,
}

impl<'p> Uses<'p> {
    fn gather(&mut self, fd: &'p Fd) {
        for constraint in fd {
            let span = constraint.span;
            match &constraint.kind {
                ConstraintKind::At(path, below) => {
                    self.name(&path.attributes, span);
                    if below.iter().any(|it| matches!(it.kind, ConstraintKind::Conflate(_))) {
                        self.spoken.extend(path.attributes.last().map(|name| &**name));
                    }
                    self.gather(below);
                }
                ConstraintKind::Conflate(path) => {
                    self.name(&path.attributes, span);
                    self.spoken.extend(path.attributes.last().map(|name| &**name));
                }
                ConstraintKind::Fset(names) => self.name(names, span),
                ConstraintKind::Alt(alt) => text::fds(alt).for_each(|fd| self.gather(fd)),
                kind @ ConstraintKind::Pattern(_) => self
                    .spoken
                    .extend(text::items(kind).into_iter().flat_map(names).map(|it| &**it)),
                ConstraintKind::Cset(_) => continue,
                _ => {}
            }
            if !matches!(constraint.kind, ConstraintKind::Pattern(_)) {
                for (path, span) in text::paths_from_below(constraint) {
                    self.name(&path.attributes, span);
                }
            }
        }
    }

    fn name(&mut self, names: &'p [Name], span: Span) {
        names.iter().for_each(|name| _ = self.named.entry(name).or_insert(span));
    }

    /// Whether `fd` gives its node a category or a word.
    fn is_constituent(&self, fd: &Fd) -> bool {
        fd.iter().any(|constraint| match &constraint.kind {
            ConstraintKind::At(path, _) => {
                own(path).is_some_and(|it| it == self.cat || it == "lex")
            }
            _ => false,
        })
    }
}

struct Walk<'w, 'p> {
    uses: &'w Uses<'p>,
    text: &'w Text<'p>,
    findings: &'w mut Findings,
    /// The constituents of the FDs around this point that no pattern lists.
    beside: Vec<(&'p str, Span)>,
    seen: HashSet<(Span, &'p str)>,
}

impl<'p> Walk<'_, 'p> {
    /// Those of `beside` from `first` on belong to the same node as `fd`.
    fn fd(&mut self, fd: &'p Fd, first: usize) {
        let outer = self.beside.len();
        for constraint in fd {
            if let ConstraintKind::At(path, below) = &constraint.kind
                && let Some(name) = own(path)
                && self.uses.is_constituent(below)
                && !self.uses.spoken.contains(name)
            {
                self.beside.push((name, constraint.span));
            }
        }
        for constraint in fd {
            match &constraint.kind {
                ConstraintKind::At(_, below) => self.fd(below, self.beside.len()),
                ConstraintKind::Alt(alt) => {
                    alt.branches.iter().for_each(|branch| self.fd(&branch.fd, first));
                }
                kind @ ConstraintKind::Pattern(_) => {
                    self.pattern(&text::items(kind), constraint.span, first);
                }
                _ => {}
            }
        }
        self.beside.truncate(outer);
    }

    fn pattern(&mut self, items: &[&'p Item], span: Span, first: usize) {
        let listed: HashSet<&str> = items.iter().flat_map(|it| names(it)).map(|it| &**it).collect();
        let mut strays = Vec::new();
        for name in items.iter().flat_map(|item| names(item)).map(|name| &**name) {
            if !self.uses.named.contains_key(name)
                && !self.text.tested.contains(name)
                && self.seen.len() < MOST_ITEMS
                && self.seen.insert((span, name))
            {
                strays.push(name);
            }
        }
        let near = strays.iter().filter_map(|&name| Some((name, self.near(name, &listed, first)?)));
        let mut faults: IndexMap<_, _> = near.collect();
        for &(orphan, place) in self.beside[first..].iter().take(MOST_ITEMS) {
            let free = strays.iter().copied().filter(|name| !faults.contains_key(name));
            if faults.values().all(|meant| meant.0 != orphan)
                && let Some(name) = likest(orphan, free)
            {
                faults.insert(name, (orphan, place));
            }
        }
        if faults.is_empty() {
            return;
        }
        let unfilled: Vec<_> = faults.iter().map(|(name, _)| format!("`{name}`")).collect();
        let meant: Vec<_> = faults.iter().map(|(_, (meant, _))| format!("`{meant}`")).collect();
        let title = format!("nothing in the grammar fills {}", unfilled.join(" or "));
        let mut warning = Diagnostic::warning("unfilled-pattern-item", title)
            .label(span, format!("did you mean {}?", meant.join(" and ")))
            .hint(
                "an item with no value is left out of the sentence, unless the input gives it one",
            );
        for (_, (meant, place)) in faults {
            warning = warning.label(place, format!("the grammar has `{meant}` here"));
        }
        self.findings.add(warning);
    }

    /// An attribute that `name` could be a slip for, with its place.
    fn near(&self, name: &str, listed: &HashSet<&str>, first: usize) -> Option<(&'p str, Span)> {
        let (beside, named) = (&self.beside[first..], &self.uses.named);
        // Two items of one pattern are meant to differ, as are names that differ in a digit.
        let letters = |word: &str| word.replace(|letter: char| letter.is_ascii_digit(), "");
        let others = named.keys().copied().filter(|other| !listed.contains(other));
        let mut near = slips(name, others).into_iter().filter(|it| letters(it) != letters(name));
        let here = |meant: &str| beside.iter().find(|it| it.0 == meant).copied();
        let is_close = |other: &&str| {
            name.len() >= 4
                && strsim::osa_distance(name, other) <= 1 + name.len() / 8
                && name.chars().next() == other.chars().next()
        };
        (near.clone().find_map(here))
            .or_else(|| near.find(is_close).map(|meant| (meant, named[meant])))
    }
}

/// The attribute, if the path is just one of the FD's own.
fn own(path: &Path) -> Option<&str> {
    match (&path.start, &path.attributes[..]) {
        (PathStart::Here(climbs), [name]) if climbs.is_empty() => Some(name),
        _ => None,
    }
}

fn names(item: &Item) -> &[Name] {
    match item {
        Item::Attribute(name) => std::slice::from_ref(name),
        Item::Path(path) => &path.attributes,
    }
}
