//! What the spelling of a word in lower case tells of its sound.

pub fn is_vowel(letter: u8) -> bool {
    matches!(letter, b'a' | b'e' | b'i' | b'o' | b'u')
}

/// Unlike [`is_vowel`], knows the y of "gym" from that of "yap", and the u of "quit" and "vague".
pub fn sounds_vowel(word: &[u8], index: usize) -> bool {
    let before_vowel = word.get(index + 1).copied().is_some_and(is_vowel);
    match word[..=index] {
        [.., b'y'] => !before_vowel,
        [.., b'q' | b'g', b'u'] => !before_vowel,
        [.., letter] => is_vowel(letter) || !letter.is_ascii(),
        [] => false,
    }
}

pub fn syllables(word: &str) -> usize {
    let sounded = match word.as_bytes() {
        whole @ [.., before, b'l' | b'r', b'e'] if !is_vowel(*before) && *before != b'l' => whole,
        whole @ [.., b'g' | b'q', b'u', b'e'] => &whole[..whole.len() - 2],
        [sounded @ .., b'e'] => sounded,
        // "lovely"
        [.., b'e', b'l', b'y'] => return syllables_of(&word.as_bytes()[..word.len() - 3]) + 1,
        whole => whole,
    };
    syllables_of(sounded)
}

fn syllables_of(word: &[u8]) -> usize {
    let is_hiatus = |index: usize| {
        matches!(
            word[index - 1..],
            [b'i', b'a' | b'o' | b'u', ..]
                | [b'u', b'a' | b'o', ..]
                | [b'e', b'o', ..]
                | [b'i' | b'u', b'e', b't', ..]
                | [b'i' | b'u', b'e', b'n']
                | [b'i' | b'u', b'e', b'n', b't', ..]
                | [b'u', b'i', b'd' | b'n', ..]
                | [_, b'i', b'n', b'g']
        )
    };
    let starts_syllable = |&index: &usize| {
        sounds_vowel(word, index)
            && (index == 0 || !sounds_vowel(word, index - 1) || is_hiatus(index))
    };
    (0..word.len()).filter(starts_syllable).count().max(1)
}

/// Room for a word in lower case, so that looking it up allocates nothing.
pub struct LowerCase([u8; 48]);

impl LowerCase {
    pub fn new() -> Self {
        Self([0; 48])
    }

    /// The same length as `word`, which comes back unchanged if it is too long to be English.
    pub fn of<'a>(&'a mut self, word: &'a str) -> &'a str {
        match self.0.get_mut(..word.len()) {
            Some(copy) if word.bytes().any(|letter| letter.is_ascii_uppercase()) => {
                copy.copy_from_slice(word.as_bytes());
                copy.make_ascii_lowercase();
                str::from_utf8(copy).unwrap_or(word)
            }
            _ => word,
        }
    }
}
