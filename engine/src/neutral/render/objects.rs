//! `obj`.

use std::path::{Path, PathBuf};
use std::time::Instant;

use neutral_syntax::neutral::names;
use serde_json::{Map, Value};

use super::errors::{fail, refuse, shorten};
use super::page::without_placeholders;
use super::{BLANK, Flow, Frame, Renderer, Site};
use crate::neutral::compile;
use crate::neutral::data::Datum;
use crate::neutral::document::{Document, Node};
use crate::neutral::scope::Code;
use crate::{ErrorKind, ScriptCall, ScriptError, ScriptLanguage, system};

impl<'r> Renderer<'r> {
    pub(super) fn obj(&mut self, site: &Site<'r>) -> Flow {
        if !self.allows_scripts() && self.options.script_runner.is_none() {
            let refusal = ScriptError::scripts_off();
            return fail(refusal.kind, refusal.message);
        }
        let object = &self.object(site)?.to_value();
        let template = self.field(site, object, "template")?;
        let template = self.file_at(&site.frame.resolve(template.into()))?;
        let mut result = self.call_script(site, object)?;

        let checkpoint = self.scope.enter_block();
        // PHP cannot tell an empty list from an empty table.
        let data =
            result.get_mut("data").map(Value::take).filter(|data| !data.is_null() && *data != Value::Array(Vec::new()));
        if let Some(data) = data {
            let data = self.keep_document(Document::from_value(&data));
            self.scope.add_data(data);
        }
        self.out.push(BLANK);
        template.into_iter().try_for_each(|file| self.run_file(site, file))?;
        if site.call.has_arrow {
            self.run(&site.call.code, &site.frame, true)?;
        }
        self.scope.leave_block(checkpoint, site.bif.keeps_definitions());
        Ok(())
    }

    fn allows_scripts(&self) -> bool {
        self.options.allows_scripts.unwrap_or(self.engine.allows_scripts)
    }

    /// The description of the call: in the BIF itself, or in the file that it names.
    fn object(&mut self, site: &Site<'r>) -> Flow<Node<'r>> {
        let subject = if site.call.has_arrow { &site.call.parameters } else { &site.call.code };
        let source = site.frame.text(subject.span);
        if names::is_inline_object(source) {
            return self.parse_json(source, "the object");
        }
        let name = self.evaluate(subject, &site.frame)?;
        match self.file_at(&site.frame.resolve(name.clone()))? {
            Some(file) => file.json(),
            None => fail(ErrorKind::Io, format!("the object's file `{}` does not exist", shorten(&name))),
        }
    }

    /// A text of the object, with its BIFs run. It is template source: what they print is not run again.
    fn expand(&mut self, site: &Site<'r>, text: &str) -> Flow<String> {
        if !text.contains("{:") {
            return Ok(text.to_owned());
        }
        self.out.work += text.len() * size_of::<Value>();
        let unit = &*self.store.units.alloc(compile::rewritten_source(text.to_owned()));
        let frame = Frame { code: Code { unit, origin: self.origin(site) }, ..site.frame };
        Ok(without_placeholders(self.capture(&unit.root, &frame, false)?).text)
    }

    fn field(&mut self, site: &Site<'r>, object: &Value, key: &str) -> Flow<String> {
        self.expand(site, object[key].as_str().unwrap_or_default())
    }

    /// A field of the object or, if that is empty, the schema's setting.
    fn field_or_setting(&mut self, site: &Site<'r>, object: &Value, key: &str, setting: &str) -> Flow<String> {
        let own = self.field(site, object, key)?;
        Ok(if own.is_empty() { self.schema.setting(setting).text().into_owned() } else { own })
    }

    /// As in production, texts inside arrays are left as they are.
    fn expand_params(&mut self, site: &Site<'r>, params: &Value) -> Flow<Value> {
        Ok(match params {
            Value::String(text) => self.expand(site, text)?.into(),
            Value::Object(entries) => {
                let expanded = entries.iter().map(|(key, value)| Ok((key.clone(), self.expand_params(site, value)?)));
                Value::Object(expanded.collect::<Flow<_>>()?)
            }
            other => other.clone(),
        })
    }

    fn globals(&mut self, site: &Site<'r>, object: &Value) -> Flow<Map<String, Value>> {
        let mut globals = Map::new();
        if object["schema"] == true {
            globals.insert("__NEUTRAL_SCHEMA__".to_owned(), self.global_state());
        }
        if object["schema_data"].is_string() {
            let name = self.field(site, object, "schema_data")?;
            let value = if name.is_empty() { Datum::missing() } else { self.lookup(&name) };
            globals.insert("__NEUTRAL_SCHEMA_DATA__".to_owned(), value.to_json());
        }
        Ok(globals)
    }

    fn script_path(&mut self, site: &Site<'r>, name: &str) -> Flow<PathBuf> {
        let (host, path) = (&self.engine.host, PathBuf::from(&*site.frame.resolve(name.into())));
        let found = host.stamp(&path).and_then(|_| std::path::absolute(host.canonicalize(&path)?));
        found.or_else(|cause| {
            if name.is_empty() {
                return refuse("the object names no script; give it a `file`");
            }
            if cause.kind() != std::io::ErrorKind::NotFound {
                self.failed_reads += 1;
            }
            let kind = if system::is_fault(&cause) { ErrorKind::System } else { ErrorKind::Io };
            fail(kind, format!("cannot read the script `{}`: {cause}", shorten(name)))
        })
    }

    fn call_script(&mut self, site: &Site<'r>, object: &Value) -> Flow<Value> {
        let (language, venv_setting) = match &*object["engine"].as_str().unwrap_or("python").to_lowercase() {
            "python" => (ScriptLanguage::Python, "obj_python_venv"),
            "php" => (ScriptLanguage::Php, "obj_php_venv"),
            other => return refuse(format!("`{}` is no engine of `obj`; write `python` or `php`", shorten(other))),
        };
        let name = self.field(site, object, "file")?;
        let file = self.script_path(site, &name)?;
        let params = self.expand_params(site, &object["params"])?;
        let mut globals = self.globals(site, object)?;
        let venv = self.field_or_setting(site, object, "venv", venv_setting)?;
        let fpm = self.field_or_setting(site, object, "fpm", "obj_php_fpm")?;
        if language == ScriptLanguage::Php && !venv.is_empty() {
            globals.insert("__NEUTRAL_VENV__".to_owned(), venv.clone().into());
        }

        self.check_progress(&site.frame, site.bif.span)?;
        let Renderer { engine, options, deadline, .. } = *self;
        let working_folder = engine.look_for(Path::new("."), |host, path| host.canonicalize(path))?;
        let venv_folder = working_folder.clone().unwrap_or_default().join(&venv);
        let time_left = deadline.map(|deadline| deadline.saturating_duration_since(Instant::now()));
        let call = ScriptCall {
            language,
            file: &file,
            callback: object["callback"].as_str().unwrap_or("main"),
            params,
            globals,
            venv: (!venv.is_empty()).then_some(&venv_folder),
            is_allowed: self.allows_scripts(),
            fpm: &fpm,
            working_folder: working_folder.as_deref(),
            time: time_left.unwrap_or(engine.limits.script_time).min(engine.limits.script_time),
            is_cancelled: &|| engine.is_cancelled(options),
        };
        let result = match options.script_runner {
            Some(runner) => runner(&call),
            None => call.run(),
        };
        self.check_progress(&site.frame, site.bif.span)?;
        result.or_else(|ScriptError { kind, message }| match kind {
            ErrorKind::ScriptsOff | ErrorKind::Io => fail(kind, message),
            _ => fail(kind, format!("the script `{}` failed: {}", shorten(&name), shorten(&message))),
        })
    }
}
