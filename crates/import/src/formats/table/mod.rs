//! Delimited text, which holds either a grid of heights (CSV, TSV) or a list of points (XYZ).

mod cells;
mod heights;
mod points;

use cells::{Cell, Splitter};

use super::{Reading, text};
use crate::content::Content;
use crate::error::{Error, Result, fault, quoted, require};

/// Titles and headers are looked for in this many lines.
const FIRST_LINES: usize = 60;

/// A table's lines, once those above its numbers are set apart.
struct Table<'a, Lines> {
    text: &'a str,
    splitter: Splitter,
    /// The last line of words above the numbers.
    header: Vec<Cell<'a>>,
    lines: Lines,
}

pub(super) fn read(bytes: &[u8], name: &str, reading: &mut Reading) -> Result<Content> {
    let text = text::decode(bytes);
    let first = text::lines(&text).filter(|(_, line)| !is_comment(line)).take(FIRST_LINES);
    let mut splitter = Splitter::for_lines(&first.map(|(_, line)| line).collect::<Vec<_>>());
    let (mut header, mut cells, mut start) = (Vec::new(), Vec::new(), None);
    // Rows of empty cells at the very top may be unknown ground.
    let mut blank_since = None;
    for (number, line) in text::lines(&text).take(100 * FIRST_LINES) {
        let uncommented = line.trim_start_matches(['#', '/', '%', ' ']);
        splitter.split(number, if is_comment(line) { uncommented } else { line }, &mut cells);
        // A row of dashes belongs to the header.
        if !is_comment(line) && is_data(&cells) && line.contains(char::is_alphanumeric) {
            start = Some(blank_since.filter(|_| header.is_empty()).unwrap_or(number));
            break;
        }
        let is_blank = cells.len() > 1 && cells.iter().all(|cell| *cell == Cell::Empty);
        blank_since = blank_since.or(Some(number)).filter(|_| is_blank);
        if cells.iter().any(|cell| matches!(cell, Cell::Text(_))) {
            header.clone_from(&cells);
        }
    }
    let start = start.ok_or_else(|| {
        fault!("no rows of numbers were found, and it is in no other format that Stepstool reads")
    })?;
    let lines = text::lines(&text).filter(|(number, line)| *number >= start && !is_comment(line));
    let mut table = Table { text: &text, splitter, header, lines };
    let content = match points::columns(&mut table, name, &mut reading.notes)? {
        Some(columns) => Content::Cloud(points::read(&mut table, columns, reading)?),
        None => Content::Grid(heights::read(&mut table, reading)?),
    };
    table.splitter.finish()?;
    require!(!text.contains('\0'), "it holds binary data among its numbers, so it is damaged");
    Ok(content)
}

fn is_comment(line: &str) -> bool {
    let line = line.trim_start();
    let is_spreadsheet_error = ["#N/A", "#NV", "#DIV", "#REF", "#VALUE", "#NUM", "#NAME"]
        .iter()
        .any(|error| line.starts_with(error));
    (line.starts_with(['#', '%']) && !is_spreadsheet_error) || line.starts_with("//")
}

/// Whether a line is the first of the numbers. One bad cell does not make it a header: that
/// would drop a row in silence.
fn is_data(cells: &[Cell]) -> bool {
    let numbers = cells.iter().filter(|cell| cell.number().is_some()).count();
    let words = cells.iter().filter(|cell| matches!(cell, Cell::Text(_))).count();
    // A lone number is a title, or a count of points.
    numbers > words && cells.len() > 1
}

fn not_a_number(line: usize, column: usize, word: &str) -> Error {
    fault!("line {line}, column {}: {} is not a number", column + 1, quoted(word))
}
