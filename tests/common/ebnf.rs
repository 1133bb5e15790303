//! Random grammars with groups, repetitions and actions anywhere, and their meaning by brute force.

use std::collections::BTreeSet;

use fastrand::Rng;

pub const TOKENS: [char; 3] = ['a', 'b', 'c'];
const RULES: [char; 3] = ['S', 'A', 'B'];
const ACTIONS: [char; 8] = ['p', 'q', 'r', 's', 't', 'u', 'v', 'w'];

/// Every name is one letter.
pub enum Part {
    Token(char),
    Action(char),
    Rule(char),
    Group(Terms),
    /// With `?`, `*` or `+`.
    Repeat(Box<Part>, char),
}

pub type Terms = Vec<Vec<Part>>;

/// The first rule is the start.
pub struct Ebnf(Vec<(char, Terms)>);

/// Tokens and actions, as strings of their letters.
pub type Parses = BTreeSet<(String, String)>;

/// What the brute force collects.
#[derive(Clone, Copy, PartialEq)]
pub enum Collect {
    /// The sentences up to a length, each with every trace.
    Sentences(usize),
    /// The start of every sentence, cut to a length.
    Beginnings(usize),
}

impl Ebnf {
    /// Reads rules such as `S = a p (b | c)* ; A = b`. Capitals are rules, and letters from `p` on
    /// are actions.
    pub fn read(text: &str) -> Self {
        let rule = |text: &str| {
            let mut letters = text.chars().filter(|letter| !" =".contains(*letter));
            (letters.next().unwrap(), read_terms(&mut letters))
        };
        Self(text.split(';').map(rule).collect())
    }

    /// `actions` is the chance, in percent, of an action at each place.
    pub fn random(seed: u64, actions: u8) -> Self {
        let mut rng = Rng::with_seed(seed);
        let rules = &RULES[..rng.usize(1..=RULES.len())];
        let rule = |&name| (name, random_terms(&mut rng, rules, actions, 0));
        Self(rules.iter().map(rule).collect())
    }

    pub fn text(&self) -> String {
        let rules = self.0.iter().map(|(name, terms)| format!("{name} -> {}\n", terms_text(terms)));
        format!("%tokens a b c\n{}", rules.collect::<String>())
    }

    /// The least fixed point of the rules. The grammar must have no cycle.
    pub fn parses(&self, collect: Collect) -> Parses {
        let mut known: Vec<_> = self.0.iter().map(|rule| (rule.0, Parses::new())).collect();
        loop {
            let rule = |(name, terms): &(char, Terms)| (*name, union(terms, &known, collect));
            let next: Vec<_> = self.0.iter().map(rule).collect();
            if next == known {
                return known.swap_remove(0).1;
            }
            known = next;
        }
    }
}

fn read_terms(letters: &mut impl Iterator<Item = char>) -> Terms {
    let (mut terms, mut term) = (Vec::new(), Vec::new());
    while let Some(letter) = letters.next() {
        let part = match letter {
            ')' => break,
            '|' => {
                terms.push(std::mem::take(&mut term));
                continue;
            }
            '(' => Part::Group(read_terms(letters)),
            '?' | '*' | '+' => Part::Repeat(Box::new(term.pop().unwrap()), letter),
            'A'..='Z' => Part::Rule(letter),
            'p'..='z' => Part::Action(letter),
            _ => Part::Token(letter),
        };
        term.push(part);
    }
    terms.push(term);
    terms
}

fn random_terms(rng: &mut Rng, rules: &[char], actions: u8, depth: usize) -> Terms {
    let mut terms = Terms::new();
    for _ in 0..rng.usize(1..=3 - depth.min(1)) {
        let (mut term, length) = (Vec::new(), rng.usize(..8).div_ceil(3 + depth));
        for at in 0..=length {
            if rng.u8(..100) < actions {
                term.push(Part::Action(rng.choice(ACTIONS).unwrap()));
            }
            if at == length {
                break;
            }
            let part = match rng.u8(..10) {
                0..=2 => Part::Rule(*rng.choice(rules).unwrap()),
                3 if depth < 2 => Part::Group(random_terms(rng, rules, actions, depth + 1)),
                _ => Part::Token(rng.choice(TOKENS).unwrap()),
            };
            term.push(match rng.u8(..4) {
                0 => Part::Repeat(Box::new(part), rng.choice(['?', '*', '+']).unwrap()),
                _ => part,
            });
        }
        terms.push(term);
    }
    terms
}

fn terms_text(terms: &Terms) -> String {
    let term = |parts: &Vec<Part>| parts.iter().map(part_text).collect::<Vec<_>>().join(" ");
    terms.iter().map(term).collect::<Vec<_>>().join(" | ")
}

fn part_text(part: &Part) -> String {
    match part {
        Part::Token(name) | Part::Rule(name) => name.to_string(),
        Part::Action(name) => format!("@{name}"),
        Part::Group(terms) => format!("({})", terms_text(terms)),
        Part::Repeat(part, postfix) => format!("{}{postfix}", part_text(part)),
    }
}

fn union(terms: &Terms, known: &[(char, Parses)], collect: Collect) -> Parses {
    let term = |parts: &Vec<Part>| {
        let parts = parts.iter().map(|part| meaning(part, known, collect));
        parts.fold(Parses::from([Default::default()]), |all, next| join(&all, &next, collect))
    };
    terms.iter().flat_map(term).collect()
}

fn meaning(part: &Part, known: &[(char, Parses)], collect: Collect) -> Parses {
    match part {
        Part::Token(name) => [(name.to_string(), String::new())].into(),
        Part::Action(name) => [(String::new(), name.to_string())].into(),
        Part::Rule(name) => known.iter().find(|rule| rule.0 == *name).unwrap().1.clone(),
        Part::Group(terms) => union(terms, known, collect),
        Part::Repeat(part, postfix) => {
            let once = meaning(part, known, collect);
            let (mut all, mut fresh) = (once.clone(), once.clone());
            while *postfix != '?' && !fresh.is_empty() {
                fresh = join(&fresh, &once, collect);
                fresh.retain(|parse| all.insert(parse.clone()));
            }
            all.extend((*postfix != '+').then(Default::default));
            all
        }
    }
}

fn join(lefts: &Parses, rights: &Parses, collect: Collect) -> Parses {
    let mut joined = Parses::new();
    for (left, left_trace) in lefts {
        for (right, right_trace) in rights {
            match collect {
                Collect::Sentences(most) if left.len() + right.len() > most => {}
                Collect::Sentences(_) => {
                    joined.insert((format!("{left}{right}"), format!("{left_trace}{right_trace}")));
                }
                Collect::Beginnings(most) => {
                    let kept = &right[..right.len().min(most - left.len())];
                    joined.insert((format!("{left}{kept}"), String::new()));
                    if left.len() == most {
                        break;
                    }
                }
            }
        }
    }
    joined
}
