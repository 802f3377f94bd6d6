//! An alt that is wide enough to become a table, and whose entries are mostly plain facts.

use super::{FEATURES, Generator, STRUCTURES, SYMBOLS};

/// Few enough that most have several entries.
const WORDS: u32 = 24;

impl Generator {
    pub(super) fn lexicon(&mut self) -> String {
        let mut notes =
            self.pick(&["", "", "(:index word)", "(:index word)", "(:index f)"]).to_owned();
        if self.one_in(6) {
            notes += &format!(" (:wait {})", self.pick(FEATURES));
        }
        // Entries that share one of these share their code.
        let common = [self.pair(1), self.pair(2), self.check()];
        let entries = self.many(70..=80, |this| this.entry(&common));
        let alt = format!("(alt {notes} ({entries} {}))", self.pick(&["", "", "()"]));
        if self.one_in(4) { format!("({} ({alt}))", self.pick(STRUCTURES)) } else { alt }
    }

    /// What an input says to look a word up.
    pub(super) fn look_up(&mut self) -> String {
        match self.random.u32(..8) {
            0 => String::new(),
            1 => format!("({} ({}))", self.pick(STRUCTURES), self.word()),
            2 => self.sense(),
            3 => self.word() + &self.sense(),
            _ => self.word(),
        }
    }

    fn entry(&mut self, common: &[String]) -> String {
        let mut pairs = vec![self.many(0..=2, Self::fact)];
        pairs.extend((!self.one_in(20)).then(|| self.word()));
        pairs.extend(self.one_in(2).then(|| self.sense()));
        pairs.extend(self.one_in(6).then(|| common[self.random.usize(..common.len())].clone()));
        pairs.extend(self.one_in(30).then(|| self.pair(2)));
        self.random.shuffle(&mut pairs);
        format!("({})", pairs.join(" "))
    }

    fn word(&mut self) -> String {
        let number = self.random.u32(..WORDS);
        match self.random.u32(..12) {
            0..2 => format!("(word {})", self.pick(SYMBOLS)),
            2 => format!("(word \"{}{number}\")", self.pick(&["w", "W"])),
            3 => format!("(word {})", self.pick(&["none", "any", "((f left))", "((f none))"])),
            _ => format!("(word w{number})"),
        }
    }

    fn sense(&mut self) -> String {
        format!("(sense {})", self.random.u32(..WORDS))
    }

    fn fact(&mut self) -> String {
        match self.random.u32(..12) {
            0 => self.conflation(),
            1 => self.check(),
            2 => format!("(word #(under {}))", self.pick(SYMBOLS)),
            3 => format!("({} ({} {}))", self.pick(STRUCTURES), self.feature(), self.feature()),
            4 => self.left_path(0),
            _ => self.feature(),
        }
    }
}
