//! `--emit=dot`: a grammar, drawn for Graphviz.

use std::fmt::Write;

use fufcc_frontend::fuf::tree::{Alt, AltKind, ConstraintKind, Fd, Name, Program};
use fufcc_runtime::dot::{self, ACCENT};
use hashbrown::{HashMap, HashSet};
use indexmap::IndexSet;

use super::debug::unknown;

/// Which definitions splice which. A `def-alt` is shaded, and one that nothing uses is dashed.
pub fn definitions(program: &Program) -> String {
    let mut out = dot::header("LR") + "  grammar [penwidth=2];\n";
    let mut named = HashMap::<_, Vec<_>>::new();
    for (at, definition) in program.definitions.iter().enumerate() {
        named.entry(&definition.name).or_default().push(at);
    }
    for (at, definition) in program.definitions.iter().enumerate() {
        let style = match (definition.used_by.is_empty(), definition.is_alt) {
            (true, _) => "style=\"rounded,dashed\"",
            (_, true) => ACCENT,
            _ => "style=solid",
        };
        let _ = writeln!(out, "  n{at} [label={}, {style}];", dot::centred([&definition.name]));
        for user in definition.used_by.iter().collect::<IndexSet<_>>() {
            // A def-alt and a def-conj may share a name, and then one splices the other.
            let mut namesakes = user.iter().filter_map(|name| named.get(name)).flatten();
            let _ = match namesakes.find(|&&other| other != at) {
                Some(from) => writeln!(out, "  n{from} -> n{at};"),
                None => writeln!(out, "  grammar -> n{at};"),
            };
        }
    }
    out + "}\n"
}

/// The type hierarchy, or the part of it from `top` down.
pub fn types(program: &Program, top: Option<&str>) -> Result<String, String> {
    let subtypes: HashMap<_, _> =
        program.types.iter().map(|it| (&*it.name, &it.subtypes)).collect();
    let all = program.types.iter().flat_map(|it| [&it.name].into_iter().chain(&it.subtypes));
    let mut shown: IndexSet<&str> = all.map(|name| &**name).collect();
    if let Some(top) = top {
        let top = *shown.get(top).ok_or_else(|| unknown("type", top, shown.iter().copied()))?;
        shown = IndexSet::from([top]);
    }
    let (mut out, mut from) = (dot::header("LR"), 0);
    while let Some(&name) = shown.get_index(from) {
        let style = if subtypes.contains_key(name) { ACCENT } else { "fillcolor=white" };
        let _ = writeln!(out, "  n{from} [label={}, {style}];", dot::centred([name]));
        for subtype in subtypes.get(name).into_iter().copied().flatten() {
            let _ = writeln!(out, "  n{from} -> n{};", shown.insert_full(subtype).0);
        }
        from += 1;
    }
    Ok(out + "}\n")
}

/// The and-or tree of the first alt with this name. The `def-alt`s within it are only named.
pub fn alt(program: &Program, name: &str) -> Result<String, String> {
    let mut alts = Vec::new();
    find_alts(&program.grammar, &mut alts);
    let Some(alt) = alts.iter().find(|alt| alt.name.as_deref() == Some(name)) else {
        return Err(unknown("alt", name, alts.iter().filter_map(|alt| alt.name.as_deref())));
    };
    let defined = program.definitions.iter().filter(|it| it.is_alt).map(|it| &it.name).collect();
    let mut tree = AndOr { out: dot::header("LR"), count: 0, defined };
    tree.alt(alt, "");
    Ok(tree.out + "}\n")
}

fn find_alts<'p>(fd: &'p Fd, alts: &mut Vec<&'p Alt>) {
    for constraint in fd {
        match &constraint.kind {
            ConstraintKind::At(_, below) => find_alts(below, alts),
            ConstraintKind::Alt(alt) => {
                alts.push(alt);
                alt.branches.iter().for_each(|branch| find_alts(&branch.fd, alts));
            }
            _ => {}
        }
    }
}

struct AndOr<'p> {
    out: String,
    count: usize,
    defined: HashSet<&'p Name>,
}

impl AndOr<'_> {
    fn node(&mut self, label: String, style: &str) -> usize {
        self.count += 1;
        let _ = writeln!(self.out, "  n{} [label={label}, {style}];", self.count);
        self.count
    }

    /// `place` leads from the branch around the alt to the FD that has it.
    fn alt(&mut self, alt: &Alt, place: &str) -> usize {
        let kind = match alt.kind {
            AltKind::Ordered => "alt",
            AltKind::Random => "ralt",
            AltKind::Opt => "opt",
        };
        let mut lines = vec![format!("{place}{kind} {}", alt.name.as_deref().unwrap_or_default())];
        if self.count > 0 && alt.name.as_ref().is_some_and(|name| self.defined.contains(name)) {
            return self.node(dot::centred(lines), &format!("{ACCENT}, peripheries=2"));
        }
        lines.extend(alt.index.as_ref().map(|key| format!("index: {}", key.join(" "))));
        lines.extend(alt.wait.iter().map(|wait| format!("wait: {}", wait.path)));
        lines.extend(alt.bk_classes.iter().map(|class| format!("bk-class: {class}")));
        for (heading, fd) in
            [("ignore when ", &alt.ignore_when), ("ignore unless ", &alt.ignore_unless)]
        {
            fd.iter().for_each(|fd| flatten(fd, heading, &mut lines, &mut Vec::new()));
        }
        let node = self.node(dot::centred(lines), ACCENT);
        for (number, branch) in (1..).zip(&alt.branches) {
            let (mut lines, mut alts) = (Vec::new(), Vec::new());
            flatten(&branch.fd, "", &mut lines, &mut alts);
            let style = if lines.is_empty() { "shape=point, width=0.1" } else { "style=solid" };
            let conjunction = self.node(dot::flush_left(lines), style);
            let _ =
                writeln!(self.out, "  n{node} -> n{conjunction} [label={number}, style=dashed];");
            for (place, alt) in alts {
                let inner = self.alt(alt, &place);
                let _ = writeln!(self.out, "  n{conjunction} -> n{inner};");
            }
        }
        node
    }
}

/// Sorts a conjunction into its plain constraints and its alts, each after the path to it.
fn flatten<'p>(
    fd: &'p Fd,
    place: &str,
    lines: &mut Vec<String>,
    alts: &mut Vec<(String, &'p Alt)>,
) {
    let before = if place.is_empty() { String::new() } else { format!("{}: ", place.trim_end()) };
    for constraint in fd {
        match &constraint.kind {
            ConstraintKind::At(path, below) => {
                flatten(below, &format!("{place}{path} "), lines, alts)
            }
            ConstraintKind::Alt(alt) => alts.push((before.clone(), alt)),
            kind @ ConstraintKind::Conflate(_) => lines.push(format!("{place}{kind}")),
            kind => lines.push(format!("{before}{kind}")),
        }
    }
}
