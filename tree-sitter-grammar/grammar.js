// Neutral TS. Text and comments come from src/scanner.c, because they need lookahead and nesting.

const items = ($) => repeat1(choice($.text, $.bif, $.comment));

module.exports = grammar({
  name: 'neutral',

  // Whitespace is part of the page.
  extras: () => [],

  // The scanner never returns `>>`; it only asks whether one may come, which ends the text before it.
  externals: ($) => [$.text, $.comment, '>>'],

  rules: {
    template: ($) => optional(items($)),

    // A variable is a BIF with no name.
    bif: ($) => seq('{:', repeat($.modifier), optional(field('name', $.name)), ';', optional($._content), ':}'),

    _content: ($) =>
      choice(
        field('code', alias($._items, $.code)),
        seq(
          optional(field('parameters', alias($._items, $.parameters))),
          '>>',
          optional(field('code', alias($._items, $.code))),
        ),
      ),

    _items: items,

    modifier: () => /[\^!+&]/,

    name: () => /[a-zA-Z0-9_-]+/,
  },
});
