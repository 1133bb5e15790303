//! The `slr` and `lr1` stages.

use super::automaton::StateId;
use super::table::Conflict;
use super::{Move, Table};
use crate::grammar::{RuleId, Symbol, TermId, TokenSet};
use crate::support::id::{HashMap, Id, IndexSet};
use crate::tools::textbook::{Method, text};

impl Table {
    pub(in crate::tools::textbook) fn text(&self) -> String {
        let (grammar, method) = (&self.augmented.grammar, self.automaton.method);
        let mut text = format!("{method}: {} states\n\nTerms\n", self.states());
        text += &text::numbered_terms(grammar);
        for state in self.moves.ids() {
            text += &self.state_text(state);
        }
        text += "\nTable (sN shifts to state N, rN reduces term N, ! marks a conflict)\n";
        text += &self.grid();
        let line = |conflict| format!("conflict in {}", self.conflict_text(conflict));
        text + &text::conflicts(self.conflicts.iter().map(line))
    }

    fn state_text(&self, state: StateId) -> String {
        let (grammar, automaton) = (&self.augmented.grammar, &self.automaton);
        let lookahead_text = |lookahead: &TokenSet| match automaton.method {
            Method::Slr => String::new(),
            _ => format!("  {}", text::set(grammar, lookahead)),
        };
        let mut text = format!("\nState {state}\n");
        for &item in automaton.kernel(state) {
            let lookahead = lookahead_text(automaton.lookahead(item));
            text += &format!("  {}{lookahead}\n", self.item_text(item.term, item.dot as usize));
        }
        for (rule, lookahead) in automaton.closure(grammar, state) {
            let lookahead = lookahead_text(&lookahead);
            for &term in &grammar.rules[rule].terms {
                text += &format!("    {}{lookahead}\n", self.item_text(term, 0));
            }
        }
        text
    }

    fn item_text(&self, term: TermId, dot: usize) -> String {
        let grammar = &self.augmented.grammar;
        let term = &grammar.terms[term];
        let mut words: Vec<_> = term.inputs().map(|s| grammar.symbol_text(s)).collect();
        words.insert(dot, "•".to_owned());
        format!("{} -> {}", grammar.rules[term.rule].written, words.join(" "))
    }

    fn grid(&self) -> String {
        let grammar = &self.augmented.grammar;
        let is_called = |rule: &RuleId| {
            !grammar.rules[*rule].terms.is_empty() && !grammar.starts.contains(rule)
        };
        let rules = grammar.rules.ids().filter(is_called).map(Symbol::Rule);
        let symbols: IndexSet<_> = text::lexemes(grammar).map(Symbol::Token).chain(rules).collect();
        let columns: Vec<_> = symbols.iter().map(|&s| grammar.symbol_text(s)).collect();
        let conflicts = self.conflicts.iter();
        let conflicts: HashMap<_, _> = conflicts.map(|c| ((c.state, c.lexeme), c)).collect();
        let short = |choice: &Move| match choice {
            Move::Shift(next) => format!("s{next}"),
            Move::Reduce(term) => format!("r{term}"),
            Move::Accept => "accept".to_owned(),
            Move::Error => String::new(),
        };
        let row = |state: StateId| {
            let mut cells = Vec::new();
            for (lexeme, choice) in self.moves[state].entries() {
                if let Some(conflict) = conflicts.get(&(state, lexeme)) {
                    let moves: Vec<_> = conflict.moves.iter().map(short).collect();
                    cells.push((lexeme.index(), format!("{}!", moves.join("/"))));
                } else if *choice != Move::Error {
                    cells.push((lexeme.index(), short(choice)));
                }
            }
            for (symbol, next) in &self.automaton.states[state].transitions {
                if let (Symbol::Rule(_), Some(column)) = (symbol, symbols.get_index_of(symbol)) {
                    cells.push((column, next.to_string()));
                }
            }
            (state.to_string(), cells)
        };
        text::table(&columns, self.moves.ids().map(row))
    }

    pub(super) fn move_text(&self, choice: Move) -> String {
        match choice {
            Move::Shift(next) => format!("shift {next}"),
            Move::Reduce(term) => format!("reduce {}", self.augmented.grammar.term_text(term)),
            Move::Accept => "accept".to_owned(),
            Move::Error => "error".to_owned(),
        }
    }

    pub(super) fn conflict_text(&self, conflict: &Conflict) -> String {
        let moves: Vec<_> = conflict.moves.iter().map(|&m| self.move_text(m)).collect();
        let outcome = match conflict.settled {
            Some(choice) => format!("settled as {}", self.move_text(choice)),
            None => "nothing settles it".to_owned(),
        };
        let lexeme = self.augmented.grammar.token_text(conflict.lexeme);
        format!("state {} on {lexeme}: {}; {outcome}", conflict.state, moves.join(", or "))
    }
}
