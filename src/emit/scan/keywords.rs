//! Finds the keywords in a graph, so that one scan and a hash can replace their trie.
//!
//! A name ends in a node that loops on a class. Where every path over that class falls into the
//! node in the end, the run of the class is the same whichever path is taken, and the few words
//! that end elsewhere can be told apart afterwards. With `"if"` and `[a-z]+` those words are `i`,
//! which ends as a name does, and the keyword `if`. Nothing here depends on how a token was written.

use super::bytes::Bytes;
use super::graph::{Found, Graph, Node, NodeId, Step, Stop};
use crate::grammar::TokenId;
use crate::runtime::{keyword_key, keyword_slot, padded_head};
use crate::support::id::IndexMap;

/// Bounds on the search for words, which a cycle would never end.
const MAX_WORDS: usize = 5_000;
const MAX_LENGTH: usize = 64;
/// More odd endings than this would be slower than the trie.
const MAX_EXCEPTIONS: usize = 64;
const MAX_SLOTS: usize = 1 << 15;

type Word = Vec<u8>;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct NameScan {
    /// The node that loops on the class.
    pub(super) node: NodeId,
    /// The token of a word that is no keyword.
    pub(super) token: TokenId,
    pub(super) ignores_case: bool,
    pub(super) keywords: Vec<(Word, TokenId)>,
    /// Words that go on as no name does before these bytes, such as `r` before a quote.
    pub(super) exceptions: Vec<(Bytes, Step, Vec<Word>)>,
    pub(super) hash: PerfectHash,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct PerfectHash {
    pub(super) multiplier: u64,
    pub(super) slots: usize,
}

/// The step with which a token ends just before a byte.
pub(super) fn ending_as(token: TokenId) -> Step {
    Step::Stop(Stop { found: Found::Token(token), opener: None, backs_up: false })
}

/// Each kind of name that has keywords, with the first bytes that it takes over from `root`.
pub(super) fn name_scans(graph: &Graph, root: &Node) -> Vec<(Bytes, NameScan)> {
    let mut arms_by_loop: IndexMap<NodeId, Vec<_>> = IndexMap::default();
    for (bytes, target) in root.targets() {
        if let Some(node) = final_loop(graph, target) {
            arms_by_loop.entry(node).or_default().push((bytes, target));
        }
    }

    let scan = |(&node, arms): (&NodeId, &Vec<_>)| {
        let class = graph[node].bytes_of(Step::Go(node));
        if !class.meets(Bytes::LETTERS) {
            return None;
        }
        let search = |ignores_case| Search { graph, node, class, ignores_case }.run(arms);
        search(true).or_else(|| search(false))
    };
    arms_by_loop.iter().filter_map(scan).collect()
}

/// The first node with a loop on the way that most bytes take.
fn final_loop(graph: &Graph, from: NodeId) -> Option<NodeId> {
    let widest = |&id: &NodeId| graph[id].targets().max_by_key(|it| it.0.len()).map(|it| it.1);
    let mut way = std::iter::successors(Some(from), widest).take(MAX_LENGTH);
    way.find(|&id| !graph[id].bytes_of(Step::Go(id)).is_empty())
}

/// The token that a node ends as before most of `bytes`.
fn usual_token(node: &Node, bytes: Bytes) -> Option<TokenId> {
    let endings = node.arms.iter().filter_map(|&(arm, step)| match step {
        Step::Stop(Stop { found: Found::Token(token), .. }) if step == ending_as(token) => {
            Some(((arm & bytes).len(), token))
        }
        _ => None,
    });
    endings.filter(|it| it.0 > 0).max().map(|it| it.1)
}

struct Search<'a> {
    graph: &'a Graph,
    node: NodeId,
    class: Bytes,
    ignores_case: bool,
}

impl Search<'_> {
    fn run(&self, arms: &[(Bytes, NodeId)]) -> Option<(Bytes, NameScan)> {
        let (mut firsts, mut words) = (Bytes::default(), Vec::new());
        for &(bytes, target) in arms {
            let bytes = bytes - (Bytes::NON_ASCII - self.class);
            match self.words(bytes, target) {
                Some(more) => {
                    firsts = firsts | bytes;
                    words.extend(more);
                }
                None if self.ignores_case => return None,
                None => {}
            }
        }

        // A key has zeros for missing bytes, and forgets case by setting one bit of every byte.
        let signs = (firsts | self.class) - Bytes::LETTERS - Bytes::NON_ASCII;
        let are_confused = |sign: u8| signs.contains(sign ^ 0x20);
        if signs.contains(0) || (self.ignores_case && signs.iter().any(are_confused)) {
            return None;
        }
        Some((firsts, self.classify(words)?))
    }

    /// The words that begin with `firsts` and have not yet fallen into the loop, with their nodes.
    fn words(&self, firsts: Bytes, target: NodeId) -> Option<Vec<(Word, NodeId)>> {
        let mut words = Vec::new();
        self.extend(&mut words, &[], firsts, target)?;

        let mut done = 0;
        while let Some((word, id)) = words.get(done).cloned() {
            if words.len() > MAX_WORDS || word.len() > MAX_LENGTH {
                return None;
            }
            for &(bytes, step) in self.graph[id].arms.iter().filter(|it| it.0.meets(self.class)) {
                let Step::Go(target) = step else { return None };
                self.extend(&mut words, &word, bytes & self.class, target)?;
            }
            done += 1;
        }
        Some(words)
    }

    fn extend(
        &self,
        words: &mut Vec<(Word, NodeId)>,
        word: &[u8],
        bytes: Bytes,
        target: NodeId,
    ) -> Option<()> {
        if target == self.node {
            return Some(());
        }
        for byte in bytes.iter() {
            let has_case = self.ignores_case && byte.is_ascii_alphabetic();
            if !byte.is_ascii() || (has_case && !bytes.contains(byte ^ 0x20)) {
                return None;
            }
            if !(has_case && byte.is_ascii_uppercase()) {
                words.push(([word, &[byte]].concat(), target));
            }
        }
        Some(())
    }

    /// Sorts out the words that do not end as a name does.
    fn classify(&self, mut words: Vec<(Word, NodeId)>) -> Option<NameScan> {
        let name = &self.graph[self.node];
        let token = usual_token(name, Bytes::ALL)?;
        let boundary = name.bytes_of(ending_as(token));

        words.sort();
        let mut keywords = Vec::new();
        let mut exceptions: IndexMap<_, Vec<Word>> = IndexMap::default();
        for (word, id) in words {
            let own = usual_token(&self.graph[id], boundary).unwrap_or(token);
            for &(bytes, step) in &self.graph[id].arms {
                let usual = match step {
                    _ if step == ending_as(own) => boundary,
                    _ if step == ending_as(token) => Bytes::default(),
                    _ => name.bytes_of(step),
                };
                let odd = bytes - self.class - usual;
                if !odd.is_empty() {
                    exceptions.entry((odd, step)).or_default().push(word.clone());
                }
            }
            if own != token {
                keywords.push((word, own));
            }
        }

        if keywords.is_empty() || exceptions.values().flatten().count() > MAX_EXCEPTIONS {
            return None;
        }
        Some(NameScan {
            node: self.node,
            token,
            ignores_case: self.ignores_case,
            hash: PerfectHash::find(keywords.iter().map(|it| &*it.0), self.ignores_case)?,
            keywords,
            exceptions: exceptions.into_iter().map(|(arm, words)| (arm.0, arm.1, words)).collect(),
        })
    }
}

impl PerfectHash {
    /// Tries a fixed sequence of multipliers on ever larger tables.
    fn find<'a>(words: impl Iterator<Item = &'a [u8]>, ignores_case: bool) -> Option<Self> {
        const TRIES: usize = 500;
        let key = |word: &[u8]| keyword_key(padded_head(word), word.len(), ignores_case);
        let mut keys: Vec<_> = words.map(key).collect();
        keys.sort_unstable();
        keys.dedup();

        // Knuth's linear congruential generator.
        let next = |seed: &u64| Some(seed.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1));
        let mut slots = (2 * keys.len()).next_power_of_two();
        while slots <= MAX_SLOTS {
            let mut last_try = vec![usize::MAX; slots];
            let multipliers = std::iter::successors(Some(0x9e37_79b9_7f4a_7c15), next);
            for (number, multiplier) in multipliers.take(TRIES).enumerate() {
                let slot = |&key: &u64| keyword_slot(key, multiplier, slots);
                let is_free = |slot| std::mem::replace(&mut last_try[slot], number) != number;
                if keys.iter().map(slot).all(is_free) {
                    return Some(Self { multiplier, slots });
                }
            }
            slots *= 2;
        }
        None
    }
}
