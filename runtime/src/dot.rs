//! Text for Graphviz.

/// The opening of a graph, in the style that all pictures share. `direction` is its `rankdir`.
pub fn header(direction: &str) -> String {
    format!(
        "digraph {{\n  graph [rankdir={direction}, ordering=out, nodesep=0.2, ranksep=0.4, \
         fontname=Helvetica];\n  \
         node [shape=box, style=\"rounded,filled\", fillcolor=white, color=gray40, height=0.3, \
         fontname=Helvetica, fontsize=11];\n  \
         edge [color=gray40, arrowsize=0.6, fontname=Helvetica, fontsize=10];\n"
    )
}

/// The fill of a node that stands out.
pub const ACCENT: &str = "fillcolor=\"#dbe9f6\"";

/// Graphviz refuses long strings, and nobody could read them.
const LONGEST_LINE: usize = 100;
const MOST_LINES: usize = 100;

/// A label of centred lines.
pub fn centred<T: AsRef<str>>(lines: impl IntoIterator<Item = T>) -> String {
    format!("\"{}\"", escaped(lines).join("\\n"))
}

/// A label of lines that are flush left.
pub fn flush_left<T: AsRef<str>>(lines: impl IntoIterator<Item = T>) -> String {
    format!("\"{}\\l\"", escaped(lines).join("\\l"))
}

fn escaped<T: AsRef<str>>(lines: impl IntoIterator<Item = T>) -> Vec<String> {
    let escape = |(number, line): (usize, T)| {
        let mut text = String::new();
        for (at, char) in line.as_ref().chars().enumerate() {
            match char {
                _ if at == LONGEST_LINE || number == MOST_LINES => return text + "…",
                '"' | '\\' => text.extend(['\\', char]),
                '&' => text.push_str("&amp;"),
                _ if char.is_control() => text.push(' '),
                _ => text.push(char),
            }
        }
        text
    };
    lines.into_iter().take(MOST_LINES + 1).enumerate().map(escape).collect()
}
