use std::collections::BTreeSet;

use super::explain;
use crate::compile::compile;
use crate::grammar::{Grammar, TokenId};
use crate::tools::forest::testing::{inputs, machine_trace, names, random_grammars, read, tokens};
use crate::tools::forest::{Count, Parser};
use crate::tools::sample::{Sampler, tests::ANYTHING};

/// The printed expression, read back.
enum Tree {
    Sum(Vec<Vec<Tree>>),
    Star(Box<Tree>),
    Word(String),
}

fn read_sum<'a>(words: &mut impl Iterator<Item = &'a str>) -> Tree {
    let mut terms = vec![Vec::new()];
    while let Some(word) = words.next() {
        let term = terms.last_mut().unwrap();
        let factor = match word {
            ")" => break,
            "+" => {
                terms.push(Vec::new());
                continue;
            }
            "(" => read_sum(words),
            "*" => Tree::Star(Box::new(term.pop().unwrap())),
            _ => Tree::Word(word.to_owned()),
        };
        term.push(factor);
    }
    Tree::Sum(terms)
}

fn solution(grammar: &Grammar) -> Tree {
    let mut text = explain(grammar, grammar.starts[0]).unwrap();
    for mark in ["(", ")", "*"] {
        text = text.replace(mark, &format!(" {mark} "));
    }
    read_sum(&mut text.strip_prefix("start = ").unwrap().split_whitespace())
}

/// A word in normal form: inputs, actions and brackets commute, and `<m| |n>` is 1 or 0.
#[derive(Clone, Default, PartialEq, Eq, PartialOrd, Ord)]
struct Word<'a> {
    read: usize,
    actions: Vec<&'a str>,
    brackets: Vec<&'a str>,
}

/// Keeps the words that read a prefix of `input`, with a bounded number of actions and brackets.
struct Evaluator<'a> {
    grammar: &'a Grammar,
    input: &'a [TokenId],
    actions: usize,
    brackets: usize,
}

impl Evaluator<'_> {
    fn times<'a>(&self, words: &BTreeSet<Word<'a>>, tree: &'a Tree) -> BTreeSet<Word<'a>> {
        match tree {
            _ if words.is_empty() => BTreeSet::new(),
            Tree::Sum(terms) => {
                let times = |words, factor| self.times(&words, factor);
                let product = |term: &'a Vec<Tree>| term.iter().fold(words.clone(), times);
                terms.iter().flat_map(product).collect()
            }
            Tree::Star(inner) => {
                let (mut all, mut fresh) = (words.clone(), words.clone());
                while !fresh.is_empty() {
                    fresh = self.times(&fresh, inner);
                    fresh.retain(|word| all.insert(word.clone()));
                }
                all
            }
            Tree::Word(factor) => {
                let append = |word: &Word<'a>| self.append(word.clone(), factor);
                words.iter().filter_map(append).collect()
            }
        }
    }

    fn append<'a>(&self, mut word: Word<'a>, factor: &'a str) -> Option<Word<'a>> {
        if let Some(bracket) = factor.strip_prefix('<') {
            word.brackets.push(bracket.trim_end_matches('|'));
        } else if let Some(bracket) = factor.strip_prefix('|') {
            word.brackets.pop_if(|top| *top == bracket.trim_end_matches('>'))?;
        } else if self.grammar.actions.iter().any(|action| action.name == factor) {
            word.actions.push(factor);
        } else if factor != "1" {
            let next = self.input.get(word.read);
            next.filter(|&&token| self.grammar.token_text(token) == factor)?;
            word.read += 1;
        }
        (word.actions.len() <= self.actions && word.brackets.len() <= self.brackets).then_some(word)
    }

    fn traces(&self, tree: &Tree) -> BTreeSet<String> {
        let words = self.times(&BTreeSet::from([Word::default()]), tree);
        let is_whole = |word: &&Word| word.read == self.input.len() && word.brackets.is_empty();
        words.iter().filter(is_whole).map(|word| word.actions.join(" ")).collect()
    }
}

fn forest_traces(grammar: &Grammar, input: &[TokenId]) -> Option<BTreeSet<String>> {
    match Parser::new(grammar, grammar.starts[0]).parse(input) {
        Err(_) => Some(BTreeSet::new()),
        Ok(forest) if forest.count() == Count::Infinite => None,
        Ok(forest) => Some(forest.traces().map(|t| names(grammar, &t)).collect()),
    }
}

#[test]
fn small_grammars_have_small_solutions() {
    for (rules, expected) in [
        ("L -> | L x @a", "start = <0| (x a)* |0>\n"),
        ("S -> x S y | @a", "start = <0| (x <1|)* a (|1> y)* |0>\n"),
    ] {
        let grammar = read(&format!("%tokens x y\n{rules}"));
        assert_eq!(explain(&grammar, grammar.starts[0]).unwrap(), expected);
    }
}

#[test]
fn the_reference_expression_holds_both_parses() {
    let grammar = read(include_str!("../../../qg-examples/hopkins.qg"));
    let input = tokens(&grammar, "w x b x b x d o x q u x z x q x z c");
    let evaluator = Evaluator { grammar: &grammar, input: &input, actions: 20, brackets: 20 };
    let traces = evaluator.traces(&solution(&grammar));
    assert_eq!(traces.len(), 2);
    assert!(traces.contains("y9 y9 y6 y9 y6 y4 y9 y7 y3 y5 y9 y3 y5 y0"));
    assert_eq!(Some(traces), forest_traces(&grammar, &input));
}

#[test]
fn the_bracket_axioms_give_the_traces_of_the_forest() {
    let mut sentences = 0;
    let grammars = random_grammars(2);
    let grammars = grammars.filter(|(_, g)| crate::grammar::check_deterministic(g).is_empty());
    for (text, grammar) in grammars.take(150) {
        let tree = solution(&grammar);
        for input in inputs(&grammar, 3) {
            let expected = forest_traces(&grammar, &input).unwrap();
            let longest = expected.iter().map(|trace| trace.split(' ').count()).max();
            let evaluator = Evaluator {
                grammar: &grammar,
                input: &input,
                actions: longest.unwrap_or(6) + 1,
                brackets: 8,
            };
            sentences += expected.len();
            assert_eq!(evaluator.traces(&tree), expected, "{text}{input:?}");
        }
    }
    assert!(sentences > 200, "{sentences}");
}

#[test]
fn a_large_solution_is_refused() {
    let term = |from, to| format!("R{from} -> \"t{from}_{to}\" R{to} | \"end\"\n");
    let terms = (0..30).flat_map(|from| (0..30).map(move |to| term(from, to)));
    let grammar = read(&terms.collect::<String>());
    let error = explain(&grammar, grammar.starts[0]).unwrap_err();
    assert!(error.message.contains("too large"), "{error:?}");
}

#[test]
fn the_expression_holds_the_trace_of_the_parser() {
    for text in [
        include_str!("../../../qg-examples/hopkins.qg"),
        include_str!("../../../qg-examples/json.qg"),
    ] {
        let (grammar, compiled) = (read(text), compile(text).0.unwrap());
        let tree = solution(&grammar);
        let mut sampler = Sampler::new(&grammar, grammar.starts[0], 1).unwrap();
        for size in 1..20 {
            let input = sampler.sentence(size, &ANYTHING).unwrap();
            let trace = machine_trace(&compiled, &input).unwrap();
            let evaluator =
                Evaluator { grammar: &grammar, input: &input, actions: 40, brackets: 40 };
            assert!(evaluator.traces(&tree).contains(&names(&grammar, &trace)), "{input:?}");
        }
    }
}
