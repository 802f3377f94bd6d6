//! A short cut through what most of an object is: members with the grammar's own short names, whose
//! values are objects or short strings. It emits what the reader would, and leaves the rest to it.

use super::{Reader, Within};
use crate::fuf::input::bytes::text_length;
use crate::fuf::input::plain::{ahead, sixteen};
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
        let (padded, mut at) = (self.padded, self.lexer.at);
        let (input, nesting, names) =
            (&mut *self.input, &mut self.buffers.nesting, &mut *self.names);
        let words = &names.grammar.short_words;
        let Some(last) = padded.len().checked_sub(LOOKAHEAD) else {
            return Stop::InObject { is_new };
        };
        while at <= last {
            let ahead = ahead(padded, at);
            let quote = match (ahead[0], is_new) {
                (b',', false) => 1 + usize::from(ahead[1] == b' '),
                (b'"', true) => 0,
                (b'}', _)
                    if matches!(
                        nesting[..],
                        [.., Within::Object { .. }, Within::Object { entered: true }]
                    ) =>
                {
                    nesting.pop();
                    input.emit(Op::Leave);
                    (at, is_new) = (at + 1, false);
                    continue;
                }
                _ => break,
            };
            let key = sixteen(ahead, quote + 1);
            let length = text_length(key);
            let colon = quote + length + 2;
            if ahead[quote] != b'"' || ahead[colon - 1..][..2] != *b"\":" {
                break;
            }
            let Some(attr) = words.find(key, length).attr() else { break };
            let value = colon + 1 + usize::from(ahead[colon + 1] == b' ');
            at += value;
            is_new = ahead[value] == b'{';
            if is_new {
                input.emit(Op::Enter(attr));
                nesting.push(Within::Object { entered: true });
                at += 1;
                continue;
            }
            let length = text_length(sixteen(ahead, value + 1));
            if ahead[value] == b'"'
                && ahead[value + length + 1] == b'"'
                && let Some(text) = padded.get(at + 1..at + 17)
                && let Some(atom) = names.short_string(text, length, Quoted::Dual)
            {
                input.emit(Op::Atom(attr, atom));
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
