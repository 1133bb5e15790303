//! The file of examples that stands beside a grammar.
//!
//! ```text
//! Any text before the first example is a comment.
//!
//! === a sum [start=expr]
//! 1 + 2
//! --- actions
//! number number add
//! ```

use crate::editor::lines::{Lines, with_line_feeds};
use crate::support::diagnostic::{Diagnostic, Span};
use crate::support::id::HashMap;

const EXAMPLE_MARK: &str = "===";
const SECTION_MARK: &str = "---";

pub(crate) struct Example {
    pub(crate) name: String,
    /// Its first line.
    pub(crate) heading: Span,
    pub(crate) start: Option<String>,
    /// Whether the input is the names of tokens.
    pub(crate) is_tokens: bool,
    pub(crate) input: Vec<u8>,
    pub(crate) expected: Vec<Section>,
    /// From the end of the input to the end of the last section's text.
    pub(crate) expected_span: Span,
}

#[derive(Clone, Debug)]
pub(crate) struct Section {
    pub(crate) kind: SectionKind,
    /// Its lines are joined by line feeds. It ends in no white space.
    pub(crate) text: String,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum SectionKind {
    Actions,
    Tree,
    Error,
}

impl SectionKind {
    fn name(self) -> &'static str {
        match self {
            Self::Actions => "actions",
            Self::Tree => "tree",
            Self::Error => "error",
        }
    }
}

impl Section {
    /// Actions may be spread over lines in any way.
    pub(crate) fn agrees_with(&self, other: &Self) -> bool {
        self.kind == other.kind
            && match self.kind {
                SectionKind::Actions => {
                    self.text.split_whitespace().eq(other.text.split_whitespace())
                }
                _ => self.text.lines().map(str::trim_end).eq(other.text.lines().map(str::trim_end)),
            }
    }
}

/// Sections as the file writes them. Each starts with a line feed.
pub(crate) fn sections_text(sections: &[Section]) -> String {
    let text = |it: &Section| format!("\n{SECTION_MARK} {}\n{}", it.kind.name(), it.text);
    sections.iter().map(|section| text(section).trim_end().to_owned()).collect()
}

/// A line that starts with a mark, and the text from its end to the end of the line before the
/// next. So the body starts with a line end, unless it is empty.
struct Block<'a> {
    heading: Span,
    mark: &'a str,
    title: &'a str,
    body: Span,
}

pub(crate) fn read(text: &str) -> Result<Vec<Example>, Diagnostic> {
    let blocks = blocks(text);
    let (mut examples, mut headings) = (Vec::new(), HashMap::default());
    for group in blocks.chunk_by(|_, next| next.mark == SECTION_MARK) {
        let example = example(text, &group[0], &group[1..])?;
        if let Some(earlier) = headings.insert(example.name.clone(), example.heading) {
            return Err(Diagnostic::error(format!("two examples are named `{}`", example.name))
                .label(example.heading, "rename this one")
                .label(earlier, "the other is here"));
        }
        examples.push(example);
    }
    Ok(examples)
}

fn blocks(text: &str) -> Vec<Block<'_>> {
    let lines = Lines::new(text.to_owned());
    let mut blocks: Vec<Block> = Vec::new();
    for line in (0..=lines.position(text.len()).line).map(|line| lines.line(line)) {
        let content = &text[line.start..line.end];
        let (mark, title) = content.split_once(' ').unwrap_or((content, ""));
        let title = title.trim();

        // A bare `---` or `===`, as YAML and Markdown have, is text.
        if [EXAMPLE_MARK, SECTION_MARK].contains(&mark) && !title.is_empty() {
            blocks.push(Block {
                heading: line,
                mark,
                title,
                body: Span { start: line.end, ..line },
            });
        } else if let Some(block) = blocks.last_mut() {
            block.body.end = line.end;
        }
    }
    blocks
}

fn example(text: &str, block: &Block, sections: &[Block]) -> Result<Example, Diagnostic> {
    let error = |message: String| Diagnostic::error(message).label(block.heading, "");
    if block.mark != EXAMPLE_MARK {
        return Err(error("this belongs to no example".to_owned()).note(SHAPE));
    }

    let bracketed = block.title.strip_suffix(']').and_then(|title| title.rsplit_once(" ["));
    let (name, options) = bracketed.unwrap_or((block.title, ""));
    let (mut start, mut is_tokens, mut is_escaped) = (None, false, false);
    for option in options.split([',', ' ']).filter(|option| !option.is_empty()) {
        match (option, option.strip_prefix("start=")) {
            (_, Some(rule)) => start = Some(rule.to_owned()),
            ("tokens", _) => is_tokens = true,
            ("escaped", _) => is_escaped = true,
            _ => {
                return Err(error(format!("`{option}` is not an option of an example"))
                    .note("the options are `escaped`, `tokens` and `start=RULE`")
                    .note("a name that ends in brackets needs a ` []` after it"));
            }
        }
    }

    // Without a section, the empty lines at the end only part this example from the next.
    let written = if sections.is_empty() { trimmed(text, block.body) } else { block.body };
    let input = contents(text, written);
    let input = match is_escaped {
        true => unescaped(&input).map_err(|escape| {
            error(format!("`{escape}` in this example's input is not an escape")).note(ESCAPES)
        })?,
        false => input.into_bytes(),
    };

    let end = sections.last().map_or(written.end, |last| trimmed(text, last.body).end);
    Ok(Example {
        name: name.trim_end().to_owned(),
        heading: block.heading,
        start,
        is_tokens,
        input,
        expected: sections.iter().map(|block| section(text, block)).collect::<Result<_, _>>()?,
        expected_span: Span { start: written.end, end },
    })
}

fn section(text: &str, block: &Block) -> Result<Section, Diagnostic> {
    let kinds = [SectionKind::Actions, SectionKind::Tree, SectionKind::Error];
    let kind = kinds.into_iter().find(|kind| kind.name() == block.title).ok_or_else(|| {
        Diagnostic::error("expected `actions`, `tree` or `error`").label(block.heading, "").note(
            r"if this line is input, put `[escaped]` after the example's name and write `\---`",
        )
    })?;
    Ok(Section { kind, text: contents(text, block.body).trim_end().to_owned() })
}

/// A body without the line ends at its end.
fn trimmed(text: &str, body: Span) -> Span {
    Span {
        end: body.start + text[body.start..body.end].trim_end_matches(['\n', '\r']).len(),
        ..body
    }
}

/// A body reads the same whatever line ends the file was saved with.
fn contents(text: &str, body: Span) -> String {
    let lines = with_line_feeds(&text[body.start..body.end]);
    lines.strip_prefix('\n').unwrap_or(&lines).to_owned()
}

/// What a user needs to start a file.
pub(crate) const SHAPE: &str =
    "an example is a line `=== its name` and then its input; `--update` adds what to expect";
const ESCAPES: &str = r"the escapes are \n \r \t \0 \\ \- \=, \x00 to \xff, and \u{3b1}";

/// `Err` holds the start of a bad escape.
fn unescaped(mut text: &str) -> Result<Vec<u8>, String> {
    let mut bytes = Vec::new();
    while let Some((plain, rest)) = text.split_once('\\') {
        bytes.extend(plain.bytes());
        let bad = || String::from_iter(text[plain.len()..].chars().take(2));
        text = unescape_one(rest, &mut bytes).ok_or_else(bad)?;
    }
    bytes.extend(text.bytes());
    Ok(bytes)
}

/// Adds the escape whose backslash stood before `text`, and returns what follows it.
fn unescape_one<'a>(text: &'a str, bytes: &mut Vec<u8>) -> Option<&'a str> {
    let number =
        |digits: &str| u32::from_str_radix(digits, 16).ok().filter(|_| !digits.starts_with('+'));
    let (letter, rest) = text.split_at_checked(1)?;
    let (character, rest) = match letter {
        "n" => ('\n', rest),
        "r" => ('\r', rest),
        "t" => ('\t', rest),
        "0" => ('\0', rest),
        "\\" | "-" | "=" => (letter.chars().next()?, rest),
        "u" => {
            let (digits, rest) = rest.strip_prefix('{')?.split_once('}')?;
            (char::from_u32(number(digits)?)?, rest)
        }
        "x" => {
            let (digits, rest) = rest.split_at_checked(2)?;
            bytes.push(number(digits)? as u8);
            return Some(rest);
        }
        _ => return None,
    };
    bytes.extend(character.encode_utf8(&mut [0; 4]).bytes());
    Some(rest)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn input(text: &str) -> Vec<u8> {
        read(text).unwrap().remove(0).input
    }

    #[test]
    fn the_line_end_before_a_section_is_not_input() {
        assert_eq!(input("=== a\n--- actions"), b"");
        assert_eq!(input("=== a\nx\n--- actions"), b"x");
        assert_eq!(input("=== a\r\n\r\n x\r\n---\r\n\r\n--- actions"), b"\n x\n---\n");
        assert_eq!(input("=== a\nx \n\n\n=== b"), b"x ");
    }

    #[test]
    fn any_bytes_can_be_written() {
        let text = "=== a [escaped]\n\\=== b\\r\n\\--- tree\\xff\\u{3b1}\\\\\n--- error";
        assert_eq!(input(text), b"=== b\r\n--- tree\xff\xce\xb1\\");
    }
}
