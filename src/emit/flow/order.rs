//! Sorts the vertices of a graph so that few edges lead backward.
//!
//! Finding the fewest is NP-hard. Here each vertex in turn moves to the gap between its neighbours
//! where it has the fewest, so no move adds any. With three edges `a → b` and one `b → a`, `a` goes
//! first.

use crate::support::id::{HashMap, Id, IndexMap};

/// How often each vertex is offered a better place.
const PASSES: usize = 8;

/// `edges` join two different ones of `vertices`. An edge counts as often as it is listed.
pub(super) fn few_backward<I: Id>(vertices: &[I], edges: impl Iterator<Item = (I, I)>) -> Vec<I> {
    // For each vertex, the backward edges that it saves by moving behind each neighbour.
    let numbers: HashMap<_, _> =
        vertices.iter().enumerate().map(|(n, it)| (it.index(), n)).collect();
    let mut gains: Vec<IndexMap<usize, isize>> = vec![IndexMap::default(); vertices.len()];
    for (from, to) in edges.map(|(from, to)| (numbers[&from.index()], numbers[&to.index()])) {
        *gains[to].entry(from).or_default() += 1;
        *gains[from].entry(to).or_default() -= 1;
    }

    // Places are fractions, so that one vertex can move without the rest.
    let mut order: Vec<_> = (0..vertices.len()).collect();
    let mut places = vec![0.0; vertices.len()];
    for _ in 0..PASSES {
        order.iter().enumerate().for_each(|(place, &vertex)| places[vertex] = place as f64);
        for &vertex in &order {
            let neighbours = gains[vertex].iter().map(|(&other, &gain)| (places[other], gain));
            places[vertex] = best_place(neighbours.collect()).unwrap_or(places[vertex]);
        }
        order.sort_by(|&a, &b| places[a].total_cmp(&places[b]));
    }
    order.into_iter().map(|number| vertices[number]).collect()
}

/// Of equally good gaps it takes the last, which lets the neighbours move in their turn.
fn best_place(mut neighbours: Vec<(f64, isize)>) -> Option<f64> {
    neighbours.sort_by(|a, b| a.0.total_cmp(&b.0));
    let (mut total, mut best) = (0, (0, neighbours.first()?.0 - 0.5));
    for (index, &(place, gain)) in neighbours.iter().enumerate() {
        total += gain;
        let next = neighbours.get(index + 1).map_or(place + 1.0, |next| next.0);
        if total >= best.0 && next > place {
            best = (total, place.midpoint(next));
        }
    }
    Some(best.1)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::emit::flow::node::NodeId;

    #[test]
    fn the_lightest_edge_of_a_cycle_is_the_one_that_leads_back() {
        let [a, b, c] = [0, 1, 2].map(NodeId::new);
        let edges = [(a, b), (b, c), (b, c), (c, a), (c, a)];
        assert_eq!(few_backward(&[a, b, c], edges.into_iter()), [b, c, a]);
    }
}
