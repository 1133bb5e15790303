//! Recursive descent. Each function returns the token that follows what it read.

use super::{Action, Token};

pub struct Parser;

type Follower = Result<Option<Token>, ()>;

impl Parser {
    pub fn parse(&self, mut tokens: impl Iterator<Item = Token>, sink: &mut Vec<Action>) -> bool {
        expr(&mut tokens, sink) == Ok(None)
    }
}

fn expr(tokens: &mut impl Iterator<Item = Token>, sink: &mut Vec<Action>) -> Follower {
    let mut next = term(tokens, sink)?;
    loop {
        let action = match next {
            Some(Token::Plus) => Action::Add,
            Some(Token::Minus) => Action::Sub,
            _ => return Ok(next),
        };
        next = term(tokens, sink)?;
        sink.push(action);
    }
}

#[inline(always)]
fn term(tokens: &mut impl Iterator<Item = Token>, sink: &mut Vec<Action>) -> Follower {
    let mut next = factor(tokens, sink)?;
    loop {
        let action = match next {
            Some(Token::Star) => Action::Mul,
            Some(Token::Slash) => Action::Div,
            _ => return Ok(next),
        };
        next = factor(tokens, sink)?;
        sink.push(action);
    }
}

#[inline(always)]
fn factor(tokens: &mut impl Iterator<Item = Token>, sink: &mut Vec<Action>) -> Follower {
    match tokens.next() {
        Some(Token::Number) => sink.push(Action::Number),
        Some(Token::Name) => sink.push(Action::Variable),
        Some(Token::OpenParenthesis) if expr(tokens, sink)? == Some(Token::CloseParenthesis) => {}
        _ => return Err(()),
    }
    Ok(tokens.next())
}
