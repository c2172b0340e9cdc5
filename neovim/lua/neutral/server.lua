-- Whether the language server can start, and when a buffer leaves it.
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

--- The server learns a buffer's language only when the buffer is attached.
---@param buffer integer
function M.leave_on_change(buffer)
  local filetype = vim.bo[buffer].filetype
  if vim.b[buffer].neutral_filetype ~= filetype then
    vim.b[buffer].neutral_filetype = filetype
    for _, client in ipairs(vim.lsp.get_clients({ name = 'neutral', bufnr = buffer })) do
      vim.lsp.buf_detach_client(buffer, client.id)
    end
  end
end

return M
