//! Questions about sixteen bytes at once, so that no loop's length depends on a word's.
//!
//! x86-64 answers them with SSE2, which all its processors have, and other targets with arithmetic.

pub(super) type Sixteen = [u8; 16];

#[cfg(not(target_arch = "x86_64"))]
pub(super) use portable::{lower_case, text_length, word_length};
#[cfg(target_arch = "x86_64")]
pub(super) use sse2::{balanced_length, lower_case, text_length, word_length};

#[inline(always)]
pub(super) fn halves(bytes: &Sixteen) -> [u64; 2] {
    let both = u128::from_le_bytes(*bytes);
    [both as u64, (both >> 64) as u64]
}

/// Without vectors, the splitters' own loops are as quick as any.
#[cfg(not(target_arch = "x86_64"))]
pub(super) fn balanced_length<const IS_JSON: bool>(_: &[u8]) -> Option<usize> {
    None
}

#[cfg(target_arch = "x86_64")]
mod sse2 {
    use std::arch::x86_64::*;

    use super::Sixteen;

    /// The number of bytes before the first that is no greater than `)`, or is not ASCII.
    #[inline(always)]
    pub fn word_length(bytes: &Sixteen) -> usize {
        // SAFETY: every x86-64 has SSE2.
        unsafe { first(below(load(bytes), b')' + 1)) }
    }

    /// The number of bytes before the first quote, backslash, control code or byte beyond ASCII.
    #[inline(always)]
    pub fn text_length(bytes: &Sixteen) -> usize {
        // SAFETY: every x86-64 has SSE2.
        unsafe {
            let bytes = load(bytes);
            first(_mm_or_si128(below(bytes, b' '), either(bytes, b'"', b'\\')))
        }
    }

    /// The bytes with their ASCII capitals made small, and the index of the first of those.
    #[inline(always)]
    pub fn lower_case(bytes: &Sixteen) -> (Sixteen, usize) {
        // SAFETY: every x86-64 has SSE2, and a vector is any sixteen bytes.
        unsafe {
            let bytes = load(bytes);
            let capitals = _mm_andnot_si128(below(bytes, b'A'), below(bytes, b'Z' + 1));
            let small = _mm_or_si128(bytes, _mm_and_si128(capitals, _mm_set1_epi8(0x20)));
            (std::mem::transmute::<__m128i, Sixteen>(small), first(capitals))
        }
    }

    /// The length of `text` up to where the bracket that it starts with is closed.
    ///
    /// `None` if that takes more than counting: for a line end, an escape, a comment, a bracket in
    /// a string, a depth of 128, or the last few bytes of the text.
    #[inline(always)]
    pub fn balanced_length<const IS_JSON: bool>(text: &[u8]) -> Option<usize> {
        // SAFETY: every x86-64 has SSE2.
        unsafe { count_brackets::<IS_JSON>(text) }
    }

    /// Keeps a running sum for each byte: the depth, plus 128 for each quote. So its sign tells
    /// whether the byte is in a string.
    #[inline]
    #[target_feature(enable = "sse2")]
    fn count_brackets<const IS_JSON: bool>(text: &[u8]) -> Option<usize> {
        let mut before = _mm_setzero_si128();
        for (index, chunk) in text.as_chunks().0.iter().enumerate() {
            let bytes = load(chunk);
            // This bit is all that tells `[`, `\` and `]` from `{`, `|` and `}`.
            let folded = _mm_or_si128(bytes, _mm_set1_epi8(0x20));
            let mut unusual = _mm_or_si128(equal(folded, b'|'), equal(bytes, b'\n'));
            let (opens, closes) = if IS_JSON {
                (equal(folded, b'{'), equal(folded, b'}'))
            } else {
                unusual = _mm_or_si128(unusual, either(bytes, b';', b'#'));
                (equal(bytes, b'('), equal(bytes, b')'))
            };
            // A comparison gives -1 where it holds.
            let brackets = _mm_sub_epi8(closes, opens);
            let quotes = _mm_and_si128(equal(bytes, b'"'), _mm_set1_epi8(i8::MIN));
            let sums = _mm_add_epi8(running_sums(_mm_or_si128(brackets, quotes)), before);
            unusual = _mm_or_si128(unusual, _mm_and_si128(_mm_or_si128(opens, closes), sums));
            let stops = _mm_or_si128(unusual, equal(sums, 0));
            if _mm_movemask_epi8(stops) != 0 {
                let stop = first(stops);
                return (stop < first(unusual)).then_some(index * 16 + stop + 1);
            }
            let last = _mm_shufflehi_epi16::<0xff>(_mm_unpackhi_epi8(sums, sums));
            before = _mm_shuffle_epi32::<0xff>(last);
        }
        None
    }

    #[inline]
    #[target_feature(enable = "sse2")]
    fn running_sums(mut sums: __m128i) -> __m128i {
        sums = _mm_add_epi8(sums, _mm_slli_si128::<1>(sums));
        sums = _mm_add_epi8(sums, _mm_slli_si128::<2>(sums));
        sums = _mm_add_epi8(sums, _mm_slli_si128::<4>(sums));
        _mm_add_epi8(sums, _mm_slli_si128::<8>(sums))
    }

    #[inline(always)]
    fn load(bytes: &Sixteen) -> __m128i {
        // SAFETY: this reads the sixteen bytes, and needs no alignment.
        unsafe { _mm_loadu_si128(bytes.as_ptr().cast()) }
    }

    #[inline]
    #[target_feature(enable = "sse2")]
    fn equal(bytes: __m128i, byte: u8) -> __m128i {
        _mm_cmpeq_epi8(bytes, _mm_set1_epi8(byte as i8))
    }

    #[inline]
    #[target_feature(enable = "sse2")]
    fn either(bytes: __m128i, one: u8, other: u8) -> __m128i {
        _mm_or_si128(equal(bytes, one), equal(bytes, other))
    }

    /// The comparison is signed, so it also holds beyond ASCII.
    #[inline]
    #[target_feature(enable = "sse2")]
    fn below(bytes: __m128i, bound: u8) -> __m128i {
        _mm_cmplt_epi8(bytes, _mm_set1_epi8(bound as i8))
    }

    /// The index of the first byte whose sign is set, or else 16.
    #[inline]
    #[target_feature(enable = "sse2")]
    fn first(marks: __m128i) -> usize {
        (_mm_movemask_epi8(marks) as u16).trailing_zeros() as usize
    }
}

#[cfg(any(test, not(target_arch = "x86_64")))]
mod portable {
    use super::{Sixteen, halves};

    const ONES: u64 = u64::MAX / 255;

    #[inline(always)]
    pub fn word_length(bytes: &Sixteen) -> usize {
        first(halves(bytes).map(|half| below(half, b')' + 1)))
    }

    #[inline(always)]
    pub fn text_length(bytes: &Sixteen) -> usize {
        let equal = |half: u64, byte: u8| below(half ^ (ONES * u64::from(byte)), 1);
        first(halves(bytes).map(|half| below(half, b' ') | equal(half, b'"') | equal(half, b'\\')))
    }

    #[inline(always)]
    pub fn lower_case(bytes: &Sixteen) -> (Sixteen, usize) {
        let capitals = halves(bytes).map(|half| {
            let from = |byte: u8| (half & !(ONES << 7)) + ONES * u64::from(0x80 - byte);
            from(b'A') & !from(b'Z' + 1) & !half & (ONES << 7)
        });
        let bits = (u128::from(capitals[1]) << 64 | u128::from(capitals[0])) >> 2;
        ((u128::from_le_bytes(*bytes) | bits).to_le_bytes(), first(capitals))
    }

    /// Marks the bytes below `bound` or beyond ASCII. Only the first mark is sure.
    #[inline(always)]
    fn below(bytes: u64, bound: u8) -> u64 {
        (bytes.wrapping_sub(ONES * u64::from(bound)) | bytes) & (ONES << 7)
    }

    #[inline(always)]
    fn first([low, high]: [u64; 2]) -> usize {
        (u128::from(high) << 64 | u128::from(low)).trailing_zeros() as usize / 8
    }
}

#[test]
fn every_byte_is_classed_alike_at_every_offset() {
    for (byte, offset) in (0..=255).flat_map(|byte| (0..16).map(move |offset| (byte, offset))) {
        let mut bytes = [b'*'; 16];
        bytes[offset] = byte;
        let length = |goes_on| [if goes_on { 16 } else { offset }; 2];
        let in_word = matches!(byte, b'*'..0x80);
        assert_eq!([word_length(&bytes), portable::word_length(&bytes)], length(in_word));
        let in_text = matches!(byte, b' '..0x80) && byte != b'"' && byte != b'\\';
        assert_eq!([text_length(&bytes), portable::text_length(&bytes)], length(in_text));
        let small = bytes.map(|byte| byte.to_ascii_lowercase());
        let expected = length(!byte.is_ascii_uppercase()).map(|first| (small, first));
        assert_eq!([lower_case(&bytes), portable::lower_case(&bytes)], expected);
    }
}
