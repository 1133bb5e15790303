//! The part of an input that is in memory.

use std::borrow::Cow;

use super::Chunks;
use crate::runtime::View;
use crate::support::diagnostic::{Diagnostic, Place, SHOWN_WIDTH, Span, Tracker, Window};
use crate::support::files::ReadError;

/// Released text is let go once there is this much of it.
const SLACK: usize = 1 << 20;
/// How much of a line is kept on either side of an error.
const REACH: usize = 2 * SHOWN_WIDTH;

/// Offsets count from the start of the input.
pub(super) struct Buffer<'a> {
    pub(super) bytes: Cow<'a, [u8]>,
    /// The offset of `bytes`, and its line and column.
    base: usize,
    base_place: Tracker,
    /// The latest offset whose place was asked for, so that errors in order take one pass.
    latest_place: (usize, Tracker),
    /// `None` once nothing more can be read.
    chunks: Option<Chunks<'a>>,
    failure: Option<ReadError>,
}

impl<'a> Buffer<'a> {
    pub(super) fn new(bytes: &'a [u8], chunks: Option<Chunks<'a>>) -> Self {
        let (base_place, latest_place) = Default::default();
        Self { bytes: bytes.into(), base: 0, base_place, latest_place, chunks, failure: None }
    }

    pub(super) fn end(&self) -> usize {
        self.base + self.bytes.len()
    }

    #[inline]
    pub(super) fn view(&self) -> View<'_> {
        View { text: &self.bytes, base: self.base, is_last: self.chunks.is_none() }
    }

    /// The character that starts at `offset`.
    pub(super) fn character(&mut self, offset: usize) -> Option<char> {
        if offset == self.end() {
            self.fill();
        }
        let rest = &self.bytes[offset - self.base..];
        rest[..rest.len().min(4)].utf8_chunks().next()?.valid().chars().next()
    }

    pub(super) fn text(&self, span: Span) -> Option<&str> {
        let bytes = self.bytes.get(span.start.checked_sub(self.base)?..span.end - self.base)?;
        str::from_utf8(bytes).ok()
    }

    /// Lets go of text far before `offset`, and returns whether there was any.
    #[inline]
    pub(super) fn release(&mut self, offset: usize) -> bool {
        let is_due = offset > self.base + SLACK && self.chunks.is_some();
        if is_due {
            let count = offset - REACH - self.base;
            self.base_place.advance(&self.bytes[..count]);
            self.bytes.to_mut().drain(..count);
            self.base += count;
        }
        is_due
    }

    pub(super) fn has_failed(&self) -> bool {
        self.failure.is_some()
    }

    pub(super) fn take_failure(&mut self) -> Option<ReadError> {
        self.failure.take()
    }

    /// Reads some more, and returns whether there was any.
    pub(super) fn fill(&mut self) -> bool {
        let Some(chunks) = &mut self.chunks else {
            return false;
        };
        match chunks.read_into(self.bytes.to_mut()) {
            Ok(true) => return true,
            Ok(false) => {}
            Err(failure) => self.failure = Some(failure),
        }
        self.chunks = None;
        false
    }

    fn place(&mut self, offset: usize) -> Place {
        if !(self.base..=offset).contains(&self.latest_place.0) {
            self.latest_place = (self.base, self.base_place);
        }
        let (known, tracker) = &mut self.latest_place;
        tracker.advance(&self.bytes[*known - self.base..offset - self.base]);
        *known = offset;
        tracker.place()
    }

    /// Renders a diagnostic with the line of its first label. Of binary input it shows the ASCII.
    pub(super) fn render(&mut self, diagnostic: &Diagnostic, name: &str, is_bytes: bool) -> String {
        let offset = diagnostic.labels.first().map_or(0, |(span, _)| span.start).max(self.base);
        let at = offset - self.base;
        let is_line_end = |byte: &u8| matches!(byte, b'\n' | b'\r');
        while self.bytes.len() < at + REACH
            && !self.bytes[at..].iter().any(is_line_end)
            && self.fill()
        {}

        let is_boundary = |&at: &usize| is_bytes || self.bytes[at] & 0xc0 != 0x80;
        let boundary = |at| (at..self.bytes.len()).find(is_boundary).unwrap_or(self.bytes.len());
        let (low, high) = (boundary(at.saturating_sub(REACH)).min(at), boundary(at + REACH));
        let place = self.place(self.base + low);

        let shown = |byte: &u8| match byte {
            b' '..=b'~' | b'\n' | b'\r' => char::from(*byte),
            _ => '.',
        };
        // The line feed of a pair that the window cuts in two is counted already.
        let low = low + usize::from(low < at && self.bytes[..=low].ends_with(b"\r\n"));
        let text = match is_bytes {
            true => self.bytes[low..high].iter().map(shown).collect(),
            false => String::from_utf8_lossy(&self.bytes[low..high]),
        };
        Window::new(&text, self.base + low, place).render(diagnostic, name)
    }
}
