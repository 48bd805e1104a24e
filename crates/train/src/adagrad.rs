//! The AdaGrad update (Duchi, Hazan and Singer 2011), shared by every learner with sparse features.

/// The optimizer's state for one weight, or for one row of weights that share a step size: the sum
/// of all squared gradients so far.
#[derive(Clone, Copy)]
pub struct AdaGrad(f32);

impl AdaGrad {
    /// A larger initial accumulator shortens the first steps, and so keeps the weights of rare
    /// features small.
    pub const fn new(initial_accumulator: f32) -> Self {
        Self(initial_accumulator)
    }

    /// Records the gradient of the loss, and returns the amount to add to the weight.
    #[inline(always)]
    pub fn step(&mut self, rate: f32, gradient: f32) -> f32 {
        self.row_step(rate, gradient, 1.0)
    }

    /// The step for a row whose gradient is `scale` times a vector with the given mean square.
    /// Returns the multiple of that vector to add to the row.
    #[inline(always)]
    pub(crate) fn row_step(&mut self, rate: f32, scale: f32, mean_square: f32) -> f32 {
        self.0 += scale * scale * mean_square;
        -rate * scale / self.0.sqrt()
    }
}
