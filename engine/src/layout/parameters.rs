//! `!param`.

use bstr::ByteSlice;
use neutral_syntax::excerpt::Excerpt;
use neutral_syntax::layout::{self, PARAMETER, Parameter};
use neutral_syntax::parts::Word;
use neutral_syntax::quoted;

use super::layouts::before_parsing;
use super::render::Page;
use crate::error::Outcome;
use crate::meter;
use crate::php::{Value, library};

impl Page<'_> {
    pub(super) fn apply_parameter(&mut self, parameter: &Parameter) -> Outcome<()> {
        let slot = self.scope().variables.entry(PARAMETER.into()).or_default().clone();
        let given = slot.borrow().clone();
        slot.replace(self.processed(parameter, given)?);
        Ok(())
    }

    fn processed(&mut self, parameter: &Parameter, mut value: Value) -> Outcome<Value> {
        for name in &parameter.transformations {
            value = self.transformed(name, value).map_err(|fault| self.run.locate(name.span, fault))?;
        }
        let mut parts = vec![value.clone()];
        if let Some((_, separator)) = parameter.separator {
            let (text, (least, most)) = (value.text()?, parameter.bounds());
            let part = |part: &[u8]| meter::step().map(|()| part.trim_ascii().into());
            parts = text.splitn_str(most, &[separator as u8]).map(part).collect::<Outcome<_>>()?;
            if parts.len() < least {
                return Err(format!("the parameter needs {least} parts, and has {}", parts.len()).into());
            }
            value = parts.iter().cloned().collect();
        }
        for (index, (name, inner)) in parameter.variables.iter().enumerate() {
            let has_steps = !inner.transformations.is_empty() || inner.separator.is_some();
            let missing = if has_steps { "".into() } else { Value::Null };
            let part = self.processed(inner, parts.get(index).cloned().unwrap_or(missing))?;
            self.set(name, part);
        }
        Ok(value)
    }

    fn transformed(&mut self, name: &Word, value: Value) -> Outcome<Value> {
        if let Some(custom) = self.language.transformations.get(&*name.text) {
            return Ok(custom(&value.text()?.lossy())?.into());
        }
        let function = match &*name.text {
            "raw" => return Ok(value),
            "layout" => return self.run_script(&value.text()?.lossy(), name.span).map(Value::from),
            "string" | "expr" | "php" => return self.in_caller(name, &value.text()?.lossy()),
            "unhtml" => "htmlspecialchars",
            "urlify" => "urlencode",
            "upper" => "mb_strtoupper",
            "lower" => "mb_strtolower",
            same @ ("ucfirst" | "ucwords") => same,
            other => return Err(format!("there is no transformation or separator {}", quoted(other)).into()),
        };
        library::call(function, &[value])
    }

    /// Runs a text as PHP, with the caller's variables.
    fn in_caller(&mut self, transformation: &Word, text: &str) -> Outcome<Value> {
        let _weight = before_parsing(text.len())?;
        let code = layout::parse_transformed(&transformation.text, &Excerpt::pinned(text, transformation.span.start()));
        let code = code.map_err(|problem| crate::error::Fault::from(&*problem))?;
        let own = self.scopes.split_off((self.scopes.len() - 1).max(1));
        let result =
            if &*transformation.text == "php" { self.output_of(&code).map(Value::from) } else { self.value_of(&code) };
        self.scopes.extend(own);
        result
    }
}
