//! Builds an input call by call. It writes JSON, so the two cannot differ in meaning.

use std::io::Write;

use crate::capi::{Failure, Outcome, Status};

pub(super) enum Value<'v> {
    Fd,
    List,
    Text(&'v str),
    Integer(i64),
    Real(f64),
    None,
    Path(&'v str),
}

#[derive(Default)]
pub(super) struct Builder {
    json: Vec<u8>,
    /// The closing bracket of each open value, the root's first. Empty when nothing is being built.
    closers: Vec<u8>,
    max_bytes: usize,
    first_failure: Option<Failure>,
}

impl Builder {
    pub fn begin(&mut self, max_bytes: usize) {
        b"{"[..].clone_into(&mut self.json);
        b"}"[..].clone_into(&mut self.closers);
        (self.max_bytes, self.first_failure) = (max_bytes, None);
    }

    pub fn add(&mut self, pair: Outcome<(Option<&str>, Value)>) -> Outcome {
        self.step(|builder| {
            let (attribute, value) = pair?;
            builder.start_member(attribute)?;
            builder.write(value)?;
            match builder.json.len() > builder.max_bytes {
                true => Err(super::session::too_large(builder.max_bytes)),
                false => Ok(()),
            }
        })
    }

    pub fn close(&mut self) -> Outcome {
        self.step(|builder| {
            if builder.closers.len() == 1 {
                return Err(Status::BAD_ORDER.because("no FD or list is open"));
            }
            builder.json.extend(builder.closers.pop());
            Ok(())
        })
    }

    pub fn end(&mut self) -> Outcome<&str> {
        self.step(|builder| match builder.closers.len() {
            1 => Ok(()),
            _ => Err(Status::BAD_ORDER.because("an FD or a list has not been closed")),
        })?;
        self.json.extend(self.closers.pop());
        Ok(str::from_utf8(&self.json).expect("only text was written"))
    }

    fn step(&mut self, step: impl FnOnce(&mut Self) -> Outcome) -> Outcome {
        if self.closers.is_empty() {
            return Err(Status::BAD_ORDER.because("`fuf_build_begin` must come first"));
        }
        if self.first_failure.is_none() {
            self.first_failure = step(self).err();
        }
        self.first_failure.clone().map_or(Ok(()), Err)
    }

    fn start_member(&mut self, attribute: Option<&str>) -> Outcome {
        if !matches!(self.json.last(), Some(b'{' | b'[')) {
            self.json.push(b',');
        }
        match (attribute, self.closers.last() == Some(&b']')) {
            (None, true) => Ok(()),
            (None, false) => Err(Status::NULL.because("`attribute` is NULL outside a list")),
            (Some(name), true) => Err(Status::BAD_ORDER
                .because(format!("an item of a list has no attribute, yet `{name}` is given"))),
            (Some(name), false) => {
                self.quote(name);
                self.json.push(b':');
                Ok(())
            }
        }
    }

    fn write(&mut self, value: Value) -> Outcome {
        match value {
            Value::Fd => self.open(*b"{}"),
            Value::List => self.open(*b"[]"),
            Value::Text(text) => self.quote(text),
            Value::Integer(number) => drop(write!(self.json, "{number}")),
            Value::Real(number) if number.is_finite() => drop(write!(self.json, "{number:?}")),
            Value::Real(number) => {
                return Err(
                    Status::BAD_ARGUMENT.because(format!("{number} is not a finite number"))
                );
            }
            Value::None => self.json.extend(b"null"),
            Value::Path(path) => {
                self.json.extend(br#"{"$ref":"#);
                self.quote(path);
                self.json.push(b'}');
            }
        }
        Ok(())
    }

    fn open(&mut self, [opener, closer]: [u8; 2]) {
        self.json.push(opener);
        self.closers.push(closer);
    }

    fn quote(&mut self, text: &str) {
        serde_json::to_writer(&mut self.json, text).expect("a vector takes any text");
    }
}
