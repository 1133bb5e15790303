//! A bar chart of parsing alone, with a panel for each workload.

use crate::speed::Race;
use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};
use shared::common::sentences::Shape;
use shared::{Mode, Peer};
use std::error::Error;

const PANEL: (u32, u32) = (440, 200);
const OURS: RGBColor = RGBColor(0x1f, 0x6f, 0xeb);
const THEIRS: RGBColor = RGBColor(0xa8, 0xb1, 0xbb);

pub fn draw(races: &[Race]) -> Result<String, Box<dyn Error>> {
    let drawn = |race: &&Race| (race.mode, race.shape) == (Mode::Tokens, Shape::Random);
    let races: Vec<_> = races.iter().filter(drawn).collect();
    let rows = races.len().div_ceil(2);
    let mut svg = String::new();
    {
        let size = (2 * PANEL.0, rows as u32 * PANEL.1 + 40);
        let page = SVGBackend::with_string(&mut svg, size).into_drawing_area();
        page.fill(&WHITE)?;
        let title = "Parsing a random program: nanoseconds per token (shorter is faster)";
        let panels = page.margin(10, 0, 0, 0).titled(title, ("sans-serif", 20))?;
        for (panel, race) in panels.split_evenly((rows, 2)).iter().zip(races) {
            let mut times = race.times.clone();
            times.sort_by(|one, other| one.1.total_cmp(&other.1));
            let slowest = times.last().map_or(1.0, |&(_, time)| time);
            let mut chart = ChartBuilder::on(panel)
                .caption(&race.workload, ("sans-serif", 18))
                .margin(10)
                .margin_left(120)
                .build_cartesian_2d(0.0..1.15 * slowest, 8.0..0.0)?;
            let text = |side| TextStyle::from(("sans-serif", 15)).pos(Pos::new(side, VPos::Center));
            for (row, &(peer, time)) in (0..).map(f64::from).zip(&times) {
                let colour = if peer == Peer::Qg { OURS } else { THEIRS };
                let bar = [(0.0, row + 0.1), (time, row + 0.9)];
                chart.draw_series([Rectangle::new(bar, colour.filled())])?;
                let label = |at, text: String, offset, style| {
                    EmptyElement::at((at, row + 0.5)) + Text::new(text, (offset, 0), style)
                };
                chart.draw_series([
                    label(0.0, peer.name().to_owned(), -6, text(HPos::Right)),
                    label(time, format!("{time:.1}"), 6, text(HPos::Left)),
                ])?;
            }
        }
        page.present()?;
    }
    Ok(svg)
}
