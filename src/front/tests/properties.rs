//! Seeded tests over random and damaged grammars. `QG_READER_CASES` raises their number.

use std::collections::BTreeSet;

use fastrand::Rng;

use super::*;
use crate::grammar::values::{Piece, Type, Value};
use crate::support::id::{Id, IdVec};

fn cases() -> u64 {
    std::env::var("QG_READER_CASES").map_or(2_000, |count| count.parse().unwrap())
}

fn random_terms(random: &mut Rng, depth: usize, labels: bool) -> String {
    let terms = (0..random.usize(1..3)).map(|_| {
        let mut parts = Vec::new();
        for index in 0..random.usize(0..4) {
            let label =
                if labels && random.u8(..4) == 0 { format!("l{index}:") } else { String::new() };
            let symbol = match random.u8(..8) {
                0 | 1 if depth > 0 => format!("({})", random_terms(random, depth - 1, labels)),
                2 if depth > 0 => format!("list({} N)", ["", "t", "N?"][random.usize(..3)]),
                _ => ["N", "N", "'a'", "'b'", "t", "u"][random.usize(..6)].to_owned(),
            };
            parts.push(format!(
                "{label}{symbol}{}",
                ["", "", "", "", "?", "*", "+"][random.usize(..7)]
            ));
        }
        for _ in 0..random.usize(..3) {
            let at = if random.bool() { parts.len() } else { random.usize(..=parts.len()) };
            parts.insert(at, format!("@a{}", random.u32(..)));
        }
        parts.join(" ")
    });
    terms.collect::<Vec<_>>().join(" | ")
}

fn random_grammar(random: &mut Rng, labels: bool) -> String {
    let [s, t, u] = [2, 1, 0].map(|depth| random_terms(random, depth, labels));
    let level = if random.bool() { "%left 'a'" } else { "" };
    format!("%token N {level} s -> {s} t -> {t} u -> {u} list(x) -> x | list(x) 'b' x")
}

/// Whether `value` has the type `wanted`. It takes the inputs that it uses.
fn has_type(value: &Value, wanted: &Type, inputs: &mut [Option<Type>]) -> bool {
    match (value, wanted) {
        (Value::Input(index), _) => inputs[*index].take().as_ref() == Some(wanted),
        (Value::None, Type::Option(_)) => true,
        (Value::Some(value), Type::Option(inner)) => has_type(value, inner, inputs),
        (Value::Tuple(values), Type::Tuple(members)) => {
            values.len() == members.len()
                && values.iter().zip(members).all(|(v, m)| has_type(v, m, inputs))
        }
        (Value::List(pieces), Type::Vec(element)) => pieces.iter().all(|piece| match piece {
            Piece::One(value) => has_type(value, element, inputs),
            Piece::Many(Value::Input(index)) => {
                matches!(inputs[*index].take(), Some(Type::Vec(e) | Type::Option(e)) if e == *element)
            }
            Piece::Many(_) => false,
        }),
        _ => false,
    }
}

/// Checks what rustc would of the plans, and that each rule lists its own terms.
fn is_well_formed(grammar: &Grammar) -> bool {
    grammar.terms.entries().all(|(id, term)| {
        let has_terms = |rule: RuleId| !grammar.rules[rule].terms.is_empty();
        if !grammar.rules[term.rule].terms.contains(&id) || !useful::callees(term).all(has_terms) {
            return false;
        }
        let Some(values) = &grammar.values else {
            return term.plan == Default::default();
        };
        let (mut inputs, mut calls, mut made) = (Vec::new(), term.plan.calls.iter(), None);
        for (at, &symbol) in term.body.iter().enumerate() {
            match symbol {
                Symbol::Token(_) => inputs.push(Some(Type::Text)),
                Symbol::Rule(rule) => inputs.push(values.rule_types[rule].clone()),
                Symbol::Action(action) => {
                    let Some(call) = calls.next() else {
                        return false;
                    };
                    let method = &values.methods[call.method];
                    let mut copy = inputs.clone();
                    let from = if method.borrows { &mut copy } else { &mut inputs };
                    let takes = !method.borrows && !method.parameters.is_empty();
                    made = method.result.as_ref();
                    let is_right = method.action == action
                        && (at + 1 == term.body.len() || !takes && made.is_none())
                        && call.arguments.len() == method.parameters.len()
                        && call.arguments.iter().zip(&method.parameters).all(
                            |(value, (_, wanted))| {
                                (!method.borrows || matches!(value, Value::Input(_)))
                                    && has_type(value, wanted, from)
                            },
                        );
                    if !is_right {
                        return false;
                    }
                }
            }
        }
        calls.next().is_none()
            && match (&term.plan.passes, &values.rule_types[term.rule]) {
                (Some(value), Some(wanted)) => {
                    made.is_none() && has_type(value, wanted, &mut inputs)
                }
                (None, wanted) => made == wanted.as_ref(),
                (Some(_), None) => false,
            }
    })
}

/// Every word of up to four tokens and actions that the start rule derives.
fn short_words(grammar: &Grammar) -> BTreeSet<Vec<Symbol>> {
    let mut words: IdVec<RuleId, BTreeSet<Vec<Symbol>>> =
        IdVec::filled(BTreeSet::new(), grammar.rules.len());
    let mut grows = true;
    while std::mem::take(&mut grows) {
        for term in grammar.terms.iter() {
            let mut prefixes = BTreeSet::from([Vec::new()]);
            for &symbol in &term.body {
                let own = BTreeSet::from([vec![symbol]]);
                let ends = if let Symbol::Rule(rule) = symbol { &words[rule] } else { &own };
                prefixes = (prefixes.iter())
                    .flat_map(|p| {
                        ends.iter().filter(|e| p.len() + e.len() <= 4).map(|e| [&p[..], e].concat())
                    })
                    .collect();
            }
            prefixes.into_iter().for_each(|word| grows |= words[term.rule].insert(word));
        }
    }
    std::mem::take(&mut words[grammar.starts[0]])
}

#[test]
fn plans_are_well_typed_before_and_after_unfolding() {
    let (mut valued, mut unfoldings) = (0, 0);
    for seed in 0..2 * cases() {
        let random = &mut Rng::with_seed(seed);
        let text = random_grammar(random, true);
        let Some(mut grammar) = read(&text).0 else {
            continue;
        };
        valued += u64::from(grammar.values.is_some());
        assert!(is_well_formed(&grammar), "{text}");
        for _ in 0..2 {
            let helpers: Vec<_> = grammar.rules.ids().filter(|_| random.bool()).collect();
            if let Some(unfolded) = unfold(&grammar, &helpers) {
                assert!(is_well_formed(&unfolded), "{text}");
                grammar = unfolded;
                unfoldings += 1;
            }
        }
    }
    assert!(valued.min(unfoldings) > cases() / 10, "{valued} {unfoldings}");
}

#[test]
fn unfolding_keeps_the_words_and_their_actions() {
    let mut compared = 0;
    for seed in 0..cases() / 10 {
        let random = &mut Rng::with_seed(seed);
        let text = random_grammar(random, false);
        let Some(grammar) = read(&text).0 else {
            continue;
        };
        let helpers: Vec<_> =
            (0..grammar.rules.len()).filter(|_| random.bool()).map(RuleId::new).collect();
        if let Some(unfolded) = unfold(&grammar, &helpers) {
            assert_eq!(short_words(&unfolded), short_words(&grammar), "{text}");
            compared += 1;
        }
    }
    assert!(compared > cases() / 50);
}

#[test]
fn a_damaged_grammar_gets_a_grammar_or_an_error_with_a_place() {
    const PIECES: &str = r#"( ) * + ? | = -> : , ; " ' / \ [ ] @ % $ 0 1 ε “ é x: error on /* // \n . (?i)
        %prec %left %start %token %skip %shift %ignorecase list( @add expr"#;
    let pieces: Vec<_> = PIECES.split_whitespace().chain([" ", "\n", "\r", "\0"]).collect();
    for seed in 0..cases() {
        let random = &mut Rng::with_seed(seed);
        let mut text: Vec<char> = match EXAMPLES.get(random.usize(..8)) {
            Some(example) => example.chars().collect(),
            None => random_grammar(random, true).chars().collect(),
        };
        for _ in 0..random.usize(1..4) {
            let mut range = || {
                let start = random.usize(..=text.len());
                start..(start + random.usize(..12)).min(text.len())
            };
            let (target, source) = (range(), range());
            let piece = random.choice(&pieces).unwrap().chars();
            match random.u8(..3) {
                0 => drop(text.drain(target)),
                1 => drop(text.splice(target.start..target.start, piece)),
                _ => drop(text.splice(target, text[source].to_vec())),
            }
        }
        let text: String = text.into_iter().collect();
        let (grammar, mut diagnostics) = read(&text);
        assert_eq!(grammar.is_none(), diagnostics.iter().any(Diagnostic::is_error), "{text}");
        if let Some(grammar) = grammar {
            assert!(is_well_formed(&grammar), "{text}");
            diagnostics.extend(check_deterministic(&grammar));
        }
        for diagnostic in diagnostics {
            let is_in_text = |(span, _): &(crate::support::diagnostic::Span, _)| {
                text.get(span.start..span.end).is_some()
            };
            assert!(
                !diagnostic.labels.is_empty() && diagnostic.labels.iter().all(is_in_text),
                "{text}"
            );
        }
    }
}
