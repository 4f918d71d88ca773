//! Splits a table's lines into cells, and reads numbers however their decimals are marked.

use crate::error::{Result, fault, quoted};

#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Cell<'a> {
    /// NaN for a word that means "unknown".
    Number(f64),
    Empty,
    Text(&'a str),
}

impl Cell<'_> {
    pub fn number(&self) -> Option<f64> {
        if let Self::Number(number) = self { Some(*number) } else { None }
    }
}

const UNKNOWN: [&str; 10] = ["na", "n/a", "#n/a", "#nv", "null", "none", "nodata", "-", "--", "?"];

/// In a line. One more is split off, to show that there are too many.
pub(super) const MOST_CELLS: usize = 1_000_000;

pub(super) struct Splitter {
    /// None for runs of white space.
    delimiter: Option<char>,
    has_decimal_point: bool,
    has_decimal_comma: bool,
    /// The first numbers like 1,234 and like 1.234, whose marks may part thousands.
    doubtful_comma: Option<(usize, String)>,
    doubtful_point: Option<(usize, String)>,
}

impl Splitter {
    /// Chooses the delimiter that most of these lines use.
    pub fn for_lines(lines: &[&str]) -> Self {
        let is_data = |line: &&&str| line.bytes().any(|byte| byte.is_ascii_digit());
        let votes: Vec<_> = lines.iter().filter(is_data).map(|line| delimiter_of(line)).collect();
        let count =
            |delimiter: &Option<char>| votes.iter().filter(|vote| *vote == delimiter).count();
        let choices = [None, Some(','), Some('|'), Some('\t'), Some(';')];
        Self {
            delimiter: choices.into_iter().max_by_key(count).flatten(),
            has_decimal_point: false,
            has_decimal_comma: false,
            doubtful_comma: None,
            doubtful_point: None,
        }
    }

    pub fn split<'a>(&mut self, number: usize, line: &'a str, cells: &mut Vec<Cell<'a>>) {
        cells.clear();
        let Some(delimiter) = self.delimiter else {
            return cells.extend(
                line.split_whitespace().take(MOST_CELLS + 1).map(|word| self.cell(number, word)),
            );
        };
        let mut in_quotes = false;
        let words = line.split(|character| {
            in_quotes ^= character == '"';
            character == delimiter && !in_quotes
        });
        cells.extend(words.take(MOST_CELLS + 1).map(|word| self.cell(number, word)));
    }

    fn cell<'a>(&mut self, line: usize, word: &'a str) -> Cell<'a> {
        let word =
            word.trim_matches(|mark: char| mark.is_whitespace() || matches!(mark, '"' | '\''));
        if let Ok(number) = word.parse() {
            if may_part_thousands(word, '.') {
                self.doubtful_point.get_or_insert_with(|| (line, word.to_owned()));
            } else if !self.has_decimal_point {
                self.has_decimal_point = word.contains('.');
            }
            return Cell::Number(number);
        }
        if word.is_empty() {
            return Cell::Empty;
        }
        if UNKNOWN.iter().any(|unknown| unknown.eq_ignore_ascii_case(word)) {
            return Cell::Number(f64::NAN);
        }
        self.local_number(line, word).map_or(Cell::Text(word), Cell::Number)
    }

    fn local_number(&mut self, line: usize, word: &str) -> Option<f64> {
        let plain = word.replace('\u{2212}', "-").replace(['\u{a0}', '\u{202f}'], "");
        match (plain.rfind(','), plain.rfind('.')) {
            (None, _) => plain.parse().ok(),
            (Some(comma), Some(point)) => {
                let (group, decimal) = if comma < point { (',', point) } else { ('.', comma) };
                let grouped = plain[..decimal].split(group).skip(1).all(|digits| digits.len() == 3);
                plain.replace(group, "").replace(',', ".").parse().ok().filter(|_| grouped)
            }
            (Some(_), None) => {
                let number = plain.replace(',', ".").parse().ok()?;
                if may_part_thousands(&plain, ',') {
                    self.doubtful_comma.get_or_insert_with(|| (line, word.to_owned()));
                } else {
                    self.has_decimal_comma = true;
                }
                Some(number)
            }
        }
    }

    /// Refuses a table in which a mark that was read as decimal may part thousands.
    pub fn finish(self) -> Result<()> {
        // Semicolons and spaces part cells where the comma is the decimal mark.
        let expects_commas = matches!(self.delimiter, Some(';') | None) && !self.has_decimal_point;
        let comma = self.doubtful_comma.filter(|_| !self.has_decimal_comma && !expects_commas);
        let point =
            self.doubtful_point.filter(|_| self.has_decimal_comma && !self.has_decimal_point);
        comma.or(point).map_or(Ok(()), |(line, word)| {
            Err(fault!(
                "line {line}: the mark in {} could be decimal or could part thousands: \
                 save the table with decimal points and no thousands separator",
                quoted(&word)
            ))
        })
    }
}

fn delimiter_of(line: &str) -> Option<char> {
    let line: String = line.chars().take(4096).collect();
    let unquoted: String = line.split('"').step_by(2).collect::<Vec<_>>().join("0");
    let padded_commas = unquoted.contains(",\t");
    let marked = [';', '\t', '|'].into_iter().find(|mark| unquoted.contains(*mark));
    marked.filter(|mark| *mark != '\t' || !padded_commas).or_else(|| {
        // "0,1 0,2" has decimal commas, but "0, 1" and "0,1,2" do not.
        let words: Vec<&str> = unquoted.split_whitespace().collect();
        let parts = |word: &&str| {
            word.starts_with(',') || word.ends_with(',') || word.matches(',').count() > 1
        };
        (unquoted.contains(',') && (words.len() == 1 || words.iter().any(parts))).then_some(',')
    })
}

fn may_part_thousands(word: &str, mark: char) -> bool {
    let digits = word.trim_start_matches(['-', '+']).as_bytes();
    (5..=7).contains(&digits.len())
        && digits[digits.len() - 4] == mark as u8
        && digits[0] != b'0'
        && digits.iter().filter(|byte| !byte.is_ascii_digit()).count() == 1
}
