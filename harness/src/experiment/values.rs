//! Values that may be written in several ways.

use std::collections::BTreeMap;
use std::str::FromStr;

use hullbench_parameters::Value;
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

const LONGEST_RANGE: usize = 10_000;

/// One number, or a range that includes its end: `FROM:TO:STEP`, or `FROM:TO:xFACTOR`.
#[derive(Clone, Debug, PartialEq)]
pub struct Numbers(pub Vec<f64>);

impl FromStr for Numbers {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let number = |part: &str| part.trim().replace('_', "").parse::<f64>().ok();
        let numbers = match text.split(':').collect::<Vec<_>>()[..] {
            [one] => number(one).map(|one| vec![one]),
            [from, to, step] => number(from).zip(number(to)).and_then(|(from, to)| {
                match step.trim().strip_prefix(['x', '*']) {
                    Some(factor) => geometric(from, to, number(factor)?),
                    None => arithmetic(from, to, number(step)?),
                }
            }),
            _ => None,
        };
        numbers.map(Self).ok_or(format!(
            "`{text}` is neither a number nor a range FROM:TO:STEP or FROM:TO:xFACTOR that reaches its end within {LONGEST_RANGE} values"
        ))
    }
}

/// The terms from 0 to `steps`, which may fall short of a whole number by rounding.
fn terms(steps: f64, term: impl Fn(f64) -> f64) -> Option<Vec<f64>> {
    let places = (0.0..LONGEST_RANGE as f64)
        .contains(&steps)
        .then_some(0..=(steps + 1e-9) as usize)?;
    // Thirteen digits drop the error of the arithmetic, so that 0.1 + 0.2 is the 0.3 that a figure names.
    places
        .map(|place| format!("{:.12e}", term(place as f64)).parse().ok())
        .collect()
}

fn arithmetic(from: f64, to: f64, step: f64) -> Option<Vec<f64>> {
    let term = |place: f64| Some(from + place * step).filter(|term| term.abs() > 1e-9 * step.abs());
    terms((to - from) / step, |place| term(place).unwrap_or(0.0))
}

/// It rises or falls as its ends say, whether the factor is written as 10 or as 0.1.
fn geometric(from: f64, to: f64, factor: f64) -> Option<Vec<f64>> {
    let steps = Some((to / from).ln() / factor.ln()).filter(|_| factor > 0.0)?;
    terms(steps.abs(), |place| {
        from * factor.powf(place.copysign(steps))
    })
}

/// Reads a number, a word or a flag of TOML as the text that the command line would have.
fn from_toml<'de, D: Deserializer<'de>, T: FromStr<Err = String>>(
    deserializer: D,
) -> Result<T, D::Error> {
    match toml::Value::deserialize(deserializer)? {
        toml::Value::String(text) => text.parse(),
        toml::Value::Integer(number) => number.to_string().parse(),
        toml::Value::Float(number) => number.to_string().parse(),
        toml::Value::Boolean(flag) => flag.to_string().parse(),
        other => Err(format!(
            "expected a value or a range, not {}",
            other.type_str()
        )),
    }
    .map_err(D::Error::custom)
}

impl<'de> Deserialize<'de> for Numbers {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        from_toml(deserializer)
    }
}

impl List<Numbers> {
    /// Every number once, or `fallback` if there are none.
    pub fn flat_or(&self, fallback: f64) -> Vec<f64> {
        List(
            self.0
                .iter()
                .flat_map(|numbers| numbers.0.clone())
                .collect(),
        )
        .or(&[fallback])
    }
}

/// Values for one parameter: [`Numbers`], or a word or a flag.
#[derive(Clone, Debug)]
pub struct ValueRange(Vec<Value>);

impl FromStr for ValueRange {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        match text.parse::<Numbers>() {
            Ok(numbers) => Ok(Self(numbers.0.into_iter().map(Value::Number).collect())),
            Err(error) if text.contains(':') => Err(error),
            Err(_) => Ok(Self(vec![text.trim().into()])),
        }
    }
}

impl<'de> Deserialize<'de> for ValueRange {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        from_toml(deserializer)
    }
}

impl List<ValueRange> {
    /// Every value once.
    pub fn flat(&self) -> Vec<Value> {
        List(self.0.iter().flat_map(|range| range.0.clone()).collect()).or(&[])
    }
}

/// The values to give to parameters, by their names.
pub type Set = BTreeMap<String, List<ValueRange>>;

/// `NAME=VALUES` on the command line.
#[derive(Clone, Debug)]
pub struct Assignment(String, List<ValueRange>);

impl FromStr for Assignment {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let (name, values) = text
            .split_once('=')
            .ok_or("write NAME=VALUES, as in corners=2,10")?;
        let values = values
            .split(',')
            .map(str::parse)
            .collect::<Result<_, _>>()?;
        Ok(Self(name.trim().into(), List(values)))
    }
}

impl Assignment {
    /// A name that is given twice takes the values of both.
    pub fn gather(assignments: &[Self]) -> Set {
        let mut set = Set::new();
        for Self(name, values) in assignments {
            set.entry(name.clone())
                .or_default()
                .0
                .extend(values.0.clone());
        }
        set
    }
}

/// [`Numbers`] that count something. The terms of a geometric range are rounded.
#[derive(Clone, Debug)]
pub struct Sizes(Vec<usize>);

impl FromStr for Sizes {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let Numbers(numbers) = text.parse()?;
        let is_rounded = text.contains(['x', '*']);
        let is_size = |size: &f64| {
            (1.0..=usize::MAX as f64).contains(size) && (is_rounded || size.fract() == 0.0)
        };
        match numbers.iter().all(is_size) {
            true => Ok(Self(
                numbers.iter().map(|size| size.round() as usize).collect(),
            )),
            false => Err(format!(
                "`{text}` is neither a positive whole number nor a range of them"
            )),
        }
    }
}

/// One size, which may be written as 1e5.
pub fn size(text: &str) -> Result<usize, String> {
    match text.parse::<Sizes>()?.0[..] {
        [size] => Ok(size),
        _ => Err("give one size, not a range".into()),
    }
}

impl<'de> Deserialize<'de> for Sizes {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        from_toml(deserializer)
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn ranges_include_their_ends_and_have_the_numbers_that_people_write() {
        let numbers = |text: &str| text.parse::<Numbers>().map(|numbers| numbers.0);
        assert_eq!(numbers("1e-1:1e-4:x10").unwrap(), [1e-1, 1e-2, 1e-3, 1e-4]);
        assert_eq!(numbers("-0.1:-0.001:x0.1").unwrap(), [-0.1, -0.01, -0.001]);
        assert_eq!(
            numbers("-0.3:0.3:0.1").unwrap(),
            [-0.3, -0.2, -0.1, 0.0, 0.1, 0.2, 0.3]
        );
        for bad in [
            "9:1:1", "1:9:0", "1:9:x1", "0:9:x2", "-1:9:x2", "1:9:x0", "1:9", "1:1e9:1", "1:nan:1",
        ] {
            assert!(numbers(bad).is_err(), "{bad}");
        }
        let sizes = |text: &str| text.parse::<Sizes>().map(|sizes| sizes.0);
        assert_eq!(sizes("1e5").unwrap(), [100_000]);
        assert_eq!(sizes("10:40:x1.5").unwrap(), [10, 15, 23, 34]);
        assert!(
            ["2.5", "0", "-3", "inf", "1:2:0.5"]
                .iter()
                .all(|bad| sizes(bad).is_err())
        );
    }
}
