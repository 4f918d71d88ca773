/// Why a call failed. The text is written for the user.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A parameter is out of its range.
    #[error("{name} is {}, but must be {expected}", brief(*value))]
    Parameter {
        /// The parameter's name, as in a plan's JSON.
        name: &'static str,
        /// The value that was given.
        value: f64,
        /// The range that it must lie in.
        expected: String,
    },
    /// The map cannot be planned on.
    #[error("{0}")]
    Map(String),
    /// The goal does not fit the map or the solver.
    #[error("{0}")]
    Goal(String),
    /// A bare graph is malformed.
    #[error("{0}")]
    Graph(String),
    /// A plan breaks a rule.
    #[error("{0}")]
    InvalidPlan(String),
}

/// Without the hundreds of digits that an absurd number has.
fn brief(number: f64) -> String {
    let plain = number.to_string();
    if plain.len() > 24 { format!("{number:e}") } else { plain }
}
