//! From a machine that has stopped to the error that a person reads.

use crate::runtime::{
    Code, Cold, END, Error, Expect, Failure, Fit, INVALID, Peeked, Source, Tables, Window, Wrong,
};

/// Finds the first lexeme that cannot be read. After a failed trial it lies a little ahead.
#[cold]
#[inline(never)]
pub fn explain<S: Source, E>(
    tables: &Tables<'_>,
    cold: &mut Cold,
    window: &Window,
    look: Code,
    source: &mut S,
) -> Failure<E, S::Error> {
    let (mut probes, mut index) = (vec![cold.marked()], cold.index);

    // A reader may have given a token without asking whether the stack allows it.
    let mut fit = |code| tables.prober(&cold.below, window).fit(&probes, code);
    let code = source.rescan(&mut fit).unwrap_or(look);
    // only with: forks
    if let Some(failure) = cold.explain_fork(tables, window, code, source) {
        return failure;
    }

    let mut prober = tables.prober(&cold.below, window);
    let mut before = source.before();
    let mut found = Peeked { code, span: source.span(), next: source.cursor(), is_adjacent: true };

    // only with: trials
    while let Some(next) = prober.after(&probes, found.code).filter(|_| found.code != END) {
        (probes, before, index) = (next, found.next, index.wrapping_add(1));
        found = source.peek(before, &mut |code| prober.fit(&probes, code));
    }

    prober.fit(&probes, found.code);
    let wrong = Wrong { code: found.code, index, span: found.span, construct: prober.construct };
    refusal(tables, source, before, wrong, &mut |code| prober.fit(&probes, code))
}

/// The failure of `parser` to take the lexeme that follows `before`.
pub fn refusal<S: Source, E>(
    tables: &Tables<'_>,
    source: &mut S,
    before: S::Cursor,
    wrong: Wrong,
    parser: &mut impl Expect,
) -> Failure<E, S::Error> {
    if let Some(error) = (wrong.code == INVALID).then(|| source.take_error(before)).flatten() {
        return Failure::Lexer(error);
    }
    let remarks = source.examine(tables, before, &wrong, parser);
    Failure::Syntax(Error::new(tables, wrong, remarks, &mut |code| parser.fit(code) != Fit::No))
}
