-- The server has the text of each buffer that it serves, and of no other.
local support = require('support')
local CLIENTS, LINES, RULES, same = support.CLIENTS, support.LINES, support.RULES, support.same

local FORMAT = 'vim.lsp.buf.format({ timeout_ms = 30000 })'
local tests = {}

--- The formatter's edits fit only the text that the server has.
---@param run fun(code: string): any
---@param words string
local function check_formatting(run, words)
  run(('vim.api.nvim_buf_set_lines(0, 0, -1, true, { "<p>%s</p>", "{:filled;a>>b:}" })'):format(words))
  run(FORMAT)
  same(run('return ' .. LINES), { ('<p>%s</p>'):format(words), '{:filled; a >> b :}' })
end

---@param leave string Lua that leaves the buffer with no server
---@param come_back string
local function check_return(leave, come_back)
  local run, await = support.open()
  await(CLIENTS, 1)
  for _ = 1, 2 do
    run(leave)
    await(CLIENTS, 0)
    run('vim.api.nvim_buf_set_lines(0, 0, -1, true, { "{:filled;a>>b:}" })')
    run(come_back)
    await(CLIENTS, 1)
    check_formatting(run, 'Important paragraph')
  end

  run('vim.cmd("edit!")')
  await(RULES, { 'unknown-bif' })
  check_formatting(run, 'After reading it again')

  run('vim.cmd("silent write"); vim.fn.writefile({ "", "{:else;x:}" }, "my page.ntpl"); vim.uv.fs_utime("my page.ntpl", 1, 1)')
  run('vim.cmd("silent checktime %"); ' .. FORMAT)
  same(run('return ' .. LINES), { '', '{:else; x :}' })
  same(run('return vim.v.errmsg'), '')
end

function tests.edits_reach_the_server_after_a_time_with_another_file_type()
  check_return('vim.bo.filetype = "html"', 'vim.bo.filetype = "neutral"')
end

function tests.edits_reach_the_server_after_it_was_stopped()
  check_return('vim.lsp.stop_client(vim.lsp.get_clients())', 'vim.bo.filetype = "neutral"')
end

function tests.edits_reach_the_server_after_a_rename()
  local run, await = support.open()
  await(CLIENTS, 1)
  run('vim.fn.writefile({ "{:filled;a>>b:}" }, "other.ntpl"); vim.cmd("silent file other.ntpl")')
  await(CLIENTS, 1)
  check_formatting(run, 'Important paragraph')
  run('vim.cmd("silent saveas third.ntpl")')
  await(CLIENTS, 1)
  check_formatting(run, 'Saved elsewhere')
end

function tests.a_second_buffer_with_no_name_waits_for_one()
  local run, await = support.open()
  run('vim.cmd("enew | set filetype=neutral"); vim.fn.setline(1, "first"); first = vim.fn.bufnr()')
  await(CLIENTS, 1)
  run('vim.cmd("enew | set filetype=neutral"); vim.fn.setline(1, { "a", "b", "{:else;x:}" }); second = vim.fn.bufnr()')
  run('vim.cmd.buffer(first)')
  check_formatting(run, 'Important paragraph')
  run('vim.cmd.buffer(second)')
  same(run('return ' .. CLIENTS), 0)
  run('vim.cmd("silent write second.ntpl")')
  await(CLIENTS, 1)
  check_formatting(run, 'Now a file')
end

function tests.the_server_hears_of_no_buffer_that_is_not_a_file()
  local run, await = support.open([[
    vim.ui.open = function() is_previewing = true end
    opened = {}
    vim.api.nvim_create_autocmd('LspNotify', { callback = function(event)
      if event.data.method == 'textDocument/didOpen' then
        table.insert(opened, vim.fs.basename(event.data.params.textDocument.uri))
      end
    end })
    vim.api.nvim_create_autocmd('BufReadCmd', { pattern = { 'fugitive://*', 'other-scheme://*' }, command = 'filetype detect' })
  ]])
  run('vim.cmd.NeutralPreview()')
  await('is_previewing', true)
  for _, name in ipairs({ 'fugitive://%s/.git//0/old.ntpl', 'fugitive://%s/.git//0/old.json', 'other-scheme://%s/far.ntpl' }) do
    run(('vim.cmd.edit(vim.fn.fnameescape((%q):format(vim.fn.getcwd())))'):format(name))
    run('vim.fn.setline(1, "edited"); vim.cmd.doautocmd("TextChanged")')
  end
  same(run('return vim.bo.filetype'), 'neutral')
  run('vim.cmd.edit("last.ntpl")')
  await('opened', { 'my%20page.ntpl', 'last.ntpl' })
  same(run('return #vim.lsp.get_clients({ _uninitialized = true })'), 1)
end

function tests.a_modeline_keeps_the_server_away_and_a_marker_gives_the_root()
  local run, await = support.open('vim.o.modeline = true; vim.fn.mkdir("site/pages", "p"); vim.fn.writefile({}, "site/neutral.toml")')
  run('vim.fn.writefile({ "vim: ft=html" }, "plain.ntpl"); vim.cmd.edit("plain.ntpl"); plain = vim.fn.bufnr()')
  run('vim.cmd.edit("site/pages/a.ntpl")')
  await(CLIENTS, 1)
  same(run('return vim.fs.basename(vim.lsp.get_clients({ bufnr = 0 })[1].root_dir)'), 'site')
  same(run('return #vim.lsp.get_clients({ bufnr = plain, _uninitialized = true })'), 0)
end

return tests
