//! M3 code as text, for `--emit=m3`.

use std::fmt::Write;

use fufcc_runtime::fuf::layout::choice::RUNNING;
use fufcc_runtime::fuf::linearizer::graph::AtomKind;
use fufcc_runtime::fuf::pattern::{self, Item};
use fufcc_runtime::fuf::tables::{Access, Climb, Origin, Tables};
use fufcc_runtime::fuf::value::{AtomId, AttrId, Label, Node, RouteId, SiteId, Slot};

use super::goal::closes;
use super::m3::{Exit, Module, Op, RowAttr};

/// Formats a module's blocks, with names in place of numbers, for `--emit=m3`.
pub fn listing(module: &Module) -> String {
    let names = Names(&module.tables);
    let mut out = format!(
        "; {} slots, {} meetings of patterns foreseen\nentry {}\n",
        module.tables.frame_slots,
        module.tables.foreseen.len(),
        label(module.tables.entry)
    );
    for (index, block) in (0..).zip(&module.blocks) {
        let alt = block.alt.as_ref().map_or_else(String::new, |name| format!("{name}, "));
        let _ = writeln!(out, "{:<8}; {alt}line {}", format!("L{index}:"), block.line);
        for instruction in &block.instructions {
            let _ = writeln!(out, "    {}", names.op(&instruction.op));
        }
        if !matches!(block.exit, Exit::Goto(next) if next == Label(index + 1)) {
            let _ = writeln!(out, "    {}", names.exit(&block.exit));
        }
    }
    out
}

fn label(label: Label) -> String {
    match label {
        Label::FAIL => "fail".to_owned(),
        Label::DONE => "done".to_owned(),
        Label::YES => "yes".to_owned(),
        Label::NO => "no".to_owned(),
        Label(index) => format!("L{index}"),
    }
}

fn slot(slot: Slot) -> String {
    format!("s{}", slot.0)
}

fn spaced(words: impl IntoIterator<Item = impl AsRef<str>>) -> String {
    words.into_iter().map(|word| word.as_ref().to_owned()).collect::<Vec<_>>().join(" ")
}

struct Names<'t>(&'t Tables);

impl Names<'_> {
    fn attr(&self, attr: AttrId) -> &str {
        &self.0.attributes[attr.index()]
    }

    fn atom(&self, atom: AtomId) -> String {
        let entry = &self.0.atoms.entries[atom.index()];
        match entry.kind {
            _ if (AtomId::KEY_UNBOUND..AtomId::FIRST_ORDINARY).contains(&atom) => {
                format!("<{}>", entry.text)
            }
            _ if self.0.atoms.readings(atom).is_some() => format!("<text {}>", entry.text),
            AtomKind::String => format!("{:?}", entry.text),
            AtomKind::Character => format!("#\\{}", entry.text),
            _ => entry.text.clone(),
        }
    }

    fn way(&self, from: Slot, attrs: &[AttrId]) -> String {
        let attrs = attrs.iter().filter(|&&attr| attr != AttrId::OWN);
        attrs.fold(slot(from), |way, &attr| way + "." + self.attr(attr))
    }

    fn arc(&self, arc: RowAttr) -> String {
        self.way(arc.row, &[arc.attr])
    }

    fn access(&self, access: &Access) -> String {
        self.way(access.from, &access.attrs)
    }

    fn route(&self, route: RouteId) -> String {
        let route = &self.0.routes[route.index()];
        let start = match &route.origin {
            Origin::Root => vec!["root"],
            Origin::Climb(climbs) => {
                climbs.iter().map(|&climb| if climb == Climb::Up { "^" } else { "^~" }).collect()
            }
        };
        let steps: Vec<_> =
            start.into_iter().chain(route.attrs.iter().map(|&attr| self.attr(attr))).collect();
        if steps.is_empty() { "here".to_owned() } else { steps.join(".") }
    }

    fn op(&self, op: &Op) -> String {
        match *op {
            Op::Origin { to, route } => format!("{} = origin {}", slot(to), self.route(route)),
            Op::Enter { from, ref steps } => {
                let attrs: Vec<_> = steps.iter().map(|step| step.0).collect();
                format!(
                    "{} = enter {}",
                    spaced(steps.iter().map(|step| slot(step.1))),
                    self.way(from, &attrs)
                )
            }
            Op::Unify(arc, atom) => format!("unify {} {}", self.arc(arc), self.atom(atom)),
            Op::Admits(ref access, atom) => {
                format!("admits {} {}", self.access(access), self.atom(atom))
            }
            Op::Given(ref access) => format!("given {}", self.access(access)),
            Op::Under(ref access, bound, strict) => {
                format!(
                    "{} {} {}",
                    if strict { "sunder" } else { "under" },
                    self.access(access),
                    self.atom(bound)
                )
            }
            Op::Conflate(left, right) => format!("conflate {} {}", self.arc(left), self.arc(right)),
            Op::Close(row, set) => {
                let attrs = (0..self.0.attributes.len() as u32).map(AttrId);
                let open = attrs
                    .filter(|&attr| attr != AttrId::CSET && !closes(self.0, set, attr))
                    .map(|attr| self.attr(attr));
                format!("fset {} ({})", slot(row), spaced(open))
            }
            Op::Object(arc, object) => format!("special {} @{object}", self.arc(arc)),
            Op::Try(alternative, 0 | RUNNING) => format!("try {}", label(alternative)),
            Op::Try(alternative, classes) => {
                format!("try {} for classes {:#x}", label(alternative), classes & !RUNNING)
            }
            Op::Retry(alternative) => format!("retry {}", label(alternative)),
            Op::Facts { cursor, run } => format!("facts {run} of {}", slot(cursor)),
            Op::Note(note) => format!("note {note}"),
            Op::Trust => "trust".to_owned(),
            Op::Mark(to) => format!("{} = mark", slot(to)),
            Op::Rewind(mark) => format!("rewind {}", slot(mark)),
            Op::Release(mark) => format!("release {}", slot(mark)),
            Op::Classes(classes) => format!("classes {classes:#x}"),
            Op::InheritClasses(route) => format!("classes of {}", self.route(route)),
            Op::DeferTest(code) => format!("test {} at the end", label(code)),
            Op::Constant(to, value) => match value.node() {
                Node::Atom(atom) => format!("{} = {}", slot(to), self.atom(atom)),
                _ => format!("{} = nil", slot(to)),
            },
            Op::Read(to, ref access) => format!("{} = read {}", slot(to), self.access(access)),
            Op::Apply { to, primitive, operands: [left, right], .. } => {
                let operands = [left].into_iter().chain((right != left).then_some(right));
                format!("{} = {} {}", slot(to), primitive.name(), spaced(operands.map(slot)))
            }
        }
    }

    fn exit(&self, exit: &Exit) -> String {
        match *exit {
            Exit::Goto(next) if next.is_block() => format!("goto {}", label(next)),
            Exit::Goto(next) => label(next),
            Exit::Switch { ref key, ref cases, default } => {
                let mut text = format!("switch {}", self.access(key));
                for (keys, next) in cases {
                    let _ = write!(
                        text,
                        "\n        {} -> {}",
                        spaced(keys.iter().map(|&key| self.atom(key))),
                        label(*next)
                    );
                }
                text + "\n        else -> " + &label(default)
            }
            Exit::IfNil { value, then, otherwise } => {
                format!("if {} -> {} else {}", slot(value), label(otherwise), label(then))
            }
            Exit::IfBacktracked { count, then, otherwise } => {
                format!("if backtracked {count} -> {} else {}", label(then), label(otherwise))
            }
            Exit::Build { at, site, to, then, otherwise } => {
                let rows = self.0.templates[site.index()].rows.len();
                format!(
                    "{} = build {} ({rows} rows) -> {} else {}",
                    slot(to),
                    self.arc(at),
                    label(then),
                    label(otherwise)
                )
            }
            Exit::Wake { next } => format!("wake -> {}", label(next)),
            Exit::Wait { site, body, next } => format!(
                "wait {} -> {} else freeze, {}",
                self.conditions(site),
                label(body),
                label(next)
            ),
            Exit::Resume { return_slot, next } => {
                format!("resume {} or {}", slot(return_slot), label(next))
            }
            Exit::Pattern { row, site, next } => {
                format!("pattern {} {} -> {}", slot(row), self.pattern(site), label(next))
            }
            Exit::External { site, next } => {
                format!("external {} -> {}", self.0.callbacks[site.index()].function, label(next))
            }
            Exit::Table { address, section, cursor, base, ref shapes, otherwise, .. } => format!(
                "{} = table {} ({} entries{}) -> {} else {}",
                slot(cursor),
                slot(base),
                self.0.static_at(address)[1],
                section
                    .map_or_else(String::new, |(outer, _)| format!(", those of {}", slot(outer))),
                spaced(shapes.iter().copied().map(label)),
                label(otherwise)
            ),
            Exit::Shuffle(site) => format!(
                "shuffle {}",
                spaced(self.0.shuffles[site.index()].branches.iter().copied().map(label))
            ),
        }
    }

    fn conditions(&self, site: SiteId) -> String {
        spaced(self.0.waits[site.index()].conditions.iter().map(
            |condition| match condition.bound {
                Some((bound, _)) => {
                    format!("({} under {})", self.access(&condition.access), self.atom(bound))
                }
                None => self.access(&condition.access),
            },
        ))
    }

    fn pattern(&self, site: SiteId) -> String {
        let site = &self.0.patterns[site.index()];
        let items = pattern::items(self.0.static_at(site.pattern)).map(|item| match item.route() {
            Some(route) => self.route(route) + if item.is_mergeable() { "*" } else { "" },
            None => if item == Item::DOTS { "dots" } else { "pound" }.to_owned(),
        });
        format!("({})", spaced(items))
    }
}
