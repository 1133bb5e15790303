//! The lines of a stream, for `--lines`.

use std::io::Read;

use crate::support::files::{Decoder, ReadError};

/// LF, CRLF and CR each end a line, and the last line needs no end.
pub(crate) struct Lines<R> {
    decoder: Decoder<R>,
    text: String,
    /// Where the next line starts in `text`.
    start: usize,
    after_carriage_return: bool,
}

impl<R: Read> Lines<R> {
    pub(crate) fn new(reader: R) -> Self {
        Self {
            decoder: Decoder::new(reader),
            text: String::new(),
            start: 0,
            after_carriage_return: false,
        }
    }

    /// Whether the next line can be given without waiting for the stream.
    pub(crate) fn is_ready(&self) -> bool {
        let rest = &self.text[self.start..];
        let rest = rest.strip_prefix('\n').filter(|_| self.after_carriage_return).unwrap_or(rest);
        rest.contains(['\n', '\r'])
    }

    pub(crate) fn next_line(&mut self) -> Result<Option<&str>, ReadError> {
        let mut searched = self.start;
        loop {
            if let Some(distance) = self.text[searched..].find(['\n', '\r']) {
                let (start, end) = (self.start, searched + distance);
                let is_feed = self.text[end..].starts_with('\n');
                let completes_pair = self.after_carriage_return && is_feed && start == end;
                self.after_carriage_return = !is_feed;
                self.start = end + 1;
                if !completes_pair {
                    return Ok(Some(&self.text[start..end]));
                }
                searched = self.start;
                continue;
            }
            self.text.drain(..std::mem::take(&mut self.start));
            searched = self.text.len();
            if !self.decoder.read_into(&mut self.text)? {
                self.start = self.text.len();
                return Ok((!self.text.is_empty()).then_some(&self.text));
            }
        }
    }
}
