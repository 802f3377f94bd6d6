//! The C interface of matchers, which `include/fuf.h` documents.

use super::grammar::native::Image;
use super::input::Format;
use super::input::splitter::SentenceSplitter;
use super::output::write_reading;
use super::{Match, Matcher, PattiGrammar};
use crate::capi::{self, Failure, Outcome, Place, Status, Text, Worker, give, interface, text};
use crate::decode::decode;
use crate::stream::{Cut, Splitter};

const MAX_TEXT_BYTES: usize = 1000 << 20;

/// What a `PattiMatcher` holds.
pub(super) struct Session {
    matcher: Matcher<'static>,
    text: String,
    /// The position of each sentence's first word.
    sentences: Vec<u32>,
    is_matched: bool,
    answer: String,
    grammar: &'static PattiGrammar<'static>,
}

impl Worker for Session {
    type Image = Image;
    type Grammar = PattiGrammar<'static>;

    unsafe fn load(image: &'static Image) -> PattiGrammar<'static> {
        // SAFETY: the caller's promise.
        unsafe { image.load() }
    }

    fn new(grammar: &'static PattiGrammar<'static>) -> Option<Self> {
        let (text, sentences, is_matched, answer) = Default::default();
        Some(Self { matcher: Matcher::new(grammar), text, sentences, is_matched, answer, grammar })
    }
}

impl Session {
    fn read(&mut self, format: u32, text: Outcome<&str>) -> Outcome {
        self.is_matched = false;
        self.sentences.clear();
        self.matcher.reader.clear();
        let named = format.checked_sub(1).map(|index| Format::ALL.get(index as usize).copied());
        let unknown = || Status::BAD_ARGUMENT.because(format!("there is no format {format}"));
        let format = named.map(|format| format.ok_or_else(unknown)).transpose()?;
        let original = text?;
        if original.len() > MAX_TEXT_BYTES {
            return Err(Status::LIMIT.because("the text is larger than 1,000 MiB"));
        }
        self.text = decode(original.as_bytes());
        let (mut splitter, mut at) = (SentenceSplitter::new(format), 0);
        while at < self.text.len() {
            let cut = splitter.split(&self.text[at..], true);
            let (Cut::Input(length) | Cut::Skip(length)) = cut else { break };
            if cut == Cut::Input(length) {
                let reader = &mut self.matcher.reader;
                self.sentences.push(reader.forms().len() as u32);
                reader.read(splitter.format(), &self.text, at..at + length).map_err(|error| {
                    // Decoding has changed the line ends, so the line is found again by its number.
                    let line = self.text[..error.at].matches('\n').count();
                    let offset = original.split_inclusive('\n').take(line).map(str::len).sum();
                    let place = Place::START.after(&original.as_bytes()[..offset]);
                    Failure { place, ..Status::BAD_INPUT.because(error.message) }
                })?;
            }
            at += length;
        }
        Ok(())
    }

    fn found(&self, index: usize) -> Outcome<Match> {
        if !self.is_matched {
            return Err(Status::BAD_ORDER.because("patti_match has not been called on this text"));
        }
        self.matcher.matches().get(index).copied().ok_or_else(|| missing("match", index))
    }

    fn word(&self, position: u32) -> Outcome<&str> {
        let form =
            self.matcher.reader.forms().get(position as usize).filter(|form| !form.is_empty());
        let form = form.ok_or_else(|| missing("word at position", position as usize))?;
        Ok(&self.text[form.start as usize..form.end as usize])
    }

    /// Gives what `write` appends, terminated.
    fn answer(&mut self, write: impl FnOnce(&mut Self, &mut String) -> Outcome) -> Outcome<&str> {
        let mut answer = std::mem::take(&mut self.answer);
        answer.clear();
        write(self, &mut answer)?;
        self.answer = answer + "\0";
        Ok(&self.answer)
    }
}

fn missing(what: &str, index: usize) -> Failure {
    Status::BAD_ARGUMENT.because(format!("there is no {what} {index}"))
}

fn both<'o, A, B>(
    first: Option<&'o mut A>,
    second: Option<&'o mut B>,
) -> Outcome<(&'o mut A, &'o mut B)> {
    first.zip(second).ok_or_else(|| Status::NULL.because("a pointer for a result is NULL"))
}

interface! {
    MatcherHandle holds Session, of PattiGrammar<'static>;
    fufcc_patti_open, patti_grammar_free, patti_new, patti_free, patti_error;

    fn patti_read(matcher: MatcherHandle, format: u32, input: Text, length: usize) {
        (*matcher).enter(|session| session.read(format, text(input, length, "text")))
    }

    fn patti_match(matcher: MatcherHandle, matches: *mut *const Match, count: *mut usize) {
        (*matcher).enter(|session| {
            let (matches, count) = both(matches.as_mut(), count.as_mut())?;
            session.matcher.run();
            session.is_matched = true;
            let found = session.matcher.matches();
            (*matches, *count) = (found.as_ptr(), found.len());
            Ok(())
        })
    }

    fn patti_capture(matcher: MatcherHandle, index: usize, name: Text, start: *mut u32, end: *mut u32) {
        (*matcher).enter(|session| {
            let (start, end) = both(start.as_mut(), end.as_mut())?;
            let (name, found) = (text(name, capi::TERMINATED, "name")?, session.found(index)?);
            let names = &session.grammar.tables.patterns[found.pattern as usize].captures;
            let unknown = || Status::BAD_ARGUMENT.because(format!("the pattern has no capture `{name}`"));
            let capture = names.iter().position(|known| known == name).ok_or_else(unknown)?;
            let range = session.matcher.details(found).captures[capture].clone();
            let range = range.ok_or_else(|| Status::NO_RESULT.because("the capture took no token"))?;
            (*start, *end) = (range.start, range.end);
            Ok(())
        })
    }

    fn patti_output(matcher: MatcherHandle, index: usize, out: *mut Text, length: *mut usize) {
        give(matcher, out, length, |session| session.answer(|session, out| {
            let found = session.found(index)?;
            write_reading(&session.grammar.tables, &session.matcher.details(found).output, out);
            Ok(())
        }))
    }

    fn patti_pattern_name(matcher: MatcherHandle, pattern: u32, out: *mut Text, length: *mut usize) {
        give(matcher, out, length, |session| session.answer(|session, out| {
            let found = session.grammar.tables.patterns.get(pattern as usize);
            out.push_str(&found.ok_or_else(|| missing("pattern", pattern as usize))?.name);
            Ok(())
        }))
    }

    fn patti_locate(matcher: MatcherHandle, position: u32, sentence: *mut u32, word: *mut u32) {
        (*matcher).enter(|session| {
            let (sentence, word) = both(sentence.as_mut(), word.as_mut())?;
            session.word(position)?;
            let index = session.sentences.partition_point(|&first| first <= position) - 1;
            (*sentence, *word) = (index as u32, position - session.sentences[index]);
            Ok(())
        })
    }

    fn patti_form(matcher: MatcherHandle, position: u32, out: *mut Text, length: *mut usize) {
        give(matcher, out, length, |session| session.answer(|session, out| {
            session.word(position).map(|word| out.push_str(word))
        }))
    }

    fn patti_reading(matcher: MatcherHandle, position: u32, index: usize, out: *mut Text, length: *mut usize) {
        give(matcher, out, length, |session| session.answer(|session, out| {
            session.word(position)?;
            let reading = session.matcher.reader.tokens().readings(position as usize).nth(index);
            let reading = reading.ok_or_else(|| Status::END.because("there is no further reading"))?;
            write_reading(&session.grammar.tables, reading, out);
            Ok(())
        }))
    }

    fn patti_capture_name(matcher: MatcherHandle, pattern: u32, index: usize, out: *mut Text, length: *mut usize) {
        give(matcher, out, length, |session| session.answer(|session, out| {
            let found = session.grammar.tables.patterns.get(pattern as usize);
            let name = found.ok_or_else(|| missing("pattern", pattern as usize))?.captures.get(index);
            out.push_str(name.ok_or_else(|| Status::END.because("there is no further capture"))?);
            Ok(())
        }))
    }
}
