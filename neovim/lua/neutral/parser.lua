-- Compiles the tree-sitter parser, once for each version of the grammar.
local M = {}

local this_file = assert(vim.uv.fs_realpath(debug.getinfo(1, 'S').source:sub(2)))
local folder = vim.fs.normalize(vim.fs.dirname(this_file) .. '/../../../tree-sitter-grammar/src')
local sources = { folder .. '/parser.c', folder .. '/scanner.c' }

---@alias neutral.Done fun(problem: string?)

---@type neutral.Done[] those that wait for the build that is running
local waiting = {}
local is_loaded = false

---@return string
local function library_path()
  local lines = vim.iter(sources):map(function(source) return vim.fn.readfile(source) end):flatten():totable()
  return ('%s/neutral/%s.so'):format(vim.fn.stdpath('cache'), vim.fn.sha256(table.concat(lines, '\n')):sub(1, 16))
end

---@param library string
---@return string? problem
local function load(library)
  local has_run, result = pcall(vim.treesitter.language.add, 'neutral', { path = library })
  is_loaded = has_run and result == true
  return not is_loaded and ('`%s` cannot be loaded; delete it and restart'):format(library) or nil
end

---@param library string
---@param done neutral.Done
local function build(library, done)
  local compiler = vim.split(vim.env.CC or 'cc', ' ', { trimempty = true })
  -- Another Neovim may load the library at any moment, so it appears whole or not at all.
  local partial = ('%s.%d'):format(library, vim.fn.getpid())
  local command = vim.list_extend(compiler, { '-O2', '-shared', '-fPIC', '-I', folder, '-o', partial, unpack(sources) })
  local function finish(result)
    if result.code ~= 0 then
      return done('the C compiler failed: ' .. vim.trim(result.stderr))
    end
    local _, problem = vim.uv.fs_rename(partial, library)
    done(problem or load(library))
  end
  if vim.fn.executable(command[1]) == 0 then
    done(('the C compiler `%s` was not found; install one, or name one in $CC'):format(command[1]))
  elseif not pcall(vim.fn.mkdir, vim.fs.dirname(library), 'p') then
    done(('the folder `%s` cannot be made'):format(vim.fs.dirname(library)))
  else
    vim.system(command, { text = true }, vim.schedule_wrap(finish))
  end
end

--- Loads the parser, after building it in the background if need be.
---@param done neutral.Done
function M.prepare(done)
  if is_loaded then
    return done()
  elseif not vim.uv.fs_stat(sources[1]) then
    return done(('`%s` is missing; install the whole repository'):format(folder))
  end
  local library = library_path()
  if vim.uv.fs_stat(library) then
    return done(load(library))
  end
  table.insert(waiting, done)
  if #waiting == 1 then
    build(library, function(problem)
      local served = waiting
      waiting = {}
      vim.iter(served):each(function(serve) serve(problem) end)
    end)
  end
end

---@return boolean
function M.has_html()
  return vim.treesitter.language.add('html') == true
end

return M
