-- Closing, indenting and moving about, by keys. `tests/editors/typing.test.mjs` types whole pages.
local support = require('support')
local same = support.same

--- As an auto-pairs plugin maps braces.
local PAIRS = [[
  vim.keymap.set('i', '{', '{}<C-g>U<Left>')
  vim.keymap.set('i', '}', function()
    return vim.api.nvim_get_current_line():sub(vim.fn.col('.')):find('^}') and '<C-g>U<Right>' or '}'
  end, { expr = true })
]]

local FILES = {
  ['neutral.toml'] = { 'template-folders = ["parts"]', '[languages]', '"*.broke" = "broke"', '"**/*.html" = "ebi"' },
  ['parts/row.broke'] = {},
  ['parts/a-card.html'] = {},
  ['parts/My Card.layout'] = {},
  ['pages/x.ntpl'] = {},
  ['pages/es.json'] = { '{}' },
  ['pages/_nav.btpl'] = {},
}

---@param setup string?
---@return fun(filetype: string, lines: string[], keys: string): string edit gives the text, with `¦` at the cursor
---@return fun(code: string): any run
---@return fun(expression: string, expected: any) await
local function start(setup)
  -- These tests are not about time.
  local run, await = support.open('vim.g.neutral_typing_wait = 30000; ' .. (setup or ''))
  local function edit(filetype, lines, keys)
    run(('vim.cmd("enew!"); vim.fn.setline(1, %s); vim.bo.filetype = %q'):format(vim.inspect(lines), filetype))
    run(('vim.cmd("let &undolevels = &undolevels"); vim.api.nvim_feedkeys(vim.keycode(%q), "tx", false)'):format(keys .. '¦<Esc>'))
    return table.concat(run('return ' .. support.LINES), '\n')
  end
  return edit, run, await
end

local tests = {}

for manner, setup in pairs({ alone = '', beside_auto_pairs = PAIRS }) do
  tests['delimiters_and_blocks_are_closed_once_' .. manner] = function()
    local edit = start(setup)
    for _, case in ipairs({
      { 'neutral', 'é😀 {:;a', 'é😀 {:;a¦:}' },
      { 'neutral', '{:trans; a', '{:trans; a¦ :}' },
      { 'neutral', '{:* a', '{:* a¦ *:}' },
      { 'neutral', '{:bool; a >> {:;b:} :}', '{:bool; a >> {:;b:} :}¦' },
      { 'neutral', '<lt>ul><CR>{:each; a k v >> <CR>b', '<ul>\n  {:each; a k v >>\n    b¦\n  :}' },
      { 'neutral', '{:bool; a >><CR>b<CR>:}{:else;<CR>c<CR>:}', '{:bool; a >>\n  b\n:}{:else;\n  c\n:}¦' },
      { 'brindille', '{{$a', '{{$a¦}}' },
      { 'brindille', '{{if $a}}<CR>b<CR>{{else}}<CR>c', '{{if $a}}\n  b\n{{else}}\n  c¦\n{{/if}}' },
      { 'brindille', '{{#load}}<CR>{{$a}}<CR>{{/load}}', '{{#load}}\n  {{$a}}\n{{/load}}¦' },
      { 'broke', '{{ a', '{{ a¦ }}' },
      { 'broke', '{% if a %}<CR>{{ b }}<CR>{% endif %}', '{% if a %}\n  {{ b }}\n{% endif %}¦' },
      { 'ebi', '<lt>ul x-each="a"><CR>{b', '<ul x-each="a">\n  {b¦}\n</ul>' },
      { 'layout', '!if $a:<CR>B<CR>!else:<CR>C', '!if $a:\n  B\n!else:\n  C¦' },
    }) do
      same(edit(case[1], { '' }, 'i' .. case[2]), case[3])
    end
  end
end

function tests.what_is_closed_is_repeated_and_undone_with_the_typing()
  local edit = start()
  same(edit('neutral', { 'a ', 'b ' }, 'A{:trans; c<Esc>j.A'), 'a {:trans; c :}\nb {:trans; c :}¦')
  same(edit('neutral', { 'a ', 'b ' }, 'qqA{:;c:}<Esc>qj@qA'), 'a {:;c:}\nb {:;c:}¦')
  same(edit('neutral', { 'a' }, 'o{:code;<CR>{:;b<Esc>uA'), 'a¦')
end

function tests.closing_can_be_turned_off_and_a_missing_server_leaves_the_keys_alone()
  same(start('vim.g.neutral_closes = false')('neutral', { '' }, 'i{:code;<CR>a<CR>:}'), '{:code;\n  a\n:}¦')
  local edit = start('vim.lsp.config("neutral", { cmd = { "absent-server" } })')
  same(edit('neutral', { '  a' }, 'A<CR>{:code;<Esc>gg=GGA'), '  a\n  {:code;¦')
end

function tests.lines_are_reindented_in_the_users_steps_or_else_the_files()
  local flat = { '<ul>', '{:each; a k v >>', '', '<li>', 'b', '</li>', ':}', '</ul>' }
  local edit = start()
  same(edit('neutral', flat, 'gg=Gi'), '¦<ul>\n  {:each; a k v >>\n\n    <li>\n      b\n    </li>\n  :}\n</ul>')
  same(edit('neutral', flat, '4G==j==GA'), '<ul>\n{:each; a k v >>\n\n  <li>\n    b\n</li>\n:}\n</ul>¦')
  same(edit('broke', { '<p>', '    a', '</p>', '{% if a %}', '{% endif %}' }, 'GO'), '<p>\n    a\n</p>\n{% if a %}\n    ¦\n{% endif %}')
  same(edit('layout', { '=A:', '      B', 'C' }, 'gg=Gi'), '¦=A:\n      B\nC')
  same(start('vim.o.tabstop = 4; vim.o.shiftwidth = 0')('ebi', { '<p>', 'a', '</p>' }, 'gg=Gi'), '¦<p>\n\ta\n</p>')
end

function tests.percent_jumps_between_tags_and_between_the_ends_of_constructs()
  local edit = start()
  local divs = { '<div class="a">', '<div-x></div-x><div />', '<div></div>', '</div>' }
  for _, filetype in ipairs({ 'neutral', 'brindille', 'broke', 'ebi', 'layout' }) do
    same(edit(filetype, divs, 'gg0%i'):match('[^\n]*$'), '<¦/div>')
    same(edit(filetype, divs, 'G0%i'):match('^[^\n]*'), '<¦div class="a">')
  end
  same(edit('neutral', { '<a href="{:;a->b:}" {:bool; c >> d :}>', '</a>' }, '0%i'):match('[^\n]*$'), '<¦/a>')
  same(edit('neutral', { '{:bool; a >>', '<p>{:;b:}', ':}' }, '0%a'), '{:bool; a >>\n<p>{:;b:}\n:¦}')
  same(edit('brindille', { '{{#load}}', '{{if $a}}{{/if}}', '{{else}}', '{{/load}}' }, '0%%i'):match('[^\n]*$'), '¦{{/load}}')
  same(edit('broke', { '{% for a in b %}', '{% empty %}', '{% endfor %}' }, '0%%i'):match('[^\n]*$'), '¦{% endfor %}')
end

function tests.star_takes_a_name_with_its_hyphens_but_not_an_arrow()
  local edit = start()
  local lines = { '{:snip; product-card >> {:;product->name:} :}', 'big-product-card product-cards {:snip; product-card :} product' }
  for _, filetype in ipairs({ 'neutral', 'ebi' }) do
    same(edit(filetype, lines, '0fc*i'):match('; ¦.*'), '; ¦product-card :} product')
    same(edit(filetype, lines, '0fc#i'):match('; ¦.*'), '; ¦product-card :} product')
    same(edit(filetype, lines, '02f;l*i'):match('¦.*'), '¦product')
  end
  same(start('vim.keymap.set("n", "*", "$")')('neutral', { 'a-b c' }, '*i'), 'a-b ¦c')
end

function tests.gf_follows_a_name_as_the_engine_does()
  local write = 'for name, lines in pairs(%s) do vim.fn.mkdir(vim.fs.dirname(name), "p"); vim.fn.writefile(lines, name) end'
  local _, run, await = start(write:format(vim.inspect(FILES)))
  for _, case in ipairs({
    { 'a.ntpl', 'neutral', '{:include; #/x.ntpl :}', 'x.ntpl', 'pages/x.ntpl' },
    { 'b.ntpl', 'neutral', '{:locale; #/{:lang;:}.json :}', '#', 'pages/es.json' },
    { 'a.btpl', 'brindille', '{{:include file="./_nav.btpl"}}', '_nav', 'pages/_nav.btpl' },
    { 'a.broke', 'broke', '{% include "row.broke" %}', 'row', 'parts/row.broke' },
    { 'a.html', 'ebi', '<a-card />', 'card', 'parts/a-card.html' },
    { 'a.layout', 'layout', 'My Card:a', 'My', 'parts/My Card.layout' },
  }) do
    local name, filetype, line, word, expected = unpack(case)
    run(('vim.fn.writefile({ %q }, "pages/%s"); vim.cmd.edit("pages/%s"); vim.bo.filetype = %q'):format(line, name, name, filetype))
    await(support.CLIENTS, 1)
    same(run(('vim.fn.search(%q, "c"); vim.cmd("normal gf"); return vim.fs.normalize(vim.fn.expand("%%:."))'):format(word)), expected)
  end
end

return tests
