//! Actions that compute as the parser goes, with no tree between.

#[rustfmt::skip]
#[path = "../../generated/calculator.rs"]
pub mod parser;

use std::fmt;

use parser::{Failure, Span};

/// Hands the value of each expression in `text` to `print`, up to the first failure.
pub fn evaluate(text: &str, print: impl FnMut(f64)) -> Result<(), Failure<DivisionByZero>> {
    parser::build_str(text, &mut Calculator { print })
}

#[derive(Debug, PartialEq, Eq)]
pub struct DivisionByZero {
    /// The whole division.
    pub span: Span,
}

impl fmt::Display for DivisionByZero {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "division by zero at bytes {:?}", self.span)
    }
}

struct Calculator<Print> {
    print: Print,
}

type Value = Result<f64, DivisionByZero>;

impl<Print: FnMut(f64)> parser::Actions<&str> for Calculator<Print> {
    type Error = DivisionByZero;
    type Expr = f64;

    fn print(&mut self, value: f64, _: Span) -> Result<(), DivisionByZero> {
        (self.print)(value);
        Ok(())
    }

    fn add(&mut self, left: f64, right: f64, _: Span) -> Value {
        Ok(left + right)
    }

    fn sub(&mut self, left: f64, right: f64, _: Span) -> Value {
        Ok(left - right)
    }

    fn mul(&mut self, left: f64, right: f64, _: Span) -> Value {
        Ok(left * right)
    }

    fn div(&mut self, left: f64, right: f64, span: Span) -> Value {
        if right == 0.0 {
            return Err(DivisionByZero { span });
        }
        Ok(left / right)
    }

    fn pow(&mut self, base: f64, exponent: f64, span: Span) -> Value {
        if base == 0.0 && exponent < 0.0 {
            return Err(DivisionByZero { span });
        }
        Ok(base.powf(exponent))
    }

    fn neg(&mut self, operand: f64, _: Span) -> Value {
        Ok(-operand)
    }

    fn number(&mut self, digits: &str, _: Span) -> Value {
        Ok(digits.parse().expect("NUMBER matches only decimals"))
    }
}
