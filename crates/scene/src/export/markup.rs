//! What the SVG and HTML writers share.

use std::fmt::{self, Display, Write};

pub(super) const INK: &str = "#1c2430";
pub(super) const BLOCK_COLOUR: &str = "#0b63a8";
pub(super) const WEDGE_COLOUR: &str = "#7cc4f2";
pub(super) const ROUTE_COLOUR: &str = "#c8401a";

/// Appends a formatted line to a `String`.
macro_rules! put {
    ($text:expr, $($format:tt)*) => {{
        use std::fmt::Write;
        writeln!($text, $($format)*).expect("a string accepts any text")
    }};
}
pub(super) use put;

/// Text that shows as itself in XML and HTML, between tags or in an attribute.
pub(super) struct Escaped<'a>(pub(super) &'a str);

impl Display for Escaped<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.chars().try_for_each(|character| match character {
            '&' | '<' | '>' | '"' | '\'' => write!(out, "&#{};", u32::from(character)),
            // XML forbids most of these, even escaped.
            '\0'..='\x1f' | '\u{fffe}' | '\u{ffff}' => out.write_char(' '),
            _ => out.write_char(character),
        })
    }
}

/// A number to so many decimals, without trailing zeros.
pub(super) fn rounded(number: f64, decimals: i32) -> f64 {
    let scale = 10_f64.powi(decimals);
    // Adding 0 turns -0 into 0.
    (number * scale).round() / scale + 0.0
}

/// A length in the unit that suits it, such as "8 cm".
pub(super) fn length(metres: f64) -> String {
    if metres.abs() < 1.0 {
        format!("{} cm", rounded(metres * 100.0, 1))
    } else {
        format!("{} m", rounded(metres, 2))
    }
}

/// Such as "1 wedge" or "2 wedges".
pub(super) fn counted(count: u32, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}
