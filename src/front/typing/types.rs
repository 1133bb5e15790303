//! Comparing and unifying types.
//!
//! Two types have the same *shape* if they differ only in their associated types. Inference
//! settles shapes first; passing a value on then makes the associated types in it one.

use heck::ToUpperCamelCase;

use crate::grammar::values::{Type, UserTypeId};
use crate::support::id::{Id, IdVec};

/// The associated types that have become one: a union-find forest.
pub(super) struct Classes(IdVec<UserTypeId, UserTypeId>);

impl Classes {
    pub(super) fn new(count: usize) -> Self {
        Self((0..count).map(UserTypeId::new).collect())
    }

    pub(super) fn find(&mut self, mut id: UserTypeId) -> UserTypeId {
        while self.0[id] != id {
            self.0[id] = self.0[self.0[id]];
            id = self.0[id];
        }
        id
    }

    /// The two must have the same shape.
    pub(super) fn unify(&mut self, one: &Type, other: &Type) {
        agree(one, other, &mut |a, b| {
            let (a, b) = (self.find(a), self.find(b));
            self.0[a.max(b)] = a.min(b);
            true
        });
    }

    pub(super) fn equal(&mut self, one: &Type, other: &Type) -> bool {
        agree(one, other, &mut |a, b| self.find(a) == self.find(b))
    }
}

fn agree(one: &Type, other: &Type, users: &mut impl FnMut(UserTypeId, UserTypeId) -> bool) -> bool {
    match (one, other) {
        (Type::Text, Type::Text) => true,
        (Type::User(a), Type::User(b)) => users(*a, *b),
        (Type::Option(a), Type::Option(b)) | (Type::Vec(a), Type::Vec(b)) => agree(a, b, users),
        (Type::Tuple(a), Type::Tuple(b)) => {
            a.len() == b.len() && a.iter().zip(b).all(|(a, b)| agree(a, b, users))
        }
        _ => false,
    }
}

pub(super) fn same_shape(one: &Type, other: &Type) -> bool {
    agree(one, other, &mut |_, _| true)
}

/// The `T` of an `Option<T>` or a `Vec<T>`.
pub(super) fn contents(container: &Type) -> Option<&Type> {
    match container {
        Type::Option(inner) | Type::Vec(inner) => Some(inner),
        _ => None,
    }
}

/// The part of `piece` that has the shape of a list's `element`: all of it, or its contents.
pub(super) fn as_element<'a>(piece: &'a Type, element: &Type) -> Option<&'a Type> {
    let mut parts = [Some(piece), contents(piece)].into_iter().flatten();
    parts.find(|part| same_shape(part, element))
}

pub(super) fn size(of: &Type) -> usize {
    1 + match of {
        Type::Text | Type::User(_) => 0,
        Type::Option(inner) | Type::Vec(inner) => size(inner),
        Type::Tuple(members) => members.iter().map(size).sum(),
    }
}

pub(super) fn rename(of: &mut Type, new: &mut impl FnMut(UserTypeId) -> UserTypeId) {
    match of {
        Type::Text => {}
        Type::User(id) => *id = new(*id),
        Type::Option(inner) | Type::Vec(inner) => rename(inner, new),
        Type::Tuple(members) => members.iter_mut().for_each(|member| rename(member, new)),
    }
}

/// A type as a message shows it. `rule_name` names the rule behind an associated type.
pub(super) fn text<'a>(of: &Type, rule_name: &impl Fn(UserTypeId) -> &'a str) -> String {
    match of {
        Type::Text => "Text".to_owned(),
        Type::User(id) => rule_name(*id).to_upper_camel_case(),
        Type::Option(inner) => format!("Option<{}>", text(inner, rule_name)),
        Type::Vec(inner) => format!("Vec<{}>", text(inner, rule_name)),
        Type::Tuple(members) => {
            let texts: Vec<_> = members.iter().map(|m| text(m, rule_name)).collect();
            format!("({})", texts.join(", "))
        }
    }
}
