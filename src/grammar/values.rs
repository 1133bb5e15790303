//! What a grammar with labels says about values: their types, and how each term makes one.

use super::ids::{ActionId, RuleId};
use crate::support::id::{IdVec, id};

id! {
    /// An associated type of the generated trait.
    UserTypeId
}
id!(MethodId);

#[derive(Clone, Debug, Default)]
pub(crate) struct Values {
    /// For each associated type, the first rule that has it and gives it its name.
    pub(crate) user_types: IdVec<UserTypeId, RuleId>,
    /// `None` for a rule without a value.
    pub(crate) rule_types: IdVec<RuleId, Option<Type>>,
    pub(crate) methods: IdVec<MethodId, Method>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Type {
    /// A token's text, or the payload that the user's lexer gives it.
    Text,
    User(UserTypeId),
    Option(Box<Type>),
    Vec(Box<Type>),
    Tuple(Vec<Type>),
}

/// A method of the generated trait.
#[derive(Clone, Debug)]
pub(crate) struct Method {
    /// The action's name, with the instance's added where instances of one rule differ in type.
    pub(crate) name: String,
    pub(crate) action: ActionId,
    pub(crate) parameters: Vec<(String, Type)>,
    /// An action in mid-term only borrows the labelled values before it.
    pub(crate) borrows: bool,
    pub(crate) result: Option<Type>,
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Plan {
    /// One for each action of the body, in order.
    pub(crate) calls: Vec<Call>,
    /// The value that the term passes on. Where the rule has a value and this is `None`,
    /// the last call makes it.
    pub(crate) passes: Option<Value>,
    /// Each label, after the index of its input, in their order. An inlined helper's label is on its carriers.
    pub(crate) labels: Vec<(usize, String)>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Call {
    pub(crate) method: MethodId,
    /// Each is a [`Value::Input`] where the method borrows.
    pub(crate) arguments: Vec<Value>,
}

/// A value put together from those of a term's inputs, each of which it uses at most once.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Value {
    /// That of the token or rule at this index of `Term::inputs`.
    Input(usize),
    None,
    Some(Box<Value>),
    Tuple(Vec<Value>),
    List(Vec<Piece>),
}

impl Value {
    /// The indexes of the inputs that it is made of, in order.
    pub(crate) fn inputs(&self) -> Vec<usize> {
        match self {
            Self::Input(index) => vec![*index],
            Self::None => Vec::new(),
            Self::Some(inner) => inner.inputs(),
            Self::Tuple(parts) => parts.iter().flat_map(Self::inputs).collect(),
            Self::List(pieces) => {
                pieces.iter().flat_map(|(Piece::One(it) | Piece::Many(it))| it.inputs()).collect()
            }
        }
    }
}

/// A run of elements in a [`Value::List`].
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Piece {
    One(Value),
    /// An `Option` or a `Vec` of elements.
    Many(Value),
}
