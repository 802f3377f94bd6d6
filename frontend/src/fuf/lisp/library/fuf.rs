//! FUF's own functions and variables.

use super::{MANY, Native, count, lexicon, native, optional, packages};
use crate::fuf::lisp::{Eval, Kind, Lisp, NOWHERE, Value};
use crate::fuf::tree::{ProceduralType, Settings};

/// The property of a category attribute that lists the categories not unified.
pub const NOT_UNIFIED: &str = ":categories-not-unified";

pub fn define_variables(lisp: &mut Lisp) {
    let (dictionary, package) = (lexicon::new_dictionary(lisp), packages::define_standard(lisp));
    let list = |names: &mut dyn Iterator<Item = &str>| {
        Value::list(
            lisp.arena,
            &names.map(|name| lisp.new_symbol(name)).collect::<Vec<_>>(),
            NOWHERE,
        )
    };
    let lexical = list(&mut Settings::default().categories_not_unified.iter().map(|name| &**name));
    let variables = [
        ("*dictionary*", dictionary),
        ("*package*", package),
        ("*lexical-categories*", lexical),
        ("*features*", list(&mut [":fufcc", ":common-lisp", ":ansi-cl", ":asdf"].into_iter())),
        ("*cat-attribute*", lisp.new_symbol("cat")),
        ("*cset-attribute*", lisp.new_symbol("cset")),
        ("*agenda-policy*", lisp.new_symbol(":force")),
        ("*morphology*", lisp.new_symbol(":fuf")),
        ("*fail*", lisp.new_symbol(":fail")),
        ("*default-external-function*", lisp.new_symbol("default-external-function")),
        ("*fuf-dir* *default-pathname-defaults*", lisp.value(Kind::String(""))),
        ("*any-at-unification* *use-given* *use-any* *use-wait*", lisp.new_symbol("t")),
        ("*standard-output* *error-output* *trace-output*", lisp.new_symbol("t")),
        ("*u-grammar* *ignore-control* *load-pathname* *load-truename*", Value::NIL),
        ("*compile-file-pathname* *compile-file-truename* *central-registry*", Value::NIL),
        ("*load-verbose* *load-print* *compile-verbose* *compile-print*", Value::NIL),
        ("*irreg-plurals* *irreg-verbs* *irreg-adjs*", Value::NIL),
    ];
    for (names, value) in variables {
        lisp.world.globals.extend(names.split(' ').map(|name| (name, value)));
        lisp.world.specials.extend(names.split(' '));
    }
    // CLISP's `charset:utf-8` and its kin, which loaders give as an `:external-format`.
    for encoding in ["utf-8", "iso-8859-1", "cp1252"] {
        lisp.world.globals.insert(encoding, lisp.new_symbol(&format!(":{encoding}")));
    }
    lisp.world.specials.insert("*input*");
    lisp.world.properties.insert(("cat", NOT_UNIFIED), lexical);
}

const TRACING: &str = "trace-on trace-off internal-trace-on internal-trace-off trace-level \
    trace-determine trace-bk-class trace-wait trace-cset trace-alts trace-bp trace-category \
    hyper-trace-category trace-enable trace-disable trace-enable-all trace-disable-all \
    trace-enable-match trace-disable-match trace-enable-alt trace-disable-alt";

pub const FUNCTIONS: &[Native] = &[
    native(TRACING, 0..=MANY, |_, _| Ok(Value::NIL)),
    native("test uni draw-grammar draw-types", 0..=MANY, |_, _| Ok(Value::NIL)),
    native("proclaim", 1..=2, |l, _| l.truth(true)),
    native("safe-assoc", 2..=2, |l, a| {
        let is_wanted = |pair: &_| Value::split(*pair).is_some_and(|(key, _)| key.eql(a[0]));
        Ok(l.elements(a[1])?.into_iter().find(is_wanted).unwrap_or(Value::NIL))
    }),
    native(
        "safe-second",
        1..=1,
        |l, a| if a[0].is_list() { l.follow(a[0], "ad") } else { Ok(a[0]) },
    ),
    native("string-append", 0..=MANY, |l, a| {
        l.call_named("concatenate", &[&[l.new_symbol("string")], a].concat())
    }),
    native(
        "gdp gdc top-gdp top-gdc path-value top-fd-to-list u uni-fd uni-string",
        0..=MANY,
        |l, _| l.needs_run_time("the unifier's graph"),
    ),
    native("clear-grammar", 0..=0, |l, _| clear(|| l.world.definitions.clear())),
    native("clear-tests", 0..=0, |l, _| clear(|| l.world.tests.clear())),
    native("reset-typed-features", 0..=0, |l, _| clear(|| l.world.types.clear())),
    native("reset-procedural-types", 0..=0, |l, _| clear(|| l.world.procedural_types.clear())),
    native("reset-procedural-type", 1..=1, |l, a| {
        clear(|| l.world.procedural_types.retain(|known| !a[0].is(&known.attribute)))
    }),
    native("clear-bk-class", 0..=1, |l, a| {
        let only = optional(a, 0);
        clear(|| l.world.bk_classes.retain(|attribute, _| only.is_true() && !only.is(attribute)))
    }),
    native(
        "get-fd",
        1..=1,
        |l, a| if a[0].is_list() { splice_all(l, a[0]) } else { Ok(Value::NIL) },
    ),
    native("get-test", 1..=1, |l, a| {
        Ok(l.world.tests.get(l.definition_name(a[0])?).map_or(Value::NIL, |test| test.input))
    }),
    native("define-bk-class", 2..=2, |l, a| {
        let (attribute, classes) = (l.symbol(a[0])?, l.one_or_more_symbols(a[1])?);
        l.world.bk_classes.insert(attribute, classes);
        Ok(a[1])
    }),
    native("define-procedural-type", 2..=MANY, define_procedural_type),
    native("unify-cset check-cset relocate-pattern", 0..=MANY, |l, _| {
        l.needs_run_time("the unifier")
    }),
    native("subsume", 2..=2, subsume),
    native("categories-not-unified", 0..=1, |l, a| not_unified(l, a.first(), |_, old| Ok(old))),
    native("register-categories-not-unified", 0..=2, |l, a| {
        not_unified(l, a.first(), |l, _| {
            Ok(a.get(1).copied().unwrap_or(l.global("*lexical-categories*")))
        })
    }),
    native("register-category-not-unified", 1..=2, |l, a| {
        not_unified(l, a.get(1), |l, old| {
            l.call_named(if a[0].is_list() { "union" } else { "adjoin" }, &[a[0], old])
        })
    }),
    native("unregister-category-not-unified", 1..=2, |l, a| {
        not_unified(l, a.get(1), |l, old| l.call_named("remove", &[a[0], old]))
    }),
];

pub const PATHS: &[Native] = &[
    native("make-path", 0..=2, |l, a| {
        let [steps] = l.keywords(a, [":l"])?;
        l.items(steps.unwrap_or(Value::NIL)).and_then(|steps| l.new_path(&steps))
    }),
    native("path-l", 1..=1, |l, a| l.steps_of(a[0]).and_then(|steps| l.new_list(&steps))),
    native("path-null", 1..=1, |l, a| l.steps_of(a[0]).and_then(|steps| l.truth(steps.is_empty()))),
    native("path-len", 1..=1, |l, a| {
        l.steps_of(a[0]).map(|steps| l.new_integer(steps.len() as i64))
    }),
    native("path-car", 1..=1, |l, a| Ok(optional(&l.steps_of(a[0])?, 0))),
    native("path-last", 1..=1, |l, a| {
        l.steps_of(a[0]).and_then(|steps| l.new_list(&steps[steps.len().saturating_sub(1)..]))
    }),
    native("path-relative-p", 1..=1, |l, a| {
        l.steps_of(a[0]).and_then(|steps| l.truth(optional(&steps, 0).is("^")))
    }),
    native("path-prefix", 2..=2, |l, a| {
        let (whole, start) = (l.steps_of(a[0])?, l.steps_of(a[1])?);
        l.truth(start.len() <= whole.len() && start.iter().zip(whole).all(|(a, b)| a.eql(b)))
    }),
    native("copy-path", 1..=1, |l, a| edit(l, a[0], |_| {})),
    native("path-cdr", 1..=1, |l, a| {
        edit(l, a[0], |steps| drop(steps.drain(..steps.len().min(1))))
    }),
    native("path-nthcdr", 2..=2, |l, a| {
        let count = l.index(a[0])?;
        edit(l, a[1], |steps| drop(steps.drain(..steps.len().min(count))))
    }),
    native("path-cons", 2..=2, |l, a| edit(l, a[1], |steps| steps.insert(0, a[0]))),
    native("path-extend", 2..=2, |l, a| edit(l, a[0], |steps| steps.push(a[1]))),
    native("path-reverse", 1..=1, |l, a| edit(l, a[0], |steps| steps.reverse())),
    native("path-append", 2..=2, |l, a| {
        l.steps_of(a[1]).and_then(|more| edit(l, a[0], |steps| steps.extend(more)))
    }),
    native("path-butlast", 1..=2, |l, a| {
        let count = count(l, a, 1)?;
        edit(l, a[0], |steps| steps.truncate(steps.len().saturating_sub(count)))
    }),
    native("absolute-path", 2..=2, |l, a| {
        let written = l.steps_of(a[0])?;
        let climbs = written.iter().take_while(|step| step.is("^") || step.is("^~")).count();
        edit(l, if climbs == 0 { a[0] } else { a[1] }, |steps| {
            written[..climbs].iter().for_each(|step| Value::climb(steps, step.is("^~")));
            steps.extend(written[climbs..].iter().filter(|_| climbs > 0));
        })
    }),
    native("leaf-p", 1..=1, |l, a| {
        l.truth(a[0].as_cons().is_none() && !matches!(a[0].kind, Kind::Path(_)))
    }),
    native("list-to-fd", 1..=1, |l, a| {
        let items = l.items(a[0])?;
        l.spend(12 * items.len()).map(|()| Value::list_fd(l.arena, &items, l.here))
    }),
];

impl<'a> Lisp<'a> {
    /// The value of one of FUF's variables.
    pub fn global(&self, name: &str) -> Value<'a> {
        self.variable(name, None).unwrap_or(Value::NIL)
    }

    /// A symbol, or a list of them.
    pub fn one_or_more_symbols(&mut self, value: Value<'a>) -> Eval<'a, Vec<&'a str>> {
        value.name().map_or_else(|| self.symbols(value), |name| Ok(vec![name]))
    }
}

impl<'a> Value<'a> {
    /// Takes `^`, or `^~` if `out_of_list`, from the end of a path's `steps`.
    pub fn climb(steps: &mut Vec<Self>, out_of_list: bool) {
        if out_of_list && steps.pop_if(|step| step.is("car")).is_some() {
            while steps.pop_if(|step| step.is("cdr")).is_some() {}
        }
        steps.pop();
    }

    /// The name of a function, or of the function that a symbol stands for.
    pub fn function_name(self) -> Option<&'a str> {
        match self.kind {
            Kind::Lambda(lambda) => lambda.name,
            Kind::Native((name, _)) => Some(name),
            _ => self.name(),
        }
    }
}

fn clear<'a>(action: impl FnOnce()) -> Eval<'a> {
    action();
    Ok(Value::NIL)
}

fn edit<'a>(
    lisp: &mut Lisp<'a>,
    path: Value<'a>,
    change: impl FnOnce(&mut Vec<Value<'a>>),
) -> Eval<'a> {
    let mut steps = lisp.steps_of(path)?;
    change(&mut steps);
    lisp.new_path(&steps)
}

/// A copy of `tree` with its definitions spliced in. A splice of nothing stays, to be warned of.
fn splice_all<'a>(lisp: &mut Lisp<'a>, tree: Value<'a>) -> Eval<'a> {
    if tree.as_cons().is_none() {
        return Ok(tree);
    }
    let ((written, tail), mut items) = (tree.unroll(), Vec::new());
    for item in written {
        let key = match item.as_pair() {
            Some((mark, name)) if mark.is(":!") || mark.is(":&") => {
                Some((mark.is(":!"), lisp.definition_name(name)?))
            }
            _ => None,
        };
        match key.and_then(|key| Some((key, lisp.world.definitions.get(&key)?.fd))) {
            Some((key, fd)) => {
                lisp.world.spliced_early.insert(key);
                items.extend(lisp.nested(|lisp| splice_all(lisp, fd))?.iter());
            }
            None => items.push(lisp.nested(|lisp| splice_all(lisp, item))?),
        }
    }
    Ok(Value { span: tree.span, ..lisp.new_dotted(&items, tail)? })
}

fn not_unified<'a>(
    lisp: &mut Lisp<'a>,
    attribute: Option<&Value<'a>>,
    change: impl FnOnce(&mut Lisp<'a>, Value<'a>) -> Eval<'a>,
) -> Eval<'a> {
    let key =
        (lisp.symbol(attribute.copied().unwrap_or(lisp.global("*cat-attribute*")))?, NOT_UNIFIED);
    let categories = change(lisp, lisp.world.properties.get(&key).copied().unwrap_or(Value::NIL))?;
    lisp.symbols(categories)?;
    lisp.world.properties.insert(key, categories);
    Ok(categories)
}

fn define_procedural_type<'a>(lisp: &mut Lisp<'a>, arguments: &[Value<'a>]) -> Eval<'a> {
    lisp.keywords(&arguments[2..], [":syntax", ":copier", ":relocater"])?;
    let attribute = lisp.symbol(arguments[0])?.to_lowercase();
    let function = arguments[1].function_name().unwrap_or(&attribute).to_lowercase();
    let types = &mut lisp.world.procedural_types;
    types.retain(|known| *known.attribute != attribute);
    types.push(ProceduralType {
        attribute: attribute.into(),
        function: function.into(),
        span: lisp.here,
    });
    Ok(arguments[0])
}

fn subsume<'a>(lisp: &mut Lisp<'a>, arguments: &[Value<'a>]) -> Eval<'a> {
    let (Some(general), Some(specific)) = (arguments[0].name(), arguments[1].name()) else {
        return lisp.call_named("equalp", arguments);
    };
    let mut found = indexmap::IndexSet::from([general]);
    let mut next = 0;
    while let Some(&name) = found.get_index(next) {
        lisp.spend(1)?;
        found.extend(lisp.world.types.get(name).iter().flat_map(|(subtypes, _)| subtypes));
        next += 1;
    }
    lisp.truth(found.contains(specific))
}
