//! Environment slot allocation (thesis 10.1).
//!
//! A choice point may come back to any slot written before it, so no slot is reused along a way
//! through the grammar. But the branches of an alt exclude each other, and share the same slots.

use fufcc_runtime::fuf::value::Slot;

use super::m3::Module;

/// The and-or tree of the code, with the slots that lowering asked for in each conjunction.
pub struct Scopes {
    /// For each conjunction, its alts; and for each alt, its branches. A branch is numbered after
    /// the conjunction that holds it.
    conjunctions: Vec<Vec<Vec<usize>>>,
    slots: Vec<Request>,
}

#[derive(Clone, Copy)]
enum Request {
    Within { conjunction: usize, words: u32 },
    SameAs(Slot),
}

impl Default for Scopes {
    fn default() -> Self {
        Self {
            conjunctions: vec![Vec::new()],
            slots: vec![Request::Within { conjunction: 0, words: 1 }],
        }
    }
}

impl Scopes {
    /// Starts an alt in `conjunction`.
    pub fn add_alt(&mut self, conjunction: usize) {
        self.conjunctions[conjunction].push(Vec::new());
    }

    /// Adds a branch to the latest alt of `conjunction`.
    pub fn add_branch(&mut self, conjunction: usize) -> usize {
        let branch = self.conjunctions.len();
        self.conjunctions.push(Vec::new());
        self.conjunctions[conjunction].last_mut().expect("an alt has been started").push(branch);
        branch
    }

    /// A provisional slot, for [`allocate`] to renumber.
    pub fn add_slot(&mut self, conjunction: usize, words: u32) -> Slot {
        self.slots.push(Request::Within { conjunction, words });
        Slot(self.slots.len() as u32 - 1)
    }

    /// One slot in `conjunction` for what each of an alt's branches has saved in one of its own.
    pub fn join(&mut self, conjunction: usize, slots: impl IntoIterator<Item = Slot>) -> Slot {
        let joined = self.add_slot(conjunction, 1);
        slots.into_iter().for_each(|slot| self.slots[slot.index()] = Request::SameAs(joined));
        joined
    }

    /// For each conjunction, the one that holds its alt.
    pub fn outer_conjunctions(&self) -> Vec<usize> {
        let mut outer = vec![0; self.conjunctions.len()];
        for (conjunction, alts) in self.conjunctions.iter().enumerate() {
            alts.iter().flatten().for_each(|&branch| outer[branch] = conjunction);
        }
        outer
    }

    /// The final number of each provisional slot, and the size of an environment.
    fn numbers(&self) -> (Vec<Slot>, u32) {
        let mut own = vec![0; self.conjunctions.len()];
        for request in &self.slots {
            if let Request::Within { conjunction, words } = *request {
                own[conjunction] += words;
            }
        }
        let mut size = own.clone();
        let widest = |branches: &[usize], size: &[u32]| {
            branches.iter().map(|&branch| size[branch]).max().unwrap_or(0)
        };
        for (conjunction, alts) in self.conjunctions.iter().enumerate().rev() {
            size[conjunction] += alts.iter().map(|branches| widest(branches, &size)).sum::<u32>();
        }
        let mut next = vec![0; own.len()];
        for (conjunction, alts) in self.conjunctions.iter().enumerate() {
            let mut start = next[conjunction] + own[conjunction];
            for branches in alts {
                branches.iter().for_each(|&branch| next[branch] = start);
                start += widest(branches, &size);
            }
        }
        let mut numbers = vec![Slot(0); self.slots.len()];
        for (index, request) in self.slots.iter().enumerate() {
            if let Request::Within { conjunction, words } = *request {
                numbers[index] = Slot(next[conjunction]);
                next[conjunction] += words;
            }
        }
        for (index, request) in self.slots.iter().enumerate().rev() {
            if let Request::SameAs(later) = request {
                numbers[index] = numbers[later.index()];
            }
        }
        (numbers, size[0])
    }
}

pub fn allocate(module: &mut Module, scopes: Scopes) {
    let (numbers, size) = scopes.numbers();
    let renumber = |slot: &mut Slot| *slot = numbers[slot.index()];
    for block in &mut module.blocks {
        let used = block.instructions.iter_mut().flat_map(|instruction| instruction.op.slots());
        used.chain(block.exit.slots()).for_each(renumber);
    }
    let tables = &mut module.tables;
    for site in &mut tables.waits {
        renumber(&mut site.return_slot);
        site.conditions.iter_mut().for_each(|condition| renumber(&mut condition.access.from));
    }
    let rows = tables.templates.iter_mut().flat_map(|template| &mut template.rows);
    rows.flat_map(|row| &mut row.links).for_each(|link| renumber(&mut link.to));
    tables.frame_slots = size;
}
