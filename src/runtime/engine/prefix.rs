//! The longest prefix of a text that is a sentence, for a language that stands inside another.
//!
//! One pass finds how many tokens the parser can take. The ends of the last of them are then tried
//! as the end of the text, and ever more of them while none will do.

use crate::runtime::{Cursor, END, Fit, Input, Paths, Scanner, Tables};

/// The ends of the prefixes that may be sentences, longest first, until `is_sentence` takes one.
pub fn longest_prefix(
    tables: &Tables<'_>,
    start: usize,
    scanner: &Scanner<'_>,
    text: &Input,
    mut is_sentence: impl FnMut(usize) -> bool,
) -> Option<usize> {
    let text: &[u8] = text.as_ref();
    let ends_among = |tried| possible_ends(tables, start, scanner.clone(), text, tried);
    let (mut untried, mut width) = (ends_among(0..0).0 + 1, 16);
    while untried > 0 {
        let tried = untried.saturating_sub(width)..untried;
        (untried, width) = (tried.start, width * 16);
        if let Some(end) = ends_among(tried).1.into_iter().rev().find(|&end| is_sentence(end)) {
            return Some(end);
        }
    }
    None
}

/// How many tokens can be read, and where the text could end after a number of them in `tried`.
fn possible_ends(
    tables: &Tables<'_>,
    start: usize,
    mut scanner: Scanner<'_>,
    text: &[u8],
    tried: core::ops::Range<usize>,
) -> (usize, Vec<usize>) {
    let (mut paths, mut cursor) = (Paths::new(tables, start), scanner.start(text));
    let (mut count, mut ends) = (0, Vec::new());
    loop {
        if tried.contains(&count) && could_end(tables, &paths, &scanner, text, cursor) {
            ends.push(cursor.offset);
        }
        let found = scanner.scan(text, cursor, &mut |code| paths.fit(tables, code));
        if found.code == END || !paths.feed(tables, found.code) {
            return (count, ends);
        }
        (count, cursor) = (count + 1, found.next);
    }
}

/// Whether the parse would succeed if the text ended at `cursor`.
fn could_end(
    tables: &Tables<'_>,
    paths: &Paths,
    scanner: &Scanner<'_>,
    text: &[u8],
    cursor: Cursor,
) -> bool {
    let (mut prober, mut probes) = (paths.prober(tables), paths.probes.clone());
    // only with: indent|hooks
    {
        // The end of a text can make tokens, such as those that close its blocks.
        let (mut scanner, mut cursor) = (scanner.clone(), cursor);
        let text = &text[..cursor.offset];
        scanner.forget();
        loop {
            let found = scanner.scan(text, cursor, &mut |code| prober.fit(&probes, code));
            if found.code == END || !prober.feed(&mut probes, found.code) {
                break;
            }
            cursor = found.next;
        }
    }
    prober.fit(&probes, END) != Fit::No
}
