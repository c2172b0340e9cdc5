-- Gives a template its file type when its name does not show it. The server's program decides, so that the editor and
-- the linter agree.
local filetypes = require('neutral.filetypes')

local M = {}

--- What Neovim takes a template for.
local GUESSES = { '', 'html', 'htmlangular', 'htmldjango', 'smarty', 'text', 'xhtml' }
local DECIDING_FILES = { 'neutral.toml', 'module.ini' }
local PATIENCE_MILLISECONDS = 10000
--- Stands for a modeline where Neovim tells what set an option.
local MODELINE = -1

---@class neutral.Followed
---@field guess string the type to go back to if the file stops being a template
---@field expected string any other type is the user's choice
---@field job vim.SystemObj? the latest question, until it is answered

---@type table<integer, neutral.Followed>
local followed = {}

---@param buffer integer
---@return boolean
local function is_ours_to_set(buffer)
  return followed[buffer] ~= nil
    and vim.bo[buffer].filetype == followed[buffer].expected
    and vim.api.nvim_get_option_info2('filetype', { buf = buffer }).last_set_sid ~= MODELINE
end

--- Failures are silent, since the file is most likely no template. `:checkhealth` tells of them.
---@param buffer integer
local function review(buffer)
  local state = followed[buffer]
  if not is_ours_to_set(buffer) then
    return
  end
  local job
  job = M.ask(vim.api.nvim_buf_get_name(buffer), vim.schedule_wrap(function(result)
    if state.job ~= job then
      return
    end
    state.job = nil
    if result.code == 0 and followed[buffer] == state and is_ours_to_set(buffer) then
      local answer = vim.trim(result.stdout)
      state.expected = vim.list_contains(filetypes, answer) and answer or state.guess
      if vim.bo[buffer].filetype ~= state.expected then
        vim.bo[buffer].filetype = state.expected
      end
    end
  end))
  state.job = job
end

---@param buffer integer
local function open(buffer)
  local guess = vim.bo[buffer].filetype
  local is_file = require('neutral.buffers').is_file(buffer)
  followed[buffer] = is_file and vim.list_contains(GUESSES, guess) and { guess = guess, expected = guess } or nil
  review(buffer)
end

---@param buffer integer
local function save(buffer)
  if vim.list_contains(DECIDING_FILES, vim.fs.basename(vim.api.nvim_buf_get_name(buffer))) then
    vim.iter(vim.tbl_keys(followed)):each(review)
  elseif followed[buffer] and followed[buffer].expected == followed[buffer].guess then
    -- A page may have got its first tag. A template that loses its last is likely to get another.
    review(buffer)
  end
end

--- Starts the server's program on a file, if it can be started.
---@param path string
---@param done fun(result: vim.SystemCompleted)?
---@return vim.SystemObj?
function M.ask(path, done)
  local server = vim.lsp.config.neutral.cmd
  if type(server) == 'table' then
    local command = vim.list_extend(vim.list_slice(server), { '--detect', path })
    local has_started, job = pcall(vim.system, command, { text = true, timeout = PATIENCE_MILLISECONDS }, done)
    return has_started and job or nil
  end
end

--- Waits until a buffer has its file type.
---@param buffer integer
function M.settle(buffer)
  vim.wait(PATIENCE_MILLISECONDS, function() return not (followed[buffer] and followed[buffer].job) end, 10)
end

function M.enable()
  local group = vim.api.nvim_create_augroup('neutral.detection', {})
  ---@param events string[]
  ---@param act fun(buffer: integer)
  local function on(events, act)
    vim.api.nvim_create_autocmd(events, { group = group, callback = function(event) act(event.buf) end })
  end
  on({ 'BufReadPost', 'BufNewFile' }, open)
  on({ 'BufWritePost' }, save)
  on({ 'BufUnload' }, function(buffer) followed[buffer] = nil end)
end

return M
