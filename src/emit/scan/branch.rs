//! Writes the branching on bytes inside one function.
//!
//! The offset `at` stays put while nested matches look at `at + 1`, `at + 2` and so on. A node that
//! loops, or that several arms lead to, cannot be nested. If it shares a cycle with the function's
//! first node it becomes a part of the function's `loop`; otherwise it is a function of its own.
//! So calls follow the graph's order of components, and never recur.

use std::fmt;

use super::bytes::{Bytes, string};
use super::closer::Search;
use super::graph::{Found, NodeId, Step, Stop};
use super::write::Writer;
use crate::support::id::{Id, IndexSet};

/// Matches nest no deeper than this.
const MAX_DEPTH: usize = 6;

/// An expression, or the arms of a match, as lines.
pub(super) type Lines = Vec<String>;

/// The function that is being written, which decides how a result is spelt.
pub(super) enum Host {
    /// Its match gives `(code, end)`. After a skip it calls the named reader, or else loops.
    Reader { after_skip: Option<String> },
    /// It returns `end` if it finds only one thing, and otherwise `(code, end)`.
    Rest { is_single: bool, cycle: Option<Cycle> },
}

/// The nodes of a function's `loop`. The first is where the function starts.
pub(super) struct Cycle {
    pub(super) parts: IndexSet<NodeId>,
    /// Whether a variable tells which of them comes next.
    pub(super) is_numbered: bool,
}

/// The offset `at`, plus this.
#[derive(Clone, Copy)]
pub(super) struct At(pub(super) isize);

impl fmt::Display for At {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.0 {
            0 => write!(f, "at"),
            ..0 => write!(f, "at - {}", -self.0),
            _ => write!(f, "at + {}", self.0),
        }
    }
}

/// Where the writer stands: the byte that is looked at, and the number of matches around it.
#[derive(Clone, Copy)]
pub(super) struct Spot {
    pub(super) at: At,
    pub(super) depth: usize,
}

impl Spot {
    pub(super) const START: Self = Self { at: At(0), depth: 0 };

    fn after(self, bytes: usize) -> Self {
        Self { at: At(self.at.0 + bytes as isize), depth: self.depth + 1 }
    }
}

pub(super) fn indented(lines: Lines) -> impl Iterator<Item = String> {
    lines.into_iter().map(|line| format!("    {line}"))
}

/// `head {`, the lines, and `}`.
pub(super) fn block(head: &str, lines: Lines) -> Lines {
    [format!("{head} {{")].into_iter().chain(indented(lines)).chain(["}".to_owned()]).collect()
}

pub(super) fn arm(pattern: &str, mut value: Lines) -> Lines {
    value[0].insert_str(0, &format!("{pattern} => "));
    value.last_mut().into_iter().for_each(|line| line.push(','));
    value
}

impl Host {
    pub(super) fn unsure(&self) -> String {
        match self {
            Self::Rest { cycle: None, .. } => "None".to_owned(),
            _ => "return None".to_owned(),
        }
    }

    /// `found` ends at `end`, which has a `?` if a call gives it.
    fn ended(&self, found: Found, code: &str, end: &str) -> String {
        match (self, found) {
            (Self::Reader { after_skip: None }, Found::Skip) => {
                format!("{{ at = {end}; continue }}")
            }
            (Self::Reader { after_skip: Some(reader) }, Found::Skip) => {
                format!("return {reader}(text, {end})")
            }
            (Self::Reader { .. }, _) => format!("({code}, {end})"),
            (Self::Rest { is_single: false, .. }, _) => {
                self.returned(format!("Some(({code}, {end}))"))
            }
            (Self::Rest { .. }, _) => self.returned(match end.strip_suffix('?') {
                Some(call) => call.to_owned(),
                None => format!("Some({end})"),
            }),
        }
    }

    /// The result of a call that gives `(code, end)`.
    pub(super) fn passed_on(&self, call: String, may_skip: bool) -> Lines {
        match self {
            Self::Rest { .. } => vec![self.returned(call)],
            Self::Reader { .. } if !may_skip => vec![call + "?"],
            Self::Reader { .. } => {
                let skipped =
                    format!("({SKIPPED}, end) => {},", self.ended(Found::Skip, "", "end"));
                let arms = vec![skipped, "token => token,".to_owned()];
                block(&format!("match {call}?"), arms)
            }
        }
    }

    fn returned(&self, value: String) -> String {
        match self {
            Self::Rest { cycle: Some(_), .. } => format!("return {value}"),
            _ => value,
        }
    }
}

/// The code of skipped text, which no token has.
const SKIPPED: &str = "runtime::INVALID";

impl Writer<'_> {
    /// A match on the byte at `spot`, for the arms of a node but those in `passed`.
    pub(super) fn branch(
        &mut self,
        host: &mut Host,
        id: NodeId,
        passed: Bytes,
        spot: Spot,
    ) -> Lines {
        let arms = self.plan.outline.graph[id].arms.iter().map(|arm| (arm.0 - passed, arm.1));
        let mut arms: Vec<_> = arms.filter(|arm| !arm.0.is_empty()).collect();
        let takes_character = |arm: &(Bytes, Step)| self.plan.outline.takes_character(arm.0, arm.1);
        if let [only @ (_, Step::Stop(_))] = *arms {
            return self.step(host, only.0, only.1, spot);
        }

        // The arm with the longest pattern needs none.
        let length = |&index: &usize| match &arms[index] {
            arm if takes_character(arm) => 0,
            arm => arm.0.pattern().len(),
        };
        let last = (0..arms.len()).max_by_key(length).map(|index| arms.remove(index));
        let last = last.unwrap_or((Bytes::default(), Step::Unsure));

        let mut lines = Vec::new();
        for (bytes, step) in arms {
            lines.extend(self.arm(host, bytes, step, spot, last.1 == Step::Unsure));
        }
        lines.extend(arm("_", self.step(host, last.0, last.1, spot)));
        block(&format!("match *text.get({})?", spot.at), lines)
    }

    /// One arm. It may have a guard if the match's last arm is the unsure one.
    pub(super) fn arm(
        &mut self,
        host: &mut Host,
        bytes: Bytes,
        step: Step,
        spot: Spot,
        may_fall_through: bool,
    ) -> Lines {
        if let (Step::Go(target), 1, true) = (step, bytes.len(), may_fall_through)
            && let (rest, end) = self.plan.outline.chain(target)
            && !rest.is_empty()
        {
            let word: Vec<_> = bytes.iter().chain(rest).collect();
            let guard = format!("text[{}..].starts_with({})", spot.at, string(&word));
            let value = self.enter(host, end, spot.after(word.len()));
            return arm(&format!("{} if {guard}", bytes.pattern()), value);
        }
        arm(&bytes.pattern(), self.step(host, bytes, step, spot))
    }

    /// What follows when the byte at `spot` is one of `bytes`.
    pub(super) fn step(&mut self, host: &mut Host, bytes: Bytes, step: Step, spot: Spot) -> Lines {
        match step {
            Step::Unsure => vec![host.unsure()],
            Step::Stop(stop) => {
                let end = At(spot.at.0 - isize::from(stop.backs_up));
                vec![self.stop(host, stop, end.to_string())]
            }
            Step::Go(target) if self.plan.outline.takes_character(bytes, step) => {
                self.needs.chunks = true;
                self.jump(host, target, format!("runtime::end_of_character(text, {})?", spot.at))
            }
            Step::Go(target) => self.enter(host, target, spot.after(1)),
        }
    }

    /// Goes on with a node, nested if it can be.
    fn enter(&mut self, host: &mut Host, id: NodeId, spot: Spot) -> Lines {
        let outline = &self.plan.outline;
        if let Some(step) = outline.graph[id].as_leaf() {
            return self.step(host, Bytes::ALL, step, spot);
        }

        let starts_loop =
            matches!(host, Host::Rest { cycle: Some(it), .. } if it.parts.contains(&id));
        if outline.is_nested(id) && !starts_loop && spot.depth < MAX_DEPTH && self.spend() {
            return self.branch(host, id, Bytes::default(), spot);
        }
        self.jump(host, id, spot.at.to_string())
    }

    /// Goes on with a node at `offset`: by the next turn of the loop, or by a call.
    fn jump(&mut self, host: &mut Host, id: NodeId, offset: String) -> Lines {
        let outline = &self.plan.outline;
        if let Some(Step::Stop(stop @ Stop { backs_up: false, .. })) = outline.graph[id].as_leaf() {
            return vec![self.stop(host, stop, offset)];
        }

        if let Host::Rest { cycle: Some(cycle), .. } = host
            && outline.share_a_cycle(cycle.parts[0], id)
        {
            if !cycle.parts.contains(&id) && !self.spend() {
                return vec![host.unsure()];
            }
            let part = cycle.parts.insert_full(id).0;
            return vec![match (cycle.is_numbered, offset.strip_prefix("at + ")) {
                (true, _) => format!("(part, at) = ({part}, {offset})"),
                (false, Some(distance)) => format!("at += {distance}"),
                (false, None) => format!("at = {offset}"),
            }];
        }

        let Some(function) = self.rest(id) else { return vec![host.unsure()] };
        let call = format!("{function}(text, {offset})");
        match *outline.yields(id) {
            [found] => vec![host.ended(found, self.code(found), &(call + "?"))],
            ref several => host.passed_on(call, several.contains(&Found::Skip)),
        }
    }

    fn stop(&mut self, host: &Host, stop: Stop, end: String) -> String {
        let closer = stop.opener.and_then(|it| Search::of(&self.grammar.patterns[it.index()]));
        self.needs.closers |= closer.is_some();
        let end = closer.map_or(end.clone(), |it| it.call(&end));
        host.ended(stop.found, self.code(stop.found), &end)
    }

    pub(super) fn code(&self, found: Found) -> &str {
        match found {
            Found::Token(token) => &self.names.lexemes[token],
            Found::Skip => SKIPPED,
        }
    }
}
