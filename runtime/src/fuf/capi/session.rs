//! What a `FufRealizer` holds and does.

use std::ops::RangeInclusive;

use super::builder::Builder;
use crate::capi::{Failure, Outcome, Place, Status, Worker};
use crate::fuf::input::either::InputSplitter;
use crate::fuf::linearizer::Morphology;
use crate::fuf::native::Image;
use crate::fuf::{FufGrammar, Realizer, Selection, Settings, Stop};
use crate::stream::{Cut, Splitter};

pub(super) struct Session {
    pub realizer: Realizer<'static>,
    pub builder: Builder,
    batch: Option<Batch>,
    progress: Progress,
    /// The number of the next input.
    inputs: u64,
    max_input_bytes: usize,
    output: String,
    /// Apart from `output`, so that asking for a warning spares the sentence.
    warning: String,
    grammar: &'static FufGrammar<'static>,
}

#[derive(Clone, Copy, PartialEq)]
enum Progress {
    NoInput,
    Read,
    Solved,
    Exhausted,
}

struct Batch {
    text: String,
    used: usize,
    place: Place,
    splitter: InputSplitter<'static>,
}

mod option {
    pub const STEP_LIMIT: u32 = 1;
    pub const MEMORY_LIMIT: u32 = 2;
    pub const INPUT_LIMIT: u32 = 3;
    pub const SEED: u32 = 4;
    pub const MORPHOLOGY: u32 = 5;
    pub const BK_CLASSES: u32 = 6;
    pub const TIME_LIMIT: u32 = 7;
    pub const OUTPUT_LIMIT: u32 = 8;
    pub const CONSTITUENT_LIMIT: u32 = 9;
    pub const STRICT: u32 = 10;
    pub const INPUT_NUMBER: u32 = 11;
}

impl Worker for Session {
    type Image = Image;
    type Grammar = FufGrammar<'static>;

    unsafe fn load(image: &'static Image) -> FufGrammar<'static> {
        // SAFETY: the caller's promise.
        unsafe { image.load() }
    }

    fn new(grammar: &'static FufGrammar<'static>) -> Option<Self> {
        Some(Self {
            realizer: Realizer::new(grammar, Settings::DEFAULT).ok()?,
            builder: Builder::default(),
            batch: None,
            progress: Progress::NoInput,
            inputs: 0,
            max_input_bytes: 16 << 20,
            output: String::new(),
            warning: String::new(),
            grammar,
        })
    }
}

/// A failed argument is passed in, so that it too ends the input before it.
impl Session {
    pub fn read(&mut self, text: Outcome<&str>) -> Outcome {
        self.progress = Progress::NoInput;
        match self.read_at(text?, Place::START)? {
            true => Ok(()),
            false => Err(malformed("the text has no FD", Place::START)),
        }
    }

    /// False if `text` has only comments.
    fn read_at(&mut self, text: &str, start: Place) -> Outcome<bool> {
        self.realizer.input_number = self.inputs;
        self.inputs = self.inputs.wrapping_add(1);
        if text.len() > self.max_input_bytes {
            return Err(Failure { place: start, ..too_large(self.max_input_bytes) });
        }
        let has_fd = self
            .realizer
            .read(text)
            .map_err(|error| malformed(&error, start.after(&text.as_bytes()[..error.at])))?;
        self.progress = if has_fd { Progress::Read } else { Progress::NoInput };
        Ok(has_fd)
    }

    pub fn begin_building(&mut self) -> Outcome {
        self.builder.begin(self.max_input_bytes);
        Ok(())
    }

    pub fn read_built(&mut self) -> Outcome {
        let mut builder = std::mem::take(&mut self.builder);
        let outcome = self.read(builder.end());
        self.builder = builder;
        // The caller never saw the text that the place is in.
        outcome.map_err(|failure| failure.status.because(failure.message))
    }

    pub fn start_batch(&mut self, text: Outcome<&str>) -> Outcome {
        (self.batch, self.progress) = (None, Progress::NoInput);
        let (text, splitter) = (text?.to_owned(), InputSplitter::new(self.grammar));
        self.batch = Some(Batch { text, used: 0, place: Place::START, splitter });
        Ok(())
    }

    pub fn read_from_batch(&mut self) -> Outcome {
        self.progress = Progress::NoInput;
        let batch = self.batch.take();
        let mut batch = batch.ok_or_else(|| Status::BAD_ORDER.because("there is no batch"))?;
        let outcome = self.read_next(&mut batch);
        self.batch = Some(batch);
        outcome
    }

    fn read_next(&mut self, batch: &mut Batch) -> Outcome {
        while batch.used < batch.text.len() {
            let (rest, place) = (&batch.text[batch.used..], batch.place);
            let cut = batch.splitter.split(rest, true);
            let piece = match cut {
                Cut::Input(length) | Cut::Skip(length) | Cut::Fault(length, _) => &rest[..length],
                Cut::More => unreachable!("the text is at its end"),
            };
            (batch.used, batch.place) = (batch.used + piece.len(), place.after(piece.as_bytes()));
            match cut {
                Cut::Fault(_, fault) => return Err(malformed(fault.message, place)),
                Cut::Input(_) if self.read_at(piece, place)? => return Ok(()),
                _ => {}
            }
        }
        Err(match batch.splitter.end_source() {
            Some(fault) => malformed(fault.message, batch.place),
            None => Status::END.because("the batch has no further input"),
        })
    }

    pub fn next(&mut self) -> Outcome {
        let message = match self.progress {
            Progress::NoInput => return Err(Status::BAD_ORDER.because("there is no input")),
            Progress::Read => "the input does not unify with the grammar",
            Progress::Solved | Progress::Exhausted => "the input has no further solution",
        };
        self.progress = Progress::Exhausted;
        self.realizer.restart_clock();
        if !self.realizer.solve().map_err(|stop| self.stopped(stop))? {
            return Err(Status::NO_RESULT.because(message));
        }
        self.progress = Progress::Solved;
        Ok(())
    }

    pub fn sentence(&mut self) -> Outcome<&str> {
        self.write(&mut Realizer::write_sentence)?;
        match self.realizer.refusal() {
            Some(flaw) => Err(Status::NO_RESULT.because(flaw)),
            None => Ok(&self.output),
        }
    }

    pub fn warning(&mut self, index: usize) -> Outcome<&str> {
        let flaw = self.realizer.flaws().get(index);
        let flaw =
            flaw.ok_or_else(|| Status::END.because("the sentence has no further warning"))?;
        self.warning = format!("{flaw}\0");
        Ok(&self.warning)
    }

    pub fn select(&mut self, path: &str) -> Outcome<&str> {
        let parsed = path.parse::<Selection>().map_err(|error| Failure {
            place: Place::START.after(&path.as_bytes()[..error.at]),
            ..Status::BAD_ARGUMENT.because(error)
        })?;
        let mut is_there = false;
        self.write(&mut |realizer, out| realizer.write_part(&parsed, out).map(|it| is_there = it))?;
        if is_there { Ok(&self.output) } else { Err(Status::NO_RESULT.because(parsed.missing())) }
    }

    pub fn unified_fd(&mut self) -> Outcome<&str> {
        self.write(&mut Realizer::write_fd)
    }

    /// The result ends in NUL.
    fn write(
        &mut self,
        write: &mut dyn FnMut(&mut Realizer<'static>, &mut String) -> Result<(), Stop>,
    ) -> Outcome<&str> {
        if self.progress != Progress::Solved {
            return Err(Status::BAD_ORDER.because("there is no current solution"));
        }
        self.output.clear();
        self.realizer.restart_clock();
        write(&mut self.realizer, &mut self.output)
            .inspect_err(|stop| {
                if !matches!(stop, Stop::Sentence(_) | Stop::Output(_)) {
                    self.progress = Progress::Exhausted;
                }
            })
            .map_err(|stop| self.stopped(stop))?;
        self.output.push('\0');
        Ok(&self.output)
    }

    fn stopped(&mut self, stop: Stop) -> Failure {
        let message = stop.to_string();
        match stop {
            _ if !stop.is_limit() => Status::GRAMMAR_ERROR.because(message),
            _ if self.realizer.poll().take_stop() => Status::STOPPED.alone(),
            _ => Status::LIMIT.because(
                message
                    .replace("--limit", "FUF_STEP_LIMIT")
                    .replace("--max-memory", "FUF_MEMORY_LIMIT")
                    .replace("--max-time", "FUF_TIME_LIMIT")
                    .replace("--max-output", "FUF_OUTPUT_LIMIT")
                    .replace("--max-constituents", "FUF_CONSTITUENT_LIMIT"),
            ),
        }
    }

    pub fn set(&mut self, option: u32, value: u64) -> Outcome {
        let within = |range: RangeInclusive<u64>| match range.contains(&value) {
            true => Ok(value),
            false => Err(Status::BAD_ARGUMENT.because(format!(
                "this option takes a value from {} to {}, not {value}",
                range.start(),
                range.end()
            ))),
        };
        let settings = self.realizer.settings();
        match option {
            option::STEP_LIMIT => settings.step_limit = value,
            option::MEMORY_LIMIT => settings.memory_limit = within(8 << 20..=2000 << 20)?,
            option::TIME_LIMIT => settings.time_limit = std::time::Duration::from_millis(value),
            option::OUTPUT_LIMIT => settings.output_limits.bytes = within(1..=1000 << 20)? as usize,
            option::CONSTITUENT_LIMIT => {
                settings.output_limits.constituents = within(1..=u32::MAX.into())? as usize
            }
            option::INPUT_LIMIT => self.max_input_bytes = within(1..=1000 << 20)? as usize,
            // The search is redone when its store grows, so these two cannot change under it.
            option::SEED => {
                (settings.seed, self.inputs, self.progress) = (value, 0, Progress::NoInput);
            }
            option::BK_CLASSES => {
                (settings.use_bk_classes, self.progress) = (within(0..=1)? == 1, Progress::NoInput);
            }
            option::INPUT_NUMBER => self.inputs = value,
            option::STRICT => self.realizer.is_strict = within(0..=1)? == 1,
            option::MORPHOLOGY => {
                let kinds = [Morphology::Fuf, Morphology::Modern];
                self.realizer.morphology = kinds[within(0..=1)? as usize];
            }
            _ => return Err(Status::BAD_ARGUMENT.because(format!("there is no option {option}"))),
        }
        Ok(())
    }
}

fn malformed(message: impl ToString, place: Place) -> Failure {
    Failure { place, ..Status::BAD_INPUT.because(message) }
}

pub(super) fn too_large(limit: usize) -> Failure {
    Status::LIMIT
        .because(format!("this input is larger than {limit} bytes (FUF_INPUT_LIMIT raises that)"))
}
