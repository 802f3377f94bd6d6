//! Errors and warnings, in one style for every language.

use std::fmt::{Display, Write};
use std::ops::Range;

use ariadne::{Cache, Color, Config, IndexType, Label, Report, ReportKind, Source};

use crate::source::{FileId, Sources, Span};

/// A line longer than this many bytes is named but not quoted.
const LONGEST_QUOTED_LINE: usize = 400;

/// An error or a warning, with the places in the source that it concerns.
///
/// ```
/// use fufcc_frontend::diagnostic::Diagnostic;
/// use fufcc_frontend::source::{Sources, Span};
///
/// let mut sources = Sources::default();
/// let file = sources.add("dogs.ale".into(), "dogs ---> nuon.\n".into());
/// let error = Diagnostic::error("`nuon` is not a type")
///     .label(Span { file, start: 10, end: 14 }, "used here")
///     .hint("did you mean `noun`?");
///
/// let text = error.render(&sources, false);
/// assert!(text.starts_with("error: `nuon` is not a type\n"));
/// assert!(text.contains("dogs.ale:1:11"));
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Diagnostic {
    /// Whether it fails the compilation, and its name if it is a warning.
    pub severity: Severity,
    /// What is wrong, printed after `error:` or `warning[name]:`.
    pub title: String,
    /// Places, each with a remark. The first, if any, is the fault; the others explain it.
    pub labels: Vec<(Span, String)>,
    /// Advice on a remedy, printed last, after `Help:`.
    pub hint: Option<String>,
}

/// Whether a diagnostic fails the compilation.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Severity {
    /// A fault that always fails the compilation.
    Error,
    /// A fault that is tolerated, with the warning's name, such as `undefined-definition`.
    Warning(&'static str),
    /// A warning that the user has made an error.
    Denied(&'static str),
}

impl Diagnostic {
    /// Starts an error that has no label and no hint yet.
    pub fn error(title: impl Into<String>) -> Self {
        Self { severity: Severity::Error, title: title.into(), labels: Vec::new(), hint: None }
    }

    /// Starts a warning. Users allow or deny it by `name`, such as `undefined-definition`.
    pub fn warning(name: &'static str, title: impl Into<String>) -> Self {
        Self { severity: Severity::Warning(name), ..Self::error(title) }
    }

    /// Adds a place with a remark on it. Add the place of the fault first.
    pub fn label(mut self, span: Span, text: impl Into<String>) -> Self {
        self.labels.push((span, text.into()));
        self
    }

    /// Sets the advice on a remedy, replacing any earlier hint.
    pub fn hint(mut self, text: impl Into<String>) -> Self {
        self.hint = Some(text.into());
        self
    }

    /// Whether it fails the compilation, as errors and denied warnings do.
    pub fn is_error(&self) -> bool {
        !matches!(self.severity, Severity::Warning(_))
    }

    /// Formats the message with its places as `file:line:column` and their source lines.
    ///
    /// The text ends in a newline, and has ANSI colour codes if `colour` is set.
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
