//! What the tests of several parsers share.

use fastrand::Rng;
use fixedbitset::FixedBitSet;

use super::{Forest, NodeId};
use crate::compile::Compiled;
use crate::grammar::{ActionId, Grammar, Spelling, TokenId};
use crate::support::id::IdVec;
use crate::tools::interpret;

pub(crate) fn read(text: &str) -> Grammar {
    let (grammar, diagnostics) = crate::front::read(text);
    grammar.unwrap_or_else(|| panic!("{text}\n{diagnostics:#?}"))
}

/// Token names or literals without quotes, between spaces.
pub(crate) fn tokens(grammar: &Grammar, words: &str) -> Vec<TokenId> {
    let find = |word: &str| {
        let literal = Spelling::Literal(word.to_owned());
        let mut tokens = grammar.tokens.entries();
        let found = tokens.find(|(_, t)| t.name.as_deref() == Some(word) || t.spelling == literal);
        found.unwrap_or_else(|| panic!("no token {word}")).0
    };
    words.split_whitespace().map(find).collect()
}

pub(crate) fn names(grammar: &Grammar, trace: &[ActionId]) -> String {
    let name = |&action: &ActionId| grammar.actions[action].name.as_str();
    trace.iter().map(name).collect::<Vec<_>>().join(" ")
}

/// Small random grammars, each with its text. Some have precedence, cycles or empty terms.
pub(crate) fn random_grammars(seed: u64) -> impl Iterator<Item = (String, Grammar)> {
    let mut random = Rng::with_seed(seed);
    std::iter::repeat_with(move || random_text(&mut random))
        .filter_map(|text| Some((text.clone(), crate::front::read(&text).0?)))
}

fn random_text(random: &mut Rng) -> String {
    let mut text = "%tokens a b c\n".to_owned();
    if random.u8(..3) == 0 {
        for token in ["a", "b", "c"] {
            let level = ["left", "right", "nonassoc", "precedence"][random.usize(..4)];
            text += &format!("%{level} {token}\n");
        }
    }
    if random.bool() {
        text += "%default shift\n";
    }
    let rules = &["S", "A", "B", "C"][..random.usize(1..=4)];
    let mut actions = 0..;
    for rule in rules {
        for _ in 0..random.usize(1..=3) {
            text += &format!("{rule} ->");
            for _ in 0..random.usize(..=3) {
                if random.u8(..12) == 0 {
                    text += &format!(" @m{}", random.u8(..2));
                }
                let symbols = if random.u8(..5) < 2 { rules } else { &["a", "b", "c"] };
                text += &format!(" {}", symbols[random.usize(..symbols.len())]);
            }
            if random.u8(..5) > 0 {
                text += &format!(" @y{}", actions.next().unwrap());
            }
            text += " ;\n";
        }
    }
    text
}

/// Every input of at most `length` tokens.
pub(crate) fn inputs(grammar: &Grammar, length: usize) -> Vec<Vec<TokenId>> {
    let mut inputs = vec![Vec::new()];
    let mut next = 0;
    while let Some(input) = inputs.get(next).filter(|input| input.len() < length).cloned() {
        inputs.extend(grammar.tokens.ids().map(|token| [&input[..], &[token]].concat()));
        next += 1;
    }
    inputs
}

impl Forest<'_> {
    /// Whether `trace` is a member of F, be F finite or not.
    pub(crate) fn contains(&self, trace: &[ActionId]) -> bool {
        // For each node and each index into `trace`, where the node's actions can end.
        let none = FixedBitSet::with_capacity(trace.len() + 1);
        let mut ends: IdVec<NodeId, Vec<FixedBitSet>> =
            IdVec::filled(vec![none.clone(); trace.len() + 1], self.first_ways.len());
        let mut grows = true;
        while std::mem::take(&mut grows) {
            for node in ends.ids() {
                for arrival in self.arrivals(node) {
                    let actions: Vec<_> = arrival.actions(self.grammar).collect();
                    for from in 0..=trace.len() {
                        let mut reached = none.clone();
                        reached.insert(from);
                        for part in arrival.parts() {
                            let before = std::mem::replace(&mut reached, none.clone());
                            before.ones().for_each(|at| reached |= &ends[part][at]);
                        }
                        for at in reached.ones().filter(|&at| trace[at..].starts_with(&actions)) {
                            grows |= !ends[node][from].put(at + actions.len());
                        }
                    }
                }
            }
        }
        ends[self.root][0].contains(trace.len())
    }
}

/// The compiled machine's actions, or its error index.
pub(crate) fn machine_trace(
    compiled: &Compiled,
    input: &[TokenId],
) -> Result<Vec<ActionId>, usize> {
    let mut trace = Vec::new();
    let result = compiled.encoded.with(|tables| {
        let tokens = input.iter().copied().map(Some);
        interpret::trace(tables, interpret::Settings::DEFAULT, tokens, |action| trace.push(action))
    });
    result.map(|()| trace).map_err(|error| error.index())
}
