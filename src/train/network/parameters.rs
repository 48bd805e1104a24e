//! Weights with their gradients, and the rules by which they move.

use super::algebra::{Random, Strided, add_scaled, multiply};
use crate::base::simd::vectorized;
use crate::base::tag::TagId;
use crate::network::{Layer, dot};
use crate::train::inventory::TagParts;

const TAG_RATE: f32 = 0.03;
/// The share of a full matrix's weights that a step at rate 1 would take away.
const DECAY: f32 = 0.1;

/// Values that all move at every step, by Adam.
pub(super) struct Weights {
    pub values: Vec<f32>,
    pub slopes: Vec<f32>,
    means: Vec<f32>,
    squares: Vec<f32>,
    /// What is left of the zeros that `squares` began with.
    fading: f32,
}

impl Weights {
    pub fn new(values: Vec<f32>) -> Self {
        let zeros = vec![0.0; values.len()];
        Self {
            values,
            slopes: zeros.clone(),
            means: zeros.clone(),
            squares: zeros,
            fading: 1.0,
        }
    }

    pub fn step(&mut self, rate: f32, decay: f32) {
        adam(self, rate, decay);
    }
}

vectorized! {
    fn adam(weights: &mut Weights, rate: f32, decay: f32) {
        weights.fading = (weights.fading * 0.99).max(1e-9);
        let (pull, keep) = (rate * f32::sqrt(1.0 - weights.fading), 1.0 - rate * decay);
        let moments = weights.means.iter_mut().zip(&mut weights.squares);
        for ((value, slope), (mean, square)) in weights.values.iter_mut().zip(&mut weights.slopes).zip(moments) {
            // The small constants keep unused weights out of the slow subnormal range.
            *mean = 0.9 * *mean + 0.1 * *slope + 1e-20;
            *square = 0.99 * *square + 0.01 * *slope * *slope + 1e-20;
            *value = keep * *value - pull * *mean / (square.sqrt() + 1e-3);
            *slope = 0.0;
        }
    }
}

/// A full matrix with a bias. Both sizes are multiples of 64.
pub(super) struct Dense {
    inputs: usize,
    /// A row for each input.
    pub weights: Weights,
    pub biases: Weights,
    transposed: Vec<f32>,
}

impl Dense {
    pub fn new(inputs: usize, outputs: usize, random: &mut Random) -> Self {
        let reach = f32::sqrt(3.0 / inputs as f32);
        let weights = Weights::new(
            (0..inputs * outputs)
                .map(|_| random.centered(reach))
                .collect(),
        );
        let mut dense = Self {
            inputs,
            weights,
            biases: Weights::new(vec![0.0; outputs]),
            transposed: vec![0.0; inputs * outputs],
        };
        dense.transpose();
        dense
    }

    fn transpose(&mut self) {
        let outputs = self.biases.values.len();
        for (output, row) in self.transposed.chunks_exact_mut(self.inputs).enumerate() {
            row.iter_mut()
                .zip(self.weights.values[output..].iter().step_by(outputs))
                .for_each(|(to, from)| *to = *from);
        }
    }

    /// Inputs and outputs are rows, end to end.
    pub fn forward(&self, inputs: &[f32], outputs: &mut [f32]) {
        let biases = &self.biases.values;
        outputs
            .chunks_exact_mut(biases.len())
            .for_each(|row| row.copy_from_slice(biases));
        multiply(
            Strided {
                values: inputs,
                row_step: self.inputs,
                column_step: 1,
            },
            &self.weights.values,
            biases.len(),
            outputs,
        );
    }

    /// Adds the slopes of the inputs, given those of the outputs.
    pub fn backward(&self, slopes: &[f32], inputs: &mut [f32]) {
        multiply(
            Strided {
                values: slopes,
                row_step: self.biases.values.len(),
                column_step: 1,
            },
            &self.transposed,
            self.inputs,
            inputs,
        );
    }

    /// Adds the slopes of the weights.
    pub fn learn(&mut self, inputs: &[f32], slopes: &[f32]) {
        let outputs = self.biases.values.len();
        multiply(
            Strided {
                values: inputs,
                row_step: 1,
                column_step: self.inputs,
            },
            slopes,
            outputs,
            &mut self.weights.slopes,
        );
        slopes
            .chunks_exact(outputs)
            .for_each(|row| add_scaled(&mut self.biases.slopes, 1.0, row));
    }

    pub fn step(&mut self, rate: f32) {
        self.weights.step(rate, DECAY);
        self.biases.step(rate, 0.0);
        self.transpose();
    }

    pub fn compile(&self) -> Layer {
        Layer::new(
            self.inputs,
            self.transposed
                .chunks(self.inputs)
                .zip(self.biases.values.iter().copied()),
        )
    }
}

/// Rows of which few move at a time, by AdaGrad with one step size for each row.
pub(super) struct Table<const N: usize> {
    pub rows: Vec<[f32; N]>,
    squares: Vec<f32>,
}

impl<const N: usize> Table<N> {
    /// `damping` shortens the first steps of a row, and so all steps of a rare one.
    pub fn new(rows: Vec<[f32; N]>, damping: f32) -> Self {
        Self {
            squares: vec![damping; rows.len()],
            rows,
        }
    }

    /// Moves a row against `weight` times `slopes`, whose mean square is `square`.
    #[inline(always)]
    pub fn nudge(&mut self, row: usize, weight: f32, slopes: &[f32], square: f32, rate: f32) {
        self.squares[row] += weight * weight * square;
        add_scaled(
            &mut self.rows[row],
            -rate * weight / self.squares[row].sqrt(),
            slopes,
        );
    }
}

/// A vector for each tag: the sum of its parts' vectors, worked out when first needed after a step.
pub(super) struct TagTable<'a, const N: usize> {
    parts: &'a TagParts,
    table: Table<N>,
    /// For each tag in use: its id, its vector and its slopes.
    used: Vec<(TagId, [f32; N], [f32; N])>,
    places: Vec<u32>,
    part_slopes: Vec<f32>,
}

impl<'a, const N: usize> TagTable<'a, N> {
    pub fn new(parts: &'a TagParts, random: &mut Random) -> Self {
        let rows = (0..parts.count)
            .map(|_| std::array::from_fn(|_| random.centered(0.06)))
            .collect();
        let places = vec![0; parts.of_tag.len()];
        Self {
            parts,
            table: Table::new(rows, 1.0),
            used: Vec::new(),
            places,
            part_slopes: vec![0.0; N * parts.count],
        }
    }

    #[inline(always)]
    pub fn sum(&self, tag: TagId) -> [f32; N] {
        let mut vector = [0.0; N];
        self.parts.of_tag[tag.index()]
            .iter()
            .for_each(|&part| add_scaled(&mut vector, 1.0, &self.table.rows[part as usize]));
        vector
    }

    pub fn sums(&self) -> Vec<[f32; N]> {
        (0..self.places.len() as u32)
            .map(|tag| self.sum(TagId(tag)))
            .collect()
    }

    /// Makes a tag ready for [`Self::vector`] and [`Self::slopes`] until the next step.
    #[inline(always)]
    pub fn touch(&mut self, tag: TagId) {
        if self
            .used
            .get(self.places[tag.index()] as usize)
            .is_none_or(|used| used.0 != tag)
        {
            self.places[tag.index()] = self.used.len() as u32;
            self.used.push((tag, self.sum(tag), [0.0; N]));
        }
    }

    #[inline(always)]
    pub fn vector(&self, tag: TagId) -> &[f32; N] {
        &self.used[self.places[tag.index()] as usize].1
    }

    #[inline(always)]
    pub fn slopes(&mut self, tag: TagId) -> &mut [f32; N] {
        &mut self.used[self.places[tag.index()] as usize].2
    }

    #[inline(always)]
    pub fn step(&mut self, pace: f32) {
        let (slopes, mut moved) = (self.part_slopes.as_chunks_mut::<N>().0, Vec::new());
        for (tag, _, own) in self.used.iter().filter(|used| dot(&used.2, &used.2) > 1e-8) {
            for &part in &self.parts.of_tag[tag.index()] {
                add_scaled(&mut slopes[part as usize], 1.0, own);
                moved.push(part as usize);
            }
        }
        let mut is_done = vec![false; self.parts.count];
        for part in moved {
            if !std::mem::replace(&mut is_done[part], true) {
                let own = std::mem::replace(&mut slopes[part], [0.0; N]);
                self.table
                    .nudge(part, 1.0, &own, dot(&own, &own) / N as f32, TAG_RATE * pace);
            }
        }
        self.used.clear();
    }
}
