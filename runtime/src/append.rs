//! Appending a word to a string, more quickly than a call of `memcpy` can.

/// As [`String::push_str`].
#[inline(always)]
pub(crate) fn append(out: &mut String, text: &str) {
    let (length, from) = (text.len(), text.as_ptr());
    if length.wrapping_sub(1) >= 16 || out.capacity() - out.len() < 16 {
        return append_any(out, text);
    }
    // SAFETY: every piece lies within the `length` bytes, for which `out` has room. Together the
    // pieces cover them, so `out` ends with the whole of `text`.
    unsafe {
        let bytes = out.as_mut_vec();
        let to = bytes.as_mut_ptr().add(bytes.len());
        let copy = |at: usize, count| to.add(at).copy_from_nonoverlapping(from.add(at), count);
        if length < 4 {
            [0, length / 2, length - 1].into_iter().for_each(|at| copy(at, 1));
        } else {
            let step = usize::from(length > 8) * 4;
            [0, step, length - 4 - step, length - 4].into_iter().for_each(|at| copy(at, 4));
        }
        bytes.set_len(bytes.len() + length);
    }
}

#[inline(never)]
fn append_any(out: &mut String, text: &str) {
    out.push_str(text);
}

#[test]
fn every_length_is_appended_whole() {
    const LETTERS: &str = "abcdefghijklmnopqrstuvwxyz";
    for (length, room) in (0..=LETTERS.len()).flat_map(|length| [(length, 1), (length, 40)]) {
        let mut out = String::with_capacity(room);
        out.push('-');
        append(&mut out, &LETTERS[..length]);
        assert_eq!(out, format!("-{}", &LETTERS[..length]));
    }
}
