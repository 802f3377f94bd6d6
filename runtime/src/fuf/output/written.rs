//! Attributes, leaves and special values, as an FD writes them: on one line, and so that they read back.

use std::fmt::Write;

use super::linearizer::graph::AtomKind;
use super::linearizer::vocabulary::Feature;
use crate::fuf::cset::List;
use crate::fuf::input::escapes::{escaped, is_line_break};
use crate::fuf::input::on_one_line;
use crate::fuf::layout;
use crate::fuf::number::Number;
use crate::fuf::pattern::Item;
use crate::fuf::search::machine::Machine;
use crate::fuf::tables::{Climb, Origin};
use crate::fuf::value::{AtomId, AttrId, RouteId, Row, object};
use crate::letters::fold;

impl Machine<'_> {
    pub(super) fn write_fset(&self, row: Row, out: &mut String) {
        let closed = self.store.closed_set(row);
        if closed != layout::NOTHING_CLOSED {
            let open = self.open_attributes(closed).map(|attr| self.attribute_text(attr));
            let names = crate::sort::in_order(open.collect());
            let _ = write!(out, "(fset ({}))", names.join(" "));
        }
    }

    /// The name of an attribute as an FD writes it, quoted if it would not read back otherwise.
    pub fn attribute_text(&self, attr: AttrId) -> String {
        let name = self.names.attribute_name(attr);
        match Number::parse(name) {
            Some(Ok(number)) if number.to_string() == name => name.to_owned(),
            _ if is_syntax(name) => format!("#:{}", escaped(name)),
            _ => symbol_text(name),
        }
    }

    /// As [`atom_text`](Self::atom_text), but a `lex` from JSON keeps capitals that its symbol lacks.
    pub(super) fn value_text(&self, attr: AttrId, atom: AtomId) -> String {
        let (names, text) = (&self.names, self.names.text(atom));
        let is_word = attr == names.grammar.features[Feature::Lex as usize];
        match is_word && names.kind(atom) == AtomKind::String && fold(text) != text {
            true => string_text(text),
            false => self.atom_text(atom),
        }
    }

    /// An atom in Lisp's syntax. A dual is written as its symbol.
    pub fn atom_text(&self, atom: AtomId) -> String {
        let (names, text) = (&self.names, self.names.text(atom));
        let canonical = names.canonical(atom);
        let canonical =
            self.tables.atoms.readings(canonical).map_or(canonical, |[symbol, _]| symbol);
        match names.kind(canonical) {
            AtomKind::Symbol => symbol_text(names.text(canonical)),
            AtomKind::String => string_text(text),
            AtomKind::Integer | AtomKind::Real => text.to_owned(),
            AtomKind::Character => match text {
                " " => "#\\space".to_owned(),
                "\n" => "#\\newline".to_owned(),
                "\t" => "#\\tab".to_owned(),
                "\r" => "#\\return".to_owned(),
                _ => match text.chars().find(|&char| is_line_break(char)) {
                    Some(char) => format!("#\\u{:04x}", char as u32),
                    None => format!("#\\{text}"),
                },
            },
        }
    }

    /// The pattern, cset or procedural value at the address `record`, as an FD writes it.
    pub fn object_text(&self, record: u32) -> String {
        self.object_text_with(record, &|route| Some(self.route_text(route)))
    }

    /// The same, with the caller's text for each constituent. One that has none is left out.
    pub(super) fn object_text_with(
        &self,
        record: u32,
        route_text: &dyn Fn(RouteId) -> Option<String>,
    ) -> String {
        let mut out = String::from('(');
        match self.store.get(record) {
            object::PATTERN => {
                for item in self.store.pattern_items(record) {
                    match item.route().map(route_text) {
                        None if item == Item::DOTS => add(&mut out, &["dots"]),
                        None => add(&mut out, &["pound"]),
                        Some(None) => {}
                        Some(Some(text)) if item.is_mergeable() => {
                            add(&mut out, &["(* ", &text, ")"])
                        }
                        Some(Some(text)) => add(&mut out, &[&text]),
                    }
                }
            }
            object::CSET => {
                for (which, name) in List::ALL {
                    let (mut items, mut texts) = (Vec::new(), String::new());
                    self.store.ordered_items(record, which, &mut items);
                    for text in items.into_iter().filter_map(|item| route_text(RouteId(item))) {
                        add(&mut texts, &[&text]);
                    }
                    if !texts.is_empty() {
                        add(&mut out, &["(", name, &texts, ")"]);
                    }
                }
            }
            object::TPATTERN => return self.tpattern_text(record),
            _ => return on_one_line(self.opaque_text(record)),
        }
        out + ")"
    }

    pub(crate) fn route_text(&self, route: RouteId) -> String {
        let route = self.names.route(route);
        let attrs = route.attrs.iter().map(|&attr| self.attribute_text(attr));
        let climbs = match &route.origin {
            _ if route.bare => return attrs.collect(),
            Origin::Root => Vec::new(),
            Origin::Climb(climbs) => [&[Climb::Up], &climbs[..]].concat(),
        };
        let climbs =
            climbs.iter().map(|&climb| if climb == Climb::Up { "^" } else { "^~" }.to_owned());
        format!("{{{}}}", climbs.chain(attrs).collect::<Vec<_>>().join(" "))
    }
}

/// Adds an item, written in `parts`, to a list that is still open.
#[inline(never)]
fn add(list: &mut String, parts: &[&str]) {
    if list != "(" {
        list.push(' ');
    }
    list.extend(parts.iter().copied());
}

fn string_text(text: &str) -> String {
    let prefix = if text.contains(is_line_break) { "#" } else { "" };
    format!("{prefix}{}", escaped(text))
}

/// Whether a key from JSON would be taken for a keyword in a pair, or for a step in a path.
fn is_syntax(name: &str) -> bool {
    matches!(name, "alt" | "ralt" | "opt" | "control" | "test" | ":!" | ":&")
        || name.starts_with('^')
        || (name.starts_with('~') && name != "~")
}

fn symbol_text(name: &str) -> String {
    let is_plain = |(at, char): (usize, char)| {
        char.is_alphanumeric() || "+-*/<>=!?%&$_.@[]^~".contains(char) || (char == ':' && at == 0)
    };
    if name.char_indices().all(is_plain)
        && Number::parse(name).is_none()
        && !matches!(name, "" | ".")
    {
        return name.to_owned();
    }
    if name.contains(is_line_break) {
        return format!("#:{}", escaped(name));
    }
    format!("|{}|", name.replace('\\', "\\\\").replace('|', "\\|"))
}
