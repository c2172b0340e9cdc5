//! Follows request data through PHP.

use neutral_syntax::code::{Code, Form, Function, Operator};
use neutral_syntax::layout::{self, Template};
use neutral_syntax::parts::Word;
use neutral_syntax::{ShortText, Span, with_stack};

use super::Page;
use crate::flow::guard::replacing;
use crate::flow::interpreter::{Call, Evaluates, Exit, Held, with_effect};
use crate::flow::sinks::without_header_name;
use crate::flow::{Content, Frame, Jump, Value, shapes};
use crate::languages::layout::php::{self, Danger};
use crate::languages::layout::rules::CODE_INJECTION;
use crate::model::File;

impl Evaluates for Template {
    fn own_meaning(page: &mut Page, code: &Code) -> Option<Held> {
        Some(match (&code.form, &code.operands[..]) {
            (Form::Variable(name), _) => page.get(&page.own.frame.stored(name)).read_at(|| page.file.place(code.span)),
            (Form::Assign(operator), [target, value]) => {
                let held = match operator {
                    None => page.held_with_truth(value),
                    Some(Operator::Concatenate) => {
                        Value::sequence(vec![page.texts_of(target), page.texts_of(value)]).into()
                    }
                    Some(Operator::Coalesce) => page.held_by_any(&code.operands),
                    Some(_) => Held::opaque().into_position(),
                };
                page.assign_to(target, held.clone());
                held
            }
            (Form::Step { .. }, [counter]) => {
                let held = page.held_by(counter);
                let counted = if page.value(&held, code.span).has_data() { held } else { Held::opaque() };
                if matches!(counter.form, Form::Variable(_)) {
                    page.assign_to(counter, counted.into_position());
                }
                Held::opaque()
            }
            (Form::Call(name), arguments) => page.call_function(name, arguments),
            (Form::Invoke, [callee, arguments @ ..]) => {
                match &callee.form {
                    Form::Member(names) if names[1].text.starts_with("run_") => {
                        let script = arguments.first().map(|first| page.texts_of(first)).unwrap_or_default();
                        page.check_code(&script, code.span, "chooses what the engine runs");
                    }
                    Form::Member(_) | Form::Property { .. } => {}
                    _ => {
                        let name = page.texts_of(callee);
                        page.check_code(&name, callee.span, "names the function that is called");
                    }
                }
                page.held_by_any(arguments);
                Held::opaque()
            }
            (Form::Closure(function), _) => {
                // Its body sees the variables around it, which is more than it captures.
                let outer = std::mem::take(&mut page.own.returned);
                page.isolated(|page| {
                    function.parameters.iter().for_each(|parameter| page.assign(&parameter.name, Held::opaque()));
                    page.execute(&function.body)
                });
                (page.own.returned, page.exit) = (outer, Exit::None);
                Held::opaque()
            }
            _ => return None,
        })
    }

    fn stored_path(page: &Page, mut keys: Vec<ShortText>) -> Vec<ShortText> {
        keys[0] = page.own.frame.stored(&keys[0]);
        keys
    }
}

impl<'a> Page<'a, '_> {
    pub(super) fn check_code(&mut self, text: &Value, span: Span, how: &str) {
        shapes::each_request(text, |reach| {
            if !reach.can_be(&["*(*", "*;*", "*|*", "*`*", r"*\.\./*", "system"]) {
                return;
            }
            let message = format!(
                "{} {how}, so a visitor can run code on the server; test it against a list first",
                self.subject(reach)
            );
            reach.explain(self.report(&CODE_INJECTION, span, message));
        });
    }

    /// Each variable in a string is blamed for itself.
    pub(super) fn output(&mut self, code: &Code) -> Value {
        let pieces =
            if matches!(code.form, Form::Interpolation) { &code.operands[..] } else { std::slice::from_ref(code) };
        let mut parts = Vec::with_capacity(pieces.len());
        for piece in pieces {
            if let Some(text) = piece.as_text() {
                parts.push(self.made_text(text, piece.span));
            } else {
                let texts = self.texts_of(piece);
                let output = self.printed(texts, piece.span).holding(Content::Unescaped);
                // What a function makes of fixed text is not followed.
                let is_changed = matches!(&piece.form, Form::Call(name) if &*name.text != "sprintf");
                parts.push(if is_changed {
                    output.read_as(Value::opaque().holding(Content::Unescaped))
                } else {
                    output
                });
            }
        }
        Value::sequence(parts)
    }

    fn assign_to(&mut self, target: &Code, held: Held) {
        with_stack(|| match (&target.form, &target.operands[..]) {
            (Form::Variable(name), _) => self.assign(&Word { text: name.clone(), span: target.span }, held),
            (Form::Array, parts) => parts.iter().for_each(|part| self.assign_to(part, held.member(None))),
            (Form::Pair, [_, part]) => self.assign_to(part, held),
            (Form::Index | Form::Property { .. }, [container, rest @ ..]) => {
                let key =
                    if let Form::Property { name, .. } = &target.form { Some(&*name.text) } else { rest[0].as_text() };
                let changed = self.held_by(container).with(&[key], held);
                self.assign_to(container, changed);
            }
            _ => {}
        });
    }

    /// Gives what it echoes.
    pub(super) fn execute(&mut self, code: &Code) -> Value {
        match (&code.form, &code.operands[..]) {
            (Form::Block, statements) => {
                for statement in statements {
                    if let Form::Function(function) = &statement.form {
                        self.note_definition();
                        self.own
                            .functions
                            .insert(function.name.text.to_ascii_lowercase(), (self.file, function.clone()));
                    }
                }
                self.sequence(statements, Self::execute)
            }
            (Form::If, arms) => {
                let arms = Vec::from_iter(
                    arms.chunks(2).map(|arm| (Some(&arm[0]).filter(|condition| !condition.is_nothing()), &arm[1..])),
                );
                self.by_conditions(&arms, |page, body| page.sequence(body, Self::execute))
            }
            (Form::Loop { .. }, parts) => self.passes(code.span, |page| page.sequence(parts, Self::execute)).or_empty(),
            (Form::Foreach { .. }, [list, key, value, body]) => {
                let has_items = self.condition_of_code(list);
                let list = self.held_by(list);
                let passes = self.passes(code.span, |page| {
                    page.assign_to(key, list.keys().into_position());
                    page.assign_to(value, list.member(None));
                    page.sequence([body], Self::execute)
                });
                Value::when(Some(has_items), passes, Value::default())
            }
            (Form::Switch, [subject, cases @ ..]) => self.branches(cases.len() / 2 + 1, |page, index| {
                if cases.get(index * 2).is_some_and(|case| !case.is_nothing()) {
                    page.assign_to(subject, Held::opaque());
                }
                let output = page.sequence(cases.get(index * 2 + 1), Self::execute);
                page.end_jump();
                output.framed(Frame::SinglePass)
            }),
            (Form::Return | Form::Break(_) | Form::Continue(_), value) => {
                self.own.returned =
                    value.iter().fold(self.own.returned.clone(), |all, value| all.join(&self.held_by(value)));
                let jump = self.jump(match code.form {
                    Form::Break(loops) => Jump::Break(loops),
                    Form::Continue(loops) => Jump::Continue(loops),
                    _ => Jump::Return,
                });
                self.own.echoed.push(jump);
                Value::sequence(std::mem::take(&mut self.own.echoed))
            }
            (Form::Global, variables) => {
                self.share(&layout::Scope::Global, &Vec::from_iter(variables.iter().filter_map(Code::path).flatten()));
                Value::default()
            }
            _ => {
                self.held_by(code);
                Value::sequence(std::mem::take(&mut self.own.echoed))
            }
        }
    }

    fn call_own(&mut self, name: &Word, file: File<'a, Template>, function: &Function, arguments: &[Code]) -> Held {
        let values = Vec::from_iter(arguments.iter().map(|argument| self.held_by(argument)));
        let outer = (std::mem::take(&mut self.own.returned), std::mem::take(&mut self.own.echoed));
        let call = Call { span: name.span, noun: "function", name: &name.text, file, inputs: None };
        let output = self.call(&call, |page| {
            page.in_frame("", |page| {
                function.parameters.iter().zip(values.iter().cloned()).for_each(|(parameter, held)| {
                    page.assign(
                        &parameter.name,
                        if matches!(&*parameter.takes, "int" | "float" | "bool") { Held::opaque() } else { held },
                    )
                });
                page.execute(&function.body)
            })
        });
        self.own.echoed = [outer.1, vec![output]].concat();
        std::mem::replace(&mut self.own.returned, outer.0)
    }

    /// What `preg_replace` or `str_replace` gives. Each takes arrays too.
    fn replaced(&mut self, function: &str, arguments: [&Code; 3], span: Span) -> Value {
        let [from, to, mut result] = arguments.map(|argument| self.texts_of(argument));
        let replace = if function == "preg_replace" { replacing::replaced_matches } else { replacing::replaced_text };
        let replacement = shapes::spellings(&to).concat();
        for searched in shapes::spellings(&from) {
            result = replace(result, &searched, &replacement, self.file.place(span));
        }
        let added = if to.has_request() { to } else { Value::opaque() };
        Value::choice([result, added])
    }

    fn call_function(&mut self, written: &Word, arguments: &[Code]) -> Held {
        let name = written.text.to_ascii_lowercase();
        if let Some((file, function)) = self.own.functions.get(&name).cloned() {
            return self.call_own(written, file, &function, arguments);
        }
        match (&*name, arguments) {
            ("sprintf", _) => return self.formatted(arguments).into(),
            ("printf", _) => {
                let texts = self.formatted(arguments);
                self.own.echoed.push(self.printed(texts, written.span));
            }
            ("echo" | "print" | "exit" | "die" | "var_dump", _) | ("print_r", [_]) => {
                let printed = Vec::from_iter(arguments.iter().map(|argument| self.output(argument)));
                self.own.echoed.extend(printed);
                if matches!(&*name, "exit" | "die") {
                    let exit = self.jump(Jump::Exit);
                    self.own.echoed.push(exit);
                }
            }
            ("array_map", [callback, list]) => {
                let items = self.texts_of(list);
                let effect = callback.as_text().map(php::effect);
                self.held_by(callback);
                return Held::default()
                    .with(&[None], effect.map_or(Held::opaque(), |effect| with_effect(items, effect).into()));
            }
            ("preg_replace" | "str_replace" | "str_ireplace", [from, to, subject]) => {
                return self.replaced(&name, [from, to, subject], written.span).into();
            }
            ("strtr", [subject, pairs]) => {
                let (subject, pairs) = (self.texts_of(subject), self.texts_of(pairs));
                let result = replacing::with_replacement(subject, &shapes::spellings(&pairs).concat());
                return Value::choice([result, pairs, Value::opaque()]).into();
            }
            ("header", [header, ..]) => {
                let text = self.texts_of(header);
                if shapes::spellings(&text).iter().any(|text| without_header_name(text) != text) {
                    self.check_redirect(&text, header.span, &self.escaping());
                }
            }
            (_, [first, rest @ ..]) if let Some(danger) = php::danger(&name) => {
                let texts = self.texts_of(first);
                self.held_by_any(rest);
                match danger {
                    Danger::RunsCode | Danger::RunsCommand => {
                        self.check_code(&texts, first.span, &format!("reaches `{name}`"))
                    }
                    Danger::ChangesFile => self.check_file_name(&texts, first.span, "which file is changed"),
                    Danger::ReadsFile => self.check_file_name(&texts, first.span, "which file is read"),
                }
            }
            _ => {
                let held = self.held_by_any(arguments);
                // What other functions make of data is not known.
                if php::effect(&name).is_some() || layout::functions().any(|known| known == name) {
                    return with_effect(self.value(&held, written.span), php::effect(&name)).into();
                }
            }
        }
        Held::opaque()
    }
}
