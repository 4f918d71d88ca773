/// Why a scene could not be read, written or built. The text is written for the user.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The end of a link or file is missing.
    #[error("{0}")]
    CutOff(String),
    /// A link or file is not as it was written.
    #[error("{0}")]
    Damaged(String),
    /// A link, file or scene is past a limit.
    #[error("{0}")]
    TooLarge(String),
    /// A link or file needs a later release.
    #[error("{0}")]
    Newer(String),
    /// A value in the scene is out of its range.
    #[error("{0}")]
    Invalid(String),
    /// The core refused the map or the parameters.
    #[error(transparent)]
    Core(#[from] stepstool_core::Error),
}
