//! The values given to parameters, and how they are written.

use std::collections::BTreeMap;
use std::fmt;
use std::str::FromStr;

use serde::{Deserialize, Serialize};

/// The value of a parameter.
#[derive(Clone, Debug, PartialEq, PartialOrd, Serialize, Deserialize)]
#[serde(untagged, expecting = "expected a number, a word, true or false")]
#[non_exhaustive]
pub enum Value {
    /// A number, whole or not.
    Number(f64),
    /// True or false.
    Flag(bool),
    /// One of a few words.
    Word(String),
}

impl Value {
    /// The number, if it is one.
    pub fn number(&self) -> Option<f64> {
        match *self {
            Self::Number(number) => Some(number),
            _ => None,
        }
    }
}

/// Reads a value as [`fmt::Display`] writes it.
impl From<&str> for Value {
    fn from(text: &str) -> Self {
        match (text.parse::<f64>(), text.parse()) {
            (Ok(number), _) if number.is_finite() => Self::Number(number),
            (_, Ok(flag)) => Self::Flag(flag),
            _ => Self::Word(text.to_owned()),
        }
    }
}

impl From<f64> for Value {
    fn from(number: f64) -> Self {
        Self::Number(number)
    }
}

impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            // Without its sign, zero is written in one way only.
            Self::Number(0.0) => f.write_str("0"),
            Self::Number(number) if (1e-4..1e15).contains(&number.abs()) => write!(f, "{number}"),
            Self::Number(number) => write!(f, "{number:e}"),
            Self::Flag(flag) => write!(f, "{flag}"),
            Self::Word(word) => f.write_str(word),
        }
    }
}

/// Values by the names of their parameters. As text, they read `corners=10 gap=-0.01`, in alphabetical order.
#[derive(Clone, Debug, Default, PartialEq, PartialOrd, Serialize, Deserialize)]
pub struct Values(BTreeMap<String, Value>);

impl Values {
    /// The value of the parameter `name`, if it has one here.
    pub fn get(&self, name: &str) -> Option<&Value> {
        self.0.get(name)
    }

    /// Gives the parameter `name` this value, in place of any other.
    pub fn set(&mut self, name: impl Into<String>, value: impl Into<Value>) {
        self.0.insert(name.into(), value.into());
    }

    /// Each name with its value.
    pub fn iter(&self) -> impl Iterator<Item = (&str, &Value)> {
        self.0.iter().map(|(name, value)| (name.as_str(), value))
    }

    /// Whether no parameter has a value.
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// These values and those of `other`, which prevail.
    pub fn with(mut self, other: &Self) -> Self {
        self.0.extend(other.0.clone());
        self
    }

    /// The values whose names `is_kept` accepts.
    pub fn only(&self, is_kept: impl Fn(&str) -> bool) -> Self {
        let kept = self.iter().filter(|(name, _)| is_kept(name));
        kept.map(|(name, value)| (name, value.clone())).collect()
    }
}

impl<N: Into<String>> FromIterator<(N, Value)> for Values {
    fn from_iter<I: IntoIterator<Item = (N, Value)>>(pairs: I) -> Self {
        let pairs = pairs.into_iter();
        Self(pairs.map(|(name, value)| (name.into(), value)).collect())
    }
}

impl fmt::Display for Values {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let pairs = self.iter().map(|(name, value)| format!("{name}={value}"));
        f.write_str(&pairs.collect::<Vec<_>>().join(" "))
    }
}

impl FromStr for Values {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let pair = |pair: &str| match pair.split_once('=') {
            Some((name, value)) => Ok((name.to_owned(), value.into())),
            None => Err(format!("`{pair}` is not NAME=VALUE")),
        };
        text.split_whitespace().map(pair).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn values_come_back_from_their_text() {
        let text =
            "corners=10 fine=1e-9 gap=-0.01 late=false order=shuffled third=0.3333333333333333";
        let values: Values = text.parse().unwrap();
        assert_eq!(values.to_string(), text);
        assert_eq!(values.get("third"), Some(&Value::Number(1.0 / 3.0)));
        assert_eq!(values.get("late"), Some(&Value::Flag(false)));
        assert_eq!(Value::from("nan"), Value::Word("nan".into()));
        assert!("corners".parse::<Values>().is_err());
    }
}
