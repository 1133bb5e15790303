//! Which token can directly follow which. Recovery tries no repair that runs into any other pair.

use super::code;
use crate::grammar::sets::Sets;
use crate::grammar::{Grammar, Symbol, TokenId, TokenSet};
use crate::runtime::{END, FIRST_TOKEN};
use crate::support::id::IdVec;

/// A row of bits for each token of an input, with a bit for each code that can follow it.
pub(super) fn pairs(grammar: &Grammar) -> Vec<u64> {
    let sets = Sets::new(grammar);
    let after_rules = sets.follow(grammar);
    let mut followers: IdVec<TokenId, TokenSet> =
        IdVec::filled(grammar.token_set(), grammar.tokens.len());
    for term in grammar.terms.iter() {
        let mut later = after_rules[term.rule].clone();
        for symbol in term.inputs().rev() {
            if let Symbol::Token(token) = symbol {
                followers[token].absorb(&later);
            }
            if !sets.is_nullable(symbol) {
                later = grammar.token_set();
            }
            sets.add_first(&[symbol], &mut later);
        }
    }

    let codes = usize::from(FIRST_TOKEN) + grammar.input_tokens().count();
    let row = |token| {
        let mut bits = vec![0; codes.div_ceil(64)];
        for next in followers[token].iter().filter(|&next| Some(next) != grammar.error_token()) {
            let code = usize::from(if Some(next) == grammar.end_token() {
                END
            } else {
                code(grammar, next)
            });
            bits[code / 64] |= 1 << (code % 64);
        }
        bits
    };
    grammar.input_tokens().flat_map(row).collect()
}
