//! Notes on PHP that is well formed, but names something that a render here does not have.

use neutral_syntax::code::{Code, Form, Unary};
use neutral_syntax::layout::{self, Template, each_statement};
use neutral_syntax::parts::Word;
use neutral_syntax::{ShortText, Span, quoted};
use rustc_hash::FxHashSet;

use crate::lints::Lint;
use crate::lints::rules::UNSUPPORTED_PHP;

/// What the scripts of one page and the settings define. All but constants are in lower case.
#[derive(Default)]
struct Defined {
    constants: FxHashSet<String>,
    has_computed_constant: bool,
    classes: FxHashSet<ShortText>,
    methods: FxHashSet<ShortText>,
    /// Each function with the position of a parameter that it takes by reference.
    references: FxHashSet<(ShortText, usize)>,
}

fn each_code<'a>(template: &'a Template, mut visit: impl FnMut(&'a Code)) {
    each_statement(&template.statements, &mut |statement| {
        statement.code().into_iter().for_each(|code| code.each(&mut visit));
    });
}

impl Defined {
    fn add(&mut self, code: &Code) {
        match (&code.form, code.operands.first()) {
            (Form::Class(class), _) => {
                self.classes.insert(class.name.text.to_ascii_lowercase());
                self.methods.extend(class.methods.iter().map(|method| method.name.text.to_ascii_lowercase()));
            }
            (Form::Function(function), _) => {
                for (position, parameter) in function.parameters.iter().enumerate() {
                    if parameter.is_reference {
                        self.references.insert((function.name.text.to_ascii_lowercase(), position));
                    }
                }
            }
            (Form::Call(function), Some(name)) if function.text.eq_ignore_ascii_case("define") => {
                match name.as_text() {
                    Some(name) => _ = self.constants.insert(name.to_owned()),
                    None => self.has_computed_constant = true,
                }
            }
            // A script that asks for a constant can do without it.
            (Form::Call(function), Some(name)) if function.text.eq_ignore_ascii_case("defined") => {
                self.constants.extend(name.as_text().map(str::to_owned));
            }
            _ => {}
        }
    }
}

struct Checker<'a, 'l> {
    lint: &'l mut Lint<'a, Template>,
    defined: Defined,
    /// The last class that was entered and lies in no other.
    class: Span,
}

pub(super) fn check(lint: &mut Lint<Template>) {
    let file = lint.file;
    let mut defined = Defined::default();
    defined.constants.extend(layout::constants().map(str::to_owned));
    defined.constants.extend(file.cx.settings.config.custom.constants.keys().cloned());
    for relative in file.relatives() {
        each_code(relative.tree(), |code| defined.add(code));
    }
    let mut checker = Checker { lint, defined, class: Span::default() };
    each_code(file.tree(), |code| checker.code(code));
}

impl Checker<'_, '_> {
    fn note(&mut self, span: Span, what: &str) {
        self.lint.report(&UNSUPPORTED_PHP, span, format!("{what} is not supported"));
    }

    fn code(&mut self, code: &Code) {
        self.lint.file.cx.give_way();
        match (&code.form, &code.operands[..]) {
            (Form::Constant(name), _) => self.constant(name, code.span),
            (Form::Variable(name), _) if &**name == "GLOBALS" => self.note(code.span, "`$GLOBALS`"),
            (Form::New(class), _) if !class.text.eq_ignore_ascii_case("stdClass") => self.class(class),
            (Form::Class(class), _) => {
                if !self.class.covers(code.span) {
                    self.class = code.span;
                }
                class.parent.iter().for_each(|parent| self.class(parent));
            }
            (Form::Member(names), _) => self.member(&names[0], &names[1], code.span),
            (Form::Invoke, [Code { form: Form::Property { name, .. }, .. }, ..])
                if !self.defined.methods.contains(&name.text.to_ascii_lowercase()) =>
            {
                self.note(name.span, &format!("the method {}, which no script declares,", quoted(&name.text)));
            }
            (Form::Assign(_), [target, Code { form: Form::Unary(Unary::Reference), operands, span, .. }]) => {
                let is_variable = |code: &Code| matches!(code.form, Form::Variable(_));
                let is_source = |code: &Code| is_variable(code) || matches!(code.form, Form::Member(_));
                if !is_variable(target) || !operands.iter().all(is_source) {
                    self.note(*span, "a reference in or to anything but a variable");
                }
            }
            (Form::Call(name), arguments) => self.arguments(&name.text.to_ascii_lowercase(), arguments),
            _ => {}
        }
    }

    fn constant(&mut self, name: &str, span: Span) {
        if self.defined.has_computed_constant || self.defined.constants.contains(name) {
            return;
        }
        self.lint.report_word(
            &UNSUPPORTED_PHP,
            &Word { text: name.into(), span },
            format!("the preview has no constant {}", quoted(name)),
            self.defined.constants.iter().map(String::as_str),
            "if PHP or your application defines it, give its value under `custom.constants` in neutral.toml",
        );
    }

    fn has_class(&self, class: &Word) -> bool {
        let name = class.text.to_ascii_lowercase();
        let is_relative = matches!(&*name, "self" | "static" | "parent");
        self.defined.classes.contains(&name) || (is_relative && self.class.covers(class.span))
    }

    fn class(&mut self, class: &Word) {
        if !self.has_class(class) {
            self.note(class.span, &format!("the class {}, which no script declares,", quoted(&class.text)));
        }
    }

    fn member(&mut self, class: &Word, member: &Word, span: Span) {
        let is_engine = matches!(&*class.text, "LayoutProcessor" | "self" | "static");
        if self.has_class(class) || (is_engine && matches!(&*member.text, "run_script" | "run_layout")) {
            return;
        }
        let name = format!("{}::{}", class.text, member.text);
        if self.defined.constants.contains(&name) {
            return;
        }
        let is_constant = !member.text.contains(|part: char| part == '$' || part.is_lowercase());
        if is_constant {
            self.constant(&name, span);
        } else {
            self.note(span, &format!("{}, which no script declares,", quoted(&name)));
        }
    }

    fn arguments(&mut self, function: &str, arguments: &[Code]) {
        let custom = &self.lint.file.cx.settings.config.custom.functions;
        if custom.iter().any(|own| own.eq_ignore_ascii_case(function)) {
            return;
        }
        if let Some(count) = layout::supported_arguments(function)
            && let Some(surplus) = arguments.get(count)
        {
            self.note(surplus.span, &format!("argument {} of `{function}`", count + 1));
        }
        for (position, argument) in arguments.iter().enumerate() {
            let is_part = matches!(argument.form, Form::Index | Form::Property { .. });
            if is_part && self.defined.references.contains(&(function.into(), position)) {
                self.note(argument.span, "a reference to anything but a variable");
            }
        }
        let Some(first) = arguments.first() else { return };
        let reads_groups = function == "preg_replace_callback" || (function == "preg_match" && arguments.len() > 2);
        match first.as_text() {
            Some(name) if function == "constant" && !self.defined.constants.contains(name) => {
                let message = format!("the preview has no constant {}; give it under `custom.constants`", quoted(name));
                self.lint.report(&UNSUPPORTED_PHP, first.span, message);
            }
            Some(pattern) if reads_groups && layout::has_named_group(pattern.as_bytes()) => {
                self.note(first.span, "a named group");
            }
            _ => {}
        }
        if matches!(function, "preg_replace" | "preg_replace_callback")
            && let Some(array) = arguments.iter().step_by(2).find(|argument| matches!(argument.form, Form::Array))
        {
            self.note(array.span, &format!("an array of patterns or texts in `{function}`"));
        }
    }
}
