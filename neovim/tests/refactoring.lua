-- Refactorings and hover, through Neovim's own menus.
local support = require('support')
local tests = {}

--- Opens a page that loads `snippets.ntpl`.
local function open(lines)
  local run, await, press = support.open()
  run([[vim.fn.writefile({ '{:snip; rule >> <hr> :}' }, 'snippets.ntpl')]])
  run(('vim.fn.writefile(%s, "shop.ntpl"); vim.cmd.edit("shop.ntpl")'):format(vim.inspect(lines)))
  await(support.CLIENTS, 1)
  run([[vim.ui.select = function(items, options, choose)
    titles = vim.tbl_map(options.format_item, items)
    choose(items[1], 1)
  end]])
  return run, await, press
end

function tests.a_selection_becomes_a_snippet_of_the_loaded_file_and_is_inlined_again()
  local lines = { '{:include; #/snippets.ntpl :}', '<p>é {:lang;:}</p>' }
  local run, await, press = open(lines)
  press('2G0vg_gra')
  await('vim.fn.getline(2)', '{:snip; extracted :}')
  local snippets = 'vim.fn.getbufline("snippets.ntpl", 1, "$")'
  support.same(run('return ' .. snippets), { '{:snip; rule >> <hr> :}', '', '{:snip; extracted >> ' .. lines[2] .. ' :}' })
  press('<Esc>2G0fegra')
  await(support.LINES, lines)
end

function tests.a_refusal_is_in_the_menu_with_its_reason()
  local _, await, press = open({ '{:snip; rule :}' })
  await('vim.iter(vim.lsp.get_clients()):all(function(client) return client.initialized end)', true)
  press('frgra')
  await('titles and titles[#titles]', 'Inline the snippet `rule` (not possible: it is not certain to be set here on every page)')
end

return tests
