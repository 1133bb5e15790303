//! The types of a typed tree, and how each term makes its value.
//!
//! A rule that has a value keeps its type, and each associated type becomes an enum. Any other rule
//! that the tree needs, such as a start rule without labels, gets a type of its own: an enum for a
//! named rule, and an `Option`, a `Vec` or a tuple for a helper. A term without labels gets a field
//! for each symbol that says more than that it is there.
//!
//! ```text
//! e -> left:e "+" right:e @add    Add { left: E, right: E }
//!    | "-" e @negate              Negate { e: E }
//! ```

use super::variants::{Field, Key, Variant, VariantId, Variants};
use crate::emit::rust::names::Names;
use crate::grammar::values::{Method, Piece, Type, UserTypeId, Value, Values};
use crate::grammar::{Grammar, RuleId, RuleKind, Spelling, Symbol, Term, TermId};
use crate::support::id::{IdSet, IdVec};

pub(super) struct Schema {
    /// For each enum, the name that it should have and the rule that it is named after.
    pub(super) kinds: IdVec<UserTypeId, (String, RuleId)>,
    pub(super) variants: IdVec<VariantId, Variant>,
    pub(super) rule_types: IdVec<RuleId, Option<Type>>,
    pub(super) recipes: IdVec<TermId, Recipe>,
}

/// What a term leaves for its rule.
#[derive(Clone, Default)]
pub(super) struct Recipe {
    pub(super) node: Option<Making>,
    /// The node counts as one more input.
    pub(super) value: Option<Value>,
}

/// How a term makes a node.
#[derive(Clone)]
pub(super) struct Making {
    pub(super) variant: VariantId,
    pub(super) fields: Vec<Value>,
    /// The first input in its span. An item of a repetition leaves out the items before it.
    pub(super) first: usize,
}

impl Schema {
    pub(super) fn new(grammar: &Grammar, names: &Names) -> Self {
        // An action that returns a list or an option is no variant of anything.
        let makes_node = |method: &Method| matches!(method.result, None | Some(Type::User(_)));
        let values = grammar.values.as_ref().filter(|it| it.methods.iter().all(makes_node));
        let mut designer = Designer {
            grammar,
            names,
            kinds: IdVec::new(),
            rule_types: IdVec::filled(None, grammar.rules.len()),
            recipes: IdVec::filled(Recipe::default(), grammar.terms.len()),
            variants: Variants::default(),
            seen: IdSet::new(grammar.rules.len()),
            pending: Vec::new(),
        };

        if let Some(values) = values {
            designer.follow(values);
        }
        grammar.starts.iter().for_each(|&start| _ = designer.rule_type(start));
        while let Some((rule, kind)) = designer.pending.pop() {
            for &term in &grammar.rules[rule].terms {
                designer.recipes[term].value = Some(designer.node(term, kind, 0));
            }
        }

        let Designer { kinds, rule_types, mut recipes, variants, .. } = designer;
        let variants = variants.finish(|term, making| recipes[term].node = Some(making));
        Self { kinds, variants, rule_types, recipes }
    }
}

struct Designer<'a> {
    grammar: &'a Grammar,
    names: &'a Names,
    kinds: IdVec<UserTypeId, (String, RuleId)>,
    rule_types: IdVec<RuleId, Option<Type>>,
    recipes: IdVec<TermId, Recipe>,
    variants: Variants,
    /// The rules that have been given a type, or found to have none.
    seen: IdSet<RuleId>,
    /// Named rules with an enum of their own whose terms are not yet its variants.
    pending: Vec<(RuleId, UserTypeId)>,
}

impl Designer<'_> {
    /// Takes over the types that the labels give.
    fn follow(&mut self, values: &Values) {
        let grammar = self.grammar;
        let kind = |&rule: &RuleId| (grammar.rules[rule].name.clone(), rule);
        self.kinds = values.user_types.iter().map(kind).collect();
        self.rule_types = values.rule_types.clone();

        for (id, term) in grammar.terms.entries() {
            let value = match (&term.plan.passes, term.plan.calls.last()) {
                _ if values.rule_types[term.rule].is_none() => continue,
                (None, Some(call)) => self.call(id, &values.methods[call.method], &call.arguments),
                (passes, _) => passes.clone(),
            };
            self.recipes[id].value = value;
        }
    }

    fn call(&mut self, term: TermId, method: &Method, arguments: &[Value]) -> Option<Value> {
        let Some(Type::User(kind)) = method.result else { return None };
        if method.parameters.is_empty() {
            return Some(self.node(term, kind, 0));
        }
        let field = |((name, kind), value): (&(String, Type), &Value)| Field {
            name: name.clone(),
            kind: kind.clone(),
            value: value.clone(),
            is_mark: false,
        };
        let fields = method.parameters.iter().zip(arguments).map(field).collect();
        self.variants.add(kind, Key::Name(method.name.clone()), &method.name, term, 0, fields);
        Some(Value::Input(self.grammar.terms[term].inputs().count()))
    }

    /// Recurses only into helpers, which nest no deeper than the source does.
    fn rule_type(&mut self, id: RuleId) -> Option<Type> {
        if self.rule_types[id].is_none() && self.seen.insert(id) {
            let rule = &self.grammar.rules[id];
            self.rule_types[id] = match rule.kind {
                RuleKind::Error => None,
                RuleKind::Named => {
                    let kind = self.kinds.push((rule.name.clone(), id));
                    self.pending.push((id, kind));
                    Some(Type::User(kind))
                }
                _ => Some(self.helper_type(id)),
            };
        }
        self.rule_types[id].clone()
    }

    fn helper_type(&mut self, id: RuleId) -> Type {
        let (grammar, rule) = (self.grammar, &self.grammar.rules[id]);
        let is_group = rule.kind == RuleKind::Group;
        let (items, empties): (Vec<TermId>, Vec<TermId>) = rule.terms.iter().partition(|&&term| {
            is_group || rule.kind == RuleKind::Plus || !grammar.terms[term].body.is_empty()
        });
        let first = |term| usize::from(grammar.terms[term].body.first() == Some(&Symbol::Rule(id)));
        let (item_type, values) = self.items(id, &items, first);

        for (&term, item) in items.iter().zip(values) {
            let earlier = (first(term) == 1).then_some(Piece::Many(Value::Input(0)));
            self.recipes[term].value = Some(match is_group {
                true => item,
                false => Value::List(earlier.into_iter().chain([Piece::One(item)]).collect()),
            });
        }
        empties.into_iter().for_each(|term| self.recipes[term].value = Some(Value::None));
        match rule.kind {
            RuleKind::Group => item_type,
            RuleKind::Optional => Type::Option(Box::new(item_type)),
            _ => Type::Vec(Box::new(item_type)),
        }
    }

    /// The type of a helper's items, and each term's item. Terms that hold the same need no enum.
    fn items(
        &mut self,
        helper: RuleId,
        terms: &[TermId],
        first: impl Fn(TermId) -> usize,
    ) -> (Type, Vec<Value>) {
        let mut plain: Vec<(Vec<Type>, Vec<Value>)> = Vec::new();
        for &term in terms.iter().filter(|&&it| last_action(&self.grammar.terms[it]).is_none()) {
            let mut fields = self.fields(term, first(term));
            // A lone literal tells which one it is.
            if fields.len() > 1 {
                fields.retain(|field| !field.is_mark);
            }
            plain.push(fields.into_iter().map(|field| (field.kind, field.value)).unzip());
        }

        let is_plain = |types: &Vec<Type>| {
            !types.is_empty() && plain.len() == terms.len() && plain.iter().all(|it| it.0 == *types)
        };
        if let Some(types) = plain.first().map(|first| first.0.clone()).filter(is_plain) {
            let values = plain.into_iter().map(|(_, values)| one_or(values, Value::Tuple));
            return (one_or(types, Type::Tuple), values.collect());
        }

        let owner = self.grammar.rules[helper].name.trim_end_matches(|it: char| it.is_numeric());
        let kind = self.kinds.push((format!("{owner}_item"), helper));
        (Type::User(kind), terms.iter().map(|&term| self.node(term, kind, first(term))).collect())
    }

    /// Makes the term a variant, named after its action, else its rule if it is the only term,
    /// else its symbols.
    fn node(&mut self, id: TermId, kind: UserTypeId, first: usize) -> Value {
        let term = &self.grammar.terms[id];
        let rule = &self.grammar.rules[term.rule];
        let symbols: Vec<_> = term.inputs().skip(first).collect();
        let (name, key) = match last_action(term).map(|action| self.name(action)) {
            Some(name) => (name.clone(), Key::Name(name)),
            None if rule.kind == RuleKind::Named && rule.terms.len() == 1 => {
                (rule.name.clone(), Key::Symbols(symbols))
            }
            None if symbols.is_empty() => ("empty".to_owned(), Key::Symbols(symbols)),
            None => {
                let names: Vec<_> = symbols.iter().take(4).map(|&it| self.name(it)).collect();
                (names.join("_"), Key::Symbols(symbols))
            }
        };
        let fields = self.fields(id, first);
        self.variants.add(kind, key, &name, id, first, fields);
        Value::Input(term.inputs().count())
    }

    /// The labelled inputs from `first` on, or all of them if none is labelled.
    fn fields(&mut self, id: TermId, first: usize) -> Vec<Field> {
        let term = &self.grammar.terms[id];
        let labels = &term.plan.labels;
        let mut fields = Vec::new();
        for (index, symbol) in term.inputs().enumerate().skip(first) {
            let label = labels.iter().find(|label| label.0 == index).map(|label| label.1.clone());
            let kind = match symbol {
                _ if label.is_none() && !labels.is_empty() => None,
                Symbol::Rule(rule) => self.rule_type(rule),
                Symbol::Token(token) if Some(token) == self.grammar.end_token() => None,
                _ => Some(Type::Text),
            };
            fields.extend(kind.map(|kind| Field {
                is_mark: label.is_none() && self.is_mark(symbol),
                name: label.unwrap_or_else(|| self.name(symbol)),
                kind,
                value: Value::Input(index),
            }));
        }
        fields
    }

    /// Whether the symbol is a token whose text says no more than which token it is.
    fn is_mark(&self, symbol: Symbol) -> bool {
        let Symbol::Token(token) = symbol else { return false };
        self.grammar.silent.contains(&token)
            || !matches!(
                self.grammar.tokens[token].spelling,
                Spelling::Pattern | Spelling::External | Spelling::Hook
            )
    }

    /// A word for a symbol. A helper goes by its action, or by the first thing of note in it.
    fn name(&self, symbol: Symbol) -> String {
        let id = match symbol {
            Symbol::Token(token) if Some(token) == self.grammar.end_token() => return "end".into(),
            Symbol::Token(token) => return self.names.tokens[token].clone(),
            Symbol::Action(action) => return self.grammar.actions[action].name.clone(),
            Symbol::Rule(rule) => rule,
        };
        let rule = &self.grammar.rules[id];
        if rule.kind == RuleKind::Named {
            return rule.name.clone();
        }

        let terms = || rule.terms.iter().map(|&term| &self.grammar.terms[term]);
        let inputs = || terms().flat_map(Term::inputs).filter(|&input| input != symbol);
        let notable = (terms().find_map(last_action))
            .or_else(|| inputs().find(|&input| !self.is_mark(input)))
            .or_else(|| inputs().next());
        notable.map_or_else(|| rule.name.clone(), |inner| self.name(inner))
    }
}

fn last_action(term: &Term) -> Option<Symbol> {
    term.body.last().copied().filter(|symbol| symbol.is_action())
}

fn one_or<T>(mut parts: Vec<T>, tuple: fn(Vec<T>) -> T) -> T {
    if parts.len() == 1 { parts.remove(0) } else { tuple(parts) }
}
