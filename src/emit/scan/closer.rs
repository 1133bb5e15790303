//! The closers that a reader searches for itself: fixed texts, perhaps round the opener's group.

use regex_syntax::hir::{Class, Hir, HirKind};

use super::bytes::{Bytes, string};
use crate::grammar::{Closer, CloserPiece, Matcher, Pattern};

/// All its texts are ASCII.
#[derive(Debug, PartialEq)]
pub(super) enum Search {
    Fixed(Vec<u8>),
    /// Neither text begins the other.
    Nested {
        opener: Vec<u8>,
        closer: Vec<u8>,
    },
    /// The group stands between two texts. In the opener it is the run of `class` that ends
    /// `suffix` bytes before the opener does, as in `\[(=*)\[`.
    Echo {
        class: Bytes,
        suffix: usize,
        before: Vec<u8>,
        after: Vec<u8>,
    },
}

impl Search {
    pub(super) fn of(pattern: &Pattern) -> Option<Self> {
        let fixed = |matcher: &Matcher| literal(&matcher.hir());
        let pieces = match pattern.closer.as_ref()? {
            Closer::Until(pieces) => pieces,
            Closer::Nested(closer) => {
                let (opener, closer) =
                    (fixed(&pattern.matcher)?, fixed(&Matcher::Exact(closer.clone()))?);
                let are_apart = !opener.starts_with(&closer) && !closer.starts_with(&opener);
                return are_apart.then_some(Self::Nested { opener, closer });
            }
        };

        let (before, after) = match &**pieces {
            [CloserPiece::Match(only)] => return fixed(only).map(Self::Fixed),
            [CloserPiece::Match(before), CloserPiece::Group(1)] => (fixed(before)?, Vec::new()),
            [CloserPiece::Match(before), CloserPiece::Group(1), CloserPiece::Match(after)] => {
                (fixed(before)?, fixed(after)?)
            }
            _ => return None,
        };
        let (class, suffix) = group_at_end(&pattern.matcher.hir())?;
        // Two tries then never compare the same run, which keeps the search linear.
        (!class.contains(before[0])).then_some(Self::Echo { class, suffix, before, after })
    }

    /// An expression for the end of the closer, given the end of the opener.
    pub(super) fn call(&self, at: &str) -> String {
        match self {
            Self::Fixed(closer) => {
                format!("runtime::end_of_closer(text, {at}, {})?", string(closer))
            }
            Self::Nested { opener, closer } => {
                format!("runtime::end_of_nest(text, {at}, {}, {})?", string(opener), string(closer))
            }
            Self::Echo { class, suffix, before, after } => format!(
                "runtime::end_of_echo(text, {at}, {suffix}, |c| matches!(c, {}), {}, {})?",
                class.pattern(),
                string(before),
                string(after),
            ),
        }
    }
}

fn literal(hir: &Hir) -> Option<Vec<u8>> {
    match hir.kind() {
        HirKind::Literal(text) if text.0.is_ascii() => Some(text.0.to_vec()),
        _ => None,
    }
}

/// The class of the first group and the length of what follows it, if the group can be read backwards.
fn group_at_end(opener: &Hir) -> Option<(Bytes, usize)> {
    let HirKind::Concat(parts) = opener.kind() else { return None };
    let suffix = literal(parts.last()?).map(|text| text.len());
    let [.., fence, group] = &parts[..parts.len() - usize::from(suffix.is_some())] else {
        return None;
    };

    let HirKind::Capture(group) = group.kind() else { return None };
    let HirKind::Repetition(run) = group.sub.kind() else { return None };
    let class: Bytes = match run.sub.kind() {
        HirKind::Literal(text) if text.0.len() == 1 => Bytes::one(text.0[0]),
        HirKind::Class(Class::Bytes(class)) => {
            class.iter().flat_map(|it| it.start()..=it.end()).collect()
        }
        HirKind::Class(Class::Unicode(class)) => {
            class.to_byte_class()?.iter().flat_map(|it| it.start()..=it.end()).collect()
        }
        _ => return None,
    };
    let is_fenced = !class.contains(*literal(fence)?.last()?);
    (group.index == 1 && is_fenced && !class.is_empty()).then_some((class, suffix.unwrap_or(0)))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn search(spelling: &str) -> Option<Search> {
        let grammar = crate::front::read(&format!("%token T {spelling}\ns -> T\n")).0.unwrap();
        Search::of(grammar.patterns.iter().find(|it| it.closer.is_some()).unwrap())
    }

    #[test]
    fn a_group_is_read_backwards_only_up_to_a_byte_that_is_not_in_it() {
        let (class, before) = (Bytes::one(b'#'), b"\"".to_vec());
        let raw_string = Search::Echo { class, suffix: 1, before, after: Vec::new() };
        assert_eq!(search(r#"/b?r(#*)"/ %until /"\1/"#), Some(raw_string));
        assert_eq!(search(r#"/#(#*)"/ %until /"\1/"#), None);
        assert_eq!(search(r#"/r(#*)"/ %until /#\1/"#), None);
    }

    #[test]
    fn a_closer_that_begins_its_opener_is_left_to_the_scanner() {
        assert!(search(r#""(*" %nested "*)""#).is_some());
        assert_eq!(search(r#""<<" %nested "<""#), None);
    }
}
