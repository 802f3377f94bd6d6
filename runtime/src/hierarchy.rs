//! A type hierarchy with constant-time subsumption and meet. The mid end builds it.

use hashbrown::HashMap;
use serde::{Deserialize, Serialize};

/// Which types subsume which, and what any two meet in.
///
/// Types are numbered from 0. A number outside the hierarchy is a type related only to itself.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Hierarchy {
    /// Only the types numbered below this have subtypes, and so a row in `below`.
    generals: u32,
    row_words: u32,
    below: Vec<u32>,
    /// The meets of types of which neither subsumes the other.
    #[serde(with = "crate::sorted_map")]
    meets: HashMap<(u32, u32), u32>,
}

impl Hierarchy {
    /// `types` unrelated types, of which the first `generals` may be given subtypes.
    pub fn new(generals: u32, types: u32) -> Self {
        let row_words = types.div_ceil(32);
        let below = vec![0; generals as usize * row_words as usize];
        Self { generals, row_words, below, meets: HashMap::new() }
    }

    /// Puts `specific`, and all that is below it so far, below `general`.
    pub fn add_subtype(&mut self, general: u32, specific: u32) {
        let (row, words) = (self.row_start(general), self.row_words as usize);
        self.below[row + specific as usize / 32] |= 1 << (specific % 32);
        if specific < self.generals {
            let inherited = self.row_start(specific);
            for word in 0..words {
                self.below[row + word] |= self.below[inherited + word];
            }
        }
    }

    /// Decides `meet(left, right)` for two types of which neither subsumes the other.
    pub fn set_meet(&mut self, left: u32, right: u32, meet: u32) {
        self.meets.insert((left, right), meet);
    }

    /// Whether `specific` is `general` itself, or lies anywhere below it.
    #[inline]
    pub fn subsumes(&self, general: u32, specific: u32) -> bool {
        general == specific
            || (general < self.generals
                && specific / 32 < self.row_words
                && self.below[self.row_start(general) + specific as usize / 32] >> (specific % 32)
                    & 1
                    != 0)
    }

    /// The most general common subtype of two types, or `None` if they have none.
    #[inline]
    pub fn meet(&self, left: u32, right: u32) -> Option<u32> {
        if self.subsumes(right, left) {
            Some(left)
        } else if self.subsumes(left, right) {
            Some(right)
        } else if left < self.generals && right < self.generals {
            self.meets.get(&(left, right)).copied()
        } else {
            None
        }
    }

    /// The proper subtypes of `general`, in order.
    pub fn subtypes(&self, general: u32) -> impl Iterator<Item = u32> + '_ {
        let row = match general < self.generals {
            true => &self.below[self.row_start(general)..][..self.row_words as usize],
            false => &[],
        };
        (0..).zip(row).flat_map(|(index, &word)| {
            crate::bits::Ones(word.into()).map(move |bit| index * 32 + bit)
        })
    }

    fn row_start(&self, general: u32) -> usize {
        general as usize * self.row_words as usize
    }
}
