//! Turns settled superpositions into states.
//!
//! A set becomes two tests of the lexeme: one for the paths already within a term, and after the
//! push of its frame one for the rules that it calls. The second is alike for all callers.

use super::frames::Frames;
use super::{
    CallId, ConstructId, Effect, Event, Frame, FrameId, Key, Machine, Move, Next, Origin, State,
    StateId, Test, construct,
};
use crate::analysis::determinise::Analysis;
use crate::analysis::determinise::lookahead::Choice;
use crate::analysis::determinise::paths::Label;
use crate::analysis::determinise::precedence::Decisions;
use crate::analysis::determinise::superpose::{Item, SetId, Transition};
use crate::grammar::{RuleId, Symbol, TermId, TokenId};
use crate::support::id::{Id, IdVec};

struct Assembler<'a> {
    analysis: &'a Analysis,
    frames: Frames,
    machine: Machine,
    frame_ids: IdVec<SetId, Option<FrameId>>,
    shift: Move,
}

pub(super) fn assemble(analysis: &Analysis) -> Machine {
    let Analysis { grammar, automaton, settlement, .. } = analysis;
    let mut machine = Machine::default();
    let effect = machine.effects.intern(Effect::default());
    let otherwise = Move { effect, next: Next::Fail(None) };
    let blank = |test, origin| State { test, arms: Vec::new(), otherwise, origin };
    // The state of a set has the set's number, and the `NF` states follow.
    let placeholder = blank(Test::Lexeme, Origin::Start(grammar.starts[0]));
    let finishes = grammar.rules.ids().map(|rule| blank(Test::Frame, Origin::Finish(rule)));
    machine.states = automaton.sets.iter().map(|_| placeholder.clone()).chain(finishes).collect();
    machine.starts = machine.states.ids().take(grammar.starts.len()).collect();
    let effect = machine.effects.intern(Effect { events: vec![Event::Shift], ..Effect::default() });
    let mut assembler = Assembler {
        analysis,
        frames: Frames::new(analysis),
        machine,
        frame_ids: IdVec::filled(None, automaton.sets.len()),
        shift: Move { effect, next: Next::Accept },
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

impl Assembler<'_> {
    fn set(&mut self, set: SetId, decisions: &Decisions) {
        let Analysis { grammar, automaton, paths, .. } = self.analysis;
        let construct = construct::open_in(self.analysis, &self.outermost(set));
        let construct = ConstructId::new(self.machine.constructs.insert_full(construct).0);
        let origin = self.origin(set);
        let calls =
            || automaton.sets[set].kernel.iter().flat_map(|item| paths.calls(item.position));
        if self.frames.is_pushed(set) {
            let resumes = calls().map(|call| call.1).collect();
            self.frame_ids[set] =
                Some(self.machine.frames.push(Frame { construct, recovery: None, resumes }));
        }
        self.returns(set);

        let error = grammar
            .error_token()
            .filter(|&error| decisions.choices(error).contains(&Choice::Shift));
        // The frame that recovery returns to must be there when the error is found.
        let own = if error.is_some() { OwnFrame::Pushed } else { OwnFrame::NotYet };
        let fail = self.go(Effect::default(), Next::Fail(Some(construct)));
        // Ending a term early on a wrong lexeme only delays the error, and shortens the test.
        let likeliest = decisions.reductions.iter().rev().max_by_key(|it| it.1.len());
        let default = likeliest.filter(|it| !it.1.is_empty() && error.is_none()).map(|it| it.0);

        let mut arms: Vec<_> = decisions.rejects.iter().map(|lexeme| (lexeme, fail)).collect();
        let mut openings = Vec::new();
        for lexeme in decisions.shifts.iter() {
            let Some(transition) = automaton.sets[set].on(Label::Token(lexeme)) else {
                continue;
            };
            let starts_term = |item: &Item| paths.places[item.position].read == 1;
            if own == OwnFrame::NotYet
                && automaton.sets[transition.target].kernel.iter().all(starts_term)
            {
                let next = Next::State(StateId::new(transition.target.index()));
                openings.push((Key::Lexeme(lexeme), Move { next, ..self.shift }));
            } else {
                arms.push((lexeme, self.choose(set, Choice::Shift, lexeme, own)));
            }
        }
        for (choice, lexemes) in decisions.reductions.iter().filter(|it| Some(it.0) != default) {
            let taken = self.choose(set, *choice, grammar.end(), own);
            arms.extend(lexemes.iter().map(|lexeme| (lexeme, taken)));
        }
        for open in &decisions.open {
            let choices = open.choices.iter().enumerate();
            let trials = choices.map(|(index, &choice)| {
                (Key::Trial(index), self.choose(set, choice, open.lexeme, own))
            });
            let test = Test::Trial(open.distance.unwrap_or(1));
            let state = State { test, arms: trials.collect(), otherwise: fail, origin };
            arms.push((open.lexeme, self.enter(Effect::default(), state)));
        }
        let mut otherwise =
            default.map_or(fail, |choice| self.choose(set, choice, grammar.end(), own));
        if let Some((rule, _)) = calls().next().filter(|_| !openings.is_empty()) {
            let unknown = self.go(
                Effect::default(),
                Next::Fail(self.frame_ids[set].map_or(Some(construct), |_| None)),
            );
            let lexemes = decisions
                .shifts
                .iter()
                .filter(|&it| openings.binary_search_by_key(&Key::Lexeme(it), |arm| arm.0).is_ok());
            let lexemes: Vec<_> = if default.is_some() { lexemes.collect() } else { Vec::new() };
            let state = State {
                test: Test::Lexeme,
                arms: openings,
                otherwise: unknown,
                origin: Origin::Rule(rule),
            };
            let call = self.enter(self.push(set), state);
            arms.extend(lexemes.into_iter().map(|lexeme| (lexeme, call)));
            if default.is_none() {
                otherwise = call;
            }
        }
        arms.sort_unstable_by_key(|arm| arm.0);
        let arms = arms.into_iter().map(|(lexeme, taken)| (Key::Lexeme(lexeme), taken)).collect();
        let mut state = State { test: Test::Lexeme, arms, otherwise, origin };
        if let (OwnFrame::Pushed, Some(frame)) = (own, self.frame_ids[set]) {
            let otherwise = self.enter(self.push(set), state);
            self.machine.frames[frame].recovery = otherwise.target();
            state = State { test: Test::Lexeme, arms: Vec::new(), otherwise, origin };
        }
        self.machine.states[StateId::new(set.index())] = state;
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
        let effect = Effect { pops, events, ..Effect::default() };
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

    /// The items of the terms that opened first, and so enclose the others.
    fn outermost(&self, set: SetId) -> Vec<Item> {
        let kernel = &self.analysis.automaton.sets[set].kernel;
        let age = |item: &Item| (self.analysis.paths.places[item.position].read, item.depth);
        let oldest = kernel.iter().map(age).max();
        kernel.iter().filter(|item| Some(age(item)) == oldest).copied().collect()
    }

    fn origin(&self, set: SetId) -> Origin {
        let Analysis { grammar, paths, .. } = self.analysis;
        if let Some(&rule) = grammar.starts.get(set.index()) {
            return Origin::Start(rule);
        }
        let position = self.outermost(set)[0].position;
        let edges =
            paths.places[position].parent.iter().flat_map(|&parent| &paths.places[parent].edges);
        match edges.into_iter().find(|edge| edge.1 == position) {
            Some(&(Label::Rule(rule), _)) => Origin::Resume(rule, position),
            _ => Origin::Within(position),
        }
    }
}

fn emits(symbols: &[Symbol]) -> Vec<Event> {
    let emit = |symbol: &Symbol| match *symbol {
        Symbol::Action(action) => Some(Event::Emit(action)),
        _ => None,
    };
    symbols.iter().filter_map(emit).collect()
}
