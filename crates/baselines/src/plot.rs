//! Learning curves as SVG.

use askama::Template;
use flexia_core::base::{Error, Result};

use super::results::{CurvePoint, ExperimentResults};

/// The edges of the plotting area, as in the template.
const LEFT: f64 = 60.0;
const RIGHT: f64 = 580.0;
const TOP: f64 = 20.0;
const BOTTOM: f64 = 390.0;
const LABEL_HEIGHT: f64 = 15.0;
/// The possible tick intervals on the accuracy axis, in percent, and the interval used if none of
/// them is large enough.
const TICK_STEPS: [f64; 4] = [0.5, 1.0, 2.0, 5.0];
const FALLBACK_TICK_STEP: f64 = 10.0;
/// The accuracy axis uses the smallest interval that covers its range in at most this many steps.
const MAX_TICK_STEPS: f64 = 8.0;
/// One for each method, so that it keeps its colour from plot to plot.
const COLOURS: [&str; 10] = [
    "#6b6b6b", "#8c564b", "#1f77b4", "#0e9aa7", "#9467bd", "#8f8f16", "#e06c00", "#2c8c2c",
    "#c44fa0", "#d62728",
];

#[derive(Template)]
#[template(path = "curve.svg")]
struct CurvePlot {
    /// The coordinate and label of each tick, on the x axis and on the y axis.
    columns: Vec<(f64, usize)>,
    rows: Vec<(f64, f64)>,
    curves: Vec<PlottedCurve>,
}

struct PlottedCurve {
    name: String,
    colour: &'static str,
    points: Vec<(f64, f64)>,
    /// The y coordinates of the curve's last point and of its label.
    end: f64,
    label: f64,
}

/// Maps a value linearly from `low..high` to `from..to`, rounding to a tenth to keep the file
/// short. If `low` equals `high`, the result is `to`.
fn scale(value: f64, (low, high): (f64, f64), (from, to): (f64, f64)) -> f64 {
    let share = if high > low {
        (value - low) / (high - low)
    } else {
        1.0
    };
    let place = from + share * (to - from);
    (place * 10.0).round() / 10.0
}

/// The minimum and the maximum.
fn bounds(values: impl Iterator<Item = f64>) -> (f64, f64) {
    values.fold((f64::MAX, f64::MIN), |(low, high), value| {
        (low.min(value), high.max(value))
    })
}

fn tick_step(range: f64) -> f64 {
    let mut steps = TICK_STEPS.into_iter();
    steps
        .find(|step| range <= MAX_TICK_STEPS * step)
        .unwrap_or(FALLBACK_TICK_STEP)
}

/// Moves labels so that they do not overlap and all fit above the x axis.
fn spread_labels(curves: &mut [PlottedCurve]) {
    curves.sort_by(|a, b| a.end.total_cmp(&b.end));
    let mut highest = TOP;
    let mut lowest = BOTTOM - LABEL_HEIGHT * curves.len() as f64;
    for curve in curves {
        lowest += LABEL_HEIGHT;
        curve.label = curve.end.max(highest).min(lowest).round();
        highest = curve.label + LABEL_HEIGHT;
    }
}

impl ExperimentResults {
    /// Plots accuracy against training size, with the size on a logarithmic scale.
    pub fn plot(&self) -> Result<String> {
        let log = |size: usize| libm::log(size as f64);
        let log_sizes = bounds(self.curve_sizes().map(log));
        let x = |size: usize| scale(log(size), log_sizes, (LEFT, RIGHT));

        let all_points = self.0.iter().flat_map(|(_, result)| &result.curve);
        let (low, high) = bounds(all_points.filter_map(|point| point.accuracy.percent()));
        let step = tick_step(high - low);
        let (first_tick, last_tick) = ((low / step).floor(), (high / step).ceil());
        let y = |percent: f64| {
            scale(
                percent,
                (first_tick * step, last_tick * step),
                (BOTTOM, TOP),
            )
        };

        let place = |point: &CurvePoint| Some((x(point.train_words), y(point.accuracy.percent()?)));
        let mut curves = Vec::new();
        for (name, result) in &self.0 {
            let points: Vec<_> = result.curve.iter().filter_map(place).collect();
            let end = points.last().map_or(TOP, |&(_, height)| height);
            curves.push(PlottedCurve {
                name: name.to_string(),
                colour: COLOURS[*name as usize],
                points,
                end,
                label: end,
            });
        }
        spread_labels(&mut curves);

        let ticks = (first_tick as u32..=last_tick as u32).map(|tick| f64::from(tick) * step);
        let plot = CurvePlot {
            columns: self.curve_sizes().map(|size| (x(size), size)).collect(),
            rows: ticks.map(|percent| (y(percent), percent)).collect(),
            curves,
        };
        plot.render().map_err(Error::usage)
    }
}
