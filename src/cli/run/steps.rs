//! The table that `--steps` prints.

use std::io::{self, Write};

use crate::cli::Output;

/// How many rows are held back to find the widths of their columns.
const PAGE: usize = 1000;

pub(super) struct Steps<'a, const COLUMNS: usize> {
    output: &'a mut Output,
    rows: Vec<[String; COLUMNS]>,
    widths: [usize; COLUMNS],
    /// A parser cannot be stopped from its observer, so a failed write waits here.
    written: io::Result<()>,
}

impl<'a, const COLUMNS: usize> Steps<'a, COLUMNS> {
    pub(super) fn new(headings: [&str; COLUMNS], output: &'a mut Output) -> Self {
        let mut steps = Self { output, rows: Vec::new(), widths: [0; COLUMNS], written: Ok(()) };
        steps.add(headings.map(str::to_owned));
        steps
    }

    pub(super) fn add(&mut self, row: [String; COLUMNS]) {
        if self.written.is_err() {
            return;
        }
        for (width, cell) in self.widths.iter_mut().zip(&row) {
            *width = cell.chars().count().max(*width);
        }
        self.rows.push(row);
        if self.rows.len() == PAGE {
            self.written = self.write_rows();
        }
    }

    /// Ends the table with an empty line.
    pub(super) fn finish(mut self) -> io::Result<()> {
        std::mem::replace(&mut self.written, Ok(()))?;
        self.write_rows()?;
        writeln!(self.output)
    }

    fn write_rows(&mut self) -> io::Result<()> {
        for row in self.rows.drain(..) {
            let mut line = String::new();
            for (cell, width) in row.iter().zip(self.widths) {
                line += cell;
                line += &" ".repeat(width + 2 - cell.chars().count());
            }
            writeln!(self.output, "{}", line.trim_end())?;
        }
        Ok(())
    }
}
