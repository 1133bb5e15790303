//! Small random grammars, and a parser for them that shares nothing with `qg`: it tries every shift
//! and every reduction, and keeps a whole tree for each path.

use std::collections::BTreeSet;
use std::rc::Rc;

use fastrand::Rng;

const RULES: [&str; 4] = ["S", "A", "B", "C"];

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Symbol {
    Token(&'static str),
    Rule(usize),
}

/// Term `n` ends in the action `tn`.
pub struct Grammar {
    terms: Vec<(usize, Vec<Symbol>)>,
    pub tight: Vec<usize>,
    pub preferred: Vec<usize>,
    pub is_contextual: bool,
}

#[derive(Debug, PartialEq)]
pub enum Verdict {
    Actions(String),
    Ambiguous,
    Wrong,
}

struct Tree {
    term: Option<usize>,
    parts: Vec<Rc<Tree>>,
    /// Where its last token ends, or the one before it.
    end: usize,
    /// Whether a space stands before its first token. `None` if it has none.
    is_spaced: Option<bool>,
}

/// A term, and how many of its symbols are read.
type Items = BTreeSet<(usize, usize)>;
type Stack = Vec<(Rc<Items>, Rc<Tree>)>;

impl Grammar {
    pub fn random(random: &mut Rng, tokens: &[&'static str]) -> Self {
        let rules = random.usize(1..=RULES.len());
        let mut terms = BTreeSet::new();
        for rule in 0..rules {
            for _ in 0..random.usize(1..=3) {
                let length = [0, 1, 1, 1, 2, 2, 2, 3, 3][random.usize(..9)];
                let mut symbol = |_| match random.bool() {
                    true => Symbol::Token(tokens[random.usize(..tokens.len())]),
                    false => Symbol::Rule(random.usize(..rules)),
                };
                terms.insert((rule, (0..length).map(&mut symbol).collect()));
            }
        }
        let terms = terms.into_iter().collect();
        Self { terms, tight: Vec::new(), preferred: Vec::new(), is_contextual: false }
    }

    pub fn terms(&self) -> usize {
        self.terms.len()
    }

    pub fn rules(&self) -> usize {
        self.terms[self.terms.len() - 1].0 + 1
    }

    pub fn text(&self) -> String {
        let mut text = "%default fork\n".to_owned();
        text += if self.is_contextual { "%contextual\n" } else { "" };
        text.extend(self.tight.iter().map(|&rule| format!("%tight {}\n", RULES[rule])));
        if !self.preferred.is_empty() {
            let actions: String = self.preferred.iter().map(|term| format!(" t{term}")).collect();
            text += &format!("%prefer{actions}\n");
        }
        for (number, (rule, body)) in self.terms.iter().enumerate() {
            let word = |symbol: &Symbol| match *symbol {
                Symbol::Token(token) => format!(" {token:?}"),
                Symbol::Rule(rule) => format!(" {}", RULES[rule]),
            };
            text += &format!(
                "{} ->{} @t{number}\n",
                RULES[*rule],
                body.iter().map(word).collect::<String>()
            );
        }
        text
    }

    /// The grammar has no cycle, no hidden left recursion and no useless rule.
    pub fn parse(&self, text: &str) -> Verdict {
        let starts = (0..self.terms.len()).filter(|&term| self.terms[term].0 == 0);
        let bottom = Tree { term: None, parts: Vec::new(), end: 0, is_spaced: None };
        let items = self.close(starts.map(|term| (term, 0)).collect());
        let mut paths = vec![vec![(Rc::new(items), Rc::new(bottom))]];
        let mut parses = Vec::new();

        while let Some(path) = paths.pop() {
            let at = path[path.len() - 1].1.end;
            let rest = text[at..].trim_start();
            let stacks = self.reductions(path);
            if rest.is_empty() {
                let is_whole = |stack: &&Stack| {
                    stack.len() == 2 && stack[1].1.term.is_some_and(|term| self.terms[term].0 == 0)
                };
                parses.extend(stacks.iter().filter(is_whole).map(|stack| stack[1].1.clone()));
                continue;
            }

            // The longest token wins, among those that this path can take if they are contextual.
            let competes = |token: &&'static str| {
                let takes = |stack: &Stack| !self.after(stack, Symbol::Token(token)).is_empty();
                rest.starts_with(token) && (!self.is_contextual || stacks.iter().any(takes))
            };
            let Some(token) = self.tokens().filter(competes).max_by_key(|token| token.len()) else {
                continue;
            };
            let start = text.len() - rest.len();
            let (end, is_spaced) = (start + token.len(), Some(start > at));
            let leaf = Rc::new(Tree { term: None, parts: Vec::new(), end, is_spaced });
            for mut stack in stacks {
                let items = self.after(&stack, Symbol::Token(token));
                if !items.is_empty() {
                    stack.push((Rc::new(items), leaf.clone()));
                    paths.push(stack);
                }
            }
        }

        parses.retain(|tree| self.keeps_tight(tree));
        let mut actions = Vec::new();
        match parses.is_empty() {
            true => Verdict::Wrong,
            false if self.choose(parses, &mut actions) => Verdict::Actions(actions.join(" ")),
            false => Verdict::Ambiguous,
        }
    }

    fn tokens(&self) -> impl Iterator<Item = &'static str> {
        self.terms.iter().flat_map(|term| &term.1).filter_map(|symbol| match *symbol {
            Symbol::Token(token) => Some(token),
            Symbol::Rule(_) => None,
        })
    }

    fn close(&self, mut items: Items) -> Items {
        let mut work: Vec<_> = items.iter().copied().collect();
        while let Some((term, read)) = work.pop() {
            let next = self.terms[term].1.get(read);
            let called =
                (0..self.terms.len()).filter(|&it| next == Some(&Symbol::Rule(self.terms[it].0)));
            work.extend(called.map(|term| (term, 0)).filter(|&item| items.insert(item)));
        }
        items
    }

    fn after(&self, stack: &Stack, symbol: Symbol) -> Items {
        let items = stack[stack.len() - 1].0.iter();
        let moved = items.filter(|&&(term, read)| self.terms[term].1.get(read) == Some(&symbol));
        self.close(moved.map(|&(term, read)| (term, read + 1)).collect())
    }

    /// `stack`, and all that ending terms can make of it.
    fn reductions(&self, stack: Stack) -> Vec<Stack> {
        let mut stacks = vec![stack];
        let mut next = 0;
        while let Some(stack) = stacks.get(next).cloned() {
            next += 1;
            let (items, top) = &stack[stack.len() - 1];
            for &(term, read) in items.iter().filter(|it| self.terms[it.0].1.len() == it.1) {
                let mut lower = stack.clone();
                let parts: Vec<_> = lower.drain(stack.len() - read..).map(|it| it.1).collect();
                let is_spaced = parts.iter().find_map(|part| part.is_spaced);
                let tree = Tree { term: Some(term), parts, end: top.end, is_spaced };
                let items = self.after(&lower, Symbol::Rule(self.terms[term].0));
                lower.push((Rc::new(items), Rc::new(tree)));
                stacks.push(lower);
            }
        }
        stacks
    }

    fn keeps_tight(&self, tree: &Tree) -> bool {
        let is_tight = tree.term.is_some_and(|term| self.tight.contains(&self.terms[term].0));
        let mut inner_gaps = tree.parts.iter().filter_map(|part| part.is_spaced).skip(1);
        !(is_tight && inner_gaps.any(|it| it)) && tree.parts.iter().all(|it| self.keeps_tight(it))
    }

    /// Adds the actions of the preferred one of `trees`, which read one stretch as one symbol.
    /// Returns whether there is such a one.
    fn choose(&self, mut trees: Vec<Rc<Tree>>, actions: &mut Vec<String>) -> bool {
        let rank = |tree: &Rc<Tree>| {
            self.preferred.iter().position(|&it| Some(it) == tree.term).unwrap_or(usize::MAX)
        };
        let best = trees.iter().map(rank).min();
        trees.retain(|tree| Some(rank(tree)) == best);

        let shape =
            |tree: &Rc<Tree>| (tree.term, Vec::from_iter(tree.parts.iter().map(|it| it.end)));
        let part = |index: usize| trees.iter().map(|tree| tree.parts[index].clone()).collect();
        let is_clear = trees.iter().all(|tree| shape(tree) == shape(&trees[0]))
            && (0..trees[0].parts.len()).all(|index| self.choose(part(index), actions));
        actions.extend(trees[0].term.map(|term| format!("t{term}")));
        is_clear
    }
}
