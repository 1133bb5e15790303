//! Diagnostics as text, with their source lines.
//!
//! codespan-reporting draws them. It is shown only a short, printable piece of each labelled
//! line, so the cost of a diagnostic does not depend on the size of the file or of the line.

use std::ops::Range;

use codespan_reporting::diagnostic::{self as codespan, Label, LabelStyle};
use codespan_reporting::files::{Error, Files};
use codespan_reporting::term::{self, Chars, Config};

use super::{Diagnostic, Place, Severity, Span, Tracker};

/// A line of up to this many bytes is shown whole, and no more than this of a longer one.
pub(crate) const SHOWN_WIDTH: usize = 160;
/// The distance in bytes between the places that [`Window`] remembers.
const STRIDE: usize = 256;
const ELLIPSIS: &str = "...";

/// Renders diagnostics whose spans lie in `text`. Each ends in an empty line.
pub(crate) fn render(diagnostics: &[Diagnostic], file_name: &str, text: &str) -> String {
    if diagnostics.is_empty() {
        return String::new();
    }
    let window = Window::new(text, 0, Place::default());
    diagnostics.iter().map(|diagnostic| window.render(diagnostic, file_name)).collect()
}

/// Renders a diagnostic. `locate` gives, for a span, a file's name and text and the span in it.
pub(super) fn render_in<'a>(
    diagnostic: &Diagnostic,
    locate: impl Fn(Span) -> (&'a str, &'a Window<'a>, Span),
) -> String {
    let located = diagnostic.labels.iter().map(|(span, message)| (locate(*span), message));
    let mut order: Vec<_> = located.enumerate().collect();
    // The file of the first label comes first, and each file's lines in order.
    let home = order.first().map(|(_, ((name, ..), _))| *name);
    order.sort_by_key(|(_, ((name, _, span), _))| (Some(*name) != home, *name, *span));

    let (mut excerpts, mut labels, mut last) = (Excerpts(Vec::new()), Vec::new(), None);
    for (index, ((name, window, span), message)) in order {
        if last.replace(name) != Some(name) {
            excerpts.0.push(Excerpt { name: printable(name), ..Excerpt::default() });
        }
        let file = excerpts.0.len() - 1;
        let range = excerpts.0[file].show(window, span);
        let style = if index == 0 { LabelStyle::Primary } else { LabelStyle::Secondary };
        labels.push(Label::new(style, file, range).with_message(printable(message)));
    }

    let report = match diagnostic.severity {
        Severity::Warning => codespan::Diagnostic::warning(),
        Severity::Error => codespan::Diagnostic::error(),
    };
    let report = report
        .with_message(printable(&diagnostic.message))
        .with_labels(labels)
        .with_notes(diagnostic.notes.iter().map(|note| printable(note)).collect());
    let config = Config { chars: Chars::ascii(), ..Config::default() };
    term::emit_into_string(&config, &excerpts, &report)
        .unwrap_or_else(|_| format!("{}: {}\n\n", printable(home.unwrap_or("")), report.message))
}

/// A piece of a text. Spans count from the start of the whole text.
pub(crate) struct Window<'a> {
    text: &'a str,
    offset: usize,
    /// The place of every `STRIDE`th byte.
    trackers: Vec<Tracker>,
}

impl<'a> Window<'a> {
    /// `text` starts `offset` bytes into the whole, at `place`.
    pub(crate) fn new(text: &'a str, offset: usize, place: Place) -> Self {
        let mut tracker = Tracker::at(place);
        let mut trackers = vec![tracker];
        for chunk in text.as_bytes().chunks(STRIDE) {
            tracker.advance(chunk);
            trackers.push(tracker);
        }
        Self { text, offset, trackers }
    }

    pub(crate) fn render(&self, diagnostic: &Diagnostic, file_name: &str) -> String {
        render_in(diagnostic, |span| (file_name, self, span))
    }

    /// The character boundary in the window at or before its byte `at`.
    fn boundary(&self, at: usize) -> usize {
        let mut before = (0..=at.min(self.text.len())).rev();
        before.find(|&at| self.text.is_char_boundary(at)).unwrap_or(0)
    }

    fn place(&self, at: usize) -> Place {
        let mut tracker = self.trackers[at / STRIDE];
        tracker.advance(&self.text.as_bytes()[at - at % STRIDE..at]);
        tracker.place()
    }

    /// What to show of the line that holds the byte `at`.
    fn piece_around(&self, at: usize) -> Range<usize> {
        let (low, high) = (at.saturating_sub(SHOWN_WIDTH), at + SHOWN_WIDTH);
        let (low, high) = (self.boundary(low), self.boundary(high));
        let start = self.text[low..at].rfind(['\n', '\r']).map_or(low, |end| low + end + 1);
        let end = self.text[at..high].find(['\n', '\r']).map_or(high, |end| at + end);
        let earliest = end.saturating_sub(SHOWN_WIDTH).min(at.saturating_sub(SHOWN_WIDTH / 2));
        let start = start.max(self.boundary(earliest));
        start..end.min(self.boundary(start + SHOWN_WIDTH)).max(at)
    }
}

/// The lines that one diagnostic shows, in the guise of a file.
#[derive(Default)]
struct Excerpt {
    name: String,
    text: String,
    lines: Vec<Line>,
}

struct Line {
    /// One more than the last line's where no break is to be drawn between them.
    index: usize,
    place: Place,
    /// The piece of the window.
    source: Range<usize>,
    /// The line in the excerpt, and where the piece starts there.
    shown: Range<usize>,
    piece_start: usize,
}

impl Excerpt {
    /// Adds the first line of `span`, and returns the span's range in the excerpt.
    fn show(&mut self, window: &Window, span: Span) -> Range<usize> {
        let [mut start, end] =
            [span.start, span.end].map(|at| window.boundary(at.saturating_sub(window.offset)));
        if window.text[..start].ends_with('\r') && window.text[start..].starts_with('\n') {
            start -= 1;
        }
        if self.lines.last().is_none_or(|line| start > line.source.end) {
            self.add_line(window, window.piece_around(start));
        }
        let line = &self.lines[self.lines.len() - 1];
        let shown = |at: usize| {
            let before = &window.text[line.source.start..at.min(line.source.end)];
            line.piece_start + printable(before).len()
        };
        let start = start.max(line.source.start);
        shown(start)..shown(end.max(start))
    }

    fn add_line(&mut self, window: &Window, source: Range<usize>) {
        let place = window.place(source.start);
        let index = self.lines.last().map_or(0, |last| {
            // Given a gap of two, codespan-reporting would ask for the line between.
            last.index + if place.line <= last.place.line + 1 { 1 } else { 3 }
        });
        let start = self.text.len();
        if place.column > 1 {
            self.text += ELLIPSIS;
        }
        let piece_start = self.text.len();
        self.text += &printable(&window.text[source.clone()]);
        if window.text[source.end..].starts_with(|next| next != '\n' && next != '\r') {
            self.text += ELLIPSIS;
        }
        self.text.push('\n');
        let shown = start..self.text.len();
        self.lines.push(Line { index, place, source, shown, piece_start });
    }

    fn line(&self, index: usize) -> Result<&Line, Error> {
        let found = self.lines.binary_search_by_key(&index, |line| line.index);
        found.map(|at| &self.lines[at]).map_err(|_| Error::FileMissing)
    }
}

/// An excerpt for each file that a diagnostic points into.
struct Excerpts(Vec<Excerpt>);

impl<'a> Files<'a> for Excerpts {
    type FileId = usize;
    type Name = &'a str;
    type Source = &'a str;

    fn name(&'a self, file: usize) -> Result<&'a str, Error> {
        Ok(&self.0[file].name)
    }

    fn source(&'a self, file: usize) -> Result<&'a str, Error> {
        Ok(&self.0[file].text)
    }

    fn line_index(&self, file: usize, byte: usize) -> Result<usize, Error> {
        let lines = &self.0[file].lines;
        let at = lines.partition_point(|line| line.shown.end <= byte);
        lines.get(at).map(|line| line.index).ok_or(Error::FileMissing)
    }

    fn line_number(&self, file: usize, index: usize) -> Result<usize, Error> {
        Ok(self.0[file].line(index)?.place.line)
    }

    fn column_number(&self, file: usize, index: usize, byte: usize) -> Result<usize, Error> {
        let line = self.0[file].line(index)?;
        Ok(line.place.column + self.0[file].text[line.piece_start..byte].chars().count())
    }

    fn line_range(&self, file: usize, index: usize) -> Result<Range<usize>, Error> {
        Ok(self.0[file].line(index)?.shown.clone())
    }
}

/// `text` with a visible character for each one that would command a terminal or reorder a line.
pub(crate) fn printable(text: &str) -> String {
    const CONTROL_PICTURES: u32 = 0x2400;
    let visible = |character| match character {
        '\t' | '\n' => Some(character),
        '\0'..='\x1f' => char::from_u32(CONTROL_PICTURES + character as u32),
        '\x7f'..='\u{9f}' | '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}' => None,
        _ => Some(character),
    };
    text.chars()
        .map(|character| visible(character).unwrap_or(char::REPLACEMENT_CHARACTER))
        .collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn show(text: &str, spans: &[(usize, usize)]) -> String {
        let label =
            |diagnostic: Diagnostic, &(start, end)| diagnostic.label(Span { start, end }, "here");
        render(&[spans.iter().fold(Diagnostic::error("bad"), label)], "g.qg", text)
    }

    #[test]
    fn all_line_ends_count_alike() {
        for end in ["\n", "\r\n", "\r"] {
            let text = ["a", "b", "é oops", "d"].join(end);
            let at = text.find("oops").unwrap();
            let shown = show(&text, &[(at, at + 4), (0, 1)]);
            assert!(shown.contains("g.qg:3:3\n"), "{shown}");
            assert!(
                shown.contains("1 | a\n  | - here\n  .\n3 | é oops\n  |   ^^^^ here\n"),
                "{shown}"
            );
        }
    }

    #[test]
    fn a_long_line_is_windowed() {
        let text = format!("{0}\x1boops{0}", "é".repeat(50_000));
        let shown = show(&text, &[(100_001, 100_005)]);
        assert!(shown.contains("g.qg:1:50002\n") && shown.contains("é␛oopsé"), "{shown}");
        assert!(shown.contains("| ...é") && shown.contains("é...\n") && shown.len() < 600);
    }

    #[test]
    fn any_span_renders_with_a_place() {
        let mut random = fastrand::Rng::with_seed(1);
        let long = "x".repeat(150);
        let pieces = ["a", "\r", "\n", "\t", "→", "\x1b", "\u{202e}", &long];
        for _ in 0..3000 {
            let text: String = (0..random.usize(..12)).map(|_| pieces[random.usize(..8)]).collect();
            let bound = text.len() + 3;
            let spans: Vec<_> =
                (0..3).map(|_| (random.usize(..bound), random.usize(..bound))).collect();
            let shown = show(&text, &spans);
            assert!(shown.contains("--> g.qg:"), "{text:?} {spans:?}");
            assert!(!shown.contains(['\r', '\x1b', '\u{202e}']));
        }
    }
}
