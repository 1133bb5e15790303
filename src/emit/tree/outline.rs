//! What a tree has to know of a grammar: the shape of each term, and the labels of its symbols.
//!
//! A record has room for one number, its *role*, which stands for a set of labels. A helper makes
//! no node, so its records first get roles that count within the helper. The term that uses the
//! helper has a block of roles for them, with its own label added, and adds the block's start. In
//! `call -> name:ID arguments:(key:ID "=" e)*` the repetition has the roles {}, {key}; `call` has
//! {name}, and the block {}, {key, arguments}.

use crate::grammar::{Grammar, RuleId, RuleKind, Spelling, Symbol, Term, TokenId};
use crate::machine::encode::code;
use crate::runtime::{Code, Outline, Slot, TermShape};
use crate::support::id::{HashMap, Id, IndexMap};

/// Lends the outline of a grammar to `user`.
pub(crate) fn with_outline<R>(grammar: &Grammar, user: impl FnOnce(&Outline) -> R) -> R {
    let nodes = nodes(grammar);
    let mut caster = Caster { grammar, helpers: HashMap::default(), slots: HashMap::default() };
    let mut named = Roles::new();
    for rule in grammar.rules.ids().filter(|&rule| grammar.rules[rule].kind == RuleKind::Named) {
        caster.cast_terms(rule, &mut named);
    }

    let shape = |(index, term): (usize, &Term)| {
        let slots = caster.slots.get(&index).map_or(&[][..], Vec::as_slice);
        let rule = &grammar.rules[term.rule];
        match (rule.kind, nodes.get_index_of(rule.written.as_str())) {
            (RuleKind::Named, Some(node)) => TermShape::Node(node as u16, slots),
            (RuleKind::Error, _) => TermShape::Step(&[]),
            _ if !repeats(grammar, term) => TermShape::Helper(slots),
            _ if slots.iter().all(|it| matches!(it, Slot::Token(0) | Slot::Rule(0))) => {
                TermShape::Step(&[])
            }
            _ => TermShape::Step(slots),
        }
    };
    let token_names: Vec<_> = grammar.input_tokens().map(|it| token_name(grammar, it)).collect();
    let helpers = grammar.rules.ids().filter(|&rule| is_helper(grammar, rule));
    let end_token: Option<Code> = grammar.end_token().map(|token| code(grammar, token));

    user(&Outline {
        shapes: &Vec::from_iter(grammar.terms.iter().enumerate().map(shape)),
        roles: &Vec::from_iter(named.all.iter().map(|role| role.labels.as_slice())),
        rules: &Vec::from_iter(nodes.iter().map(|(&name, &rule)| (rule, name))),
        tokens: &Vec::from_iter(grammar.input_tokens().zip(token_names.iter().map(String::as_str))),
        end_token,
        dedent: grammar.indent.as_ref().map(|indent| code(grammar, indent.dedent)),
        helpers: &Vec::from_iter(helpers.map(|rule| rule.index() as u32)),
    })
}

/// The rules that make nodes, by their names, the start rules first. A copy of a rule is written
/// like its original, and makes the same node.
fn nodes(grammar: &Grammar) -> IndexMap<&str, RuleId> {
    let mut nodes = IndexMap::default();
    for rule in grammar.starts.iter().copied().chain(grammar.rules.ids()) {
        if grammar.rules[rule].kind == RuleKind::Named {
            nodes.entry(grammar.rules[rule].written.as_str()).or_insert(rule);
        }
    }
    nodes
}

fn token_name(grammar: &Grammar, token: TokenId) -> String {
    match (&grammar.tokens[token].spelling, &grammar.tokens[token].name) {
        (Spelling::Literal(text), _) if !text.contains(char::is_control) => format!("`{text}`"),
        (Spelling::Literal(text), None) => format!("`{}`", text.escape_debug()),
        _ => grammar.token_text(token),
    }
}

fn is_helper(grammar: &Grammar, rule: RuleId) -> bool {
    !matches!(grammar.rules[rule].kind, RuleKind::Named | RuleKind::Error)
}

/// Whether the term is the step of a repetition, `H -> H x`.
fn repeats(grammar: &Grammar, term: &Term) -> bool {
    is_helper(grammar, term.rule) && term.inputs().next() == Some(Symbol::Rule(term.rule))
}

#[derive(Clone, Default, PartialEq, Eq, Hash)]
struct Role<'a> {
    labels: Vec<&'a str>,
    /// Whether a label on the helper that holds it goes to it too.
    carries: bool,
}

/// The roles within one helper, or within all named rules. The first has no label.
struct Roles<'a> {
    all: Vec<Role<'a>>,
    blocks: HashMap<Vec<Role<'a>>, u16>,
}

impl<'a> Roles<'a> {
    fn new() -> Self {
        let mut roles = Self { all: Vec::new(), blocks: HashMap::default() };
        roles.place(vec![Role::default()]);
        roles
    }

    /// The start of a block. One for which a record has no room gets a start that bears no label.
    fn place(&mut self, block: Vec<Role<'a>>) -> u16 {
        if self.all.len() + block.len() >= usize::from(u16::MAX) {
            return self.blocks.get(&block).copied().unwrap_or(u16::MAX);
        }
        *self.blocks.entry(block).or_insert_with_key(|block| {
            self.all.extend_from_slice(block);
            (self.all.len() - block.len()) as u16
        })
    }
}

/// Gives the symbols of terms their roles.
struct Caster<'a> {
    grammar: &'a Grammar,
    helpers: HashMap<RuleId, Vec<Role<'a>>>,
    /// By the index of the term.
    slots: HashMap<usize, Vec<Slot>>,
}

impl<'a> Caster<'a> {
    /// Recurses only into helpers, which nest no deeper than the source does.
    fn cast_terms(&mut self, rule: RuleId, roles: &mut Roles<'a>) {
        let grammar = self.grammar;
        let can_carry = is_helper(grammar, rule) && grammar.values.is_some();
        for &id in &grammar.rules[rule].terms {
            let term = &grammar.terms[id];
            let mut own = vec![Role::default(); term.inputs().count()];
            term.plan.labels.iter().for_each(|(input, label)| own[*input].labels.push(label));
            term.carriers().into_iter().for_each(|input| own[input].carries = can_carry);

            let symbols = term.inputs().zip(own).skip(usize::from(repeats(grammar, term)));
            let slots = symbols.filter_map(|(symbol, role)| self.slot(symbol, role, roles));
            let slots = slots.collect();
            self.slots.insert(id.index(), slots);
        }
    }

    fn slot(&mut self, symbol: Symbol, role: Role<'a>, roles: &mut Roles<'a>) -> Option<Slot> {
        let rule = match symbol {
            Symbol::Token(token) if Some(token) == self.grammar.end_token() => return None,
            Symbol::Rule(rule) => rule,
            _ => return Some(Slot::Token(roles.place(vec![role]))),
        };
        match self.grammar.rules[rule].kind {
            RuleKind::Named => return Some(Slot::Rule(roles.place(vec![role]))),
            RuleKind::Error => return Some(Slot::Error(roles.place(vec![role]))),
            _ => {}
        }

        if !self.helpers.contains_key(&rule) {
            let mut inner = Roles::new();
            self.cast_terms(rule, &mut inner);
            self.helpers.insert(rule, inner.all);
        }
        let mut block = self.helpers[&rule].clone();
        for inner in block.iter_mut().filter(|inner| inner.carries) {
            inner.labels.extend(&role.labels);
            inner.carries = role.carries;
        }
        Some(Slot::Helper(roles.place(block)))
    }
}

#[cfg(test)]
mod tests {
    use super::with_outline;
    use crate::runtime::{Slot, TermShape};

    #[test]
    fn a_shared_helper_gets_a_block_of_roles_for_each_use() {
        let grammar = crate::front::read("s -> a:(k:'x' '=')* ';' b:(k:'x' '=')* @s").0.unwrap();
        with_outline(&grammar, |outline| {
            let labels = |block: u16, role: u16| outline.roles[usize::from(block + role)];
            let (mut blocks, mut roles) = (None, None);
            for shape in outline.shapes {
                match *shape {
                    TermShape::Node(_, &[Slot::Helper(a), _, Slot::Helper(b)]) => {
                        blocks = Some((a, b))
                    }
                    TermShape::Step(&[Slot::Token(key), Slot::Token(sign)]) => {
                        roles = Some((key, sign))
                    }
                    _ => {}
                }
            }

            let ((a, b), (key, sign)) = blocks.zip(roles).unwrap();
            assert_eq!([labels(a, key), labels(b, key)], [["k", "a"], ["k", "b"]]);
            assert!(labels(a, sign).is_empty());
        });
    }
}
