//! Whether qg's time per token stays the same as the input grows.

use crate::inputs::Inputs;
use crate::markdown::{figure, table};
use crate::options::Options;
use crate::speed;
use shared::common::sentences::{Form, Shape};
use shared::{Mode, Peer};

pub fn run(options: &Options) -> String {
    let mut rows = Vec::new();
    for entry in crate::entries() {
        if (entry.peer, entry.mode) != (Peer::Qg, Mode::Tokens) || !options.wants_entry(&entry) {
            continue;
        }
        let [small, large] = [1_000_000, 10_000_000].map(|size| {
            let inputs = Inputs::new(entry.workload, Form::TokenNames, Shape::Random, size);
            let name = format!("{}/{size}", entry.workload.name());
            let mut field = [("qg", (entry.prepare)(&inputs.sentences))];
            speed::time(options, &name, inputs.tokens, &mut field)[0]
        });
        let mut row = vec![entry.workload.name().to_owned()];
        row.extend([small, large, large / small].map(Some).map(figure));
        rows.push(row);
    }
    let table = table(&["Workload", "1M tokens", "10M tokens", "Ratio"], 1, &rows);
    format!("### Scale\n\nqg, parsing alone, in nanoseconds per token:\n\n{table}")
}
