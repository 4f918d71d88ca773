//! A table with a height in each cell, and perhaps labels along its top and its left side.

use ndarray::{Array2, ArrayView1, Axis, s};

use super::cells::MOST_CELLS;
use super::{Cell, Table, not_a_number};
use crate::content::{Grid, Meaning};
use crate::error::{Error, Result, require};
use crate::formats::{Reading, text};
use crate::limits;

/// Up to this many rows of empty cells together are taken for spacing.
const MOST_SPACER_ROWS: usize = 2;

/// The cells as numbers, NaN where there is none.
struct Sheet {
    values: Array2<f64>,
    /// The number of empty cells in each row, and in each column.
    empty_in_row: Vec<usize>,
    empty_in_column: Vec<usize>,
    /// The rows whose first cell is a word, and the error to give if they are not labels.
    labelled_rows: usize,
    first_label: Option<Error>,
    corner_is_number: bool,
}

pub(super) fn read<'a>(
    table: &mut Table<'a, impl Iterator<Item = (usize, &'a str)> + Clone>,
    reading: &mut Reading,
) -> Result<Grid> {
    let sheet = gather(table, reading)?;
    let notes = &mut reading.notes;
    let (rows, cols) = sheet.values.dim();
    let filled: Vec<usize> = (0..rows).filter(|row| sheet.empty_in_row[*row] < cols).collect();
    let has_gaps = has_gaps(&sheet, filled.len());
    let width = match has_gaps {
        true => cols,
        false => {
            sheet.empty_in_column.iter().rposition(|empty| *empty < rows).map_or(0, |last| last + 1)
        }
    };
    let (top, left) = labels(&sheet, &filled, width, !table.header.is_empty());
    if let Some(error) = sheet.first_label.filter(|_| !left) {
        return Err(error);
    }
    if top {
        notes.push("The first row is read as the columns' labels, not as heights.".into());
    }
    if left {
        notes.push("The first column is read as the rows' labels, not as heights.".into());
    }
    let kept = match has_gaps {
        true => (if top { filled[0] + 1 } else { 0 }..rows).collect(),
        false => rows_to_keep(&filled[usize::from(top)..], notes),
    };
    limits::pixels(kept.len() as u64, width.saturating_sub(usize::from(left)) as u64)?;
    let values = sheet.values.slice(s![.., usize::from(left)..width]).select(Axis(0), &kept);
    let mut grid = Grid::of(values, Meaning::Heights);
    grid.drop_customary_gaps(notes);
    Ok(grid)
}

fn gather<'a>(
    table: &mut Table<'a, impl Iterator<Item = (usize, &'a str)> + Clone>,
    reading: &mut Reading,
) -> Result<Sheet> {
    let (mut cells, mut values, mut empty_in_row) = (Vec::new(), Vec::new(), Vec::new());
    let (mut empty_in_column, mut labelled_rows, mut first_label) = (Vec::new(), 0, None);
    let (mut footer, mut corner_is_number, mut first_remark) = (None, None, None);
    for (number, line) in table.lines.clone() {
        reading.advance(|| text::share_before(table.text, line));
        table.splitter.split(number, line, &mut cells);
        require!(cells.len() <= MOST_CELLS, "line {number} has over {MOST_CELLS} cells");
        if values.is_empty() {
            empty_in_column = vec![0; cells.len()];
        }
        let cols = empty_in_column.len();
        let is_blank = cells.iter().all(|cell| *cell == Cell::Empty);
        let has_numbers = cells.iter().any(|cell| cell.number().is_some());
        let is_labelled_gap =
            cells.len() == cols && cells[1..].iter().all(|cell| *cell == Cell::Empty);
        if !(has_numbers || is_blank || (is_labelled_gap && labelled_rows > 1)) {
            footer = footer.or(Some(number));
            continue;
        }
        require!(
            footer.is_none() || is_blank,
            "line {} holds no numbers",
            footer.unwrap_or_default()
        );
        if is_blank || (cells.len() > cols && cells[cols..].iter().all(|cell| *cell == Cell::Empty))
        {
            cells.resize(cols, Cell::Empty);
        }
        require!(
            cells.len() == cols,
            "line {number} has {} cells, and the lines above it have {cols}",
            cells.len()
        );
        if !is_blank {
            corner_is_number.get_or_insert(cells[0].number().is_some());
        }
        limits::pixels(empty_in_row.len() as u64 + 1, cols as u64)?;
        for (column, cell) in cells.iter().enumerate() {
            match cell {
                Cell::Text(word) if column > 0 && column + 1 == cols => {
                    first_remark.get_or_insert_with(|| not_a_number(number, column, word));
                    empty_in_column[column] += 1;
                }
                Cell::Text(word) if column > 0 => return Err(not_a_number(number, column, word)),
                Cell::Text(word) => {
                    labelled_rows += 1;
                    first_label.get_or_insert_with(|| not_a_number(number, column, word));
                }
                Cell::Empty => empty_in_column[column] += 1,
                Cell::Number(_) => {}
            }
            values.push(cell.number().unwrap_or(f64::NAN));
        }
        empty_in_row.push(cells.iter().filter(|cell| **cell == Cell::Empty).count());
    }
    // A last column with words and no numbers holds remarks, and counts as empty.
    if let Some(error) = first_remark
        .filter(|_| empty_in_column.last() != Some(&empty_in_row.len()) || empty_in_row.len() < 3)
    {
        return Err(error);
    }
    let corner_is_number = corner_is_number == Some(true);
    let values =
        Grid::new(empty_in_row.len(), empty_in_column.len(), values, Meaning::Heights)?.values;
    Ok(Sheet {
        values,
        empty_in_row,
        empty_in_column,
        labelled_rows,
        first_label,
        corner_is_number,
    })
}

/// Whether empty cells stand among the numbers, which shows that the writer means "unknown" by them.
fn has_gaps(sheet: &Sheet, filled_rows: usize) -> bool {
    let rows = sheet.values.nrows();
    let is_partly_empty = |empty: &usize| *empty > rows - filled_rows && *empty < rows;
    let has_empty_frame =
        matches!(sheet.empty_in_column[..], [first, .., last] if first == rows && last == rows);
    has_empty_frame || sheet.empty_in_column.iter().skip(1).any(is_partly_empty)
}

/// Whether the first row, and the first column, are labels.
fn labels(sheet: &Sheet, filled: &[usize], width: usize, has_header: bool) -> (bool, bool) {
    let all_words = sheet.labelled_rows == filled.len();
    if filled.len() < 3 || width < 3 {
        return (false, all_words);
    }
    let row = |index: usize, from: usize| sheet.values.slice(s![filled[index], from..width]);
    let column =
        |index: usize, from: usize| sheet.values.column(index).select(Axis(0), &filled[from..]);
    // Labels count evenly, and the heights beside them do not count in the same way.
    let top_step = |from| even_step(row(0, from)).filter(|step| !same_step(row(1, from), *step));
    let left_step = |from| {
        even_step(column(0, from).view()).filter(|step| !same_step(column(1, from).view(), *step))
    };
    if !sheet.corner_is_number && top_step(1).is_some() {
        let words_below = sheet.labelled_rows + 1 >= filled.len();
        if words_below || left_step(1).is_some() {
            return (true, true);
        }
    }
    let counts =
        |step: Option<f64>, first: f64| step == Some(1.0) && (first == 0.0 || first == 1.0);
    let corner = sheet.values[[filled[0], 0]];
    let top = !has_header && counts(top_step(0), corner);
    (top, all_words || (!top && counts(left_step(0), corner)))
}

fn even_step(values: ArrayView1<f64>) -> Option<f64> {
    let step = values.get(1)? - values[0];
    (step != 0.0 && same_step(values, step)).then_some(step)
}

fn same_step(values: ArrayView1<f64>, step: f64) -> bool {
    values.windows(2).into_iter().all(|pair| (pair[1] - pair[0] - step).abs() <= 1e-3 * step.abs())
}

/// In a table with no other gaps, a few empty rows are spacing, and more are unknown ground.
fn rows_to_keep(filled: &[usize], notes: &mut Vec<String>) -> Vec<usize> {
    let (mut kept, mut spacers) = (Vec::from_iter(filled.first().copied()), 0);
    for pair in filled.windows(2) {
        let empty = pair[0] + 1..pair[1];
        if empty.len() > MOST_SPACER_ROWS {
            kept.extend(empty);
        } else {
            spacers += empty.len();
        }
        kept.push(pair[1]);
    }
    if spacers > 0 {
        notes.push(format!("{spacers} empty rows are skipped. Write nan for unknown ground."));
    }
    if kept.len() > filled.len() {
        notes
            .push(format!("{} rows of empty cells are unknown ground.", kept.len() - filled.len()));
    }
    kept
}
