//! The declaration of a parameter: its name, default, range and line of help.

use crate::{Value, Values};

/// Something about a solver or a scenario that an experiment may set, or sweep.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Parameter {
    name: &'static str,
    help: &'static str,
    range: Range,
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Range {
    Numbers {
        default: f64,
        least: f64,
        most: f64,
        is_whole: bool,
        has_least: bool,
    },
    Words(&'static [&'static str]),
    Flag(bool),
}

/// Why a value cannot be given to a parameter. It lists what can.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct ParameterError(String);

impl Parameter {
    /// Any finite number, until [`Self::within`] or [`Self::above`] narrows it.
    pub const fn number(name: &'static str, default: f64, help: &'static str) -> Self {
        let range = Range::Numbers {
            default,
            least: f64::NEG_INFINITY,
            most: f64::INFINITY,
            is_whole: false,
            has_least: true,
        };
        Self { name, help, range }
    }

    /// A whole number from 1 up.
    pub const fn count(name: &'static str, default: usize, help: &'static str) -> Self {
        Self::number(name, default as f64, help)
            .within(1.0, f64::INFINITY)
            .whole()
    }

    /// One of `words`, of which the first is the default.
    pub const fn word(
        name: &'static str,
        words: &'static [&'static str],
        help: &'static str,
    ) -> Self {
        assert!(!words.is_empty(), "a parameter needs a default");
        let range = Range::Words(words);
        Self { name, help, range }
    }

    /// True or false.
    pub const fn flag(name: &'static str, default: bool, help: &'static str) -> Self {
        let range = Range::Flag(default);
        Self { name, help, range }
    }

    /// Keeps a number from `low` to `high`, which are both allowed.
    pub const fn within(mut self, low: f64, high: f64) -> Self {
        if let Range::Numbers { least, most, .. } = &mut self.range {
            *least = low;
            *most = high;
        }
        self
    }

    /// Keeps a number above `low`, and at most `high`.
    pub const fn above(mut self, low: f64, high: f64) -> Self {
        if let Range::Numbers { has_least, .. } = &mut self.range {
            *has_least = false;
        }
        self.within(low, high)
    }

    /// Keeps a number whole.
    pub const fn whole(mut self) -> Self {
        if let Range::Numbers { is_whole, .. } = &mut self.range {
            *is_whole = true;
        }
        self
    }

    /// The name used on the command line, in experiment files and in records.
    pub fn name(&self) -> &'static str {
        self.name
    }

    /// What it means, in a line.
    pub fn help(&self) -> &'static str {
        self.help
    }

    /// The words that it takes, if it takes words.
    pub fn words(&self) -> &'static [&'static str] {
        match self.range {
            Range::Words(words) => words,
            _ => &[],
        }
    }

    /// Its value where none is given.
    pub fn default(&self) -> Value {
        match self.range {
            Range::Numbers { default, .. } => Value::Number(default),
            Range::Words(words) => Value::Word(words[0].into()),
            Range::Flag(default) => Value::Flag(default),
        }
    }

    /// Its value among `values`, or else its default.
    pub fn of(&self, values: &Values) -> Value {
        (values.get(self.name).cloned()).unwrap_or_else(|| self.default())
    }

    /// The values that it takes, in words, such as "a number above 0 and at most 1".
    pub fn range(&self) -> String {
        match self.range {
            Range::Numbers {
                least,
                most,
                is_whole,
                has_least,
                ..
            } => {
                let end = |words: &str, end: f64| {
                    (end.is_finite()).then(|| format!(" {words} {}", Value::Number(end)))
                };
                let low = end(if has_least { "at least" } else { "above" }, least);
                let ends: Vec<String> = low.into_iter().chain(end("at most", most)).collect();
                let kind = if is_whole { "whole number" } else { "number" };
                let comma = if ends.is_empty() { "" } else { "," };
                format!("a {kind}{comma}{}", ends.join(" and"))
            }
            Range::Words(words) => format!("\"{}\"", words.join("\" or \"")),
            Range::Flag(_) => "true or false".into(),
        }
    }

    /// Refuses a value that is out of its range.
    pub fn check(&self, value: &Value) -> Result<(), ParameterError> {
        let is_allowed = match (self.range, value) {
            (
                Range::Numbers {
                    least,
                    most,
                    is_whole,
                    has_least,
                    ..
                },
                &Value::Number(number),
            ) => {
                number.is_finite()
                    && (least..=most).contains(&number)
                    && (has_least || number > least)
                    && (!is_whole || number.fract() == 0.0)
            }
            (Range::Words(words), Value::Word(word)) => words.contains(&word.as_str()),
            (Range::Flag(_), Value::Flag(_)) => true,
            _ => false,
        };
        if is_allowed {
            return Ok(());
        }
        Err(ParameterError(format!(
            "{} must be {}, not `{value}`",
            self.name,
            self.range()
        )))
    }

    /// Refuses `values` unless each is in the range of one of `declared`, which are the parameters of `owner`.
    pub fn check_all(
        declared: &[Self],
        values: &Values,
        owner: &str,
    ) -> Result<(), ParameterError> {
        values.iter().try_for_each(|(name, value)| {
            if let Some(parameter) = declared.iter().find(|parameter| parameter.name == name) {
                return parameter.check(value);
            }
            let names: Vec<&str> = declared.iter().map(Self::name).collect();
            let known = match names.is_empty() {
                true => "none".into(),
                false => names.join(", "),
            };
            Err(ParameterError(format!(
                "`{owner}` has no parameter `{name}`; it has {known}"
            )))
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_range_is_kept_to_its_ends_and_said_in_the_error() {
        let declared = [
            Parameter::number("kappa", 0.14, "").above(0.0, 1.0),
            Parameter::count("k", 4, ""),
            Parameter::word("order", &["given", "shuffled"], ""),
            Parameter::flag("late", false, ""),
        ];
        let check = |text: &str| Parameter::check_all(&declared, &text.parse().unwrap(), "it");
        assert_eq!(check("kappa=1 k=1 order=shuffled late=true"), Ok(()));
        for (text, error) in [
            ("kappa=0", "above 0 and at most 1, not `0`"),
            ("kappa=wide", "a number"),
            ("k=2.5", "a whole number, at least 1"),
            ("k=inf", "a whole number"),
            ("order=1", "\"given\" or \"shuffled\""),
            ("late=1", "true or false"),
            ("kapa=1", "it has kappa, k, order, late"),
        ] {
            assert!(check(text).unwrap_err().0.contains(error), "{text}");
        }
    }
}
