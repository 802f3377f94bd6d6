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
