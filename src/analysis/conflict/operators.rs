//! A table of operators without precedence, which is told as one conflict and settled by levels.
//!
//! `e -> e "+" e | e "*" e | "-" e | x` has a conflict for each pair of operators. Its message
//! offers a `%left` or `%right` line for each level, in the customary order where it knows all the
//! signs, and else in the order of the terms.

use super::cause::Cause;
use crate::grammar::{Associativity, Grammar, RuleId, Spelling, Symbol, TermId, TokenId};
use crate::support::id::{HashSet, Id, IndexMap, IndexSet};

/// With one infix operator, up to this many conflicts are easier to read one by one.
const MAX_SEPARATE: usize = 4;

/// The infix operators that most languages rank alike, the loosest first.
const CUSTOMARY: [(Associativity, &str); 13] = [
    (Associativity::Left, ","),
    (Associativity::Right, "= := += -= *= /="),
    (Associativity::Right, "?"),
    (Associativity::Left, "|| or"),
    (Associativity::Left, "&& and"),
    (Associativity::Left, "== != ~= <>"),
    (Associativity::Left, "< <= > >="),
    (Associativity::Left, "|"),
    (Associativity::Left, "&"),
    (Associativity::Left, "<< >>"),
    (Associativity::Left, "+ -"),
    (Associativity::Left, "* / // % div mod"),
    (Associativity::Right, "^ **"),
];

/// The conflicts among the operators of one rule.
pub(super) struct Table {
    pub(super) rule: RuleId,
    pub(super) causes: Vec<Cause>,
    /// In source order.
    pub(super) operators: Vec<Operator>,
}

pub(super) struct Operator {
    pub(super) term: TermId,
    shape: Shape,
    /// The tokens whose levels it depends on: the one after its left operand, and its last.
    tokens: IndexSet<TokenId>,
}

/// In the customary order, the loosest first.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
enum Shape {
    /// `"if" e "then" e`
    Opening,
    Infix,
    Prefix,
    Postfix,
}

/// A level to declare, and what it is for.
pub(super) struct Proposal {
    pub(super) associativity: Associativity,
    pub(super) tokens: Vec<TokenId>,
    pub(super) remark: &'static str,
}

/// Takes the tables out of `causes`.
pub(super) fn split_off(grammar: &Grammar, causes: &mut Vec<Cause>) -> Vec<Table> {
    let rule_of =
        |cause: &Cause| is_for_levels(grammar, cause).then(|| grammar.terms[cause.term].rule);
    let mut groups: IndexMap<RuleId, Vec<&Cause>> = IndexMap::default();
    for cause in causes.iter() {
        if let Some(rule) = rule_of(cause) {
            groups.entry(rule).or_default().push(cause);
        }
    }

    let mut tables = IndexMap::default();
    for (rule, group) in groups {
        let operators = operators(grammar, &group);
        let infixes = operators.iter().filter(|operator| operator.shape == Shape::Infix);
        if group.len() > MAX_SEPARATE || infixes.count() > 1 {
            tables.insert(rule, Table { rule, causes: Vec::new(), operators });
        }
    }
    for cause in std::mem::take(causes) {
        match rule_of(&cause).and_then(|rule| tables.get_mut(&rule)) {
            Some(table) => table.causes.push(cause),
            None => causes.push(cause),
        }
    }
    tables.into_values().collect()
}

/// Whether the conflict is between two operators, and giving their tokens levels would settle it.
fn is_for_levels(grammar: &Grammar, cause: &Cause) -> bool {
    let Some((ours, _)) = cause.operators(grammar) else {
        return false;
    };
    let term = &grammar.terms[ours];
    let can_have_level = |token: TokenId| {
        grammar.tokens.get(token.index()).is_some_and(|it| it.spelling != Spelling::Error)
    };
    let is_helped = |&lexeme: &TokenId| {
        can_have_level(lexeme) && (term.level.is_none() || grammar.tokens[lexeme].level.is_none())
    };
    (term.level.is_some() || !term.has_prec && term.last_token().is_some_and(can_have_level))
        && cause.lexemes.iter().all(is_helped)
}

fn operators(grammar: &Grammar, causes: &[&Cause]) -> Vec<Operator> {
    let mut tokens: IndexMap<TermId, IndexSet<TokenId>> = IndexMap::default();
    for cause in causes {
        if let Some(rival) = cause.rival_term {
            tokens.entry(rival).or_default().extend(&cause.lexemes);
        }
    }
    for cause in causes {
        let term = &grammar.terms[cause.term];
        tokens.entry(cause.term).or_default().extend(term.last_token().filter(|_| !term.has_prec));
    }
    tokens.sort_keys();

    let operator = |(id, tokens): (TermId, _)| {
        let term = &grammar.terms[id];
        let is_operand = |symbol| symbol == Some(Symbol::Rule(term.rule));
        let shape = match (is_operand(term.inputs().next()), is_operand(term.inputs().next_back()))
        {
            (true, true) => Shape::Infix,
            (true, false) => Shape::Postfix,
            (false, _) if term.inputs().count() > 2 => Shape::Opening,
            (false, _) => Shape::Prefix,
        };
        Operator { term: id, shape, tokens }
    };
    tokens.into_iter().map(operator).collect()
}

impl Table {
    /// The levels that settle the table, the loosest first.
    pub(super) fn proposals(&self, grammar: &Grammar) -> Vec<Proposal> {
        let rank = |operator: &Operator| match &grammar.tokens[*operator.tokens.first()?].spelling {
            Spelling::Literal(sign) => {
                CUSTOMARY.iter().position(|(_, signs)| signs.split(' ').any(|it| it == sign))
            }
            _ => None,
        };
        let mut infixes = self.operators.iter().filter(|it| it.shape == Shape::Infix);
        let is_customary = infixes.all(|operator| rank(operator).is_some());

        // A token that is both infix and prefix, as `-` is, gets the level of the infix.
        let mut operators: Vec<_> = self.operators.iter().collect();
        operators.sort_by_key(|operator| operator.shape != Shape::Infix);
        let (mut levels, mut placed) = (IndexMap::default(), HashSet::default());
        let mut previous = (None, 0);
        for operator in operators {
            let (order, associativity, remark) = match (operator.shape, rank(operator)) {
                (Shape::Infix, Some(rank)) if is_customary => (rank, CUSTOMARY[rank].0, "infix"),
                (Shape::Infix, rank) => {
                    // Neighbours that custom ranks alike still share a level.
                    if rank.is_none() || rank != previous.0 {
                        previous = (rank, grammar.terms[operator.term].span.start);
                    }
                    (previous.1, rank.map_or(Associativity::Left, |it| CUSTOMARY[it].0), "infix")
                }
                (Shape::Opening, _) => (0, Associativity::Right, "reaches as far right as it can"),
                (Shape::Prefix, _) => (0, Associativity::Right, "prefix"),
                (Shape::Postfix, _) => (0, Associativity::Left, "postfix"),
            };
            let level = (levels.entry((operator.shape, order))).or_insert(Proposal {
                associativity,
                tokens: Vec::new(),
                remark,
            });
            let free = operator.tokens.iter().filter(|&&it| grammar.tokens[it].level.is_none());
            level.tokens.extend(free.filter(|&&token| placed.insert(token)));
        }
        levels.sort_keys();
        levels.into_values().filter(|level| !level.tokens.is_empty()).collect()
    }

    /// A prefix operator whose token is an infix one too, and so cannot have a level of its own.
    pub(super) fn shared_prefix(&self) -> Option<TermId> {
        let of_shape = |shape| self.operators.iter().filter(move |it| it.shape == shape);
        let infix: HashSet<_> = of_shape(Shape::Infix).flat_map(|it| &it.tokens).collect();
        let shares = |operator: &&Operator| operator.tokens.iter().any(|it| infix.contains(it));
        of_shape(Shape::Prefix).find(shares).map(|operator| operator.term)
    }
}
