//! Weights with their gradients, and their optimizers: AdamW for dense ones, and AdaGrad for sparse
//! ones.

use flexia_core::base::simd::vectorized;
use flexia_core::network::Layer;

use super::algebra::{Random, Strided, add_scaled, multiply};
use crate::adagrad::AdaGrad;

/// AdamW's weight decay for matrices. Tuned on dev files and by cross-validation.
const WEIGHT_DECAY: f32 = 0.1;

/// Weights that are all updated at every step, by AdamW.
pub(super) struct DenseWeights {
    pub values: Vec<f32>,
    gradients: Vec<f32>,
    means: Vec<f32>,
    squares: Vec<f32>,
    /// The weight that the initial zeros still have in `squares`, for Adam's bias correction.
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

    /// Adds a replica's gradients to this batch, and resets them to zero.
    #[inline(always)]
    pub fn absorb(&mut self, gradients: &mut [f32]) {
        for (sum, gradient) in self.gradients.iter_mut().zip(gradients) {
            *sum += std::mem::take(gradient);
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
        let values = weights.values.iter_mut().zip(&mut weights.gradients);
        let moments = weights.means.iter_mut().zip(&mut weights.squares);
        for ((value, gradient), (mean, square)) in values.zip(moments) {
            // The small constants keep unused weights out of the slow subnormal range.
            *mean = 0.9 * *mean + 0.1 * *gradient + 1e-20;
            *square = 0.99 * *square + 0.01 * *gradient * *gradient + 1e-20;
            *value = keep * *value - step_size * *mean / (square.sqrt() + 1e-3);
            *gradient = 0.0;
        }
    }
}

/// A fully connected layer with a bias. Both dimensions are multiples of 64.
pub(super) struct Dense {
    inputs: usize,
    /// A row for each input.
    pub weights: DenseWeights,
    pub biases: DenseWeights,
    transposed: Vec<f32>,
    decay: f32,
}

impl Dense {
    pub fn new(inputs: usize, outputs: usize, random: &mut Random) -> Self {
        let bound = f32::sqrt(3.0 / inputs as f32);
        let weights = (0..inputs * outputs).map(|_| random.symmetric_uniform(bound));
        Self::of(weights.collect(), vec![0.0; outputs], WEIGHT_DECAY)
    }

    /// A layer that passes no gradient back until it has learned something.
    pub fn zeros(inputs: usize, outputs: usize) -> Self {
        Self::of(
            vec![0.0; inputs * outputs],
            vec![0.0; outputs],
            WEIGHT_DECAY,
        )
    }

    /// A trained layer. Its weights do not decay, since the text that they were learned from is
    /// not there to restore them.
    pub fn inherited(layer: &Layer) -> Self {
        let outputs = (0..layer.outputs()).map(|output| layer.dequantized(output));
        let (columns, biases): (Vec<_>, Vec<_>) = outputs.unzip();
        let row = |input| columns.iter().map(move |column: &Vec<f32>| column[input]);
        Self::of((0..columns[0].len()).flat_map(row).collect(), biases, 0.0)
    }

    fn of(weights: Vec<f32>, biases: Vec<f32>, decay: f32) -> Self {
        let mut dense = Self {
            inputs: weights.len() / biases.len(),
            transposed: vec![0.0; weights.len()],
            weights: DenseWeights::new(weights),
            biases: DenseWeights::new(biases),
            decay,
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

    /// `inputs` and `outputs` are row-major, with one row for each word.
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

    #[inline(always)]
    pub fn absorb(&mut self, gradients: &mut DenseGradients) {
        self.weights.absorb(&mut gradients.weights);
        self.biases.absorb(&mut gradients.biases);
    }

    pub fn step(&mut self, rate: f32) {
        self.weights.step(rate, self.decay);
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

/// The gradients that one replica has accumulated for a [`Dense`] layer.
pub(super) struct DenseGradients {
    pub weights: Vec<f32>,
    biases: Vec<f32>,
}

impl DenseGradients {
    pub fn new(layer: &Dense) -> Self {
        Self {
            weights: vec![0.0; layer.weights.values.len()],
            biases: vec![0.0; layer.biases.values.len()],
        }
    }

    /// Accumulates the gradients of the weights, given the layer's inputs and the gradients of its
    /// outputs.
    pub fn accumulate(&mut self, inputs: &[f32], gradients: &[f32]) {
        let outputs = self.biases.len();
        let transposed = Strided {
            values: inputs,
            row_step: 1,
            column_step: self.weights.len() / outputs,
        };
        multiply(transposed, gradients, outputs, &mut self.weights);
        for row in gradients.chunks_exact(outputs) {
            add_scaled(&mut self.biases, 1.0, row);
        }
    }
}

/// A table in which only a few rows are updated at a time, by AdaGrad with one step size for each
/// row.
pub(super) struct SparseWeights<const N: usize> {
    pub rows: Vec<[f32; N]>,
    optimizers: Vec<AdaGrad>,
}

impl<const N: usize> SparseWeights<N> {
    pub fn new(rows: Vec<[f32; N]>, initial_accumulator: f32) -> Self {
        Self {
            optimizers: vec![AdaGrad::new(initial_accumulator); rows.len()],
            rows,
        }
    }

    /// Updates a row whose gradient is `weight` times `gradients`. `square` is the mean square of
    /// `gradients`.
    #[inline(always)]
    pub fn update(&mut self, row: usize, weight: f32, gradients: &[f32], square: f32, rate: f32) {
        let factor = self.optimizers[row].row_step(rate, weight, square);
        add_scaled(&mut self.rows[row], factor, gradients);
    }
}
