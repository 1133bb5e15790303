//! Contextual tokens on random grammars, against asking the parser token by token.

use fastrand::Rng;
use regex_automata::nfa::thompson::pikevm::PikeVM;

use super::{Settings, expected, parse, trace};
use crate::analysis::determinise::determinise;
use crate::compile::Compiled;
use crate::grammar::{ActionId, TokenId, check_deterministic};
use crate::machine::Test;
use crate::runtime::Tables;
use crate::support::id::Id;
use crate::tools::input::{Lexer, Scanner};

/// Each with some texts that it matches.
const PATTERNS: [(&str, &[&str]); 7] = [
    ("a", &["a"]),
    ("aa", &["aa"]),
    ("a+", &["a", "aaa"]),
    ("a?b", &["b", "ab"]),
    ("[ab]+", &["ab", "ba", "b"]),
    ("b[ab ]*c", &["bc", "b ac"]),
    ("c", &["c"]),
];
const TOKENS: usize = 4;

fn random_grammar(random: &mut Rng, patterns: &[usize]) -> String {
    let mut text = String::new();
    for (index, &pattern) in patterns.iter().enumerate() {
        text += &format!("%token T{index} /{}/\n", PATTERNS[pattern].0);
        text.extend((random.u8(..6) > 0).then(|| format!("%contextual T{index}\n")));
    }
    // Two ways to begin that only what follows tells apart.
    if random.bool() {
        let mut any = || format!("T{}", random.usize(..TOKENS));
        let (first, second) = (any(), any());
        text += &format!("s -> x {second} {} r0 | y {second} {} {} r1\n", any(), any(), any());
        text += &format!("x -> {first} @x\ny -> {first} @y\n");
    }
    for rule in 0..4 {
        let mut term = |number| {
            let symbol = |random: &mut Rng| match random.u8(..5) {
                0..3 => format!("T{} ", random.usize(..TOKENS)),
                _ => format!("r{} ", random.usize(..4)),
            };
            let body: String = (0..random.usize(..5)).map(|_| symbol(random)).collect();
            format!("{body}@a{rule}_{number}")
        };
        text += &format!("r{rule} -> {} | {}\n", term(0), term(1));
    }
    text
}

/// Most random grammars have conflicts, and explaining those would take most of the time.
fn compile(source: &str) -> Option<Compiled> {
    let grammar = crate::front::read(source).0.filter(|it| check_deterministic(it).is_empty())?;
    Compiled::new(determinise(grammar).ok()?)
}

struct Reference<'a> {
    compiled: &'a Compiled,
    tables: &'a Tables<'a>,
    /// For each token, the regex that must match a whole text.
    regexes: Vec<PikeVM>,
}

impl Reference<'_> {
    fn run(&self, tokens: &[Option<TokenId>]) -> Result<Vec<ActionId>, usize> {
        let mut actions = Vec::new();
        let parsed = trace(self.tables, Settings::DEFAULT, tokens.to_vec(), |it| actions.push(it));
        parsed.map(|()| actions).map_err(|error| error.index())
    }

    fn acceptable(&self, before: &[Option<TokenId>]) -> Vec<TokenId> {
        let takes = |&token: &TokenId| {
            let outcome = self.run(&[before, &[Some(token)]].concat());
            outcome.err().is_none_or(|index| index > before.len())
        };
        self.compiled.grammar().tokens.ids().filter(takes).collect()
    }

    fn tokens(&self, mut text: &str) -> Vec<Option<TokenId>> {
        let (grammar, mut tokens) = (self.compiled.grammar(), Vec::new());
        while !text.trim_start().is_empty() && tokens.last() != Some(&None) {
            text = text.trim_start();
            let acceptable = self.acceptable(&tokens);
            let competes =
                |it: &TokenId| !grammar.tokens[*it].is_contextual || acceptable.contains(it);
            let winner = (1..=text.len()).rev().find_map(|length| {
                let matches = |it: &TokenId| {
                    let regex = &self.regexes[it.index()];
                    regex.is_match(&mut regex.create_cache(), &text[..length])
                };
                Some((grammar.tokens.ids().filter(competes).find(matches)?, length))
            });
            tokens.push(winner.map(|it| it.0));
            text = &text[winner.map_or(0, |it| it.1)..];
        }
        tokens
    }
}

#[test]
fn a_contextual_token_competes_exactly_where_the_parser_takes_it() {
    let mut random = Rng::with_seed(15);
    let (mut grammars, mut with_lookahead, mut sentences) = (0, 0, 0);
    while grammars < 80 {
        let patterns: Vec<_> = (0..TOKENS).map(|_| random.usize(..PATTERNS.len())).collect();
        let source = random_grammar(&mut random, &patterns);
        let Some(compiled) = &compile(&source) else { continue };
        let looks_ahead =
            compiled.machine.states.iter().any(|it| matches!(it.test, Test::Trial(_)));
        (grammars, with_lookahead) = (grammars + 1, with_lookahead + usize::from(looks_ahead));

        let regex = |&it: &usize| PikeVM::new(&format!("^(?:{})$", PATTERNS[it].0)).unwrap();
        let scanner = Scanner::of(compiled);
        compiled.encoded.with(|tables| {
            let reference =
                Reference { compiled, tables, regexes: patterns.iter().map(regex).collect() };
            let (mut text, mut meant) = (String::new(), Vec::new());
            for _ in 0..30 {
                let Some(token) =
                    random.choice(reference.acceptable(&meant)).filter(|_| meant.len() < 8)
                else {
                    (text, meant) = Default::default();
                    continue;
                };
                meant.push(Some(token));
                text += random.choice(["", " ", " "]).unwrap();
                text += random.choice(PATTERNS[patterns[token.index()]].1).unwrap();

                let (tokens, mut actions) = (reference.tokens(&text), Vec::new());
                let lexer = || Lexer::of_text(&scanner, &text);
                let parsed = parse(tables, Settings::DEFAULT, lexer(), |it| actions.push(it));
                let parsed = parsed.map(|()| actions).map_err(|error| error.index());
                assert_eq!(parsed, reference.run(&tokens), "{source}{text:?}");
                sentences += usize::from(parsed.is_ok());

                let is_prefix = parsed.err().is_none_or(|index| index == tokens.len());
                let next = expected(tables, Settings::DEFAULT, lexer()).map(|it| it.tokens);
                assert_eq!(
                    next,
                    is_prefix.then(|| reference.acceptable(&tokens)),
                    "{source}{text:?}"
                );
            }
        });
    }
    assert!(sentences > 200 && with_lookahead > 10, "{sentences} {with_lookahead}");
}
