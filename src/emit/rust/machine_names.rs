//! Names for the frames, states, terms and calls of a machine, in the grammar's own words.
//!
//! Each thing offers a few names, the shortest first, and gets the first that nothing else of its
//! kind offers. So `e "+" • e` is `AfterPlus`, while `e "-" • e @subtract` and `"-" • e @negate`
//! are `SubtractAfterMinus` and `NegateAfterMinus`.

use super::names::{Case, Namespace};
use crate::compile::Compiled;
use crate::grammar::{Grammar, RuleId, RuleKind, Symbol, Term, TermId, TokenId};
use crate::machine::{CallId, FrameId, Origin, StateId};
use crate::quantum::Position;
use crate::support::id::{HashMap, HashSet, IdVec};

/// Variants of the generated enums.
pub(crate) struct MachineNames {
    pub(crate) frames: IdVec<FrameId, String>,
    pub(crate) states: IdVec<StateId, String>,
    pub(crate) terms: IdVec<TermId, String>,
    pub(crate) calls: IdVec<CallId, String>,
}

/// A place in a term: so many of its symbols lie behind.
#[derive(Clone, Copy)]
pub(crate) struct Dot {
    pub(crate) term: TermId,
    pub(crate) behind: usize,
}

impl Dot {
    /// `None` outside all terms.
    pub(crate) fn at(compiled: &Compiled, position: Position) -> Option<Self> {
        let place = &compiled.analysis.paths.places[position];
        Some(Self { term: place.term?, behind: place.read })
    }

    /// The call that the frame waits for, in the term that is furthest along.
    pub(crate) fn of_frame(compiled: &Compiled, frame: FrameId) -> Option<Self> {
        let resumes = compiled.machine.frames[frame].resumes.iter().rev();
        let dots = resumes.filter_map(|&position| Self::at(compiled, position));
        let after_call = dots.max_by_key(|dot| dot.behind)?;
        Some(Self { behind: after_call.behind.saturating_sub(1), ..after_call })
    }
}

/// What each state is named after. The first to resume a rule stands for its `NF`, if no other does.
pub(crate) fn origins(compiled: &Compiled) -> IdVec<StateId, Origin> {
    let origins = || compiled.machine.states.iter().map(|state| state.origin);
    let finish = |origin| match origin {
        Origin::Finish(rule) => Some(rule),
        _ => None,
    };
    let mut finished: HashSet<RuleId> = origins().filter_map(finish).collect();
    let promote = |origin| match origin {
        Origin::Resume(rule, _) if finished.insert(rule) => Origin::Finish(rule),
        _ => origin,
    };
    origins().map(promote).collect()
}

impl MachineNames {
    pub(crate) fn new(compiled: &Compiled, tokens: &IdVec<TokenId, String>) -> Self {
        let (grammar, machine) = (compiled.grammar(), &compiled.machine);
        let words = Words { grammar, tokens };
        let terms: IdVec<TermId, String> = choose(grammar.terms.iter().map(|it| words.term(it)));

        let place = |dot: Option<Dot>, outside: &str| match dot {
            Some(dot) => words.place(dot),
            None => vec![outside.to_owned()],
        };
        let state = |&origin: &Origin| match origin {
            Origin::Start(rule) => vec!["start".to_owned(), format!("start_{}", words.rule(rule))],
            Origin::Rule(rule) => vec![words.rule(rule).to_owned()],
            Origin::Finish(rule) => vec![format!("{}_F", words.rule(rule))],
            Origin::Resume(_, position) | Origin::Within(position) => {
                // Many terms may begin with one symbol, so no one of them should name the state.
                let dot = Dot::at(compiled, position);
                let kept = if dot.is_some_and(|dot| dot.behind == 1) { 1 } else { 2 };
                place(dot, "end").into_iter().take(kept).collect()
            }
        };
        let call = |&(term, index): &(TermId, usize)| {
            let action = words.symbol(grammar.terms[term].body[index]);
            vec![action.to_owned(), format!("{action}_in_{}", terms[term])]
        };
        let frame = |frame| place(Dot::of_frame(compiled, frame), "start");

        Self {
            frames: choose(machine.frames.ids().map(frame)),
            states: choose(origins(compiled).iter().map(state)),
            calls: choose(machine.calls.iter().map(call)),
            terms,
        }
    }
}

/// For each list its first name that no other has, or else its last with a number.
fn choose<Names: FromIterator<String>>(offers: impl Iterator<Item = Vec<String>>) -> Names {
    let offers: Vec<_> = offers.collect();
    let mut counts: HashMap<&str, usize> = HashMap::default();
    offers.iter().flatten().for_each(|name| *counts.entry(name).or_default() += 1);

    let mut namespace = Namespace::new(Case::Camel, &[]);
    let best = |names: &Vec<String>| {
        let unique = names.iter().find(|name| counts[name.as_str()] == 1);
        namespace.name(unique.or(names.last()).map_or("", String::as_str))
    };
    offers.iter().map(best).collect()
}

struct Words<'a> {
    grammar: &'a Grammar,
    tokens: &'a IdVec<TokenId, String>,
}

impl Words<'_> {
    fn rule(&self, rule: RuleId) -> &str {
        &self.grammar.rules[rule].name
    }

    fn symbol(&self, symbol: Symbol) -> &str {
        match symbol {
            Symbol::Token(token) => &self.tokens[token],
            Symbol::Rule(rule) => self.rule(rule),
            Symbol::Action(action) => &self.grammar.actions[action].name,
        }
    }

    /// The word for a symbol. A group or a repetition goes by the first thing in it.
    fn input(&self, symbol: Symbol) -> &str {
        let Symbol::Rule(id) = symbol else {
            return self.symbol(symbol);
        };
        let rule = &self.grammar.rules[id];
        let mut inside = rule.terms.iter().flat_map(|&term| self.grammar.terms[term].inputs());
        let first = inside.find(|&inner| inner != symbol).filter(|_| rule.kind != RuleKind::Named);
        self.symbol(first.unwrap_or(symbol))
    }

    fn ending(&self, term: &Term) -> Option<&str> {
        term.split_ending().1.last().map(|&action| self.symbol(action))
    }

    /// The rule of a term, as the user named it: a group's rule has a number besides.
    fn owner(&self, term: &Term) -> &str {
        let rule = &self.grammar.rules[term.rule];
        match rule.kind {
            RuleKind::Named => &rule.name,
            _ => rule.name.trim_end_matches(|it: char| it.is_ascii_digit() || it == '_'),
        }
    }

    /// A place goes by the symbol before it, and then by its term's action or rule as well.
    fn place(&self, dot: Dot) -> Vec<String> {
        let term = &self.grammar.terms[dot.term];
        let whole = self.ending(term).unwrap_or(self.owner(term));
        match term.body.iter().take(dot.behind).rfind(|symbol| !symbol.is_action()) {
            Some(&last) => {
                let after = format!("after_{}", self.input(last));
                vec![after.clone(), format!("{whole}_{after}")]
            }
            None => vec![format!("in_{whole}")],
        }
    }

    /// A term goes by its action, or else by what sets it apart in its rule.
    fn term(&self, term: &Term) -> Vec<String> {
        let (rule, itself) = (&self.grammar.rules[term.rule], Symbol::Rule(term.rule));
        let first = term.inputs().find(|&symbol| symbol != itself).map(|it| self.input(it));
        let repeats = term.inputs().next() == Some(itself);

        let by_shape = match (rule.kind, first) {
            (RuleKind::Optional | RuleKind::Star, None) => format!("no_{}", self.input(itself)),
            (RuleKind::Optional, Some(first)) => format!("some_{first}"),
            (RuleKind::Star | RuleKind::Plus, Some(first)) => {
                format!("{}_{first}", if repeats { "more" } else { "first" })
            }
            _ if rule.terms.len() == 1 => rule.name.clone(),
            _ => format!("{}_{}", rule.name, first.unwrap_or("empty")),
        };
        match self.ending(term) {
            Some(action) => vec![action.to_owned(), format!("{action}_{}", first.unwrap_or(""))],
            None if rule.kind != RuleKind::Named => {
                vec![by_shape.clone(), format!("{}_{by_shape}", self.owner(term))]
            }
            None if repeats => vec![format!("more_{}", rule.name), by_shape],
            None => vec![by_shape],
        }
    }
}

#[cfg(test)]
mod tests {
    use crate::compile::compile;
    use crate::emit::rust::names::Names;

    #[test]
    fn a_name_is_as_short_as_tells_it_from_the_rest() {
        let text = r#"
            %left "+" "-"
            e -> e "+" e @add | e "-" e @subtract | "-" e @negate | "(" e* ")" | "x"
            %default shift
        "#;
        let compiled = compile(text).0.unwrap();
        let names = Names::of(&compiled).machine;
        let has = |names: &[String], name: &str| names.iter().any(|it| it == name);
        for frame in ["Start", "AfterPlus", "SubtractAfterMinus", "NegateAfterMinus"] {
            assert!(has(&names.frames, frame), "{frame} is not in {:?}", names.frames);
        }
        for term in ["Add", "NoE", "MoreE", "ELParen", "EX"] {
            assert!(has(&names.terms, term), "{term} is not in {:?}", names.terms);
        }
        assert!(has(&names.states, "EF"));
    }
}
