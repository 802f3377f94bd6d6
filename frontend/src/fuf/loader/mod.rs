//! Loads source files: reads each top-level form and evaluates it.

mod setup;
mod system;

use std::io::ErrorKind;
use std::path::{Component, Path, PathBuf};

pub use system::{define_system, need_system};

use super::lisp::{Eval, Kind, Lisp, Unwind, Value};
use super::reader::Reader;
use crate::diagnostic::Diagnostic;
use crate::source::{FileId, Span};

/// How many files may be loading one another at once.
const DEEPEST_LOAD: usize = 64;

pub fn load_all(lisp: &mut Lisp, files: &[PathBuf]) {
    let mut doubts = Vec::new();
    for path in files {
        let loaded = load_with_setup(lisp, std::slice::from_ref(path));
        doubts.extend(lisp.recover(loaded).flatten());
    }
    setup::call_chosen(lisp);
    let lacks_grammar = lisp.global("*u-grammar*").is_nil() && !lisp.has_errors();
    if lacks_grammar && doubts.is_empty() {
        let hint = "write the grammar as a bare FD, or set it with `(setq *u-grammar* '(…))` or `def-grammar`";
        lisp.report(Diagnostic::error("these files define no grammar").hint(hint));
    }
    for doubt in doubts {
        lisp.report(doubt.describe(lacks_grammar));
    }
}

/// Loads a file, then calls its set-up function if it has just one.
fn load_with_setup<'a>(
    lisp: &mut Lisp<'a>,
    candidates: &[PathBuf],
) -> Eval<'a, Option<setup::Doubt>> {
    let before = lisp.world.installations;
    let (path, file) = open(lisp, candidates)?;
    Ok(within(lisp, path, |lisp| {
        run_file(lisp, file);
        let is_idle = lisp.world.installations == before && !lisp.has_halted();
        if is_idle { setup::call_only_one(lisp, file) } else { None }
    }))
}

/// `load`: a relative name is looked for beside the file being loaded, then as it is.
pub fn load_named<'a>(lisp: &mut Lisp<'a>, name: &str) -> Eval<'a> {
    if !is_fuf_itself(name) {
        let bases = [beside(lisp, name), PathBuf::from(name)];
        let extensions = if Path::new(name).extension().is_some() {
            &[""][..]
        } else {
            &[".lisp", ".l", ".fuf", ""]
        };
        let extended = |base: &PathBuf| {
            extensions
                .iter()
                .map(|end| format!("{}{end}", base.display()).into())
                .collect::<Vec<_>>()
        };
        let (path, file) = open(lisp, &bases.iter().flat_map(extended).collect::<Vec<_>>())?;
        within(lisp, path, |lisp| run_file(lisp, file));
    }
    lisp.truth(true)
}

pub fn require<'a>(lisp: &mut Lisp<'a>, module: Value<'a>, file: Value<'a>) -> Eval<'a> {
    let name =
        module.as_str().map_or_else(|| module_name(lisp, module), |name| Ok(name.to_owned()))?;
    if is_fuf_itself(&name) || !lisp.world.modules.insert(name.to_lowercase()) {
        return Ok(Value::NIL);
    }
    load_named(lisp, if file.is_nil() { &name } else { lisp.string(file)? })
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

/// `name` in the folder of the file being loaded.
fn beside(lisp: &Lisp, name: &str) -> PathBuf {
    let file = lisp.loading.last().filter(|_| !name.starts_with("std:"));
    let is_standard = file.is_some_and(|file| file.to_string_lossy().starts_with("std:"));
    match file.and_then(|file| file.parent()) {
        // `std:` is a folder, though no slash follows it.
        Some(folder) if is_standard && folder.as_os_str().is_empty() => {
            format!("std:{name}").into()
        }
        Some(folder) => {
            folder.join(name).components().filter(|part| *part != Component::CurDir).collect()
        }
        None => name.into(),
    }
}

/// Reads the first of `candidates` that exists.
fn open<'a>(lisp: &mut Lisp<'a>, candidates: &[PathBuf]) -> Eval<'a, (PathBuf, FileId)> {
    if lisp.has_halted() {
        return Err(Unwind::Reported);
    }
    let mut attempts = candidates.iter().map(|path| (path, lisp.fs.read(path)));
    let Some(first) = attempts.next() else { return lisp.fail("no file is named") };
    let exists = |(_, text): &(_, std::io::Result<String>)| {
        !text.as_ref().is_err_and(|error| error.kind() == ErrorKind::NotFound)
    };
    let (path, text) = if exists(&first) { first } else { attempts.find(exists).unwrap_or(first) };
    let (name, most) =
        (path.display().to_string(), lisp.options.limits.source_size.min(u32::MAX as usize));
    match text {
        Err(error) => lisp.fail(format!("cannot read `{name}`: {error}")),
        Ok(text) if text.len() > most => lisp.fail(format!("`{name}` is larger than {most} bytes")),
        Ok(text) if text.contains('\0') => {
            lisp.fail(format!("`{name}` is not source text: it holds NUL bytes"))
        }
        Ok(_) if lisp.loading.contains(path) || lisp.loading.len() >= DEEPEST_LOAD => {
            lisp.fail(format!("`{name}` loads itself"))
        }
        Ok(text) => {
            lisp.spend(100 + text.len() / 32)?;
            Ok((path.clone(), lisp.sources.add(name, text)))
        }
    }
}

/// Runs `body` with `path` as the file being loaded.
fn within<'a, T>(lisp: &mut Lisp<'a>, path: PathBuf, body: impl FnOnce(&mut Lisp<'a>) -> T) -> T {
    let name = lisp.value(Kind::String(lisp.arena.alloc_str(&path.to_string_lossy())));
    let outer = lisp.global("*load-pathname*");
    let set = |lisp: &mut Lisp<'a>, name| {
        lisp.world.globals.extend([("*load-pathname*", name), ("*load-truename*", name)])
    };
    set(lisp, name);
    lisp.loading.push(path);
    let result = body(lisp);
    lisp.loading.pop();
    set(lisp, outer);
    result
}

fn run_file(lisp: &mut Lisp, file: FileId) {
    let text = lisp.arena.alloc_str(lisp.sources.text(file));
    let mut reader = Reader::new(lisp.arena, text, file, lisp.options.limits);
    let mut bare_grammar = None;
    while !lisp.has_halted() {
        let form = reader.next_form(lisp.global("*features*"));
        reader.errors.drain(..).for_each(|error| lisp.report(error));
        lisp.lost_names.append(&mut reader.lost_names);
        let Some(form) = form else { break };
        let result = run_form(lisp, form, &mut bare_grammar);
        lisp.recover(result);
    }
}

fn run_form<'a>(lisp: &mut Lisp<'a>, form: Value<'a>, bare_grammar: &mut Option<Span>) -> Eval<'a> {
    let starts_fd = |first: Value| match first.name() {
        Some(name) => name.starts_with('%') && lisp.user_function(name, None).is_none(),
        None => first.as_cons().is_some() && first.head() != Some("lambda"),
    };
    if form.iter().next().is_some_and(starts_fd) {
        if let Some(first) = bare_grammar.replace(form.span) {
            let error = lisp
                .error_at(form.span, "this file has more than one bare FD")
                .label(first, "this is the grammar");
            return Err(error.hint("put all the pairs of the grammar in one list").into());
        }
        lisp.assign("*u-grammar*", form, None);
        return Ok(form);
    }
    // What ASDF does on loading a system is not part of its grammar.
    let is_hook = form.head() == Some("defmethod")
        && form.iter().nth(1).is_some_and(|name| name.is("perform"));
    if is_hook { Ok(form) } else { lisp.eval(form, None) }
}
