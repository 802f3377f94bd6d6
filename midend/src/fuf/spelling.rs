//! Which names a word may have been meant for.

/// Longer words are not compared, as that takes quadratic time.
const LONGEST: usize = 64;

/// The candidates that `word` could be a slip for, the closest first.
pub fn slips<'c>(word: &str, candidates: impl IntoIterator<Item = &'c str>) -> Vec<&'c str> {
    let length = word.chars().count();
    within((length / 3).clamp(1, 3).min(length.saturating_sub(1)), word, candidates)
}

/// The candidates that are at most so many edits from `word`, the closest first.
pub fn within<'c>(
    most: usize,
    word: &str,
    candidates: impl IntoIterator<Item = &'c str>,
) -> Vec<&'c str> {
    let length = word.chars().count();
    let near = candidates
        .into_iter()
        .filter(|other| length <= LONGEST && other.chars().count().abs_diff(length) <= most);
    let scored = near.map(|other| (strsim::osa_distance(word, other), other));
    let mut scored: Vec<_> = scored.filter(|&(distance, _)| distance <= most).collect();
    scored.sort_by_key(|it| it.0);
    scored.into_iter().map(|it| it.1).collect()
}

/// Whether one word has the other's first letter and some of the rest, as `sg` does of `singular`.
pub fn is_abbreviation(one: &str, other: &str) -> bool {
    let (short, long) = if one.len() < other.len() { (one, other) } else { (other, one) };
    let mut rest = long.chars();
    short.len() >= 2
        && short.chars().next() == long.chars().next()
        && short.chars().all(|letter| rest.any(|next| next == letter))
}

/// Whether two words look like forms of one, as `negative` and `negated` do.
pub fn share_stem(one: &str, other: &str) -> bool {
    let shared = one.chars().zip(other.chars()).take_while(|(one, other)| one == other).count();
    shared >= 3 && 2 * shared >= one.chars().count().max(other.chars().count())
}

/// The candidate that is most like `word`, however little: an abbreviation, or else the closest.
pub fn likest<'c>(word: &str, candidates: impl IntoIterator<Item = &'c str>) -> Option<&'c str> {
    let short = |text: &str| text.chars().take(LONGEST).collect::<String>();
    candidates.into_iter().min_by_key(|other| {
        (!is_abbreviation(word, other), strsim::osa_distance(&short(word), &short(other)))
    })
}
