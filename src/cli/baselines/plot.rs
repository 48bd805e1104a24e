//! Learning curves as SVG.

use askama::Template;

use super::outcome::Outcomes;
use crate::base::{Error, Result};

/// The edges of the plotting area, as in the template.
const LEFT: f64 = 60.0;
const RIGHT: f64 = 580.0;
const TOP: f64 = 20.0;
const BOTTOM: f64 = 390.0;
const LABEL_HEIGHT: f64 = 15.0;
/// One for each method, so that it keeps its colour from plot to plot.
const COLOURS: [&str; 10] = [
    "#6b6b6b", "#8c564b", "#1f77b4", "#0e9aa7", "#9467bd", "#8f8f16", "#e06c00", "#2c8c2c",
    "#c44fa0", "#d62728",
];

#[derive(Template)]
#[template(path = "curve.svg")]
struct Plot {
    /// Places and labels on either axis.
    columns: Vec<(f64, usize)>,
    rows: Vec<(f64, f64)>,
    curves: Vec<Curve>,
}

struct Curve {
    name: String,
    colour: &'static str,
    points: Vec<(f64, f64)>,
    end: f64,
    label: f64,
}

/// The place of a value between two others, rounded to keep the file short. A lone value goes to the far end.
fn scale(value: f64, (low, high): (f64, f64), (from, to): (f64, f64)) -> f64 {
    let share = if high > low {
        (value - low) / (high - low)
    } else {
        1.0
    };
    ((from + share * (to - from)) * 10.0).round() / 10.0
}

fn bounds(values: impl Iterator<Item = f64>) -> (f64, f64) {
    values.fold((f64::MAX, f64::MIN), |(low, high), value| {
        (low.min(value), high.max(value))
    })
}

impl Outcomes {
    /// Accuracy against training size, which is on a logarithmic scale.
    pub fn plot(&self) -> Result<String> {
        let sizes = || self.0[0].1.curve.iter().map(|point| point.train_words);
        let across = bounds(sizes().map(|size| libm::log(size as f64)));
        let x = |size: usize| scale(libm::log(size as f64), across, (LEFT, RIGHT));
        let points = self.0.iter().flat_map(|(_, outcome)| &outcome.curve);
        let (low, high) = bounds(points.filter_map(|point| point.accuracy.percent()));
        let step = [0.5, 1.0, 2.0, 5.0]
            .into_iter()
            .find(|step| high - low <= 8.0 * step)
            .unwrap_or(10.0);
        let (first, last) = ((low / step).floor(), (high / step).ceil());
        let y = |percent: f64| scale(percent, (first * step, last * step), (BOTTOM, TOP));

        let mut curves = Vec::new();
        for (name, outcome) in &self.0 {
            let points = outcome
                .curve
                .iter()
                .filter_map(|point| Some((x(point.train_words), y(point.accuracy.percent()?))));
            let points: Vec<_> = points.collect();
            let end = points.last().map_or(TOP, |point| point.1);
            curves.push(Curve {
                name: name.to_string(),
                colour: COLOURS[*name as usize],
                points,
                end,
                label: end,
            });
        }
        // Labels move down, away from each other, and leave room above the axis for those still to come.
        curves.sort_by(|a, b| a.end.total_cmp(&b.end));
        let (mut free, mut lowest) = (TOP, BOTTOM - LABEL_HEIGHT * curves.len() as f64);
        for curve in &mut curves {
            lowest += LABEL_HEIGHT;
            curve.label = curve.end.max(free).min(lowest).round();
            free = curve.label + LABEL_HEIGHT;
        }
        let rows = (first as u32..=last as u32)
            .map(|tick| f64::from(tick) * step)
            .map(|tick| (y(tick), tick))
            .collect();
        Plot {
            columns: sizes().map(|size| (x(size), size)).collect(),
            rows,
            curves,
        }
        .render()
        .map_err(Error::usage)
    }
}
