//! From tokens to a sentence: a or an, spaces, merged punctuation, the capital and the final stop.

mod fuf;
mod modern;

use super::Morphology;
use super::tokens::Tokens;

#[derive(Clone, Copy)]
pub struct Style {
    pub question: bool,
    pub capital: bool,
}

pub fn join(tokens: &mut Tokens, style: Style, morphology: Morphology, out: &mut String) {
    match morphology {
        Morphology::Fuf => fuf::join(tokens, style, out),
        Morphology::Modern => modern::join(tokens, style, out),
    }
}

/// The marks that end a phrase or a sentence.
fn is_stop(byte: u8) -> bool {
    matches!(byte, b',' | b'.' | b';' | b':' | b'!' | b'?')
}

/// Appends `text`, with a capital if it starts with an ASCII letter.
#[inline]
fn push_with_ascii_capital(text: &str, out: &mut String) {
    let start = out.len();
    out.push_str(text);
    if let Some(first) = out.get_mut(start..start + 1) {
        first.make_ascii_uppercase();
    }
}

#[test]
fn words_that_share_a_token_are_joined_as_if_they_did_not() {
    use super::tokens::Kind::{self, *};
    #[rustfmt::skip]
    const TEXTS: &[&str] = &[
        "cat", "apple", "hour", "a", "i", "FBI", "iPhone", "8", "Inc.", "été", "né", "n't", "n’t", "'s", "x ",
        " x", "", ",", ".", "?", "(", ")", "\"", "a&b", "<b>", "so!\"",
    ];
    const KINDS: &[Kind] =
        &[Particle, Mark, Indefinite, AfterA, AfterAn, Before, After, StartTag, EndTag];
    let mut dice = crate::dice::Dice(3);
    for _ in 0..20_000 {
        let [mut shared, mut single] = [Tokens::default(), Tokens::default()];
        for _ in 0..dice.below(7) {
            let kind = if dice.below(2) == 0 { Text } else { dice.pick(KINDS) };
            let (text, is_capital) = (dice.pick(TEXTS), dice.below(8) == 0);
            for tokens in [&mut shared, &mut single] {
                let first = if is_capital { tokens.cut() } else { usize::MAX };
                tokens.push(kind, text);
                tokens.list.get_mut(first).into_iter().for_each(|token| token.capital = true);
            }
            single.cut();
        }
        assert_eq!(shared.bytes(), single.bytes());
        let style = Style { question: dice.below(2) == 0, capital: dice.below(4) > 0 };
        let morphology = dice.pick(&[Morphology::Fuf, Morphology::Modern]);
        let [shared, single] = [shared, single].map(|mut tokens| {
            let mut sentence = String::new();
            join(&mut tokens, style, morphology, &mut sentence);
            sentence
        });
        assert_eq!(shared, single);
    }
}
