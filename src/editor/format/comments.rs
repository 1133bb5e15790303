//! The comments between two words, and where each belongs.

use crate::editor::lines::with_line_feeds;
use crate::editor::outline::Outline;

/// What stands between two words.
pub(super) struct Gap {
    pub(super) comments: Vec<Comment>,
    /// Whether an empty line follows the comments.
    pub(super) ends_in_empty_line: bool,
}

pub(super) struct Comment {
    /// Its lines end in line feeds, and not in spaces.
    pub(super) text: String,
    pub(super) place: Place,
    pub(super) follows_empty_line: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Place {
    /// A `/* … */` within one line, after a word. It stays with that word, and the line goes on.
    Inline,
    /// Any other comment after a word. It ends the line.
    Trailing,
    /// It has its line to itself.
    Alone,
}

impl Gap {
    pub(super) fn before(word: usize, text: &str, outline: &Outline) -> Self {
        let mut at = word.checked_sub(1).map_or(0, |previous| outline.words[previous].span.end);
        let mut follows_word = word > 0;

        let mut comments = Vec::new();
        for span in outline.comments_before(text, word) {
            let line_ends = count_line_ends(&text[at..span.start]);
            let comment = with_line_feeds(&text[span.start..span.end]);
            let place = match follows_word && line_ends == 0 {
                true if comment.starts_with("/*") && !comment.contains('\n') => Place::Inline,
                true => Place::Trailing,
                false => Place::Alone,
            };
            let lines: Vec<_> = comment.lines().map(str::trim_end).collect();
            let follows_empty_line = line_ends > 1;
            comments.push(Comment { text: lines.join("\n"), place, follows_empty_line });
            (at, follows_word) = (span.end, place == Place::Inline);
        }

        let next = outline.words.get(word).map_or(at, |word| word.span.start);
        Self { comments, ends_in_empty_line: count_line_ends(&text[at..next]) > 1 }
    }

    pub(super) fn breaks_line(&self) -> bool {
        self.comments.iter().any(|comment| comment.place != Place::Inline)
    }

    pub(super) fn has_empty_line(&self) -> bool {
        self.ends_in_empty_line || self.comments.iter().any(|comment| comment.follows_empty_line)
    }

    /// The columns that its inline comments add to the word before them.
    pub(super) fn inline_width(&self) -> usize {
        let inline = self.comments.iter().filter(|comment| comment.place == Place::Inline);
        inline.map(|comment| 1 + comment.text.chars().count()).sum()
    }
}

fn count_line_ends(space: &str) -> usize {
    space.matches(['\n', '\r']).count() - space.matches("\r\n").count()
}
