/// A Markdown table whose columns also line up in a terminal.
pub struct Table(Vec<Vec<String>>);

impl Table {
    pub fn new(headings: &[&str]) -> Self {
        Self(vec![headings.iter().map(ToString::to_string).collect()])
    }

    pub fn row(&mut self, label: &str, cells: impl IntoIterator<Item = impl ToString>) {
        let cells = cells.into_iter().map(|cell| cell.to_string());
        self.0.push(std::iter::once(label.to_owned()).chain(cells).collect());
    }

    pub fn render(&self) -> String {
        let width = |column: usize| self.0.iter().map(|row| row[column].chars().count()).max();
        let widths: Vec<usize> = (0..self.0[0].len()).filter_map(width).collect();
        let line = |row: &Vec<String>| {
            let mut line = format!("| {:1$} |", row[0], widths[0]);
            line.extend(
                row.iter().zip(&widths).skip(1).map(|(cell, width)| format!(" {cell:>width$} |")),
            );
            line + "\n"
        };
        let mut lines: Vec<String> = self.0.iter().map(line).collect();
        let rules: String = widths[1..].iter().map(|width| "-".repeat(width + 1) + ":|").collect();
        lines.insert(1, format!("|{}|{rules}\n", "-".repeat(widths[0] + 2)));
        lines.concat()
    }
}
