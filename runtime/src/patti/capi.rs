//! The C interface of matchers, which `include/fuf.h` documents.

use std::ffi::c_char;
use std::sync::Arc;

use super::input::Format;
use super::input::splitter::SentenceSplitter;
use super::matcher::{Grammar, Match, Matcher};
use super::native::Image;
use super::output::write_reading;
use crate::capi::{self, Error, Failure, Handle, Outcome, Place, Status, functions, give, text};
use crate::decode::decode;
use crate::stream::{Cut, Splitter};

/// The functions that a library exports, beside its grammar's own.
pub fn exports() -> impl Iterator<Item = &'static str> {
    capi::EXPORTS.iter().chain(FORWARDED).copied().chain(["patti_error"])
}

const MAX_TEXT_BYTES: usize = 1000 << 20;

/// `PattiGrammar`
#[repr(C)]
struct GrammarHandle {
    functions: &'static Functions,
    grammar: Arc<Grammar<'static>>,
}

/// `PattiMatcher`
type MatcherHandle = Handle<Functions, Session>;

struct Session {
    matcher: Matcher<'static>,
    text: String,
    /// The position of each sentence's first word.
    sentences: Vec<u32>,
    is_matched: bool,
    answer: String,
    /// What the matcher really borrows. It is last, so it is dropped last.
    grammar: Arc<Grammar<'static>>,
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

type Text = *const c_char;

functions! {
    fn patti_grammar_free(grammar: GrammarHandle) {
        drop(Box::from_raw(grammar));
        Status::OK
    }

    fn patti_new(grammar: GrammarHandle, out: *mut *mut MatcherHandle) {
        let Some(out) = out.as_mut() else { return Status::NULL };
        let grammar = (*grammar).grammar.clone();
        // The session keeps the grammar, and lets no reference to it outlive itself.
        let matcher = Matcher::new(&*Arc::as_ptr(&grammar));
        let (text, sentences, is_matched, answer) = Default::default();
        let session = Session { matcher, text, sentences, is_matched, answer, grammar };
        *out = Box::into_raw(Box::new(Handle::new(&FUNCTIONS, session)));
        Status::OK
    }

    fn patti_free(matcher: MatcherHandle) {
        Handle::free(matcher)
    }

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
}

/// The body of a pattern file's entry point.
#[unsafe(no_mangle)]
unsafe extern "C" fn fufcc_patti_open(
    image: *const Image,
    release: *const c_char,
    abi_version: u32,
    out: *mut *mut GrammarHandle,
) -> Status {
    // SAFETY: generated code passes constants, and the image is read only if it is of this release.
    unsafe {
        capi::open(release, abi_version, out, || GrammarHandle {
            functions: &FUNCTIONS,
            grammar: Arc::new((*image).load()),
        })
    }
}

#[unsafe(no_mangle)]
unsafe extern "C" fn patti_error(matcher: *const MatcherHandle) -> *const Error {
    // SAFETY: the header asks for a live handle or null.
    unsafe { Handle::error(matcher) }
}
