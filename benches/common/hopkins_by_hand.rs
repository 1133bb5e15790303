//! Hopkins's grammar as a goto-style parser written by hand, for the tokens and actions of the
//! module that includes it.

use super::{Action, Token};

/// What waits for an `S` or an `L`, or for an `E`.
#[derive(Clone, Copy)]
enum Bracket {
    Start,
    WhileBody,
    Then,
    Else,
    List,
    WhileCondition,
    IfCondition,
    Assignment,
    Binary,
    Unary,
    Group,
}

/// Keeps its stack between inputs.
#[derive(Default)]
pub struct Parser(Vec<Bracket>);

impl Parser {
    pub fn parse(&mut self, tokens: impl Iterator<Item = Token>, sink: &mut Vec<Action>) -> bool {
        // In a local, the stack's length can stay in a register.
        let mut stack = std::mem::take(&mut self.0);
        stack.clear();
        let accepted = run(tokens, &mut stack, sink).is_some();
        self.0 = stack;
        accepted
    }
}

#[inline(always)]
fn run(
    mut tokens: impl Iterator<Item = Token>,
    stack: &mut Vec<Bracket>,
    sink: &mut Vec<Action>,
) -> Option<()> {
    let mut top = Bracket::Start;
    let mut next = tokens.next();
    's: loop {
        'sf: {
            let bracket = match next? {
                Token::W => Bracket::WhileCondition,
                Token::I => Bracket::IfCondition,
                Token::X if tokens.next()? == Token::Q => Bracket::Assignment,
                Token::O => {
                    stack.push(std::mem::replace(&mut top, Bracket::List));
                    sink.push(Action::Y4);
                    next = tokens.next();
                    continue 's;
                }
                Token::C if matches!(top, Bracket::List) => {
                    top = stack.pop()?;
                    next = tokens.next();
                    break 'sf;
                }
                _ => return None,
            };
            stack.push(std::mem::replace(&mut top, bracket));
            'e: loop {
                match tokens.next()? {
                    Token::X => sink.push(Action::Y9),
                    Token::U => {
                        stack.push(std::mem::replace(&mut top, Bracket::Unary));
                        continue 'e;
                    }
                    Token::M => {
                        stack.push(std::mem::replace(&mut top, Bracket::Group));
                        continue 'e;
                    }
                    _ => return None,
                }
                'ef: loop {
                    while matches!(top, Bracket::Unary) {
                        sink.push(Action::Y7);
                        top = stack.pop()?;
                    }
                    let mut token = tokens.next()?;
                    while token == Token::P {
                        sink.push(Action::Y8);
                        token = tokens.next()?;
                    }
                    if matches!(top, Bracket::Binary) {
                        sink.push(Action::Y6);
                        if token == Token::B {
                            continue 'e;
                        }
                        top = stack.pop()?;
                    }
                    top = match (token, top) {
                        (Token::B, _) => {
                            stack.push(std::mem::replace(&mut top, Bracket::Binary));
                            continue 'e;
                        }
                        (Token::N, Bracket::Group) => {
                            top = stack.pop()?;
                            continue 'ef;
                        }
                        (Token::Z, Bracket::Assignment) => {
                            sink.push(Action::Y3);
                            top = stack.pop()?;
                            next = tokens.next();
                            break 'sf;
                        }
                        (Token::D, Bracket::WhileCondition) => Bracket::WhileBody,
                        (Token::T, Bracket::IfCondition) => Bracket::Then,
                        _ => return None,
                    };
                    next = tokens.next();
                    continue 's;
                }
            }
        }
        loop {
            match top {
                Bracket::WhileBody => sink.push(Action::Y0),
                Bracket::Then if next == Some(Token::E) => {
                    top = Bracket::Else;
                    next = tokens.next();
                    continue 's;
                }
                Bracket::Then => sink.push(Action::Y1),
                Bracket::Else => sink.push(Action::Y2),
                Bracket::List => {
                    sink.push(Action::Y5);
                    continue 's;
                }
                Bracket::Start if next.is_none() => return Some(()),
                _ => return None,
            }
            top = stack.pop()?;
        }
    }
}
