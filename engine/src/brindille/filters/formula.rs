//! The `math` filter.

use neutral_syntax::quoted;

use crate::Host;
use crate::error::Outcome;
use crate::php::library::{self, Arguments};
use crate::php::{Value, arithmetic, deeper, format, numbers};

const FUNCTIONS: &str =
    "round ceil floor cos sin tan asin acos atan atan2 sinh cosh tanh exp max min abs sqrt log log10 pi deg2rad";

type Operation = fn(&Value, &Value) -> Outcome<Value>;

/// From the loosest to the tightest.
const LEVELS: [&[(char, Operation)]; 2] = [
    &[('+', arithmetic::add), ('-', arithmetic::subtract)],
    &[('*', arithmetic::multiply), ('/', arithmetic::divide), ('%', arithmetic::remainder)],
];

pub(super) fn calculate(given: &Arguments, host: &dyn Host) -> Outcome<Value> {
    let with_point =
        |value: &Value| value.as_text().map_or(value.clone(), |text| text.lossy().replace(',', ".").into());
    let formula = format::sprintf(&given.text(0)?, &Vec::from_iter(given.values[1..].iter().map(with_point)))?;
    let formula = String::from_utf8_lossy(&formula);
    let mut reader = Reader { rest: formula.trim_start(), host };
    let result =
        reader.operation(0, 0).and_then(|value| if reader.rest.is_empty() { Ok(value) } else { reader.unexpected() });
    result.map_err(|mut fault| {
        fault.0.message = format!("in the formula {}: {}", quoted(&formula), fault.0.message);
        fault
    })
}

struct Reader<'a> {
    rest: &'a str,
    host: &'a dyn Host,
}

impl<'a> Reader<'a> {
    fn unexpected<T>(&self) -> Outcome<T> {
        Err(if self.rest.is_empty() {
            "it ends too early".to_owned()
        } else {
            format!("{} cannot stand there", quoted(self.rest))
        }
        .into())
    }

    fn take(&mut self, len: usize) -> &'a str {
        let (taken, rest) = self.rest.split_at(len);
        self.rest = rest.trim_start();
        taken
    }

    fn takes(&mut self, sign: char) -> bool {
        self.rest.starts_with(sign) && !self.take(1).is_empty()
    }

    fn operation(&mut self, level: usize, depth: usize) -> Outcome<Value> {
        let Some(signs) = LEVELS.get(level) else { return deeper(depth, |depth| self.operand(depth)) };
        let mut left = self.operation(level + 1, depth)?;
        while let Some((_, operation)) = signs.iter().find(|(sign, _)| self.takes(*sign)) {
            left = operation(&left, &self.operation(level + 1, depth)?)?;
        }
        Ok(left)
    }

    fn operand(&mut self, depth: usize) -> Outcome<Value> {
        if self.takes('-') {
            return arithmetic::negate(&self.operation(LEVELS.len(), depth)?);
        } else if self.takes('(') {
            let inner = self.operation(0, depth)?;
            return if self.takes(')') { Ok(inner) } else { self.unexpected() };
        }
        let word = &self.rest
            [..self.rest.bytes().take_while(|byte| byte.is_ascii_alphanumeric() || b"._".contains(byte)).count()];
        let is_function = word == "random_int" || FUNCTIONS.split(' ').any(|name| name == word);
        if is_function && self.rest[word.len()..].starts_with('(') {
            self.take(word.len() + 1);
            return self.call(word, depth);
        }
        let is_number =
            word.split('.').all(|digits| !digits.is_empty() && digits.bytes().all(|byte| byte.is_ascii_digit()));
        let number = match word.starts_with('0') && !word.contains('.') {
            true => i64::from_str_radix(word, 8).ok().map(Value::Integer),
            false => numbers::numeric(&word.into()).filter(|_| is_number),
        };
        let Some(number) = number else { return self.unexpected() };
        self.take(word.len());
        Ok(number)
    }

    fn call(&mut self, name: &str, depth: usize) -> Outcome<Value> {
        let mut values = Vec::new();
        while !self.takes(')') {
            if !values.is_empty() && !self.takes(',') {
                return self.unexpected();
            }
            values.push(self.operation(0, depth)?);
        }
        match (name, &values[..]) {
            ("random_int", [low, high]) if low.to_integer() <= high.to_integer() => {
                let choices = high.to_integer().abs_diff(low.to_integer()).saturating_add(1);
                Ok(low.to_integer().wrapping_add_unsigned(self.host.random() % choices).into())
            }
            ("max" | "min", _) | ("round" | "log" | "atan2", [_, _]) | ("pi", []) | (_, [_])
                if name != "random_int" =>
            {
                library::call(name, &values)
            }
            _ => Err(format!("`{name}` cannot take these arguments").into()),
        }
    }
}
