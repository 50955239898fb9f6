//! The Correia, Rocha and Oliveira families against their sources, optimality conditions and other solvers.

mod correia;
mod entrants;
mod oliveira;
mod reference;
mod rocha;
mod santos;
