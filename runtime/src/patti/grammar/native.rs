//! The boundary with generated code.

use super::tables::Tables;
#[cfg(feature = "program")]
pub use crate::patti::program::fufcc_patti_main;
use crate::patti::tokens::Tokens;
use crate::patti::{Code, Match, PattiGrammar};

/// Takes the three arrays of [`Tokens`], the number of tokens, and room for the matches and one
/// more. Returns how many it found.
type Scanner = unsafe extern "C" fn(*const u32, *const u32, *const u32, u32, *mut Match) -> u32;
/// Takes a reading, and returns 1 or 0.
type Label = unsafe extern "C" fn(*const u32) -> u32;

/// What a compiled pattern file exports.
#[repr(C)]
pub struct Image {
    tables: *const u8,
    tables_length: usize,
    scanners: *const Scanner,
    labels: *const Label,
}

struct Native<'i> {
    scanners: &'i [Scanner],
    labels: &'i [Label],
}

impl Code for Native<'_> {
    fn unifies(&self, label: usize, reading: &[u32]) -> bool {
        // SAFETY: only this grammar's matcher reaches its code, with readings of the right size.
        unsafe { self.labels[label](reading.as_ptr()) != 0 }
    }

    fn scan(&self, scanner: usize, patterns: usize, tokens: &Tokens, found: &mut Vec<Match>) {
        let [oracles, starts, words] = tokens.parts();
        assert_eq!(oracles.last().unwrap_or(&0), &0, "the last sentence is ended");
        found.reserve(oracles.len() * patterns + 1);
        let (length, room) = (oracles.len() as u32, found.spare_capacity_mut().as_mut_ptr());
        // SAFETY: a scanner stops at the end of the last sentence, and finds at most one range for
        // each token and pattern.
        unsafe {
            let scan = self.scanners[scanner];
            let count =
                scan(oracles.as_ptr(), starts.as_ptr(), words.as_ptr(), length, room.cast());
            found.set_len(found.len() + count as usize);
        }
    }
}

impl Image {
    /// The grammar that the image stands for.
    ///
    /// # Safety
    ///
    /// The image must come from the version of the compiler that this runtime belongs to.
    pub unsafe fn load(&self) -> PattiGrammar<'_> {
        use std::slice::from_raw_parts;
        // SAFETY: the compiler wrote this many bytes there.
        let bytes = unsafe { from_raw_parts(self.tables, self.tables_length) };
        let tables = Tables::from_bytes(bytes).expect("the compiler wrote these tables");
        let count = tables.levels.iter().map(|level| level.scanners.len()).sum();
        // SAFETY: it also wrote a function for each scanner and label that the tables name.
        let (scanners, labels) = unsafe {
            (from_raw_parts(self.scanners, count), from_raw_parts(self.labels, tables.labels.len()))
        };
        PattiGrammar::new(tables, Box::new(Native { scanners, labels }))
    }
}
