-- Makes CTRL-X CTRL-O insert the whole of a completion. Without `vim.lsp.completion.enable`, Neovim inserts its label.
local M = {}

local OMNIFUNC = 'v:lua.vim.lsp.omnifunc'

---@param buffer integer
local function expand_accepted(buffer)
  local client_id = vim.tbl_get(vim.v.completed_item, 'user_data', 'nvim', 'lsp', 'client_id')
  local client = client_id and vim.lsp.get_client_by_id(client_id)
  if client and client.name == 'neutral' and vim.bo[buffer].omnifunc == OMNIFUNC then
    vim.lsp.completion.enable(true, client.id, buffer)
  end
end

function M.enable()
  -- At the last moment, because only a buffer's first `enable` sets options, and those are the user's to choose.
  vim.api.nvim_create_autocmd('CompleteDonePre', {
    group = vim.api.nvim_create_augroup('neutral.completion', {}),
    callback = function(event) expand_accepted(event.buf) end,
  })
end

return M
