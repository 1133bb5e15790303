//! The shift-reduce loop.

use super::automaton::StateId;
use super::{Move, Table};
use crate::grammar::{ActionId, Symbol, TokenId};
use crate::support::id::Id;
use crate::tools::textbook::{Observer, Step, lexeme_at, text};

impl Table {
    pub(in crate::tools::textbook) fn parse(
        &self,
        tokens: &[TokenId],
        mut observer: Observer,
    ) -> Result<Vec<ActionId>, usize> {
        let grammar = &self.augmented.grammar;
        let mut stack = vec![StateId::new(0)];
        let (mut index, mut actions) = (0, Vec::new());
        loop {
            let state = stack[stack.len() - 1];
            let lexeme = lexeme_at(grammar, tokens, index);
            let choice = lexeme.map_or(Move::Error, |lexeme| self.moves[state][lexeme]);
            if let Some(observe) = &mut observer {
                observe(self.step(&stack, &tokens[index..], choice));
            }
            match choice {
                Move::Shift(next) => {
                    stack.push(next);
                    index += 1;
                }
                Move::Reduce(term) => {
                    let term = &grammar.terms[term];
                    let (inputs, ending) = term.split_ending();
                    actions.extend(actions_of(ending));
                    stack.truncate(stack.len() - inputs.len());
                    let transitions = &self.automaton.states[stack[stack.len() - 1]].transitions;
                    let at = transitions.partition_point(|goto| goto.0 < Symbol::Rule(term.rule));
                    stack.push(transitions[at].1);
                }
                Move::Accept => return Ok(actions),
                Move::Error => return Err(index),
            }
        }
    }

    fn step(&self, stack: &[StateId], input: &[TokenId], choice: Move) -> Step {
        let grammar = &self.augmented.grammar;
        let ending = match choice {
            Move::Reduce(term) => grammar.terms[term].split_ending().1,
            _ => &[],
        };
        let names = actions_of(ending).map(|action| grammar.actions[action].name.as_str());
        let entry = |&state: &StateId| {
            let item = self.automaton.kernel(state)[0];
            match grammar.terms[item.term].body[..item.dot as usize].last() {
                Some(&symbol) => format!("{} {state}", grammar.symbol_text(symbol)),
                None => state.to_string(),
            }
        };
        Step {
            state: stack[stack.len() - 1].to_string(),
            input: text::input(grammar, input),
            stack: text::stack(stack, entry),
            operation: self.move_text(choice),
            actions: names.collect::<Vec<_>>().join(" "),
        }
    }
}

fn actions_of(symbols: &[Symbol]) -> impl Iterator<Item = ActionId> {
    symbols.iter().filter_map(|&symbol| match symbol {
        Symbol::Action(action) => Some(action),
        _ => None,
    })
}
