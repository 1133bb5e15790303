//! The part of an input that is in memory.

use std::borrow::Cow;
use std::io::Read;

use crate::support::diagnostic::{Diagnostic, Place, SHOWN_WIDTH, Span, Window};
use crate::support::files::{Decoder, ReadError};

/// The bytes kept behind the lexer, because recovery reports an error some way after meeting it.
const HISTORY: usize = 1 << 20;

/// Offsets count from the start of the input.
pub(super) struct Buffer<'a> {
    text: Cow<'a, str>,
    /// The offset of `text`.
    base: usize,
    /// `None` once nothing more can be read.
    decoder: Option<Box<Decoder<Box<dyn Read + 'a>>>>,
    failure: Option<ReadError>,
}

impl<'a> Buffer<'a> {
    pub(super) fn of_text(text: &'a str) -> Self {
        Self { text: text.into(), base: 0, decoder: None, failure: None }
    }

    pub(super) fn of_stream(reader: Box<dyn Read + 'a>) -> Self {
        Self { decoder: Some(Box::new(Decoder::new(reader))), ..Self::of_text("") }
    }

    /// Some whole characters from `offset` on. It is empty only at the end of the input.
    pub(super) fn from(&mut self, offset: usize) -> &[u8] {
        if offset == self.base + self.text.len() {
            self.fill();
        }
        &self.text.as_bytes()[offset - self.base..]
    }

    /// The character that starts at `offset`.
    pub(super) fn character(&mut self, offset: usize) -> Option<char> {
        self.from(offset);
        self.text[offset - self.base..].chars().next()
    }

    pub(super) fn text(&self, span: Span) -> Option<&str> {
        self.text.get(span.start.checked_sub(self.base)?..span.end - self.base)
    }

    /// The first character boundary at or after `offset`.
    pub(super) fn boundary(&self, offset: usize) -> usize {
        let mut after = offset - self.base..self.text.len();
        self.base + after.find(|&at| self.text.is_char_boundary(at)).unwrap_or(self.text.len())
    }

    /// Lets go of text that is far behind `offset`.
    pub(super) fn release(&mut self, offset: usize) {
        if offset - self.base > 2 * HISTORY && self.decoder.is_some() {
            let base = self.boundary(offset - HISTORY);
            self.text.to_mut().drain(..base - self.base);
            self.base = base;
        }
    }

    pub(super) fn has_failed(&self) -> bool {
        self.failure.is_some()
    }

    pub(super) fn take_failure(&mut self) -> Option<ReadError> {
        self.failure.take()
    }

    fn fill(&mut self) -> bool {
        let Some(decoder) = &mut self.decoder else {
            return false;
        };
        match decoder.read_into(self.text.to_mut()) {
            Ok(true) => return true,
            Ok(false) => {}
            Err(failure) => self.failure = Some(failure),
        }
        self.decoder = None;
        false
    }

    pub(super) fn render(
        &mut self,
        diagnostic: &Diagnostic,
        place: Place,
        file_name: &str,
    ) -> String {
        let offset = diagnostic.labels.first().map_or(0, |(span, _)| span.start);
        let Some(at) = offset.checked_sub(self.base) else {
            return Window::new("", offset, place).render(diagnostic, file_name);
        };
        let reach = 2 * SHOWN_WIDTH;
        while self.text.len() < at + reach && !self.text[at..].contains(['\n', '\r']) && self.fill()
        {
        }
        let [low, high] = [at.saturating_sub(reach), at + reach]
            .map(|at| self.boundary(self.base + at) - self.base);
        let start = self.text[low..at].rfind(['\n', '\r']).map_or(low, |end| low + end + 1);
        let column = place.column.saturating_sub(self.text[start..at].chars().count());
        Window::new(&self.text[start..high], self.base + start, Place { column, ..place })
            .render(diagnostic, file_name)
    }
}
