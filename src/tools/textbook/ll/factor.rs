//! Left-factoring, which also looks behind rule names and actions for a common prefix.
//!
//! Where two terms can begin with one token but are written differently, a leading rule is
//! replaced by its terms, or a token moves ahead of the actions before it. That need not end, so
//! a rule that passes the bounds, or gains nothing, is factored only as it is written.

use super::{Body, MAX_SYMBOLS, Names, as_rule, bodies, postorder};
use crate::grammar::sets::Sets;
use crate::grammar::{Grammar, RuleId, Symbol};
use crate::support::id::{IndexMap, IndexSet};
use crate::tools::textbook::{add_term, without_terms};

/// The most substitutions while one rule is factored.
const MAX_SUBSTITUTIONS: usize = 64;
/// The most symbols that they may write.
const MAX_SUBSTITUTED: usize = 4_000;

/// A term of a factored sum: a prefix, and the index of the sum that follows it.
type Factored = (Body, Option<usize>);

struct Factorer<'a> {
    source: &'a Grammar,
    sets: Sets,
    /// Each rule comes after those that can stand at its left edge.
    order: IndexSet<RuleId>,
}

/// `None` beyond the size limit. The grammar has no left recursion.
pub(super) fn factor(source: &Grammar, names: &mut Names) -> Option<Grammar> {
    let sets = Sets::new(source);
    let left_edge = |rule| {
        let edges = bodies(source, rule).flat_map(|body| {
            let solid = body.iter().position(|&symbol| !sets.is_nullable(symbol));
            &body[..solid.map_or(body.len(), |at| at + 1)]
        });
        edges.filter_map(|&symbol| as_rule(symbol)).collect()
    };
    let order = postorder(source, left_edge);
    let factorer = Factorer { source, sets, order };
    let (mut grammar, mut size) = (without_terms(source), 0);
    for rule in source.rules.ids() {
        let sums = factorer.sums(rule, true).or_else(|| factorer.sums(rule, false))?;
        let added = (1..sums.len()).map(|_| names.add_rule(&mut grammar, rule));
        let rules: Vec<RuleId> = [rule].into_iter().chain(added).collect();
        for (sum, &owner) in sums.into_iter().zip(&rules) {
            for (mut body, rest) in sum {
                body.extend(rest.map(|rest| Symbol::Rule(rules[rest])));
                size += body.len() + 1;
                add_term(&mut grammar, owner, body);
            }
        }
        if size > MAX_SYMBOLS {
            return None;
        }
    }
    Some(grammar)
}

impl Factorer<'_> {
    /// The factored rule, followed by the sums that it needs.
    fn sums(&self, rule: RuleId, substitutes: bool) -> Option<Vec<Vec<Factored>>> {
        // Equal sums are one rule, which lets two lists that run side by side close their loop.
        let mut pending: IndexSet<Vec<Body>> = IndexSet::default();
        pending.insert(bodies(self.source, rule).cloned().collect());
        let mut sums = Vec::new();
        let (mut substitutions, mut substituted, mut size) = (0, 0, 0);
        while let Some(mut terms) = pending.get_index(sums.len()).cloned() {
            while substitutes && let Some(head) = self.clash(&terms) {
                substitutions += 1;
                terms = self.expose(terms, &head, &mut substituted)?;
                if substitutions > MAX_SUBSTITUTIONS {
                    return None;
                }
            }
            size += terms.iter().map(Vec::len).sum::<usize>();
            let is_empty = |body: &&Body| body.iter().all(|symbol| symbol.is_action());
            let is_ambiguous = terms.iter().filter(is_empty).count() > 1;
            if size > 10 * MAX_SYMBOLS || substitutions > 0 && is_ambiguous {
                return None;
            }
            let factored = groups(&terms).into_iter().map(|group| {
                let [first, others @ ..] = &group[..] else {
                    return (Vec::new(), None);
                };
                let common =
                    |other: &&Body| first.iter().zip(*other).take_while(|(a, b)| a == b).count();
                match others.iter().map(common).min() {
                    None => ((*first).clone(), None),
                    Some(length) => {
                        let rests = group.iter().map(|body| body[length..].to_vec());
                        (first[..length].to_vec(), Some(pending.insert_full(rests.collect()).0))
                    }
                }
            });
            sums.push(factored.collect());
        }
        Some(sums)
    }

    /// Among groups that share a first token, the beginning of a term to open up next: its
    /// actions and first input. The outermost rule goes first, as it may begin with the others.
    fn clash(&self, terms: &[Body]) -> Option<Body> {
        let first_of = |bodies: &[&Body]| {
            let mut first = self.source.token_set();
            bodies.iter().for_each(|body| _ = self.sets.add_first(body, &mut first));
            first
        };
        let (mut seen, mut shared) = (self.source.token_set(), self.source.token_set());
        for group in groups(terms) {
            for token in first_of(&group).iter() {
                if !seen.insert(token) {
                    shared.insert(token);
                }
            }
        }
        let clashes = |body: &&Body| first_of(&[body]).iter().any(|token| shared.contains(token));
        let heads = terms.iter().filter(clashes).filter_map(|body| {
            let at = body.iter().position(|symbol| !symbol.is_action())?;
            let rank = as_rule(body[at]).and_then(|rule| self.order.get_index_of(&rule));
            (rank.is_some() || at > 0).then(|| (rank, &body[..=at]))
        });
        heads.max_by_key(|head| head.0).map(|head| head.1.to_vec())
    }

    /// Rewrites the terms that begin with `head`. `None` once `written` passes its bound.
    fn expose(&self, terms: Vec<Body>, head: &[Symbol], written: &mut usize) -> Option<Vec<Body>> {
        let (&input, actions) = head.split_last()?;
        let mut exposed = Vec::new();
        for body in terms {
            match (body.strip_prefix(head), input) {
                (None, _) => exposed.push(body),
                (Some(rest), Symbol::Rule(rule)) => {
                    for inner in bodies(self.source, rule) {
                        *written += body.len() + inner.len();
                        if *written > MAX_SUBSTITUTED {
                            return None;
                        }
                        exposed.push([actions, inner, rest].concat());
                    }
                }
                (Some(rest), _) => exposed.push([&[input], actions, rest].concat()),
            }
        }
        Some(exposed)
    }
}

/// The terms by their first symbol. Each empty term is a group of its own.
fn groups(terms: &[Body]) -> Vec<Vec<&Body>> {
    let mut groups: IndexMap<Result<Symbol, usize>, Vec<&Body>> = IndexMap::default();
    for (index, body) in terms.iter().enumerate() {
        let key = body.first().copied().ok_or(index);
        groups.entry(key).or_default().push(body);
    }
    groups.into_values().collect()
}
