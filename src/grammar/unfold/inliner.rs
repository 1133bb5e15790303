//! Multiplies out the terms of a grammar over the helpers that they use, within the limits.

use std::rc::Rc;

use super::star::Stars;
use super::substitute::{Safety, substitute};
use crate::grammar::limits::{MAX_CELLS, MAX_SYMBOLS, MAX_TERMS, MAX_UNFOLDED, MAX_WRITTEN};
use crate::grammar::useful::{reachable, set_terms, source_order};
use crate::grammar::{Cell, Context, Grammar, RuleId, RuleKind, Symbol, Term, TermId, TokenId};
use crate::support::diagnostic::Span;
use crate::support::id::{HashMap, HashSet, IdVec};

/// Says, of a rule and a helper that one of its terms uses, whether to inline it there.
type Choice<'a> = &'a dyn Fn(RuleId, RuleId) -> bool;

/// An amount of grammar.
#[derive(Clone, Copy, Default)]
struct Size {
    terms: usize,
    symbols: usize,
    bytes: usize,
}

/// The terms that a helper stands for.
struct Alternatives {
    terms: Vec<Term>,
    size: Size,
}

struct Inliner<'a> {
    grammar: &'a Grammar,
    stars: &'a Stars,
    choice: Choice<'a>,
    token_bytes: IdVec<TokenId, usize>,
    /// The cells whose context is each term.
    cells: HashMap<TermId, Rc<Vec<&'a Cell>>>,
    /// What the terms that have been visited became. One that stays as it is has `None`.
    results: HashMap<TermId, Option<Vec<Term>>>,
    alternatives: HashMap<RuleId, Option<Rc<Alternatives>>>,
    /// How many terms each one in the source has become.
    siblings: HashMap<(RuleId, Span), usize>,
    size: Size,
    cell_count: usize,
}

pub(super) fn inline(grammar: &Grammar, stars: &Stars, choice: Choice) -> Option<Grammar> {
    let mut inliner = Inliner::new(grammar, stars, choice);
    let mut listed: Vec<_> = grammar.rules.iter().flat_map(|rule| &rule.terms).copied().collect();
    listed.sort_by_key(|&id| (source_order(&grammar.terms[id]), id));
    listed.iter().for_each(|&id| inliner.visit(id));
    if inliner.results.values().all(Option::is_none) {
        return None;
    }
    let mut terms = IdVec::new();
    let mut carried = Vec::new();
    for id in listed {
        let result = inliner.results.remove(&id).flatten();
        let cells = inliner.cells.get(&id).filter(|_| result.is_some());
        for term in result.unwrap_or_else(|| vec![grammar.terms[id].clone()]) {
            let new = terms.push(term);
            carried.extend(cells.map(|cells| (new, cells)));
        }
    }
    let mut unfolded = grammar.clone();
    set_terms(&mut unfolded, terms);
    let reached = reachable(&unfolded, |_| true);
    carried.retain(|&(term, _)| reached.contains(unfolded.terms[term].rule));
    let carried: Vec<_> = (carried.into_iter())
        .map(|(term, cells)| (unfolded.term_text(term), cells.as_slice()))
        .collect();
    let useful = unfolded.terms.iter().filter(|term| reached.contains(term.rule));
    let useful = useful.cloned().collect();
    set_terms(&mut unfolded, useful);
    carry_cells(&mut unfolded, &carried);
    Some(unfolded)
}

/// Gives each new term, by its text, the cells of the term that it came from. A cell that names
/// the new term itself comes first.
fn carry_cells(grammar: &mut Grammar, carried: &[(String, &[&Cell])]) {
    if carried.is_empty() {
        return;
    }
    let sources: HashSet<_> = carried.iter().map(|(_, cells)| &cells[0].context).collect();
    let texts: HashSet<_> =
        (grammar.terms.ids()).map(|term| Context::Term(grammar.term_text(term))).collect();
    let cells = &mut grammar.cells;
    cells.retain(|cell| !sources.contains(&cell.context) || texts.contains(&cell.context));
    let mut filled: HashSet<_> = cells.iter().map(|c| (c.context.clone(), c.lexeme)).collect();
    for (text, inherited) in carried {
        for &cell in *inherited {
            let context = Context::Term(text.clone());
            if filled.insert((context.clone(), cell.lexeme)) {
                cells.push(Cell { context, ..*cell });
            }
        }
    }
}

impl<'a> Inliner<'a> {
    fn new(grammar: &'a Grammar, stars: &'a Stars, choice: Choice<'a>) -> Self {
        let mut inliner = Self {
            grammar,
            stars,
            choice,
            token_bytes: grammar.tokens.ids().map(|t| grammar.token_text(t).len()).collect(),
            cells: HashMap::default(),
            results: HashMap::default(),
            alternatives: HashMap::default(),
            siblings: HashMap::default(),
            size: Size::default(),
            cell_count: grammar.cells.len(),
        };
        let mut by_text: HashMap<&str, Rc<Vec<&Cell>>> = HashMap::default();
        for cell in &grammar.cells {
            if let Context::Term(text) = &cell.context {
                Rc::make_mut(by_text.entry(text).or_default()).push(cell);
            }
        }
        for (id, term) in grammar.terms.entries() {
            *inliner.siblings.entry((term.rule, term.span)).or_default() += 1;
            if !by_text.is_empty()
                && let Some(cells) = by_text.get(grammar.term_text(id).as_str())
            {
                inliner.cells.insert(id, Rc::clone(cells));
            }
        }
        inliner.size = inliner.measure(&grammar.terms);
        inliner
    }

    fn measure(&self, terms: &[Term]) -> Size {
        let rule_bytes = |rule: RuleId| self.grammar.rules[rule].written.len();
        let symbols = terms.iter().flat_map(|term| &term.body);
        let bytes = symbols.clone().map(|&symbol| match symbol {
            Symbol::Token(token) => self.token_bytes[token],
            Symbol::Rule(rule) => rule_bytes(rule),
            Symbol::Action(_) => 0,
        });
        Size {
            terms: terms.len(),
            symbols: symbols.count(),
            bytes: bytes.chain(terms.iter().map(|term| rule_bytes(term.rule))).sum(),
        }
    }

    /// Recurses only into helpers, which nest no deeper than the source does.
    fn alternatives(&mut self, helper: RuleId) -> Option<Rc<Alternatives>> {
        if let Some(known) = self.alternatives.get(&helper) {
            return known.clone();
        }
        let rule = &self.grammar.rules[helper];
        let terms = match rule.kind {
            _ if rule.terms.iter().any(|term| self.cells.contains_key(term)) => None,
            RuleKind::Star => self.stars.get(&helper).cloned(),
            RuleKind::Group | RuleKind::Optional => {
                let mut terms = Vec::new();
                for &id in &rule.terms {
                    self.visit(id);
                    let own = std::slice::from_ref(&self.grammar.terms[id]);
                    terms.extend_from_slice(self.results[&id].as_deref().unwrap_or(own));
                }
                // Of two equal terms the earlier wins, and an option would rather shift.
                if rule.kind == RuleKind::Optional {
                    terms.sort_by_key(|term| term.body.is_empty());
                }
                Some(terms)
            }
            RuleKind::Named | RuleKind::Plus | RuleKind::Error => None,
        };
        let found = terms.filter(|terms| (1..=MAX_UNFOLDED).contains(&terms.len())).map(|terms| {
            let size = self.measure(&terms);
            Rc::new(Alternatives { terms, size })
        });
        self.alternatives.insert(helper, found.clone());
        found
    }

    fn visit(&mut self, id: TermId) {
        if self.results.contains_key(&id) {
            return;
        }
        let uses = self.choose(id);
        let term = &self.grammar.terms[id];
        let count = uses.iter().map(|(_, helper)| helper.terms.len()).product();
        let combinations = (0..count).map(|number: usize| {
            let mut stride: usize = count;
            let replacements = uses.iter().map(|(at, helper)| {
                stride /= helper.terms.len();
                (*at, &helper.terms[number / stride % helper.terms.len()])
            });
            substitute(self.grammar, term, &replacements.collect::<Vec<_>>())
        });
        let result = (!uses.is_empty()).then(|| combinations.collect());
        self.results.insert(id, result);
    }

    /// Whether `%tight` and `%prefer` mean the same once `terms` stand for the `helper` at `at`.
    fn keeps_meaning(&self, term: &Term, at: usize, helper: RuleId, terms: &[Term]) -> bool {
        let Grammar { rules, preferred, .. } = self.grammar;
        let has_gap = |term: &Term| term.inputs().nth(1).is_some();
        if rules[helper].is_tight != rules[term.rule].is_tight && terms.iter().any(has_gap) {
            return false;
        }
        // A preferred action chooses among the helper's terms only while it ends a term.
        let is_preferred = |term: &Term| {
            preferred.iter().any(|&it| term.split_ending().1.contains(&Symbol::Action(it)))
        };
        terms.len() == 1 || at + 1 == term.body.len() || !terms.iter().any(is_preferred)
    }

    /// The uses in a term to inline, by their index in its body, and books what that will cost.
    fn choose(&mut self, id: TermId) -> Vec<(usize, Rc<Alternatives>)> {
        let term = &self.grammar.terms[id];
        let safety = self.grammar.values.as_ref().map(|values| Safety::new(values, term));
        let cells = self.cells.get(&id).map_or(0, |cells| cells.len());
        let mut own = self.measure(std::slice::from_ref(term));
        let mut uses = Vec::new();
        let inputs = term.body.iter().enumerate().filter(|(_, symbol)| !symbol.is_action());
        for (input, (at, &symbol)) in inputs.enumerate() {
            let Symbol::Rule(rule) = symbol else { continue };
            if rule == term.rule || !(self.choice)(term.rule, rule) {
                continue;
            }
            let Some(helper) = self.alternatives(rule) else {
                continue;
            };
            if !self.keeps_meaning(term, at, rule, &helper.terms) {
                continue;
            }

            let others = helper.size.terms - 1;
            let added = Size {
                terms: own.terms * others,
                symbols: own.symbols * others + own.terms * helper.size.symbols,
                bytes: own.bytes * others + own.terms * helper.size.bytes,
            };
            let total = Size {
                terms: self.size.terms + added.terms,
                symbols: self.size.symbols + added.symbols,
                bytes: self.size.bytes + added.bytes * (1 + cells),
            };
            let siblings = self.siblings.entry((term.rule, term.span)).or_default();
            let fits = *siblings + added.terms <= MAX_UNFOLDED
                && total.terms <= MAX_TERMS
                && total.symbols <= MAX_SYMBOLS
                && total.bytes <= MAX_WRITTEN
                && self.cell_count + cells * added.terms <= MAX_CELLS;
            let is_safe =
                |safety: &Safety| helper.terms.iter().all(|t| safety.allows(at, input, t));
            if fits && safety.as_ref().is_none_or(is_safe) {
                *siblings += added.terms;
                self.cell_count += cells * added.terms;
                self.size = total;
                own.terms += added.terms;
                own.symbols += added.symbols;
                own.bytes += added.bytes;
                uses.push((at, helper));
            }
        }
        uses
    }
}
