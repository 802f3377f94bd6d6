//! Errors and warnings, in one style for every language.

use std::fmt::{Display, Write};
use std::ops::Range;

use ariadne::{Cache, Color, Config, IndexType, Label, Report, ReportKind, Source};

use crate::source::{FileId, Sources, Span};

/// A line longer than this many bytes is named but not quoted.
const LONGEST_QUOTED_LINE: usize = 400;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Diagnostic {
    pub severity: Severity,
    pub title: String,
    /// The first label is the place of the fault; the others explain it.
    pub labels: Vec<(Span, String)>,
    pub hint: Option<String>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Severity {
    Error,
    /// A warning has a name, such as `undefined-definition`.
    Warning(&'static str),
    /// A warning that the user has made an error.
    Denied(&'static str),
}

impl Diagnostic {
    pub fn error(title: impl Into<String>) -> Self {
        Self { severity: Severity::Error, title: title.into(), labels: Vec::new(), hint: None }
    }

    pub fn warning(name: &'static str, title: impl Into<String>) -> Self {
        Self { severity: Severity::Warning(name), ..Self::error(title) }
    }

    pub fn label(mut self, span: Span, text: impl Into<String>) -> Self {
        self.labels.push((span, text.into()));
        self
    }

    pub fn hint(mut self, text: impl Into<String>) -> Self {
        self.hint = Some(text.into());
        self
    }

    pub fn is_error(&self) -> bool {
        !matches!(self.severity, Severity::Warning(_))
    }

    /// The message with its places as `file:line:column` and their source lines. Ends in a newline.
    pub fn render(&self, sources: &Sources, colour: bool) -> String {
        let (heading, tint) = match self.severity {
            Severity::Error => ("error".to_owned(), Color::Red),
            Severity::Denied(name) => (format!("error[{name}]"), Color::Red),
            Severity::Warning(name) => (format!("warning[{name}]"), Color::Yellow),
        };
        let heading = if colour { ariadne::Fmt::fg(heading, tint).to_string() } else { heading };
        let details =
            self.quote(sources, colour, tint).unwrap_or_else(|| self.name_places(sources));
        format!("{heading}: {}\n{details}", self.title)
    }

    fn quote(&self, sources: &Sources, colour: bool, tint: Color) -> Option<String> {
        let excerpts = self.labels.iter().map(|(span, _)| excerpt(*span, sources));
        let excerpts: Vec<_> = excerpts.collect::<Option<_>>()?;
        let config = Config::default().with_color(colour).with_index_type(IndexType::Byte);
        let mut report =
            Report::build(ReportKind::Error, excerpts.first()?.clone()).with_config(config);
        // Given in the order of the text, a file's labels share one excerpt.
        let first_file = self.labels[0].0.file;
        let mut labels: Vec<_> = excerpts.into_iter().zip(&self.labels).enumerate().collect();
        labels.sort_by_key(|(_, (_, (span, _)))| (span.file != first_file, *span));
        for (index, (place, (_, text))) in labels {
            let tint = if index == 0 { tint } else { Color::Blue };
            report.add_label(Label::new(place).with_message(text).with_color(tint));
        }
        if let Some(hint) = &self.hint {
            report.set_help(hint);
        }
        let mut bytes = Vec::new();
        report.finish().write(SourceCache { sources, last: None }, &mut bytes).ok()?;
        // The first line is ariadne's own heading.
        Some(
            String::from_utf8_lossy(&bytes)
                .lines()
                .skip(1)
                .flat_map(|line| [line.trim_end(), "\n"])
                .collect(),
        )
    }

    fn name_places(&self, sources: &Sources) -> String {
        let mut text = String::new();
        for (span, label) in &self.labels {
            let _ = writeln!(text, "  {}: {label}", sources.place(*span));
        }
        if let Some(hint) = &self.hint {
            let _ = writeln!(text, "  Help: {hint}");
        }
        text
    }
}

/// The part of `span` on its first line, unless that line is too long to show.
fn excerpt(span: Span, sources: &Sources) -> Option<(FileId, Range<usize>)> {
    let (text, start) = (sources.text(span.file), span.start as usize);
    let line_start = text[..start].rfind('\n').map_or(0, |at| at + 1);
    let line_end = text[start..].find(['\r', '\n']).map_or(text.len(), |at| start + at);
    (start < text.len() && line_end - line_start <= LONGEST_QUOTED_LINE)
        .then(|| (span.file, start..line_end.min(span.end as usize)))
}

struct SourceCache<'a> {
    sources: &'a Sources,
    last: Option<(FileId, Source<String>)>,
}

impl Cache<FileId> for SourceCache<'_> {
    type Storage = String;

    fn fetch(&mut self, file: &FileId) -> Result<&Source<String>, impl std::fmt::Debug> {
        self.last.take_if(|(last, _)| last != file);
        // Lisp files hold page breaks, which ariadne would count as lines.
        let read = || Source::from(self.sources.text(*file).replace(['\x0b', '\x0c'], " "));
        Ok::<_, ()>(&self.last.get_or_insert_with(|| (*file, read())).1)
    }

    fn display<'a>(&self, file: &'a FileId) -> Option<impl Display + 'a> {
        Some(self.sources.name(*file).to_owned())
    }
}
