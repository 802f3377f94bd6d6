//! The two plain formats: CoNLL-2000's columns, and lines of `word/TAG`.

use super::{InputError, Read, Reader, Texts, each_line, excerpt};

pub fn read(reader: &mut Reader, text: &str) -> Result<(), InputError> {
    let mut first_count = None;
    each_line(text, |line| {
        let mut columns = line.split_ascii_whitespace();
        let count = columns.clone().count();
        let (Some(form), Some(tag), ..=4) = (columns.next(), columns.next(), count) else {
            return Err(format!(
                "CoNLL-2000 has 2 to 4 columns, and this line has {count} (--format names another format)"
            ));
        };
        let expected = *first_count.get_or_insert(count);
        if count != expected {
            return Err(format!(
                "this line has {count} columns, and the sentence's first has {expected}"
            ));
        }
        reader.token(form);
        reader.tagged_reading(Texts { form, ..Texts::default() }, std::iter::once(tag))
    })
}

/// The form and the readings of `runs/VERB+lemma=run|NOUN+Number=Plur`.
pub fn tagged_word(word: &str) -> Option<(&str, &str)> {
    word.rsplit_once('/').filter(|(form, readings)| !form.is_empty() && !readings.is_empty())
}

pub fn read_tagged(reader: &mut Reader, line: &str) -> Read {
    line.split_ascii_whitespace().try_for_each(|word| {
        let untagged = || format!("`{}` is not of the form word/TAG", excerpt(word));
        let (form, readings) = tagged_word(word).ok_or_else(untagged)?;
        reader.token(form);
        readings.split('|').try_for_each(|reading| {
            let lemma = reading.split('+').find_map(|tag| tag.strip_prefix("lemma="));
            let texts = Texts { form, lemma: lemma.unwrap_or_default(), ..Texts::default() };
            reader.tagged_reading(texts, reading.split('+'))
        })
    })
}
