-- 'indentexpr', and the size of a level.
local question = require('neutral.typing.question')

local M = {}

--- As far as the formatter looks for a file's habit.
local LINES_FOR_STEP = 200

--- One answer serves all the lines of an `=`, during which 'changedtick' stands still.
---@type { buffer: integer, tick: integer, line: integer, widths: table<integer, integer> }?
local run

---@param first integer
---@param last integer
---@param is_command boolean
---@return table<integer, integer> widths of the lines that change, by number
local function widths_of(first, last, is_command)
  local range = { start = { line = first - 1, character = 0 }, ['end'] = { line = last - 1, character = 0 } }
  local answer = question.ask({ range = range }, is_command)
  if is_command and not answer then
    vim.schedule(function() vim.notify('`neutral-lsp --typing` gave no answer, so no line was indented.', vim.log.levels.WARN) end)
  end
  local widths = {}
  for _, edit in ipairs(answer and answer.edits or {}) do
    widths[edit.range.start.line + 1] = vim.fn.strdisplaywidth(edit.newText)
  end
  return widths
end

---@return integer width -1 leaves the line as it is
function M.width()
  local line = vim.v.lnum
  if vim.fn.mode():find('^[iR]') or not vim.fn.getline(line):find('%S') then
    return widths_of(line, line, false)[line] or -1
  end
  local buffer = vim.api.nvim_get_current_buf()
  local goes_on = run and run.buffer == buffer and run.tick == vim.b.changedtick and vim.fn.prevnonblank(line - 1) == run.line
  if not (run and goes_on) then
    run = { buffer = buffer, tick = vim.b.changedtick, line = line, widths = widths_of(line, vim.fn.line('$'), true) }
  end
  run.line = line
  return run.widths[line] or -1
end

--- For someone who has chosen no indentation, it is the formatter's: that of the first indented line, or two spaces.
function M.choose_step()
  if vim.bo.shiftwidth ~= 8 or vim.bo.tabstop ~= 8 or vim.bo.expandtab then
    return
  end
  local lines = vim.iter(vim.api.nvim_buf_get_lines(0, 0, LINES_FOR_STEP, false))
  local step = lines:map(function(line) return line:match('^(%s+)%S') end):next() or ''
  if not vim.startswith(step, '\t') then
    vim.bo.expandtab = true
    vim.bo.shiftwidth = #step == 4 and 4 or 2
  end
end

return M
