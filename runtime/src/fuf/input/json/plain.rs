//! A short cut through what most of an object is: members with the grammar's own short names, whose
//! values are objects or short strings. It emits what the reader would, and leaves the rest to it.

use super::{Reader, Within};
use crate::fuf::input::bytes::text_length;
use crate::fuf::input::plain::sixteen;
use crate::fuf::input::short_words::Quoted;
use crate::fuf::input::{LOOKAHEAD, Op};
use crate::fuf::value::AttrId;

/// Where the short cut has ended.
pub(super) enum Stop {
    /// Before a member or a `}`, in an object that may have only just been opened.
    InObject { is_new: bool },
    /// Before the value of this attribute.
    AtValue(AttrId),
}

impl Reader<'_, '_> {
    /// Reads on in an object.
    #[inline(never)]
    pub(super) fn plain_members(&mut self, mut is_new: bool) -> Stop {
        let (padded, words) = (self.padded, &self.names.grammar.short_words);
        let mut at = self.lexer.at;
        while let Some(ahead) =
            padded.as_bytes().get(at..).and_then(<[u8]>::first_chunk::<LOOKAHEAD>)
        {
            if ahead[0] == b'}' {
                let [.., Within::Object { .. }, Within::Object { entered: true }] =
                    self.buffers.nesting[..]
                else {
                    break;
                };
                self.buffers.nesting.pop();
                self.emit(Op::Leave);
                (at, is_new) = (at + 1, false);
                continue;
            }
            let comma = usize::from(!is_new);
            let quote = comma + usize::from(ahead[comma] == b' ');
            if (ahead[0] == b',') == is_new || ahead[quote] != b'"' {
                break;
            }
            let key = sixteen(ahead, quote + 1);
            let length = text_length(key);
            let colon = quote + length + 2;
            let (Some(attr), b"\":") = (words.find(key, length).attr(), &ahead[colon - 1..][..2])
            else {
                break;
            };
            let value = colon + 1 + usize::from(ahead[colon + 1] == b' ');
            at += value;
            is_new = ahead[value] == b'{';
            if is_new {
                self.emit(Op::Enter(attr));
                self.buffers.nesting.push(Within::Object { entered: true });
                at += 1;
                continue;
            }
            let length = text_length(sixteen(ahead, value + 1));
            if ahead[value] == b'"'
                && ahead[value + length + 1] == b'"'
                && let Some(atom) = self.names.short_string(&padded[at + 1..], length, Quoted::Dual)
            {
                self.emit(Op::Atom(attr, atom));
                at += length + 2;
                continue;
            }
            self.lexer.at = at;
            return Stop::AtValue(attr);
        }
        self.lexer.at = at;
        Stop::InObject { is_new }
    }
}
