//! Recursive descent. Only arrays and objects cost a call.

use super::{Action, Token};

pub struct Parser;

impl Parser {
    pub fn parse(&self, mut tokens: impl Iterator<Item = Token>, sink: &mut Vec<Action>) -> bool {
        let read = tokens.next().and_then(|first| value(first, &mut tokens, sink));
        read.is_some() && tokens.next().is_none()
    }
}

#[inline(always)]
fn value(
    first: Token,
    tokens: &mut impl Iterator<Item = Token>,
    sink: &mut Vec<Action>,
) -> Option<()> {
    let action = match first {
        Token::String => Action::String,
        Token::Number => Action::Number,
        Token::True => Action::True,
        Token::False => Action::False,
        Token::Null => Action::Null,
        Token::OpenBracket => array(tokens, sink)?,
        Token::OpenBrace => object(tokens, sink)?,
        _ => return None,
    };
    sink.push(action);
    Some(())
}

fn array(tokens: &mut impl Iterator<Item = Token>, sink: &mut Vec<Action>) -> Option<Action> {
    let mut first = tokens.next()?;
    if first == Token::CloseBracket {
        return Some(Action::Array);
    }
    loop {
        value(first, tokens, sink)?;
        match tokens.next()? {
            Token::Comma => first = tokens.next()?,
            Token::CloseBracket => return Some(Action::Array),
            _ => return None,
        }
    }
}

fn object(tokens: &mut impl Iterator<Item = Token>, sink: &mut Vec<Action>) -> Option<Action> {
    let mut key = tokens.next()?;
    if key == Token::CloseBrace {
        return Some(Action::Object);
    }
    loop {
        if key != Token::String || tokens.next()? != Token::Colon {
            return None;
        }
        value(tokens.next()?, tokens, sink)?;
        sink.push(Action::Member);
        match tokens.next()? {
            Token::Comma => key = tokens.next()?,
            Token::CloseBrace => return Some(Action::Object),
            _ => return None,
        }
    }
}
