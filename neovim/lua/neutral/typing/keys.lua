-- Closes delimiters and blocks, and lines closers up, as they are typed.
--
-- No key is mapped, so auto-pairs and completion plugins keep theirs. Instead a command is put in front of the keys that
-- are waiting, and looks at what the last one has left.
local question = require('neutral.typing.question')

local M = {}

---@type table<string, string[]> By language. Each answer brings them.
local triggers = {}
--- Whether the keys that arrive are our own.
local is_feeding = false

---@param call string
---@return string keys
local function keys_for(call)
  return vim.keycode(("<Cmd>lua require('neutral.typing.keys').%s<CR>"):format(call))
end

---@return integer row from 0
---@return integer column in bytes
local function cursor()
  local position = vim.api.nvim_win_get_cursor(0)
  return position[1] - 1, position[2]
end

---@param edit lsp.TextEdit
local function set_text(edit)
  local first, last = edit.range.start, edit.range['end']
  vim.api.nvim_buf_set_text(0, first.line, first.character, last.line, last.character, vim.split(edit.newText, '\n'))
end

--- As keys, so that `.` repeats it and an open menu of completions stays in step with the text.
---@param edit lsp.TextEdit at the cursor and within its line, with ASCII on both sides
local function type_ahead(edit)
  local deletions = vim.keycode('<Del>'):rep(edit.range['end'].character - edit.range.start.character)
  local way_back = vim.keycode('<C-g>U<Left>'):rep(#edit.newText)
  is_feeding = true
  vim.api.nvim_feedkeys(deletions .. edit.newText .. way_back .. keys_for('stop_feeding()'), 'in', false)
end

function M.stop_feeding()
  is_feeding = false
end

---@param answer { edits: lsp.TextEdit[], ahead: lsp.TextEdit? }
local function apply(answer)
  local row, column = cursor()
  local ahead = answer.ahead
  local is_at_cursor = ahead and ahead.range['end'].line == row and ahead.range.start.character == column
  local can_be_typed = is_at_cursor and not ahead.newText:find('\n')
  if ahead and not can_be_typed then
    set_text(ahead)
  end
  for edit in vim.iter(answer.edits):rev() do
    set_text(edit)
    if edit.range.start.line == row then
      column = column + #edit.newText - (edit.range['end'].character - edit.range.start.character)
    end
  end
  if #answer.edits > 0 or (ahead and not can_be_typed) then
    vim.api.nvim_win_set_cursor(0, { row + 1, column })
  end
  if can_be_typed then
    type_ahead(ahead)
  end
end

---@param before string the line up to the cursor
---@return boolean
local function is_triggered(before)
  local known = triggers[vim.b.neutral_language]
  return not known or vim.iter(known):any(function(trigger) return vim.endswith(before, trigger) end)
end

--- Runs after a key, unless that has left the cursor elsewhere than typing it would.
---@param byte integer the key
---@param expected_row integer
function M.react(byte, expected_row)
  local key = string.char(byte)
  local row, column = cursor()
  local before = vim.api.nvim_get_current_line():sub(1, column)
  local has_been_typed = key == '\n' and not before:find('%S') or vim.endswith(before, key) and is_triggered(before)
  if vim.fn.mode() ~= 'i' or not vim.b.neutral_language or row ~= expected_row or not has_been_typed then
    return
  end
  local position = { line = row, character = column }
  local closes = vim.g.neutral_closes ~= false and vim.g.neutral_closes ~= 0
  local answer = question.ask({ key = key, range = { start = position, ['end'] = position }, closes = closes })
  if answer then
    triggers[vim.b.neutral_language] = answer.triggers
    apply(answer)
  end
end

---@param key string
---@param row integer where the cursor will be
local function react_after(key, row)
  vim.api.nvim_feedkeys(keys_for(('react(%d, %d)'):format(key:byte(), row)), 'in', false)
end

local function before_character()
  local key = vim.v.char
  -- A plugin that has mapped `{` is about to type its `}`.
  local is_paired = key == '{' and vim.fn.maparg('{', 'i') ~= ''
  if is_feeding or is_paired or #key ~= 1 then
    return
  end
  local row, column = cursor()
  if is_triggered(vim.api.nvim_get_current_line():sub(1, column) .. key) then
    react_after(key, row)
  end
end

--- Enter has no `InsertCharPre`.
---@param key string
local function before_any_key(key)
  if (key == '\r' or key == '\n') and vim.b.neutral_language and vim.fn.mode() == 'i' and not vim.o.paste then
    react_after('\n', cursor() + 1)
  end
end

--- For the current buffer.
function M.enable()
  local group = vim.api.nvim_create_augroup('neutral.typing', { clear = false })
  vim.api.nvim_create_autocmd('InsertCharPre', { group = group, buffer = 0, callback = before_character })
  -- CTRL-C drops the keys that are waiting.
  vim.api.nvim_create_autocmd('InsertEnter', { group = group, buffer = 0, callback = M.stop_feeding })
  vim.on_key(before_any_key, vim.api.nvim_create_namespace('neutral.typing'))
end

function M.disable()
  vim.api.nvim_clear_autocmds({ group = 'neutral.typing', buffer = 0 })
end

return M
