//! Users' files give the numbers that they hold, or an error that names the cause. Never other numbers.

mod chunks;
mod common;
mod fuzz;
mod long_text;
mod meshes;
mod npy;
mod pairs;
mod parquet;
mod readings;
mod round_trip;
mod sheets;
mod text;
mod transposed;
