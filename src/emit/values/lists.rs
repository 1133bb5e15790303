//! Lists that stay on the stack of their elements until something takes them.
//!
//! Such a *flat* list is only a count. Its elements lie in the order of the input, so joining lists
//! adds counts and moves nothing, and the `Vec` that an action gets is allocated once, at its size.
//! While `[1, [2, 3` is open, the stack of values holds 1, 2, 3 and that of counts 1, 2.

use super::Stacks;
use crate::grammar::values::{Piece, Type, Value};
use crate::grammar::{Symbol, Term};
use crate::support::id::IndexSet;

impl Stacks<'_> {
    /// The types of list that no action borrows, and that no term would have to move to extend.
    pub(super) fn flat_lists(&self) -> IndexSet<Type> {
        let borrowers = self.values.methods.iter().filter(|method| method.borrows);
        let borrowed: IndexSet<_> =
            borrowers.flat_map(|it| &it.parameters).map(|it| &it.1).collect();
        let can_be_flat = |list: &&Type| match list {
            Type::Vec(element) if !matches!(**element, Type::Vec(_)) => {
                !borrowed.contains(list) && !borrowed.contains(&**element)
            }
            _ => false,
        };
        let mut flat: IndexSet<_> = self.fields.keys().filter(can_be_flat).cloned().collect();

        for term in self.grammar.terms.iter() {
            if let Some(list) = &self.values.rule_types[term.rule]
                && self.joining(term, list).is_none()
            {
                flat.shift_remove(list);
            }
        }
        flat
    }

    /// How a term would make a flat `list`, if it can without moving another.
    pub(super) fn joining<'t>(&self, term: &'t Term, list: &Type) -> Option<Joining<'t>> {
        let Type::Vec(element) = list else { return None };
        let inputs: Vec<Symbol> = term.inputs().collect();
        let is = |index: usize, kind: &Type| self.value_type(inputs[index]) == Some(kind);
        let mut residents = (0..inputs.len()).filter(|&it| is(it, list) || is(it, element));

        let (staying, additions) = match term.plan.passes.as_ref()? {
            _ if !term.split_ending().1.is_empty() => return None,
            &Value::Input(index) if residents.next() == Some(index) => (vec![index], &[][..]),
            Value::List(pieces) => {
                let stays = |piece: &Piece| match *piece {
                    Piece::One(Value::Input(index)) if is(index, element) => Some(index),
                    Piece::Many(Value::Input(index)) if is(index, list) => Some(index),
                    _ => None,
                };
                let next = |piece| stays(piece).filter(|&index| residents.next() == Some(index));
                let staying: Vec<_> = pieces.iter().map_while(next).collect();
                let additions = &pieces[staying.len()..];
                (staying, additions)
            }
            _ => return None,
        };

        let lists = staying.iter().filter(|&&index| is(index, list)).count();
        let moves_none = lists == (0..inputs.len()).filter(|&index| is(index, list)).count();
        moves_none.then_some(Joining { staying, lists, additions })
    }
}

/// How a term makes a flat list.
pub(super) struct Joining<'t> {
    /// The inputs that are in their places already.
    pub(super) staying: Vec<usize>,
    /// How many of those are lists. The others are elements.
    pub(super) lists: usize,
    /// What has to be put after them.
    pub(super) additions: &'t [Piece],
}
