//! Weights with their gradients, and their optimizers: AdamW for dense ones, and AdaGrad for sparse
//! ones.

use super::algebra::{Random, Strided, add_scaled, multiply};
use crate::base::simd::vectorized;
use crate::base::tag::TagId;
use crate::network::{Layer, dot};
use crate::train::tag_parts::TagParts;

/// Trades the speed of learning for noise; tuned on dev files and folds.
const TAG_RATE: f32 = 0.03;
/// The share of a full matrix's weights that a step at rate 1 would take away. It trades fit for
/// generalization; tuned on dev files and folds.
const DECAY: f32 = 0.1;

/// Values that all move at every step, by AdamW.
pub(super) struct DenseWeights {
    pub values: Vec<f32>,
    pub gradients: Vec<f32>,
    means: Vec<f32>,
    squares: Vec<f32>,
    /// What is left of the zeros that `squares` began with.
    initial_share: f32,
}

impl DenseWeights {
    pub fn new(values: Vec<f32>) -> Self {
        let zeros = vec![0.0; values.len()];
        Self {
            values,
            gradients: zeros.clone(),
            means: zeros.clone(),
            squares: zeros,
            initial_share: 1.0,
        }
    }

    pub fn step(&mut self, rate: f32, decay: f32) {
        adam(self, rate, decay);
    }
}

vectorized! {
    fn adam(weights: &mut DenseWeights, rate: f32, decay: f32) {
        weights.initial_share = (weights.initial_share * 0.99).max(1e-9);
        let (step_size, keep) = (rate * f32::sqrt(1.0 - weights.initial_share), 1.0 - rate * decay);
        let moments = weights.means.iter_mut().zip(&mut weights.squares);
        for ((value, gradient), (mean, square)) in weights.values.iter_mut().zip(&mut weights.gradients).zip(moments) {
            // The small constants keep unused weights out of the slow subnormal range.
            *mean = 0.9 * *mean + 0.1 * *gradient + 1e-20;
            *square = 0.99 * *square + 0.01 * *gradient * *gradient + 1e-20;
            *value = keep * *value - step_size * *mean / (square.sqrt() + 1e-3);
            *gradient = 0.0;
        }
    }
}

/// A full matrix with a bias. Both sizes are multiples of 64.
pub(super) struct Dense {
    inputs: usize,
    /// A row for each input.
    pub weights: DenseWeights,
    pub biases: DenseWeights,
    transposed: Vec<f32>,
}

impl Dense {
    pub fn new(inputs: usize, outputs: usize, random: &mut Random) -> Self {
        let reach = f32::sqrt(3.0 / inputs as f32);
        let weights = DenseWeights::new(
            (0..inputs * outputs)
                .map(|_| random.centered(reach))
                .collect(),
        );
        let mut dense = Self {
            inputs,
            weights,
            biases: DenseWeights::new(vec![0.0; outputs]),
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

    /// Adds the gradients of the inputs, given those of the outputs.
    pub fn backward(&self, gradients: &[f32], inputs: &mut [f32]) {
        multiply(
            Strided {
                values: gradients,
                row_step: self.biases.values.len(),
                column_step: 1,
            },
            &self.transposed,
            self.inputs,
            inputs,
        );
    }

    /// Adds the gradients of the weights.
    pub fn accumulate(&mut self, inputs: &[f32], gradients: &[f32]) {
        let outputs = self.biases.values.len();
        multiply(
            Strided {
                values: inputs,
                row_step: 1,
                column_step: self.inputs,
            },
            gradients,
            outputs,
            &mut self.weights.gradients,
        );
        gradients
            .chunks_exact(outputs)
            .for_each(|row| add_scaled(&mut self.biases.gradients, 1.0, row));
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
pub(super) struct SparseWeights<const N: usize> {
    pub rows: Vec<[f32; N]>,
    squares: Vec<f32>,
}

impl<const N: usize> SparseWeights<N> {
    /// `damping` shortens the first steps of a row, and so all steps of a rare one.
    pub fn new(rows: Vec<[f32; N]>, damping: f32) -> Self {
        Self {
            squares: vec![damping; rows.len()],
            rows,
        }
    }

    /// Moves a row against `weight` times `gradients`, whose mean square is `square`.
    #[inline(always)]
    pub fn update(&mut self, row: usize, weight: f32, gradients: &[f32], square: f32, rate: f32) {
        self.squares[row] += weight * weight * square;
        add_scaled(
            &mut self.rows[row],
            -rate * weight / self.squares[row].sqrt(),
            gradients,
        );
    }
}

/// A vector for each tag: the sum of its parts' vectors, worked out when first needed after a step.
pub(super) struct TagTable<'a, const N: usize> {
    parts: &'a TagParts,
    table: SparseWeights<N>,
    /// For each tag in use: its id, its vector and its gradients.
    used: Vec<(TagId, [f32; N], [f32; N])>,
    places: Vec<u32>,
    part_gradients: Vec<f32>,
}

impl<'a, const N: usize> TagTable<'a, N> {
    pub fn new(parts: &'a TagParts, random: &mut Random) -> Self {
        let rows = (0..parts.count)
            .map(|_| std::array::from_fn(|_| random.centered(0.06)))
            .collect();
        let places = vec![0; parts.of_tag.len()];
        Self {
            parts,
            table: SparseWeights::new(rows, 1.0),
            used: Vec::new(),
            places,
            part_gradients: vec![0.0; N * parts.count],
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

    /// Makes a tag ready for [`Self::vector`] and [`Self::gradients`] until the next step.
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
    pub fn gradients(&mut self, tag: TagId) -> &mut [f32; N] {
        &mut self.used[self.places[tag.index()] as usize].2
    }

    #[inline(always)]
    pub fn step(&mut self, rate: f32) {
        let (gradients, mut moved) = (self.part_gradients.as_chunks_mut::<N>().0, Vec::new());
        for (tag, _, sum) in self.used.iter().filter(|used| dot(&used.2, &used.2) > 1e-8) {
            for &part in &self.parts.of_tag[tag.index()] {
                add_scaled(&mut gradients[part as usize], 1.0, sum);
                moved.push(part as usize);
            }
        }
        let mut is_done = vec![false; self.parts.count];
        for part in moved {
            if !std::mem::replace(&mut is_done[part], true) {
                let sum = std::mem::replace(&mut gradients[part], [0.0; N]);
                self.table
                    .update(part, 1.0, &sum, dot(&sum, &sum) / N as f32, TAG_RATE * rate);
            }
        }
        self.used.clear();
    }
}
