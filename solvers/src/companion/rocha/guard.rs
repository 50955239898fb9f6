//! The guard against zig-zag: rows within ε count as active, and ε shrinks with the direction.

/// Below this ε the guard is spent.
const LEAST: f64 = 1e-9;

pub(super) struct Guard {
    epsilon: f64,
}

impl Guard {
    pub(super) fn new() -> Self {
        Self { epsilon: 0.01 }
    }

    /// The activity tolerance to try, until the guard is spent.
    pub(super) fn epsilon(&self) -> Option<f64> {
        (self.epsilon > LEAST).then_some(self.epsilon)
    }

    /// Whether a direction of this `length`, found with [`Self::epsilon`], will do. If not, ε is halved.
    pub(super) fn accepts(&mut self, length: f64) -> bool {
        let is_long = length > self.epsilon;
        if !is_long {
            self.epsilon /= 2.0;
        }
        is_long
    }
}
