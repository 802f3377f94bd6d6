//! The pages that blocks have given back, where the system takes none back.

use std::ops::Range;

/// Runs of pages, in order. No two touch.
pub(super) struct FreePages(Vec<Range<usize>>);

impl FreePages {
    pub const fn new() -> Self {
        Self(Vec::new())
    }

    /// The first of so many pages, from the shortest run that has them.
    pub fn take(&mut self, pages: usize) -> Option<usize> {
        let fitting = self.0.iter_mut().filter(|run| run.len() >= pages);
        let run = fitting.min_by_key(|run| run.len())?;
        let first = run.start;
        run.start += pages;
        self.0.retain(|run| !run.is_empty());
        Some(first)
    }

    pub fn give(&mut self, pages: Range<usize>) {
        self.0.insert(self.0.partition_point(|run| run.start < pages.start), pages);
        self.0.dedup_by(|later, earlier| {
            let touches = earlier.end == later.start;
            if touches {
                earlier.end = later.end;
            }
            touches
        });
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn runs_are_split_and_joined_again() {
        let mut free = FreePages::new();
        [20..30, 0..4, 40..45].into_iter().for_each(|run| free.give(run));
        assert_eq!(
            [11, 5, 5, 5].map(|pages| free.take(pages)),
            [None, Some(40), Some(20), Some(25)]
        );
        [25..30, 40..45, 20..25, 30..40].into_iter().for_each(|run| free.give(run));
        assert_eq!([25, 4, 1].map(|pages| free.take(pages)), [Some(20), Some(0), None]);
    }
}
