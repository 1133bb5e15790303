//! What error messages need to know of a grammar: the names of things, and which to name first.

use super::code;
use crate::grammar::sets::Sets;
use crate::grammar::{Grammar, RuleId, RuleKind, Spelling, Symbol, TokenId};
use crate::machine::{Construct, Machine};
use crate::runtime::{self, Code};
use crate::support::id::IdVec;

#[derive(Default)]
pub(super) struct Wording {
    pub(super) token_names: Vec<String>,
    pub(super) token_labels: Vec<String>,
    pub(super) likeliest: Vec<Code>,
    /// Each `%name` of a rule, with the rule's first tokens.
    phrases: Vec<(String, Vec<Code>)>,
    /// Each with the token that it wants, and its phrases.
    constructs: Vec<(Construct, Code, Vec<u16>)>,
}

/// What a token does in a grammar. One that is missing is likelier to be of an early kind.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Role {
    Closes,
    Separates,
    IsValue,
    Opens,
    IsOperator,
}

impl Wording {
    pub(super) fn new(machine: &Machine, grammar: &Grammar) -> Self {
        let name = |token| match (&grammar.tokens[token].spelling, &grammar.tokens[token].name) {
            (Spelling::Literal(text), _) if !text.contains(char::is_control) => format!("`{text}`"),
            (Spelling::Literal(text), None) => format!("`{}`", text.escape_debug()),
            _ => grammar.token_text(token),
        };
        let label = |token| grammar.tokens[token].display.clone().unwrap_or_else(|| name(token));

        let roles = roles(grammar);
        let mut likeliest: Vec<_> = grammar.input_tokens().collect();
        likeliest.sort_by_key(|&token| roles[token]);

        let phrases = phrases(grammar);
        let wanted: crate::support::id::HashMap<_, _> = grammar
            .input_tokens()
            .map(|token| (grammar.token_text(token), code(grammar, token)))
            .collect();
        let construct = |construct: &Construct| {
            let token = wanted.get(&construct.wants).copied().unwrap_or(runtime::INVALID);
            let named = (0..).zip(&phrases).filter(|(_, (rule, _))| construct.named.contains(rule));
            (construct.clone(), token, named.map(|(index, _)| index).collect())
        };
        let phrase = |(rule, first): &(RuleId, Vec<Code>)| {
            (grammar.rules[*rule].display.clone().unwrap_or_default(), first.clone())
        };

        Self {
            token_names: grammar.input_tokens().map(name).collect(),
            token_labels: grammar.input_tokens().map(label).collect(),
            likeliest: likeliest.into_iter().map(|token| code(grammar, token)).collect(),
            constructs: machine.constructs.iter().map(construct).collect(),
            phrases: phrases.iter().map(phrase).collect(),
        }
    }

    pub(super) fn constructs(&self) -> Vec<runtime::Construct<'_>> {
        let rows = self.constructs.iter();
        rows.map(|(it, token, phrases)| runtime::Construct {
            text: &it.text,
            wants: &it.wants,
            token: *token,
            phrases,
        })
        .collect()
    }

    pub(super) fn phrases(&self) -> Vec<runtime::Phrase<'_>> {
        self.phrases.iter().map(|(name, first)| runtime::Phrase { name, first }).collect()
    }
}

/// The rules that have a `%name`, with their first tokens. Of two that start alike, the one with the
/// shorter sentence comes first: it is more often the inner, which can stand wherever the outer can.
fn phrases(grammar: &Grammar) -> Vec<(RuleId, Vec<Code>)> {
    let named = grammar
        .rules
        .entries()
        .filter(|(_, rule)| rule.display.is_some() && !rule.terms.is_empty());
    let named: Vec<_> = named.map(|(id, _)| id).take(u16::MAX.into()).collect();
    if named.is_empty() {
        return Vec::new();
    }

    let sets = Sets::new(grammar);
    let first = |rule: RuleId| {
        let tokens = grammar.input_tokens().filter(|&token| sets.first[rule].contains(token));
        (rule, tokens.map(|token| code(grammar, token)).collect::<Vec<_>>())
    };
    let mut phrases: Vec<_> = named.into_iter().map(first).collect();
    phrases.sort_by_key(|&(rule, ref first)| {
        (std::cmp::Reverse(first.len()), sets.length(Symbol::Rule(rule)), std::cmp::Reverse(rule))
    });
    phrases
}

fn roles(grammar: &Grammar) -> IdVec<TokenId, Role> {
    let mut roles = IdVec::filled(Role::IsOperator, grammar.tokens.len());
    let is_punctuation = |token: TokenId| matches!(&grammar.tokens[token].spelling, Spelling::Literal(text) if text == "," || text == ";");
    for term in grammar.terms.iter() {
        let inputs: Vec<_> = term.inputs().collect();
        let is_operation = inputs.first() == Some(&Symbol::Rule(term.rule))
            && grammar.rules[term.rule].kind == RuleKind::Named;

        for (index, &symbol) in inputs.iter().enumerate() {
            let Symbol::Token(token) = symbol else { continue };
            let role = match index {
                _ if grammar.tokens[token].spelling == Spelling::Pattern => Role::IsValue,
                _ if is_punctuation(token) => Role::Separates,
                _ if grammar.tokens[token].level.is_some() => Role::IsOperator,
                0 if inputs.len() == 1 => Role::IsOperator,
                0 => Role::Opens,
                1 if is_operation => Role::IsOperator,
                _ if index + 1 == inputs.len() => Role::Closes,
                _ => Role::Separates,
            };
            roles[token] = roles[token].min(role);
        }
    }
    roles
}
