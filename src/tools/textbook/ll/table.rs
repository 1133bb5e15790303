//! The predictive table, and the `ll1` stage.

use crate::grammar::sets::Sets;
use crate::grammar::{Grammar, RuleId, TermId, TokenId};
use crate::support::diagnostic::Diagnostic;
use crate::support::id::{HashMap, Id, IdVec};
use crate::tools::textbook::{MAX_CELLS, Method, text, too_large};

/// A cell with several terms.
pub(in crate::tools::textbook) struct Conflict {
    pub(super) rule: RuleId,
    pub(super) lexeme: TokenId,
    /// Those that can begin with the lexeme come first.
    terms: Vec<TermId>,
    /// One term reads the lexeme and the others leave it to what follows, as with a dangling else.
    pub(super) dangles: bool,
}

pub(in crate::tools::textbook) struct Table {
    pub(super) grammar: Grammar,
    /// A cell with a conflict holds its first term.
    pub(super) predictions: IdVec<RuleId, IdVec<TokenId, Option<TermId>>>,
    pub(in crate::tools::textbook) conflicts: Vec<Conflict>,
}

impl Table {
    pub(in crate::tools::textbook) fn new(grammar: Grammar) -> Result<Self, Diagnostic> {
        let width = grammar.tokens.len() + 1;
        if grammar.terms.len() > MAX_CELLS / width {
            let limit = format!("{MAX_CELLS} cells");
            return Err(too_large(&grammar, grammar.starts[0], Method::Ll1, limit));
        }
        let sets = Sets::new(&grammar);
        let follow = sets.follow(&grammar);
        let mut predictions = IdVec::filled(IdVec::new(), grammar.rules.len());
        let mut conflicts = Vec::new();
        for rule in used_rules(&grammar) {
            let mut cells: IdVec<TokenId, Vec<TermId>> = IdVec::filled(Vec::new(), width);
            let mut nullable = Vec::new();
            for &term in &grammar.rules[rule].terms {
                let mut first = grammar.token_set();
                if sets.add_first(&grammar.terms[term].body, &mut first) {
                    nullable.push(term);
                }
                first.iter().for_each(|lexeme| cells[lexeme].push(term));
            }
            for lexeme in cells.ids() {
                let mut terms = std::mem::take(&mut cells[lexeme]);
                let dangles = terms.len() == 1;
                if follow[rule].contains(lexeme) {
                    let reading = terms.clone();
                    terms.extend(nullable.iter().filter(|term| !reading.contains(term)));
                }
                predictions[rule].push(terms.first().copied());
                if terms.len() > 1 {
                    conflicts.push(Conflict { rule, lexeme, terms, dangles });
                }
            }
        }
        Ok(Self { grammar, predictions, conflicts })
    }

    pub(in crate::tools::textbook) fn rows(&self) -> usize {
        used_rules(&self.grammar).count()
    }

    pub(in crate::tools::textbook) fn text(&self) -> String {
        let grammar = &self.grammar;
        let mut text = format!("LL(1): {} rows\n\nRewritten grammar\n", self.rows());
        text += &text::numbered_terms(grammar);
        text += "\nTable (N expands term N, ! marks a conflict)\n";
        let conflicts = self.conflicts.iter();
        let conflicts: HashMap<_, _> = conflicts.map(|c| ((c.rule, c.lexeme), c)).collect();
        let row = |&rule: &RuleId| {
            let cells = self.predictions[rule].entries().filter_map(|(lexeme, &term)| {
                let cell = match conflicts.get(&(rule, lexeme)) {
                    Some(conflict) => {
                        let terms: Vec<_> = conflict.terms.iter().map(TermId::to_string).collect();
                        format!("{}!", terms.join("/"))
                    }
                    None => term?.to_string(),
                };
                Some((lexeme.index(), cell))
            });
            (grammar.rules[rule].written.clone(), cells.collect())
        };
        let mut rules: Vec<RuleId> = grammar.terms.iter().map(|term| term.rule).collect();
        rules.dedup();
        let columns: Vec<_> = text::lexemes(grammar).map(|id| grammar.token_text(id)).collect();
        text += &text::table(&columns, rules.iter().map(row));
        let line = |conflict| format!("conflict in {}", self.conflict_text(conflict));
        text + &text::conflicts(self.conflicts.iter().map(line))
    }

    pub(super) fn conflict_text(&self, conflict: &Conflict) -> String {
        let grammar = &self.grammar;
        let terms: Vec<_> = conflict.terms.iter().map(|&t| text::term(grammar, t)).collect();
        let name = &grammar.rules[conflict.rule].written;
        let lexeme = grammar.token_text(conflict.lexeme);
        format!("row {name} on {lexeme}: {}", terms.join(", or "))
    }
}

fn used_rules(grammar: &Grammar) -> impl Iterator<Item = RuleId> {
    let rules = grammar.rules.entries();
    rules.filter_map(|(id, rule)| (!rule.terms.is_empty()).then_some(id))
}
