//! The machine, run from its tables.

use super::{
    EVENT_CLOSE, EVENT_EMIT, EVENT_SHIFT, Failure, Frame, KIND_BITS, KIND_MASK, NEXT_ACCEPT,
    NEXT_READ, NEXT_STATE, Run, Settings, Sink, Source, Stop, TEST_FRAME, Tables, drive,
};

/// Parses `source` by the tables alone.
pub fn walk<S: Source, K: Sink<S::Text>>(
    tables: &Tables<'_>,
    settings: Settings,
    source: S,
    sink: &mut K,
) -> Result<(), Failure<K::Error, S::Error>> {
    drive(tables, settings, source, sink, |run, start| {
        interpret(tables, run, tables.starts[start])
    })
}

/// Runs from `state` to the end of the input.
#[inline(always)]
pub fn interpret<S: Source, K: Sink<S::Text>>(
    tables: &Tables<'_>,
    run: &mut Run<'_, '_, S, K>,
    mut state: u32,
) -> Result<(), Stop<K::Error>> {
    loop {
        let taken = choose(tables, run, state);
        match perform(tables, run, taken)? {
            Some(next) => state = next,
            None => return Ok(()),
        }
    }
}

/// The move that `state` takes now.
#[inline(always)]
pub fn choose<S: Source, K: Sink<S::Text>>(
    tables: &Tables<'_>,
    run: &mut Run<'_, '_, S, K>,
    state: u32,
) -> u32 {
    let entry = tables.states[state as usize];
    let [test, row, otherwise] = entry;
    if test <= TEST_FRAME {
        return tables.pick(entry, run.look, run.top);
    }
    let arm = run.trial(tables, state, (test - TEST_FRAME) as usize);
    arm.and_then(|arm| tables.arm(row, arm))
        .unwrap_or(otherwise)
}

/// Makes one move, and returns the next state; `None` when it accepts.
#[inline(always)]
pub fn perform<S: Source, K: Sink<S::Text>>(
    tables: &Tables<'_>,
    run: &mut Run<'_, '_, S, K>,
    taken: u32,
) -> Result<Option<u32>, Stop<K::Error>> {
    let [next, effect] = tables.moves[taken as usize];
    let [pops, pushes, actions, events, end] = tables.effects[effect as usize];
    if K::IS_TRACE {
        for &action in tables.items(actions, events) {
            run.emit(tables.actions[action as usize]);
        }
    } else {
        for &event in tables.items(events, end) {
            let number = event >> KIND_BITS;
            match event & KIND_MASK {
                EVENT_SHIFT => run.shift(),
                EVENT_EMIT => run.emit(tables.actions[number as usize]),
                EVENT_CLOSE => run.close_any(number)?,
                _ => run.call(number)?,
            }
        }
    }
    if pops > 0 {
        run.pop(pops as usize);
    }
    for &frame in tables.items(pushes, actions) {
        match next & KIND_MASK {
            NEXT_READ => run.push(frame as Frame)?,
            _ => run.push_saving(frame as Frame)?,
        }
    }
    let state = next >> KIND_BITS;
    match next & KIND_MASK {
        NEXT_STATE => {}
        NEXT_READ => {
            run.pass_skipped();
            run.read(state);
        }
        NEXT_ACCEPT => return Ok(None),
        _ => return Err(Stop::Syntax),
    }
    Ok(Some(state))
}
