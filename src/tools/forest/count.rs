//! Counts parses in one pass over the forest.

use std::fmt;

use num_bigint::BigUint;

use super::{Forest, NodeId};
use crate::support::id::IdVec;

/// It prints as a decimal number, or as `infinite`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Count {
    Finite(BigUint),
    Infinite,
}

impl fmt::Display for Count {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Finite(count) => count.fmt(f),
            Self::Infinite => f.write_str("infinite"),
        }
    }
}

pub(super) fn count(forest: &Forest) -> Count {
    let Some((order, mut uses)) = sort(forest) else {
        return Count::Infinite;
    };
    let mut counts: IdVec<NodeId, BigUint> = IdVec::filled(BigUint::ZERO, uses.len());
    for &node in order.iter().rev() {
        let mut sum = BigUint::ZERO;
        for arrival in forest.arrivals(node) {
            let mut parts = arrival.parts();
            match (parts.next(), parts.next()) {
                (Some(before), Some(inside)) => sum += &counts[before] * &counts[inside],
                (Some(before), None) => sum += &counts[before],
                (None, _) => sum += 1u32,
            }
            // A count can be as long as the input, so each is freed after its last use.
            for part in arrival.parts() {
                uses[part] -= 1;
                if uses[part] == 0 {
                    counts[part] = BigUint::ZERO;
                }
            }
        }
        counts[node] = sum;
    }
    Count::Finite(std::mem::take(&mut counts[forest.root]))
}

/// The nodes under the root, each before its parts, and how often each is a part.
/// `None` if they hold a cycle.
fn sort(forest: &Forest) -> Option<(Vec<NodeId>, IdVec<NodeId, u32>)> {
    let parts = |node| forest.arrivals(node).flat_map(|arrival| arrival.parts());
    let mut uses: IdVec<NodeId, u32> = IdVec::filled(0, forest.first_ways.len());
    let (mut work, mut reached) = (vec![forest.root], 1);
    while let Some(node) = work.pop() {
        for part in parts(node) {
            if part == forest.root {
                return None;
            }
            uses[part] += 1;
            if uses[part] == 1 {
                work.push(part);
                reached += 1;
            }
        }
    }
    let (mut waiting, mut order) = (uses.clone(), Vec::new());
    work.push(forest.root);
    while let Some(node) = work.pop() {
        order.push(node);
        for part in parts(node) {
            waiting[part] -= 1;
            if waiting[part] == 0 {
                work.push(part);
            }
        }
    }
    (order.len() == reached).then_some((order, uses))
}
