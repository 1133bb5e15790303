//! The lines of the result, and the column of the comments that end them.

/// A line that is wider than this does not push the comments of its paragraph to the right.
const WIDEST_ALIGNED: usize = 72;
/// The spaces between a paragraph's widest line and its comments.
const COMMENT_GAP: usize = 4;

#[derive(Default)]
pub(super) struct Page {
    lines: Vec<Line>,
}

#[derive(Default)]
struct Line {
    code: String,
    width: usize,
    comment: Option<String>,
    /// Whether it holds a comment and nothing else.
    is_comment: bool,
}

impl Page {
    pub(super) fn new_line(&mut self, indent: usize) {
        self.lines.push(Line { code: " ".repeat(indent), width: indent, ..Line::default() });
    }

    /// Ends a paragraph, unless none has begun.
    pub(super) fn empty_line(&mut self) {
        if !self.lines.is_empty() {
            self.new_line(0);
        }
    }

    pub(super) fn column(&self) -> usize {
        self.lines.last().map_or(0, |line| line.width)
    }

    /// Adds to the last line, after this many spaces.
    pub(super) fn write(&mut self, spaces: usize, text: &str) {
        if let Some(line) = self.lines.last_mut() {
            line.code.extend(std::iter::repeat_n(' ', spaces).chain(text.chars()));
            line.width += spaces + text.chars().count();
        }
    }

    pub(super) fn end_line_with(&mut self, comment: &str) {
        if let Some(line) = self.lines.last_mut() {
            line.comment = Some(comment.to_owned());
        }
    }

    pub(super) fn comment_line(&mut self, indent: usize, comment: &str) {
        let code = " ".repeat(indent) + comment;
        self.lines.push(Line { code, is_comment: true, ..Line::default() });
    }

    pub(super) fn finish(self) -> String {
        let mut text = String::new();
        for paragraph in self.lines.split_inclusive(|line| line.code.is_empty()) {
            let widths = paragraph.iter().filter(|line| !line.is_comment).map(|line| line.width);
            let widest = widths.filter(|&width| width <= WIDEST_ALIGNED).max().unwrap_or(0);

            for line in paragraph {
                text += &line.code;
                if let Some(comment) = &line.comment {
                    text += &" ".repeat((widest + COMMENT_GAP).saturating_sub(line.width).max(2));
                    text += comment;
                }
                text.push('\n');
            }
        }
        text
    }
}
