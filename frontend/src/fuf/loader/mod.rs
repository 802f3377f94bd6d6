//! Loads source files: reads each top-level form and evaluates it.

mod redefinitions;
mod search;
mod setup;
mod stray_inputs;
mod system;

use std::path::PathBuf;

pub use redefinitions::{is_called_by_fuf, warn_of_redefinitions};
pub use search::{CURRENT_FOLDER, as_folder, change_folder, probe};
use stray_inputs::Suspect;
pub use system::{define_system, need_system};

use super::lisp::{Condition, Eval, Kind, Lisp, Unwind, Value};
use super::reader::Reader;
use crate::diagnostic::Diagnostic;
use crate::source::FileId;

/// How many files may be loading one another at once.
const DEEPEST_LOAD: usize = 64;

pub fn load_all(lisp: &mut Lisp, files: &[PathBuf]) {
    let (mut doubts, mut suspects) = (Vec::new(), Vec::new());
    for path in files {
        let former = lisp.global("*u-grammar*");
        let loaded = load_with_setup(lisp, std::slice::from_ref(path));
        if let Some(Outcome { doubt, bare_fd }) = lisp.recover(loaded) {
            doubts.extend(doubt);
            suspects.extend(bare_fd.and_then(|fd| Suspect::new(lisp, fd, former)));
        }
    }
    setup::call_chosen(lisp);
    stray_inputs::warn_of(lisp, &suspects);
    let lacks_grammar = lisp.global("*u-grammar*").is_nil() && !lisp.has_errors();
    if lacks_grammar && doubts.is_empty() {
        let hint = "write the grammar as a bare FD, or set it with `(setq *u-grammar* '(…))` or `def-grammar`";
        lisp.report(Diagnostic::error("these files define no grammar").hint(hint));
    }
    for doubt in doubts {
        lisp.report(doubt.describe(lacks_grammar));
    }
}

/// What there is to say of a file that has been loaded.
struct Outcome<'a> {
    doubt: Option<setup::Doubt>,
    /// Its first form, if all its forms are FDs.
    bare_fd: Option<Value<'a>>,
}

/// Loads a file, then calls its set-up function if it has just one.
fn load_with_setup<'a>(lisp: &mut Lisp<'a>, candidates: &[PathBuf]) -> Eval<'a, Outcome<'a>> {
    let before = lisp.world.installations;
    let (path, file) = open(lisp, candidates)?;
    Ok(within(lisp, path, |lisp| {
        let bare_fd = run_file(lisp, file);
        let is_idle = lisp.world.installations == before && !lisp.has_halted();
        Outcome { doubt: if is_idle { setup::call_only_one(lisp, file) } else { None }, bare_fd }
    }))
}

/// `load`.
pub fn load_named<'a>(lisp: &mut Lisp<'a>, name: &str) -> Eval<'a> {
    if !is_fuf_itself(name) {
        let candidates = search::sources(lisp, name)?;
        let (path, file) = open(lisp, &candidates)?;
        within(lisp, path, |lisp| run_file(lisp, file));
    }
    lisp.truth(true)
}

/// Fails unless `load` would find `name`.
pub fn check_source<'a>(lisp: &mut Lisp<'a>, name: &str) -> Eval<'a, ()> {
    if is_fuf_itself(name) {
        return Ok(());
    }
    let candidates = search::sources(lisp, name)?;
    read_first(lisp, &candidates).map(drop)
}

pub fn require<'a>(lisp: &mut Lisp<'a>, module: Value<'a>, file: Value<'a>) -> Eval<'a> {
    let name =
        module.as_str().map_or_else(|| module_name(lisp, module), |name| Ok(name.to_owned()))?;
    if is_fuf_itself(&name) || !lisp.world.modules.insert(name.to_lowercase()) {
        return Ok(Value::NIL);
    }
    let loaded = load_named(lisp, if file.is_nil() { &name } else { lisp.string(file)? });
    // A loader that catches the error may look elsewhere.
    if loaded.is_err() {
        lisp.world.modules.remove(&name.to_lowercase());
    }
    loaded
}

pub fn provide<'a>(lisp: &mut Lisp<'a>, module: Value<'a>) -> Eval<'a> {
    let name = module_name(lisp, module)?;
    lisp.world.modules.insert(name);
    Ok(module)
}

fn module_name<'a>(lisp: &mut Lisp<'a>, module: Value<'a>) -> Eval<'a, String> {
    Ok(lisp.text(module)?.to_lowercase())
}

/// Whether `name` is a part of FUF or ASDF, which this compiler stands in for.
fn is_fuf_itself(name: &str) -> bool {
    name.starts_with("$fug5/") || matches!(name, "fuf54" | "fug5" | "asdf")
}

/// Reads the first of `candidates` that exists.
fn read_first<'a>(lisp: &mut Lisp<'a>, candidates: &[PathBuf]) -> Eval<'a, (PathBuf, String)> {
    if lisp.has_halted() {
        return Err(Unwind::Reported);
    }
    let mut missing = None;
    for path in candidates {
        let text = search::read(lisp, path)?;
        let is_missing = search::is_missing(&text);
        match text.map_err(|error| format!("cannot read `{}`: {error}", path.display())) {
            Ok(text) => return lisp.spend(50 + text.len() / 32).map(|()| (path.clone(), text)),
            Err(title) if is_missing => missing = missing.or(Some(title)),
            Err(title) => return lisp.fail(title),
        }
    }
    lisp.signal(Condition::File, missing.unwrap_or("no file is named".to_owned()))
}

/// Adds the first of `candidates` that exists to the sources.
fn open<'a>(lisp: &mut Lisp<'a>, candidates: &[PathBuf]) -> Eval<'a, (PathBuf, FileId)> {
    let (path, text) = read_first(lisp, candidates)?;
    let (name, most) =
        (path.display().to_string(), lisp.options.limits.source_size.min(u32::MAX as usize));
    if text.len() > most {
        lisp.fail(format!("`{name}` is larger than {most} bytes"))
    } else if text.contains('\0') {
        lisp.fail(format!("`{name}` is not source text: it holds NUL bytes"))
    } else if lisp.loading.contains(&path) || lisp.loading.len() >= DEEPEST_LOAD {
        lisp.fail(format!("`{name}` loads itself"))
    } else {
        lisp.world.loaded.push(path.clone());
        Ok((path, lisp.sources.add(name, text)))
    }
}

/// Runs `body` with `path` as the file being loaded.
fn within<'a, T>(lisp: &mut Lisp<'a>, path: PathBuf, body: impl FnOnce(&mut Lisp<'a>) -> T) -> T {
    let name = lisp.value(Kind::String(lisp.arena.alloc_str(&path.to_string_lossy())));
    let (outer, package) = (lisp.global("*load-pathname*"), lisp.global("*package*"));
    let set = |lisp: &mut Lisp<'a>, name| {
        lisp.world.globals.extend([("*load-pathname*", name), ("*load-truename*", name)])
    };
    set(lisp, name);
    lisp.loading.push(path);
    let result = body(lisp);
    lisp.loading.pop();
    set(lisp, outer);
    lisp.assign("*package*", package, None);
    result
}

/// Returns the file's first form, if all its forms are FDs.
fn run_file<'a>(lisp: &mut Lisp<'a>, file: FileId) -> Option<Value<'a>> {
    if let Some(error) = stray_inputs::refuse_json(lisp, file) {
        lisp.report(error);
        return None;
    }
    let text = lisp.arena.alloc_str(lisp.sources.text(file));
    let mut reader = Reader::new(lisp.arena, text, file, lisp.options.limits);
    let (mut bare_fds, mut has_lisp) = (Vec::new(), false);
    while !lisp.has_halted() {
        let form = reader.next_form(lisp.global("*features*"));
        reader.errors.drain(..).for_each(|error| lisp.report(error));
        lisp.lost_names.append(&mut reader.lost_names);
        let Some(form) = form else { break };
        let form = match reader.has_read_time_forms {
            true => lisp.evaluate_read_time_forms(form),
            false => Ok(form),
        };
        let Some(form) = lisp.recover(form) else { continue };
        if !is_bare_fd(lisp, form) {
            has_lisp = true;
            let result = lisp.eval(form, None);
            lisp.recover(result);
            continue;
        }
        bare_fds.push(form);
        match bare_fds[..] {
            [grammar] => lisp.assign("*u-grammar*", grammar, None),
            [grammar, second] => lisp.report(several_fds(lisp, file, grammar, second)),
            _ => {}
        }
    }
    bare_fds.first().copied().filter(|_| !has_lisp)
}

fn is_bare_fd(lisp: &Lisp, form: Value) -> bool {
    form.iter().next().is_some_and(|first| match first.name() {
        Some(name) => name.starts_with('%') && lisp.user_function(name, None).is_none(),
        None => first.as_cons().is_some() && first.head() != Some("lambda"),
    })
}

fn several_fds(lisp: &Lisp, file: FileId, grammar: Value, second: Value) -> Diagnostic {
    let advice = stray_inputs::advice(lisp, file);
    lisp.error_at(second.span, "this file has more than one bare FD")
        .label(grammar.span, "this is the grammar")
        .hint(format!("put all the pairs of the grammar in one list; {advice}"))
}
