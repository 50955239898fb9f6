//! Values that may be written in several ways.

use std::str::FromStr;

use serde::de::{DeserializeOwned, Error};
use serde::{Deserialize, Deserializer};

/// A list, which in TOML may also be one bare value.
#[derive(Clone, Debug)]
pub struct List<T>(pub Vec<T>);

impl<T> Default for List<T> {
    fn default() -> Self {
        Self(Vec::new())
    }
}

impl<T: Clone> List<T> {
    /// The values without repeats, or `fallback` if there are none.
    pub fn or(&self, fallback: &[T]) -> Vec<T>
    where
        T: PartialEq,
    {
        let values = if self.0.is_empty() { fallback } else { &self.0 };
        values
            .iter()
            .enumerate()
            .filter(|(at, value)| !values[..*at].contains(value))
            .map(|(_, value)| value.clone())
            .collect()
    }
}

impl<'de, T: DeserializeOwned> Deserialize<'de> for List<T> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let values = match toml::Value::deserialize(deserializer)? {
            toml::Value::Array(values) if values.is_empty() => {
                return Err(D::Error::custom("the list is empty"));
            }
            toml::Value::Array(values) => values,
            value => vec![value],
        };
        let items = values
            .into_iter()
            .map(|value| T::deserialize(value).map_err(|error| D::Error::custom(error.message())));
        items.collect::<Result<_, _>>().map(Self)
    }
}

/// One size, or a range `FROM:TO:STEP` that includes its end.
#[derive(Clone, Debug)]
pub struct Sizes(Vec<usize>);

const MOST_SIZES: usize = 10_000;

impl FromStr for Sizes {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let numbers: Result<Vec<usize>, _> = text
            .split(':')
            .map(|part| part.trim().replace('_', "").parse())
            .collect();
        match numbers.as_deref() {
            Ok(&[size]) if size > 0 => Ok(Self(vec![size])),
            Ok(&[from, to, step])
                if 0 < from && from <= to && step > 0 && (to - from) / step < MOST_SIZES =>
            {
                Ok(Self((from..=to).step_by(step).collect()))
            }
            _ => Err(format!(
                "`{text}` is neither a positive whole number nor a rising range FROM:TO:STEP of at most {MOST_SIZES} sizes"
            )),
        }
    }
}

impl<'de> Deserialize<'de> for Sizes {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        match toml::Value::deserialize(deserializer)? {
            toml::Value::String(text) => text.parse(),
            toml::Value::Integer(size) => size.to_string().parse(),
            toml::Value::Float(size) => size.to_string().parse(),
            other => Err(format!(
                "expected a size or a range, not {}",
                other.type_str()
            )),
        }
        .map_err(D::Error::custom)
    }
}

impl List<Sizes> {
    /// Every size once, ascending, or `fallback` if there are none.
    pub fn ascending_or(&self, fallback: usize) -> Vec<usize> {
        let mut sizes: Vec<usize> = self
            .0
            .iter()
            .flat_map(|sizes| sizes.0.iter().copied())
            .collect();
        sizes.sort_unstable();
        sizes.dedup();
        if sizes.is_empty() {
            vec![fallback]
        } else {
            sizes
        }
    }
}
