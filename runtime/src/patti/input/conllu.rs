//! CoNLL-U. Multiword tokens and empty nodes are skipped, which leaves the syntactic words.

use super::scan::{self, BLOCK};
use super::{InputError, Read, Reader, Texts, excerpt, refuse_binary};

const COLUMNS: usize = 10;

pub fn read(reader: &mut Reader, text: &str) -> Result<(), InputError> {
    let (bytes, mut at, mut words) = (text.as_bytes(), 0, 0);
    // Column `i` lies between the separators at `starts[i] - 1` and `starts[i + 1] - 1`.
    let mut starts = [0; 32];
    while at < bytes.len() {
        if bytes[at] == b'#' {
            at += memchr::memchr(b'\n', &bytes[at..]).map_or(bytes.len(), |end| end + 1);
            continue;
        }
        let outcome = match split(bytes, at, &mut starts) {
            true => word(reader, |index| &text[starts[index]..starts[index + 1] - 1], &mut words),
            false => Err(fault(text[at..].lines().next().unwrap_or_default())),
        };
        outcome.map_err(|message| InputError { at, message })?;
        at = starts[COLUMNS];
    }
    Ok(())
}

/// Finds the columns of the line at `start`. False unless there are ten, and none is empty.
#[inline]
fn split(bytes: &[u8], start: usize, starts: &mut [usize; 32]) -> bool {
    starts[0] = start;
    let (mut at, mut count, mut after_separator, mut empty) = (start, 1, 1, 0);
    loop {
        let (tabs, others) = scan::separators(&bytes[at..]);
        let end = others & others.wrapping_neg();
        let mut tabs = tabs & end.wrapping_sub(1);
        empty |= (tabs | end) & (tabs << 1 | after_separator);
        after_separator = tabs >> (BLOCK - 1);
        while tabs != 0 {
            starts[count % starts.len()] = at + tabs.trailing_zeros() as usize + 1;
            tabs &= tabs - 1;
            count += 1;
        }
        if end != 0 {
            let end = at + end.trailing_zeros() as usize;
            starts[COLUMNS] = end + 1;
            return count == COLUMNS && empty == 0 && bytes.get(end).is_none_or(|&it| it == b'\n');
        }
        at += BLOCK;
    }
}

#[inline]
fn word<'t>(reader: &mut Reader, column: impl Fn(usize) -> &'t str, words: &mut u32) -> Read {
    let id = column(0);
    if number(id) != Some(*words + 1) {
        return match id.split_once(['-', '.']) {
            Some((first, last)) if number(first).and(number(last)).is_some() => Ok(()),
            _ => {
                Err(format!("the ID is `{}`, but word {} should be next", excerpt(id), *words + 1))
            }
        };
    }
    *words += 1;
    let mut texts = Texts { form: column(1), ..Texts::default() };
    if !reader.tables.vocabularies.is_empty() {
        texts = Texts { lemma: column(2), xpos: column(4), deprel: column(7), ..texts };
    }
    reader.token(texts.form);
    let matrix = reader.type_of(column(3));
    reader.reading(matrix, texts)?;
    if reader.tables.features.is_empty() || column(5) == "_" {
        return Ok(());
    }
    column(5).split(['|']).try_for_each(|pair| match pair.split_once(['=']) {
        Some((name, values)) => reader.feature(name, values),
        None => Err(format!("`{}` is not a feature of the form Name=Value", excerpt(pair))),
    })
}

#[inline]
fn number(digits: &str) -> Option<u32> {
    let add = |sum: u32, byte: u8| byte.is_ascii_digit().then(|| sum * 10 + u32::from(byte - b'0'));
    (1..10).contains(&digits.len()).then(|| digits.bytes().try_fold(0, add))?
}

#[cold]
fn fault(line: &str) -> String {
    let count = line.split('\t').count();
    match (refuse_binary(line), line.split('\t').position(str::is_empty)) {
        (Err(message), _) => message,
        (_, Some(empty)) if count == COLUMNS => {
            format!("column {} is empty; CoNLL-U writes `_` for no value", empty + 1)
        }
        _ => format!(
            "CoNLL-U has {COLUMNS} columns with tabs between them, and this line has {count}"
        ),
    }
}
