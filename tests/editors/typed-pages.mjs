// Pages to type into the real editors, each in one of the `examples`, with a loop, a snippet and a translation where the
// language has them. Nobody types indentation. `reindentedBy` has the commands of VS Code that must restore the page once
// it is flattened, and `end` the end tag that the first Enter must add. In `keys`:
//   ‹name|closer›  accepts that completion, once the editor has ended the line with that closer
//   ⇥              goes to the next placeholder
//   ⇲, ↓           go to the end of the line, and of the next one

export const PAGES = [
  {
    name: 'Neutral TS',
    formatter: 'neutral',
    example: 'site',
    reindentedBy: ['Neutral: Reindent Lines', 'Reindent Lines'],
    file: 'typed.ntpl',
    keys: `{:incl‹include|:}›#/snippets.ntpl⇲
<ul>
{:ea‹each|:}›brea‹breads›⇥index⇥loaf⇥
{:snip; car‹card| :}›⇲↓
</ul>
{:snip; tile >>
<p>{:;site->str‹street|:}›:}</p>
{:filled; site->na‹name| :}› >>
{:trans; Sold‹Sold out| :}› :}
:}{:else;
{:* Closers that are typed out do not double. *:}
:}
:}`,
    page: `{:include; #/snippets.ntpl :}
<ul>
  {:each; breads index loaf >>
    {:snip; card :}
  :}
</ul>
{:snip; tile >>
  <p>{:;site->street:}</p>
  {:filled; site->name >>
    {:trans; Sold out :}
  :}{:else;
    {:* Closers that are typed out do not double. *:}
  :}
:}`,
  },
  {
    name: 'Brindille',
    formatter: 'brindille',
    example: 'brindille',
    reindentedBy: ['Reindent Lines'],
    file: 'typed.btpl',
    end: '{{/load}}',
    keys: `{{#load type="tool"}}
<p>{{$depo‹deposit|}}›}}</p>
{{else}}
{{:incl‹include|}}›./_tool.html⇲
{{/load}}`,
    page: `{{#load type="tool"}}
  <p>{{$deposit}}</p>
{{else}}
  {{:include file="./_tool.html"}}
{{/load}}`,
  },
  {
    name: 'Broke',
    formatter: 'broke',
    example: 'broke',
    reindentedBy: ['Reindent Lines'],
    file: 'templates/typed.html',
    end: '{% endfor %}',
    keys: `{% for line in lin‹lines| %}›⇲
<p>{{ line.term‹terminus| }}› }}</p>
{% empty %}
{% transl‹translate| %}›None⇲`,
    page: `{% for line in lines %}
  <p>{{ line.terminus }}</p>
{% empty %}
  {% translate "None" %}
{% endfor %}`,
  },
  {
    name: 'Ebi',
    example: 'ebi',
    reindentedBy: ['Reindent Lines'],
    file: 'typed.html',
    end: '</ul>',
    settings: '[languages]\n"*.html" = "ebi"\n',
    keys: `<ul x-each="packets">
<li>{pla‹plant|}›}</li>
</ul>`,
    page: `<ul x-each="packets">
  <li>{plant}</li>
</ul>`,
  },
  {
    name: 'LayoutProcessor',
    example: 'layout',
    reindentedBy: [],
    file: 'typed.layout',
    keys: `!loop $loa‹loaves› as $loaf:
!if $loaf['cen‹cents›']:
Head‹Header›:a
!else:
Header:b`,
    page: `!loop $loaves as $loaf:
  !if $loaf['cents']:
    Header:a
  !else:
    Header:b`,
  },
];
