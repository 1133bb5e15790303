//! Regular expressions with shared parts, simplified as they are built.

use crate::quantum::{Factor, Printer};
use crate::support::id::{HashMap, IdVec, id};

id!(ExpressionId);

/// Past this column, a line breaks before the next `+`.
const LINE_WIDTH: usize = 72;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Expression {
    Zero,
    One,
    Factor(Factor),
    Product(ExpressionId, ExpressionId),
    Sum(ExpressionId, ExpressionId),
    Star(ExpressionId),
}

/// Equal expressions have one id.
#[derive(Default)]
pub(super) struct Algebra {
    /// Each with the number of factors in its text.
    expressions: IdVec<ExpressionId, (Expression, usize)>,
    ids: HashMap<Expression, ExpressionId>,
}

impl Algebra {
    pub(super) fn intern(&mut self, expression: Expression) -> ExpressionId {
        let size = match expression {
            Expression::Zero | Expression::One => 0,
            Expression::Factor(_) => 1,
            Expression::Star(inner) => self.size(inner),
            Expression::Product(left, right) | Expression::Sum(left, right) => {
                self.size(left).saturating_add(self.size(right))
            }
        };
        let entry = self.ids.entry(expression);
        *entry.or_insert_with(|| self.expressions.push((expression, size)))
    }

    pub(super) fn size(&self, id: ExpressionId) -> usize {
        self.expressions[id].1
    }

    fn get(&self, id: ExpressionId) -> Expression {
        self.expressions[id].0
    }

    pub(super) fn product(&mut self, left: ExpressionId, right: ExpressionId) -> ExpressionId {
        match (self.get(left), self.get(right)) {
            (Expression::One, _) => right,
            (_, Expression::One) => left,
            _ => self.intern(Expression::Product(left, right)),
        }
    }

    pub(super) fn sum(&mut self, left: ExpressionId, right: ExpressionId) -> ExpressionId {
        if left == right {
            return left;
        }
        let one = self.intern(Expression::One);
        let splits = |id| {
            let halves = match self.get(id) {
                Expression::Product(head, tail) => Some((head, tail)),
                _ => None,
            };
            halves.into_iter().chain([(id, one), (one, id)])
        };
        let pairs = splits(left).flat_map(|left| splits(right).map(move |right| (left, right)));
        for ((head, tail), (other_head, other_tail)) in pairs.collect::<Vec<_>>() {
            if head == other_head && head != one {
                let tails = self.intern(Expression::Sum(tail, other_tail));
                return self.product(head, tails);
            }
            if tail == other_tail && tail != one {
                let heads = self.intern(Expression::Sum(head, other_head));
                return self.product(heads, tail);
            }
        }
        self.intern(Expression::Sum(left, right))
    }

    pub(super) fn star(&mut self, inner: ExpressionId) -> ExpressionId {
        let inner = match self.get(inner) {
            Expression::Sum(one, other) | Expression::Sum(other, one)
                if self.get(one) == Expression::One =>
            {
                other
            }
            _ => inner,
        };
        match self.get(inner) {
            Expression::One | Expression::Star(_) => inner,
            _ => self.intern(Expression::Star(inner)),
        }
    }

    pub(super) fn text(&self, root: ExpressionId, printer: &Printer) -> String {
        #[derive(Clone, Copy, PartialEq, PartialOrd)]
        enum Within {
            Sum,
            Product,
            Star,
        }
        enum Part {
            Expression(ExpressionId, Within),
            Text(&'static str),
            Plus,
        }
        let (mut text, mut line) = (String::new(), 0);
        let mut work = vec![Part::Expression(root, Within::Sum)];
        while let Some(part) = work.pop() {
            match part {
                Part::Text(part) => text.push_str(part),
                Part::Plus if text.len() - line > LINE_WIDTH => {
                    line = text.len();
                    text.push_str("\n      + ");
                }
                Part::Plus => text.push_str(" + "),
                Part::Expression(id, within) => {
                    let mut join = |left, between, right, kind| {
                        if within > kind {
                            text.push('(');
                            work.push(Part::Text(")"));
                        }
                        let side = |id| Part::Expression(id, kind);
                        work.extend([side(right), between, side(left)]);
                    };
                    match self.get(id) {
                        Expression::Sum(left, right) => join(left, Part::Plus, right, Within::Sum),
                        Expression::Product(left, right) => {
                            join(left, Part::Text(" "), right, Within::Product);
                        }
                        Expression::Star(inner) => {
                            work.extend([Part::Text("*"), Part::Expression(inner, Within::Star)]);
                        }
                        Expression::Factor(factor) => text.push_str(&printer.factor(factor)),
                        Expression::One => text.push('1'),
                        Expression::Zero => text.push('0'),
                    }
                }
            }
        }
        text
    }
}
