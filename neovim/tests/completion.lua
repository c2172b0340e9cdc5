-- Completion as a user meets it: keys go in, and the buffer is read.
local support = require('support')

local FILES = {
  ['neutral.toml'] = { 'schemas = ["s.json"]', '[languages]', '"broke.html" = "broke"', '"ebi.html" = "ebi"' },
  ['s.json'] = {
    '{"data": {"site": {"name": "Kiosk"}, "user": {"logged": true, "name": "Ana"}},',
    ' "inherit": {"locale": {"trans": {"es": {"Add": "a", "Log in": "b", "Pay $5 now": "c", "Привет": "d"}}}}}',
  },
  ['snippets.ntpl'] = { '{:snip; big-card >> {:param; title :} :}' },
  ['my part.html'] = {},
  ['My Card.layout'] = {},
}

---@class neutral.CompletionCase
---@field [1] string what is typed
---@field [2] string the text after accepting
---@field before string? text that the typing goes in front of
---@field skip integer? how many items of the menu to pass over

---@type table<string, neutral.CompletionCase[]>
local CASES = {
  ['a.ntpl'] = {
    { 'é😀 {:eac', 'é😀 {:each; array key value >> code :}' },
    { '{:;user->na', '{:;user->name:}', before = ':}' },
    { '{:trans; Lo', '{:trans; Log in :}', before = ' :}' },
    { '{:trans; Log i', '{:trans; Log in :}', before = '}' },
    { '{:trans; Pa', '{:trans; Pay $5 now :}', before = ' :}' },
    { '{:trans; Пр', '{:trans; Привет :}', before = ' :}' },
    { '{:tr', '{:trans; text :}Hello', before = 'Hello' },
    { '{:;si', '{:;site:}', before = '}' },
    { '{:include; sni', '{:include; #/snippets.ntpl :}', before = ' :}' },
    { '{:snip; big-c', '{:snip; big-card :}', before = ' :}' },
    { '{:snippet; big-c', '{:code; {:param; title >> title :}{:snippet; big-card :} :}', before = ' :}', skip = 1 },
  },
  ['a.btpl'] = {
    { '{{#forea', '{{#foreach from=$list item="item"}}{{/foreach}}', before = '}}' },
    { '{{:inc', '{{:include file="file"}}Hello', before = 'Hello' },
    { '{{$user.na', '{{$user.name}}', before = '}}' },
    { '{{$a|toup', '{{$a|toupper' },
  },
  ['broke.html'] = {
    { '{% wit', '{% with name=value %}{% endwith %}', before = ' %}' },
    { '{% csr', '{% csrf_token %}', before = '}' },
    { '{{ user.na', '{{ user.name }}', before = ' }}' },
    { '{% include "my par', '{% include "my part.html" %}', before = '" %}' },
  },
  ['ebi.html'] = {
    { '<p x-ea', '<p x-each="list">', before = '>' },
    { '{user.na', '{user.name}', before = '}' },
    { '{formatNu', '{formatNumberHello', before = 'Hello' },
  },
  ['a.layout'] = {
    { '!whi', '!while condition:\n  ' },
    { '!param unht', '!param unhtml' },
    { 'My C', 'My Card' },
  },
}

--- Starts an editor, and returns a function that tries one case in it.
---@param name string
---@param setup string?
---@return fun(case: neutral.CompletionCase, opening_keys: string, choosing_keys: string)
local function start(name, setup)
  local write_files = ('for name, lines in pairs(%s) do vim.fn.writefile(lines, name) end; '):format(vim.inspect(FILES))
  -- Each case says itself which closers are there.
  local options = 'vim.o.completeopt = "menuone"; vim.o.expandtab = true; vim.g.neutral_closes = false; '
  local run, await, press = support.open(write_files .. options .. (setup or ''))
  run(('vim.fn.writefile({}, %q); vim.cmd.edit(%q)'):format(name, name))
  await(support.CLIENTS, 1)
  return function(case, opening_keys, choosing_keys)
    run(('vim.snippet.stop(); vim.api.nvim_buf_set_lines(0, 0, -1, true, { %q })'):format(case.before or ''))
    press('0i' .. case[1]:gsub('<', '<lt>') .. opening_keys)
    await('vim.fn.pumvisible()', 1)
    press(choosing_keys .. ('<C-n>'):rep(case.skip or 0) .. '<C-y>')
    await(('table.concat(%s, "\\n")'):format(support.LINES), case[2])
    press('<Esc>')
    await('vim.fn.mode()', 'n')
  end
end

---@param options string
---@return string
local function enabling(options)
  local enable = ('function(event) vim.lsp.completion.enable(true, event.data.client_id, event.buf, %s) end'):format(options)
  return ('vim.api.nvim_create_autocmd("LspAttach", { callback = %s })'):format(enable)
end

local tests = {}

for name, cases in pairs(CASES) do
  for manner, setup in pairs({ with_no_set_up = '', when_enabled = enabling('{}') }) do
    tests[('completion_in_%s_%s'):format(name, manner)] = function()
      local try = start(name, setup)
      for _, case in ipairs(cases) do
        try(case, '<C-x><C-o>', '')
      end
    end
  end
end

function tests.a_menu_that_opens_by_itself_narrows_as_keys_are_typed()
  local try = start('a.ntpl', 'vim.o.completeopt = "menuone,noselect"; ' .. enabling('{ autotrigger = true }'))
  try({ '{:', '{:each; array key value >> code :}' }, '', 'eac<C-n>')
  try({ '{:;user->', '{:;user->name:}', before = '}' }, '', 'na<C-n>')
end

return tests
