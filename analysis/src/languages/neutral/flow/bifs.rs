//! What each BIF passes on.

use neutral_syntax::Span;
use neutral_syntax::neutral::{Bif, BifKind, Block, Item, Modifier, names};

use super::Flow;
use super::calls::step;
use super::conditions;
use super::scope::Slot;
use crate::base::json::at;
use crate::flow::guard::replacing;
use crate::flow::{Content, Effect, Jump, StepKind, Trust, Value, shapes};
use crate::languages::neutral::json_files::{Json, string_content};
use crate::languages::neutral::mentions::{self, Mention};
use crate::languages::neutral::rules::cached_private_data::reads_session;
use crate::languages::neutral::{File, document, rules, variables};
use crate::lints::markup::{self, Extent};
use crate::model::{Namespace, Role};

/// Without a bound, each nested loop would double the work.
const MOST_NESTED_REPEATS: usize = 2;

/// The first of the candidates that is not empty.
fn first_filled(candidates: &[Value]) -> Value {
    /// Each of these takes the graph a level deeper, so later ones lose their conditions.
    const MOST_IN_ORDER: usize = 16;
    let (first, later) = candidates.split_at(candidates.len().min(MOST_IN_ORDER));
    let reached = later.iter().position(|candidate| !candidate.may_be_empty());
    let mut options: Vec<Value> =
        later[..reached.map_or(later.len(), |last| last + 1)].iter().flat_map(Value::filled_options).collect();
    if reached.is_none() {
        options.push(Value::default());
    }
    first.iter().rev().fold(Value::choice(options), |fallback, candidate| candidate.or_else(&fallback))
}

/// A cache's rules must see the application's variables in it too.
fn computed_from(value: Value, effect: Effect) -> Value {
    if value.has_data() { Value::sequence(vec![Value::opaque(), value]).through(|| effect) } else { Value::opaque() }
}

impl Flow {
    /// For `else`, this is what it prints if it runs: the block around it knows when that is.
    pub(super) fn bif(&mut self, file: File, bif: Bif) -> Value {
        file.cx.give_way();
        self.fuel = self.fuel.saturating_sub(1);
        let (keep, nothing) = (bif.has(Modifier::Scope), Value::default());
        let Some(kind) = bif.kind() else { return self.block(file, bif.content(), false).or_empty() };
        match kind {
            BifKind::Variable => {
                let value = self.print_variable(file, bif);
                self.as_checked(bif, value)
            }
            BifKind::Array | BifKind::Bool | BifKind::Defined | BifKind::Filled => {
                let names = self.checked_name(file, bif);
                let condition = self.variable_condition(file, bif, kind, &names);
                Value::when(condition, self.body(file, bif), nothing)
            }
            BifKind::Same | BifKind::Contains => self.compare(file, bif),
            BifKind::Else if bif.has(Modifier::Not) => self.conditional(file, bif).or_empty(),
            BifKind::Else => self.conditional(file, bif),
            BifKind::Code if document::unparsed_part(bif).is_some() => {
                match bif.has_flag("safe") || bif.has_flag("encode_tags") {
                    true => Value::opaque(),
                    false => Value::text(&file.document.source, bif.code().trim().span()),
                }
            }
            BifKind::Code if bif.has_flag("encode_tags_after") || bif.has_flag("encode_tags") => {
                let output = self.block(file, bif.code(), keep);
                let is_unchanged = || shapes::spellings(&output).iter().all(|text| !Effect::Escaped.changes(text));
                if output.has_data() || is_unchanged() { output.through(|| Effect::Escaped) } else { Value::opaque() }
            }
            BifKind::Code => self.block(file, bif.code(), keep),
            BifKind::Coalesce => self.coalesce(file, bif),
            BifKind::Each => self.each(file, bif),
            BifKind::For => self.count_through(file, bif),
            BifKind::Eval if bif.arrow().is_some() => {
                let result = self.block(file, mentions::subject(bif), keep);
                let result = if bif.has(Modifier::Not) { nothing } else { Value::choice(result.filled_options()) };
                let result =
                    result.through(|| step(file, bif, StepKind::Stored, Namespace::Variable, names::EVAL_RESULT));
                let result = if result.is_empty() { Value::opaque() } else { result };
                self.with_bindings(file, bif, [(Slot::new(Namespace::Variable, names::EVAL_RESULT), result)]).or_empty()
            }
            BifKind::Snippet if bif.arrow().is_none() => self.play_snippet(file, bif),
            BifKind::Param if bif.arrow().is_none() => {
                let value = self.get_param(file, bif);
                self.as_checked(bif, value)
            }
            BifKind::Include => self.include(file, bif),
            BifKind::Allow => self.allow(file, bif),
            BifKind::Trans => self.translate(file, bif),
            BifKind::Join => {
                let names = self.checked_name(file, bif);
                let separator = bif.arguments().and_then(|list| list.values.get(1).copied());
                let separator = separator.map(|separator| self.block(file, separator, false)).unwrap_or_default();
                let mut entry = self.variable(file, bif, &names, true);
                // Unlike a variable, `join` leaves BIFs in what the engine has not escaped.
                if names
                    .iter()
                    .any(|name| variables::trust(file.cx.settings, &format!("{name}->0")) == Trust::RawRequest)
                {
                    entry = entry.through(|| Effect::Restored('{'));
                }
                Value::sequence(vec![entry.clone(), Value::sequence(vec![separator, entry]).or_empty()])
            }
            BifKind::Replace => self.replace(file, bif),
            BifKind::Hash => computed_from(self.block(file, bif.content(), false), Effect::Hashed),
            BifKind::Rand => self.block(file, bif.content(), false).turned_into(Effect::Numeric),
            BifKind::Sum => {
                let terms = Value::sequence(self.arguments::<2>(file, bif).into());
                if reads_session(&terms) {
                    computed_from(terms, Effect::Numeric)
                } else {
                    terms.turned_into(Effect::Numeric)
                }
            }
            BifKind::Cache => self.cache(file, bif),
            BifKind::Fetch => {
                let [url, rest @ ..] = self.arguments::<6>(file, bif);
                let followed = Value::sequence([&url].into_iter().chain(&rest[..4]).cloned().collect());
                self.lint(file, |lint| rules::unescaped_request_data::check_fetch(lint, bif, &followed));
                let (code, text) = (self.block(file, bif.code(), false), Value::literal);
                let attributes = [text("<div src=\""), url, text("\" class=\""), Value::sequence(rest.into())];
                Value::sequence(attributes.into_iter().chain([text("\">"), code, text("</div>")]).collect())
            }
            BifKind::Obj => self.object(file, bif),
            BifKind::Date | BifKind::Debug | BifKind::Lang | BifKind::Neutral | BifKind::Count => Value::opaque(),
            BifKind::Eval | BifKind::Flg => nothing,
            BifKind::Exit | BifKind::Redirect if !bif.has(Modifier::Not) => {
                self.perform(file, bif, kind);
                self.scope.set(Slot::exited(), Value::opaque());
                Value::jump(Jump::Exit)
            }
            BifKind::Snippet
            | BifKind::Param
            | BifKind::Declare
            | BifKind::Data
            | BifKind::Locale
            | BifKind::Moveto
            | BifKind::Exit
            | BifKind::Redirect => {
                self.perform(file, bif, kind);
                nothing
            }
        }
    }

    /// The BIFs that print nothing where they stand.
    fn perform(&mut self, file: File, bif: Bif, kind: BifKind) {
        match kind {
            BifKind::Snippet => self.set_snippet(file, bif),
            BifKind::Param => self.set_param(file, bif),
            BifKind::Locale => self.load_locale(file, bif),
            BifKind::Data => drop(self.checked_name(file, bif)),
            BifKind::Declare => {
                let names = self.spellings(file, mentions::subject(bif));
                let words = self.block(file, bif.code(), false);
                self.define(Namespace::List, &names, words);
            }
            BifKind::Moveto => {
                let is_script = mentions::subject(bif).source().trim_matches(['<', '/', '>']) == "script";
                let start = Value::literal(if is_script { "<script>" } else { "" });
                let output = self.block(file, bif.code(), false);
                if !is_script {
                    self.lint(file, |lint| markup::check(lint, &output, Extent::Part));
                }
                self.scope.note_moved_output();
                let moved = Value::sequence(vec![start, output]);
                self.lint(file, |lint| rules::unescaped_request_data::check(lint, &moved));
            }
            _ => {
                let statuses = self.spellings(file, mentions::subject(bif));
                let url = if bif.arrow().is_some() { self.block(file, bif.code(), false) } else { Value::default() };
                if statuses.iter().any(|status| status.starts_with("js:redirect")) {
                    self.lint(file, |lint| rules::unescaped_request_data::check_script_redirect(lint, &url));
                }
                self.lint(file, |lint| rules::open_redirect::check(lint, bif, &statuses, &url));
            }
        }
    }

    fn body(&mut self, file: File, bif: Bif) -> Value {
        if bif.arrow().is_some() { self.conditional(file, bif) } else { Value::default() }
    }

    /// Runs all delimited arguments and returns the first `N`.
    fn arguments<const N: usize>(&mut self, file: File, bif: Bif) -> [Value; N] {
        let blocks = match bif.arguments() {
            Some(arguments) => arguments.values,
            None => bif.argument_list().into_iter().collect(),
        };
        let run = |block: Block| match block.bifs().next() {
            Some(_) => self.block(file, block, false),
            None => Value::text(&file.document.source, block.span()),
        };
        let mut values = blocks.into_iter().map(run).collect::<Vec<_>>().into_iter();
        std::array::from_fn(|_| values.next().unwrap_or_default())
    }

    fn print_variable(&mut self, file: File, bif: Bif) -> Value {
        let names = self.checked_name(file, bif);
        let value = self.variable(file, bif, &names, false);
        let filters_all = || at(&file.cx.settings.schema, &["config", "filter_all"]) == true;
        let is_escaped = value.has_request() && !bif.has(Modifier::Not) && (bif.has(Modifier::Filter) || filters_all());
        if is_escaped {
            value.through(|| Effect::Escaped)
        } else if bif.has(Modifier::Not) && !value.has_request() {
            value.holding(Content::Markup)
        } else {
            value
        }
    }

    fn cache(&mut self, file: File, bif: Bif) -> Value {
        let tested_before = std::mem::take(self.scope.tested());
        let is_cached = !bif.has(Modifier::Not);
        let [_, id, only_id] = if is_cached { self.arguments(file, bif) } else { Default::default() };
        let output = self.block(file, bif.code(), false);
        let tested_inside = std::mem::replace(self.scope.tested(), tested_before);
        if !is_cached {
            return output.through(|| Effect::Uncached);
        }
        let tested = Value::choice(tested_inside.values().cloned());
        self.lint(file, |lint| rules::cached_private_data::check(lint, bif, [&id, &only_id], &output, &tested));
        self.scope.tested().extend(tested_inside);
        output
    }

    fn coalesce(&mut self, file: File, bif: Bif) -> Value {
        let content = bif.content().trim_trivia();
        let checkpoint = self.scope.checkpoint();
        let has_text = content.texts().any(|span| !file.text()[span].trim().is_empty());
        let mut parts = Vec::new();
        for item in content.items() {
            match item {
                Item::Text(span) if has_text => parts.push(Value::text(&file.document.source, span)),
                Item::Bif(candidate) if has_text => parts.push(self.bif(file, candidate).or_empty()),
                Item::Bif(candidate) => parts.push(self.bif(file, candidate)),
                _ => {}
            }
        }
        if !bif.has(Modifier::Scope) {
            self.scope.leave_block(checkpoint);
        }
        if has_text {
            return Value::sequence(parts);
        }
        self.note_coalesced_guard(file, bif);
        first_filled(&parts)
    }

    /// Runs a BIF's code with variables set. They end with the BIF, even under `+`.
    fn with_bindings(&mut self, file: File, bif: Bif, bindings: impl IntoIterator<Item = (Slot, Value)>) -> Value {
        let outside = self.scope.checkpoint();
        for (slot, value) in bindings {
            self.scope.set(slot, value);
        }
        let inside = self.scope.checkpoint();
        let mut output = self.body(file, bif);
        let is_loop = matches!(bif.kind(), Some(BifKind::Each | BifKind::For));
        if is_loop && self.scope.checkpoint() > inside && self.repeats < MOST_NESTED_REPEATS && self.fuel > 0 {
            // The second pass of a loop sees what the first defined.
            self.repeats += 1;
            output = Value::choice([output, self.body(file, bif)]);
            self.repeats -= 1;
        }
        let definitions = self.scope.changes_since(inside);
        self.scope.roll_back(outside);
        definitions.into_iter().for_each(|(slot, value)| self.scope.set(slot, value));
        output
    }

    fn compare(&mut self, file: File, bif: Bif) -> Value {
        let [left, right] = self.arguments(file, bif);
        let output = self.body(file, bif);
        Value::when(Some(conditions::comparison(file, bif, &left, &right)), output, Value::default())
    }

    fn each(&mut self, file: File, bif: Bif) -> Value {
        let arrays = self.checked_name(file, bif);
        let [_, key, value] = mentions::each_parts(bif);
        let mut bindings = Vec::new();
        for (name, is_value) in [(key, false), (value, true)] {
            let bound = self.variable(file, bif, &arrays, is_value);
            let names = name.map(|name| self.spellings(file, name)).unwrap_or_default();
            bindings.extend(names.into_iter().map(|name| (Slot::new(Namespace::Variable, &name), bound.clone())));
        }
        let has_entries = self.variable_condition(file, bif, BifKind::Filled, &arrays);
        let passes = Value::repeated(file.place(bif.span()), self.with_bindings(file, bif, bindings));
        Value::when(has_entries, passes, Value::default())
    }

    fn count_through(&mut self, file: File, bif: Bif) -> Value {
        let subject = mentions::subject(bif);
        let name = mentions::first(bif).map(|mention| mention.name).filter(|name| name.bifs().next().is_none());
        let start = name.map_or(subject.span().start(), |name| name.span().end());
        let bounds = self.block(file, subject.slice(Span::new(start, subject.span().end())), false);
        self.lint(file, |lint| rules::unbounded_loop::check(lint, bif, &bounds));
        let counter = name.map(|name| (Slot::new(Namespace::Variable, name.source()), Value::opaque()));
        Value::repeated(file.place(bif.span()), self.with_bindings(file, bif, counter))
    }

    fn replace(&mut self, file: File, bif: Bif) -> Value {
        const MOST_PIECES: usize = 64;
        let [from, to] = self.arguments(file, bif);
        let output = self.block(file, bif.code(), false);
        let replacement = shapes::spellings(&to).concat();
        let output = match replacing::with_replacement(output, &replacement) {
            output if replacement.trim_end_matches(':') == "{" => output.through(|| Effect::Restored('{')),
            output => output,
        };
        let known = shapes::constant(&from)
            .filter(|from| !from.is_empty())
            .and_then(|from| Some((shapes::constant(&output)?, from)));
        match known {
            Some((text, from)) if text.matches(&from).count() < MOST_PIECES => {
                let pieces = text.split(&from).flat_map(|piece| [to.clone(), Value::literal(piece)]);
                Value::sequence(pieces.skip(1).collect())
            }
            _ if to.has_request() => Value::choice([output.clone(), to.clone(), Value::sequence(vec![output, to])]),
            _ if shapes::constant(&to).is_some_and(|to| to.is_empty() || to.contains(['.', '/'])) => {
                output.through(|| Effect::Spliced)
            }
            _ => output,
        }
    }

    fn object(&mut self, file: File, bif: Bif) -> Value {
        self.checked_name(file, bif);
        if mentions::is_inline_object(bif) {
            let object = mentions::subject(bif);
            let json = Json::parse(&file.document.source, object, true, true);
            let paths = json.entries().iter().filter(
                |entry| matches!(&entry.path[..], [key] if ["file", "template", "venv", "fpm"].contains(&&**key)),
            );
            for name in paths.filter_map(|entry| string_content(object, entry)) {
                // The manual sets these from the application's variables, so only request data is a mistake.
                let value = Value::sequence(vec![Value::opaque(), self.block(file, name, false)]);
                let mention = Mention { kind: Namespace::ScriptFile, role: Role::Uses, name, bif };
                self.lint(file, |lint| rules::names::check(lint, mention, &value));
            }
        }
        Value::sequence(vec![Value::opaque().holding(Content::Elements), self.body(file, bif)])
    }
}
