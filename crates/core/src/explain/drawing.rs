//! The terrain and the search in forms that are easy to paint.

use ndarray::Array2;

use crate::candidates::Site;
use crate::geometry::Pose;
use crate::placement::carve;
use crate::terrain::Terrain;

impl Terrain {
    /// For each pixel, the surface whose poses cover it, or -1.
    pub fn surface_pixels(&self) -> Array2<i32> {
        let ground = &self.ground;
        let mut pixels = vec![-1; ground.map.pixels().len()];
        for (surface, poses) in (0..).zip(&self.bare) {
            for run in &poses.runs {
                for row in run.row..run.row + ground.pose_side {
                    let end = run.end + ground.pose_side - 1;
                    pixels[ground.index(row, run.start)..ground.index(row, end)].fill(surface);
                }
            }
        }
        Array2::from_shape_vec(ground.map.heights().dim(), pixels).expect("one value a pixel")
    }

    /// The cliffs that border a known pixel, as segments `[x0, y0, x1, y1]` in metres.
    pub fn cliffs(&self) -> Vec<[f32; 4]> {
        let ground = &self.ground;
        let mut segments: Vec<[i32; 4]> = Vec::new();
        // Joins a one-pixel segment to `last` if it carries on from there.
        let mut add = |last: &mut usize, segment: [i32; 4]| match segments.get_mut(*last) {
            Some(before) if before[2..] == segment[..2] => {
                before[2..].copy_from_slice(&segment[2..])
            }
            _ => {
                *last = segments.len();
                segments.push(segment);
            }
        };
        let mut last_upright = vec![usize::MAX; ground.cols as usize];
        let mut last_level = usize::MAX;
        for pixel in (0..ground.rows).flat_map(|row| ground.cliff_pixels(row, 0..ground.cols)) {
            let (row, col) = (pixel.row, pixel.col);
            let borders = |row_b, col_b| {
                ground.contains(row_b, col_b)
                    && (ground.is_known(row, col) || ground.is_known(row_b, col_b))
            };
            if !ground.leads_right(pixel) && borders(row, col + 1) {
                add(&mut last_upright[col as usize], [col + 1, row, col + 1, row + 1]);
            }
            if !ground.leads_down(pixel) && borders(row + 1, col) {
                add(&mut last_level, [col, row + 1, col + 1, row + 1]);
            }
        }
        let metres = |pixels: i32| (f64::from(pixels) * ground.resolution()) as f32;
        segments.into_iter().map(|segment| segment.map(metres)).collect()
    }
}

impl Site {
    /// The part of a surface that a [`Conflict::CutOff`](crate::Conflict::CutOff) names, for drawing: what the
    /// robot's centre could reach, as rectangles `[x, y, width, height]` in metres. A buried
    /// surface is given whole.
    pub fn piece(&self, by: &[u32], place: u32) -> Vec<[f32; 4]> {
        let ground = &self.terrain().ground;
        let pose = Pose {
            row: (place / ground.cols as u32) as i32,
            col: (place % ground.cols as u32) as i32,
        };
        let Some(surface) = self.terrain().surface_at(pose) else { return Vec::new() };
        let known = by.iter().filter_map(|id| self.known(*id));
        let left = carve(self.terrain(), surface, known.map(|id| self.footprint(id)));
        let runs: Vec<_> = match left.component_at(pose).filter(|_| left.stands().next().is_some())
        {
            Some(component) => left.runs_of(component).collect(),
            None => self.terrain().bare[surface].runs.clone(),
        };
        let pixel = ground.resolution();
        let rectangles = runs.into_iter().map(|run| {
            let [x, y] = ground.centre(run.first());
            [x - pixel / 2.0, y - pixel / 2.0, f64::from(run.len()) * pixel, pixel]
                .map(|value| value as f32)
        });
        rectangles.collect()
    }
}
