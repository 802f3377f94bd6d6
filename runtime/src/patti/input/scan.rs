//! Looks at many bytes at once.

pub const BLOCK: usize = 64;

/// For the first block of `bytes`: a bit for each tab; and one for each line feed, each control code
/// below a tab, and each place past the end.
#[inline]
pub fn separators(bytes: &[u8]) -> (u64, u64) {
    let mut padded;
    let block = match bytes.first_chunk() {
        Some(block) => block,
        None => {
            padded = [b'\n'; BLOCK];
            padded[..bytes.len()].copy_from_slice(bytes);
            &padded
        }
    };
    let tabs = at_most(block, b'\t') & !at_most(block, b'\t' - 1);
    (tabs, at_most(block, b'\n') & !tabs)
}

#[cfg(target_arch = "x86_64")]
#[inline]
fn at_most(block: &[u8; BLOCK], limit: u8) -> u64 {
    use std::arch::x86_64::*;
    block.as_chunks::<16>().0.iter().enumerate().fold(0, |all, (index, part)| {
        // SAFETY: every x86-64 processor has SSE2, and the load covers exactly `part`.
        let bits = unsafe {
            let part = _mm_loadu_si128(part.as_ptr().cast());
            _mm_movemask_epi8(_mm_cmpeq_epi8(_mm_min_epu8(part, _mm_set1_epi8(limit as i8)), part))
        };
        all | u64::from(bits as u16) << (index * 16)
    })
}

/// `limit` is an ASCII character.
#[cfg(not(target_arch = "x86_64"))]
#[inline]
fn at_most(block: &[u8; BLOCK], limit: u8) -> u64 {
    const ONES: u64 = u64::MAX / 0xff;
    block.as_chunks().0.iter().enumerate().fold(0, |all, (index, &eight)| {
        let word = u64::from_le_bytes(eight);
        // The sum carries into a byte's high bit if its low bits are above the limit.
        let above = ((word & (ONES * 0x7f)) + ONES * u64::from(0x7f - limit)) | word;
        let gathered = (!above & (ONES * 0x80)).wrapping_mul(0x0002_0408_1020_4081) >> 56;
        all | gathered << (index * 8)
    })
}

/// The length of some whole lines at the start of `bytes`, none of which is blank.
#[inline]
pub fn filled_lines(bytes: &[u8]) -> usize {
    if bytes.first().is_none_or(|&first| first <= b' ') {
        return 0;
    }
    let blocks = bytes.as_chunks::<32>().0.iter().zip(bytes[1..].as_chunks::<32>().0);
    let clear = blocks.take_while(|(block, next)| {
        let starts_blank =
            |index: usize| u8::from(block[index] == b'\n') & u8::from(next[index] <= b' ');
        (0..32).fold(0, |any, index| any | starts_blank(index)) == 0
    });
    memchr::memrchr(b'\n', &bytes[..clear.count() * 32]).map_or(0, |at| at + 1)
}
