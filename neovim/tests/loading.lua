-- The ways to install the plugin.
local support = require('support')
local root, same = support.root, support.same

local tests = {}

---@param loader string
local function check_loading(loader)
  local run, await = support.open(nil, nil, loader)
  await(support.RULES, { 'unknown-bif' })
  await('vim.b.ts_highlight', true)
  same(run('return { vim.bo.commentstring, #vim.treesitter.query.get_files("neutral", "highlights") }'), { '{:* %s *:}', 1 })
  same(run('return #vim.lsp.get_clients()'), 1)
  same(run('vim.cmd.edit("a.btpl"); return vim.b.current_syntax'), 'brindille')
  same(run('vim.cmd("help neutral-server"); return vim.fn.expand("%:t")'), 'neutral.txt')
end

function tests.the_plugin_loads_from_the_top_of_the_repository()
  check_loading(('lua vim.opt.runtimepath:prepend(%q)'):format(root))
end

function tests.the_plugin_loads_from_both_folders_at_once()
  check_loading(('lua vim.opt.runtimepath:append({ %q, %q })'):format(root, root .. '/neovim'))
end

function tests.the_plugin_loads_as_a_package()
  local site = vim.fn.tempname() .. ' é'
  vim.fn.mkdir(site .. '/pack/mine/start', 'p')
  assert(vim.uv.fs_symlink(root, site .. '/pack/mine/start/neutral'))
  check_loading(('lua vim.opt.packpath:prepend(%q)'):format(site))
end

-- Windows and some archives do not keep links, so the plugin has copies. It may add to the end of each.
function tests.the_queries_are_copies_of_those_of_the_grammar()
  for name, kind in vim.fs.dir(root .. '/neovim', { depth = 10 }) do
    assert(kind ~= 'link', name .. ' is a symbolic link')
  end
  local originals, copies = root .. '/tree-sitter-grammar/queries/', root .. '/neovim/queries/neutral/'
  same(vim.fn.readdir(copies), vim.fn.readdir(originals))
  for _, name in ipairs(vim.fn.readdir(originals)) do
    local lines = vim.fn.readfile(originals .. name)
    same(vim.fn.readfile(copies .. name, '', #lines), lines)
  end
end

return tests
