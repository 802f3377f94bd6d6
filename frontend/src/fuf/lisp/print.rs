//! Values to text.

use std::fmt::{self, Write};

use super::structure::Structure;
use super::value::{bare_name, symbol_name};
use super::{Kind, NOWHERE, Number, Value};
use crate::fuf::reader::CHARACTER_NAMES;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Style {
    /// Reads back, with symbols in lower case.
    Source,
    /// Reads back, as `prin1` writes it.
    Readable,
    /// As `princ` writes it.
    Plain,
}

/// Fails once the text is longer than `size`, or nests deeper than `depth`, or where a structure
/// would be written by a printer of the grammar's own.
pub struct Printer {
    pub text: String,
    pub style: Style,
    pub size: usize,
    pub depth: usize,
}

impl Printer {
    pub fn print(&mut self, value: Value) -> fmt::Result {
        let plain = self.style == Style::Plain;
        match value.kind {
            Kind::Nil => self.symbol("nil"),
            Kind::Symbol(name) => self.symbol(name),
            Kind::Number(number) => write!(self, "{number}"),
            Kind::Character(c) if plain => self.write_char(c),
            Kind::Character(c) => match CHARACTER_NAMES.iter().find(|(_, named)| *named == c) {
                Some((name, _)) => write!(self, "#\\{name}"),
                None => write!(self, "#\\{c}"),
            },
            Kind::String(text) if plain => self.write_str(text),
            Kind::String(text) => self.quoted(text, '"'),
            Kind::Cons(_) => match (value.head(), value.as_pair()) {
                (Some("#:backquote"), Some((_, form))) => self.sequence("`", &[form], None, ""),
                (Some("#:unquote"), Some((_, form))) => self.sequence(",", &[form], None, ""),
                (Some("#:splice"), Some((_, form))) => self.sequence(",@", &[form], None, ""),
                // Only its start can be shown, so the rest is not walked.
                _ if value.iter().nth(self.size).is_some() => {
                    self.sequence("(", &value.iter().take(self.size).collect::<Vec<_>>(), None, ")")
                }
                _ => {
                    let (items, tail) = value.unroll();
                    self.sequence("(", &items, Some(tail).filter(|tail| tail.is_true()), ")")
                }
            },
            Kind::Vector(cells) => {
                let items: Vec<_> = cells.iter().take(self.size).map(|cell| cell.get()).collect();
                self.sequence("#(", &items, None, ")")
            }
            Kind::Path(steps) => {
                self.sequence("{", &steps.iter().take(self.size).collect::<Vec<_>>(), None, "}")
            }
            Kind::Lambda(lambda) => write!(self, "#<function {}>", lambda.name.unwrap_or("lambda")),
            Kind::Native((name, _)) => write!(self, "#<function {name}>"),
            Kind::Table(index) => write!(self, "#<hash-table {index}>"),
            Kind::Structure(structure) => self.structure(structure),
            Kind::Package(name) => write!(self, "#<package {name}>"),
            Kind::Partial(_) => self.write_str("#<path>"),
        }
    }

    fn structure(&mut self, structure: &Structure) -> fmt::Result {
        let layout = structure.layout;
        if layout.has_printer.get() && self.style != Style::Source {
            return Err(fmt::Error);
        }
        let mut items = vec![Value::symbol(layout.name(), NOWHERE)];
        for (slot, cell) in layout.slots.iter().zip(structure.slots).take(self.size) {
            items.extend([Value::symbol(slot.keyword, NOWHERE), cell.get()]);
        }
        self.sequence("#S(", &items, None, ")")
    }

    fn sequence(
        &mut self,
        open: &str,
        items: &[Value],
        tail: Option<Value>,
        close: &str,
    ) -> fmt::Result {
        self.depth = self.depth.checked_sub(1).ok_or(fmt::Error)?;
        self.write_str(open)?;
        for (index, &item) in items.iter().enumerate() {
            self.write_str(if index == 0 { "" } else { " " })?;
            self.print(item)?;
        }
        if let Some(tail) = tail {
            self.write_str(" . ")?;
            self.print(tail)?;
        }
        self.depth += 1;
        self.write_str(close)
    }

    fn symbol(&mut self, name: &str) -> fmt::Result {
        if name.len() > self.size.saturating_add(2) {
            return Err(fmt::Error);
        }
        if self.style == Style::Plain {
            return self.write_str(&symbol_name(name));
        }
        let bare = bare_name(name);
        self.write_str(&name[..name.len() - bare.len()])?;
        let is_odd = |c: char| {
            matches!(c, '(' | ')' | '{' | '}' | '\'' | '`' | ',' | '"' | ';' | '|' | '\\' | ':')
                || c.is_uppercase()
                || c.is_whitespace()
        };
        let is_odd = matches!(bare, "" | ".") || bare.starts_with('#') || bare.contains(is_odd);
        if is_odd || Number::parse(name).is_some() {
            self.quoted(&symbol_name(name), '|')
        } else if self.style == Style::Readable {
            self.write_str(&symbol_name(name))
        } else {
            self.write_str(bare)
        }
    }

    fn quoted(&mut self, text: &str, quote: char) -> fmt::Result {
        self.write_char(quote)?;
        for c in text.chars() {
            if c == quote || c == '\\' {
                self.write_char('\\')?;
            }
            self.write_char(c)?;
        }
        self.write_char(quote)
    }
}

impl Write for Printer {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        if self.text.len() + text.len() > self.size {
            return Err(fmt::Error);
        }
        self.text.push_str(text);
        Ok(())
    }
}

/// Short enough for a message.
impl fmt::Display for Value<'_> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let mut printer =
            Printer { text: String::new(), style: Style::Source, size: 70, depth: 70 };
        let cut = if printer.print(*self).is_ok() { "" } else { "…" };
        write!(f, "{}{cut}", printer.text.replace('\n', " "))
    }
}
