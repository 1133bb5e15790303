//! The predictive loop, and how far it can follow precedence.
//!
//! Precedence speaks of shifts and reductions, which LL(1) does not have. The one verdict that it
//! can follow is to shift: it reads a lexeme rather than leave it to what follows. Where a
//! grammar relies on that, the LR(1) table says whether precedence allows it, and checks each
//! result, since rewriting may have moved the choice.

use super::{Table, rewrite};
use crate::grammar::{ActionId, Grammar, RuleId, Symbol, TermId, TokenId};
use crate::support::diagnostic::Diagnostic;
use crate::support::id::HashSet;
use crate::tools::textbook::lr::{self, Move};
use crate::tools::textbook::{Failure, MAX_REPORTS, Method, Observer, Step, lexeme_at, text};

pub(in crate::tools::textbook) struct Engine {
    table: Table,
    /// Present where the table has conflicts.
    referee: Option<lr::Table>,
}

#[derive(Clone, Copy)]
enum Operation {
    Expand(TermId),
    Match(TokenId),
    Emit(ActionId),
    Accept,
    Error,
}

impl Engine {
    pub(in crate::tools::textbook) fn new(
        grammar: &Grammar,
        start: RuleId,
    ) -> Result<Self, Vec<Diagnostic>> {
        let table = rewrite(grammar, start).and_then(Table::new);
        let table = table.map_err(|error| vec![error])?;
        let has_precedence = grammar.default_shift.is_some()
            || !grammar.levels.is_empty()
            || !grammar.cells.is_empty();
        refuse_conflicts(&table, |_| has_precedence)?;
        let is_slr = || {
            let slr = lr::Table::new(grammar, start, Method::Slr);
            slr.is_ok_and(|slr| slr.conflicts.is_empty())
        };
        if !has_precedence || is_slr() {
            refuse_conflicts(&table, |_| false)?;
            return Ok(Self { table, referee: None });
        }
        let referee = lr::Table::new(grammar, start, Method::Lr1).map_err(|error| {
            vec![error.note("the LL(1) engine needs that table to follow precedence")]
        })?;
        let dangling: HashSet<_> = table.conflicts.iter().map(|c| c.lexeme).collect();
        let mut shifted = HashSet::default();
        for conflict in referee.live_conflicts() {
            match conflict.settled {
                None if dangling.is_empty() => {}
                Some(Move::Shift(_)) if dangling.contains(&conflict.lexeme) => {
                    shifted.insert(conflict.lexeme);
                }
                settled => {
                    let lexeme = grammar.token_text(conflict.lexeme);
                    let error = Diagnostic::error(match settled {
                        Some(_) => format!("LL(1) cannot follow the precedence on `{lexeme}`"),
                        None => format!("nothing settles the conflict on `{lexeme}`"),
                    });
                    return Err(vec![referee.place(conflict, error)]);
                }
            }
        }
        refuse_conflicts(&table, |lexeme| shifted.contains(&lexeme))?;
        let referee = (!dangling.is_empty()).then_some(referee);
        Ok(Self { table, referee })
    }

    pub(in crate::tools::textbook) fn parse(
        &self,
        tokens: &[TokenId],
        observer: Observer,
    ) -> Result<Vec<ActionId>, Failure> {
        let result = self.predict(tokens, observer);
        if let Some(referee) = &self.referee
            && referee.parse(tokens, None) != result
        {
            let error = Diagnostic::error("LL(1) cannot follow the precedence on this input");
            let note = "rewriting has moved a choice that precedence settles; use another engine";
            return Err(Failure::Refused(error.note(note)));
        }
        result.map_err(Failure::Syntax)
    }

    fn predict(&self, tokens: &[TokenId], mut observer: Observer) -> Result<Vec<ActionId>, usize> {
        let grammar = &self.table.grammar;
        let mut stack = vec![Symbol::Token(grammar.end()), Symbol::Rule(grammar.starts[0])];
        let (mut index, mut actions) = (0, Vec::new());
        loop {
            let operation = match (stack.last(), lexeme_at(grammar, tokens, index)) {
                (Some(&Symbol::Action(action)), _) => Operation::Emit(action),
                (Some(&Symbol::Rule(rule)), Some(lexeme)) => {
                    self.table.predictions[rule][lexeme].map_or(Operation::Error, Operation::Expand)
                }
                (Some(&Symbol::Token(token)), Some(lexeme)) if token == lexeme => {
                    if token == grammar.end() { Operation::Accept } else { Operation::Match(token) }
                }
                _ => Operation::Error,
            };
            if let Some(observe) = &mut observer {
                observe(step(grammar, &stack, &tokens[index..], operation));
            }
            stack.pop();
            match operation {
                Operation::Expand(term) => stack.extend(grammar.terms[term].body.iter().rev()),
                Operation::Match(_) => index += 1,
                Operation::Emit(action) => actions.push(action),
                Operation::Accept => return Ok(actions),
                Operation::Error => return Err(index),
            }
        }
    }
}

/// Fails on any conflict but a dangling one whose lexeme `may_read` allows.
fn refuse_conflicts(
    table: &Table,
    may_read: impl Fn(TokenId) -> bool,
) -> Result<(), Vec<Diagnostic>> {
    let mut rules = HashSet::default();
    let mut errors = Vec::new();
    for conflict in &table.conflicts {
        if conflict.dangles && may_read(conflict.lexeme) || !rules.insert(conflict.rule) {
            continue;
        }
        let lexeme = table.grammar.token_text(conflict.lexeme);
        let error = Diagnostic::error(format!("the LL(1) table has a conflict on `{lexeme}`"))
            .label(table.grammar.rules[conflict.rule].span, "in this rule, once it is rewritten")
            .note(table.conflict_text(conflict));
        errors.push(error);
        if errors.len() == MAX_REPORTS {
            break;
        }
    }
    if errors.is_empty() { Ok(()) } else { Err(errors) }
}

fn step(grammar: &Grammar, stack: &[Symbol], input: &[TokenId], operation: Operation) -> Step {
    Step {
        state: grammar.symbols_text(stack.last().copied()),
        input: text::input(grammar, input),
        stack: text::stack(stack, |&symbol| grammar.symbol_text(symbol)),
        operation: match operation {
            Operation::Expand(term) => format!("expand {}", text::term(grammar, term)),
            Operation::Match(token) => format!("match {}", grammar.token_text(token)),
            Operation::Emit(_) => "emit".to_owned(),
            Operation::Accept => "accept".to_owned(),
            Operation::Error => "error".to_owned(),
        },
        actions: match operation {
            Operation::Emit(action) => grammar.actions[action].name.clone(),
            _ => String::new(),
        },
    }
}
