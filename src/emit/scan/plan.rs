//! Decides which readers there are, and which states use each.
//!
//! A reader that is inlined lets rustc join each of its arms to the machine's arm for that token,
//! so that no code is dispatched on twice, but each copy costs time to compile. So a small machine
//! has a reader for each set of tokens, all inlined. In a larger one only states that take a few
//! tokens have their own, and the rest call the one reader of their field.

use super::bytes::Bytes;
use super::explore::Explorer;
use super::field::Field;
use super::graph::{Found, Node, NodeId, Step, minimise};
use super::keywords::{NameScan, name_scans};
use super::outline::Outline;
use crate::compile::Compiled;
use crate::grammar::TokenId;
use crate::machine::{Machine, StateId};
use crate::runtime::Fit;
use crate::support::id::{Id, IdVec, IndexMap, IndexSet, id};

/// Rarer fields than this many share one reader.
const MAX_FIELDS: usize = 96;
/// A machine is small if all its states' readers together have at most this many branches.
const SMALL_MACHINE: usize = 300;
/// The rest of a token is inlined in a small machine if it has at most this many branches.
const SHORT_TOKEN: usize = 16;
/// A state of a larger machine has its own reader if that has at most this many arms for tokens,
const NARROW_READER: usize = 3;
/// and the machine has at most this many states that read.
const MEDIUM_MACHINE: usize = 300;

id!(ReaderId);

/// What a reader does with a first byte.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) enum Opening {
    Go(NodeId),
    Name(NameScan),
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct Reader {
    /// Bytes that are skipped one by one, whatever follows them.
    pub(super) blanks: Bytes,
    pub(super) arms: Vec<(Bytes, Opening)>,
    /// The reader that goes on after a skip, if that is another.
    pub(super) after_skip: Option<ReaderId>,
    /// The reader for other bytes. Without one they are left to the general scanner.
    pub(super) otherwise: Option<ReaderId>,
    pub(super) is_inlined: bool,
}

pub(super) struct Plan {
    pub(super) outline: Outline,
    /// A reader refers only to earlier ones.
    pub(super) readers: IndexSet<Reader>,
    /// The tokens that each reader was first made for; none for a whole field's.
    pub(super) purposes: IdVec<ReaderId, Vec<TokenId>>,
    /// For each state that reads, the reader that it calls, and the one of its whole field.
    pub(super) of_state: IndexMap<StateId, (ReaderId, ReaderId)>,
    /// The reader of the one field, if all states that read have the same.
    pub(super) only_reader: Option<ReaderId>,
    pub(super) is_small: bool,
    /// Whether every token and skip is one byte, blanks aside.
    pub(super) is_bytewise: bool,
}

impl Plan {
    pub(super) fn new(compiled: &Compiled) -> Self {
        let grammar = compiled.grammar();
        let reading = reading_states(&compiled.machine);
        let fields = fields(compiled, &reading);
        let mut explorer = Explorer::new(grammar, &compiled.automaton);
        let root = |(field, _): &(Field, _)| {
            [&field.adjacent, &field.after_skip].map(|it| explorer.root(it))
        };
        let roots: Vec<_> = fields.iter().map(root).collect();
        let (graph, renamed) = minimise(&explorer.graph);

        let mut plan = Self {
            outline: Outline::new(graph, grammar.is_bytes),
            readers: IndexSet::default(),
            purposes: IdVec::new(),
            of_state: IndexMap::default(),
            only_reader: None,
            is_small: false,
            is_bytewise: false,
        };
        let mut states = Vec::new();
        for ((_, members), roots) in fields.iter().zip(roots) {
            let whole = plan.whole(roots.map(|root| renamed[root]));
            if members.len() == reading.len() {
                plan.only_reader = Some(whole);
            }
            let tokens = |state| {
                let may_fit = |&token: &TokenId| compiled.valid.bounds(state, token).1 != Fit::No;
                grammar.tokens.ids().filter(may_fit).collect::<Vec<_>>()
            };
            states.extend(members.iter().map(|&state| (state, whole, tokens(state))));
        }
        states.sort_by_key(|it| it.0);
        plan.assign(states);
        plan
    }

    pub(super) fn reader(&self, id: ReaderId) -> &Reader {
        &self.readers[id.index()]
    }

    pub(super) fn yields(&self, opening: &Opening) -> Vec<Found> {
        match opening {
            Opening::Go(node) => self.outline.yields(*node).to_vec(),
            Opening::Name(name) => {
                let mut all = self.outline.yields(name.node).to_vec();
                all.extend(name.keywords.iter().map(|it| Found::Token(it.1)));
                all.extend(name.exceptions.iter().flat_map(|it| self.outline.step_yields(it.1)));
                all
            }
        }
    }

    /// Whether the function for a node is inlined into each of its callers.
    pub(super) fn is_inlined(&self, node: NodeId) -> bool {
        self.is_small && self.outline.weight(node) <= SHORT_TOKEN
    }

    /// How many branches an arm adds to each copy of its reader.
    fn weight(&self, opening: &Opening) -> usize {
        match opening {
            Opening::Go(node) => 1 + self.outline.weight(*node).min(SHORT_TOKEN),
            Opening::Name(_) => SHORT_TOKEN / 2,
        }
    }

    fn reads_single_bytes(&self, reader: &Reader) -> bool {
        let is_leaf = |node: NodeId| self.outline.graph[node].as_leaf().is_some();
        reader.arms.iter().all(|arm| matches!(arm.1, Opening::Go(node) if is_leaf(node)))
    }

    fn add(&mut self, reader: Reader, purpose: &[TokenId]) -> ReaderId {
        let (index, is_new) = self.readers.insert_full(reader);
        if is_new {
            self.purposes.push(purpose.to_vec());
        }
        ReaderId::new(index)
    }

    /// The reader of all that competes in a field, from its roots before and after a skip.
    fn whole(&mut self, [adjacent, after_skip]: [NodeId; 2]) -> ReaderId {
        let can_skip = self.outline.yields(adjacent).contains(&Found::Skip);
        let later = (can_skip && adjacent != after_skip).then(|| self.whole([after_skip; 2]));

        let root = &self.outline.graph[adjacent];
        let blanks = if later.is_none() { self.blanks(root) } else { Bytes::default() };
        let names = name_scans(&self.outline.graph, root);
        let taken = names.iter().fold(blanks, |taken, name| taken | name.0);
        let others = root.targets().map(|(bytes, node)| (bytes - taken, Opening::Go(node)));
        let names = names.into_iter().map(|(bytes, name)| (bytes, Opening::Name(name)));
        let arms = names.chain(others).filter(|arm| !arm.0.is_empty()).collect();

        self.add(
            Reader { blanks, arms, after_skip: later, otherwise: None, is_inlined: false },
            &[],
        )
    }

    /// The bytes of a skip such as `[ \n]+`, where starting afresh after each is as good as going on.
    fn blanks(&self, root: &Node) -> Bytes {
        let is_blank = |&(bytes, id): &(Bytes, NodeId)| {
            let agrees = |&(next, step): &(Bytes, Step)| match step {
                Step::Unsure => root.bytes_of(Step::Unsure).covers(next),
                Step::Go(target) => target == id && bytes.covers(next),
                Step::Stop(stop) => {
                    stop.found == Found::Skip && stop.opener.is_none() && !stop.backs_up
                }
            };
            !bytes.meets(Bytes::NON_ASCII) && self.outline.graph[id].arms.iter().all(agrees)
        };
        root.targets().filter(is_blank).fold(Bytes::default(), |all, arm| all | arm.0)
    }

    /// Gives each state a reader, from that of its field and the tokens that it may take.
    fn assign(&mut self, states: Vec<(StateId, ReaderId, Vec<TokenId>)>) {
        let is_medium = states.len() <= MEDIUM_MACHINE;
        let size = |it: &(_, ReaderId, Vec<TokenId>)| {
            self.arms_for(it.1, &it.2, true).iter().map(|arm| self.weight(&arm.1)).sum::<usize>()
        };
        self.is_small = is_medium && states.iter().map(size).sum::<usize>() <= SMALL_MACHINE;
        self.is_bytewise = self.readers.iter().all(|reader| self.reads_single_bytes(reader));

        for (state, whole, tokens) in states {
            let own = if self.is_small && self.is_bytewise {
                // rustc prunes such a reader for each state as well as we could.
                self.add(Reader { is_inlined: true, ..self.reader(whole).clone() }, &[])
            } else if self.is_small {
                self.pruned(whole, &tokens)
            } else if is_medium {
                self.narrow(whole, &tokens).unwrap_or(whole)
            } else {
                whole
            };
            self.of_state.insert(state, (own, whole));
        }
    }

    /// The arms that can find one of `tokens`, or a skip if those are wanted.
    fn arms_for(&self, id: ReaderId, tokens: &[TokenId], skips: bool) -> Vec<(Bytes, Opening)> {
        let is_wanted = |found: Found| match found {
            Found::Token(token) => tokens.binary_search(&token).is_ok(),
            Found::Skip => skips,
        };
        let arms = self.reader(id).arms.iter();
        arms.filter(|arm| self.yields(&arm.1).into_iter().any(is_wanted)).cloned().collect()
    }

    /// An inlined reader without the arms that can only lead to a syntax error.
    fn pruned(&mut self, whole: ReaderId, tokens: &[TokenId]) -> ReaderId {
        let arms = self.arms_for(whole, tokens, true);
        let Reader { blanks, after_skip, .. } = *self.reader(whole);
        let after_skip = after_skip.map(|later| self.pruned(later, tokens));
        self.add(Reader { blanks, arms, after_skip, otherwise: None, is_inlined: true }, tokens)
    }

    /// An inlined reader of a few tokens, which passes comments on to the whole field's.
    fn narrow(&mut self, whole: ReaderId, tokens: &[TokenId]) -> Option<ReaderId> {
        let arms = self.arms_for(whole, tokens, false);
        let Reader { blanks, after_skip, .. } = *self.reader(whole);
        let reader = Reader { blanks, arms, after_skip, otherwise: Some(whole), is_inlined: true };
        (1..=NARROW_READER).contains(&reader.arms.len()).then(|| self.add(reader, tokens))
    }
}

/// The states that are the first to see a lexeme.
fn reading_states(machine: &Machine) -> IndexSet<StateId> {
    let moves = machine.states.iter().flat_map(|state| state.moves());
    let reads = moves.filter(|it| machine.effects[it.effect].reads()).filter_map(|it| it.target());
    machine.starts.iter().copied().filter(|_| machine.reads_first).chain(reads).collect()
}

/// Each field with the states that read in it, the most used first.
fn fields(compiled: &Compiled, states: &IndexSet<StateId>) -> Vec<(Field, Vec<StateId>)> {
    let mut by_key: IndexMap<_, (Field, Vec<StateId>)> = IndexMap::default();
    for &state in states {
        if let Some(field) = Field::at(compiled, state) {
            by_key.entry(field.key()).or_insert((field, Vec::new())).1.push(state);
        }
    }
    let mut fields: Vec<_> = by_key.into_values().collect();
    fields.sort_by_key(|it| std::cmp::Reverse(it.1.len()));

    let rare = fields.split_off(fields.len().min(MAX_FIELDS));
    fields.extend(rare.into_iter().reduce(|(merged, mut states), (field, more)| {
        states.extend(more);
        (merged.or(&field), states)
    }));
    fields
}
