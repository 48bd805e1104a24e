//! A gated recurrent unit, without a reset gate, with backpropagation through time.

use flexia_core::base::simd::vectorized;
use flexia_core::network::{GATES, Recurrence, STATE, WORD, sigmoid, tanh};

use super::algebra::{Random, zeroed};
use super::parameters::{Dense, DenseGradients};

pub(super) struct RecurrentUnit {
    pub input: Dense,
    pub state: Dense,
    is_right_to_left: bool,
}

/// The activations from running a unit over one sequence.
#[derive(Default)]
pub(super) struct Activations {
    /// One row for each word. It first holds the input's contribution to the gates, then the gate
    /// values, and after the backward pass their gradients.
    gates: Vec<f32>,
    /// For each word: the state before it, and the state after it.
    pub before: Vec<f32>,
    pub after: Vec<f32>,
}

pub(super) struct UnitGradients {
    pub input: DenseGradients,
    pub state: DenseGradients,
}

impl UnitGradients {
    pub fn new(unit: &RecurrentUnit) -> Self {
        Self {
            input: DenseGradients::new(&unit.input),
            state: DenseGradients::new(&unit.state),
        }
    }
}

impl RecurrentUnit {
    pub fn new(is_right_to_left: bool, random: &mut Random) -> Self {
        let (mut input, state) = (
            Dense::new(WORD, GATES, random),
            Dense::new(STATE, GATES, random),
        );
        // Initialize the update gate so that it tends to keep the previous state.
        input.biases.values[..STATE].fill(1.0);
        Self {
            input,
            state,
            is_right_to_left,
        }
    }

    pub fn inherited(is_right_to_left: bool, unit: &Recurrence) -> Self {
        Self {
            input: Dense::inherited(&unit.input),
            state: Dense::inherited(&unit.state),
            is_right_to_left,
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
    pub(super) fn forward(unit: &RecurrentUnit, pass: &mut Activations, inputs: &[f32]) {
        let words = inputs.len() / WORD;
        unit.input.forward(inputs, zeroed(&mut pass.gates, words * GATES));
        let gates = pass.gates.as_chunks_mut::<GATES>().0;
        let before = zeroed(&mut pass.before, words * STATE).as_chunks_mut::<STATE>().0;
        let after = zeroed(&mut pass.after, words * STATE).as_chunks_mut::<STATE>().0;
        let (mut state, mut from_state) = ([0.0; STATE], [0.0; GATES]);
        for step in 0..words {
            let at = if unit.is_right_to_left { words - 1 - step } else { step };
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
    /// Accumulates the gradients of the unit's weights and of its inputs. On entry, `pass.after`
    /// must hold the gradients of the state after each word. `direct` holds the gradients that the
    /// auxiliary head sends to the state before each word.
    pub(super) fn backward(
        unit: &RecurrentUnit,
        pass: &mut Activations,
        inputs: &[f32],
        direct: &[f32],
        unit_gradients: &mut UnitGradients,
        input_gradients: &mut [f32],
    ) {
        let words = inputs.len() / WORD;
        let gates = pass.gates.as_chunks_mut::<GATES>().0;
        let before = pass.before.as_chunks::<STATE>().0;
        let after = pass.after.as_chunks::<STATE>().0;
        let mut carried = [0.0; STATE];
        for step in 0..words {
            let at = if unit.is_right_to_left { step } else { words - 1 - step };
            let (gates, before, after) = (&mut gates[at], &before[at], &after[at]);
            for lane in 0..STATE {
                let (update, new) = (gates[lane], gates[STATE + lane]);
                let gradient = carried[lane] + after[lane];
                gates[lane] = gradient * (before[lane] - new) * update * (1.0 - update);
                gates[STATE + lane] = gradient * (1.0 - update) * (1.0 - new * new);
                carried[lane] = gradient * update;
            }
            unit.state.backward(gates, &mut carried);
            super::algebra::add_scaled(&mut carried, 1.0, &direct[at * STATE..][..STATE]);
        }
        unit_gradients.state.accumulate(&pass.before, &pass.gates);
        unit_gradients.input.accumulate(inputs, &pass.gates);
        unit.input.backward(&pass.gates, input_gradients);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn gradients_match_finite_differences() {
        let mut random = Random::default();
        let mut unit = RecurrentUnit::new(true, &mut random);
        let mut inputs: Vec<f32> = (0..5 * WORD)
            .map(|_| random.symmetric_uniform(1.0))
            .collect();
        let weights: Vec<f32> = (0..5 * STATE)
            .map(|_| random.symmetric_uniform(1.0))
            .collect();
        let loss = |unit: &RecurrentUnit, inputs: &[f32]| {
            let mut pass = Activations::default();
            forward(unit, &mut pass, inputs);
            flexia_core::network::dot(&pass.after, &weights)
        };
        let base = loss(&unit, &inputs);
        let (mut pass, mut unit_gradients) = (Activations::default(), UnitGradients::new(&unit));
        forward(&unit, &mut pass, &inputs);
        pass.after.clone_from(&weights);
        let mut gradients = vec![0.0; inputs.len()];
        backward(
            &unit,
            &mut pass,
            &inputs,
            &[0.0; 5 * STATE],
            &mut unit_gradients,
            &mut gradients,
        );
        const STEP: f32 = 0.01;
        for at in (0..inputs.len()).step_by(23) {
            inputs[at] += STEP;
            assert!(((loss(&unit, &inputs) - base) / STEP - gradients[at]).abs() < 0.01);
            inputs[at] -= STEP;
        }
        for at in (0..STATE * GATES).step_by(701) {
            unit.state.weights.values[at] += STEP;
            assert!(
                ((loss(&unit, &inputs) - base) / STEP - unit_gradients.state.weights[at]).abs()
                    < 0.01
            );
            unit.state.weights.values[at] -= STEP;
        }
    }
}
