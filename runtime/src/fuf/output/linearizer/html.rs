//! The tags that the `html` feature puts around a constituent.

use super::Morphology;
use super::features::{write_symbol, write_value};
use super::graph::{AtomKind, Graph, Value};
use super::tokens::{Kind, Span, Tokens};

struct Element<G: Graph> {
    name: String,
    attributes: Vec<(String, Value<G>)>,
}

/// Pushes the start tags, and returns the text of the end tags. A name that HTML does not allow is
/// an error, as it could be read as further markup.
#[cold]
pub fn open<G: Graph>(
    graph: &mut G,
    tags: G::Node,
    morphology: Morphology,
    tokens: &mut Tokens,
) -> Result<Span, String> {
    let mut elements = Vec::new();
    for (name, value) in graph.arcs(tags) {
        match value {
            Value::Node(node) => elements.push(Element { name, attributes: graph.arcs(node) }),
            Value::Atom(_) => elements.push(Element { name, attributes: Vec::new() }),
            Value::Unbound | Value::None => {}
        }
    }
    elements.iter().try_for_each(Element::check_names)?;
    let end_tags =
        tokens.write(|out| elements.iter().rev().for_each(|element| element.write_end(graph, out)));
    tokens.push_with(if end_tags.is_empty() { Kind::LoneTag } else { Kind::StartTag }, |out| {
        elements.iter().for_each(|element| element.write_start(graph, morphology, out));
    });
    Ok(end_tags)
}

impl<G: Graph> Element<G> {
    fn check_names(&self) -> Result<(), String> {
        let is_markup =
            |char: char| char.is_whitespace() || char.is_control() || "\"'`<>/=&".contains(char);
        let refuse = |name: &str, what| {
            Err(format!("`{}` cannot be the name of an HTML {what}", name.escape_debug()))
        };
        let is_replaced = |tag| matches!(self.attribute(tag), Some(Value::Atom(_)));
        let has_own_end =
            is_replaced("end-tag") || matches!(self.attribute("end-tag"), Some(Value::None));
        let is_printed = !(is_replaced("start-tag") && has_own_end);
        if is_printed
            && (!self.name.starts_with(char::is_alphabetic) || self.name.contains(is_markup))
        {
            return refuse(&self.name, "element");
        }
        match self.attributes.iter().find(|(name, _)| name.is_empty() || name.contains(is_markup)) {
            Some((name, _)) => refuse(name, "attribute"),
            None => Ok(()),
        }
    }

    fn write_start(&self, graph: &G, morphology: Morphology, out: &mut String) {
        out.push('<');
        self.write_name(graph, "start-tag", out);
        for (name, value) in &self.attributes {
            let name = match (name.as_str(), value) {
                ("start-tag" | "end-tag", _) | (_, Value::Node(_)) => continue,
                (_, Value::None | Value::Unbound) if morphology == Morphology::Modern => continue,
                ("html-alt", _) => "alt",
                (name, _) => name,
            };
            out.push(' ');
            write_symbol(name, out);
            out.push('=');
            match *value {
                Value::Atom(atom) if morphology == Morphology::Modern => {
                    out.push('"');
                    escape(graph.text(atom), true, out);
                    out.push('"');
                }
                _ => write_value(graph, value, out),
            }
        }
        out.push('>');
    }

    fn write_end(&self, graph: &G, out: &mut String) {
        if !matches!(self.attribute("end-tag"), Some(Value::None)) {
            out.push_str("</");
            self.write_name(graph, "end-tag", out);
            out.push('>');
        }
    }

    fn write_name(&self, graph: &G, replacement: &str, out: &mut String) {
        match self.attribute(replacement) {
            Some(&Value::Atom(atom)) if graph.kind(atom) == AtomKind::String => {
                out.push_str(graph.text(atom));
            }
            Some(&Value::Atom(atom)) => write_symbol(graph.text(atom), out),
            _ => write_symbol(&self.name, out),
        }
    }

    fn attribute(&self, wanted: &str) -> Option<&Value<G>> {
        self.attributes.iter().find(|(name, _)| name == wanted).map(|(_, value)| value)
    }
}

pub fn escape(text: &str, in_attribute: bool, out: &mut String) {
    for next in text.chars() {
        match next {
            '&' => out.push_str("&amp;"),
            '<' => out.push_str("&lt;"),
            '>' => out.push_str("&gt;"),
            '"' if in_attribute => out.push_str("&quot;"),
            _ => out.push(next),
        }
    }
}
