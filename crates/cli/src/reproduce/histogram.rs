//! The paper's Fig. 6: how many boards took how long, with both axes logarithmic.

use super::trial::{SOLVERS, Trial};

/// The upper ends of the bins, in seconds. The last bin takes all slower boards.
const BINS: [(f64, &str); 14] = [
    (0.0002, "0.2 ms"),
    (0.0005, "0.5 ms"),
    (0.001, "1 ms"),
    (0.002, "2 ms"),
    (0.005, "5 ms"),
    (0.01, "10 ms"),
    (0.02, "20 ms"),
    (0.05, "50 ms"),
    (0.1, "0.1 s"),
    (0.2, "0.2 s"),
    (0.5, "0.5 s"),
    (1.0, "1 s"),
    (10.0, "10 s"),
    (f64::INFINITY, "longer"),
];

const COLOURS: [&str; 2] = ["#e69f00", "#0b63a8"];

/// Each bin's label, and its count for each solver.
pub struct Histogram(Vec<(&'static str, [usize; 2])>);

impl Histogram {
    pub fn of(trials: &[Trial]) -> Self {
        let mut bins = BINS.map(|(_, label)| (label, [0; 2])).to_vec();
        let mut timed_out = [0; 2];
        for (solver, run) in trials.iter().flat_map(|trial| trial.runs.iter().enumerate()) {
            let bin = BINS.partition_point(|&(end, _)| end < run.plan.stats.total_s);
            let counts = if run.plan.proven { &mut bins[bin].1 } else { &mut timed_out };
            counts[solver] += 1;
        }
        while bins.pop_if(|(_, counts)| *counts == [0; 2]).is_some() {}
        bins.push(("timed out", timed_out));
        Self(bins)
    }

    /// A bar's length as a share of the longest. One board still shows.
    fn share(&self, count: usize) -> f64 {
        let most = self.0.iter().flat_map(|(_, counts)| *counts).max().unwrap_or(0).max(1);
        (2.0 * count as f64).ln().max(0.0) / (2.0 * most as f64).ln()
    }

    pub fn report(&self) -> String {
        let line = |label: &str, [first, second]: [String; 2]| {
            format!("{label:>9}  {first:<34}{second}").trim_end().to_owned() + "\n"
        };
        let bar = |count| {
            format!("{count:>4} {}", "#".repeat((26.0 * self.share(count)).ceil() as usize))
        };
        let bars: String =
            self.0.iter().map(|(label, counts)| line(label, counts.map(bar))).collect();
        format!(
            "## Fig. 6\n\nBoards by their time from map to verified plan. The bars are logarithmic.\n\n\
             ```text\n{}{bars}```",
            line("up to", SOLVERS.map(|(_, name)| name.into()))
        )
    }

    pub fn svg(&self) -> String {
        let step = 680.0 / self.0.len() as f64;
        let mut shapes = Vec::new();
        for (index, (label, counts)) in self.0.iter().enumerate() {
            let middle = 20.0 + (index as f64 + 0.5) * step;
            shapes.push(format!(r#"<text x="{middle:.0}" y="298">{label}</text>"#));
            for (solver, &count) in counts.iter().enumerate().filter(|(_, count)| **count > 0) {
                let (width, height) = (0.4 * step, 200.0 * self.share(count));
                let (x, y) = (middle + (solver as f64 - 1.0) * width, 280.0 - height);
                shapes.push(format!(
                    r#"<rect x="{x:.1}" y="{y:.1}" width="{width:.1}" height="{height:.1}" fill="{}"/><text x="{:.0}" y="{:.0}">{count}</text>"#,
                    COLOURS[solver],
                    x + width / 2.0,
                    y - 5.0
                ));
            }
        }
        for (x, ((_, name), colour)) in [470, 590].into_iter().zip(SOLVERS.iter().zip(COLOURS)) {
            shapes.push(format!(
                r#"<rect x="{x}" y="19" width="12" height="12" fill="{colour}"/><text x="{}" y="30" text-anchor="start">{name}</text>"#,
                x + 18
            ));
        }
        format!(
            r##"<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 720 340" width="720" height="340" font-family="Helvetica, Arial, sans-serif" font-size="12" text-anchor="middle" fill="#1c2430">
<rect width="720" height="340" fill="#fff"/>
<text x="20" y="30" font-size="15" font-weight="bold" text-anchor="start">Random boards by time (logarithmic counts)</text>
{}
<path d="M20 280h680" stroke="#1c2430"/>
<text x="360" y="324">Time from map to verified plan, up to</text>
</svg>
"##,
            shapes.join("\n")
        )
    }
}
