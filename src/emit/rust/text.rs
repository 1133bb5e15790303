//! Rust text: escaping what comes from a grammar, and laying lines out as rustfmt would.

pub(crate) const WIDTH: usize = 100;
pub(crate) const INDENT: usize = 4;

/// A string literal.
pub(crate) fn string(text: &str) -> String {
    format!("{text:?}")
}

/// A string literal, raw where that is safe and spares escapes.
pub(crate) fn raw_string(text: &str) -> String {
    let is_plain = text.chars().all(|it| it == ' ' || it.is_ascii_graphic());
    match (text.contains('\\'), text.contains('"')) {
        (true, false) if is_plain => format!("r\"{text}\""),
        (_, true) if is_plain && !text.contains("\"#") => format!("r#\"{text}\"#"),
        _ => string(text),
    }
}

/// Text that cannot leave a line comment, or reorder it.
pub(crate) fn inert(text: &str) -> String {
    let escape = |character: char| match character {
        '"' | '\'' | '\\' => character.to_string(),
        _ => character.escape_debug().to_string(),
    };
    text.chars().map(escape).collect()
}

/// Text as code within a doc comment.
pub(crate) fn doc_code(text: &str) -> String {
    format!("`{}`", inert(text).replace('`', "\\x60"))
}

/// Puts as many words on each line as fit `width`.
pub(crate) fn fill(words: impl IntoIterator<Item = String>, width: usize) -> Vec<String> {
    let mut lines: Vec<String> = Vec::new();
    for word in words {
        match lines.last_mut() {
            Some(line) if line.len() + 1 + word.len() <= width => line.extend([" ", &word]),
            _ => lines.push(word),
        }
    }
    lines
}
