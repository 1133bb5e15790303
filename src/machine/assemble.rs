//! Turns settled superpositions into states.
//!
//! A set becomes two tests of the lexeme: one for the paths already within a term, and after the
//! push of its frame one for the rules that it calls. The second is alike for all callers. Each rule
//! gets an `NF` state with an arm for each frame that calls it. Invariant: when a rule ends, the
//! frame of the set that called it is on top.
//!
//! The set `"(" • args? ")"` tests for `)`, and otherwise pushes its frame and enters `args`.

use super::frames::Frames;
use super::{
    CallId, ConstructId, Effect, Event, Frame, FrameId, Gap, Key, Machine, Move, Next, Origin,
    State, StateId, Test, construct, preference,
};
use crate::analysis::determinise::lookahead::Choice;
use crate::analysis::determinise::paths::Label;
use crate::analysis::determinise::precedence::{Decisions, Open};
use crate::analysis::determinise::superpose::{Item, SetId, Transition};
use crate::analysis::determinise::{Analysis, gap};
use crate::grammar::{RuleId, Symbol, TermId, TokenId};
use crate::quantum::Position;
use crate::support::id::{Id, IdVec};

struct Assembler<'a> {
    analysis: &'a Analysis,
    frames: Frames,
    machine: Machine,
    frame_ids: IdVec<SetId, Option<FrameId>>,
    has_gaps: bool,
}

pub(super) fn assemble(analysis: &Analysis) -> Machine {
    let Analysis { grammar, automaton, settlement, .. } = analysis;
    let contested = preference::contested_rules(analysis);
    let frames = Frames::new(analysis, &contested);
    let mut machine = Machine { reads_first: true, contested, ..Machine::default() };

    let effect = machine.effects.intern(Effect::default());
    let otherwise = Move { effect, next: Next::Fail(None) };
    let blank = |test, origin| State { test, arms: Vec::new(), otherwise, origin };
    // The state of a set has the set's number, and the `NF` states follow.
    let placeholder = blank(Test::Lexeme, Origin::Start(grammar.starts[0]));
    let finishes = grammar.rules.ids().map(|rule| blank(Test::Frame, Origin::Finish(rule)));
    machine.states = automaton.sets.iter().map(|_| placeholder.clone()).chain(finishes).collect();
    machine.starts = machine.states.ids().take(grammar.starts.len()).collect();

    let mut assembler = Assembler {
        analysis,
        frames,
        machine,
        frame_ids: IdVec::filled(None, automaton.sets.len()),
        has_gaps: gap::has_tight_rules(analysis),
    };
    for (set, decisions) in settlement.reachable() {
        assembler.set(set, decisions);
    }
    assembler.machine
}

/// Whether a move starts before or after the set's own frame is pushed.
#[derive(Clone, Copy, PartialEq, Eq)]
enum OwnFrame {
    NotYet,
    Pushed,
}

/// What all the moves of one set's state have in common.
#[derive(Clone, Copy)]
struct Site {
    set: SetId,
    own: OwnFrame,
    construct: ConstructId,
    origin: Origin,
    /// The move on a lexeme that is wrong here.
    fail: Move,
}

type Arms = Vec<(Key, Move)>;

impl Assembler<'_> {
    fn set(&mut self, set: SetId, decisions: &Decisions) {
        let construct = construct::open_in(self.analysis, set);
        let construct = ConstructId::new(self.machine.constructs.insert_full(construct).0);
        self.declare_frame(set, construct);
        self.returns(set);

        // The frame that recovery returns to must be there when the error is found, and paths
        // that `%prefer` compares must share theirs.
        let error = self.analysis.grammar.error_token();
        let recovers = error.is_some_and(|it| decisions.choices(it).contains(&Choice::Shift));
        let shares = !decisions.open.is_empty() && self.calls_contested(set);
        let own = if recovers || shares { OwnFrame::Pushed } else { OwnFrame::NotYet };

        // Ending a term early on a wrong lexeme only delays the error, and shortens the test.
        let likeliest = decisions.reductions.iter().rev().max_by_key(|it| it.1.len());
        let default = likeliest.filter(|it| !it.1.is_empty() && !recovers).map(|it| it.0);

        let (origin, fail) = (
            construct::origin(self.analysis, set),
            self.go(Effect::default(), Next::Fail(Some(construct))),
        );
        let mut state =
            self.test_lexeme(Site { set, own, construct, origin, fail }, decisions, default);
        if let (OwnFrame::Pushed, Some(frame)) = (own, self.frame_ids[set]) {
            let otherwise = self.enter(self.push(set), state);
            self.machine.frames[frame].recovery = otherwise.target().filter(|_| recovers);
            state = State { test: Test::Lexeme, arms: Vec::new(), otherwise, origin };
        }
        self.machine.states[StateId::new(set.index())] = state;
    }

    fn declare_frame(&mut self, set: SetId, construct: ConstructId) {
        if self.frames.is_pushed(set) {
            let resumes = self.calls(set).map(|call| call.1).collect();
            let is_contested = self.calls_contested(set);
            let frame = Frame { construct, recovery: None, is_contested, resumes };
            self.frame_ids[set] = Some(self.machine.frames.push(frame));
        }
    }

    /// The set's own test. `default` is the choice for the lexemes that have no arm.
    fn test_lexeme(&mut self, site: Site, decisions: &Decisions, default: Option<Choice>) -> State {
        let rejects = decisions.rejects.iter();
        let mut arms: Arms = rejects.map(|lexeme| (Key::Lexeme(lexeme), site.fail)).collect();

        // Shifts. One that only starts called rules belongs to the second test.
        let mut openings = Arms::new();
        for lexeme in decisions.shifts.iter() {
            match self.opening(site, lexeme) {
                Some(taken) => openings.push((Key::Lexeme(lexeme), taken)),
                None => arms.push((Key::Lexeme(lexeme), self.arm(site, Choice::Shift, lexeme))),
            }
        }

        // Ends of terms and actions. The default needs an arm only to tell a gap.
        let mut otherwise = site.fail;
        for &(choice, ref lexemes) in &decisions.reductions {
            let plain = self.choose(site.set, choice, self.analysis.grammar.end(), site.own);
            if Some(choice) == default {
                otherwise = plain;
            }
            for lexeme in lexemes.iter() {
                let taken = self.with_gap(plain, site.set, choice, lexeme);
                if Some(choice) != default || taken != plain {
                    arms.push((Key::Lexeme(lexeme), taken));
                }
            }
        }

        for open in &decisions.open {
            arms.push((Key::Lexeme(open.lexeme), self.trial_or_fork(site, open)));
        }

        let keys: Vec<_> = openings.iter().map(|arm| arm.0).collect();
        match (self.call(site, openings), default) {
            (Some(call), Some(_)) => arms.extend(keys.into_iter().map(|key| (key, call))),
            (Some(call), None) => otherwise = call,
            (None, _) => {}
        }
        arms.sort_unstable_by_key(|arm| arm.0);
        arms.shrink_to_fit();
        State { test: Test::Lexeme, arms, otherwise, origin: site.origin }
    }

    /// The shift of `lexeme` in the second test, if no open term takes it too.
    fn opening(&mut self, site: Site, lexeme: TokenId) -> Option<Move> {
        let Analysis { automaton, paths, .. } = self.analysis;
        let target = automaton.sets[site.set].on(Label::Token(lexeme))?.target;
        let starts_term = |item: &Item| paths.places[item.position].read == 1;
        if site.own == OwnFrame::Pushed || !automaton.sets[target].kernel.iter().all(starts_term) {
            return None;
        }
        let effect = Effect { events: vec![Event::Shift], is_reading: true, ..Effect::default() };
        let taken = self.go(effect, Next::State(StateId::new(target.index())));
        Some(self.with_gap(taken, site.set, Choice::Shift, lexeme))
    }

    /// The move that pushes the set's frame and enters the second test.
    fn call(&mut self, site: Site, arms: Arms) -> Option<Move> {
        let (rule, _) = self.calls(site.set).next().filter(|_| !arms.is_empty())?;
        // A frame on the stack tells the construct, which lets all callers share the state.
        let construct = Some(site.construct).filter(|_| self.frame_ids[site.set].is_none());
        let otherwise = self.go(Effect::default(), Next::Fail(construct));
        let state = State { test: Test::Lexeme, arms, otherwise, origin: Origin::Rule(rule) };
        Some(self.enter(self.push(site.set), state))
    }

    /// The move into a state with an arm for each open choice.
    fn trial_or_fork(&mut self, site: Site, open: &Open) -> Move {
        let arm = |(index, &choice)| (Key::Trial(index), self.arm(site, choice, open.lexeme));
        let arms = open.choices.iter().enumerate().map(arm).collect();
        let test = if open.is_fork { Test::Fork } else { Test::Trial(open.distance.unwrap_or(1)) };
        let state = State { test, arms, otherwise: site.fail, origin: site.origin };
        self.enter(Effect::default(), state)
    }

    fn arm(&mut self, site: Site, choice: Choice, lexeme: TokenId) -> Move {
        let taken = self.choose(site.set, choice, lexeme, site.own);
        self.with_gap(taken, site.set, choice, lexeme)
    }

    fn with_gap(&mut self, taken: Move, set: SetId, choice: Choice, lexeme: TokenId) -> Move {
        let gap: Option<Gap> =
            self.has_gaps.then(|| gap::gap(self.analysis, set, choice, lexeme)).flatten();
        match gap {
            Some(_) => {
                self.go(Effect { gap, ..self.machine.effects[taken.effect].clone() }, taken.next)
            }
            None => taken,
        }
    }

    /// The rules that the set's kernel calls, each with the position that its return resumes.
    fn calls(&self, set: SetId) -> impl Iterator<Item = (RuleId, Position)> {
        let Analysis { automaton, paths, .. } = self.analysis;
        automaton.sets[set].kernel.iter().flat_map(|item| paths.calls(item.position))
    }

    fn calls_contested(&self, set: SetId) -> bool {
        let called = self.analysis.automaton.called(set);
        self.machine.contested.iter().any(|rule| called.binary_search(rule).is_ok())
    }

    /// Adds the set's frame to the `NF` state of each rule that it calls.
    fn returns(&mut self, set: SetId) {
        for transition in &self.analysis.automaton.sets[set].transitions {
            let Label::Rule(rule) = transition.label else {
                continue;
            };
            let taken = self.follow(set, transition, Vec::new(), OwnFrame::Pushed);
            let finish = self.finish(rule);
            let finish = &mut self.machine.states[finish];
            match self.frame_ids[set] {
                Some(frame) => finish.arms.push((Key::Frame(frame), taken)),
                None => (finish.test, finish.otherwise) = (Test::Lexeme, taken),
            }
        }
    }

    fn choose(&mut self, set: SetId, choice: Choice, lexeme: TokenId, own: OwnFrame) -> Move {
        let Analysis { grammar, automaton, paths, .. } = self.analysis;
        let (label, events) = match choice {
            Choice::End(term) => return self.end(set, term, own),
            Choice::Shift if lexeme == grammar.end() => {
                return self.go(Effect::default(), Next::Accept);
            }
            Choice::Shift => (Label::Token(lexeme), vec![Event::Shift]),
            Choice::Fire(term, label) => {
                let mut events = emits(&[label.symbol()]);
                if let Label::Action(_, Some(position)) = label {
                    let (call, _) =
                        self.machine.calls.insert_full((term, paths.places[position].read - 1));
                    events.push(Event::Call(CallId::new(call)));
                }
                (label, events)
            }
        };
        match automaton.sets[set].on(label) {
            Some(transition) => self.follow(set, transition, events, own),
            None => self.go(Effect::default(), Next::Fail(None)),
        }
    }

    fn follow(
        &mut self,
        set: SetId,
        transition: &Transition,
        events: Vec<Event>,
        own: OwnFrame,
    ) -> Move {
        let effect = self.unwind(set, transition.drops, events, own);
        self.go(effect, Next::State(StateId::new(transition.target.index())))
    }

    fn end(&mut self, set: SetId, id: TermId, own: OwnFrame) -> Move {
        let Analysis { grammar, automaton, paths, .. } = self.analysis;
        let own_frame = u32::from(!automaton.called(set).is_empty());
        let item = automaton.sets[set]
            .kernel
            .iter()
            .find(|item| paths.places[item.position].ends.contains(&id));
        let term = &grammar.terms[id];
        let mut events = emits(term.split_ending().1);
        events.push(Event::Close(id));
        let effect = self.unwind(set, item.map_or(0, |item| item.depth + own_frame), events, own);
        self.go(effect, Next::State(self.finish(term.rule)))
    }

    /// Leaves the stack as it is with the set's own frame pushed and then `drops` frames dropped.
    fn unwind(&self, set: SetId, drops: u32, events: Vec<Event>, own: OwnFrame) -> Effect {
        let own_frame = u32::from(!self.analysis.automaton.called(set).is_empty()).min(drops);
        let own_pop = usize::from(own_frame == 1 && self.frames.is_pushed(set));
        let pops = own_pop + self.frames.pops(set, drops - own_frame);
        let is_reading = events.contains(&Event::Shift);
        let effect = Effect { pops, events, is_reading, ..Effect::default() };
        match own {
            OwnFrame::NotYet => self.push(set).then(&effect),
            OwnFrame::Pushed => effect,
        }
    }

    fn push(&self, set: SetId) -> Effect {
        Effect { pushes: self.frame_ids[set].into_iter().collect(), ..Effect::default() }
    }

    fn finish(&self, rule: RuleId) -> StateId {
        StateId::new(self.analysis.automaton.sets.len() + rule.index())
    }

    fn go(&mut self, effect: Effect, next: Next) -> Move {
        Move { effect: self.machine.effects.intern(effect), next }
    }

    fn enter(&mut self, effect: Effect, state: State) -> Move {
        let state = self.machine.states.push(state);
        self.go(effect, Next::State(state))
    }
}

fn emits(symbols: &[Symbol]) -> Vec<Event> {
    let emit = |symbol: &Symbol| match *symbol {
        Symbol::Action(action) => Some(Event::Emit(action)),
        _ => None,
    };
    symbols.iter().filter_map(emit).collect()
}
