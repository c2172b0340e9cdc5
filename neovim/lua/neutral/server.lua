-- Whether the language server can start.
local M = {}

---@return string? advice what is wrong, and what to do
function M.problem()
  if vim.fn.has('nvim-0.11') == 0 then
    return 'The Neutral plugin needs Neovim 0.11 or later.'
  end
  local command = vim.lsp.config.neutral.cmd
  if type(command) == 'table' and vim.fn.executable(command[1]) == 0 then
    return ('The Neutral language server `%s` was not found. See :help neutral-server.'):format(command[1])
  end
end

return M
