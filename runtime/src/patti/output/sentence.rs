//! Prints one sentence's matches.

use std::ops::Range;

use super::write_reading;
use crate::patti::matcher::{Match, Matcher};
use crate::patti::search::cascade::chunks;
use crate::patti::tables::Tables;

pub struct Printer<'p, 'g> {
    pub tables: &'g Tables,
    pub matcher: &'p mut Matcher<'g>,
    /// What the matcher's reader has read.
    pub text: &'p str,
    pub out: &'p mut String,
    /// Room for a list of matches.
    pub held: &'p mut Vec<Match>,
}

fn form<'t>(text: &'t str, range: &Range<u32>) -> &'t str {
    &text[range.start as usize..range.end as usize]
}

/// The forms of a sentence, without its end.
fn words<'m>(matcher: &'m Matcher, text: &'m str) -> impl Iterator<Item = (u32, &'m str)> {
    let forms = matcher.reader.forms();
    (0..).zip(forms[..forms.len() - 1].iter().map(move |range| form(text, range)))
}

impl Printer<'_, '_> {
    /// `[NG big dogs] bark`. A bracket that closes past an open one repeats its name.
    pub fn brackets(self) {
        let Self { tables, matcher, text, out, held: open } = self;
        let name = |found: Match| tables.patterns[found.pattern as usize].name.as_str();
        let mut coming = matcher.matches().iter().peekable();
        open.clear();
        for (at, word) in words(matcher, text) {
            if at > 0 {
                out.push(' ');
            }
            while let Some(&found) = coming.next_if(|found| found.start == at) {
                out.extend(["[", name(found), " "]);
                open.push(found);
            }
            out.push_str(word);
            while let Some(index) = open.iter().rposition(|found| found.end == at + 1) {
                let found = open.remove(index);
                out.push(']');
                if index < open.len() {
                    out.push_str(name(found));
                }
            }
        }
        out.push('\n');
    }

    pub fn iob(self) {
        let Self { tables, matcher, text, out, held } = self;
        let pattern = |found: &Match| &tables.patterns[found.pattern as usize];
        held.clear();
        for level in 0..tables.levels.len() {
            held.extend(chunks(
                matcher.matches().iter().filter(|found| pattern(found).level == level),
            ));
        }
        for (at, word) in words(matcher, text) {
            out.push_str(word);
            for level in 0..tables.levels.len() {
                let next =
                    held.partition_point(|found| (pattern(found).level, found.end) <= (level, at));
                match held
                    .get(next)
                    .filter(|found| pattern(found).level == level && found.start <= at)
                {
                    Some(found) if found.start == at => out.extend(["\tB-", &pattern(found).name]),
                    Some(found) => out.extend(["\tI-", &pattern(found).name]),
                    None => out.push_str("\tO"),
                }
            }
            out.push('\n');
        }
        out.push('\n');
    }

    pub fn readings(self) {
        for (at, word) in words(self.matcher, self.text) {
            self.out.push_str(word);
            for reading in self.matcher.reader.tokens().readings(at as usize) {
                self.out.push('\t');
                write_reading(self.tables, reading, self.out);
            }
            self.out.push('\n');
        }
        self.out.push('\n');
    }

    /// The names in a pattern file need no escapes.
    pub fn json(mut self, sentence: u64) {
        let mut digits = itoa::Buffer::new();
        for index in 0..self.matcher.matches().len() {
            let found = self.matcher.matches()[index];
            let pattern = &self.tables.patterns[found.pattern as usize];
            self.out.push_str("{\"sentence\":");
            self.out.push_str(digits.format(sentence));
            self.out.push_str(",\"pattern\":\"");
            self.out.push_str(&pattern.name);
            self.out.push_str("\",");
            self.span(found.start..found.end);
            self.out.push_str(",\"captures\":{");
            if pattern.captures.is_empty() && pattern.outputs.iter().all(|output| !output.is_shown)
            {
                self.out.push('}');
            } else {
                self.details(found);
            }
            self.out.push_str("}\n");
        }
    }

    fn details(&mut self, found: Match) {
        let details = self.matcher.details(found);
        let output = details.is_shown.then(|| details.output.clone());
        let names = &self.tables.patterns[found.pattern as usize].captures;
        let captures = names.iter().zip(details.captures.clone());
        let taken = captures.filter_map(|(name, range)| Some((name, range?)));
        for (index, (name, range)) in taken.enumerate() {
            self.out.extend([if index > 0 { ",\"" } else { "\"" }, name, "\":{"]);
            self.span(range);
            self.out.push('}');
        }
        self.out.push('}');
        if let Some(output) = output {
            self.out.extend([",\"output\":{\"type\":\"", &self.tables.type_of(&output).name, "\""]);
            for (path, values) in self.tables.values_of(&output) {
                self.out.extend([",\"", path, "\":[\"", &values.join("\",\""), "\"]"]);
            }
            self.out.push('}');
        }
    }

    fn span(&mut self, Range { start, end }: Range<u32>) {
        let (out, mut digits) = (&mut *self.out, itoa::Buffer::new());
        out.push_str("\"start\":");
        out.push_str(digits.format(start));
        out.push_str(",\"end\":");
        out.push_str(digits.format(end));
        out.push_str(",\"text\":\"");
        for range in &self.matcher.reader.forms()[start as usize..end as usize] {
            let word = form(self.text, range);
            if word.bytes().any(|byte| byte < b' ' || byte == b'"' || byte == b'\\') {
                let quoted = serde_json::Value::from(word).to_string();
                out.push_str(&quoted[1..quoted.len() - 1]);
            } else {
                out.push_str(word);
            }
            out.push(' ');
        }
        out.pop();
        out.push('"');
    }
}
