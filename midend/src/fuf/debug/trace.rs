//! `--trace`: the search, a line an event.

use std::io::Write;

use fufcc_frontend::fuf::tree::Name;
use fufcc_frontend::source::Sources;
use fufcc_runtime::fuf::Machine;
use fufcc_runtime::fuf::inspect::Content;
use fufcc_runtime::fuf::tables::Route;
use fufcc_runtime::fuf::value::{AtomId, AttrId};

use super::conflict::{Conflict, Side, leaf_text, path_text};
use super::line_of;
use super::notes::{Demand, Note};
use super::observer::{Event, Journal, Listener};
use super::strangers::unknown;
use super::vocabulary::symbols;
use crate::fuf::goal::Leaf;
use crate::fuf::m3::Module;

const DEEPEST_INDENT: usize = 30;

/// A listener that writes a line for each choice, failure, freeze and thaw of a search.
pub struct Trace<'m> {
    sources: &'m Sources,
    /// The alts and flags to show, and the categories. An empty list stands for all.
    names: &'m [String],
    categories: Vec<AtomId>,
    out: Box<dyn Write + Send + 'm>,
    /// For each entry of the journal, what holds after it.
    modes: Vec<Mode>,
    /// The constituent that the last line was about.
    heading: Option<String>,
    has_started: bool,
    /// Held back, as a comment may look like an input at first.
    title: Option<String>,
}

#[derive(Clone, Default)]
struct Mode {
    /// The flags that have been opened and not closed.
    flags: Vec<Name>,
    is_off: bool,
}

impl<'m> Trace<'m> {
    /// A trace of the alts and flags in `names`, within `categories`. An empty list stands for all.
    ///
    /// It fails if the grammar has no such alt, flag or category. Names are in lower case.
    pub fn new(
        module: &Module,
        sources: &'m Sources,
        names: &'m [String],
        categories: &[String],
        out: Box<dyn Write + Send + 'm>,
    ) -> Result<Self, String> {
        let flags = module.notes.list.iter().filter_map(|(note, _)| match note {
            Note::Flag(flag) => Some(&**flag),
            _ => None,
        });
        let alts = module.notes.alts.iter().filter_map(|alt| alt.name.as_deref());
        let known: Vec<_> = alts.chain(flags).collect();
        if let Some(name) = names.iter().find(|name| !known.contains(&name.as_str())) {
            return Err(unknown("alt or flag", name, known));
        }
        let category = |name: &String| {
            let all = || symbols(&module.tables);
            let found = all().find(|symbol| symbol.1 == name).map(|symbol| symbol.0);
            found.ok_or_else(|| unknown("category", name, all().map(|symbol| symbol.1)))
        };
        let categories = categories.iter().map(category).collect::<Result<_, _>>()?;
        let (modes, heading, has_started) = Default::default();
        Ok(Self { sources, names, categories, out, modes, heading, has_started, title: None })
    }

    /// Starts on another input. The heading `input …` waits until there is a line to go under it.
    pub fn begin(&mut self, input: &str) {
        self.has_started = false;
        self.title = Some(format!("input {input}\n"));
    }

    /// Writes how the input ended, and flushes. `problem`, if any, is `fail`, `limit` or `error`.
    pub fn end(&mut self, problem: Option<&str>) {
        self.write(0, &problem.map_or("solved".to_owned(), |kind| format!("no result: <{kind}>")));
        let _ = self.out.flush();
    }

    /// There is nowhere to report that this failed.
    fn write(&mut self, depth: usize, line: &str) {
        let title = self.title.take().unwrap_or_default();
        let _ = writeln!(self.out, "{title}{:1$}{line}", "", 2 * depth.min(DEEPEST_INDENT));
    }

    fn wants(&self, name: &str) -> bool {
        self.names.iter().any(|wanted| wanted == name)
    }

    fn is_shown(&self, journal: &Journal, machine: &Machine) -> bool {
        let (top, mode) = (journal.top(), &self.modes[journal.top()]);
        let own = match *journal.note(top) {
            Note::Wait(alt) | Note::Body(alt) | Note::Skip(alt) | Note::Alt(alt) => {
                Some(&journal.notes.alts[alt])
            }
            _ => None,
        };
        let around = journal.branches(top).filter_map(|branch| Some(journal.branch(branch)?.0));
        let mut names = own.into_iter().chain(around).filter_map(|alt| alt.name.as_ref());
        let is_under = |&bound| matches!(category(journal, machine), Some(cat) if machine.is_under(cat, bound));
        // What is asked for by name is shown even where the grammar has turned tracing off.
        let is_switch = matches!(journal.note(top), Note::Flag(flag) if &**flag == "%trace-off%");
        (!mode.is_off || is_switch || !self.names.is_empty())
            && !journal.entries[top].is_probe
            && (self.names.is_empty()
                || names.any(|name| self.wants(name))
                || mode.flags.iter().any(|flag| self.wants(flag))
                || matches!(journal.note(top), Note::Flag(flag) if self.wants(flag)))
            && (self.categories.is_empty() || self.categories.iter().any(is_under))
    }

    fn push_mode(&mut self, note: &Note) {
        let mut mode = self.modes.last().cloned().unwrap_or_default();
        match note {
            Note::Constituent => mode.flags.clear(),
            Note::Flag(flag) => match &**flag {
                "%trace-on%" | "%trace-off%" => mode.is_off = &**flag == "%trace-off%",
                "%break%" => {}
                _ if mode.flags.contains(flag) => mode.flags.retain(|open| open != flag),
                _ => mode.flags.push(flag.clone()),
            },
            _ => {}
        }
        self.modes.push(mode);
    }

    fn line(&self, event: Event, journal: &Journal, machine: &mut Machine) -> Option<String> {
        let (top, alts) = (journal.top(), &journal.notes.alts);
        let (entry, mut span) = (journal.entries[top], journal.span(top));
        let path =
            |machine: &Machine, route| path_text(machine, machine.way_back(entry.scope, route));
        let text = match (event, journal.note(top)) {
            (Event::Failed, _) => machine.in_the_past(entry.trail, |machine| {
                format!("fail: {}", Conflict::find(journal, top, machine).describe(machine))
            }),
            (Event::Froze, &Note::Wait(alt)) => {
                let paths: Vec<_> =
                    alts[alt].waits.iter().map(|wait| path(machine, wait)).collect();
                format!("freeze {}, to wait for {}", alts[alt].title, paths.join(" and "))
            }
            (Event::Thawed { is_forced }, &Note::Body(alt)) => {
                span = alts[alt].span;
                let when = if is_forced { ", as nothing else is left to do" } else { "" };
                format!("thaw {}{when}", alts[alt].title)
            }
            (Event::Noted, &Note::Skip(alt)) => {
                span = alts[alt].span;
                format!("ignore {}", alts[alt].title)
            }
            (Event::Noted, &Note::Alt(alt)) => {
                return Some(format!("\"{}\"", alts[alt].demo.as_ref()?));
            }
            (Event::Noted, Note::Branch(_)) => {
                let ((alt, index), start) = (journal.branch(top)?, journal.entries[top - 1]);
                let back = if start.has_ended { "backtrack to " } else { "" };
                let key = alt.index.as_ref().map(|key| Side::at(machine, entry.scope, key));
                let key =
                    key.filter(|key| start.tries == 0 && matches!(key.content(), Content::Atom(_)));
                let reason =
                    key.map_or_else(String::new, |key| format!(", as {}", key.describe(machine)));
                format!("{back}{}: {}{reason}", alt.title, alt.branch_title(index))
            }
            (Event::Noted, Note::Flag(flag)) if &**flag == "%break%" => {
                let mut text = "%break% with the graph ".to_owned();
                machine.write_fd(&mut text);
                text
            }
            (Event::Noted, Note::Flag(flag)) => flag.to_string(),
            (Event::Noted, Note::Goal(demand)) if !self.modes[top].flags.is_empty() => match demand
            {
                Demand::Leaf(route, Leaf::Any) => {
                    format!("{} needs a value by the end", path(machine, route))
                }
                Demand::Leaf(route, leaf) => {
                    format!("{} needs {}", path(machine, route), leaf_text(machine, *leaf))
                }
                Demand::Conflate(left, right) => {
                    format!("{} = {}", path(machine, left), path(machine, right))
                }
                Demand::Fset(route, set) => {
                    format!("{} allows {}", path(machine, route), machine.allowed(*set).join(", "))
                }
                Demand::Object(route, object) => {
                    format!("{} needs `{}`", path(machine, route), machine.object_text(*object))
                }
                Demand::Condition { .. } => "check a condition".to_owned(),
                Demand::Other => return None,
            },
            _ => return None,
        };
        Some(format!("{text} ({})", line_of(span, self.sources)))
    }
}

impl Listener for Trace<'_> {
    fn hear(&mut self, event: Event, journal: &Journal, machine: &mut Machine) {
        match event {
            Event::Started => {
                (self.modes, self.heading) = Default::default();
                if std::mem::replace(&mut self.has_started, true) {
                    self.write(0, "start again, with more memory");
                }
                return;
            }
            Event::Undoing => return self.modes.truncate(journal.top()),
            Event::Rejected if self.names.is_empty() && self.categories.is_empty() => {
                return self.write(0, "fail: the final checks, such as that every `any` is filled");
            }
            Event::Rejected | Event::Paused => return,
            Event::Noted => self.push_mode(journal.note(journal.top())),
            _ => {}
        }
        let top = journal.top();
        if let Note::Constituent = journal.note(top) {
            self.heading = None;
        }
        if !self.is_shown(journal, machine) {
            return;
        }
        let Some(line) = self.line(event, journal, machine) else { return };
        let path =
            path_text(machine, machine.way_back(journal.entries[top].scope, &Route::default()));
        if self.heading.as_ref() != Some(&path) {
            let cat =
                category(journal, machine).map(|cat| format!(", cat {}", machine.atom_text(cat)));
            self.write(0, &format!("constituent {path}{}", cat.unwrap_or_default()));
            self.heading = Some(path);
        }
        let is_branch = matches!((event, journal.note(top)), (Event::Noted, Note::Branch(_)));
        self.write(journal.branches(top).count() + usize::from(!is_branch), &line);
    }
}

fn category(journal: &Journal, machine: &Machine) -> Option<AtomId> {
    let route = Route { attrs: vec![AttrId::CAT], ..Route::default() };
    match Side::at(machine, journal.entries[journal.top()].scope, &route).content() {
        Content::Atom(cat) => Some(cat),
        _ => None,
    }
}
