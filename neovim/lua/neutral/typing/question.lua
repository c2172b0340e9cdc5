-- Asks about the current buffer.
local helper = require('neutral.typing.helper')

local M = {}

local KEY_MILLISECONDS = 250
local COMMAND_MILLISECONDS = 5000

---@param question table its `range`, and what else is not the buffer's
---@param is_command boolean? whether the user has asked for it, and so would rather wait than go without
---@return table? answer
function M.ask(question, is_command)
  question.languageId = vim.b.neutral_language
  question.text = table.concat(vim.api.nvim_buf_get_lines(0, 0, -1, true), '\n')
  question.options = { tabSize = vim.bo.tabstop, indentSize = vim.fn.shiftwidth(), insertSpaces = vim.bo.expandtab }
  return helper.ask(question, is_command and COMMAND_MILLISECONDS or vim.g.neutral_typing_wait or KEY_MILLISECONDS)
end

return M
