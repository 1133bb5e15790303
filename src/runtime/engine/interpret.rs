//! The machine, run from its tables.

use crate::runtime::{
    EMITS_MORE, EMITS_ONE, EVENT_CLOSE, EVENT_EMIT, EVENT_SHIFT, Failure, Frame, IS_PLAIN,
    KIND_BITS, KIND_MASK, MAX_POPS, NEXT_ACCEPT, NEXT_READ, NEXT_STATE, POPS_SHIFT, PUSHES, READS,
    Run, STATE_SHIFT, Settings, Sink, Source, Stop, TEST_FRAME, THEN_TESTS_FRAME, Tables, drive,
    unread,
};

/// Parses `source` by the tables alone.
pub fn walk<S: Source, K: Sink<S::Text>>(
    tables: &Tables<'_>,
    settings: Settings,
    source: S,
    sink: &mut K,
) -> Result<(), Failure<K::Error, S::Error>> {
    drive(tables, settings, source, sink, |run, start| interpret(tables, run, tables.starts[start]))
}

/// Runs from `state` to the end of the input.
#[inline(always)]
pub fn interpret<S: Source, K: Sink<S::Text>>(
    tables: &Tables<'_>,
    run: &mut Run<'_, S, K>,
    mut state: u32,
) -> Result<(), Stop<K::Error>> {
    loop {
        let mut taken = choose(tables, run, state);
        if !tables.briefs.is_empty() {
            taken = hurry(tables, run, taken)?;
        }
        match perform(tables, run, taken)? {
            Some(next) => state = next,
            None => return Ok(()),
        }
    }
}

/// Makes plain moves from `taken` on, and returns the first that is not. A large machine's time
/// goes in loads that wait for each other, and a brief halves their number.
#[inline(always)]
fn hurry<S: Source, K: Sink<S::Text>>(
    tables: &Tables<'_>,
    run: &mut Run<'_, S, K>,
    mut taken: u32,
) -> Result<u32, Stop<K::Error>> {
    loop {
        let [bits, row, otherwise, operands] = tables.briefs[taken as usize];
        if bits & IS_PLAIN == 0 {
            return Ok(taken);
        }
        if !K::IS_TRACE || bits & EMITS_MORE != 0 {
            output(tables, run, tables.moves[taken as usize][1])?;
        } else if bits & EMITS_ONE != 0 {
            run.emit(tables.actions[usize::from(operands as u16)]);
        }
        let pops = bits >> POPS_SHIFT & MAX_POPS;
        if pops > 0 {
            run.pop(pops as usize);
        }
        let frame = (operands >> u16::BITS) as Frame;
        if bits & READS != 0 {
            if bits & PUSHES != 0 {
                run.push(frame)?;
            }
            run.pass_skipped();
            run.read(bits >> STATE_SHIFT, unread);
        } else if bits & PUSHES != 0 {
            run.push_saving(frame)?;
        }
        let key = match bits & THEN_TESTS_FRAME {
            0 => run.ahead(),
            _ => run.context(),
        };
        taken = tables.arm(row, key).unwrap_or(otherwise);
    }
}

/// The move that `state` takes now.
#[inline(always)]
pub fn choose<S: Source, K: Sink<S::Text>>(
    tables: &Tables<'_>,
    run: &mut Run<'_, S, K>,
    state: u32,
) -> u32 {
    let entry = tables.states[state as usize];
    let [test, row, otherwise] = entry;
    if test <= TEST_FRAME {
        return tables.pick(entry, run.look, run.top);
    }
    let arm = run.trial(state).ok().flatten();
    arm.and_then(|arm| tables.arm(row, arm)).unwrap_or(otherwise)
}

/// Makes one move, and returns the next state; `None` when it accepts.
#[inline(always)]
pub fn perform<S: Source, K: Sink<S::Text>>(
    tables: &Tables<'_>,
    run: &mut Run<'_, S, K>,
    taken: u32,
) -> Result<Option<u32>, Stop<K::Error>> {
    let [next, effect] = tables.moves[taken as usize];
    let [pops, pushes, actions, ..] = tables.effects[effect as usize];
    output(tables, run, effect)?;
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
            run.read(state, unread);
        }
        NEXT_ACCEPT => return Ok(None),
        _ => return Err(Stop::Syntax),
    }
    Ok(Some(state))
}

/// Hands an effect's events to the sink.
#[inline(always)]
fn output<S: Source, K: Sink<S::Text>>(
    tables: &Tables<'_>,
    run: &mut Run<'_, S, K>,
    effect: u32,
) -> Result<(), Stop<K::Error>> {
    let [_, _, actions, events, end] = tables.effects[effect as usize];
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
    Ok(())
}
