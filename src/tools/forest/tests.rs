use num_bigint::BigUint;

use super::testing::{inputs, machine_trace, names, random_grammars, read, tokens};
use super::{Count, Failure, Forest, Parser};
use crate::compile::compile;
use crate::grammar::{ActionId, Grammar, RuleId, Symbol, TokenId};
use crate::support::id::HashSet;

fn parse<'a>(grammar: &'a Grammar, words: &str) -> Result<Forest<'a>, Failure> {
    Parser::new(grammar, grammar.starts[0]).parse(&tokens(grammar, words))
}

type Piece = (RuleId, usize, usize);

/// Enumerates derivations straight from the rules.
struct BruteForce<'a> {
    grammar: &'a Grammar,
    input: &'a [TokenId],
    derivable: HashSet<Piece>,
}

impl<'a> BruteForce<'a> {
    fn new(grammar: &'a Grammar, input: &'a [TokenId]) -> Self {
        let derivable = HashSet::default();
        let mut brute = Self { grammar, input, derivable };
        let mut grows = true;
        while std::mem::take(&mut grows) {
            for term in grammar.terms.iter() {
                for from in 0..=input.len() {
                    for to in from..=input.len() {
                        grows |= brute.derives(&term.body, from, to)
                            && brute.derivable.insert((term.rule, from, to));
                    }
                }
            }
        }
        brute
    }

    fn derives(&self, symbols: &[Symbol], from: usize, to: usize) -> bool {
        match *symbols {
            [] => from == to,
            [Symbol::Action(_)] => from == to,
            [Symbol::Token(token)] => self.input[from..to] == [token],
            [Symbol::Rule(rule)] => self.derivable.contains(&(rule, from, to)),
            _ => self.splits(symbols, from, to).next().is_some(),
        }
    }

    fn splits(&self, symbols: &[Symbol], from: usize, to: usize) -> impl Iterator<Item = usize> {
        (from..=to).filter(move |&at| {
            self.derives(&symbols[..1], from, at) && self.derives(&symbols[1..], at, to)
        })
    }

    /// `None` if there are infinitely many.
    fn traces(
        &self,
        symbols: &[Symbol],
        from: usize,
        to: usize,
        above: &[Piece],
    ) -> Option<Vec<Vec<ActionId>>> {
        let mut traces = Vec::new();
        match *symbols {
            _ if !self.derives(symbols, from, to) => {}
            [] | [Symbol::Token(_)] => traces.push(Vec::new()),
            [Symbol::Action(action)] => traces.push(vec![action]),
            [Symbol::Rule(rule)] if above.contains(&(rule, from, to)) => return None,
            [Symbol::Rule(rule)] => {
                let above = [above, &[(rule, from, to)]].concat();
                for &term in &self.grammar.rules[rule].terms {
                    traces.extend(self.traces(&self.grammar.terms[term].body, from, to, &above)?);
                }
            }
            _ => {
                for at in self.splits(symbols, from, to) {
                    let tails = self.traces(&symbols[1..], at, to, above)?;
                    for head in self.traces(&symbols[..1], from, at, above)? {
                        traces.extend(tails.iter().map(|tail| [&head[..], tail].concat()));
                    }
                }
            }
        }
        Some(traces)
    }
}

#[test]
fn agrees_with_brute_force() {
    let (mut ambiguous, mut infinite) = (0, 0);
    for (text, grammar) in random_grammars(1).take(400) {
        let start = grammar.starts[0];
        let parser = Parser::new(&grammar, start);
        for input in inputs(&grammar, 3) {
            let brute = BruteForce::new(&grammar, &input);
            let expected = brute.traces(&[Symbol::Rule(start)], 0, input.len(), &[]);
            match (parser.parse(&input), expected) {
                (Err(_), expected) => assert_eq!(expected, Some(Vec::new()), "{text}{input:?}"),
                (Ok(forest), None) => {
                    infinite += 1;
                    assert_eq!(forest.count(), Count::Infinite, "{text}{input:?}");
                    assert_eq!(forest.traces().take(50).count(), 50, "{text}{input:?}");
                }
                (Ok(forest), Some(mut expected)) => {
                    ambiguous += usize::from(expected.len() > 1);
                    let mut traces: Vec<_> = forest.traces().collect();
                    traces.sort();
                    expected.sort();
                    assert_eq!(traces, expected, "{text}{input:?}");
                    assert_eq!(forest.count(), Count::Finite(expected.len().into()));
                    assert!(forest.contains(&traces[0]));
                    let reversed: Vec<_> = traces[0].iter().rev().copied().collect();
                    assert_eq!(forest.contains(&reversed), traces.contains(&reversed));
                }
            }
        }
    }
    assert!(ambiguous > 100 && infinite > 100, "{ambiguous} {infinite}");
}

#[test]
fn operators_give_catalan_numbers() {
    let grammar = read("%tokens b x\nE -> E b E @y | x @z");
    let factorial = |n: u32| (1..=n).product::<BigUint>();
    for n in [0, 1, 2, 3, 10, 100] {
        let forest = parse(&grammar, &format!("x{}", " b x".repeat(n as usize))).unwrap();
        let catalan = factorial(2 * n) / factorial(n) / factorial(n + 1);
        assert_eq!(forest.count(), Count::Finite(catalan));
        assert_eq!(forest.traces().next().unwrap().len(), 2 * n as usize + 1);
    }
}

#[test]
fn listing_is_fair_to_every_cycle() {
    let grammar = read("%tokens x\nS -> A A\nA -> A @p | A @q | x @x");
    let forest = parse(&grammar, "x x").unwrap();
    let traces = forest.traces().take(2000);
    let traces: HashSet<_> = traces.map(|trace| names(&grammar, &trace)).collect();
    assert_eq!(traces.len(), 2000);
    for trace in ["x x", "x p x", "x x q", "x p q x q", "x q q x p p"] {
        assert!(traces.contains(trace), "{trace}");
    }
}

#[test]
fn hidden_left_recursion_has_its_parse() {
    let grammar = read("%tokens a x\nS -> N S a @s | x @x\nN -> @n");
    let forest = parse(&grammar, "x a a").unwrap();
    let traces: Vec<_> = forest.traces().map(|t| names(&grammar, &t)).collect();
    assert_eq!(traces, ["n n x s s"]);
}

#[test]
fn errors_have_their_index() {
    let grammar = read("%tokens b x\nE -> E b E | x");
    for (words, index) in [("", 0), ("b", 0), ("x x b", 1), ("x b", 2)] {
        assert_eq!(parse(&grammar, words).err(), Some(Failure::Syntax(index)));
    }
    let input = [tokens(&grammar, "x")[0], grammar.end()];
    let result = Parser::new(&grammar, grammar.starts[0]).parse(&input);
    assert_eq!(result.err(), Some(Failure::Syntax(1)));
}

#[test]
fn lists_and_nesting_take_linear_space_and_no_recursion() {
    let length = 50_000;
    let nested = "x ".repeat(length / 2) + &"y ".repeat(length / 2);
    for (rule, input) in [
        ("L -> | L x @a", "x ".repeat(length)),
        ("L -> | x L @a", "x ".repeat(length)),
        ("L -> | x @a L y @a", nested),
    ] {
        let grammar = read(&format!("%tokens x y\n{rule}"));
        let forest = parse(&grammar, &input).unwrap();
        assert!(forest.ways.len() < 10 * length, "{rule}");
        assert_eq!(forest.count().to_string(), "1");
        assert_eq!(forest.traces().map(|t| t.len()).collect::<Vec<_>>(), [length]);
    }
}

#[test]
fn the_deterministic_trace_is_a_member() {
    let mut chosen = 0;
    for (text, grammar) in random_grammars(5).take(1500) {
        let Some(compiled) = compile(&text).0 else {
            continue;
        };
        let parser = Parser::new(&grammar, grammar.starts[0]);
        for input in inputs(&grammar, 4) {
            if let Ok(trace) = machine_trace(&compiled, &input) {
                let forest = parser.parse(&input).unwrap_or_else(|_| panic!("{text}{input:?}"));
                assert!(forest.contains(&trace), "{text}{input:?}");
                chosen += usize::from(forest.traces().nth(1).is_some());
            }
        }
    }
    assert!(chosen > 300, "{chosen}");
}
