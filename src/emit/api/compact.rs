//! Lays the run time out densely for a module, in which it only stands behind the machine.
//!
//! The commented originals are in `src/runtime`. The copy keeps the documentation of public items,
//! drops other comments, and puts on one line whatever fits there.

use super::trim::{is_prefix, pieces};

/// The longest line, without the indentation of the enclosing module.
const WIDTH: usize = 120;

/// `lines` are whole items, laid out by rustfmt. `is_public` judges the first line of an item.
pub(super) fn compact(lines: &[&str], is_public: &dyn Fn(&str) -> bool) -> Vec<String> {
    fill(pieces(lines).map(|piece| {
        let head = piece.iter().find(|line| !is_prefix(line));
        lay_out(piece, head.is_some_and(|head| is_public(head)))
    }))
}

fn indent(line: &str) -> usize {
    line.len() - line.trim_start().len()
}

/// One piece, with its documentation if it `is_public`.
fn lay_out(piece: &[&str], is_public: bool) -> Vec<String> {
    let (prefix, code) = piece.split_at(piece.iter().take_while(|line| is_prefix(line)).count());
    let Some(first) = code.first() else { return Vec::new() };
    let is_public =
        is_public && !["pub(", "fn "].iter().any(|it| first.trim_start().starts_with(it));
    let docs = prefix.iter().filter(|line| is_public && line.trim_start().starts_with("///"));
    let mut lines: Vec<_> = docs.map(|&line| line.to_owned()).collect();

    let mut code = join_blocks(code, is_public);
    let attributes: Vec<_> =
        prefix.iter().map(|line| line.trim()).filter(|line| line.starts_with('#')).collect();
    if !attributes.is_empty() {
        let attributes = " ".repeat(indent(first)) + &attributes.join(" ");
        match attributes.len() + 1 + code[0].trim_start().len() <= WIDTH {
            true => code[0] = format!("{attributes} {}", code[0].trim_start()),
            false => lines.push(attributes),
        }
    }
    lines.extend(code);
    lines
}

/// Lays out what lies between the piece's own lines, and joins each such block if it fits.
fn join_blocks(code: &[&str], is_public: bool) -> Vec<String> {
    let (depth, mut rest) = (indent(code[0]), &code[1..]);
    let mut lines = vec![code[0].to_owned()];
    while !rest.is_empty() {
        let (inner, later) =
            rest.split_at(rest.iter().take_while(|it| it.is_empty() || indent(it) > depth).count());
        let inner = fill(pieces(inner).map(|piece| lay_out(piece, is_public)));
        let (close, later) =
            later.split_first().map_or((None, later), |(close, later)| (Some(*close), later));
        rest = later;

        let open = lines.pop().unwrap_or_default();
        match one_line(&open, &inner, close) {
            Some(line) => lines.push(line),
            None => lines.extend([open].into_iter().chain(inner).chain(close.map(str::to_owned))),
        }
    }
    lines
}

/// Whether a line is a field, an argument, an arm or a short declaration, and no statement.
fn is_short_piece(code: &str) -> bool {
    let declares =
        ["type ", "const "].iter().any(|it| code.trim_start_matches("pub ").starts_with(it));
    code.ends_with(',') || (declares && code.ends_with(';'))
}

/// Short pieces share lines.
fn fill(pieces: impl Iterator<Item = Vec<String>>) -> Vec<String> {
    let (mut lines, mut has_room) = (Vec::<String>::new(), false);
    for piece in pieces {
        let is_element = matches!(&piece[..], [only] if is_short_piece(only.trim_start()));
        match lines.last_mut() {
            Some(last)
                if is_element
                    && has_room
                    && last.len() + 1 + piece[0].trim_start().len() <= WIDTH =>
            {
                last.extend([" ", piece[0].trim_start()]);
            }
            _ => lines.extend(piece),
        }
        has_room = is_element;
    }
    lines
}

fn one_line(open: &str, inner: &[String], close: Option<&str>) -> Option<String> {
    let parts: Vec<_> = inner.iter().map(|line| line.trim_start()).collect();
    if parts.iter().any(|part| part.starts_with("//")) {
        return None;
    }

    let mut inner = String::new();
    for part in parts {
        let is_chained = part.starts_with('.') && !part.starts_with("..");
        inner.extend([if is_chained || inner.is_empty() { "" } else { " " }, part]);
    }
    let line = match close.map(str::trim_start) {
        Some(close) if open.ends_with(['(', '[', '<']) => {
            format!("{open}{}{close}", inner.trim_end_matches(','))
        }
        Some(close) if inner.is_empty() => format!("{open} {close}"),
        Some(close) => format!("{open} {} {close}", inner.trim_end_matches(',')),
        None if inner.starts_with('.') => format!("{open}{inner}"),
        None => format!("{open} {inner}"),
    };
    (line.len() <= WIDTH).then_some(line)
}

#[cfg(test)]
mod tests {
    use super::compact;

    #[test]
    fn what_fits_on_a_line_is_joined_and_only_public_items_keep_their_documentation() {
        let source = "\
/// Shown.
pub struct A {
    x: u8,
    y: u8,
}

/// Hidden.
#[inline]
fn f(
    x: u8,
) -> u8 {
    // Why.
    x.checked_add(1)
        .unwrap_or(0)
}";
        let lines: Vec<_> = source.lines().collect();
        assert_eq!(
            compact(&lines, &|head| head.contains(" A ")),
            [
                "/// Shown.",
                "pub struct A { x: u8, y: u8 }",
                "#[inline] fn f(x: u8) -> u8 { x.checked_add(1).unwrap_or(0) }"
            ]
        );
    }
}
