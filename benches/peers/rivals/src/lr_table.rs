//! The textbook LR loop, over dense tables.

use crate::Token;

#[derive(Clone, Copy)]
pub enum Step<Action> {
    Shift(u16),
    Reduce { length: u8, rule: u8, action: Option<Action> },
    Accept,
    Refuse,
}

pub struct Table<Action: 'static, const LEXEMES: usize, const RULES: usize> {
    pub start: u16,
    /// The last column is for the end of the input.
    pub steps: &'static [[Step<Action>; LEXEMES]],
    pub gotos: &'static [[u16; RULES]],
}

/// Keeps its stack between inputs.
pub struct Parser<Action: 'static, const LEXEMES: usize, const RULES: usize> {
    table: &'static Table<Action, LEXEMES, RULES>,
    stack: Vec<u16>,
}

impl<Action: Copy, const LEXEMES: usize, const RULES: usize> Parser<Action, LEXEMES, RULES> {
    pub fn new(table: &'static Table<Action, LEXEMES, RULES>) -> Self {
        let stack = Vec::new();
        Self { table, stack }
    }

    pub fn parse(
        &mut self,
        mut tokens: impl Iterator<Item: Token>,
        sink: &mut Vec<Action>,
    ) -> bool {
        let mut read = || tokens.next().map_or(LEXEMES - 1, Token::number);
        let &Table { start, steps, gotos } = self.table;
        let mut stack = std::mem::take(&mut self.stack);
        stack.clear();
        let (mut state, mut next) = (start, read());
        let accepted = loop {
            stack.push(state);
            match steps[usize::from(state)][next] {
                Step::Shift(target) => (state, next) = (target, read()),
                Step::Reduce { length, rule, action } => {
                    let kept = stack.len() - usize::from(length);
                    state = gotos[usize::from(stack[kept - 1])][usize::from(rule)];
                    stack.truncate(kept);
                    if let Some(action) = action {
                        sink.push(action);
                    }
                }
                Step::Accept => break true,
                Step::Refuse => break false,
            }
        };
        self.stack = stack;
        accepted
    }
}
