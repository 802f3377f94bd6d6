//! ASDF's `defsystem`: loads the components of a system, each after those that it depends on.

use std::path::Path;

use super::search::{as_folder, beside};
use super::{is_fuf_itself, load_named, load_with_setup, module_name, probe, provide};
use crate::fuf::lisp::{Condition, Eval, Lisp, Unwind, Value};

pub fn define_system<'a>(lisp: &mut Lisp<'a>, operands: &[Value<'a>]) -> Eval<'a> {
    if !is_fuf_itself(&module_name(lisp, operands[0])?) {
        let options = &operands[1..];
        for dependency in lisp.items(option(options, ":depends-on"))? {
            need_system(lisp, dependency)?;
        }
        let folder = beside(lisp, option(options, ":pathname").as_str().unwrap_or(""));
        load_components(lisp, option(options, ":components"), &folder)?;
    }
    provide(lisp, operands[0])
}

pub fn need_system<'a>(lisp: &mut Lisp<'a>, system: Value<'a>) -> Eval<'a, ()> {
    let versioned = system.iter().nth(1).filter(|_| system.head() == Some(":version"));
    let name = module_name(lisp, versioned.unwrap_or(system))?;
    if is_fuf_itself(&name) || lisp.world.modules.contains(&name) {
        return Ok(());
    }
    for registered in lisp.items(lisp.global("*central-registry*"))? {
        // ASDF evaluates them.
        let folder = lisp.eval(registered, None)?;
        if let Some(file) = probe(lisp, &format!("{}{name}.asd", as_folder(lisp.string(folder)?)))?
        {
            return load_named(lisp, &file.to_string_lossy()).map(drop);
        }
    }
    let error = lisp.error_at(system.span, format!("the system `{name}` is not loaded"));
    let error = error.hint(format!("give `{name}.asd` before this file on the command line"));
    Err(Unwind::Signalled(Condition::File, Box::new(error)))
}

fn option<'a>(options: &[Value<'a>], keyword: &str) -> Value<'a> {
    options.chunks_exact(2).find(|pair| pair[0].is(keyword)).map_or(Value::NIL, |pair| pair[1])
}

struct Component<'a> {
    form: Value<'a>,
    name: String,
    options: Vec<Value<'a>>,
    state: State,
}

#[derive(Clone, Copy)]
enum State {
    Waiting,
    Loading,
    Loaded,
}

fn load_components<'a>(lisp: &mut Lisp<'a>, written: Value<'a>, folder: &Path) -> Eval<'a, ()> {
    let mut components = Vec::new();
    for form in lisp.items(written)? {
        let [_, name, options @ ..] = &form.proper().unwrap_or_default()[..] else {
            return Err(lisp
                .error_at(form.span, "expected a component, such as `(:file \"name\")`")
                .into());
        };
        let (name, options) = (component_name(lisp, *name)?, options.to_vec());
        components.push(Component { form, name, options, state: State::Waiting });
    }
    (0..components.len()).try_for_each(|index| load_component(lisp, &mut components, index, folder))
}

fn component_name<'a>(lisp: &mut Lisp<'a>, name: Value<'a>) -> Eval<'a, String> {
    name.as_str().map_or_else(|| module_name(lisp, name), |name| Ok(name.to_owned()))
}

fn load_component<'a>(
    lisp: &mut Lisp<'a>,
    siblings: &mut [Component<'a>],
    index: usize,
    folder: &Path,
) -> Eval<'a, ()> {
    let Component { form, ref name, state, .. } = siblings[index];
    match state {
        State::Loaded => return Ok(()),
        State::Loading => {
            return Err(lisp.error_at(form.span, format!("`{name}` depends on itself")).into());
        }
        State::Waiting => siblings[index].state = State::Loading,
    }
    for dependency in lisp.items(option(&siblings[index].options, ":depends-on"))? {
        let name = component_name(lisp, dependency)?;
        let Some(at) = siblings.iter().position(|sibling| sibling.name == name) else {
            return Err(lisp
                .error_at(dependency.span, format!("there is no component `{name}`"))
                .into());
        };
        lisp.nested(|lisp| load_component(lisp, siblings, at, folder))?;
    }
    siblings[index].state = State::Loaded;
    lisp.here = form.span;
    let result = lisp.nested(|lisp| load_contents(lisp, &siblings[index], folder));
    lisp.recover(result);
    Ok(())
}

fn load_contents<'a>(
    lisp: &mut Lisp<'a>,
    component: &Component<'a>,
    folder: &Path,
) -> Eval<'a, ()> {
    let Component { form, name, options, .. } = component;
    if option(options, ":if-feature").is_true() {
        return lisp.fail("`:if-feature` is not supported: use `#+`");
    }
    let name = option(options, ":pathname").as_str().unwrap_or(name);
    match form.head() {
        Some(":module") => {
            load_components(lisp, option(options, ":components"), &folder.join(name))
        }
        Some(":file" | ":cl-source-file") => {
            let extension = option(options, ":type").as_str().unwrap_or("lisp");
            let doubt = load_with_setup(lisp, &[folder.join(format!("{name}.{extension}"))])?.doubt;
            doubt.into_iter().for_each(|doubt| lisp.report(doubt.describe(false)));
            Ok(())
        }
        Some(":static-file" | ":doc-file" | ":html-file") => Ok(()),
        _ => lisp.fail(format!("the component `{form}` is not supported")),
    }
}
