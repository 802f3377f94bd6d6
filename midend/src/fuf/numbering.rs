//! Numbers the attributes and atoms of a grammar, and compiles its type hierarchy.
//!
//! The numbers depend only on the text, not on what later passes remove.

use fufcc_frontend::diagnostic::Diagnostic;
use fufcc_frontend::fuf::tree::{
    self, Atom, ConstraintKind, Expr, Fd, Item, Leaf, Name, PatternItem, Program,
};
use fufcc_runtime::fuf::atoms::{AtomEntry, AtomTable, Family, fold, identity};
use fufcc_runtime::fuf::layout::MAX_DIRECT_ATTRIBUTES;
use fufcc_runtime::fuf::linearizer::Morphology;
use fufcc_runtime::fuf::linearizer::graph::AtomKind;
use fufcc_runtime::fuf::linearizer::vocabulary::{Feature, Word};
use fufcc_runtime::fuf::number::Number;
use fufcc_runtime::fuf::tables::{ProceduralType, Tables};
use fufcc_runtime::fuf::value::{AtomId, AttrId};
use hashbrown::{DefaultHashBuilder, HashMap};
use indexmap::IndexMap;

use crate::types::TypeGraph;

pub struct Numbering {
    attributes: HashMap<Name, AttrId>,
    atoms: HashMap<(Family, String), AtomId>,
    bk_classes: Vec<Name>,
    pub types: TypeGraph,
}

impl Numbering {
    pub fn attribute(&self, name: &str) -> AttrId {
        self.attributes[name]
    }

    pub fn symbol(&self, name: &str) -> AtomId {
        self.atoms[&(Family::Symbol, fold(name).into_owned())]
    }

    /// The atom with just this spelling, added to the table if it is a second one.
    pub fn atom(&self, atom: &Atom, table: &mut AtomTable) -> AtomId {
        let (kind, text) = spelling(atom);
        let (family, folded) = identity(kind, &text);
        let canonical = self.atoms[&(family, folded.into_owned())];
        let entry = &table.entries[canonical.index()];
        if (entry.kind, &entry.text) == (kind, &text) {
            return canonical;
        }
        table.entries.push(AtomEntry { kind, text, canonical });
        AtomId(table.entries.len() as u32 - 1)
    }

    /// A bit for each class that a `define-bk-class` names.
    pub fn classes(&self, names: &[Name]) -> u32 {
        let known = self.bk_classes.iter().zip(0..);
        known.filter(|(class, _)| names.contains(class)).fold(0, |bits, (_, bit)| bits | 1 << bit)
    }
}

fn spelling(atom: &Atom) -> (AtomKind, String) {
    match atom {
        Atom::Symbol(name) => (AtomKind::Symbol, name.to_string()),
        Atom::String(text) => (AtomKind::String, text.to_string()),
        Atom::Character(char) => (AtomKind::Character, char.to_string()),
        Atom::Number(text) => match Number::parse(text) {
            Some(Ok(number)) => (number.kind(), number.to_string()),
            _ => (AtomKind::Integer, text.to_string()),
        },
    }
}

/// The top bit is left for the choice points that answer every failure.
const MAX_BK_CLASSES: usize = 31;

pub fn number(program: &Program) -> Result<(Numbering, Tables), Vec<Diagnostic>> {
    let mut census = Census::default();
    census.program(program);
    let mut tables = Tables::default();
    let attributes = number_attributes(&census, &mut tables);
    let (atoms, types) = number_atoms(census, program, &mut tables.atoms);
    let mut bk_classes: Vec<_> =
        program.bk_classes.iter().flat_map(|(_, classes)| classes.clone()).collect();
    bk_classes.sort();
    bk_classes.dedup();
    if bk_classes.len() > MAX_BK_CLASSES {
        let title = format!("the grammar defines {} bk-classes", bk_classes.len());
        return Err(vec![
            Diagnostic::error(title).hint(format!("at most {MAX_BK_CLASSES} are supported")),
        ]);
    }
    let numbering = Numbering { attributes, atoms, bk_classes, types };
    for (attribute, classes) in &program.bk_classes {
        tables.bk_classes.resize(tables.attributes.len(), 0);
        tables.bk_classes[numbering.attribute(attribute).index()] = numbering.classes(classes);
    }
    let not_unified = program.settings.categories_not_unified.iter();
    tables.categories_not_unified = not_unified.map(|name| numbering.symbol(name)).collect();
    tables.procedural_types.extend(program.procedural_types.iter().map(|known| ProceduralType {
        attr: numbering.attribute(&known.attribute),
        function: (&*known.attribute != "tpattern").then(|| known.function.to_string()),
    }));
    tables.morphology = program.settings.modern_morphology.then_some(Morphology::Modern);
    for entry in &program.lexicon {
        // A property that the linearizer never reads can change nothing.
        let _ = tables.lexicon.store(&entry.word, &entry.property, &entry.form);
    }
    Ok((numbering, tables))
}

/// The most used attributes get a cell in every row. They go in order of first mention, which puts
/// those that are used together in one cache line.
fn number_attributes(census: &Census, tables: &mut Tables) -> HashMap<Name, AttrId> {
    let mut order: Vec<_> = (0..census.attributes.len()).collect();
    order.sort_by_key(|&index| std::cmp::Reverse(census.attributes[index]));
    let direct = order.len().min(MAX_DIRECT_ATTRIBUTES as usize);
    order[..direct].sort_unstable();
    tables.direct_attributes = direct as u32;
    let names = order
        .into_iter()
        .filter_map(|index| census.attributes.get_index(index))
        .map(|(name, _)| name);
    tables.attributes = names.clone().map(|name| name.to_string()).collect();
    names.cloned().zip((0..).map(AttrId)).collect()
}

fn number_atoms(
    mut census: Census,
    program: &Program,
    table: &mut AtomTable,
) -> (HashMap<(Family, String), AtomId>, TypeGraph) {
    let mut edges = Vec::new();
    for definition in &program.types {
        let general = census.symbol(&definition.name);
        edges.extend(definition.subtypes.iter().map(|name| (general, census.symbol(name))));
    }
    // `none` and `any` are the first two of the census, and belong to no hierarchy.
    edges.retain(|&(general, specific)| general.min(specific) >= 2);
    let graph = |count: usize, number: &dyn Fn(u32) -> u32| {
        let mut graph = TypeGraph::new(count);
        edges
            .iter()
            .for_each(|&(general, specific)| graph.add_subtype(number(general), number(specific)));
        graph
    };
    let first = graph(census.atoms.len(), &|id| id);
    let mut order = first.top_down();
    order.retain(|&id| id >= 2);
    order.sort_by_key(|&id| !first.has_subtypes(id));

    let twin = |((family, text), _): (&(Family, String), _)| {
        let symbol =
            census.atoms.get_index_of(&(Family::Symbol, text.clone())).filter(|&id| id >= 2)?;
        (*family == Family::String).then_some(symbol)
    };
    let twins: Vec<_> = census
        .atoms
        .iter()
        .enumerate()
        .filter_map(|(string, entry)| Some([twin(entry)?, string]))
        .collect();
    let mut numbers = vec![AtomId::NONE; census.atoms.len()];
    numbers[1] = AtomId::ANY;
    let start = AtomId::FIRST_ORDINARY.0 + twins.len() as u32;
    order.iter().zip(start..).for_each(|(&id, number)| numbers[id as usize] = AtomId(number));

    let reserved = ["none", "any", "unbound", "empty", "structure"]
        .map(|name| (AtomKind::Symbol, name.to_owned()));
    let listed = twins.iter().map(|twin| twin[1]).chain(order.iter().map(|&id| id as usize));
    let spellings = reserved.into_iter().chain(listed.map(|id| census.atoms[id].clone()));
    table.entries = spellings
        .zip(0..)
        .map(|((kind, text), id)| AtomEntry { kind, text, canonical: AtomId(id) })
        .collect();
    table.duals = twins.iter().map(|twin| twin.map(|id| numbers[id])).collect();
    table.first_final =
        AtomId(start + order.iter().filter(|&&id| first.has_subtypes(id)).count() as u32);
    table.first_respelled = AtomId(table.entries.len() as u32);
    let types = graph(table.entries.len(), &|id| numbers[id as usize].0);
    table.hierarchy = types.compile();
    (census.atoms.into_keys().zip(numbers).collect(), types)
}

/// Every attribute with its number of mentions, and every atom with its first spelling.
#[derive(Default)]
struct Census {
    attributes: IndexMap<Name, usize, DefaultHashBuilder>,
    atoms: IndexMap<(Family, String), (AtomKind, String), DefaultHashBuilder>,
}

impl Census {
    fn program(&mut self, program: &Program) {
        let settings = &program.settings;
        let fixed =
            ["pattern".into(), settings.cset_attribute.clone(), settings.cat_attribute.clone()];
        // The linearizer asks every constituent for its first few features.
        let (often, seldom) = Feature::ALL[1..].split_at(Feature::Number as usize);
        for name in fixed.into_iter().chain(often.iter().map(|feature| feature.name().into())) {
            self.attributes.insert(name, usize::MAX);
        }
        for name in ["none", "any"] {
            self.symbol(name);
        }
        self.fd(&program.grammar);
        let others = seldom.iter().map(|feature| feature.name()).chain(["car", "cdr"]);
        others.for_each(|name| self.attribute(&name.into()));
        program.bk_classes.iter().for_each(|(name, _)| self.attribute(name));
        program.procedural_types.iter().for_each(|known| self.attribute(&known.attribute));
        let symbols = Word::ALL.iter().map(|word| word.name()).chain(["t"]);
        for name in symbols.chain(settings.categories_not_unified.iter().map(|name| &**name)) {
            self.symbol(name);
        }
    }

    fn attribute(&mut self, name: &Name) {
        let count = self.attributes.entry(name.clone()).or_default();
        *count = count.saturating_add(1);
    }

    fn attributes(&mut self, names: &[Name]) {
        names.iter().for_each(|name| self.attribute(name));
    }

    fn atom(&mut self, atom: &Atom) -> u32 {
        let (kind, text) = spelling(atom);
        let (family, folded) = identity(kind, &text);
        let entry = self.atoms.entry((family, folded.into_owned()));
        let index = entry.index();
        entry.or_insert((kind, text));
        index as u32
    }

    fn symbol(&mut self, name: &str) -> u32 {
        self.atom(&Atom::Symbol(name.into()))
    }

    fn leaf(&mut self, leaf: &Leaf) {
        match leaf {
            Leaf::Atom(atom) => _ = self.atom(atom),
            Leaf::Under { bound, .. } => _ = self.symbol(bound),
            Leaf::None | Leaf::Any | Leaf::Given => {}
        }
    }

    fn item(&mut self, item: &Item) {
        match item {
            Item::Attribute(name) => self.attribute(name),
            Item::Path(path) => self.attributes(&path.attributes),
        }
    }

    fn fd(&mut self, fd: &Fd) {
        for constraint in fd {
            match &constraint.kind {
                ConstraintKind::At(path, fd) => {
                    self.attributes(&path.attributes);
                    self.fd(fd);
                }
                ConstraintKind::Leaf(leaf) => self.leaf(leaf),
                ConstraintKind::Conflate(path) => self.attributes(&path.attributes),
                ConstraintKind::Fset(names) => self.attributes(names),
                ConstraintKind::Pattern(items) => items.iter().for_each(|item| {
                    if let PatternItem::Item { item, .. } = item {
                        self.item(item);
                    }
                }),
                ConstraintKind::Cset(cset) => {
                    let lists = [&cset.exactly, &cset.basis, &cset.added, &cset.removed];
                    lists.into_iter().flatten().for_each(|item| self.item(item));
                }
                ConstraintKind::Procedural { attribute, .. } => self.attribute(attribute),
                ConstraintKind::Control(expr) | ConstraintKind::Test(expr) => self.expr(expr),
                ConstraintKind::Alt(alt) => self.alt(alt),
                _ => {}
            }
        }
    }

    fn alt(&mut self, alt: &tree::Alt) {
        self.attributes(alt.index.as_deref().unwrap_or_default());
        for wait in &alt.wait {
            self.attributes(&wait.path.attributes);
            self.leaf(&wait.bound);
        }
        let branches = alt.branches.iter().map(|branch| &branch.fd);
        branches.chain(&alt.ignore_when).chain(&alt.ignore_unless).for_each(|fd| self.fd(fd));
    }

    fn expr(&mut self, expr: &Expr) {
        match expr {
            Expr::Constant(atom) => _ = self.atom(atom),
            Expr::Read(path) => self.attributes(&path.attributes),
            _ => expr.operands().iter().for_each(|operand| self.expr(operand)),
        }
    }
}
