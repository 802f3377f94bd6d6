//! One thread's way into a FUF grammar.

use fufcc_runtime::fuf::{Realizer as Borrowing, Selection, Stop};
use self_cell::self_cell;

use super::{Flaw, Morphology, Settings, Stats};
use crate::grammar::Runnable;
use crate::{Error, Grammar, Result};

/// Turns FDs, in FUF's syntax or in JSON, into sentences. It keeps its memory from one input to the
/// next, so make one for each thread and reuse it. It stays usable after any error.
///
/// ```
/// use fufcc_driver::{Compiler, Engine};
///
/// let mut realizer = Compiler::new().compile(["std:tiny"], Engine::Interpreter)?.realizer()?;
/// assert_eq!(realizer.realize(r#"{"cat": "np", "lex": "cat"}"#)?, "The cat.");
///
/// realizer.read(r#"((cat np) (lex "owl"))"#)?;
/// let mut sentences = Vec::new();
/// while realizer.next_solution()? {
///     sentences.push(realizer.sentence()?);
/// }
/// assert_eq!(sentences[..2], ["The owl.", "An owl."]);
/// # Ok::<(), fufcc_driver::Error>(())
/// ```
pub struct Realizer {
    inner: Owned,
    /// The number of the next input, which with the seed decides its random choices.
    inputs: u64,
    has_solution: bool,
}

self_cell!(
    struct Owned {
        owner: Grammar,
        #[covariant]
        dependent: Borrowing,
    }
);

impl Grammar {
    /// A realizer with the default settings, if this is a FUF grammar.
    pub fn realizer(&self) -> Result<Realizer> {
        let inner = Owned::try_new(self.clone(), |grammar| match grammar.runnable() {
            Runnable::Fuf(grammar) => Borrowing::new(grammar, Settings::DEFAULT).map_err(stopped),
            _ => Err(grammar.language().lacks("realizer")),
        })?;
        Ok(Realizer { inner, inputs: 0, has_solution: false })
    }
}

impl Realizer {
    /// The sentence of the input's first solution.
    pub fn realize(&mut self, input: &str) -> Result<String> {
        self.read(input)?;
        match self.next_solution()? {
            true => self.sentence(),
            false => Err(Error::NoResult("the input does not unify with the grammar".to_owned())),
        }
    }

    /// Takes one FD as the input, whose solutions [`next_solution`](Self::next_solution) then finds.
    pub fn read(&mut self, input: &str) -> Result<()> {
        let number = self.inputs;
        (self.inputs, self.has_solution) = (number + 1, false);
        self.with(|realizer| {
            realizer.input_number = number;
            read(realizer, input)
        })
    }

    /// Finds the input's first solution, or its next, and tells whether there was one.
    pub fn next_solution(&mut self) -> Result<bool> {
        self.has_solution = false;
        self.has_solution = self.timed(|realizer| realizer.solve()).map_err(stopped)?;
        Ok(self.has_solution)
    }

    /// The current solution as a sentence. If a phrase has vanished from it, there is
    /// [no result](Error::NoResult).
    pub fn sentence(&mut self) -> Result<String> {
        let sentence = self.write(|realizer, out| realizer.write_sentence(out))?;
        match self.inner.borrow_dependent().refusal() {
            Some(flaw) => Err(Error::NoResult(flaw.to_string())),
            None => Ok(sentence),
        }
    }

    /// What is wrong with the latest sentence, such as a placeholder in it. Usually nothing is.
    pub fn flaws(&self) -> &[Flaw] {
        self.inner.borrow_dependent().flaws()
    }

    /// Whether a sentence with any [flaw](Self::flaws) is no result. At first it is one.
    pub fn set_strict(&mut self, is_strict: bool) {
        self.with(|realizer| realizer.is_strict = is_strict);
    }

    /// The current solution as an FD, which reads back as input.
    pub fn unified_fd(&mut self) -> Result<String> {
        self.write(|realizer, out| realizer.write_fd(out))
    }

    /// The part of the current solution at a path such as `args chaser`, as an FD whose paths start
    /// at that part. It is an input for another grammar.
    pub fn select(&mut self, path: &str) -> Result<String> {
        let path: Selection =
            path.parse().map_err(|error| Error::usage(format!("in the path `{path}`: {error}")))?;
        let mut is_there = false;
        let part =
            self.write(|realizer, out| realizer.write_part(&path, out).map(|it| is_there = it))?;
        if is_there { Ok(part) } else { Err(Error::NoResult(path.missing())) }
    }

    /// The current solution's graph, for Graphviz.
    pub fn graph_picture(&mut self) -> Result<String> {
        self.write(|realizer, out| {
            realizer.draw_graph(out);
            Ok(())
        })
    }

    /// The current solution's constituents and words, for Graphviz.
    pub fn tree_picture(&mut self) -> Result<String> {
        self.write(|realizer, out| realizer.draw_tree(out))
    }

    /// The work done for the current input so far.
    pub fn stats(&self) -> Stats {
        self.inner.borrow_dependent().stats()
    }

    /// Sets the limits and the seed. This ends the current input, and counts inputs from 0 again.
    pub fn set_settings(&mut self, settings: Settings) {
        (self.inputs, self.has_solution) = (0, false);
        self.with(|realizer| {
            *realizer.settings() = settings;
            let _ = realizer.read("");
        });
    }

    /// Chooses the spelling rules, in place of the grammar's own choice.
    pub fn set_morphology(&mut self, morphology: Morphology) {
        self.with(|realizer| realizer.morphology = morphology);
    }

    /// Gives `word` an irregular `form` for a property of the lexicon, such as `plural` or `past`.
    pub fn add_word(&mut self, word: &str, property: &str, form: &str) -> Result<()> {
        self.with(|realizer| realizer.lexicon.store(word, property, form)).map_err(Error::usage)
    }

    /// Supplies a function that the grammar leaves to its host.
    ///
    /// An external function takes the path of its node and the whole FD so far, and gives the FD or
    /// leaf to unify there. The unifier of a procedural type takes two values, and gives their
    /// unification. `None` fails the branch, and an error ends the search. A call may be repeated,
    /// so equal arguments must get equal answers.
    pub fn register(
        &mut self,
        name: &str,
        callback: impl FnMut(&str, &str) -> Result<Option<String>, String> + Send + 'static,
    ) {
        self.with(|realizer| realizer.register(name, Box::new(callback)));
    }

    fn write(
        &mut self,
        write: impl FnOnce(&mut Borrowing, &mut String) -> Result<(), Stop>,
    ) -> Result<String> {
        if !self.has_solution {
            return Err(Error::usage("there is no current solution"));
        }
        let mut text = String::new();
        self.timed(|realizer| write(realizer, &mut text)).map_err(|stop| {
            // Only a text that is too long leaves the solution standing.
            self.has_solution = matches!(stop, Stop::Sentence(_) | Stop::Output(_));
            stopped(stop)
        })?;
        Ok(text)
    }

    /// The caller's own work between two calls does not count towards the limit on time.
    fn timed<T>(&mut self, act: impl FnOnce(&mut Borrowing) -> T) -> T {
        self.with(|realizer| {
            realizer.restart_clock();
            act(realizer)
        })
    }

    fn with<T>(&mut self, act: impl FnOnce(&mut Borrowing) -> T) -> T {
        self.inner.with_dependent_mut(|_, realizer| act(realizer))
    }
}

pub(super) fn read(realizer: &mut Borrowing, input: &str) -> Result<()> {
    match realizer.read(input) {
        Ok(true) => Ok(()),
        Ok(false) => Err(Error::input("the text has no FD".to_owned(), input, 0)),
        Err(error) => Err(Error::input(error.message, input, error.at)),
    }
}

pub(super) fn stopped(stop: Stop) -> Error {
    Error::stopped(stop.is_limit(), stop.to_string())
}
