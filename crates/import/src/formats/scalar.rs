//! Numbers as binary formats store them.

use half::f16;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Scalar {
    I8,
    I16,
    I32,
    I64,
    U8,
    U16,
    U32,
    U64,
    F16,
    F32,
    F64,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Endian {
    Little,
    Big,
}

impl Scalar {
    /// The type that NumPy and PCD name by a letter and a size.
    pub fn from_code(letter: char, size: usize) -> Option<Self> {
        Some(match (letter.to_ascii_lowercase(), size) {
            ('i', 1) => Self::I8,
            ('i', 2) => Self::I16,
            ('i', 4) => Self::I32,
            ('i', 8) => Self::I64,
            ('u' | 'b', 1) => Self::U8,
            ('u', 2) => Self::U16,
            ('u', 4) => Self::U32,
            ('u', 8) => Self::U64,
            ('f', 2) => Self::F16,
            ('f', 4) => Self::F32,
            ('f', 8) => Self::F64,
            _ => return None,
        })
    }

    pub fn size(self) -> usize {
        match self {
            Self::I8 | Self::U8 => 1,
            Self::I16 | Self::U16 | Self::F16 => 2,
            Self::I32 | Self::U32 | Self::F32 => 4,
            Self::I64 | Self::U64 | Self::F64 => 8,
        }
    }

    /// The number that starts at `offset`, or None if the bytes end first.
    #[inline]
    pub fn read(self, bytes: &[u8], offset: usize, endian: Endian) -> Option<f64> {
        macro_rules! number {
            ($type:ty) => {{
                let raw = *bytes.get(offset..)?.first_chunk()?;
                match endian {
                    Endian::Little => <$type>::from_le_bytes(raw),
                    Endian::Big => <$type>::from_be_bytes(raw),
                }
            }};
        }
        Some(match self {
            Self::I8 => number!(i8).into(),
            Self::I16 => number!(i16).into(),
            Self::I32 => number!(i32).into(),
            Self::I64 => number!(i64) as f64,
            Self::U8 => number!(u8).into(),
            Self::U16 => number!(u16).into(),
            Self::U32 => number!(u32).into(),
            Self::U64 => number!(u64) as f64,
            Self::F16 => number!(f16).into(),
            Self::F32 => number!(f32).into(),
            Self::F64 => number!(f64),
        })
    }
}

/// The little-endian `u32` that starts at `offset`.
pub(super) fn u32_at(bytes: &[u8], offset: usize) -> Option<u32> {
    Some(u32::from_le_bytes(*bytes.get(offset..)?.first_chunk()?))
}
