//! Lines as editors count them: LF, CRLF and CR each end one, and a column is a UTF-16 unit.

use lsp_types::{Position, Range};

use crate::support::diagnostic::Span;

/// The line end that a text uses first.
pub(crate) fn line_end(text: &str) -> &'static str {
    match text.find(['\n', '\r']).map(|at| &text.as_bytes()[at..]) {
        Some([b'\r', b'\n', ..]) => "\r\n",
        Some([b'\r', ..]) => "\r",
        _ => "\n",
    }
}

pub(crate) fn with_line_feeds(text: &str) -> String {
    text.replace("\r\n", "\n").replace('\r', "\n")
}

/// A text that converts between byte offsets and an editor's positions, without scanning a line.
pub(crate) struct Lines {
    text: String,
    /// The offset of each line.
    starts: Vec<usize>,
    /// After each character that is not ASCII: the offset in bytes, and in UTF-16 units.
    wide: Vec<(usize, usize)>,
}

impl Lines {
    pub(crate) fn new(text: String) -> Self {
        let (mut starts, mut wide, mut units) = (vec![0], Vec::new(), 0);
        for (offset, character) in text.char_indices() {
            units += character.len_utf16();
            match character {
                '\r' if text[offset..].starts_with("\r\n") => {}
                '\r' | '\n' => starts.push(offset + 1),
                '\u{80}'.. => wide.push((offset + character.len_utf8(), units)),
                _ => {}
            }
        }
        Self { text, starts, wide }
    }

    pub(crate) fn text(&self) -> &str {
        &self.text
    }

    /// How many UTF-16 units stand before a byte offset.
    pub(crate) fn units(&self, offset: usize) -> usize {
        let before = self.wide.partition_point(|&(bytes, _)| bytes <= offset);
        let (bytes, units) = self.wide[..before].last().copied().unwrap_or_default();
        units + offset.min(self.text.len()) - bytes
    }

    pub(crate) fn position(&self, offset: usize) -> Position {
        let line = self.starts.partition_point(|&start| start <= offset) - 1;
        Position::new(line as u32, (self.units(offset) - self.units(self.starts[line])) as u32)
    }

    pub(crate) fn range(&self, span: Span) -> Range {
        Range::new(self.position(span.start), self.position(span.end))
    }

    /// A line without its line end. Past the last line it is the end of the text.
    pub(crate) fn line(&self, line: u32) -> Span {
        let start_of = |line: usize| self.starts.get(line).copied().unwrap_or(self.text.len());
        let (start, next) = (start_of(line as usize), start_of(line as usize + 1));
        Span { start, end: start + self.text[start..next].trim_end_matches(['\n', '\r']).len() }
    }

    /// A column past the end of its line stands for that end.
    pub(crate) fn offset(&self, position: Position) -> usize {
        let line = self.line(position.line);
        let wanted = self.units(line.start) + position.character as usize;
        let before = self.wide.partition_point(|&(_, units)| units <= wanted);
        let (bytes, units) = self.wide[..before].last().copied().unwrap_or_default();

        let mut offset = (bytes + wanted - units).min(line.end);
        while !self.text.is_char_boundary(offset) {
            offset -= 1;
        }
        offset
    }

    pub(crate) fn span(&self, range: Range) -> Span {
        let start = self.offset(range.start);
        Span { start, end: self.offset(range.end).max(start) }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_column_counts_utf16_units() {
        let text = "a\r\n→𝄞 x\ry\n";
        let lines = Lines::new(text.to_owned());
        assert_eq!(lines.position(text.find('x').unwrap()), Position::new(1, 4));
        assert_eq!(lines.position(text.find('y').unwrap()), Position::new(2, 0));
        for (offset, _) in text.char_indices().filter(|&(offset, _)| offset != 2) {
            assert_eq!(lines.offset(lines.position(offset)), offset);
        }
    }

    #[test]
    fn a_position_that_is_not_in_the_text_moves_into_it() {
        let lines = Lines::new("𝄞\r\nb".to_owned());
        assert_eq!(lines.offset(Position::new(0, 1)), 0);
        assert_eq!(lines.offset(Position::new(0, u32::MAX)), 4);
        assert_eq!(lines.offset(Position::new(u32::MAX, 0)), 7);
    }
}
