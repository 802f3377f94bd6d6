//! FUF's own functions and variables, and the functions that load files.

use std::path::Path;

use super::{MANY, Native, count, native, optional};
use crate::fuf::lisp::{Eval, Kind, Lisp, NOWHERE, Value};
use crate::fuf::loader;
use crate::fuf::tree::{LexiconEntry, ProceduralType, Settings};

/// The property of a category attribute that lists the categories not unified.
pub const NOT_UNIFIED: &str = ":categories-not-unified";

pub fn define_variables(lisp: &mut Lisp) {
    let list = |names: &mut dyn Iterator<Item = &str>| {
        Value::list(
            lisp.arena,
            &names.map(|name| lisp.new_symbol(name)).collect::<Vec<_>>(),
            NOWHERE,
        )
    };
    let lexical = list(&mut Settings::default().categories_not_unified.iter().map(|name| &**name));
    let variables = [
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
        ("*standard-output* *error-output* *trace-output* *package*", lisp.new_symbol("t")),
        ("*u-grammar* *ignore-control* *load-pathname* *load-truename*", Value::NIL),
        ("*irreg-plurals* *irreg-verbs* *irreg-adjs*", Value::NIL),
    ];
    for (names, value) in variables {
        lisp.world.globals.extend(names.split(' ').map(|name| (name, value)));
        lisp.world.specials.extend(names.split(' '));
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
    native("export import use-package shadow proclaim", 1..=2, |l, _| l.truth(true)),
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
    native("lexstore", 3..=3, |l, a| store_form(l, a[0], l.symbol(a[1])?, a[2])),
    native("store-plurals", 1..=1, |l, a| store_rows(l, a[0], PLURALS)),
    native("store-verbs", 1..=1, |l, a| store_rows(l, a[0], VERBS)),
    native("store-adjs", 1..=1, |l, a| store_rows(l, a[0], ADJECTIVES)),
    native("initialize-lexicon", 0..=1, |l, _| {
        l.world.lexicon.clear();
        store_rows(l, l.global("*irreg-plurals*"), PLURALS)?;
        store_rows(l, l.global("*irreg-verbs*"), VERBS)?;
        store_rows(l, l.global("*irreg-adjs*"), ADJECTIVES)
    }),
    native("load", 1..=MANY, |l, a| {
        l.keywords(&a[1..], [":verbose", ":print", ":external-format"])?;
        loader::load_named(l, l.string(a[0])?)
    }),
    native("require", 1..=2, |l, a| loader::require(l, a[0], optional(a, 1))),
    native("load-system quickload", 1..=MANY, |l, a| loader::need_system(l, a[0]).map(|()| a[0])),
    native("provide", 1..=1, |l, a| loader::provide(l, a[0])),
    native("pathname namestring truename", 1..=1, |l, a| l.string(a[0]).map(|_| a[0])),
    native("merge-pathnames", 1..=2, |l, a| {
        let defaults = optional(a, 1).as_str().unwrap_or("");
        let folder = &defaults[..defaults.rfind('/').map_or(0, |slash| slash + 1)];
        l.new_string(&Path::new(folder).join(l.string(a[0])?).to_string_lossy())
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

const PLURALS: &[&str] = &["plural"];
const VERBS: &[&str] =
    &["present-third-person-singular", "past", "present-participle", "past-participle"];
const ADJECTIVES: &[&str] = &["comparative", "superlative"];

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

fn store_rows<'a>(lisp: &mut Lisp<'a>, rows: Value<'a>, properties: &[&str]) -> Eval<'a> {
    for row in lisp.items(rows)? {
        let is_words =
            |words: &Vec<Value>| words.iter().all(|word| word.as_str().is_some() || word.is_nil());
        let Some(words) = row.proper().filter(is_words) else {
            let error =
                lisp.error_at(row.span, format!("expected a list of strings, found `{row}`"));
            return Err(error
                .hint(format!("each entry is a word, then: {}", properties.join(", ")))
                .into());
        };
        for (property, &form) in properties.iter().zip(words.iter().skip(1)) {
            store_form(lisp, words[0], property, form)?;
        }
    }
    Ok(rows)
}

fn store_form<'a>(
    lisp: &mut Lisp<'a>,
    word: Value<'a>,
    property: &str,
    form: Value<'a>,
) -> Eval<'a> {
    if form.is_true() {
        let (word, text) = (lisp.string(word)?.to_owned(), lisp.string(form)?.to_owned());
        lisp.spend(2 + (word.len() + text.len()) / 4)?;
        lisp.world.lexicon.push(LexiconEntry { word, property: property.into(), form: text });
    }
    Ok(form)
}
