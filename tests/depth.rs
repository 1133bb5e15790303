//! The stack at every depth round the ends of its window, and the index of an error.

mod common {
    pub mod program;
}
#[rustfmt::skip]
#[path = "../generated/hopkins.rs"]
mod hopkins;

use common::program::qg;
use hopkins::Token::{self, C, E, I, O, Q, W, X, Z};
use hopkins::{ErrorKind, Parser};
use tempfile::TempDir;

/// Several windows.
const DEPTHS: std::ops::Range<usize> = 0..400;

#[test]
fn an_error_sees_the_frames_that_were_popped_before_it() {
    for depth in DEPTHS {
        // Only the `if` under all the loops allows `e`, and only the list allows `c`.
        let loops = "w x d ".repeat(depth);
        for (opening, expected) in
            [("o i x t", &[W, I, E, X, O, C][..]), ("o", &[W, I, X, O, C]), ("i x t", &[E])]
        {
            let text = format!("{opening} {loops} x q x z z");
            let error = hopkins::parse_str(&text, |_| ()).unwrap_err();
            assert_eq!(error.expected(), expected, "{text}");
        }
    }
}

#[test]
fn the_limit_is_exact() {
    // The start and the assignment take a frame each.
    let nested = |frames: usize| {
        let (open, close) = ("m ".repeat(frames - 2), "n ".repeat(frames - 2));
        format!("x q {open}x {close}z")
    };
    for limit in DEPTHS.skip(2) {
        let parse = |frames| Parser::new().max_depth(limit).parse_str(&nested(frames), |_| ());
        assert_eq!(parse(limit), Ok(()));
        let error = parse(limit + 1).unwrap_err();
        assert_eq!((error.kind(), error.index()), (ErrorKind::TooDeep, limit));
    }
    let error = Parser::new().max_depth(0).parse([X], |_| ()).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::TooDeep);
}

#[test]
fn extra_lookahead_sees_the_whole_stack() {
    let folder = TempDir::new().unwrap();
    let grammar = "S -> '(' S ')' T | '[' S ']' | 'a'\nT -> @p | ')' ')' '!' @q";
    std::fs::write(folder.path().join("g.qg"), grammar).unwrap();
    let line = |depth| format!("[ {} a {} ]\n", "( ".repeat(depth), ") ".repeat(depth));
    let lines: String = DEPTHS.map(line).collect();
    let traces: Vec<_> = DEPTHS.map(|depth| vec!["p"; depth].join(" ")).collect();
    let output = qg(&folder, "run g.qg --lines", lines).success();
    assert_eq!(output.lines().collect::<Vec<_>>(), traces);
}

/// Knows its length only before the first token.
struct Forgetful(std::vec::IntoIter<Token>, bool);

impl Iterator for Forgetful {
    type Item = Token;

    fn next(&mut self) -> Option<Token> {
        self.1 = true;
        self.0.next()
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        if self.1 { (0, None) } else { self.0.size_hint() }
    }
}

#[test]
fn the_index_is_the_same_whether_or_not_the_length_is_known() {
    for (tokens, index) in [
        (vec![], 0),
        (vec![Z, Z], 0),
        (vec![X, Q, X], 3),
        (vec![X, Q, Z, Z, Z], 2),
        (vec![X, Q, X, Z, Z], 4),
    ] {
        let errors = [
            hopkins::parse(tokens.clone(), |_| ()),
            hopkins::parse(tokens.iter().copied().filter(|_| true), |_| ()),
            hopkins::parse(Forgetful(tokens.clone().into_iter(), false), |_| ()),
        ];
        assert_eq!(errors.map(|it| it.unwrap_err().index()), [index; 3]);
    }
}

/// Without notes of earlier probes, the longest list takes most of a minute even in a release build.
#[test]
fn a_contextual_token_depends_on_the_frame_under_a_long_list() {
    let folder = TempDir::new().unwrap();
    let grammar = "%token N /[a-z]+/\n%contextual 'get'\n\
                   s -> (list ';' @plain | '[' list 'get' N ']' @got)*\nlist -> N | N list";
    std::fs::write(folder.path().join("g.qg"), grammar).unwrap();

    let lengths: Vec<_> = DEPTHS.skip(1).step_by(7).chain([100_000, 300, 200]).collect();
    let pair =
        |&length: &usize| format!("{}; [ {} get x ]\n", "get ".repeat(length), "a ".repeat(length));
    let output = qg(&folder, "run g.qg", lengths.iter().map(pair).collect::<String>()).success();
    assert_eq!(output.trim_end(), vec!["plain got"; lengths.len()].join(" "));
}
