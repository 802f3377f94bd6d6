//! Constraint Grammar's stream format: a line `"<form>"`, and an indented line for each reading.
//! Sub-readings, which are indented further, and all other text are skipped.

use super::{InputError, Reader, Texts, each_line};

pub enum Line<'t> {
    /// `None` if the form is not closed.
    Cohort(Option<&'t str>),
    /// Its indentation; and its lemma and tags, unless the lemma is not closed.
    Reading(usize, Option<(&'t str, &'t str)>),
    Text,
}

impl<'t> Line<'t> {
    pub fn new(line: &'t str) -> Self {
        if let Some(rest) = line.strip_prefix("\"<") {
            let form = quoted(rest, ">\"").map(|(form, _)| form);
            return Self::Cohort(form);
        }
        let content = line.trim_ascii_start();
        match (line.len() - content.len(), content.strip_prefix('"').map(|rest| quoted(rest, "\"")))
        {
            (depth @ 1.., Some(parts)) if parts.is_some() || line.starts_with('\t') => {
                Self::Reading(depth, parts)
            }
            _ => Self::Text,
        }
    }
}

/// What precedes the first `close` that ends a word, which is not empty; and what follows it.
fn quoted<'t>(text: &'t str, close: &str) -> Option<(&'t str, &'t str)> {
    let bytes = text.as_bytes();
    let end = (close.len() + 1..=bytes.len()).find(|&end| {
        bytes[end - 1] == b'"'
            && bytes[..end].ends_with(close.as_bytes())
            && bytes.get(end).is_none_or(u8::is_ascii_whitespace)
    })?;
    Some((&text[..end - close.len()], &text[end..]))
}

pub fn read(reader: &mut Reader, text: &str) -> Result<(), InputError> {
    // The current cohort's form, and the indentation of its first reading.
    let mut cohort: Option<(&str, Option<usize>)> = None;
    let finish = |reader: &mut Reader, cohort| match cohort {
        Some((form, None)) => reader.reading(None, Texts { form, ..Texts::default() }),
        _ => Ok(()),
    };
    each_line(text, |line| match (Line::new(line), &mut cohort) {
        (Line::Text, _) => Ok(()),
        (Line::Cohort(None), _) => Err("this cohort's form is not closed by `>\"`".to_owned()),
        (Line::Cohort(Some(form)), _) => {
            finish(reader, cohort.replace((form, None)))?;
            reader.token(form);
            Ok(())
        }
        (Line::Reading(_, None), _) => Err("this reading's lemma is not closed by `\"`".to_owned()),
        (Line::Reading(..), None) => Err("this reading follows no cohort".to_owned()),
        (Line::Reading(depth, _), Some((_, Some(main)))) if depth > *main => Ok(()),
        (Line::Reading(depth, Some((lemma, tags))), Some((form, main))) => {
            *main = Some(depth);
            let texts = Texts { form, lemma, ..Texts::default() };
            reader.tagged_reading(texts, tags.split_ascii_whitespace())
        }
    })?;
    finish(reader, cohort).map_err(|message| InputError { at: 0, message })
}
