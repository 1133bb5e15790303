//! Merges the terms that make one variant.
//!
//! The variant has every field that any of them has. One that some lack becomes an `Option`, unless
//! it can be empty already. A literal is a field only then, when it tells the terms apart:
//! `e "+" e @binary | e "-" e @binary` gives `Binary { e, plus: Option<_>, e_2, minus: Option<_> }`.

use super::schema::Making;
use crate::grammar::values::{Type, UserTypeId, Value};
use crate::grammar::{Symbol, TermId};
use crate::support::id::{HashMap, Id, IdVec, IndexMap, id};

id!(VariantId);

pub(super) struct Variant {
    pub(super) kind: UserTypeId,
    pub(super) name: String,
    pub(super) fields: Vec<(String, Type)>,
    /// The first term that makes it.
    pub(super) term: TermId,
}

/// What the terms of one variant have in common.
#[derive(PartialEq, Eq, Hash)]
pub(super) enum Key {
    Name(String),
    Symbols(Vec<Symbol>),
}

/// A field, as one term fills it.
pub(super) struct Field {
    pub(super) name: String,
    pub(super) kind: Type,
    pub(super) value: Value,
    /// Whether it says no more than that it is there.
    pub(super) is_mark: bool,
}

/// A field's name and type, and how many before it in its term have the same.
type FieldKey = (String, Type, usize);

struct Draft {
    name: String,
    /// Whether each is a mark, and how many terms have it.
    fields: IndexMap<FieldKey, (bool, usize)>,
    /// Each term, the first input in the node's span, and the values that it has.
    uses: Vec<(TermId, usize, HashMap<FieldKey, Value>)>,
}

#[derive(Default)]
pub(super) struct Variants(IndexMap<(UserTypeId, Key), Draft>);

impl Variants {
    pub(super) fn add(
        &mut self,
        kind: UserTypeId,
        key: Key,
        name: &str,
        term: TermId,
        first: usize,
        fields: Vec<Field>,
    ) {
        let new = || Draft { name: name.to_owned(), fields: IndexMap::default(), uses: Vec::new() };
        let draft = self.0.entry((kind, key)).or_insert_with(new);

        let (mut values, mut repeats) = (HashMap::default(), HashMap::default());
        for Field { name, kind, value, is_mark } in fields {
            let earlier = repeats.entry((name.clone(), kind.clone())).or_insert(0);
            let key = (name, kind, *earlier);
            *earlier += 1;
            draft.fields.entry(key.clone()).or_insert((is_mark, 0)).1 += 1;
            values.insert(key, value);
        }
        draft.uses.push((term, first, values));
    }

    /// The variants. Tells `assign` how each term makes its own.
    pub(super) fn finish(
        self,
        mut assign: impl FnMut(TermId, Making),
    ) -> IdVec<VariantId, Variant> {
        let mut variants = IdVec::new();
        for ((kind, _), Draft { name, mut fields, uses }) in self.0 {
            fields.retain(|_, &mut (is_mark, count)| !is_mark || count < uses.len());
            let is_wrapped = |key: &FieldKey| {
                fields[key].1 < uses.len() && !matches!(key.1, Type::Option(_) | Type::Vec(_))
            };

            for (term, first, values) in &uses {
                let value = |key| match values.get(key).cloned() {
                    Some(value) if is_wrapped(key) => Value::Some(Box::new(value)),
                    value => value.unwrap_or(Value::None),
                };
                let (variant, first) = (VariantId::new(variants.len()), *first);
                assign(
                    *term,
                    Making { variant, fields: fields.keys().map(value).collect(), first },
                );
            }

            let field = |key: &FieldKey| match is_wrapped(key) {
                true => (key.0.clone(), Type::Option(Box::new(key.1.clone()))),
                false => (key.0.clone(), key.1.clone()),
            };
            let fields = fields.keys().map(field).collect();
            variants.push(Variant { kind, name, fields, term: uses[0].0 });
        }
        variants
    }
}
