//! An input as text. A dict is written as JSON here, which takes a fraction of `json.dumps`'s time.

use std::collections::HashSet;
use std::io::Write;

use pyo3::prelude::*;
use pyo3::types::iter::{BoundDictIterator, BoundListIterator};
use pyo3::types::{PyBool, PyDict, PyFloat, PyInt, PyList, PyString, PyTuple};

use crate::errors::{self, Failure, Place};
use crate::ffi::Status;

/// Cycles are looked for only below this depth, which spares ordinary inputs the cost.
const SURELY_NO_CYCLE: usize = 64;

pub struct Input {
    pub text: String,
    is_dict: bool,
}

impl Input {
    pub fn new(input: &Bound<PyAny>) -> PyResult<Self> {
        if let Ok(text) = input.cast::<PyString>() {
            return Ok(Self { text: unicode(text, || Place::Nowhere)?.to_owned(), is_dict: false });
        }
        let converted = if input.is_exact_instance_of::<PyDict>() {
            Some(input.clone())
        } else {
            plain(input)?
        };
        let Some(Ok(dict)) = converted.map(Bound::cast_into::<PyDict>) else {
            let message = format!("an input is a dict or a str, not {}", input.get_type().name()?);
            return Err(errors::new("input", &message, Place::Nowhere));
        };
        let json = Writer::run(dict, usize::MAX)?.json;
        Ok(Self { text: String::from_utf8(json).expect("only text was written"), is_dict: true })
    }

    /// What a callback has given: an FD, or a leaf.
    pub fn of_answer(answer: &Bound<PyAny>) -> PyResult<String> {
        let mut writer = Writer::default();
        let may_be_number =
            !answer.is_instance_of::<PyString>() && !answer.is_instance_of::<PyBool>();
        if may_be_number && writer.leaf(answer)? {
            return Ok(String::from_utf8_lossy(&writer.json).into_owned());
        }
        // In an answer, `{}` would be FUF's path to the root.
        Self::new(answer)
            .map(|it| if it.is_dict && it.text == "{}" { "nil".into() } else { it.text })
    }

    /// The error for a failure of this input. Nobody saw a dict's text, so its place is given by keys.
    pub fn error(&self, py: Python, failure: Failure) -> PyErr {
        if !self.is_dict {
            return failure.into();
        }
        let keys = || {
            let dict = py.import("json")?.call_method1("loads", (&self.text,))?.cast_into()?;
            PyResult::Ok(Writer::run(dict, failure.offset)?.place())
        };
        let place = (failure.status == Status::BAD_INPUT).then(keys).and_then(Result::ok);
        failure.at(place.unwrap_or(Place::Nowhere))
    }
}

enum Members<'p> {
    Dict(BoundDictIterator<'p>),
    List(std::iter::Enumerate<BoundListIterator<'p>>),
}

enum Key<'p> {
    Name(Bound<'p, PyAny>),
    Index(Python<'p>, usize),
}

struct Open<'p> {
    members: Members<'p>,
    /// The object that the user gave.
    identity: usize,
    latest: Option<Key<'p>>,
}

/// It does not recurse, since an input may nest to any depth.
#[derive(Default)]
struct Writer<'p> {
    json: Vec<u8>,
    open: Vec<Open<'p>>,
    deep: HashSet<usize>,
}

impl<'p> Writer<'p> {
    /// Stops once it is past `end`.
    fn run(root: Bound<'p, PyDict>, end: usize) -> PyResult<Self> {
        let mut this = Self { json: Vec::with_capacity(256), ..Self::default() };
        this.value(root.into_any())?;
        while let Some(top) = this.open.last_mut().filter(|_| this.json.len() <= end) {
            let (member, closer) = match &mut top.members {
                Members::Dict(pairs) => (pairs.next().map(|(key, it)| (Key::Name(key), it)), b'}'),
                Members::List(items) => {
                    (items.next().map(|(at, it)| (Key::Index(it.py(), at), it)), b']')
                }
            };
            let Some((key, value)) = member else {
                this.json.push(closer);
                this.deep.remove(&top.identity);
                this.open.pop();
                continue;
            };
            let name = if let Key::Name(name) = &key { Some(name.clone()) } else { None };
            if top.latest.replace(key).is_some() {
                this.json.push(b',');
            }
            if let Some(name) = name {
                this.string(name.cast().map_err(|_| this.refuse("a key must be a str"))?)?;
                this.json.push(b':');
            }
            this.value(value)?;
        }
        Ok(this)
    }

    fn value(&mut self, value: Bound<'p, PyAny>) -> PyResult<()> {
        let identity = value.as_ptr().addr();
        let is_container =
            value.is_exact_instance_of::<PyDict>() || value.is_exact_instance_of::<PyList>();
        if !is_container && self.leaf(&value)? {
            return Ok(());
        }
        let Some(value) = (if is_container { Some(value.clone()) } else { plain(&value)? }) else {
            let kind = value.get_type().name()?;
            return Err(self.refuse(&format!("a value of type {kind} has no meaning in an FD")));
        };
        let (members, opener) = if let Ok(dict) = value.cast::<PyDict>() {
            (Members::Dict(dict.iter()), b'{')
        } else if let Ok(list) = value.cast::<PyList>() {
            (Members::List(list.iter().enumerate()), b'[')
        } else {
            return self.leaf(&value).map(drop);
        };
        if self.open.len() > SURELY_NO_CYCLE && !self.deep.insert(identity) {
            let message = r#"this input holds itself; share a node with {"$ref": "path"}"#;
            return Err(errors::new("input", message, Place::Nowhere));
        }
        self.json.push(opener);
        self.open.push(Open { members, identity, latest: None });
        Ok(())
    }

    /// False if it is no leaf of Python's own kinds.
    fn leaf(&mut self, value: &Bound<PyAny>) -> PyResult<bool> {
        if let Ok(text) = value.cast::<PyString>() {
            self.string(text)?;
        } else if value.is_none() {
            self.json.extend(b"null");
        } else if let Ok(truth) = value.cast::<PyBool>() {
            write!(self.json, "{}", truth.is_true())?;
        } else if value.is_instance_of::<PyInt>() {
            let integer: i128 = value
                .extract()
                .map_err(|_| self.refuse("this integer is too large: give it as a str"))?;
            write!(self.json, "{integer}")?;
        } else if let Ok(real) = value.cast::<PyFloat>() {
            match real.value() {
                real if real.is_finite() => write!(self.json, "{real:?}")?,
                real => return Err(self.refuse(&format!("{real} has no meaning in an FD"))),
            }
        } else {
            return Ok(false);
        }
        Ok(true)
    }

    fn string(&mut self, text: &Bound<PyString>) -> PyResult<()> {
        let text = unicode(text, || self.place())?;
        serde_json::to_writer(&mut self.json, text).expect("a vector takes any text");
        Ok(())
    }

    fn refuse(&self, message: &str) -> PyErr {
        errors::new("input", message, self.place())
    }

    fn place(&self) -> Place<'p> {
        let keys = self.open.iter().filter_map(|open| match open.latest.as_ref()? {
            Key::Name(name) => Some(name.clone()),
            Key::Index(py, index) => Some(PyInt::new(*py, *index).into_any()),
        });
        Place::Keys(keys.collect())
    }
}

pub fn unicode<'t, 'p>(
    text: &'t Bound<PyString>,
    place: impl FnOnce() -> Place<'p>,
) -> PyResult<&'t str> {
    text.to_str()
        .map_err(|_| errors::new("input", "the text has half of a surrogate pair", place()))
}

/// The dict, list or number that stands for another kind of mapping, sequence or number.
fn plain<'p>(value: &Bound<'p, PyAny>) -> PyResult<Option<Bound<'p, PyAny>>> {
    let py = value.py();
    let is = |module: &str, class: &str| value.is_instance(&py.import(module)?.getattr(class)?);
    // A named tuple is not taken for a list, which would lose its names.
    let class = if value.is_instance_of::<PyList>() || value.is_exact_instance_of::<PyTuple>() {
        py.get_type::<PyList>()
    } else if value.is_instance_of::<PyDict>() || is("collections.abc", "Mapping")? {
        py.get_type::<PyDict>()
    } else if is("numbers", "Integral")? {
        py.get_type::<PyInt>()
    } else if is("numbers", "Real")? {
        py.get_type::<PyFloat>()
    } else if is("decimal", "Decimal")? {
        let is_whole = value.str()?.to_str()?.parse::<i128>().is_ok();
        if is_whole { py.get_type::<PyInt>() } else { py.get_type::<PyFloat>() }
    } else {
        return Ok(None);
    };
    class.call1((value,)).map(Some)
}
