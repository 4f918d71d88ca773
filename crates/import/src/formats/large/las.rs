//! ASPRS LAS 1.0 to 1.4, in any point format, and its compressed form LAZ.

use glam::DVec3;

use super::cursor::Cursor;
use super::laz;
use crate::content::{Cloud, Content, Measure, mercator_scale};
use crate::error::{Result, fault, require};
use crate::formats::crs::{Crs, GeoKeys};
use crate::formats::scalar::u32_at;
use crate::formats::{Reading, text};
use crate::{Axis, Unit, limits};

const PROJECTION: &[u8] = b"LASF_Projection";
const WKT: u16 = 2112;
const GEO_KEYS: u16 = 34735;
const GEO_DOUBLES: u16 = 34736;
const LASZIP: (&[u8], u16) = (b"laszip encoded", 22204);
/// The size of point format 0, with which all the others start.
const SMALLEST_POINT: usize = 20;
/// From this point format on, the class has a byte of its own.
const FIRST_EXTENDED_FORMAT: u8 = 6;
const NOISE_CLASSES: [u8; 2] = [7, 18];
const PROJECT: &str = "project it, as with `pdal translate in.las out.las reprojection \
                       --filters.reprojection.out_srs=EPSG:32633` for UTM zone 33N";

/// A variable-length record: whose it is, its number, and its data.
type Record<'a> = (&'a [u8], u16, &'a [u8]);

pub(super) fn read(bytes: &[u8], reading: &mut Reading) -> Result<(&'static str, Content)> {
    let file = Cursor(bytes);
    let is_extended = file.at(25)?.u8()? >= 4;
    let start = file.at(96)?.u32()?;
    let mut header = file.at(104)?;
    let (format, size, short_count) = (header.u8()?, usize::from(header.u16()?), header.u32()?);
    let long_count = if is_extended { file.at(247)?.u64()? } else { 0 };
    let count = limits::points(long_count.max(short_count.into()))?;
    require!(size >= SMALLEST_POINT, "its points are {size} bytes each, so it is damaged");
    let vector = |at: usize| -> Result<DVec3> {
        let [x, y, z] = [0, 8, 16].map(|axis| file.at(at + axis)?.u64().map(f64::from_bits));
        Ok(DVec3::new(x?, y?, z?))
    };
    let (scale, offset) = (vector(131)?, vector(155)?);
    let records = records(file, is_extended)?;

    // LASzip marks the format with its top bits.
    let (is_packed, format) = (format >= 64, format % 64);
    let (mut cloud, mut done, mut noise) = (Cloud::default(), 0, 0);
    let mut add = |point: &[u8]| {
        done += 1;
        reading.advance(|| f64::from(done) / count as f64);
        let (is_withheld, class) = match format < FIRST_EXTENDED_FORMAT {
            true => (point[15] & 0x80 != 0, point[15] & 0x1f),
            false => (point[15] & 0x04 != 0, point[16]),
        };
        if is_withheld || NOISE_CLASSES.contains(&class) {
            noise += 1;
            return Ok(());
        }
        let steps = [0, 4, 8].map(|at| f64::from(u32_at(point, at).unwrap_or(0).cast_signed()));
        cloud.push(DVec3::from(steps) * scale + offset)
    };
    if is_packed {
        let recipe = find(&records, LASZIP).ok_or_else(|| fault!("it has no LASzip record"))?;
        laz::unpack(bytes, start.into(), recipe, [count, size], &mut add)?;
    } else {
        let points = file.at(start)?.take(count as u64 * size as u64)?;
        points.chunks_exact(size).try_for_each(add)?;
    }
    if noise > 0 {
        reading.notes.push(format!("{noise} points marked as noise or withheld are left out."));
    }
    let cloud = in_one_unit(cloud, crs(&records), reading)?;
    let cloud = Cloud { up: Some(Axis::Z), usually_metres: true, ..cloud };
    Ok((if is_packed { "LAZ" } else { "LAS" }, Content::Cloud(cloud)))
}

fn records(file: Cursor<'_>, is_extended: bool) -> Result<Vec<Record<'_>>> {
    let mut lists = vec![(u64::from(file.at(94)?.u16()?), file.at(100)?.u32()?, false)];
    if is_extended {
        lists.push((file.at(235)?.u64()?, file.at(243)?.u32()?, true));
    }
    let mut records = Vec::new();
    for (start, count, is_long) in lists.into_iter().filter(|(_, count, _)| *count > 0) {
        let mut rest = file.at(start)?;
        for _ in 0..count {
            let (owner, number) = (&rest.take(18)?[2..], rest.u16()?);
            let length = if is_long { rest.u64()? } else { rest.u16()?.into() };
            let _description = rest.take(32)?;
            records.push((owner, number, rest.take(length)?));
        }
    }
    Ok(records)
}

fn find<'a>(records: &[Record<'a>], (owner, number): (&[u8], u16)) -> Option<&'a [u8]> {
    records
        .iter()
        .find(|record| record.0.starts_with(owner) && record.1 == number)
        .map(|record| record.2)
}

fn crs(records: &[Record]) -> Crs {
    let data = |number| find(records, (PROJECTION, number)).unwrap_or_default();
    let keys = GeoKeys {
        directory: data(GEO_KEYS).as_chunks().0.iter().copied().map(u16::from_le_bytes).collect(),
        doubles: data(GEO_DOUBLES).as_chunks().0.iter().copied().map(f64::from_le_bytes).collect(),
    };
    let (wkt, keys) = (Crs::of_text(&text::decode(data(WKT))), keys.crs());
    Crs {
        ground: wkt.ground.or(keys.ground),
        heights: wkt.heights.or(keys.heights),
        is_geocentric: wkt.is_geocentric || keys.is_geocentric,
    }
}

/// A cloud has one unit, so its heights are brought to that of its positions.
fn in_one_unit(mut cloud: Cloud, crs: Crs, reading: &mut Reading) -> Result<Cloud> {
    require!(
        !crs.is_geocentric,
        "its positions are geocentric (ECEF), so no axis is up: {PROJECT}"
    );
    let (ground, heights) = match crs.ground {
        Some(Measure::Degrees) => return Err(fault!("its positions are in degrees: {PROJECT}")),
        Some(Measure::Mercator) => {
            let northing = cloud.points.first().map_or(0.0, |point| point.y);
            let (scale, note) = mercator_scale(northing);
            reading.notes.push(note);
            (Unit::of_length(scale), crs.heights.or(Some(Unit::METRES)))
        }
        Some(Measure::Length(units)) => (Some(units), crs.heights),
        Some(Measure::AsHeights) | None => (crs.heights, crs.heights),
    };
    if let Some((ground, heights)) =
        ground.zip(heights).filter(|(ground, heights)| ground != heights)
    {
        cloud.points.iter_mut().for_each(|point| point.z *= heights.metres() / ground.metres());
        reading.notes.push(format!("Its heights are in {heights}. Poses give them in {ground}."));
    }
    Ok(Cloud { units: ground, ..cloud })
}
