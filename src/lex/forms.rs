//! Lays out the tables for closers, followers and the other forms of token.
//!
//! The automaton of the tokens comes first. Each closer and follower has an automaton of its own,
//! laid after it over common byte classes, so that a start state is all that names one.

use regex_syntax::hir::Hir;

use super::automaton::{Automaton, PatternId, StateId};
use super::determinise::TooLarge;
use super::groups;
use crate::grammar::{Closer, CloserPiece, Grammar, Indent, Pattern, Spelling, TokenId};
use crate::runtime::{
    CloserPart, Closing, Code, END, FIRST_SKIP, FIRST_TOKEN, Form, Forms, GroupStep, OffSide,
    PatternKind, Tight,
};
use crate::support::id::{Id, IndexMap, IndexSet};

/// A pattern is vague if it can begin with more than this many of ASCII's 95 printable characters.
const VAGUE_BEGINNINGS: usize = 80;

#[derive(Clone, Default)]
pub(super) struct OwnedForms {
    patterns: Vec<Form>,
    matches: Vec<u32>,
    reach: Vec<u32>,
    lists: Vec<u32>,
    tight: Option<Tight>,
    closer_parts: Vec<CloserPart>,
    group_steps: Vec<GroupStep>,
    /// Without its pairs.
    off_side: Option<OffSide<'static>>,
    pairs: Vec<(Code, Code)>,
    hooked: Vec<(TokenId, Code)>,
}

fn code(token: TokenId) -> Code {
    FIRST_TOKEN + token.index() as Code
}

impl OwnedForms {
    pub(super) fn view(&self) -> Forms<'_> {
        Forms {
            patterns: &self.patterns,
            matches: &self.matches,
            reach: &self.reach,
            lists: &self.lists,
            tight: self.tight,
            closer_parts: &self.closer_parts,
            group_steps: &self.group_steps,
            off_side: self.off_side.map(|it| OffSide { pairs: &self.pairs, ..it }),
            hooked: &self.hooked,
        }
    }
}

/// The ASCII byte that every match begins with.
fn only_beginning(automaton: &Automaton) -> Option<u8> {
    let mut bytes =
        (0..=255).filter(|&it| automaton.next(automaton.start(), it) != Automaton::DEAD);
    bytes.next().filter(|byte| byte.is_ascii() && bytes.next().is_none())
}

/// One automaton among the tables.
struct Part {
    automaton: Automaton,
    /// What is added to each of its states but the dead one, which all share.
    base: usize,
    /// Whether any match will do, as for a follower.
    stops_at_match: bool,
}

impl Part {
    fn goes_on(&self, state: StateId) -> bool {
        !self.stops_at_match || self.automaton.matches(state).is_empty()
    }
}

pub(super) struct Builder<'a> {
    grammar: &'a Grammar,
    forms: OwnedForms,
    parts: Vec<Part>,
}

impl<'a> Builder<'a> {
    pub(super) fn new(grammar: &'a Grammar, automaton: &Automaton) -> Result<Self, TooLarge> {
        let parts = vec![Part { automaton: automaton.clone(), base: 0, stops_at_match: false }];
        let mut this = Self { grammar, forms: OwnedForms::default(), parts };
        this.add_patterns()?;
        Ok(this)
    }

    pub(super) fn form(&self, pattern: PatternId) -> Form {
        self.forms.patterns[pattern.index()]
    }

    fn add_patterns(&mut self) -> Result<(), TooLarge> {
        let automaton = &self.parts[0].automaton;
        let mut beginnings = vec![0; self.grammar.patterns.len()];
        for state in (b' '..=b'~').map(|byte| automaton.next(automaton.start(), byte)) {
            let alive = automaton.matches(state).iter().chain(automaton.reach(state));
            alive.collect::<IndexSet<_>>().iter().for_each(|it| beginnings[it.index()] += 1);
        }

        let mut skips = (FIRST_SKIP..=Code::MAX).chain(std::iter::repeat(Code::MAX));
        for (pattern, beginnings) in self.grammar.patterns.iter().zip(beginnings) {
            let token = pattern.token.map(|token| &self.grammar.tokens[token]);
            let is_literal = token.is_some_and(|it| matches!(it.spelling, Spelling::Literal(_)));
            // The default skip has no place in the file. It is whole after each character.
            let is_literal = is_literal || (token.is_none() && pattern.span == Default::default());
            let follower = pattern.follower.as_ref().map(|follower| {
                Ok((self.add_automaton(&[follower.matcher.hir()], true)?, follower.is_wanted))
            });
            let form = Form {
                code: pattern.token.map(code).or_else(|| skips.next()).unwrap_or(Code::MAX),
                is_contextual: token.is_some_and(|token| token.is_contextual),
                kind: match beginnings {
                    _ if is_literal || pattern.closer.is_some() => PatternKind::Literal,
                    0..=VAGUE_BEGINNINGS => PatternKind::Pattern,
                    _ => PatternKind::Vague,
                },
                follower: follower.transpose()?,
                closing: self.add_closer(pattern)?,
            };
            self.forms.patterns.push(form);
        }
        Ok(())
    }

    fn add_closer(&mut self, pattern: &Pattern) -> Result<Closing, TooLarge> {
        let pieces = match &pattern.closer {
            None => return Ok(Closing::None),
            Some(Closer::Nested(closer)) => {
                let delimiters = [Hir::literal(closer.as_bytes()), pattern.matcher.hir()];
                return Ok(Closing::Nested(self.add_automaton(&delimiters, false)?));
            }
            Some(Closer::Until(pieces)) => pieces,
        };

        let (first, mut groups) = (self.forms.closer_parts.len() as u32, None);
        for piece in pieces {
            let part = match piece {
                CloserPiece::Match(matcher) => {
                    let start = self.add_automaton(&[matcher.hir()], false)?;
                    CloserPart::Match(
                        start,
                        only_beginning(&self.parts[self.parts.len() - 1].automaton),
                    )
                }
                CloserPiece::Group(number) => CloserPart::Group(*number as u32),
            };
            if matches!(part, CloserPart::Group(_)) && groups.is_none() {
                groups = Some(groups::append(pattern.matcher.hir(), &mut self.forms.group_steps)?);
            }
            self.forms.closer_parts.push(part);
        }
        Ok(Closing::Until { first, end: self.forms.closer_parts.len() as u32, groups })
    }

    /// Returns its start state.
    fn add_automaton(&mut self, patterns: &[Hir], stops_at_match: bool) -> Result<u32, TooLarge> {
        let base = self.parts.last().map_or(0, |it| it.base + it.automaton.states().count() - 1);
        let automaton = Automaton::of(patterns)?;
        let start = base + automaton.start().index();
        self.parts.push(Part { automaton, base, stops_at_match });
        Ok(start as u32)
    }

    /// Every state, in the order of the tables.
    fn states(&self) -> impl Iterator<Item = (&Part, StateId)> {
        let live = self
            .parts
            .iter()
            .flat_map(|part| part.automaton.states().skip(1).map(move |state| (part, state)));
        std::iter::once((&self.parts[0], Automaton::DEAD)).chain(live)
    }

    /// The class of each byte, and a byte of each class.
    pub(super) fn classes(&self) -> ([u8; 256], Vec<u8>) {
        let mut examples = IndexMap::default();
        let classes = std::array::from_fn(|byte| {
            let own: Vec<_> = self.parts.iter().map(|it| it.automaton.class(byte as u8)).collect();
            let entry = examples.entry(own);
            let class = entry.index() as u8;
            entry.or_insert(byte as u8);
            class
        });
        (classes, examples.into_values().collect())
    }

    pub(super) fn transitions(&self, examples: &[u8]) -> Vec<u32> {
        let mut next = Vec::new();
        for (part, state) in self.states() {
            next.extend(examples.iter().map(|&byte| match part.automaton.next(state, byte) {
                target if target == Automaton::DEAD || !part.goes_on(state) => 0,
                target => (part.base + target.index()) as u32,
            }));
        }
        next
    }

    fn off_side(&self, indent: &Indent) -> OffSide<'static> {
        let (grammar, automaton) = (self.grammar, &self.parts[0].automaton);
        let begun = |byte: u8| {
            let state = automaton.next(automaton.start(), byte);
            let alive = automaton.matches(state).iter().chain(automaton.reach(state));
            alive.map(|pattern| &grammar.patterns[pattern.index()])
        };
        let bits = |holds: &dyn Fn(u8) -> bool| {
            [0, 64].map(|low| (0..64).map(|bit| u64::from(holds(low + bit)) << bit).sum())
        };
        let is_plain_skip =
            |it: &Pattern| it.token.is_none() && it.closer.is_none() && it.follower.is_none();

        OffSide {
            newline: code(indent.newline),
            indent: code(indent.indent),
            dedent: code(indent.dedent),
            pairs: &[],
            is_usual: begun(b'\n').next().is_none()
                && !grammar.rules.iter().any(|rule| rule.is_tight)
                && !grammar.tokens.iter().any(|token| token.spelling == Spelling::Hook),
            only_skips: bits(&|byte| {
                begun(byte).next().is_some() && begun(byte).all(is_plain_skip)
            }),
            no_skip: bits(&|byte| {
                !byte.is_ascii_whitespace() && begun(byte).all(|it| it.token.is_some())
            }),
        }
    }

    pub(super) fn finish(self) -> OwnedForms {
        let (mut lists, mut places) = (Vec::new(), IndexMap::default());
        let mut place = |patterns| {
            *places.entry(patterns).or_insert_with_key(|patterns: &&[PatternId]| {
                lists.push(patterns.len() as u32);
                lists.extend(patterns.iter().map(|pattern| pattern.index() as u32));
                (lists.len() - patterns.len() - 1) as u32
            })
        };
        let (matches, reach) = (self.states())
            .map(|(it, state)| {
                (place(it.automaton.matches(state)), place(it.automaton.reach(state)))
            })
            .unzip();

        let grammar = self.grammar;
        let end = grammar.end_token().map_or(END, code);
        let last = grammar.input_tokens().map(code).fold(end, Code::max);
        let pairs = grammar.indent.iter().flat_map(|indent| &indent.pairs);
        let hooked = grammar.tokens.entries().filter(|(_, token)| token.spelling == Spelling::Hook);
        OwnedForms {
            matches,
            reach,
            lists,
            tight: grammar.rules.iter().any(|rule| rule.is_tight).then_some(Tight { last, end }),
            off_side: grammar.indent.as_ref().map(|indent| self.off_side(indent)),
            pairs: pairs.map(|&(open, close)| (code(open), code(close))).collect(),
            hooked: hooked.map(|(token, _)| (token, code(token))).collect(),
            ..self.forms
        }
    }
}
