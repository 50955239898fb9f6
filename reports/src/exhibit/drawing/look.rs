//! The look of a series. Markers and dashes differ as colours do, so plots read in greyscale.

/// Dark enough for thin lines on white, and apart for most colour-blind readers.
const COLOURS: [&str; 11] = [
    "#0072b2", "#d55e00", "#009e73", "#882255", "#b58900", "#332288", "#cc5fa0", "#111111",
    "#2a9fd0", "#6b4e16", "#5f7f1f",
];
/// The lengths of each dash and of the gap after it.
const DASHES: [&[[u8; 2]]; 5] = [&[], &[[7, 3]], &[[2, 3]], &[[9, 3], [2, 3]], &[[4, 4]]];
const SHAPES: [Marker; 6] = [
    Marker::Circle,
    Marker::Square,
    Marker::Up,
    Marker::Diamond,
    Marker::Down,
    Marker::Right,
];

/// The shape of a marker. The three directions are triangles.
#[derive(Clone, Copy)]
pub(crate) enum Marker {
    Circle,
    Square,
    Up,
    Diamond,
    Down,
    Right,
}

/// These keep their place in the sequence of looks, whatever else is on the plot.
const RESERVED: [&str; 25] = [
    "greedy",
    "first",
    "angle",
    "frank-wolfe",
    "projected-gradient",
    "lp-primal",
    "lp-dual",
    "auto",
    "cyclic",
    "random",
    "strict",
    "wolfe",
    "greedy-cached",
    "spherical",
    "auxiliary",
    "away-step",
    "adaptive",
    "spg",
    "llanas-moreno",
    "feasible-direction",
    "interior-proximal",
    "analytic-centre",
    "pairwise",
    "corrective",
    "blended",
];
const LOOKS: usize = COLOURS.len() * DASHES.len() * SHAPES.len();

/// The n-th look. Neighbours differ in colour, dashes and marker alike.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Look(usize);

impl Look {
    /// The look of each label: its own, unless that is too like an earlier one.
    pub(crate) fn of_each(labels: &[&str]) -> Vec<Self> {
        let name = |label: &&str| label.split(" (").next().unwrap_or("").to_owned();
        let reserved = |name: &str| RESERVED.iter().position(|&known| known == name).map(Self);
        let mut given: Vec<(String, Self)> = (labels.iter())
            .filter_map(|label| Some((name(label), reserved(&name(label))?)))
            .collect();
        let mut look_of = |label: &&str| {
            let name = name(label);
            if let Some((_, look)) = given.iter().find(|(known, _)| *known == name) {
                return *look;
            }
            let own = fnv(&name) % LOOKS;
            let candidates = || (0..LOOKS).map(|step| Self((own + step) % LOOKS));
            let unlike = |look: &Self, same: fn(Self, Self) -> bool| {
                !given.iter().any(|(_, other)| same(*look, *other))
            };
            let look = candidates()
                .find(|look| unlike(look, |a, b| a.colour() == b.colour() || a.same_marker(b)))
                .or_else(|| candidates().find(|look| unlike(look, Self::same_in_greyscale)))
                .unwrap_or(Self(own));
            given.push((name, look));
            look
        };
        labels.iter().map(&mut look_of).collect()
    }

    pub(crate) fn colour(self) -> &'static str {
        COLOURS[self.0 % COLOURS.len()]
    }

    pub(crate) fn dashes(self) -> &'static [[u8; 2]] {
        DASHES[self.0 % DASHES.len()]
    }

    fn same_marker(self, other: Self) -> bool {
        self.0 % (2 * SHAPES.len()) == other.0 % (2 * SHAPES.len())
    }

    fn same_in_greyscale(self, other: Self) -> bool {
        self.same_marker(other) && self.dashes() == other.dashes()
    }

    pub(crate) fn marker(self) -> Marker {
        SHAPES[self.0 % SHAPES.len()]
    }

    pub(crate) fn is_hollow(self) -> bool {
        self.0 / SHAPES.len() % 2 == 1
    }
}

/// A hash that no release of the standard library will change.
fn fnv(text: &str) -> usize {
    let step = |hash: u32, byte: u8| (hash ^ u32::from(byte)).wrapping_mul(0x0100_0193);
    text.bytes().fold(0x811c_9dc5, step) as usize
}
