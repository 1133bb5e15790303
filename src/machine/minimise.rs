//! Merges the states, and the frames, that behave alike, by partition refinement.
//!
//! States and frames start in classes by what they do themselves, and a class is split while its
//! members lead to different classes. Invariant: two that are apart differ on some input or stack.
//!
//! After `+` and after `-` in `e -> e "+" t | e "-" t` the machine reads a `t`. Once the two frames
//! are pushed, the states that do so are one.

use super::{Effect, EffectId, Effects, FrameId, Key, Machine, Move, Next, State, StateId, Test};
use crate::support::id::{HashMap, Id, IdVec, IndexMap, IndexSet};

/// A state or a frame, as what it does itself and the others that it refers to.
#[derive(Default)]
struct Node {
    shape: Vec<u32>,
    links: Vec<u32>,
}

pub(super) fn minimise(machine: Machine) -> Machine {
    let machine = renumber(machine, |state| state, |frame| frame);
    let classes = refine(&nodes(&machine));
    let mut first_members = HashMap::default();
    let leaders: Vec<usize> = classes
        .iter()
        .enumerate()
        .map(|(node, class)| *first_members.entry(class).or_insert(node))
        .collect();
    let states = machine.states.len();
    renumber(
        machine,
        |state| StateId::new(leaders[state.index()]),
        |frame| FrameId::new(leaders[states + frame.index()] - states),
    )
}

fn number(id: impl Id) -> u32 {
    id.index() as u32
}

/// The states, then the frames. What an `NF` does on a frame counts as the frame's behaviour,
/// so `NF` states stay apart.
fn nodes(machine: &Machine) -> Vec<Node> {
    let states = machine.states.len();
    let mut nodes: Vec<Node> =
        (0..states + machine.frames.len()).map(|_| Node::default()).collect();
    let mut shapes = IndexSet::default();
    let mut effect_shapes: HashMap<EffectId, usize> = HashMap::default();
    let mut add = |node: &mut Node, key: usize, taken: Move| {
        let Effect { pops, pushes, events, is_reading, gap } = &machine.effects[taken.effect];
        let effect = effect_shapes
            .entry(taken.effect)
            .or_insert_with(|| shapes.insert_full((pops, pushes.len(), events, is_reading, gap)).0);
        let next = match taken.next {
            Next::State(_) => 0,
            Next::Accept => 1,
            Next::Fail(None) => 2,
            Next::Fail(Some(construct)) => 3 + construct.index(),
        };
        node.shape.extend([key, *effect, next].map(|number| number as u32));
        node.links.extend(pushes.iter().map(|frame| (states + frame.index()) as u32));
        node.links.extend(taken.target().map(number));
    };

    for (id, frame) in machine.frames.entries() {
        let node = &mut nodes[states + id.index()];
        node.shape = vec![0, number(frame.construct)];
        node.shape.extend([frame.recovery.is_some(), frame.is_contested].map(u32::from));
        node.links.extend(frame.recovery.map(number));
    }
    for (id, state) in machine.states.entries() {
        nodes[id.index()].shape = match state.test {
            Test::Lexeme => vec![1],
            Test::Frame => vec![2, number(id)],
            Test::Trial(distance) => vec![3, distance as u32],
            Test::Fork => vec![4],
        };
        add(&mut nodes[id.index()], 0, state.otherwise);
        for &(key, taken) in &state.arms {
            match key {
                Key::Lexeme(lexeme) => add(&mut nodes[id.index()], lexeme.index(), taken),
                Key::Trial(index) => add(&mut nodes[id.index()], index, taken),
                Key::Frame(frame) => add(&mut nodes[states + frame.index()], id.index(), taken),
            }
        }
    }
    nodes
}

/// The coarsest partition in which the nodes of a class agree in shape and in their links' classes.
fn refine(nodes: &[Node]) -> Vec<usize> {
    let mut shapes = IndexSet::default();
    let mut classes: Vec<usize> =
        nodes.iter().map(|node| shapes.insert_full(&node.shape).0).collect();
    let mut sizes = vec![0; shapes.len()];
    let mut users = vec![Vec::new(); nodes.len()];
    for (index, node) in nodes.iter().enumerate() {
        sizes[classes[index]] += 1;
        node.links.iter().for_each(|&link| users[link as usize].push(index as u32));
    }
    // Only a node with a link that has just changed class can come to differ from its class.
    let mut touched: Vec<usize> = (0..nodes.len()).collect();
    let mut is_touched = vec![false; nodes.len()];
    while !touched.is_empty() {
        let mut groups: IndexMap<(usize, Vec<u32>), Vec<usize>> = IndexMap::default();
        for node in touched.drain(..) {
            is_touched[node] = false;
            if sizes[classes[node]] > 1 {
                let links =
                    nodes[node].links.iter().map(|&link| classes[link as usize] as u32).collect();
                groups.entry((classes[node], links)).or_default().push(node);
            }
        }
        // The largest group goes last, so that it is the one to keep the class's number.
        groups.sort_by_key(|_, members| members.len());
        for ((class, _), members) in groups {
            if members.len() == sizes[class] {
                continue;
            }
            sizes[class] -= members.len();
            sizes.push(members.len());
            for member in members {
                classes[member] = sizes.len() - 1;
                let users = users[member].iter().map(|&user| user as usize);
                touched.extend(users.filter(|&it| !std::mem::replace(&mut is_touched[it], true)));
            }
        }
    }
    classes
}

/// The leaders that an entry point can reach, in the order in which it does.
fn reachable(
    old: &Machine,
    state_leader: impl Fn(StateId) -> StateId,
    frame_leader: impl Fn(FrameId) -> FrameId,
) -> (IndexSet<StateId>, IndexSet<FrameId>) {
    let mut states: IndexSet<StateId> =
        old.starts.iter().map(|&start| state_leader(start)).collect();
    let mut frames: IndexSet<FrameId> = IndexSet::default();
    // An arm of an `NF` counts only once its frame is known to be pushed.
    let mut waiting: IdVec<FrameId, Vec<Move>> = IdVec::filled(Vec::new(), old.frames.len());
    let mut work = Vec::new();
    let mut next = 0;
    while let Some(&id) = states.get_index(next) {
        next += 1;
        let state = &old.states[id];
        work.push(state.otherwise);
        for &(key, taken) in state.arms.iter().rev() {
            match key.frame() {
                Some(frame) if !frames.contains(&frame) => waiting[frame].push(taken),
                _ => work.push(taken),
            }
        }
        while let Some(taken) = work.pop() {
            for frame in old.effects[taken.effect].pushes.iter().map(|&frame| frame_leader(frame)) {
                if frames.insert(frame) {
                    work.append(&mut waiting[frame]);
                    states.extend(old.frames[frame].recovery.map(&state_leader));
                }
            }
            states.extend(taken.target().map(&state_leader));
        }
    }
    (states, frames)
}

/// Keeps only the leaders that can be reached, and puts each in the place of its class.
fn renumber(
    mut old: Machine,
    state_leader: impl Fn(StateId) -> StateId,
    frame_leader: impl Fn(FrameId) -> FrameId,
) -> Machine {
    let (states, mut frames) = reachable(&old, &state_leader, &frame_leader);
    // Frames keep the order of their sets, which is close to that of the brackets.
    frames.sort_unstable();
    let new_state = |state| StateId::new(states.get_index_of(&state_leader(state)).unwrap_or(0));
    let new_frame = |frame| FrameId::new(frames.get_index_of(&frame_leader(frame)).unwrap_or(0));

    let mut effects = Effects::default();
    let mut new_effects: HashMap<EffectId, EffectId> = HashMap::default();
    let mut convert = |&id: &StateId| {
        let arms = std::mem::take(&mut old.states[id].arms);
        let mut state = State { arms, ..old.states[id] };
        state.arms.retain(|arm| arm.0.frame().is_none_or(|frame| frames.contains(&frame)));
        for (key, _) in &mut state.arms {
            *key = key.frame().map_or(*key, |frame| Key::Frame(new_frame(frame)));
        }
        for taken in state.moves_mut() {
            taken.next = taken.target().map_or(taken.next, |target| Next::State(new_state(target)));
            taken.effect = *new_effects.entry(taken.effect).or_insert_with(|| {
                let mut effect = old.effects[taken.effect].clone();
                effect.pushes.iter_mut().for_each(|frame| *frame = new_frame(*frame));
                effects.intern(effect)
            });
        }
        state
    };

    let new_frames = frames.iter().map(|&frame| {
        let mut frame = old.frames[frame].clone();
        frame.recovery = frame.recovery.map(new_state);
        frame
    });
    Machine {
        states: states.iter().map(&mut convert).collect(),
        frames: new_frames.collect(),
        starts: old.starts.iter().map(|&start| new_state(start)).collect(),
        reads_first: old.reads_first,
        contested: old.contested,
        effects,
        constructs: old.constructs,
        calls: old.calls,
    }
}
