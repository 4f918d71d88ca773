//! sensor_msgs/PointCloud2, and the CustomMsg of Livox's drivers.

use glam::DVec3;

use super::fields::Fields;
use crate::content::is_usable;
use crate::error::{Result, fault, require};
use crate::formats::scalar::{Endian, Scalar};
use crate::limits;

/// PointField's types, which count from 1.
const TYPES: [Scalar; 8] = {
    use Scalar::{F32, F64, I8, I16, I32, U8, U16, U32};
    [I8, U8, I16, U16, I32, U32, F32, F64]
};

/// A message's points, which are decoded only when they are asked for.
pub(super) struct Points<'a> {
    pub count: usize,
    cols: usize,
    point_step: usize,
    row_step: usize,
    /// The offset and the type of x, y and z in a point.
    axes: [(usize, Scalar); 3],
    data: &'a [u8],
    endian: Endian,
}

impl<'a> Points<'a> {
    pub fn take(mut fields: Fields<'a>) -> Result<Self> {
        let (rows, cols) = (fields.whole(Scalar::U32)?, fields.whole(Scalar::U32)?);
        let parts = fields.list(|fields| {
            let (name, offset) = (fields.text()?, fields.whole(Scalar::U32)?);
            let (kind, _count) = (fields.whole(Scalar::U8)?, fields.whole(Scalar::U32)?);
            Ok((name, offset, TYPES.get(kind.wrapping_sub(1)).copied()))
        })?;
        let endian = if fields.whole(Scalar::U8)? == 0 { Endian::Little } else { Endian::Big };
        let (point_step, row_step) = (fields.whole(Scalar::U32)?, fields.whole(Scalar::U32)?);
        let data = fields.numbers(Scalar::U8)?;
        let count = limits::points(rows as u64 * cols as u64)?;
        // An empty cloud often has no fields either.
        if count == 0 {
            let axes = [(0, Scalar::F32); 3];
            return Ok(Self { count, cols, point_step, row_step, axes, data, endian });
        }
        let [x, y, z] = ["x", "y", "z"].map(|axis| {
            let part = parts.iter().find(|(name, ..)| name.eq_ignore_ascii_case(axis));
            part.and_then(|(_, offset, scalar)| Some((*offset, (*scalar)?)))
                .filter(|(offset, scalar)| offset.saturating_add(scalar.size()) <= point_step)
                .ok_or_else(|| fault!("its points have no {axis} of a known type"))
        });
        let axes = [x?, y?, z?];
        // Some drivers leave the rows' step at 0.
        let row_size = cols as u64 * point_step as u64;
        let row_step = row_size.max(row_step as u64);
        require!(
            row_step.saturating_mul(rows as u64 - 1).saturating_add(row_size) <= data.len() as u64,
            "its cloud has fewer bytes than its {count} points need"
        );
        Ok(Self { count, cols, point_step, row_step: row_step as usize, axes, data, endian })
    }

    /// Each point is a time, x, y, z, and two or three single bytes, by the driver's version.
    pub fn take_livox(mut fields: Fields<'a>) -> Result<Self> {
        let (_time_base, _count) = (fields.number(Scalar::U64)?, fields.number(Scalar::U32)?);
        let _lidar_and_reserved = fields.number(Scalar::U32)?;
        let count = limits::points(fields.whole(Scalar::U32)? as u64)?;
        let data = fields.rest();
        let point_step = if fields.is_cdr { 20 } else { data.len() / count.max(1) };
        // CDR pads each point but the last.
        require!(
            count == 0 || ((18..=20).contains(&point_step) && count * point_step <= data.len() + 2),
            "its bytes do not fit its {count} Livox points"
        );
        let axes = [4, 8, 12].map(|offset| (offset, Scalar::F32));
        Ok(Self { count, cols: count, point_step, row_step: 0, axes, data, endian: fields.endian })
    }

    /// None for a beam that did not return, which drivers write as NaN or as the sensor's origin.
    pub fn at(&self, index: usize) -> Option<DVec3> {
        let start = index / self.cols * self.row_step + index % self.cols * self.point_step;
        let read =
            |(offset, scalar): (usize, Scalar)| scalar.read(self.data, start + offset, self.endian);
        let [x, y, z] = self.axes;
        let point = DVec3::new(read(x)?, read(y)?, read(z)?);
        (is_usable(point) && point != DVec3::ZERO).then_some(point)
    }
}
