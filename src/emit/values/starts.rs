//! Finds the symbols whose start a parser has to keep.
//!
//! A span starts at the first of its symbols that is not empty. So a symbol's start is needed only
//! where nothing, or only what can be empty, comes before it in a span that is wanted. In JSON
//! that leaves out the commas, the colons, the closing brackets and every rule.

use std::ops::Range;

use super::is_idle;
use crate::grammar::sets::Sets;
use crate::grammar::{Grammar, Symbol, Term, TermId, TokenId};
use crate::support::id::{HashMap, HashSet};

pub(crate) struct Starts(HashSet<Symbol>);

impl Starts {
    /// `wanted` gives ranges of the inputs of terms.
    pub(crate) fn new(
        grammar: &Grammar,
        wanted: impl IntoIterator<Item = (TermId, Range<usize>)>,
    ) -> Self {
        if grammar.error_token().is_some() {
            let tokens = grammar.tokens.ids().map(Symbol::Token);
            return Self(tokens.chain(grammar.rules.ids().map(Symbol::Rule)).collect());
        }

        let sets = Sets::new(grammar);
        let leaders = |term: TermId, range: Range<usize>| {
            let mut inputs: Vec<_> = grammar.terms[term].inputs().take(range.end).collect();
            inputs.drain(..range.start);
            let empties = inputs.iter().take_while(|&&input| sets.is_nullable(input)).count();
            inputs.truncate(empties + 1);
            inputs
        };
        // The machine does not report an idle term, so its rule's start is that of its input.
        let mut covers: HashMap<Symbol, Vec<Symbol>> = HashMap::default();
        for (_, term) in grammar.terms.entries().filter(|&(id, _)| is_idle(grammar, id)) {
            term.inputs()
                .for_each(|it| covers.entry(it).or_default().push(Symbol::Rule(term.rule)));
        }

        let mut work: Vec<_> = wanted.into_iter().flat_map(|it| leaders(it.0, it.1)).collect();
        let mut kept = HashSet::default();
        while let Some(symbol) = work.pop() {
            if !kept.insert(symbol) {
                continue;
            }
            work.extend(covers.remove(&symbol).unwrap_or_default());
            if let Symbol::Rule(rule) = symbol {
                let terms = grammar.rules[rule].terms.iter();
                work.extend(terms.flat_map(|&term| leaders(term, 0..usize::MAX)));
            }
        }
        Self(kept)
    }

    pub(crate) fn keeps(&self, token: TokenId) -> bool {
        self.0.contains(&Symbol::Token(token))
    }

    /// How many of these symbols have their start kept.
    pub(crate) fn count(&self, symbols: impl IntoIterator<Item = Symbol>) -> usize {
        symbols.into_iter().filter(|symbol| self.0.contains(symbol)).count()
    }

    /// The call on `runtime::Spans` that turns the term's inputs into its rule, if one is needed.
    pub(crate) fn closing(&self, term: &Term) -> Option<String> {
        match (self.count(term.inputs()), self.0.contains(&Symbol::Rule(term.rule))) {
            (0, false) | (1, true) => None,
            (count, false) => Some(format!("forget({count})")),
            (count, true) => Some(format!("join({count})")),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::Starts;
    use crate::emit::values::spans_of_actions;

    fn kept(text: &str) -> String {
        let grammar = crate::front::read(text).0.unwrap();
        let starts = Starts::new(&grammar, spans_of_actions(&grammar));
        let mut names: Vec<_> = starts.0.iter().map(|&it| grammar.symbol_text(it)).collect();
        names.sort();
        names.join(" ").replace('"', "")
    }

    #[test]
    fn only_what_can_come_first_is_kept() {
        assert_eq!(kept("s -> '[' x:t ',' t ']' @s\nt -> 'a' 'b' @t"), "[ a");
        assert_eq!(kept("s -> x:'a'? 'b' 'c' @s"), "a a? b");
    }

    #[test]
    fn a_rule_that_only_passes_a_kept_one_on_is_kept() {
        assert_eq!(kept("s -> x:t '!' @s | '(' x:u ')' @s\nu -> t\nt -> 'a' @t"), "( a t u");
    }
}
