//! The machine as the flat tables that `runtime::Tables` describes.

use super::{Effect, EffectId, Event, Key, Machine, Move, Next, State, Test};
use crate::grammar::{ActionId, Grammar, RuleId, RuleKind, Spelling, TokenId};
use crate::runtime::{self, Code, KIND_BITS, NONE, Tables};
use crate::support::id::{HashMap, Id, IndexMap, IndexSet};

/// How many offsets a row tries before it goes to the end of the table.
const MAX_TRIES: usize = 2_000;
/// No row has this key.
const VACANT: u16 = u16::MAX;

/// Owns what a `Tables` borrows.
#[derive(Default)]
pub(crate) struct Encoded {
    starts: Vec<u32>,
    states: Vec<[u32; 3]>,
    keys: Vec<u16>,
    arms: Vec<u32>,
    moves: Vec<[u32; 2]>,
    briefs: Vec<[u32; 4]>,
    effects: Vec<[u32; 5]>,
    items: Vec<u32>,
    frames: Vec<[u32; 2]>,
    terms: Vec<[u32; 3]>,
    constructs: Vec<[String; 2]>,
    tokens: Vec<TokenId>,
    token_names: Vec<String>,
    actions: Vec<ActionId>,
    rules: Vec<RuleId>,
    rule_names: Vec<String>,
    has_error_token: bool,
    /// The move that each number in `moves` stands for.
    pub(crate) numbered: IndexSet<Move>,
}

pub(crate) fn code(grammar: &Grammar, lexeme: TokenId) -> Code {
    match lexeme == grammar.end() {
        true => runtime::END,
        false => runtime::FIRST_TOKEN + lexeme.index() as Code,
    }
}

/// The move that a test of the frame takes most often, which needs no arm.
pub(crate) fn commonest(moves: impl Iterator<Item = Move>) -> Option<Move> {
    let mut counts: IndexMap<Move, usize> = IndexMap::default();
    moves.for_each(|taken| *counts.entry(taken).or_default() += 1);
    counts.into_iter().rev().max_by_key(|&(_, count)| count).map(|(taken, _)| taken)
}

fn number(id: impl Id) -> u32 {
    id.index() as u32
}

impl Encoded {
    pub(crate) fn new(machine: &Machine, grammar: &Grammar) -> Self {
        let tokens = grammar.tokens.ids().filter(|&token| Some(token) != grammar.error_token());
        let name = |token| match (&grammar.tokens[token].spelling, &grammar.tokens[token].name) {
            (Spelling::Literal(text), _) if !text.contains(char::is_control) => format!("`{text}`"),
            (Spelling::Literal(text), None) => format!("`{}`", text.escape_debug()),
            _ => grammar.token_text(token),
        };
        let mut this = Self {
            starts: machine.starts.iter().map(|&start| number(start)).collect(),
            frames: machine
                .frames
                .iter()
                .map(|it| [number(it.construct), it.recovery.map_or(NONE, number)])
                .collect(),
            constructs: machine
                .constructs
                .iter()
                .map(|it| [it.text.clone(), it.wants.clone()])
                .collect(),
            token_names: tokens.clone().map(name).collect(),
            tokens: tokens.collect(),
            actions: grammar.actions.ids().collect(),
            has_error_token: grammar.error_token().is_some(),
            ..Self::default()
        };
        this.encode_terms(grammar);
        this.encode_states(machine, grammar);
        this.encode_moves(machine);
        let brief = |&taken| this.brief(taken).unwrap_or_default();
        this.briefs = this.moves.iter().map(brief).collect();
        this
    }

    /// Lends the tables to `user`.
    pub(crate) fn with<R>(&self, user: impl FnOnce(&Tables) -> R) -> R {
        let constructs: Vec<_> =
            self.constructs.iter().map(|[text, wants]| [text.as_str(), wants]).collect();
        user(&Tables {
            starts: &self.starts,
            states: &self.states,
            keys: &self.keys,
            arms: &self.arms,
            moves: &self.moves,
            briefs: &self.briefs,
            effects: &self.effects,
            items: &self.items,
            frames: &self.frames,
            terms: &self.terms,
            constructs: &constructs,
            tokens: &self.tokens,
            token_names: &self.token_names.iter().map(String::as_str).collect::<Vec<_>>(),
            actions: &self.actions,
            rules: &self.rules,
            rule_names: &self.rule_names.iter().map(String::as_str).collect::<Vec<_>>(),
            has_error_token: self.has_error_token,
        })
    }

    fn encode_terms(&mut self, grammar: &Grammar) {
        // The start rules come first, in order. A copy of a rule is written like its original.
        let mut nodes: IndexMap<&str, RuleId> = IndexMap::default();
        for rule in grammar.starts.iter().copied().chain(grammar.rules.ids()) {
            if grammar.rules[rule].kind == RuleKind::Named {
                nodes.entry(&grammar.rules[rule].written).or_insert(rule);
            }
        }
        for term in grammar.terms.iter() {
            let rule = &grammar.rules[term.rule];
            let node =
                nodes.get_index_of(rule.written.as_str()).filter(|_| rule.kind == RuleKind::Named);
            self.terms.push([
                term.inputs().count() as u32,
                number(term.rule),
                node.map_or(NONE, |node| node as u32),
            ]);
        }
        self.rule_names = nodes.keys().map(|&name| name.to_owned()).collect();
        self.rules = nodes.into_values().collect();
    }

    fn encode_states(&mut self, machine: &Machine, grammar: &Grammar) {
        let mut rows: IndexSet<Vec<(u16, u32)>> = IndexSet::default();
        for State { test, arms, otherwise, .. } in machine.states.iter() {
            let (test, otherwise) = match *test {
                Test::Lexeme => (runtime::TEST_LEXEME, *otherwise),
                Test::Frame => (
                    runtime::TEST_FRAME,
                    commonest(arms.iter().map(|arm| arm.1)).unwrap_or(*otherwise),
                ),
                Test::Trial(distance) => (runtime::TEST_FRAME + distance as u32, *otherwise),
                Test::Fork => (runtime::TEST_FRAME + 3, *otherwise),
            };
            let mut row = Vec::new();
            for &(key, taken) in arms {
                let key = match key {
                    Key::Trial(index) => index as u16,
                    _ if taken == otherwise => continue,
                    Key::Lexeme(lexeme) => code(grammar, lexeme),
                    Key::Frame(frame) => frame.index() as u16,
                };
                row.push((key, self.numbered.insert_full(taken).0 as u32));
            }
            row.sort_unstable();
            let otherwise = self.numbered.insert_full(otherwise).0 as u32;
            self.states.push([test, rows.insert_full(row).0 as u32, otherwise]);
        }
        let offsets = self.overlay(&rows);
        self.states.iter_mut().for_each(|[_, row, _]| *row = offsets[*row as usize]);
    }

    /// Row displacement (Tarjan and Yao, 1979), the fullest rows first. Returns each row's offset.
    fn overlay(&mut self, rows: &IndexSet<Vec<(u16, u32)>>) -> Vec<u32> {
        let mut order: Vec<_> = (0..rows.len()).collect();
        order.sort_by_key(|&row| std::cmp::Reverse(rows[row].len()));
        let mut offsets = vec![0; rows.len()];
        // Two rows at one offset would each see the other's entries.
        let mut taken = IndexSet::default();
        // Where the last row with the same first key went: nothing much is free before it.
        let mut hints: HashMap<(u16, usize), usize> = HashMap::default();
        for index in order {
            let row = &rows[index];
            let fits = |offset: &usize| {
                row.iter().all(|&(key, _)| {
                    self.keys.get(offset + usize::from(key)).is_none_or(|&it| it == VACANT)
                }) && !taken.contains(offset)
            };
            let first = row.first().map_or(0, |arm| arm.0);
            let hint = hints.entry((first, row.len().next_power_of_two())).or_default();
            let at_end = self.keys.len().saturating_sub(row.last().map_or(0, |arm| arm.0.into()));
            let near = *hint..*hint + MAX_TRIES;
            let offset = near.clone().chain(at_end.max(near.end)..).find(fits).unwrap_or(0);
            *hint = offset.min(near.end);
            taken.insert(offset);
            offsets[index] = offset as u32;
            for &(key, arm) in row {
                let slot = offset + usize::from(key);
                if slot >= self.keys.len() {
                    self.keys.resize(slot + 1, VACANT);
                    self.arms.resize(slot + 1, 0);
                }
                (self.keys[slot], self.arms[slot]) = (key, arm);
            }
        }
        offsets
    }

    fn encode_moves(&mut self, machine: &Machine) {
        let mut effects: IndexSet<EffectId> = IndexSet::default();
        for &Move { effect, next } in &self.numbered {
            let (kind, value) = match next {
                Next::State(state) if machine.effects[effect].reads() => {
                    (runtime::NEXT_READ, number(state))
                }
                Next::State(state) => (runtime::NEXT_STATE, number(state)),
                Next::Accept => (runtime::NEXT_ACCEPT, 0),
                Next::Fail(construct) => {
                    (runtime::NEXT_FAIL, construct.map_or(0, |it| number(it) + 1))
                }
            };
            self.moves.push([value << KIND_BITS | kind, effects.insert_full(effect).0 as u32]);
        }
        for effect in effects {
            let Effect { pops, pushes, events, .. } = &machine.effects[effect];
            let mut add = |items: &mut dyn Iterator<Item = u32>| {
                let start = self.items.len() as u32;
                self.items.extend(items);
                start
            };
            let action = |event: &Event| match *event {
                Event::Emit(action) => Some(number(action)),
                _ => None,
            };
            let event = |event: &Event| match *event {
                Event::Shift => runtime::EVENT_SHIFT,
                Event::Emit(action) => number(action) << KIND_BITS | runtime::EVENT_EMIT,
                Event::Close(term) => number(term) << KIND_BITS | runtime::EVENT_CLOSE,
                Event::Call(call) => number(call) << KIND_BITS | runtime::EVENT_CALL,
            };
            self.effects.push([
                *pops as u32,
                add(&mut pushes.iter().map(|&frame| number(frame))),
                add(&mut events.iter().filter_map(action)),
                add(&mut events.iter().map(event)),
                add(&mut std::iter::empty()),
            ]);
        }
    }

    /// `None` for a move that is not plain: one that stops, leads to a trial, or does not fit.
    fn brief(&self, [next, effect]: [u32; 2]) -> Option<[u32; 4]> {
        let [pops, pushes, actions, events, _] = self.effects[effect as usize];
        let items = |start: u32, end: u32| &self.items[start as usize..end as usize];
        let reads = match next & runtime::KIND_MASK {
            runtime::NEXT_STATE => 0,
            runtime::NEXT_READ => runtime::READS,
            _ => return None,
        };
        let state = next >> KIND_BITS;
        let [test, row, otherwise] = self.states[state as usize];
        let tests = match test {
            runtime::TEST_LEXEME => 0,
            runtime::TEST_FRAME => runtime::THEN_TESTS_FRAME,
            _ => return None,
        };
        let (pushes, frame) = match *items(pushes, actions) {
            [] => (0, 0),
            [frame] => (runtime::PUSHES, frame),
            _ => return None,
        };
        let (emits, action) = match *items(actions, events) {
            [] => (0, 0),
            [action] if u16::try_from(action).is_ok() => (runtime::EMITS_ONE, action),
            _ => (runtime::EMITS_MORE, 0),
        };
        let bits = state.checked_mul(1 << runtime::STATE_SHIFT)?
            | pops << runtime::POPS_SHIFT
            | runtime::IS_PLAIN
            | reads
            | tests
            | pushes
            | emits;
        (pops <= runtime::MAX_POPS).then_some([bits, row, otherwise, frame << u16::BITS | action])
    }
}
