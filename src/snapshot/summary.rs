//! Results as a Markdown table, which GitHub shows on a job's page.

use std::fmt::{self, Display, Write};

use super::Results;
use crate::files::portable;

/// GitHub drops a summary of more than 1 MiB.
const MOST_ROWS: usize = 400;
const LONGEST_CELL: usize = 160;

impl Results {
    /// A heading and a table: each failure, each unused baseline, then a line for each shader.
    pub fn to_markdown(&self) -> String {
        let cases = self
            .shaders
            .iter()
            .flat_map(|shader| shader.cases.iter().map(move |case| (shader, case)));
        let failures = cases.filter_map(|(shader, case)| {
            Some([
                shader.name.clone(),
                case.name.clone(),
                case.status.key().into(),
                case.complaint()?,
            ])
        });
        let unused = self.unused().map(|leftover| {
            let why = leftover.doubt.as_ref().map(ToString::to_string).unwrap_or_default();
            [String::new(), portable(&leftover.path), "unused".to_owned(), why]
        });
        let totals = self.shaders.iter().map(|shader| {
            [shader.name.clone(), "all".to_owned(), shader.tally().to_string(), String::new()]
        });
        let mut rows = failures.chain(unused).chain(totals);

        let verdict = if self.fault().is_some() { "failed" } else { "passed" };
        let mut text = format!("\n### Snapshots {verdict}: {}\n\n", self.tally());
        text += "| shader | snapshot | result | detail |\n|---|---|---|---|\n";
        for [shader, snapshot, result, detail] in
            rows.by_ref().take(MOST_ROWS).map(|row| row.map(Cell))
        {
            _ = writeln!(text, "| {shader} | {snapshot} | {result} | {detail} |");
        }
        if let more @ 1.. = rows.count() {
            _ = writeln!(text, "\nand {more} more rows");
        }
        for error in self.remarks.iter().filter(|it| it.is_error()) {
            _ = writeln!(text, "\n**Error:** {}", Cell(error.message().to_owned()));
        }
        text
    }
}

/// Shows its text as text: no markup, link, mention or end of the cell.
struct Cell(String);

impl Display for Cell {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut characters = self.0.chars();
        let mut previous = ' ';
        for c in characters.by_ref().take(LONGEST_CELL) {
            match c {
                // Links and mentions are found after entities are read, but not across a comment.
                ':' | '@' | '#' => write!(f, "{c}<!---->")?,
                '.' if previous == 'w' => f.write_str("<!---->.")?,
                '\\' | '`' | '*' | '_' | '~' | '[' | ']' | '<' | '>' | '&' | '|' | '$' | '!' => {
                    write!(f, "&#{};", u32::from(c))?;
                }
                c if c.is_control() => f.write_char(' ')?,
                c => f.write_char(c)?,
            }
            previous = c.to_ascii_lowercase();
        }
        characters.next().map_or(Ok(()), |_| f.write_char('\u{2026}'))
    }
}
