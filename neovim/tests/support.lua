-- A fresh Neovim with the plugin and the real server.
local M = {}

M.root = vim.fn.getcwd()

local PAGE = { '<p>é {:filed; a >> x :}</p>', '{:each; list k v >>', '  <li>{:;v:}</li>', ':}' }
local PATIENCE_MILLISECONDS = 30000

---@type integer[]
local editors = {}

---@param actual any
---@param expected any
function M.same(actual, expected)
  assert(vim.deep_equal(actual, expected), vim.inspect(actual) .. ' is not ' .. vim.inspect(expected))
end

--- Opens `my page.ntpl` in a folder of its own.
---@param setup string? Lua to run first
---@param env table<string, string>?
---@param loader string? the command that adds the plugin
---@return fun(code: string): any run evaluates Lua in the editor
---@return fun(expression: string, expected: any) await waits until an expression has the expected value
---@return fun(keys: string) press
function M.open(setup, env, loader)
  local home = vim.fn.tempname() .. ' é'
  vim.fn.mkdir(home, 'p')
  vim.fn.writefile(PAGE, home .. '/my page.ntpl')
  env = vim.tbl_extend('force', { XDG_CACHE_HOME = home, XDG_STATE_HOME = home }, env or {})
  env.PATH = M.root .. '/target/debug:' .. vim.env.PATH
  loader = loader or ('lua vim.opt.runtimepath:append(%q)'):format(M.root .. '/neovim')
  local command = { vim.v.progpath, '--clean', '-n', '--headless', '--embed', '--cmd', loader }
  local editor = vim.fn.jobstart(command, { rpc = true, cwd = home, env = env })
  table.insert(editors, editor)

  local function run(code) return vim.rpcrequest(editor, 'nvim_exec_lua', code, {}) end
  local function await(expression, expected)
    vim.wait(PATIENCE_MILLISECONDS, function() return vim.deep_equal(run('return ' .. expression), expected) end, 20)
    M.same(run('return ' .. expression), expected)
  end
  local function press(keys) vim.rpcrequest(editor, 'nvim_input', keys) end

  run('notes = {}; vim.notify = function(note) table.insert(notes, note) end; ' .. (setup or ''))
  run('vim.cmd.edit("my page.ntpl")')
  return run, await, press
end

function M.close_all()
  for _, editor in ipairs(editors) do
    vim.fn.jobstop(editor)
  end
  editors = {}
end

M.CLIENTS = '#vim.lsp.get_clients({ bufnr = 0 })'
M.LINES = 'vim.api.nvim_buf_get_lines(0, 0, -1, true)'
M.RULES = 'vim.tbl_map(function(found) return found.code end, vim.diagnostic.get(0))'

return M
