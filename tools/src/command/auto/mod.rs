//! `--engine=auto`: a run starts in the interpreter, and moves to native code once that pays.
//!
//! The code is compiled on another thread while the interpreter goes on. Each job takes it up
//! between two inputs, where a machine holds nothing that could change a result.

mod background;
mod payoff;

use fufcc_driver::{
    Codegen, Error, Grammar, Module, ObjectFile, OptLevel, Relay, RunOptions, Streams, Transcript,
};

use background::Background;
pub use background::is_compiling;
use payoff::Payoff;

use super::arguments::Compilation;
use super::journal::Journal;
use crate::Cache;

/// Names the input, from 0, at which the switch must fall, whatever it costs.
const SWITCH_AT: &str = "FUFCC_SWITCH_AT";

/// A grammar on the best engine that it has so far.
pub struct Auto {
    first: Grammar,
    /// `None` if the first engine is native code.
    native: Option<Background>,
    size: usize,
}

impl Auto {
    /// Looks in the cache, and compiles nothing yet. The journal is kept once there is native code.
    pub fn new(module: &Module, compilation: &Compilation, journal: Option<Journal>) -> Self {
        let (cache, level) = (Cache::from_environment(), compilation.level());
        let maker = Maker { module: module.clone(), level, cache, journal };
        let (first, native) = match maker.cached() {
            Some(grammar) => (grammar, None),
            None => (module.interpret(), Some(Background::new(move || maker.compiled()))),
        };
        Self { first, native, size: module.size() }
    }

    /// As [`Grammar::run`]. `bytes` is the length of all the sources, as far as it is known.
    pub fn run(&self, options: &RunOptions, streams: Streams, bytes: u64) -> Result<bool, Error> {
        let Some(native) = &self.native else { return self.first.run(options, streams) };
        let forced = std::env::var(SWITCH_AT).ok().and_then(|number| number.parse().ok());
        let relay: &dyn Relay = match forced {
            Some(at) => &AtInput(native, at),
            None => &WhenItPays(native, Payoff::new(self.size, bytes)),
        };
        self.first.run_relayed(Some(relay), options, streams)
    }

    pub fn run_text(&self, options: &RunOptions, input: &str) -> Result<Transcript, Error> {
        Transcript::record(input, |streams| self.run(options, streams, input.len() as u64))
    }
}

struct WhenItPays<'b>(&'b Background, Payoff);

impl Relay for WhenItPays<'_> {
    fn successor(&self, _: u64, bytes: usize) -> Option<&Grammar> {
        let Self(native, payoff) = self;
        if !native.has_started() && payoff.is_reached(bytes) {
            native.start();
        }
        native.get()
    }
}

struct AtInput<'b>(&'b Background, u64);

impl Relay for AtInput<'_> {
    fn successor(&self, number: u64, _: usize) -> Option<&Grammar> {
        let Self(native, at) = self;
        native.start();
        (number >= *at).then(|| native.wait())?
    }
}

/// Gets a module's native code. A failure is not reported, as the interpreter can do the work.
struct Maker {
    module: Module,
    level: OptLevel,
    cache: Cache,
    journal: Option<Journal>,
}

impl Maker {
    fn cached(&self) -> Option<Grammar> {
        self.load(&self.module.cached_objects(&self.codegen())?)
    }

    fn compiled(&self) -> Option<Grammar> {
        // With nowhere to keep the code, every run would pay for it again.
        if !self.cache.is_writable() {
            return None;
        }
        self.load(&self.module.objects_to_load(&self.codegen()).ok()?)
    }

    fn codegen(&self) -> Codegen<'_> {
        Codegen::new().level(self.level).cache(&self.cache)
    }

    fn load(&self, objects: &[ObjectFile]) -> Option<Grammar> {
        // SAFETY: the driver has given them for this module, to be loaded.
        let grammar = unsafe { Grammar::from_objects(self.module.language(), objects) }.ok()?;
        self.journal.iter().for_each(|journal| journal.keep(objects));
        Some(grammar)
    }
}
