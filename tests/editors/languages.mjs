// What the real editors are tried on. A row is a project whose file `page` has the language `id`, shown as `name`.
// The page's first line has its one error, of the rule `rule`. Without that line, it renders `heading` in an `h1`.
// Typing `typed` on a new line offers `offered`, and accepting that in VS Code, which closes brackets, gives `completed`.
// Commenting out the line `note` gives `comment`.
// `isHtml: false` says that Emmet and closing tags are not expected.

export const LANGUAGES = [
  {
    id: 'brindille',
    name: 'Brindille',
    page: 'club/members.html',
    files: {
      'club/module.ini': 'name="Club"\n',
      'club/members.html': '{{$title|tolowr}}\n{{* A greeting *}}\n{{:assign who="é club"}}\n<h1 class="{{if $who}}big{{/if}}">{{$who|toupper}}</h1>\n',
    },
    rule: 'unknown-name',
    heading: 'É CLUB',
    typed: '{{$who|trunc',
    offered: 'truncate',
    completed: '{{$who|truncate}}',
    comment: '{{* note *}}',
  },
  {
    id: 'broke',
    name: 'Broke',
    page: 'shop/basket.html',
    files: {
      'shop/neutral.toml': '[languages]\n"*.html" = "broke"\n',
      'shop/basket.html': '{{ title|lowr }}\n{# A greeting #}\n<h1 class="{% if big %}big{% endif %}">{{ "é shop"|upper }}</h1>\n',
    },
    rule: 'unknown-name',
    heading: 'É SHOP',
    typed: '{{ who|slugi',
    offered: 'slugify',
    completed: '{{ who|slugify }}',
    comment: '{# note #}',
  },
  {
    id: 'ebi',
    name: 'Ebi',
    page: 'dock/ships.html',
    files: { 'dock/ships.html': '{lcas(title)}\n<!-- A greeting -->\n<h1 x-with="\'é dock\'">{ucase(this)}</h1>\n' },
    rule: 'unknown-name',
    heading: 'É DOCK',
    typed: '{formatNu',
    offered: 'formatNumber',
    completed: '{formatNumber}',
    comment: '<!-- note -->',
  },
  {
    id: 'layout',
    name: 'LayoutProcessor',
    page: 'kiln/pots.layout',
    files: { 'kiln/pots.layout': '!retrun\n# A greeting\n=Title:\n  !param upper: $text\n  "<h1>$text</h1>\nTitle:é kiln\n' },
    isHtml: false,
    rule: 'unknown-name',
    heading: 'É KILN',
    typed: '!param unht',
    offered: 'unhtml',
    completed: '!param unhtml',
    comment: '# note',
  },
];

/** Files of other people's languages. */
export const FOREIGN = {
  'plain.html': '<h1>Plain</h1>\n',
  'django.html': '{% extends "base.html" %}\n{% block body %}{{ user.name|upper }}{% endblock %}\n',
  'vue.html': '<p v-if="seen">{{ $t("hello") }}</p>\n',
  'alpine.html': '<div x-data="{ open: true }"><template x-if="open"><p x-text="open"></p></template></div>\n',
  'smarty.tpl': '{if $user}{$user|escape}{/if}\n',
};
