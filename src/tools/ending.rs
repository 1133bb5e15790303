//! `$` in a term, for the parsers that take a whole list of tokens.
//!
//! As for the machine, a `$` stands at the end of an input only while that is no sentence yet. So
//! with `line -> WORD ("\n" | $)`, the input `WORD` is parsed as `WORD $`.

use crate::grammar::{Grammar, TokenId};
use crate::support::diagnostic::Diagnostic;

/// Each `$` costs another parse.
const MAX_ENDS: usize = 200;

/// Why a list of tokens has no parse.
#[derive(Debug, PartialEq, Eq)]
pub(crate) enum Failure {
    /// The index of the first token that cannot be read.
    Syntax(usize),
    /// The parser cannot tell: the input passes one of its limits, or it cannot follow the
    /// grammar's precedence there.
    Refused(Diagnostic),
}

/// Parses `tokens`, with as few `$` after them as will do.
pub(super) fn parse_with_ends<T>(
    grammar: &Grammar,
    tokens: &[TokenId],
    mut parse: impl FnMut(&[TokenId]) -> Result<T, Failure>,
) -> Result<T, Failure> {
    let Some(end) = grammar.end_token() else { return parse(tokens) };
    let mut ended = tokens.to_vec();
    for _ in 0..=MAX_ENDS {
        match parse(&ended) {
            Err(Failure::Syntax(index)) if index == ended.len() => ended.push(end),
            Err(Failure::Syntax(index)) => return Err(Failure::Syntax(index.min(tokens.len()))),
            outcome => return outcome,
        }
    }
    let message = format!("the input is still no sentence after {MAX_ENDS} `$`");
    Err(Failure::Refused(Diagnostic::error(message)))
}

#[cfg(test)]
mod tests {
    use super::Failure;
    use crate::tools::forest::Parser;
    use crate::tools::forest::testing::{read, tokens};
    use crate::tools::textbook::{Engine, Method};

    #[test]
    fn every_parser_reads_as_many_ends_as_it_needs() {
        let grammar = read(r#"s -> "(" s close | "x" ; close -> ")" | $ @supplied"#);
        let (start, parser) = (grammar.starts[0], Parser::new(&grammar, grammar.starts[0]));
        for (input, ends) in [("x", Ok(0)), ("( ( ( x )", Ok(2)), ("( (", Err(2)), ("x )", Err(1))]
        {
            let (input, expected) = (tokens(&grammar, input), ends.map_err(Failure::Syntax));
            let all = parser.parse(&input).map(|forest| forest.traces().flatten().count());
            assert_eq!(all, expected);
            for method in [Method::Ll1, Method::Slr, Method::Lr1] {
                let engine = Engine::new(&grammar, start, method).unwrap();
                assert_eq!(engine.run(&input).map(|trace| trace.len()), expected);
                assert_eq!(engine.steps(&input, drop).map(|trace| trace.len()), expected);
            }
        }
    }
}
