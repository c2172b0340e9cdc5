-- `neutral-lsp --typing`, which says how to close and indent.
--
-- It is a process of its own because the answer is needed before the next key. Waiting for the language server would run
-- every plugin's callbacks in the middle of a keystroke, and would not work until the buffer is attached.
local M = {}

---@class neutral.Helper
---@field job vim.SystemObj
---@field output string what has come of the answer
---@field is_busy boolean whether an answer is due
---@field has_ended boolean

---@type neutral.Helper?
local helper

--- A server that is too old, or that keeps failing, is not started at every key.
local MOST_STARTS = 5
local starts = 0

--- Does nothing if it is running.
function M.start()
  local server = vim.lsp.config.neutral.cmd
  if (helper and not helper.has_ended) or type(server) ~= 'table' or starts == MOST_STARTS then
    return
  end
  starts = starts + 1
  local started = { output = '', is_busy = false, has_ended = false }
  local function read(_, data)
    started.output = started.output .. (data or '')
    if vim.endswith(started.output, '\n') then
      started.is_busy = false
    end
  end
  local command = vim.list_extend(vim.list_slice(server), { '--typing' })
  local has_started, job = pcall(vim.system, command, { stdin = true, stdout = read, stderr = false }, function()
    started.has_ended = true
  end)
  started.job = job
  helper = has_started and started or nil
end

--- `docs/editors.md` describes both tables, under `neutral/typing`.
---@param question table
---@param milliseconds integer
---@return table? answer nil if none comes in time
function M.ask(question, milliseconds)
  M.start()
  local asked = helper
  if not asked then
    return nil
  end
  local function wait(limit)
    vim.wait(limit, function() return not asked.is_busy or asked.has_ended end, 1, true)
    return not asked.is_busy and not asked.has_ended
  end
  -- While an answer is overdue, keys wait for no other.
  if not wait(0) then
    return nil
  end
  asked.output = ''
  asked.is_busy = true
  asked.job:write(vim.json.encode(question) .. '\n')
  if not wait(milliseconds) then
    return nil
  end
  local is_json, answer = pcall(vim.json.decode, asked.output)
  return is_json and answer.edits and answer or nil
end

return M
