//! A gated recurrent unit, without a reset gate, with backpropagation through time.

use super::algebra::{Random, zeroed};
use super::parameters::Dense;
use crate::base::simd::vectorized;
use crate::network::{GATES, Recurrence, STATE, WORD, sigmoid, tanh};

pub(super) struct RecurrentUnit {
    pub input: Dense,
    pub state: Dense,
    from_the_end: bool,
    /// For each word: the input's share of the gates, replaced by the gates' values.
    gates: Vec<f32>,
    /// For each word: the state before it, and the state after it.
    pub before: Vec<f32>,
    pub after: Vec<f32>,
}

impl RecurrentUnit {
    pub fn new(from_the_end: bool, random: &mut Random) -> Self {
        let [gates, before, after] = Default::default();
        let (mut input, state) = (
            Dense::new(WORD, GATES, random),
            Dense::new(STATE, GATES, random),
        );
        // At first the gate leans towards keeping the state.
        input.biases.values[..STATE].fill(1.0);
        Self {
            input,
            state,
            from_the_end,
            gates,
            before,
            after,
        }
    }

    pub fn compile(&self) -> Recurrence {
        Recurrence {
            input: self.input.compile(),
            state: self.state.compile(),
        }
    }
}

vectorized! {
    pub(super) fn forward(unit: &mut RecurrentUnit, inputs: &[f32]) {
        let words = inputs.len() / WORD;
        unit.input.forward(inputs, zeroed(&mut unit.gates, words * GATES));
        let gates = unit.gates.as_chunks_mut::<GATES>().0;
        let before = zeroed(&mut unit.before, words * STATE).as_chunks_mut::<STATE>().0;
        let after = zeroed(&mut unit.after, words * STATE).as_chunks_mut::<STATE>().0;
        let (mut state, mut from_state) = ([0.0; STATE], [0.0; GATES]);
        for step in 0..words {
            let at = if unit.from_the_end { words - 1 - step } else { step };
            before[at] = state;
            unit.state.forward(&state, &mut from_state);
            let gates = &mut gates[at];
            for lane in 0..STATE {
                let update = sigmoid(gates[lane] + from_state[lane]);
                let new = tanh(gates[STATE + lane] + from_state[STATE + lane]);
                state[lane] = new + update * (state[lane] - new);
                (gates[lane], gates[STATE + lane]) = (update, new);
            }
            after[at] = state;
        }
    }
}

vectorized! {
    /// Adds the gradients of the inputs to `gradients`. Those of the states after each word must be
    /// in `after`, and those that reach the states before each word directly in `direct`.
    pub(super) fn backward(unit: &mut RecurrentUnit, inputs: &[f32], direct: &[f32], gradients: &mut [f32]) {
        let words = inputs.len() / WORD;
        let gates = unit.gates.as_chunks_mut::<GATES>().0;
        let (before, after) = (unit.before.as_chunks::<STATE>().0, unit.after.as_chunks::<STATE>().0);
        let mut carried = [0.0; STATE];
        for step in 0..words {
            let at = if unit.from_the_end { step } else { words - 1 - step };
            let (gates, before, after) = (&mut gates[at], &before[at], &after[at]);
            for lane in 0..STATE {
                let (update, new, gradient) = (gates[lane], gates[STATE + lane], carried[lane] + after[lane]);
                gates[lane] = gradient * (before[lane] - new) * update * (1.0 - update);
                gates[STATE + lane] = gradient * (1.0 - update) * (1.0 - new * new);
                carried[lane] = gradient * update;
            }
            unit.state.backward(gates, &mut carried);
            super::algebra::add_scaled(&mut carried, 1.0, &direct[at * STATE..][..STATE]);
        }
        unit.state.accumulate(&unit.before, &unit.gates);
        unit.input.accumulate(inputs, &unit.gates);
        unit.input.backward(&unit.gates, gradients);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn gradients_match_finite_differences() {
        let mut random = Random::default();
        let mut unit = RecurrentUnit::new(true, &mut random);
        let mut inputs: Vec<f32> = (0..5 * WORD).map(|_| random.centered(1.0)).collect();
        let weights: Vec<f32> = (0..5 * STATE).map(|_| random.centered(1.0)).collect();
        let loss = |unit: &mut RecurrentUnit, inputs: &[f32]| {
            forward(unit, inputs);
            crate::network::dot(&unit.after, &weights)
        };
        let base = loss(&mut unit, &inputs);
        unit.after.clone_from(&weights);
        let mut gradients = vec![0.0; inputs.len()];
        backward(&mut unit, &inputs, &[0.0; 5 * STATE], &mut gradients);
        const STEP: f32 = 0.01;
        for at in (0..inputs.len()).step_by(23) {
            inputs[at] += STEP;
            assert!(((loss(&mut unit, &inputs) - base) / STEP - gradients[at]).abs() < 0.01);
            inputs[at] -= STEP;
        }
        for at in (0..STATE * GATES).step_by(701) {
            unit.state.weights.values[at] += STEP;
            assert!(
                ((loss(&mut unit, &inputs) - base) / STEP - unit.state.weights.gradients[at]).abs()
                    < 0.01
            );
            unit.state.weights.values[at] -= STEP;
        }
    }
}
