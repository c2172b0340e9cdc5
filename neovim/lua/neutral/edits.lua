-- Sends a buffer's edits when Neovim no longer does.
--
-- Neovim stops listening to a buffer that is edited while it has no server, and does not start again when one is
-- attached. The server would then answer for an old text, and its edits would land in the wrong places.
local buffers = require('neutral.buffers')

local M = {}

---@type table<integer, true>
local watched = {}

---@param buffer integer
---@return vim.lsp.Client[]
local function clients_of(buffer)
  return vim.lsp.get_clients({ name = 'neutral', bufnr = buffer })
end

---@param buffer integer
---@param version integer
local function send_text(buffer, version)
  -- Neovim compares this with the version that a reply is for.
  vim.lsp.util.buf_versions[buffer] = version
  local change = {
    textDocument = { uri = vim.uri_from_bufnr(buffer), version = version },
    contentChanges = { { text = buffers.text(buffer) } },
  }
  for _, client in ipairs(clients_of(buffer)) do
    client:notify('textDocument/didChange', change)
  end
end

--- Call it once the buffer is attached, so that Neovim's own listener comes first.
---@param buffer integer
function M.watch(buffer)
  if watched[buffer] then
    return
  end
  watched[buffer] = true
  local has_neovim_stopped = false
  vim.api.nvim_buf_attach(buffer, false, {
    on_lines = function(_, _, version)
      if #clients_of(buffer) == 0 then
        watched[buffer] = nil
        return true
      end
      -- Neovim's listener records the version of each edit that it sends.
      has_neovim_stopped = has_neovim_stopped or vim.lsp.util.buf_versions[buffer] ~= version
      if has_neovim_stopped then
        send_text(buffer, version)
      end
    end,
    -- There is no telling whether Neovim has sent this text, and sending it twice does no harm.
    on_reload = function()
      send_text(buffer, vim.b[buffer].changedtick)
    end,
    on_detach = function()
      watched[buffer] = nil
      for _, client in ipairs(clients_of(buffer)) do
        vim.lsp.buf_detach_client(buffer, client.id)
      end
    end,
  })
end

return M
