//! Takes the fields of a message in turn. ROS 1 packs them tight and little-endian. ROS 2's CDR names
//! its byte order, aligns each number to its size, and ends each string with a zero.

use crate::error::{Result, fault};
use crate::formats::large::cursor::Cursor;
use crate::formats::scalar::{Endian, Scalar};

/// In nanoseconds, as all times are.
pub(super) const SECOND: u64 = 1_000_000_000;

pub(super) struct Fields<'a> {
    rest: Cursor<'a>,
    length: usize,
    pub is_cdr: bool,
    pub endian: Endian,
}

#[derive(Clone)]
pub(super) struct Header {
    /// By the publisher's clock.
    pub stamp: u64,
    pub frame: String,
}

impl<'a> Fields<'a> {
    pub fn new(message: &'a [u8], is_cdr: bool) -> Result<Self> {
        let (endian, body) = match message {
            _ if !is_cdr => (Endian::Little, message),
            [0, 0, _, _, body @ ..] => (Endian::Big, body),
            [0, 1, _, _, body @ ..] => (Endian::Little, body),
            _ => return Err(fault!("its message is not in the plain CDR that ROS 2 records")),
        };
        Ok(Self { rest: Cursor(body), length: body.len(), is_cdr, endian })
    }

    fn take(&mut self, scalar: Scalar, count: usize) -> Result<&'a [u8]> {
        if self.is_cdr && count > 0 {
            let done = self.length - self.rest.0.len();
            self.rest.take(done.next_multiple_of(scalar.size()) - done)?;
        }
        self.rest.take(count as u64 * scalar.size() as u64)
    }

    pub fn number(&mut self, scalar: Scalar) -> Result<f64> {
        Ok(scalar.read(self.take(scalar, 1)?, 0, self.endian).unwrap_or(f64::NAN))
    }

    pub fn whole(&mut self, scalar: Scalar) -> Result<usize> {
        Ok(self.number(scalar)? as usize)
    }

    /// The bytes of a list of numbers.
    pub fn numbers(&mut self, scalar: Scalar) -> Result<&'a [u8]> {
        let count = self.whole(Scalar::U32)?;
        self.take(scalar, count)
    }

    pub fn text(&mut self) -> Result<String> {
        Ok(String::from_utf8_lossy(self.numbers(Scalar::U8)?).trim_end_matches('\0').to_owned())
    }

    pub fn list<T>(&mut self, mut item: impl FnMut(&mut Self) -> Result<T>) -> Result<Vec<T>> {
        /// Of layers, axes or fields. More than this is damage.
        const MOST_ITEMS: usize = 10_000;
        match self.whole(Scalar::U32)? {
            count @ ..=MOST_ITEMS => (0..count).map(|_| item(self)).collect(),
            _ => Err(fault!("its message is damaged")),
        }
    }

    pub fn doubles<const N: usize>(&mut self) -> Result<[f64; N]> {
        let mut numbers = [0.0; N];
        for number in &mut numbers {
            *number = self.number(Scalar::F64)?;
        }
        Ok(numbers)
    }

    /// A frame's name, without the leading slash that tf2 ignores.
    pub fn frame(&mut self) -> Result<String> {
        Ok(self.text()?.trim_start_matches('/').to_owned())
    }

    /// Takes a std_msgs/Header. Only ROS 1's has a sequence number.
    pub fn header(&mut self) -> Result<Header> {
        self.take(Scalar::U32, usize::from(!self.is_cdr))?;
        let (seconds, nanoseconds) = (self.number(Scalar::U32)?, self.number(Scalar::U32)?);
        Ok(Header { stamp: seconds as u64 * SECOND + nanoseconds as u64, frame: self.frame()? })
    }

    pub fn rest(&self) -> &'a [u8] {
        self.rest.0
    }
}
