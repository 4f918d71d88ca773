/// Why a file gives no map. The text is written for the user.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The file is damaged, ambiguous, over a limit, or of a format that is not read.
    #[error("{0}")]
    File(String),
    /// The file was read, but these settings make no map of it.
    #[error("{message}")]
    Settings {
        /// What is wrong, and what would help.
        message: String,
        /// The settings and parameters that would help, by their names in JSON.
        change: &'static [&'static str],
    },
    /// A parameter of the robot is out of its range.
    #[error(transparent)]
    Core(#[from] stepstool_core::Error),
}

pub(crate) type Result<T> = std::result::Result<T, Error>;

impl Error {
    pub(crate) fn settings(message: impl Into<String>, change: &'static [&'static str]) -> Self {
        Self::Settings { message: message.into(), change }
    }
}

/// An [`Error::File`] with a formatted message.
macro_rules! fault {
    ($($message:tt)*) => { $crate::Error::File(format!($($message)*)) };
}

/// Returns an [`Error::File`] unless the condition holds.
macro_rules! require {
    ($condition:expr, $($message:tt)*) => {
        let holds: bool = $condition;
        if !holds {
            return Err($crate::error::fault!($($message)*));
        }
    };
}

pub(crate) use {fault, require};

/// A piece of a file, short enough to stand in a message.
pub(crate) fn quoted(text: &str) -> String {
    let start: String = text.chars().take(40).collect();
    format!("{start:?}{}", if start.len() < text.len() { "…" } else { "" })
}
