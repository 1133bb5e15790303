//! A bar chart of speed on real files, with a panel for each language.

use crate::files::{Race, Row, speed_text};
use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};
use std::error::Error;

const WIDTH: u32 = 860;
const BAR: u32 = 20;
/// The room for the page's title, and for each panel's.
const TITLE: u32 = 44;
const OURS: RGBColor = RGBColor(0x1f, 0x6f, 0xeb);
const THEIRS: RGBColor = RGBColor(0xa8, 0xb1, 0xbb);

/// The rows that only the tables show.
const DETAILS: [&str; 4] = ["qg with logos", "LALRPOP, table", "grmtools", "dense LR table"];

fn bars(race: &Race) -> Vec<&Row> {
    race.rows
        .iter()
        .filter(|row| !DETAILS.contains(&row.parser) && row.result != "nodes by hand")
        .collect()
}

pub fn draw(races: &[Race]) -> Result<String, Box<dyn Error>> {
    let height = |race| TITLE + BAR * bars(race).len() as u32;
    let mut svg = String::new();
    {
        let size = (WIDTH, TITLE + races.iter().map(height).sum::<u32>() + BAR);
        let page = SVGBackend::with_string(&mut svg, size).into_drawing_area();
        page.fill(&WHITE)?;
        let (head, mut rest) = page.split_vertically(TITLE);
        let title = "From text, on real files: MB/s (longer is faster)";
        head.margin(14, 0, 0, 0).titled(title, ("sans-serif", 22))?;

        for race in races {
            let panel;
            (panel, rest) = rest.split_vertically(height(race));
            let rows = bars(race);
            let mut chart = ChartBuilder::on(&panel)
                .caption(race.language.title(), ("sans-serif", 20))
                .margin_top(14)
                .margin_left(270)
                .build_cartesian_2d(0.0..1.1 * rows[0].speed(), rows.len() as f64..0.0)?;

            let text = |side| TextStyle::from(("sans-serif", 17)).pos(Pos::new(side, VPos::Center));
            for (line, row) in (0..).map(f64::from).zip(rows) {
                let colour = if row.is_ours() { OURS } else { THEIRS };
                let bar = [(0.0, line + 0.1), (row.speed(), line + 0.9)];
                chart.draw_series([Rectangle::new(bar, colour.filled())])?;

                let label = |at, text: String, offset, style| {
                    EmptyElement::at((at, line + 0.5)) + Text::new(text, (offset, 0), style)
                };
                let name = format!("{}: {}", row.parser, row.result).replace('`', "");
                chart.draw_series([
                    label(0.0, name, -6, text(HPos::Right)),
                    label(row.speed(), speed_text(row.speed()), 6, text(HPos::Left)),
                ])?;
            }
        }
        page.present()?;
    }
    Ok(svg)
}
