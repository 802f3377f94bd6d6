//! `defstruct`. It writes each constructor, accessor, predicate and copier as a Lisp function.

use std::cell::Cell;

use rustc_hash::FxHashSet;

use super::{Form, form};
use crate::fuf::lisp::library::MANY;
use crate::fuf::lisp::structure::{Layout, Slot};
use crate::fuf::lisp::value::bare_name;
use crate::fuf::lisp::{Env, Eval, Lisp, Value, swap_case};

pub const FORMS: &[Form] = &[form("defstruct", 1..=MANY, |l, a, env| {
    let (name, options) = a[0].split().unwrap_or((a[0], Value::NIL));
    let options = Options::read(l, l.symbol(name)?, options)?;
    let layout = lay_out(l, &options, &a[1..])?;
    l.world.layouts.insert(options.name, layout);
    Writer { lisp: l, layout, env }.functions(&options)?;
    Ok(name)
})];

struct Options<'a> {
    name: &'a str,
    prefix: String,
    /// Each name, with the lambda list if it takes no keywords.
    constructors: Vec<(String, Option<Value<'a>>)>,
    predicate: Option<String>,
    copier: Option<String>,
    /// The name of the included structure, and new descriptions of its slots.
    included: Option<(Value<'a>, Vec<Value<'a>>)>,
    sequence: Option<&'a str>,
    is_named: bool,
    has_printer: bool,
}

impl<'a> Options<'a> {
    fn read(lisp: &mut Lisp<'a>, name: &'a str, written: Value<'a>) -> Eval<'a, Self> {
        let bare = bare_name(name);
        let mut options = Self {
            name,
            prefix: format!("{bare}-"),
            constructors: Vec::new(),
            predicate: Some(format!("{bare}-p")),
            copier: Some(format!("copy-{bare}")),
            included: None,
            sequence: None,
            is_named: false,
            has_printer: false,
        };
        let (usual, mut has_usual) = ((format!("make-{bare}"), None), true);
        for option in lisp.items(written)? {
            let (key, rest) = option.split().unwrap_or((option, Value::NIL));
            let named = |given: Value| given.name().map(str::to_owned);
            match (key.name().unwrap_or(""), &lisp.items(rest)?[..]) {
                (":conc-name", []) => options.prefix.clear(),
                (":conc-name", [none]) if none.is_nil() => options.prefix.clear(),
                (":conc-name", &[prefix]) => {
                    options.prefix = lisp.text(prefix)?.chars().map(swap_case).collect();
                }
                (":constructor", []) => options.constructors.push(usual.clone()),
                (":constructor", [given, parameters @ ..]) if parameters.len() < 2 => {
                    let constructor = named(*given).map(|name| (name, parameters.first().copied()));
                    options.constructors.extend(constructor);
                    has_usual = false;
                }
                (":predicate" | ":copier", []) => {}
                (":predicate", &[given]) => options.predicate = named(given),
                (":copier", &[given]) => options.copier = named(given),
                (":include", [parent, slots @ ..]) => {
                    options.included = Some((*parent, slots.to_vec()));
                }
                (":type", [kind]) if kind.is("list") || kind.is("vector") => {
                    options.sequence = kind.name();
                }
                (":named", []) => options.is_named = true,
                (":print-function" | ":print-object", given) => {
                    options.has_printer = !given.is_empty();
                }
                _ => {
                    return lisp
                        .fail(format!("the `defstruct` option `{option}` is not supported"));
                }
            }
        }
        if has_usual && options.constructors.is_empty() {
            options.constructors.push(usual);
        }
        Ok(options)
    }
}

fn lay_out<'a>(
    lisp: &mut Lisp<'a>,
    options: &Options<'a>,
    written: &[Value<'a>],
) -> Eval<'a, &'a Layout<'a>> {
    let (mut lineage, mut slots) = (vec![options.name], Vec::new());
    let mut has_printer = options.has_printer;
    if let Some((name, changes)) = &options.included {
        let Some(&parent) = lisp.world.layouts.get(lisp.symbol(*name)?) else {
            return lisp.fail(format!("there is no structure `{name}` to include"));
        };
        if parent.sequence != options.sequence {
            return lisp.fail(format!("`{}` must have the `:type` of `{name}`", options.name));
        }
        lisp.spend(parent.lineage.len() + parent.slots.len() * (1 + changes.len()))?;
        lineage.extend(parent.lineage);
        slots.extend(parent.slots);
        has_printer |= parent.has_printer.get();
        for &change in changes {
            let changed = read_slot(lisp, change)?;
            match slots.iter_mut().find(|slot: &&mut Slot| slot.keyword == changed.keyword) {
                Some(slot) => *slot = changed,
                None => {
                    return lisp.fail(format!("`{name}` has no slot `{}`", &changed.keyword[1..]));
                }
            }
        }
    }
    if options.is_named && options.sequence.is_some() {
        let default = lisp.new_list(&[lisp.new_symbol("quote"), lisp.new_symbol(options.name)])?;
        slots.push(Slot { keyword: "", default, is_read_only: true });
    }
    let mut taken: FxHashSet<_> = slots.iter().map(|slot| slot.keyword).collect();
    let has_documentation = written.first().is_some_and(|first| first.as_str().is_some());
    for &description in &written[usize::from(has_documentation)..] {
        let slot = read_slot(lisp, description)?;
        if !taken.insert(slot.keyword) {
            return lisp.fail(format!("the slot `{}` is defined twice", &slot.keyword[1..]));
        }
        slots.push(slot);
    }
    Ok(lisp.arena.alloc(Layout {
        lineage: lisp.arena.alloc_slice_copy(&lineage),
        slots: lisp.arena.alloc_slice_copy(&slots),
        sequence: options.sequence,
        has_printer: Cell::new(has_printer),
    }))
}

/// `written` is `name` or `(name default option…)`.
fn read_slot<'a>(lisp: &mut Lisp<'a>, written: Value<'a>) -> Eval<'a, Slot<'a>> {
    let (name, rest) = written.split().unwrap_or((written, Value::NIL));
    let (default, options) = lisp.halves(rest)?;
    let (name, options) = (lisp.symbol(name)?, lisp.items(options)?);
    let [_, read_only] = lisp.keywords(&options, [":type", ":read-only"])?;
    lisp.spend(name.len() / 4)?;
    let keyword = lisp.arena.alloc_str(&format!(":{}", bare_name(name)));
    Ok(Slot { keyword, default, is_read_only: read_only.is_some_and(Value::is_true) })
}

struct Writer<'l, 'a> {
    lisp: &'l mut Lisp<'a>,
    layout: &'a Layout<'a>,
    env: Env<'a>,
}

impl<'a> Writer<'_, 'a> {
    fn functions(&mut self, options: &Options<'a>) -> Eval<'a, ()> {
        let [object, value] = ["object", "value"].map(|name| self.lisp.new_symbol(name));
        let name = self.call("quote", &[self.lisp.new_symbol(options.name)])?;
        let (layout, is_sequence) = (self.layout, self.layout.sequence.is_some());
        for (at, slot) in layout.slots.iter().enumerate().filter(|(_, it)| !it.keyword.is_empty()) {
            let accessor = format!("{}{}", options.prefix, &slot.keyword[1..]);
            let at = self.lisp.new_integer(at as i64);
            let (read, write) = if is_sequence {
                let element = self.call("elt", &[object, at])?;
                (element, self.call("setf", &[element, value])?)
            } else {
                let read = self.call("#:slot", &[object, name, at])?;
                (read, self.call("#:slot", &[object, name, at, value])?)
            };
            // With one `:conc-name` for both, the included structure's accessor serves.
            if self.is_inherited(&accessor) {
                continue;
            }
            self.define(&accessor, &[object], read)?;
            if !slot.is_read_only {
                self.define(self.lisp.setter_name(&accessor), &[value, object], write)?;
            }
        }
        if let Some(copier) = &options.copier {
            let copy =
                self.call(if is_sequence { "copy-seq" } else { "copy-structure" }, &[object])?;
            self.define(copier, &[object], copy)?;
        }
        if let Some(predicate) = &options.predicate {
            if !is_sequence {
                let test = self.call("typep", &[object, name])?;
                self.define(predicate, &[object], test)?;
            } else if options.is_named {
                let at = layout.slots.iter().rposition(|slot| slot.keyword.is_empty()).unwrap_or(0);
                let test =
                    self.call("#:named-p", &[object, name, self.lisp.new_integer(at as i64)])?;
                self.define(predicate, &[object], test)?;
            }
        }
        for (constructor, positional) in &options.constructors {
            let (parameters, mut contents) = match positional {
                Some(written) => self.positional_parameters(*written)?,
                None => self.keyword_parameters()?,
            };
            if !is_sequence {
                contents.insert(0, name);
            }
            let body = self.call(layout.sequence.unwrap_or("#:make-structure"), &contents)?;
            self.define(constructor, &parameters, body)?;
        }
        Ok(())
    }

    /// Whether `accessor` already reads a slot of a structure that this one includes.
    fn is_inherited(&self, accessor: &str) -> bool {
        let body = self.lisp.user_function(accessor, None).and_then(|known| known.body.first());
        let read = body.filter(|body| body.head() == Some("#:slot"));
        let owner = read.and_then(|read| read.iter().nth(2)?.as_pair()?.1.name());
        owner.is_some_and(|owner| self.layout.lineage[1..].contains(&owner))
    }

    /// The lambda list of the usual constructor, and the form that fills each slot.
    fn keyword_parameters(&mut self) -> Eval<'a, (Vec<Value<'a>>, Vec<Value<'a>>)> {
        let (mut parameters, mut contents) = (vec![self.lisp.new_symbol("&key")], Vec::new());
        for slot in self.layout.slots {
            if slot.keyword.is_empty() {
                contents.push(slot.default);
                continue;
            }
            // Uninterned, so that a default does not see the slots before it.
            let variable = self.lisp.new_symbol(&format!("#{}", slot.keyword));
            let renamed = self.call(slot.keyword, &[variable])?;
            parameters.push(self.lisp.new_list(&[renamed, slot.default])?);
            contents.push(variable);
        }
        Ok((parameters, contents))
    }

    /// The same for a constructor whose lambda list is `written`.
    fn positional_parameters(
        &mut self,
        written: Value<'a>,
    ) -> Eval<'a, (Vec<Value<'a>>, Vec<Value<'a>>)> {
        let (mut parameters, slots) = (self.lisp.items(written)?, self.layout.slots);
        self.lisp.spend((1 + parameters.len()) * slots.len())?;
        let mut contents: Vec<_> = slots.iter().map(|slot| slot.default).collect();
        let mut takes_default = false;
        for parameter in &mut parameters {
            let (head, default) = parameter.split().unwrap_or((*parameter, Value::NIL));
            let variable = head.as_pair().map_or(head, |(_, variable)| variable);
            let name = self.lisp.symbol(variable)?;
            if name.starts_with('&') {
                takes_default = matches!(name, "&optional" | "&key");
            } else if let Some(at) = slots.iter().position(|it| it.keyword.get(1..) == Some(name)) {
                contents[at] = variable;
                if takes_default && default.is_nil() {
                    *parameter = self.lisp.new_list(&[head, slots[at].default])?;
                }
            }
        }
        Ok((parameters, contents))
    }

    fn call(&mut self, function: &str, arguments: &[Value<'a>]) -> Eval<'a> {
        self.lisp.new_list(&[&[self.lisp.new_symbol(function)], arguments].concat())
    }

    fn define(&mut self, name: &str, parameters: &[Value<'a>], body: Value<'a>) -> Eval<'a, ()> {
        self.lisp.spend(name.len() / 4 + self.layout.lineage.len() / 8)?;
        let (name, parameters) =
            (&*self.lisp.arena.alloc_str(name), self.lisp.new_list(parameters)?);
        let lambda = self.lisp.new_lambda(Some(name), false, &[parameters, body], self.env)?;
        self.lisp.install_function(name, lambda);
        Ok(())
    }
}
