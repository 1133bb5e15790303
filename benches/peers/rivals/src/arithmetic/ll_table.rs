//! A predictive parser with an LL(1) table, for the grammar without its left recursion.

use super::{Action, Token};

#[derive(Clone, Copy)]
enum Rule {
    Expr,
    MoreTerms,
    Term,
    MoreFactors,
    Factor,
}

#[derive(Clone, Copy)]
enum Symbol {
    Read(Token),
    Expand(Rule),
    Emit(Action),
}

const END: usize = Token::Invalid as usize + 1;

/// For a rule and a lexeme, the term to push, last symbol first.
static TABLE: [[Option<&[Symbol]>; END + 1]; 5] = {
    use Rule::{Expr, Factor, MoreFactors, MoreTerms, Term};
    use Symbol::{Emit, Expand, Read};
    use Token::{CloseParenthesis, Minus, Name, Number, OpenParenthesis, Plus, Slash, Star};

    let mut table: [[Option<&[Symbol]>; END + 1]; 5] = [[None; END + 1]; 5];
    macro_rules! row {
        ($rule:ident on $($lexeme:ident)* => $term:expr) => {
            $(table[$rule as usize][$lexeme as usize] = Some(&$term);)*
        };
    }
    row!(Expr on Number Name OpenParenthesis => [Expand(MoreTerms), Expand(Term)]);
    row!(MoreTerms on Plus => [Expand(MoreTerms), Emit(Action::Add), Expand(Term), Read(Plus)]);
    row!(MoreTerms on Minus => [Expand(MoreTerms), Emit(Action::Sub), Expand(Term), Read(Minus)]);
    row!(MoreTerms on CloseParenthesis END => []);
    row!(Term on Number Name OpenParenthesis => [Expand(MoreFactors), Expand(Factor)]);
    row!(MoreFactors on Star =>
        [Expand(MoreFactors), Emit(Action::Mul), Expand(Factor), Read(Star)]);
    row!(MoreFactors on Slash =>
        [Expand(MoreFactors), Emit(Action::Div), Expand(Factor), Read(Slash)]);
    row!(MoreFactors on Plus Minus CloseParenthesis END => []);
    row!(Factor on Number => [Emit(Action::Number), Read(Number)]);
    row!(Factor on Name => [Emit(Action::Variable), Read(Name)]);
    row!(Factor on OpenParenthesis =>
        [Read(CloseParenthesis), Expand(Expr), Read(OpenParenthesis)]);
    table
};

/// Keeps its stack between inputs.
#[derive(Default)]
pub struct Parser(Vec<Symbol>);

impl Parser {
    pub fn parse(
        &mut self,
        mut tokens: impl Iterator<Item = Token>,
        sink: &mut Vec<Action>,
    ) -> bool {
        let mut read = || tokens.next().map_or(END, |token| token as usize);
        let mut stack = std::mem::take(&mut self.0);
        stack.push(Symbol::Expand(Rule::Expr));
        let mut next = read();
        while let Some(symbol) = stack.pop() {
            match symbol {
                Symbol::Read(token) if token as usize == next => next = read(),
                Symbol::Read(_) => return false,
                Symbol::Emit(action) => sink.push(action),
                Symbol::Expand(rule) => match TABLE[rule as usize][next] {
                    // For so few symbols this is quicker than a call to `memcpy`.
                    Some(term) => term.iter().for_each(|&symbol| stack.push(symbol)),
                    None => return false,
                },
            }
        }
        self.0 = stack;
        next == END
    }
}
